//! From a function's contract to a new one: which clauses stay, and which lines are to be written.

use std::sync::Arc;

use logic::{Def, Facts, Span, Specification, Term, Theory, Var, guarded_lines};

use super::RewriteError;
use super::elaborate::Reading;
use super::extremes::with_extremes_as_bounds;
use super::text::Edit;
use super::tree::{Clause, Outline, Parameter, Side};
use crate::ExportError;
use crate::shared::statement::spelled_out;

/// The part of a language that writes into a file which it has read. It keeps what it needs of that file's layout.
pub trait Rewriter: Send + Sync {
    fn edits(&self, change: &Change) -> Result<Vec<Edit>, ExportError>;

    /// `formula` is over the variables of `reading.theory`.
    fn shown(&self, outline: &Outline, reading: &Reading, formula: &Term) -> Option<String>;
}

#[derive(Clone)]
pub struct Change<'a> {
    pub outline: &'a Outline,
    /// The contract that the file has now.
    pub reading: &'a Reading,
    /// The new contract, with a line for each entry of `requires` and of `ensures`. It has no `assume`.
    pub theory: Theory,
    /// For each line, the index of the clause that already says it, or `None` if it is to be written. Clauses keep
    /// their order. One that says nothing to us, as `a != null` does, has the line `true`.
    pub requires: Vec<Option<usize>>,
    pub ensures: Vec<Option<usize>>,
}

impl<'a> Change<'a> {
    pub fn new(outline: &'a Outline, reading: &'a Reading, theory: &Theory) -> Result<Change<'a>, RewriteError> {
        let contract = &outline.contracts[reading.function];
        if theory.declarations != reading.theory.declarations {
            return Err(RewriteError::Signature(contract.function.name.clone()));
        }
        // A clause that is true only by a slip in a quantifier goes when the contract is mended.
        let is_changed = theory.specification.lines() != reading.theory.specification.lines();
        let has_slip = |Clause { span, .. }: &Clause| {
            let quantifiers =
                reading.constant_quantifiers.iter().filter(|(place, _)| place.source == contract.function.place.source);
            quantifiers.into_iter().any(|(place, _)| (span.start..span.end).contains(&place.span.start))
        };
        let old = |side: Side| -> Vec<(usize, &Term)> {
            let may_stay = |(at, formula): &(usize, &Term)| {
                let clause = &contract.clauses[*at];
                clause.side == side && !(is_changed && formula.is(true) && has_slip(clause))
            };
            reading.clauses.iter().enumerate().filter(may_stay).collect()
        };
        let assumed = theory.assumption(theory.input_count());
        let wanted = [assumed.conjuncts(), &theory.specification.requires].concat();
        let (requires, pre) = merged(&old(Side::Requires), &wanted, [Term::bool(true), Term::bool(true)]);
        let given = [reading.theory.specification.pre(), Term::and(pre.iter().cloned())];
        let stated: Vec<String> = reading.clauses.iter().flat_map(Term::conjuncts).map(key).collect();
        let restated = |part: &Term| {
            if stated.contains(&key(part)) {
                part.clone()
            } else {
                with_extremes_as_bounds(part, &pre, &reading.clauses)
            }
        };
        let lines = theory.specification.ensures.iter().map(|line| Term::and(line.conjuncts().iter().map(restated)));
        let (ensures, post) = merged(&old(Side::Ensures), &lines.collect::<Vec<_>>(), given);
        let specification = Specification { requires: pre, ensures: post };
        let theory = Theory { specification, ..reading.theory.clone() };
        Ok(Change { outline, reading, theory, requires, ensures })
    }

    pub fn clauses(&self) -> &'a [Clause] {
        &self.outline.contracts[self.reading.function].clauses
    }

    pub fn parameters(&self) -> &'a [Parameter] {
        self.outline.contracts[self.reading.function].parameters.as_deref().unwrap_or_default()
    }

    /// The text of the whole file.
    pub fn text(&self) -> &'a str {
        &self.outline.contracts[self.reading.function].function.place.source.text
    }

    /// The clauses whose text must go.
    pub fn removed(&self) -> Vec<Span> {
        let gone = self.clauses().iter().enumerate().filter(|(at, _)| !self.keeps(*at));
        gone.map(|(_, clause)| clause.span).filter(|span| *span != Span::default()).collect()
    }

    /// Each line of `theory` with its guards. A writer may restate it `before` it gets them, and `after`.
    pub fn guarded(&self, before: fn(&Term) -> Term, after: fn(&Term) -> Term) -> Specification {
        let Specification { requires, ensures } = &self.theory.specification;
        let kept = self.theory.outputs().into_iter().filter(Var::keeps_size);
        let sizes = kept.map(|array| array.term().size().equals(self.theory.size_of(&array)));
        let known = [Facts::default(), Facts::of(&Term::and(requires.iter().cloned().chain(sizes)))];
        let [requires, ensures] = [(requires, &known[0]), (ensures, &known[1])].map(|(lines, known)| {
            spelled_out(&lines.iter().map(before).collect::<Vec<_>>(), known).iter().map(after).collect()
        });
        Specification { requires, ensures }
    }

    /// Of `lines`, which stand for those of `theory`, the ones to write. Each has its side, and its index there.
    pub fn new_lines(&self, lines: &Specification) -> Vec<(Side, usize, Term)> {
        let sides = [(Side::Requires, &self.requires, &lines.requires), (Side::Ensures, &self.ensures, &lines.ensures)];
        let new = sides.into_iter().flat_map(|(side, origins, lines)| {
            let is_new = move |(at, line): &(usize, &Term)| origins[*at].is_none() && !line.is(true);
            lines.iter().enumerate().filter(is_new).map(move |(at, line)| (side, at, line.clone()))
        });
        new.collect()
    }

    /// Whether the clause with this index keeps its text.
    pub fn keeps(&self, clause: usize) -> bool {
        self.requires.iter().chain(&self.ensures).any(|kept| *kept == Some(clause))
    }
}

