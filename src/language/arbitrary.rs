//! Seeded random formulas and behaviors for property tests.

use fastrand::Rng;

use super::{Arith, Behavior, Expr, Name, Quantifier, Range, Relation, Sort, Sources, Theory, Value, Var};

pub fn theory_of(text: &str) -> Theory {
    Sources::from_text("test.spec", text).load().unwrap_or_else(|error| panic!("{error}"))
}

pub fn formula_of(theory: &Theory, text: &str) -> Expr {
    Sources::from_text("test.spec", &theory.to_string()).formula(theory, text).unwrap_or_else(|error| panic!("{error}"))
}

/// A predicate with every sort, and calls of both kinds in its vocabulary for `Generator` to reuse.
pub fn sample_theory() -> Theory {
    theory_of(
        "def has(int[] s, int v) = exists i in 0..s.size: s[i] == v;
         def ratio(int[] s, int k) = if k < 0 then k else s[k] / k;
         theory sample { int[] a, b; int x, y; bool p; vocabulary { has(a, x); ratio(a, x) == 0; } }",
    )
}

pub fn behavior(theory: &Theory, rng: &mut Rng) -> Behavior {
    let mut values: Vec<Value> = Vec::new();
    for var in theory.slots() {
        let first = theory.first_value(&var).and_then(|first| values.get(first.slot));
        let size = first.map_or(rng.usize(0..4), |first| first.cells().len());
        values.push(match var.sort.plain() {
            Sort::Bool => Value::Bool(rng.bool()),
            Sort::Int => Value::int(rng.i64(-3..5)),
            _ => Value::array((0..size).map(|_| rng.i64(-2..4))),
        });
    }
    Behavior(values)
}

pub struct Generator<'a> {
    theory: &'a Theory,
    rng: &'a mut Rng,
    locals: Vec<Name>,
}

impl<'a> Generator<'a> {
    pub fn new(theory: &'a Theory, rng: &'a mut Rng) -> Self {
        Generator { theory, rng, locals: Vec::new() }
    }

    fn var(&mut self, sort: Sort) -> Option<Var> {
        self.rng.choice(self.theory.slots().into_iter().filter(|var| var.sort.plain() == sort).collect::<Vec<_>>())
    }

    fn call(&mut self, sort: Sort, depth: usize) -> Option<Expr> {
        let def = self.rng.choice(self.theory.defs().into_iter().filter(|def| def.sort == sort).collect::<Vec<_>>())?;
        let mut argument = |parameter: &Var| match parameter.sort.plain() {
            Sort::Int => Some(self.term(depth)),
            other => self.var(other).map(Expr::Var),
        };
        let arguments = def.parameters.iter().map(&mut argument).collect::<Option<_>>()?;
        Some(Expr::Call(def, arguments))
    }

    pub fn term(&mut self, depth: usize) -> Expr {
        use Arith::*;
        let below = depth.saturating_sub(1);
        let term = match self.rng.usize(0..if depth == 0 { 5 } else { 16 }) {
            0 => self.var(Sort::Int).map(Expr::Var),
            1 | 2 => {
                self.rng.choice(self.locals.clone()).map(Expr::Local).or_else(|| self.var(Sort::Int).map(Expr::Var))
            }
            3 => self.var(Sort::Array).map(|array| self.theory.size_of(&array)),
            4 => None,
            5..=7 => self.var(Sort::Array).map(|array| Expr::cell(&array, self.term(below))),
            8 => self.var(Sort::Array).map(Expr::Sum),
            9 => self.var(Sort::Array).map(|array| Expr::Count(array, self.term(below).into())),
            10 if self.rng.bool() => Some(self.term(below).minus_sign()),
            10 => Some(Expr::Abs(self.term(below).into())),
            11 => Some(Expr::If(self.formula(below).into(), self.term(below).into(), self.term(below).into())),
            12 => self.call(Sort::Int, below),
            _ => {
                let operator = [Add, Sub, Mul, Div, Mod, Min, Max][self.rng.usize(0..7)];
                Some(self.term(below).arith(operator, self.term(below)))
            }
        };
        term.unwrap_or_else(|| Expr::int(self.rng.i64(-2..4)))
    }

    pub fn formula(&mut self, depth: usize) -> Expr {
        let below = depth.saturating_sub(1);
        let formula = match self.rng.usize(0..if depth == 0 { 2 } else { 14 }) {
            0 => self.var(Sort::Bool).map(Expr::Var),
            2 => Some(self.formula(below).negated()),
            3 | 4 => Some(Expr::junction(self.rng.bool(), [self.formula(below), self.formula(below), self.formula(0)])),
            5 => Some(self.formula(below).implies(self.formula(below))),
            6 => Some(self.formula(below).iff(self.formula(below))),
            7 | 8 => Some(self.quantified(below)),
            9 if self.rng.bool() => self.var(Sort::Array).zip(self.var(Sort::Array)).map(|(a, b)| Expr::Perm(a, b)),
            9 => Some(Expr::If(self.formula(below).into(), self.formula(below).into(), self.formula(below).into())),
            10 => self.call(Sort::Bool, below),
            _ => None,
        };
        formula
            .unwrap_or_else(|| self.term(depth.min(2)).compare(Relation::ALL[self.rng.usize(0..6)], self.term(below)))
    }

    fn quantified(&mut self, depth: usize) -> Expr {
        let kind = if self.rng.bool() { Quantifier::Forall } else { Quantifier::Exists };
        let range = Range { low: self.term(0), high: self.term(depth.min(1)), inclusive: self.rng.bool() };
        let name = self.theory.fresh_name(&self.locals);
        self.locals.push(name.clone());
        let body = self.formula(depth);
        self.locals.pop();
        Expr::quantified(kind, &name, range, body)
    }
}
