//! Formulas and definitions in ACSL's logic.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::export::idioms::signed_divisions;
use crate::export::infix::{Code, Infix, Level, helpers, listed, unbounded};
use crate::export::module::Definition;
use crate::export::statement::reads_value;
use crate::language::{Arith, Expr, Sort, Var};

/// ACSL's `/` and `%` round towards zero, as C's do.
const HELPERS: [(&str, &str); 7] = [
    ("emod", "logic integer emod(integer x, integer y) =\n  x % y < 0 ? x % y + \\abs(y) : x % y;"),
    ("ediv", "logic integer ediv(integer x, integer y) =\n  (x - emod(x, y)) / y;"),
    ("sum", "logic integer sum{L}(int *a, integer n) =\n  n <= 0 ? 0 : sum(a, n - 1) + a[n - 1];"),
    (
        "count",
        "logic integer count{L}(int *a, integer n, integer v) =\n  n <= 0 ? 0 : count(a, n - 1, v) + (a[n - 1] == v ? 1 : 0);",
    ),
    (
        "count_chars",
        "logic integer count_chars{L}(char *s, integer n, integer c) =\n  \
         n <= 0 ? 0 : count_chars(s, n - 1, c) + (s[n - 1] == c ? 1 : 0);",
    ),
    (
        "perm",
        "predicate perm{L1, L2}(int *a, integer m, int *b, integer n) =\n  \
         m == n && (\\forall integer v; count{L1}(a, m, v) == count{L2}(b, n, v));",
    ),
    (
        "perm_chars",
        "predicate perm_chars{L1, L2}(char *s, integer m, char *t, integer n) =\n  \
         m == n && (\\forall integer c; count_chars{L1}(s, m, c) == count_chars{L2}(t, n, c));",
    ),
];

/// How a variable is written.
#[derive(Clone)]
pub struct Place {
    /// For an array, the pointer to its cells.
    pub value: String,
    pub size: String,
    pub changes: bool,
}

#[derive(Default)]
pub struct Logic {
    used: BTreeSet<&'static str>,
    /// By slot.
    places: Vec<Place>,
    /// The label of the present state, which `Here` is not inside a definition.
    present: &'static str,
    /// The divisions for which ACSL's own operators will not do.
    signed: FxHashSet<Expr>,
    pub in_ensures: bool,
}

