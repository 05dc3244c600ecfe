//! Normalised formulas as clauses. A clause that ends in another takes in all that follows, up to a closing bracket.

use logic::{Binder, Binding, Domain, Form, Op, Quantifier, Relation, Term};

use super::normal::{by_position, is_alike};
use super::nouns::{Noun, Reach, in_symbols, noun, phrase};
use super::properties::{Property, Quality};
use super::quantifiers::quantified;
use super::searches::search;
use super::spoken;
use super::walks::cell_noun;

/// Which places take a clause without brackets. Each takes those before it too.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Shape {
    /// "x is even"
    Closed,
    /// "x is even and y is odd", "there is an x such that ..."
    Open,
    /// It has a comma: "if ..., then ...", "for every x, ..."
    Wide,
    /// "... exactly when ..."
    Equivalence,
}

pub struct Clause {
    pub text: String,
    shape: Shape,
    /// Whether its outermost word is "and" or "or".
    is_junction: bool,
}

impl Clause {
    pub fn new(shape: Shape, text: String) -> Clause {
        Clause { text, shape, is_junction: false }
    }

    /// `start`, and then `end`.
    pub fn ending(start: String, end: Noun) -> Clause {
        let shape = match end.reach {
            Reach::Open if end.text.contains(", ") => Shape::Wide,
            Reach::Open => Shape::Open,
            _ => Shape::Closed,
        };
        Clause::new(shape, format!("{start} {}", end.text))
    }

    pub fn within(self, most: Shape) -> String {
        if self.shape > most { format!("({})", self.text) } else { self.text }
    }
}

pub fn clause(e: &Term) -> Clause {
    let wide = |text| Clause::new(Shape::Wide, text);
    match (e.form(), e.binder()) {
        (Form::Bool(truth), _) => Clause::new(
            Shape::Closed,
            if truth { "the condition is always met" } else { "the condition is never met" }.into(),
        ),
        (Form::Apply(Op::And, parts), _) => joined(conjunction(parts), " and "),
        (Form::Apply(Op::Or, parts), _) => disjunction(e, parts),
        (Form::Apply(Op::Implies, [test, then]), _) => {
            wide(format!("if {}, then {}", clause(test).within(Shape::Open), clause(then).within(Shape::Wide)))
        }
        (Form::Apply(Op::If, [test, x, y]), _) => {
            let [test, x] = [test, x].map(|part| clause(part).within(Shape::Open));
            wide(format!("if {test}, then {x}; otherwise {}", clause(y).within(Shape::Wide)))
        }
        (Form::Apply(Op::Iff, [x, y]), _) => {
            let text = format!("{} exactly when {}", clause(x).within(Shape::Closed), condition(y));
            Clause::new(Shape::Equivalence, text)
        }
        (_, Some(Binder { name, domain: Domain::Value(value), body, .. })) => {
            let value = noun(value).within(Reach::Joined);
            wide(format!("with {} standing for {value}, {}", spoken(name), clause(body).text))
        }
        (_, Some(binder)) => quantified(e, binder),
        _ => atom(e),
    }
}

/// `e` as the words that follow "exactly when".
pub fn condition(e: &Term) -> String {
    clause(e).within(if matches!(e.op(), Some(Op::Implies | Op::If)) { Shape::Open } else { Shape::Wide })
}

fn atom(e: &Term) -> Clause {
    let closed = |text| Clause::new(Shape::Closed, text);
    if let Form::Apply(Op::Compare(Relation::Eq), [x, y]) = e.form()
        && let Some((x, y)) = x.var().zip(y.var())
        && x.name == y.name
        && x.old != y.old
    {
        return closed(format!("{} is unchanged", spoken(&x.name)));
    }
    match (Quality::of_atom(e), e.operands(Op::Not)) {
        (Some((subject, quality)), _) => Clause::ending(format!("{} is", subject_of(&subject)), quality.after_is()),
        (None, Some([call])) => closed(format!("{} does not hold", in_symbols(call))),
        (None, _) => closed(format!("{} holds", in_symbols(e))),
    }
}

