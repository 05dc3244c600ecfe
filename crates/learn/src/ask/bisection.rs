//! Finds a threshold by search, whatever the guesses are: one number moves while the others stay.

use logic::{Behavior, Sort, Value, Var};
use paper::evidence::Evidence;

use crate::hypothesis::examples::{right_behavior, verdict};
use crate::setting::Setting;

/// The share of thresholds that are no round number.
const ODD_SHARE: f32 = 0.25;
/// A bound is not looked for further out than this.
const FURTHEST: i64 = 1000;
const MOST_ANSWERS: usize = 60;
/// What a step outwards is worth, in bits.
const OUTWARDS: f32 = 0.8;

/// An input with what the user said of it: the outputs or the verdict, or nothing if it is not allowed.
struct Point {
    input: Behavior,
    said: Option<Vec<Value>>,
}

impl Point {
    fn is_true(&self) -> bool {
        self.said.as_deref() == Some(&[Value::Bool(true)])
    }
}

/// Inputs to ask about, each with the bits that its answer would tell about a threshold.
pub fn probes(setting: &Setting, evidence: &[Evidence]) -> Vec<(Behavior, f32)> {
    let points: Vec<Point> = evidence.iter().take(MOST_ANSWERS).filter_map(|e| point(setting, e)).collect();
    let numbers =
        || setting.slots[..setting.inputs].iter().filter(|var| var.sort.is_number() && var.sort != Sort::Char);
    let mut found = Vec::new();
    for (start, var) in points.iter().flat_map(|start| numbers().map(move |var| (start, var))) {
        let line = line(&points, start, var);
        let stretches = line.chunk_by(|x, y| x.1.said == y.1.said).count();
        // In a table with several rates, an answer that stands alone is likely one more.
        let is_table =
            line.chunk_by(|x, y| x.1.said == y.1.said).filter(|run| run.len() > 1 && run[0].1.said.is_some()).count()
                > 2;
        let is_level = |point: &Point| is_table || points.iter().filter(|other| other.said == point.said).count() > 1;
        // Answers that swing back and forth, or all differ, follow no threshold.
        let kinds = (0..line.len()).filter(|at| line[..*at].iter().all(|(_, other)| other.said != line[*at].1.said));
        if stretches > kinds.count() + 1 || stretches > 2 && 4 * stretches > 3 * line.len() + 1 {
            continue;
        }
        let Some([(low, _), (high, next)]) = line.windows(2).find(|two| two[0].1.input == start.input) else {
            continue;
        };
        let is_alone = |point: &Point| point.is_true() && line.iter().filter(|(_, other)| other.is_true()).count() == 1;
        let is_island = |point: &Point| {
            let mut runs = line.chunk_by(|x, y| x.1.said == y.1.said).filter(|run| run[0].1.is_true());
            runs.clone().count() > 1 && runs.any(|run| run.len() == 1 && run[0].1.input == point.input)
        };
        let is_alone = |point: &Point| setting.inputs > 1 && is_alone(point) || is_island(point);
        if start.said != next.said && (is_alone(start) || is_alone(next)) {
            // It may be a solution of an equation, with no stretch around it.
            let beside = if is_alone(start) { low + 1 } else { high - 1 };
            found.extend((high - low > 1).then(|| (start.input.with(var.slot, Value::int(beside)), OUTWARDS)));
        } else if start.said != next.said && is_level(start) && is_level(next) {
            found.extend(
                halving(setting, *low, *high).map(|(n, bits)| (start.input.with(var.slot, Value::int(n)), bits)),
            );
        }
    }
    if let Some(anchor) = rare_anchor(setting, &points, &numbers().collect::<Vec<_>>()) {
        found.extend(numbers().flat_map(|var| outwards(&points, anchor, var)).map(|input| (input, OUTWARDS)));
    }
    found
}

/// Whether a threshold has been found and the search for others goes on, or several have been found.
pub fn is_closing_in(setting: &Setting, evidence: &[Evidence]) -> bool {
    let points: Vec<Point> = evidence.iter().take(MOST_ANSWERS).filter_map(|e| point(setting, e)).collect();
    // All the sharp ones, and those between two allowed inputs.
    let thresholds = |start: &Point, var: &Var| {
        let line = line(&points, start, var);
        let stretches: Vec<_> = line.chunk_by(|x, y| x.1.said == y.1.said).collect();
        let is_sharp = |two: &&[&[(i64, &Point)]]| {
            two.iter().all(|stretch| stretch.len() > 1) && two[0].last().is_some_and(|last| last.0 + 1 == two[1][0].0)
        };
        let sharp = stretches.windows(2).filter(is_sharp).filter(|_| 2 * stretches.len() <= line.len());
        (sharp.clone().count(), sharp.filter(|two| two.iter().all(|stretch| stretch[0].1.said.is_some())).count())
    };
    let vars = &setting.slots[..setting.inputs];
    let found: Vec<_> = points.iter().flat_map(|start| vars.iter().map(|var| thresholds(start, var))).collect();
    found.iter().any(|(_, inner)| *inner > 1)
        || found.iter().any(|(all, _)| *all > 0) && !probes(setting, evidence).is_empty()
}

