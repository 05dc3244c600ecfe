//! Starting from a draft: its near variants, the answers that contradict it, and a repair that keeps its other lines.

use super::bank::Bank;
use super::belief::{Belief, Start};
use super::probes::Domain;
use crate::construct::evidence::Evidence;
use crate::construct::outputs::allowed_outputs;
use crate::construct::problem::Problem;
use crate::construct::{Ask, Audit, Verdict};
use crate::language::{Arith, Behavior, Expr, Facts, Quantified, Range, Relation, Specification};

use crate::smt::{Outcome, Solver};

/// A slip of the pen is far likelier than a line that has nothing to do with the intent.
const VARIANT_COST: f32 = 4.0;
const MOST_VARIANTS: usize = 150;

pub fn start(bank: &mut Bank, lines: &[Expr]) -> Start {
    let variants = lines.iter().filter(|line| line.extent().0 < 400).flat_map(variants).take(MOST_VARIANTS);
    let variants = variants
        .map(|variant| super::bank::Clause { negated: f32::INFINITY, ..bank.written(&variant, VARIANT_COST) })
        .collect();
    Start { variants, lines: lines.iter().map(|line| bank.arena.written(line)).collect() }
}

/// `e` with one small change anywhere in it.
fn variants(e: &Expr) -> Vec<Expr> {
    let mut all = match e {
        Expr::Compare(relation, x, y) => {
            let near = match relation {
                Relation::Lt | Relation::Gt => vec![relation.opposite().mirrored(), relation.mirrored()],
                Relation::Le | Relation::Ge => vec![relation.opposite().mirrored(), relation.mirrored(), Relation::Eq],
                Relation::Eq | Relation::Ne => vec![relation.opposite()],
            };
            near.into_iter().map(|relation| Expr::Compare(relation, x.clone(), y.clone())).collect()
        }
        Expr::Implies(x, y) => {
            vec![Expr::Iff(x.clone(), y.clone()), (**y).clone(), Expr::Implies(y.clone(), x.clone())]
        }
        Expr::Iff(x, y) => vec![Expr::Implies(x.clone(), y.clone()), Expr::Implies(y.clone(), x.clone())],
        Expr::And(parts) | Expr::Or(parts) => {
            let without =
                |at: usize| Expr::junction(matches!(e, Expr::And(_)), [&parts[..at], &parts[at + 1..]].concat());
            (0..parts.len()).map(without).collect()
        }
        Expr::Quantified(q) => {
            let mut ranges = vec![Range { inclusive: !q.range.inclusive, ..q.range.clone() }];
            ranges.extend([1, -1].map(|by| Range { low: shifted(&q.range.low, by), ..q.range.clone() }));
            ranges.extend([1, -1].map(|by| Range { high: shifted(&q.range.high, by), ..q.range.clone() }));
            ranges.rotate_left(1);
            let changed = ranges.into_iter().map(|range| Quantified { range, ..(**q).clone() });
            changed
                .chain([Quantified { kind: q.kind.dual(), ..(**q).clone() }])
                .map(|q| Expr::Quantified(q.into()))
                .collect()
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

fn shifted(e: &Expr, by: i64) -> Expr {
    match e {
        Expr::Int(n) => Expr::Int(n.plus(&by.into())),
        Expr::Arith(operator, x, y)
            if **y == Expr::int(1) && *operator == if by > 0 { Arith::Sub } else { Arith::Add } =>
        {
            (**x).clone()
        }
        _ => e.clone().arith(if by > 0 { Arith::Add } else { Arith::Sub }, Expr::int(1)),
    }
}

/// What `evidence` shows to be wrong with the draft.
fn contradiction(problem: &Problem, evidence: &Evidence) -> Option<String> {
    let draft = &problem.theory.specification;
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
                .map(|var| format!("{var} = {}", other.0[var.slot].shown(var.sort)))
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
        evidence.iter().filter_map(|e| Some((e.answer, contradiction(problem, e)?))).collect();
    let mut repair = draft.clone();
    if !contradictions.is_empty() {
        if let Some(pre) = &belief.pre {
            repair.requires = repaired(domain, &draft.requires, &pre.expr, &Expr::TRUE, is_final);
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
fn repaired(domain: &Domain, draft: &[Expr], formula: &Expr, pre: &Expr, is_final: bool) -> Vec<Expr> {
    let problem = &*domain.problem;
    let stands = |line: &&Expr| line.conjuncts().iter().all(|part| formula.conjuncts().contains(part));
    let mut kept: Vec<Expr> = draft.iter().filter(stands).cloned().collect();
    let is_new = |part: &&Expr| !kept.iter().any(|line| line.conjuncts().contains(part));
    let new: Vec<Expr> =
        formula.conjuncts().iter().filter(is_new).map(|line| line.rewritten(&mut super::idioms::idiomatic)).collect();
    if is_final {
        let mut solver = Solver::hasty(&problem.slots, &problem.work);
        let mut implies = |x: &Expr, y: &Expr| {
            matches!(solver.find(&[pre.clone(), x.clone(), y.clone().negated()]), Outcome::None { up_to: None, .. })
        };
        let is_size =
            |line: &Expr| !line.any(&|e| matches!(e, Expr::Cell(..) | Expr::Quantified(_) | Expr::Implies(..)));
        kept.retain(|line| is_size(line) || !new.iter().any(|stronger| implies(stronger, line)));
    }
    let facts = Facts::of(&Expr::and(kept.iter().chain([pre]).cloned()));
    kept.extend(super::present::polished(&new, &facts).into_iter().filter(|line| *line != Expr::TRUE));
    kept
}
