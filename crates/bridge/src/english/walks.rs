//! What a bound variable goes through: "element of a", "position in a", "integer from 1 to n".

use logic::{Binder, Domain, Form, Name, Op, Range, Term};

use super::normal::{is_size_of, shifted};
use super::nouns::phrase;
use super::properties::Property;
use super::spoken;
use crate::shared::infix::end_of;

pub struct Walk {
    /// The term that the words stand for: the variable, or the cell that it picks.
    pub subject: Term,
    name: Name,
    noun: &'static str,
    /// "of a before position r"
    place: String,
    /// The collection, if the walk takes in all of it.
    pub whole: Option<Term>,
}

impl Walk {
    /// Over the values of the variable itself. `outer` is the binder just outside it.
    pub fn of(binder: &Binder, outer: Option<&Binder>) -> Walk {
        let (noun, place, whole) = match &binder.domain {
            Domain::Range(range) => match (indexed(range), outer.and_then(|outer| beside(range, outer))) {
                (Some(array), _) => ("position", format!("in {}", phrase(&array.as_requirement())), None),
                (_, Some(place)) => ("position", place, None),
                _ => ("integer", span(range), None),
            },
            Domain::Members(cells) | Domain::Value(cells) => match cells.operands(Op::Keys) {
                Some([map]) => ("key", format!("of {}", phrase(map)), None),
                _ => (cell_noun(cells), format!("of {}", phrase(cells)), Some(cells.clone())),
            },
        };
        Walk { subject: binder.local(), name: binder.name.clone(), noun, place, whole }
    }

    /// Over the cells that the variable picks from one array, if it does nothing else.
    ///
    /// Whoever uses this must have read the cell in the first atom, so that the guards have put the range in the array.
    pub fn of_cells(binder: &Binder) -> Option<Walk> {
        let Domain::Range(range) = &binder.domain else { return None };
        let mut reads = Vec::new();
        binder.scope().for_each(|part| part.visit(&mut |e| reads.extend(is_read_at(e, &binder.name).then_some(e))));
        let subject = (*reads.first()?).clone();
        let (array, end) = (&subject.operands(Op::Cell)?[0], end_of(range));
        let after = range.low.operands(Op::Add).filter(|sum| sum[1].is_int(1)).map(|sum| &sum[0]);
        let part = match (range.low.is_int(0), is_size_of(&end, array), after) {
            (true, true, _) => String::new(),
            (true, false, _) if !range.inclusive => format!(" before position {}", phrase(&end)),
            (false, true, Some(last)) => format!(" after position {}", phrase(last)),
            (false, true, None) => format!(" from position {} on", phrase(&range.low)),
            _ => format!(" at the positions {}", span(range)),
        };
        let (noun, whole) = (cell_noun(array), part.is_empty().then(|| array.clone()));
        Some(Walk { name: binder.name.clone(), noun, place: format!("of {}{part}", phrase(array)), whole, subject })
    }

    /// The walk that `formula` speaks of and what it says, if the variable then needs no name.
    pub fn having(binder: &Binder, formula: &Term) -> Option<(Walk, Property)> {
        let varies = |e: &Term| e.mentions(&binder.name);
        if let Some(property) = Property::of(&binder.local(), formula, &varies) {
            return Some((Walk::of(binder, None), property));
        }
        let mut reads = Vec::new();
        formula.visit(&mut |e| reads.extend(is_read_at(e, &binder.name).then_some(e)));
        let property = Property::of(reads.first()?, formula, &varies)?;
        Some((Walk::of_cells(binder).filter(|walk| walk.subject == *reads[0])?, property))
    }

    pub fn property(&self, formula: &Term) -> Option<Property> {
        Property::of(&self.subject, formula, &|e| e.mentions(&self.name))
    }

    pub fn singular(&self) -> String {
        format!("{} {}", self.noun, self.place)
    }

    pub fn plural(&self) -> String {
        format!("{}s {}", self.noun, self.place)
    }

    /// "element x of a"
    pub fn named(&self) -> String {
        format!("{} {} {}", self.noun, spoken(&self.name), self.place)
    }

    pub fn named_plural(&self) -> String {
        format!("{}s {} {}", self.noun, spoken(&self.name), self.place)
    }
}

/// Each variable under its name, after `word`. Without one, they get "a" or "an".
pub fn introduced(binders: &[&Binder], word: Option<&str>) -> String {
    let outer = [None].into_iter().chain(binders.iter().map(|binder| Some(*binder)));
    let one = |(binder, outer): (&&Binder, _)| {
        let named = Walk::of(binder, outer).named();
        format!("{} {named}", word.unwrap_or(if named.starts_with(['e', 'i']) { "an" } else { "a" }))
    };
    binders.iter().zip(outer).map(one).collect::<Vec<_>>().join(" and ")
}

/// The array whose positions are `range`.
pub fn indexed(range: &Range) -> Option<Term> {
    let end = shifted(&end_of(range), 0);
    end.operands(Op::Size).map(|of| of[0].clone()).filter(|array| range.low.is_int(0) && array.sort().is_array())
}

/// "in a before i" or "in a after i", where `outer` goes through the positions in `a`.
fn beside(range: &Range, outer: &Binder) -> Option<String> {
    let Domain::Range(all) = &outer.domain else { return None };
    let (array, end) = (indexed(all).filter(|array| !array.mentions(&outer.name))?, end_of(range));
    let side = match () {
        () if range.low.is_int(0) && end.is_local(&outer.name) => "before",
        () if shifted(&range.low, -1).is_local(&outer.name) && is_size_of(&end, &array) => "after",
        () => return None,
    };
    Some(format!("in {} {side} {}", phrase(&array.as_requirement()), spoken(&outer.name)))
}

fn span(range: &Range) -> String {
    let last = match range.high.form() {
        _ if range.inclusive => range.high.clone(),
        Form::Int(_) | Form::Apply(Op::Add | Op::Sub, _) => shifted(&range.high, -1),
        _ => range.high.binary(Op::Sub, Term::int(1)),
    };
    format!("from {} to {}", phrase(&range.low), phrase(&last))
}

fn is_read_at(e: &Term, name: &str) -> bool {
    e.operands(Op::Cell).is_some_and(|read| read[1].is_local(name) && !read[0].mentions(name))
}

pub fn cell_noun(collection: &Term) -> &'static str {
    if collection.sort().is_string() { "character" } else { "element" }
}
