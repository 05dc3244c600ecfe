//! The lines of the oracle protocol.

use logic::{Behavior, Misfit, Theory};
use session::json::AnswerError;
use session::{Answer, Ask, Question, Verdict, json};

const FORM: &str = r#"an answer is one line, such as {"answer":"yes"}"#;

#[derive(Debug, thiserror::Error)]
pub enum ReplyError {
    #[error("{0}; {FORM}")]
    Unreadable(AnswerError),
    #[error("it has no \"answer\"; {FORM}")]
    NoVerdict,
    #[error(transparent)]
    Answer(#[from] AnswerError),
    #[error(transparent)]
    Misfit(#[from] Misfit),
}

pub fn question(theory: &Theory, question: &Question) -> String {
    if question.ask == Ask::Example {
        let slots = theory.slots();
        let wanted: Vec<_> = question
            .wanted
            .iter()
            .map(|slot| (slots[*slot].name.clone(), question.behavior.0[*slot].clone()))
            .collect();
        let mut object = json::Object::from_iter([("ask".into(), json::ask_word(Ask::Example).into())]);
        object.extend((!wanted.is_empty()).then(|| ("out".into(), json::values(&wanted, &slots))));
        return serde_json::Value::Object(object).to_string();
    }
    // A skip holds just the values that were asked about, and not the guess at an output.
    let unanswered = Answer::new(theory, question.ask, &question.behavior, Verdict::Skip);
    serde_json::Value::Object(json::question(theory, &unanswered)).to_string()
}

pub fn answer(theory: &Theory, question: &Question, line: &str) -> Result<Answer, ReplyError> {
    let reply = json::object(line).map_err(ReplyError::Unreadable)?;
    let verdict = json::verdict_in(&reply)?.ok_or(ReplyError::NoVerdict)?;
    let (mut behavior, given) = match (question.ask, verdict) {
        (Ask::Output, Verdict::Yes) => {
            (question.behavior.prefix(theory.input_count()), vec![("out", theory.outputs())])
        }
        (Ask::Example, Verdict::Yes) => (Behavior::default(), vec![("in", theory.inputs()), ("out", theory.outputs())]),
        _ => (question.behavior.clone(), Vec::new()),
    };
    // Only what the oracle gave is new. The question may repeat an old answer, whose text is any integers.
    for (side, vars) in given {
        for (var, value) in vars.iter().zip(json::side(&reply, side, &vars)?) {
            if let Some(flaw) = value.strict_flaw(&var.sort) {
                return Err(Misfit::Value { name: var.name.clone(), flaw }.into());
            }
            behavior.0.push(value);
        }
    }
    Ok(json::answer(theory, question.ask, &behavior, verdict, &reply)?)
}

#[cfg(test)]
mod tests {
    use logic::Value;
    use syntax::Sources;

    use super::*;

    fn load(text: &str) -> Theory {
        Sources::from_text("t.spec", text).load().unwrap()
    }

    fn about_fill(ask: Ask) -> (Theory, Question) {
        let theory = load("theory fill { inout int[] a; in char c; out string s; }");
        let behavior = Behavior(vec![Value::array([4, 7]), Value::int(97), Value::array([0, 0]), Value::text("b")]);
        (theory, Question::new(ask, behavior.prefix(if ask == Ask::Input { 2 } else { 4 })))
    }

    #[test]
    fn questions_have_their_stated_form() {
        for (ask, line) in [
            (Ask::Verdict, r#"{"ask":"verdict","in":{"a":[4,7],"c":97},"out":{"a":[0,0],"s":[98]}}"#),
            (Ask::Input, r#"{"ask":"input","in":{"a":[4,7],"c":97}}"#),
            (Ask::Output, r#"{"ask":"output","in":{"a":[4,7],"c":97}}"#),
        ] {
            let (theory, asked) = about_fill(ask);
            assert_eq!(question(&theory, &asked), line);
        }
    }

    #[test]
    fn an_example_question_names_only_the_wanted_outputs() {
        let (theory, asked) = about_fill(Ask::Example);
        assert_eq!(question(&theory, &asked), r#"{"ask":"example"}"#);
        assert_eq!(question(&theory, &Question { wanted: vec![3], ..asked }), r#"{"ask":"example","out":{"s":[98]}}"#);
    }

    #[test]
    fn an_example_is_given_whole_or_not_at_all() {
        let (theory, asked) = about_fill(Ask::Example);
        let reply = r#"{"answer":"yes","in":{"a":[1],"c":"z"},"out":{"a":[2],"s":"z"},"only":true}"#;
        let given = answer(&theory, &asked, reply).unwrap();
        let values = vec![Value::array([1]), Value::int(122), Value::array([2]), Value::text("z")];
        assert_eq!((given.behavior(&theory), given.only), (Some(Behavior(values)), true));
        let skipped = answer(&theory, &asked, r#"{"answer":"skip"}"#).unwrap();
        assert!(skipped.is_blank() && skipped.inputs.is_empty() && skipped.outputs.is_empty());

        let (theory, asked) = (load("theory p { int x; }"), Question::new(Ask::Example, Behavior(vec![Value::int(0)])));
        let given = answer(&theory, &asked, r#"{"answer":"yes","in":{"x":3}}"#).unwrap();
        assert_eq!(given.behavior(&theory), Some(Behavior(vec![Value::int(3)])));
    }

    #[test]
    fn a_predicate_has_an_empty_out_and_integers_are_unbounded() {
        let big = "123456789012345678901234567890";
        let behavior = Behavior(vec![Value::Int(big.parse().unwrap())]);
        let line = question(&load("theory p { int x; }"), &Question::new(Ask::Verdict, behavior));
        assert_eq!(line, format!(r#"{{"ask":"verdict","in":{{"x":{big}}},"out":{{}}}}"#));
    }

    #[test]
    fn an_output_may_be_text_and_the_only_one() {
        let (theory, asked) = about_fill(Ask::Output);
        let given = answer(&theory, &asked, r#"{"answer":"yes","out":{"s":"é ","a":[1,2]},"only":true}"#).unwrap();
        assert_eq!(given.outputs, [("a".into(), Value::array([1, 2])), ("s".into(), Value::text("é "))]);
        assert!(given.only);
    }

    #[test]
    fn a_new_output_is_put_in_order_and_held_to_its_range() {
        let theory = load("theory t { in char c; out set<u8> s; out option<nat> n; }");
        let asked = Question::new(Ask::Output, Behavior(vec![Value::int(-1)]));
        let given = |out: &str| answer(&theory, &asked, &format!(r#"{{"answer":"yes","out":{out}}}"#));
        let outputs = given(r#"{"s":[9,0,9],"n":null}"#).unwrap().outputs;
        assert_eq!(outputs, [("s".into(), Value::array([0, 9])), ("n".into(), Value::list([]))]);
        assert_eq!(given(r#"{"s":[256],"n":0}"#).unwrap_err().to_string(), "`s` holds 256, which is outside u8");
        assert_eq!(given(r#"{"s":[],"n":-1}"#).unwrap_err().to_string(), "`n` holds -1, which is outside nat");
    }

    #[test]
    fn reasons_are_kept_and_only_needs_a_yes() {
        let (theory, asked) = about_fill(Ask::Verdict);
        let reply = r#"{"answer":"no","only":true,"because":["old(a)[1]","a [0]","a.size"]}"#;
        let given = answer(&theory, &asked, reply).unwrap();
        assert_eq!((given.verdict, given.only), (Verdict::No, false));
        assert_eq!(given.because, ["old(a)[1]", "a[0]", "a.size"]);
    }

    #[test]
    fn unusable_answers_name_the_cause() {
        for (ask, reply, cause) in [
            (Ask::Verdict, "Traceback", "is not JSON"),
            (Ask::Verdict, "[1]", "not a JSON object"),
            (Ask::Verdict, "{}", "no \"answer\""),
            (Ask::Verdict, r#"{"answer":"maybe"}"#, "not `maybe`"),
            (Ask::Verdict, r#"{"answer":"no","because":["a[2]"]}"#, "`a[2]` is not"),
            (Ask::Verdict, r#"{"answer":"no","because":"c"}"#, "array of strings"),
            (Ask::Verdict, r#"{"answer":"yes","only":"no"}"#, "true or false"),
            (Ask::Input, r#"{"answer":"no","because":["s"]}"#, "names no variable"),
            (Ask::Example, r#"{"answer":"yes"}"#, "\"in\" lacks `a`"),
            (Ask::Example, r#"{"answer":"yes","in":{"a":[],"c":97}}"#, "\"out\" lacks `a`"),
            (Ask::Example, r#"{"answer":"yes","in":{"a":[],"c":-1},"out":{"a":[],"s":""}}"#, "`c` holds -1"),
            (Ask::Example, r#"{"answer":"yes","in":{"a":[],"c":97},"out":{"a":[1],"s":""}}"#, "keeps its size"),
            (Ask::Output, r#"{"answer":"no"}"#, "but not no"),
            (Ask::Output, r#"{"answer":"yes"}"#, "lacks `a`"),
            (Ask::Output, r#"{"answer":"yes","out":{"a":[1],"s":""}}"#, "keeps its size"),
            (Ask::Output, r#"{"answer":"yes","out":{"a":[1,0.5],"s":""}}"#, "must be int[]"),
            (Ask::Output, r#"{"answer":"yes","out":{"a":[1,2],"s":"","c":1}}"#, "not an output"),
            (Ask::Output, r#"{"answer":"yes","out":{"a":[1,2],"s":[-1]}}"#, "`s` holds -1, which is not a Unicode"),
        ] {
            let (theory, asked) = about_fill(ask);
            let error = answer(&theory, &asked, reply).unwrap_err().to_string();
            assert!(error.contains(cause), "{reply}: {error}");
        }
    }
}
