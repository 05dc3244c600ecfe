//! Text to a checked theory and back, and evaluating a formula on a behavior.

mod bind;
mod error;
mod eval;
mod expr;
mod facts;
mod guards;
mod int;
mod lexer;
pub mod library;
mod linear;
mod load;
mod parse;
mod print;
mod print_theory;
mod smtlib;
pub mod text;
mod theory;
mod value;
mod walk;

#[cfg(any(test, feature = "bench"))]
pub mod arbitrary;
#[cfg(test)]
mod tests;

pub use bind::{bind, bind_all, range_of};
pub use error::{Mistake, Span, TheoryError, nearest};
pub use expr::{Arith, Def, Expr, Name, Quantified, Quantifier, Range, Relation, Var};
pub use facts::Facts;
pub use guards::{definedness, guarded, guarded_lines};
pub use int::Int;
pub use linear::Linear;
pub use load::Sources;
pub use theory::{Declaration, Equivalence, Family, Hidden, Operator, Role, Rule, Specification, Status, Theory};
pub use value::{Behavior, Sort, Value};
pub use walk::fresh_name;
