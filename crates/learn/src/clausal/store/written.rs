//! Clauses from the user's vocabulary or grammar. Those over a hidden variable are closed with a range.

use logic::{Form, Op, Operator, Relation, Term, Theory, Var};
use paper::vocabulary::Vocabulary;

use super::Clause;
use super::arena::{Arena, Id};
use super::atoms::{Atom, Atoms};
use super::composer::{Body, Composer, Reach};

/// Low enough that a rival made of any two of the user's clauses is still worth a question.
pub const WRITTEN_COST: f32 = 3.0;
const GENERATED_COST: f32 = 4.5;
/// One comparison between bounds and indices. They are mostly meant as a whole chain, which costs less.
const LINK_COST: f32 = 7.5;

pub fn clauses(
    arena: &mut Arena,
    theory: &Theory,
    vocabulary: &Vocabulary,
    atoms: &Atoms,
    slots: usize,
    frames: &mut Vec<Id>,
) -> Vec<Clause> {
    let hidden = vocabulary.hidden.as_ref().map_or(&[][..], |hidden| &hidden.names);
    let (open, closed): (Vec<&Term>, Vec<&Term>) = vocabulary
        .clauses
        .iter()
        .filter(|clause| clause.within(slots))
        .partition(|clause| hidden.iter().any(|name| clause.mentions(name)));
    let mut composer = Composer::new(arena, atoms);
    for clause in closed {
        let is_written = theory.vocabulary.contains(clause) || theory.predicates.contains(clause);
        // An index that may be -1 is a case of its own.
        let is_mark = matches!(clause.form(), Form::Apply(Op::Compare(Relation::Eq), [_, mark]) if matches!(mark.form(), Form::Int(_)));
        let is_position = |var: &Var| {
            var.sort.is_array()
                || atoms.arrays.iter().any(|array| {
                    [Operator::Bound, Operator::Index]
                        .into_iter()
                        .any(|operator| has_rule(theory, array, &var.term(), operator))
                })
        };
        let is_link = !clause.any(&|e| matches!(e.form(), Form::Apply(Op::Cell, _)))
            && clause.vars().into_iter().all(is_position);
        composer.push_written(
            clause,
            if is_written || is_mark {
                WRITTEN_COST
            } else if is_link {
                LINK_COST
            } else {
                GENERATED_COST
            },
        );
    }
    for array in &atoms.arrays {
        let having = |arena: &Arena, test: &dyn Fn(&Term) -> bool| {
            atoms.numbers.iter().filter(|x| test(&arena.expr(x.id))).copied().collect::<Vec<Atom>>()
        };
        let related = |arena: &Arena, operator| having(arena, &|x| has_rule(theory, array, x, operator));
        let (mut bounds, indices) =
            (related(composer.arena, Operator::Bound), related(composer.arena, Operator::Index));
        composer.indices(array, &indices, 1.0);
        frames.extend(composer.bounds(array, &bounds, 2.5));
        composer.between(&indices, &bounds, 3.0);
        if theory.grammar.is_empty() {
            bounds = having(composer.arena, &|x| {
                open.iter().any(|clause| !reads_at(clause, None) && clause.any(&|part| part == x))
            });
        }
        let mut spans = atoms.spans(composer.arena, array, &[&bounds[..], &indices].concat());
        spans.retain(|span| {
            span.cost < 1.0
                || [span.low, span.high]
                    .iter()
                    .any(|end| composer.arena.expr(*end).any(&|e| matches!(e.form(), Form::Var(_))))
        });
        for clause in open.iter().filter(|clause| reads_at(clause, Some(array))) {
            let [name] = hidden.iter().filter(|name| clause.mentions(name)).collect::<Vec<_>>()[..] else { continue };
            let looks_ahead = clause.any(&|e| matches!(e.form(), Form::Apply(Op::Add, [x, _]) if x.is_local(name)));
            let opposite = match clause.form() {
                Form::Apply(Op::Compare(relation), [x, y]) => x.compare(relation.opposite(), y),
                _ => clause.negated(),
            };
            for body in [clause, &opposite] {
                if let Some(id) = composer.arena.compile(body, Some(name)) {
                    composer.quantify(
                        &Body { id, cost: 1.8, reach: if looks_ahead { Reach::Ahead } else { Reach::Here } },
                        &spans,
                    );
                }
            }
        }
    }
    composer.finish()
}

fn has_rule(theory: &Theory, array: &Var, x: &Term, operator: Operator) -> bool {
    theory
        .grammar
        .iter()
        .any(|rule| rule.left == array.term() && rule.right == *x && rule.operators.contains(&operator))
}

/// Whether `clause` reads `array`, or any array, at a hidden variable.
fn reads_at(clause: &Term, array: Option<&Var>) -> bool {
    clause.any(&|e| matches!(e.form(), Form::Apply(Op::Cell, [read, at]) if array.is_none_or(|array| Some(array) == read.var()) && at.any(&|e| matches!(e.form(), Form::Local(_)))))
}
