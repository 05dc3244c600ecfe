//! The README's picture: the real program's screen, cell by cell, as SVG. `make picture` writes it.

use std::collections::BTreeSet;

use vt100::{Cell, Color, Screen};

use crate::Place;
use crate::user::FINDING;

const COLUMNS: u16 = 96;
const ROWS: u16 = 29;
/// A cell's size, and the margin round the screen, in pixels.
const WIDTH: u16 = 9;
const HEIGHT: u16 = 20;
const MARGIN: u16 = 12;

#[test]
fn the_picture_holds_every_word_of_a_guided_contract() {
    let place = Place::new();
    let mut pty = place.finding("COLORTERM=truecolor SPECWRIGHT_THEME=dark", COLUMNS, ROWS);
    // Of all the questions, the one that shows the most.
    let mut frames = Vec::new();
    for number in 1..40 {
        if !pty.asks(number) {
            break;
        }
        let text = pty.text();
        let features = ["✓ a[r] == key", "What should r be?", "first position", "Cases (2)", "Why:"];
        let shown = features.iter().filter(|feature| text.contains(*feature)).count();
        let cells = if text.contains("What should r be?") { pty.cells_of_array() } else { Vec::new() };
        let variety = BTreeSet::from_iter(cells).len().min(3);
        let rank = (!text.contains(" more "), shown + variety, text.contains("* ensures"));
        frames.push((rank, text, svg(pty.parser.screen())));
        FINDING.answer(&mut pty, number);
    }
    let (_, text, picture) = frames.into_iter().max_by_key(|(rank, ..)| *rank).unwrap();
    let words = text.split(|c: char| !c.is_ascii_alphabetic()).filter(|word| !word.is_empty());
    words.for_each(|word| assert!(picture.contains(word), "the picture lacks `{word}`"));
    if let Some(path) = std::env::var_os("SPECWRIGHT_PICTURE") {
        std::fs::write(path, picture).unwrap();
    }
}

/// The ink and the paper. The dark theme gives every cell both.
fn colours(cell: &Cell) -> [String; 2] {
    let pair = if cell.inverse() { [cell.bgcolor(), cell.fgcolor()] } else { [cell.fgcolor(), cell.bgcolor()] };
    pair.map(|colour| match colour {
        Color::Rgb(red, green, blue) => format!("#{red:02x}{green:02x}{blue:02x}"),
        other => panic!("{other:?} depends on the terminal"),
    })
}

/// Lines and bars are drawn as shapes, because a font's own leave gaps between the cells.
fn shape(symbol: &str, x: u16, y: u16, cells: u16, ink: &str) -> Option<String> {
    let (across, down, half_across, half_down) = (cells * WIDTH, HEIGHT, f32::from(WIDTH) / 2.0, HEIGHT / 2);
    let (middle, centre) = (y + half_down, f32::from(x) + half_across);
    let path = match symbol {
        "█" | "░" => {
            let opacity = if symbol == "█" { 1.0 } else { 0.3 };
            let (top, height) = (y + 5, HEIGHT - 10);
            return Some(format!(r#"<path d="M{x} {top}h{across}v{height}H{x}z" fill="{ink}" opacity="{opacity}"/>"#));
        }
        "─" | "━" => format!("M{x} {middle}h{across}"),
        "│" | "┃" => format!("M{centre} {y}v{down}"),
        "╭" | "┏" => format!("M{centre} {}V{middle}h{half_across}", y + down),
        "╮" | "┓" => format!("M{centre} {}V{middle}H{x}", y + down),
        "╰" | "┗" => format!("M{centre} {y}V{middle}h{half_across}"),
        "╯" | "┛" => format!("M{centre} {y}V{middle}H{x}"),
        _ => return None,
    };
    let weight = if "━┃┏┓┗┛".contains(symbol) { 2 } else { 1 };
    Some(format!(r#"<path d="{path}" fill="none" stroke="{ink}" stroke-width="{weight}"/>"#))
}

fn svg(screen: &Screen) -> String {
    let (width, height) = (COLUMNS * WIDTH + 2 * MARGIN, ROWS * HEIGHT + 2 * MARGIN);
    let [_, background] = colours(screen.cell(0, 0).unwrap());
    let mut elements = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" font-size="15" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace">"#
        ),
        "<title>specwright asks for the output of find, beside the contract so far</title>".into(),
        format!(r#"<rect width="{width}" height="{height}" rx="8" fill="{background}"/>"#),
    ];
    for row in 0..ROWS {
        let cells: Vec<(u16, &Cell)> = (0..COLUMNS).map(|column| (column, screen.cell(row, column).unwrap())).collect();
        let look = |cell: &Cell| (colours(cell), cell.bold(), cell.underline());
        let is_letter = |cell: &Cell| matches!(cell.contents().as_bytes(), [b'!'..=b'~']);
        let is_one_run = |(_, a): &(u16, &Cell), (_, b): &(u16, &Cell)| {
            let is_stripe = a.contents() == b.contents() && !["│", "┃"].contains(&a.contents());
            look(a) == look(b) && ((is_letter(a) && is_letter(b)) || is_stripe)
        };
        for run in cells.chunk_by(is_one_run) {
            let ((column, first), count) = (run[0], run.len() as u16);
            let (x, y, [ink, paper]) = (MARGIN + column * WIDTH, MARGIN + row * HEIGHT, colours(first));
            if paper != background {
                let across = count * WIDTH;
                elements.push(format!(r#"<rect x="{x}" y="{y}" width="{across}" height="{HEIGHT}" fill="{paper}"/>"#));
            }
            let text: String = run.iter().map(|(_, cell)| cell.contents()).collect();
            if !text.trim().is_empty() {
                elements.push(shape(first.contents(), x, y, count, &ink).unwrap_or_else(|| word(&text, first, x, y)));
            }
        }
    }
    elements.join("\n") + "\n</svg>\n"
}

/// Each letter has its own place, so the columns line up in any font.
fn word(text: &str, look: &Cell, x: u16, y: u16) -> String {
    let places: Vec<String> = (0..).zip(text.chars()).map(|(at, _)| (x + at * WIDTH).to_string()).collect();
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let weight = if look.bold() { r#" font-weight="bold""# } else { "" };
    let line = if look.underline() { r#" text-decoration="underline""# } else { "" };
    let (places, baseline, [ink, _]) = (places.join(" "), y + 15, colours(look));
    format!(r#"<text x="{places}" y="{baseline}" fill="{ink}"{weight}{line}>{text}</text>"#)
}
