//! Operators. `table.rs` has a row for each, which the parser, the printer, the evaluator and the guards all read.

mod lists;
mod requirements;
mod signature;
mod table;

use self::signature::Signature;
pub use self::table::Op;
use crate::{Int, Sort, Term, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Relation {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Relation {
    pub const ALL: [Relation; 6] = [Relation::Eq, Relation::Ne, Relation::Lt, Relation::Le, Relation::Gt, Relation::Ge];

    pub fn symbol(self) -> &'static str {
        ["==", "!=", "<", "<=", ">", ">="][self as usize]
    }

    /// The negation, provided that both sides are defined.
    pub fn opposite(self) -> Relation {
        use Relation::*;
        [Ne, Eq, Ge, Gt, Le, Lt][self as usize]
    }

    /// The same relation with its sides swapped.
    pub fn mirrored(self) -> Relation {
        use Relation::*;
        [Eq, Ne, Gt, Ge, Lt, Le][self as usize]
    }

    /// `<`, `<=`, `>` or `>=`, which only numbers have.
    pub fn is_order(self) -> bool {
        !matches!(self, Relation::Eq | Relation::Ne)
    }

    #[inline]
    pub fn holds<T: Ord>(self, x: &T, y: &T) -> bool {
        match self {
            Relation::Eq => x == y,
            Relation::Ne => x != y,
            Relation::Lt => x < y,
            Relation::Le => x <= y,
            Relation::Gt => x > y,
            Relation::Ge => x >= y,
        }
    }
}

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Level {
    Open,
    Iff,
    Implies,
    Or,
    And,
    Not,
    Compare,
    Sum,
    Product,
    Sign,
    Atom,
}

/// How an operator is written. Operators that are written alike are told apart by the sorts of their operands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notation {
    /// `name(x, y)`
    Function(&'static str),
    /// `x symbol y`, grouping to the left.
    Infix(&'static str, Level),
    /// `x.name`
    Field(&'static str),
    /// `x[y]`, `x[y := z]` and the like: the text before each later operand, and after the last.
    Postfix(&'static [&'static str]),
    /// The parser and the printer have a rule of their own for it.
    Special,
}

#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    /// The evaluator decides which operands to read, as for `and` and `if`.
    Control,
    Arithmetic(fn(&Int, &Int) -> Option<Int>),
    /// Arithmetic whose result can be far longer than its operands, with the steps that it takes.
    Growing(fn(&Int, &Int) -> Option<Int>, fn(&Int, &Int) -> u64),
    /// Takes one step, however large its operands are.
    Quick(fn(&[&Value]) -> Option<Value>),
    /// Takes a step for each cell of its operands.
    Whole(fn(&[&Value]) -> Option<Value>),
}

/// `None` from the meaning is "undefined", and must be so exactly where `requires` fails.
pub(crate) struct Row {
    notation: Notation,
    signature: Signature,
    pub meaning: Meaning,
    requires: Option<fn(&[Term]) -> Term>,
    definition: Option<&'static str>,
}

impl Op {
    pub fn notation(self) -> Notation {
        match self {
            Op::Compare(relation) => Notation::Infix(relation.symbol(), Level::Compare),
            _ => self.row().notation,
        }
    }

    /// The operators that are written so.
    pub fn written(notation: Notation) -> impl Iterator<Item = Op> {
        Op::all().filter(move |op| op.notation() == notation)
    }

    /// The operators that are called by this name.
    pub fn named(name: &str) -> impl Iterator<Item = Op> {
        Op::all().filter(move |op| matches!(op.notation(), Notation::Function(spelling) if spelling == name))
    }

    pub fn all() -> impl Iterator<Item = Op> {
        Op::PLAIN.iter().copied().chain(Relation::ALL.map(Op::Compare))
    }

    /// How many operands it takes, unless that varies.
    pub fn arity(self) -> Option<usize> {
        self.row().signature.arity()
    }

    /// The sort of the result, if it takes operands of these sorts.
    pub fn accepts(self, operands: &[Sort]) -> Option<Sort> {
        match (self, operands) {
            (Op::Field(at), [Sort::Tuple(parts)]) => parts.get(usize::from(at)).cloned(),
            (Op::Compare(relation), _) if relation.is_order() && !operands.iter().all(Sort::is_number) => None,
            _ => self.row().signature.result(operands),
        }
    }

    /// What is wanted of each operand, given what is known of the others and of the result.
    pub fn operand_sorts(self, operands: &[Sort], result: &Sort) -> Vec<Sort> {
        match self {
            Op::Compare(relation) if relation.is_order() => vec![Sort::Int; 2],
            _ => self.row().signature.wanted(operands, result),
        }
    }

    /// Its value on these operands; `None` where it is undefined. Not for `and`, `if` and the other connectives.
    #[inline]
    pub fn meaning(self, operands: &[&Value]) -> Option<Value> {
        match (self, self.row().meaning, operands) {
            (Op::Field(at), _, [tuple]) => tuple.cells().get(usize::from(at)).cloned(),
            (Op::Compare(relation), _, [x, y]) => Some(Value::Bool(relation.holds(x, y))),
            (_, Meaning::Quick(meaning) | Meaning::Whole(meaning), _) => meaning(operands),
            (_, _, [x, y]) => self.arithmetic(x.number()?, y.number()?).map(Value::Int),
            _ => None,
        }
    }

    /// Whether it takes two numbers to a number.
    pub fn is_arithmetic(self) -> bool {
        matches!(self.row().meaning, Meaning::Arithmetic(_) | Meaning::Growing(..))
    }

    /// `meaning` for arithmetic. Also `None` for a result too long to work out.
    pub fn arithmetic(self, x: &Int, y: &Int) -> Option<Int> {
        match self.row().meaning {
            Meaning::Arithmetic(meaning) => meaning(x, y),
            Meaning::Growing(meaning, steps) if steps(x, y) < crate::limits::EVALUATION_STEPS => meaning(x, y),
            _ => None,
        }
    }

    /// When it is defined on operands that are. Read left to right, the condition is itself safe.
    pub fn requirement(self, operands: &[Term]) -> Term {
        self.row().requires.map_or_else(|| Term::bool(true), |requires| requires(operands))
    }

    pub fn can_be_undefined(self) -> bool {
        self.row().requires.is_some()
    }

    /// Its meaning in the theory language, for Z3 and the targets that lack it.
    ///
    /// The operands are `x`, `y` and `z`, and meet the requirement. One that is a set, a multiset or a map is given as
    /// the array of its cells, and such a result may be too.
    pub fn definition(self) -> Option<&'static str> {
        self.row().definition
    }

    /// Whether it only puts its operands together, so that on constants it is itself a constant.
    pub fn is_constructor(self) -> bool {
        matches!(self, Op::ArrayOf | Op::TupleOf | Op::Some | Op::ToSet | Op::ToMultiset | Op::ToMap)
    }
}
