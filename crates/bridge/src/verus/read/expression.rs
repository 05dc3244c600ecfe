//! Verus's expressions as the readers' tree.

use logic::limits::{DIGITS, NESTING};
use logic::{Op, Place, Quantifier, Relation, Sort, Term, Value};
use syntax::Mistake;
use verus_syn::punctuated::Punctuated;
use verus_syn::{self as syn, BinOp, Expr as Node, Lit, Member, Stmt, Token, UnOp};

use super::meaning::{self, cast};
use super::{Read, Reader};
use crate::read::Refusal;
use crate::read::tree::{Expr, Kind, State, too_deep};
use crate::read::typed::Typed;

/// The relation of an operator that can stand in a chain, as in `0 <= i < n`.
fn chained_relation(op: &BinOp) -> Option<Relation> {
    Some(match op {
        BinOp::Lt(_) => Relation::Lt,
        BinOp::Le(_) => Relation::Le,
        BinOp::Gt(_) => Relation::Gt,
        BinOp::Ge(_) => Relation::Ge,
        BinOp::Eq(_) => Relation::Eq,
        _ => return None,
    })
}

fn operator(op: &BinOp) -> Option<Op> {
    Some(match op {
        BinOp::Add(_) => Op::Add,
        BinOp::Sub(_) => Op::Sub,
        BinOp::Mul(_) => Op::Mul,
        BinOp::Div(_) => Op::Div,
        BinOp::Rem(_) => Op::Mod,
        BinOp::And(_) => Op::And,
        BinOp::Or(_) => Op::Or,
        BinOp::BitXor(_) => Op::BitXor,
        BinOp::BitAnd(_) => Op::BitAnd,
        BinOp::BitOr(_) => Op::BitOr,
        BinOp::Shl(_) => Op::Shl,
        BinOp::Shr(_) => Op::Shr,
        BinOp::Equiv(_) => Op::Iff,
        BinOp::Imply(_) | BinOp::Exply(_) => Op::Implies,
        BinOp::BigEq(_) | BinOp::ExtEq(_) | BinOp::ExtDeepEq(_) => Op::Compare(Relation::Eq),
        BinOp::Ne(_) | BinOp::BigNe(_) | BinOp::ExtNe(_) | BinOp::ExtDeepNe(_) => Op::Compare(Relation::Ne),
        other => Op::Compare(chained_relation(other)?),
    })
}

/// The same value, with the place of its brackets or its `@`.
fn covering(inner: Expr, place: Place) -> Expr {
    Expr::custom([inner], place, |mut operands| Ok(operands.remove(0)))
}

