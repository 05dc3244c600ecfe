//! Sorts, values and terms, and what they mean. This crate is not a stable interface.
//!
//! Start with [`Term`], the one type for formulas and for terms of every sort, and with the operator table in
//! `op/table.rs`. Nothing here reads text or calls a solver.

mod bind;
mod binder;
mod build;
mod def;
mod eval;
mod facts;
mod guards;
mod int;
pub mod limits;
mod linear;
mod op;
pub mod outputs;
mod place;
mod print;
mod print_theory;
pub mod rewrite;
mod sample;
mod shrink;
mod sort;
mod term;
mod theory;
mod value;
mod walk;

pub use bind::{bind, bind_all, range_of};
pub use binder::{Binder, Binding, Domain, Quantified, Quantifier, Range};
pub use def::Def;
pub use eval::Halt;
pub use facts::Facts;
pub use guards::{definedness, guarded, guarded_lines, is_partial, within_sort};
pub use int::{Int, NotAnInteger};
pub use linear::Linear;
pub use op::{Level, Notation, Op, Relation};
pub use place::{Place, Source, Span};
pub use print::{Comprehension, Fold};
pub use sample::{Sampler, Scale};
pub use shrink::shrink;
pub use sort::{Machine, Sort};
pub use term::{Form, Name, Term, Var};
pub use theory::{
    Declaration, Equivalence, Family, Hidden, Misfit, Operator, Role, Rule, Specification, Status, Theory,
};
pub use value::{Behavior, Flaw, Value};
pub use walk::{fresh_name, undefined};
