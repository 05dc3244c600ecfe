//! A specification taken apart into cases, each with the answers that support it.

use logic::{Form, Op, Relation, Specification, Term, Theory};

use super::Judged;
use crate::setting::holds;

#[derive(Clone, Debug, PartialEq)]
pub struct SupportedCase {
    pub formula: String,
    /// The indices of the answers that it lets in, or for a condition that must hold, of those that it rules out.
    pub answers: Vec<usize>,
}

pub fn supported(theory: &Theory, specification: &Specification, judged: &[Judged]) -> Vec<SupportedCase> {
    let mut cases = Cases { judged, found: Vec::new() };
    for line in specification.requires.iter().filter(|line| !line.is(true)) {
        let text = format!("requires {}", line.as_requirement());
        cases.add(text, |answer| !answer.is_allowed && !holds(line, &answer.behavior));
    }
    if theory.is_contract() {
        specification.ensures.iter().filter(|line| !line.is(true)).for_each(|line| cases.of_line(line));
    } else {
        cases.of_test(&specification.post(), &|answer| answer.is_right);
    }
    cases.found
}

struct Cases<'j> {
    judged: &'j [Judged],
    found: Vec<SupportedCase>,
}

impl Cases<'_> {
    fn add(&mut self, formula: String, supports: impl Fn(&Judged) -> bool) {
        let answers = self.judged.iter().filter(|answer| supports(answer)).map(|answer| answer.index).collect();
        self.found.push(SupportedCase { formula, answers });
    }

    /// A case that the right behaviors which meet `condition` fall under.
    fn add_for(&mut self, formula: String, condition: &Term) {
        self.add(formula, |answer| answer.is_right == Some(true) && holds(condition, &answer.behavior));
    }

    fn of_line(&mut self, line: &Term) {
        match line.form() {
            Form::Apply(Op::Iff | Op::Compare(Relation::Eq), [flag, test])
                if flag.var().is_some() && flag.sort().is_bool() =>
            {
                self.of_test(test, &|answer| (answer.is_right == Some(true)).then(|| holds(flag, &answer.behavior)))
            }
            Form::Apply(Op::Compare(Relation::Eq), [output, value]) if output.var().is_some() => {
                self.of_choice(value, &Term::bool(true), "", &|value| output.equals(value))
            }
            Form::Apply(Op::If, _) => self.of_choice(line, &Term::bool(true), "", &Term::clone),
            Form::Apply(Op::Implies, [guard, _]) => self.add_for(line.to_string(), guard),
            _ => line.disjuncts().iter().for_each(|case| self.add_for(case.to_string(), case)),
        }
    }

    /// `choice` applies where `reached` holds, which `suffix` puts in words. `claim` says that it is the result.
    fn of_choice(&mut self, choice: &Term, reached: &Term, suffix: &str, claim: &dyn Fn(&Term) -> Term) {
        match choice.form() {
            Form::Apply(Op::If, [test, then, otherwise]) => {
                let and = |condition: Term| Term::and([reached.clone(), condition]);
                let is_nested = suffix.starts_with(" if");
                let words = if is_nested { format!("{suffix}, and {test}") } else { format!(" if {test}") };
                self.of_choice(then, &and(test.clone()), &words, claim);
                self.of_choice(otherwise, &and(test.negated()), if is_nested { suffix } else { " otherwise" }, claim);
            }
            Form::Apply(Op::Min | Op::Max, parts) => {
                for part in parts {
                    self.of_choice(part, &Term::and([reached.clone(), choice.equals(part)]), suffix, claim);
                }
            }
            _ => self.add_for(format!("{}{suffix}", claim(choice)), reached),
        }
    }

    /// `verdict` is what an answer says of `test`.
    fn of_test(&mut self, test: &Term, verdict: &dyn Fn(&Judged) -> Option<bool>) {
        let (parts, decisive) = match (test.conjuncts(), test.disjuncts()) {
            (parts @ [_, _, ..], _) => (parts, Some(false)),
            (_, parts @ [_, _, ..]) => (parts, Some(true)),
            _ => (std::slice::from_ref(test), None),
        };
        for part in parts.iter().filter(|part| part.value().is_none()) {
            self.add(part.to_string(), |answer| {
                verdict(answer)
                    .is_some_and(|said| decisive.is_none_or(|d| d == said) && holds(part, &answer.behavior) == said)
            });
        }
    }
}
