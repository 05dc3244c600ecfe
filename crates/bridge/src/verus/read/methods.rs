//! Paths, calls, and the functions and methods of vstd.

use logic::limits::SORT_NESTING;
use logic::{Name, Op, Place, Quantifier, Relation, Sort, Term};
use syntax::Mistake;
use verus_syn::{self as syn, Expr as Node};

use super::meaning::{Meant, empty, none, of_operator};
use super::patterns::is_some;
use super::types::constructed;
use super::{Read, Reader};
use crate::read::tree::{Expr, Kind, Over, State, Variable};
use crate::read::typed::Typed;

/// The words of a path, without those that only say which of the file's modules to look in.
fn words(path: &syn::Path) -> Vec<String> {
    let words = path.segments.iter().map(|segment| segment.ident.to_string());
    words.skip_while(|word| ["crate", "super", "self"].contains(&word.as_str())).collect()
}

/// Whether a path with this start leads into a library, or is one word.
fn is_library(start: &[&str]) -> bool {
    start.first().is_none_or(|first| ["std", "core", "vstd"].contains(first))
}

impl Reader<'_> {
    pub fn path(&self, path: &syn::ExprPath, place: Place) -> Read<Expr> {
        let words = words(&path.path);
        let known = match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            _ if path.qself.is_some() => None,
            ["None"] | ["Option", "None"] => Some(none().into()),
            [name] => return Ok(Expr::new(Kind::Name(name.into()), place)),
            [ref start @ .., ty, end @ ("MIN" | "MAX")] if is_library(start) => Sort::named(ty).and_then(|sort| {
                let limit = if end == "MIN" { sort.least() } else { sort.most() }?;
                Some(Typed { term: Term::integer(limit), ty: sort.into() })
            }),
            _ => None,
        };
        let Some(known) = known else { return self.unsupported(format!("`{}`", self.text(path)), path) };
        Ok(Expr::new(Kind::Literal(known), place))
    }

    pub fn call(&mut self, call: &syn::ExprCall, place: Place) -> Read<Expr> {
        let Node::Path(syn::ExprPath { path, qself: None, .. }) = &*call.func else {
            return self.unsupported("a call of a closure", &call.func);
        };
        let (words, arguments): (_, Vec<&Node>) = (words(path), call.args.iter().collect());
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let op = match (&words[..], &arguments[..]) {
            ([name], _) if self.helpers.contains_key(*name) => {
                // A type parameter has no range to check.
                let is_checked = self.helpers[*name][0].head.get(2).is_some_and(|next| next.to_string() != "<");
                let arguments = arguments.iter().map(|argument| self.value(argument, is_checked));
                return Ok(Expr::new(Kind::Call((*name).into(), arguments.collect::<Read<_>>()?), place));
            }
            (["old"], [inner]) => return Ok(Expr::new(Kind::At(State::First, self.expr(inner)?), place)),
            (["Some"] | ["Option", "Some"], [_]) => Op::Some,
            ([start @ .., "abs"], [_]) if is_library(start) => Op::Abs,
            ([start @ .., "min"], [_, _]) if is_library(start) => Op::Min,
            ([start @ .., "max"], [_, _]) if is_library(start) => Op::Max,
            ([start @ .., "pow"], [_, _]) if is_library(start) => Op::Pow,
            (["Seq", "new"], [size, Node::Closure(closure)]) => {
                let over = Over::Range(Expr::literal(Term::int(0), place.clone()), self.expr(size)?);
                let (variable, body) = self.closure(closure, over)?;
                return Ok(Expr::new(Kind::Collect { variables: vec![variable], filter: None, body }, place));
            }
            ([start @ .., ty, "empty"], []) if is_library(start) && !self.types.contains_key(*ty) => {
                let mut sorts =
                    self.type_arguments(&path.segments[path.segments.len() - 2], &mut (8 * SORT_NESTING))?;
                sorts.resize(if *ty == "Map" { 2 } else { 1 }, Sort::Unknown);
                let Some(sort) = constructed(ty, &sorts) else { return self.unsupported(format!("`{ty}`"), path) };
                return Ok(Expr::literal(empty(&sort), place));
            }
            _ => return self.unsupported(format!("`{}`, which is no `spec fn` of this file,", self.text(path)), path),
        };
        Ok(Expr::apply(op, self.all(arguments)?, place))
    }

    fn closure(&mut self, closure: &syn::ExprClosure, over: Over) -> Read<(Variable, Expr)> {
        if closure.inputs.len() != 1 {
            return self.unsupported("a closure with other than one parameter", closure);
        }
        Ok((Variable { over: Some(over), ..self.variable(&closure.inputs[0].pat)? }, self.expr(&closure.body)?))
    }

    pub fn method(&mut self, call: &syn::ExprMethodCall, place: Place) -> Read<Expr> {
        let name = call.method.to_string();
        let receiver = match &*call.receiver {
            // The order that `to_seq` gives is unknown, and sorting does not need it.
            Node::MethodCall(inner) if name == "sort" && inner.method == "to_seq" => self.expr(&inner.receiver)?,
            receiver => self.expr(receiver)?,
        };
        if let (Some(Node::Closure(closure)), 1) = (call.args.first(), call.args.len()) {
            let (variable, body) = self.closure(closure, Over::Members(receiver.clone()))?;
            let member = Expr::new(Kind::Name(variable.name.clone()), place.clone());
            let variables = vec![variable];
            let kind = match name.as_str() {
                "filter" => Kind::Collect { variables, filter: Some(body), body: member },
                "map_values" | "map" => Kind::Collect { variables, filter: None, body },
                "all" => Kind::Quantified { kind: Quantifier::Forall, variables, body },
                "any" => Kind::Quantified { kind: Quantifier::Exists, variables, body },
                _ => return self.unsupported(format!("the method `{name}`"), &call.method),
            };
            return Ok(Expr::custom([receiver, Expr::new(kind, place.clone())], place, shaped_like_receiver));
        }
        if call.args.iter().any(|argument| matches!(argument, Node::Closure(_))) {
            return self.unsupported(format!("the method `{name}`"), &call.method);
        }
        Ok(match (name.as_str(), call.args.is_empty()) {
            ("is_some" | "is_Some", true) => is_some(receiver, true, place),
            ("is_none" | "is_None", true) => is_some(receiver, false, place),
            ("no_duplicates" | "is_ascii", true) => {
                Expr::custom([receiver], place, move |operands| Ok(of_all_cells(&name, &operands[0])?.into()))
            }
            _ => {
                let operands = [vec![receiver], self.all(&call.args)?].concat();
                Expr::custom(operands, place, move |operands| method(&name, &operands))
            }
        })
    }
}

