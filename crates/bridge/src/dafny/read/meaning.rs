//! What Dafny's operators mean, where that is not what ours do.

use logic::{Form, Int, Op, Place, Relation, Sort, Term, Value};
use syntax::Mistake;

use crate::read::tree::Expr;
use crate::read::typed::{Type, Typed, standard};

type Meant = Result<Typed, Mistake>;

fn unsupported<T>(construct: &str) -> Result<T, Mistake> {
    Err(Mistake::Unsupported(construct.into()))
}

pub fn of_operator(op: Op, operands: Vec<Typed>) -> Meant {
    let is_reference = |x: &Typed| x.ty.reference_depth > 0;
    match (op, &operands[..]) {
        (Op::Compare(relation), [x, y]) if is_reference(x) || is_reference(y) => same_array(relation, x, y),
        (Op::Member | Op::ToSet | Op::ToMultiset, [x, ..]) if is_reference(x) => {
            unsupported("a collection of arrays, which are references,")
        }
        (Op::Compare(relation), [x, y]) if relation.is_order() && x.term.sort().is_array() => prefix(relation, x, y),
        (Op::Compare(relation), [x, y]) if !relation.is_order() && counted(x).is_some() && counted(y).is_some() => {
            let same = standard(Op::Perm, [x, y].into_iter().filter_map(counted).collect())?;
            Ok(same.term.signed(relation == Relation::Eq).into())
        }
        (Op::Cell, [cells, x]) if matches!(cells.term.sort(), Sort::Multiset(_)) => {
            standard(Op::Count, vec![counted(cells).unwrap_or_else(|| cells.clone()), x.clone()])
        }
        (Op::Add | Op::Sub, [map, _]) if matches!(map.term.sort(), Sort::Map(_)) => unsupported("`+` or `-` on a map"),
        _ if operands.iter().any(|x| x.ty.bits.is_some()) || op == Op::Shl => on_bits(op, operands),
        _ => standard(op, operands),
    }
}

/// The `s` of `multiset(s)`, if it is a sequence.
fn counted(multiset: &Typed) -> Option<Typed> {
    multiset
        .term
        .operands(Op::ToMultiset)?
        .first()
        .filter(|cells| cells.sort().is_array())
        .map(|cells| cells.clone().into())
}

/// `s <= t` says that `t` starts with `s`.
fn prefix(relation: Relation, x: &Typed, y: &Typed) -> Meant {
    if matches!(relation, Relation::Gt | Relation::Ge) {
        return prefix(relation.mirrored(), y, x);
    }
    standard(Op::Concat, vec![x.clone(), y.clone()])?;
    let (x, y) = (x.term.refined(y.term.sort()), y.term.refined(x.term.sort()));
    Ok(Term::and([x.size().compare(relation, y.size()), x.equals(y.binary(Op::Take, x.size()))]).into())
}

pub fn none() -> Term {
    Term::literal(Value::list([]), &Sort::Option(Sort::Unknown.into()))
}

pub fn null() -> Typed {
    Typed { ty: Type { reference_depth: 1, ..none().sort().clone().into() }, term: none() }
}

/// No array is null, and no two parameters or rows are one array.
fn same_array(relation: Relation, x: &Typed, y: &Typed) -> Meant {
    let is_same = match (x.term.form(), y.term.form()) {
        _ if relation.is_order() => None,
        _ if x.term == y.term => Some(Term::bool(true)),
        _ if x.term == none() || y.term == none() => Some(Term::bool(false)),
        _ if x.ty.reference_depth != 1 || y.ty.reference_depth != 1 => None,
        // To read `a == b` as false would hide that the contract is about one array with two names.
        (Form::Var(_), Form::Var(_)) if relation == Relation::Ne => Some(Term::bool(false)),
        (Form::Apply(Op::Cell, [rows, i]), Form::Apply(Op::Cell, [others, j])) if rows == others => {
            return Ok(if i == j { Term::bool(relation == Relation::Eq) } else { i.compare(relation, j) }.into());
        }
        _ => None,
    };
    is_same.map_or_else(
        || unsupported("a comparison of arrays as references"),
        |same| Ok(same.signed(relation == Relation::Eq).into()),
    )
}

