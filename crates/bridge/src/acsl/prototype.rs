//! The C prototype, and the clauses about its memory.

use logic::{Facts, Form, Linear, Op, Range, Relation, Specification, Term, Theory, Var, definedness};

use super::behaviors::Behaviors;
use super::formulas::{Access, Logic};
use super::frames::changed_cells;
use crate::Construct;
use crate::shared::Writer;
use crate::shared::infix::{Infix, Level, listed};
use crate::shared::layout;
use crate::shared::module::Scope;
use crate::shared::ranges::{Side, limit};

/// Characters that fit on the line of `ensures \result <==>`.
const SHORT_FORMULA: usize = 60;

/// Memory that a parameter points to.
enum Memory {
    Scalar(String),
    /// An array, and the number of its cells.
    Cells(Var, Term),
}

/// How each variable crosses the call, and the clauses that follow from that.
#[derive(Default)]
pub struct Prototype {
    result: Option<String>,
    parameters: Vec<String>,
    accesses: Vec<Access>,
    variables: Vec<Var>,
    inputs: usize,
    /// Memory that the function only reads, and that it may write.
    read: Vec<Memory>,
    written: Vec<Memory>,
    /// Arrays that the function allocates: the pointer to each, and its cells.
    allocated: Vec<(String, String)>,
    lines: Specification,
    is_predicate: bool,
}

/// The conjunct of `ensures` that fixes the size of an output array by the inputs, and that size.
pub fn fixed_size(array: &Var, ensures: &[Term], inputs: usize) -> Option<(Term, Term)> {
    let size = array.term().size();
    ensures.iter().flat_map(Term::conjuncts).find_map(|e| {
        let Form::Apply(Op::Compare(Relation::Eq), [x, y]) = e.form() else { return None };
        let is_known =
            |(side, other): &(&Term, &Term)| **side == size && other.within(inputs) && definedness(other).is(true);
        [(x, y), (y, x)].into_iter().find(is_known).map(|(_, value)| (e.clone(), value.clone()))
    })
}

impl Prototype {
    /// With `buffers`, nothing is allocated. In `lines`, the size of an `inout` array is that of its first value.
    pub fn new(
        theory: &Theory,
        scope: &mut Scope,
        logic: &mut Logic,
        lines: Specification,
        buffers: bool,
    ) -> Prototype {
        let (variables, is_predicate) = (scope.parameters.clone(), !theory.is_contract());
        let mut prototype =
            Prototype { lines, is_predicate, variables, inputs: theory.input_count(), ..Default::default() };
        let (inputs, outputs) = scope.parameters.split_at(theory.input_count());
        let is_inout = |var: &Var| inputs.iter().any(|input| input.name == var.name);
        let returned = outputs.iter().find(|var| !var.sort.is_array() && !is_inout(var));
        for var in &scope.parameters {
            let (is_output, c_type) = (var.slot >= inputs.len(), logic.c_type(&var.sort));
            let access = if let Some(first) = inputs.iter().find(|input| is_output && input.name == var.name) {
                prototype.accesses[first.slot].clone()
            } else if Some(var) == returned {
                prototype.result = Some(c_type);
                Access { value: "\\result".into(), size: String::new(), changes: true }
            } else if var.sort.is_array() {
                let size = scope.names.claim(&format!("{}_size", var.name));
                if !is_output || prototype.requires_size(var) {
                    prototype.array(var, &c_type, &size, is_output || var.old)
                } else if buffers {
                    prototype.buffer(var, &c_type, &size, logic)
                } else {
                    prototype.allocation(var, &c_type, &size)
                }
            } else {
                prototype.scalar(var, &c_type, is_output || var.old)
            };
            prototype.accesses.push(access);
        }
        prototype
    }