/// Equal for formulas that are the same once printed and read again, as in a session.
fn key(formula: &Term) -> String {
    let mut defs = Vec::new();
    formula.collect_defs(&mut defs);
    defs.iter().fold(formula.to_string(), |text, def| text + &def.to_string())
}

/// Whether they are one `def`, though one of them may have been printed and read again.
pub fn same_def(x: &Arc<Def>, y: &Arc<Def>) -> bool {
    let called = |def: &Arc<Def>| key(&Term::call(def, def.parameters.iter().map(Var::term)));
    Arc::ptr_eq(x, y) || x.name == y.name && called(x) == called(y)
}

/// The `old` clauses that `new` still has, and between them what it adds. `given` is what held before each list.
fn merged(old: &[(usize, &Term)], new: &[Term], given: [Term; 2]) -> (Vec<Option<usize>>, Vec<Term>) {
    let keys = |formula: &Term| formula.conjuncts().iter().map(key).collect::<Vec<_>>();
    let wanted: Vec<String> = new.iter().flat_map(keys).collect();
    let with_keys = old.iter().map(|(at, formula)| (*at, *formula, keys(formula)));
    let kept: Vec<_> =
        with_keys.filter(|(.., clause_keys)| clause_keys.iter().all(|key| wanted.contains(key))).collect();
    let saying = |part: &Term| {
        let key = key(part);
        kept.iter().position(|(.., clause_keys)| clause_keys.contains(&key))
    };
    let (mut lines, mut next): (Vec<(Option<usize>, Term)>, usize) = (Vec::new(), 0);
    let mut keep_until = |lines: &mut Vec<_>, end: usize| {
        while let Some((at, formula, _)) =
            kept.get(next).filter(|(.., clause_keys)| next < end || clause_keys.is_empty())
        {
            lines.push((Some(*at), (*formula).clone()));
            next += 1;
        }
    };
    for line in new {
        keep_until(&mut lines, line.conjuncts().iter().filter_map(saying).max().map_or(0, |last| last + 1));
        let added = Term::and(line.conjuncts().iter().filter(|part| saying(part).is_none()).cloned());
        lines.extend((!added.is(true)).then_some((None, added)));
    }
    keep_until(&mut lines, kept.len());

    // A clause that read an array under the guard of one that is gone must be written again, with a guard of its own.
    let (mut origins, lines): (Vec<Option<usize>>, Vec<Term>) = lines.into_iter().unzip();
    let former: Vec<Term> = old.iter().map(|(_, formula)| (*formula).clone()).collect();
    let [before, after] =
        [(&former, &given[0]), (&lines, &given[1])].map(|(all, given)| guarded_lines(all, &Facts::of(given)));
    for (origin, guarded) in origins.iter_mut().zip(after) {
        let was = old.iter().position(|(at, _)| Some(*at) == *origin);
        if was.is_some_and(|was| guarded.extent().0 > before[was].extent().0) {
            *origin = None;
        }
    }
    (origins, lines)
}
