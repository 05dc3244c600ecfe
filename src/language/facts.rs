//! What is known at a point in a formula, as linear inequalities. Sound but incomplete, and needs no solver.

use super::{Arith, Expr, Linear, Quantifier, Relation, definedness};

/// Elimination can square the number of inequalities; past this, the proof is given up.
const MOST_INEQUALITIES: usize = 200;
/// Facts are copied at every step into a formula. Forgetting later ones is sound, and keeps long specifications linear.
const MOST_FORMULAS: usize = 64;

#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// Each is at least zero.
    pub(super) bounds: Vec<Linear>,
    nonzero: Vec<Linear>,
    formulas: Vec<Expr>,
}

impl Facts {
    pub fn of(formula: &Expr) -> Facts {
        Facts::default().with(formula, true)
    }

    /// These facts, and that `formula` has this `truth`.
    pub fn with(&self, formula: &Expr, truth: bool) -> Facts {
        let mut facts = self.clone();
        facts.assume(formula, truth);
        facts
    }

    /// The facts that still hold inside a quantifier that binds `name`.
    pub fn hiding(&self, name: &str) -> Facts {
        let mut facts = self.clone();
        let clear = |linear: &Linear| linear.terms.keys().all(|term| !term.mentions(name));
        facts.bounds.retain(clear);
        facts.nonzero.retain(clear);
        facts.formulas.retain(|formula| !formula.mentions(name));
        facts
    }

    /// Adds what the known `forall`s of one `!=`, such as a divisor's, say about `member`, where it is in their range.
    pub fn instantiate(&mut self, member: &Expr) {
        let instance = |known: &Expr| match known {
            Expr::Quantified(q)
                if q.kind == Quantifier::Forall && matches!(q.body, Expr::Compare(Relation::Ne, ..)) =>
            {
                self.proves(&q.range.contains(member)).then(|| q.body.substituted(&q.name, member))
            }
            _ => None,
        };
        let instances: Vec<Expr> = self.formulas.iter().take(8).filter_map(instance).collect();
        instances.iter().for_each(|instance| self.assume(instance, true));
    }

    pub fn assume(&mut self, formula: &Expr, truth: bool) {
        self.record(formula, truth);
        let is_plain = |e: &Expr| {
            e.conjuncts().iter().all(|part| matches!(part, Expr::Compare(..)) && definedness(part) == Expr::TRUE)
        };
        let fires = |known: &Expr| matches!(known, Expr::Implies(x, y) if is_plain(x) && is_plain(y) && self.proves(x));
        if let Some(at) = self.formulas.iter().take(8).position(fires)
            && let Expr::Implies(_, then) = self.formulas.remove(at)
        {
            self.assume(&then, true);
        }
    }

    fn record(&mut self, formula: &Expr, truth: bool) {
        match (formula, truth) {
            (Expr::Not(inner), _) => self.assume(inner, !truth),
            (Expr::And(parts), true) | (Expr::Or(parts), false) => {
                parts.iter().for_each(|part| self.assume(part, truth))
            }
            (Expr::Implies(x, y), false) => {
                self.assume(x, true);
                self.assume(y, false);
            }
            (Expr::Compare(relation, x, y), true) => {
                self.relate(*relation, x, y);
                for condition in definedness(formula).conjuncts() {
                    if let Expr::Compare(relation, x, y) = condition {
                        self.relate(*relation, x, y);
                    }
                }
            }
            (Expr::Compare(relation, x, y), false) if self.proves(&definedness(formula)) => {
                self.relate(relation.opposite(), x, y);
            }
            (Expr::Perm(a, b), true) => self.relate(Relation::Eq, &Expr::Size(a.clone()), &Expr::Size(b.clone())),
            (Expr::Quantified(q), _) if (q.kind == Quantifier::Exists) == truth => {
                let last = if q.range.inclusive { Relation::Le } else { Relation::Lt };
                self.relate(last, &q.range.low, &q.range.high);
                self.bounds.extend(Facts::default().with(&q.body, truth).hiding(&q.name).bounds);
            }
            _ if self.formulas.len() < MOST_FORMULAS => self.formulas.push(formula.clone().signed(truth)),
            _ => {}
        }
    }

    fn relate(&mut self, relation: Relation, x: &Expr, y: &Expr) {
        let excess = Linear::difference(x, y);
        match relation {
            Relation::Ge => self.bounds.push(excess),
            Relation::Gt => self.bounds.push(excess.offset(-1)),
            Relation::Le | Relation::Lt => self.relate(relation.mirrored(), y, x),
            Relation::Eq => self.bounds.extend([excess.scaled(-1), excess]),
            Relation::Ne => self.nonzero.push(excess),
        }
    }

    pub fn proves(&self, formula: &Expr) -> bool {
        match formula {
            Expr::Bool(true) => true,
            Expr::And(parts) => parts.iter().all(|part| self.proves(part)),
            Expr::Compare(..) => self.proves(&definedness(formula)) && self.proves_where_defined(formula),
            _ => self.formulas.contains(formula),
        }
    }

