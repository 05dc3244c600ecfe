//! Functions that stand in for what a target lacks: an operator, or a comprehension.
//!
//! An operator's function comes from its row in the table, so a new row needs no change in any target. Such a function
//! takes a set, a multiset or a map as the ascending array of its cells, and may give one so.

use std::sync::Arc;

use logic::{
    Binder, Binding, Def, Domain, Facts, Form, Name, Op, Relation, Sort, Term, Value, Var, definedness, guarded,
};
use rustc_hash::FxHashMap;

use super::infix::end_of;
use super::module::{domain, safe};
use super::order::Orders;
use super::statement::in_range;

/// What is known of a function that was made here. Its body has its guards already.
#[derive(Clone)]
pub struct Made {
    /// The operator that it defines. Its body may apply that, and so call it.
    pub op: Option<Op>,
    /// The first of the user's terms that needed it.
    pub origin: Term,
    size: Option<Term>,
}

#[derive(Default)]
pub struct Lowering {
    /// Put before the name of an operator's function.
    prefix: &'static str,
    /// Whether a function must have a value on all arguments, as in a logic, and not only on those that it gets.
    is_total: bool,
    /// Whether `u8[]` and `int[]` need a function each.
    tells_cells_apart: bool,
    operators: FxHashMap<(Op, Vec<Sort>), Arc<Def>>,
    /// The functions made so far, by the term that each stands for and its parameters.
    lifted: FxHashMap<(Term, Vec<Var>), Arc<Def>>,
    made: FxHashMap<*const Def, Made>,
    orders: Orders,
    pub(super) origin: Option<Term>,
}

impl Lowering {
    pub fn for_programs(prefix: &'static str) -> Lowering {
        Lowering { prefix, ..Lowering::default() }
    }

    pub fn for_logic() -> Lowering {
        Lowering { is_total: true, ..Lowering::default() }
    }

    pub fn for_logic_over_pointers() -> Lowering {
        Lowering { tells_cells_apart: true, ..Lowering::for_logic() }
    }

    pub(super) fn made(&self, def: &Arc<Def>) -> Option<Made> {
        self.made.get(&Arc::as_ptr(def)).cloned()
    }

    pub fn is_made(&self, def: &Arc<Def>) -> bool {
        self.made.contains_key(&Arc::as_ptr(def))
    }

    /// The size of the array that `def` gives, over its parameters, if that is known.
    pub fn size_of(&self, def: &Arc<Def>) -> Option<Term> {
        self.made(def).map_or_else(|| self.orders.size_of(def), |made| made.size)
    }

    fn record(&mut self, def: &Arc<Def>, op: Option<Op>, size: Option<Term>, term: &Term) {
        let origin = self.origin.as_ref().unwrap_or(term).clone();
        self.made.insert(Arc::as_ptr(def), Made { op, origin, size });
    }

    pub(super) fn lowered(&mut self, e: &Term) -> Option<(Arc<Def>, Vec<Term>)> {
        match e.form() {
            Form::Apply(op, operands) => Some((self.operator(op, operands, e)?, operands.to_vec())),
            Form::Bind(binder) if binder.kind == Binding::Collect => Some(self.comprehension(binder, e)),
            _ => None,
        }
    }

    fn operator(&mut self, op: Op, operands: &[Term], e: &Term) -> Option<Arc<Def>> {
        let given: Vec<Sort> = operands.iter().map(|operand| operand.sort().clone()).collect();
        let taken = |sort: &Sort| match self.tells_cells_apart && sort.is_array() {
            true => sort.clone(),
            false => as_cells(sort),
        };
        let key = (op, given.iter().map(taken).collect::<Vec<_>>());
        if let Some(known) = self.operators.get(&key) {
            return Some(known.clone());
        }
        let parameter = |(slot, (name, sort)): (usize, (&str, &Sort))| Var::new(slot, name, sort.clone());
        let parameters: Vec<Var> = ["x", "y", "z"].into_iter().zip(&key.1).enumerate().map(parameter).collect();
        let terms: Vec<Term> = parameters.iter().map(Var::term).collect();
        let ordered = terms.first().filter(|x| x.sort().is_array()).and_then(|x| self.orders.definition(op, x));
        let body = ordered.or_else(|| Some(syntax::definition(op, &given)?.applied(&terms)))?;
        // The requirement of an operator on maps cannot be stated of their cells, but the body's own can.
        let takes_cells = op.accepts(&key.1).is_some();
        let required = if takes_cells { op.requirement(&terms) } else { safe(&definedness(&body)) };
        let mut body = guarded(&body, &Facts::of(&required));
        if self.is_total && !required.is(true) {
            body = required.choose(&body, filler(body.sort()));
        }
        let (name, sort) = (format!("{}{op:?}", self.prefix).to_lowercase(), plain(body.sort()));
        let def = Def::declared(name.into(), parameters, sort, None);
        def.define(body);
        let keeps_size = takes_cells && required.is(true) && e.sort().is_array() && terms[0].sort().is_array() && {
            Facts::default().proves(&Term::apply(op, terms.clone()).size().equals(terms[0].size()))
        };
        self.record(&def, Some(op), keeps_size.then(|| terms[0].size()), e);
        self.operators.insert(key, def.clone());
        Some(def)
    }

