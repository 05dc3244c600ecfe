//! The preconditions without which no C function could meet a contract: that each result fits its type.
//!
//! `r == abs(x)` gives `abs(x) <= INT_MAX`, and an index into `a` gives `a.size <= INT_MAX`.

use std::collections::BTreeSet;

use logic::{Binding, Domain, Facts, Form, Linear, Op, Quantifier, Relation, Sort, Specification, Term, definedness};

use super::cells::by_cells;
use crate::shared::ranges::Side;
use crate::shared::statement::spelled_out;

/// The limits that `<limits.h>` has a name for.
pub const LIMITS: [(i64, &str); 3] =
    [(i32::MIN as i64, "INT_MIN"), (i32::MAX as i64, "INT_MAX"), (u32::MAX as i64, "UINT_MAX")];

/// What holds on the way from a line's top to one of its parts.
#[derive(Clone)]
enum Step {
    Assuming(Term),
    ForEach(logic::Name, Domain),
}

pub struct Ranges {
    /// The number of input slots.
    inputs: usize,
    text_as_codes: bool,
    facts: Facts,
    /// Each output array's size, and the term over the inputs that it equals.
    sizes: Vec<(Term, Term)>,
    needed: Vec<Term>,
}

impl Ranges {
    /// `lines` have their guards, and so has the result.
    pub fn conditions(
        lines: &Specification,
        sizes: Vec<(Term, Term)>,
        inputs: usize,
        text_as_codes: bool,
    ) -> Vec<Term> {
        let mut ranges = Ranges { inputs, text_as_codes, facts: Facts::of(&lines.pre()), sizes, needed: Vec::new() };
        for line in &lines.ensures {
            let hides_output = |e: &Term| matches!(e.form(), Form::Call(..)) && e.sort().is_bool() && !e.within(inputs);
            let line = by_cells(&line.rewritten(&mut |e| if hides_output(&e) { e.inlined() } else { e }));
            let known = |e: &Term| ranges.sizes.iter().find(|(size, _)| size == e).map(|(_, value)| value.clone());
            ranges.visit(&line.rewritten(&mut |e| known(&e).unwrap_or(e)), &[]);
        }
        spelled_out(&ranges.needed, &Facts::of(&lines.pre())).into_iter().filter(|line| !line.is(true)).collect()
    }

    /// The limit that C's type adds to `sort`. A machine integer's limits are the theory's own.
    fn limit(&self, sort: &Sort, side: Side) -> Option<Term> {
        Some(Term::int(match (sort, side) {
            (Sort::Char, Side::Least) if !self.text_as_codes => 0,
            (Sort::Char, Side::Most) if !self.text_as_codes => u8::MAX.into(),
            (Sort::Int | Sort::Char, Side::Least) => i32::MIN.into(),
            (Sort::Int | Sort::Char, Side::Most) => i32::MAX.into(),
            (Sort::Nat, Side::Most) => u32::MAX.into(),
            _ => return None,
        }))
    }

    fn is_result(&self, e: &Term) -> bool {
        let var = e.operands(Op::Cell).map_or(e, |operands| &operands[0]).var();
        e.sort().is_number() && var.is_some_and(|var| var.slot >= self.inputs)
    }

    fn visit(&mut self, e: &Term, path: &[Step]) {
        let inputs = self.inputs;
        let assuming = |conditions: Vec<Term>| {
            let known = conditions.iter().flat_map(Term::conjuncts).filter(|part| part.within(inputs));
            path.iter().cloned().chain(known.cloned().map(Step::Assuming)).collect::<Vec<_>>()
        };
        match (e.form(), e.binder()) {
            _ if e.within(inputs) => {}
            (Form::Apply(Op::And, parts), _) => {
                parts.iter().for_each(|part| self.visit(part, &assuming(parts.to_vec())))
            }
            (Form::Apply(Op::Or, parts), _) => {
                let path = assuming(parts.iter().map(|part| part.negation_normal(false)).collect());
                parts.iter().for_each(|part| self.visit(part, &path));
            }
            (Form::Apply(Op::Implies, [test, then]), _) => self.visit(then, &assuming(vec![test.clone()])),
            (Form::Apply(Op::If, [test, x, y]), _) => {
                self.visit(x, &assuming(vec![test.clone()]));
                self.visit(y, &assuming(vec![test.negation_normal(false)]));
            }
            (_, Some(binder)) => match &binder.domain {
                Domain::Value(value) => self.visit(&binder.body.substituted(&binder.name, value), path),
                domain if binder.kind != Binding::Collect && domain.terms().all(|end| end.within(inputs)) => {
                    self.visit(&binder.body, &[path, &[Step::ForEach(binder.name.clone(), domain.clone())]].concat());
                }
                _ => {}
            },
            (Form::Apply(Op::Compare(relation), [x, y]), _) if x.sort().is_number() => {
                self.compared(x, relation, y, path);
                self.compared(y, relation.mirrored(), x, path);
            }
            _ => {}
        }
    }