    /// `proves`, for a comparison whose sides are known to be defined.
    pub fn proves_where_defined(&self, formula: &Expr) -> bool {
        let Expr::Compare(relation, x, y) = formula else { return self.proves(formula) };
        let excess = Linear::difference(x, y);
        let at_least = |n: i64| self.proves_nonnegative(&excess.clone().offset(-n));
        let at_most = |n: i64| self.proves_nonnegative(&excess.scaled(-1).offset(n));
        match relation {
            Relation::Ge => at_least(0),
            Relation::Gt => at_least(1),
            Relation::Le => at_most(0),
            Relation::Lt => at_most(-1),
            Relation::Eq => at_least(0) && at_most(0),
            Relation::Ne => {
                self.nonzero.contains(&excess)
                    || self.nonzero.contains(&excess.scaled(-1))
                    || at_least(1)
                    || at_most(-1)
            }
        }
    }

    pub fn proves_nonnegative(&self, goal: &Linear) -> bool {
        if goal.terms.is_empty() && goal.constant >= 0 {
            return true;
        }
        let mut system = self.bounds.clone();
        system.push(goal.scaled(-1).offset(-1));
        let mut terms: Vec<Expr> = system.iter().chain(&self.nonzero).flat_map(|l| l.terms.keys().cloned()).collect();
        terms.sort();
        terms.dedup();
        system.extend(terms.iter().flat_map(axioms));
        // An `inout` array keeps its size.
        let sizes =
            || terms.iter().filter_map(|term| if let Expr::Size(array) = term { Some((array, term)) } else { None });
        for (array, size) in sizes() {
            let twins = sizes().filter(|(other, _)| other.name == array.name && other.old != array.old);
            system.extend(twins.map(|(_, other)| Linear::difference(size, other)));
        }
        // `x != 0` and `x >= 0` give `x >= 1`.
        for side in self.nonzero.iter().flat_map(|linear| [linear.clone(), linear.scaled(-1)]) {
            if is_contradictory([&system[..], &[side.scaled(-1).offset(-1)]].concat()) {
                system.push(side.offset(-1));
            }
        }
        is_contradictory(system)
    }
}

/// Inequalities that hold of a non-linear term wherever it is defined.
fn axioms(term: &Expr) -> Vec<Linear> {
    let itself = Linear::of(term);
    match term {
        Expr::Size(_) | Expr::Count(..) | Expr::Abs(_) => vec![itself],
        Expr::Arith(Arith::Min, x, y) => vec![Linear::difference(x, term), Linear::difference(y, term)],
        Expr::Arith(Arith::Max, x, y) => vec![Linear::difference(term, x), Linear::difference(term, y)],
        Expr::Arith(Arith::Mod, _, divisor) if matches!(**divisor, Expr::Size(_)) => {
            vec![itself, Linear::difference(divisor, term).offset(-1)]
        }
        Expr::Arith(Arith::Mod, ..) => vec![itself],
        Expr::Arith(Arith::Div, x, divisor) => match Linear::of(divisor) {
            Linear { terms, constant: n @ 1.. } if terms.is_empty() => {
                let remainder = Linear::of(x).plus(&itself, -n);
                vec![remainder.scaled(-1).offset(n - 1), remainder]
            }
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

/// Fourier-Motzkin elimination, rounding each inequality to the integers.
fn is_contradictory(mut system: Vec<Linear>) -> bool {
    loop {
        system.retain(Linear::is_modest);
        system.iter_mut().for_each(tighten);
        if system.iter().any(|row| row.terms.is_empty() && row.constant < 0) {
            return true;
        }
        system.retain(|row| !row.terms.is_empty());
        system.sort();
        system.dedup_by(|weaker, stronger| weaker.terms == stronger.terms);
        let Some(term) = system.first().and_then(|row| row.terms.keys().next().cloned()) else { return false };
        if system.len() > MOST_INEQUALITIES {
            return false;
        }
        let (with, mut without): (Vec<_>, Vec<_>) = system.into_iter().partition(|row| row.coefficient(&term) != 0);
        for lower in with.iter().filter(|row| row.coefficient(&term) > 0) {
            for upper in with.iter().filter(|row| row.coefficient(&term) < 0) {
                without.push(lower.scaled(-upper.coefficient(&term)).plus(upper, lower.coefficient(&term)));
            }
        }
        system = without;
    }
}

fn tighten(row: &mut Linear) {
    fn gcd(a: i64, b: i64) -> i64 {
        if b == 0 { a } else { gcd(b, a % b) }
    }
    let divisor = row.terms.values().fold(0, |divisor, n| gcd(n.abs(), divisor));
    if divisor > 1 {
        row.terms.values_mut().for_each(|n| *n /= divisor);
        row.constant = row.constant.div_euclid(divisor);
    }
}
