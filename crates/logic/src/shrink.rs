//! Making a witness quick to judge: few cells, small numbers, and distinct values where that is possible.

use crate::{Behavior, Int, Sort, Value, Var};

/// Calls of `keep` that one witness may cost.
const MOST_TRIES: usize = 600;
/// Cells past this many in one list are left as they are.
const MOST_CELLS: usize = 64;

/// The indices that lead from a behavior to a value inside it, the slot first.
type Path = Vec<usize>;

/// A behavior at least as readable as `start` that `keep` still accepts.
pub fn shrink(start: &Behavior, slots: &[Var], keep: &mut dyn FnMut(&Behavior) -> bool) -> Behavior {
    let slots = &slots[..start.0.len()];
    let mut best = (effort(start, slots), start.clone());
    let mut tries_left = MOST_TRIES;
    let mut attempt = |best: &mut (u64, Behavior), candidate: Behavior| {
        let candidate = Behavior(slots.iter().zip(&candidate.0).map(|(var, value)| value.fitted(&var.sort)).collect());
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
        while best.1.longest_array() <= MOST_CELLS
            && shortened(&best.1, slots).into_iter().any(|shorter| attempt(&mut best, shorter))
        {}
        for (path, sort) in places(&best.1, slots).into_iter().filter(|(_, sort)| sort.is_number()) {
            // A change to a member may have put a set in another order, or made it smaller.
            let Some(Value::Int(old)) = inside(&mut best.1.clone(), &path).cloned() else { continue };
            // Equal values often have to stay equal, so they are tried together first.
            for together in [true, false] {
                for new in replacements(&old, sort) {
                    let mut candidate =
                        mapped(&best.1, &|n| if together && *n == old { new.clone() } else { n.clone() });
                    inside(&mut candidate, &path).into_iter().for_each(|number| *number = new.clone().into());
                    if attempt(&mut best, candidate) {
                        break;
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

fn places<'s>(behavior: &Behavior, slots: &'s [Var]) -> Vec<(Path, &'s Sort)> {
    fn add<'s>(value: &Value, sort: &'s Sort, path: Path, places: &mut Vec<(Path, &'s Sort)>) {
        places.push((path.clone(), sort));
        for (at, cell) in value.cells().iter().enumerate().take(MOST_CELLS) {
            add(cell, sort.cell(at), [&path[..], &[at]].concat(), places);
        }
    }
    let mut places = Vec::new();
    slots
        .iter()
        .zip(&behavior.0)
        .enumerate()
        .for_each(|(at, (var, value))| add(value, &var.sort, vec![at], &mut places));
    places
}

fn inside<'b>(behavior: &'b mut Behavior, path: &[usize]) -> Option<&'b mut Value> {
    path[1..].iter().try_fold(&mut behavior.0[path[0]], |value, at| value.cells_mut()?.get_mut(*at))
}

/// How hard a behavior is to read. A row of equal values tells little, so repeats count against it.
fn effort(behavior: &Behavior, slots: &[Var]) -> u64 {
    let mut effort = 0;
    let mut seen: Vec<&Int> = Vec::new();
    for (var, value) in slots.iter().zip(&behavior.0) {
        value.visit(&var.sort, &mut |part, sort| {
            let Some(number) = part.number() else { return effort += 40 * part.cells().len() as u64 };
            effort += match (number.small(), sort) {
                (Some(n @ 0x61..=0x7a), Sort::Char) => (n - 0x61) as u64,
                (Some(0x20), Sort::Char) => 8,
                (Some(0x21..=0x7e), Sort::Char) => 35,
                (_, Sort::Char) => 50,
                (Some(n @ 0..=9), _) => n as u64,
                (Some(n @ -9..0), _) => 7 + n.unsigned_abs(),
                (Some(n @ -99..=99), _) => 14 + n.unsigned_abs() / 4,
                _ => 30 + 2 * number.bits(),
            };
            effort += 6 * u64::from(seen.contains(&number));
            if seen.len() < 32 {
                seen.push(number);
            }
        });
    }
    effort
}

fn replacements(old: &Int, sort: &Sort) -> Vec<Int> {
    if *sort == Sort::Char {
        return "abcd A0~!".chars().map(|c| (c as i64).into()).collect();
    }
    let closer = [2, 10].into_iter().filter_map(|by| old.quotient(&by.into()));
    (0..8).chain([-1, -2]).map(Int::from).chain(closer).chain([old.minus(&1.into()), old.plus(&1.into())]).collect()
}

fn mapped(behavior: &Behavior, change: &dyn Fn(&Int) -> Int) -> Behavior {
    Behavior(behavior.0.iter().map(|value| value.map_numbers(&Sort::Unknown, &mut |n, _| change(n))).collect())
}

/// Replaces the numbers by smaller ones in the same order, as `[40, 7, 95]` by `[1, 0, 2]`: all of them, or only those
/// too large to be an index.
fn compressed(behavior: &Behavior, slots: &[Var]) -> Vec<Behavior> {
    let mut numbers: Vec<&Int> = Vec::new();
    for (var, value) in slots.iter().zip(&behavior.0) {
        value.visit(&var.sort, &mut |part, sort| numbers.extend(part.number().filter(|_| *sort != Sort::Char)));
    }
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

/// One place gone from one variable or from all, with and without moving the indices after it down; then one cell
/// gone from a list inside a variable.
fn shortened(behavior: &Behavior, slots: &[Var]) -> Vec<Behavior> {
    let can_shorten = |sort: &Sort| sort.is_collection() || matches!(sort, Sort::Option(_));
    let without = |behavior: &mut Behavior, path: &[usize], at: usize| {
        let cells = inside(behavior, path).and_then(Value::cells_mut).filter(|cells| at < cells.len());
        cells.map(|cells| cells.remove(at))
    };
    let lists = || slots.iter().enumerate().filter(|(_, var)| can_shorten(&var.sort));
    let groups = [None].into_iter().chain(lists().map(|(_, var)| Some(var)));
    let mut shorter = Vec::new();
    for (group, at) in groups.flat_map(|group| (0..behavior.longest_array()).rev().map(move |at| (group, at))) {
        let mut cut = behavior.clone();
        for (slot, _) in lists().filter(|(_, var)| group.is_none_or(|chosen| chosen.name == var.name)) {
            without(&mut cut, &[slot], at);
        }
        let moved = |n: &Int| if *n > (at as i64).into() { n.minus(&1.into()) } else { n.clone() };
        let scalars_moved = cut.0.iter().map(|value| value.number().map_or_else(|| value.clone(), |n| moved(n).into()));
        shorter.extend([cut.clone(), Behavior(scalars_moved.collect()), mapped(&cut, &moved)]);
    }
    for (path, _) in places(behavior, slots).into_iter().filter(|(path, sort)| path.len() > 1 && can_shorten(sort)) {
        let cut = |at| Some(behavior.clone()).and_then(|mut cut| without(&mut cut, &path, at).map(|_| cut));
        shorter.extend((0..MOST_CELLS).map_while(cut));
    }
    shorter
}
