//! What Verus's operators mean, where that is not what ours do. Its arithmetic in a contract is exact and Euclidean.

use logic::{Def, Domain, Facts, Int, Machine, Op, Relation, Sort, Term, Value, Var, within_sort};
use syntax::Mistake;

use crate::read::typed::{Typed, standard};

pub type Meant = Result<Typed, Mistake>;

pub fn of_operator(op: Op, operands: Vec<Typed>) -> Meant {
    let machine =
        operands.iter().take(if matches!(op, Op::Shl | Op::Shr) { 1 } else { 2 }).find_map(|x| match x.ty.sort {
            Sort::Machine(machine) => Some(machine),
            _ => None,
        });
    let of_type = |term, machine| Typed { term, ty: Sort::Machine(machine).into() };
    match (op, &operands[..], machine) {
        (Op::Not, [x], Some(machine)) => {
            let all_ones = Sort::Machine(machine).most().filter(|_| !machine.is_signed).unwrap_or((-1).into());
            Ok(of_type(Term::integer(all_ones).binary(Op::Sub, &x.term), machine))
        }
        (Op::Shl, _, Some(machine)) => Ok(of_type(wrapped(standard(op, operands)?.term, machine), machine)),
        (Op::Shl, _, None) => Err(Mistake::Unsupported("`<<` on a number whose width is not written".into())),
        (Op::BitAnd | Op::BitOr | Op::BitXor | Op::Shr, _, Some(machine)) => {
            Ok(of_type(standard(op, operands)?.term, machine))
        }
        (Op::Compare(relation), [x, y], _) if !relation.is_order() && counted(x).and(counted(y)).is_some() => {
            let same = standard(Op::Perm, [x, y].into_iter().filter_map(counted).collect())?;
            Ok(same.term.signed(relation == Relation::Eq).into())
        }
        (Op::Count, [cells, x], _) => standard(op, vec![counted(cells).unwrap_or_else(|| cells.clone()), x.clone()]),
        _ => standard(op, operands),
    }
}

/// The `s` of `s.to_multiset()`, if it is a sequence.
fn counted(multiset: &Typed) -> Option<Typed> {
    let cells = multiset.term.operands(Op::ToMultiset)?.first()?;
    cells.sort().is_array().then(|| cells.clone().into())
}

fn wrapped(term: Term, machine: Machine) -> Term {
    let modulus = Term::integer(Int::power_of_two(machine.bits.into()));
    let half = Term::integer(Int::power_of_two(u32::from(machine.bits) - 1));
    match machine.is_signed {
        true => term.binary(Op::Add, &half).binary(Op::Mod, modulus).binary(Op::Sub, half),
        false => term.binary(Op::Mod, modulus),
    }
}

/// Verus leaves open what a cast gives for a number outside its new type, so there it is undefined.
///
/// `is_checked` says that the value goes straight to a parameter or a result of that type, which has the same effect.
pub fn cast(value: &Typed, sort: &Sort, is_checked: bool) -> Meant {
    let term = match value.term.sort().is_bool() && sort.is_number() {
        true => value.term.choose(Term::int(1), Term::int(0)),
        false => value.of_sort(sort)?,
    };
    let character = term.value().and_then(Value::number).and_then(Int::character).filter(|_| *sort == Sort::Char);
    let term = match character {
        Some(character) => Term::char(character),
        None if is_checked || fits(value, sort) => term,
        None => {
            let parameter = Var::new(0, "x", sort.clone());
            let identity = Def::declared(format!("as_{sort}").into(), vec![parameter.clone()], sort.clone(), None);
            identity.define(parameter.term());
            Term::call(&identity, [term])
        }
    };
    Ok(Typed { term, ty: sort.clone().into() })
}

fn fits(value: &Typed, sort: &Sort) -> bool {
    let stand_in = match &value.ty.sort {
        _ if value.term.op() == Some(Op::Size) => Sort::named("usize"),
        Sort::Char => Sort::named("u32"),
        Sort::Bool => return true,
        _ => None,
    };
    let actual = stand_in.as_ref().unwrap_or(&value.ty.sort);
    let by_type = sort.least().is_none_or(|least| actual.least().is_some_and(|lowest| least <= lowest))
        && sort.most().is_none_or(|most| actual.most().is_some_and(|highest| highest <= most));
    // A `def` that is being read has no body yet for `Facts` to look into.
    let is_plain = !value.term.any(&|part| matches!(part.form(), logic::Form::Call(..)));
    by_type || is_plain && Facts::default().proves(&within_sort(&value.term, sort))
}

/// Writes a `let` out. In Verus an undefined value does no harm on a branch that never uses it.
pub fn written_out(mut operands: Vec<Typed>) -> Meant {
    let Typed { term, ty } = operands.remove(0);
    let inner = term.binder().and_then(|binder| match &binder.domain {
        Domain::Value(value) => Some(binder.body.substituted(&binder.name, value)),
        _ => None,
    });
    Ok(Typed { term: inner.unwrap_or(term), ty })
}

pub fn empty(sort: &Sort) -> Term {
    Term::literal(Value::list([]), sort)
}

pub fn none() -> Term {
    empty(&Sort::Option(Sort::Unknown.into()))
}
