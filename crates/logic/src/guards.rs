//! Guards. An undefined term, such as a read out of range, makes the nearest formula around it false. Other languages
//! have no such rule, so this works out the conditions that they must state.

use std::cell::RefCell;
use std::sync::Arc;

use crate::{Binder, Binding, Def, Domain, Facts, Form, Op, Quantifier, Relation, Sort, Term, fresh_name};

/// When a term can be computed, or for an atom such as a comparison, when its operands can. Read left to right, it is
/// itself safe.
pub fn definedness(term: &Term) -> Term {
    let mut conditions = Vec::new();
    collect_conditions(term, &mut conditions);
    Term::and(conditions)
}

/// Whether it is an atom with an operand that can be undefined, such as `a[k] == e`. Its negation is then not `a[k] !=
/// e`.
pub fn is_partial(formula: &Term) -> bool {
    !definedness(formula).is(true)
}

/// "Every number in `term` is within the range that `sort` gives it."
pub fn within_sort(term: &Term, sort: &Sort) -> Term {
    if !sort.has_range() || term.sort() == sort || *term.sort() == Sort::Unknown {
        return Term::bool(true);
    }
    if let Some(value) = term.value() {
        return Term::bool(value.is_within(sort));
    }
    let each = |members: Term, sort: &Sort| {
        let (name, domain) = (fresh_name(&|name| term.uses_name(name)), Domain::Members(members));
        let body = within_sort(&domain.local(&name), sort);
        if body.is(true) { body } else { Term::quantified_over(Quantifier::Forall, &name, domain, body) }
    };
    match sort {
        Sort::Tuple(parts) => {
            Term::and((0..).zip(parts.iter()).map(|(at, part)| within_sort(&term.unary(Op::Field(at)), part)))
        }
        Sort::Option(part) => {
            Op::Unwrap.requirement(std::slice::from_ref(term)).implies(within_sort(&term.unary(Op::Unwrap), part))
        }
        Sort::Map(entry) => {
            Term::and([each(term.unary(Op::Keys), entry.cell(0)), each(term.unary(Op::Values), entry.cell(1))])
        }
        _ if sort.is_collection() => each(term.clone(), sort.cell(0)),
        _ => {
            let least = sort.least().map(|least| Term::integer(least).compare(Relation::Le, term));
            Term::and(least.into_iter().chain(sort.most().map(|most| term.compare(Relation::Le, Term::integer(most)))))
        }
    }
}

/// A recursive `def`, and the predicate that says where it has a result, unless it has one everywhere.
type Supposition = (Arc<Def>, Option<Arc<Def>>);

thread_local! {
    /// For the `def`s whose domains are being worked out. Proving one total asks `definedness` again, through `Facts`.
    static SUPPOSED: RefCell<Vec<Supposition>> = const { RefCell::new(Vec::new()) };
}

fn supposing<T>(suppositions: &[Supposition], work: impl FnOnce() -> T) -> T {
    let before = SUPPOSED.with_borrow(Vec::len);
    SUPPOSED.with_borrow_mut(|all| all.extend_from_slice(suppositions));
    let result = work();
    SUPPOSED.with_borrow_mut(|all| all.truncate(before));
    result
}

/// For a part of a term. A formula there is never undefined.
fn collect(term: &Term, conditions: &mut Vec<Term>) {
    if !term.sort().is_bool() {
        collect_conditions(term, conditions);
    }
}

fn of_part(term: &Term) -> Term {
    let mut conditions = Vec::new();
    collect(term, &mut conditions);
    Term::and(conditions)
}

fn collect_conditions(term: &Term, conditions: &mut Vec<Term>) {
    let needed = match term.form() {
        Form::Apply(Op::If, [test, x, y]) => Term::and([test.implies(of_part(x)), test.negated().implies(of_part(y))]),
        Form::Apply(op, operands) => {
            operands.iter().for_each(|operand| collect(operand, conditions));
            if !op.can_be_undefined() {
                return;
            }
            op.requirement(operands)
        }
        Form::Bind(binder) if !matches!(binder.kind, Binding::Quantify(_)) => {
            binder.domain.terms().for_each(|term| collect(term, conditions));
            let Binder { name, domain, filter, body, .. } = binder;
            let cell = of_part(body);
            match (domain, filter) {
                _ if cell.is(true) => return,
                (Domain::Value(value), _) => Term::letting(name, value.clone(), cell),
                (_, filter) => {
                    let body = filter.as_ref().map_or(cell.clone(), |filter| filter.implies(&cell));
                    Term::quantified_over(Quantifier::Forall, name, domain.clone(), body)
                }
            }
        }
        Form::Call(def, arguments) => {
            arguments.iter().for_each(|argument| collect(argument, conditions));
            let fit = arguments.iter().zip(&def.parameters).map(|(given, wanted)| within_sort(given, &wanted.sort));
            let inside = match () {
                () if def.sort.is_bool() => None,
                () if def.is_recursive() => domain(def).map(|domain| Term::call(&domain, arguments.to_vec())),
                () => Some(of_body(def).with_arguments(arguments)),
            };
            Term::and(fit.chain(inside))
        }
        _ => return,
    };
    for condition in needed.conjuncts() {
        if !conditions.contains(condition) {
            conditions.push(condition.clone());
        }
    }
}

/// When `def` has a result, over its parameters.
fn of_body(def: &Def) -> Term {
    Term::and([of_part(def.body()), result_within(def.body(), &def.sort)])
}

/// `within_sort`, branch by branch, so that each is judged under its own test.
fn result_within(body: &Term, sort: &Sort) -> Term {
    match body.form() {
        Form::Apply(Op::If, [test, x, y]) => {
            Term::and([test.implies(result_within(x, sort)), test.negated().implies(result_within(y, sort))])
        }
        _ => within_sort(body, sort),
    }
}