    /// If `ensures` fixes the size of an output array by the inputs, the caller can supply it: that becomes a `requires`.
    fn requires_size(&mut self, array: &Var) -> bool {
        let Some((fixed, _)) = fixed_size(array, &self.lines.ensures, self.inputs) else { return false };
        for line in &mut self.lines.ensures {
            *line = Term::and(line.conjuncts().iter().filter(|part| **part != fixed).cloned());
        }
        self.lines.ensures.retain(|line| !line.is(true));
        self.lines.requires.push(fixed);
        true
    }

    fn scalar(&mut self, var: &Var, c_type: &str, changes: bool) -> Access {
        let value = format!("{}{}", if changes { "*" } else { "" }, var.name);
        self.parameters.push(format!("{c_type} {value}"));
        self.written.extend(changes.then(|| Memory::Scalar(var.name.to_string())));
        Access { value, size: String::new(), changes }
    }

    fn array(&mut self, var: &Var, cell: &str, size: &str, changes: bool) -> Access {
        self.parameters.push(format!("{}{cell} *{}, size_t {size}", if changes { "" } else { "const " }, var.name));
        let memory = if changes { &mut self.written } else { &mut self.read };
        memory.push(Memory::Cells(var.clone(), var.term().size()));
        Access { value: var.name.to_string(), size: size.to_string(), changes }
    }

    fn allocation(&mut self, var: &Var, cell: &str, size: &str) -> Access {
        let name = &var.name;
        self.parameters.push(format!("{cell} **{name}, size_t *{size}"));
        self.written.extend([name, size].map(|pointer| Memory::Scalar(pointer.to_string())));
        self.allocated.push((format!("*{name}"), format!("*{name} + (0 .. *{size} - 1)")));
        Access { value: format!("*{name}"), size: format!("*{size}"), changes: true }
    }

    /// The caller gives room for as many cells as `ensures` allows.
    fn buffer(&mut self, var: &Var, cell: &str, size: &str, logic: &mut Logic) -> Access {
        let length = var.term().size();
        let post = self.lines.post().negation_normal(true);
        let stated = post.conjuncts().iter().filter_map(|part| limit(part, &length, Side::Most));
        let facts = Facts::of(&Term::and([self.lines.pre(), post.clone()]));
        let arrays = self.variables[..self.inputs].iter().filter(|input| input.sort.is_array());
        let implied =
            arrays.map(|input| input.term().size()).filter(|room| facts.proves(&length.compare(Relation::Le, room)));
        let room = stated.chain(implied).find(|room| room.within(self.inputs));
        if room.is_none() {
            logic.module().refuse(Construct::Buffer(var.name.clone()), &self.lines.post());
        }
        self.parameters.push(format!("{cell} *{}, size_t *{size}", var.name));
        self.written.extend([Memory::Cells(var.clone(), room.unwrap_or(length)), Memory::Scalar(size.into())]);
        Access { value: var.name.to_string(), size: format!("*{size}"), changes: true }
    }

    fn memory_clauses(&self, logic: &mut Logic) -> Vec<String> {
        let mut pointers = |memory: &[Memory]| -> Vec<String> {
            let pointer = |memory: &Memory| match memory {
                Memory::Scalar(pointer) => pointer.clone(),
                Memory::Cells(array, size) => format!("{} + (0 .. {})", array.name, logic.code(&last_before(size))),
            };
            memory.iter().map(pointer).collect()
        };
        let (read, written) = (pointers(&self.read), pointers(&self.written));
        let mut clauses: Vec<String> = read.iter().map(|cells| format!("requires \\valid_read({cells})")).collect();
        clauses.extend(written.iter().map(|cells| format!("requires \\valid({cells})")));
        // Arrays that are only read may overlap each other.
        let apart =
            |read: Option<&String>| format!("requires \\separated({})", listed(read.into_iter().chain(&written)));
        match written.len() {
            0 => {}
            1 if read.is_empty() => {}
            _ if read.is_empty() => clauses.push(apart(None)),
            _ => clauses.extend(read.iter().map(Some).map(apart)),
        }
        clauses
    }

