//! Lines that say too much or nothing: those that nothing meets, that everything meets, or that others imply.

use logic::Term;
use smt::Outcome;

use super::{Checker, Finding, Kind, Line};

impl<'a> Checker<'a> {
    /// Whether anything may meet the precondition, or with `inputs_only` false, a predicate's formula.
    pub(super) fn can_hold(&mut self, inputs_only: bool) -> bool {
        let lines = self.lines.iter().filter(|line| line.is_requirement || !inputs_only);
        let parts: Vec<(Line, &Term)> =
            lines.flat_map(|line| line.formula.conjuncts().iter().map(|part| (*line, part))).collect();
        let assumption = self.assumption(inputs_only);
        let query = |parts: &[(Line, &Term)]| -> Vec<Term> {
            parts.iter().map(|(_, part)| (*part).clone()).chain([assumption.clone()]).collect()
        };
        match self.search(inputs_only).find(&query(&parts)) {
            Outcome::Found(witness) => {
                if inputs_only && witness.behavior.longest_array() > self.short_bound {
                    // Shorter inputs may all be ruled out, and a search among them would be empty.
                    let smallest = self.search(true).smallest(&Term::and(query(&parts)), witness.behavior);
                    self.short_bound = self.short_bound.max(smallest.longest_array());
                }
                return true;
            }
            Outcome::Unknown(reason) => {
                self.give_up(Kind::NeverHolds, reason);
                return true;
            }
            Outcome::None { up_to: Some(size), .. } => {
                self.give_up(Kind::NeverHolds, smt::GaveUp::NoneUpTo(size));
                return false;
            }
            Outcome::None { up_to: None, .. } => {}
        }
        let conflict = self.needed(inputs_only, parts, &query);
        let subject = match (inputs_only, self.source) {
            (true, _) => "No input meets the precondition",
            (false, Some(_)) => "The postcondition never holds",
            (false, None) => "The predicate never holds",
        };
        let quoted: Vec<String> = conflict.iter().map(|(line, part)| format!("`{}`", line.quote(part))).collect();
        let assumed = if assumption.is(true) { "" } else { " within `assume`" };
        let cause = match &quoted[..] {
            [] => "nothing meets the `assume` lines".into(),
            [only] => format!("{only} is always false{assumed}"),
            all => format!("{} cannot hold together{assumed}", all.join(" and ")),
        };
        let mut finding = Finding::new(Kind::NeverHolds, format!("{subject}: {cause}."));
        finding = conflict.iter().fold(finding, |finding, (line, _)| finding.at(line));
        // Unless the precondition is itself at fault, the example must meet it.
        let allowed = if inputs_only { Vec::new() } else { vec![self.pre()] };
        let mut meeting = |count| {
            self.search(inputs_only).find_smallest(&[query(&conflict[..count]), allowed.clone()].concat()).behavior()
        };
        if let Some(nearest) = (0..conflict.len()).rev().find_map(&mut meeting)
            && let Some(failed) = conflict.iter().position(|(_, part)| !part.holds(&nearest))
        {
            finding = finding.showing(format!("fails {}", quoted[failed]), nearest);
        }
        self.result.findings.push(finding);
        false
    }

    /// A minimal unsatisfiable subset: the `items` that cannot be left out of `query` without making it satisfiable.
    fn needed<T: Copy>(&mut self, inputs_only: bool, mut items: Vec<T>, query: &dyn Fn(&[T]) -> Vec<Term>) -> Vec<T> {
        let Outcome::None { up_to: bound, core, .. } = self.search(inputs_only).find(&query(&items)) else {
            return items;
        };
        items = core.iter().filter_map(|at| items.get(*at).copied()).collect();
        for at in (0..items.len()).rev() {
            let fewer = [&items[..at], &items[at + 1..]].concat();
            if matches!(self.search(inputs_only).find(&query(&fewer)), Outcome::None { up_to, .. } if up_to <= bound) {
                items = fewer;
            }
        }
        items
    }

