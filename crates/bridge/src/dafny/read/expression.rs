//! Dafny's operators, from the loosest to the tightest.

use logic::{Op, Relation};

use super::lexer::Lexeme;
use super::meaning;
use super::parser::{Context, Parsed, Parser};
use crate::read::tree::{Expr, Kind};

type Rule<'p> = fn(&mut Parser<'p>) -> Parsed<Expr>;

impl<'p> Parser<'p> {
    /// An expression inside brackets, where only the closing one ends it.
    pub fn enclosed(&mut self) -> Parsed<Expr> {
        self.nested(Context::default(), Self::expression)
    }

    /// The expression of a clause, which a `;` may end.
    pub fn clause_expression(&mut self) -> Parsed<Expr> {
        self.nested(Context { ends_at_bar: false, ends_at_semicolon: true }, Self::expression)
    }

    /// An expression that reaches as far right as the one around it does, as a quantifier's body does.
    pub fn tail(&mut self) -> Parsed<Expr> {
        self.nested(self.context, Self::expression)
    }

    pub fn expression(&mut self) -> Parsed<Expr> {
        if !self.context.ends_at_semicolon && self.skip_lemma_call() {
            return self.tail();
        }
        self.leftwards(&[("<==>", Op::Iff)], Self::implication)
    }

    /// `Lemma(x); e` is `e`.
    fn skip_lemma_call(&mut self) -> bool {
        let mut length = 1;
        while self.ahead(length) == "." {
            length += 2;
        }
        if !self.is_at_name()
            || self.ahead(length) != "("
            || ["assert", "assume", "expect", "var"].contains(&self.peek())
        {
            return false;
        }
        let Some(length) = self.after_brackets(self.at + length) else { return false };
        let is_call = self.ahead(length) == ";";
        self.at += if is_call { length + 1 } else { 0 };
        is_call
    }

    fn leftwards(&mut self, operators: &[(&str, Op)], part: Rule<'p>) -> Parsed<Expr> {
        let (start, mut left) = (self.at, part(self)?);
        while let Some((_, op)) = operators.iter().find(|(symbol, _)| self.eat(symbol)) {
            let right = part(self)?;
            left = Expr::apply(*op, [left, right], self.place_from(start));
        }
        Ok(left)
    }

    fn implication(&mut self) -> Parsed<Expr> {
        let (start, mut left) = (self.at, self.junction()?);
        if self.eat("==>") {
            let right = self.nested(self.context, Self::implication)?;
            return Ok(Expr::apply(Op::Implies, [left, right], self.place_from(start)));
        }
        while self.eat("<==") {
            let right = self.junction()?;
            left = Expr::apply(Op::Implies, [right, left], self.place_from(start));
        }
        Ok(left)
    }

    /// The operator may also come before the first part. Dafny gives neither of the two precedence.
    fn junction(&mut self) -> Parsed<Expr> {
        let (start, is_operator) = (self.at, |text: &&str| ["&&", "||"].contains(text));
        let leading = Some(self.peek()).filter(is_operator);
        self.at += usize::from(leading.is_some());
        let mut parts = vec![self.relation()?];
        let Some(symbol) = leading.or(Some(self.peek()).filter(is_operator)) else { return Ok(parts.remove(0)) };
        while self.eat(symbol) {
            parts.push(self.relation()?);
        }
        if is_operator(&self.peek()) {
            return Err(self.expected("brackets where `&&` and `||` meet"));
        }
        Ok(Expr::apply(if symbol == "&&" { Op::And } else { Op::Or }, parts, self.place_from(start)))
    }

    fn relation(&mut self) -> Parsed<Expr> {
        let (start, first) = (self.at, self.shift()?);
        if let Some(symbol) = ["in", "!in"].into_iter().find(|symbol| self.eat(symbol)) {
            let collection = self.shift()?;
            let member = Expr::apply(Op::Member, [first, collection], self.place_from(start));
            return Ok(if symbol == "in" { member } else { Expr::apply(Op::Not, [member], self.place_from(start)) });
        }
        if self.peek() == "!!" {
            let mut sets = vec![first];
            while self.eat("!!") {
                sets.push(self.shift()?);
            }
            return Ok(Expr::custom(sets, self.place_from(start), meaning::disjoint));
        }
        let (mut left, mut left_start, mut links) = (first, start, Vec::new());
        while let Some(relation) = Relation::ALL.into_iter().find(|relation| self.eat(relation.symbol())) {
            let (right_start, right) = (self.at, self.shift()?);
            links.push(Expr::apply(Op::Compare(relation), [left, right.clone()], self.place_from(left_start)));
            (left, left_start) = (right, right_start);
        }
        Ok(if links.len() > 1 {
            Expr::apply(Op::And, links, self.place_from(start))
        } else {
            links.pop().unwrap_or(left)
        })
    }

