//! Calls of built-in functions, `def`s and finished predicates.

use super::sorts::Placed;
use super::{Parsed, Parser};
use crate::language::{Arith, Expr, Mistake, Sort, Span};

pub const BUILT_IN: [&str; 8] = ["old", "abs", "min", "max", "sum", "count", "perm", "len"];

impl Parser<'_, '_> {
    /// Whether `not-sorted(` comes next. `n-abs(x)` is a subtraction, because `n` is a variable.
    pub(super) fn at_hyphenated_call(&self) -> bool {
        self.peek().word().is_some_and(|first| self.ahead(1).is("-") && !self.is_variable(first))
            && self
                .file
                .hyphenated(self.at)
                .is_some_and(|(_, _, next)| next > self.at + 1 && self.file.token(next).is("("))
    }

    pub(super) fn call(&mut self) -> Parsed<Expr> {
        let (name, span, next) = self.file.hyphenated(self.at).ok_or_else(|| self.expected("a name"))?;
        self.at = next;
        self.expect("(")?;
        let outer = self.inputs_only;
        if name == "old" {
            self.inputs_only = Some("`old`");
        }
        let arguments = self.list(")", Self::expression);
        self.inputs_only = outer;
        let arguments = arguments?;
        // A function of the user's own may reuse a built-in name; it is renamed when printed.
        let is_own = self.file.item(&name).is_some_and(|item| self.file.items[item].kind == super::ItemKind::Def);
        if BUILT_IN.contains(&name.as_str()) && !is_own {
            return self.built_in(&name, span, arguments);
        }
        let def = self.loader.def(&self.file, &name, span)?;
        if def.parameters.len() != arguments.len() {
            let wanted: Vec<String> = def.parameters.iter().map(|p| format!("{} {}", p.sort, p.name)).collect();
            let hint = format!("it is `{name}({})`", wanted.join(", "));
            return Err(self.arity(&name, span, wanted.len(), arguments.len()).hinting(hint));
        }
        let checked =
            arguments.into_iter().zip(&def.parameters).map(|(given, wanted)| self.of_sort(given, wanted.sort));
        Ok(Expr::Call(def.clone(), checked.collect::<Parsed<_>>()?))
    }

    fn arity(&self, name: &str, span: Span, expected: usize, found: usize) -> Box<crate::language::TheoryError> {
        self.error(Mistake::Arity { name: name.into(), expected, found }, span.to(self.last_span()))
    }

    fn built_in(&self, name: &str, span: Span, arguments: Vec<Placed>) -> Parsed<Expr> {
        let number = |placed: &Placed| self.of_sort(placed.clone(), Sort::Int);
        let array = |placed: &Placed| self.array(placed.clone());
        Ok(match (name, &arguments[..]) {
            ("old", [x]) => x.expr.clone(),
            ("abs", [x]) => Expr::Abs(number(x)?.into()),
            ("len", [a]) => self.size_of(array(a)?),
            ("sum", [a]) => Expr::Sum(array(a)?),
            ("count", [a, x]) => Expr::Count(array(a)?, number(x)?.into()),
            ("perm", [a, b]) => Expr::Perm(array(a)?, array(b)?),
            ("min" | "max", [first, rest @ ..]) if !rest.is_empty() => {
                self.within_limit(rest.len(), crate::limits::NESTING, "levels of nesting")?;
                let operator = if name == "min" { Arith::Min } else { Arith::Max };
                rest.iter().try_fold(number(first)?, |all, next| number(next).map(|next| all.arith(operator, next)))?
            }
            ("old" | "abs" | "len" | "sum", _) => return Err(self.arity(name, span, 1, arguments.len())),
            _ => return Err(self.arity(name, span, 2, arguments.len())),
        })
    }
}
