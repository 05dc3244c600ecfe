//! What is known at a point in a formula, as linear inequalities. Sound but incomplete, and needs no solver.

use crate::{Binder, Binding, Domain, Form, Linear, Op, Quantifier, Relation, Sort, Term, definedness};

/// Elimination can square the number of inequalities; past this, the proof is given up.
const MOST_INEQUALITIES: usize = 200;
/// Facts are copied at every step into a formula. Forgetting later ones is sound, and keeps long specifications linear.
const MOST_FORMULAS: usize = 64;

#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// Linear terms that are known to be at least zero: `i < n` is kept as `n - i - 1`.
    pub(super) bounds: Vec<Linear>,
    nonzero: Vec<Linear>,
    formulas: Vec<Term>,
}

impl Facts {
    pub fn of(formula: &Term) -> Facts {
        Facts::default().with(formula, true)
    }

    /// These facts, and that `formula` has this `truth`.
    pub fn with(&self, formula: &Term, truth: bool) -> Facts {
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

    /// From a known `forall i in r: a[i] != 0`, adds `a[member] != 0` if `member` is in `r`. That guards a division.
    fn instantiate(&mut self, member: &Term) {
        let instance = |known: &Term| match known.form() {
            Form::Quantified(q) if q.kind == Quantifier::Forall && q.body.op() == Some(Op::Compare(Relation::Ne)) => {
                self.proves(&q.range.contains(member)).then(|| q.body.substituted(q.name, member))
            }
            _ => None,
        };
        let instances: Vec<Term> = self.formulas.iter().take(8).filter_map(instance).collect();
        instances.iter().for_each(|instance| self.assume(instance, true));
    }

    /// From a known `forall row in m: row.size > 1`, adds that of `local`, if it is a member of `m` or an index into it.
    fn instantiate_members(&mut self, binder: &Binder, local: &Term) {
        let instance = |known: &Term| {
            let all = known.binder().filter(|all| all.kind == Binding::Quantify(Quantifier::Forall))?;
            let is_plain = all.body.conjuncts().iter().all(|part| matches!(part.op(), Some(Op::Compare(_))));
            let member = match (&all.domain, &binder.domain) {
                _ if !is_plain || all.filter.is_some() => None,
                (Domain::Members(of), Domain::Range(_)) if of.sort().is_array() => {
                    Some(of.cell(local)).filter(|cell| self.proves(&definedness(cell)))
                }
                (theirs, ours) => (theirs == ours).then(|| local.clone()),
            };
            Some(all.body.substituted(&all.name, &member?))
        };
        let instances: Vec<Term> = self.formulas.iter().take(8).filter_map(instance).collect();
        instances.iter().for_each(|instance| self.assume(instance, true));
    }

    /// The facts in the scope of `binder`, whose domain is defined.
    pub fn inside(&self, binder: &Binder) -> Facts {
        let (mut inside, local) = (self.hiding(&binder.name), binder.local());
        if !binder.hides_itself() && !local.sort().is_bool() {
            inside.assume(&binder.domain.contains(&local), true);
            let is_ranged = matches!(binder.domain, Domain::Range(_));
            if is_ranged && binder.body.any(&|e| matches!(e.op(), Some(Op::Div | Op::Mod))) {
                inside.instantiate(&local);
            }
            inside.instantiate_members(binder, &local);
        }
        inside
    }

    pub fn assume(&mut self, formula: &Term, truth: bool) {
        self.record(formula, truth);
        let is_plain = |e: &Term| {
            e.conjuncts()
                .iter()
                .all(|part| matches!(part.form(), Form::Apply(Op::Compare(_), _)) && definedness(part).is(true))
        };
        let fires = |known: &Term| matches!(known.form(), Form::Apply(Op::Implies, [x, y]) if is_plain(x) && is_plain(y) && self.proves(x));
        if let Some(at) = self.formulas.iter().take(8).position(fires)
            && let Form::Apply(Op::Implies, [_, then]) = self.formulas.remove(at).form()
        {
            self.assume(then, true);
        }
    }

    fn record(&mut self, formula: &Term, truth: bool) {
        match (formula.form(), truth) {
            (Form::Apply(Op::Not, [inner]), _) => self.assume(inner, !truth),
            (Form::Apply(Op::And, parts), true) | (Form::Apply(Op::Or, parts), false) => {
                parts.iter().for_each(|part| self.assume(part, truth))
            }
            (Form::Apply(Op::Implies, [x, y]), false) => {
                self.assume(x, true);
                self.assume(y, false);
            }
            (Form::Apply(Op::Compare(relation), [x, y]), true) => {
                self.relate(relation, x, y);
                self.record_definedness(formula);
            }
            (Form::Apply(Op::Compare(relation), [x, y]), false) if self.proves(&definedness(formula)) => {
                self.relate(relation.opposite(), x, y);
            }
            (Form::Apply(Op::Perm, [a, b]), true) => self.relate(Relation::Eq, &a.size(), &b.size()),
            (Form::Apply(Op::Member, [_, collection]), true) => {
                self.relate(Relation::Gt, &collection.size(), &Term::int(0));
                self.record_definedness(formula);
                self.remember(formula.clone());
            }
            (Form::Quantified(q), _) if (q.kind == Quantifier::Exists) == truth => {
                let last = if q.range.inclusive { Relation::Le } else { Relation::Lt };
                self.relate(last, &q.range.low, &q.range.high);
                self.bounds.extend(Facts::default().with(q.body, truth).hiding(q.name).bounds);
            }
            _ => self.remember(formula.signed(truth)),
        }
    }

    fn remember(&mut self, formula: Term) {
        if self.formulas.len() < MOST_FORMULAS {
            self.formulas.push(formula);
        }
    }

    fn record_definedness(&mut self, atom: &Term) {
        for condition in definedness(atom).conjuncts() {
            match condition.form() {
                Form::Apply(Op::Compare(relation), [x, y]) => self.relate(relation, x, y),
                Form::Apply(Op::Implies, _) => {}
                _ => self.remember(condition.clone()),
            }
        }
    }

    fn relate(&mut self, relation: Relation, x: &Term, y: &Term) {
        if !x.sort().is_number() {
            if let Some((x, y)) = sizes(x, y).filter(|_| relation == Relation::Eq || is_empty(x) || is_empty(y)) {
                self.relate(relation, &x, &y);
            }
            return self.remember(x.compare(relation, y));
        }
        let excess = Linear::difference(x, y);
        match relation {
            Relation::Ge => self.bounds.push(excess),
            Relation::Gt => self.bounds.push(excess.offset(-1)),
            Relation::Le | Relation::Lt => self.relate(relation.mirrored(), y, x),
            Relation::Eq => self.bounds.extend([excess.scaled(-1), excess]),
            Relation::Ne => self.nonzero.push(excess),
        }
    }

    pub fn proves(&self, formula: &Term) -> bool {
        match formula.form() {
            Form::Bool(true) => true,
            Form::Apply(Op::And, parts) => parts.iter().all(|part| self.proves(part)),
            Form::Apply(Op::Compare(_), _) => self.proves(&definedness(formula)) && self.proves_where_defined(formula),
            _ if self.formulas.contains(formula) => true,
            Form::Apply(Op::Implies, [test, then]) => self.with(test, true).proves(then),
            _ => formula.binder().is_some_and(|binder| {
                let needs_no_domain = binder.kind == Binding::Quantify(Quantifier::Forall);
                let is_bound = |term: &Term| term.sort().is_bool() || self.proves(&definedness(term));
                (needs_no_domain || binder.kind == Binding::Let && binder.domain.terms().all(is_bound))
                    && self.inside(binder).proves(&binder.body)
            }),
        }
    }

    /// `proves`, for a comparison whose sides are known to be defined.
    pub fn proves_where_defined(&self, formula: &Term) -> bool {
        let Form::Apply(Op::Compare(relation), [x, y]) = formula.form() else {
            return self.formulas.contains(formula) || self.proves(formula);
        };
        if !x.sort().is_number() {
            let by_size = sizes(x, y).filter(|_| relation == Relation::Ne || is_empty(x) || is_empty(y));
            return self.formulas.contains(formula)
                || by_size.is_some_and(|(x, y)| self.proves_where_defined(&x.compare(relation, y)));
        }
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
        let mut terms: Vec<Term> = system.iter().chain(&self.nonzero).flat_map(|l| l.terms.keys().cloned()).collect();
        terms.sort();
        terms.dedup();
        let mut next = 0;
        while let Some(term) = terms.get(next).filter(|_| next < MOST_INEQUALITIES).cloned() {
            for axiom in axioms(&term) {
                let new: Vec<Term> = axiom.terms.keys().filter(|part| !terms.contains(part)).cloned().collect();
                terms.extend(new);
                system.push(axiom);
            }
            next += 1;
        }
        // An `inout` array keeps its size.
        let sizes = || {
            terms
                .iter()
                .filter_map(|term| Some((term.operands(Op::Size)?[0].var().filter(|array| array.keeps_size())?, term)))
        };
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
fn axioms(term: &Term) -> Vec<Linear> {
    let itself = Linear::of(term);
    let mut axioms = match term.form() {
        Form::Apply(Op::Size, [list]) => [vec![itself], size_axioms(term, list)].concat(),
        Form::Apply(Op::Count | Op::Abs | Op::Gcd, _) => vec![itself],
        Form::Apply(Op::Min, [x, y]) => vec![Linear::difference(x, term), Linear::difference(y, term)],
        Form::Apply(Op::Max, [x, y]) => vec![Linear::difference(term, x), Linear::difference(term, y)],
        Form::Apply(Op::Mod, [_, divisor]) if divisor.op() == Some(Op::Size) || is_positive(divisor) => {
            vec![itself, Linear::difference(divisor, term).offset(-1)]
        }
        Form::Apply(Op::Mod, _) => vec![itself],
        Form::Apply(Op::Pow | Op::Shl, [base, _]) if is_positive(base) => vec![itself.offset(-1)],
        Form::Apply(Op::Mul, [x, y]) if [x, y].into_iter().all(is_natural) => vec![itself],
        Form::Apply(Op::Least | Op::Greatest | Op::Sum | Op::Product, [list]) if has_natural_cells(list) => {
            vec![itself]
        }
        Form::Apply(Op::Div, [x, divisor]) => match Linear::of(divisor) {
            Linear { terms, constant: n @ 1.. } if terms.is_empty() => {
                let remainder = Linear::of(x).plus(&itself, -n);
                vec![remainder.scaled(-1).offset(n - 1), remainder]
            }
            _ => Vec::new(),
        },
        _ => Vec::new(),
    };
    axioms.extend(term.sort().least().map(|least| Linear::difference(term, &Term::integer(least))));
    axioms.extend(term.sort().most().map(|most| Linear::difference(&Term::integer(most), term)));
    axioms
}

/// How the `size` of a computed `list` follows from its operands.
fn size_axioms(size: &Term, list: &Term) -> Vec<Linear> {
    let exactly = match list.form() {
        Form::Literal(value) => Term::int(value.cells().len() as i64),
        Form::Apply(Op::ArrayOf | Op::Some, cells) => Term::int(cells.len() as i64),
        Form::Apply(Op::Slice, [_, low, high]) => high.binary(Op::Sub, low),
        Form::Apply(Op::Drop, [array, count]) => array.size().binary(Op::Sub, count),
        Form::Apply(Op::Take, [_, count]) => count.clone(),
        Form::Apply(Op::Concat | Op::Merge, [x, y]) => x.size().binary(Op::Add, y.size()),
        Form::Apply(Op::Update | Op::Reverse | Op::Sort | Op::ToMultiset | Op::Keys, [whole, ..]) => whole.size(),
        Form::Bind(Binder { kind: Binding::Collect, domain, filter: None, .. }) => match domain {
            Domain::Range(range) => {
                return vec![
                    Linear::of(size)
                        .plus(&Linear::difference(&range.high, &range.low), -1)
                        .offset(-i64::from(range.inclusive)),
                ];
            }
            Domain::Members(members) | Domain::Value(members) => members.size(),
        },
        _ => return Vec::new(),
    };
    vec![Linear::difference(size, &exactly), Linear::difference(&exactly, size)]
}

fn is_positive(term: &Term) -> bool {
    matches!(term.form(), Form::Int(n) if *n > 0.into())
}

fn is_natural(term: &Term) -> bool {
    match term.form() {
        Form::Int(n) => !n.is_negative(),
        Form::Apply(Op::Size | Op::Count | Op::Abs | Op::Mod | Op::Gcd, _) => true,
        Form::Apply(Op::Add | Op::Mul | Op::Div | Op::Min | Op::Max, parts) => parts.iter().all(is_natural),
        _ => term.sort().least().is_some_and(|least| !least.is_negative()),
    }
}

fn has_natural_cells(list: &Term) -> bool {
    match list.form() {
        Form::Apply(Op::ArrayOf, cells) => cells.iter().all(is_natural),
        Form::Bind(Binder { kind: Binding::Collect, body, .. }) => is_natural(body),
        _ => *list.sort().cell(0) == Sort::Nat,
    }
}

/// `[]`, `{}` or `none`.
fn is_empty(term: &Term) -> bool {
    matches!(term.form(), Form::Literal(value) if value.cells().is_empty())
}

/// The sizes of two collections or options, which are equal if they are.
fn sizes(x: &Term, y: &Term) -> Option<(Term, Term)> {
    (x.sort().is_collection() || matches!(x.sort(), Sort::Option(_))).then(|| (x.size(), y.size()))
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
