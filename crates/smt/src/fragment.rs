//! Which formulas Z3 can take for arrays of every size, and which have a quantifier-free form.

use logic::{Binder, Binding, Domain, Form, Linear, Name, Op, Quantifier, Range, Relation, Sort, Term, fresh_name};

use crate::instantiate::normal;

/// Whether it reads a whole collection, makes one, or recurses.
pub fn needs_size_bound(formula: &Term) -> bool {
    formula.any_within_calls(&is_unrolled)
}

fn is_unrolled(term: &Term) -> bool {
    let is_by_index = |list: &Term| list.var().is_some() && list.sort().is_number_array();
    match term.form() {
        Form::Var(var) => var.sort.has_collection() && !var.sort.is_number_array(),
        Form::Call(def, _) => def.is_recursive() || def.sort.has_collection(),
        Form::Apply(Op::Member, [_, list]) => !is_by_index(list),
        Form::Apply(Op::Sum | Op::Count | Op::Perm | Op::Product | Op::Least | Op::Greatest, _) => true,
        Form::Apply(Op::Gcd | Op::Pow | Op::Shl | Op::Shr | Op::BitAnd | Op::BitOr | Op::BitXor, _) => {
            !term.vars().is_empty() || !term.is_closed()
        }
        _ => term.sort().has_collection(),
    }
}

/// A comparison of two arrays of numbers, or a search through one, said with indices.
pub(crate) fn indexed(term: &Term) -> Option<Term> {
    let is_array = |list: &Term| list.var().is_some() && list.sort().is_number_array();
    let over = |kind, array: &Term, body: &dyn Fn(&Term) -> Term| {
        let name = fresh_name(&|name| term.uses_name(name));
        Term::quantified(kind, &name, Range::indices(array), body(&Term::local(&name)))
    };
    match term.form() {
        Form::Apply(Op::Compare(relation), [a, b]) if is_array(a) && is_array(b) => {
            let cells = over(Quantifier::Forall, a, &|at| a.cell(at).equals(b.cell(at)));
            Some(Term::and([a.size().equals(b.size()), cells]).signed(relation == Relation::Eq))
        }
        Form::Apply(Op::Member, [x, array]) if is_array(array) => {
            Some(over(Quantifier::Exists, array, &|at| array.cell(at).equals(x)))
        }
        Form::Bind(Binder { kind: Binding::Quantify(kind), name, domain: Domain::Members(array), body, .. })
            if is_array(array) =>
        {
            Some(over(*kind, array, &|at| body.substituted(name, &array.cell(at))))
        }
        _ => None,
    }
}

/// Why a clause is outside the array property fragment.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Outside {
    #[error("`{0}` reads a whole array")]
    WholeArray(Term),
    #[error("`{0}` is not over integers and their arrays alone")]
    OtherSort(Term),
    #[error("`{0}` is not linear")]
    NonLinear(Term),
    #[error("its quantifiers alternate")]
    Alternation,
    #[error("the range `{0}` is strict or shifted between quantified variables")]
    Range(Range),
    #[error("`{0}` computes an index from a quantified variable")]
    ComputedIndex(Term),
    #[error("`{0}` is used as a value, not only as an index")]
    IndexAsValue(Name),
    #[error("it has a quantifier inside a term")]
    InnerQuantifier,
}

/// Why `clause`, or its negation, is outside the fragment.
pub fn outside_fragment(clause: &Term) -> Option<Outside> {
    [true, false].into_iter().find_map(|truth| fault(&normal(clause, truth), &mut Vec::new()))
}

/// `universal` holds the variables of the enclosing `forall`s.
fn fault(e: &Term, universal: &mut Vec<Name>) -> Option<Outside> {
    let is_ground = |term: &Term| !universal.iter().any(|name| term.mentions(name));
    let is_index = |term: &Term| matches!(term.form(), Form::Local(name) if universal.contains(name));
    match e.form() {
        Form::Apply(Op::Sum | Op::Count | Op::Perm, _) => Some(Outside::WholeArray(e.clone())),
        _ if is_unrolled(e)
            || matches!(e.form(), Form::Bind(_))
            || matches!(e.sort(), Sort::Tuple(_) | Sort::Option(_)) =>
        {
            Some(Outside::OtherSort(e.clone()))
        }
        Form::Apply(Op::Mul, [x, y]) if [x, y].iter().all(|side| !Linear::of(side).terms.is_empty()) => {
            Some(Outside::NonLinear(e.clone()))
        }
        Form::Apply(Op::Div | Op::Mod | Op::Quot | Op::Rem, [_, y]) if !Linear::of(y).terms.is_empty() => {
            Some(Outside::NonLinear(e.clone()))
        }
        Form::Quantified(q) if q.kind == Quantifier::Exists && !universal.is_empty() => Some(Outside::Alternation),
        Form::Quantified(q) => {
            let high_fits = is_ground(&q.range.high) || (q.range.inclusive && is_index(&q.range.high));
            if !high_fits || !(is_ground(&q.range.low) || is_index(&q.range.low)) {
                return Some(Outside::Range(q.range.clone()));
            }
            let scope = universal.len();
            let in_range = [&q.range.low, &q.range.high].into_iter().find_map(|end| fault(end, &mut Vec::new()));
            universal.extend((q.kind == Quantifier::Forall).then(|| q.name.clone()));
            let found = in_range.or_else(|| fault(q.body, universal));
            universal.truncate(scope);
            found
        }
        Form::Apply(Op::Cell, [_, index]) if is_index(index) => None,
        Form::Apply(Op::Cell, [_, index]) if !is_ground(index) => Some(Outside::ComputedIndex(e.clone())),
        Form::Apply(Op::Compare(Relation::Lt | Relation::Gt | Relation::Ne), [x, y]) if is_index(x) && is_index(y) => {
            None
        }
        Form::Apply(Op::Compare(_), [x, y]) if (is_index(x) && is_ground(y)) || (is_ground(x) && is_index(y)) => {
            [x, y].into_iter().find_map(|side| fault(side, &mut Vec::new()))
        }
        Form::Local(name) if is_index(e) => Some(Outside::IndexAsValue(name.clone())),
        Form::Apply(Op::If, _) if e.any(&|part| part.binder().is_some()) => Some(Outside::InnerQuantifier),
        _ => e.children().into_iter().find_map(|child| fault(child, universal)),
    }
}
