//! The kinds of input on which functions often differ. A result is settled only when each has been tried.

use std::hash::{BuildHasher, Hash};

use logic::{Behavior, Int, Op, Relation, Sort, Term, Value, Var};
use rustc_hash::FxBuildHasher;

use crate::setting::{Setting, holds};

/// With more written clauses than this, they are tried one at a time and not together.
const MOST_PAIRED: usize = 12;
const MOST_TRIPLED: usize = 6;
pub const COMMON_MARKS: &str = ".,;:!?-_";

/// How much a kind matters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Need {
    Welcome,
    /// Some allowed input must be of this kind.
    Once,
    /// For a function that says yes or no: an input with each verdict must be.
    EachVerdict,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Kind {
    pub id: u64,
    pub need: Need,
}

pub struct Kinds<'s> {
    setting: &'s Setting,
    /// Each is a kind: arithmetic on two inputs that just fits their sort, or does not.
    overflows: Vec<Term>,
}

#[derive(Default)]
pub struct Gathered(Vec<Kind>);

impl Gathered {
    pub fn kinds(&self) -> &[Kind] {
        &self.0
    }

    pub fn is_within(&self, other: &Gathered) -> bool {
        self.0.iter().all(|kind| other.0.contains(kind))
    }

    pub fn extend(&mut self, other: Gathered) {
        self.0.extend(other.0);
    }

    /// Each kind once.
    pub fn distinct(mut self) -> Vec<Kind> {
        self.0.sort_unstable();
        self.0.dedup();
        self.0
    }

    pub fn add(&mut self, is_so: bool, need: Need, name: impl Hash) {
        if is_so {
            self.0.push(Kind { id: FxBuildHasher.hash_one(name), need });
        }
    }
}

pub fn character_kind(code: &Int) -> &'static str {
    match code.character() {
        Some('a'..='z') => "lower case",
        Some('A'..='Z') => "upper case",
        Some('0'..='9') => "digits",
        Some(' ') => "spaces",
        Some('!'..='~') => "punctuation",
        _ => "others",
    }
}