fn subject_of(e: &Term) -> String {
    // As a noun, a Boolean is the truth of a clause, which would lead back here.
    if e.sort().is_bool() && !e.children().is_empty() { in_symbols(e) } else { noun(e).within(Reach::Joined) }
}

fn joined(mut parts: Vec<Clause>, word: &str) -> Clause {
    let Some(last) = parts.pop() else { return clause(&Term::bool(true)) };
    if parts.is_empty() {
        return last;
    }
    let most = if last.is_junction { Shape::Closed } else { Shape::Open };
    let texts: Vec<String> =
        parts.into_iter().map(|part| part.within(Shape::Closed)).chain([last.within(most)]).collect();
    Clause { text: texts.join(word), shape: Shape::Open, is_junction: true }
}

fn disjunction(whole: &Term, parts: &[Term]) -> Clause {
    let of_one_subject = || {
        let (subject, _) = Quality::of_atom(&parts[0])?;
        let property = Property::of(&subject, whole, &|_| false)?;
        let text = Clause::ending(format!("{} is", subject_of(&subject)), property.singular());
        Some(Clause { is_junction: true, ..text })
    };
    let searched = || search(std::slice::from_ref(whole)).map(|(sentence, _)| sentence);
    of_one_subject().or_else(searched).unwrap_or_else(|| joined(parts.iter().map(clause).collect(), " or "))
}

/// Clauses that together say what `parts` do. One may stand for several parts.
pub fn conjunction(parts: &[Term]) -> Vec<Clause> {
    if let Some((sentence, used)) = search(parts).or_else(|| extreme(parts)) {
        let first = used.iter().position(|is_used| *is_used).unwrap_or(0);
        let later = parts.iter().zip(used).skip(first).filter(|(_, is_used)| !is_used);
        let later: Vec<Term> = later.map(|(part, _)| part.clone()).collect();
        return conjunction(&parts[..first]).into_iter().chain([sentence]).chain(conjunction(&later)).collect();
    }
    let (mut clauses, mut rest) = (Vec::new(), parts);
    while let [first, others @ ..] = rest {
        let both = others.first().and_then(|second| bounds(first, second));
        rest = &others[usize::from(both.is_some())..];
        clauses.push(both.unwrap_or_else(|| clause(first)));
    }
    clauses
}

/// `0 <= r < a.size`, as one clause about its middle.
fn bounds(first: &Term, second: &Term) -> Option<Clause> {
    let middle = *first.children().get(1).filter(|_| first.chains_into(second))?;
    let is_order = matches!(first.op(), Some(Op::Compare(relation)) if relation.is_order());
    let property =
        Property::of(middle, &Term::and([first.clone(), second.clone()]), &|_| false).filter(|_| is_order)?;
    let text = Clause::ending(format!("{} is", subject_of(middle)), property.singular());
    Some(Clause { is_junction: !property.is_simple(), ..text })
}

/// `m in a` and `forall x in a: x <= m`, as "m is the largest element of a".
fn extreme(parts: &[Term]) -> Option<(Clause, Vec<bool>)> {
    parts.iter().enumerate().find_map(|(at, part)| {
        let bound = by_position(part);
        let binder = bound.binder().filter(|binder| binder.kind == Binding::Quantify(Quantifier::Forall))?;
        matches!(binder.body.op(), Some(Op::Compare(Relation::Le | Relation::Ge))).then_some(())?;
        let (walk, property) = super::walks::Walk::having(binder, &binder.body)?;
        let (which, value) = [("largest", "at most {}"), ("smallest", "at least {}")]
            .into_iter()
            .find_map(|(which, words)| Some((which, property.only(words)?)))?;
        let array = walk.whole?;
        let occurs = value.binary(Op::Member, &array);
        let other = parts.iter().position(|part| is_alike(part, &occurs))?;
        let text = format!("{} is the {which} {} of {}", subject_of(value), cell_noun(&array), phrase(&array));
        Some((Clause::new(Shape::Closed, text), (0..parts.len()).map(|index| index == at || index == other).collect()))
    })
}
