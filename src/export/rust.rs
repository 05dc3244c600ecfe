//! Rust functions for assertions and property tests. They take `i64`s and compute in `i128`.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::infix::{Code, Infix, Level, helpers, listed, without_implications};
use super::module::Module;
use super::names::Names;
use super::statement::{checks, header, with_old_prefix};
use crate::language::{Arith, Def, Expr, Int, Name, Quantifier, Sort, Theory, Var};

const RESERVED: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self Self static struct \
    super trait true try type typeof unsafe unsized use virtual where while yield None Some Ok Err main \
    at code codes count len perm sum";

const HELPERS: [(&str, &str); 7] = [
    ("len", "fn len(a: &[i64]) -> i128 {\n    a.len() as i128\n}\n"),
    ("at", "fn at(a: &[i64], index: i128) -> i128 {\n    a[index as usize].into()\n}\n"),
    ("sum", "fn sum(a: &[i64]) -> i128 {\n    a.iter().copied().map(i128::from).sum()\n}\n"),
    (
        "count",
        "fn count(a: &[i64], value: i128) -> i128 {\n    \
         a.iter().filter(|cell| i128::from(**cell) == value).count() as i128\n}\n",
    ),
    (
        "perm",
        "fn perm(a: &[i64], b: &[i64]) -> bool {\n    let (mut a, mut b) = (a.to_vec(), b.to_vec());\n    \
         a.sort_unstable();\n    b.sort_unstable();\n    a == b\n}\n",
    ),
    ("code", "fn code(c: char) -> i128 {\n    c as i128\n}\n"),
    ("codes", "fn codes(text: &str) -> Vec<i64> {\n    text.chars().map(|c| c as i64).collect()\n}\n"),
];

/// Bounds on absolute values: of an argument or cell, of a slice's length, and of what surely fits an `i128`.
const WORD: f64 = (1u64 << 63) as f64;
const LENGTH: f64 = (1u64 << 60) as f64;
const FITS: f64 = 1.5 * WORD * WORD;

pub fn export(theory: &Theory) -> Result<String, String> {
    let checks = checks(theory);
    let mut names = Names::ascii(RESERVED);
    let exported: Vec<Name> = checks.iter().map(|check| names.claim(&check.name)).collect();
    let mut module = Module::new(theory, names);
    let mut rust = Rust::default();
    let mut functions = Vec::new();
    for (check, name) in checks.iter().zip(&exported) {
        let mut scope = module.scope(&check.parameters, with_old_prefix);
        let formula = module.renamed(&check.formula, &mut scope);
        functions.push(format!("/// {}\n{}", check.summary, rust.function(name, &scope.parameters, &formula, true)));
    }
    // Callers come first, since they decide how large a `def`'s arguments can be.
    for def in module.definitions.iter().rev().map(|definition| &definition.def) {
        functions.push(rust.function(&def.name, &def.parameters, &def.body, false));
    }
    if let Some(number) = rust.too_large {
        return Err(format!("the Rust export computes in i128, which cannot hold {number}; the Python export can"));
    }
    functions.extend(helpers(&HELPERS, &rust.used).into_iter().map(String::from));
    let note = "Arithmetic is done in i128. Where even that could overflow, it panics; it never wraps.";
    Ok(format!("{}\n{}", header(theory, "//", &[note]), functions.join("\n")))
}

/// A bound on the absolute value of each integer variable in scope.
type Bounds = FxHashMap<Name, f64>;

#[derive(Default)]
struct Rust {
    used: BTreeSet<&'static str>,
    bounds: Bounds,
    /// For each `def`, the bounds of its parameters over the calls written so far.
    calls: FxHashMap<Name, Bounds>,
    /// Set inside a term of literals alone, which Rust would take for an `i32`.
    suffixes: bool,
    too_large: Option<Int>,
}

fn bound(e: &Expr, bounds: &Bounds) -> f64 {
    let of = |part| bound(part, bounds);
    let value = match e {
        Expr::Int(n) => (n.bits() as f64).exp2(),
        Expr::Var(Var { name, .. }) | Expr::Local(name) => bounds.get(name).copied().unwrap_or(WORD),
        Expr::Size(_) | Expr::Count(..) => LENGTH,
        Expr::Sum(_) => LENGTH * WORD,
        Expr::Neg(x) | Expr::Abs(x) | Expr::Arith(Arith::Div, x, _) | Expr::Arith(Arith::Mod, _, x) => of(x),
        Expr::Arith(Arith::Add | Arith::Sub, x, y) => of(x) + of(y),
        Expr::Arith(Arith::Mul, x, y) => of(x) * of(y),
        Expr::Arith(Arith::Min | Arith::Max, x, y) | Expr::If(_, x, y) => of(x).max(of(y)),
        Expr::Call(def, given) if def.sort != Sort::Bool => bound(&def.body, &passed(def, given, bounds)),
        _ => WORD,
    };
    value.min(2.0 * FITS)
}

fn passed(def: &Def, given: &[Expr], bounds: &Bounds) -> Bounds {
    def.parameters.iter().zip(given).map(|(parameter, e)| (parameter.name.clone(), bound(e, bounds))).collect()
}

fn is_literal(e: &Expr) -> bool {
    match e {
        Expr::Int(_) => true,
        Expr::Neg(x) => is_literal(x),
        Expr::Arith(Arith::Add | Arith::Sub | Arith::Mul, x, y) | Expr::If(_, x, y) => is_literal(x) && is_literal(y),
        _ => false,
    }
}

