//! Files as people save them give the same result as clean ones.

use crate::place::Place;

const THEORY: &str = "// Où est la clé?\ntheory find {\n  in int[] a;\n  in int key;\n  out int r;\n  vocabulary { r == -1; a[r] == key; }\n}\n";
const TABLE: &str = "a,key,r,answer,note\n\"[4, 7]\",7,1,yes,café\n[],-2,-1,no,\n";
const LINES: &str = r#"{"in": {"a": [4, 7], "key": 7}, "out": {"r": 1}, "note": "café"}
{"in": {"a": [], "key": -2}, "out": {"r": -1}, "answer": "no"}
"#;
const ANSWERS: [&str; 2] = [
    r#"{"ask":"verdict","in":{"a":[4,7],"key":7},"out":{"r":1},"answer":"yes"}"#,
    r#"{"ask":"verdict","in":{"a":[],"key":-2},"out":{"r":-1},"answer":"no"}"#,
];

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        ("clean", text.into()),
        ("a byte-order mark and CRLF", marked.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("UTF-16 LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16 BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-16 with no mark", text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("Latin-1", text.chars().map(|c| u8::try_from(c).unwrap()).collect()),
        ("tabs", text.replace("\n  ", "\n\t").replace(": ", ":\t").into()),
        ("no last newline", text.trim_end().into()),
        ("from a PDF", text.replace(' ', "\u{a0}").replace('-', "\u{2212}").into()),
    ]
}

fn build(place: &Place, examples: &str) {
    let build = "specwright build find.spec --strategy exhaustive --oracle true --session s.ron --force";
    place.run(&format!("{build} --examples {examples}")).ends(1, "after 2 answers");
}

#[test]
fn theories_read_alike_in_every_saved_form() {
    let place = Place::new();
    place.write("user.spec", "use \"p.spec\"; theory t { int x; vocabulary { p(x); } ensures p(x); }");
    for (name, bytes) in variants(THEORY) {
        place.write("find.spec", bytes);
        assert_eq!(place.run("specwright vocabulary find.spec").stdout, "r == -1;\na[r] == key;\n", "{name}");
    }
    for (name, bytes) in variants("// Used by the café.\ndef p(int n) = n > -3;\n") {
        place.write("p.spec", bytes);
        assert!(place.run("specwright export user.spec --to python").stdout.contains("n > -3"), "{name}");
    }
}

#[test]
fn examples_read_alike_in_every_saved_form() {
    let place = Place::new();
    place.write("find.spec", THEORY);
    for (name, bytes) in [TABLE, LINES].into_iter().flat_map(variants) {
        place.write("cases", bytes);
        build(&place, "cases");
        assert_eq!(place.answers("s.ron"), ANSWERS, "{name}");
    }
}

#[test]
fn sessions_open_and_resume_in_every_saved_form() {
    let place = Place::new();
    place.write("find.spec", THEORY);
    place.write("cases", TABLE);
    build(&place, "cases");
    for (name, bytes) in variants(&place.read("s.ron")) {
        place.write("s.ron", bytes);
        assert_eq!(place.answers("s.ron"), ANSWERS, "{name}");
        place.run("specwright resume s.ron --oracle true").ends(1, "after 2 answers");
        assert_eq!(place.answers("s.ron"), ANSWERS, "{name}");
    }
}

#[test]
fn a_file_that_is_not_text_is_named_as_such() {
    let place = Place::new();
    for (bytes, cause) in
        [(&b"PK\x03\x04\x14\0\x06\x01\x08\x01"[..], "not a text file"), (b"\xff\xfe\0\0t\0\0\0", "UTF-32")]
    {
        place.write("file", bytes);
        for arguments in ["vocabulary file", "resume file", "build signs.spec --examples file"] {
            place.run(&format!("specwright {arguments}")).ends(2, cause);
        }
    }
}

#[test]
fn a_theory_in_a_markdown_page_is_read_and_updated_there() {
    let place = Place::new();
    let page = format!(
        "# Théorie\n\nIt's {{this}}:\n\n```spec\n{}```\n\n```python\ndef f(x): pass\n```\n",
        crate::place::SIGNS
    );
    place.write("notes.md", &page);
    let build = "specwright build notes.md --strategy exhaustive --oracle 'sh positive.sh' --output notes.md";
    place.run(build).ends(0, "Wrote notes.md");
    assert_eq!(place.read("notes.md"), page.replace("}\n```", "  ensures x > 0;\n  status exact;\n}\n```"));
    place.write("notes.md", page.replace("y > 0", "z > 0"));
    place.run("specwright vocabulary notes.md").ends(2, "notes.md:8:23");
}

#[test]
fn examples_may_be_one_json_array() {
    let place = Place::new();
    place.write("find.spec", THEORY);
    let compact = format!("[{}]", LINES.trim().replace('\n', ","));
    let spread = format!("{:#}\n", serde_json::from_str::<serde_json::Value>(&compact).unwrap());
    for text in [&compact, &spread] {
        place.write("cases", text);
        build(&place, "cases");
        assert_eq!(place.answers("s.ron"), ANSWERS, "{text}");
    }
    let command = "specwright build find.spec --oracle true --examples cases";
    place.write("cases", spread.replace("\"answer\"", "\"anser\""));
    place.run(command).ends(2, "cases, line 15: unknown key");
    place.write("cases", compact.trim_end_matches(']'));
    place.run(command).ends(2, "cut short");
}

#[test]
fn nothing_after_exit_is_read_from_smtlib() {
    let place = Place::new();
    place.write("t.smt2", "(declare-const x Int) (assert (> x 0)) (exit) (assert (< x 0)) sat ((x 1)");
    assert_eq!(place.run("specwright vocabulary t.smt2").ends(0, "").stdout, "x > 0;\n");
}