    fn shift(&mut self) -> Parsed<Expr> {
        let (start, mut left) = (self.at, self.sum()?);
        while let Some((_, op)) =
            [("<", Op::Shl), (">", Op::Shr)].into_iter().find(|(half, _)| self.eat_joined(half, half))
        {
            let right = self.sum()?;
            left = Expr::apply(op, [left, right], self.place_from(start));
        }
        Ok(left)
    }

    fn sum(&mut self) -> Parsed<Expr> {
        self.leftwards(&[("+", Op::Add), ("-", Op::Sub)], |p| {
            p.leftwards(&[("*", Op::Mul), ("/", Op::Div), ("%", Op::Mod)], Self::bitwise)
        })
    }

    fn bitwise(&mut self) -> Parsed<Expr> {
        let operators = [("&", Op::BitAnd), ("^", Op::BitXor), ("|", Op::BitOr)];
        self.leftwards(&operators[..if self.context.ends_at_bar { 2 } else { 3 }], Self::cast)
    }

    fn cast(&mut self) -> Parsed<Expr> {
        let (start, mut value) = (self.at, self.unary()?);
        while self.eat("as") {
            let ty = self.ty()?;
            value = Expr::custom([value], self.place_from(start), move |operands| meaning::cast(&operands[0], &ty));
        }
        if self.peek() == "is" { self.unsupported("a type test with `is`", self.at) } else { Ok(value) }
    }

    fn unary(&mut self) -> Parsed<Expr> {
        let start = self.at;
        let Some((_, op)) = [("-", Op::Neg), ("!", Op::Not)].into_iter().find(|(symbol, _)| self.eat(symbol)) else {
            let mut value = self.primary()?;
            while ["[", "."].contains(&self.peek()) {
                value = if self.eat("[") { self.selection(value, start)? } else { self.field(value, start)? };
            }
            return Ok(value);
        };
        let operand = self.nested(self.context, Self::unary)?;
        Ok(Expr::apply(op, [operand], self.place_from(start)))
    }

    /// An index, a slice or an update of `base`, whose `[` has been taken.
    fn selection(&mut self, base: Expr, start: usize) -> Parsed<Expr> {
        let first = if self.peek() == ".." { None } else { Some(self.enclosed()?) };
        let Some(separator) = ["..", ":=", ",", "]"].into_iter().find(|symbol| self.eat(symbol)) else {
            return Err(self.expected("`]`"));
        };
        let has_second = separator != "]" && !(separator == ".." && self.eat("]"));
        let second = if has_second { Some(self.enclosed()?) } else { None };
        if has_second {
            self.expect("]")?;
        }
        let place = self.place_from(start);
        let (op, base, first) = match (separator, first, has_second) {
            (",", Some(row), _) => (Op::Cell, Expr::apply(Op::Cell, [base, row], place.clone()), None),
            (_, None, false) => return Ok(Expr::custom([base], place, meaning::contents)),
            ("..", None, true) => (Op::Take, base, None),
            ("..", first, _) => (if has_second { Op::Slice } else { Op::Drop }, base, first),
            (_, first, _) => (if has_second { Op::Update } else { Op::Cell }, base, first),
        };
        Ok(Expr::apply(op, [base].into_iter().chain(first).chain(second), place))
    }

    fn field(&mut self, base: Expr, start: usize) -> Parsed<Expr> {
        self.expect(".")?;
        let (token, name) = (self.at, self.peek());
        let part = if let Lexeme::Number(n) = self.lexeme() { n.index().and_then(|n| n.try_into().ok()) } else { None };
        self.at += 1;
        let (place, option) = (self.place_from(start), self.option_with(name.trim_end_matches('?')));
        let op = match (name, part, option) {
            (_, Some(part), _) => Op::Field(part),
            ("Length" | "Length0", ..) => Op::Size,
            ("Length1", ..) => return Ok(Expr::custom([base], place, meaning::columns)),
            ("Keys", ..) => Op::Keys,
            ("Values", ..) => Op::Values,
            (.., Some(option)) if option.field.as_deref() == Some(name) => Op::Unwrap,
            (.., Some(option)) if name.ends_with('?') => {
                return Ok(meaning::is_some(base, name.strip_suffix('?') == Some(&option.some), place));
            }
            _ => return self.unsupported(format!("the member `{name}`"), token),
        };
        Ok(Expr::new(Kind::Apply(op, vec![base]), place))
    }
}
