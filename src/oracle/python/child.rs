//! The Python process that holds the function, and the lines that `runner.py` exchanges.

use std::process::Command;
use std::time::Duration;

use logic::{Sort, Value, Var};
use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::{FunctionName, PythonError};
use crate::oracle::Silence;
use crate::oracle::process::Process;

/// Importing a large package can take this long.
const LEAST_TO_LOAD: Duration = Duration::from_secs(20);

#[derive(Deserialize)]
pub struct Description {
    pub parameters: Vec<Parameter>,
    pub result: Typed,
    pub summary: String,
    /// Each as a literal.
    pub constants: Vec<String>,
}

#[derive(Deserialize)]
pub struct Parameter {
    pub name: String,
    /// Whether it has a default.
    pub optional: bool,
    /// How the function changes this argument, as far as its source shows that.
    pub change: Option<Change>,
    pub annotation: Option<String>,
    pub sort: Option<Json>,
}

#[derive(Deserialize)]
pub struct Typed {
    pub annotation: Option<String>,
    /// `None` if no sort matches the annotation.
    pub sort: Option<Json>,
}

/// What a function does to an argument.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Change {
    Cells,
    Size,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Reply {
    Described(Description),
    Unusable(String),
    /// The final value of each argument, then the result.
    Returned(Vec<Json>),
    Raised(String),
    Exited(String),
    /// It ran out of memory or stack, or gave more than a session can hold.
    Exhausted(String),
    /// The argument, or "" for the result, and what it held.
    Misfit(String, String),
    #[serde(skip)]
    TimedOut,
}

pub struct Child {
    name: FunctionName,
    /// The time limit for each call.
    pub limit: Duration,
    /// `None` after a call that never returned.
    process: Option<Process>,
    pub has_printed: bool,
}

impl Child {
    pub fn start(name: &FunctionName, limit: Duration) -> Result<(Child, Description), PythonError> {
        let mut child = Child { name: name.clone(), limit, process: None, has_printed: false };
        let description = child.load()?;
        Ok((child, description))
    }

    fn load(&mut self) -> Result<Description, PythonError> {
        let unusable = |cause: String| PythonError::Unusable(self.name.clone(), cause);
        std::fs::File::open(&self.name.file).map_err(|cause| unusable(cause.to_string()))?;
        let mut python = Command::new("python3");
        // Without the empty entry in its path, no file in the working folder stands in for a standard module.
        let script = concat!("import sys; sys.path[:] = filter(None, sys.path)\n", include_str!("runner.py"));
        python.args(["-B", "-c", script]).arg(&self.name.file).arg(&self.name.function);
        // The order of a set of strings must not differ between runs.
        python.env("PYTHONHASHSEED", "0");
        let limit = self.limit.max(LEAST_TO_LOAD);
        self.process = Some(Process::spawn(python, Some(limit)).map_err(PythonError::NoPython)?);
        let cause = match self.exchange(json!({}), limit) {
            Reply::Described(description) => return Ok(description),
            Reply::Unusable(cause) | Reply::Exited(cause) => cause,
            _ => format!("importing it took more than {} s", limit.as_secs()),
        };
        Err(PythonError::Unusable(self.name.clone(), cause))
    }

    /// `inputs` have the names of the function's parameters. With no sort for it, the result is dropped.
    pub fn call(&mut self, inputs: &[Var], values: &[Value], result: Option<&Sort>) -> Result<Reply, PythonError> {
        if self.process.is_none() {
            self.load()?;
        }
        let named: Vec<_> = inputs.iter().map(|var| var.name.clone()).zip(values.iter().cloned()).collect();
        let values = session::json::values(&named, inputs);
        let inputs = inputs.iter().map(|var| json!([var.name, shape(&var.sort), values[&*var.name]]));
        Ok(self.exchange(json!({ "inputs": Json::from_iter(inputs), "result": result.map(shape) }), self.limit))
    }

    fn exchange(&mut self, mut request: Json, limit: Duration) -> Reply {
        request["seconds"] = json!(limit.as_secs().min(1 << 30));
        let line = self.process.as_mut().map(|process| process.exchange_within(&request.to_string(), limit, || ()));
        let failure = match line.map(|line| line.map(|line| serde_json::from_str::<(Reply, bool)>(&line))) {
            Some(Ok(Ok((reply, has_printed)))) => {
                self.has_printed |= has_printed;
                return reply;
            }
            Some(Err(Silence::TimedOut(_))) => Reply::TimedOut,
            Some(Err(Silence::Closed(Some(status)))) => Reply::Exited(format!("Python ended ({status})")),
            Some(Ok(Err(_))) => Reply::Exhausted("its result is too large".into()),
            _ => Reply::Exited("Python ended".into()),
        };
        self.process.take().into_iter().for_each(Process::kill);
        failure
    }
}

fn shape(sort: &Sort) -> Json {
    let (kind, parts) = match sort {
        _ if sort.is_string() => ("string", &[][..]),
        Sort::Map(entry) => ("map", entry.parts()),
        Sort::Array(_) => ("array", sort.parts()),
        Sort::Set(_) => ("set", sort.parts()),
        Sort::Option(_) => ("option", sort.parts()),
        Sort::Tuple(_) => ("tuple", sort.parts()),
        Sort::Char => ("char", sort.parts()),
        Sort::Bool => ("bool", sort.parts()),
        _ => ("int", sort.parts()),
    };
    [json!(kind)].into_iter().chain(parts.iter().map(shape)).collect()
}

/// The reverse of `shape`.
pub fn sort_of(shape: &Json) -> Option<Sort> {
    let (kind, parts) = shape.as_array()?.split_first()?;
    let parts: Vec<Sort> = parts.iter().map(sort_of).collect::<Option<_>>()?;
    match (kind.as_str()?, &parts[..]) {
        ("array", [cell]) => Some(cell.clone().array()),
        ("set", [member]) => Some(Sort::Set(member.clone().into())),
        ("option", [value]) => Some(Sort::Option(value.clone().into())),
        ("map", [key, value]) => Some(Sort::map(key.clone(), value.clone())),
        ("tuple", _) => Some(Sort::tuple(parts)),
        (word, _) => Sort::named(word),
    }
}

/// A value that the runner wrote for `sort`.
pub fn value_of(json: &Json, sort: &Sort) -> Option<Value> {
    let object = session::json::Object::from_iter([("out".into(), json!({ "value": json }))]);
    session::json::side(&object, "out", &[Var::new(0, "value", sort.clone())]).ok()?.pop()
}
