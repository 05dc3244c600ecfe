//! Expressions, from the loosest form to the tightest. Each comes back with the place where it was written.

use logic::limits::{EXPRESSION_NODES, NESTING, TUPLE_PARTS};
use logic::{Level, Notation, Op, Place, Quantifier, Relation, Sort, Term, Value};

use super::{KEYWORDS, Parsed, Parser};
use crate::lexer::Kind;

type Rule<'l, 's> = fn(&mut Parser<'l, 's>) -> Parsed<Term>;

impl<'l, 's> Parser<'l, 's> {
    /// A whole expression that is small enough for every later walk over it.
    pub(super) fn whole_expression(&mut self) -> Parsed<Term> {
        let term = self.expression()?;
        let (nodes, depth) = term.extent();
        self.within_limit(depth, NESTING, "levels of nesting")?;
        self.within_limit(nodes, EXPRESSION_NODES, "parts in one formula, with its calls written out")?;
        Ok(term)
    }

    pub(super) fn formula(&mut self) -> Parsed<Term> {
        let term = self.whole_expression()?;
        self.of_sort(term, &Sort::Bool)
    }

    /// Runs `parse` and records the span that it covered.
    fn placed(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<Term>) -> Parsed<Term> {
        let start = self.peek().span;
        let term = parse(self)?;
        // A chain of operators grows deep with no nested call of the parser.
        self.within_limit(term.extent().1 / 2, NESTING, "levels of nesting")?;
        Ok(term.at(Place { source: self.file.source.clone(), span: start.to(self.last_span()) }))
    }

    pub(super) fn nested(&mut self, parse: Rule<'l, 's>) -> Parsed<Term> {
        self.loader.depth += 1;
        // This only guards the stack. One level of the tree takes up to four of these once it is printed with
        // brackets, and what is printed must load again.
        let result = self.within_limit(self.loader.depth / 4, NESTING, "levels of nesting").and_then(|()| parse(self));
        self.loader.depth -= 1;
        result
    }

    pub(super) fn operand(&mut self, parse: Rule<'l, 's>, sort: &Sort) -> Parsed<Term> {
        let term = self.nested(parse)?;
        self.of_sort(term, sort)
    }

    pub(super) fn expression(&mut self) -> Parsed<Term> {
        self.placed(|p| {
            let left = p.nested(Self::implication)?;
            if !p.eat("<==>") {
                return Ok(left);
            }
            Ok(p.of_sort(left, &Sort::Bool)?.iff(p.operand(Self::expression, &Sort::Bool)?))
        })
    }

    fn implication(&mut self) -> Parsed<Term> {
        self.placed(|p| {
            let mut left = p.disjunction()?;
            while p.eat("<==") {
                left = p.operand(Self::disjunction, &Sort::Bool)?.implies(p.of_sort(left, &Sort::Bool)?);
                p.within_limit(left.extent().1, NESTING, "levels of nesting")?;
            }
            if !p.eat("==>") {
                return Ok(left);
            }
            Ok(p.of_sort(left, &Sort::Bool)?.implies(p.operand(Self::implication, &Sort::Bool)?))
        })
    }

    fn disjunction(&mut self) -> Parsed<Term> {
        self.junction("or", |p| p.junction("and", Self::negation))
    }

    fn junction(&mut self, word: &str, part: Rule<'l, 's>) -> Parsed<Term> {
        self.placed(|p| {
            let first = part(p)?;
            if !p.peek().is(word) {
                return Ok(first);
            }
            let mut parts = vec![p.of_sort(first, &Sort::Bool)?];
            while p.eat(word) {
                parts.push(p.operand(part, &Sort::Bool)?);
            }
            Ok(Term::junction(word == "and", parts))
        })
    }

    fn negation(&mut self) -> Parsed<Term> {
        self.placed(|p| {
            if p.peek().is("not") && !p.at_hyphenated_call() {
                p.at += 1;
                return Ok(p.operand(Self::negation, &Sort::Bool)?.negated());
            }
            let mut left = p.sum()?;
            let is_denied = p.eat("not in") || p.ahead(1).is("in") && p.eat("not") && p.eat("in");
            if is_denied || p.eat("in") {
                let collection = p.sum()?;
                return Ok(p.apply(&[Op::Member], vec![left, p.members(collection)?])?.signed(!is_denied));
            }
            let mut links = Vec::new();
            while let Some(relation) = Relation::ALL.into_iter().find(|relation| p.eat(relation.symbol())) {
                let right = p.sum()?;
                links.push(p.comparison(relation, left, right.clone())?);
                left = right;
            }
            Ok(if links.is_empty() { left } else { Term::and(links) })
        })
    }

    pub(super) fn sum(&mut self) -> Parsed<Term> {
        self.infix(Level::Sum, |p| p.infix(Level::Product, Self::signed))
    }

    fn infix(&mut self, level: Level, part: Rule<'l, 's>) -> Parsed<Term> {
        let start = self.peek().span;
        let mut left = part(self)?;
        while let Kind::Symbol(symbol) = self.peek().kind
            && let candidates @ [_, ..] = &Op::written(Notation::Infix(symbol, level)).collect::<Vec<_>>()[..]
        {
            self.at += 1;
            let right = self.nested(part)?;
            let term = self.apply(candidates, vec![left, right])?;
            self.within_limit(term.extent().1, NESTING, "levels of nesting")?;
            left = term.at(Place { source: self.file.source.clone(), span: start.to(self.last_span()) });
        }
        Ok(left)
    }