    fn compared(&mut self, result: &Term, relation: Relation, value: &Term, path: &[Step]) {
        if !self.is_result(result) || !value.within(self.inputs) {
            return;
        }
        let [least, most] = [Side::Least, Side::Most].map(|side| self.limit(result.sort(), side));
        let goals = match relation {
            Relation::Eq => vec![(least, Relation::Ge), (most.clone(), Relation::Le)],
            Relation::Ge => vec![(most.clone(), Relation::Le)],
            Relation::Gt => vec![(most.clone(), Relation::Lt)],
            Relation::Le => vec![(least, Relation::Ge)],
            Relation::Lt => vec![(least, Relation::Gt)],
            Relation::Ne => return,
        };
        let sizes_in = |e: &Term| {
            let mut sizes = BTreeSet::new();
            e.visit(&mut |part| sizes.extend(part.var().filter(|var| var.sort.is_array()).map(|_| part.size())));
            sizes
        };
        let fitting = |sizes: BTreeSet<Term>| {
            Term::and(most.iter().flat_map(|most| sizes.iter().map(move |size| size.compare(Relation::Le, most))))
        };
        // A result that may be any index must be able to be the last.
        if matches!(relation, Relation::Lt | Relation::Le) && *result.sort() != Sort::Char {
            let sizes = Linear::of(value).terms.into_iter().filter(|(term, n)| *n > 0 && term.op() == Some(Op::Size));
            self.require(fitting(sizes.map(|(size, _)| size).collect()));
        }
        let mut sizes = sizes_in(value);
        for step in path {
            if let Step::ForEach(_, domain) = step {
                sizes.extend(domain.terms().flat_map(&sizes_in));
            }
        }
        let (small_arrays, mut missing) = (fitting(sizes), Vec::new());
        for (limit, relation) in goals.into_iter().filter_map(|(limit, relation)| Some((limit?, relation))) {
            let holds = |facts: &Facts| self.proves(&value.inlined(), relation, &limit, facts, path);
            match () {
                () if holds(&self.facts) => {}
                () if holds(&self.facts.with(&small_arrays, true)) => self.require(small_arrays.clone()),
                () if matches!(relation, Relation::Ge | Relation::Gt) => {
                    missing.push(limit.compare(relation.mirrored(), value))
                }
                () => missing.push(value.compare(relation, limit)),
            }
        }
        let condition = self.on_path(Term::and(missing), &definedness(value), path);
        self.require(condition);
    }

    /// `condition` wherever `path` leads, and the value is `defined`.
    fn on_path(&self, condition: Term, defined: &Term, path: &[Step]) -> Term {
        let steps: Vec<Step> =
            path.iter().cloned().chain(defined.conjuncts().iter().cloned().map(Step::Assuming)).collect();
        let (mut facts, mut kept) = (self.facts.clone(), Vec::new());
        for step in steps {
            if !matches!(&step, Step::Assuming(test) if facts.proves(test)) {
                facts.assume(&step.fact(), true);
                kept.push(step);
            }
        }
        kept.into_iter().rfold(condition, |inner, step| match (step, inner.form()) {
            _ if inner.is(true) => inner,
            (Step::Assuming(test), Form::Apply(Op::Implies, [more, then])) => {
                Term::and([test, more.clone()]).implies(then)
            }
            (Step::Assuming(test), _) => test.implies(inner),
            (Step::ForEach(name, domain), _) => Term::quantified_over(Quantifier::Forall, &name, domain, inner),
        })
    }

