//! Quantifiers, comprehensions and `let`, unrolled.

use logic::{Binder, Binding, Domain, Name, Op, Quantified, Quantifier, Range, Relation, Sort};
use z3::ast;

use super::{Encoder, Frame, MARGIN, Partial, decided};
use crate::scalars::{FAR, Number, Truth};
use crate::symbolic::{Item, Symbolic};

/// A comprehension over a range with known ends is unrolled whole, up to this many members.
const LONGEST_KNOWN_RANGE: i64 = 300;

impl Encoder {
    /// Runs `encode` with `name` bound to a member that the domain may have.
    fn at<T>(
        &mut self,
        name: &Name,
        (is_member, member): Item,
        encode: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        self.locals.push((name.clone(), member));
        let encoded = self.under(is_member, encode);
        self.locals.pop();
        encoded
    }

    /// The first member, the one past the last, and when both are defined.
    fn ends(&mut self, range: &Range, frame: Frame) -> Option<(Number, Number, Truth)> {
        let ((low, has_low), (high, has_high)) = (self.number(&range.low, frame)?, self.number(&range.high, frame)?);
        let end = if range.inclusive { high.arith(Op::Add, &Number::of(1)) } else { high };
        Some((low, end, Truth::all([has_low, has_high])))
    }

    fn is_short(&self, low: &Number, end: &Number) -> bool {
        end.most - low.least <= 2 * self.size_bound.unwrap_or(4) + 2 * MARGIN
    }

    /// The part of the range near the arrays is unrolled. Beyond it every read is undefined, so the body usually folds
    /// to a constant; only if it does not is a quantifier left for Z3.
    pub(super) fn quantified(&mut self, q: Quantified, frame: Frame) -> Option<Truth> {
        let (low, end, defined) = self.ends(q.range, frame)?;
        let is_existential = q.kind == Quantifier::Exists;
        // An example of an `exists`, or a counterexample of a `forall`.
        let is_case = |this: &mut Self, is_member: Truth, member: Number| {
            let body = this.at(q.name, (is_member, Symbolic::Number(member)), |this| this.formula(q.body, frame));
            body.map(|body| body.signed(is_existential))
        };
        let (first, past) = match self.size_bound {
            _ if self.is_short(&low, &end) => (low.least, end.most),
            Some(bound) => (-MARGIN, bound + MARGIN),
            None => (FAR, FAR),
        };
        let mut cases = Vec::new();
        for (is_member, member) in members(&low, &end, first.max(low.least)..past.min(end.most)) {
            cases.push(Truth::all([is_member.clone(), is_case(self, is_member, member)?]));
        }
        let below = (low.least < first)
            .then(|| (low.clone(), if first == FAR { end.clone() } else { end.arith(Op::Min, &Number::of(first)) }));
        let above = (end.most > past).then(|| (low.arith(Op::Max, &Number::of(past)), end));
        for (low, end) in below.into_iter().chain(above) {
            let (member, cuts, is_inhabited) =
                (ast::Int::fresh_const("i"), self.cuts.len(), low.compare(Relation::Lt, &end));
            let body = is_case(self, Truth::Known(true), Number::between(member.clone(), low.least, end.most - 1))?;
            // A condition on how far the body unrolls would mention the bound variable, so behaviors that reach here
            // are left out.
            if self.cuts.drain(cuts..).any(|is_uncut| !is_uncut.is(true)) {
                self.cut(is_inhabited);
                continue;
            }
            cases.push(match body {
                Truth::Known(_) => Truth::all([body, is_inhabited]),
                Truth::Open(body) => {
                    let case = ast::Bool::and(&[low.ast.le(&member), member.lt(&end.ast), body]);
                    Truth::Open(ast::exists_const(&[&member], &[], &case))
                }
            });
        }
        Some(Truth::all([defined, Truth::any(cases)]).signed(is_existential))
    }

    /// The members that the domain may have, and when it is defined.
    fn domain(&mut self, domain: &Domain, frame: Frame) -> Option<(Vec<Item>, Truth)> {
        let range = match domain {
            Domain::Value(value) => {
                return self.operand(value, frame).map(|(value, defined)| (vec![(Truth::Known(true), value)], defined));
            }
            Domain::Members(list) => {
                return self.term(list, frame).and_then(|(list, defined)| Some((list.list()?.items.clone(), defined)));
            }
            Domain::Range(range) => range,
        };
        let (low, end, defined) = self.ends(range, frame)?;
        let is_known = low.known().zip(end.known()).is_some_and(|(low, end)| end - low <= LONGEST_KNOWN_RANGE);
        let numbers: Vec<(Truth, Number)> = if is_known || self.is_short(&low, &end) {
            members(&low, &end, low.least..end.most).collect()
        } else {
            let most = self.size_bound? + MARGIN;
            let member = |at: i64| low.arith(Op::Add, &Number::of(at));
            self.cut(Truth::all([defined.clone(), member(most).compare(Relation::Lt, &end)]));
            (0..most).map(member).map(|member| (member.compare(Relation::Lt, &end), member)).collect()
        };
        Some((numbers.into_iter().map(|(is_member, member)| (is_member, Symbolic::Number(member))).collect(), defined))
    }

    pub(super) fn binding(&mut self, binder: &Binder, sort: &Sort, frame: Frame) -> Option<Partial> {
        let (members, has_domain) = self.domain(&binder.domain, frame)?;
        let (mut cells, mut defined): (Vec<Item>, _) = (Vec::new(), vec![has_domain.clone()]);
        for (is_member, member) in members {
            let reached = Truth::all([has_domain.clone(), is_member.clone()]);
            self.at(&binder.name, (reached, member), |this| {
                let passes =
                    binder.filter.as_ref().map_or(Some(Truth::Known(true)), |filter| this.formula(filter, frame))?;
                let is_kept = Truth::all([is_member, passes.clone()]);
                if !is_kept.is(false) {
                    let (cell, has_cell) = this.under(passes, |this| this.operand(&binder.body, frame))?;
                    defined.push(Truth::any([is_kept.negated(), has_cell]));
                    cells.push((is_kept, cell));
                }
                Some(())
            })?;
        }
        Some(match binder.kind {
            Binding::Let => {
                (cells.pop().map_or_else(|| Symbolic::blank(sort), |(_, value)| value), Truth::all(defined))
            }
            Binding::Collect => (Symbolic::present(cells), Truth::all(defined)),
            Binding::Quantify(kind) => {
                let is_existential = kind == Quantifier::Exists;
                let is_case = |(is_member, body): Item| {
                    Some(Truth::all([is_member, body.truth()?.clone().signed(is_existential)]))
                };
                let cases: Vec<Truth> = cells.into_iter().map(is_case).collect::<Option<_>>()?;
                decided(Truth::all([has_domain, Truth::any(cases)]).signed(is_existential))
            }
        })
    }
}

/// Each of `candidates`, and whether it lies in `low..end`.
fn members(low: &Number, end: &Number, candidates: std::ops::Range<i64>) -> impl Iterator<Item = (Truth, Number)> {
    candidates
        .map(Number::of)
        .map(|at| (Truth::all([low.compare(Relation::Le, &at), at.compare(Relation::Lt, end)]), at))
}
