//! ACSL's expressions as they are written. What they mean depends on types and memory states, which `terms` follows.

use logic::limits::NESTING;
use logic::{Int, Name, Op, Place, Relation, Value};

use super::lexer::Lexeme;
use super::parser::{Parsed, Parser};
use super::types::{CType, Declared};
use crate::read::Refusal;
use crate::read::tree::too_deep;

pub struct Node {
    pub shape: Shape,
    pub parts: Vec<Node>,
    pub place: Place,
    depth: usize,
}

pub enum Shape {
    Number(Int),
    Char(char),
    /// `\result` and its like too.
    Name(Name),
    /// Of a built-in too. It has labels, as in `Same{Old, Here}(a, n)`.
    Call(Name, Vec<Name>),
    /// `*p` is `p[0]`, `~x` is `-1 - x`, and `p ^^ q` is `!(p <==> q)`.
    Apply(Op),
    /// The relations between each part and the next.
    Chain(Vec<Relation>),
    Field(Name),
    Address,
    Cast(CType),
    /// From the first part up to and including the second. With no parts, it is all that there is.
    Range,
    Set,
    /// `\forall`, `\exists` or `\lambda`.
    Binder(Name, Vec<Declared>),
    /// A value, and the body.
    Let(Name),
}

impl Node {
    pub fn any(&self, test: &dyn Fn(&Node) -> bool) -> bool {
        test(self) || self.parts.iter().any(|part| part.any(test))
    }

    /// Its value as a constant expression of C, in which a truth is 0 or 1.
    pub fn constant(&self) -> Option<Int> {
        let values = self.parts.iter().map(Node::constant).collect::<Option<Vec<Int>>>()?;
        let holds = |value: &Int| *value != Int::ZERO;
        let applied = |op: Op| {
            op.meaning(&values.iter().cloned().map(Value::from).collect::<Vec<_>>().iter().collect::<Vec<_>>())
        };
        let truth = match (&self.shape, &values[..]) {
            (Shape::Number(n), _) => return Some(n.clone()),
            (Shape::Char(c), _) => return Some((*c as i64).into()),
            (Shape::Apply(Op::If), [test, x, y]) => return Some(if holds(test) { x } else { y }.clone()),
            (Shape::Apply(Op::Not), [x]) => !holds(x),
            (Shape::Apply(Op::And), _) => values.iter().all(holds),
            (Shape::Apply(Op::Or), _) => values.iter().any(holds),
            (Shape::Chain(relations), [_, _]) => applied(Op::Compare(relations[0]))? == Value::Bool(true),
            (Shape::Apply(Op::Cell | Op::Implies | Op::Iff | Op::Member), _) => return None,
            (Shape::Apply(Op::Shl), [_, by]) if by.bits() > 7 => return None,
            (Shape::Apply(op), _) => return applied(*op)?.number().filter(|n| n.bits() <= 128).cloned(),
            _ => return None,
        };
        Some(i64::from(truth).into())
    }
}

/// The operators that group to the left and bind more loosely than a comparison, and those that bind more tightly.
const BITWISE: [&[(&str, Op)]; 3] = [&[("|", Op::BitOr)], &[("^", Op::BitXor)], &[("&", Op::BitAnd)]];
const ARITHMETIC: [&[(&str, Op)]; 3] = [
    &[("<<", Op::Shl), (">>", Op::Shr)],
    &[("+", Op::Add), ("-", Op::Sub)],
    &[("*", Op::Mul), ("/", Op::Quot), ("%", Op::Rem)],
];

type Rule<'p> = fn(&mut Parser<'p>) -> Parsed<Node>;

impl<'p> Parser<'p> {
    fn node(&self, shape: Shape, parts: Vec<Node>, start: usize) -> Parsed<Node> {
        let (depth, place) = (1 + parts.iter().map(|part| part.depth).max().unwrap_or(0), self.place_from(start));
        if depth > NESTING { Err(Refusal::new(too_deep(), &place)) } else { Ok(Node { shape, parts, place, depth }) }
    }

