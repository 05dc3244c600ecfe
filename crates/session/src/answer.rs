//! What the user said. Answers are the only state: everything else is derived from them.

use std::fmt;

use logic::{Behavior, Name, Term, Theory, Value, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ask {
    /// Is this behavior right?
    Verdict,
    /// Is this input allowed?
    Input,
    /// Give a right output for this input.
    Output,
    /// Give a right behavior of your own choice. Its answer is `Yes`, or a `Skip` that holds no values.
    Example,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    Yes,
    No,
    /// The input is not allowed.
    DontCare,
    Skip,
}

/// Values are kept by name, so an answer outlives changes to the theory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Answer {
    pub ask: Ask,
    pub inputs: Vec<(Name, Value)>,
    /// Empty for a predicate, an `Input` question, and an `Output` question that got no output.
    pub outputs: Vec<(Name, Value)>,
    pub verdict: Verdict,
    /// With `Yes`: no other output is right for this input.
    pub only: bool,
    /// These values alone decide the verdict. Each is a `Part` as text.
    pub because: Vec<String>,
    /// These formulas, all true of the behavior, alone decide the verdict. Each is a `Literal::claim`.
    pub clauses: Vec<String>,
}

impl Answer {
    /// For an `Output` question, `behavior` holds the output that the user gave, if any.
    pub fn new(theory: &Theory, ask: Ask, behavior: &Behavior, verdict: Verdict) -> Answer {
        let mut inputs: Vec<_> =
            theory.slots().into_iter().map(|var| var.name).zip(behavior.0.iter().cloned()).collect();
        let mut outputs = inputs.split_off(theory.input_count().min(inputs.len()));
        if ask == Ask::Input || (ask == Ask::Output && verdict != Verdict::Yes) {
            outputs.clear();
        }
        if ask == Ask::Example && verdict != Verdict::Yes {
            (inputs, outputs) = Default::default();
        }
        Answer { ask, inputs, outputs, verdict, only: false, because: Vec::new(), clauses: Vec::new() }
    }

    /// An example that was asked for and not given.
    pub fn is_blank(&self) -> bool {
        self.ask == Ask::Example && self.verdict != Verdict::Yes
    }

    /// A given example as the answer to one of the other questions, which says the same. Any other answer as it is.
    pub fn as_test(&self, theory: &Theory) -> Answer {
        let ask = match self.ask {
            Ask::Example if self.is_blank() => Ask::Example,
            Ask::Example if theory.is_contract() => Ask::Output,
            Ask::Example => Ask::Verdict,
            other => other,
        };
        Answer { ask, ..self.clone() }
    }

    /// The behavior, or the bare input. It is empty if the answer is blank.
    /// `None` if the variables of `theory` are not those that were answered about.
    pub fn behavior(&self, theory: &Theory) -> Option<Behavior> {
        if self.is_blank() {
            return Some(Behavior::default());
        }
        let (slots, input_count) = (theory.slots(), theory.input_count());
        let is_bare = self.outputs.is_empty() && matches!(self.ask, Ask::Input | Ask::Output);
        let output_count = if is_bare { 0 } else { slots.len() - input_count };
        if (self.inputs.len(), self.outputs.len()) != (input_count, output_count) {
            return None;
        }
        let value = |var: &Var| {
            let side = if var.slot < input_count { &self.inputs } else { &self.outputs };
            side.iter().find(|(name, _)| *name == var.name).map(|(_, value)| value.clone())
        };
        let behavior = Behavior(slots[..input_count + output_count].iter().map(value).collect::<Option<_>>()?);
        theory.misfit(&behavior).is_none().then_some(behavior)
    }
}

/// A piece of a behavior that a partial assignment can hold.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Whole(Var),
    Cell(Var, usize),
    Size(Var),
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum PartError {
    #[error("`{0}` names no variable of this behavior")]
    NoVariable(String),
    #[error("`{0}` is not a variable, a cell or a size of this behavior")]
    NoPart(String),
}

impl Part {
    /// Reads `x`, `a[2]`, `a.size` or `old(a)[2]`. A plain `inout` name is the final value, if `behavior` has one.
    pub fn parse(text: &str, theory: &Theory, behavior: &Behavior) -> Result<Part, PartError> {
        let compact: String = text.split_whitespace().collect();
        let is_old = compact.starts_with("old(");
        let compact = if is_old { compact[4..].replacen(')', "", 1) } else { compact };
        let (name, rest) = compact.split_at(compact.find(['[', '.']).unwrap_or(compact.len()));
        let slots = theory.slots();
        let mut named = slots.iter().take(behavior.0.len()).filter(|var| *var.name == *name);
        let var = if is_old || rest == ".size" && named.clone().all(Var::keeps_size) {
            named.next()
        } else {
            named.next_back()
        };
        let var = var.ok_or_else(|| PartError::NoVariable(text.into()))?.clone();
        let index = rest.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')?.parse::<usize>().ok());
        match (rest, index) {
            ("", _) => Ok(Part::Whole(var)),
            (".size", _) if var.sort.is_collection() => Ok(Part::Size(var)),
            (_, Some(index)) if var.sort.is_array() && index < behavior.0[var.slot].cells().len() => {
                Ok(Part::Cell(var, index))
            }
            _ => Err(PartError::NoPart(text.into())),
        }
    }

    pub fn var(&self) -> &Var {
        let (Part::Whole(var) | Part::Cell(var, _) | Part::Size(var)) = self;
        var
    }

    /// "This part has the value that it has in `behavior`."
    pub fn pinned(&self, behavior: &Behavior) -> Term {
        let (var, value) = (self.var(), &behavior.0[self.var().slot]);
        let is = |term: Term, value: &Value| match value {
            Value::Bool(truth) => term.signed(*truth),
            _ => term.equals(Term::literal(value.clone(), &term.sort().plain())),
        };
        match self {
            Part::Size(_) => is(var.term().size(), &Value::int(value.cells().len() as i64)),
            Part::Cell(_, at) => is(var.term().cell(Term::int(*at as i64)), &value.cells()[*at]),
            // Cell by cell, Z3 needs no size bound for it.
            Part::Whole(_) if var.sort.is_number_array() => {
                let cells = (0..value.cells().len()).map(|at| Part::Cell(var.clone(), at));
                Term::and([Part::Size(var.clone())].into_iter().chain(cells).map(|part| part.pinned(behavior)))
            }
            Part::Whole(_) => is(var.term(), value),
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Part::Whole(var) => var.fmt(f),
            Part::Cell(array, index) => write!(f, "{array}[{index}]"),
            Part::Size(array) => array.term().size().fmt(f),
        }
    }
}
