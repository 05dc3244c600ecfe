//! The last touches: nothing that arithmetic makes redundant, guards spelled out, and comparisons in chains.

use super::guards::shared;
use super::merge::fused;
use super::quantifiers::{conditional, hoisted};
use crate::language::{Arith, Expr, Facts, Quantified, Relation, definedness, guarded};

/// Past this many parts, the pairwise proofs would keep the user waiting.
const MOST_PARTS: usize = 24;

/// The same meaning wherever `facts` hold, as an expert would write it.
pub fn tidy(formula: &Expr, facts: &Facts) -> Expr {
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
fn constant_last(e: Expr) -> Expr {
    match e {
        Expr::Compare(relation @ (Relation::Gt | Relation::Ge), x, y) if matches!(*x, Expr::Int(_)) => {
            Expr::Compare(relation.mirrored(), y, x)
        }
        other => other,
    }
}

/// `tidy` for lines that all hold: plain comparisons go first, a chain to a line, and the rest one to a line.
pub fn tidy_lines(lines: &[Expr], facts: &Facts) -> Vec<Expr> {
    let mut lines_out: Vec<Expr> = Vec::new();
    for part in tidy(&Expr::and(lines.iter().cloned()), facts).conjuncts() {
        match lines_out.last_mut() {
            Some(line) if line.conjuncts().last().is_some_and(|last| last.chains_into(part)) => {
                *line = Expr::and([line.clone(), part.clone()]);
            }
            _ => lines_out.push(part.clone()),
        }
    }
    if lines_out.is_empty() { vec![Expr::TRUE] } else { lines_out }
}

fn flipped(e: Expr) -> Expr {
    if matches!(&e, Expr::Not(inner) if matches!(**inner, Expr::Compare(..))) { e.negation_normal(true) } else { e }
}

/// Moves `not` inward, and makes an implication of what is one.
fn opened(e: &Expr) -> Expr {
    match e {
        Expr::Not(inner) => match &**inner {
            Expr::And(parts) => {
                let (last, conditions) = (&parts[parts.len() - 1], &parts[..parts.len() - 1]);
                opened(&Expr::and(conditions.iter().cloned())).implies(opened(&last.clone().negated()))
            }
            Expr::Or(parts) => Expr::and(parts.iter().map(|part| opened(&part.clone().negated()))),
            Expr::Implies(x, y) => Expr::and([opened(x), opened(&(**y).clone().negated())]),
            Expr::Quantified(q) => {
                Expr::quantified(q.kind.dual(), &q.name, q.range.clone(), opened(&q.body.clone().negated()))
            }
            _ => opened(inner).negated(),
        },
        Expr::Implies(x, y) => match opened(y) {
            Expr::Implies(also, then) => Expr::and([opened(x), *also]).implies(*then),
            then => opened(x).implies(then),
        },
        _ => e.map_children(&mut opened),
    }
}

/// Applies `change` to the direct parts of a connective or quantifier, each under the facts that hold there.
pub(super) fn under_facts(e: &Expr, facts: &Facts, change: fn(&Expr, &Facts) -> Expr) -> Expr {
    match e {
        Expr::And(_) | Expr::Or(_) => {
            let mut facts = facts.clone();
            e.map_children(&mut |part| {
                let changed = change(part, &facts);
                facts.assume(part, matches!(e, Expr::And(_)));
                changed
            })
        }
        Expr::Implies(x, y) => change(x, facts).implies(change(y, &facts.with(x, true))),
        Expr::Iff(..) | Expr::Not(_) => e.map_children(&mut |part| change(part, facts)),
        Expr::Quantified(q) if !q.range.low.mentions(&q.name) && !q.range.high.mentions(&q.name) => {
            let inside = facts.hiding(&q.name).with(&q.range.contains(&Expr::Local(q.name.clone())), true);
            Expr::Quantified(Box::new(Quantified { body: change(&q.body, &inside), ..(**q).clone() }))
        }
        _ => e.clone(),
    }
}

/// Drops each comparison that the others beside it decide.
fn pruned(e: &Expr, facts: &Facts) -> Expr {
    let (mut parts, conjunctive) = match under_facts(e, facts, pruned) {
        Expr::And(parts) if parts.len() <= MOST_PARTS => (parts, true),
        Expr::Or(parts) if parts.len() <= MOST_PARTS => (parts, false),
        other => return other,
    };
    for at in (0..parts.len()).rev() {
        let Expr::Compare(relation, x, y) = &parts[at] else { continue };
        let mut others = facts.clone();
        parts
            .iter()
            .enumerate()
            .filter(|(other, _)| *other != at)
            .for_each(|(_, part)| others.assume(part, conjunctive));
        if others.proves(&Expr::Compare(
            if conjunctive { *relation } else { relation.opposite() },
            x.clone(),
            y.clone(),
        )) {
            parts.remove(at);
        }
    }
    Expr::junction(conjunctive, parts)
}

/// `low < high` or `low <= high`, and how it was written.
#[derive(Clone)]
struct Link {
    low: Expr,
    relation: Relation,
    high: Expr,
    written: Expr,
}

impl Link {
    fn of(e: &Expr) -> Option<Link> {
        let (low, relation, high) = match e {
            Expr::Compare(relation @ (Relation::Lt | Relation::Le), x, y) => (x, *relation, y),
            Expr::Compare(relation @ (Relation::Gt | Relation::Ge), x, y) => (y, relation.mirrored(), x),
            _ => return None,
        };
        Some(Link { low: (**low).clone(), relation, high: (**high).clone(), written: e.clone() })
    }

    fn rising(&self) -> Expr {
        self.low.clone().compare(self.relation, self.high.clone())
    }

    /// As it reads outside a chain: the guard `0 <= i - 1` is `i > 0`, and `0 < a.size` is `a.size > 0`.
    fn alone(&self) -> Expr {
        match (&self.low, self.relation, &self.high) {
            (zero, Relation::Le, Expr::Arith(Arith::Sub, x, one)) if *zero == Expr::int(0) && **one == Expr::int(1) => {
                (**x).clone().compare(Relation::Gt, Expr::int(0))
            }
            (zero, Relation::Lt, size @ Expr::Size(_)) if *zero == Expr::int(0) => {
                size.clone().compare(Relation::Gt, Expr::int(0))
            }
            _ => self.written.clone(),
        }
    }

    fn leads_to(&self, next: &Link) -> bool {
        self.rising().chains_into(&next.rising())
    }
}

/// Moves the comparisons that are safe anywhere to the front of each conjunction, in chains.
fn chained(e: &Expr, facts: &Facts) -> Expr {
    let parts = match under_facts(e, facts, chained) {
        Expr::And(parts) if parts.len() <= MOST_PARTS => parts,
        other => return other,
    };
    let is_safe = |part: &Expr| matches!(part, Expr::Compare(..)) && facts.proves(&definedness(part));
    let (safe, rest): (Vec<Expr>, Vec<Expr>) = parts.iter().cloned().partition(is_safe);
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
    let known = facts.with(&Expr::and(parts.iter().cloned()), true);
    let written = |chain: Vec<Link>| match &chain[..] {
        [lone] => vec![lone.alone()],
        _ => chain.iter().map(Link::rising).collect(),
    };
    let others = safe.into_iter().filter(|part| Link::of(part).is_none());
    Expr::and(bridged(chains, &known).into_iter().flat_map(written).chain(others).chain(rest))
}

/// Joins `0 <= left` and `right < n` into one chain where `left <= right` is known anyway.
fn bridged(mut chains: Vec<Vec<Link>>, known: &Facts) -> Vec<Vec<Link>> {
    let bridge = |first: &[Link], second: &[Link]| {
        let (low, high) = (&first[first.len() - 1].high, &second[0].low);
        let ends = [low, high].iter().all(|end| matches!(end, Expr::Var(_) | Expr::Local(_)));
        let is_new = first.iter().all(|link| link.low != *high) && second.iter().all(|link| link.high != *low);
        let written = [Relation::Lt, Relation::Le].map(|relation| low.clone().compare(relation, high.clone()));
        written.iter().find(|link| ends && is_new && low != high && known.proves(link)).and_then(Link::of)
    };
    let mut pairs = (0..chains.len()).flat_map(|first| (0..chains.len()).map(move |second| (first, second)));
    let found = pairs.find_map(|(x, y)| Some((x, y, bridge(&chains[x], &chains[y]).filter(|_| x != y)?)));
    let Some((first, second, link)) = found else { return chains };
    chains[first] = [&chains[first][..], &[link], &chains[second]].concat();
    chains.remove(second);
    bridged(chains, known)
}
