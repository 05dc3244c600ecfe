//! Starting from a draft: its near variants, the answers that contradict it, and a repair that keeps its other lines.

use logic::outputs::allowed_outputs;
use logic::{Behavior, Facts, Form, Op, Range, Relation, Specification, Term};
use paper::Problem;
use paper::evidence::Evidence;
use session::{Ask, Audit, Verdict};
use smt::{Outcome, Solver};

use super::bank::Bank;
use super::belief::{Belief, Start};
use super::probes::Domain;

/// A slip of the pen is far likelier than a line that has nothing to do with the intent.
const VARIANT_COST: f32 = 4.0;
const MOST_VARIANTS: usize = 150;

pub fn start(bank: &mut Bank, lines: &[Term]) -> Start {
    let variants = lines.iter().filter(|line| line.extent().0 < 400).flat_map(variants).take(MOST_VARIANTS);
    let variants = variants
        .map(|variant| super::bank::Clause { negated: f32::INFINITY, ..bank.written(&variant, VARIANT_COST) })
        .collect();
    Start { variants, lines: lines.iter().map(|line| bank.arena.written(line)).collect() }
}

/// `e` with one small change anywhere in it.
fn variants(e: &Term) -> Vec<Term> {
    let mut all = match e.form() {
        Form::Apply(Op::Compare(relation), [x, y]) => {
            let near = match relation {
                Relation::Lt | Relation::Gt => vec![relation.opposite().mirrored(), relation.mirrored()],
                Relation::Le | Relation::Ge => vec![relation.opposite().mirrored(), relation.mirrored(), Relation::Eq],
                Relation::Eq | Relation::Ne => vec![relation.opposite()],
            };
            near.into_iter().map(|relation| x.compare(relation, y)).collect()
        }
        Form::Apply(Op::Implies, [x, y]) => {
            vec![x.iff(y), y.clone(), y.implies(x)]
        }
        Form::Apply(Op::Iff, [x, y]) => vec![x.implies(y), y.implies(x)],
        Form::Apply(Op::And, parts) | Form::Apply(Op::Or, parts) => {
            let without = |at: usize| {
                Term::junction(matches!(e.form(), Form::Apply(Op::And, _)), [&parts[..at], &parts[at + 1..]].concat())
            };
            (0..parts.len()).map(without).collect()
        }
        Form::Quantified(q) => {
            let mut ranges = vec![Range { inclusive: !q.range.inclusive, ..q.range.clone() }];
            ranges.extend([1, -1].map(|by| Range { low: shifted(&q.range.low, by), ..q.range.clone() }));
            ranges.extend([1, -1].map(|by| Range { high: shifted(&q.range.high, by), ..q.range.clone() }));
            ranges.rotate_left(1);
            let changed = ranges.into_iter().map(|range| Term::quantified(q.kind, q.name, range, q.body.clone()));
            changed.chain([Term::quantified(q.kind.dual(), q.name, q.range.clone(), q.body.clone())]).collect()
        }
        _ => Vec::new(),
    };
    for (at, child) in e.children().into_iter().enumerate() {
        all.extend(variants(child).into_iter().map(|variant| {
            let mut places = 0..;
            e.map_children(&mut |old| if places.next() == Some(at) { variant.clone() } else { old.clone() })
        }));
    }
    all
}

fn shifted(e: &Term, by: i64) -> Term {
    match e.form() {
        Form::Int(n) => Term::integer(n.plus(&by.into())),
        Form::Apply(operator, [x, y]) if y.is_int(1) && operator == if by > 0 { Op::Sub } else { Op::Add } => x.clone(),
        _ => e.binary(if by > 0 { Op::Add } else { Op::Sub }, Term::int(1)),
    }
}

