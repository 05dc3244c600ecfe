//! Expressions, from the loosest form to the tightest.

use super::sorts::Placed;
use super::{Parsed, Parser};
use crate::language::lexer::Kind;
use crate::language::{Arith, Expr, Mistake, Name, Quantifier, Range, Relation, Sort, bind};
use crate::limits::{EXPRESSION_NODES, NESTING};

impl Parser<'_, '_> {
    /// A whole expression that is small enough for every later walk over it.
    pub(super) fn whole_expression(&mut self) -> Parsed<Placed> {
        let placed = self.expression()?;
        let (nodes, depth) = placed.expr.extent();
        self.within_limit(depth, NESTING, "levels of nesting")?;
        self.within_limit(nodes, EXPRESSION_NODES, "parts in one formula, with its calls written out")?;
        Ok(placed)
    }

    pub(super) fn formula(&mut self) -> Parsed<Expr> {
        let placed = self.whole_expression()?;
        self.of_sort(placed, Sort::Bool)
    }

    /// Runs `parse` and records the span that it covered.
    fn placed(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<Expr>) -> Parsed<Placed> {
        let start = self.peek().span;
        let expr = parse(self)?;
        Ok(Placed { expr, span: start.to(self.last_span()) })
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Parsed<Placed>) -> Parsed<Placed> {
        self.loader.depth += 1;
        // This only guards the stack. One level of the tree takes up to four of these once it is printed with
        // brackets, and what is printed must load again.
        let result = self.within_limit(self.loader.depth / 4, NESTING, "levels of nesting").and_then(|()| parse(self));
        self.loader.depth -= 1;
        result
    }

    fn operand(&mut self, parse: fn(&mut Self) -> Parsed<Placed>, sort: Sort) -> Parsed<Expr> {
        let placed = self.nested(parse)?;
        self.of_sort(placed, sort)
    }

    pub(super) fn expression(&mut self) -> Parsed<Placed> {
        self.placed(|p| {
            let left = p.nested(Self::implication)?;
            if !p.eat("<==>") {
                return Ok(left.expr);
            }
            Ok(p.of_sort(left, Sort::Bool)?.iff(p.operand(Self::expression, Sort::Bool)?))
        })
    }

    fn implication(&mut self) -> Parsed<Placed> {
        self.placed(|p| {
            let left = p.junction("or", |p| p.junction("and", Self::negation))?;
            if !p.eat("==>") {
                return Ok(left.expr);
            }
            Ok(p.of_sort(left, Sort::Bool)?.implies(p.operand(Self::implication, Sort::Bool)?))
        })
    }

    fn junction(&mut self, word: &str, part: fn(&mut Self) -> Parsed<Placed>) -> Parsed<Placed> {
        self.placed(|p| {
            let first = part(p)?;
            if !p.peek().is(word) {
                return Ok(first.expr);
            }
            let mut parts = vec![p.of_sort(first, Sort::Bool)?];
            while p.eat(word) {
                parts.push(p.operand(part, Sort::Bool)?);
            }
            Ok(Expr::junction(word == "and", parts))
        })
    }

    fn negation(&mut self) -> Parsed<Placed> {
        if self.peek().is("not") && !self.at_hyphenated_call() {
            self.at += 1;
            return self.placed(|p| Ok(p.operand(Self::negation, Sort::Bool)?.negated()));
        }
        self.placed(|p| {
            let mut left = p.sum()?;
            let mut links = Vec::new();
            while let Some(relation) = Relation::ALL.into_iter().find(|relation| p.eat(relation.symbol())) {
                let right = p.sum()?;
                links.push(p.comparison(relation, left, right.clone())?);
                left = right;
            }
            Ok(if links.is_empty() { left.expr } else { Expr::and(links) })
        })
    }

    fn sum(&mut self) -> Parsed<Placed> {
        self.arithmetic(&[("+", Arith::Add), ("-", Arith::Sub)], |p| {
            p.arithmetic(&[("*", Arith::Mul), ("/", Arith::Div), ("%", Arith::Mod)], Self::signed)
        })
    }

    fn arithmetic(&mut self, operators: &[(&str, Arith)], part: fn(&mut Self) -> Parsed<Placed>) -> Parsed<Placed> {
        let mut left = part(self)?;
        while let Some((_, operator)) = operators.iter().find(|(symbol, _)| self.eat(symbol)) {
            let start = left.span;
            let expr = self.of_sort(left, Sort::Int)?.arith(*operator, self.operand(part, Sort::Int)?);
            self.within_limit(expr.extent().1, NESTING, "levels of nesting")?;
            left = Placed { expr, span: start.to(self.last_span()) };
        }
        Ok(left)
    }

