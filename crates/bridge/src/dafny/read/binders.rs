//! The expressions that bind variables: quantifiers, comprehensions, `seq`, `var` and `match`.

use logic::{Name, Op, Place, Quantifier, Relation, Term};

use super::lexer::Lexeme;
use super::meaning;
use super::parser::{Context, Parsed, Parser};
use crate::read::tree::{Expr, Kind, Over, Variable};
use crate::read::typed::Type;

/// What a pattern demands of a value, and the names that it gives to its parts.
#[derive(Default)]
struct Pattern {
    tests: Vec<Expr>,
    bindings: Vec<(Name, Option<Type>, Expr)>,
}

impl Pattern {
    fn around(self, body: Expr, place: &Place) -> Expr {
        let bind = |body, (name, ty, value)| Expr::new(Kind::Let { name, ty, value, body }, place.clone());
        self.bindings.into_iter().rev().fold(body, bind)
    }

    /// Names are bound one after another, which is only right if no later value uses an earlier name.
    fn captures(&self) -> bool {
        fn uses(expr: &Expr, name: &str) -> bool {
            expr.is_name(name) || expr.kind().parts().into_iter().any(|part| uses(part, name))
        }
        let later = |at: usize| self.bindings[at + 1..].iter().map(|(.., value)| value);
        self.bindings.iter().enumerate().any(|(at, (name, ..))| later(at).any(|value| uses(value, name)))
    }
}

