//! The set of valuations that a behavior realises: one for each value of the hidden variables.

use logic::{Behavior, Form, Int, Linear, Name, Op, Quantifier, Range, Term, bind_all, definedness};
use rustc_hash::FxHashMap;

use crate::simplify::Cube;

/// Valuations by number, and how to find those of a behavior.
pub struct Valuations {
    pub all: Vec<Cube>,
    index: FxHashMap<Cube, usize>,
    /// "Some value of the hidden variables gives this valuation", with no hidden variable left in it.
    quantified: FxHashMap<usize, Term>,
    clauses: Vec<Term>,
    names: Vec<Name>,
    /// For each clause, whether it has a hidden variable.
    has_hidden: Vec<bool>,
    /// Terms near whose values some clause changes its truth.
    thresholds: Vec<Term>,
    /// How far from a threshold that can be.
    margin: i64,
    compares_with_cells: bool,
}

/// Each valuation's number, with values of the hidden variables that give it. Sorted by number.
pub type Realised = Vec<(usize, Vec<Int>)>;

impl Valuations {
    pub fn new(clauses: &[Term], names: &[Name]) -> Valuations {
        let has_hidden = |e: &Term| names.iter().any(|name| e.mentions(name));
        let (mut thresholds, mut reach, mut compares_with_cells) = (Vec::new(), 0, false);
        for clause in clauses.iter().filter(|clause| has_hidden(clause)).map(Term::inlined) {
            clause.visit(&mut |e| {
                let forms = match e.form() {
                    Form::Apply(Op::Compare(_), [x, y]) if x.sort().is_number() => vec![Linear::difference(x, y)],
                    Form::Apply(Op::Slice | Op::Drop | Op::Take | Op::Update, [array, places @ ..]) => {
                        let places = places.iter().filter(|place| place.sort().is_number());
                        places.flat_map(|place| [Linear::of(place), Linear::difference(place, &array.size())]).collect()
                    }
                    Form::Apply(Op::Member | Op::Lookup | Op::Count | Op::Compare(_), _) if has_hidden(e) => {
                        return compares_with_cells = true;
                    }
                    Form::Apply(Op::Cell, [array, index]) => {
                        vec![Linear::of(index), Linear::difference(index, &array.size())]
                    }
                    Form::Quantified(q) => vec![Linear::difference(&q.range.low, &q.range.high)],
                    Form::Apply(Op::Mod | Op::Div, [x, y]) if has_hidden(x) => {
                        return reach = reach.max(Linear::of(y).constant.abs());
                    }
                    _ => Vec::new(),
                };
                for mut form in forms {
                    let slopes: Vec<i64> =
                        names.iter().filter_map(|name| form.terms.remove(&Term::local(name))).collect();
                    let Some(&slope) = slopes.first() else { continue };
                    let terms = form.terms.len();
                    // That takes in a cell under a quantifier of the clause itself, as in `contains(a, i)`.
                    form.terms.retain(|term, _| !term.any(&|part| matches!(part.form(), Form::Local(_))));
                    compares_with_cells |= form.terms.len() < terms;
                    if slopes.len() > 1 {
                        reach = reach.max(form.constant.abs());
                    }
                    let multiple = form.scaled(-slope.signum()).expr();
                    thresholds.push(if slope.abs() == 1 {
                        multiple
                    } else {
                        multiple.binary(Op::Div, Term::int(slope.abs()))
                    });
                }
            });
        }
        thresholds.sort();
        thresholds.dedup();
        let (all, index, quantified) = Default::default();
        let (margin, has_hidden) = (names.len() as i64 + reach.min(16), clauses.iter().map(has_hidden).collect());
        Valuations {
            all,
            index,
            quantified,
            clauses: clauses.to_vec(),
            names: names.to_vec(),
            has_hidden,
            thresholds,
            margin,
            compares_with_cells,
        }
    }

    /// Every index, and the values around each threshold: between those, no clause changes.
    fn points(&self, behavior: &Behavior, also: &[Int]) -> Vec<Int> {
        let mut centres: Vec<Int> =
            self.thresholds.iter().filter_map(|term| term.number(behavior)).chain(also.iter().cloned()).collect();
        if self.compares_with_cells {
            centres.extend(
                behavior.0.iter().filter(|value| value.number().is_none()).flat_map(|value| value.numbers()).cloned(),
            );
        }
        centres.push(Int::ZERO);
        let around =
            centres.iter().flat_map(|centre| (-self.margin..=self.margin).map(|offset| centre.plus(&offset.into())));
        let mut points: Vec<Int> = around.chain((0..behavior.longest_array() as i64).map(Int::from)).collect();
        points.sort_by_key(|point| (point.is_negative(), point.abs()));
        points.dedup();
        points
    }

    /// `also` holds values that Z3 chose for the hidden variables. `None` if it is too much to evaluate.
    pub fn of(&mut self, behavior: &Behavior, also: &[Int]) -> Option<Realised> {
        let points = self.points(behavior, also);
        let combinations = points.len().checked_pow(self.names.len() as u32).filter(|count| *count <= 200_000)?;
        let mut cube = Cube::new(self.clauses.len(), []);
        let mut locals: Vec<(Name, Int)> = self.names.iter().map(|name| (name.clone(), Int::ZERO)).collect();
        let mut realised: Realised = Vec::new();
        for combination in 0..combinations {
            for (digit, (_, value)) in locals.iter_mut().enumerate() {
                *value = points[combination / points.len().pow(digit as u32) % points.len()].clone();
            }
            for (at, clause) in
                self.clauses.iter().enumerate().filter(|(at, _)| combination == 0 || self.has_hidden[*at])
            {
                cube.set(at, Some(clause.truth_with(behavior, &locals)?));
            }
            let number = self.index.get(&cube).copied().unwrap_or_else(|| {
                self.index.insert(cube.clone(), self.all.len());
                self.all.push(cube.clone());
                self.all.len() - 1
            });
            if let Err(place) = realised.binary_search_by_key(&number, |(number, _)| *number) {
                realised.insert(place, (number, locals.iter().map(|(_, value)| value.clone()).collect()));
            }
        }
        Some(realised)
    }

    /// Values that gave one behavior a missed valuation would be missed for the behaviors like it too.
    pub fn try_always(&mut self, values: &[Int]) {
        self.thresholds.extend(values.iter().cloned().map(Term::integer));
        self.thresholds.sort();
        self.thresholds.dedup();
    }

    /// "This valuation is realised." Where the clauses give no range, it asks for values near the thresholds.
    pub fn quantified(&mut self, valuation: usize) -> Term {
        if !self.quantified.contains_key(&valuation) {
            let formula = self.all[valuation].formula(&self.clauses);
            let near = |body: Term, name: &Name| Term::quantified(Quantifier::Exists, name, self.window(), body);
            let quantified = bind_all(Quantifier::Exists, &self.names, &formula);
            self.quantified.insert(valuation, quantified.unwrap_or_else(|| self.names.iter().fold(formula, near)));
        }
        self.quantified[&valuation].clone()
    }

    fn window(&self) -> Range {
        let end = |extreme: Op, margin: i64| {
            let total = self.thresholds.iter().map(|term| match definedness(term) {
                defined if defined.is(true) => term.clone(),
                defined => defined.choose(term, Term::int(0)),
            });
            total.fold(Term::int(0), |end, term| end.binary(extreme, term)).binary(Op::Add, Term::int(margin))
        };
        Range { low: end(Op::Min, -self.margin), high: end(Op::Max, self.margin), inclusive: true }
    }
}
