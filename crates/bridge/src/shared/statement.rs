//! What an export states, in no target's syntax yet: its header, and its lines with their guards spelled out.

use logic::{Facts, Form, Op, Relation, Sort, Specification, Status, Term, Theory, Var, guarded_lines, within_sort};
use syntax::text::printable;

use super::idioms::{with_all_pairs, with_cellwise_equality};

pub const TEXT_AS_CODES: &str = "Text is given as its Unicode code points.";

/// The comment at the top, each line after `marker`: what the result promises and where it stops, then `notes`.
pub fn header(theory: &Theory, marker: &str, notes: &[&str]) -> String {
    let kind = if theory.is_contract() { "contract" } else { "predicate" };
    let mut lines = vec![format!("The {kind} `{}`, exported by specwright.", theory.name)];
    lines.push(match theory.status {
        Some(status) if status.is_finished() => format!("Status: {status}. {}", status.promise()),
        Some(status) => format!("NOT FINISHED, so it may be wrong. Status: {status}. {}", status.promise()),
        None => "Status: as written. It has not been checked against any answers.".into(),
    });
    if theory.status == Some(Status::Inadequate) {
        lines.push(format!("It is a PARTIAL {kind}: a behavior that meets it may still be wrong."));
    }
    lines.extend(theory.holds_up_to.map(|size| format!("It was checked only for arrays of size up to {size}.")));
    if !theory.assume.is_empty() {
        lines.push("It says nothing about behaviors outside these assumptions:".into());
        lines.extend(theory.assume.iter().map(|line| format!("  assume {line};")));
    }
    lines.extend(notes.iter().map(|note| note.to_string()));
    lines.iter().map(|line| format!("{marker} {}\n", printable(line))).collect()
}

/// One function of a runnable export. It is safe on any arguments.
pub struct Check {
    pub name: String,
    pub summary: &'static str,
    pub parameters: Vec<Var>,
    pub formula: Term,
}

impl Check {
    /// The formula for a target whose types do not keep a `nat` or a machine integer within its range.
    pub fn with_ranges(&self) -> Term {
        let ranges = self.parameters.iter().map(|var| in_range(&var.term(), &var.sort));
        Term::and(ranges.chain([self.formula.clone()]))
    }
}

/// `NAME` for a predicate; `NAME_pre` and `NAME_post` for a contract.
pub fn checks(theory: &Theory) -> Vec<Check> {
    let (specification, nothing) = (&theory.specification, Facts::default());
    let check = |suffix: &str, summary, parameters, lines: Vec<Term>| Check {
        name: format!("{}{suffix}", theory.name),
        summary,
        parameters,
        formula: Term::and(lines),
    };
    if !theory.is_contract() {
        let lines = spelled_out(&[specification.pre(), specification.post()], &nothing);
        return vec![check("", "Whether the predicate holds.", theory.slots(), lines)];
    }
    let first_values = theory.inputs().into_iter().map(|var| Var { old: false, ..var }).collect();
    let sizes = sizes_kept(theory);
    let ensures = spelled_out(&specification.ensures, &Facts::of(&sizes));
    let post = [sizes].into_iter().chain(ensures.iter().map(|line| with_final_sizes(theory, line))).collect();
    vec![
        check("_pre", "Whether the input is allowed.", first_values, spelled_out(&specification.requires, &nothing)),
        check("_post", "Whether the output is right for an allowed input.", theory.slots(), post),
    ]
}

