//! The C prototype, and the clauses about its memory.

use logic::{Form, Op, Relation, Term, Theory, Var, definedness};

use super::formulas::{Access, Logic};
use crate::shared::infix::{Infix, Level, listed};
use crate::shared::layout;
use crate::shared::module::Scope;

/// Characters that fit on the line of `ensures \result <==>`.
const SHORT_FORMULA: usize = 60;

/// How each variable crosses the call, and the clauses that follow from that.
#[derive(Default)]
pub struct Prototype {
    result: Option<String>,
    parameters: Vec<String>,
    accesses: Vec<Access>,
    /// Memory that the function only reads, and that it may write.
    read: Vec<String>,
    written: Vec<String>,
    /// Arrays that the function allocates: the pointer to each, and its cells.
    allocated: Vec<(String, String)>,
    requires: Vec<Term>,
    ensures: Vec<Term>,
    is_predicate: bool,
}

impl Prototype {
    pub fn new(
        theory: &Theory,
        scope: &mut Scope,
        logic: &Logic,
        requires: Vec<Term>,
        ensures: Vec<Term>,
    ) -> Prototype {
        let mut prototype = Prototype { requires, ensures, is_predicate: !theory.is_contract(), ..Default::default() };
        let (inputs, outputs) = scope.parameters.split_at(theory.input_count());
        let is_inout = |var: &Var| inputs.iter().any(|input| input.name == var.name);
        let returned = outputs.iter().find(|var| !var.sort.is_array() && !is_inout(var));
        for var in &scope.parameters {
            let is_output = var.slot >= inputs.len();
            let access = if let Some(first) = inputs.iter().find(|input| is_output && input.name == var.name) {
                prototype.accesses[first.slot].clone()
            } else if Some(var) == returned {
                prototype.result = Some(logic.c_type(&var.sort));
                Access { value: "\\result".into(), size: String::new(), changes: true }
            } else if var.sort.is_array() {
                let size = scope.names.claim(&format!("{}_size", var.name));
                let is_given = !is_output || prototype.requires_size(var, inputs.len());
                prototype.array(var, &logic.c_type(&var.sort), &size, is_output || var.old, is_given)
            } else {
                prototype.scalar(var, &logic.c_type(&var.sort), is_output || var.old)
            };
            prototype.accesses.push(access);
        }
        prototype
    }

    /// If `ensures` fixes the size of an output array by the inputs, the caller can supply it: that becomes a `requires`.
    fn requires_size(&mut self, array: &Var, inputs: usize) -> bool {
        let size = array.term().size();
        let is_known = |e: &Term| e.within(inputs) && definedness(e).is(true);
        let fixes = |e: &&Term| {
            matches!(e.form(), Form::Apply(Op::Compare(Relation::Eq), [x, y])
            if (*x == size && is_known(y)) || (*y == size && is_known(x)))
        };
        let Some(fixed) = self.ensures.iter().flat_map(Term::conjuncts).find(fixes).cloned() else { return false };
        for line in &mut self.ensures {
            *line = Term::and(line.conjuncts().iter().filter(|part| **part != fixed).cloned());
        }
        self.ensures.retain(|line| !line.is(true));
        self.requires.push(fixed);
        true
    }

    fn scalar(&mut self, var: &Var, c_type: &str, changes: bool) -> Access {
        let value = format!("{}{}", if changes { "*" } else { "" }, var.name);
        self.parameters.push(format!("{c_type} {value}"));
        self.written.extend(changes.then(|| var.name.to_string()));
        Access { value, size: String::new(), changes }
    }

    fn array(&mut self, var: &Var, cell: &str, size: &str, changes: bool, is_given: bool) -> Access {
        let name = &var.name;
        if !is_given {
            self.parameters.push(format!("{cell} **{name}, size_t *{size}"));
            self.written.extend([name.to_string(), size.to_string()]);
            self.allocated.push((format!("*{name}"), format!("*{name} + (0 .. *{size} - 1)")));
            return Access { value: format!("*{name}"), size: format!("*{size}"), changes };
        }
        self.parameters.push(format!("{}{cell} *{name}, size_t {size}", if changes { "" } else { "const " }));
        let memory = if changes { &mut self.written } else { &mut self.read };
        memory.push(format!("{name} + (0 .. {size} - 1)"));
        Access { value: name.to_string(), size: size.to_string(), changes }
    }

    pub fn text(self, name: &str, logic: &mut Logic) -> String {
        let mut clauses: Vec<String> =
            self.read.iter().map(|cells| format!("requires \\valid_read({cells})")).collect();
        clauses.extend(self.written.iter().map(|cells| format!("requires \\valid({cells})")));
        // Arrays that are only read may overlap each other.
        let apart =
            |read: Option<&String>| format!("requires \\separated({})", listed(read.into_iter().chain(&self.written)));
        match self.written.len() {
            0 => {}
            1 if self.read.is_empty() => {}
            _ if self.read.is_empty() => clauses.push(apart(None)),
            _ => clauses.extend(self.read.iter().map(Some).map(apart)),
        }
        logic.enter(self.accesses, &[&self.requires[..], &self.ensures].concat());
        clauses.extend(self.requires.iter().map(|line| format!("requires {}", logic.wrapped(line, 6))));
        let location = |cells: &String| match cells.split_once(" + (") {
            Some((array, range)) => format!("{array}[{}]", range.trim_end_matches(')')),
            None => format!("*{cells}"),
        };
        let assigned =
            if self.written.is_empty() { "\\nothing".into() } else { listed(self.written.iter().map(location)) };
        clauses.push(format!("assigns {assigned}"));
        if !self.allocated.is_empty() {
            clauses.push(format!("allocates {}", listed(self.allocated.iter().map(|(pointer, _)| pointer))));
        }
        clauses.extend(self.allocated.iter().map(|(_, cells)| format!("ensures \\valid({cells})")));
        logic.in_ensures = true;
        if self.is_predicate {
            let formula = logic.at(Level::Or, &Term::and(self.ensures));
            let gap = if formula.len() <= SHORT_FORMULA { " " } else { "\n      " };
            clauses.push(format!("ensures \\result <==>{gap}{}", layout::wrapped(&formula, 6)));
        } else {
            clauses.extend(self.ensures.iter().map(|line| format!("ensures {}", logic.wrapped(line, 6))));
        }
        let result = self.result.as_deref().unwrap_or(if self.is_predicate { "bool" } else { "void" });
        let parameters = if self.parameters.is_empty() { "void".into() } else { listed(self.parameters) };
        format!("/*@ {};\n*/\n{result} {name}({parameters});\n", clauses.join(";\n    "))
    }
}
