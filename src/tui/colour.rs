//! Colours as a theme writes them, and as a terminal can show them.
//!
//! The type is our own, so that no dependency's way of serialising colours can break a user's theme.

use ratatui::style::Color;
use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub enum Colour {
    /// The terminal's own.
    Default,
    Palette(u8),
    Rgb([u8; 3]),
}

/// How many colours the terminal has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Sixteen,
    Palette,
    Rgb,
}

impl Depth {
    pub fn of(term: &str, colorterm: &str) -> Depth {
        if matches!(colorterm, "truecolor" | "24bit") || term.ends_with("-direct") {
            Depth::Rgb
        } else if term.contains("256") || !colorterm.is_empty() {
            Depth::Palette
        } else {
            Depth::Sixteen
        }
    }
}

const NAMES: [&str; 8] = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("`{0}` is not a colour; write a name such as \"bright-red\", \"208\" or \"#ff8700\"")]
pub struct NotAColour(String);

impl TryFrom<String> for Colour {
    type Error = NotAColour;

    fn try_from(text: String) -> Result<Colour, NotAColour> {
        let (name, offset) = text.strip_prefix("bright-").map_or((text.as_str(), 0), |name| (name, 8));
        let named = NAMES.iter().position(|known| *known == name).map(|index| index as u8 + offset);
        let digits = text.strip_prefix('#').filter(|hex| hex.len() == 6 && hex.bytes().all(|b| b.is_ascii_hexdigit()));
        let rgb = digits.and_then(|hex| u32::from_str_radix(hex, 16).ok()).map(u32::to_be_bytes);
        match (named.or(text.parse().ok()), rgb) {
            (Some(index), _) => Ok(Colour::Palette(index)),
            (_, Some([_, red, green, blue])) => Ok(Colour::Rgb([red, green, blue])),
            _ if text == "default" => Ok(Colour::Default),
            _ => Err(NotAColour(text)),
        }
    }
}

impl Colour {
    /// The nearest colour that a terminal of this depth has.
    pub fn at(self, depth: Depth) -> Color {
        match (self, depth) {
            (Colour::Default, _) => Color::Reset,
            (Colour::Palette(index @ 16..), Depth::Sixteen) => Color::Indexed(basic(palette(index))),
            (Colour::Palette(index), _) => Color::Indexed(index),
            (Colour::Rgb([red, green, blue]), Depth::Rgb) => Color::Rgb(red, green, blue),
            (Colour::Rgb(rgb), Depth::Sixteen) => Color::Indexed(basic(rgb)),
            (Colour::Rgb(rgb), Depth::Palette) => {
                let distance = |index: &u8| -> u32 {
                    palette(*index).iter().zip(rgb).map(|(x, y)| u32::from(x.abs_diff(y)).pow(2)).sum()
                };
                Color::Indexed((16..=255).min_by_key(distance).unwrap_or(16))
            }
        }
    }
}

/// An entry of xterm's colour cube or grey ramp. The sixteen below them differ from terminal to terminal.
fn palette(index: u8) -> [u8; 3] {
    if index >= 232 {
        return [8 + 10 * (index - 232); 3];
    }
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    let cube = index - 16;
    [cube / 36, cube / 6 % 6, cube % 6].map(level)
}

/// One of the first sixteen, by hue: the nearest by distance would turn every mid-tone grey.
fn basic(rgb: [u8; 3]) -> u8 {
    let (low, high) = (rgb[0].min(rgb[1]).min(rgb[2]), rgb[0].max(rgb[1]).max(rgb[2]));
    if high - low < 32 {
        return [0, 8, 8, 7, 15][usize::from(high) * 5 / 256];
    }
    let hue: u8 = (0..3).map(|channel| u8::from(rgb[channel] > low.midpoint(high)) << channel).sum();
    if high > 0xe0 { hue + 8 } else { hue }
}
