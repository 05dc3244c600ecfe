//! A small vocabulary from the variables alone, for strategies that ask about every class.

use logic::{Name, Op, Operator, Quantifier, Range, Relation, Rule, Sort, Term, Theory, Var};

use crate::ProblemError;

pub fn clauses(theory: &Theory, hidden: &[Name]) -> Result<Vec<Term>, ProblemError> {
    let slots = theory.slots();
    let of_sort = |sort: Sort| slots.iter().filter(move |var| var.sort.plain() == sort);
    let numbers: Vec<Term> = of_sort(Sort::Int).map(Var::term).collect();
    let arrays: Vec<&Var> = of_sort(Sort::Int.array()).collect();
    if (numbers.len() + arrays.len()).pow(2) * (1 + arrays.len()) > logic::limits::CLAUSES {
        return Err(ProblemError::TooManyClauses);
    }
    let mut clauses: Vec<Term> = of_sort(Sort::Bool).map(Var::term).collect();
    for (at, x) in numbers.iter().enumerate() {
        for y in [Term::int(0)].iter().chain(&numbers[..at]) {
            clauses.extend([y.compare(Relation::Le, x.clone()), x.compare(Relation::Eq, y.clone())]);
        }
    }
    clauses.extend(over_other_sorts(&slots));
    if !hidden.is_empty() {
        clauses.extend(super::grammar::clauses(
            theory,
            &reading_rules(theory, hidden),
            hidden,
            theory.ops.unwrap_or(1),
        )?);
        return Ok(clauses);
    }
    let name = theory.fresh_name(&[]);
    let index = Term::local(&name);
    for (at, array) in arrays.iter().enumerate() {
        let (size, cell) = (theory.size_of(array), array.term().cell(index.clone()));
        let over = |kind, high: &Term, relation, other: Term| {
            Term::quantified(kind, &name, Range::until(Term::int(0), high.clone()), cell.compare(relation, other))
        };
        let next = array.term().cell(index.binary(Op::Add, Term::int(1)));
        clauses.push(size.compare(Relation::Gt, Term::int(0)));
        clauses.push(over(Quantifier::Forall, &size.binary(Op::Sub, Term::int(1)), Relation::Le, next));
        for x in &numbers {
            clauses.push(over(Quantifier::Exists, &size, Relation::Eq, x.clone()));
            clauses.push(over(Quantifier::Forall, &size, Relation::Le, x.clone()));
            let others = numbers.iter().filter(|y| *y != x);
            clauses.extend(others.map(|y| array.term().cell(x.clone()).compare(Relation::Eq, y.clone())));
        }
        for other in &arrays[..at] {
            clauses.push(size.compare(Relation::Eq, theory.size_of(other)));
            clauses.push(over(Quantifier::Forall, &size, Relation::Eq, other.term().cell(index.clone())));
            clauses.push(array.term().binary(Op::Perm, other.term()));
        }
    }
    Ok(clauses)
}

/// For each variable that is no scalar and no array of numbers: whether it is empty, and how it stands to the others.
fn over_other_sorts(slots: &[Var]) -> Vec<Term> {
    let mut clauses = Vec::new();
    for var in slots.iter().filter(|var| !var.sort.is_scalar() && !var.sort.is_number_array()) {
        let whole = var.term();
        if !matches!(var.sort, Sort::Tuple(_)) {
            clauses.push(whole.compare(Relation::Ne, Term::literal(logic::Value::list([]), &var.sort)));
        }
        let members = if let Sort::Map(_) = var.sort { whole.unary(Op::Keys) } else { whole.clone() };
        for other in slots.iter().filter(|other| *other != var).map(Var::term) {
            let equal = Op::Compare(Relation::Eq);
            let choices = [(Op::Member, &members), (Op::Subset, &whole), (equal, &whole)];
            let suits = |(op, right): &(Op, &Term)| op.accepts(&[other.sort().clone(), right.sort().clone()]).is_some();
            clauses.extend(choices.into_iter().filter(suits).map(|(op, right)| other.binary(op, right)));
            if matches!(&var.sort, Sort::Option(inner) if inner.plain() == other.sort().plain()) {
                clauses.push(whole.equals(other.unary(Op::Some)));
            }
        }
    }
    clauses
}

/// Rules that put injected variables to use where no grammar does: they read each array, to compare its cells.
pub fn reading_rules(theory: &Theory, injected: &[Name]) -> Vec<Rule> {
    let slots = theory.slots();
    let arrays = slots.iter().filter(|var| var.sort.is_number_array() && !injected.is_empty());
    let pairs = arrays.flat_map(|array| {
        slots.iter().filter(|var| var.sort.is_number() || var.sort.is_number_array()).map(move |other| (array, other))
    });
    let rule = |(array, other): (&Var, &Var)| Rule {
        left: array.term(),
        right: other.term(),
        operators: vec![if other.sort.is_array() { Operator::AtMost } else { Operator::Equal }],
    };
    pairs.map(rule).collect()
}
