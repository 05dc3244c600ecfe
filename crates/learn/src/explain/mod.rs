//! What a person wants to know beside a question: why it is asked, what each case rests on, and what is untried.
//!
//! It is read off the answers and the step, so it steers nothing, and an oracle's run never pays for it.

mod cases;
mod coverage;

use logic::{Behavior, Int, Sort, Term, Theory, Value};
use session::{Answer, Ask, Next, Question, Step, Verdict};

pub use self::cases::SupportedCase;
use self::coverage::Coverage;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Explanation {
    /// Never tells what the formula expects, since the answer is to test that.
    pub why: Option<String>,
    pub cases: Vec<SupportedCase>,
    /// Kinds of input, such as "a negative x", that some answer is about.
    pub tried: Vec<String>,
    /// Those that no answer is about, and that the precondition does not seem to rule out.
    pub untried: Vec<String>,
}

/// An answer that was not skipped.
struct Judged {
    index: usize,
    behavior: Behavior,
    is_allowed: bool,
    /// Whether the whole behavior is right, if the answer says.
    is_right: Option<bool>,
}

impl Judged {
    fn new(theory: &Theory, index: usize, answer: &Answer) -> Option<Judged> {
        let (is_allowed, is_right) = match (answer.ask, answer.verdict) {
            (_, Verdict::Skip) => return None,
            (_, Verdict::DontCare) => (false, None),
            (Ask::Input, verdict) => (verdict == Verdict::Yes, None),
            (_, verdict) => (true, Some(verdict == Verdict::Yes)),
        };
        let behavior = answer.behavior(theory)?;
        let is_whole = behavior.0.len() == theory.slots().len();
        Some(Judged { index, behavior, is_allowed, is_right: is_right.filter(|_| is_whole) })
    }
}

/// `step` is the one that `answers` gave.
pub fn explain(theory: &Theory, answers: &[Answer], step: &Step) -> Explanation {
    let judged: Vec<Judged> = (0..).zip(answers).filter_map(|(at, answer)| Judged::new(theory, at, answer)).collect();
    let (specification, coverage) = (&step.view.specification, Coverage::new(theory, &judged));
    let why = match &step.next {
        Next::Ask(question) if question.note.is_none() => Some(why(theory, step, question, &coverage, judged.len())),
        _ => None,
    };
    Explanation {
        why,
        cases: if step.view.classes.is_none() { cases::supported(theory, specification, &judged) } else { Vec::new() },
        tried: coverage.tried(),
        untried: coverage.untried(&specification.pre()),
    }
}

fn why(theory: &Theory, step: &Step, question: &Question, coverage: &Coverage, answered: usize) -> String {
    if question.ask == Ask::Example {
        return "you know inputs that matter, which a search may miss".into();
    }
    let novelties = coverage.new_in(&question.behavior);
    match (border(theory, step, &question.behavior), &step.view.rival, &novelties[..]) {
        (Some(border), ..) => border,
        (_, _, [only]) if answered > 0 => format!("no answer yet has {only}"),
        (_, _, [first, second, ..]) if answered > 0 => format!("no answer yet has {first} or {second}"),
        (_, Some(rival), _) => format!("a rival differs here: {rival}"),
        _ if answered == 0 => "an ordinary input, to begin with".into(),
        _ => "it tests the formula on a new input".into(),
    }
}

