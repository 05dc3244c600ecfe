//! Writing a result back, with no questions asked: the result is given as text.

use std::fs;

use logic::Status;
use session::{Session, Settings};
use tempfile::TempDir;

use super::*;

const DAFNY: &str = "// Déjà vu.\nmethod f(x: int) returns (r: int)\n  ensures r >= x\n{\n}\n";
const C: &str = "// Déjà vu.\n/*@ assigns \\nothing;\n    ensures \\result >= x;\n*/\nint f(int x);\n";
const VERUS: &str = "verus! {\n// Déjà vu.\nfn f(x: u8) -> (r: u8)\n    ensures\n        r >= x,\n{\n    x\n}\n}\n";

/// A file, a session that was begun from its last function, and a result with `==` for that contract's `>=`.
struct Begun {
    path: PathBuf,
    session: Session,
    result: Theory,
    _folder: TempDir,
}

fn begun(name: &str, bytes: impl AsRef<[u8]>) -> Begun {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, bytes).unwrap();
    let opened = Opened::new(&path, &[]).unwrap();
    let sources = opened.sources(opened.file.functions().last().unwrap()).unwrap();
    let result = sources.with_text(&sources.text().replace(">=", "==")).load().unwrap();
    Begun { path, session: Session::new(sources, Settings::default()), result, _folder: folder }
}

impl Begun {
    fn rewrite(&self, force: bool) -> Result<Rewrite, WriteBackError> {
        Rewrite::new(&self.path, &self.session, &self.result, force)
    }

    fn written(&self, force: bool) -> Vec<u8> {
        assert_eq!(self.rewrite(force).unwrap().commit().unwrap(), self.path);
        fs::read(&self.path).unwrap()
    }
}

#[test]
fn a_file_in_any_saved_form_reads_alike_and_keeps_that_form() {
    let forms: [fn(&str) -> Vec<u8>; 7] = [
        |text| text.into(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        |text| format!("{}\u{1a}", text.trim_end()).into(),
    ];
    for (name, text) in [("t.dfy", DAFNY), ("t.c", C), ("t.rs", VERUS)] {
        for (at, saved) in forms.iter().enumerate() {
            let file = begun(name, saved(text));
            let theory = |file: &Begun| file.session.sources().clone().load().unwrap().to_string();
            assert_eq!(theory(&file), theory(&begun(name, text)), "{name}, form {at}");
            assert_eq!(file.written(false), saved(&text.replace(">=", "==")), "{name}, form {at}");
        }
    }
}

#[test]
fn of_two_namesakes_only_the_one_that_was_read_is_written() {
    let both = |second: &str| format!("module A {{\n{DAFNY}}}\nmodule B {{\n{second}}}\n");
    assert_eq!(begun("t.dfy", both(DAFNY)).written(false), both(&DAFNY.replace(">=", "==")).as_bytes());
}

#[test]
fn a_contract_that_was_edited_meanwhile_stays_unless_forced() {
    let file = begun("t.dfy", DAFNY);
    let equivalent = DAFNY.replace("r >= x", "x <= r <= x");
    fs::write(&file.path, &equivalent).unwrap();
    assert_eq!(file.rewrite(false).unwrap().diff(), "");
    assert_eq!(file.written(false), equivalent.as_bytes());

    for edited in [DAFNY.replace(">=", "<"), DAFNY.replace(">=", "==").replace("x: int", "x: nat")] {
        fs::write(&file.path, edited).unwrap();
        assert!(matches!(file.rewrite(false), Err(error @ WriteBackError::Conflict { .. }) if error.yields_to_force()));
    }
    fs::write(&file.path, DAFNY.replace(">=", "<")).unwrap();
    assert_eq!(file.written(true), DAFNY.replace(">=", "==").as_bytes());
}

#[test]
fn an_unfinished_result_and_a_read_only_file_need_force() {
    let mut file = begun("t.dfy", DAFNY);
    file.result.status = Some(Status::Stopped);
    assert!(matches!(file.rewrite(false), Err(WriteBackError::Unfinished { .. })));
    assert!(file.rewrite(true).unwrap().diff().contains("\n-  ensures r >= x\n+  ensures r == x\n"));

    file.result.status = Some(Status::Settled);
    let mut permissions = fs::metadata(&file.path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&file.path, permissions).unwrap();
    assert!(matches!(file.rewrite(false), Err(WriteBackError::ReadOnly(_))));
    assert_eq!(file.written(true), DAFNY.replace(">=", "==").as_bytes());
}

#[test]
fn a_file_that_changes_between_the_diff_and_the_write_is_left_alone() {
    let file = begun("t.dfy", DAFNY);
    let rewrite = file.rewrite(true).unwrap();
    fs::write(&file.path, "// Mine.").unwrap();
    assert!(matches!(rewrite.commit(), Err(error @ WriteBackError::Overtaken(_)) if !error.yields_to_force()));
    assert_eq!(fs::read(&file.path).unwrap(), b"// Mine.");
}

#[test]
fn only_a_source_file_and_a_session_from_one_make_a_write_back() {
    let (file, other) = (begun("t.dfy", DAFNY), Session::new(Sources::default(), Settings::default()));
    assert!(is_write_back(&file.path, &file.session));
    assert!(!is_write_back(Path::new("t.spec"), &file.session) && !is_write_back(&file.path, &other));
}
