//! Terms in SMT-LIB.

use std::sync::Arc;

use logic::{Binder, Binding, Def, Domain, Form, Name, Op, Quantifier, Range, Relation, Sort, Term, Var};

use super::{Smtlib, size, symbol};
use crate::Construct;
use crate::shared::infix::unbounded;

/// A form longer than this gets a line for each argument.
const WIDTH: usize = 90;

fn form(head: &str, arguments: &[String]) -> String {
    let flat = arguments.join(" ");
    match arguments {
        [] => head.into(),
        _ if head.len() + flat.len() <= WIDTH && !flat.contains('\n') => format!("({head} {flat})"),
        _ => format!("({head}\n  {})", arguments.join("\n").replace('\n', "\n  ")),
    }
}

/// The operators that SMT-LIB has with the same operands.
fn built_in(op: Op) -> Option<&'static str> {
    Some(match op {
        Op::Neg | Op::Sub => "-",
        Op::Abs => "abs",
        Op::Add => "+",
        Op::Mul => "*",
        Op::Div => "div",
        Op::Mod => "mod",
        Op::Compare(Relation::Eq) | Op::Iff => "=",
        Op::Compare(Relation::Ne) => "distinct",
        Op::Compare(relation) => relation.symbol(),
        Op::Not => "not",
        Op::And => "and",
        Op::Or => "or",
        Op::Implies => "=>",
        Op::If => "ite",
        Op::Cell => "seq.nth",
        Op::Concat => "seq.++",
        _ => return None,
    })
}

