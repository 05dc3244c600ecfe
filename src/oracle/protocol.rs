//! The lines of the oracle protocol.

use crate::construct::{Answer, Ask, Question, Verdict};
use crate::language::Theory;
use crate::session::json;

pub fn question(theory: &Theory, question: &Question) -> String {
    // A skip holds just the values that were asked about, and not the guess at an output.
    let unanswered = Answer::new(theory, question.ask, &question.behavior, Verdict::Skip);
    serde_json::Value::Object(json::question(&unanswered)).to_string()
}

pub fn answer(theory: &Theory, question: &Question, line: &str) -> Result<Answer, String> {
    let form = r#"an answer is one line, such as {"answer":"yes"}"#;
    let reply = json::object(line).map_err(|cause| format!("{cause}; {form}"))?;
    let verdict = json::verdict_in(&reply)?.ok_or(format!("it has no \"answer\"; {form}"))?;
    let mut behavior = question.behavior.clone();
    if (question.ask, verdict) == (Ask::Output, Verdict::Yes) {
        behavior.0.truncate(theory.input_count());
        behavior.0.extend(json::side(&reply, "out", &theory.outputs())?);
    }
    json::answer(theory, question.ask, &behavior, verdict, &reply)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::{Behavior, Sources, Value};

    fn load(text: &str) -> Theory {
        Sources::from_text("t.spec", text).load().unwrap()
    }

    fn about_fill(ask: Ask) -> (Theory, Question) {
        let theory = load("theory fill { inout int[] a; in char c; out string s; }");
        let behavior = Behavior(vec![Value::array([4, 7]), Value::int(97), Value::array([0, 0]), Value::text("b")]);
        (theory, Question { ask, behavior: behavior.prefix(if ask == Ask::Input { 2 } else { 4 }), note: None })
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
    fn a_predicate_has_an_empty_out_and_integers_are_unbounded() {
        let big = "123456789012345678901234567890";
        let behavior = Behavior(vec![Value::Int(big.parse().unwrap())]);
        let line = question(&load("theory p { int x; }"), &Question { ask: Ask::Verdict, behavior, note: None });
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
            (Ask::Output, r#"{"answer":"no"}"#, "but not no"),
            (Ask::Output, r#"{"answer":"yes"}"#, "lacks `a`"),
            (Ask::Output, r#"{"answer":"yes","out":{"a":[1],"s":""}}"#, "keeps its size"),
            (Ask::Output, r#"{"answer":"yes","out":{"a":[1,0.5],"s":""}}"#, "must be int[]"),
            (Ask::Output, r#"{"answer":"yes","out":{"a":[1,2],"s":"","c":1}}"#, "not an output"),
        ] {
            let (theory, asked) = about_fill(ask);
            let error = answer(&theory, &asked, reply).unwrap_err();
            assert!(error.contains(cause), "{reply}: {error}");
        }
    }
}
