//! The questions that could be asked next, each with the doubt that it would remove.

use logic::outputs::{allowed_outputs, with_blank_outputs};
use logic::{Behavior, Sampler, Scale, Term};
use paper::evidence::Evidence;
use session::Ask;

use super::asked::Asked;
use super::hypothesis::Hypothesis;
use super::learn::{Concept, Doubt, Outlook, Probes, Side};
use super::present;
use super::probes::{Domain, is_large, near_misses};
use super::store::{Arena, Roles};

/// So many inputs get their outputs worked out.
const TRIED_INPUTS: usize = 110;
/// An input that the precondition rejects with less doubt than this gets the quicker question, yes or no.
const LIKELY_REJECTED: f32 = 0.1;
/// The doubt about an input with no output, or with two where one is expected.
const FAULT: f32 = 1.0;
/// The share of doubt left about a behavior with a fault that the user has already pointed at.
const EXPLAINED: f32 = 1.0 / 512.0;
/// Until so many right outputs are known, asking for one is preferred to asking for a verdict.
const FIRST_OUTPUTS: usize = 8;
/// The user's own clauses were chosen because they matter, so exceptions made of them are likely.
const EXCEPTIONS: Outlook = Outlook { tighter: 1.0, looser: 2.0, pair: 0.0 };
/// With so many answers, a hypothesis that is too simple is suspect. Earlier it is natural, and later it may be true.
const SUSPECTED: std::ops::Range<usize> = 6..20;

#[derive(Clone)]
pub struct Prospect {
    pub ask: Ask,
    pub behavior: Behavior,
    pub doubt: f32,
    /// The doubt, but no more than an answer can remove.
    pub worth: f32,
    /// How many of the lesser rivals it would rule out together.
    pub breadth: f32,
    /// Whether the hypothesis expects a yes.
    pub is_accepted: bool,
    /// For each formula in doubt: which, and the number of this question there.
    stakes: Vec<(usize, usize)>,
    /// No output was found for it, which only the solver can confirm.
    pub seems_stuck: bool,
    /// It has a fault that the user has already given as a reason.
    is_explained: bool,
}

pub struct Scorer<'a> {
    pub prospects: Vec<Prospect>,
    pub doubts: Vec<(&'a Concept, Doubt)>,
    hypothesis: &'a Hypothesis,
    roles: Roles,
    /// The hypothesis has not met the case that its signature is there for.
    is_suspicious: bool,
}

