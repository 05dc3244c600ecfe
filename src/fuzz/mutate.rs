//! Small random changes to an input, most of them to whole words, so that it often still parses.

use std::ops::Range;

use fastrand::Rng;

/// What tends to find the edges of a parser.
#[rustfmt::skip]
const AWKWARD: [&str; 40] = [
    "0", "-1", "1", "255", "65536", "1114112", "55296", "4294967296", "9223372036854775807", "-9223372036854775808",
    "18446744073709551615", "340282366920938463463374607431768211456", "1e999", "0.5", "\"", "'", "\\", "\\u{1b}", "\\u0000",
    "(", ")", "[", "]", "{", "}", "/*", "//", "|", "\n", "\r", "\t", "\u{1b}[2J", "\u{9b}", "\u{202e}", "\u{feff}", "é",
    "漢", "\u{301}", "−", "\u{a0}",
];

pub fn mutated(parent: &[u8], corpus: &[Vec<u8>], rng: &mut Rng) -> Vec<u8> {
    let mut input = parent.to_vec();
    for _ in 0..[1, 1, 1, 2, 2, 3, 6][rng.usize(..7)] {
        let donor = if rng.bool() { parent } else { &corpus[rng.usize(..corpus.len())] };
        let place = piece(&input, rng);
        let (place, new) = match rng.usize(..32) {
            0..12 => (place, donor[piece(donor, rng)].to_vec()),
            12..17 => (place.start..place.start, donor[piece(donor, rng)].to_vec()),
            17..21 => (place, Vec::new()),
            21..25 => (place, AWKWARD[rng.usize(..AWKWARD.len())].into()),
            25..28 => (place.end..place.end, AWKWARD[rng.usize(..AWKWARD.len())].into()),
            28 => (place, vec![rng.u8(..)]),
            29 => (place.start..input.len(), Vec::new()),
            _ => {
                let times = [2, 2, 2, 3, 3, 10, 40, 300, 3000][rng.usize(..9)].min(100_000 / place.len().max(1));
                (place.clone(), input[place].repeat(times))
            }
        };
        input.splice(place, new);
    }
    input
}

/// A word or a sign, a few of them, what a bracket encloses, or a line.
fn piece(text: &[u8], rng: &mut Rng) -> Range<usize> {
    if text.is_empty() {
        return 0..0;
    }
    let at = rng.usize(..text.len());
    let around = |at: usize, belongs: fn(&u8) -> bool| match belongs(&text[at]) {
        true => {
            let before = text[..at].iter().rev().take_while(|byte| belongs(byte)).count();
            at - before..at + text[at..].iter().take_while(|byte| belongs(byte)).count()
        }
        false => at..at + 1,
    };
    let word = |at: usize| around(at, |byte| byte.is_ascii_alphanumeric() || *byte >= 0x80);
    match rng.usize(..8) {
        0..4 => word(at),
        4 | 5 => word(at).start..word((at + rng.usize(..16)).min(text.len() - 1)).end,
        6 => bracketed(text, at).unwrap_or_else(|| word(at)),
        _ => {
            let line = around(at, |byte| *byte != b'\n');
            line.start..text.len().min(line.end + 1)
        }
    }
}

fn bracketed(text: &[u8], from: usize) -> Option<Range<usize>> {
    let start = from + text[from..].iter().position(|byte| b"([{".contains(byte))?;
    let mut depth = 0;
    let closes = |byte: &u8| {
        depth += i32::from(b"([{".contains(byte)) - i32::from(b")]}".contains(byte));
        depth == 0
    };
    Some(start..start + 1 + text[start..].iter().position(closes)?)
}
