//! Seeing that some lines say "r is the first position in a that holds key, or -1 if there is none".
//!
//! There are many ways to write that, so no shape is matched. The lines are worked out in each case: with and without a
//! match in the array, and with `r` a position, the default, or neither. They must come out as the sentence does.

use logic::{Facts, Form, Linear, Name, Op, Quantified, Quantifier, Range, Relation, Term};

use super::clauses::{Clause, Shape, clause};
use super::normal::{by_position, is_alike, is_size_of, signed};
use super::nouns::{Noun, Reach, phrase};
use super::spoken;
use super::walks::{Walk, cell_noun};
use crate::shared::infix::end_of;

/// The most nodes in lines that are tried.
const LONGEST: usize = 200;

/// The sentence, and which of `conjuncts` it stands for.
pub fn search(conjuncts: &[Term]) -> Option<(Clause, Vec<bool>)> {
    let mut reads: Vec<&[Term]> = Vec::new();
    for part in conjuncts.iter().filter(|part| part.extent().0 <= LONGEST) {
        part.visit(&mut |e| {
            let is_plain = |read: &&[Term]| read.iter().all(|operand| operand.var().is_some()) && !reads.contains(read);
            reads.extend(e.operands(Op::Cell).filter(is_plain));
        });
    }
    reads.into_iter().find_map(|read| {
        let (array, result) = (&read[0], &read[1]);
        let used: Vec<bool> = conjuncts.iter().map(|part| part.any(&|e| e == result)).collect();
        let lines =
            Term::and(conjuncts.iter().zip(&used).filter(|(_, is_used)| **is_used).map(|(part, _)| part.clone()));
        let lines = Some(lines).filter(|lines| lines.extent().0 <= LONGEST)?;
        let lines = lines.rewritten(&mut |e| if is_size_of(&e, array) { array.size() } else { by_position(&e) });
        let lines = signed(&lines, true);
        let (mut tests, mut defaults) = (Vec::new(), vec![None, Some(array.size())]);
        lines.visit(&mut |e| match e.form() {
            Form::Quantified(q) if !q.body.any(&|part| part == result) && e.is_closed() => {
                tests.push((q.name.clone(), signed(q.body, q.kind == Quantifier::Exists)));
            }
            Form::Int(n) if n.is_negative() => defaults.push(Some(e.clone())),
            _ => {}
        });
        let (name, test) = tests.first()?;
        let sentence = |default: &Option<Term>| Search { array, result, name, test, default }.sentence(&lines);
        Some((defaults.iter().find_map(sentence)?, used))
    })
}

/// "the first position in a that holds key"
pub fn position(which: &str, array: &Term, name: &Name, test: &Term) -> Noun {
    let over = Term::quantified(Quantifier::Exists, name, Range::indices(array), test.clone());
    let described = over.binder().and_then(|binder| Walk::having(binder, test));
    let text = match described.filter(|(walk, _)| walk.whole.as_ref() == Some(array)) {
        Some((_, property)) => match property.value() {
            Some(value) => format!("{which} position in {} that holds {}", phrase(array), phrase(value)),
            None => {
                format!(
                    "{which} position in {} whose {} is {}",
                    phrase(array),
                    cell_noun(array),
                    property.singular().text
                )
            }
        },
        None => {
            let test = clause(test).within(Shape::Open);
            format!("{which} position {} in {} for which {test}", spoken(name), phrase(array))
        }
    };
    Noun::new(Reach::Open, text)
}

struct Search<'s> {
    array: &'s Term,
    result: &'s Term,
    /// `test` says of the position `name` that it is a match.
    name: &'s Name,
    test: &'s Term,
    /// The result where there is no match. It is no position.
    default: &'s Option<Term>,
}

