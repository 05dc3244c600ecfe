//! A Python function as the oracle. It runs in a child process, which is replaced if a call hangs.

mod child;
mod signature;

use std::collections::HashSet;
use std::fmt;
use std::io;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use logic::{Behavior, Misfit, Name, Sort, Theory, Value, Var};
use session::{Answer, Ask, Question, Verdict, shown};
use syntax::Sources;

use self::child::{Child, Description, Reply, value_of};

/// Unless `--trials` says otherwise.
pub const TRIALS: usize = 1000;
/// For one call, unless `--oracle-timeout` says otherwise.
const LIMIT: Duration = Duration::from_secs(2);
/// A call that takes too long is skipped. After so many in a row, or in all, the work stops.
const MOST_HANGS_IN_A_ROW: usize = 3;
const MOST_HANGS: usize = 10;

/// `FILE:FUNCTION`
#[derive(Clone, Debug)]
pub struct FunctionName {
    file: PathBuf,
    function: String,
}

#[derive(Debug, thiserror::Error)]
#[error("expected FILE:FUNCTION, such as shop.py:postage")]
pub struct NotAFunctionName;

impl FromStr for FunctionName {
    type Err = NotAFunctionName;

    fn from_str(text: &str) -> Result<FunctionName, NotAFunctionName> {
        let parts = text.rsplit_once(':').filter(|(file, function)| !file.is_empty() && !function.is_empty());
        parts
            .map(|(file, function)| FunctionName { file: file.into(), function: function.into() })
            .ok_or(NotAFunctionName)
    }
}

impl fmt::Display for FunctionName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", shown(&self.file), self.function)
    }
}

#[derive(Debug, thiserror::Error)]
pub enum PythonError {
    #[error("python3 could not be started: {0}")]
    NoPython(io::Error),
    #[error("cannot use {0}: {1}")]
    Unusable(FunctionName, String),
    #[error(
        "{name}: {what} {}; use int, bool, str, list[T], set[T], dict[K, V], tuple[...] or T | None, or give a theory file",
        .annotation.as_ref().map_or("has no annotation".into(), |text| format!("is `{text}`, which no sort matches"))
    )]
    NoSort { name: FunctionName, what: String, annotation: Option<String> },
    #[error("{0} returns None and was not seen to change an argument, so there is nothing to specify")]
    NoEffect(FunctionName),
    #[error("{name} takes ({parameters}), but the theory's inputs are ({inputs})")]
    OtherInputs { name: FunctionName, parameters: String, inputs: String },
    #[error("{name}, on {input}, {conduct}")]
    Misbehaved { name: FunctionName, input: String, conduct: Box<Conduct> },
}

/// What a call did that cannot be taken for an answer.
#[derive(Debug, thiserror::Error)]
pub enum Conduct {
    #[error("did not return: {0}. To refuse an input, raise an exception")]
    Exited(String),
    #[error("did not return in {} s, as on earlier inputs. Raise an exception on such inputs, or allow more with --oracle-timeout", .0.as_secs_f64())]
    Hung(Duration),
    #[error("returned {found}, which is no `{sort}`")]
    Returned { found: String, sort: Sort },
    #[error("left {found} in `{name}`, which is of another type than before")]
    Stored { found: String, name: String },
    #[error("changed `{0}`; declare it `inout` in a theory file")]
    Changed(Name),
    #[error("gave what the theory rules out: {0}")]
    Misfit(Misfit),
}

pub struct Function {
    name: FunctionName,
    child: Child,
    description: Description,
    hangs: usize,
    hangs_in_a_row: usize,
    /// For the user, and the kinds of remark that were made.
    remarks: Vec<String>,
    remarked: HashSet<String>,
}

/// What a call comes to.
enum Outcome {
    /// The outputs, or for a predicate its verdict.
    Gave(Vec<Value>),
    Refused,
    TooMuchWork,
}

impl Function {
    pub fn load(name: &FunctionName, limit: Option<Duration>) -> Result<Function, PythonError> {
        let (child, description) = Child::start(name, limit.unwrap_or(LIMIT))?;
        let (hangs, hangs_in_a_row, remarks, remarked) = Default::default();
        Ok(Function { name: name.clone(), child, description, hangs, hangs_in_a_row, remarks, remarked })
    }

    /// The signature that the annotations give, under a comment with the function's constants.
    pub fn theory(&mut self) -> Result<Sources, PythonError> {
        signature::theory(&self.name, &mut self.child, &self.description)
    }

    /// The inputs of `theory`, under the names of the parameters that they go to.
    pub fn arguments(&self, theory: &Theory) -> Result<Vec<Var>, PythonError> {
        let (inputs, all) = (theory.inputs(), &self.description.parameters);
        let mut names = signature::inputs(&self.description);
        if names.len() != inputs.len() {
            names = all.iter().map(|parameter| &*parameter.name).collect();
        }
        if names.len() < inputs.len()
            || names.len() == all.len() && all[inputs.len()..].iter().any(|parameter| !parameter.optional)
        {
            let inputs = inputs.iter().map(|var| &*var.name).collect::<Vec<_>>().join(", ");
            return Err(PythonError::OtherInputs { name: self.name.clone(), parameters: names.join(", "), inputs });
        }
        Ok(inputs.into_iter().zip(names).map(|(var, name)| Var { name: name.into(), ..var }).collect())
    }

