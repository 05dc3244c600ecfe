//! A Hypothesis test that draws allowed inputs for the user's function.

use logic::{Domain, Form, Op, Sort, Term, Theory, Var};

use super::Python;
use super::calls::{Call, is_mutable};
use crate::shared::infix::{Infix, listed};
use crate::shared::ranges::{Side, limit, may_be_huge};
use crate::shared::usage::uses;

/// How far from zero numbers go, where a check takes time in proportion to them or worse.
const AFFORDABLE: usize = 100;

fn is_slow_on_large_numbers(theory: &Theory) -> bool {
    uses(theory, &|e| match (e.form(), e.binder().map(|binder| &binder.domain)) {
        (_, Some(Domain::Range(range))) => range.low.any(&may_be_huge) || range.high.any(&may_be_huge),
        (Form::Call(def, _), _) => def.is_recursive(),
        _ => matches!(e.op(), Some(Op::Pow | Op::Shl)),
    })
}

impl Python {
    pub(super) fn hypothesis(&mut self, name: &str, mut call: Call) -> String {
        let theory = call.theory;
        let is_slow = is_slow_on_large_numbers(theory);
        let pre = if theory.is_contract() { theory.specification.pre() } else { Term::bool(true) };
        let pre = self.module.renamed(&pre.inlined().negation_normal(true), &mut call.scope);
        let [function, test, data, result] =
            ["function", "test", "data", "result"].map(|name| call.scope.names.claim(name));

        // A number is drawn after the collections, within the bounds that the precondition gives it by then.
        let mut inputs = call.inputs().to_vec();
        inputs.sort_by_key(|var| var.sort.is_scalar());
        let mut lines = Vec::new();
        for (at, var) in inputs.iter().enumerate() {
            let is_known = |part: &&Term| speaks_only_of(part, &inputs[..=at]);
            let known = Term::and(pre.conjuncts().iter().filter(is_known).cloned());
            let measure = if var.sort.is_collection() { var.term().size() } else { var.term() };
            let limits = [Side::Least, Side::Most].map(|side| limit(&known, &measure, side));
            let mut strategy = self.strategy(&var.sort, limits, is_slow);
            if var.sort.is_number_array() && !var.sort.is_string() && compares_cells(&pre, var) {
                strategy = format!("{}({strategy})", self.module.helper("_often_sorted"));
            }
            lines.push(format!("{0} = {data}.draw({strategy}, \"{0}\")", var.name));
        }
        lines.extend(call.precondition().map(|pre| format!("hypothesis.assume({pre})")));
        let mut names = call.scope.names.clone();
        let copies: Vec<_> = call.inputs().iter().map(|var| names.claim(&format!("old_{}", var.name))).collect();
        for var in call.inputs().iter().filter(|var| is_mutable(var)) {
            self.imports.push("import copy".into());
            lines.push(format!("{} = copy.deepcopy({})", copies[var.slot], var.name));
        }
        lines.push(format!("{result} = {function}({})", call.arguments()));
        lines.push(format!("assert {}, {result}", call.postcondition(&result, |var| copies[var.slot].to_string())));
        self.imports.extend(["import hypothesis".into(), "from hypothesis import strategies as st".into()]);
        format!(
            "def {name}({function}):\n    \"\"\"Makes a test of {}.\n\n    \
             For pytest to run it, give it a name: `test_it = {name}(mine)`.\n    \"\"\"\n\n    \
             @hypothesis.settings(deadline=None, suppress_health_check=[hypothesis.HealthCheck.filter_too_much])\n    \
             @hypothesis.given(st.data())\n    def {test}({data}):\n        {}\n\n    return {test}\n",
            call.shape(),
            lines.join("\n        ")
        )
    }

    /// `limits` bound a number, or the size of a collection.
    fn strategy(&mut self, sort: &Sort, limits: [Option<Term>; 2], is_slow: bool) -> String {
        let parts = if let Sort::Map(entry) = sort { entry.parts() } else { sort.parts() };
        let parts = listed(parts.iter().map(|part| self.strategy(part, [None, None], is_slow)));
        let [least, most] = limits;
        let mut written = |of_sort: Option<logic::Int>, limit: Option<Term>, op| {
            let limit =
                of_sort.map(Term::integer).into_iter().chain(limit).reduce(|first, limit| first.binary(op, limit));
            limit.map_or("None".into(), |limit| self.code(&limit).text)
        };
        let limits = format!("{}, {}", written(sort.least(), least, Op::Max), written(sort.most(), most, Op::Min));
        let collection = match sort {
            Sort::Bool => return "st.booleans()".into(),
            Sort::Char => return format!("{}()", self.module.helper("_characters")),
            Sort::Option(_) => return format!("st.none() | {parts}"),
            Sort::Tuple(_) => return format!("st.tuples({parts})"),
            _ if sort.is_number() => {
                let reach = if is_slow { format!(", reach={AFFORDABLE}") } else { String::new() };
                return format!("{}({limits}{reach})", self.module.helper("_integers"));
            }
            _ if sort.is_string() => "text",
            Sort::Set(_) => "sets",
            Sort::Map(_) => "dictionaries",
            _ => "lists",
        };
        let keys = if let Sort::Map(entry) = sort { entry.cell(0) } else { sort.cell(0) };
        let parts = match sort {
            Sort::Set(_) | Sort::Map(_) if keys.any(&|part| part.is_collection() && !part.is_string()) => {
                let hashable =
                    format!("{}.map({})", self.parenthesised(keys, is_slow), self.module.helper("_hashable"));
                let values = if let Sort::Map(entry) = sort { Some(entry.cell(1)) } else { None };
                listed([hashable].into_iter().chain(values.map(|sort| self.strategy(sort, [None, None], is_slow))))
            }
            _ => parts,
        };
        match &*limits {
            "None, None" => format!("st.{collection}({parts})"),
            _ => format!("st.{collection}({parts}, **{}({limits}))", self.module.helper("_sizes")),
        }
    }

    fn parenthesised(&mut self, sort: &Sort, is_slow: bool) -> String {
        format!("({})", self.strategy(sort, [None, None], is_slow))
    }
}

/// Whether `e` can be worked out from `drawn`, as the caller's own values: it reads only integers and sizes.
fn speaks_only_of(e: &Term, drawn: &[Var]) -> bool {
    match e.form() {
        Form::Var(var) => drawn.contains(var) && var.sort.is_number() && !var.sort.is_text(),
        Form::Apply(Op::Size, [cells]) => {
            cells.var().is_some_and(|var| drawn.contains(var) && var.sort.is_collection())
        }
        Form::Apply(_, operands) => operands.iter().all(|operand| speaks_only_of(operand, drawn)),
        Form::Int(_) => true,
        _ => false,
    }
}

/// Whether `pre` sets one cell of `array` against another, as an order does.
fn compares_cells(pre: &Term, array: &Var) -> bool {
    let is_cell = |e: &Term| e.operands(Op::Cell).is_some_and(|operands| operands[0].var() == Some(array));
    pre.any(&|e| matches!(e.form(), Form::Apply(Op::Compare(_), sides) if sides.iter().all(is_cell)))
}
