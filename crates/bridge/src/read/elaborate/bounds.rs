//! Domains for the variables of a quantifier that was written over a whole type.
//!
//! The usual `forall i :: 0 <= i < n ==> p` takes its range from its guard, and keeps its shape and its places. Other
//! formulas are split into cases, or bounded by the collections that they mention, or left to `logic::bind_all`.

use std::sync::Arc;

use logic::limits::EXPRESSION_NODES;
use logic::{
    Def, Domain, Facts, Form, Int, Name, Op, Quantifier, Range, Relation, Sort, Term, Value, bind_all, is_partial,
    within_sort,
};
use syntax::{Mistake, reads_lost};

use super::absence::deciding_collections;
use super::counts::permutation;

/// Splitting into cases can double the formula each time.
const MOST_ATTEMPTS: usize = 200;
/// A machine integer of up to this many bits needs no other bound than its type.
const ENUMERATED_BITS: u8 = 8;

#[derive(Clone)]
pub struct Unbounded {
    pub name: Name,
    /// Its uses have the widened sort, and so do not rely on its range.
    pub sort: Sort,
    pub bits: Option<u8>,
}

/// `low < high` or `low <= high`, whichever way round it was written. The flag says that it is strict.
fn ordering(guard: &Term) -> Option<(&Term, &Term, bool)> {
    match guard.form() {
        Form::Apply(Op::Compare(relation @ (Relation::Lt | Relation::Le)), [x, y]) => {
            Some((x, y, relation == Relation::Lt))
        }
        Form::Apply(Op::Compare(relation @ (Relation::Gt | Relation::Ge)), [x, y]) => {
            Some((y, x, relation == Relation::Gt))
        }
        _ => None,
    }
}

fn successor(term: &Term) -> Term {
    match term.value().and_then(Value::number) {
        Some(n) => Term::integer(n.plus(&Int::from(1))),
        None => term.binary(Op::Add, Term::int(1)),
    }
}

/// One end of a range.
struct End {
    term: Term,
    is_strict: bool,
    /// The guard that says just this, and so is not needed once the range does.
    guard: Option<usize>,
}

impl Unbounded {
    fn local(&self) -> Term {
        Term::local_of(&self.name, self.sort.widened())
    }

    /// `term` with the variable at the sort that `domain` gives it.
    pub fn retagged(&self, term: &Term, domain: &Domain) -> Term {
        if *domain.sort() == self.sort.widened() {
            term.clone()
        } else {
            term.substituted(&self.name, &domain.local(&self.name))
        }
    }

    /// A bound that the `guards` give directly, or through `others`, as `i < j < n` does for `i`.
    fn end(
        &self,
        is_upper: bool,
        others: &[Unbounded],
        guards: &[Term],
        is_free: &dyn Fn(&Term) -> bool,
    ) -> Option<End> {
        let mut reached = vec![(self, false)];
        let mut next = 0;
        while let Some((variable, was_strict)) = reached.get(next).copied() {
            for (at, (low, high, is_strict)) in
                guards.iter().enumerate().filter_map(|(at, guard)| Some((at, ordering(guard)?)))
            {
                let ((near, far), is_strict) =
                    (if is_upper { (low, high) } else { (high, low) }, is_strict || was_strict);
                if near.is_local(&variable.name) && is_free(far) {
                    return Some(End { term: far.clone(), is_strict, guard: (next == 0).then_some(at) });
                }
                let is_new = |other: &&Unbounded| reached.iter().all(|(known, _)| known.name != other.name);
                let step = others.iter().find(|other| near.is_local(&variable.name) && far.is_local(&other.name));
                reached.extend(step.filter(is_new).map(|other| (other, is_strict)));
            }
            next += 1;
        }
        None
    }