    fn require(&mut self, condition: Term) {
        for part in [condition].iter().filter(|part| !part.is(true)) {
            if !self.facts.proves(part) && !self.needed.contains(part) {
                self.facts.assume(part, true);
                self.needed.push(part.clone());
            }
        }
    }

    /// Whether `value` has this `relation` to `limit` at the end of `path`, for inputs of C's types.
    fn proves(&self, value: &Term, relation: Relation, limit: &Term, facts: &Facts, path: &[Step]) -> bool {
        let mut known: Vec<Term> = path.iter().map(Step::fact).collect();
        let mut constants: BTreeSet<logic::Int> = LIMITS.iter().map(|(n, _)| (*n).into()).collect();
        let mut types = Vec::new();
        for part in known.iter().chain([value]) {
            part.visit(&mut |e| {
                constants.extend(e.sort().least().into_iter().chain(e.sort().most()));
                constants.extend(e.value().and_then(|value| value.number()).cloned());
                let is_stored = e.var().is_some() || matches!(e.op(), Some(Op::Cell | Op::Least | Op::Greatest));
                let is_computed = e.children().first().is_some_and(|array| array.var().is_none());
                if is_stored && !is_computed {
                    types.extend(self.limit(e.sort(), Side::Least).map(|least| least.compare(Relation::Le, e)));
                    types.extend(self.limit(e.sort(), Side::Most).map(|most| e.compare(Relation::Le, most)));
                }
            });
        }
        // `Facts` takes a large number for an unknown, so it is told their order.
        constants.extend([-LARGE, LARGE].map(logic::Int::from));
        let constants: Vec<Term> =
            constants.into_iter().filter(|n| n.abs() >= LARGE.into()).map(Term::integer).collect();
        known.extend(constants.windows(2).map(|pair| pair[0].compare(Relation::Lt, &pair[1])));
        let [least, most] = [i32::MIN, i32::MAX].map(|n| Term::int(n.into()));
        known.push(least.binary(Op::Add, most).equals(Term::int(-1)));
        is_bounded(value, relation, limit, &facts.with(&Term::and([known, types].concat()), true))
    }
}

/// The largest power of two that `Facts` can compute with, with room to add two.
const LARGE: i64 = 1 << 22;

impl Step {
    fn fact(&self) -> Term {
        match self {
            Step::Assuming(test) => test.clone(),
            Step::ForEach(name, domain) => domain.contains(&domain.local(name)),
        }
    }
}

fn is_bounded(value: &Term, relation: Relation, limit: &Term, facts: &Facts) -> bool {
    let holds = |part: &Term| is_bounded(part, relation, limit, facts);
    let either_sign = |part: &Term| holds(part) && holds(&part.minus_sign());
    let is_positive = |part: &Term| facts.proves_where_defined(&part.compare(Relation::Gt, Term::int(0)));
    facts.proves_where_defined(&value.compare(relation, limit))
        || match value.form() {
            Form::Apply(Op::If, [test, x, y]) => {
                is_bounded(x, relation, limit, &facts.with(test, true))
                    && is_bounded(y, relation, limit, &facts.with(test, false))
            }
            Form::Apply(Op::Min | Op::Max, [x, y]) => holds(x) && holds(y),
            Form::Apply(Op::Abs, [x]) => either_sign(x),
            Form::Apply(Op::Count, [cells, _]) => holds(&cells.size()),
            Form::Apply(Op::Div | Op::Quot, [x, y]) => holds(x) && is_positive(y) || either_sign(x),
            Form::Apply(Op::Rem | Op::Shr, [x, _]) => holds(x),
            Form::Apply(Op::Mod, [_, y]) => {
                holds(&y.binary(Op::Sub, Term::int(1))) && holds(&Term::int(-1).binary(Op::Sub, y))
            }
            Form::Apply(Op::Least | Op::Greatest, [cells]) => cells.binder().is_some_and(|binder| holds(&binder.body)),
            _ => false,
        }
}