/// An input at or beside a constant that the formula compares with. Every input is near 0 or 1, so those do not count.
fn border(theory: &Theory, step: &Step, behavior: &Behavior) -> Option<String> {
    let whole = Term::and([step.view.specification.pre(), step.view.specification.post()]);
    let mut constants: Vec<&Term> = Vec::new();
    whole.visit(&mut |part| {
        if let logic::Form::Apply(logic::Op::Compare(_), sides) = part.form() {
            constants
                .extend(sides.iter().filter(|side| side.value().and_then(Value::number).is_some_and(|n| n.bits() > 3)));
        }
    });
    let mut found = None;
    for (var, value) in theory.inputs().iter().zip(&behavior.0) {
        value.visit(&var.sort, &mut |part, sort| {
            let is_near = |constant: &&&Term| {
                let distance =
                    part.number().zip(constant.value().and_then(Value::number)).map(|(x, y)| x.minus(y).abs());
                (*sort == Sort::Char) == (*constant.sort() == Sort::Char) && distance.is_some_and(|d| d <= Int::from(1))
            };
            if let Some(constant) = constants.iter().find(is_near) {
                let verb = if var.sort.is_scalar() { "is" } else { "has a value" };
                found.get_or_insert(format!("{} {verb} at the formula's border, {constant}", var.name));
            }
        });
    }
    found
}

#[cfg(test)]
mod tests {
    use logic::Specification;
    use session::View;
    use syntax::Sources;

    use super::*;

    /// At a question about `next`, when the theory's own lines are the formula so far.
    fn explained(text: &str, answered: &[(&[i64], Verdict)], next: &[i64]) -> Explanation {
        let theory = Sources::from_text("t.spec", text).load().unwrap();
        let behavior = |values: &[i64]| Behavior(values.iter().copied().map(Value::int).collect());
        let answer =
            |(values, verdict): &(&[i64], Verdict)| Answer::new(&theory, Ask::Verdict, &behavior(values), *verdict);
        let specification: Specification = theory.specification.clone();
        let step = Step {
            next: Next::Ask(Question::new(Ask::Verdict, behavior(next))),
            view: View { specification, ..View::default() },
            follow_ups: Vec::new(),
            more: Vec::new(),
        };
        explain(&theory, &answered.iter().map(answer).collect::<Vec<_>>(), &step)
    }

    fn cases(explanation: &Explanation) -> Vec<(&str, &[usize])> {
        explanation.cases.iter().map(|case| (case.formula.as_str(), &case.answers[..])).collect()
    }

    const FEE: &str = "theory t { in int x; out int r; requires x >= 0; ensures r == (if x < 5000 then 7 else 0); }";

    #[test]
    fn each_case_of_a_rule_has_the_answers_that_fall_under_it() {
        use Verdict::*;
        let answers: [(&[i64], _); 5] =
            [(&[3, 7], Yes), (&[9000, 0], Yes), (&[-1, 0], DontCare), (&[4, 7], Skip), (&[5, 7], Yes)];
        assert_eq!(
            cases(&explained(FEE, &answers, &[1, 7])),
            [("requires x >= 0", &[2][..]), ("r == 7 if x < 5000", &[0, 4]), ("r == 0 otherwise", &[1])]
        );
    }

    #[test]
    fn a_conjunct_rests_on_what_it_rules_out_and_a_disjunct_on_what_it_lets_in() {
        let answers: [(&[i64], _); 2] = [(&[1, -1], Verdict::No), (&[1, 1], Verdict::Yes)];
        let both = explained("theory t { int x, y; ensures x > 0 and y > 0; }", &answers, &[0, 0]);
        assert_eq!(cases(&both), [("x > 0", &[][..]), ("y > 0", &[0])]);
        let either = explained("theory t { int x, y; ensures x > 5 or y > 0; }", &answers, &[0, 0]);
        assert_eq!(cases(&either), [("x > 5", &[][..]), ("y > 0", &[1])]);
    }

    #[test]
    fn what_the_precondition_rules_out_is_not_left_to_try() {
        let explanation = explained(FEE, &[(&[300, 7], Verdict::Yes)], &[0, 7]);
        assert_eq!(explanation.tried, ["x of 100 or more"]);
        assert_eq!(explanation.untried, ["x = 0", "x of 100000 or more"]);
        assert_eq!(explanation.why.unwrap(), "no answer yet has x = 0");
    }

    #[test]
    fn a_question_beside_a_constant_says_so() {
        assert_eq!(explained(FEE, &[], &[4999, 7]).why.unwrap(), "x is at the formula's border, 5000");
    }
}
