//! Usage, exit statuses, and the commands that describe the program.

use crate::place::{BUILD, Place, files_under};

fn command_names(place: &Place) -> Vec<String> {
    let help = place.run("specwright --help").ends(0, "Exit status:").stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !["", "help"].contains(name)).map(String::from).collect()
}

#[test]
fn the_version_names_the_z3_in_use() {
    let version = Place::new().run("specwright --version").ends(0, env!("CARGO_PKG_VERSION")).stdout;
    let z3 = version.split_once("(Z3 ").unwrap().1;
    assert!(z3.split('.').next().unwrap().parse::<u32>().unwrap() >= 4, "{version}");
}

#[test]
fn every_command_has_help_with_examples_that_parse() {
    let place = Place::new();
    for name in command_names(&place).into_iter().chain([String::new()]) {
        let help = place.run(&format!("specwright {name} --help")).ends(0, "Example").stdout;
        let examples = help.lines().filter(|line| line.starts_with("  specwright "));
        let commands: Vec<&str> =
            examples.filter_map(|line| line.trim().split("  ").next()?.split(['>', '|']).next()).collect();
        assert!(!commands.is_empty(), "{name} has no example");
        for command in commands {
            let run = place.run(command);
            assert!(matches!(run.status, Some(0..=2)) && !run.stderr.contains("try '--help'"), "{command}: {run:?}");
        }
    }
}

#[test]
fn the_man_page_completions_and_docs_cover_every_command() {
    let place = Place::new();
    let page = place.run("specwright man").ends(0, ".TH specwright 1").stdout;
    let scripts = ["bash", "zsh", "fish"]
        .map(|shell| place.run(&format!("specwright completions {shell}")).ends(0, "oracle").stdout);
    let docs = include_str!("../../docs/commands.md");
    for name in command_names(&place) {
        assert!(page.contains(&format!(".SH \"SPECWRIGHT {}\"", name.to_uppercase())), "{name}");
        assert!(scripts.iter().all(|script| script.contains(&name)), "{name}");
        assert!(docs.contains(&format!("`{name}")), "docs/commands.md lacks {name}");
    }
    let help = place.run("specwright build --help").stdout;
    for option in help.split([' ', '\n', ',']).filter(|word| word.starts_with("--")) {
        assert!(docs.contains(option), "docs/commands.md lacks {option}");
    }
    place.run("specwright completions bash | bash -n").ends(0, "");
}

#[test]
fn with_no_terminal_and_no_oracle_it_says_so_and_writes_nothing() {
    let place = Place::new();
    place.run("specwright").ends(2, "no terminal");
    place.run("specwright build signs.spec --output out.spec").ends(2, "no terminal").ends(2, "--oracle");
    assert!(!place.path("data").exists() && !place.path("out.spec").exists());
    place.run(&format!("{BUILD} true"));
    place.run("specwright resume s.ron").ends(2, "no terminal");
    place.run("specwright replay s.ron").ends(2, "replay --check");
}

#[test]
fn bad_input_and_usage_end_with_status_2() {
    let place = Place::new();
    place.run(&format!("{BUILD} true"));
    place.write("in/typo.spec", "theory t {\n  int size;\n  vocabulary { sise > 0; }\n}");
    for (arguments, cause) in [
        ("biuld", "build"),
        ("build", "<FILE>"),
        ("build signs.spec --exists 1 --forall 1", "cannot be used with"),
        ("build signs.spec --oracle true --oracle-timeout 0", "seconds above 0"),
        ("build missing.spec", "cannot read missing.spec"),
        ("build in", "cannot read in"),
        ("build eine", "built-in example `eina`"),
        ("build in/typo.spec", "in/typo.spec:3:16"),
        ("build in/typo.spec", "did you mean `size`?"),
        ("build s.ron", "specwright resume s.ron"),
        ("build signs.spec --oracle true --examples missing.csv", "cannot read missing.csv"),
        ("resume signs.spec", "is not a session"),
        ("export signs.spec --to python", "nothing to export"),
        ("export signs.spec --to tests", "needs a session"),
        ("export signs.spec --to cobol", "dafny"),
    ] {
        let run = place.run(&format!("specwright {arguments}")).ends(2, cause);
        assert!(run.stdout.is_empty() && run.stderr.starts_with("error: "), "{run:?}");
    }
}