impl Smtlib {
    fn applied<'t>(&mut self, head: &str, arguments: impl IntoIterator<Item = &'t Term>) -> String {
        form(head, &arguments.into_iter().map(|argument| self.term(argument)).collect::<Vec<_>>())
    }

    fn refuse(&mut self, construct: Construct, e: &Term) -> String {
        self.module.refuse(construct, e);
        String::new()
    }

    /// The variable that `e` is, if that is an `Array`.
    fn array<'t>(&self, e: &'t Term) -> Option<&'t Var> {
        e.var().filter(|var| self.is_array(var))
    }

    /// A call in which each `Array` comes with its size.
    fn with_sizes(&mut self, name: &str, arguments: &[Term]) -> String {
        let argument = |e: &Term| match self.array(e) {
            Some(array) => format!("{} {}", symbol(array), size(array)),
            None => self.term(e),
        };
        form(name, &arguments.iter().map(argument).collect::<Vec<_>>())
    }

    fn helper(&mut self, name: &'static str, arguments: &[Term]) -> String {
        let name = self.module.helper(name);
        self.with_sizes(&name, arguments)
    }

    fn invoke(&mut self, def: &Arc<Def>, arguments: &[Term]) -> String {
        let name = self.module.called(def);
        if self.defs_take_arrays { self.with_sizes(&name, arguments) } else { self.applied(&name, arguments) }
    }

    fn lowered(&mut self, e: &Term) -> String {
        match self.module.lowered(e) {
            Some((def, arguments)) => self.invoke(&def, &arguments),
            None => self.refuse(Construct::Term(e.clone()), e),
        }
    }

    fn compound(&mut self, sort: &Sort, cells: &[Term]) -> String {
        let constructor = match (sort, cells) {
            (Sort::Tuple(_), _) => "tuple",
            (Sort::Option(_), []) => "none",
            (Sort::Option(_), _) => "some",
            (_, []) => return format!("(as seq.empty {})", self.datatypes.sort(sort)),
            (_, [_]) => return self.applied("seq.unit", cells),
            _ => return form("seq.++", &cells.iter().map(|cell| self.applied("seq.unit", [cell])).collect::<Vec<_>>()),
        };
        let constructor = self.datatypes.member(constructor, sort);
        self.applied(&constructor, cells)
    }

    fn selected(&mut self, selector: &str, whole: &Term) -> String {
        let selector = self.datatypes.member(selector, whole.sort());
        self.applied(&selector, [whole])
    }

    fn binder(&mut self, e: &Term, Binder { kind, name, domain, body, .. }: &Binder) -> String {
        match (e.form(), kind, domain) {
            (Form::Quantified(q), ..) => {
                let Some((names, body)) = unbounded(q) else { return (q.kind == Quantifier::Forall).to_string() };
                let names: Vec<String> = names.iter().map(|name| format!("({name} Int)")).collect();
                self.applied(&format!("{} ({})", q.kind.keyword(), names.join(" ")), [&body])
            }
            (_, Binding::Quantify(kind), Domain::Members(cells)) => {
                let index: Name = format!("{name}.index").into();
                // A set is a `Seq` too, though only an array has cells in the theory language.
                let cell = match cells.sort().is_array() {
                    true => self.term(&cells.cell(Term::local(&index))),
                    false => form("seq.nth", &[self.term(cells), index.to_string()]),
                };
                let inside = self.term(&Range::indices(cells).contains(&Term::local(&index)));
                let body = form("let", &[format!("(({name} {cell}))"), self.term(body)]);
                let body = form(if *kind == Quantifier::Forall { "=>" } else { "and" }, &[inside, body]);
                form(&format!("{} (({index} Int))", kind.keyword()), &[body])
            }
            (.., Domain::Value(value)) => form("let", &[format!("(({name} {}))", self.term(value)), self.term(body)]),
            _ => self.lowered(e),
        }
    }

    fn application(&mut self, e: &Term, op: Op, operands: &[Term]) -> String {
        let array = operands.first().and_then(|first| self.array(first));
        match (op, operands, array) {
            (Op::Cell, [_, index], Some(array)) => form("select", &[symbol(array), self.term(index)]),
            (Op::Size, _, Some(array)) => size(array),
            (Op::Sum, _, Some(_)) => self.helper("sum", operands),
            (Op::Count, _, Some(_)) => self.helper("count", operands),
            (Op::Perm, [_, other], Some(_)) if self.array(other).is_some() => self.helper("perm", operands),
            (Op::Min, ..) => self.helper("min", operands),
            (Op::Max, ..) => self.helper("max", operands),
            (Op::Size, [cells], _) if cells.sort().is_collection() => self.applied("seq.len", operands),
            (Op::Slice, [cells, low, high], _) => self.applied("seq.extract", [cells, low, &high.binary(Op::Sub, low)]),
            (Op::Drop, [cells, count], _) => self.applied("seq.extract", [cells, count, &cells.size()]),
            (Op::Take, [cells, count], _) => self.applied("seq.extract", [cells, &Term::int(0), count]),
            (Op::ArrayOf | Op::TupleOf | Op::Some, ..) => self.compound(e.sort(), operands),
            (Op::Field(at), [tuple], _) => self.selected(&format!("part{at}"), tuple),
            (Op::Unwrap, [option], _) => self.selected("value", option),
            // A solver works a recursive function out on given cells, where a quantifier leaves it guessing.
            (Op::Member, [x, cells], _) => self.term(&cells.binary(Op::Count, x).compare(Relation::Gt, Term::int(0))),
            _ => match built_in(op) {
                Some(head) => self.applied(head, operands),
                None => self.lowered(e),
            },
        }
    }

    pub(super) fn term(&mut self, e: &Term) -> String {
        match e.form() {
            Form::Int(n) if n.is_negative() => format!("(- {})", n.abs()),
            Form::Local(_) if !e.sort().is_known() => self.refuse(Construct::UnknownSort(e.clone()), e),
            Form::Int(_) | Form::Bool(_) | Form::Local(_) => e.to_string(),
            Form::Char(c) => (c as u32).to_string(),
            Form::Literal(value) => {
                let cells =
                    value.cells().iter().enumerate().map(|(at, cell)| Term::literal(cell.clone(), e.sort().cell(at)));
                self.compound(e.sort(), &cells.collect::<Vec<_>>())
            }
            Form::Var(var) if self.is_array(var) => self.helper("cells", std::slice::from_ref(e)),
            Form::Var(var) => symbol(var),
            Form::Call(def, arguments) => self.invoke(def, arguments),
            Form::Apply(op, operands) => self.application(e, op, operands),
            Form::Quantified(_) | Form::Bind(_) => e.binder().map(|binder| self.binder(e, binder)).unwrap_or_default(),
        }
    }
}