    /// What it is no further from zero than, by a guard such as `x * x <= n` or `x * x * x == n`.
    fn reach_of_power(&self, guard: &Term) -> Option<Term> {
        fn degree(term: &Term, name: &str) -> Option<usize> {
            let product = || term.operands(Op::Mul)?.iter().map(|factor| degree(factor, name)).sum();
            if term.is_local(name) { Some(1) } else { product() }
        }
        if let Some((power, limit, _)) = ordering(guard) {
            return degree(power, &self.name).filter(|degree| degree % 2 == 0).map(|_| limit.clone());
        }
        let [x, y] = guard.operands(Op::Compare(Relation::Eq))? else { return None };
        let (_, value) = [(x, y), (y, x)]
            .into_iter()
            .find(|(power, _)| degree(power, &self.name).is_some_and(|degree| degree > 1))?;
        Some(value.unary(Op::Abs))
    }

    /// The limit of its sort, unless that is too far to count to.
    fn limit(&self, is_upper: bool) -> Option<End> {
        let is_small = matches!(self.sort, Sort::Machine(machine) if machine.bits <= ENUMERATED_BITS);
        let limit =
            if is_upper { self.sort.most() } else { self.sort.least() }.filter(|n| is_small || *n == Int::ZERO)?;
        Some(End { term: Term::integer(limit), is_strict: false, guard: None })
    }

    /// A domain that holds every value for which all `guards` hold, and that mentions none of the `others`.
    ///
    /// The guards that it makes needless are taken out. If it goes beyond the variable's sort, one is added.
    pub fn take_domain(&self, others: &[Unbounded], guards: &mut Vec<Term>) -> Option<Domain> {
        let is_free =
            |term: &Term| !term.mentions(&self.name) && others.iter().all(|other| !term.mentions(&other.name));
        let members = || {
            guards.iter().enumerate().find_map(|(at, guard)| match guard.form() {
                Form::Apply(Op::Member, [x, collection]) if x.is_local(&self.name) && is_free(collection) => {
                    Some((Domain::Members(collection.refined(&self.sort.clone().array())), vec![at]))
                }
                _ => None,
            })
        };
        let range = |with_limits: bool| {
            let end = |is_upper| {
                self.end(is_upper, others, guards, &is_free).or_else(|| self.limit(is_upper).filter(|_| with_limits))
            };
            let (low, high) = (end(false)?, end(true)?);
            let first = if low.is_strict { successor(&low.term) } else { low.term };
            let range = Range { low: first, high: high.term, inclusive: !high.is_strict };
            Some((Domain::Range(range), low.guard.into_iter().chain(high.guard).collect()))
        };
        let one_value = || {
            guards.iter().enumerate().find_map(|(at, guard)| {
                let [x, y] = guard.operands(Op::Compare(Relation::Eq))? else { return None };
                let (_, value) = [(x, y), (y, x)].into_iter().find(|(x, y)| x.is_local(&self.name) && is_free(y))?;
                Some((Domain::Members(Term::apply(Op::ArrayOf, [value.refined(&self.sort)])), vec![at]))
            })
        };
        let roots = || {
            let reach = guards.iter().find_map(|guard| self.reach_of_power(guard).filter(is_free))?;
            let low = self.end(false, others, guards, &is_free).or_else(|| self.limit(false));
            let low = low.map_or_else(|| reach.minus_sign(), |low| low.term);
            Some((Domain::Range(Range { low, high: reach, inclusive: true }), Vec::new()))
        };
        let truths = || {
            let both = Term::apply(Op::ArrayOf, [false, true].map(Term::bool));
            self.sort.is_bool().then(|| (Domain::Members(both), Vec::new()))
        };
        let (domain, used) =
            range(false).or_else(members).or_else(one_value).or_else(|| range(true)).or_else(roots).or_else(truths)?;
        let mut places = 0..;
        guards.retain(|_| places.next().is_some_and(|at| !used.contains(&at)));
        guards.splice(0..0, self.range_guard(&domain).conjuncts().iter().cloned());
        Some(domain)
    }

    /// What keeps it within its sort, where `domain` does not.
    fn range_guard(&self, domain: &Domain) -> Term {
        // The members of a collection of bit-vectors are bit-vectors, whatever sort its term has.
        if *domain.sort() == self.sort || self.bits.is_some() && matches!(domain, Domain::Members(_)) {
            return Term::bool(true);
        }
        let (local, needed) = (self.local(), within_sort(&self.local(), &self.sort));
        let Domain::Range(range) = domain else { return needed };
        let is_below_limit =
            self.sort.most().is_some_and(|most| range.high.sort().most().is_some_and(|highest| highest <= most));
        let facts = Facts::of(&range.contains(&local));
        let is_met =
            |part: &&Term| facts.proves(part) || is_below_limit && ordering(part).is_some_and(|(x, ..)| *x == local);
        Term::and(needed.conjuncts().iter().filter(|part| !is_met(part)).cloned())
    }
}