#[test]
fn a_vocabulary_that_cannot_fit_the_answers_ends_with_status_1() {
    let place = Place::new();
    place.write("cases.csv", "x,y,answer\n1,1,yes\n2,2,no\n");
    let report = place.run(&format!("{BUILD} 'sh positive.sh' --examples cases.csv --json")).ends(1, "").json();
    assert_eq!(report["status"], "inadequate");
    assert_eq!(report["exhibits"].as_array().unwrap().len(), 2);
}

#[test]
fn a_solver_that_gives_up_ends_with_status_3() {
    let place = Place::new();
    let cubes = "theory t { int x, y, z; assume x > 0 and y > 0; vocabulary { x * x * x + y * y * y == z * z * z; } }";
    place.write("signs.spec", cubes);
    assert_eq!(place.run(&format!("{BUILD} 'sh positive.sh' --json")).ends(3, "").json()["status"], "failed");
}

#[test]
fn vocabulary_prints_the_clauses_of_a_theory_or_an_smtlib_file() {
    let place = Place::new();
    place.write("t.smt2", "(declare-const x Int) (declare-const y Int) (assert (> x 0)) (assert (> y 0))");
    for file in ["signs.spec", "t.smt2"] {
        assert_eq!(place.run(&format!("specwright vocabulary {file}")).ends(0, "").stdout, "x > 0;\ny > 0;\n");
    }
}

#[test]
fn every_shipped_theory_loads() {
    let place = Place::with_shipped_files();
    let files = ["specs", "examples"].into_iter().flat_map(files_under).map(|path| path.display().to_string());
    let theories: Vec<String> = files.filter(|file| file.ends_with(".spec")).collect();
    assert!(theories.iter().any(|file| file == "specs/eina.spec"));
    for file in theories {
        assert_eq!(place.load_error(&file), None);
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let (place, codes) = (Place::new(), "\u{1b}[2J\u{7}\u{9b}\u{202e}\u{7f}");
    place.write("codes", codes);
    place.write("comment.spec", format!("theory t {{ int x /* {codes} */ }}"));
    place.write("use.spec", format!("use \"{codes}\"; theory t {{ int x; }}"));
    place.write("text.spec", "theory t { string s; vocabulary { s[0] == 27; s[1] == 155; } }");
    place.write("t.smt2", format!("(assert |{codes}|)"));
    place.write("cases.csv", format!("x,y\n1,{codes}\n"));
    place.write("bad.ron", format!("Session(version: 1, theory: (main: \"{codes}\", files: {{}}), {codes}"));
    for line in [
        "specwright \"$(cat codes)\"",
        "specwright build signs.spec --seed \"$(cat codes)\"",
        "specwright build \"$(cat codes).spec\"",
        "specwright build comment.spec",
        "specwright build use.spec",
        "specwright build t.smt2",
        "specwright build text.spec --strategy exhaustive --oracle 'sh positive.sh'",
        "specwright build signs.spec --oracle 'cat codes'",
        "specwright build signs.spec --oracle true --examples cases.csv",
        "specwright build signs.spec --oracle true --session \"$(cat codes).ron\" --output \"$(cat codes).out\"",
        "specwright resume \"$(cat codes).ron\" --oracle true --json",
        "specwright resume bad.ron",
    ] {
        // With this variable, clap writes as it would to a terminal.
        let run = place.run(&format!("CLICOLOR_FORCE=1 {line}"));
        let output = run.stdout + &run.stderr;
        assert!(matches!(run.status, Some(0..=2)) && !output.is_empty(), "{line}");
        assert!(!output.contains(|c: char| c != '\n' && c.is_control() || c == '\u{202e}'), "{line}: {output:?}");
    }
}
