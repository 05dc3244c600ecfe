//! Spelling out the guards that "an undefined comparison is false" leaves unsaid.

use super::{Arith, Expr, Facts, Quantified, Quantifier, Relation, Sort};

/// When a term, or both sides of a comparison, can be computed. Read left to right, it is itself safe.
pub fn definedness(e: &Expr) -> Expr {
    let mut conditions = Vec::new();
    match e {
        Expr::Compare(_, x, y) => [x, y].into_iter().for_each(|side| collect(side, &mut conditions)),
        term => collect(term, &mut conditions),
    }
    Expr::and(conditions)
}

fn collect(term: &Expr, conditions: &mut Vec<Expr>) {
    if term.sort() == Sort::Bool {
        return;
    }
    let own = match term {
        Expr::If(test, x, y) => {
            let test = (**test).clone();
            Expr::and([test.clone().implies(definedness(x)), test.negated().implies(definedness(y))])
        }
        _ => {
            term.children().into_iter().for_each(|child| collect(child, conditions));
            match term {
                Expr::Cell(array, index) => {
                    super::Range::until(Expr::int(0), Expr::Size(array.clone())).contains(index)
                }
                Expr::Arith(Arith::Div | Arith::Mod, _, divisor) => match &**divisor {
                    Expr::Int(n) => Expr::Bool(*n != super::Int::ZERO),
                    divisor => divisor.clone().compare(Relation::Ne, Expr::int(0)),
                },
                Expr::Call(def, arguments) => definedness(&def.applied(arguments)),
                _ => Expr::TRUE,
            }
        }
    };
    for condition in own.conjuncts() {
        if !conditions.contains(condition) {
            conditions.push(condition.clone());
        }
    }
}

/// The same meaning wherever `facts` hold, and safe to evaluate left to right with short circuits.
///
/// `a[k] != e` becomes `0 <= k < a.size and a[k] != e`. Guards that `facts`, or the formula so far, imply are left
/// out. An integer term gets guards only in its `if` tests: its `definedness` is the caller's to check.
pub fn guarded(e: &Expr, facts: &Facts) -> Expr {
    match e {
        Expr::And(parts) => Expr::and(in_sequence(parts, facts, true)),
        Expr::Or(parts) => Expr::or(in_sequence(parts, facts, false)),
        Expr::Not(inner) => match guarded(inner, facts) {
            Expr::Compare(relation, x, y) => Expr::Compare(relation.opposite(), x, y),
            other => other.negated(),
        },
        Expr::Implies(x, y) => guarded(x, facts).implies(guarded(y, &facts.with(x, true))),
        Expr::If(test, x, y) => {
            let (x, y) = (guarded(x, &facts.with(test, true)), guarded(y, &facts.with(test, false)));
            Expr::If(guarded(test, facts).into(), x.into(), y.into())
        }
        Expr::Quantified(q) => quantified(q, facts),
        Expr::Compare(..) => behind(&definedness(e), e, facts),
        Expr::Call(def, arguments) if def.sort == Sort::Bool => {
            behind(&Expr::and(arguments.iter().map(definedness)), e, facts)
        }
        _ => e.map_children(&mut |child| guarded(child, facts)),
    }
}

/// `guarded` for `requires` or `ensures` lines, each of which may rely on those before it.
pub fn guarded_lines(lines: &[Expr], facts: &Facts) -> Vec<Expr> {
    in_sequence(lines, facts, true)
}

fn in_sequence(parts: &[Expr], facts: &Facts, goes_on_if: bool) -> Vec<Expr> {
    let mut facts = facts.clone();
    let next = |part| {
        let safe = guarded(part, &facts);
        facts.assume(part, goes_on_if);
        safe
    };
    parts.iter().map(next).collect()
}

/// The `conditions` that do not follow yet, and the facts once they hold.
fn missing(conditions: &Expr, facts: &Facts) -> (Expr, Facts) {
    let mut facts = facts.clone();
    let mut needed = Vec::new();
    for condition in conditions.conjuncts() {
        let safe = match condition {
            _ if facts.proves_where_defined(condition) => continue,
            Expr::Implies(test, then) if facts.with(test, true).proves(then) => continue,
            Expr::Compare(..) => condition.map_children(&mut |side| guarded(side, &facts)),
            _ => guarded(condition, &facts),
        };
        needed.push(safe);
        facts.assume(condition, true);
    }
    (Expr::and(needed), facts)
}

fn behind(conditions: &Expr, atom: &Expr, facts: &Facts) -> Expr {
    let (needed, facts) = missing(conditions, facts);
    Expr::and([needed, atom.map_children(&mut |part| guarded(part, &facts))])
}

fn quantified(q: &Quantified, facts: &Facts) -> Expr {
    let (needed, facts) = missing(&Expr::and([definedness(&q.range.low), definedness(&q.range.high)]), facts);
    let mut inside = facts.hiding(&q.name);
    if !q.range.low.mentions(&q.name) && !q.range.high.mentions(&q.name) {
        inside.assume(&q.range.contains(&Expr::Local(q.name.clone())), true);
        if q.body.any(&|e| matches!(e, Expr::Arith(Arith::Div | Arith::Mod, ..))) {
            inside.instantiate(&Expr::Local(q.name.clone()));
        }
    }
    let range = super::Range { low: guarded(&q.range.low, &facts), high: guarded(&q.range.high, &facts), ..q.range };
    let safe = Expr::quantified(q.kind, &q.name, range, guarded(&q.body, &inside));
    if q.kind == Quantifier::Forall { needed.implies(safe) } else { Expr::and([needed, safe]) }
}