    pub(super) fn always_holds(&mut self) -> bool {
        let allowed = Term::and([self.assumption(false), self.theory.specification.pre()]);
        let query = [allowed.clone(), self.theory.specification.post().negated()];
        let up_to = match self.search(false).find(&query) {
            Outcome::None { up_to, .. } => up_to,
            other => {
                self.witness(Kind::AlwaysHolds, other);
                return false;
            }
        };
        let message = match self.theory.is_contract() {
            true => "The postcondition always holds: every output is allowed for every allowed input.",
            false => "The predicate always holds.",
        };
        let lines = self.lines.iter().filter(|line| !line.is_requirement);
        let mut finding = lines.fold(Finding { up_to, ..Finding::new(Kind::AlwaysHolds, message) }, Finding::at);
        if let Some(any) = self.search(false).find_smallest(&[allowed]).behavior() {
            finding = finding.showing("allowed, like any other", any);
        }
        self.result.findings.push(finding);
        true
    }

    /// From the last line up, so that of two lines that say the same, the first stays.
    pub(super) fn redundant_lines(&mut self) {
        // If nothing meets the lines, each follows from the others for no good reason.
        let all = [self.pre(), self.post()];
        if matches!(self.search(false).find(&all), Outcome::None { .. }) {
            return;
        }
        let mut kept = self.lines.clone();
        let mut found = Vec::new();
        for at in (0..kept.len()).rev().filter(|at| !self.lines[*at].formula.is(true)).collect::<Vec<_>>() {
            if let Some(finding) = self.redundancy(&kept, at) {
                kept.remove(at);
                found.push(finding);
            }
        }
        self.result.findings.extend(found.into_iter().rev());
    }

    fn redundancy(&mut self, lines: &[Line<'a>], at: usize) -> Option<Finding> {
        let (line, inputs_only) = (lines[at], lines[at].is_requirement);
        let mut others = [&lines[..at], &lines[at + 1..]].concat();
        others.retain(|other| other.is_requirement || !inputs_only);
        let assumption = self.assumption(inputs_only);
        let broken = [assumption.clone(), line.formula.negated()];
        let query =
            |others: &[Line]| others.iter().map(|other| other.formula).chain(&broken).cloned().collect::<Vec<_>>();
        let up_to = match self.search(inputs_only).find(&query(&others)) {
            Outcome::None { up_to, .. } if !self.is_guard(lines, at) => up_to,
            Outcome::None { .. } | Outcome::Found(_) => return None,
            Outcome::Unknown(reason) => {
                self.give_up(Kind::RedundantLine, reason);
                return None;
            }
        };
        let causes = self.needed(inputs_only, others, &query);
        let quoted: Vec<String> = causes.iter().map(|cause| format!("`{}`", cause.text())).collect();
        let message = match &quoted[..] {
            [] if assumption.is(true) => "This line always holds.".into(),
            [] => "This line holds wherever `assume` does.".into(),
            _ => format!("This line follows from {}.", quoted.join(" and ")),
        };
        let finding = Finding { up_to, ..Finding::new(Kind::RedundantLine, message).at(&line) };
        // Only a line of the precondition is ever shown to fail on an input that is not allowed.
        let allowed = [assumption, self.pre()];
        let failing = if inputs_only { broken.to_vec() } else { [&broken[..], &allowed].concat() };
        let mut smallest = |query: &[Term]| self.search(inputs_only).find_smallest(query).behavior();
        let example = if causes.is_empty() { None } else { smallest(&failing) }.or_else(|| smallest(&allowed));
        let Some(example) = example else { return Some(finding) };
        let fails = |line: &Line| !line.formula.holds(&example);
        let caption = match causes.iter().find(|cause| fails(&line) && fails(cause)) {
            Some(cause) => format!("fails it, and `{}` too", cause.quote(cause.formula)),
            None => "meets it, like any other".into(),
        };
        Some(finding.showing(caption, example))
    }
}