impl Search<'_> {
    fn sentence(&self, lines: &Term) -> Option<Clause> {
        let (result, size, zero) = (self.result, self.array.size(), Term::int(0));
        let is = |relation, bound: &Term| result.compare(relation, bound);
        let neither = match self.default {
            None => vec![is(Relation::Lt, &zero), is(Relation::Ge, &size)],
            Some(end) if *end == size => vec![is(Relation::Lt, &zero), is(Relation::Gt, &size)],
            Some(n) => {
                let between = Term::and([is(Relation::Gt, n), is(Relation::Lt, &zero)]);
                vec![is(Relation::Lt, n), between, is(Relation::Ge, &size)]
            }
        };
        let is_impossible = |facts: &Facts| facts.proves_nonnegative(&Linear::default().offset(-1));
        let is_refused = |facts: Facts| {
            is_impossible(&facts) || [true, false].iter().all(|found| self.given(lines, &facts, *found).is(false))
        };
        let takes_default = |facts: Facts| {
            !is_impossible(&facts) && [true, false].iter().all(|found| self.given(lines, &facts, *found).is(!found))
        };
        let defaults = self.default.iter().map(|default| Facts::of(&is(Relation::Eq, default)));
        (neither.iter().map(Facts::of).all(is_refused) && defaults.into_iter().all(takes_default)).then_some(())?;

        let inside = Facts::of(&Range::indices(self.array).contains(result));
        let matches = self.given(&self.test.substituted(self.name, result), &inside, true);
        let [with_match, without] = [true, false].map(|found| self.given(lines, &inside, found));
        let has = |all: &Term, part: &Term| all.conjuncts().iter().any(|conjunct| is_alike(conjunct, part));
        let implies = |all: &Term, some: &Term| some.conjuncts().iter().all(|part| has(all, part));
        (without.is(false) || implies(&without, &matches)).then_some(())?;
        let none_in = |range| Term::quantified(Quantifier::Forall, self.name, range, signed(self.test, false));
        let (which, _) = [
            ("a", Term::bool(true)),
            ("the first", none_in(Range::until(zero, result.clone()))),
            ("the last", none_in(Range::until(result.binary(Op::Add, Term::int(1)), size))),
        ]
        .into_iter()
        .map(|(which, others)| (which, Term::and([matches.clone(), others])))
        .find(|(_, meant)| implies(meant, &with_match) && implies(&with_match, meant))?;

        let default = self.default.as_ref().map(|default| format!(", or {} if there is none", phrase(default)));
        let found = position(which, self.array, self.name, self.test).text;
        let shape = if default.is_some() { Shape::Wide } else { Shape::Open };
        Some(Clause::new(shape, format!("{} is {found}{}", phrase(result), default.unwrap_or_default())))
    }

    /// What is left of `e` under `facts`, and given whether the array has a match.
    fn given(&self, e: &Term, facts: &Facts, found: bool) -> Term {
        let part = |e: &Term| self.given(e, facts, found);
        match e.form() {
            Form::Apply(op @ (Op::And | Op::Or | Op::Implies), parts) => {
                signed(&Term::apply(op, parts.iter().map(part)), true)
            }
            Form::Apply(Op::Iff, [x, y]) => signed(&part(x).iff(part(y)), true),
            Form::Apply(Op::If, [test, x, y]) => match part(test) {
                test if test.value().is_some() => part(if test.is(true) { x } else { y }),
                _ => e.clone(),
            },
            Form::Apply(Op::Compare(_), [x, _]) if x.sort().is_number() => {
                let is_proved = |truth: &bool| facts.proves_where_defined(&signed(e, *truth));
                [true, false].into_iter().find(is_proved).map_or(e.clone(), Term::bool)
            }
            Form::Quantified(q) => self.decided(q, facts, found).map_or(e.clone(), Term::bool),
            _ => e.clone(),
        }
    }

    fn decided(&self, q: Quantified, facts: &Facts, found: bool) -> Option<bool> {
        let (low, end, is_forall) = (&q.range.low, end_of(q.range), q.kind == Quantifier::Forall);
        if facts.proves(&end.compare(Relation::Le, low)) {
            return Some(is_forall);
        }
        let is_whole = facts.proves(&Term::and([low.equals(Term::int(0)), end.equals(self.array.size())]));
        let [stated, any] = [(q.name, signed(q.body, !is_forall)), (self.name, self.test.clone())]
            .map(|(name, test)| Term::quantified(Quantifier::Exists, name, Range::indices(self.array), test));
        (is_whole && is_alike(&stated, &any)).then_some(found != is_forall)
    }
}