/// The guards of a quantifier's body, and what it says under them.
fn split(kind: Quantifier, body: &Term) -> (Vec<Term>, Term) {
    if kind == Quantifier::Exists {
        return (body.conjuncts().to_vec(), Term::bool(true));
    }
    let (mut guards, mut rest) = (Vec::new(), body);
    while let Some([guard, then]) = rest.operands(Op::Implies) {
        guards.extend_from_slice(guard.conjuncts());
        rest = then;
    }
    (guards, rest.clone())
}

fn under(kind: Quantifier, guards: &[Term], body: Term) -> Term {
    let guard = Term::and(guards.iter().cloned());
    if kind == Quantifier::Forall { guard.implies(body) } else { Term::and([guard, body]) }
}

pub struct Bounder<'a> {
    /// Whether a `def` has no body yet.
    is_open: &'a dyn Fn(&Arc<Def>) -> bool,
    attempts: usize,
    /// The guard that a read lacks, if that is why there is no result.
    missing_guard: Option<Term>,
}

impl<'a> Bounder<'a> {
    pub fn new(is_open: &'a dyn Fn(&Arc<Def>) -> bool) -> Self {
        Bounder { is_open, attempts: 0, missing_guard: None }
    }

    /// `kind variables :: body`, with a domain for each variable.
    pub fn quantified(mut self, kind: Quantifier, variables: &[Unbounded], body: &Term) -> Result<Term, Mistake> {
        self.bounded(kind, variables, body).ok_or_else(|| match self.missing_guard {
            Some(guard) => Mistake::Unsupported(format!("a quantifier that reads without the guard `{guard}`")),
            None => {
                Mistake::Unbounded(variables.iter().map(|variable| &*variable.name).collect::<Vec<_>>().join("`, `"))
            }
        })
    }

    fn bounded(&mut self, kind: Quantifier, variables: &[Unbounded], body: &Term) -> Option<Term> {
        // Every type has a value, so a variable that is never used changes nothing.
        let variables: Vec<Unbounded> =
            variables.iter().filter(|variable| body.mentions(&variable.name)).cloned().collect();
        if variables.is_empty() {
            return Some(body.clone());
        }
        self.attempts += 1;
        if self.attempts > MOST_ATTEMPTS {
            return None;
        }
        self.by_guards(kind, &variables, body)
            .or_else(|| permutation(kind, &variables, body, self.is_open))
            .or_else(|| self.by_cases(kind, &variables, body))
            .or_else(|| self.by_absence(kind, &variables, body))
            .or_else(|| self.by_arithmetic(kind, &variables, body))
    }

    fn by_guards(&mut self, kind: Quantifier, variables: &[Unbounded], body: &Term) -> Option<Term> {
        let (guards, conclusion) = split(kind, body);
        let is_outside = |guard: &&Term| variables.iter().all(|variable| !guard.mentions(&variable.name));
        let (outside, guards) = guards.split_at(guards.iter().take_while(is_outside).count());
        variables.iter().enumerate().find_map(|(at, variable)| {
            let (others, mut guards) = ([&variables[..at], &variables[at + 1..]].concat(), guards.to_vec());
            let domain = variable.take_domain(&others, &mut guards)?;
            let inner =
                variable.retagged(&self.bounded(kind, &others, &under(kind, &guards, conclusion.clone()))?, &domain);
            Some(under(kind, outside, Term::quantified_over(kind, &variable.name, domain, inner)))
        })
    }