impl Reader<'_> {
    pub fn expr(&mut self, node: &Node) -> Read<Expr> {
        self.value(node, false)
    }

    pub fn all<'n>(&mut self, nodes: impl IntoIterator<Item = &'n Node>) -> Read<Vec<Expr>> {
        nodes.into_iter().map(|node| self.expr(node)).collect()
    }

    /// `is_checked` is as for `cast`.
    pub fn value(&mut self, node: &Node, is_checked: bool) -> Read<Expr> {
        let place = self.place(node);
        if self.depth >= NESTING {
            return Err(Refusal::new(too_deep(), &place));
        }
        self.depth += 1;
        let expr = self.placed(node, is_checked, place);
        self.depth -= 1;
        expr
    }

    fn placed(&mut self, node: &Node, is_checked: bool, place: Place) -> Read<Expr> {
        Ok(match node {
            Node::Lit(literal) => Expr::new(Kind::Literal(self.literal(&literal.lit)?), place),
            Node::Path(path) => self.path(path, place)?,
            Node::Paren(inner) => covering(self.value(&inner.expr, is_checked)?, place),
            Node::View(view) => covering(self.expr(&view.expr)?, place),
            Node::Reference(reference) => covering(self.expr(&reference.expr)?, place),
            Node::Final(last) => Expr::new(Kind::At(State::Final, self.expr(&last.arg)?), place),
            Node::Unary(unary) => self.unary(unary, place)?,
            Node::Binary(binary) => self.binary(binary, place)?,
            Node::BigAnd(all) => Expr::apply(Op::And, self.all(all.exprs.iter().map(|part| &*part.expr))?, place),
            Node::BigOr(any) => Expr::apply(Op::Or, self.all(any.exprs.iter().map(|part| &*part.expr))?, place),
            Node::Cast(written) => {
                let sort = self.sort(&written.ty)?;
                Expr::custom([self.expr(&written.expr)?], place, move |value| cast(&value[0], &sort, is_checked))
            }
            Node::Index(index) => Expr::apply(Op::Cell, self.all([&*index.expr, &index.index])?, place),
            Node::Field(field) => match &field.member {
                Member::Unnamed(part) => {
                    Expr::apply(Op::Field(part.index.try_into().unwrap_or(u8::MAX)), [self.expr(&field.base)?], place)
                }
                Member::Named(name) => return self.unsupported(format!("the field `{name}`"), name),
            },
            Node::GetField(field) if ["0", "Some_0"].contains(&self.text(&field.member).as_str()) => {
                Expr::apply(Op::Unwrap, [self.expr(&field.base)?], place)
            }
            Node::Tuple(tuple) if tuple.elems.len() > 1 => Expr::apply(Op::TupleOf, self.all(&tuple.elems)?, place),
            Node::Array(array) => Expr::apply(Op::ArrayOf, self.all(&array.elems)?, place),
            Node::Has(has) => Expr::apply(Op::Member, self.all([&*has.rhs, &has.lhs])?, place),
            Node::HasNot(has) => {
                Expr::apply(Op::Not, [Expr::apply(Op::Member, self.all([&*has.rhs, &has.lhs])?, place.clone())], place)
            }
            Node::Is(test) => self.variant_test(&test.base, &test.variant_ident, true, place)?,
            Node::IsNot(test) => self.variant_test(&test.base, &test.variant_ident, false, place)?,
            Node::Matches(matches) => self.matches(matches, place)?,
            Node::If(choice) => self.choice(choice, is_checked, place)?,
            Node::Match(cases) => self.cases(cases, is_checked, place)?,
            Node::Block(block) => self.block(&block.block, is_checked)?,
            Node::Call(call) => self.call(call, place)?,
            Node::MethodCall(call) => self.method(call, place)?,
            Node::Macro(call) => self.collection(&call.mac)?,
            Node::Closure(_) => return self.unsupported("a closure as a value", node),
            Node::Struct(_) => return self.unsupported("a struct", node),
            _ => return self.unsupported("this kind of expression", node),
        })
    }

    pub fn literal(&self, literal: &Lit) -> Read<Typed> {
        Ok(match literal {
            Lit::Bool(truth) => Term::bool(truth.value).into(),
            Lit::Char(character) => Term::char(character.value()).into(),
            Lit::Byte(byte) => Term::int(byte.value().into()).into(),
            Lit::Str(text) => {
                let codes = text.value().chars().map(|c| Value::int(c as i64)).collect::<Vec<_>>();
                Term::literal(Value::list(codes), &Sort::string()).into()
            }
            Lit::Int(number) if number.suffix().is_empty() || Sort::named(number.suffix()).is_some() => {
                let too_long = |_| Refusal::new(Mistake::Limit { what: "digits", limit: DIGITS }, &self.place(number));
                let term = Term::integer(number.base10_digits().parse().map_err(too_long)?);
                Typed { term, ty: Sort::named(number.suffix()).filter(Sort::is_number).unwrap_or(Sort::Int).into() }
            }
            _ => return self.unsupported(format!("the literal `{}`", self.text(literal)), literal),
        })
    }

    fn unary(&mut self, unary: &syn::ExprUnary, place: Place) -> Read<Expr> {
        let kind = match (&unary.op, &*unary.expr) {
            (UnOp::Deref(_), inner) => return Ok(covering(self.expr(inner)?, place)),
            (UnOp::Not(_), inner) => Kind::Apply(Op::Not, vec![self.expr(inner)?]),
            (UnOp::Neg(_), inner) => Kind::Apply(Op::Neg, vec![self.expr(inner)?]),
            (op @ (UnOp::Forall(_) | UnOp::Exists(_)), Node::Closure(closure)) => {
                let kind = if matches!(op, UnOp::Forall(_)) { Quantifier::Forall } else { Quantifier::Exists };
                let variables = closure.inputs.iter().map(|input| self.variable(&input.pat)).collect::<Read<_>>()?;
                Kind::Quantified { kind, variables, body: self.expr(&closure.body)? }
            }
            (op, _) => return self.unsupported(format!("`{}`", self.text(op)), op),
        };
        Ok(Expr::new(kind, place))
    }

    fn binary(&mut self, binary: &syn::ExprBinary, place: Place) -> Read<Expr> {
        let Some(op) = operator(&binary.op) else { return self.unsupported("an assignment", &binary.op) };
        let (left, right) = (self.expr(&binary.left)?, self.expr(&binary.right)?);
        Ok(match (&binary.op, &*binary.left) {
            (BinOp::Exply(_), _) => Expr::apply(op, [right, left], place),
            (later, Node::Binary(before)) if chained_relation(later).and(chained_relation(&before.op)).is_some() => {
                let middle = self.expr(&before.right)?;
                let link = Place { span: middle.place().span.to(right.place().span), ..place.clone() };
                Expr::apply(Op::And, [left, Expr::apply(op, [middle, right], link)], place)
            }
            _ => Expr::apply(op, [left, right], place),
        })
    }

    /// `let`s, and then a value.
    pub fn block(&mut self, block: &syn::Block, is_checked: bool) -> Read<Expr> {
        let mut body = match block.stmts.last() {
            Some(Stmt::Expr(last, None)) => self.value(last, is_checked)?,
            Some(Stmt::Macro(last)) if last.semi_token.is_none() => self.collection(&last.mac)?,
            _ => return self.unsupported("a block with no value", block),
        };
        for statement in block.stmts.iter().rev().skip(1) {
            let Stmt::Local(syn::Local { pat, init: Some(syn::LocalInit { expr, diverge: None, .. }), .. }) = statement
            else {
                return self.unsupported("a statement other than `let`", statement);
            };
            let value = self.expr(expr)?;
            body = self.bound(pat, &value, body)?;
        }
        Ok(body)
    }

    /// `seq![..]` and `set![..]`
    fn collection(&mut self, call: &syn::Macro) -> Read<Expr> {
        let (name, place) = (self.text(&call.path), self.place(call));
        let cells = call.parse_body_with(Punctuated::<Node, Token![,]>::parse_terminated).ok();
        let Some(cells) = cells.filter(|_| name == "seq" || name == "set") else {
            return self.unsupported(format!("this use of `{name}!`"), call);
        };
        let array = match cells.is_empty() {
            true => Expr::literal(meaning::empty(&Sort::Unknown.array()), place.clone()),
            false => Expr::apply(Op::ArrayOf, self.all(&cells)?, place.clone()),
        };
        Ok(if name == "set" { Expr::apply(Op::ToSet, [array], place) } else { array })
    }
}
