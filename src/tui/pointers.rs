//! Which integers are indices into which arrays, so that the table can point at their cells.

use std::collections::BTreeSet;

use logic::{Form, Op};
use logic::{Name, Operator, Quantified, Relation, Sort, Specification, Term, Theory, Var};

/// Pairs of an integer's name and an array's.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pointers(BTreeSet<(Name, Name)>);

impl Pointers {
    pub fn of(theory: &Theory) -> Pointers {
        let mut pointers = Pointers::default().with(&theory.specification);
        let families = theory.equivalence.families.iter().map(|family| &family.formula);
        let formulas = [&theory.predicates, &theory.assume, &theory.vocabulary].into_iter().flatten();
        formulas.chain(families).for_each(|formula| pointers.read(formula));
        for rule in theory.grammar.iter().chain(&theory.equivalence.grammar) {
            if rule.operators.iter().any(|op| matches!(op, Operator::Index | Operator::Bound | Operator::Read)) {
                for (array, index) in [(&rule.left, &rule.right), (&rule.right, &rule.left)] {
                    pointers.add(index, array);
                }
            }
        }
        pointers
    }

    pub fn with(&self, specification: &Specification) -> Pointers {
        let mut pointers = self.clone();
        specification.requires.iter().chain(&specification.ensures).for_each(|line| pointers.read(line));
        pointers
    }

    pub fn points(&self, index: &Var, array: &Var) -> bool {
        self.0.contains(&(index.name.clone(), array.name.clone()))
    }

    fn read(&mut self, formula: &Term) {
        formula.inlined().visit(&mut |part| match part.form() {
            Form::Apply(Op::Cell | Op::Slice | Op::Drop | Op::Take, [array, positions @ ..]) => {
                positions.iter().for_each(|position| self.add(position, array));
            }
            Form::Quantified(quantified) => self.read_quantified(quantified),
            _ => {}
        });
    }

    /// The ends of the range are positions, and so is `root` in `forall i in 0..a.size: i == root ==> a[i] == 0`.
    fn read_quantified(&mut self, Quantified { name, range, body, .. }: Quantified) {
        let (mut arrays, mut positions) = (Vec::new(), vec![&range.low, &range.high]);
        body.visit(&mut |part| match part.form() {
            Form::Apply(Op::Cell, [array, index]) if index.mentions(name) => arrays.push(array),
            Form::Apply(Op::Compare(Relation::Eq | Relation::Ne), [x, y]) if x.is_local(name) || y.is_local(name) => {
                positions.extend([x, y])
            }
            _ => {}
        });
        for array in arrays {
            positions.iter().for_each(|position| self.add(position, array));
        }
    }

    /// `x` is a position in `a[x]` and `a[x + 1]`, but only a distance in `a[i + x]`.
    fn add(&mut self, index: &Term, array: &Term) {
        match (index.form(), array.var()) {
            (Form::Var(var), Some(array)) if var.sort.widened() == Sort::Int && array.sort.is_array() => {
                self.0.insert((var.name.clone(), array.name.clone()));
            }
            (Form::Apply(_, [position, offset]), _) if matches!(offset.form(), Form::Int(_)) => {
                self.add(position, array)
            }
            _ => {}
        }
    }
}