    /// `forall` distributes over `and` and the two halves of `<==>`, and either kind over the cases of a guard.
    fn by_cases(&mut self, kind: Quantifier, variables: &[Unbounded], body: &Term) -> Option<Term> {
        let (guards, conclusion) = split(kind, body);
        let parts = match conclusion.form() {
            Form::Apply(Op::And, parts) => parts.to_vec(),
            Form::Apply(Op::Iff, [x, y]) => vec![x.implies(y), y.implies(x)],
            Form::Apply(Op::If, [test, x, y]) => vec![test.implies(x), test.negated().implies(y)],
            _ => Vec::new(),
        };
        let mut cases: Vec<Term> = parts.into_iter().map(|part| under(kind, &guards, part)).collect();
        if cases.is_empty() {
            let at = guards.iter().position(|guard| guard.op() == Some(Op::Or))?;
            let with_case = |case: &Term| [&guards[..at], case.conjuncts(), &guards[at + 1..]].concat();
            cases =
                guards[at].disjuncts().iter().map(|case| under(kind, &with_case(case), conclusion.clone())).collect();
        }
        let cases = cases.iter().map(|case| self.bounded(kind, variables, case)).collect::<Option<Vec<_>>>()?;
        Some(Term::junction(kind == Quantifier::Forall, cases))
    }

    /// Only the members of some collections matter, if every other value leaves the verdict as it is.
    fn by_absence(&mut self, kind: Quantifier, variables: &[Unbounded], body: &Term) -> Option<Term> {
        let is_forall = kind == Quantifier::Forall;
        variables.iter().enumerate().find_map(|(at, variable)| {
            let others = [&variables[..at], &variables[at + 1..]].concat();
            let hidden = others.iter().map(|other| other.name.clone()).collect();
            let collections = deciding_collections(body, &variable.local(), is_forall, hidden, self.is_open)?;
            let inner = self.bounded(kind, &others, body)?;
            let each = collections.into_iter().map(Domain::Members).map(|domain| {
                let inner = variable.retagged(&under(kind, &[variable.range_guard(&domain)], inner.clone()), &domain);
                Term::quantified_over(kind, &variable.name, domain, inner)
            });
            Some(Term::junction(is_forall, each))
        })
    }

    fn by_arithmetic(&mut self, kind: Quantifier, variables: &[Unbounded], body: &Term) -> Option<Term> {
        let is_integer = |variable: &Unbounded| variable.sort.is_number() && variable.sort != Sort::Char;
        if !variables.iter().all(is_integer) || body.extent().0 > EXPRESSION_NODES / 100 {
            return None;
        }
        let ranges: Vec<Term> =
            variables.iter().map(|variable| within_sort(&variable.local(), &variable.sort)).collect();
        let names: Vec<Name> = variables.iter().map(|variable| variable.name.clone()).collect();
        let bound = bind_all(kind, &names, &under(kind, &ranges, body.clone()))?;
        // No other language takes a read out of range for false, so that rule must not decide the formula.
        let without_reads = || bind_all(kind, &names, &under(kind, &ranges, with_opaque_reads(body, &names)));
        if let Some(guard) = names.iter().find_map(|name| reads_lost(name, body, &bound))
            && without_reads().is_none_or(|other| other != bound)
        {
            self.missing_guard = Some(guard);
            return None;
        }
        let is_far =
            |end: &Term| end.value().and_then(Value::number).is_some_and(|n| n.bits() > 2 * u64::from(ENUMERATED_BITS));
        let is_unusable = |part: &Term| match part.form() {
            Form::Quantified(q) => names.contains(q.name) && (is_far(&q.range.low) || is_far(&q.range.high)),
            // Where a recursive `def` is defined is not known until all of its cycle has been read.
            Form::Call(def, _) => def.place.is_none() && def.body().is(false),
            _ => false,
        };
        (!bound.any(&is_unusable)).then_some(bound)
    }
}

/// `body` with a truth that nothing is known of for each atom that reads an array by one of the `names`.
fn with_opaque_reads(body: &Term, names: &[Name]) -> Term {
    let mut count = 0;
    body.inlined().rewritten(&mut |part| {
        if !part.sort().is_bool() || !is_partial(&part) || !names.iter().any(|name| part.mentions(name)) {
            return part;
        }
        count += 1;
        Term::local_of(&format!("read {count}").into(), Sort::Bool)
    })
}
