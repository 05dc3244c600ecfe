//! A checked theory: its variables, the material for clauses, and its specification so far.

use std::fmt;
use std::sync::Arc;

use crate::{Behavior, Def, Flaw, Int, Name, Quantifier, Range, Sort, Term, Value, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    In,
    Out,
    InOut,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Declaration {
    pub name: Name,
    pub sort: Sort,
    pub role: Role,
    /// An `inout` array whose size may change.
    pub resizable: bool,
}

/// Variables that clauses may use, that are never shown, and that the result quantifies.
#[derive(Clone, Debug, PartialEq)]
pub struct Hidden {
    pub kind: Quantifier,
    pub names: Vec<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Index,
    Bound,
    Equal,
    AtMost,
    Less,
    Plus,
    Minus,
    Times,
    Read,
}

impl Operator {
    pub const ALL: [Operator; 9] = {
        use Operator::*;
        [Index, Bound, Equal, AtMost, Less, Plus, Minus, Times, Read]
    };

    pub fn symbol(self) -> &'static str {
        ["index", "bound", "=", "<=", "<", "+", "-", "*", "[]"][self as usize]
    }
}

/// A grammar rule. Each side is a variable, a hidden variable or a constant.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub left: Term,
    pub right: Term,
    pub operators: Vec<Operator>,
}

/// One formula for each value of the binders; a scalar formula has none.
#[derive(Clone, Debug, PartialEq)]
pub struct Family {
    pub binders: Vec<(Name, Range)>,
    pub formula: Term,
}

/// The equivalence theory: written out, generated from a larger grammar, or both.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Equivalence {
    pub families: Vec<Family>,
    pub grammar: Vec<Rule>,
    pub ops: Option<usize>,
}

/// Lines that all hold. A predicate's formula is its `ensures`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Specification {
    pub requires: Vec<Term>,
    pub ensures: Vec<Term>,
}

impl Specification {
    pub fn pre(&self) -> Term {
        Term::and(self.requires.iter().cloned())
    }

    pub fn post(&self) -> Term {
        Term::and(self.ensures.iter().cloned())
    }

    /// Each line as it stands in a file, without the semicolon.
    pub fn lines(&self) -> Vec<String> {
        let requires = self.requires.iter().map(|line| format!("requires {}", line.as_requirement()));
        requires.chain(self.ensures.iter().map(|line| format!("ensures {line}"))).collect()
    }
}

/// What a result promises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Status {
    Exact,
    Settled,
    Inadequate,
    Stopped,
    Failed,
}

impl Status {
    pub const ALL: [Status; 5] = [Status::Exact, Status::Settled, Status::Inadequate, Status::Stopped, Status::Failed];

    pub fn is_finished(self) -> bool {
        matches!(self, Status::Exact | Status::Settled)
    }

    pub fn promise(self) -> &'static str {
        match self {
            Status::Exact => "Every class is decided. Right if the vocabulary is adequate and the answers are.",
            Status::Settled => "Fits every answer, and no rival is left. This is evidence, not proof.",
            Status::Inadequate => "No formula over these clauses was found that fits the answers.",
            Status::Stopped => "Unfinished: some behaviors are not decided.",
            Status::Failed => "Unfinished: the solver gave up.",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(["exact", "settled", "inadequate", "stopped", "failed"][*self as usize])
    }
}

/// Why some values are no behavior of a theory.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Misfit {
    #[error("`{name}` must be {sort}, not {value}")]
    Sort { name: Name, sort: Sort, value: Value },
    #[error("`{name}` {flaw}")]
    Value { name: Name, flaw: Flaw },
    #[error("`{name}` is inout and keeps its size: it needs {needed} cells, not {size}")]
    Resized { name: Name, needed: usize, size: usize },
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Theory {
    pub name: Name,
    pub declarations: Vec<Declaration>,
    pub hidden: Option<Hidden>,
    /// `exists 2;`: hidden variables to inject.
    pub inject: Option<(Quantifier, usize)>,
    /// `ops 3;`: operators per generated clause.
    pub ops: Option<usize>,
    /// `bound 8;`: the array size up to which bounded reasoning goes.
    pub bound: Option<usize>,
    /// `bool p(x, y);`: calls that are clauses.
    pub predicates: Vec<Term>,
    pub assume: Vec<Term>,
    pub constants: Option<Vec<Term>>,
    pub grammar: Vec<Rule>,
    pub vocabulary: Vec<Term>,
    pub equivalence: Equivalence,
    pub specification: Specification,
    /// `status settled;`: how a result ended. A written theory has none.
    pub status: Option<Status>,
    /// `status exact up to 6;`: the result was checked only for arrays up to this size.
    pub holds_up_to: Option<usize>,
}