/// What `evidence` shows to be wrong with the draft.
pub fn contradiction(problem: &Problem, draft: &Specification, evidence: &Evidence) -> Option<String> {
    let (behavior, input) = (&evidence.behavior, evidence.behavior.prefix(problem.inputs));
    match (evidence.is_allowed()?, draft.requires.iter().find(|line| !line.holds(&input))) {
        (true, Some(line)) => return Some(format!("requires {}", line.as_requirement())),
        (false, None) if problem.is_contract() => return Some("no `requires` line rules this input out".into()),
        (false, _) => return None,
        (true, None) if evidence.ask == Ask::Input => return None,
        (true, None) => {}
    }
    match (evidence.verdict, draft.ensures.iter().find(|line| !line.holds(behavior))) {
        (Verdict::Yes, Some(line)) => Some(format!("ensures {line}")),
        (Verdict::No, None) => Some("no `ensures` line rules this behavior out".into()),
        _ if evidence.only => {
            let mut allowed = allowed_outputs(&problem.slots, &input, &draft.post().inlined(), 2).into_iter();
            let is_other =
                |other: &Behavior| other != behavior && problem.theory.assumption(problem.slots.len()).holds(other);
            let other = allowed.find(is_other).or_else(|| {
                super::probes::near_misses(problem, behavior)
                    .into_iter()
                    .find(|near| is_other(near) && draft.post().holds(near))
            })?;
            let outputs: Vec<String> = problem.slots[problem.inputs..]
                .iter()
                .map(|var| format!("{var} = {}", other.0[var.slot].shown(&var.sort)))
                .collect();
            Some(format!("the draft also allows {}", outputs.join(", ")))
        }
        _ => None,
    }
}

/// The repaired specification, and the findings.
pub fn report(domain: &Domain, belief: &Belief, evidence: &[Evidence], is_final: bool) -> (Specification, Audit) {
    let (problem, draft) = (&*domain.problem, &domain.problem.theory.specification);
    let contradictions: Vec<(usize, String)> =
        evidence.iter().filter_map(|e| Some((e.answer, contradiction(problem, draft, e)?))).collect();
    let mut repair = draft.clone();
    if !contradictions.is_empty() {
        if let Some(pre) = &belief.pre {
            repair.requires = repaired(domain, &draft.requires, &pre.expr, &Term::bool(true), is_final);
        }
        repair.ensures = repaired(domain, &draft.ensures, &belief.post.expr, &repair.pre(), is_final);
    }
    let (old, new) = (draft.lines(), repair.lines());
    let [old, new] = [&old, &new].map(|lines| lines.iter().map(String::as_str).collect::<Vec<_>>());
    let diff = similar::TextDiff::from_slices(&old, &new)
        .iter_all_changes()
        .map(|change| format!("{}{}", change.tag(), change.value()))
        .collect();
    (repair, Audit { contradictions, diff })
}

/// The author's lines that still stand, as written, and then the new ones. A line that a new one merely
/// strengthens gives way to it.
fn repaired(domain: &Domain, draft: &[Term], formula: &Term, pre: &Term, is_final: bool) -> Vec<Term> {
    let problem = &*domain.problem;
    let stands = |line: &&Term| line.conjuncts().iter().all(|part| formula.conjuncts().contains(part));
    let mut kept: Vec<Term> = draft.iter().filter(stands).cloned().collect();
    let is_new = |part: &&Term| !kept.iter().any(|line| line.conjuncts().contains(part));
    let new: Vec<Term> =
        formula.conjuncts().iter().filter(is_new).map(|line| line.rewritten(&mut logic::rewrite::idiomatic)).collect();
    if is_final {
        let mut solver = Solver::hasty(&problem.slots, &problem.work);
        let mut implies = |x: &Term, y: &Term| {
            matches!(solver.find(&[pre.clone(), x.clone(), y.negated()]), Outcome::None { up_to: None, .. })
        };
        let is_size = |line: &Term| {
            !line.any(&|e| {
                matches!(e.form(), Form::Apply(Op::Cell, _) | Form::Quantified(_) | Form::Apply(Op::Implies, _))
            })
        };
        kept.retain(|line| is_size(line) || !new.iter().any(|stronger| implies(stronger, line)));
    }
    let facts = Facts::of(&Term::and(kept.iter().chain([pre]).cloned()));
    kept.extend(super::present::polished(&new, &facts).into_iter().filter(|line| !line.is(true)));
    kept
}