    fn number(&self, n: i64, start: usize) -> Parsed<Node> {
        self.node(Shape::Number(n.into()), Vec::new(), start)
    }

    /// An expression that may have names before it, as in `bound: 0 <= n`.
    pub fn named_expression(&mut self) -> Parsed<Node> {
        while self.ahead(1) == ":" && (self.is_at_name() || self.peek().starts_with('"')) {
            self.at += 2;
        }
        self.expression()
    }

    pub fn expression(&mut self) -> Parsed<Node> {
        self.nested(|p| {
            let (start, test) = (p.at, p.leftwards(&[&[("<==>", Op::Iff)]], Self::implication)?);
            if !p.eat("?") {
                return Ok(test);
            }
            let then = p.expression()?;
            p.expect(":")?;
            let otherwise = p.expression()?;
            p.node(Shape::Apply(Op::If), vec![test, then, otherwise], start)
        })
    }

    fn leftwards(&mut self, levels: &[&[(&str, Op)]], operand: Rule<'p>) -> Parsed<Node> {
        let Some((operators, tighter)) = levels.split_first() else { return operand(self) };
        let (start, mut left) = (self.at, self.leftwards(tighter, operand)?);
        while let Some((_, op)) = operators.iter().find(|(symbol, _)| self.eat(symbol)) {
            let right = self.leftwards(tighter, operand)?;
            left = self.node(Shape::Apply(*op), vec![left, right], start)?;
        }
        Ok(left)
    }

    fn implication(&mut self) -> Parsed<Node> {
        let (start, left) = (self.at, self.junction("||", Op::Or, Self::exclusive_or)?);
        if !self.eat("==>") {
            return Ok(left);
        }
        let right = self.nested(Self::implication)?;
        self.node(Shape::Apply(Op::Implies), vec![left, right], start)
    }

    fn junction(&mut self, symbol: &str, op: Op, operand: Rule<'p>) -> Parsed<Node> {
        let (start, mut parts) = (self.at, vec![operand(self)?]);
        while self.eat(symbol) {
            parts.push(operand(self)?);
        }
        if parts.len() == 1 { Ok(parts.remove(0)) } else { self.node(Shape::Apply(op), parts, start) }
    }

    fn exclusive_or(&mut self) -> Parsed<Node> {
        let conjunction = |p: &mut Self| p.junction("&&", Op::And, |p| p.leftwards(&BITWISE, Self::comparison));
        let (start, mut left) = (self.at, conjunction(self)?);
        while self.eat("^^") {
            let right = conjunction(self)?;
            let same = self.node(Shape::Apply(Op::Iff), vec![left, right], start)?;
            left = self.node(Shape::Apply(Op::Not), vec![same], start)?;
        }
        Ok(left)
    }

    fn comparison(&mut self) -> Parsed<Node> {
        let (start, mut relations) = (self.at, Vec::new());
        let mut parts = vec![self.leftwards(&ARITHMETIC, Self::unary)?];
        if self.eat("\\in") {
            parts.push(self.unary()?);
            return self.node(Shape::Apply(Op::Member), parts, start);
        }
        while let Some(relation) = Relation::ALL.into_iter().find(|relation| self.eat(relation.symbol())) {
            relations.push(relation);
            parts.push(self.leftwards(&ARITHMETIC, Self::unary)?);
        }
        let has = |some: [Relation; 2]| some.iter().any(|relation| relations.contains(relation));
        let is_mixed = has([Relation::Lt, Relation::Le]) && has([Relation::Gt, Relation::Ge]);
        match relations.len() {
            0 => Ok(parts.remove(0)),
            2.. if !self.chains || is_mixed || relations.contains(&Relation::Ne) => {
                self.unsupported("a chain of comparisons that do not all point one way", start)
            }
            _ => self.node(Shape::Chain(relations), parts, start),
        }
    }

