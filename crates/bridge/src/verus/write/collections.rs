//! Sequences, sets, multisets, maps, options and tuples, by the methods of vstd.

use logic::{Binder, Domain, Facts, Linear, Op, Quantifier, Range, Sort, Term};

use super::Verus;
use super::types::{Typed, common_sort, known, sort_near, spec_type};
use crate::Construct;
use crate::shared::infix::{Code, Infix, Level, end_of, listed};

impl Verus {
    /// `receiver.name(arguments)`, with each term in the type beside it.
    fn method(&mut self, receiver: (&Term, &Sort), name: &str, arguments: &[(&Term, &Sort)]) -> String {
        let receiver = self.coerced(receiver.0, receiver.1).at(Level::Atom);
        format!("{receiver}.{name}({})", listed(arguments.iter().map(|(given, sort)| self.coerced(given, sort))))
    }

    /// A term that is put together from its operands, so that it can have any `sort` that holds them.
    pub fn built(&mut self, op: Op, operands: &[Term], sort: &Sort) -> Option<Typed> {
        let (cell, is_bag) = (sort.cell(0), matches!(sort, Sort::Multiset(_)));
        let mut parts = || listed(operands.iter().enumerate().map(|(at, part)| self.suffixed(part, sort.cell(at))));
        let text = match (op, operands) {
            (Op::ArrayOf, _) => format!("seq![{}]", parts()),
            (Op::TupleOf, _) => format!("({})", parts()),
            (Op::Some, _) => format!("Some({})", parts()),
            (Op::Concat, [x, y]) => match y.operands(Op::ArrayOf) {
                Some([last]) => self.method((x, sort), "push", &[(last, cell)]),
                _ => {
                    let (x, y) = (self.coerced(x, sort).at(Level::Sum), self.coerced(y, sort).at(Level::Product));
                    return Some(Typed { code: Code::new(Level::Sum, format!("{x} + {y}")), sort: sort.clone() });
                }
            },
            (Op::ToSet, [cells]) if cells.sort().is_array() => {
                self.method((cells, &cell.clone().array()), "to_set", &[])
            }
            (Op::ToMultiset, [cells]) => self.bag(cells, cell),
            (Op::Merge, [x, y]) => self.method((x, sort), "add", &[(y, sort)]),
            (Op::Intersection, [x, y]) if is_bag => self.method((x, sort), "intersection_with", &[(y, sort)]),
            (Op::Difference, [x, y]) if is_bag => self.method((x, sort), "sub", &[(y, sort)]),
            (Op::ToMap, [entries]) => {
                let (entries, name) = (self.cells(entries, cell).at(Level::Atom), self.fresh());
                let (map, entry) = (spec_type(sort), spec_type(cell));
                let step = format!("|{name}s: {map}, {name}: {entry}| {name}s.insert({name}.0, {name}.1)");
                format!("{entries}.fold_left({}::empty(), {step})", map.replacen('<', "::<", 1))
            }
            _ => return None,
        };
        Some(Typed::atom(text, sort))
    }

    /// The multiset of the cells of any collection.
    fn bag(&mut self, cells: &Term, cell: &Sort) -> String {
        let sort = cells.sort().map_parts(|_| cell.clone());
        match sort {
            Sort::Multiset(_) => self.coerced(cells, &sort).at(Level::Atom),
            _ => self.method((cells, &sort), "to_multiset", &[]),
        }
    }

