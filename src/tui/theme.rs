//! Themes: versioned RON files that give each role on the screen a style. They are only ever read.

use std::path::Path;

use logic::limits;
use ratatui::style::{Modifier, Style};
use ron::extensions::Extensions;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use syntax::text::ReadError;
use syntax::{nearest, text};

use super::colour::{Colour, Depth};

const VERSION: u32 = 1;

pub const BUILT_IN: [(&str, &str); 5] = [
    ("default", include_str!("../../themes/default.ron")),
    ("dark", include_str!("../../themes/dark.ron")),
    ("light", include_str!("../../themes/light.ron")),
    ("high-contrast", include_str!("../../themes/high-contrast.ron")),
    ("no-colour", include_str!("../../themes/no-colour.ron")),
];

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum ThemeError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(
        "there is no theme called `{name}`; give a file, or one of {}.{}",
        BUILT_IN.map(|(name, _)| name).join(", "),
        .near.map(|near| format!(" Did you mean `{near}`?")).unwrap_or_default()
    )]
    Unknown { name: String, near: Option<&'static str> },
    #[error("cannot use the theme {name}: {}", text::printable(&.fault.to_string()))]
    Faulty { name: String, fault: Fault },
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Fault {
    #[error("it has version {0}, and this specwright reads version {VERSION}")]
    Version(u32),
    #[error("line {}, column {}: {}", .0.span.start.line, .0.span.start.col, .0.code)]
    Text(Box<ron::error::SpannedError>),
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Written {
    fg: Option<Colour>,
    bg: Option<Colour>,
    bold: bool,
    dim: bool,
    italic: bool,
    underline: bool,
    reverse: bool,
}

impl Written {
    fn style(self, depth: Depth) -> Style {
        let modifiers = [
            (self.bold, Modifier::BOLD),
            (self.dim, Modifier::DIM),
            (self.italic, Modifier::ITALIC),
            (self.underline, Modifier::UNDERLINED),
            (self.reverse, Modifier::REVERSED),
        ];
        let (fg, bg) = (self.fg.map(|colour| colour.at(depth)), self.bg.map(|colour| colour.at(depth)));
        let style = Style { fg, bg, ..Style::new() };
        modifiers.iter().filter(|(is_on, _)| *is_on).fold(style, |style, (_, modifier)| style.add_modifier(*modifier))
    }
}

macro_rules! roles {
    ($($role:ident),*) => {
        #[derive(Clone, Debug, PartialEq)]
        pub struct Theme {
            $(pub $role: Style,)*
            /// Draw with ASCII characters only.
            pub ascii: bool,
        }

        #[derive(Deserialize)]
        #[serde(deny_unknown_fields, rename = "Theme")]
        struct File {
            #[serde(rename = "version")]
            _version: u32,
            $($role: Option<Written>,)*
        }

        impl File {
            fn over(self, base: File, depth: Depth) -> Theme {
                Theme { $($role: self.$role.or(base.$role).unwrap_or_default().style(depth),)* ascii: false }
            }
        }
    };
}

roles!(text, faint, border, focus, title, key, value, pointer, yes, no, warning, changed, selected, cursor);

impl Theme {
    /// The theme that was asked for, or else the one that the environment calls for.
    pub fn choose(asked: Option<&str>, ascii: bool) -> Result<Theme, ThemeError> {
        let variable = |name: &str| std::env::var(name).ok().filter(|value| !value.is_empty());
        let plain = variable("NO_COLOR").map(|_| "no-colour".to_string());
        let name = asked.map(String::from).or(plain).or(variable("SPECWRIGHT_THEME")).unwrap_or("default".into());
        let depth = Depth::of(&variable("TERM").unwrap_or_default(), &variable("COLORTERM").unwrap_or_default());
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable).unwrap_or_default().to_lowercase();
        let has_other_charset = locale.contains('.') && !locale.contains("utf");
        Ok(Theme { ascii: ascii || has_other_charset, ..Theme::named(&name, depth)? })
    }

    /// `name` is a built-in theme or a path.
    pub fn named(name: &str, depth: Depth) -> Result<Theme, ThemeError> {
        let spelling = name.replace("color", "colour");
        let written = match BUILT_IN.iter().find(|(known, _)| *known == spelling) {
            Some((_, written)) => written.to_string(),
            None if name.contains(['/', '.']) || Path::new(name).exists() => {
                text::read(Path::new(name), limits::THEORY_BYTES)?
            }
            None => {
                let near = nearest(name, BUILT_IN.map(|(name, _)| name));
                return Err(ThemeError::Unknown { name: text::printable(name), near });
            }
        };
        Theme::parse(&written, depth).map_err(|fault| ThemeError::Faulty { name: text::printable(name), fault })
    }

    pub fn parse(written: &str, depth: Depth) -> Result<Theme, Fault> {
        #[derive(Deserialize)]
        #[serde(rename = "Theme")]
        struct Header {
            version: u32,
        }
        let Header { version } = from_ron(written)?;
        if version != VERSION {
            return Err(Fault::Version(version));
        }
        let mut theme = from_ron::<File>(written)?.over(from_ron(BUILT_IN[0].1)?, depth);
        // Whatever a theme says, these are never told by colour alone.
        theme.cursor = theme.cursor.add_modifier(Modifier::REVERSED);
        theme.selected = theme.selected.add_modifier(Modifier::UNDERLINED);
        theme.changed = theme.changed.add_modifier(Modifier::BOLD);
        Ok(theme)
    }

    pub fn truth(&self, truth: bool) -> Style {
        if truth { self.yes } else { self.no }
    }
}

fn from_ron<T: DeserializeOwned>(written: &str) -> Result<T, Fault> {
    let plain: String = written.chars().map(text::plain).collect();
    ron::Options::default()
        .with_default_extension(Extensions::IMPLICIT_SOME)
        .from_str(&plain)
        .map_err(|error| Fault::Text(error.into()))
}