impl Theory {
    /// The variables of a behavior, by slot: inputs, then outputs. An `inout` variable is both.
    pub fn slots(&self) -> Vec<Var> {
        let inputs = self.declarations.iter().filter(|d| d.role != Role::Out).map(|d| (d, d.role == Role::InOut));
        let outputs = self.declarations.iter().filter(|d| d.role != Role::In).map(|d| (d, false));
        let var = |(slot, (d, old)): (usize, (&Declaration, bool))| Var {
            slot,
            name: d.name.clone(),
            sort: d.sort.clone(),
            old,
            resizable: d.resizable,
        };
        inputs.chain(outputs).enumerate().map(var).collect()
    }

    pub fn input_count(&self) -> usize {
        self.declarations.iter().filter(|d| d.role != Role::Out).count()
    }

    pub fn inputs(&self) -> Vec<Var> {
        self.slots()[..self.input_count()].to_vec()
    }

    pub fn outputs(&self) -> Vec<Var> {
        self.slots()[self.input_count()..].to_vec()
    }

    pub fn is_contract(&self) -> bool {
        self.declarations.iter().any(|d| d.role != Role::In)
    }

    /// Whether a behavior can be of any size.
    pub fn has_arrays(&self) -> bool {
        self.declarations.iter().any(|d| d.sort.has_collection())
    }

    /// The input slot of the `inout` variable whose final value is `output`.
    pub fn first_value(&self, output: &Var) -> Option<Var> {
        self.slots().into_iter().find(|var| var.old && var.name == output.name)
    }

    /// An array's size. That of an `inout` array that keeps its size is always read from the input.
    pub fn size_of(&self, array: &Var) -> Term {
        self.first_value(array).filter(Var::keeps_size).as_ref().unwrap_or(array).term().size()
    }

    /// The `assume` lines that read only the first `slots` slots.
    pub fn assumption(&self, slots: usize) -> Term {
        Term::and(self.assume.iter().flat_map(Term::conjuncts).filter(|line| line.within(slots)).cloned())
    }

    pub fn constant_values(&self) -> Vec<Int> {
        match &self.constants {
            Some(constants) => constants.iter().filter_map(|e| e.number(&Behavior::default())).collect(),
            None => [-1, 0, 1].map(Int::from).to_vec(),
        }
    }

    /// A name for a new bound variable that hides nothing here and is none of `also_taken`.
    pub fn fresh_name(&self, also_taken: &[Name]) -> Name {
        let hidden = self.hidden.iter().flat_map(|hidden| &hidden.names);
        let names: Vec<&Name> = self.declarations.iter().map(|d| &d.name).chain(hidden).chain(also_taken).collect();
        crate::fresh_name(&|name| names.iter().any(|taken| ***taken == *name))
    }

    /// Every `def` that the theory needs, each after those that it calls.
    pub fn defs(&self) -> Vec<Arc<Def>> {
        let mut defs = Vec::new();
        let Specification { requires, ensures } = &self.specification;
        let lines = [&self.predicates, &self.assume, &self.vocabulary, requires, ensures].into_iter().flatten();
        let families = self.equivalence.families.iter().flat_map(|family| {
            family.binders.iter().flat_map(|(_, range)| [&range.low, &range.high]).chain([&family.formula])
        });
        lines.chain(families).for_each(|line| line.collect_defs(&mut defs));
        defs
    }

    /// Why these values are no behavior, or bare input, of this theory.
    pub fn misfit(&self, behavior: &Behavior) -> Option<Misfit> {
        self.misfit_by(behavior, Value::flaw)
    }

    /// `misfit` for a new answer, in which a `char` must be a character.
    pub fn strict_misfit(&self, behavior: &Behavior) -> Option<Misfit> {
        self.misfit_by(behavior, Value::strict_flaw)
    }

    fn misfit_by(&self, behavior: &Behavior, flaw: fn(&Value, &Sort) -> Option<Flaw>) -> Option<Misfit> {
        let slots = self.slots();
        slots.iter().zip(&behavior.0).find_map(|(var, value)| {
            let name = var.name.clone();
            match flaw(value, &var.sort) {
                Some(Flaw::Shape) => Some(Misfit::Sort { name, sort: var.sort.clone(), value: value.clone() }),
                Some(flaw) => Some(Misfit::Value { name, flaw }),
                None => {
                    let first = slots.iter().find(|first| first.name == var.name && first.keeps_size())?;
                    let (needed, size) = (behavior.0[first.slot].cells().len(), value.cells().len());
                    (needed != size).then_some(Misfit::Resized { name, needed, size })
                }
            }
        })
    }

    /// A behavior on one line: `a = [4, 7], e = 7 -> rv = 1`.
    pub fn describe(&self, behavior: &Behavior) -> String {
        let pair = |(var, value): (&Var, &Value)| format!("{} = {}", var.name, value.shown(&var.sort));
        let pairs: Vec<String> = self.slots().iter().zip(&behavior.0).map(pair).collect();
        match pairs.split_at(self.input_count().min(pairs.len())) {
            (inputs, []) => inputs.join(", "),
            (inputs, outputs) => format!("{} -> {}", inputs.join(", "), outputs.join(", ")),
        }
    }
}
