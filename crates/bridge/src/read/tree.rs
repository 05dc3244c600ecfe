//! What every reader parses to: declarations, and expressions whose names and types are not resolved yet.

use std::sync::Arc;

use logic::limits::{EXPRESSION_NODES, NESTING};
use logic::{Name, Op, Place, Quantifier, Role, Span, Term};
use syntax::Mistake;

use super::typed::{Type, Typed};
use super::{Function, Refusal};

/// What a file declares.
pub struct Outline {
    pub contracts: Vec<Contract>,
    /// The functions and predicates that contracts can call, those of included files too.
    pub helpers: Vec<Helper>,
    /// The language's meaning of `Kind::Apply`. It leaves to `typed::standard` what is not special.
    pub meaning: fn(Op, Vec<Typed>) -> Result<Typed, Mistake>,
}

pub struct Contract {
    pub function: Function,
    /// Parameters, then results.
    pub parameters: Result<Vec<Parameter>, Refusal>,
    /// In the order of the file. What cannot be read is an `Expr::refused`.
    pub clauses: Vec<Clause>,
}

#[derive(Clone)]
pub struct Parameter {
    pub name: Name,
    pub place: Place,
    pub ty: Type,
    pub role: Role,
    pub resizable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Requires,
    Ensures,
}

impl Side {
    pub fn keyword(self) -> &'static str {
        if self == Side::Requires { "requires" } else { "ensures" }
    }
}

pub struct Clause {
    pub side: Side,
    pub formula: Expr,
    /// The text that goes when the clause does.
    pub span: Span,
}

/// A logic function, a predicate or a constant. Several may share a name. It is read only if a contract calls it.
pub struct Helper {
    pub name: Name,
    pub place: Place,
    pub definition: Result<Definition, Refusal>,
}

/// A type parameter is `Sort::Unknown`, and each call decides it.
pub struct Definition {
    pub parameters: Vec<(Name, Type)>,
    pub result: Type,
    /// Where these fail, a predicate is false and a function is undefined.
    pub requires: Vec<Expr>,
    pub body: Expr,
}

/// A bound variable.
#[derive(Clone)]
pub struct Variable {
    pub name: Name,
    /// Without one, its uses decide.
    pub ty: Option<Type>,
    /// Without one, the guards decide.
    pub over: Option<Over>,
}

#[derive(Clone)]
pub enum Over {
    /// The integers from the first, up to but not including the second.
    Range(Expr, Expr),
    /// The cells of an array in order, the members of a set, or the keys of a map.
    Members(Expr),
}

/// Which value of an `inout` parameter its name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    First,
    Final,
}

pub type Meaning = Arc<dyn Fn(Vec<Typed>) -> Result<Typed, Mistake> + Send + Sync>;

pub enum Kind {
    Literal(Typed),
    /// A bound variable, a parameter, or a helper with no parameters.
    Name(Name),
    /// An operator as it is written. The operands' types and `Outline::meaning` decide which one it is.
    Apply(Op, Vec<Expr>),
    /// What is no operator of ours, such as a cast.
    Custom(Meaning, Vec<Expr>),
    /// Overloads resolve by arity, then by type.
    Call(Name, Vec<Expr>),
    At(State, Expr),
    Let {
        name: Name,
        ty: Option<Type>,
        value: Expr,
        body: Expr,
    },
    Quantified {
        kind: Quantifier,
        variables: Vec<Variable>,
        body: Expr,
    },
    /// The array of the values of `body`. Only variables that have an `over` give it a certain order and no repeats.
    Collect {
        variables: Vec<Variable>,
        filter: Option<Expr>,
        body: Expr,
    },
    Refused(Mistake),
}

/// A shared node, so a copy is a pointer.
#[derive(Clone)]
pub struct Expr(Arc<Node>);

struct Node {
    kind: Kind,
    place: Place,
    nodes: usize,
    depth: usize,
}

impl Expr {
    /// One that would be too deep or too large is refused instead, so every walk over an `Expr` is safe.
    pub fn new(kind: Kind, place: Place) -> Expr {
        let parts = kind.parts();
        let nodes = 1 + parts.iter().map(|part| part.0.nodes).sum::<usize>();
        let depth = 1 + parts.iter().map(|part| part.0.depth).max().unwrap_or(0);
        match () {
            () if depth > NESTING => Expr::refused(too_deep(), place),
            () if nodes > EXPRESSION_NODES => Expr::refused(too_large(), place),
            () => Expr(Node { kind, place, nodes, depth }.into()),
        }
    }

    pub fn literal(term: Term, place: Place) -> Expr {
        Expr::new(Kind::Literal(term.into()), place)
    }

    pub fn apply(op: Op, operands: impl IntoIterator<Item = Expr>, place: Place) -> Expr {
        Expr::new(Kind::Apply(op, operands.into_iter().collect()), place)
    }

    pub fn custom(
        operands: impl IntoIterator<Item = Expr>,
        place: Place,
        meaning: impl Fn(Vec<Typed>) -> Result<Typed, Mistake> + Send + Sync + 'static,
    ) -> Expr {
        Expr::new(Kind::Custom(Arc::new(meaning), operands.into_iter().collect()), place)
    }

    /// Stands for what could not be read. Only a contract that needs it is refused.
    pub fn refused(mistake: Mistake, place: Place) -> Expr {
        Expr::new(Kind::Refused(mistake), place)
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub fn place(&self) -> &Place {
        &self.0.place
    }

    pub fn is_name(&self, name: &str) -> bool {
        matches!(self.kind(), Kind::Name(written) if **written == *name)
    }
}

impl From<Refusal> for Expr {
    fn from(refusal: Refusal) -> Expr {
        Expr::refused(*refusal.mistake, refusal.place)
    }
}

impl Kind {
    /// The expressions directly inside it.
    pub fn parts(&self) -> Vec<&Expr> {
        fn domains(variables: &[Variable]) -> impl Iterator<Item = &Expr> {
            variables.iter().flat_map(|variable| match &variable.over {
                Some(Over::Range(low, high)) => vec![low, high],
                Some(Over::Members(collection)) => vec![collection],
                None => Vec::new(),
            })
        }
        match self {
            Kind::Literal(_) | Kind::Name(_) | Kind::Refused(_) => Vec::new(),
            Kind::Apply(_, parts) | Kind::Custom(_, parts) | Kind::Call(_, parts) => parts.iter().collect(),
            Kind::At(_, inner) => vec![inner],
            Kind::Let { value, body, .. } => vec![value, body],
            Kind::Quantified { variables, body, .. } => domains(variables).chain([body]).collect(),
            Kind::Collect { variables, filter, body } => domains(variables).chain(filter).chain([body]).collect(),
        }
    }
}

pub fn too_deep() -> Mistake {
    Mistake::Limit { what: "levels of nesting", limit: NESTING }
}

pub fn too_large() -> Mistake {
    Mistake::Limit { what: "parts in one formula, with its calls written out", limit: EXPRESSION_NODES }
}
