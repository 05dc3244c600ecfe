//! Tables, scrolling and themes.

use logic::Status;
use ratatui::style::{Color, Modifier};
use session::{Ending, Exhibit};

use super::*;
use crate::tui::commands::BINDINGS;
use crate::tui::theme::BUILT_IN;

#[test]
fn a_long_array_scrolls_with_the_cursor() {
    let mut driver = Driver::new(FIND);
    driver.ask(Ask::Verdict, find(100..160, 7, 59)).shows("│ 100 │").shows("… size 60").hides("159");
    driver.press(&["right"; 61].join(" ")).shows("│ 159 │").shows("↑r").hides("│ 100 │");
}

#[test]
fn a_long_valuation_scrolls_with_the_cursor() {
    let clauses: String = (100..160).map(|bound| format!("x < {bound}; ")).collect();
    let mut driver = Driver::new(&format!("theory t {{ int x; vocabulary {{ {clauses} }} }}"));
    driver.shows(" more ").hides("x < 159").press("down end").shows("x < 159");
}

#[test]
fn arrays_that_share_an_index_line_up_with_their_pointers_and_changes() {
    let theory = "theory t { in string tag; inout int[] next; in int head, tail; requires true;
                  vocabulary { next[head] == 0; next[tail] == 0; } }";
    let (before, after) = (Value::array([1, -1, 0]), Value::array([1, 200, 0]));
    let mut driver = Driver::new(theory);
    driver.ask(Ask::Verdict, vec![Value::text("a 界"), before, Value::int(0), Value::int(3), after]);
    let table = [
        "                0     1    2   3",
        "in  tag       │ a │   ␣ │ 界 │ size 3",
        "in  old(next) │ 1 │  -1 │  0 │ size 3",
        "out next      │ 1 │ 200*│  0 │ size 3",
        "                ↑head          ↑tail",
    ];
    table.iter().for_each(|line| _ = driver.shows(&format!("┃ {line}")));
}

#[test]
fn a_variable_that_a_quantified_index_is_compared_with_points_at_its_cell() {
    let theory =
        "theory t { int[] up; int root, n; vocabulary { forall i in 0..up.size: i == root <==> up[i] == n; } }";
    let values = vec![Value::array([1, -1]), Value::int(1), Value::int(0)];
    Driver::new(theory).ask(Ask::Verdict, values).shows("↑root").hides("↑n");
}

#[test]
fn every_pair_of_exhibits_can_be_reached() {
    let exhibit = |x: i64| Exhibit {
        caption: format!("pair {}", x / 2),
        behavior: Behavior(vec![Value::int(x), Value::int(0)]),
        answer: None,
    };
    let ending =
        Ending { status: Status::Inadequate, message: String::new(), exhibits: (0..20).map(exhibit).collect() };
    let mut driver = Driver::new(SIGNS);
    driver.pose(Step { next: Next::End(ending), view: View::default(), follow_ups: Vec::new(), more: Vec::new() });
    driver.shows("x = 1 ").hides("x = 19").press("end").shows("Pair 9").shows("x = 18").shows("x = 19");
}

#[test]
fn wide_characters_do_not_push_the_cursor_out_of_its_box() {
    let mut driver = Driver::new(SIGNS);
    for keys in ["t", "esc esc S"] {
        let buffer = driver.press(keys).write(&"界".repeat(90)).buffer(80, 24);
        let cursor = buffer.content.iter().position(|cell| cell.modifier.contains(Modifier::REVERSED)).unwrap();
        let (x, y) = buffer.pos_of(cursor);
        assert!((2..78).contains(&x) && buffer[(79, y)].symbol() == "┃", "{}", driver.screen(80, 24));
    }
}

#[test]
fn an_error_is_marked_at_its_place_in_the_editor() {
    let mut driver = Driver::new(SIGNS);
    driver.press("t end left left left").write("wrong; ").shows("Error at line 1, column 53");
    let buffer = driver.buffer(80, 24);
    let marked = buffer.content.iter().filter(|cell| cell.modifier.contains(Modifier::UNDERLINED));
    assert_eq!(marked.map(|cell| cell.symbol()).collect::<String>(), "wrong");
}

fn luminance(colour: Color) -> f64 {
    let Color::Rgb(red, green, blue) = colour else { panic!("{colour:?} depends on the terminal") };
    let linear = |channel: u8| ((f64::from(channel) / 255.0 + 0.055) / 1.055).powf(2.4);
    0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue)
}

#[test]
fn every_built_in_colour_can_be_read_on_its_background() {
    for (name, _) in BUILT_IN {
        let t = Theme::named(name, Depth::Rgb).unwrap();
        let backgrounds = t.text.bg.map_or(vec![Color::Rgb(0, 0, 0), Color::Rgb(255, 255, 255)], |set| vec![set]);
        let roles = [
            t.text, t.faint, t.focus, t.title, t.key, t.value, t.pointer, t.yes, t.no, t.warning, t.changed, t.selected,
        ];
        for (style, background) in roles.iter().flat_map(|style| backgrounds.iter().map(move |bg| (style, *bg))) {
            let Some(colour) = style.fg else { continue };
            let (ink, paper) = (luminance(colour) + 0.05, luminance(style.bg.unwrap_or(background)) + 0.05);
            assert!((ink / paper).max(paper / ink) >= 3.5, "{name}: {colour} on {background}");
        }
    }
}

#[test]
fn a_version_1_theme_still_loads() {
    let theme = Theme::parse(include_str!("../../../tests/screen/theme-version-1.ron"), Depth::Rgb).unwrap();
    assert_eq!(
        [theme.text.fg, theme.faint.fg, theme.border.fg, theme.key.fg, theme.selected.bg],
        [Color::Reset, Color::Indexed(8), Color::Indexed(244), Color::Rgb(255, 135, 0), Color::Indexed(11)].map(Some)
    );
    assert_eq!(theme.yes, Theme::named("default", Depth::Rgb).unwrap().yes);
    let dark = Theme::parse(include_str!("../../../tests/data/released/dark-theme.ron"), Depth::Rgb).unwrap();
    assert_eq!((dark.text.fg, dark.text.bg), (Some(Color::Rgb(0xda, 0xda, 0xda)), Some(Color::Rgb(0x1c, 0x1c, 0x1c))));
}

#[test]
fn a_mistake_in_a_theme_is_named() {
    let cases = [
        ("(version: 2, sparkle: ())", "version 2"),
        ("(version: 1,\n key: (fg: \"bleu\"))", "`bleu` is not a colour"),
        ("(version: 1,\n kye: ())", "line 2"),
    ];
    for (text, cause) in cases {
        let error = Theme::parse(text, Depth::Rgb).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(Theme::named("drak", Depth::Rgb).unwrap_err().to_string().contains("Did you mean `dark`?"));
}

#[test]
fn the_manual_names_every_key() {
    let manual = include_str!("../../../docs/keys.md").to_lowercase();
    for key in BINDINGS.iter().map(|binding| binding.main_key().to_lowercase()).filter(|key| key != "↑↓") {
        assert!(manual.contains(&format!("`{key}`")), "docs/keys.md lacks `{key}`");
    }
}
