//! From the readers' tree to terms: names are resolved, operators chosen, and quantifiers given their domains.

mod absence;
mod binders;
mod bounds;
mod calls;
mod counts;
mod inference;

use std::sync::Arc;

use logic::limits::{CLAUSES, EXPRESSION_NODES, NESTING, SORT_NESTING, VARIABLES};
use logic::{Declaration, Def, Name, Notation, Op, Place, Role, Sort, Term, Theory, Var};
use syntax::{FIRST_BUILT_INS, KEYWORDS, Mistake};

use super::Refusal;
use super::tree::{Expr, Kind, Outline, Parameter, Side, State, too_deep, too_large};
use super::typed::{Type, Typed};
use crate::shared::names::Names;

/// Visits of nodes for one contract. Inferring a type visits a part again, at each level of binders around it.
const VISITS: usize = 1_000_000;
const STACK_RESERVE: usize = 1 << 20;

/// A contract as a theory, and how that came from the file.
pub struct Reading {
    /// The function's index in `Outline::contracts`.
    pub function: usize,
    /// It has a declaration for each parameter, in order. A name that the theory language cannot spell is changed.
    pub theory: Theory,
    /// What each of the contract's clauses says. The theory leaves out those that are `true`.
    pub clauses: Vec<Term>,
    /// The `def`s that it made, each with the index of its helper. Their names differ as the variables' do.
    pub helpers: Vec<(Arc<Def>, usize)>,
    /// The quantifiers that turned out to have one truth value, and so left no trace in the theory.
    pub constant_quantifiers: Vec<(Place, bool)>,
}

type Read<T> = Result<T, Refusal>;

/// What a name in the user's text stands for.
#[derive(Clone)]
struct Entry {
    written: Name,
    /// An output has none.
    first: Option<Typed>,
    last: Typed,
}

/// The names of one contract, or of one helper.
struct Scope {
    entries: Vec<Entry>,
    /// The names that the terms use.
    names: Names,
    state: State,
    is_in_requires: bool,
}

struct Elaborator<'o> {
    outline: &'o Outline,
    scope: Scope,
    instances: Vec<calls::Instance>,
    def_names: Names,
    depth: usize,
    visits: usize,
    constant_quantifiers: Vec<(Place, bool)>,
}

/// The contract with this index.
pub fn reading(outline: &Outline, function: usize) -> Read<Reading> {
    let contract = &outline.contracts[function];
    let (parameters, place) = (contract.parameters.as_ref().map_err(Refusal::clone)?, &contract.function.place);
    within_limit(parameters.len(), VARIABLES, "variables", place)?;
    within_limit(contract.clauses.len(), CLAUSES, "clauses", place)?;
    let mut def_names = legal_names();
    let mut theory = Theory { name: def_names.claim(&contract.function.name), ..Theory::default() };
    // A `def` with the name of a built-in would hide it from the lines that are learned later.
    let built_ins =
        Op::all().filter_map(|op| if let Notation::Function(name) = op.notation() { Some(name) } else { None });
    built_ins.chain(FIRST_BUILT_INS).for_each(|name| def_names.reserve(name));
    let scope = declare(&mut theory, parameters)?;
    let mut elaborator = Elaborator {
        outline,
        scope,
        instances: Vec::new(),
        def_names,
        depth: 0,
        visits: 0,
        constant_quantifiers: Vec::new(),
    };
    let mut clauses = Vec::new();
    for clause in &contract.clauses {
        let is_requires = clause.side == Side::Requires;
        elaborator.scope.is_in_requires = is_requires;
        elaborator.scope.state = if is_requires { State::First } else { State::Final };
        let formula = elaborator.term(&clause.formula, &Sort::Bool)?;
        let lines = if is_requires { &mut theory.specification.requires } else { &mut theory.specification.ensures };
        lines.extend((!formula.is(true)).then(|| formula.clone()));
        clauses.push(formula);
    }
    // A contract that promises nothing is still a contract, and `check` has something to say about it.
    if theory.specification.ensures.is_empty() {
        let first = contract.clauses.iter().position(|clause| clause.side == Side::Ensures);
        theory.specification.ensures.extend(first.map(|at| clauses[at].clone()));
    }
    let helpers = elaborator.instances.into_iter().map(|instance| (instance.def, instance.helper)).collect();
    Ok(Reading { function, theory, clauses, helpers, constant_quantifiers: elaborator.constant_quantifiers })
}

fn legal_names() -> Names {
    Names::unicode(&KEYWORDS.join(" "))
}

fn within_limit(count: usize, limit: usize, what: &'static str, place: &Place) -> Read<()> {
    if count > limit { Err(Refusal::new(Mistake::Limit { what, limit }, place)) } else { Ok(()) }
}

/// Legal names for `written`. One that is legal as it is comes before one that is made so.
fn claim_all(names: &mut Names, written: &[&Name]) -> Vec<Name> {
    let is_legal = |name: &Name| legal_names().claim(name) == *name;
    let kept: Vec<Option<Name>> = written.iter().map(|name| is_legal(name).then(|| names.claim(name))).collect();
    kept.into_iter().zip(written).map(|(kept, name)| kept.unwrap_or_else(|| names.claim(name))).collect()
}

