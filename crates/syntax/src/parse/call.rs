//! Calls of built-in functions, `def`s and finished predicates.

use logic::limits::NESTING;
use logic::{Op, Sort, Span, Term};

use super::{ItemKind, Parsed, Parser};
use crate::{Mistake, TheoryError};

/// The built-in names of the first release. Only a `def` in the same file comes before one of these, but any `def` or
/// finished predicate comes before a later one.
pub const FIRST_BUILT_INS: [&str; 8] = ["old", "abs", "min", "max", "sum", "count", "perm", "len"];

impl Parser<'_, '_> {
    /// Whether `not-sorted(` comes next. `n-abs(x)` is a subtraction, because `n` is a variable.
    pub(super) fn at_hyphenated_call(&self) -> bool {
        self.peek().word().is_some_and(|first| self.ahead(1).is("-") && !self.is_variable(first))
            && self
                .file
                .hyphenated(self.at)
                .is_some_and(|(_, _, next)| next > self.at + 1 && self.file.token(next).is("("))
    }

    pub(super) fn call(&mut self) -> Parsed<Term> {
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
        let is_defined_here = self.file.item(&name).is_some_and(|item| self.file.items[item].kind == ItemKind::Def);
        if FIRST_BUILT_INS.contains(&name.as_str()) && !is_defined_here {
            return self.built_in(&name, span, arguments);
        }
        let def = match self.loader.def(&self.file, &name, span)? {
            Ok(def) => def,
            Err(_) if Op::named(&name).next().is_some() => {
                self.loader.built_ins.insert(name.clone());
                return self.built_in(&name, span, arguments);
            }
            Err(unknown) => return Err(unknown),
        };
        if def.parameters.len() != arguments.len() {
            let wanted: Vec<String> = def.parameters.iter().map(|p| format!("{} {}", p.sort, p.name)).collect();
            let hint = format!("it is `{name}({})`", wanted.join(", "));
            return Err(self.arity(&name, span, wanted.len(), arguments.len()).hinting(hint));
        }
        let checked =
            arguments.into_iter().zip(&def.parameters).map(|(given, wanted)| self.of_sort(given, &wanted.sort));
        Ok(Term::call(&def, checked.collect::<Parsed<Vec<_>>>()?))
    }

    fn arity(&self, name: &str, span: Span, expected: usize, found: usize) -> Box<TheoryError> {
        self.error(Mistake::Arity { name: name.into(), expected, found }, span.to(self.last_span()))
    }

    fn built_in(&self, name: &str, span: Span, mut arguments: Vec<Term>) -> Parsed<Term> {
        let fitting: Vec<Op> = Op::named(name).filter(|op| op.arity() == Some(arguments.len())).collect();
        match (name, arguments.len()) {
            ("old", 1) => Ok(arguments.remove(0)),
            ("len", 1) => self.size_of(arguments.remove(0)),
            ("min" | "max", count @ 3..) => {
                self.within_limit(count - 1, NESTING, "levels of nesting")?;
                let (op, first) = (if name == "min" { Op::Min } else { Op::Max }, arguments.remove(0));
                arguments.into_iter().try_fold(first, |all, next| self.apply(&[op], vec![all, next]))
            }
            // `min(x)` lacks a number more often than it is meant for an array.
            ("min" | "max", 1) if arguments[0].sort().is_number() => Err(self.arity(name, span, 2, 1)),
            (_, count) if fitting.is_empty() => {
                Err(self.arity(name, span, Op::named(name).find_map(Op::arity).unwrap_or(1), count))
            }
            ("some", _) if matches!(arguments[0].sort(), Sort::Option(_)) => {
                Err(self.error(Mistake::Unsupported("an option of an option".into()), span.to(self.last_span())))
            }
            _ => self.apply(&fitting, arguments),
        }
    }
}
