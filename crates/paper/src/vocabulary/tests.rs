use syntax::testing::theory_of;

use super::*;

fn clauses(body: &str) -> Vec<String> {
    let vocabulary = Vocabulary::of(&theory_of(&format!("theory t {{ {body} }}")), &Work::default()).unwrap();
    vocabulary.clauses.iter().map(Term::to_string).collect()
}

#[test]
fn the_papers_grammars_give_the_clauses_that_its_results_need() {
    let eina =
        clauses("int[] a; int left, right, e; exists 1; ops 1; grammar { (a,left,bound); (a,right,bound); (a,e,=); }");
    for needed in ["0 <= left", "left <= right", "right < a.size", "left <= i", "i <= right", "a[i] == e", "i == -1"] {
        assert!(eina.contains(&needed.to_string()), "{needed} is not in {eina:?}");
    }
    assert!((15..=22).contains(&eina.len()), "{eina:?}");
    let sorted = clauses("int[] a; exists 1; ops 3; grammar { (a,a,<=); }");
    assert!(sorted.len() == 7 && sorted.contains(&"a[i] <= a[i + 1]".to_string()), "{sorted:?}");
    assert_eq!(clauses("int[] a; grammar { (a,a,<=); }"), sorted, "K and N default to the least that work");
    assert!(!clauses("int[] a; exists 1; ops 2; grammar { (a,a,<=); }").iter().any(|clause| clause.contains("a[")));
}

#[test]
fn constant_equal_and_opposite_clauses_are_dropped() {
    assert_eq!(clauses("int x, y; grammar { (x, y, <=, <); }"), ["x <= y", "y <= x"]);
    assert_eq!(clauses("int x, y; assume x <= y; vocabulary { x == y; } grammar { (x, y, <=); }"), ["x == y"]);
}

#[test]
fn arithmetic_and_constants_stay_within_the_operator_count() {
    let rules = "int x, y, r; constants { 10 } grammar { (x, y, +, *); (r, x, =); }";
    assert_eq!(clauses(&format!("{rules} ops 1;")), ["r == x", "r == 10"]);
    assert_eq!(clauses(rules), ["r == x", "r == x + y", "r == x * y", "r == 10"]);
}

#[test]
fn too_many_clauses_are_refused() {
    let theory = theory_of("theory t { int x, y, z; ops 6; grammar { (x, y, +, -, *, <=); (y, z, +, -, *, <=); } }");
    assert!(
        Vocabulary::of(&theory, &Work::default())
            .is_err_and(|error| error.to_string().contains("more than 2000 clauses"))
    );
}
