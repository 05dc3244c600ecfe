//! How hard a formula is to read. A literal costs about 100, so the rest mostly decides between equally long ones.

use logic::{Form, Op, Relation, Term, is_partial};

/// A clause's cost as a literal. Length only breaks ties.
pub fn weight(clause: &Term) -> usize {
    100 + 2 * nodes(clause)
}

fn nodes(clause: &Term) -> usize {
    let mut nodes = 0;
    clause.visit(&mut |_| nodes += 1);
    nodes.min(10)
}

/// Occurrences of clauses. A quantified formula or a call is one.
pub fn literals(formula: &Term) -> usize {
    match formula.form() {
        Form::Apply(Op::And, _)
        | Form::Apply(Op::Or, _)
        | Form::Apply(Op::Implies, _)
        | Form::Apply(Op::Iff, _)
        | Form::Apply(Op::Not, _) => formula.children().into_iter().map(literals).sum(),
        Form::Bool(_) => 0,
        _ => 1,
    }
}

/// For lines that all hold. A condition that an earlier line has too, or denies, reads as an `else`.
pub fn effort(lines: &[Term], inputs: usize) -> usize {
    let mut conditions: Vec<&Term> = Vec::new();
    let mut total = 0;
    for line in lines {
        let Form::Apply(Op::Implies, [condition, then]) = line.form() else {
            total += formula(line) + 10 * usize::from(lines.len() > 1 && matches!(line.form(), Form::Apply(Op::Or, _)));
            continue;
        };
        for part in condition.conjuncts() {
            let (clause, is_denied) =
                if let Form::Apply(Op::Not, [clause]) = part.form() { (clause, true) } else { (part, false) };
            total += if conditions.contains(&clause) { otherwise(clause) } else { formula(part) };
            total += 3 * usize::from(!clause.within(inputs)) + 150 * usize::from(is_denied && is_partial(clause));
            conditions.push(clause);
        }
        total += 5 + nested(then);
    }
    // `not p ==> q` with no line for `p` is a roundabout `p or q`.
    let roundabout = |line: &Term| match line.form() {
        Form::Apply(Op::Implies, [condition, _]) => match condition.form() {
            Form::Apply(Op::Not, [clause]) if conditions.iter().filter(|other| **other == clause).count() > 1 => 0,
            Form::Apply(Op::Not, [flag]) if matches!(flag.form(), Form::Var(_)) && flag.within(inputs) => 100,
            Form::Apply(Op::Not, [clause])
                if matches!(clause.form(), Form::Apply(Op::Compare(Relation::Eq | Relation::Ne), _)) =>
            {
                0
            }
            Form::Apply(Op::Not, [clause]) if matches!(clause.form(), Form::Apply(Op::Compare(_), _)) => 10,
            _ => 0,
        },
        _ => 0,
    };
    total + lines.iter().map(roundabout).sum::<usize>() - chain_saving(lines)
}

/// The cost of a condition's second mention. A flag, or a special value such as -1, is the natural thing to split on.
fn otherwise(condition: &Term) -> usize {
    match condition.form() {
        Form::Apply(Op::Compare(Relation::Eq | Relation::Ne), [x, y]) => match (x.form(), y.form()) {
            (Form::Var(_), Form::Int(n)) => 6 + 2 * usize::from(!n.is_negative()),
            _ => 7 * nodes(condition),
        },
        _ => 7 * nodes(condition),
    }
}

fn formula(e: &Term) -> usize {
    match e.form() {
        Form::Apply(Op::Not, [clause]) if is_partial(clause) => 70 + weight(clause),
        Form::Apply(Op::Not, [clause]) if matches!(clause.form(), Form::Apply(Op::Compare(_), _)) => 2 + weight(clause),
        Form::Apply(Op::Not, [inner]) => 4 + formula(inner),
        Form::Apply(Op::And, parts) => parts.iter().map(nested).sum::<usize>() - chain_saving(parts),
        Form::Apply(Op::Or, cases) => {
            // `not p or q` is a roundabout `p ==> q`.
            let extra = |case: &Term| {
                35 * usize::from(needs_brackets(case)) + 8 * usize::from(matches!(case.form(), Form::Apply(Op::Not, _)))
            };
            cases.iter().map(|case| formula(case) + extra(case)).sum()
        }
        Form::Apply(Op::Implies, [x, y]) => 5 + formula(x) + nested(y),
        // Readers take `<==>` for a definition, which suits a Boolean variable or two plain sides.
        Form::Apply(Op::Iff, [x, y]) if matches!(x.form(), Form::Var(_)) || literals(y) == 1 => {
            10 + formula(x) + formula(y)
        }
        Form::Apply(Op::Iff, [x, y]) => 150 + formula(x) + formula(y),
        _ => weight(e),
    }
}

fn nested(e: &Term) -> usize {
    formula(e)
        + if matches!(e.form(), Form::Apply(Op::Or, _) | Form::Apply(Op::Implies, _) | Form::Apply(Op::Iff, _)) {
            30
        } else {
            0
        }
}

fn needs_brackets(e: &Term) -> bool {
    matches!(e.form(), Form::Apply(Op::And, parts) if links(parts) + 1 < parts.len())
}

fn chain_saving(parts: &[Term]) -> usize {
    15 * links(parts)
}

/// How many of `parts` can be followed by another in a chain such as `0 <= i < n`.
fn links(parts: &[Term]) -> usize {
    let rising = |part: &Term| {
        let part = part.negation_normal(true);
        match part.form() {
            Form::Apply(Op::Compare(relation @ (Relation::Gt | Relation::Ge)), [x, y]) => {
                y.compare(relation.mirrored(), x)
            }
            _ => part,
        }
    };
    let is_atom = |part: &&Term| literals(part) == 1;
    let parts: Vec<Term> = parts.iter().filter(is_atom).map(rising).collect();
    let mut unused = parts.clone();
    let is_linked =
        |part: &&Term| unused.iter().position(|next| part.chains_into(next)).map(|at| unused.remove(at)).is_some();
    parts.iter().filter(is_linked).count()
}
