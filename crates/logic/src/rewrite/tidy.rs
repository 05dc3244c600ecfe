//! The last touches: nothing that arithmetic makes redundant, guards spelled out, and comparisons in chains.

use super::guards::shared;
use super::quantifiers::{conditional, hoisted};
use super::relations::fused;
use crate::{Binding, Facts, Form, Op, Relation, Term, definedness, guarded};

/// Past this many parts, the pairwise proofs would keep the user waiting.
const MOST_PARTS: usize = 24;

/// The same meaning wherever `facts` hold, as an expert would write it.
pub fn tidy(formula: &Term, facts: &Facts) -> Term {
    if formula.extent().0 > 2_000 {
        return guarded(formula, facts);
    }
    // Plain comparisons move to the front first, where they can serve as guards.
    let ordered = chained(&opened(formula).rewritten(&mut flipped), facts);
    let lean = pruned(&chained(&hoisted(&guarded(&ordered, facts), facts), facts), facts);
    let neat = opened(&guarded(&lean, facts)).rewritten(&mut |e| conditional(fused(e)));
    shared(&chained(&guarded(&neat, facts), facts), facts).rewritten(&mut constant_last)
}

/// `0 > x`, as denying `0 <= x` leaves it, becomes `x < 0`.
fn constant_last(e: Term) -> Term {
    match e.form() {
        Form::Apply(Op::Compare(relation @ (Relation::Gt | Relation::Ge)), [x, y])
            if matches!(x.form(), Form::Int(_)) =>
        {
            y.compare(relation.mirrored(), x)
        }
        _ => e,
    }
}

/// `tidy` for lines that all hold: plain comparisons go first, a chain to a line, and the rest one to a line.
pub fn tidy_lines(lines: &[Term], facts: &Facts) -> Vec<Term> {
    let mut lines_out: Vec<Term> = Vec::new();
    for part in tidy(&Term::and(lines.iter().cloned()), facts).conjuncts() {
        match lines_out.last_mut() {
            Some(line) if line.conjuncts().last().is_some_and(|last| last.chains_into(part)) => {
                *line = Term::and([line.clone(), part.clone()]);
            }
            _ => lines_out.push(part.clone()),
        }
    }
    if lines_out.is_empty() { vec![Term::bool(true)] } else { lines_out }
}

fn flipped(e: Term) -> Term {
    if matches!(e.form(), Form::Apply(Op::Not, [inner]) if matches!(inner.form(), Form::Apply(Op::Compare(_), _))) {
        e.negation_normal(true)
    } else {
        e
    }
}

/// Moves `not` inward, and makes an implication of what is one.
fn opened(e: &Term) -> Term {
    match e.form() {
        Form::Apply(Op::Not, [inner]) => match inner.form() {
            Form::Apply(Op::And, parts) => {
                let (last, conditions) = (&parts[parts.len() - 1], &parts[..parts.len() - 1]);
                opened(&Term::and(conditions.iter().cloned())).implies(opened(&last.negated()))
            }
            Form::Apply(Op::Or, parts) => Term::and(parts.iter().map(|part| opened(&part.negated()))),
            Form::Apply(Op::Implies, [x, y]) => Term::and([opened(x), opened(&y.negated())]),
            Form::Quantified(q) => Term::quantified(q.kind.dual(), q.name, q.range.clone(), opened(&q.body.negated())),
            _ => opened(inner).negated(),
        },
        Form::Apply(Op::Implies, [x, y]) => {
            let then = opened(y);
            match then.form() {
                Form::Apply(Op::Implies, [also, then]) => Term::and([opened(x), also.clone()]).implies(then),
                _ => opened(x).implies(then),
            }
        }
        _ => e.map_children(&mut opened),
    }
}

/// Applies `change` to the direct parts of a connective or quantifier, each under the facts that hold there.
pub(super) fn under_facts(e: &Term, facts: &Facts, change: fn(&Term, &Facts) -> Term) -> Term {
    match e.form() {
        Form::Apply(Op::And, _) | Form::Apply(Op::Or, _) => {
            let mut facts = facts.clone();
            e.map_children(&mut |part| {
                let changed = change(part, &facts);
                facts.assume(part, matches!(e.form(), Form::Apply(Op::And, _)));
                changed
            })
        }
        Form::Apply(Op::Implies, [x, y]) => change(x, facts).implies(change(y, &facts.with(x, true))),
        Form::Apply(Op::Iff, _) | Form::Apply(Op::Not, _) => e.map_children(&mut |part| change(part, facts)),
        _ => match e.binder().filter(|binder| matches!(binder.kind, Binding::Quantify(_)) && !binder.hides_itself()) {
            Some(binder) => Term::bind(binder.map_scope(&mut |body| change(body, &facts.inside(binder)))),
            None => e.clone(),
        },
    }
}