    /// `[t for x in a]` is `collected(a, ...)`: the same over all of `a` but its last cell, and then `t` for that one.
    fn comprehension(&mut self, binder: &Binder, e: &Term) -> (Arc<Def>, Vec<Term>) {
        let (mut arguments, ends): (Vec<Term>, &[&str]) = match &binder.domain {
            Domain::Range(range) => (vec![range.low.clone(), end_of(range)], &["low", "end"]),
            Domain::Members(cells) | Domain::Value(cells) => (vec![cells.clone()], &["cells"]),
        };
        let end = |(slot, (name, given)): (usize, (&&str, &Term))| Var::new(slot, *name, as_cells(given.sort()));
        let mut parameters: Vec<Var> = ends.iter().zip(&arguments).enumerate().map(end).collect();
        let inside = closed(binder, &mut parameters, &mut arguments);
        let terms: Vec<Term> = parameters.iter().map(Var::term).collect();
        let less_one = |n: &Term| n.binary(Op::Sub, Term::int(1));
        let (is_empty, size, last, shorter) = match &terms[..ends.len()] {
            [low, end] => {
                let is_empty = end.compare(Relation::Le, low);
                let size = is_empty.choose(Term::int(0), end.binary(Op::Sub, low));
                (is_empty, size, less_one(end), vec![low.clone(), less_one(end)])
            }
            _ => {
                let (cells, size) = (&terms[0], terms[0].size());
                let shorter = vec![cells.binary(Op::Take, less_one(&size))];
                (size.equals(Term::int(0)), size.clone(), cells.cell(less_one(&size)), shorter)
            }
        };
        // The function cannot rely on the guards around its call, so it puts a filler where a cell is undefined.
        let retagged = |term: &Term| term.substituted(&binder.name, &Term::local_of(&binder.name, last.sort().clone()));
        let (sort, cell) = (plain(e.sort()), total(&retagged(&inside.body)).unary(Op::ArrayOf));
        let kept = inside.filter.as_ref().map(|filter| safe(&retagged(filter)).choose(&cell, filler(&sort)));
        let step = Term::letting(&binder.name, last, kept.unwrap_or(cell));
        let key = (step.clone(), parameters.clone());
        if let Some(known) = self.lifted.get(&key) {
            return (known.clone(), arguments);
        }
        let def = Def::declared(self.numbered("collected"), parameters, sort.clone(), None);
        let before = Term::call(&def, shorter.into_iter().chain(terms[ends.len()..].iter().cloned()));
        def.define(is_empty.choose(filler(&sort), before.binary(Op::Concat, &step)));
        self.record(&def, None, binder.filter.is_none().then_some(size), e);
        self.lifted.insert(key, def.clone());
        (def, arguments)
    }

    /// A function for the operator or the call `e` that has a value even where `e` has none.
    pub fn totalised(&mut self, e: &Term) -> (Arc<Def>, Vec<Term>) {
        let arguments: Vec<Term> = e.children().into_iter().cloned().collect();
        let parameter = |(slot, given): (usize, &Term)| Var::new(slot, format!("x{slot}"), plain(given.sort()));
        let parameters: Vec<Var> = arguments.iter().enumerate().map(parameter).collect();
        let mut terms = parameters.iter().map(Var::term);
        let inner = e.map_children(&mut |given| terms.next().unwrap_or_else(|| given.clone()));
        let key = (inner.clone(), parameters.clone());
        if let Some(known) = self.lifted.get(&key) {
            return (known.clone(), arguments);
        }
        let (stem, required) = match inner.form() {
            Form::Call(def, given) => {
                let fit = given.iter().zip(&def.parameters).map(|(given, wanted)| in_range(given, &wanted.sort));
                (def.name.to_string(), Term::and(fit.chain([domain(def).with_arguments(given)])))
            }
            Form::Apply(op, _) => (format!("{op:?}").to_lowercase(), definedness(&inner)),
            _ => (String::new(), Term::bool(true)),
        };
        let def = Def::declared(format!("total_{stem}").into(), parameters, plain(e.sort()), None);
        def.define(required.choose(&inner, filler(e.sort())));
        self.record(&def, None, None, e);
        self.lifted.insert(key, def.clone());
        (def, arguments)
    }