    pub fn answer(&mut self, theory: &Theory, question: &Question) -> Result<Answer, PythonError> {
        let answer = |behavior: &Behavior, verdict| Answer::new(theory, question.ask, behavior, verdict);
        if question.ask == Ask::Example {
            return Ok(answer(&question.behavior, Verdict::Skip));
        }
        let input = question.behavior.prefix(theory.input_count());
        let verdict = match (self.outcome(theory, &input)?, question.ask) {
            (Outcome::TooMuchWork, _) => Verdict::Skip,
            (Outcome::Refused, Ask::Verdict | Ask::Output) if theory.is_contract() => Verdict::DontCare,
            (Outcome::Refused, _) => Verdict::No,
            (Outcome::Gave(_), Ask::Input) => Verdict::Yes,
            (Outcome::Gave(verdict), _) if !theory.is_contract() => {
                if verdict == [Value::Bool(true)] {
                    Verdict::Yes
                } else {
                    Verdict::No
                }
            }
            (Outcome::Gave(outputs), ask) => match Behavior([input.0, outputs].concat()) {
                right if ask == Ask::Output || right == question.behavior => {
                    return Ok(Answer { only: true, ..answer(&right, Verdict::Yes) });
                }
                _ => Verdict::No,
            },
        };
        Ok(answer(&question.behavior, verdict))
    }

    /// What the user should be told, since the last time.
    pub fn take_remarks(&mut self) -> Vec<String> {
        if self.child.has_printed {
            self.remark("prints", "prints. What it prints is dropped.".into());
        }
        std::mem::take(&mut self.remarks)
    }

    fn remark(&mut self, kind: &str, text: String) {
        self.remarks.extend(self.remarked.insert(kind.into()).then(|| format!("note: {} {text}", self.name)));
    }

    /// The function changes an `inout` collection in place, and returns the other outputs.
    fn outcome(&mut self, theory: &Theory, input: &Behavior) -> Result<Outcome, PythonError> {
        let (name, shown) = (self.name.clone(), theory.describe(input));
        let fault =
            |conduct| PythonError::Misbehaved { name: name.clone(), input: shown.clone(), conduct: Box::new(conduct) };
        let in_place = |var: &Var| theory.first_value(var).filter(|first| is_mutable(&first.sort));
        let returned: Vec<Var> = theory.outputs().into_iter().filter(|var| in_place(var).is_none()).collect();
        let sort = match &returned[..] {
            [] => (!theory.is_contract()).then_some(Sort::Bool),
            [only] => Some(only.sort.clone()),
            several => Some(Sort::tuple(several.iter().map(|var| var.sort.clone()))),
        };
        let reply = self.child.call(&self.arguments(theory)?, &input.0, sort.as_ref())?;
        self.hangs_in_a_row = if matches!(reply, Reply::TimedOut) { self.hangs_in_a_row + 1 } else { 0 };
        let values = match reply {
            Reply::Returned(values) => values,
            Reply::Raised(error) => {
                let text = format!("raised {error}, on {shown}. Inputs on which it raises count as not allowed.");
                self.remark(error.split(':').next().unwrap_or_default(), text);
                return Ok(Outcome::Refused);
            }
            Reply::Exhausted(cause) => {
                self.remark(&cause, format!("is skipped on {shown} and the like: {cause}."));
                return Ok(Outcome::TooMuchWork);
            }
            Reply::TimedOut => {
                self.hangs += 1;
                if self.hangs >= MOST_HANGS || self.hangs_in_a_row >= MOST_HANGS_IN_A_ROW {
                    return Err(fault(Conduct::Hung(self.child.limit)));
                }
                let seconds = self.child.limit.as_secs_f64();
                self.remark(&shown, format!("is skipped on {shown}: it did not return in {seconds} s."));
                return Ok(Outcome::TooMuchWork);
            }
            Reply::Misfit(name, found) => {
                return Err(fault(match sort.filter(|_| name.is_empty()) {
                    Some(sort) => Conduct::Returned { found, sort },
                    None => Conduct::Stored { found, name },
                }));
            }
            Reply::Exited(how) | Reply::Unusable(how) => return Err(fault(Conduct::Exited(how))),
            Reply::Described(_) => return Ok(Outcome::TooMuchWork),
        };

        let inputs = theory.inputs();
        let sorts = inputs.iter().map(|var| &var.sort).chain(&sort);
        let read = values.iter().zip(sorts).map(|(json, sort)| value_of(json, sort));
        let Some(mut finals) = read.collect::<Option<Vec<Value>>>() else { return Ok(Outcome::TooMuchWork) };
        let result = finals.split_off(inputs.len());
        if let Some(changed) = inputs.iter().find(|var| !var.old && finals[var.slot] != input.0[var.slot]) {
            return Err(fault(Conduct::Changed(changed.name.clone())));
        }
        if !theory.is_contract() {
            return Ok(Outcome::Gave(result));
        }
        let mut result = if returned.len() > 1 { result[0].cells().to_vec() } else { result }.into_iter();
        let output = |var: &Var| in_place(var).map(|first| finals[first.slot].clone()).or_else(|| result.next());
        let outputs: Vec<Value> = theory.outputs().iter().filter_map(output).collect();
        let misfit = theory.misfit(&Behavior([&input.0[..], &outputs].concat()));
        misfit.map_or(Ok(Outcome::Gave(outputs)), |misfit| Err(fault(Conduct::Misfit(misfit))))
    }
}

/// Whether Python holds it in a list, a set or a dict.
fn is_mutable(sort: &Sort) -> bool {
    sort.any(&|part| part.is_collection() && !part.is_string())
}
