//! `let`, quantifiers and comprehensions.

use logic::limits::SORT_NESTING;
use logic::{Domain, Name, Op, Place, Quantifier, Range, Sort, Term};
use syntax::Mistake;

use super::bounds::{Bounder, Unbounded};
use super::{Elaborator, Read, within_limit};
use crate::read::Refusal;
use crate::read::tree::{Expr, Kind, Over, Variable};
use crate::read::typed::{Type, Typed};

/// A variable in scope, and its domain if that was written.
type Bound = (Unbounded, Option<Domain>);

impl Elaborator<'_> {
    pub(super) fn letting(&mut self, written: &Name, ty: Option<&Type>, value: &Expr, body: &Expr) -> Read<Typed> {
        let given = self.typed(value)?;
        let ty = ty.filter(|ty| ty.sort.is_known()).unwrap_or(&given.ty).clone();
        let term = given.of_sort(&ty.sort).map_err(|mistake| Refusal::new(mistake, value.place()))?;
        // Through a second name, `old` would have to reach the array that the reference points to.
        if ty.reference_depth > 0 && term.vars().iter().any(|var| self.is_inout(&var.name)) {
            return Err(Refusal::unsupported("a second name for an array that may change", value.place()));
        }
        let name = self.scope.names.claim(written);
        self.scope.push(written, Term::local_of(&name, term.sort().clone()), ty);
        let body = self.typed(body)?;
        Ok(Typed { term: Term::letting(&name, term, body.term), ty: body.ty })
    }

    fn is_inout(&self, name: &Name) -> bool {
        let mut firsts = self.scope.entries.iter().filter_map(|entry| entry.first.as_ref()?.term.var());
        firsts.any(|var| var.old && var.name == *name)
    }

    /// Puts `variables` in scope. `uses` are the expressions that they are bound in.
    fn bind(&mut self, variables: &[Variable], uses: &[&Expr]) -> Read<Vec<Bound>> {
        let mut bound = Vec::new();
        for (at, variable) in variables.iter().enumerate() {
            let (domain, ty) = match (&variable.over, variable.ty.as_ref().filter(|ty| ty.sort.is_known())) {
                (Some(Over::Range(low, high)), _) => {
                    let range = Range::until(self.term(low, &Sort::Int)?, self.term(high, &Sort::Int)?);
                    (Some(Domain::Range(range)), Sort::Int.into())
                }
                (Some(Over::Members(expr)), _) => {
                    let collection = self.typed(expr)?;
                    let members = collection.members().map_err(|mistake| Refusal::new(mistake, expr.place()))?;
                    (Some(Domain::Members(members.refined(&Sort::Int.array()))), collection.ty.member())
                }
                (None, Some(ty)) => (None, ty.clone()),
                (None, None) => (None, self.inferred(&variable.name, &variables[at + 1..], uses)),
            };
            let name = self.scope.names.claim(&variable.name);
            let local =
                domain.as_ref().map_or_else(|| Term::local_of(&name, ty.sort.widened()), |domain| domain.local(&name));
            bound.push((Unbounded { name, sort: ty.sort.clone(), bits: ty.bits }, domain));
            self.scope.push(&variable.name, local, ty);
        }
        Ok(bound)
    }

    pub(super) fn quantified(
        &mut self,
        kind: Quantifier,
        variables: &[Variable],
        body: &Expr,
        place: &Place,
    ) -> Read<Typed> {
        let (mut variables, mut body) = (variables.to_vec(), body);
        // The guard of an inner quantifier may bound the outer variable too.
        while let Kind::Quantified { kind: inner_kind, variables: more, body: inner } = body.kind()
            && *inner_kind == kind
        {
            variables.extend_from_slice(more);
            body = inner;
        }
        let mut bound = self.bind(&variables, &[body])?;
        let mut formula = self.term(body, &Sort::Bool)?;
        let was_constant = formula.value().is_some();
        while !bound.is_empty() {
            let first_free = bound.iter().rposition(|(_, domain)| domain.is_some()).map_or(0, |at| at + 1);
            let free: Vec<Unbounded> = bound.drain(first_free..).map(|(variable, _)| variable).collect();
            let bounded = Bounder::new(&|def| self.is_open(def)).quantified(kind, &free, &formula);
            formula = bounded.map_err(|mistake| Refusal::new(mistake, place))?;
            if let Some((variable, Some(domain))) = bound.pop() {
                formula = Term::quantified_over(kind, &variable.name, domain, formula);
            }
        }
        let constant = (place.clone(), formula.is(true));
        if !was_constant && formula.value().is_some() && !self.constant_quantifiers.contains(&constant) {
            self.constant_quantifiers.push(constant);
        }
        Ok(formula.into())
    }

    pub(super) fn collected(
        &mut self,
        variables: &[Variable],
        filter: Option<&Expr>,
        body: &Expr,
        place: &Place,
    ) -> Read<Typed> {
        let bound = self.bind(variables, &filter.into_iter().chain([body]).collect::<Vec<_>>())?;
        let filter = filter.map_or(Ok(Term::bool(true)), |filter| self.term(filter, &Sort::Bool))?;
        let Typed { term: mut cell, ty } = self.typed(body)?;
        within_limit(ty.sort.depth() + 1, SORT_NESTING, "levels in a sort", place)?;
        let mut guards = filter.conjuncts().to_vec();
        let mut domains = Vec::new();
        for (at, (variable, written)) in bound.iter().enumerate() {
            let later: Vec<Unbounded> = bound[at + 1..].iter().map(|(variable, _)| variable.clone()).collect();
            let domain = written.clone().or_else(|| variable.take_domain(&later, &mut guards));
            let domain = domain.ok_or_else(|| Refusal::new(Mistake::Unbounded(variable.name.to_string()), place))?;
            guards = guards.iter().map(|guard| variable.retagged(guard, &domain)).collect();
            cell = variable.retagged(&cell, &domain);
            domains.push((&variable.name, domain));
        }
        let mut filter = Some(Term::and(guards));
        let term = domains.into_iter().rev().enumerate().fold(cell, |cell, (outside, (name, domain))| {
            let cells = Term::collect(name, domain, filter.take(), cell);
            if outside == 0 { cells } else { cells.unary(Op::Flatten) }
        });
        let reference_depth = if ty.reference_depth > 0 { ty.reference_depth + 1 } else { 0 };
        Ok(Typed { term, ty: Type { sort: ty.sort.array(), bits: ty.bits, reference_depth } })
    }
}