/// For a verifier: `requires` lines that take in what is assumed of the inputs, and `ensures` lines that rely on them.
pub fn contract(theory: &Theory) -> Specification {
    let assumed = theory.assumption(theory.input_count());
    let mut requires = assumed.conjuncts().to_vec();
    // A predicate is false, not uncallable, where its `requires` fails.
    let mut ensures = theory.specification.ensures.clone();
    if theory.is_contract() {
        requires.extend_from_slice(&theory.specification.requires);
    } else {
        ensures.splice(0..0, theory.specification.requires.iter().cloned());
    }
    let known = Term::and(requires.iter().map(with_cellwise_equality).chain([sizes_kept(theory)]));
    let ensures = spelled_out(&ensures, &Facts::of(&known));
    let mut stated = Vec::new();
    let mut plain = |lines: Vec<Term>| {
        lines.iter().map(|line| with_all_pairs(&without_repeats(line, &mut stated))).filter(|e| !e.is(true)).collect()
    };
    let requires = plain(spelled_out(&requires, &Facts::default()));
    let ensures: Vec<Term> = plain(ensures);
    let ensures = ensures.iter().map(|line| without_truisms(&with_final_sizes(theory, line)));
    Specification { requires, ensures: ensures.filter(|line| !line.is(true)).collect() }
}

/// The conjuncts of `line` that are not `stated` yet, and which then are.
fn without_repeats(line: &Term, stated: &mut Vec<Term>) -> Term {
    let is_new = |part: &&Term| {
        let mirrored = match part.form() {
            Form::Apply(Op::Compare(relation), [x, y]) => y.compare(relation.mirrored(), x),
            _ => (*part).clone(),
        };
        let is_new = !stated.contains(part) && !stated.contains(&mirrored);
        stated.push(mirrored);
        is_new
    };
    let kept: Vec<Term> = line.conjuncts().iter().filter(is_new).cloned().collect();
    if kept.len() == line.conjuncts().len() { line.clone() } else { Term::and(kept) }
}

/// The guarded `e` without any `a.size == a.size`.
pub fn without_truisms(e: &Term) -> Term {
    let size_of_var = |e: &Term| e.operands(Op::Size).and_then(|of| of[0].var().cloned());
    e.rewritten(&mut |e| match e.form() {
        Form::Apply(Op::Compare(Relation::Eq), [x, y]) => match size_of_var(x).zip(size_of_var(y)) {
            Some((x, y)) if x.name == y.name && x.keeps_size() => Term::bool(true),
            _ => e,
        },
        _ => e,
    })
}

/// `lines` with their guards, each relying on `facts` and on the lines before it.
pub fn spelled_out(lines: &[Term], facts: &Facts) -> Vec<Term> {
    let lines: Vec<Term> = lines.iter().map(with_cellwise_equality).collect();
    guarded_lines(&lines, facts).iter().map(without_unsorted_lets).collect()
}

/// Writes out `let e = []: ...` in a guarded term, so that each use of `e` gets the sort of its own place.
fn without_unsorted_lets(e: &Term) -> Term {
    e.rewritten(&mut |e| match e.binder().map(|binder| (binder, &binder.domain)) {
        Some((binder, logic::Domain::Value(value))) if !value.sort().is_known() => {
            binder.body.substituted(&binder.name, value)
        }
        _ => e,
    })
}

/// `within_sort`, without trusting the sort that `term` has.
pub fn in_range(term: &Term, sort: &Sort) -> Term {
    within_sort(&Var::new(0, "", sort.plain()).term(), sort).with_arguments(std::slice::from_ref(term))
}

/// The formula "each `inout` array that is not resizable keeps its size".
pub fn sizes_kept(theory: &Theory) -> Term {
    let arrays = theory.outputs().into_iter().filter(Var::keeps_size);
    Term::and(arrays.filter_map(|array| Some(array.term().size().equals(theory.first_value(&array)?.term().size()))))
}

/// `len(a)` reads better than `len(old_a)`, where the two are equal.
pub fn with_final_sizes(theory: &Theory, line: &Term) -> Term {
    let outputs = theory.outputs();
    let final_size = |e: &Term| {
        let array = e.operands(Op::Size)?[0].var().filter(|array| array.keeps_size())?;
        Some(outputs.iter().find(|var| var.name == array.name)?.term().size())
    };
    line.rewritten(&mut |e| final_size(&e).unwrap_or(e))
}

/// The name that a variable wants where its first and final values are two parameters.
pub fn with_old_prefix(var: &Var) -> String {
    if var.old { format!("old_{}", var.name) } else { var.name.to_string() }
}
