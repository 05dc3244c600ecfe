//! Writing corrections into the text of a theory.

use logic::{Relation, Term, Theory};

use crate::Problem;

/// Closing braces to try, from the end. Those in comments after the theory come first.
const MOST_BRACES: usize = 50;

/// "Every array among the first `width` slots has at most `bound` cells."
pub fn within_bound(theory: &Theory, width: usize, bound: usize) -> Term {
    let slots = theory.slots();
    let arrays =
        slots[..width].iter().filter(|var| var.sort.is_collection() && theory.size_of(var) == var.term().size());
    Term::and(arrays.map(|array| array.term().size().compare(Relation::Le, Term::int(bound as i64))))
}

/// The size that a correction has confined the theory to. Whatever is built from it holds only that far.
pub fn confinement(theory: &Theory) -> Option<usize> {
    let width = theory.slots().len();
    theory.bound.filter(|bound| theory.has_arrays() && theory.assume.contains(&within_bound(theory, width, *bound)))
}

/// The theory's text, comments and all, with `clauses` added. With a `bound`, it is confined to arrays of that size.
pub fn amended(problem: &Problem, clauses: &[Term], bound: Option<usize>) -> String {
    let mut theory = problem.theory.clone();
    theory.vocabulary.extend(clauses.iter().cloned());
    let mut addition = String::new();
    if let Some(bound) = bound {
        let limit = within_bound(&theory, problem.slots.len(), bound);
        addition += &format!("  // The correction below holds only for arrays up to size {bound}.\n");
        addition += &format!("  bound {bound};\n  assume {limit};\n");
        theory.bound = Some(bound);
        theory.assume.push(limit);
    }
    let lines: String = clauses.iter().map(|clause| format!("    {clause};\n")).collect();
    addition += &format!("  vocabulary {{\n{lines}  }}\n");
    let text = problem.sources.text();
    let inserted = |(at, _)| format!("{}\n{addition}{}", text[..at].trim_end(), &text[at..]);
    let has_them = |text: &String| {
        problem.sources.with_text(text).load().is_ok_and(|loaded| loaded.vocabulary.len() == theory.vocabulary.len())
    };
    text.rmatch_indices('}').take(MOST_BRACES).map(inserted).find(has_them).unwrap_or_else(|| theory.to_string())
}
