//! How hard a formula is to read. A literal costs about 100, so the rest mostly decides between equally long ones.

use crate::language::{Expr, Relation, definedness};

/// A clause's cost as a literal. Length only breaks ties.
pub fn weight(clause: &Expr) -> usize {
    100 + 2 * nodes(clause)
}

fn nodes(clause: &Expr) -> usize {
    let mut nodes = 0;
    clause.visit(&mut |_| nodes += 1);
    nodes.min(10)
}

/// Occurrences of clauses. A quantified formula or a call is one.
pub fn literals(formula: &Expr) -> usize {
    match formula {
        Expr::And(_) | Expr::Or(_) | Expr::Implies(..) | Expr::Iff(..) | Expr::Not(_) => {
            formula.children().into_iter().map(literals).sum()
        }
        Expr::Bool(_) => 0,
        _ => 1,
    }
}

/// Whether it is a comparison that can be undefined. Its negation then needs a guard in front.
pub fn is_partial(e: &Expr) -> bool {
    matches!(e, Expr::Compare(..)) && definedness(e) != Expr::TRUE
}

/// For lines that all hold. A condition that an earlier line has too, or denies, reads as an `else`.
pub fn effort(lines: &[Expr], inputs: usize) -> usize {
    let mut conditions: Vec<&Expr> = Vec::new();
    let mut total = 0;
    for line in lines {
        let Expr::Implies(condition, then) = line else {
            total += formula(line) + 10 * usize::from(lines.len() > 1 && matches!(line, Expr::Or(_)));
            continue;
        };
        for part in condition.conjuncts() {
            let (clause, is_denied) = if let Expr::Not(clause) = part { (&**clause, true) } else { (part, false) };
            total += if conditions.contains(&clause) { otherwise(clause) } else { formula(part) };
            total += 3 * usize::from(!clause.within(inputs)) + 150 * usize::from(is_denied && is_partial(clause));
            conditions.push(clause);
        }
        total += 5 + nested(then);
    }
    // `not p ==> q` with no line for `p` is a roundabout `p or q`.
    let roundabout = |line: &Expr| match line {
        Expr::Implies(condition, _) => match &**condition {
            Expr::Not(clause) if conditions.iter().filter(|other| **other == &**clause).count() > 1 => 0,
            Expr::Not(flag) if matches!(**flag, Expr::Var(_)) && flag.within(inputs) => 100,
            Expr::Not(clause) if matches!(**clause, Expr::Compare(Relation::Eq | Relation::Ne, ..)) => 0,
            Expr::Not(clause) if matches!(**clause, Expr::Compare(..)) => 10,
            _ => 0,
        },
        _ => 0,
    };
    total + lines.iter().map(roundabout).sum::<usize>() - chain_saving(lines)
}

/// The cost of a condition's second mention. A flag, or a special value such as -1, is the natural thing to split on.
fn otherwise(condition: &Expr) -> usize {
    match condition {
        Expr::Compare(Relation::Eq | Relation::Ne, x, y) => match (&**x, &**y) {
            (Expr::Var(_), Expr::Int(n)) => 6 + 2 * usize::from(!n.is_negative()),
            _ => 7 * nodes(condition),
        },
        _ => 7 * nodes(condition),
    }
}

fn formula(e: &Expr) -> usize {
    match e {
        Expr::Not(clause) if is_partial(clause) => 70 + weight(clause),
        Expr::Not(clause) if matches!(**clause, Expr::Compare(..)) => 2 + weight(clause),
        Expr::Not(inner) => 4 + formula(inner),
        Expr::And(parts) => parts.iter().map(nested).sum::<usize>() - chain_saving(parts),
        Expr::Or(cases) => {
            // `not p or q` is a roundabout `p ==> q`.
            let extra =
                |case: &Expr| 35 * usize::from(needs_brackets(case)) + 8 * usize::from(matches!(case, Expr::Not(_)));
            cases.iter().map(|case| formula(case) + extra(case)).sum()
        }
        Expr::Implies(x, y) => 5 + formula(x) + nested(y),
        // Readers take `<==>` for a definition, which suits a Boolean variable or two plain sides.
        Expr::Iff(x, y) if matches!(**x, Expr::Var(_)) || literals(y) == 1 => 10 + formula(x) + formula(y),
        Expr::Iff(x, y) => 150 + formula(x) + formula(y),
        _ => weight(e),
    }
}

fn nested(e: &Expr) -> usize {
    formula(e) + if matches!(e, Expr::Or(_) | Expr::Implies(..) | Expr::Iff(..)) { 30 } else { 0 }
}

fn needs_brackets(e: &Expr) -> bool {
    matches!(e, Expr::And(parts) if links(parts) + 1 < parts.len())
}

fn chain_saving(parts: &[Expr]) -> usize {
    15 * links(parts)
}

/// How many of `parts` can be followed by another in a chain such as `0 <= i < n`.
fn links(parts: &[Expr]) -> usize {
    let rising = |part: &Expr| match part.negation_normal(true) {
        Expr::Compare(relation @ (Relation::Gt | Relation::Ge), x, y) => Expr::Compare(relation.mirrored(), y, x),
        other => other,
    };
    let is_atom = |part: &&Expr| literals(part) == 1;
    let parts: Vec<Expr> = parts.iter().filter(is_atom).map(rising).collect();
    let mut unused = parts.clone();
    let is_linked =
        |part: &&Expr| unused.iter().position(|next| part.chains_into(next)).map(|at| unused.remove(at)).is_some();
    parts.iter().filter(is_linked).count()
}
