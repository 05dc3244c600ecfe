//! `--output` harms nothing that it was not told to.

use crate::place::{Place, SIGNS};

const BUILD: &str = "specwright build signs.spec --strategy exhaustive --oracle";

#[test]
fn a_theory_is_updated_in_place_with_its_comments_and_line_ends() {
    let written = "// Top.\ntheory signs {   // Beside.\n\tint x,y;\n  vocabulary { x>0; /* ; } */ y>0; }\n";
    for end in ["\n", "\r\n"] {
        let place = Place::new();
        place.write("signs.spec", format!("{written}  ensures y > 0; // Old.\n}}\n// Last.\n").replace('\n', end));
        for _ in 0..2 {
            place.run(&format!("{BUILD} 'sh positive.sh' --output signs.spec")).ends(0, "Wrote signs.spec");
            let expected = format!("{written}  // Old.\n  ensures x > 0;\n  status exact;\n}}\n// Last.\n");
            assert_eq!(place.read("signs.spec"), expected.replace('\n', end));
        }
    }
}

#[test]
fn a_different_file_is_refused_before_any_question() {
    for (content, cause) in [
        ("Shopping list", "is not a theory"),
        ("theory other { int x; }", "holds another theory, `other`"),
        ("// Mine.\ntheory signs { int x, y; vocabulary { x > 5; } }", "a different version of `signs`"),
        ("theory signs {\n  int z;\n  ensures z > 0;\n  status exact;\n}\n", "a different version of `signs`"),
    ] {
        let place = Place::new();
        place.write("out.spec", content);
        place.run(&format!("{BUILD} 'touch asked' --output out.spec")).ends(2, cause).ends(2, "--force");
        assert!(place.read("out.spec") == content && !place.path("asked").exists());
        place.run(&format!("{BUILD} 'sh positive.sh' --output out.spec --force")).ends(0, "");
        assert!(place.read("out.spec").contains("ensures x > 0;"));
    }
}

#[test]
fn a_place_that_cannot_take_the_result_is_refused() {
    let place = Place::new();
    place.run(&format!("{BUILD} true --output .")).ends(2, "it is a folder");
    place.run(&format!("{BUILD} true --output no/out.spec")).ends(2, "there is no folder no");
    place
        .run(&format!("{BUILD} true --output ./s.ron --session s.ron --force"))
        .ends(2, "both the session and the result");
    place.run(&format!("chmod a-w signs.spec; {BUILD} 'sh positive.sh' --output signs.spec")).ends(2, "read-only");
    assert_eq!(place.read("signs.spec"), SIGNS);
}

#[test]
fn a_file_that_changes_during_the_questions_is_looked_at_again() {
    let place = Place::new();
    let run = place.run(&format!("{BUILD} 'echo notes > out.spec; sh positive.sh' --output out.spec"));
    run.ends(2, "is not a theory").ends(2, "ensures x > 0");
    assert_eq!(place.read("out.spec"), "notes\n");
    place.run(&format!("{BUILD} 'echo // New. >> signs.spec; sh positive.sh' --output signs.spec")).ends(0, "");
    assert!(place.read("signs.spec").ends_with("status exact;\n}\n// New.\n"));
}

#[test]
fn an_unfinished_result_replaces_only_another_unfinished_one() {
    let place = Place::new();
    for answers in [1, 2, 4] {
        place
            .run(&format!("{BUILD} 'sh positive.sh {answers}' --output out.spec"))
            .ends(i32::from(answers < 4), "Wrote");
    }
    place.write("signs.spec", SIGNS.replace("}\n}", "}\n  ensures x > 0;\n}"));
    for file in ["out.spec", "signs.spec"] {
        let before = place.read(file);
        place.run(&format!("{BUILD} true --output {file}")).ends(1, "keeps its specification");
        assert_eq!(place.read(file), before);
    }
}

#[test]
fn a_link_is_followed_and_stays_a_link() {
    let place = Place::new();
    place.run(&format!("ln -s signs.spec link.spec; {BUILD} 'sh positive.sh' --output link.spec")).ends(0, "");
    assert!(place.path("link.spec").is_symlink() && place.read("signs.spec").contains("ensures x > 0;"));
}
