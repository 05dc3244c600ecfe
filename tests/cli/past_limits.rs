//! Input far past each limit. The benchmark times the same cases.

pub struct Case {
    pub limit: &'static str,
    pub files: Vec<(String, String)>,
    arguments: &'static str,
    /// Part of the message.
    pub refusal: &'static str,
}

impl Case {
    /// For `sh`, beside the files, with memory capped at 1 GB.
    pub fn command(&self, binary: &str) -> String {
        let oracle = if self.arguments.contains("--oracle") { "" } else { "--oracle true" };
        format!("ulimit -v 1000000; exec '{binary}' {} {oracle}", self.arguments)
    }
}

const SMALL: &str = "theory t { int[] a; vocabulary { a.size > 0; } }";

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

fn file(limit: &'static str, text: String, refusal: &'static str) -> Case {
    Case { limit, files: vec![("t.spec".into(), text)], arguments: "build t.spec --strategy exhaustive", refusal }
}

fn theory(limit: &'static str, body: String, refusal: &'static str) -> Case {
    file(limit, format!("theory t {{ int x; int[] a; {body} }}"), refusal)
}

fn examples(limit: &'static str, rows: String, refusal: &'static str) -> Case {
    let files = vec![("t.spec".into(), SMALL.into()), ("t.csv".into(), format!("a\n{rows}"))];
    Case { limit, files, arguments: "build t.spec --examples t.csv", refusal }
}

