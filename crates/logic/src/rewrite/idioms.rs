//! Rewriting a term to the equivalent that people would write, such as `n * (m + 1)` for `n + n * m`.

use crate::{Form, Op, Quantified, Quantifier, Relation, Term, is_partial};

/// Arithmetic on two numerals, worked out: `a[1 + 1]` reads better as `a[2]`.
pub fn folded(e: Term) -> Term {
    let Form::Apply(op, [x, y]) = e.form() else { return e };
    match (x.form(), y.form()) {
        (Form::Int(x), Form::Int(y)) if op != Op::Pow => op.arithmetic(x, y).map_or(e, Term::integer),
        _ => e,
    }
}

/// One node, with the same meaning. Its parts are idiomatic already.
pub fn idiomatic(e: Term) -> Term {
    match e.form() {
        Form::Apply(Op::Not, [inner]) if matches!(inner.op(), Some(Op::Compare(_))) && !is_partial(inner) => {
            idiomatic(e.negation_normal(true))
        }
        Form::Apply(Op::Compare(relation), [x, y]) => comparison(x, relation, y),
        Form::Apply(op @ (Op::Add | Op::Mul), [x, y]) => arithmetic(x, op, y),
        Form::Apply(Op::Implies, [guard, then]) => match guard.form() {
            // Under `r == -1`, the search may have used `r` as a cheap way to write -1.
            Form::Apply(Op::Compare(Relation::Eq), [var, value])
                if var.var().is_some() && matches!(value.form(), Form::Int(_)) =>
            {
                guard.implies(then.rewritten(&mut |part| match part.form() {
                    Form::Apply(Op::Compare(relation), [x, y]) if y == var && x.op() == Some(Op::Cell) => {
                        comparison(x, relation, value)
                    }
                    _ => part,
                }))
            }
            _ => e,
        },
        Form::Quantified(q) if q.kind == Quantifier::Forall => at_one_place(q).unwrap_or(e),
        _ => e,
    }
}

/// `forall i: i == k ==> p(i)` speaks only of `k`.
fn at_one_place(q: Quantified) -> Option<Term> {
    let [guard, then] = q.body.operands(Op::Implies)? else { return None };
    let [index, place] = guard.operands(Op::Compare(Relation::Eq))? else { return None };
    (index.is_local(q.name) && place.var().is_some())
        .then(|| q.range.contains(place).implies(then.substituted(q.name, place)))
}

fn comparison(x: &Term, relation: Relation, y: &Term) -> Term {
    let slot = |term: &Term| term.var().map(|var| var.slot);
    let is_backwards = match (x.form(), y.form()) {
        (Form::Apply(Op::Size, [array]), Form::Var(_)) => relation != Relation::Eq || slot(array) < slot(y),
        (Form::Var(_), Form::Apply(Op::Size, [array])) => relation == Relation::Eq && slot(x) < slot(array),
        (Form::Int(_), Form::Apply(Op::Size, _)) => true,
        // An equation gives the later array, which is the output; an order reads from the earlier one.
        (Form::Apply(Op::Cell, [a, at]), Form::Apply(Op::Cell, [b, other])) if a != b => match relation {
            Relation::Eq => slot(a) < slot(b) && x.is_closed(),
            _ => slot(a) > slot(b) && at == other,
        },
        (Form::Apply(Op::Cell, [_, at]), Form::Apply(Op::Cell, [_, other])) => {
            at.operands(Op::Add).is_some_and(|parts| parts[0] == *other)
        }
        _ => false,
    };
    let zero = Term::int(0);
    match (x.form(), relation, y.form()) {
        _ if is_backwards => y.compare(relation.mirrored(), x),
        (Form::Apply(Op::Size, _), Relation::Ne, _) if *y == zero => x.compare(Relation::Gt, zero),
        (Form::Apply(Op::Mul, factors), Relation::Ne, _) if *y == zero => {
            Term::and(factors.iter().map(|factor| comparison(factor, relation, y)))
        }
        (_, Relation::Le, Form::Apply(Op::Sub, [whole, one])) if *x == zero && one.is_int(1) => {
            whole.compare(Relation::Gt, zero)
        }
        (_, Relation::Gt, _) if y.is_int(-1) => x.compare(Relation::Ge, zero),
        (_, Relation::Le, _) if y.is_int(-1) => x.compare(Relation::Lt, zero),
        _ => x.compare(relation, y),
    }
}

fn arithmetic(x: &Term, op: Op, y: &Term) -> Term {
    match (op, y.form()) {
        (Op::Add, _) if x == y => Term::int(2).binary(Op::Mul, x),
        // `n + n * m` is `n * (m + 1)`.
        (Op::Add, Form::Apply(Op::Mul, [first, second])) if [first, second].contains(&x) => {
            let other = if first == x { second } else { first };
            match other.form() {
                Form::Int(n) => Term::integer(n.plus(&1.into())).binary(Op::Mul, x),
                _ => x.binary(Op::Mul, other.binary(Op::Add, Term::int(1))),
            }
        }
        (Op::Add, Form::Apply(Op::Sub, [first, second])) => arithmetic(x, op, first).binary(Op::Sub, second),
        (_, Form::Apply(inner, [first, second])) if inner == op => arithmetic(&arithmetic(x, op, first), op, second),
        _ => x.binary(op, y),
    }
}
