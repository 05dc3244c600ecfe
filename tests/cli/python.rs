//! `--python`: a function as the oracle, and functions that misbehave.

use crate::place::{Place, Run};

const SHOP: &str = r#"
FREE_FROM = 4_735

def postage(total: int) -> int:
    """Cents to pay for delivery."""
    if total < 0:
        raise ValueError("negative total")
    return 0 if total >= FREE_FROM else 395
"#;

fn with_file(source: &str) -> Place {
    let place = Place::new();
    place.write("shop.py", source);
    place
}

fn run(source: &str, arguments: &str) -> (Place, Run) {
    let place = with_file(source);
    // The limit on a call is far off, so that a busy machine skips nothing.
    let patience = if arguments.contains("--oracle-timeout") { "" } else { "--oracle-timeout 120" };
    let run = place.run(&format!("specwright {arguments} --session s.ron {patience}"));
    (place, run)
}

#[test]
fn a_function_alone_gives_its_contract() {
    let (place, run) = run(SHOP, "build --python shop.py:postage --trials 100 --output postage.spec");
    assert!(run.stderr.contains(": no surprise\n") && run.stderr.lines().count() < 100, "{run:#?}");
    run.ends(0, "raised ValueError: negative total");
    let result = place.read("postage.spec");
    assert!(result.contains("status settled") && result.contains("in int total;"), "{result}");
    assert!(place.read("s.ron").contains("// Its constants: 0, 395, 4735."), "{}", place.read("s.ron"));
    place.write(
        "meant.spec",
        "theory postage { int total; out int result; requires total >= 0;
           ensures result == (if total < 4735 then 395 else 0); }",
    );
    place.run("specwright diff postage.spec meant.spec").ends(0, "equivalent");
    assert!(!place.path("__pycache__").exists());
}

#[test]
fn annotations_give_the_sorts_and_a_changed_argument_is_inout() {
    let source = "
from __future__ import annotations
import heapq, os, sys

def every(a: list[int], b: list[int], c: list[str], seen: set[tuple[int, bool]], m: dict[str, int | None],
          then: tuple[int, ...], *, result: str, log=None) -> tuple[int, str] | None:
    assert [type(x) for x in (a, seen, m, then, result)] == [list, set, dict, tuple, str] and log is None
    heapq.heapify(a)
    if result == 'rare':
        b.append(1)
    if os.path.exists('s.ron') and all(type(x) is str for x in [*c, *m]):
        sys.exit('all as declared')
";
    let (place, run) = run(source, "build --python shop.py:every");
    run.ends(2, "all as declared");
    for declaration in [
        "inout int[] a;",
        "inout resizable int[] b;",
        "in string[] c;",
        "in set<(int, bool)> seen;",
        "in map<string, option<int>> m;",
        "in int[] then_;",
        "in string result;",
        "out option<(int, string)> result_;",
    ] {
        assert!(place.read("s.ron").contains(declaration), "{declaration}\n{}", place.read("s.ron"));
    }
}

#[test]
fn an_audit_shows_where_the_code_and_the_contract_disagree() {
    let place = with_file(SHOP);
    let draft = |limit| {
        format!("theory fee {{ int t; out int r; requires t >= 0; ensures r == (if t {limit} 4735 then 395 else 0); }}")
    };
    let audit = "specwright audit fee.spec --python shop.py:postage --trials 100 --oracle-timeout 120";
    place.write("fee.spec", draft("<="));
    place.run(audit).ends(1, "The draft is refuted").ends(1, "t = 4735 -> r = 0");
    place.write("fee.spec", draft("<"));
    place.run(audit).ends(0, "The draft is confirmed");
    place.run("specwright audit --python shop.py:postage").ends(2, "needs a theory FILE");
}