impl<'s> Kinds<'s> {
    pub fn new(setting: &'s Setting) -> Kinds<'s> {
        let bounded: Vec<&Var> =
            setting.slots[..setting.inputs].iter().filter(|var| var.sort.most().is_some()).take(3).collect();
        let mut overflows = Vec::new();
        for (x, y) in bounded.iter().enumerate().flat_map(|(at, x)| bounded[at + 1..].iter().map(move |y| (x, y))) {
            let Some((least, most)) = x.sort.least().zip(x.sort.most()) else { continue };
            for result in [Op::Add, Op::Sub, Op::Mul, Op::Div].map(|op| x.term().binary(op, y.term())) {
                overflows.push(result.compare(Relation::Gt, Term::integer(most.clone())));
                overflows.push(result.compare(Relation::Lt, Term::integer(least.clone())));
            }
        }
        Kinds { setting, overflows }
    }

    /// `input` may be a whole behavior, for the user's clauses about it.
    pub fn of(&self, input: &Behavior) -> Gathered {
        let (mut kinds, vars) = (Gathered::default(), &self.setting.slots[..self.setting.inputs]);
        for (var, value) in vars.iter().zip(&input.0) {
            of_value(var, value, vars.len(), self.setting.is_binary() && !self.setting.theory.has_arrays(), &mut kinds);
            vars[..var.slot].iter().for_each(|other| of_pair((other, &input.0[other.slot]), (var, value), &mut kinds));
        }
        of_window(vars, input, &mut kinds);
        of_all_numbers(vars, input, &mut kinds);
        for (at, overflow) in self.overflows.iter().enumerate() {
            kinds.add(holds(overflow, input), Need::Once, ("overflow", at));
        }
        let clauses = self.setting.clauses.iter().filter(|clause| clause.within(input.0.len())).take(60);
        let truths: Vec<(usize, bool)> = clauses.map(|clause| holds(clause, input)).enumerate().collect();
        let together = if self.setting.theory.grammar.is_empty() { Need::EachVerdict } else { Need::Welcome };
        for (at, truth) in truths.iter().enumerate() {
            kinds.add(true, together, truth);
            for (second, other) in truths[..at].iter().enumerate().filter(|_| truths.len() <= MOST_PAIRED) {
                kinds.add(true, together, (truth, other));
                truths[..second]
                    .iter()
                    .for_each(|third| kinds.add(truths.len() <= MOST_TRIPLED, together, (truth, other, third)));
            }
        }
        kinds
    }
}

/// `is_test` is for a function from numbers to yes or no, which is all bounds.
fn of_value(var: &Var, value: &Value, inputs: usize, is_test: bool, kinds: &mut Gathered) {
    let is_scalar = var.sort.is_scalar();
    let if_alone = if inputs == 1 && is_scalar { Need::Once } else { Need::Welcome };
    value.visit(&var.sort, &mut |part, sort| {
        let mut add = |is_so, need, name: &str| kinds.add(is_so, need, (var.slot, sort.depth(), name));
        match part {
            Value::Bool(truth) => add(true, Need::Once, if *truth { "true" } else { "false" }),
            Value::Int(code) if *sort == Sort::Char => {
                add(true, Need::Once, character_kind(code));
                // Text functions single these out, and one string tries them all.
                let mark = code.character().and_then(|c| COMMON_MARKS.matches(c).next());
                add(
                    mark.is_some(),
                    if is_scalar || inputs > 1 { Need::Welcome } else { Need::Once },
                    mark.unwrap_or_default(),
                );
            }
            Value::Int(n) => {
                let small = n.small().unwrap_or(if n.is_negative() { i64::MIN } else { i64::MAX });
                add(small < 0, Need::EachVerdict, "negative");
                add((-99..0).contains(&small), if_alone, "a little negative");
                add(small == 0, Need::Once, "zero");
                add(small == 1, Need::Welcome, "one");
                add((2..10).contains(&small), Need::Once, "one digit");
                add((10..100).contains(&small), if is_test { Need::EachVerdict } else { if_alone }, "two digits");
                add((32..100).contains(&small) && is_test, Need::EachVerdict, "high two digits");
                add((100..1000).contains(&small), if_alone, "three digits");
                add((1000..10_000).contains(&small), Need::Welcome, "four digits");
                add(small >= 100, Need::EachVerdict, "large");
                add(small >= if is_scalar { 100_000 } else { 1000 }, Need::Once, "very large");
                add(small <= -100, if_alone, "very negative");
                let is_round = small >= 100 && small % 100 == 0;
                add(is_round, if_alone, "round");
                add(
                    is_round && small % 200 != 0,
                    if is_test && inputs == 1 { Need::EachVerdict } else { Need::Welcome },
                    "odd hundreds",
                );
                add(small < 0 && small % 2 != 0, Need::Once, "odd and negative");
                add(small > 2, Need::Welcome, if small % 2 == 0 { "even" } else { "odd" });
                add(sort.most().as_ref() == Some(n), Need::Once, "most");
                add(small < 0 && sort.least().as_ref() == Some(n), Need::Once, "least");
            }
            Value::List(cells) if matches!(sort, Sort::Option(_)) => {
                add(true, Need::Once, if cells.is_empty() { "none" } else { "some" })
            }
            Value::List(cells) if sort.is_collection() => {
                add(cells.is_empty(), Need::Once, "empty");
                add(cells.len() == 1, Need::Once, "one cell");
                add(cells.len() == 2, Need::Welcome, "two cells");
                add(cells.len() >= if sort.cell(0).is_scalar() { 5 } else { 3 }, Need::EachVerdict, "long");
                add(
                    cells.len() >= 8 && sort.cell(0).is_scalar(),
                    if inputs <= 2 { Need::Once } else { Need::Welcome },
                    "very long",
                );
                add(cells.len() > 2, Need::Welcome, if cells.len() % 2 == 0 { "even size" } else { "odd size" });
                add((1..cells.len()).any(|at| cells[..at].contains(&cells[at])), Need::EachVerdict, "repeats");
                let distinct = cells.iter().collect::<std::collections::BTreeSet<_>>().len();
                add(cells.len() >= 5 && distinct > 1 && distinct + 2 <= cells.len(), Need::Once, "many repeats");
                let letters =
                    || cells.iter().filter_map(|cell| cell.number()?.character()).filter(|_| sort.is_string());
                let has_twin =
                    |c: char| c.is_ascii_uppercase() && letters().any(|other| other == c.to_ascii_lowercase());
                add(letters().any(has_twin), if inputs == 1 { Need::Once } else { Need::Welcome }, "both cases");
                add(cells.windows(2).any(|two| two[0] == two[1]), Need::Once, "run");
                add(!cells.is_sorted(), Need::EachVerdict, "falls");
                add(!cells.iter().rev().is_sorted(), Need::EachVerdict, "rises");
                add(
                    cells.len() > 1 && cells.iter().all(|cell| cell.number().is_some_and(Int::is_negative)),
                    Need::Welcome,
                    "all negative",
                );
                add(cells.iter().any(|cell| cell.cells().len() != cells[0].cells().len()), Need::Once, "ragged");
                // A scan from one end often passes over these, and otherwise stops at once.
                let blank = Value::int(if sort.is_string() { i64::from(b' ') } else { 0 });
                let is_row = sort.is_number_array() && cells.len() > 1;
                add(is_row && cells.first() == Some(&blank), Need::Once, "blank first");
                add(is_row && cells.last() == Some(&blank), Need::Once, "blank last");
                let words = cells.split(|cell| *cell == blank).filter(|word| !word.is_empty());
                add(sort.is_string() && words.count() > 1, Need::Once, "several words");
                add(sort.is_number_array() && is_mixed(cells, sort.is_string()), Need::Once, "mixed");
            }
            Value::List(_) => {}
        }
    });
}

/// Whether small cells swing between the signs, or text between kinds of character. Such an array parts the functions
/// that treat each cell alone from those that look at runs, totals or neighbours.
fn is_mixed(cells: &[Value], is_text: bool) -> bool {
    let numbers = || cells.iter().filter_map(Value::number);
    let class =
        |n: &Int| if is_text { character_kind(n) } else { ["positive", "negative"][usize::from(n.is_negative())] };
    let classes: Vec<&str> = numbers().filter(|n| n.abs() > 1.into() && (is_text || n.bits() < 6)).map(class).collect();
    classes.chunk_by(|x, y| x == y).count() >= 5
}

/// For a function of several numbers and nothing else.
fn of_all_numbers(vars: &[Var], input: &Behavior, kinds: &mut Gathered) {
    if vars.len() < 2 || !are_plain_numbers(vars) {
        return;
    }
    let numbers = &input.0[..vars.len()];
    // There every tie holds and every product vanishes at once, and functions often make a case of it.
    kinds.add(numbers.iter().all(|n| n.small() == Some(0)), Need::Once, "all zero");
    for (slot, n) in numbers.iter().enumerate() {
        kinds.add(numbers.iter().filter(|other| *other <= n).count() == 1, Need::Once, (slot, "the least"));
        kinds.add(numbers.iter().filter(|other| *other >= n).count() == 1, Need::Once, (slot, "the greatest"));
    }
}

pub fn are_plain_numbers(vars: &[Var]) -> bool {
    vars.iter().all(|var| var.sort.is_number() && var.sort != Sort::Char)
}

/// Two numbers beside an array may be the ends of a part of it, and a short or plain part shows little.
fn of_window(vars: &[Var], input: &Behavior, kinds: &mut Gathered) {
    let place = |var: &Var| usize::try_from(input.0[var.slot].small().filter(|_| var.sort != Sort::Char)?).ok();
    let places: Vec<usize> = vars.iter().filter_map(place).collect();
    let numbers: Vec<&Var> = vars.iter().filter(|var| var.sort.is_number()).collect();
    for array in vars.iter().filter(|var| var.sort.is_array()) {
        let cells = input.0[array.slot].cells();
        let is_telling = |from: usize, to: usize| {
            let part = cells.get(from..to).unwrap_or_default();
            from > 0 && to < cells.len() && !part.is_sorted() && !part.iter().rev().is_sorted()
        };
        let has_window = places.iter().any(|from| places.iter().any(|to| is_telling(*from, *to)));
        kinds.add(has_window, Need::Once, (array.slot, "window"));
        // A third number, before or after those two, may be looked for in the part.
        let [first, second, third] = numbers[..] else { continue };
        for (from, to, key) in [(first, second, third), (second, third, first)] {
            let ends = place(from).zip(place(to)).filter(|(from, to)| *from > 0 && from + 1 < *to);
            let Some(part) = ends.and_then(|(from, to)| cells.get(from..=to)) else { continue };
            let (at, key) = (key.slot, &input.0[key.slot]);
            kinds.add(part[0] != *key && part.contains(key), Need::Once, (array.slot, at, "in the window"));
            kinds.add(!part.contains(key) && cells.contains(key), Need::Once, (array.slot, at, "outside it"));
        }
    }
}

fn of_pair((x, x_value): (&Var, &Value), (y, y_value): (&Var, &Value), kinds: &mut Gathered) {
    let mut add = |is_so, need, name: &str, order: Option<std::cmp::Ordering>| {
        kinds.add(is_so, need, (x.slot, y.slot, name, order))
    };
    match (x.sort.is_collection(), y.sort.is_collection()) {
        (false, false) if x.sort.is_number() && y.sort.is_number() => {
            add(true, Need::Once, "order", Some(x_value.cmp(y_value)));
            let are_digits = [x_value, y_value].iter().all(|value| value.small().is_some_and(|n| (1..10).contains(&n)));
            add(are_digits && x_value != y_value, Need::Welcome, "small", Some(x_value.cmp(y_value)));
            let sizes = x_value.number().zip(y_value.number()).map(|(x, y)| (x.bits(), y.bits()));
            let is_lopsided = sizes.is_some_and(|(x, y)| x.min(y) > 0 && x.abs_diff(y) >= 3);
            add(is_lopsided, Need::EachVerdict, "lopsided", Some(x_value.cmp(y_value)));
            add(true, Need::Welcome, "signs", Some((*x_value < Value::int(0)).cmp(&(*y_value < Value::int(0)))));
        }
        (true, true) => {
            add(true, Need::Once, "sizes", Some(x_value.cells().len().cmp(&y_value.cells().len())));
            add(x_value.cells().iter().any(|cell| y_value.cells().contains(cell)), Need::Once, "shared", None);
            add(x_value == y_value && x_value.cells().len() > 1, Need::Welcome, "same", None);
        }
        (true, false) | (false, true) => {
            let (cells, one) =
                if x.sort.is_collection() { (x_value.cells(), y_value) } else { (y_value.cells(), x_value) };
            let count = cells.iter().filter(|cell| *cell == one).count();
            add(!cells.is_empty(), Need::Once, "occurs", Some(count.cmp(&1)));
            // 0 and 1 are neutral in so many terms that an input which matters can look unused.
            add(
                count > 0 && cells.len() > 3 && one.number().is_some_and(|n| n.bits() > 2),
                Need::Once,
                "stands out",
                None,
            );
            add(
                !cells.is_empty() && one.number().is_some(),
                Need::Welcome,
                "index",
                Some(one.cmp(&Value::int(cells.len() as i64))),
            );
        }
        _ => {}
    }
}
