//! A Python module that needs only the standard library.

use super::infix::{Code, Infix, Level, listed, without_implications};
use super::module::Module;
use super::names::Names;
use super::statement::{checks, header, with_old_prefix};
use crate::language::{Arith, Expr, Int, Name, Quantifier, Sort, Theory, Var};

const KEYWORDS: &str = "False None True and as assert async await break class continue def del elif else except \
    finally for from global if import in is lambda nonlocal not or pass raise return try while with yield \
    __debug__ __builtins__ annotations builtins Sequence _code _codes _div";

/// An exported function keeps its name even if it is one of these, which is then reached through `builtins`.
const BUILT_INS: &str = "abs all any bool int isinstance len max min ord range sorted str sum";

pub fn export(theory: &Theory) -> String {
    let checks = checks(theory);
    let mut names = Names::unicode(KEYWORDS);
    let exported: Vec<Name> = checks.iter().map(|check| names.claim(&check.name)).collect();
    names.reserve(BUILT_INS);
    let mut module = Module::new(theory, names);
    let mut python = Python { exported: exported.clone(), ..Python::default() };
    let mut functions = Vec::new();
    for (check, name) in checks.iter().zip(&exported) {
        let mut scope = module.scope(&check.parameters, with_old_prefix);
        let formula = module.renamed(&check.formula, &mut scope);
        functions.push(python.function(name, &scope.parameters, &formula, Some(check.summary)));
    }
    let defs = module.definitions.iter().map(|definition| &definition.def);
    let defs: Vec<String> = defs.map(|def| python.function(&def.name, &def.parameters, &def.body, None)).collect();
    let helpers = python.helpers();
    let imports =
        [(python.imports_builtins, "import builtins\n"), (python.has_arrays, "from collections.abc import Sequence\n")];
    let imports: String = imports.iter().filter(|(is_needed, _)| *is_needed).map(|(_, line)| *line).collect();
    let top = format!("{}\nfrom __future__ import annotations\n\n{imports}", header(theory, "#", &[]));
    [vec![format!("{}\n", top.trim_end())], helpers, defs, functions].concat().join("\n\n")
}

#[derive(Default)]
struct Python {
    exported: Vec<Name>,
    imports_builtins: bool,
    has_arrays: bool,
    takes_chars: bool,
    takes_strings: bool,
    divides: bool,
}

impl Python {
    fn built_in(&mut self, name: &str) -> String {
        let is_hidden = self.exported.iter().any(|exported| **exported == *name);
        self.imports_builtins |= is_hidden;
        format!("{}{name}", if is_hidden { "builtins." } else { "" })
    }

    fn call_built_in(&mut self, name: &str, arguments: &[&Expr]) -> Code {
        let name = self.built_in(name);
        self.call(&name, arguments)
    }

    fn annotation(&mut self, sort: Sort) -> String {
        self.has_arrays |= sort.is_array();
        match sort {
            Sort::Bool => self.built_in("bool"),
            Sort::Int => self.built_in("int"),
            Sort::Array => format!("Sequence[{}]", self.built_in("int")),
            Sort::Char | Sort::String => format!("{} | {}", self.built_in("str"), self.annotation(sort.plain())),
        }
    }

    /// Only an exported function has a `summary`, and takes text as `str`.
    fn function(&mut self, name: &str, parameters: &[Var], body: &Expr, summary: Option<&str>) -> String {
        let sort = |var: &Var| if summary.is_some() { var.sort } else { var.sort.plain() };
        let typed = listed(parameters.iter().map(|var| format!("{}: {}", var.name, self.annotation(sort(var)))));
        let mut text = format!("def {name}({typed}) -> {}:\n", self.annotation(body.sort().plain()));
        text.extend(summary.map(|summary| format!("    \"\"\"{summary}\"\"\"\n")));
        for var in body.vars().into_iter().filter(|var| sort(var).is_text()) {
            let is_string = var.sort.is_array();
            *if is_string { &mut self.takes_strings } else { &mut self.takes_chars } = true;
            text += &format!("    {0} = {1}({0})\n", var.name, if is_string { "_codes" } else { "_code" });
        }
        match self.wrapped(&without_implications(body), 8) {
            lines if lines.contains('\n') => format!("{text}    return (\n        {lines}\n    )\n"),
            line => format!("{text}    return {line}\n"),
        }
    }

