//! A Dafny method or predicate, in syntax that Dafny 2.3 and Dafny 4 share.

use std::collections::BTreeSet;

use super::idioms::with_all_pairs;
use super::infix::{Code, Infix, Level, helpers, listed, unbounded};
use super::module::Module;
use super::names::Names;
use super::statement::{TEXT_AS_CODES, contract, header, is_char, needs_codes, reads_value, with_old_prefix};
use crate::language::{Arith, Expr, Facts, Quantified, Quantifier, Range, Relation, Sort, Theory, Var, guarded};

const RESERVED: &str = "abstract allocated array array# as assert assume bool break bv# by calc case char class \
    codatatype colemma comethod const constructor continue copredicate datatype decreases default downto else ensures \
    exists expect export extends false for forall fp# free fresh function ghost greatest hide if imap import in include \
    inductive int invariant is iset iterator label least lemma map match method modifies modify module multiset nameonly \
    nat new newtype null object old older opaque opened ORDINAL parallel predicate print protected provides reads real \
    refines replaces requires return returns reveal reveals seq set static string then this to trait true twostate type \
    unchanged var where while witness yield yields Main abs count min max sum";

const HELPERS: [(&str, &str); 5] = [
    ("count", "function count<T(==)>(s: seq<T>, v: T): int\n{\n  multiset(s)[v]\n}\n"),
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
    module.guard = |body| with_all_pairs(&guarded(body, &Facts::default()));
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

    /// `key in a` or `key !in a`, if that is what `q` says.
    fn membership(&mut self, q: &Quantified) -> Option<Code> {
        let (symbol, x, y) = match (q.kind, &q.body) {
            (Quantifier::Exists, Expr::Compare(Relation::Eq, x, y)) => ("in", &**x, &**y),
            (Quantifier::Forall, Expr::Compare(Relation::Ne, x, y)) => ("!in", &**x, &**y),
            _ => return None,
        };
        let (cell, value) = if matches!(x, Expr::Cell(..)) { (x, y) } else { (y, x) };
        let Expr::Cell(array, index) = cell else { return None };
        let reads_all = **index == Expr::Local(q.name.clone())
            && matches!(&q.range, Range { low, high: Expr::Size(sized), inclusive: false } if *low == Expr::int(0) && sized.name == array.name);
        // Any other term might have a value only because the array is not empty.
        let is_plain = matches!(value, Expr::Var(_) | Expr::Int(_) | Expr::Char(_)) && value.sort() == cell.sort();
        (reads_all && is_plain)
            .then(|| Code::new(Level::Compare, format!("{} {symbol} {}", self.uncast(value), self.sequence(array))))
    }

    fn element(&mut self, array: &Var, value: &Expr) -> Code {
        self.typed(value, if array.sort == Sort::String { Sort::Char } else { Sort::Int })
    }

    fn typed(&mut self, e: &Expr, sort: Sort) -> Code {
        if sort == Sort::Char { self.uncast(e) } else { self.code(e) }
    }
}

impl Infix for Dafny {
    fn sides(&mut self, x: &Expr, y: &Expr) -> [String; 2] {
        let sort = if is_char(x) && is_char(y) { Sort::Char } else { Sort::Int };
        // Dafny 2.3 infers `nat` for whatever meets a multiplicity, and then refuses to read a cell as one.
        let reads_cells = [x, y].iter().any(|side| side.any(&|e| matches!(e, Expr::Cell(..) | Expr::If(..))));
        [x, y].map(|side| match side {
            Expr::Count(array, wanted) if !reads_cells => {
                format!("multiset({})[{}]", self.sequence(array), self.element(array, wanted))
            }
            _ => self.typed(side, sort).at(Level::Sum),
        })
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
            Expr::Count(..) => Some("count"),
            _ => None,
        });
        match e {
            _ if is_char(e) => Code::atom(format!("({} as int)", self.uncast(e))),
            Expr::Var(_) | Expr::Cell(..) => self.uncast(e),
            Expr::Size(array) if self.is_mutable(array) => Code::atom(format!("{}.Length", array.name)),
            Expr::Size(array) => Code::atom(format!("|{}|", array.name)),
            Expr::Count(array, wanted) => {
                Code::atom(format!("count({}, {})", self.sequence(array), self.element(array, wanted)))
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
                if let Some(membership) = self.membership(q) {
                    return membership;
                }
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