/// Drops each comparison that the others beside it decide.
fn pruned(e: &Term, facts: &Facts) -> Term {
    let e = under_facts(e, facts, pruned);
    let (mut parts, conjunctive) = match e.form() {
        Form::Apply(op @ (Op::And | Op::Or), parts) if parts.len() <= MOST_PARTS => (parts.to_vec(), op == Op::And),
        _ => return e,
    };
    for at in (0..parts.len()).rev() {
        let Form::Apply(Op::Compare(relation), [x, y]) = parts[at].form() else { continue };
        let mut others = facts.clone();
        parts
            .iter()
            .enumerate()
            .filter(|(other, _)| *other != at)
            .for_each(|(_, part)| others.assume(part, conjunctive));
        if others.proves(&x.compare(if conjunctive { relation } else { relation.opposite() }, y)) {
            parts.remove(at);
        }
    }
    Term::junction(conjunctive, parts)
}

/// `low < high` or `low <= high`, and how it was written.
#[derive(Clone)]
struct Link {
    low: Term,
    relation: Relation,
    high: Term,
    written: Term,
}

impl Link {
    fn of(e: &Term) -> Option<Link> {
        let (low, relation, high) = match e.form() {
            Form::Apply(Op::Compare(relation @ (Relation::Lt | Relation::Le)), [x, y]) => (x, relation, y),
            Form::Apply(Op::Compare(relation @ (Relation::Gt | Relation::Ge)), [x, y]) => (y, relation.mirrored(), x),
            _ => return None,
        };
        Some(Link { low: low.clone(), relation, high: high.clone(), written: e.clone() })
    }

    fn rising(&self) -> Term {
        self.low.compare(self.relation, self.high.clone())
    }

    /// As it reads outside a chain: the guard `0 <= i - 1` is `i > 0`, and `0 < a.size` is `a.size > 0`.
    fn alone(&self) -> Term {
        match (self.low.is_int(0), self.relation, self.high.form()) {
            (true, Relation::Le, Form::Apply(Op::Sub, [x, one])) if one.is_int(1) => {
                x.compare(Relation::Gt, Term::int(0))
            }
            (true, Relation::Lt, Form::Apply(Op::Size, _)) => self.high.compare(Relation::Gt, Term::int(0)),
            _ => self.written.clone(),
        }
    }

    fn leads_to(&self, next: &Link) -> bool {
        self.rising().chains_into(&next.rising())
    }
}

/// Moves the comparisons that are safe anywhere to the front of each conjunction, in chains.
fn chained(e: &Term, facts: &Facts) -> Term {
    let e = under_facts(e, facts, chained);
    let Some(parts) = e.operands(Op::And).filter(|parts| parts.len() <= MOST_PARTS) else { return e };
    let is_safe =
        |part: &Term| matches!(part.form(), Form::Apply(Op::Compare(_), _)) && facts.proves(&definedness(part));
    let (safe, rest): (Vec<Term>, Vec<Term>) = parts.iter().cloned().partition(is_safe);
    let mut links: Vec<Link> = safe.iter().filter_map(Link::of).collect();
    let mut chains: Vec<Vec<Link>> = Vec::new();
    while !links.is_empty() {
        let start = links.iter().position(|link| !links.iter().any(|before| before.leads_to(link))).unwrap_or(0);
        let mut chain = vec![links.remove(start)];
        while let Some(next) = links.iter().position(|next| chain[chain.len() - 1].leads_to(next)) {
            chain.push(links.remove(next));
        }
        chains.push(chain);
    }
    let known = facts.with(&Term::and(parts.iter().cloned()), true);
    let written = |chain: Vec<Link>| match &chain[..] {
        [lone] => vec![lone.alone()],
        _ => chain.iter().map(Link::rising).collect(),
    };
    let others = safe.into_iter().filter(|part| Link::of(part).is_none());
    Term::and(bridged(chains, &known).into_iter().flat_map(written).chain(others).chain(rest))
}

/// Joins `0 <= left` and `right < n` into one chain where `left <= right` is known anyway.
fn bridged(mut chains: Vec<Vec<Link>>, known: &Facts) -> Vec<Vec<Link>> {
    let bridge = |first: &[Link], second: &[Link]| {
        let (low, high) = (&first[first.len() - 1].high, &second[0].low);
        let ends = [low, high].iter().all(|end| matches!(end.form(), Form::Var(_) | Form::Local(_)));
        let is_new = first.iter().all(|link| link.low != *high) && second.iter().all(|link| link.high != *low);
        let written = [Relation::Lt, Relation::Le].map(|relation| low.compare(relation, high.clone()));
        written.iter().find(|link| ends && is_new && low != high && known.proves(link)).and_then(Link::of)
    };
    let mut pairs = (0..chains.len()).flat_map(|first| (0..chains.len()).map(move |second| (first, second)));
    let found = pairs.find_map(|(x, y)| Some((x, y, bridge(&chains[x], &chains[y]).filter(|_| x != y)?)));
    let Some((first, second, link)) = found else { return chains };
    chains[first] = [&chains[first][..], &[link], &chains[second]].concat();
    chains.remove(second);
    bridged(chains, known)
}
