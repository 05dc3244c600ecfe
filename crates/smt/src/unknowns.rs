//! A theory's variables as Z3 constants, and their values in a model.

use logic::{Int, Relation, Sort, Value, Var, limits};
use z3::{FuncDecl, Model, ast};

use crate::scalars::{FAR, Number, Truth};
use crate::symbolic::{Function, Symbolic};

/// Past this many scalars in one variable, nested collections are too large to unroll.
const MOST_SCALARS: usize = 20_000;

pub struct Unknown {
    pub value: Symbolic,
    /// The constants that are its own, without a size that it shares with an earlier variable.
    pub constants: Vec<ast::Dynamic>,
    /// What makes them a value of its sort.
    pub conditions: Vec<ast::Bool>,
}

/// With no `bound`, only scalars and arrays of numbers can be had.
pub fn unknowns(vars: &[Var], bound: Option<usize>) -> Option<Vec<Unknown>> {
    let mut all: Vec<Unknown> = Vec::new();
    for var in vars {
        let first = vars.iter().zip(&all).find(|(first, _)| first.name == var.name && first.keeps_size());
        let size = first.and_then(|(_, first)| first.value.size()).cloned();
        let mut unknown = Unknown { value: Symbolic::blank(&var.sort), constants: Vec::new(), conditions: Vec::new() };
        unknown.value = match bound {
            None if var.sort.is_number_array() => {
                let (size, int) = (size.unwrap_or_else(|| unknown.size(FAR)), z3::Sort::int());
                let cells = FuncDecl::new(format!("cells{}", var.slot), &[&int], &int);
                Symbolic::Function(Function { size, cells, sort: var.sort.cell(0).clone() }.into())
            }
            None if var.sort.has_collection() => return None,
            _ => unknown.fresh(&var.sort, size, bound.unwrap_or(0))?,
        };
        all.push(unknown);
    }
    Some(all)
}

impl Unknown {
    fn require(&mut self, condition: Truth) {
        self.conditions.extend((!condition.is(true)).then(|| condition.ast()));
    }

    fn integer(&mut self) -> ast::Int {
        let constant = ast::Int::fresh_const("v");
        self.constants.push(constant.clone().into());
        constant
    }

    fn size(&mut self, most: i64) -> Number {
        let size = self.integer();
        self.conditions.extend([Some(size.ge(0)), (most < FAR).then(|| size.le(most))].into_iter().flatten());
        Number::between(size, 0, most)
    }

    fn fresh(&mut self, sort: &Sort, size: Option<Number>, bound: usize) -> Option<Symbolic> {
        (self.constants.len() < MOST_SCALARS).then_some(())?;
        Some(match sort {
            Sort::Bool => {
                let constant = ast::Bool::fresh_const("p");
                self.constants.push(constant.clone().into());
                Symbolic::Truth(Truth::Open(constant))
            }
            Sort::Tuple(parts) => {
                Symbolic::exactly(parts.iter().map(|part| self.fresh(part, None, bound)).collect::<Option<_>>()?)
            }
            _ if sort.parts().is_empty() => {
                let number = Number::any(self.integer());
                self.require(number.is_within(sort));
                let end = |end: Option<Int>, otherwise| end.and_then(|end| end.small()).unwrap_or(otherwise);
                Symbolic::Number(Number::between(number.ast, end(sort.least(), -FAR), end(sort.most(), FAR)))
            }
            _ => {
                let most = if sort.is_collection() { bound } else { 1 };
                let size = size.unwrap_or_else(|| self.size(most as i64));
                let cells: Vec<Symbolic> =
                    (0..most).map(|_| self.fresh(sort.cell(0), None, bound)).collect::<Option<_>>()?;
                for (at, pair) in (1..).zip(cells.windows(2)).filter(|_| !sort.is_array()) {
                    let key = |cell: &Symbolic| {
                        if let Sort::Map(_) = sort { cell.list()?.read(&Number::of(0)) } else { Some(cell.clone()) }
                    };
                    self.require(Truth::any([
                        size.compare(Relation::Le, &Number::of(at)),
                        key(&pair[0])?.precedes(&key(&pair[1])?)?,
                    ]));
                }
                Symbolic::first(&size, cells)
            }
        })
    }
}

/// An instantiated formula constrains only the cells at `places`; each other cell copies the nearest on its left.
pub fn value_in(model: &Model, unknown: &Symbolic, places: &[i64]) -> Option<Value> {
    let size = || integer_in(model, &unknown.size()?.ast)?.index().filter(|size| *size <= limits::ARRAY_CELLS);
    let cells: Option<Vec<Value>> = match unknown {
        Symbolic::Number(number) => return integer_in(model, &number.ast).map(Value::Int),
        Symbolic::Truth(truth) => return model.eval(&truth.ast(), true)?.as_bool().map(Value::Bool),
        Symbolic::List(list) => list.cells().get(..size()?)?.iter().map(|cell| value_in(model, cell, places)).collect(),
        Symbolic::Function(function) => {
            let source = |at: i64| places.iter().copied().filter(|place| (0..=at).contains(place)).max().unwrap_or(at);
            (0..size()? as i64)
                .map(|at| integer_in(model, &function.read(&Number::of(source(at))).ast).map(Value::Int))
                .collect()
        }
    };
    cells.map(Value::list)
}

pub fn integer_in(model: &Model, term: &ast::Int) -> Option<Int> {
    let value = model.eval(term, true)?;
    value.as_i64().map(Int::from).or_else(|| value.to_string().replace(['(', ')', ' ', '\n'], "").parse().ok())
}