fn point(setting: &Setting, evidence: &Evidence) -> Option<Point> {
    let said = match evidence.is_allowed()? {
        false => None,
        true if !setting.is_contract() => Some(vec![Value::Bool(verdict(setting, evidence)?)]),
        true => Some(right_behavior(setting, evidence)?.0.0[setting.inputs..].to_vec()),
    };
    Some(Point { input: evidence.behavior.prefix(setting.inputs), said })
}

/// The points that differ from `start` in `var` alone, by its value.
fn line<'p>(points: &'p [Point], start: &Point, var: &Var) -> Vec<(i64, &'p Point)> {
    let is_on = |point: &&Point| point.input.with(var.slot, start.input.0[var.slot].clone()) == start.input;
    let placed =
        |point: &'p Point| Some((point.input.0[var.slot].small().filter(|n| n.unsigned_abs() < 1 << 40)?, point));
    let mut line: Vec<(i64, &Point)> = points.iter().filter(is_on).filter_map(placed).collect();
    line.sort_by_key(|(n, _)| *n);
    line.dedup_by_key(|(n, _)| *n);
    line
}

/// The number between the two that best divides the likely thresholds, and how well it does.
fn halving(setting: &Setting, low: i64, high: i64) -> Option<(i64, f32)> {
    let round = setting.hints.within(low, high, false);
    // A round number may start a stretch or end one.
    let starts =
        round.iter().flat_map(|n| [(*n, *n), (*n + 1, *n)]).filter(|(start, _)| (low + 1..=high).contains(start));
    let weighed = |(start, n)| (start, (setting.hints.cost(n, false) as f32 / -2.0).exp2());
    let starts: Vec<(i64, f32)> = starts.map(weighed).collect();
    let total: f32 = starts.iter().map(|(_, weight)| weight).sum();
    let stretched = |n: i64| (n as f32 / 16.0).asinh();
    let bits = |n: i64| {
        let even = (stretched(n) - stretched(low)) / (stretched(high) - stretched(low));
        let below: f32 = starts.iter().filter(|(start, _)| *start <= n).map(|(_, weight)| weight).sum();
        let share = if total > 0.0 { ODD_SHARE * even + (1.0 - ODD_SHARE) * below / total } else { even };
        [share, 1.0 - share].iter().map(|share| -share * share.log2()).sum::<f32>()
    };
    let inside = round.iter().flat_map(|n| [n - 1, n + 1, *n]).filter(|n| (low + 1..high).contains(n));
    inside.map(|n| (n, bits(n))).filter(|(_, bits)| bits.is_finite()).max_by(|x, y| x.1.total_cmp(&y.1))
}

/// Where few inputs are true: the true one that most answers lie in line with.
fn rare_anchor<'p>(setting: &Setting, points: &'p [Point], numbers: &[&Var]) -> Option<&'p Point> {
    let is_true = |point: &&Point| point.is_true();
    let is_rare = 3 * points.iter().filter(is_true).count() <= 2 * points.len();
    let company = |point: &&Point| numbers.iter().map(|var| line(points, point, var).len()).sum::<usize>();
    points.iter().rev().filter(is_true).max_by_key(company).filter(|_| is_rare && !setting.theory.has_arrays())
}

/// A step past each end of the anchor's line, while that end is still true.
fn outwards(points: &[Point], anchor: &Point, var: &Var) -> Vec<Behavior> {
    let line = line(points, anchor, var);
    let open = |end: Option<&(i64, &Point)>| {
        end.filter(|(n, end)| end.said == anchor.said && n.abs() < FURTHEST).map(|end| end.0)
    };
    let further = |n: i64| (5 * n).max(20);
    let down = open(line.first()).map(|n| if n >= 0 { -1 } else { -further(-n) });
    let steps = down.into_iter().chain(open(line.last()).map(further));
    steps.map(|n| anchor.input.with(var.slot, Value::int(n))).collect()
}
