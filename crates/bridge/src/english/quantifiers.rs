//! `forall` and `exists` as clauses, with no variable where "every element" or "some element" will do.

use logic::{Binder, Binding, Form, Linear, Op, Quantifier, Relation, Term};

use super::clauses::{Clause, Shape, clause};
use super::normal::{is_size_of, shifted};
use super::nouns::{Reach, filled, phrase};
use super::walks::{Walk, cell_noun, indexed, introduced};
use crate::shared::idioms::with_all_pairs;
use crate::shared::infix::end_of;

pub fn quantified(whole: &Term, first: &Binder) -> Clause {
    let is_forall = first.kind == Binding::Quantify(Quantifier::Forall);
    if let Some(short) = order(whole).or_else(|| palindrome(whole)).or_else(|| without_variable(first, is_forall)) {
        return short;
    }
    let (mut binders, mut body) = (vec![first], &first.body);
    while let Some(inner) = body.binder().filter(|inner| inner.kind == first.kind) {
        binders.push(inner);
        body = &inner.body;
    }
    if !is_forall {
        let (verb, body) = (if binders.len() > 1 { "are" } else { "is" }, clause(body).within(Shape::Open));
        return Clause::new(Shape::Open, format!("there {verb} {} such that {body}", introduced(&binders, None)));
    }
    let (test, body) = match body.operands(Op::Implies) {
        Some([test, then]) => (format!(" for which {}", clause(test).within(Shape::Open)), then),
        _ => (String::new(), body),
    };
    Clause::new(Shape::Wide, format!("for {}{test}, {}", introduced(&binders, Some("every")), clause(body).text))
}

fn without_variable(binder: &Binder, is_forall: bool) -> Option<Clause> {
    if let Some([test, then]) = binder.body.operands(Op::Implies).filter(|_| is_forall) {
        let (walk, test) = Walk::having(binder, test)?;
        let then = walk.property(then)?.singular();
        let test = test.relative().within(Reach::Phrase);
        return Some(Clause::ending(format!("every {} that is {test} is", walk.singular()), then));
    }
    let (walk, property) = Walk::having(binder, &binder.body)?;
    let object = |value: &Term| filled("{}", std::slice::from_ref(value));
    Some(match (is_forall, &walk.whole, property.value(), property.excluded()) {
        (true, Some(all), _, Some(value)) => Clause::ending(format!("{} does not contain", phrase(all)), object(value)),
        (true, None, _, Some(value)) => Clause::ending(format!("no {} is", walk.singular()), object(value)),
        (false, Some(all), Some(value), _) => Clause::ending(format!("{} contains", phrase(all)), object(value)),
        (true, ..) => Clause::ending(format!("every {} is", walk.singular()), property.singular()),
        (false, ..) => Clause::ending(format!("some {} is", walk.singular()), property.singular()),
    })
}

/// A relation between each cell of an array and every later one, or its negation.
fn order(whole: &Term) -> Option<Clause> {
    let pairs = with_all_pairs(whole);
    let Form::Quantified(outer) = pairs.form() else { return None };
    let Form::Quantified(inner) = outer.body.form() else { return None };
    let Form::Apply(Op::Compare(relation), [x, y]) = inner.body.form() else { return None };
    let ([array, left], [same, right]) = (x.operands(Op::Cell)?, y.operands(Op::Cell)?) else { return None };
    let is_fixed = !array.mentions(outer.name) && !array.mentions(inner.name) && outer.name != inner.name;
    (is_fixed && array == same && outer.kind == inner.kind).then_some(())?;

    // The outer range may leave out the one position that has no partner.
    let (outer_end, inner_end) = (end_of(outer.range), end_of(inner.range));
    let (earlier, later) = if shifted(&inner.range.low, -1).is_local(outer.name) && is_size_of(&inner_end, array) {
        let reaches_end = is_size_of(&outer_end, array) || is_size_of(&shifted(&outer_end, 1), array);
        (outer.range.low.is_int(0) && reaches_end).then_some((outer.name, inner.name))?
    } else {
        let starts = (outer.range.low.is_int(0) || outer.range.low.is_int(1)) && inner.range.low.is_int(0);
        (starts && is_size_of(&outer_end, array) && inner_end.is_local(outer.name))
            .then_some((inner.name, outer.name))?
    };
    let relation = match () {
        () if left.is_local(earlier) && right.is_local(later) => relation,
        () if left.is_local(later) && right.is_local(earlier) => relation.mirrored(),
        () => return None,
    };
    let holds = outer.kind == Quantifier::Forall;
    let (not, cells, array) = (if holds { "" } else { "not " }, cell_noun(array), phrase(array));
    let text = match if holds { relation } else { relation.opposite() } {
        Relation::Le => format!("{array} is {not}in ascending order"),
        Relation::Lt => format!("{array} is {not}in strictly ascending order"),
        Relation::Ge => format!("{array} is {not}in descending order"),
        Relation::Gt => format!("{array} is {not}in strictly descending order"),
        Relation::Eq => format!("the {cells}s of {array} are {not}all equal"),
        Relation::Ne => format!("the {cells}s of {array} are {not}all different"),
    };
    Some(Clause::new(Shape::Closed, text))
}

fn palindrome(whole: &Term) -> Option<Clause> {
    let Form::Quantified(q) = whole.form() else { return None };
    let holds = q.kind == Quantifier::Forall;
    let [x, y] = q.body.operands(Op::Compare(if holds { Relation::Eq } else { Relation::Ne }))? else { return None };
    let ([array, left], [same, right]) = (x.operands(Op::Cell)?, y.operands(Op::Cell)?) else { return None };
    let ends = Linear::of(left).plus(&Linear::of(right), 1).offset(1).expr();
    let is_whole = indexed(q.range).is_some_and(|walked| is_size_of(&walked.size(), array)) && !array.mentions(q.name);
    (is_whole && array == same && (left.is_local(q.name) || right.is_local(q.name)) && is_size_of(&ends, array)).then(
        || {
            let verb = if holds { "reads" } else { "does not read" };
            Clause::new(Shape::Closed, format!("{} {verb} the same backwards", phrase(array)))
        },
    )
}