fn on_bits(op: Op, operands: Vec<Typed>) -> Meant {
    // Dafny gives a literal the type of its place, which we know only from the other operand.
    let is_unsure = |x: &Typed| match x.term.form() {
        _ if x.ty.bits.is_some() => false,
        Form::Int(n) => n.is_negative(),
        _ => matches!(x.term.op(), Some(Op::Add | Op::Sub | Op::Mul | Op::Neg)),
    };
    let is_alike = matches!(op, Op::Compare(_) | Op::If) || op.is_arithmetic() && !matches!(op, Op::Shl | Op::Shr);
    if is_alike && operands.iter().any(is_unsure) || op == Op::Shl && operands[0].ty.bits.is_none() {
        return unsupported("arithmetic on a bit-vector whose width is not written");
    }
    let modulus = |bits: u8| Int::power_of_two(bits.into());
    if let (Op::Not, [Typed { term, ty: ty @ Type { bits: Some(bits), .. } }]) = (op, &operands[..])
        && term.sort().is_number()
    {
        return Ok(Typed {
            term: Term::integer(modulus(*bits).minus(&1.into())).binary(Op::Sub, term),
            ty: ty.clone(),
        });
    }
    let Typed { term, ty } = standard(op, operands)?;
    let wraps = term.sort().is_number() && matches!(op, Op::Add | Op::Sub | Op::Mul | Op::Neg | Op::Shl);
    let term =
        ty.bits.filter(|_| wraps).map_or(term.clone(), |bits| term.binary(Op::Mod, Term::integer(modulus(bits))));
    Ok(Typed { term, ty })
}

/// Dafny demands that the value fit its new type, so a cast changes no number.
pub fn cast(value: &Typed, ty: &Type) -> Meant {
    let term = value.of_sort(&ty.sort)?;
    let character = term.value().and_then(Value::number).and_then(Int::character).filter(|_| ty.sort == Sort::Char);
    Ok(Typed { term: character.map_or(term, Term::char), ty: ty.clone() })
}

/// `a[..]`
pub fn contents(mut operands: Vec<Typed>) -> Meant {
    let Typed { term, ty } = operands.remove(0);
    if !term.sort().is_array() {
        return Err(Mistake::Operands(vec![term.sort().clone()]));
    }
    Ok(Typed { term, ty: Type { reference_depth: if ty.reference_depth == 1 { 0 } else { ty.reference_depth }, ..ty } })
}

/// From a term in the first state and the same in the final state. A reference leads to final values in both.
pub fn old(mut operands: Vec<Typed>) -> Meant {
    let (last, first) = (operands.remove(1), operands.remove(0));
    match (first.term.form(), last.term.form()) {
        _ if first.ty.reference_depth == 0 || first.term == last.term => Ok(first),
        (Form::Var(_), _) => Ok(last),
        (Form::Apply(Op::Cell, [rows, i]), Form::Apply(_, [_, j])) if rows.var().is_some() && i == j => Ok(last),
        _ => unsupported("`old` around a reference"),
    }
}

pub fn fresh(operands: Vec<Typed>) -> Meant {
    if operands[0].ty.reference_depth > 0 {
        Ok(Term::bool(true).into())
    } else {
        unsupported("`fresh` of what is no array")
    }
}

/// `a.Length1`. A matrix with no rows is taken to have no columns.
pub fn columns(mut operands: Vec<Typed>) -> Meant {
    let rows = operands.remove(0);
    let width = standard(Op::Size, vec![standard(Op::Cell, vec![rows.clone(), Term::int(0).into()])?])?;
    Ok(rows.term.size().equals(Term::int(0)).choose(Term::int(0), width.term).into())
}

/// `s !! t !! u`
pub fn disjoint(sets: Vec<Typed>) -> Meant {
    let (mut all, mut parts) = (sets[0].clone(), Vec::new());
    for set in &sets[1..] {
        let shared = standard(Op::Intersection, vec![all.clone(), set.clone()])?;
        parts.push(shared.term.size().equals(Term::int(0)));
        all = standard(Op::Add, vec![all, set.clone()])?;
    }
    Ok(Term::and(parts).into())
}

/// `value.Some?`, or with `truth` false, `value.None?`.
pub fn is_some(value: Expr, truth: bool, place: Place) -> Expr {
    let relation = if truth { Relation::Ne } else { Relation::Eq };
    Expr::custom([value], place, move |mut operands| {
        standard(Op::Compare(relation), vec![operands.remove(0), none().into()])
    })
}
