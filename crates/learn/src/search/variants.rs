//! Terms that are one edit from a given one: its nearest rivals, and the likeliest repairs of a draft.

use logic::{Binder, Domain, Form, Op, Range, Relation, Sort, Term, Var};

use super::Guess;
use super::costs::Cost;
use super::hints::{Hints, constant};

const MOST_PARTS: usize = 80;
const MOST_CONSTANTS: usize = 8;
/// What an edit adds to the cost, unless it shortens the term.
const EDIT: i32 = 4;

/// `part` in place of the `whole` that holds it, which saves about two bits for each node.
fn shortened(whole: &Term, part: Term) -> (Term, i32) {
    let saved = whole.extent().0.saturating_sub(part.extent().0).min(20) as i32;
    (part, -3 * saved / 2)
}

/// `term` with `new` for every `old`. A fold with a default says its filter twice, and both must change.
fn replaced(term: &Term, old: &Term, new: &Term) -> Term {
    if term == old { new.clone() } else { term.map_children(&mut |child| replaced(child, old, new)) }
}

fn parts(term: &Term) -> Vec<&Term> {
    let mut parts: Vec<&Term> = Vec::new();
    term.visit(&mut |part| parts.extend((parts.len() < MOST_PARTS && !parts.contains(&part)).then_some(part)));
    parts
}

/// `fits` tells how far each constant can move.
pub fn variants(guess: &Guess, slots: &[Var], hints: &Hints, fits: &dyn Fn(&Term) -> bool) -> Vec<Guess> {
    let mut all = Vec::new();
    for part in parts(&guess.term) {
        let whole = |new: &Term| replaced(&guess.term, part, new);
        let changed = edits(part, slots).into_iter().chain(other_constants(part, hints, &|new| fits(&whole(new))));
        all.extend(changed.map(|(new, extra)| Guess {
            term: whole(&new),
            cost: guess.cost.saturating_add_signed(extra).max(least_cost(&whole(&new), hints).min(guess.cost)),
        }));
    }
    all
}

/// Edits price only what they change, so a chain of them could make a long term cheap.
fn least_cost(term: &Term, hints: &Hints) -> Cost {
    let part_cost = |part: &&Term| {
        part.value().map_or(1 + Cost::from(part.var().is_some() || part.op().is_some_and(Op::is_arithmetic)), |value| {
            hints.value_cost(value, part.sort())
        })
    };
    parts(term).iter().map(part_cost).sum()
}

fn edits(part: &Term, slots: &[Var]) -> Vec<(Term, i32)> {
    let with = |op: Op, operands: &[Term]| (Term::apply(op, operands.iter().cloned()), EDIT);
    let unsigned = || (*part.sort() == Sort::Int).then(|| (part.unary(Op::Abs), EDIT));
    match part.form() {
        Form::Apply(Op::Compare(relation), [x, y]) if x.sort().is_number() => {
            let others = Relation::ALL.into_iter().filter(|other| *other != relation);
            others
                .map(|other| (x.compare(other, y), if other == relation.opposite().mirrored() { 0 } else { 1 }))
                .chain(in_either_case(x, relation, y).map(|either| (either, EDIT)))
                .collect()
        }
        Form::Apply(Op::Implies, [x, y]) => vec![(x.iff(y), EDIT), shortened(part, y.clone()), (y.implies(x), EDIT)],
        Form::Apply(op @ (Op::And | Op::Or), parts) => {
            let without =
                |at: usize| shortened(part, Term::junction(op == Op::And, [&parts[..at], &parts[at + 1..]].concat()));
            let exclusive = match parts {
                [x, y] if op == Op::Or => Some((x.iff(y).negated(), EDIT)),
                _ => None,
            };
            let dual = with(if op == Op::And { Op::Or } else { Op::And }, parts);
            (0..parts.len()).map(without).chain([dual]).chain(exclusive).collect()
        }
        Form::Apply(Op::If, [_, then, otherwise]) => {
            vec![shortened(part, then.clone()), shortened(part, otherwise.clone())]
        }
        Form::Apply(op @ (Op::Min | Op::Max), [x, y]) => {
            let capped = [(x, y), (y, x)].into_iter().flat_map(|(value, cap)| capped_by_input(op, value, cap));
            [shortened(part, x.clone()), shortened(part, y.clone())].into_iter().chain(capped).collect()
        }
        Form::Apply(Op::Abs | Op::Reverse, [x]) => vec![(x.clone(), -2)],
        Form::Apply(Op::Cell, [all, _]) if all.binder().is_some() => {
            vec![(all.unary(Op::Reverse).cell(Term::int(0)), EDIT)]
        }
        Form::Apply(Op::Cell, _) => unsigned().into_iter().collect(),
        Form::Apply(op, operands) => {
            let twins = [(Op::Div, Op::Quot), (Op::Mod, Op::Rem), (Op::Least, Op::Greatest), (Op::Add, Op::Sub)];
            let twin = twins.into_iter().find_map(|(x, y)| (op == x).then_some(y).or((op == y).then_some(x)));
            twin.map(|twin| with(twin, operands)).into_iter().collect()
        }
        Form::Var(var) => {
            let others = slots.iter().filter(|other| other.slot != var.slot && other.sort == var.sort);
            others.map(|other| (other.term(), EDIT)).chain(unsigned()).collect()
        }
        _ => part.binder().map(other_binders).unwrap_or_default(),
    }
}