fn declare(theory: &mut Theory, parameters: &[Parameter]) -> Read<Scope> {
    let mut names = legal_names();
    let given = claim_all(&mut names, &parameters.iter().map(|parameter| &parameter.name).collect::<Vec<_>>());
    for (at, (Parameter { name: written, place, ty, role, resizable }, name)) in
        parameters.iter().zip(given).enumerate()
    {
        within_limit(ty.sort.depth(), SORT_NESTING, "levels in a sort", place)?;
        if parameters[..at].iter().any(|earlier| earlier.name == *written) {
            return Err(Refusal::new(Mistake::Duplicate(written.to_string()), place));
        }
        if !ty.sort.is_known() {
            return Err(Refusal::unsupported(format!("the generic type of `{written}`"), place));
        }
        if ty.sort.any(&|part| matches!(part, Sort::Multiset(_))) {
            return Err(Refusal::unsupported("a variable that is a multiset", place));
        }
        theory.declarations.push(Declaration { name, sort: ty.sort.clone(), role: *role, resizable: *resizable });
    }
    let slots = theory.slots();
    let entries = parameters.iter().zip(&theory.declarations).filter_map(|(parameter, declaration)| {
        let typed = |var: &Var| Typed { term: var.term(), ty: parameter.ty.clone() };
        let mut values = slots.iter().filter(|var| var.name == declaration.name).map(typed);
        let first = values.next()?;
        let last = values.next().unwrap_or_else(|| first.clone());
        Some(Entry { written: parameter.name.clone(), first: (parameter.role != Role::Out).then_some(first), last })
    });
    Ok(Scope { entries: entries.collect(), names, state: State::Final, is_in_requires: false })
}

impl Scope {
    fn push(&mut self, written: &Name, term: Term, ty: Type) {
        let typed = Typed { term, ty };
        self.entries.push(Entry { written: written.clone(), first: Some(typed.clone()), last: typed });
    }

    /// As in a theory file, an `inout` array that keeps its size has that read from the input.
    fn with_first_size(&self, term: Term) -> Term {
        let array = term.operands(Op::Size).and_then(|operands| operands[0].var()).filter(|var| var.keeps_size());
        let entry = array.and_then(|array| self.entries.iter().find(|entry| entry.last.term.var() == Some(array)));
        entry.and_then(|entry| entry.first.as_ref()).map_or(term.clone(), |first| first.term.size())
    }
}

impl Elaborator<'_> {
    fn term(&mut self, expr: &Expr, sort: &Sort) -> Read<Term> {
        self.typed(expr)?.of_sort(sort).map_err(|mistake| Refusal::new(mistake, expr.place()))
    }

    fn typed(&mut self, expr: &Expr) -> Read<Typed> {
        self.visits += 1;
        within_limit(self.visits, VISITS, "steps to read one contract", expr.place())?;
        // This counts across calls, and stops a helper that is generic from calling ever new instances of itself.
        within_limit(self.depth / 2, NESTING, "levels of nesting", expr.place())?;
        self.depth += 1;
        let typed = stacker::maybe_grow(STACK_RESERVE, 4 * STACK_RESERVE, || self.unplaced(expr));
        self.depth -= 1;
        let Typed { term, ty } = typed?;
        match term.extent() {
            (_, depth) if depth > NESTING => Err(Refusal::new(too_deep(), expr.place())),
            (nodes, _) if nodes > EXPRESSION_NODES => Err(Refusal::new(too_large(), expr.place())),
            _ => Ok(Typed { term: self.scope.with_first_size(term).at(expr.place().clone()), ty }),
        }
    }

    fn all(&mut self, exprs: &[Expr]) -> Read<Vec<Typed>> {
        exprs.iter().map(|expr| self.typed(expr)).collect()
    }

    fn unplaced(&mut self, expr: &Expr) -> Read<Typed> {
        let place = expr.place();
        let placed = |mistake| Refusal::new(mistake, place);
        match expr.kind() {
            Kind::Literal(typed) => Ok(typed.clone()),
            Kind::Name(name) => self.name(name, place),
            Kind::Apply(op, operands) => (self.outline.meaning)(*op, self.all(operands)?).map_err(placed),
            Kind::Custom(meaning, operands) => meaning(self.all(operands)?).map_err(placed),
            Kind::Call(name, arguments) => {
                let arguments = self.all(arguments)?;
                self.call(name, arguments, place)
            }
            Kind::At(state, inner) => {
                let outer = std::mem::replace(&mut self.scope.state, *state);
                let typed = self.typed(inner);
                self.scope.state = outer;
                typed
            }
            Kind::Let { name, ty, value, body } => self.scoped(|this| this.letting(name, ty.as_ref(), value, body)),
            Kind::Quantified { kind, variables, body } => {
                self.scoped(|this| this.quantified(*kind, variables, body, place))
            }
            Kind::Collect { variables, filter, body } => {
                self.scoped(|this| this.collected(variables, filter.as_ref(), body, place))
            }
            Kind::Refused(mistake) => Err(placed(mistake.clone())),
        }
    }

    /// Runs `work`, and then forgets the variables that it bound.
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (count, names) = (self.scope.entries.len(), self.scope.names.clone());
        let result = work(self);
        self.scope.entries.truncate(count);
        self.scope.names = names;
        result
    }

    fn name(&mut self, name: &Name, place: &Place) -> Read<Typed> {
        let Some(Entry { first, last, .. }) = self.scope.entries.iter().rfind(|entry| entry.written == *name) else {
            return match self.outline.helpers.iter().any(|helper| helper.name == *name) {
                true => self.call(name, Vec::new(), place),
                false => Err(Refusal::unknown("parameter or constant", name, place)),
            };
        };
        match first {
            Some(first) if self.scope.is_in_requires || self.scope.state == State::First => Ok(first.clone()),
            None if self.scope.is_in_requires => {
                Err(Refusal::new(Mistake::OutOfPlace { name: name.to_string(), place: "`requires`" }, place))
            }
            _ => Ok(last.clone()),
        }
    }
}