    fn assigns(&self, facts: &Facts, logic: &mut Logic) -> String {
        let mut locations = Vec::new();
        for memory in &self.written {
            match memory {
                Memory::Scalar(pointer) => locations.push(format!("*{pointer}")),
                Memory::Cells(array, size) => {
                    let last = self.variables[self.inputs..].iter().find(|last| array.old && last.name == array.name);
                    let runs =
                        last.and_then(|last| changed_cells(array, last, &self.lines.ensures, facts, self.inputs));
                    let runs = runs.unwrap_or_else(|| vec![Range::until(Term::int(0), size.clone())]);
                    locations.extend(runs.iter().map(|run| cells(&array.name, run, logic)));
                }
            }
        }
        format!("assigns {}", if locations.is_empty() { "\\nothing".into() } else { listed(locations) })
    }

    pub fn text(self, name: &str, logic: &mut Logic) -> String {
        let Specification { requires, ensures } = &self.lines;
        logic.enter(self.accesses.clone(), &[&requires[..], ensures].concat());
        let (mut clauses, facts) = (self.memory_clauses(logic), Facts::of(&self.lines.pre()));
        clauses.extend(requires.iter().map(|line| format!("requires {}", logic.wrapped(line, 6))));
        clauses.push(self.assigns(&facts, logic));
        if !self.allocated.is_empty() {
            clauses.push(format!("allocates {}", listed(self.allocated.iter().map(|(pointer, _)| pointer))));
        }
        clauses.extend(self.allocated.iter().map(|(_, cells)| format!("ensures \\valid({cells})")));
        logic.in_ensures = true;
        if self.is_predicate {
            let formula = logic.at(Level::Or, &self.lines.post());
            let gap = if formula.len() <= SHORT_FORMULA { " " } else { "\n      " };
            clauses.push(format!("ensures \\result <==>{gap}{}", layout::wrapped(&formula, 6)));
        } else {
            clauses.extend(postconditions(&Behaviors::of(ensures, &facts, self.inputs), logic));
        }
        let result = self.result.as_deref().unwrap_or(if self.is_predicate { "bool" } else { "void" });
        let parameters = if self.parameters.is_empty() { "void".into() } else { listed(self.parameters) };
        format!("/*@ {};\n*/\n{result} {name}({parameters});\n", clauses.join(";\n    "))
    }
}

fn last_before(end: &Term) -> Term {
    match end.form() {
        Form::Int(_) | Form::Apply(Op::Add | Op::Sub, _) => Linear::of(end).offset(-1).expr(),
        _ => end.binary(Op::Sub, Term::int(1)),
    }
}

/// `a[i]` or `a[0 .. n - 1]`.
pub fn cells(array: &str, run: &Range, logic: &mut Logic) -> String {
    match last_before(&run.high) {
        last if Linear::of(&last) == Linear::of(&run.low) => format!("{array}[{}]", logic.code(&run.low)),
        last => format!("{array}[{} .. {}]", logic.at(Level::Sum, &run.low), logic.at(Level::Sum, &last)),
    }
}

fn postconditions(behaviors: &Behaviors, logic: &mut Logic) -> Vec<String> {
    let mut clauses: Vec<String> =
        behaviors.always.iter().map(|line| format!("ensures {}", logic.wrapped(line, 6))).collect();
    for (number, case) in (1..).zip(&behaviors.cases) {
        logic.in_ensures = false;
        clauses.push(format!("behavior case_{number}:\n      assumes {}", logic.wrapped(&case.assumes, 8)));
        logic.in_ensures = true;
        clauses.extend(case.ensures.iter().map(|line| format!("  ensures {}", logic.wrapped(line, 8))));
    }
    clauses.extend(behaviors.are_complete.then(|| "complete behaviors".into()));
    clauses.extend(behaviors.are_disjoint.then(|| "disjoint behaviors".into()));
    clauses
}