impl Parser<'_> {
    fn typed_name(&mut self) -> Parsed<(Name, Option<Type>)> {
        let name = self.name()?;
        Ok((name, if self.eat(":") { Some(self.ty()?) } else { None }))
    }

    /// `i, x <- s | P, j: nat | Q`: the variables, which are in scope on return, and their guards.
    fn domain(&mut self) -> Parsed<(Vec<Variable>, Vec<Expr>)> {
        let (mut variables, mut guards) = (Vec::new(), Vec::new());
        loop {
            let (start, (name, ty)) = (self.at, self.typed_name()?);
            if self.eat_joined("<", "-") {
                let collection = self.nested(Context { ends_at_bar: true, ..self.context }, Self::expression)?;
                let member = Expr::new(Kind::Name(name.clone()), self.place_of(start));
                guards.push(Expr::apply(Op::Member, [member, collection], self.place_from(start)));
            }
            self.bind(name.clone(), start)?;
            variables.push(Variable { name, ty, over: None });
            self.skip_attributes();
            let has_range = self.eat("|");
            if has_range {
                guards.push(self.tail()?);
            }
            // In `f(set x | x in s, y)`, the comma ends the comprehension.
            let goes_on =
                !has_range || ["|", ":", "::"].contains(&self.ahead(2)) || [self.ahead(2), self.ahead(3)] == ["<", "-"];
            if !(goes_on && self.eat(",")) {
                self.skip_attributes();
                return Ok((variables, guards));
            }
        }
    }

    pub fn quantifier(&mut self, is_forall: bool, start: usize) -> Parsed<Expr> {
        let (variables, guards) = self.domain()?;
        self.expect("::")?;
        let (body, place) = (self.tail()?, self.place_from(start));
        let (kind, joint) = if is_forall { (Quantifier::Forall, Op::Implies) } else { (Quantifier::Exists, Op::And) };
        let body = match guards.is_empty() {
            true => body,
            false => Expr::apply(joint, [Expr::apply(Op::And, guards, place.clone()), body], place.clone()),
        };
        Ok(Expr::new(Kind::Quantified { kind, variables, body }, place))
    }

    /// `set x | P :: e` or `map x | P :: k := v`. The variable stands for an `e` or a `k` that is left out.
    pub fn comprehension(&mut self, is_map: bool, start: usize) -> Parsed<Expr> {
        let (variables, guards) = self.domain()?;
        let variable = Expr::new(Kind::Name(variables[0].name.clone()), self.place_of(start + 1));
        let mut parts = if self.eat("::") { vec![self.tail()?] } else { Vec::new() };
        if is_map && self.eat(":=") {
            parts.push(self.tail()?);
        }
        let (wanted, place) = (1 + usize::from(is_map), self.place_from(start));
        if parts.len() + usize::from(variables.len() == 1) < wanted {
            return Err(self.expected("`::` and a term"));
        }
        if parts.len() < wanted {
            parts.insert(0, variable);
        }
        let body = if is_map { Expr::apply(Op::TupleOf, parts, place.clone()) } else { parts.remove(0) };
        let filter = Some(Expr::apply(Op::And, guards, place.clone()));
        let cells = Expr::new(Kind::Collect { variables, filter, body }, place.clone());
        Ok(Expr::apply(if is_map { Op::ToMap } else { Op::ToSet }, [cells], place))
    }

    /// `seq(n, i requires 0 <= i < n => e)`
    pub fn sequence(&mut self, start: usize) -> Parsed<Expr> {
        if self.eat("<") {
            self.list(">", Self::ty)?;
        }
        self.expect("(")?;
        let size = self.enclosed()?;
        self.expect(",")?;
        let (function, is_bracketed) = (self.at, self.eat("("));
        let Ok((name, _)) = self.typed_name() else { return self.unsupported("a function as a value", function) };
        if is_bracketed {
            self.expect(")")?;
        }
        if !["=>", "requires", "reads"].contains(&self.peek()) {
            return self.unsupported("a function as a value", function);
        }
        while !self.is_at_end() && !self.eat("=>") {
            self.skip();
        }
        self.locals.push(name.clone());
        let body = self.enclosed()?;
        self.expect(")")?;
        let place = self.place_from(start);
        let over = Some(Over::Range(Expr::literal(Term::int(0), place.clone()), size));
        Ok(Expr::new(Kind::Collect { variables: vec![Variable { name, ty: None, over }], filter: None, body }, place))
    }

    /// `var x, (y, z) := e, f; body`
    pub fn letting(&mut self, start: usize) -> Parsed<Expr> {
        let patterns = self.at;
        while !self.is_at_end() && ![":=", ":|", ";"].contains(&self.peek()) {
            self.skip();
        }
        if self.peek() == ":|" {
            return self.unsupported("a choice with `:|`", self.at);
        }
        self.expect(":=")?;
        let values = self.list(";", Self::clause_expression)?;
        let (body, mut pattern) = (std::mem::replace(&mut self.at, patterns), Pattern::default());
        for (at, value) in values.iter().enumerate() {
            self.pattern(value.clone(), &mut pattern)?;
            self.skip_attributes();
            self.expect(if at + 1 < values.len() { "," } else { ":=" })?;
        }
        if pattern.captures() {
            return self.unsupported("a `var` that binds a name and also uses its earlier meaning", start);
        }
        self.at = body;
        let body = self.tail()?;
        Ok(pattern.around(body, &self.place_from(start)))
    }

    /// Parses a pattern that `value` is matched against, and leaves its variables in scope.
    fn pattern(&mut self, value: Expr, found: &mut Pattern) -> Parsed<()> {
        let (start, place) = (self.at, self.place_of(self.at));
        if self.eat("(") {
            let mut parts = (0..=u8::MAX).map(|at| Expr::apply(Op::Field(at), [value.clone()], place.clone()));
            let mut inner = |p: &mut Self| p.part(parts.next().ok_or_else(|| p.expected("`)`"))?, found);
            return self.list(")", &mut inner).map(drop);
        }
        let literal = match (self.lexeme(), self.peek()) {
            (Lexeme::Number(n), _) => Some(Term::integer(n.clone())),
            (Lexeme::Char(c), _) => Some(Term::char(*c)),
            (Lexeme::Text(text), _) => Some(Term::literal(logic::Value::text(text), &logic::Sort::string())),
            (_, text @ ("true" | "false")) => Some(Term::bool(text == "true")),
            _ => None,
        };
        if let Some(literal) = literal {
            self.at += 1;
            found.tests.push(Expr::apply(
                Op::Compare(Relation::Eq),
                [value, Expr::literal(literal, place.clone())],
                place,
            ));
            return Ok(());
        }
        let (name, ty) = self.typed_name()?;
        match self.constructor(&name) {
            Some(is_some) => {
                found.tests.push(meaning::is_some(value.clone(), is_some, place.clone()));
                if self.eat("(") {
                    self.list(")", |p| p.part(Expr::apply(Op::Unwrap, [value.clone()], place.clone()), found))?;
                }
            }
            None if self.peek() == "("
                || self.program.is_constructor(&name)
                || self.program.declares(&name) && self.peek() == "=>" =>
            {
                return self.unsupported(format!("the pattern `{name}`"), start);
            }
            None if &*name == "_" => {}
            None => {
                self.bind(name.clone(), start)?;
                found.bindings.push((name, ty, value));
            }
        }
        Ok(())
    }

    /// A pattern inside another.
    fn part(&mut self, value: Expr, found: &mut Pattern) -> Parsed<()> {
        let known = found.bindings.len();
        self.nested(self.context, |p| p.pattern(value, found))?;
        self.locals.extend(found.bindings[known..].iter().map(|(name, ..)| name.clone()));
        Ok(())
    }

    /// A `match` on options, tuples and literals.
    pub fn matching(&mut self, start: usize) -> Parsed<Expr> {
        let (value, has_braces) = (self.tail()?, self.eat("{"));
        let mut cases = Vec::new();
        while self.eat("case") {
            cases.push(self.nested(if has_braces { Context::default() } else { self.context }, |p| {
                let mut pattern = Pattern::default();
                p.pattern(value.clone(), &mut pattern)?;
                p.expect("=>")?;
                if pattern.captures() {
                    return p.unsupported("a pattern that binds a name of the value that it matches", start);
                }
                let (body, place) = (p.expression()?, p.place_from(start));
                Ok((
                    Expr::apply(Op::And, std::mem::take(&mut pattern.tests), place.clone()),
                    pattern.around(body, &place),
                ))
            })?);
        }
        if has_braces {
            self.expect("}")?;
        }
        // Dafny demands that the cases leave nothing out, so the last needs no test.
        let (_, last) = cases.pop().ok_or_else(|| self.expected("`case`"))?;
        let place = self.place_from(start);
        Ok(cases
            .into_iter()
            .rev()
            .fold(last, |rest, (test, body)| Expr::apply(Op::If, [test, body, rest], place.clone())))
    }
}
