//! How the `icontract` and `hypothesis` exports call the user's function, and the decorators of the first.

use logic::{Name, Sort, Theory, Var};

use super::Python;
use crate::shared::infix::listed;
use crate::shared::module::Scope;

/// A call of the user's function. It takes the inputs, changes an `inout` list, set or dict in place, and returns the
/// other outputs.
pub struct Call<'c> {
    pub theory: &'c Theory,
    /// `NAME`, or `NAME_pre` and `NAME_post`.
    pub checks: &'c [Name],
    /// The inputs.
    pub scope: Scope,
}

/// Whether the function could change the caller's value.
pub fn is_mutable(var: &Var) -> bool {
    var.sort.has_collection() && !var.sort.is_string()
}

fn is_changed_in_place(var: &Var) -> bool {
    var.old && var.sort.is_collection() && !var.sort.is_string()
}

impl Call<'_> {
    pub fn inputs(&self) -> &[Var] {
        &self.scope.parameters
    }

    pub fn arguments(&self) -> String {
        listed(self.inputs().iter().map(|var| &var.name))
    }

    pub fn precondition(&self) -> Option<String> {
        let has_lines = !self.theory.specification.requires.is_empty();
        let has_range = self.inputs().iter().any(|var| var.sort.any(&Sort::has_range));
        (self.theory.is_contract() && (has_lines || has_range))
            .then(|| format!("{}({})", self.checks[0], self.arguments()))
    }

    fn returned(&self) -> Vec<Var> {
        let is_returned = |var: &Var| !self.theory.first_value(var).is_some_and(|first| is_changed_in_place(&first));
        self.theory.outputs().into_iter().filter(is_returned).collect()
    }

    /// Whether `result` is right. `before` gives the copy that was made of a mutable input.
    pub fn postcondition(&self, result: &str, before: impl Fn(&Var) -> String) -> String {
        let first = |var: &Var| if is_mutable(var) { before(var) } else { var.name.to_string() };
        let mut arguments: Vec<String> = self.inputs().iter().map(first).collect();
        let [_, post] = self.checks else { return format!("{result} == {}({})", self.checks[0], listed(arguments)) };
        let returned = self.returned();
        for output in self.theory.outputs() {
            arguments.push(match (returned.iter().position(|var| *var == output), self.theory.first_value(&output)) {
                (None, Some(first)) => self.inputs()[first.slot].name.to_string(),
                (Some(at), _) if returned.len() > 1 => format!("{result}[{at}]"),
                _ => result.into(),
            });
        }
        format!("{post}({})", listed(arguments))
    }

    /// For a docstring: `function(a, key) -> index`.
    pub fn shape(&self) -> String {
        let result = match &self.returned()[..] {
            [] if self.theory.is_contract() => "None".into(),
            [] => "bool".into(),
            [only] => only.name.to_string(),
            several => format!("({})", listed(several.iter().map(|var| &var.name))),
        };
        let changed = listed(self.inputs().iter().filter(|var| is_changed_in_place(var)).map(|var| &var.name));
        let changes = if changed.is_empty() { changed } else { format!(", which changes {changed} in place") };
        format!("`function({}) -> {result}`{changes}", self.arguments())
    }
}

impl Python {
    /// A decorator that puts the user's function under icontract's.
    pub(super) fn icontract(&mut self, name: &str, mut call: Call) -> String {
        let [function, checked] = ["function", "checked"].map(|name| call.scope.names.claim(name));
        let arguments = call.arguments();
        let mut decorators =
            Vec::from_iter(call.precondition().map(|pre| format!("require(lambda {arguments}: {pre})")));
        let mutable: Vec<&Name> = call.inputs().iter().filter(|var| is_mutable(var)).map(|var| &var.name).collect();
        decorators.extend(mutable.iter().map(|name| format!("snapshot(lambda {name}: copy.deepcopy({name}))")));
        let taken = call.inputs().iter().filter(|var| !is_mutable(var) || is_changed_in_place(var));
        let taken = listed(taken.map(|var| &*var.name).chain(["result"]).chain(mutable.first().map(|_| "OLD")));
        let post = call.postcondition("result", |var| format!("OLD.{}", var.name));
        decorators.push(format!("ensure(lambda {taken}: {post})"));
        self.imports.extend(mutable.first().map(|_| "import copy".into()));
        self.imports.extend(["import functools".into(), "import icontract".into()]);
        let decorators: String = decorators.iter().map(|line| format!("    @icontract.{line}\n")).collect();
        format!(
            "def {name}({function}):\n    \"\"\"A decorator that checks each call of {}.\"\"\"\n\n{decorators}    \
             def {checked}({arguments}):\n        return {function}({arguments})\n\n    \
             return functools.wraps({function})({checked})\n",
            call.shape()
        )
    }
}