    fn helpers(&mut self) -> Vec<String> {
        let mut helpers = Vec::new();
        for (is_needed, name, sort) in
            [(self.takes_chars, "_code", Sort::Char), (self.takes_strings, "_codes", Sort::String)]
        {
            if is_needed {
                let [ord, isinstance, str] = ["ord", "isinstance", "str"].map(|name| self.built_in(name));
                let codes = if sort.is_array() { format!("[{ord}(c) for c in text]") } else { format!("{ord}(text)") };
                let (given, plain) = (self.annotation(sort), self.annotation(sort.plain()));
                helpers.push(format!(
                    "def {name}(text: {given}) -> {plain}:\n    return {codes} if {isinstance}(text, {str}) else text\n"
                ));
            }
        }
        if self.divides {
            let int = self.built_in("int");
            helpers.push(format!(
                "def _div(x: {int}, y: {int}) -> {int}:\n    \
                 \"\"\"Euclidean division: the remainder is never negative.\"\"\"\n    \
                 return x // y if y > 0 else -(x // -y)\n"
            ));
        }
        helpers
    }
}

/// Where the divisor is positive, Python's rounding down is Euclidean.
fn is_positive(divisor: &Expr) -> bool {
    matches!(divisor, Expr::Int(n) if *n > Int::ZERO) || matches!(divisor, Expr::Size(_))
}

impl Infix for Python {
    const AND: &str = "and";
    const OR: &str = "or";
    const NOT: (&str, Level) = ("not ", Level::Not);

    fn code(&mut self, e: &Expr) -> Code {
        let whole = |array: &Var| Expr::Var(array.clone());
        match e {
            Expr::Bool(b) => Code::atom(if *b { "True" } else { "False" }),
            Expr::Char(c @ (' '..='~' | '\n' | '\t')) => {
                Code::atom(format!("{}({:?})", self.built_in("ord"), c.to_string()))
            }
            Expr::Size(array) => self.call_built_in("len", &[&whole(array)]),
            Expr::Sum(array) => self.call_built_in("sum", &[&whole(array)]),
            Expr::Count(array, wanted) => self.call(&format!("{}.count", array.name), &[wanted]),
            Expr::Perm(a, b) => {
                let [a, b] = [a, b].map(|array| self.call_built_in("sorted", &[&whole(array)]));
                Code::new(Level::Compare, format!("{a} == {b}"))
            }
            Expr::Abs(x) => self.call_built_in("abs", &[x]),
            Expr::Arith(Arith::Min, x, y) => self.call_built_in("min", &[x, y]),
            Expr::Arith(Arith::Max, x, y) => self.call_built_in("max", &[x, y]),
            Expr::Arith(Arith::Div, x, y) if is_positive(y) => self.binary(Level::Product, x, "//", y),
            Expr::Arith(Arith::Div, x, y) => {
                self.divides = true;
                self.call("_div", &[x, y])
            }
            Expr::Arith(Arith::Mod, x, y) if !is_positive(y) => {
                self.binary(Level::Product, x, "%", &Expr::Abs(y.clone()))
            }
            Expr::Iff(x, y) => Code::new(Level::Compare, self.sides(x, y).join(" == ")),
            Expr::If(test, x, y) => {
                let (test, x) = (self.at(Level::Or, test), self.at(Level::Or, x));
                Code::new(Level::Open, format!("{x} if {test} else {}", self.code(y)))
            }
            Expr::Quantified(first) => {
                let (mut body, mut loops) = (e, String::new());
                while let Expr::Quantified(q) = body
                    && q.kind == first.kind
                {
                    let end = match &q.range.high {
                        high if !q.range.inclusive => high.clone(),
                        Expr::Arith(Arith::Sub, end, one) if **one == Expr::int(1) => (**end).clone(),
                        high => high.clone().arith(Arith::Add, Expr::int(1)),
                    };
                    let ends = &[&q.range.low, &end][usize::from(q.range.low == Expr::int(0))..];
                    loops += &format!(" for {} in {}", q.name, self.call_built_in("range", ends));
                    body = &q.body;
                }
                let name = self.built_in(if first.kind == Quantifier::Forall { "all" } else { "any" });
                Code::atom(format!("{name}({}{loops})", self.at(Level::Or, body)))
            }
            _ => self.common(e),
        }
    }
}
