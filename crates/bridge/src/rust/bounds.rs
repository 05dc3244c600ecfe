//! How large the numbers in a term can be, so that only arithmetic that could overflow is written as checked.

use logic::{Domain, Form, Int, Machine, Name, Op, Sort, Term, Var};
use rustc_hash::FxHashMap;

/// Bounds on absolute values: of an `i64`, of a slice's length, of what surely fits an `i128`, and of any `i128`.
const WORD: f64 = (1u64 << 63) as f64;
const LENGTH: f64 = (1u64 << 60) as f64;
const FITS: f64 = 1.5 * WORD * WORD;
const ANY: f64 = 2.0 * FITS;

/// A bound on every number in each variable in scope.
#[derive(Clone, Default)]
pub struct Bounds(FxHashMap<Name, f64>);

fn of_sort(sort: &Sort) -> f64 {
    match sort {
        Sort::Nat => 2.0 * WORD,
        Sort::Machine(Machine { bits, is_signed, .. }) => f64::from(bits - u8::from(*is_signed)).exp2().min(ANY),
        _ if sort.parts().is_empty() => WORD,
        _ => sort.parts().iter().map(of_sort).fold(0.0, f64::max),
    }
}

impl Bounds {
    pub fn of_sorts(parameters: &[Var]) -> Bounds {
        Bounds(parameters.iter().map(|var| (var.name.clone(), of_sort(&var.sort))).collect())
    }

    /// A parameter past the end of `given` may hold anything.
    pub fn of_arguments(parameters: &[Var], given: &[f64]) -> Bounds {
        Bounds(parameters.iter().map(|var| var.name.clone()).zip(given.iter().copied()).collect())
    }

    pub fn bind(&mut self, name: &Name, domain: &Domain) {
        self.0.insert(name.clone(), self.largest(domain.terms()));
    }

    pub fn may_overflow(&self, e: &Term) -> bool {
        self.of(e) > FITS
    }

    fn largest<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> f64 {
        terms.into_iter().map(|term| self.of(term)).fold(0.0, f64::max)
    }

    pub fn of(&self, e: &Term) -> f64 {
        let of_number = |n: &Int| (n.bits() as f64).exp2();
        let bound = match e.form() {
            _ if e.sort().is_bool() => 0.0,
            Form::Int(n) => of_number(n),
            Form::Char(_) => WORD,
            Form::Literal(value) => value.numbers().into_iter().map(of_number).fold(0.0, f64::max),
            Form::Var(Var { name, .. }) | Form::Local(name) => self.0.get(name).copied().unwrap_or(ANY),
            Form::Apply(Op::Size | Op::Count, _) => LENGTH,
            Form::Apply(Op::Sum, [cells]) => LENGTH * self.of(cells),
            Form::Apply(Op::Add | Op::Sub, [x, y]) => self.of(x) + self.of(y),
            Form::Apply(Op::Mul, [x, y]) => self.of(x) * self.of(y),
            Form::Apply(Op::Neg | Op::Abs | Op::Div | Op::Cell | Op::Field(_) | Op::Unwrap, [x, ..])
            | Form::Apply(Op::Slice | Op::Drop | Op::Take | Op::Least | Op::Greatest | Op::Lookup, [x, ..])
            | Form::Apply(Op::Mod, [_, x]) => self.of(x),
            Form::Apply(Op::Min | Op::Max | Op::If | Op::Concat | Op::ArrayOf | Op::TupleOf, parts) => {
                self.largest(parts)
            }
            Form::Bind(binder) => {
                let mut inside = self.clone();
                inside.bind(&binder.name, &binder.domain);
                inside.of(&binder.body)
            }
            Form::Call(def, given) if !def.is_recursive() => {
                let given: Vec<f64> = given.iter().map(|argument| self.of(argument)).collect();
                Bounds::of_arguments(&def.parameters, &given).of(def.body())
            }
            _ => ANY,
        };
        bound.min(ANY)
    }
}
