//! Seeing, typing and selecting values of every sort.

use syntax::parse_value;

use super::*;

/// At a question about these values, each written as in a theory.
fn asking(variables: &str, ask: Ask, values: &[&str]) -> Driver {
    let mut driver = Driver::new(&format!("theory t {{ in bool z; {variables} requires true; vocabulary {{ z; }} }}"));
    let slots = driver.work().theory.slots();
    let values = ["true"].iter().chain(values).zip(slots).map(|(text, var)| parse_value(text, &var.sort).unwrap());
    driver.ask(ask, values.collect());
    driver
}

#[test]
fn a_compound_value_is_shown_as_it_is_written() {
    let variables = "in map<string, int> m; in u8[] a; inout set<char> s; out option<(int, bool)> r;";
    let mut driver = asking(variables, Ask::Verdict, &[r#"{"é\n": 1}"#, "[4, 7]", "{}", "{'x'}", "some((1, true))"]);
    driver.shows(r#"in  m = {"é\n": 1}  size 1"#).shows("│ 4 │ 7 │").shows("in  old(s) = {}  size 0");
    driver.shows("out s = {'x'}* size 1*").shows("out r = some((1, true))");
    driver.theme.ascii = true;
    driver.shows(r#"{"\u{e9}\n": 1}"#);
}

#[test]
fn a_long_value_is_wrapped_and_not_cut() {
    let mut driver = asking("in set<int> s;", Ask::Verdict, &["{n for n in 1000..1040}"]);
    (1000..1040).for_each(|n| _ = driver.shows(&n.to_string()));
    driver.shows("size 40");
}

#[test]
fn a_mistake_in_a_term_is_named_and_what_was_typed_stays() {
    let mut driver = asking("out map<string, u8> r;", Ask::Output, &["{}"]);
    driver.write(r#"{"yes no": 256}"#).shows(r#"written like {"ab": 2}"#).press("enter");
    driver.shows("r: it holds 256, which is outside u8").press("left backspace").write("5 1").press("enter");
    driver.shows("at column 16").shows(r#"▸ r = {"yes no": 255 1}"#);
    assert_eq!(driver.answers(), []);
    driver.press("delete enter");
    assert_eq!(driver.answers()[0].outputs[0].1, Value::list([Value::list([Value::text("yes no"), Value::int(255)])]));
    assert_eq!(driver.effects, []);
}

#[test]
fn a_number_outside_its_range_is_refused() {
    for (sort, guess, typed, cause) in [
        ("nat", "0", "-1", "r: it holds -1, which is outside nat"),
        ("i8[]", "[]", "1 128", "r: it holds 128, which is outside i8"),
        ("char", "'a'", "\\(55296)", "r: it holds 55296, which is not a Unicode character"),
    ] {
        let mut driver = asking(&format!("out {sort} r;"), Ask::Output, &[guess]);
        assert_eq!(driver.write(typed).press("enter").shows(cause).answers(), []);
    }
}

#[test]
fn only_a_resizable_array_may_change_its_size() {
    let mut driver = asking("inout resizable int[] a;", Ask::Output, &["[1]", "[1]"]);
    driver.write("1 2").shows("size 2*").press("enter");
    assert_eq!(driver.answers()[0].outputs[0].1, Value::array([1, 2]));
    let mut driver = asking("inout bool[] a;", Ask::Output, &["[true]", "[true]"]);
    assert_eq!(driver.write("[]").press("enter").shows("keeps its size").answers(), []);
}

#[test]
fn any_variable_and_the_size_of_any_collection_can_be_a_reason() {
    let variables = "in option<int> o; in map<int, int> m; inout set<int> s;";
    let mut driver = asking(variables, Ask::Verdict, &["none", "{1: 2}", "{}", "{3}"]);
    driver.press("j space j l space j space j j l space").shows("o =[none]").press("n");
    assert_eq!(driver.answers()[0].because, ["o", "m.size", "old(s).size", "s.size"]);

    // The final size of a resizable array is an output, which says nothing about the input.
    let mut driver = asking("inout resizable int[] a;", Ask::Verdict, &["[]", "[]"]);
    assert_eq!(driver.press("j j j l space d").shows("Only inputs can be the reason").answers(), []);
}

#[test]
fn the_editor_shows_a_warning_and_still_uses_the_theory() {
    let mut driver = Driver::new("theory t {\n  int[] a;\n  vocabulary {\n    a.size > 0;\n  }\n}");
    driver.press("+").write("forall i. a[i] >= 0").shows("Warning at line 4").shows("4!");
    driver.press("ctrl-s").shows("The session has the new theory").shows("also takes values outside");
}

fn given(driver: &Driver) -> String {
    let work = driver.app.work().unwrap();
    driver.answers().last().unwrap().outputs[0].1.shown(&work.theory.outputs()[0].sort)
}

#[test]
fn an_output_collection_starts_from_its_input_and_is_edited_by_whole_cells() {
    for (sort, input, keys, output) in [
        ("int[]", "[-40, 17, -3, 250]", "delete right delete", "[17, 250]"),
        ("int[]", "[-40, 17, -3, 250]", "backspace left backspace", "[-40, -3]"),
        ("int[]", "[10, 20, 30]", "right right 7 right space 8", "[10, 7, 30, 8]"),
        ("int[]", "[10, 20]", "5 space 6", "[5, 6]"),
        ("int[]", "[10, 20]", "ctrl-u", "[]"),
        ("int[]", "[10, 20]", "right", "[10, 20]"),
        ("string", r#""a1 é2""#, "right right delete end backspace", r#""a é""#),
        ("string[]", r#"["a, b", "é", "c"]"#, "right right delete", r#"["a, b", "c"]"#),
        ("set<int>", "{1}", "delete 2", "{2}"),
        ("map<int, int>", "{1: 2, 3: 4}", "backspace", "{1: 2}"),
    ] {
        let mut driver = asking(&format!("in {sort} a; out {sort} r;"), Ask::Output, &[input, input]);
        assert_eq!(driver.shows("a copy of a").press("enter").shows("If r is unchanged").answers(), []);
        assert_eq!(given(driver.press(keys).press("enter")), output, "{keys}");
    }
}

#[test]
fn in_an_example_the_output_starts_from_the_input_that_was_typed() {
    let mut driver = asking("in int[] a; out int[] r;", Ask::Example, &["[]", "[]"]);
    driver.press("t enter").write("5 -6 7").press("enter right right delete enter");
    assert_eq!(given(&driver), "[5, 7]");
}

#[test]
fn a_nested_array_is_a_grid_that_marks_what_changed() {
    let mut driver = asking("inout int[][] g;", Ask::Verdict, &["[[1, 20], [], [3]]", "[[1, 20], [], [-4]]"]);
    for row in ["in  old(g) =     0    1", "0 │ 1 │ 20 │", "1 │ empty", "2 │ 3 │ size 3", "0 │  1 │ 20 │", "2 │ -4*│"]
    {
        driver.shows(row);
    }
}

#[test]
fn a_limit_is_shown_and_typed_by_name() {
    let values = ["2147483647", "[-2147483647, 5]", "4294967296", "0"];
    let mut driver = asking("in i32 x; in i32[] a; in int n; out i32 r;", Ask::Output, &values);
    driver.shows("x = 2147483647 (i32::MAX)").shows("│ i32::MIN+1 │").shows("n = 4294967296 (2**32)");
    assert_eq!(given(driver.write("MAX - 1").shows("is 2147483646").press("enter")), "2147483646");
}

#[test]
fn pasted_literals_and_lines_are_read_by_the_sort() {
    for (sort, blank, pasted, output) in [
        ("string", r#""""#, "'it\\'s\\t'", r#""it's\t""#),
        ("string", r#""""#, "a\r\nb \\n\n", r#""a\nb \\n""#),
        ("int[][]", "[]", "1 2\n3 4\n", "[[1, 2], [3, 4]]"),
        ("int[]", "[]", "[1,\n 2]", "[1, 2]"),
    ] {
        let mut driver = asking(&format!("out {sort} r;"), Ask::Output, &[blank]);
        assert_eq!(given(driver.paste(pasted).press("enter")), output);
    }
}