    pub(super) fn signed(&mut self) -> Parsed<Placed> {
        self.placed(|p| {
            if p.eat("-") {
                return Ok(p.operand(Self::signed, Sort::Int)?.minus_sign());
            }
            let base = p.placed(Self::primary)?;
            if p.eat("[") {
                let cell = Expr::cell(&p.array(base)?, p.operand(Self::expression, Sort::Int)?);
                return p.expect("]").map(|()| cell);
            }
            if base.expr.sort().is_array() && p.eat(".") {
                let is_size = p.eat("size");
                let no_such = || p.expected("`size`").hinting(format!("an array's length is `{}.size`", base.expr));
                return if is_size { Ok(p.size_of(p.array(base)?)) } else { Err(no_such()) };
            }
            Ok(base.expr)
        })
    }

    fn primary(&mut self) -> Parsed<Expr> {
        let token = self.peek().clone();
        if self.at_hyphenated_call() {
            return self.call();
        }
        self.at += 1;
        match token.kind {
            Kind::Number(n) => Ok(Expr::Int(n)),
            Kind::Char(c) => Ok(Expr::Char(c)),
            _ if token.is("true") || token.is("false") => Ok(Expr::Bool(token.is("true"))),
            _ if token.is("forall") => self.quantifier(Quantifier::Forall),
            _ if token.is("exists") => self.quantifier(Quantifier::Exists),
            _ if token.is("if") => self.conditional(),
            _ if token.is("not") => Ok(self.operand(Self::signed, Sort::Bool)?.negated()),
            Kind::Symbol("(") => self.expression().and_then(|inner| self.expect(")").map(|()| inner.expr)),
            Kind::Symbol("|") => {
                let inner = self.nested(Self::sum)?;
                self.expect("|")?;
                match inner.expr.sort().is_array() {
                    true => Ok(self.size_of(self.array(inner)?)),
                    false => Ok(Expr::Abs(self.of_sort(inner, Sort::Int)?.into())),
                }
            }
            Kind::Word(word) if !super::KEYWORDS.contains(&word.as_str()) => {
                if !self.peek().is("(") {
                    return self.variable(word.into(), token.span);
                }
                self.at -= 1;
                self.call()
            }
            _ => Err(self.file.expected("an expression", self.at - 1)),
        }
    }

    fn conditional(&mut self) -> Parsed<Expr> {
        let test = self.operand(Self::expression, Sort::Bool)?;
        self.expect("then")?;
        let then = self.expression()?;
        let sort = if then.expr.sort() == Sort::Bool { Sort::Bool } else { Sort::Int };
        let then = self.of_sort(then, sort)?;
        self.expect("else")?;
        Ok(Expr::If(test.into(), then.into(), self.operand(Self::expression, sort)?.into()))
    }

    /// `i, j in 0..n, k in i..=j` and the `:` or `.` after it. The names are in scope on return.
    pub(super) fn binders(&mut self) -> Parsed<Vec<(Name, Option<Range>)>> {
        let mut binders: Vec<(Name, Option<Range>)> = Vec::new();
        loop {
            let (name, span) = self.name()?;
            if self.slots.iter().any(|var| var.name == name) {
                return Err(self
                    .error(Mistake::Duplicate(name.to_string()), span)
                    .hinting("a bound variable needs a name of its own"));
            }
            binders.push((name, None));
            self.within_limit(self.locals.len() + binders.len(), NESTING, "levels of nesting")?;
            let unranged = binders.iter().rev().take_while(|(_, range)| range.is_none()).count();
            let first = binders.len() - unranged;
            if self.eat("in") {
                let low = self.operand(Self::sum, Sort::Int)?;
                let inclusive = self.eat("..=");
                if !inclusive {
                    self.expect("..")?;
                }
                let range = Range { low, high: self.operand(Self::sum, Sort::Int)?, inclusive };
                binders[first..].iter_mut().for_each(|(_, unset)| *unset = Some(range.clone()));
            } else if self.eat(",") {
                continue;
            }
            self.locals.extend(binders[first..].iter().map(|(name, _)| name.clone()));
            if !self.eat(",") {
                return if self.eat(":") || self.eat(".") { Ok(binders) } else { Err(self.expected("`:`")) };
            }
        }
    }

    fn quantifier(&mut self, kind: Quantifier) -> Parsed<Expr> {
        let (scope, start) = (self.locals.len(), self.last_span());
        let binders = self.binders()?;
        let span = start.to(self.last_span());
        let body = self.operand(Self::expression, Sort::Bool)?;
        self.locals.truncate(scope);
        binders.into_iter().rev().try_fold(body, |body, (name, range)| match range {
            Some(range) => Ok(Expr::quantified(kind, &name, range, body)),
            None => {
                self.within_limit(body.extent().0, EXPRESSION_NODES / 100, "parts under a quantifier with no range")?;
                bind(kind, &name, &body).ok_or_else(|| {
                    let hint = format!("give it a range: `{} {name} in lo..hi: ...`", kind.keyword());
                    self.error(Mistake::Unbounded(name.to_string()), span).hinting(hint)
                })
            }
        })
    }
}