/// A comprehension gives an array, which for a set must be a set again.
fn shaped_like_receiver(mut operands: Vec<Typed>) -> Meant {
    let result = operands.remove(1);
    match operands[0].term.sort() {
        Sort::Set(_) if result.term.sort().is_array() => of_operator(Op::ToSet, vec![result]),
        Sort::Array(_) | Sort::Set(_) => Ok(result),
        other => Err(Mistake::Unsupported(format!("a closure over a `{other}`"))),
    }
}

fn of_all_cells(method: &str, array: &Typed) -> Result<Term, Mistake> {
    let cells = array.of_sort(&if method == "is_ascii" { Sort::string() } else { Sort::Unknown.array() })?;
    let i: Name = logic::fresh_name(&|name| cells.uses_name(name));
    let j: Name = logic::fresh_name(&|name| cells.uses_name(name) || *i == *name);
    let cell = |index: &Name| cells.cell(Term::local(index));
    let body = match method {
        "is_ascii" => cell(&i).compare(Relation::Lt, Term::int(128)),
        _ => {
            let earlier = logic::Range::until(Term::int(0), Term::local(&i));
            Term::quantified(
                Quantifier::Forall,
                &j,
                earlier,
                Term::apply(Op::Compare(Relation::Ne), [cell(&j), cell(&i)]),
            )
        }
    };
    Ok(Term::quantified(Quantifier::Forall, &i, logic::Range::indices(&cells), body))
}

