//! A small vocabulary from the variables alone, for strategies that ask about every class.

use crate::language::{Arith, Expr, Name, Operator, Quantifier, Range, Relation, Rule, Sort, Theory, Var};

pub fn clauses(theory: &Theory, hidden: &[Name]) -> Result<Vec<Expr>, String> {
    let slots = theory.slots();
    let of_sort = |sort: Sort| slots.iter().filter(move |var| var.sort.plain() == sort);
    let numbers: Vec<Expr> = of_sort(Sort::Int).cloned().map(Expr::Var).collect();
    let arrays: Vec<&Var> = of_sort(Sort::Array).collect();
    if (numbers.len() + arrays.len()).pow(2) * (1 + arrays.len()) > crate::limits::CLAUSES {
        return Err(super::too_many_clauses());
    }
    let mut clauses: Vec<Expr> = of_sort(Sort::Bool).cloned().map(Expr::Var).collect();
    for (at, x) in numbers.iter().enumerate() {
        for y in [Expr::int(0)].iter().chain(&numbers[..at]) {
            clauses.extend([y.clone().compare(Relation::Le, x.clone()), x.clone().compare(Relation::Eq, y.clone())]);
        }
    }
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
    let index = Expr::Local(name.clone());
    for (at, array) in arrays.iter().enumerate() {
        let (size, cell) = (theory.size_of(array), Expr::cell(array, index.clone()));
        let over = |kind, high: &Expr, relation, other: Expr| {
            Expr::quantified(
                kind,
                &name,
                Range::until(Expr::int(0), high.clone()),
                cell.clone().compare(relation, other),
            )
        };
        let next = Expr::cell(array, index.clone().arith(Arith::Add, Expr::int(1)));
        clauses.push(size.clone().compare(Relation::Gt, Expr::int(0)));
        clauses.push(over(Quantifier::Forall, &size.clone().arith(Arith::Sub, Expr::int(1)), Relation::Le, next));
        for x in &numbers {
            clauses.push(over(Quantifier::Exists, &size, Relation::Eq, x.clone()));
            clauses.push(over(Quantifier::Forall, &size, Relation::Le, x.clone()));
            let others = numbers.iter().filter(|y| *y != x);
            clauses.extend(others.map(|y| Expr::cell(array, x.clone()).compare(Relation::Eq, y.clone())));
        }
        for other in &arrays[..at] {
            clauses.push(size.clone().compare(Relation::Eq, theory.size_of(other)));
            clauses.push(over(Quantifier::Forall, &size, Relation::Eq, Expr::cell(other, index.clone())));
            clauses.push(Expr::Perm((*array).clone(), (*other).clone()));
        }
    }
    Ok(clauses)
}

/// Rules that put injected variables to use where no grammar does: they read each array, to compare its cells.
pub fn reading_rules(theory: &Theory, injected: &[Name]) -> Vec<Rule> {
    let slots = theory.slots();
    let arrays = slots.iter().filter(|var| var.sort.is_array() && !injected.is_empty());
    let pairs =
        arrays.flat_map(|array| slots.iter().filter(|var| var.sort != Sort::Bool).map(move |other| (array, other)));
    let rule = |(array, other): (&Var, &Var)| Rule {
        left: Expr::Var(array.clone()),
        right: Expr::Var(other.clone()),
        operators: vec![if other.sort.is_array() { Operator::AtMost } else { Operator::Equal }],
    };
    pairs.map(rule).collect()
}