/// For `min(f(x), 100)`: the same cap, but from where `x` reaches it.
fn capped_by_input(op: Op, value: &Term, cap: &Term) -> Option<(Term, i32)> {
    let [input] = Vec::from_iter(value.vars())[..] else { return None };
    let relation = if op == Op::Min { Relation::Le } else { Relation::Ge };
    let is_scaled = value.op().is_some_and(|op| op.is_arithmetic() && !matches!(op, Op::Min | Op::Max));
    (is_scaled && input.sort.is_number() && cap.value().is_some())
        .then(|| (input.term().compare(relation, cap).choose(value, cap), EDIT))
}

/// For `x == 'q'` or `x != 'q'`: the same of both `q` and `Q`.
fn in_either_case(x: &Term, relation: Relation, y: &Term) -> Option<Term> {
    let letter = y.value()?.number()?.character().filter(|c| c.is_ascii_alphabetic() && *y.sort() == Sort::Char)?;
    let both = [letter.to_ascii_lowercase(), letter.to_ascii_uppercase()].map(|c| x.compare(relation, Term::char(c)));
    (!relation.is_order()).then(|| Term::junction(relation == Relation::Ne, both))
}

fn other_binders(binder: &Binder) -> Vec<(Term, i32)> {
    let mut all = Vec::new();
    if let Domain::Range(range) = &binder.domain {
        let shifted = |end: &Term, by: i64| logic::Linear::of(end).offset(by).expr();
        let moved = |by| {
            [
                Range { low: shifted(&range.low, by), ..range.clone() },
                Range { high: shifted(&range.high, by), ..range.clone() },
            ]
        };
        all.extend([1, -1].into_iter().flat_map(moved).map(|range| (binder.over(Domain::Range(range)), EDIT)));
    }
    if binder.filter.is_some() {
        all.push((Term::bind(Binder { filter: None, ..binder.clone() }), -EDIT));
    }
    if let logic::Binding::Quantify(kind) = binder.kind {
        all.push((Term::bind(Binder { kind: logic::Binding::Quantify(kind.dual()), ..binder.clone() }), EDIT));
    }
    all
}

