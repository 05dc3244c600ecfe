//! The Rust export compiles without a warning, and agrees with the evaluator.

use logic::{Behavior, Domain, Form, Name, Sort, Term, Value, limits};
use syntax::testing::theory_of;

use super::agreement::{Call, Case, assert_agrees, calls_on, cases, exported_names};
use super::{awkward, every_sort, exported, is_installed, output_of, random, shipped, whole_language};
use crate::shared::infix::listed;
use crate::{Construct, ExportError, Format, export};

/// Reads calls from a file, since a program that spelled them all out would be slow to compile.
const DRIVER: &str = r#"
use std::collections::{BTreeMap, BTreeSet};
type Words<'w> = std::str::SplitWhitespace<'w>;
trait Read { fn read(words: &mut Words) -> Self; }
fn read<T: Read>(words: &mut Words) -> T { T::read(words) }
fn cells<T: Read>(words: &mut Words) -> Vec<T> { (0..read::<usize>(words)).map(|_| read(words)).collect() }
macro_rules! reads {
    ($words:ident: $([$($generic:tt)*] $sort:ty => $value:expr;)*) => {
        $(impl<$($generic)*> Read for $sort { fn read($words: &mut Words) -> Self { $value } })*
    };
    ($($sort:ty)*) => { reads!(w: $([] $sort => w.next().unwrap().parse().unwrap();)*); };
}
reads!(bool i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
reads!(w:
    [] char => char::from_u32(read(w)).unwrap();
    [] String => cells::<char>(w).into_iter().collect();
    [T: Read] Vec<T> => cells(w);
    [T: Read] Option<T> => cells(w).pop();
    [T: Read + Ord] BTreeSet<T> => cells(w).into_iter().collect();
    [K: Read + Ord, V: Read] BTreeMap<K, V> => cells(w).into_iter().collect();
    [T: Read, U: Read] (T, U) => { w.next(); (read(w), read(w)) };
);
fn main() {
    for line in std::fs::read_to_string("calls").unwrap().lines() {
        match std::panic::catch_unwind(|| call(&mut line.split_whitespace())) {
            Ok(verdict) => println!("{verdict}"),
            Err(panic) if panic.downcast_ref::<String>().is_some_and(|text| text == "overflow") => println!("overflow"),
            Err(panic) => println!("{}", panic.downcast_ref::<&str>().unwrap_or(&"panic")),
        }
    }
}
"#;

fn words(value: &Value) -> String {
    match value {
        Value::List(cells) => cells.iter().fold(cells.len().to_string(), |text, cell| text + " " + &words(cell)),
        scalar => scalar.to_string(),
    }
}

/// Compiles without overflow checks, as a release build does, and with every warning an error.
fn verdicts(cases: &[Case]) -> String {
    let (mut files, mut modules, mut arms, mut lines) = (Vec::new(), String::new(), String::new(), String::new());
    for (number, Case { theory, calls }) in cases.iter().enumerate() {
        let text = exported(theory, Format::Rust);
        modules += &format!("mod m{number};\n");
        for (function, name) in exported_names(theory, &text, "pub fn ").iter().enumerate() {
            let parameters = if theory.is_contract() && function == 0 { theory.inputs() } else { theory.slots() };
            let arguments = parameters.iter().map(|var| match &var.sort {
                sort if sort.is_string() => "&read::<String>(w)",
                Sort::Array(_) => "&cells(w)",
                sort if sort.has_collection() => "&read(w)",
                _ => "read(w)",
            });
            arms += &format!("({number}, {function}) => m{number}::{name}({}),\n", listed(arguments));
        }
        for Call { function, arguments, .. } in calls {
            let values: Vec<String> = arguments.iter().map(|(_, value)| words(value)).collect();
            lines += &format!("{number} {function} {}\n", values.join(" "));
        }
        files.push((format!("m{number}.rs"), text));
    }
    let call = format!(
        "fn call(w: &mut Words) -> bool {{ match (read::<u32>(w), read::<u32>(w)) {{ {arms} _ => unreachable!() }} }}"
    );
    files.extend([("main.rs".into(), modules + &call + DRIVER), ("calls".into(), lines)]);
    let script = "rustc --edition 2021 -D warnings -C overflow-checks=off main.rs && ./main 2> panics";
    output_of(&files, &["sh", "-c", script])
}

/// Whether any part of `e` has a value beyond `i128`.
fn exceeds_i128(e: &Term, slots: &[Value], locals: &[(Name, Value)]) -> bool {
    let value = |e: &Term| e.evaluate_with(slots, locals, limits::EVALUATION_STEPS).ok().flatten();
    let is_large = value(e).is_some_and(|value| value.numbers().iter().any(|n| n.to_string().parse::<i128>().is_err()));
    let Some(binder) = e.binder() else {
        let in_body = matches!(e.form(), Form::Call(def, given) if !def.is_recursive()
            && given.iter().map(value).collect::<Option<Vec<_>>>().is_some_and(|given| exceeds_i128(def.body(), &given, &[])));
        return is_large || in_body || e.children().into_iter().any(|part| exceeds_i128(part, slots, locals));
    };
    let members = match &binder.domain {
        Domain::Value(bound) => value(bound).map(|bound| Value::list([bound])),
        domain => value(&Term::collect(&binder.name, domain.clone(), None, binder.local())),
    };
    let inside = |member: &Value| {
        let locals = [locals, &[(binder.name.clone(), member.clone())]].concat();
        binder.scope().any(|part| exceeds_i128(part, slots, &locals))
    };
    binder.domain.terms().any(|part| exceeds_i128(part, slots, locals))
        || members.iter().flat_map(Value::cells).any(inside)
}

#[test]
fn rust_agrees_with_the_evaluator() {
    if !is_installed("rustc") {
        return;
    }
    let mut drawn = every_sort(300, 2);
    drawn.retain(|theory| {
        !matches!(export(theory, Format::Rust), Err(ExportError::Refused { construct: Construct::BeyondI128(e), .. })
            if exceeds_i128(&e, &[], &[]))
    });
    let cases = cases([shipped(), awkward(), whole_language(), random(100, 2), drawn].concat(), 30);
    assert_agrees(&cases, &verdicts(&cases), Format::Rust, |call, verdict| {
        let slots: Vec<Value> = call.arguments.iter().map(|(_, value)| value.clone()).collect();
        verdict == "overflow" && exceeds_i128(&call.formula, &slots, &[])
    });
}

#[test]
fn rust_shares_calls_and_never_wraps() {
    if !is_installed("rustc") {
        return;
    }
    let at_the_top = |formula: &str| {
        let theory = theory_of(&format!(
            "def square(int n) = n * n;
             def fib(nat n): nat = if n < 2 then n else fib(n - 1) + fib(n - 2);
             def down(nat n): nat = if n == 0 then 0 else 1 + down(n - 1);
             theory t {{ int x; int[] a; u64 u; u128 wide; ensures {formula}; }}"
        ));
        let [u, wide] = [u64::MAX.into(), u128::MAX].map(|n| Value::Int(n.to_string().parse().unwrap()));
        Case {
            calls: calls_on(&theory, &Behavior(vec![Value::int(i64::MAX), Value::array([i64::MIN; 2]), u, wide])),
            theory,
        }
    };
    let fits = [
        "x + 1 > x",
        "x * x > x",
        "sum(a) < a[0]",
        "abs(a[0]) > x and a[0] / -1 > x",
        "square(x) > 0",
        "fib(90) == 2880067194370816120 and down(3000) == 3000",
        "pow(-1, x) == -1 and shl(0, x) == 0 and shr(a[0], x) == -1 and shl(a[0], 64) < 0",
    ];
    let overflows = [
        "x * x * x > 0",
        "square(square(x)) > 0",
        "square(a[0]) + square(a[1]) > 0",
        "u * u > 0",
        "wide > 0",
        "fib(200) > 0",
        "shl(x, 65) > 0",
        "pow(x, 3) > 0",
        "product(a + a) > 0",
        "(sum v in a: v * v) > 0",
        "let y = x * x: [y][0] * 4 > 0",
    ];
    let cases: Vec<Case> = fits.into_iter().chain(overflows).map(at_the_top).collect();
    assert_eq!(verdicts(&cases), "true\n".repeat(fits.len()) + &"overflow\n".repeat(overflows.len()));
}
