//! Filters, comprehensions and folds as noun phrases.

use logic::{Binder, Comprehension, Domain, Op, Quantifier, Term};

use super::clauses::{Shape, clause};
use super::normal::is_alike;
use super::nouns::{Noun, Reach, noun as term_noun, phrase};
use super::searches::position;
use super::walks::{Walk, indexed, introduced};

pub fn noun(e: &Term) -> Option<Noun> {
    if let Some(fold) = e.fold() {
        return Some(match fold.op {
            Op::Count => count(&fold.over),
            Op::Sum => folded("the sum", &fold.over),
            Op::Product => folded("the product", &fold.over),

            Op::Least => extreme_position(e).unwrap_or_else(|| folded("the smallest", &fold.over)),
            _ => extreme_position(e).unwrap_or_else(|| folded("the largest", &fold.over)),
        });
    }
    match (e.op(), e.children().first().and_then(|cells| cells.comprehension())) {
        (Some(Op::ToSet), Some(over)) => Some(collected("set", &over, "")),
        (Some(Op::ToMap), Some(over)) => mapping(&over),
        (Some(Op::Size), Some(over)) => Some(count(&Comprehension { body: &Term::bool(true), ..over })),
        _ => e.comprehension().map(|over| {
            let follows_array = match &over.binders[0].domain {
                Domain::Members(cells) => cells.sort().is_array(),
                _ => !over.body.is_local(&over.binders[0].name),
            };
            collected("list", &over, if follows_array { ", in the same order" } else { ", in ascending order" })
        }),
    }
}

/// "the elements of a that are even", if `over` keeps values as they are.
fn kept(over: &Comprehension) -> Option<Noun> {
    let [binder] = over.binders[..] else { return None };
    let is_variable = over.body.is_local(&binder.name);
    let walk = if is_variable { Walk::of(binder, None) } else { Walk::of_cells(binder)? };
    match over.filter.map(|filter| (filter, walk.property(filter))) {
        _ if walk.subject != *over.body => None,
        None => Some(Noun::new(Reach::Phrase, format!("the {}", walk.plural()))),
        Some((_, Some(property))) => Some(open(format!("the {} that are {}", walk.plural(), property.relative().text))),
        Some((filter, None)) => is_variable.then(|| open(format!("the {}{}", walk.named_plural(), for_which(filter)))),
    }
}

fn open(text: String) -> Noun {
    Noun::new(Reach::Open, text)
}

fn for_which(filter: &Term) -> String {
    if filter.is(true) { String::new() } else { format!(" for which {}", clause(filter).within(Shape::Open)) }
}

/// "each element x of a for which ..."
fn each(over: &Comprehension) -> String {
    introduced(&over.binders, Some("each")) + &over.filter.map(for_which).unwrap_or_default()
}

fn count(over: &Comprehension) -> Noun {
    let counts = Term::and(over.filter.into_iter().chain([over.body]).cloned());
    open(match over.binders[..] {
        [binder] => match Walk::having(binder, &counts) {
            Some((walk, property)) => format!("the number of {} that are {}", walk.plural(), property.relative().text),
            None => format!("the number of {}{}", Walk::of(binder, None).named_plural(), for_which(&counts)),
        },
        _ => format!("the number of ways to choose {}{}", introduced(&over.binders, None), for_which(&counts)),
    })
}

fn folded(what: &str, over: &Comprehension) -> Noun {
    match kept(over) {
        Some(values) => Noun::new(values.reach, format!("{what} of {}", values.text)),
        None if what.ends_with("est") => open(format!("{what} value of {} over {}", phrase(over.body), each(over))),
        None => open(format!("{what} of {} over {}", phrase(over.body), each(over))),
    }
}

fn collected(what: &str, over: &Comprehension, order: &str) -> Noun {
    open(match kept(over) {
        Some(values) => format!("the {what} of {}{order}", values.text),
        None => format!("the {what} that has, for {}, {}", each(over), term_noun(over.body).text),
    })
}

fn mapping(over: &Comprehension) -> Option<Noun> {
    let [key, value] = over.body.operands(Op::TupleOf)? else { return None };
    let is_unique = matches!(over.binders[..], [only] if key.is_local(&only.name));
    let wins = if is_unique { "" } else { " (the last value for a key wins)" };
    Some(open(format!("the map{wins} that takes, for {}, {} to {}", each(over), phrase(key), term_noun(value).text)))
}

/// The binder of `min i in 0..a.size where p: i` or of `max`, its array, and whether it finds the first position.
fn position_fold(e: &Term) -> Option<(&Binder, Term, bool)> {
    let fold = e.fold().filter(|fold| matches!(fold.op, Op::Least | Op::Greatest))?;
    let [binder @ Binder { domain: Domain::Range(range), filter: Some(_), .. }] = fold.over.binders[..] else {
        return None;
    };
    Some((binder, indexed(range).filter(|_| binder.body.is_local(&binder.name))?, fold.op == Op::Least))
}

fn extreme_position(e: &Term) -> Option<Noun> {
    let (binder, array, is_first) = position_fold(e)?;
    Some(position(if is_first { "the first" } else { "the last" }, &array, &binder.name, binder.filter.as_ref()?))
}

/// "the first position in a that holds key, or -1 if there is none"
pub fn position_or_default(e: &Term) -> Option<Noun> {
    let [test, then, otherwise] = e.operands(Op::If)? else { return None };
    let denial = super::normal::signed(test, false);
    [(test, then, otherwise), (&denial, otherwise, then)].into_iter().find_map(|(test, found, default)| {
        let found = found.operands(Op::Some).map_or(found, |value| &value[0]);
        let (Binder { name, domain, filter, .. }, ..) = position_fold(found)?;
        let exists = Term::quantified_over(Quantifier::Exists, name, domain.clone(), filter.clone()?);
        is_alike(test, &exists).then_some(())?;
        Some(open(format!("{}, or {} if there is none", extreme_position(found)?.text, phrase(default))))
    })
}
