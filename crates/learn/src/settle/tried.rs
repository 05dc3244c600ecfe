//! What the answers covered, so that the user knows what `settled` rests on.

use std::collections::BTreeSet;

use logic::{Int, Sort};
use paper::evidence::Evidence;

use crate::ask::kinds::character_kind;
use crate::setting::Setting;

pub fn summary(setting: &Setting, evidence: &[Evidence]) -> String {
    let (mut numbers, mut sizes, mut characters) = (BTreeSet::<&Int>::new(), BTreeSet::new(), BTreeSet::new());
    let answered: Vec<&Evidence> = evidence.iter().filter(|e| e.is_allowed().is_some()).collect();
    for (var, value) in answered.iter().flat_map(|e| setting.slots[..setting.inputs].iter().zip(&e.behavior.0)) {
        value.visit(&var.sort, &mut |part, sort| match part.number() {
            Some(code) if *sort == Sort::Char => _ = characters.insert(character_kind(code)),
            Some(n) => _ = numbers.insert(n),
            None => sizes.extend(sort.is_collection().then(|| part.cells().len())),
        });
    }
    let parts = [
        numbers.first().zip(numbers.last()).map(|(least, most)| format!("numbers from {least} to {most}")),
        sizes.first().zip(sizes.last()).map(|(least, most)| format!("sizes from {least} to {most}")),
        (!characters.is_empty()).then(|| format!("characters: {}", Vec::from_iter(characters).join(", "))),
    ];
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    format!("Tried in {} answers{}{}.", answered.len(), if parts.is_empty() { "" } else { ": " }, parts.join("; "))
}
