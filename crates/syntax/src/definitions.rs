//! The definitions in the operator table, as terms.

use std::sync::{Arc, LazyLock, Mutex};

use logic::{Def, Op, Sort, Var};
use rustc_hash::FxHashMap;

use crate::Sources;

type Known = FxHashMap<(Op, Vec<Sort>), Option<Arc<Def>>>;

/// `op` on operands of these sorts, said with other operators or with itself. See `Op::definition`.
///
/// `None` if it has no definition, or that needs an order which these sorts lack.
pub fn definition(op: Op, operands: &[Sort]) -> Option<Arc<Def>> {
    static KNOWN: LazyLock<Mutex<Known>> = LazyLock::new(Mutex::default);
    let (text, result) = (op.definition()?, op.accepts(operands)?);
    let sorts: Vec<Sort> = op.operand_sorts(operands, &result).iter().map(as_given).collect();
    let parse = |(_, sorts): &(Op, Vec<Sort>)| {
        let parameter = |(slot, (name, sort)): (usize, (&str, &Sort))| Var::new(slot, name, sort.clone());
        let parameters: Vec<Var> = ["x", "y", "z"].into_iter().zip(sorts).enumerate().map(parameter).collect();
        let body = Sources::default().term(&parameters, text).ok()?.refined(&as_given(&result));
        Some(Def::new(format!("{op:?}").to_lowercase().into(), parameters, body))
    };
    KNOWN.lock().ok()?.entry((op, sorts)).or_insert_with_key(parse).clone()
}

/// A collection as the array of its cells, with `int` for every number and for what is not known.
fn as_given(sort: &Sort) -> Sort {
    fn known(sort: &Sort) -> Sort {
        if *sort == Sort::Unknown { Sort::Int } else { sort.map_parts(known) }
    }
    known(&if sort.is_collection() { sort.cell(0).clone().array() } else { sort.clone() }).plain()
}