    fn unary(&mut self) -> Parsed<Node> {
        let (start, symbol) = (self.at, self.peek());
        if symbol == "(" && self.starts_type(1) {
            self.at += 1;
            let ty = self.base_type().and_then(|(base, _)| self.pointers(&base))?;
            let operand = self.expect(")").and_then(|()| self.nested(Self::unary))?;
            return self.node(Shape::Cast(ty), vec![operand], start);
        }
        if !["-", "+", "!", "~", "*", "&"].iter().any(|symbol| self.eat(symbol)) {
            return self.selections();
        }
        let operand = self.nested(Self::unary)?;
        let (shape, parts) = match symbol {
            "+" => return Ok(operand),
            "-" => (Shape::Apply(Op::Neg), vec![operand]),
            "!" => (Shape::Apply(Op::Not), vec![operand]),
            "~" => (Shape::Apply(Op::Sub), vec![self.number(-1, start)?, operand]),
            "*" => (Shape::Apply(Op::Cell), vec![operand, self.number(0, start)?]),
            _ => (Shape::Address, vec![operand]),
        };
        self.node(shape, parts, start)
    }

    fn selections(&mut self) -> Parsed<Node> {
        let (start, mut value) = (self.at, self.primary()?);
        loop {
            let (shape, parts) = match () {
                () if self.eat("[") => (Shape::Apply(Op::Cell), vec![value, self.enclosed("]")?]),
                () if self.eat(".") => (Shape::Field(self.name()?), vec![value]),
                () if self.peek() == "->" => return self.unsupported("a pointer to a struct", self.at),
                () => return Ok(value),
            };
            value = self.node(shape, parts, start)?;
        }
    }

    /// An expression or a range, and `close`.
    fn enclosed(&mut self, close: &str) -> Parsed<Node> {
        let (start, mut parts) = (self.at, Vec::new());
        if !(self.ahead(1) == close && self.eat("..")) {
            let first = self.named_expression()?;
            if !self.eat("..") {
                return self.expect(close).map(|()| first);
            }
            parts = vec![first, self.expression()?];
        }
        self.expect(close)?;
        self.node(Shape::Range, parts, start)
    }

    fn primary(&mut self) -> Parsed<Node> {
        let (start, token) = (self.at, self.token().ok_or_else(|| self.expected("an expression"))?);
        if token.lexeme == Lexeme::Symbol && !["(", "{"].contains(&self.peek()) {
            return Err(self.expected("an expression"));
        }
        self.at += 1;
        let (shape, parts) = match (&token.lexeme, &*token.text) {
            (Lexeme::Number(n), _) => (Shape::Number(n.clone()), Vec::new()),
            (Lexeme::Char(c), _) => (Shape::Char(*c), Vec::new()),
            (_, "(") => return self.enclosed(")"),
            (_, "{") => (Shape::Set, self.list("}", Self::expression)?),
            (_, "\\forall" | "\\exists" | "\\lambda") => {
                (Shape::Binder(token.text.clone(), self.variables()?), vec![self.expression()?])
            }
            (_, "\\let") => {
                let name = self.name()?;
                let value = self.expect("=").and_then(|()| self.expression())?;
                (Shape::Let(name), vec![value, self.expect(";").and_then(|()| self.expression())?])
            }
            (_, "sizeof") => return self.unsupported("`sizeof`", start),
            (Lexeme::Word, _) if ["(", "{"].contains(&self.peek()) => {
                let labels = self.labels()?;
                let arguments = if self.eat("(") { self.list(")", Self::expression)? } else { Vec::new() };
                (Shape::Call(token.text.clone(), labels), arguments)
            }
            (Lexeme::Word, _) => (Shape::Name(token.text.clone()), Vec::new()),
            (_, text) => return self.unsupported(format!("`{}`", text.chars().take(40).collect::<String>()), start),
        };
        self.node(shape, parts, start)
    }

    /// `{K, L}`, if that comes next.
    pub fn labels(&mut self) -> Parsed<Vec<Name>> {
        if self.eat("{") { self.list("}", Self::name) } else { Ok(Vec::new()) }
    }

    /// `integer i, j, int v;`
    fn variables(&mut self) -> Parsed<Vec<Declared>> {
        let mut base = self.base_type()?;
        self.list(";", |p| {
            if p.starts_type(0) {
                base = p.base_type()?;
            }
            p.declarator(&base)
        })
    }
}
