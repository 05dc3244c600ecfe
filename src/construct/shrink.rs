//! Making a witness quick to judge: short arrays, small numbers, and distinct values where that is possible.

use crate::language::{Behavior, Int, Value, Var};

/// Calls of `keep` that one witness may cost.
const MOST_TRIES: usize = 600;

/// A behavior at least as readable as `start` that `keep` still accepts.
pub fn shrink(start: &Behavior, slots: &[Var], keep: &mut dyn FnMut(&Behavior) -> bool) -> Behavior {
    let mut best = (effort(start, slots), start.clone());
    let mut tries_left = MOST_TRIES;
    let mut attempt = |best: &mut (u64, Behavior), candidate: Behavior| {
        let effort = effort(&candidate, slots);
        let is_tried = effort < best.0 && tries_left > 0;
        tries_left -= usize::from(is_tried);
        let is_better = is_tried && keep(&candidate);
        if is_better {
            *best = (effort, candidate);
        }
        is_better
    };
    for _ in 0..3 {
        let before = best.0;
        for candidate in compressed(&best.1, slots) {
            attempt(&mut best, candidate);
        }
        while best.1.longest_array() <= 64
            && shortened(&best.1, slots).into_iter().any(|shorter| attempt(&mut best, shorter))
        {}
        for var in &slots[..start.0.len()] {
            for at in 0..best.1.0[var.slot].numbers().len().min(64) {
                let old = best.1.0[var.slot].numbers()[at].clone();
                // Equal values often have to stay equal, so they are tried together first.
                for together in [true, false] {
                    for new in replacements(&old, var) {
                        let mut candidate =
                            mapped(&best.1, &|n| if together && *n == old { new.clone() } else { n.clone() });
                        candidate.0[var.slot].numbers_mut()[at] = new;
                        if attempt(&mut best, candidate) {
                            break;
                        }
                    }
                }
            }
        }
        if best.0 == before {
            break;
        }
    }
    best.1
}

/// How hard a behavior is to read. A row of equal values tells little, so repeats count against it.
fn effort(behavior: &Behavior, slots: &[Var]) -> u64 {
    let mut effort = 0;
    let mut seen: Vec<&Int> = Vec::new();
    for (var, value) in slots.iter().zip(&behavior.0) {
        effort += 40 * value.cells().len() as u64;
        for number in value.numbers() {
            effort += match number.small() {
                Some(n @ 0x61..=0x7a) if var.sort.is_text() => (n - 0x61) as u64,
                Some(0x20) if var.sort.is_text() => 8,
                _ if var.sort.is_text() => 35,
                Some(n @ 0..=9) => n as u64,
                Some(n @ -9..0) => 7 + n.unsigned_abs(),
                Some(n @ -99..=99) => 14 + n.unsigned_abs() / 4,
                _ => 30 + 2 * number.bits(),
            };
            effort += 6 * u64::from(seen.contains(&number));
            if seen.len() < 32 {
                seen.push(number);
            }
        }
    }
    effort
}

fn replacements(old: &Int, var: &Var) -> Vec<Int> {
    if var.sort.is_text() {
        return "abcd ".chars().map(|c| (c as i64).into()).collect();
    }
    let closer = [2, 10].into_iter().filter_map(|by| old.quotient(&by.into()));
    (0..8).chain([-1, -2]).map(Int::from).chain(closer).chain([old.minus(&1.into()), old.plus(&1.into())]).collect()
}

fn mapped(behavior: &Behavior, change: &dyn Fn(&Int) -> Int) -> Behavior {
    let mut behavior = behavior.clone();
    behavior.0.iter_mut().flat_map(Value::numbers_mut).for_each(|n| *n = change(n));
    behavior
}

/// The same order among the numbers, with the gaps closed: all of them, or only those too large to be an index.
fn compressed(behavior: &Behavior, slots: &[Var]) -> Vec<Behavior> {
    let numeric = slots.iter().zip(&behavior.0).filter(|(var, _)| !var.sort.is_text());
    let mut numbers: Vec<&Int> = numeric.flat_map(|(_, value)| value.numbers()).collect();
    numbers.sort();
    numbers.dedup();
    let rank = |n: &Int| numbers.partition_point(|other| *other < n) as i64;
    let beyond = |low: i64, high: i64| {
        mapped(behavior, &|n| match n {
            _ if numbers.binary_search(&n).is_err() => n.clone(),
            _ if *n >= high.into() => (high + rank(n) - rank(&high.into())).into(),
            _ if *n < low.into() => (low + rank(n) - rank(&low.into())).into(),
            _ => n.clone(),
        })
    };
    vec![beyond(0, 0), beyond(-1, behavior.longest_array() as i64 + 1)]
}

/// One place gone from one array or from all, with and without moving the indices after it down.
fn shortened(behavior: &Behavior, slots: &[Var]) -> Vec<Behavior> {
    let slots = &slots[..behavior.0.len()];
    let mut groups: Vec<Option<&Var>> = vec![None];
    groups.extend(slots.iter().filter(|var| var.sort.is_array()).map(Some));
    let mut shorter = Vec::new();
    for (group, at) in
        groups.into_iter().flat_map(|group| (0..behavior.longest_array()).rev().map(move |at| (group, at)))
    {
        let mut cut = behavior.clone();
        for var in slots.iter().filter(|var| group.is_none_or(|chosen| chosen.name == var.name)) {
            if let Value::Array(cells) = &mut cut.0[var.slot]
                && at < cells.len()
            {
                cells.remove(at);
            }
        }
        let moved = |n: &Int| if *n > (at as i64).into() { n.minus(&1.into()) } else { n.clone() };
        let mut scalars_moved = cut.clone();
        scalars_moved
            .0
            .iter_mut()
            .filter(|value| value.cells().is_empty())
            .flat_map(Value::numbers_mut)
            .for_each(|n| *n = moved(n));
        shorter.extend([mapped(&cut, &moved), scalars_moved, cut].into_iter().rev());
    }
    shorter
}