impl Logic {
    pub fn helpers(&self) -> Vec<&'static str> {
        helpers(&HELPERS, &self.used)
    }

    /// Starts the contract of a function whose variables are at `places`.
    pub fn enter(&mut self, places: Vec<Place>, lines: &[Expr]) {
        self.signed = signed_divisions(&Expr::And(lines.to_vec()));
        (self.places, self.present) = (places, "Here");
    }

    pub fn definition(&mut self, definition: &Definition) -> String {
        let (def, mut names) = (&definition.def, definition.names.clone());
        (self.places, self.present) = (Vec::new(), "L");
        self.signed = signed_divisions(&def.body);
        let mut declared = Vec::new();
        for Var { name, sort, .. } in &def.parameters {
            let size = if sort.is_array() { names.claim(&format!("{name}_size")).to_string() } else { String::new() };
            declared.push(match sort {
                Sort::Array => format!("int *{name}, integer {size}"),
                Sort::String => format!("char *{name}, integer {size}"),
                _ => format!("integer {name}"),
            });
            self.places.push(Place { value: name.to_string(), size, changes: false });
        }
        let keyword = if def.sort == Sort::Bool { "predicate" } else { "logic integer" };
        let label = if def.parameters.iter().any(|var| var.sort.is_array()) { "{L}" } else { "" };
        let declared = if declared.is_empty() { String::new() } else { format!("({})", listed(declared)) };
        format!("{keyword} {}{label}{declared} =\n  {};", def.name, self.wrapped(&def.body, 2))
    }

    fn is_past(&self, var: &Var) -> bool {
        var.old && self.in_ensures
    }

    /// A call that reads arrays, in the state that they are in.
    fn call_on(&mut self, name: &str, arguments: &[&Expr]) -> Code {
        let is_past = arguments.iter().any(|e| matches!(e, Expr::Var(var) if var.sort.is_array() && self.is_past(var)));
        self.call(&format!("{name}{}", if is_past { "{Pre}" } else { "" }), arguments)
    }

    /// The helper of this name for the cells of `array`.
    fn helper(&mut self, names: [&'static str; 2], array: &Var) -> &'static str {
        let name = names[usize::from(array.sort == Sort::String)];
        self.used.insert(name);
        name
    }
}

impl Infix for Logic {
    fn code(&mut self, e: &Expr) -> Code {
        const COUNT: [&str; 2] = ["count", "count_chars"];
        let whole = |array: &Var| Expr::Var(array.clone());
        let pointed = |text: &str| Code::new(if text.starts_with('*') { Level::Sign } else { Level::Atom }, text);
        match e {
            Expr::Bool(b) => Code::atom(format!("\\{b}")),
            Expr::Char(c) if c.is_ascii_alphanumeric() || " \n\t!#%&()+,-.:;<=>[]_{|}".contains(*c) => {
                Code::atom(format!("{c:?}"))
            }
            Expr::Var(var) => match &self.places[var.slot] {
                Place { value, size, .. } if var.sort.is_array() => Code::atom(format!("{value}, {size}")),
                Place { value, .. } if self.is_past(var) => Code::atom(format!("\\old({value})")),
                Place { value, .. } => pointed(value),
            },
            Expr::Size(array) => pointed(&self.places[array.slot].size),
            Expr::Cell(array, index) => {
                let cells = pointed(&self.places[array.slot].value).at(Level::Atom);
                // `\old(a[i])` would read the index in the first state too.
                let is_final = |var: &Var| self.places[var.slot].changes && !var.old;
                let reads_final = reads_value(index, &is_final)
                    || index.any(&|e| matches!(e, Expr::Size(array) if self.places[array.slot].size.starts_with('*')));
                // Inside `\old`, first values need no `\old` of their own.
                let inside = self.in_ensures && (reads_final || !array.old);
                let outside = std::mem::replace(&mut self.in_ensures, inside);
                let index = self.code(index);
                self.in_ensures = outside;
                Code::atom(match (self.is_past(array), reads_final) {
                    (false, _) => format!("{cells}[{index}]"),
                    (true, false) => format!("\\old({cells}[{index}])"),
                    (true, true) => format!("(\\let cell_index = {index}; \\old({cells}[cell_index]))"),
                })
            }
            Expr::Sum(array) => {
                self.used.insert("sum");
                self.call_on("sum", &[&whole(array)])
            }
            Expr::Count(array, wanted) => {
                let name = self.helper(COUNT, array);
                self.call_on(name, &[&whole(array), wanted])
            }
            Expr::Perm(a, b) => {
                self.helper(COUNT, a);
                let labels = listed([a, b].map(|array| if self.is_past(array) { "Pre" } else { self.present }));
                let name = self.helper(["perm", "perm_chars"], a);
                self.call(&format!("{name}{{{labels}}}"), &[&whole(a), &whole(b)])
            }
            Expr::Abs(x) => self.call("\\abs", &[x]),
            Expr::Arith(Arith::Min, x, y) => self.call("\\min", &[x, y]),
            Expr::Arith(Arith::Max, x, y) => self.call("\\max", &[x, y]),
            Expr::Arith(operator @ (Arith::Div | Arith::Mod), x, y) if self.signed.contains(e) => {
                let name = if *operator == Arith::Div { "ediv" } else { "emod" };
                self.used.extend(["emod", name]);
                self.call(name, &[x, y])
            }
            Expr::Quantified(q) => {
                let (names, body) = unbounded(q);
                Code::new(
                    Level::Open,
                    format!("\\{} integer {}; {}", q.kind.keyword(), listed(names), self.code(&body)),
                )
            }
            Expr::Call(def, given) if given.is_empty() => Code::atom(&def.name),
            Expr::Call(def, given) => self.call_on(&def.name, &given.iter().collect::<Vec<_>>()),
            _ => self.common(e),
        }
    }
}