    pub(super) fn signed(&mut self) -> Parsed<Term> {
        let start = self.peek().span;
        if self.peek().is("-") {
            return self
                .placed(|p| p.expect("-").and_then(|()| p.operand(Self::signed, &Sort::Int)).map(|x| x.minus_sign()));
        }
        let mut term = self.placed(Self::primary)?;
        while let Some(longer) = self.postfix(&term)? {
            self.within_limit(longer.extent().1, NESTING, "levels of nesting")?;
            term = longer.at(Place { source: self.file.source.clone(), span: start.to(self.last_span()) });
        }
        Ok(term)
    }

    /// `base` with the index, slice, update or field that follows it, if one does.
    fn postfix(&mut self, base: &Term) -> Parsed<Option<Term>> {
        if !self.eat("[") {
            return if self.peek().is(".") { self.field(base) } else { Ok(None) };
        }
        let is_cut = |p: &Self| p.peek().is("..") || p.peek().is("..=");
        let first = if is_cut(self) { None } else { Some(self.nested(Self::expression)?) };
        let (candidates, second): (&[Op], _) = match () {
            () if self.eat(":=") => (&[Op::Update, Op::Store], Some(self.nested(Self::expression)?)),
            () if first.is_some() && self.ahead(1).is("]") && self.eat("..") => (&[Op::Drop], None),
            () if is_cut(self) => {
                let is_inclusive = self.eat("..=") || !self.eat("..");
                let end = self.operand(Self::expression, &Sort::Int)?;
                let end = if is_inclusive { end.binary(Op::Add, Term::int(1)) } else { end };
                (if first.is_some() { &[Op::Slice] } else { &[Op::Take] }, Some(end))
            }
            () => (&[Op::Cell, Op::Lookup], None),
        };
        let term = self.apply(candidates, [base.clone()].into_iter().chain(first).chain(second).collect())?;
        self.expect("]").map(|()| Some(term))
    }

    /// A dot is a field only if the sort has it, since it may also end a list of bound variables.
    fn field(&mut self, base: &Term) -> Parsed<Option<Term>> {
        let (next, sort) = (self.ahead(1).clone(), base.sort());
        let is_named = |op: &Op| matches!(op.notation(), Notation::Field(name) if next.is(name));
        let op = match &next.kind {
            Kind::Number(at) => at.index().and_then(|at| at.try_into().ok()).map(Op::Field),
            _ => Op::all().find(is_named).filter(|op| *op != Op::Size || sort.is_collection()),
        };
        let is_joined = self.peek().span.end == next.span.start;
        match op.filter(|op| op.accepts(std::slice::from_ref(sort)).is_some() && *sort != Sort::Unknown) {
            Some(op) if is_joined || op == Op::Size => {
                self.at += 2;
                if op == Op::Size { self.size_of(base.clone()).map(Some) } else { Ok(Some(base.unary(op))) }
            }
            _ if sort.is_scalar() || !is_joined || self.is_in_domain => Ok(None),
            _ => {
                let has = |op: &Op| {
                    op.accepts(std::slice::from_ref(sort)).is_some() && (*op != Op::Size || sort.is_collection())
                };
                let fields = Op::all().chain((0..TUPLE_PARTS as u8).map(Op::Field)).filter(has);
                let fields =
                    fields.filter(|op| matches!(op, Op::Field(_)) || matches!(op.notation(), Notation::Field(_)));
                let fields: Vec<String> = fields.map(|op| format!("`{}`", base.unary(op))).collect();
                Err(self
                    .file
                    .expected(&format!("a field of {sort}"), self.at + 1)
                    .hinting(format!("write {}", fields.join(" or "))))
            }
        }
    }

    fn primary(&mut self) -> Parsed<Term> {
        let token = self.peek().clone();
        if self.at_hyphenated_call() {
            return self.call();
        }
        self.at += 1;
        match token.kind {
            Kind::Number(n) => Ok(Term::integer(n)),
            Kind::Char(c) => Ok(Term::char(c)),
            Kind::Text(text) => Ok(Term::literal(Value::text(&text), &Sort::string())),
            _ if token.is("true") || token.is("false") => Ok(Term::bool(token.is("true"))),
            _ if token.is("forall") => self.quantifier(Quantifier::Forall),
            _ if token.is("exists") => self.quantifier(Quantifier::Exists),
            _ if token.is("if") => self.conditional(),
            _ if token.is("not") => Ok(self.operand(Self::signed, &Sort::Bool)?.negated()),
            Kind::Symbol("(") => {
                let mut parts = vec![self.expression()?];
                if self.eat(",") {
                    parts.extend(self.list(")", Self::expression)?);
                } else {
                    self.expect(")")?;
                }
                self.within_limit(parts.len(), TUPLE_PARTS, "parts in a tuple")?;
                if parts.len() == 1 { Ok(parts.remove(0)) } else { self.apply(&[Op::TupleOf], parts) }
            }
            Kind::Symbol("[") => self.array_literal(),
            Kind::Symbol("{") => self.braces(),
            Kind::Symbol("|") => {
                let inner = self.nested(Self::sum)?;
                self.expect("|")?;
                if inner.sort().is_collection() { self.size_of(inner) } else { self.apply(&[Op::Abs], vec![inner]) }
            }
            Kind::Word(word) if !KEYWORDS.contains(&word.as_str()) => match self.binder_word(&word)? {
                Some(term) => Ok(term),
                None if self.peek().is("(") => {
                    self.at -= 1;
                    self.call()
                }
                None => self.variable(word.into(), token.span),
            },
            _ => Err(self.file.expected("an expression", self.at - 1)),
        }
    }

    fn conditional(&mut self) -> Parsed<Term> {
        let test = self.operand(Self::expression, &Sort::Bool)?;
        self.expect("then")?;
        let then = self.expression()?;
        self.expect("else")?;
        let otherwise = self.nested(Self::expression)?;
        self.apply(&[Op::If], vec![test, then, otherwise])
    }
}
