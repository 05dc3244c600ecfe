use syntax::Sources;
use syntax::testing::theory_of;

use super::parse_examples as parse;
use crate::{Ask, Session, Settings, answers_as_tests};

const FIND: &str = "theory find { in int[] a; in int key; out int r; }";

fn as_tests(theory: &str, source: &str) -> String {
    let (theory, mut session) = (theory_of(theory), Session::new(Sources::default(), Settings::default()));
    parse(source, &theory)
        .unwrap_or_else(|fault| panic!("{source}: {fault:?}"))
        .into_iter()
        .for_each(|a| session.push(a));
    answers_as_tests(&session, &theory)
}

#[test]
fn every_form_of_a_file_gives_the_same_examples() {
    let expected = r#"{"ask":"verdict","in":{"a":[4,7],"key":7},"out":{"r":1},"answer":"yes"}
{"ask":"verdict","in":{"a":[],"key":-2},"out":{"r":0},"answer":"no"}
"#;
    for source in [
        expected,
        "# Cases\n{\"out\":{\"r\":1},\"in\":{\"key\":7.0,\"a\":[4,7]},\"note\":1}\n\n{“in”:{“a”:[],“key”:−2},“out”:{“r”:0},“answer”:false}",
        "a,key,r,answer\n\"[4, 7]\",7,1,yes\n[],-2,0,no\n",
        "a,key,r,answer\n[4,7],7,1,yes\n[],-2,0,no",
        "A;Key;R;Verdict\n[4; 7];7,00;1;TRUE\n;;;\n\n[];−2;0;FALSE\n",
        "Cases for find\nby key, in order\n\nanswer\tr\tkey\ta\tRemarks\nY\t1\t7\t4 7\tfound\nN\t0\t\u{a0}-2\t[]\t\n",
        "sep=;\n;a;key;r;answer\n0;{4,7};7;1;good\n# 1;[];0;0;good\n1;[];-2;0;bad\n",
        "a | key | r | answer\n[4, 7] | 7 | 1 | yes\na | key | r | answer\n[] | -2 | 0 | no\n",
    ] {
        assert_eq!(as_tests(FIND, source), expected, "{source}");
    }
}

#[test]
fn rows_can_be_bare_inputs_and_hold_reasons_text_and_first_values() {
    assert_eq!(
        as_tests(FIND, "a,key,r,answer,only,because\n[],0,,no,,a.size\n[3],3,0,yes,yes,"),
        r#"{"ask":"input","in":{"a":[],"key":0},"answer":"no","because":["a.size"]}
{"ask":"verdict","in":{"a":[3],"key":3},"out":{"r":0},"answer":"yes","only":true}
"#
    );
    assert_eq!(
        as_tests("theory t { inout string s; in char c; }", "old(s),c,s\n#a, ,a \n"),
        "{\"ask\":\"verdict\",\"in\":{\"s\":[35,97],\"c\":32},\"out\":{\"s\":[97,32]},\"answer\":\"yes\"}\n"
    );
}

