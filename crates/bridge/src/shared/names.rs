//! Names that are legal in a target language and differ from each other.

use logic::Name;
use rustc_hash::FxHashSet;

use crate::{ExportOptions, Prefix};

/// The names in use in one scope.
#[derive(Clone)]
pub struct Names {
    taken: FxHashSet<Name>,
    keeps_letters: bool,
    prefix: Option<Prefix>,
}

impl Names {
    /// `reserved` holds words with spaces between them. One that ends in `#` stands for itself with any number.
    pub fn ascii(reserved: &str) -> Names {
        Names { taken: reserved.split_whitespace().map(Name::from).collect(), keeps_letters: false, prefix: None }
    }

    /// For a language that takes letters of other alphabets, and leading underscores.
    pub fn unicode(reserved: &str) -> Names {
        Names { keeps_letters: true, ..Names::ascii(reserved) }
    }

    pub fn prefixed(self, options: &ExportOptions) -> Names {
        Names { prefix: options.prefix.clone(), ..self }
    }

    pub fn has_prefix(&self) -> bool {
        self.prefix.is_some()
    }

    /// `claim`, for a function or a type, which another export in the same file could see.
    pub fn claim_global(&mut self, wanted: &str) -> Name {
        let prefixed = self.prefix.as_ref().map(|prefix| prefix.before(wanted));
        self.claim(prefixed.as_deref().unwrap_or(wanted))
    }

    pub fn reserve(&mut self, words: &str) {
        self.taken.extend(words.split_whitespace().map(Name::from));
    }

    /// The nearest free name to `wanted`, which is then taken: `len`, `len_`, `len_2`, ...
    pub fn claim(&mut self, wanted: &str) -> Name {
        self.claim_where(wanted, |_| true)
    }

    /// `claim`, of a name that is free in `others` too.
    pub fn claim_avoiding(&mut self, wanted: &str, others: &Names) -> Name {
        self.claim_where(wanted, |name| others.is_free(name))
    }

    fn claim_where(&mut self, wanted: &str, is_allowed: impl Fn(&str) -> bool) -> Name {
        let stem = self.legal(wanted);
        let candidates = [stem.clone(), format!("{stem}_")].into_iter().chain((2..).map(|n| format!("{stem}_{n}")));
        let name: Name =
            candidates.into_iter().find(|name| self.is_free(name) && is_allowed(name)).unwrap_or_default().into();
        self.taken.insert(name.clone());
        name
    }

    pub fn release(&mut self, name: &str) {
        self.taken.remove(name);
    }

    pub fn is_free(&self, name: &str) -> bool {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        !self.taken.contains(name) && (stem == name || !self.taken.contains(format!("{stem}#").as_str()))
    }

    fn legal(&self, wanted: &str) -> String {
        let mut name = String::new();
        for c in if self.keeps_letters { wanted } else { wanted.trim_start_matches('_') }.chars() {
            match c {
                _ if c.is_ascii_alphanumeric() || (self.keeps_letters && is_stable_letter(c)) => name.push(c),
                _ if c.is_ascii() => name.push('_'),
                'ß' => name.push_str("ss"),
                _ => name.push_str(&unaccented(c).map_or_else(|| format!("u{:04x}", c as u32), String::from)),
            }
        }
        if name.starts_with(|c: char| !c.is_ascii_digit()) { name } else { format!("v{name}") }
    }
}

fn unaccented(c: char) -> Option<char> {
    let mut pairs = "àáâãäåçèéêëìíîïñòóôõöøùúûüýÿ".chars().zip("aaaaaaceeeeiiiinoooooouuuuyy".chars());
    pairs.find(|(accented, _)| *accented == c).map(|(_, plain)| plain)
}

/// Latin, Greek, Cyrillic, kana, Han and Hangul letters that Unicode normalisation never turns into another.
fn is_stable_letter(c: char) -> bool {
    c.is_alphabetic()
        && matches!(c as u32, 0xc0..=0x131 | 0x141..=0x148 | 0x14a..=0x17e | 0x386..=0x3ce | 0x400..=0x45f
            | 0x3041..=0x3096 | 0x30a1..=0x30fa | 0x4e00..=0x9fa5 | 0xac00..=0xd7a3)
}
