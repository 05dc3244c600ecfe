//! Quantifiers with the wrong connective after their guard, such as `exists i :: 0 <= i < n ==> a[i] == r`.
//!
//! A verifier proves the clause with ease, or never has to, so nothing else tells its author.

use logic::Place;
use paper::feasibility::twins;

use super::{Checker, Finding, Kind};
use crate::verbatim;

impl Checker<'_> {
    /// Whether there are any. Two outputs for one input then show what the contract lets through.
    pub(super) fn vacuous_quantifiers(&mut self) -> bool {
        let Some(source) = self.source.filter(|source| !source.constant_quantifiers.is_empty()) else { return false };
        let mut findings: Vec<Finding> = source.constant_quantifiers.iter().map(finding).collect();
        if self.theory.is_contract()
            && let Some((first, second)) = self.two_outputs().behavior().map(|pair| twins(self.theory, &pair))
        {
            findings[0] = findings[0].clone().showing("allowed", first).showing("also allowed", second);
        }
        self.result.findings.extend(findings);
        true
    }
}

fn finding((place, truth): &(Place, bool)) -> Finding {
    let text = verbatim(place);
    let advice = match truth {
        true if text.contains("==>") => " Any value that fails the guard meets `==>`; `exists` needs `&&` there.",
        false if text.contains("&&") => " Any value that fails the guard breaks `&&`; `forall` needs `==>` there.",
        _ => "",
    };
    let finding = Finding::new(Kind::VacuousQuantifier, format!("This quantifier is always {truth}.{advice}"));
    Finding { lines: vec![text], places: vec![place.clone()], ..finding }
}
