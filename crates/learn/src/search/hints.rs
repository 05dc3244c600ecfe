//! What the search may use beside the operators: the library, and whatever the user wrote. Names are never read.

use std::sync::{Arc, LazyLock};

use logic::{Def, Form, Int, Name, Sort, Term, Theory, Value};
use syntax::Sources;

use super::costs::{self, Cost};
use crate::offered::Offered;

const MOST_TERMS: usize = 120;
const MOST_CONSTANTS: usize = 12;

static LIBRARY: LazyLock<Vec<Arc<Def>>> = LazyLock::new(|| {
    let theory = Sources::from_text("library.spec", include_str!("library.spec")).load();
    theory.map(|theory| theory.defs()).unwrap_or_default()
});

pub fn is_from_library(def: &Arc<Def>) -> bool {
    LIBRARY.iter().any(|known| Arc::ptr_eq(known, def))
}

#[derive(Clone, Default)]
pub struct Hints {
    pub numbers: Vec<i64>,
    pub characters: Vec<i64>,
    /// Without free bound variables.
    pub terms: Vec<(Term, Cost)>,
    pub defs: Vec<(Arc<Def>, Cost)>,
    /// Unused by the theory: for the bound variables, outermost first.
    pub names: Vec<Name>,
}

impl Hints {
    /// `clauses` are the user's vocabulary, and `comment` is what stands above the theory.
    pub fn new(theory: &Theory, clauses: &[Term], offered: &Offered, comment: &str) -> Hints {
        let mut hints = Hints::default();
        for _ in 0..4 {
            hints.names.push(theory.fresh_name(&hints.names));
        }
        let offered_defs = &offered.defs;
        let is_taken = |name: &Name| {
            offered_defs.iter().any(|def| def.name == *name)
                || theory.name == *name
                || theory.slots().iter().any(|var| var.name == *name)
        };
        let library_cost =
            |def: &Def| if def.parameters[0].sort == Sort::Char || def.parameters[0].sort.is_array() { 4 } else { 7 };
        hints.defs.extend(offered_defs.iter().map(|def| (def.clone(), costs::HINT)));
        hints
            .defs
            .extend(LIBRARY.iter().filter(|def| !is_taken(&def.name)).map(|def| (def.clone(), library_cost(def))));
        let written = clauses.iter().chain(&offered.terms);
        let varies = |term: &&Term| term.is_closed() && !term.vars().is_empty();
        hints.terms.extend(written.clone().filter(varies).map(|term| (term.clone(), costs::HINT)));
        let drafts = [&theory.specification].into_iter().chain(offered.candidates.iter().rev());
        let drafted = drafts.flat_map(|draft| draft.requires.iter().chain(&draft.ensures));
        for line in written.chain(drafted).chain(theory.constants.iter().flatten()) {
            line.visit(&mut |part| hints.take(part));
        }
        for def in offered_defs {
            def.body()
                .visit(&mut |part| part.value().into_iter().for_each(|value| hints.take_value(value, part.sort())));
        }
        for var in theory.slots() {
            hints.take_limits(&var.sort);
        }
        constants_in(comment).for_each(|(value, sort)| hints.take_value(&value, &sort));
        hints
    }

    fn take(&mut self, part: &Term) {
        if let Some(value) = part.value() {
            return self.take_value(value, part.sort());
        }
        let is_new = !matches!(part.form(), Form::Var(_)) && self.terms.iter().all(|(known, _)| known != part);
        if is_new && self.terms.len() < MOST_TERMS && part.is_closed() && !part.vars().is_empty() {
            self.terms.push((part.clone(), costs::HINT + (part.extent().0 as Cost / 2).min(5)));
        }
    }

    fn take_value(&mut self, value: &Value, sort: &Sort) {
        value.visit(sort, &mut |part, sort| {
            let known = if *sort == Sort::Char { &mut self.characters } else { &mut self.numbers };
            if let Some(n) = part.small().filter(|n| !known.contains(n) && known.len() < MOST_CONSTANTS) {
                known.extend((!(-1..=2).contains(&n) && n.unsigned_abs() < super::column::LARGEST).then_some(n));
            }
        });
    }

    fn take_limits(&mut self, sort: &Sort) {
        if let Sort::Machine(_) = sort {
            [sort.least(), sort.most()].into_iter().flatten().for_each(|n| self.take_value(&n.into(), &Sort::Int));
        }
        sort.parts().iter().for_each(|part| self.take_limits(part));
    }

    pub fn cost(&self, n: i64, is_char: bool) -> Cost {
        let (hinted, plain) =
            if is_char { (&self.characters, costs::character(n)) } else { (&self.numbers, costs::number(n)) };
        if hinted.contains(&n) { plain.min(costs::HINT + 1) } else { plain }
    }

    pub fn value_cost(&self, value: &Value, sort: &Sort) -> Cost {
        match value {
            Value::Bool(_) => 1,
            Value::Int(n) => n.small().map_or(n.bits() as Cost, |n| self.cost(n, *sort == Sort::Char)),
            Value::List(cells) => {
                2 + (0..cells.len()).map(|at| 1 + self.value_cost(&cells[at], sort.cell(at))).sum::<Cost>()
            }
        }
    }

    /// The constants worth naming from `low` to `high`: all of a few, or else the round and the hinted ones.
    pub fn within(&self, low: i64, high: i64, is_char: bool) -> Vec<i64> {
        let (hinted, inside) =
            (if is_char { &self.characters } else { &self.numbers }, |n: &i64| (low..=high).contains(n));
        match (high.saturating_sub(low), is_char) {
            (..8, _) => (low..=high).collect(),
            (_, true) => {
                (low.max(32)..=high.min(127)).chain([low]).chain(hinted.iter().copied().filter(inside)).collect()
            }
            (_, false) => {
                let round =
                    costs::ROUND[costs::ROUND.partition_point(|n| *n < low)..].iter().copied().take_while(inside);
                round.chain(hinted.iter().copied().filter(inside)).chain([low + (high - low) / 2]).collect()
            }
        }
    }

    pub fn cheapest_within(&self, low: i64, high: i64, is_char: bool) -> Option<(i64, Cost)> {
        self.within(low, high, is_char).into_iter().map(|n| (n, self.cost(n, is_char))).min_by_key(|(_, cost)| *cost)
    }
}

/// The numbers of a text, as in `-40` or `5,000`, and its quoted characters.
fn constants_in(text: &str) -> impl Iterator<Item = (Value, Sort)> {
    let is_in_word = |c: char| c.is_ascii_alphanumeric();
    let plain = text.split(move |c| !is_in_word(c));
    let written = text.split(move |c| !is_in_word(c) && !"-,_".contains(c)).map(|word| word.trim_end_matches(','));
    let is_grouped = |word: &&str| word.split([',', '_']).skip(1).all(|group| group.len() == 3);
    let numbers = written.filter(is_grouped).chain(plain).filter_map(|word| word.replace([',', '_'], "").parse().ok());
    let quoted = text.match_indices('\'').filter_map(|(at, _)| {
        let mut rest = text[at + 1..].chars();
        rest.next().filter(|_| rest.next() == Some('\''))
    });
    numbers
        .map(|n: i64| (Value::int(n), Sort::Int))
        .chain(quoted.map(|c| (Value::int(u32::from(c).into()), Sort::Char)))
}

pub fn constant(n: i64, is_char: bool) -> Term {
    Int::from(n).character().filter(|_| is_char).map_or_else(|| Term::int(n), Term::char)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_library_loads_whole() {
        assert_eq!(LIBRARY.len(), include_str!("library.spec").matches("\ndef ").count());
    }
}
