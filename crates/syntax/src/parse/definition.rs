//! The parts of a `def`, and terms that stand alone.

use logic::limits::{SORT_NESTING, VARIABLES};
use logic::{Sort, Term, Theory, Var};

use super::{Parsed, Parser};
use crate::Mistake;
use crate::lexer::Kind;

impl Parser<'_, '_> {
    /// `(int[] a, int e): nat =`, which gives the parameters and any result sort.
    pub fn heading(&mut self) -> Parsed<(Vec<Var>, Option<Sort>)> {
        self.expect("(")?;
        self.list(")", |p| {
            let sort = p.required_sort(SORT_NESTING)?;
            let (name, span) = p.name()?;
            if p.is_variable(&name) {
                return Err(p.error(Mistake::Duplicate(name.to_string()), span));
            }
            p.slots.push(Var::new(p.slots.len(), name, sort));
            p.within_limit(p.slots.len(), VARIABLES, "variables")
        })?;
        self.input_count = self.slots.len();
        let result = self.eat(":").then(|| self.required_sort(SORT_NESTING)).transpose()?;
        if !(self.eat("==") || result.is_some() && self.eat(">=")) {
            return Err(self.expected("`=`"));
        }
        Ok((self.slots.clone(), result))
    }

    /// What follows the `heading`, with its `;`.
    pub fn body(&mut self, result: Option<&Sort>) -> Parsed<Term> {
        let body = self.whole_expression()?;
        let body = self.of_sort(body, result.unwrap_or(&Sort::Unknown))?;
        if !body.sort().is_known() {
            return Err(self.expected("a result sort for this `def`").hinting("name it, as in `def f(): int[] = [];`"));
        }
        self.expect(";").map(|()| body)
    }

    /// One formula over the variables of `theory`, and nothing after it.
    pub fn lone_formula(&mut self, theory: &Theory) -> Parsed<Term> {
        self.enter(theory);
        let formula = self.formula()?;
        self.end_of_text().map(|()| formula)
    }

    pub fn lone_term_in(&mut self, theory: &Theory) -> Parsed<Term> {
        self.enter(theory);
        let term = self.whole_expression()?;
        self.end_of_text().map(|()| term)
    }

    /// One term of any sort over these inputs, and nothing after it.
    pub fn lone_term(&mut self, inputs: &[Var]) -> Parsed<Term> {
        (self.slots, self.input_count) = (inputs.to_vec(), inputs.len());
        let term = self.whole_expression()?;
        self.end_of_text().map(|()| term)
    }

    fn end_of_text(&mut self) -> Parsed<()> {
        self.eat(";");
        if self.peek().kind == Kind::End { Ok(()) } else { Err(self.expected("the end of the formula")) }
    }
}
