//! A Dafny method or predicate, in syntax that Dafny 2.3 and Dafny 4 share.

use std::collections::BTreeSet;

use super::infix::{Code, Infix, Level, helpers, listed, unbounded};
use super::module::Module;
use super::names::Names;
use super::statement::{TEXT_AS_CODES, contract, header, is_char, needs_codes, reads_value, with_old_prefix};
use crate::language::{Arith, Expr, Sort, Theory, Var};

const RESERVED: &str = "abstract allocated array array# as assert assume bool break bv# by calc case char class \
    codatatype colemma comethod const constructor continue copredicate datatype decreases default downto else ensures \
    exists expect export extends false for forall fp# free fresh function ghost greatest hide if imap import in include \
    inductive int invariant is iset iterator label least lemma map match method modifies modify module multiset nameonly \
    nat new newtype null object old older opaque opened ORDINAL parallel predicate print protected provides reads real \
    refines replaces requires return returns reveal reveals seq set static string then this to trait true twostate type \
    unchanged var where while witness yield yields Main abs min max sum";

const HELPERS: [(&str, &str); 4] = [
    ("abs", "function abs(x: int): int\n{\n  if x < 0 then -x else x\n}\n"),
    ("min", "function min(x: int, y: int): int\n{\n  if x < y then x else y\n}\n"),
    ("max", "function max(x: int, y: int): int\n{\n  if x < y then y else x\n}\n"),
    ("sum", "function sum(s: seq<int>): int\n{\n  if |s| == 0 then 0 else sum(s[..|s| - 1]) + s[|s| - 1]\n}\n"),
];

pub fn export(theory: &Theory) -> String {
    let mut names = Names::ascii(RESERVED);
    let name = names.claim(&theory.name);
    let mut module = Module::new(theory, names);
    module.text_as_codes = needs_codes(theory);
    let mut scope = module
        .scope(&theory.slots(), |var| if var.sort.is_array() { var.name.to_string() } else { with_old_prefix(var) });
    let lines = contract(theory);
    let [requires, ensures] = [lines.requires, lines.ensures].map(|lines| module.renamed_lines(&lines, &mut scope));
    let (inputs, outputs) = scope.parameters.split_at(theory.input_count());

    let mut dafny = Dafny::default();
    let mut items = Vec::new();
    for definition in &module.definitions {
        let def = &definition.def;
        items.push(dafny.function(&def.name, &def.parameters, definition.domain.conjuncts(), &def.body));
    }
    items.push(match theory.is_contract() {
        true => dafny.method(&name, inputs, outputs, &requires, &ensures),
        false => dafny.function(&name, inputs, &requires, &Expr::and(ensures)),
    });
    let notes = if module.text_as_codes { &[TEXT_AS_CODES][..] } else { &[] };
    format!(
        "{}\n{}",
        header(theory, "//", notes),
        [helpers(&HELPERS, &dafny.used), items.iter().map(|s| &**s).collect()].concat().join("\n")
    )
}

#[derive(Default)]
struct Dafny {
    used: BTreeSet<&'static str>,
    /// The `inout` arrays. They are `array`s, and every other array is a `seq`.
    mutable: Vec<Var>,
    /// Whether a first value needs `old`.
    in_ensures: bool,
}

impl Dafny {
    fn is_mutable(&self, var: &Var) -> bool {
        self.mutable.iter().any(|array| array.name == var.name)
    }

