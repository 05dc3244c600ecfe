//! The sort checker: how sorts are written, which terms fit where, and what a name means.

use logic::limits::{SORT_NESTING, TUPLE_PARTS};
use logic::{Level, Name, Notation, Op, Relation, Sort, Span, Term, Value};

use super::{Parsed, Parser};
use crate::Mistake;

impl Parser<'_, '_> {
    fn span_of(&self, term: &Term) -> Span {
        term.place().map_or_else(|| self.last_span(), |place| place.span)
    }

    pub(super) fn of_sort(&self, term: Term, expected: &Sort) -> Parsed<Term> {
        let found = term.sort();
        if found.join(expected).is_some_and(|joined| joined.plain() == expected.refined(found).plain()) {
            return Ok(term.refined(expected));
        }
        let error = self.error(Mistake::Sort { expected: expected.clone(), found: found.clone() }, self.span_of(&term));
        Err(match (expected.plain(), found) {
            (Sort::Int, Sort::Array(_)) => error.hinting(format!("did you mean `{term}[i]` or `{term}.size`?")),
            (Sort::Bool, _) if found.is_number() => error.hinting("compare it with something, as in `x != 0`"),
            (Sort::Int, Sort::Bool) => error.hinting("`if p then 1 else 0` makes a number of a formula"),
            (wanted, Sort::Option(inner)) if inner.plain() == wanted => {
                error.hinting(format!("did you mean `{term}.value`?"))
            }
            (Sort::Option(inner), _) if *inner == found.plain() => {
                error.hinting(format!("did you mean `some({term})`?"))
            }
            _ => error,
        })
    }

    /// The first of the `candidates` that takes these operands. With none, the error is about the likeliest one.
    pub(super) fn apply(&self, candidates: &[Op], operands: Vec<Term>) -> Parsed<Term> {
        let sorts: Vec<Sort> = operands.iter().map(|operand| operand.sort().clone()).collect();
        if let Some((op, sort)) = candidates.iter().find_map(|op| Some((*op, op.accepts(&sorts)?))) {
            self.within_limit(sort.depth(), SORT_NESTING, "levels in a sort")?;
            return Ok(Term::apply(op, operands));
        }
        let wanted = |op: &Op| op.operand_sorts(&sorts, &Sort::Unknown);
        let suits_first = |op: &&Op| wanted(op).first().zip(sorts.first()).is_some_and(|(x, y)| x.join(y).is_some());
        for (operand, wanted) in operands
            .iter()
            .zip(candidates.iter().find(suits_first).or(candidates.first()).map(wanted).unwrap_or_default())
        {
            self.of_sort(operand.clone(), &wanted)?;
        }
        let span = operands.first().map_or(self.last_span(), |first| self.span_of(first).to(self.last_span()));
        Err(self.error(Mistake::Operands(sorts), span))
    }

    /// An `inout` array that keeps its size has that read from the input.
    pub(super) fn size_of(&self, list: Term) -> Parsed<Term> {
        if !list.sort().is_collection() {
            self.of_sort(list.clone(), &Sort::Int.array())?;
        }
        let first =
            list.var().and_then(|var| self.slots.iter().find(|first| first.name == var.name && first.keeps_size()));
        Ok(first.map_or(list, |first| first.term()).size())
    }

    /// Numbers take every relation, and sets take them as subsets. Every sort takes `==` and `!=`.
    pub(super) fn comparison(&self, relation: Relation, left: Term, right: Term) -> Parsed<Term> {
        match (relation, left.sort()) {
            (Relation::Gt | Relation::Ge, Sort::Set(_) | Sort::Multiset(_)) => {
                self.comparison(relation.mirrored(), right, left)
            }
            _ => {
                let written = Op::written(Notation::Infix(relation.symbol(), Level::Compare));
                let candidates: Vec<Op> = [Op::Compare(relation)].into_iter().chain(written).collect();
                self.apply(&candidates, vec![left, right])
            }
        }
    }

    /// What comes after `in`: an array, a set, or the keys of a map.
    pub(super) fn members(&self, collection: Term) -> Parsed<Term> {
        match collection.sort() {
            Sort::Map(_) => Ok(collection.unary(Op::Keys)),
            sort if sort.is_collection() => Ok(collection),
            sort => Err(self.error(Mistake::NotACollection(sort.clone()), self.span_of(&collection))),
        }
    }

