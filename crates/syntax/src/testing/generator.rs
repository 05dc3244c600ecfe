//! Random formulas from the operator table, so that a new row is tested with no change here.

use std::sync::Arc;

use fastrand::Rng;
use logic::{Def, Domain, Name, Op, Quantifier, Range, Sampler, Scale, Sort, Term, Theory, Var};

use crate::parse_sort;

const SORTS: [&str; 13] = [
    "int",
    "bool",
    "int[]",
    "bool[]",
    "int[][]",
    "set<int>",
    "set<int[]>",
    "map<int, int>",
    "option<int>",
    "(int, bool)",
    "(int, int)",
    "(int, int)[]",
    "option<int[]>",
];
const FIRST_OPERATORS: [Op; 14] = {
    use Op::*;
    [Cell, Size, Sum, Count, Perm, Neg, Abs, Add, Sub, Mul, Div, Mod, Min, Max]
};

pub struct Generator {
    theory: Theory,
    defs: Vec<Arc<Def>>,
    sorts: Vec<Sort>,
    /// Each operator with each list of sorts that it takes, and the sort that it then gives.
    uses: Vec<(Op, Vec<Sort>, Sort)>,
    is_first_release: bool,
}

impl Generator {
    pub fn new(theory: &Theory) -> Generator {
        let sorts = SORTS.iter().filter_map(|text| parse_sort(text).ok()).chain([Sort::Multiset(Sort::Int.into())]);
        Generator::over(theory, sorts.collect(), false)
    }

    /// Keeps to the language of the first release, in which an array is always a variable.
    pub fn first_release(theory: &Theory) -> Generator {
        Generator::over(theory, vec![Sort::Int, Sort::Bool, Sort::Int.array()], true)
    }

    fn over(theory: &Theory, sorts: Vec<Sort>, is_first_release: bool) -> Generator {
        let is_first = |op: &Op| FIRST_OPERATORS.contains(op) || matches!(op, Op::Compare(_)) || *op >= Op::Not;
        // The parser makes these two only around a comprehension or a list of entries, and `binding` does so too.
        let ops = Op::all().filter(|op| !matches!(op, Op::Flatten | Op::ToMap) && (!is_first_release || is_first(op)));
        let mut uses = Vec::new();
        for op in ops.chain([Op::Field(0), Op::Field(1)]) {
            let arity = if matches!(op, Op::Field(_)) { 1 } else { op.arity().unwrap_or(2) };
            let lists = (0..arity).fold(vec![Vec::new()], |lists: Vec<Vec<Sort>>, _| {
                lists
                    .iter()
                    .flat_map(|list| sorts.iter().map(|sort| [&list[..], std::slice::from_ref(sort)].concat()))
                    .collect()
            });
            let is_plain = |list: &Vec<Sort>| !is_first_release || op != Op::If || !list[1].is_array();
            let is_written = |list: &Vec<Sort>| op != Op::Size || list[0].is_collection();
            let lists = lists.into_iter().filter(is_plain).filter(is_written);
            uses.extend(
                lists.filter_map(|list| {
                    Some((op, list.clone(), op.accepts(&list).filter(|sort| sorts.contains(sort))?))
                }),
            );
        }
        Generator { theory: theory.clone(), defs: theory.defs(), sorts, uses, is_first_release }
    }

    pub fn formula(&self, rng: &mut Rng, depth: usize) -> Term {
        self.formula_from(&(0..400).map(|_| rng.u16(..)).collect::<Vec<_>>(), depth)
    }

    /// Each choice picks among the forms that could come next. Zeros, and running out, pick the simplest.
    pub fn formula_from(&self, choices: &[u16], depth: usize) -> Term {
        Draw { generator: self, slots: self.theory.slots(), choices, locals: Vec::new() }.term(&Sort::Bool, depth)
    }
}

struct Draw<'g> {
    generator: &'g Generator,
    slots: Vec<Var>,
    choices: &'g [u16],
    locals: Vec<(Name, Sort)>,
}

