//! The type of a bound variable that was written without one.

use logic::{Name, Op, Sort, Term};

use super::Elaborator;
use crate::read::tree::{Expr, Kind, Variable};
use crate::read::typed::Type;

impl Elaborator<'_> {
    /// The type of the first collection, index or parameter that `name` is put to in `uses`. Failing that, it is that of
    /// something that it is compared with, or `int`. `later` are the variables that are bound along with it.
    pub(super) fn inferred(&mut self, name: &Name, later: &[Variable], uses: &[&Expr]) -> Type {
        let mut compared = None;
        let found = self.scoped(|this| {
            this.suppose(name, None);
            later.iter().for_each(|variable| this.suppose(&variable.name, variable.ty.as_ref()));
            uses.iter().find_map(|expr| this.evidence(name, expr, &mut compared))
        });
        found.or(compared).unwrap_or(Sort::Int.into())
    }

    /// Puts in scope a variable whose type may not be known yet. Most are indices.
    fn suppose(&mut self, name: &Name, ty: Option<&Type>) {
        let ty = ty.filter(|ty| ty.sort.is_known()).cloned().unwrap_or(Sort::Int.into());
        self.scope.push(name, Term::local_of(name, ty.sort.clone()), ty);
    }

    fn type_of(&mut self, expr: &Expr) -> Option<Type> {
        self.typed(expr).ok().map(|typed| typed.ty)
    }

    fn evidence(&mut self, name: &Name, expr: &Expr, compared: &mut Option<Type>) -> Option<Type> {
        let evident = match expr.kind() {
            Kind::Apply(op, operands) => self.of_operand(name, *op, operands, compared),
            Kind::Call(called, arguments) => self.of_argument(name, called, arguments),
            Kind::Let { name: inner, value, body, .. } => {
                let (found, ty) = (self.evidence(name, value, compared), self.type_of(value));
                return found.or_else(|| {
                    self.scoped(|this| {
                        this.suppose(inner, ty.as_ref());
                        (inner != name).then(|| this.evidence(name, body, compared))?
                    })
                });
            }
            _ => None,
        };
        let inner = match expr.kind() {
            Kind::Quantified { variables, .. } | Kind::Collect { variables, .. } => &variables[..],
            _ => &[],
        };
        let parts = expr.kind().parts();
        match evident.filter(|ty| ty.sort.is_known()) {
            None if inner.is_empty() => parts.into_iter().find_map(|part| self.evidence(name, part, compared)),
            None if inner.iter().all(|variable| variable.name != *name) => self.scoped(|this| {
                inner.iter().for_each(|variable| this.suppose(&variable.name, variable.ty.as_ref()));
                parts.into_iter().find_map(|part| this.evidence(name, part, compared))
            }),
            found => found,
        }
    }

    fn of_operand(&mut self, name: &Name, op: Op, operands: &[Expr], compared: &mut Option<Type>) -> Option<Type> {
        let at = operands.iter().position(|operand| operand.is_name(name))?;
        match (op, at, operands) {
            (Op::Member, 0, [_, collection]) | (Op::Count, 1, [collection, _]) => {
                Some(self.type_of(collection)?.member())
            }
            (Op::Cell | Op::Lookup, 1, [collection, _]) => {
                let ty = self.type_of(collection)?;
                Some(if ty.sort.is_array() { Sort::Int.into() } else { ty.member() })
            }
            (Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff, ..) | (Op::If, 0, _) => Some(Sort::Bool.into()),
            (Op::Compare(_), _, [_, _]) if compared.as_ref().is_none_or(|ty| *ty == Sort::Int.into()) => {
                // Being less than a `nat` does not make it one.
                let other = self.type_of(&operands[1 - at]).filter(|ty| ty.sort.is_known())?;
                *compared =
                    Some(if other.bits.is_some() { other } else { Type { sort: other.sort.widened(), ..other } });
                None
            }
            _ => None,
        }
    }

    fn of_argument(&self, name: &Name, called: &Name, arguments: &[Expr]) -> Option<Type> {
        let at = arguments.iter().position(|argument| argument.is_name(name))?;
        let named = self.outline.helpers.iter().filter(|helper| helper.name == *called);
        let mut lists = named.filter_map(|helper| Some(&helper.definition.as_ref().ok()?.parameters));
        lists.find(|parameters| parameters.len() == arguments.len()).map(|parameters| parameters[at].1.clone())
    }
}