    /// Recursive `def`s of one name are told apart only by a hash of their bodies.
    fn numbered(&self, stem: &str) -> Name {
        let count = self.lifted.values().filter(|def| def.name.starts_with(stem)).count();
        if count == 0 { stem.into() } else { format!("{stem}_{}", count + 1).into() }
    }
}

/// `binder` with a new parameter for each variable that its scope takes from outside.
fn closed(binder: &Binder, parameters: &mut Vec<Var>, arguments: &mut Vec<Term>) -> Binder {
    let declared = parameters.len();
    let mut parameter = |outer: &Term, name: &Name| {
        let known = arguments[declared..].iter().position(|known| known == outer);
        let slot = known.map_or(parameters.len(), |at| declared + at);
        if known.is_none() {
            let mut name = name.to_string();
            while parameters.iter().any(|var| *var.name == name) {
                name.push('_');
            }
            parameters.push(Var::new(slot, name, plain(outer.sort())));
            arguments.push(outer.clone());
        }
        parameters[slot].term()
    };
    binder.map_scope(&mut |whole| {
        whole.rewritten(&mut |e| match e.form() {
            Form::Var(var) => parameter(&e, &var.name),
            // Renaming has left no binder that hides another, so a name is free everywhere in the scope or nowhere.
            Form::Local(name) if *name != binder.name && whole.mentions(name) => parameter(&e, name),
            _ => e,
        })
    })
}

/// `e` with its guards, and with a filler where it is undefined.
fn total(e: &Term) -> Term {
    match if e.sort().is_bool() { Term::bool(true) } else { safe(&definedness(e)) } {
        defined if defined.is(true) => safe(e),
        defined => defined.choose(safe(e), filler(e.sort())),
    }
}

/// The guarded `body` of `def` for a logic, in which an endless recursion is a contradiction even if nothing calls it.
///
/// The recursion stops at a number outside its sort and at an undefined argument, as the evaluator's does.
pub fn well_founded(def: &Def, body: Term) -> Term {
    if !def.is_recursive() {
        return body;
    }
    let recurs =
        |e: &Term| matches!(e.form(), Form::Call(callee, _) if callee.is_recursive() && !callee.sort.is_bool());
    let needs = |call: &Term| Term::and(call.children().into_iter().filter(|e| !e.sort().is_bool()).map(definedness));
    let mut doubtful = Vec::new();
    super::idioms::visit_with_facts(&body, &Facts::default(), &recurs, &mut |call, facts| {
        doubtful.extend((!facts.proves(&needs(call))).then(|| call.clone()));
    });
    let body = stopping(&body, &|call| doubtful.contains(call).then(|| safe(&needs(call))));
    let numbers = def.parameters.iter().filter(|var| var.sort.is_number());
    match Term::and(numbers.map(|var| in_range(&var.term(), &var.sort))) {
        fit if def.sort.is_bool() => Term::and([fit, body]),
        fit if fit.is(true) => body,
        fit => fit.choose(body, filler(&def.sort)),
    }
}

fn stopping(e: &Term, condition: &dyn Fn(&Term) -> Option<Term>) -> Term {
    let inner = e.map_children(&mut |child| stopping(child, condition));
    condition(e).map_or(inner.clone(), |condition| condition.choose(inner, filler(e.sort())))
}

/// `e` where that is within `sort`, and a filler elsewhere. It is bound to `name`, so that it is written once.
pub fn kept_in_range(e: &Term, sort: &Sort, name: &Name) -> Term {
    let value = Term::local_of(name, e.sort().clone());
    Term::letting(name, e.clone(), in_range(&value, sort).choose(&value, filler(sort)))
}

/// Some value of `sort`, for a place where none is read.
fn filler(sort: &Sort) -> Term {
    let sort = plain(sort);
    Term::literal(Value::default_for(&sort), &sort)
}

/// `sort` with `int` for every kind of number, and for any part that is not known.
pub fn plain(sort: &Sort) -> Sort {
    if sort.is_number() || *sort == Sort::Unknown { Sort::Int } else { sort.map_parts(plain) }
}

/// `plain`, and a collection as the array of its cells.
pub fn as_cells(sort: &Sort) -> Sort {
    if sort.is_collection() { plain(sort.cell(0)).array() } else { plain(sort) }
}
