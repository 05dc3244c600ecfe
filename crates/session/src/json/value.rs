//! Values as JSON. Sets, maps and tuples are lists, text is code points, and an option is `null` or its value.

use logic::{Name, Sort, Value, Var};
use serde_json::Value as Json;

/// An object with each of `values`. One that `vars` does not name is written with a list for whatever is compound.
pub fn values(values: &[(Name, Value)], vars: &[Var]) -> Json {
    let sort = |name: &Name| vars.iter().find(|var| var.name == *name).map_or(&Sort::Unknown, |var| &var.sort);
    values.iter().map(|(name, value)| (name.to_string(), written(value, sort(name)))).collect()
}

fn written(value: &Value, sort: &Sort) -> Json {
    match (value, sort) {
        (Value::Int(n), _) => n.to_string().parse().map_or(Json::Null, Json::Number),
        (Value::Bool(truth), _) => Json::Bool(*truth),
        (Value::List(cells), Sort::Option(inner)) if cells.len() <= 1 => {
            cells.first().map_or(Json::Null, |cell| written(cell, inner))
        }
        (Value::List(cells), _) => cells.iter().enumerate().map(|(at, cell)| written(cell, sort.cell(at))).collect(),
    }
}

/// A value with the shape of `sort`, its sets and maps put in order. It goes no deeper than `sort` does.
pub fn read(json: &Json, sort: &Sort) -> Option<Value> {
    match (json, sort) {
        (Json::Null, Sort::Option(_)) => Some(Value::list([])),
        (_, Sort::Option(inner)) => Some(Value::list([read(json, inner)?])),
        (Json::Bool(truth), Sort::Bool) => Some(Value::Bool(*truth)),
        (Json::String(text), Sort::Char) => text.parse::<char>().ok().map(|c| Value::int(c as i64)),
        (Json::String(text), _) if sort.is_string() => Some(Value::text(text)),
        (Json::Number(number), _) if sort.is_number() => {
            let digits = number.as_str();
            digits.strip_suffix(".0").unwrap_or(digits).parse().ok().map(Value::Int)
        }
        (Json::Array(cells), Sort::Tuple(parts)) if cells.len() != parts.len() => None,
        (Json::Array(cells), _) if !sort.is_scalar() => {
            let cells = cells.iter().enumerate().map(|(at, cell)| read(cell, sort.cell(at)));
            Some(Value::collected(sort, cells.collect::<Option<_>>()?))
        }
        _ => None,
    }
}
