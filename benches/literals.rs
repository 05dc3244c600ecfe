//! The length of simplified formulas, beside Espresso and ABC on the same tables.

use std::rc::Rc;

use fastrand::Rng;
use learn::testing::exhaustive;
use logic::{Facts, Sort, Status, Term, Var};
use paper::Problem;
use paper::exhaustive::Scope;
use paper::simplify::{Care, Cube, literals, minimise, shapes_given, weight};
use paper::vocabulary::{Vocabulary, has_written_clauses};
use smt::{Cancel, Solver};
use syntax::testing::{formula_of, theory_of};

use crate::classes::{enumeration, papers_loop};
use crate::examples::{example, example_names};
use crate::measure::{header, row};
use crate::{peers, samples};

/// With a hidden variable, the valuations that are in: each has these clauses with these truths.
const BODIES: [(&str, &[(&str, bool)]); 2] = [
    (
        "paper/eina",
        &[
            ("0 <= left", true),
            ("right < a.size", true),
            ("left <= i", true),
            ("i <= right", true),
            ("a[i] == e", true),
        ],
    ),
    ("paper/not-sorted", &[("0 <= i", true), ("i + 1 < a.size", true), ("a[i] <= a[i + 1]", false)]),
];
const TABLES_OF_A_KIND: usize = 3;

/// Rows that are in neither list are don't-cares.
struct Table {
    clauses: Vec<Term>,
    inputs: usize,
    facts: Facts,
    on: Vec<Cube>,
    off: Vec<Cube>,
}

/// Literals in our cover, Espresso's cover, our shortest factored form, ABC's, and the form that we show.
fn counts(Table { clauses, inputs, facts, on, off }: &Table) -> Option<[usize; 5]> {
    let length = |cover: &[Cube]| cover.iter().map(|cube| cube.literals().count()).sum();
    let espresso = peers::espresso(on, off, clauses.len())?;
    let ours = minimise(on, off, &clauses.iter().map(weight).collect::<Vec<_>>());
    for cover in [&ours, &espresso] {
        let is_covered = |row: &Cube| cover.iter().any(|cube| cube.covers(row));
        assert!(on.iter().all(is_covered) && !off.iter().any(is_covered));
    }
    // To the peers, a clause such as `p and q` is one literal.
    let flag = |at: usize| Var::new(0, format!("clause{at}"), Sort::Bool).term();
    let atom = |(at, clause): (usize, &Term)| if literals(clause) > 1 { flag(at) } else { clause.clone() };
    let atoms: Vec<Term> = clauses.iter().enumerate().map(atom).collect();
    let shapes = shapes_given([on, off], &atoms, *inputs, facts, Care::FULL);
    let forms: Vec<usize> = shapes.iter().map(|shape| shape.lines.iter().map(literals).sum()).collect();
    let abc = peers::abc(on, off, &espresso, clauses.len())?;
    Some([length(&ours), length(&espresso), *forms.iter().min()?, abc, forms[0]])
}

/// The table of a shipped example that has clauses of its own, and an intent or a finished result to label it.
fn shipped_table(name: &str) -> Option<Table> {
    let problem = Rc::new(Problem::new(&example(name), &exhaustive(), Cancel::default()).ok()?);
    let Problem { theory, slots, inputs, work, .. } = &*problem;
    let Vocabulary { clauses, hidden, .. } =
        has_written_clauses(theory).then(|| Vocabulary::of(theory, work).ok())??;
    let (on, off): (Vec<Cube>, Vec<Cube>) = if hidden.is_some() {
        let (_, body) = BODIES.iter().find(|(known, _)| *known == name)?;
        let place = |text: &str| clauses.iter().position(|clause| clause.to_string() == text).expect("a clause");
        let body = Cube::new(clauses.len(), body.iter().map(|(text, truth)| (place(text), *truth)));
        let mut solver = Solver::new(slots, work);
        papers_loop(&clauses, |parts| solver.find(parts)).into_iter().partition(|row| body.covers(row))
    } else {
        let intent = samples::intents().into_iter().find(|(known, _)| *known == name);
        let finished = theory.status.is_some_and(Status::is_finished).then(|| theory.specification.post());
        let intent = intent.map(|(_, text)| formula_of(theory, &text)).or(finished)?;
        let domain = Term::and([theory.assumption(slots.len()), theory.specification.pre()]);
        let scope = Scope { problem: problem.clone(), clauses: clauses.clone(), width: slots.len(), domain };
        let (on, off): (Vec<_>, Vec<_>) =
            enumeration(scope, true).classes.into_iter().partition(|class| intent.holds(&class.witness));
        [on, off].map(|classes| classes.into_iter().map(|class| class.valuation).collect()).into()
    };
    Some(Table { clauses, inputs: *inputs, facts: Facts::of(&theory.assumption(*inputs)), on, off })
}

/// Half of the rows are don't-cares, or more where that would leave over 2,000.
fn random_table(count: usize, has_target: bool, rng: &mut Rng) -> Table {
    let names: Vec<String> = (0..count).map(|at| format!("p{at}")).collect();
    let theory = theory_of(&format!("theory t {{ bool {}; }}", names.join(", ")));
    let mut cube = || {
        let size = rng.usize(2..=count / 2);
        Cube::new(count, rng.choose_multiple(0..count, size).into_iter().map(|at| (at, rng.bool())))
    };
    let target: Vec<Cube> = (0..count).map(|_| cube()).collect();
    let rows = rng.choose_multiple(0..1usize << count, (1 << (count - 1)).min(2_000));
    let valuation = |bits: usize| Cube::new(count, (0..count).map(|at| (at, bits >> at & 1 == 1)));
    let is_on = |row: &Cube| if has_target { target.iter().any(|cube| cube.covers(row)) } else { rng.bool() };
    let (on, off) = rows.into_iter().map(valuation).partition(is_on);
    Table { clauses: theory.slots().iter().map(Var::term).collect(), inputs: count, facts: Facts::default(), on, off }
}

pub fn run() {
    if tables().is_none() {
        println!("\nSkipped: this needs `python3` with PyEDA, and `berkeley-abc`.");
    }
}

fn tables() -> Option<()> {
    header(&["Tables", "Our cover", "Espresso", "Ratio", "Our factored form", "ABC", "Ratio", "As shown"]);
    let show = |tables: &str, [cover, espresso, factored, abc, shown]: [usize; 5]| {
        let ratio = |ours: usize, theirs: usize| format!("{:.2}", ours as f64 / theirs as f64);
        row(&[&tables, &cover, &espresso, &ratio(cover, espresso), &factored, &abc, &ratio(factored, abc), &shown]);
    };
    for name in example_names() {
        let Some(table) = shipped_table(&name) else { continue };
        show(&name, counts(&table)?);
    }
    let mut rng = Rng::with_seed(0);
    let add = |sums: &mut [usize; 5], counts: [usize; 5]| (0..5).for_each(|at| sums[at] += counts[at]);
    for (kind, has_target) in [("random formula", true), ("coin", false)] {
        let mut total = [0; 5];
        for count in [8, 10, 12, 14] {
            let mut sums = [0; 5];
            for _ in 0..TABLES_OF_A_KIND {
                add(&mut sums, counts(&random_table(count, has_target, &mut rng))?);
            }
            show(&format!("{kind}, {count} clauses"), sums);
            add(&mut total, sums);
        }
        show(&format!("{kind}, total"), total);
    }
    Some(())
}