impl Rust {
    fn function(&mut self, name: &str, parameters: &[Var], body: &Expr, is_public: bool) -> String {
        self.bounds = self.calls.remove(name).unwrap_or_default();
        let (used, mut declared, mut widened) = (body.vars(), Vec::new(), String::new());
        for var in parameters {
            let (sort, widening) = match if is_public { var.sort } else { var.sort.plain() } {
                Sort::Int if is_public => ("i64", Some("i128::from")),
                Sort::Int => ("i128", None),
                Sort::Bool => ("bool", None),
                Sort::Array => ("&[i64]", None),
                Sort::Char => ("char", Some("code")),
                Sort::String => ("&str", Some("&codes")),
            };
            declared.push(format!("{}{}: {sort}", if used.contains(var) { "" } else { "_" }, var.name));
            if let Some(widening) = widening.filter(|_| used.contains(var)) {
                self.used.insert(widening.trim_start_matches('&'));
                widened += &format!("    let {0} = {widening}({0});\n", var.name);
            }
        }
        let is_odd = |name: &str| name.contains("__") || name.contains(char::is_uppercase);
        let has_odd_name = is_odd(name)
            || parameters.iter().any(|var| is_odd(&var.name))
            || body.any(&|e| matches!(e, Expr::Quantified(q) if is_odd(&q.name)));
        format!(
            "{}{}fn {name}({}) -> {} {{\n{widened}    {}\n}}\n",
            if has_odd_name { "#[allow(non_snake_case)]\n" } else { "" },
            if is_public { "pub " } else { "" },
            listed(declared),
            if body.sort() == Sort::Bool { "bool" } else { "i128" },
            self.wrapped(&without_implications(body), 8),
        )
    }

    /// `e` as an `i128` whatever its surroundings.
    fn typed(&mut self, level: Level, e: &Expr) -> String {
        let outer = std::mem::replace(&mut self.suffixes, is_literal(e));
        let text = self.at(level, e);
        self.suffixes = outer;
        text
    }

    fn method(&mut self, receiver: &Expr, name: &str, arguments: &[&Expr]) -> Code {
        let receiver = self.typed(Level::Atom, receiver);
        self.call(&format!("{receiver}.{name}"), arguments)
    }

    fn checked(&mut self, operation: &str, x: &Expr, arguments: &[&Expr]) -> Code {
        Code::atom(format!("{}.expect(\"overflow\")", self.method(x, &format!("checked_{operation}"), arguments)))
    }
}

impl Infix for Rust {
    const CHAINS: bool = false;

    fn sides(&mut self, x: &Expr, y: &Expr) -> [String; 2] {
        [if is_literal(y) { self.typed(Level::Sum, x) } else { self.at(Level::Sum, x) }, self.at(Level::Sum, y)]
    }

    fn code(&mut self, e: &Expr) -> Code {
        self.used.extend(match e {
            Expr::Char(_) => Some("code"),
            Expr::Cell(..) => Some("at"),
            Expr::Size(_) => Some("len"),
            Expr::Sum(_) => Some("sum"),
            Expr::Count(..) => Some("count"),
            Expr::Perm(..) => Some("perm"),
            _ => None,
        });
        let may_overflow = || bound(e, &self.bounds) > FITS;
        match e {
            Expr::Int(n) => {
                if n.bits() > 127 {
                    self.too_large = Some(n.clone());
                }
                let Code { text, level } = self.common(e);
                Code::new(level, text + if self.suffixes { "_i128" } else { "" })
            }
            Expr::Char(c) => Code::atom(format!("code({c:?})")),
            Expr::Cell(array, index) => self.call("at", &[&Expr::Var(array.clone()), index]),
            Expr::Neg(x) if may_overflow() => self.checked("neg", x, &[]),
            Expr::Abs(x) if may_overflow() => self.checked("abs", x, &[]),
            Expr::Abs(x) => self.method(x, "abs", &[]),
            Expr::Arith(operator, x, y) => match operator {
                Arith::Add if may_overflow() => self.checked("add", x, &[y]),
                Arith::Sub if may_overflow() => self.checked("sub", x, &[y]),
                Arith::Mul if may_overflow() => self.checked("mul", x, &[y]),
                Arith::Add | Arith::Sub | Arith::Mul => self.common(e),
                Arith::Div => self.method(x, "div_euclid", &[y]),
                Arith::Mod => self.method(x, "rem_euclid", &[y]),
                Arith::Min => self.method(x, "min", &[y]),
                Arith::Max => self.method(x, "max", &[y]),
            },
            Expr::Iff(x, y) => Code::new(Level::Compare, [x, y].map(|side| self.at(Level::Sign, side)).join(" == ")),
            Expr::If(test, x, y) => {
                let (test, x) = (self.code(test), self.code(x));
                let otherwise =
                    if matches!(**y, Expr::If(..)) { self.code(y).text } else { format!("{{ {} }}", self.code(y)) };
                Code::new(Level::Open, format!("if {test} {{ {x} }} else {otherwise}"))
            }
            Expr::Quantified(q) => {
                let [low, high] = self.sides(&q.range.low, &q.range.high);
                let farthest = bound(&q.range.low, &self.bounds).max(bound(&q.range.high, &self.bounds));
                self.bounds.insert(q.name.clone(), farthest);
                let dots = if q.range.inclusive { "..=" } else { ".." };
                let method = if q.kind == Quantifier::Forall { "all" } else { "any" };
                let name = if q.body.mentions(&q.name) { &q.name } else { "_" };
                Code::atom(format!("({low}{dots}{high}).{method}(|{name}| {})", self.code(&q.body)))
            }
            Expr::Call(def, given) => {
                let largest = self.calls.entry(def.name.clone()).or_default();
                for (name, value) in passed(def, given, &self.bounds) {
                    largest.entry(name).and_modify(|largest| *largest = largest.max(value)).or_insert(value);
                }
                self.common(e)
            }
            _ => self.common(e),
        }
    }
}