fn session(limit: &'static str, theory: &str, value: &str, refusal: &'static str) -> Case {
    let text = format!(
        "Session(version: 2, theory: (main: \"t.spec\", files: {{\"t.spec\": [\"{theory}\"]}}),
         settings: (task: Build, strategy: Exhaustive, seed: 0), answers: [(ask: Verdict, in: {{\"a\": {value}}}, answer: No)]\n)"
    );
    Case { limit, files: vec![("s.ron".into(), text)], arguments: "resume s.ron", refusal }
}

/// The file is the last of the `arguments`.
fn with_file(limit: &'static str, arguments: &'static str, text: String, refusal: &'static str) -> Case {
    let name = arguments.rsplit(' ').next().unwrap().trim_end_matches('\'');
    Case { limit, files: vec![("t.spec".into(), SMALL.into()), (name.into(), text)], arguments, refusal }
}

fn source_files() -> Vec<Case> {
    let dafny = |limit, text, refusal| with_file(limit, "build t.dfy", text, refusal);
    let c = |limit, before: &str, formula: &str, refusal| {
        with_file(limit, "build t.c", format!("{before}/*@ requires {formula} > 0; */ void f(int x);"), refusal)
    };
    let verus = |limit, formula: &str, refusal| {
        with_file(limit, "build t.rs", format!("verus! {{ fn f(x: u8) requires {formula} > 0 {{}} }}"), refusal)
    };
    let nested = |depth| format!("{}x{}", "(".repeat(depth), ")".repeat(depth));
    let macros = numbered(50, |n| format!("#define M{} M{n} + M{n}\n", n + 1));
    let functions = numbered(50, |n| format!("function g{}(x: int): int {{ g{n}(x) + g{n}(x) }}\n", n + 1));
    let calls = format!("function g0(x: int): int {{ x }} {functions} method f(x: int) requires g50(x) > 0");
    vec![
        dafny("Source file size", " ".repeat(2 << 20), "limit of 1 MiB"),
        dafny("Nesting in Dafny", format!("method f(x: int) requires {} > 0", nested(500_000)), "levels of nesting"),
        dafny("Formula size in Dafny", calls, "parts in one formula"),
        c("Nesting in ACSL", "", &nested(500_000), "levels of nesting"),
        c("Macros written out", &macros, "M50", "tokens"),
        c("Levels of #include", "#include \"t.c\"\n", "x", "levels of included files"),
        verus("Nesting in Verus", &nested(500_000), "levels of nesting"),
        verus("Tokens in Verus", &format!("{}x", "x+".repeat(500_000)), "tokens"),
    ]
}

fn replies() -> Vec<Case> {
    let oracle = |limit, text, refusal| with_file(limit, "build t.spec --oracle 'read -r _; cat reply'", text, refusal);
    vec![
        oracle("An oracle's line", "1".repeat(8 << 20), "1 MiB"),
        oracle("Nesting in an oracle's line", format!("{{\"answer\":{}\n", "[".repeat(900_000)), "nested too deeply"),
    ]
}

pub fn cases() -> Vec<Case> {
    let doubling = numbered(40, |n| format!("def d{}(int x) = d{n}(x) and d{n}(x + 1);", n + 1));
    let mut chain = file("Files used", format!("use \"0.spec\"; {SMALL}"), "more than 200 files");
    chain.files.extend((0..300).map(|n| (format!("{n}.spec"), format!("use \"{}.spec\";", n + 1))));
    let smtlib = vec![("t.smt2".into(), format!("(assert {}", "(not ".repeat(100_000)))];
    let operators = "int y, z; ops 6; grammar { (x, y, +, -, *, <=); (y, z, +, -, *, <=); (x, z, +, -, *, =); }";
    let family = "vocabulary { x > 0; } equivalence { for c in 0..1000000000: a[0] == c; }";
    let mut cases = vec![
        file("Theory size", " ".repeat(2 << 20), "limit of 1 MiB"),
        Case { arguments: "build /dev/zero", ..file("An endless file", String::new(), "limit of 1 MiB") },
        chain,
        theory("Nesting", format!("ensures {}", "(".repeat(500_000)), "more than 200 levels of nesting"),
        Case { limit: "Nesting in SMT-LIB", files: smtlib, arguments: "build t.smt2", refusal: "more than 200 levels" },
        file("Formula size", format!("def d0(int x) = x > 0; {doubling} {SMALL}"), "more than 200000 parts"),
        theory("Variables", numbered(50_000, |n| format!("int v{n};")), "more than 500 variables"),
        theory("Hidden variables", "exists 100;".into(), "more than 3 hidden variables"),
        theory(
            "Written clauses",
            format!("vocabulary {{ {} }}", numbered(90_000, |n| format!("x>{n};"))),
            "more than 2000 clauses",
        ),
        theory("Generated clauses", operators.into(), "more than 2000 clauses"),
        Case { arguments: "adequacy t.spec", ..theory("Expanded families", family.into(), "more than 2000 formulas") },
        theory("Digits", format!("ensures x > {};", "9".repeat(900_000)), "more than 1000 digits"),
        theory("Levels in a sort", format!("{}int s;", "set<".repeat(200_000)), "more than 8 levels"),
        theory("Parts of a tuple", format!("({}int) p;", "int, ".repeat(100_000)), "more than 12 parts"),
        theory("Size bound", "bound 1000000;".into(), "more than 64 cells"),
        examples("Example file size", "[]\n".repeat(3 << 20), "limit of 8 MiB"),
        examples("Examples", "[]\n".repeat(2 << 20), "more than 25000 examples"),
        examples("Line length", ",".repeat(7 << 20), "longer than the limit of 1 MiB"),
        examples("Cells in an example", "1 ".repeat(400_000), "the limit is 10000"),
        Case {
            files: vec![
                ("t.spec".into(), SMALL.into()),
                ("t.csv".into(), format!("{{\"in\":{{\"a\":{}", "[".repeat(900_000))),
            ],
            ..examples("Nesting in an example", String::new(), "nested too deeply")
        },
        session("Session size", SMALL, &" ".repeat(9 << 20), "limit of 8 MiB"),
        session("Theory size in a session", &" ".repeat(7 << 20), "[]", "more than 1048576 bytes"),
        session("Cells in a session", SMALL, &format!("[{}]", "1,".repeat(3 << 20)), "limit of 10000 cells"),
        session("Nesting in a session", SMALL, &"[".repeat(7 << 20), "nested too deeply"),
        session("Tuples in a session", SMALL, &"(".repeat(7 << 20), "nested too deeply"),
    ];
    cases.extend(source_files().into_iter().chain(replies()));
    cases
}