    pub fn collection(&mut self, e: &Term, op: Op, operands: &[Term]) -> Typed {
        let (sort, int) = (&known(e.sort()), &Sort::Int);
        if let Some(built) = self.built(op, operands, sort) {
            return built;
        }
        let Some(first) = operands.first() else { return self.refused(e) };
        let first_sort = &known(first.sort());
        // The sort of the cells, widened to hold `x` too.
        let beside = |cells: &Term, x: &Term| {
            let cell = known(cells.sort().cell(0));
            cell.join(&sort_near(x, &cell)).unwrap_or(cell)
        };
        let text = match (op, operands) {
            (Op::Size, _) => return Typed::atom(self.method((first, first_sort), "len", &[]), &Sort::Nat),
            (Op::Cell | Op::Lookup, [_, at]) => {
                let key = if op == Op::Cell { int } else { first_sort.cell(0).cell(0) };
                format!("{}[{}]", self.coerced(first, first_sort).at(Level::Atom), self.coerced(at, key))
            }
            (Op::Field(at), _) => format!("{}.{at}", self.coerced(first, first_sort).at(Level::Atom)),
            (Op::Unwrap, _) => self.method((first, first_sort), "unwrap", &[]),
            (Op::Slice, [_, low, high]) => self.method((first, sort), "subrange", &[(low, int), (high, int)]),
            (Op::Take, [_, high]) => self.method((first, sort), "take", &[(high, int)]),
            (Op::Drop, [_, low]) => self.method((first, sort), "skip", &[(low, int)]),
            (Op::Reverse, _) => self.method((first, sort), "reverse", &[]),
            (Op::Flatten, _) => self.method((first, first_sort), "flatten", &[]),
            (Op::Update, [_, at, value]) => {
                let sort = beside(first, value).array();
                return Typed::atom(self.method((first, &sort), "update", &[(at, int), (value, sort.cell(0))]), &sort);
            }
            (Op::Store, [_, key, value]) => {
                let part = |at: usize, given: &Term| {
                    let part = first_sort.cell(0).cell(at);
                    part.join(&sort_near(given, part)).unwrap_or(part.clone())
                };
                let (keys, values) = (part(0, key), part(1, value));
                let sort = Sort::map(keys.clone(), values.clone());
                return Typed::atom(self.method((first, &sort), "insert", &[(key, &keys), (value, &values)]), &sort);
            }
            (Op::Keys, _) => self.method((first, first_sort), "dom", &[]),
            (Op::Values, _) => self.method((first, first_sort), "values", &[]),
            (Op::ToSet, _) if matches!(first_sort, Sort::Set(_)) => return self.typed(first),
            (Op::ToSet, _) => self.method((first, first_sort), "dom", &[]),
            (Op::Union, [x, y]) => self.method((x, sort), "union", &[(y, sort)]),
            (Op::Intersection, [x, y]) => self.method((x, sort), "intersect", &[(y, sort)]),
            (Op::Difference, [x, y]) => self.method((x, sort), "difference", &[(y, sort)]),
            (Op::Subset, [x, y]) => {
                let sort = &common_sort(x, y);
                self.method((x, sort), "subset_of", &[(y, sort)])
            }
            (Op::ProperSubset, [x, y]) => {
                return self.typed(&Term::and([x.binary(Op::Subset, y), x.equals(y).negated()]));
            }
            (Op::Member, [x, cells]) => {
                let cell = beside(cells, x);
                if cells.sort().is_array() && cell != known(cells.sort().cell(0)) {
                    return self.somewhere(x, cells);
                }
                self.method((cells, &cells.sort().map_parts(|_| cell.clone())), "contains", &[(x, &cell)])
            }
            (Op::Count, [cells, x]) => {
                let cell = beside(cells, x);
                return Typed::atom(
                    format!("{}.count({})", self.bag(cells, &cell), self.coerced(x, &cell)),
                    &Sort::Nat,
                );
            }
            (Op::Perm, [x, y]) => return self.typed(&x.unary(Op::ToMultiset).equals(y.unary(Op::ToMultiset))),
            (Op::Sort, _) if sort.cell(0).is_number() => {
                let unsorted = self.unordered(first, int);
                return Typed::atom(format!("{unsorted}.sort()"), &int.clone().array());
            }
            _ => return self.lowered(e),
        };
        Typed::atom(text, sort)
    }

    /// `x in cells`, where `x` has a wider type than they. A prover does better with this than with a converted array.
    fn somewhere(&mut self, x: &Term, cells: &Term) -> Typed {
        let index = self.module.new_global("at");
        let is_there = cells.cell(Term::local(&index)).equals(x);
        self.typed(&Term::quantified(Quantifier::Exists, &index, Range::indices(cells), is_there))
    }

    /// By the operator's definition, which takes and gives sequences.
    pub fn lowered(&mut self, e: &Term) -> Typed {
        match self.module.lowered(e) {
            Some((def, arguments)) => self.called(&def, &arguments),
            None => self.refused(e),
        }
    }

    /// The cells of an array or a set, as a sequence in any order.
    fn unordered(&mut self, e: &Term, cell: &Sort) -> String {
        match e.sort() {
            Sort::Array(_) => self.coerced(e, &cell.clone().array()).at(Level::Atom),
            Sort::Set(_) => self.method((e, &Sort::Set(cell.clone().into())), "to_seq", &[]),
            _ => self.refuse(Construct::Term(e.clone()), e).text,
        }
    }

    /// The cells of an array, or those of a set in ascending order.
    pub fn cells(&mut self, e: &Term, cell: &Sort) -> Code {
        let wanted = cell.clone().array();
        if e.sort().is_array() {
            return self.coerced(e, &wanted);
        }
        let unsorted = Term::local_of(&self.unordered(e, e.sort().cell(0)).into(), known(e.sort().cell(0)).array());
        self.coerced(&unsorted.unary(Op::Sort), &wanted)
    }

    pub fn comprehension(&mut self, binder: &Binder) -> Typed {
        let Binder { name, domain, filter, body, .. } = binder;
        let mut text = match domain {
            Domain::Range(range) => {
                let size = if range.low.is_int(0) { end_of(range) } else { end_of(range).binary(Op::Sub, &range.low) };
                let is_natural =
                    Facts::default().proves_nonnegative(&Linear::of(&size)) || !size.sort().admits(&(-1).into());
                let size = if is_natural { size } else { size.binary(Op::Max, Term::int(0)) };
                let (size, declared) = (self.coerced(&size, &Sort::Nat), self.declared(name, &Sort::Int));
                let member =
                    if range.low.is_int(0) { binder.local() } else { range.low.binary(Op::Add, binder.local()) };
                if filter.is_none() && range.low.is_int(0) {
                    let cell = self.standing_alone(body);
                    return Typed::atom(format!("Seq::new({size}, |{declared}| {})", cell.code), &cell.sort.array());
                }
                format!("Seq::new({size}, |{declared}| {})", self.code(&member))
            }
            Domain::Members(cells) | Domain::Value(cells) => self.cells(cells, &known(domain.sort())).at(Level::Atom),
        };
        if let Some(filter) = filter {
            text = format!("{text}.filter(|{}| {})", self.declared(name, domain.sort()), self.code(filter));
        }
        if body.is_local(name) {
            return Typed::atom(text, &domain.sort().clone().array());
        }
        let (declared, cell) = (self.declared(name, domain.sort()), self.standing_alone(body));
        Typed::atom(format!("{text}.map_values(|{declared}| {})", cell.code), &cell.sort.array())
    }
}
