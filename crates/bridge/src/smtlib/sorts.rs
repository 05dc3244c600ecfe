//! Sorts in SMT-LIB. Each option and tuple sort gets a datatype of its own, since solvers differ on those with parameters.

use logic::Sort;

use crate::Prefix;

#[derive(Default)]
pub struct Datatypes {
    prefix: Option<Prefix>,
    /// Each name and its constructors, after those that it holds.
    used: Vec<(String, String)>,
}

/// A sort as part of a symbol. No name of the user's has such characters.
fn tag(sort: &Sort) -> String {
    match sort {
        Sort::Bool => "Bool".into(),
        Sort::Option(_) => format!("Option{}", arguments(sort)),
        Sort::Tuple(_) => format!("Tuple{}", arguments(sort)),
        _ if sort.is_collection() => format!("Seq{}", arguments(sort)),
        _ => "Int".into(),
    }
}

fn arguments(sort: &Sort) -> String {
    format!("<{}>", sort.parts().iter().map(tag).collect::<Vec<_>>().join("."))
}

impl Datatypes {
    pub fn new(prefix: Option<Prefix>) -> Datatypes {
        Datatypes { prefix, used: Vec::new() }
    }

    fn symbol(&self, word: &str, sort: &Sort) -> String {
        self.prefix.as_ref().map_or(word.into(), |prefix| prefix.before(word)) + &arguments(sort)
    }

    pub fn sort(&mut self, sort: &Sort) -> String {
        let parts: Vec<String> = sort.parts().iter().map(|part| self.sort(part)).collect();
        let of = |word: &str| self.symbol(word, sort);
        let (name, constructors) = match sort {
            Sort::Option(_) => {
                (of("Option"), format!("({}) ({} ({} {}))", of("none"), of("some"), of("value"), parts[0]))
            }
            Sort::Tuple(_) => {
                let selectors =
                    parts.iter().enumerate().map(|(at, part)| format!(" ({} {part})", of(&format!("part{at}"))));
                (of("Tuple"), format!("({}{})", of("tuple"), selectors.collect::<String>()))
            }
            _ if sort.is_collection() => return format!("(Seq {})", parts[0]),
            _ => return tag(sort),
        };
        if self.used.iter().all(|(known, _)| *known != name) {
            self.used.push((name.clone(), constructors));
        }
        name
    }

    /// A constructor or a selector of `sort`: `some<Int>`.
    pub fn member(&mut self, word: &str, sort: &Sort) -> String {
        self.sort(sort);
        self.symbol(word, sort)
    }

    pub fn declarations(&self) -> Vec<String> {
        self.used.iter().map(|(name, constructors)| format!("(declare-datatype {name} ({constructors}))\n")).collect()
    }
}