/// The first operand is the receiver.
fn method(name: &str, operands: &[Typed]) -> Meant {
    let of = |op, parts: &[&Typed]| of_operator(op, parts.iter().map(|part| (*part).clone()).collect());
    let (receiver, zero, one): (_, Typed, Typed) = (&operands[0], Term::int(0).into(), Term::int(1).into());
    let (sort, equal) = (receiver.term.sort(), Op::Compare(Relation::Eq));
    let last_index = || of(Op::Sub, &[&of(Op::Size, &[receiver])?, &one]);
    let is_empty = |cells: &Typed| of(equal, &[&of(Op::Size, &[cells])?, &zero]);
    let singleton = |member: &Typed| {
        let op = if matches!(sort, Sort::Set(_)) { Op::ToSet } else { Op::ToMultiset };
        of(op, &[&of(Op::ArrayOf, &[member])?])
    };
    let is_unordered = matches!(sort, Sort::Set(_) | Sort::Multiset(_));
    let op = match (name, &operands[1..]) {
        ("view" | "deep_view" | "as_slice" | "as_str", []) => return Ok(receiver.clone()),
        ("finite", []) if sort.is_collection() => return Ok(Term::bool(true).into()),
        ("is_empty", []) => return is_empty(receiver),
        ("first", []) => return of(Op::Cell, &[receiver, &zero]),
        ("last", []) => return of(Op::Cell, &[receiver, &last_index()?]),
        ("drop_first", []) => return of(Op::Drop, &[receiver, &one]),
        ("drop_last", []) => return of(Op::Take, &[receiver, &last_index()?]),
        ("push", [cell]) => return of(Op::Concat, &[receiver, &of(Op::ArrayOf, &[cell])?]),
        ("contains" | "contains_key", [member]) => return of(Op::Member, &[member, receiver]),
        ("contains_value", [value]) => return of(Op::Member, &[value, &of(Op::Values, &[receiver])?]),
        ("insert", [member]) if is_unordered => return of(Op::Add, &[receiver, &singleton(member)?]),
        ("remove", [member]) if is_unordered => return of(Op::Sub, &[receiver, &singleton(member)?]),
        ("insert", [at, cell]) if sort.is_array() => {
            let front = of(Op::Concat, &[&of(Op::Take, &[receiver, at])?, &of(Op::ArrayOf, &[cell])?])?;
            return of(Op::Concat, &[&front, &of(Op::Drop, &[receiver, at])?]);
        }
        ("remove", [at]) if sort.is_array() => {
            return of(
                Op::Concat,
                &[&of(Op::Take, &[receiver, at])?, &of(Op::Drop, &[receiver, &of(Op::Add, &[at, &one])?])?],
            );
        }
        ("disjoint", [other]) if is_unordered => return is_empty(&of(Op::Intersection, &[receiver, other])?),
        ("is_prefix_of", [whole]) => {
            return of(equal, &[receiver, &of(Op::Take, &[whole, &of(Op::Size, &[receiver])?])?]);
        }
        ("unwrap_or", [other]) => {
            return of(Op::If, &[&of(equal, &[receiver, &none().into()])?, other, &of(Op::Unwrap, &[receiver])?]);
        }
        ("dom", []) if matches!(sort, Sort::Multiset(_)) => Op::ToSet,
        ("dom", []) => Op::Keys,
        ("values", []) => Op::Values,
        ("len", []) => Op::Size,
        ("index" | "spec_index", [_]) => Op::Cell,
        ("subrange", [_, _]) => Op::Slice,
        ("take", [_]) => Op::Take,
        ("skip", [_]) => Op::Drop,
        ("update", [_, _]) if sort.is_array() => Op::Update,
        ("insert", [_, _]) => Op::Store,
        ("add" | "union", [_]) if sort.is_collection() => Op::Add,
        ("sub" | "difference", [_]) if is_unordered => Op::Difference,
        ("intersect" | "intersection_with", [_]) => Op::Intersection,
        ("subset_of", [_]) => Op::Subset,
        ("reverse", []) => Op::Reverse,
        ("flatten", []) => Op::Flatten,
        ("sort", []) => Op::Sort,
        ("min", []) => Op::Least,
        ("max", []) => Op::Greatest,
        ("count", [_]) => Op::Count,
        ("to_set", []) => Op::ToSet,
        ("to_multiset", []) => Op::ToMultiset,
        ("unwrap" | "get_Some_0", []) => Op::Unwrap,
        ("ext_equal", [_]) => equal,
        _ => return Err(Mistake::Unsupported(format!("the method `{name}` of a `{sort}`"))),
    };
    of_operator(op, operands.to_vec())
}