    fn declared<'v>(&self, parameters: impl IntoIterator<Item = &'v Var>) -> String {
        listed(parameters.into_iter().map(|var| {
            let sort = match (var.sort, self.is_mutable(var)) {
                (Sort::Array, true) => "array<int>".into(),
                (Sort::Array, false) => "seq<int>".into(),
                (Sort::String, true) => "array<char>".into(),
                (same_word, _) => same_word.to_string(),
            };
            format!("{}: {sort}", var.name)
        }))
    }

    fn clauses(&mut self, keyword: &str, lines: &[Expr]) -> String {
        lines.iter().map(|line| format!("  {keyword} {}\n", self.wrapped(line, 4))).collect()
    }

    fn function(&mut self, name: &str, parameters: &[Var], requires: &[Expr], body: &Expr) -> String {
        let (parameters, requires) = (self.declared(parameters), self.clauses("requires", requires));
        let (keyword, result) = if body.sort() == Sort::Bool { ("predicate", "") } else { ("function", ": int") };
        format!("{keyword} {name}({parameters}){result}\n{requires}{{\n  {}\n}}\n", self.wrapped(body, 2))
    }

    fn method(&mut self, name: &str, inputs: &[Var], outputs: &[Var], requires: &[Expr], ensures: &[Expr]) -> String {
        self.mutable = inputs.iter().filter(|var| var.old && var.sort.is_array()).cloned().collect();
        let mut text = format!("method {name}({})", self.declared(inputs));
        let results = self.declared(outputs.iter().filter(|var| !self.is_mutable(var)));
        text += &if results.is_empty() { "\n".into() } else { format!(" returns ({results})\n") };
        for (at, array) in self.mutable.iter().enumerate() {
            let aliases = self.mutable[at + 1..].iter().filter(|other| other.sort == array.sort);
            text.extend(aliases.map(|other| format!("  requires {} != {}\n", array.name, other.name)));
        }
        text += &self.clauses("requires", requires);
        if !self.mutable.is_empty() {
            text += &format!("  modifies {}\n", listed(self.mutable.iter().map(|array| &array.name)));
        }
        self.in_ensures = true;
        text + &self.clauses("ensures", ensures)
    }

    fn sequence(&self, array: &Var) -> String {
        match (self.is_mutable(array), array.old && self.in_ensures) {
            (false, _) => array.name.to_string(),
            (true, false) => format!("{}[..]", array.name),
            (true, true) => format!("old({}[..])", array.name),
        }
    }

    /// A variable, cell or literal in its own type, which may be `char`.
    fn uncast(&mut self, e: &Expr) -> Code {
        match e {
            Expr::Char(c @ (' '..='~' | '\n' | '\t' | '\r' | '\0')) => Code::atom(format!("{c:?}")),
            Expr::Char(c) => Code::atom(format!("({} as char)", *c as u32)),
            Expr::Var(var) if var.sort.is_array() => Code::atom(self.sequence(var)),
            Expr::Cell(array, index) if array.old && self.in_ensures => {
                // `old(a[i])` would read the index in the first state too.
                if reads_value(index, &|read| self.is_mutable(read) && !read.old) {
                    return Code::atom(format!("{}[{}]", self.sequence(array), self.code(index)));
                }
                self.in_ensures = false;
                let cell = format!("old({})", self.common(e));
                self.in_ensures = true;
                Code::atom(cell)
            }
            _ => self.common(e),
        }
    }

    fn typed(&mut self, e: &Expr, sort: Sort) -> Code {
        if sort == Sort::Char { self.uncast(e) } else { self.code(e) }
    }
}

impl Infix for Dafny {
    fn sides(&mut self, x: &Expr, y: &Expr) -> [String; 2] {
        let sort = if is_char(x) && is_char(y) { Sort::Char } else { Sort::Int };
        [x, y].map(|side| self.typed(side, sort).at(Level::Sum))
    }

    fn chains(&self, comparison: &Expr, next: &Expr) -> bool {
        let compares_chars = |e: &Expr| e.children().into_iter().all(is_char);
        comparison.chains_into(next) && compares_chars(comparison) == compares_chars(next)
    }

    fn code(&mut self, e: &Expr) -> Code {
        self.used.extend(match e {
            Expr::Abs(_) => Some("abs"),
            Expr::Arith(Arith::Min, ..) => Some("min"),
            Expr::Arith(Arith::Max, ..) => Some("max"),
            Expr::Sum(_) => Some("sum"),
            _ => None,
        });
        match e {
            _ if is_char(e) => Code::atom(format!("({} as int)", self.uncast(e))),
            Expr::Var(_) | Expr::Cell(..) => self.uncast(e),
            Expr::Size(array) if self.is_mutable(array) => Code::atom(format!("{}.Length", array.name)),
            Expr::Size(array) => Code::atom(format!("|{}|", array.name)),
            Expr::Count(array, wanted) => {
                let cell = if array.sort == Sort::String { Sort::Char } else { Sort::Int };
                Code::atom(format!("multiset({})[{}]", self.sequence(array), self.typed(wanted, cell)))
            }
            Expr::Perm(a, b) => {
                let same_cells = format!("multiset({}) == multiset({})", self.sequence(a), self.sequence(b));
                if a.name == b.name {
                    return Code::new(Level::Compare, same_cells);
                }
                // Later reads rely on the equal sizes, which Dafny does not deduce unprompted.
                let [a, b] = [a, b].map(|array| self.code(&Expr::Size(array.clone())));
                Code::new(Level::And, format!("{a} == {b} && {same_cells}"))
            }
            Expr::If(test, x, y) => {
                let [test, x] = [test, x].map(|part| self.at(Level::Implies, part));
                Code::new(Level::Open, format!("if {test} then {x} else {}", self.code(y)))
            }
            Expr::Quantified(q) => {
                let (names, body) = unbounded(q);
                Code::new(Level::Open, format!("{} {} :: {}", q.kind.keyword(), listed(names), self.code(&body)))
            }
            Expr::Call(def, given) => {
                let arguments = def.parameters.iter().zip(given).map(|(parameter, e)| self.typed(e, parameter.sort));
                Code::atom(format!("{}({})", def.name, listed(arguments)))
            }
            _ => self.common(e),
        }
    }
}