#[test]
fn what_is_wrong_or_ambiguous_is_named_with_its_line() {
    for (source, line, cause) in [
        ("1,2,3", 1, "start the table with `a,key,r,answer`"),
        ("a,key\n[],1", 1, "no column for `r`"),
        ("a,kye,r\n[],1,1", 1, "did you mean `key`?"),
        ("a,key,r,expected\n[],1,1,no", 1, "call it `answer`"),
        ("a,key,r,r\n[],1,1,1", 1, "two columns"),
        ("a,key,r\n\n\n[],1.000,1", 4, "thousands or a fraction"),
        ("a,key,r\n[],1,1.5", 2, "`r` must be int"),
        ("a,key,r\n,1,1", 2, "an empty array is written []"),
        ("a,key,r\n[],1,1,no", 2, "the header does not name"),
        ("a,key,r,answer\n[],1,1,", 2, "the answer is missing"),
        ("[\n{}\n]", 2, "lacks `a`"),
        ("\n{\"in\":{\"a\":[],\"key\":1},\"verdict\":\"no\"}", 2, "unknown key \"verdict\""),
        ("{\"in\":{\"a\":[]}}", 1, "lacks `key`"),
        ("{\"ask\":\"verdict\",\"in\":{\"a\":[],\"key\":1}}", 1, "needs its outputs"),
        (r#"{"ask":"example","in":{"a":[],"key":1}}"#, 1, "needs its outputs"),
        (r#"{"ask":"example","in":{"a":[],"key":1},"out":{"r":0},"answer":"no"}"#, 1, "yes or skip"),
    ] {
        let fault = parse(source, &theory_of(FIND)).unwrap_err();
        assert!(fault.0 == line && fault.1.to_string().contains(cause), "{source}: {fault:?}");
    }
}

const SORTS: &str = "theory t { in set<int> s; in map<string, u8> m; in (char, bool) p; out option<string[]> r; }";

#[test]
fn every_sort_is_read_from_lines_and_tables_and_put_in_order() {
    let expected = r#"{"ask":"verdict","in":{"s":[-1,3],"m":[[[97],2],[[98,93],1]],"p":[44,true]},"out":{"r":[[120,44,32,121],[]]},"answer":"yes"}
{"ask":"verdict","in":{"s":[],"m":[],"p":[34,false]},"out":{"r":null},"answer":"yes"}
"#;
    for source in [
        expected,
        r#"{"in":{"s":[3,-1,3],"m":[["b]",1],["a",9],["a",2]],"p":[",",true]},"out":{"r":["x, y",""]}}
           {"in":{"s":[],"m":[],"p":["\"",false]},"out":{"r":null}}"#,
        "s,m,p,r\n{3, -1, 3},{\"b]\": 1, \"a\": 2},(',', true),some([\"x, y\", \"\"])\n{},{},('\"', false),none\n",
        "s;m;p;r\n{3,-1};\"{\"\"b]\"\": 1, \"\"a\"\": 2}\";(',',true);some([“x, y”, “”])\n{};{};('\"',false);none\n",
    ] {
        assert_eq!(as_tests(SORTS, source), expected, "{source}");
    }
}

#[test]
fn a_value_that_is_not_of_its_sort_is_refused_by_name() {
    let deep = format!("{{\"in\":{{\"s\":{}}}}}", "[".repeat(100_000));
    for (source, cause) in [
        (r#"{"in":{"s":[],"m":[["a",256]],"p":[97,true]}}"#, "`m` holds 256, which is outside u8"),
        (r#"{"in":{"s":[],"m":{"a":1},"p":[97,true]}}"#, "a map is a list of [key, value]"),
        (r#"{"in":{"s":[],"m":[],"p":[97]}}"#, "`p` must be (char, bool)"),
        (r#"{"in":{"s":null,"m":[],"p":[97,true]}}"#, "`s` must be set<int>"),
        (&deep, "nested too deeply"),
        ("s,m,p,r\n{},{\"a\": -1},('a', true),none", "holds -1, which is outside u8"),
        ("s,m,p,r\n[1],{},('a', true),none", "`s` cannot be `[1]`: expected set<int>"),
        ("s,m,p,r\n,{},('a', true),none", "an empty set is written {}"),
        (&format!("s,m,p,r\n{},{{}},('a', true),none", "{".repeat(100_000)), "`s` cannot be"),
    ] {
        let (_, fault) = parse(source, &theory_of(SORTS)).unwrap_err();
        assert!(fault.to_string().contains(cause), "{cause}: {fault}");
    }
}

#[test]
fn an_example_may_hold_any_integer_for_a_character() {
    let line = "{\"ask\":\"verdict\",\"in\":{\"c\":-1,\"s\":[55296]},\"out\":{},\"answer\":\"no\"}\n";
    assert_eq!(as_tests("theory t { char c; string s; }", line), line);
}

#[test]
fn an_answer_to_the_example_question_is_read_and_exported_as_a_plain_test() {
    let source = r#"{"ask":"example","in":{"a":[4],"key":4},"out":{"r":0},"answer":"yes","only":true}
{"ask":"example","out":{"r":0},"answer":"skip"}"#;
    let answers = parse(source, &theory_of(FIND)).unwrap();
    assert!(answers[0].ask == Ask::Example && answers[1].is_blank());
    assert_eq!(as_tests(FIND, source).trim_end(), source.lines().next().unwrap().replace("example", "output"));
    assert_eq!(
        as_tests("theory p { int x; }", r#"{"ask":"example","in":{"x":3}}"#).trim_end(),
        r#"{"ask":"verdict","in":{"x":3},"out":{},"answer":"yes"}"#
    );
}