/// The predicate that says where a recursive `def` has a result, or `None` if it has one for all arguments.
///
/// A call that never ends is an error and not an undefined term, so induction may suppose the inner calls defined.
fn domain(def: &Arc<Def>) -> Option<Arc<Def>> {
    if let Some((_, domain)) =
        SUPPOSED.with_borrow(|all| all.iter().find(|(known, _)| Arc::ptr_eq(known, def)).cloned())
    {
        return domain;
    }
    if let Some(known) = def.domain.get() {
        return known.clone();
    }
    let predicate =
        |def: &Def| Def::declared(format!("{}_defined", def.name).into(), def.parameters.clone(), Sort::Bool, None);
    // While a file is being read, a body may be missing. Nothing is then known, and nothing is remembered.
    let Some(reached) = def.reachable() else { return Some(reached_nowhere(predicate(def))) };
    let in_cycle = |other: &Arc<Def>| other.reachable().is_some_and(|back| back.iter().any(|x| Arc::ptr_eq(x, def)));
    let cycle: Vec<Arc<Def>> = reached.into_iter().filter(|other| !other.sort.is_bool() && in_cycle(other)).collect();

    let total: Vec<Supposition> = cycle.iter().map(|def| (def.clone(), None)).collect();
    let is_total = supposing(&total, || cycle.iter().all(|def| Facts::default().proves(&of_body(def))));
    let domains: Vec<Supposition> =
        cycle.iter().map(|def| (def.clone(), (!is_total).then(|| predicate(def)))).collect();
    for (def, domain) in &domains {
        domain.iter().for_each(|domain| domain.define(supposing(&domains, || of_body(def))));
    }
    for (def, domain) in domains {
        let _ = def.domain.set(domain);
    }
    def.domain.get().cloned().flatten()
}

/// A stand-in for the domain of a `def` that cannot be worked out yet. It is false, so it proves nothing.
fn reached_nowhere(predicate: Arc<Def>) -> Arc<Def> {
    predicate.define(Term::bool(false));
    predicate
}

/// The same meaning wherever `facts` hold, and safe to evaluate left to right with short circuits.
///
/// `a[k] != e` becomes `0 <= k < a.size and a[k] != e`. Guards that `facts`, or the formula so far, imply are left
/// out. A term of another sort gets guards only in the formulas inside it: its `definedness` is the caller's to check.
pub fn guarded(term: &Term, facts: &Facts) -> Term {
    match (term.form(), term.binder()) {
        (Form::Apply(Op::And, parts), _) => Term::and(in_sequence(parts, facts, true)),
        (Form::Apply(Op::Or, parts), _) => Term::or(in_sequence(parts, facts, false)),
        (Form::Apply(Op::Not, [inner]), _) => {
            let inner = guarded(inner, facts);
            match inner.form() {
                Form::Apply(Op::Compare(relation), [x, y]) => x.compare(relation.opposite(), y),
                _ => inner.negated(),
            }
        }
        (Form::Apply(Op::Implies, [x, y]), _) => guarded(x, facts).implies(guarded(y, &facts.with(x, true))),
        (Form::Apply(Op::If, [test, x, y]), _) => {
            guarded(test, facts).choose(guarded(x, &facts.with(test, true)), guarded(y, &facts.with(test, false)))
        }
        (_, Some(binder)) => binding(binder, term.sort().is_bool(), facts),
        _ if term.sort().is_bool() => {
            let (needed, facts) = missing(&definedness(term), facts);
            Term::and([needed, term.map_children(&mut |part| guarded(part, &facts))])
        }
        _ => term.map_children(&mut |child| guarded(child, facts)),
    }
}

/// `guarded` for `requires` or `ensures` lines, each of which may rely on those before it.
pub fn guarded_lines(lines: &[Term], facts: &Facts) -> Vec<Term> {
    in_sequence(lines, facts, true)
}

fn in_sequence(parts: &[Term], facts: &Facts, goes_on_if: bool) -> Vec<Term> {
    let mut facts = facts.clone();
    let next = |part| {
        let safe = guarded(part, &facts);
        facts.assume(part, goes_on_if);
        safe
    };
    parts.iter().map(next).collect()
}

/// The `conditions` that do not follow yet, and the facts once they hold.
fn missing(conditions: &Term, facts: &Facts) -> (Term, Facts) {
    let mut facts = facts.clone();
    let mut needed = Vec::new();
    for condition in conditions.conjuncts() {
        needed.push(match condition.form() {
            _ if facts.proves_where_defined(condition) => continue,
            Form::Apply(Op::Compare(_) | Op::Member, _) => condition.map_children(&mut |side| guarded(side, &facts)),
            _ => guarded(condition, &facts),
        });
        facts.assume(condition, true);
    }
    (Term::and(needed), facts)
}

fn binding(binder: &Binder, is_formula: bool, facts: &Facts) -> Term {
    let given = binder.domain.terms().filter(|term| is_formula && !term.sort().is_bool());
    let (needed, facts) = missing(&Term::and(given.map(definedness)), facts);
    let inside = facts.inside(binder);
    let safe = Term::bind(Binder {
        domain: binder.domain.map(&mut |term| guarded(term, &facts)),
        filter: binder.filter.as_ref().map(|filter| guarded(filter, &inside)),
        body: guarded(&binder.body, &binder.filter.as_ref().map_or(inside.clone(), |filter| inside.with(filter, true))),
        ..binder.clone()
    });
    match binder.kind {
        _ if !is_formula => safe,
        Binding::Quantify(Quantifier::Forall) => needed.implies(safe),
        _ => Term::and([needed, safe]),
    }
}
