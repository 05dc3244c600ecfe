//! Reading the contracts of Dafny and C files, and writing others in their place.

mod acsl;
mod dafny;
mod limits;

use std::path::Path;

use logic::Theory;
use specwright_bridge::{Function, Language, Refusal, RewriteError, SourceFile};
use syntax::testing::theory_of;

fn parsed(path: impl AsRef<Path>, text: &str) -> Result<SourceFile, Refusal> {
    SourceFile::read(Language::of(path.as_ref()).unwrap(), path.as_ref(), text, &[])
}

fn function_f(file: &SourceFile) -> &Function {
    file.functions().find(|function| function.name == "f").unwrap()
}

/// The contract of the function `f`.
fn read(path: &str, text: &str) -> Result<Theory, Refusal> {
    let file = parsed(path, text)?;
    file.theory(function_f(&file))
}

/// `expected` is the inside of a theory.
#[track_caller]
fn assert_reads(path: &str, text: &str, expected: &str) {
    let found = read(path, text).unwrap_or_else(|refusal| panic!("{refusal}\n{text}"));
    let printed = found.to_string();
    let (heading, _) = printed.split_once("\n}").unwrap();
    assert_eq!(
        heading
            .lines()
            .skip_while(|line| !line.starts_with("theory "))
            .skip(1)
            .map(str::trim)
            .collect::<Vec<_>>()
            .join(" "),
        expected,
        "{text}"
    );
    let file = parsed(path, text).unwrap();
    assert_eq!(file.rewritten(function_f(&file), &theory_of(&printed)).as_deref(), Ok(text));
}

#[track_caller]
fn assert_refuses(path: &str, text: &str, cause: &str) {
    let message = read(path, text).map(|theory| theory.to_string()).expect_err(text).to_string();
    assert!(message.contains(cause), "{message}");
}

/// The file once `f` has these `lines` for its contract.
fn rewritten(path: &str, text: &str, lines: &str) -> Result<String, RewriteError> {
    let file = parsed(path, text).unwrap();
    let printed = file.theory(function_f(&file)).unwrap().to_string();
    let (heading, definitions) = printed.split_once("\n}").unwrap();
    let variables: String =
        heading.lines().take_while(|line| !line.contains("requires ") && !line.contains("ensures ")).collect();
    file.rewritten(function_f(&file), &theory_of(&format!("{variables} {lines} }}{definitions}")))
}