    pub(super) fn is_variable(&self, name: &str) -> bool {
        self.names().any(|known| known == name)
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.locals.iter().map(|(name, _)| &**name).chain(self.slots.iter().map(|var| &*var.name))
    }

    pub(super) fn variable(&self, name: Name, span: Span) -> Parsed<Term> {
        if let Some((name, sort)) = self.locals.iter().rfind(|(local, _)| *local == name) {
            return Ok(Term::local_of(name, sort.clone()));
        }
        let visible = &self.slots[..if self.inputs_only.is_some() { self.input_count } else { self.slots.len() }];
        if let Some(var) = visible.iter().rev().find(|var| var.name == name) {
            return Ok(var.term());
        }
        match self.inputs_only {
            Some(place) if self.is_variable(&name) => Err(self
                .error(Mistake::OutOfPlace { name: name.to_string(), place }, span)
                .hinting("it is an output, which has no value before the call")),
            _ if &*name == "none" => Ok(Term::literal(Value::list([]), &Sort::Option(Sort::Unknown.into()))),
            _ => Err(self
                .error(Mistake::Unknown { what: "variable", name: name.to_string() }, span)
                .hinting(format!("declare it, as in `int {name};`"))
                .suggesting(&name, self.names())),
        }
    }

    /// A sort, if one comes next.
    pub(super) fn sort(&mut self) -> Parsed<Option<Sort>> {
        self.sort_within(SORT_NESTING)
    }

    pub(super) fn required_sort(&mut self, levels: usize) -> Parsed<Sort> {
        self.sort_within(levels)?.ok_or_else(|| self.expected("a sort, such as `int` or `int[]`"))
    }

    fn sort_within(&mut self, levels: usize) -> Parsed<Option<Sort>> {
        let (start, word) = (self.peek().span, self.peek().word().unwrap_or("(").to_string());
        let mut sort = match (word.as_str(), Sort::named(&word)) {
            (_, Some(sort)) => {
                self.at += 1;
                sort
            }
            ("set" | "map" | "option" | "multiset", _) if self.ahead(1).is("<") => {
                self.at += 2;
                let parts = self.inner_sorts(levels)?;
                // In `def f(): set<int>= ...`, the lexer has joined two symbols.
                if !self.peek().is(">=") {
                    self.expect(">")?;
                }
                let fail = |what: &str| Err(self.error(Mistake::Unsupported(what.into()), start.to(self.last_span())));
                match (word.as_str(), &parts[..]) {
                    ("set", [member]) => Sort::Set(member.clone().into()),
                    ("multiset", [member]) => Sort::Multiset(member.clone().into()),
                    ("map", [key, value]) => Sort::map(key.clone(), value.clone()),
                    ("option", [Sort::Option(_)]) => return fail("an option of an option"),
                    ("option", [part]) => Sort::Option(part.clone().into()),
                    _ => return fail(&format!("`{word}` with {} sort(s)", parts.len())),
                }
            }
            _ if self.eat("(") => {
                let mut parts = self.inner_sorts(levels)?;
                self.expect(")")?;
                if parts.len() == 1 { parts.remove(0) } else { Sort::tuple(parts) }
            }
            _ => return Ok(None),
        };
        while self.peek().is("[") && self.ahead(1).is("]") {
            self.at += 2;
            sort = sort.array();
            self.within_limit(sort.depth(), SORT_NESTING, "levels in a sort")?;
        }
        self.within_limit(sort.depth(), SORT_NESTING, "levels in a sort").map(|()| Some(sort))
    }

    fn inner_sorts(&mut self, levels: usize) -> Parsed<Vec<Sort>> {
        self.within_limit(SORT_NESTING + 1 - levels, SORT_NESTING, "levels in a sort")?;
        let mut parts = vec![self.required_sort(levels - 1)?];
        while self.eat(",") {
            parts.push(self.required_sort(levels - 1)?);
            self.within_limit(parts.len(), TUPLE_PARTS, "parts in a tuple")?;
        }
        Ok(parts)
    }
}