impl<'a> Scorer<'a> {
    pub fn new(
        arena: &Arena,
        domain: &Domain,
        hypothesis: &'a Hypothesis,
        evidence: &[Evidence],
        asks_outputs: bool,
    ) -> Scorer<'a> {
        let problem = &*domain.problem;
        let mut sampler = Sampler::new(
            &problem.theory,
            problem.settings.seed.wrapping_mul(0x9e37_79b9).wrapping_add(evidence.len() as u64 + 1),
        );
        let asked = Asked::new(evidence, problem.inputs);
        let answered: Vec<Behavior> =
            evidence.iter().rev().take(64).map(|e| e.behavior.prefix(problem.inputs)).collect();
        let edge = hypothesis.flags.iter().chain(&hypothesis.pre).map(|concept| concept.expr.clone());
        let edge = if problem.is_contract() { Term::and(edge) } else { hypothesis.post.expr.clone() };
        let inputs = domain.probes(&mut sampler, problem.inputs, &edge, &answered, &|input| asked.is_open(input));
        let nodes: Vec<_> = hypothesis
            .concepts()
            .flat_map(|concept| concept.best.lines.iter().flatten())
            .map(|item| item.literal.node)
            .collect();
        let mut scorer = Scorer {
            prospects: Vec::new(),
            doubts: Vec::new(),
            hypothesis,
            roles: Roles::of(arena, &nodes),
            is_suspicious: SUSPECTED.contains(&evidence.len()) && hypothesis.is_too_simple(problem),
        };
        match &hypothesis.pre {
            None => scorer.ask_verdicts(arena, &inputs),
            Some(pre) => {
                let mut on_inputs = scorer.about_inputs(arena, pre, &inputs);
                let (rejected, mut allowed): (Vec<Prospect>, Vec<Prospect>) =
                    on_inputs.drain(..).partition(|prospect| !prospect.is_accepted);
                let is_sure = |prospect: &Prospect| prospect.doubt < LIKELY_REJECTED || !asks_outputs;
                let plainly = |prospect: Prospect| match is_sure(&prospect) {
                    true => Prospect { ask: Ask::Input, ..prospect },
                    false => {
                        Prospect { behavior: with_blank_outputs(&problem.slots, prospect.behavior.clone()), ..prospect }
                    }
                };
                scorer.prospects.extend(rejected.into_iter().map(plainly));
                allowed.sort_by(|x, y| y.worth.total_cmp(&x.worth));
                if allowed.len() > TRIED_INPUTS {
                    sampler.rng.shuffle(&mut allowed[TRIED_INPUTS / 4..]);
                    allowed.truncate(TRIED_INPUTS);
                    sampler.rng.shuffle(&mut allowed);
                }
                scorer.about_outputs(arena, domain, &asked, allowed, &mut sampler, asks_outputs);
            }
        }
        scorer.discount_explained(arena, evidence);
        scorer
    }

    /// A reason decides only the behaviors with its very values, but makes those with the same fault less doubtful.
    fn discount_explained(&mut self, arena: &Arena, evidence: &[Evidence]) {
        let of = |e: &Evidence| {
            self.hypothesis.concepts().flat_map(|concept| concept.explanations(arena, e)).collect::<Vec<Term>>()
        };
        let explained = Term::or(evidence.iter().rev().take(64).flat_map(of));
        for prospect in
            self.prospects.iter_mut().filter(|prospect| !prospect.is_accepted && explained.holds(&prospect.behavior))
        {
            prospect.is_explained = true;
            for weight in [&mut prospect.doubt, &mut prospect.worth, &mut prospect.breadth] {
                *weight *= EXPLAINED;
            }
        }
    }

    fn weigh(
        &mut self,
        arena: &Arena,
        concept: &'a Concept,
        probes: &[Behavior],
        questions: &[usize],
        outlook: Outlook,
    ) -> usize {
        self.doubts.push((concept, concept.doubt(arena, probes, questions, outlook, &self.roles)));
        self.doubts.len() - 1
    }

    fn prospect(&self, ask: Ask, behavior: &Behavior, (at, question): (usize, usize)) -> Prospect {
        let doubt = &self.doubts[at].1;
        let (worth, is_accepted) = (doubt.split(question), doubt.accepted.has(question));
        Prospect {
            ask,
            behavior: behavior.clone(),
            doubt: doubt.weights[question],
            worth,
            breadth: doubt.breadths[question],
            is_accepted,
            stakes: vec![(at, question)],
            seems_stuck: false,
            is_explained: false,
        }
    }

    fn raise(&self, prospect: &mut Prospect, (at, question): (usize, usize)) {
        prospect.doubt += self.doubts[at].1.weights[question];
        prospect.worth += self.doubts[at].1.split(question);
        prospect.breadth += self.doubts[at].1.breadths[question];
        prospect.stakes.push((at, question));
    }

    fn ask_verdicts(&mut self, arena: &Arena, probes: &[Behavior]) {
        let each: Vec<usize> = (0..probes.len()).collect();
        let at = self.weigh(arena, &self.hypothesis.post, probes, &each, EXCEPTIONS.suspicious(self.is_suspicious));
        let prospects: Vec<Prospect> =
            probes.iter().enumerate().map(|(row, probe)| self.prospect(Ask::Verdict, probe, (at, row))).collect();
        self.prospects.extend(prospects);
    }

    fn about_inputs(&mut self, arena: &Arena, pre: &'a Concept, inputs: &[Behavior]) -> Vec<Prospect> {
        let each: Vec<usize> = (0..inputs.len()).collect();
        let at = self.weigh(arena, pre, inputs, &each, EXCEPTIONS.suspicious(self.is_suspicious));
        let mut prospects: Vec<Prospect> =
            inputs.iter().enumerate().map(|(row, input)| self.prospect(Ask::Output, input, (at, row))).collect();
        for flag in &self.hypothesis.flags {
            let at = self.weigh(arena, flag, inputs, &each, EXCEPTIONS);
            prospects
                .iter_mut()
                .enumerate()
                .filter(|(_, prospect)| prospect.is_accepted)
                .for_each(|(row, prospect)| self.raise(prospect, (at, row)));
        }
        prospects
    }

    /// Gives each allowed input the hypothesis's outputs and their near misses, and weighs those.
    fn about_outputs(
        &mut self,
        arena: &Arena,
        domain: &Domain,
        asked: &Asked,
        allowed: Vec<Prospect>,
        sampler: &mut Sampler,
        asks_outputs: bool,
    ) {
        let (problem, hypothesis) = (&*domain.problem, self.hypothesis);
        let (post, is_functional) = (hypothesis.post.expr.inlined(), hypothesis.is_functional && asks_outputs);
        let has_right = hypothesis.post.has_seen(Side::Yes);
        let (mut probes, mut questions, mut inputs) = (Vec::new(), Vec::new(), Vec::new());
        for mut prospect in allowed {
            let input = prospect.behavior.clone();
            let mut outputs = allowed_outputs(&problem.slots, &input, &post, 2);
            outputs.retain(|behavior| domain.admits(behavior));
            prospect.seems_stuck = outputs.is_empty() && !post.is(false);
            if outputs.is_empty() || outputs.len() > 1 && is_functional {
                (prospect.doubt, prospect.worth) = (prospect.doubt + FAULT, prospect.worth + FAULT);
            }
            let guess = outputs.first().filter(|_| !post.is(true)).cloned();
            prospect.behavior = guess.unwrap_or_else(|| with_blank_outputs(&problem.slots, input.clone()));
            let mut rows = vec![prospect.behavior.clone()];
            rows.extend(near_misses(problem, &prospect.behavior));
            if !is_functional {
                rows.truncate(if has_right { 12 } else { 4 });
                rows.extend(outputs.into_iter().skip(1));
                rows.push(borrowed_outputs(sampler, domain, &input));
                rows.retain(|row| asked.is_open(row));
            }
            rows.retain(|row| domain.admits(row));
            if probes.len() + rows.len() <= Probes::ROWS && !rows.is_empty() {
                questions.extend(std::iter::repeat_n(inputs.len(), rows.len()));
                probes.extend(rows);
                inputs.push(prospect);
            }
        }
        if is_functional {
            let at = self.weigh(arena, &hypothesis.post, &probes, &questions, for_postcondition(true));
            inputs.iter_mut().enumerate().for_each(|(question, prospect)| self.raise(prospect, (at, question)));
            return self.prospects.extend(inputs);
        }
        let each: Vec<usize> = (0..probes.len()).collect();
        let at = self.weigh(
            arena,
            &hypothesis.post,
            &probes,
            &each,
            if has_right && asks_outputs { for_postcondition(false) } else { EXCEPTIONS },
        );
        for (row, probe) in probes.iter().enumerate() {
            // Any verdict also says whether its input is allowed.
            let mut prospect = self.prospect(Ask::Verdict, probe, (at, row));
            let is_expected = prospect.is_accepted;
            for stake in inputs[questions[row]].stakes.iter().filter(|_| is_expected) {
                self.raise(&mut prospect, *stake);
            }
            self.prospects.push(prospect);
        }
        // A typed output tells more than a verdict, but only about an input that has none yet.
        let wanted = |prospect: &Prospect| asks_outputs && !asked.has_output(&prospect.behavior.prefix(problem.inputs));
        let given = hypothesis.post.examples.iter().filter(|example| example.side == Side::Yes).count();
        let weight = if given < FIRST_OUTPUTS { 64.0 } else { 1.5 };
        for (row, input) in questions.iter().enumerate().filter(|_| weight > 2.0) {
            inputs[*input].worth += self.doubts[at].1.split(row) / 4.0;
        }
        self.prospects.extend(
            inputs.into_iter().filter(wanted).map(|prospect| Prospect { worth: weight * prospect.worth, ..prospect }),
        );
    }

    /// The heaviest rival that `prospect` would tell from the hypothesis.
    pub fn rival(&self, arena: &Arena, domain: &Domain, prospect: &Prospect) -> Option<String> {
        let weight = |(at, question): &&(usize, usize)| self.doubts[*at].1.weights[*question];
        let &(at, question) = prospect.stakes.iter().max_by(|x, y| weight(x).total_cmp(&weight(y)))?;
        let (concept, doubt) = &self.doubts[at];
        let rival = doubt.rival(arena, concept, question)?;
        let is_about_input = self.hypothesis.pre.as_ref().is_some_and(|pre| std::ptr::eq(pre, *concept));
        if is_about_input && domain.requires.is_some() {
            return None;
        }
        Some(present::rival(&concept.expr, &rival, is_about_input))
    }

    /// For a predicate: the worth of `prospect`, if that is greatest where this share of the weight expects a yes.
    pub fn worth_at(&self, prospect: &Prospect, agreement: f32) -> f32 {
        let total = self.doubts[0].1.total;
        let yes = if prospect.is_accepted { total - prospect.doubt } else { prospect.doubt };
        0.5 * (yes / agreement).min((total - yes) / (1.0 - agreement))
    }

    pub fn has_large(&self, domain: &Domain, is_accepted: bool) -> bool {
        self.prospects
            .iter()
            .any(|prospect| prospect.is_accepted == is_accepted && is_large(&domain.problem, &prospect.behavior))
    }
}

/// `input` with outputs that owe nothing to the hypothesis.
fn borrowed_outputs(sampler: &mut Sampler, domain: &Domain, input: &Behavior) -> Behavior {
    let problem = &*domain.problem;
    let mut behavior = with_blank_outputs(&problem.slots, input.clone());
    let random = sampler.behavior(problem.slots.len(), Scale::Small);
    for var in problem.slots[problem.inputs..].iter().filter(|var| problem.theory.first_value(var).is_none()) {
        let alike: Vec<usize> = (0..problem.inputs).filter(|slot| problem.slots[*slot].sort == var.sort).collect();
        let copied = sampler.rng.choice(alike).filter(|_| sampler.rng.bool());
        behavior.0[var.slot] = copied.map_or(&random.0[var.slot], |slot| &input.0[slot]).clone();
    }
    sampler.nudged(&behavior, problem.inputs)
}

/// A wrongly rejected output is found by asking for outputs, not by guessing one.
fn for_postcondition(is_functional: bool) -> Outlook {
    Outlook { tighter: if is_functional { 3.0 } else { 1.0 }, looser: f32::INFINITY, pair: f32::INFINITY }
}