#[test]
fn a_theory_file_says_how_the_function_is_called() {
    let place = with_file("def step(a, k):\n    a.reverse()\n    return k + 1, len(a)\nodd = lambda x: x % 2 == 1");
    let audit = |theory: &str, function: &str| {
        place.write("t.spec", format!("theory t {{ {theory} }}"));
        place.run(&format!("specwright audit t.spec --python shop.py:{function} --trials 20 --oracle-timeout 120"))
    };
    let step =
        "inout int[] a; inout int k; out int n; ensures a == reverse(old(a)) and k == old(k) + 1 and n == a.size;";
    audit(step, "step").ends(0, "confirmed");
    audit("int x; ensures x % 2 != 0;", "odd").ends(0, "confirmed");
    audit("int x, y; ensures x > y;", "odd").ends(2, "takes (x), but the theory's inputs are (x, y)");
    audit("int[] a; int k; out int m, n; ensures n == a.size;", "step").ends(2, "changed `a`; declare it `inout`");
    audit("inout int[] a; int k; out nat m, n; ensures m > k;", "step").ends(2, "which is outside nat");
}

#[test]
fn what_a_function_prints_or_reads_does_no_harm() {
    let source = "
import os, sys
print('loading')
def same(x: int) -> int:
    print('{\"answer\":\"no\"}\\x1b[2J'); os.write(1, b'raw\\n'); sys.stderr.buffer.write(b'raw'); sys.stdin.read()
    return x
";
    let run =
        run(source, "build --python shop.py:same --trials 20 --json").1.ends(0, "prints. What it prints is dropped");
    assert_eq!(run.json()["post"], "result == x");
    assert!(!run.stderr.contains("raw") && !run.stderr.contains("loading"));
}

#[test]
fn a_function_that_hangs_exits_or_returns_another_type_is_named_and_loses_no_answer() {
    for (conduct, message) in [
        ("sys.exit(3)", "did not return: it called sys.exit(3)"),
        ("os._exit(4)", "did not return: Python ended (exit status: 4)"),
        ("os.kill(os.getpid(), 9)", "SIGKILL"),
        ("return x / 2", "(of type float), which is no `int`"),
        ("return None", "returned None (of type NoneType), which is no `int`"),
        ("while True: pass", "did not return in 1 s, as on earlier inputs"),
    ] {
        let source = format!(
            "import os, sys\ndef f(x: int) -> int:\n    if not os.path.exists('called'):\n        \
             return open('called', 'w').close() or x\n    {conduct}\n"
        );
        let patience = if conduct.starts_with("while") { "--oracle-timeout 1" } else { "" };
        let (place, run) = run(&source, &format!("build --python shop.py:f {patience}"));
        run.ends(2, message).ends(2, "error: shop.py:f, on x = ");
        assert!(!place.answers("s.ron").is_empty(), "{conduct}");
    }
}

#[test]
fn an_input_that_is_too_much_work_is_skipped_and_not_taken_for_forbidden() {
    let source = "def depth(n: int) -> int:\n    return 0 if n <= 0 else depth(n - 1) + 1\n";
    let run = run(source, "build --python shop.py:depth --trials 100 --json").1.ends(0, "it raised RecursionError");
    assert_eq!(run.json()["pre"], "true");
}

#[test]
fn a_function_that_cannot_serve_is_refused_before_any_question() {
    for (source, name, message) in [
        ("", "shop.py", "expected FILE:FUNCTION"),
        ("", "gone.py:f", "cannot use gone.py:f: No such file"),
        ("def g(): pass", "shop.py:f", "no such function; it defines g"),
        ("def f(:", "shop.py:f", "SyntaxError"),
        ("\nimport no_such_module", "shop.py:f", "No module named 'no_such_module', at line 2"),
        ("raise SystemExit(1)", "shop.py:f", "importing it raised SystemExit"),
        ("async def f(x: int) -> int: pass", "shop.py:f", "not a plain function"),
        ("def f(x) -> int: pass", "shop.py:f", "the parameter `x` has no annotation"),
        ("def f(x: list[float]) -> int: pass", "shop.py:f", "`x` is `list[float]`, which no sort matches"),
        ("def f(x: int): pass", "shop.py:f", "the result has no annotation"),
        ("def f(a: list[int]) -> None: pass", "shop.py:f", "nothing to specify"),
        ("", "shop.py:f --oracle true", "cannot be used with"),
    ] {
        let (place, run) = run(source, &format!("build --python {name}"));
        run.ends(2, message);
        assert!(!place.path("s.ron").exists(), "{source}");
    }
}