impl Draw<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.choices.split_off_first().map_or(0, |choice| (usize::from(*choice) * count) >> 16)
    }

    fn pick<T: Clone>(&mut self, from: &[T]) -> Option<T> {
        from.get(self.below(from.len())).cloned()
    }

    fn term(&mut self, sort: &Sort, depth: usize) -> Term {
        let is_leaf = depth == 0 || self.generator.is_first_release && sort.is_array();
        let term = match self.below(if is_leaf { 1 } else { 12 }) {
            0 => None,
            1 => self.call(sort, depth - 1),
            2 | 3 => self.binding(sort, depth - 1),
            _ => self.application(sort, depth - 1),
        };
        term.unwrap_or_else(|| self.leaf(sort))
    }

    fn leaf(&mut self, sort: &Sort) -> Term {
        let locals = self.locals.iter().map(|(name, sort)| Term::local_of(name, sort.clone()));
        let named = locals.clone().chain(locals).chain(self.slots.iter().map(Var::term));
        let named: Vec<Term> = named.filter(|term| term.sort().plain() == *sort).collect();
        let is_named = self.below(4) < 3 || self.generator.is_first_release && sort.is_array();
        match self.pick(&named).filter(|_| is_named) {
            Some(term) => term,
            None => {
                let mut sampler = Sampler::near(&[Var::new(0, "v", sort.clone())], [], self.below(1 << 16) as u64);
                let drawn = (0..9).map(|_| sampler.behavior(1, Scale::Small).0.remove(0));
                // The text of an empty collection does not say what it could hold, so it would not read back the same.
                let says_its_sort = |value: &logic::Value| {
                    let mut has_empty = false;
                    value.visit(sort, &mut |part, sort| has_empty |= !sort.is_scalar() && part.cells().is_empty());
                    !has_empty
                };
                let drawn: Vec<logic::Value> = drawn.collect();
                match drawn.iter().find(|value| says_its_sort(value)) {
                    Some(value) => Term::literal(value.clone(), sort),
                    None => self.pick(&named).unwrap_or_else(|| Term::literal(drawn[0].clone(), sort)),
                }
            }
        }
    }

    fn application(&mut self, sort: &Sort, depth: usize) -> Option<Term> {
        let uses = || self.generator.uses.iter().filter(|(.., gives)| gives == sort);
        let mut ops: Vec<Op> = uses().map(|(op, ..)| *op).collect();
        ops.dedup();
        let lists =
            |op: Op| uses().filter(|(used, ..)| *used == op).map(|(_, list, _)| list.clone()).collect::<Vec<_>>();
        let all: Vec<(Op, Vec<Vec<Sort>>)> = ops.into_iter().map(|op| (op, lists(op))).collect();
        let (op, lists) = self.pick(&all)?;
        // Numbers come first, and are what most formulas compare.
        let list = if self.below(2) == 0 { lists.first().cloned() } else { self.pick(&lists) }?;
        let operands: Vec<Term> = list.iter().map(|sort| self.term(sort, depth)).collect();
        Some(match operands[0].var().filter(|_| op == Op::Size) {
            Some(array) => self.generator.theory.size_of(array),
            None => Term::apply(op, operands),
        })
    }

    fn call(&mut self, sort: &Sort, depth: usize) -> Option<Term> {
        let defs: Vec<Arc<Def>> = self.generator.defs.iter().filter(|def| def.sort.plain() == *sort).cloned().collect();
        let def = self.pick(&defs)?;
        Some(Term::call(
            &def,
            def.parameters.iter().map(|parameter| self.term(&parameter.sort.plain(), depth)).collect::<Vec<_>>(),
        ))
    }

    fn domain(&mut self, depth: usize) -> Domain {
        let collections: Vec<Sort> = self.generator.sorts.iter().filter(|sort| sort.is_collection()).cloned().collect();
        match self.pick(&collections).filter(|_| !self.generator.is_first_release && self.below(2) == 1) {
            Some(sort @ Sort::Map(_)) => Domain::Members(self.term(&sort, depth).unary(Op::Keys)),
            Some(sort) => Domain::Members(self.term(&sort, depth)),
            None => Domain::Range(Range {
                low: self.term(&Sort::Int, 0),
                high: self.term(&Sort::Int, depth.min(1)),
                inclusive: self.below(2) == 1,
            }),
        }
    }

    /// Runs `inside` with a new variable over `domain`.
    fn under(&mut self, domain: &Domain, inside: impl FnOnce(&mut Self, &Name) -> Term) -> Term {
        let name =
            self.generator.theory.fresh_name(&self.locals.iter().map(|(name, _)| name.clone()).collect::<Vec<_>>());
        self.locals.push((name.clone(), domain.sort().clone()));
        let term = inside(self, &name);
        self.locals.pop();
        term
    }

    fn collect(&mut self, cell: &Sort, depth: usize) -> Term {
        let domain = self.domain(depth);
        self.under(&domain, |draw, name| match draw.below(5) {
            4 => Term::collect(name, domain.clone(), None, draw.collect(cell, depth / 2)).unary(Op::Flatten),
            form => {
                let filter = (form > 1).then(|| draw.term(&Sort::Bool, depth));
                let body = match cell.parts() {
                    [key, value] if *value == Sort::Int => {
                        Term::apply(Op::TupleOf, [draw.term(key, depth), draw.term(value, depth)])
                    }
                    _ => draw.term(cell, depth),
                };
                Term::collect(name, domain.clone(), filter, body)
            }
        })
    }

    fn binding(&mut self, sort: &Sort, depth: usize) -> Option<Term> {
        if !self.generator.is_first_release && self.below(4) == 3 {
            let bound = self.pick(&self.generator.sorts)?;
            let value = self.term(&bound, depth);
            return Some(self.under(&Domain::Value(value.clone()), |draw, name| {
                Term::letting(name, value, draw.term(sort, depth))
            }));
        }
        match sort {
            Sort::Bool => {
                let (kind, domain) = (self.pick(&[Quantifier::Forall, Quantifier::Exists])?, self.domain(depth));
                Some(self.under(&domain, |draw, name| {
                    Term::quantified_over(kind, name, domain.clone(), draw.term(sort, depth))
                }))
            }
            _ if self.generator.is_first_release => None,
            Sort::Int => Some(match self.pick(&[Op::Sum, Op::Count, Op::Product, Op::Least, Op::Greatest])? {
                Op::Count => self.collect(&Sort::Bool, depth).binary(Op::Count, Term::bool(true)),
                op => self.collect(sort, depth).unary(op),
            }),
            Sort::Array(cell) => Some(self.collect(cell, depth)),
            Sort::Set(member) => Some(self.collect(member, depth).unary(Op::ToSet)),
            Sort::Map(entry) => Some(self.collect(entry, depth).unary(Op::ToMap)),
            _ => None,
        }
    }
}
