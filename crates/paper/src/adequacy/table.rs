//! The behaviors whose verdicts are known, grouped by their class in the vocabulary.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use logic::{Behavior, Term};
use rustc_hash::FxHashMap;
use session::Exhibit;

use crate::evidence::Mark;
use crate::simplify::{Cube, set_where};

/// The formulas that a behavior is described by: the vocabulary, the equivalence theory, then its generalisations.
pub struct Features {
    pub formulas: Vec<Term>,
    /// The first `coarse` formulas are the vocabulary. The first `fine` are that and the equivalence theory.
    pub coarse: usize,
    pub fine: usize,
    /// Those that can correct the vocabulary at every array size, simplest first.
    pub candidates: Vec<usize>,
    profiles: FxHashMap<Behavior, Rc<Profile>>,
}

pub struct Profile {
    pub behavior: Behavior,
    pub truths: FixedBitSet,
    /// Its class in the vocabulary.
    pub class: Cube,
}

impl Features {
    /// `clauses` starts with the `coarse` ones of the vocabulary.
    pub fn new(clauses: &[Term], coarse: usize, general: impl Iterator<Item = Term>) -> Features {
        let mut formulas = clauses.to_vec();
        let mut place = |candidate: Term| {
            formulas.iter().position(|known| *known == candidate).unwrap_or_else(|| {
                formulas.push(candidate);
                formulas.len() - 1
            })
        };
        let candidates = general.map(&mut place).filter(|at| *at >= coarse).collect();
        Features { formulas, coarse, fine: clauses.len(), candidates, profiles: FxHashMap::default() }
    }

    pub fn profile(&mut self, behavior: &Behavior) -> Rc<Profile> {
        if let Some(known) = self.profiles.get(behavior) {
            return known.clone();
        }
        let truths = set_where(self.formulas.len(), |at| self.formulas[at].holds(behavior));
        let profile = Rc::new(Profile { class: prefix(&truths, self.coarse), truths, behavior: behavior.clone() });
        self.profiles.insert(behavior.clone(), profile.clone());
        profile
    }

    pub fn vocabulary(&self) -> &[Term] {
        &self.formulas[..self.coarse]
    }
}

/// The valuation of the first `count` features.
pub fn prefix(truths: &FixedBitSet, count: usize) -> Cube {
    Cube::new(count, (0..count).map(|at| (at, truths.contains(at))))
}

#[derive(Clone)]
pub struct Row {
    pub profile: Rc<Profile>,
    pub mark: Mark,
    /// The answer that decides it.
    pub answer: usize,
    /// Whether that answer was about this behavior itself, and not about another of its class.
    pub was_asked: bool,
    /// Whether it has an array longer than the size bound.
    pub is_long: bool,
}

/// The rows of one class of the vocabulary.
#[derive(Clone)]
pub struct Group(pub Vec<Row>);

impl Group {
    pub fn all(rows: impl IntoIterator<Item = Row>) -> Vec<Group> {
        let (mut groups, mut places) = (Vec::<Group>::new(), FxHashMap::default());
        for row in rows {
            let at = *places.entry(row.profile.class.clone()).or_insert(groups.len());
            groups.resize(groups.len().max(at + 1), Group(Vec::new()));
            groups[at].0.push(row);
        }
        groups
    }

    pub fn class(&self) -> &Cube {
        &self.0[0].profile.class
    }

    pub fn marked(&self, mark: Mark) -> impl Iterator<Item = &Row> {
        self.0.iter().filter(move |row| row.mark == mark)
    }

    pub fn has(&self, mark: Mark) -> bool {
        self.marked(mark).next().is_some()
    }

    pub fn is_split(&self) -> bool {
        self.has(Mark::Yes) && self.has(Mark::No)
    }

    /// The two behaviors of a split class that are quickest to compare. Those that the user saw come first.
    pub fn exhibits(&self) -> Vec<Exhibit> {
        let effort = |row: &&Row| (!row.was_asked, row.profile.behavior.bulk());
        let Some(no) = self.marked(Mark::No).min_by_key(effort) else { return Vec::new() };
        let distance = |row: &&Row| (!row.was_asked, row.profile.truths.symmetric_difference_count(&no.profile.truths));
        let exhibit = |row: &Row| {
            let verdict = if row.mark == Mark::Yes { "yes" } else { "no" };
            let source = if row.was_asked { "answer" } else { "follows from answer" };
            let caption = format!("{verdict} ({source} {})", row.answer + 1);
            Exhibit { caption, behavior: row.profile.behavior.clone(), answer: Some(row.answer) }
        };
        self.marked(Mark::Yes).min_by_key(distance).into_iter().chain([no]).map(exhibit).collect()
    }
}
