//! The clauses in use, as text.

use logic::{Facts, Form, Op, Term, definedness};
use session::Settings;
use smt::{Cancel, Instantiation};
use syntax::Sources;

use crate::vocabulary::Vocabulary;
use crate::{Problem, ProblemError};

/// `true` or `false` for a comparison whose truth is plain, such as `l <= l` or `a[-1] == e`.
fn folded(e: Term) -> Term {
    let Form::Apply(Op::Compare(relation), [x, y]) = e.form() else { return e };
    let facts = Facts::default();
    let is_undefined = definedness(&e).conjuncts().iter().any(|guard| facts.proves(&guard.negation_normal(false)));
    if is_undefined || facts.proves(&x.compare(relation.opposite(), y)) {
        Term::bool(false)
    } else if facts.proves(&e) {
        Term::bool(true)
    } else {
        e
    }
}

/// One clause a line. Everything else is a comment, so the text can be pasted into a `vocabulary` block.
pub fn describe_vocabulary(sources: &Sources, settings: &Settings) -> Result<String, ProblemError> {
    let problem = Problem::new(sources, settings, Cancel::default())?;
    let vocabulary = Vocabulary::of(&problem.theory, &problem.work)?;
    let Vocabulary { clauses, hidden, .. } = &vocabulary;
    let mut text = String::new();
    let mut line = |line: String| text += &(line + "\n");
    vocabulary.shortfall.iter().for_each(|warning| line(format!("// {warning}")));
    if let Some(hidden) = hidden {
        line(format!("// hidden: {} {}", hidden.kind.keyword(), hidden.names.join(", ")));
    }
    if !settings.quantifier_free {
        clauses.iter().for_each(|clause| line(format!("{clause};")));
        return Ok(text);
    }
    let inside = || clauses.iter().filter(|clause| vocabulary.outside_fragment(clause).is_none());
    let both_ways: Vec<Term> = inside().flat_map(|clause| [clause.clone(), clause.negated()]).collect();
    let Instantiation { formulas, indices } = Instantiation::of(&both_ways);
    if !indices.is_empty() {
        line(format!("// index set: {}", indices.iter().map(Term::to_string).collect::<Vec<_>>().join(", ")));
    }
    let mut reduced = formulas.chunks(2);
    for clause in clauses {
        let has_quantifier = clause.any_within_calls(&|e| matches!(e.form(), Form::Quantified(_)));
        match vocabulary.outside_fragment(clause).map_or_else(|| Ok(reduced.next()), Err) {
            Ok(Some([holds, fails])) if has_quantifier => {
                let [holds, fails] = [holds, fails].map(|formula| formula.rewritten(&mut folded));
                line(format!("// {clause}\n//   holds when:\n{holds};\n//   fails when:\n{fails};"));
            }
            Ok(_) => line(format!("{clause};")),
            Err(cause) => line(format!(
                "// outside the array property fragment: {cause}\n//   decided for arrays up to size {} only; --bound raises that\n{clause};",
                problem.work.bound
            )),
        }
    }
    Ok(text)
}