/// Each constant operand's neighbours, and the round numbers and quarters of the interval in which it still `fits`.
fn other_constants(part: &Term, hints: &Hints, fits: &dyn Fn(&Term) -> bool) -> Vec<(Term, i32)> {
    let Form::Apply(op, operands) = part.form() else { return Vec::new() };
    let mut all = Vec::new();
    for (at, operand) in operands.iter().enumerate() {
        let Some(current) = operand.value().and_then(|value| value.small()).filter(|n| n.unsigned_abs() < 1 << 40)
        else {
            continue;
        };
        let is_char = *operand.sort() == Sort::Char;
        let with = |n: i64| Term::apply(op, [&operands[..at], &[constant(n, is_char)], &operands[at + 1..]].concat());
        let extra = |n: i64| hints.cost(n, is_char) as i32 - hints.cost(current, is_char) as i32;
        all.extend([current - 1, current + 1].map(|n| (with(n), extra(n))));
        if op == Op::Mod {
            all.extend([current / 2, current * 2].into_iter().filter(|n| *n > 1).map(|n| (with(n), extra(n))));
        }
        let is_bound =
            matches!(op, Op::Min | Op::Max | Op::Div) || matches!(op, Op::Compare(relation) if relation.is_order());
        if is_bound {
            let [low, high] = [-1, 1].map(|way| {
                current + way * furthest(|steps| fits(&with(current + way * steps)), 64 * current.abs().max(16))
            });
            let mut round = hints.within(low, high, is_char);
            round.sort_by_key(|n| (hints.cost(*n, is_char), (n - current).abs()));
            let quarters = (1..4).filter(|_| high - low > 8).map(|quarter| low + (high - low) / 4 * quarter);
            let others = round.into_iter().take(MOST_CONSTANTS).chain(quarters);
            all.extend(others.filter(|n| (n - current).abs() > 1).map(|n| (with(n), extra(n))));
        }
    }
    all
}

/// The most steps, up to about `limit`, that pass a test which fails from some number on.
fn furthest(passes: impl Fn(i64) -> bool, limit: i64) -> i64 {
    let (mut good, mut bad) = (0, 1);
    while bad <= limit && passes(bad) {
        (good, bad) = (bad, bad * 4);
    }
    while bad - good > 1 && bad <= limit {
        let middle = (good + bad) / 2;
        if passes(middle) { good = middle } else { bad = middle }
    }
    good
}

/// Formulas that let `output` be `value` or something like it: any match for the first, any order, either side of a tie.
pub fn relaxations(output: &Term, value: &Term) -> Vec<(Term, Cost)> {
    let is = |value: &Term| output.equals(value);
    let mut all = match value.form() {
        Form::Apply(Op::If, [condition, then, otherwise]) => {
            let first =
                relaxations(output, then).into_iter().map(|(then, cost)| (condition.choose(then, is(otherwise)), cost));
            first
                .chain(
                    relaxations(output, otherwise)
                        .into_iter()
                        .map(|(otherwise, cost)| (condition.choose(is(then), otherwise), cost)),
                )
                .chain([(condition.implies(is(then)), 0), (condition.negated().implies(is(otherwise)), 0)])
                .collect()
        }
        Form::Apply(Op::Least | Op::Greatest | Op::Cell, [all, ..]) if all.binder().is_some() => {
            vec![(output.binary(Op::Member, all), 0)]
        }
        _ => Vec::new(),
    };
    if output.sort().is_array() {
        all.push((output.binary(Op::Perm, value), 1));
    }
    for part in parts(value) {
        if let Form::Apply(Op::Compare(relation), [x, y]) = part.form()
            && relation.is_order()
            && x.value().or(y.value()).is_none()
        {
            let other = replaced(value, part, &x.compare(relation.opposite().mirrored(), y));
            all.push((Term::or([is(value), is(&other)]), 4));
        }
    }
    all
}

/// The term without its constants and the strictness of its bounds. Moving those is no change of mind.
pub fn shape(term: &Term) -> Term {
    term.rewritten(&mut |part| match part.form() {
        Form::Apply(Op::Compare(relation), [x, y]) if relation.is_order() && y.value().is_some() => {
            x.compare(Relation::Lt, Term::int(0))
        }
        Form::Apply(Op::Compare(relation), [x, y]) if relation.is_order() && x.value().is_some() => {
            y.compare(Relation::Lt, Term::int(0))
        }
        Form::Apply(Op::If, [condition, then, otherwise]) if otherwise < then => condition.choose(otherwise, then),
        Form::Apply(op @ (Op::And | Op::Or), parts) => {
            Term::junction(op == Op::And, parts.iter().cloned().collect::<std::collections::BTreeSet<_>>())
        }
        _ => part,
    })
}
