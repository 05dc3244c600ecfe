//! Sorts in SMT-LIB. Each option and tuple sort gets a datatype of its own, since solvers differ on those with parameters.

use logic::Sort;

/// The datatypes in use, each after those that it holds.
#[derive(Default)]
pub struct Datatypes(Vec<(String, String)>);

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
    pub fn sort(&mut self, sort: &Sort) -> String {
        let parts: Vec<String> = sort.parts().iter().map(|part| self.sort(part)).collect();
        let (name, of) = (tag(sort), arguments(sort));
        let constructors = match sort {
            Sort::Option(_) => format!("(none{of}) (some{of} (value{of} {}))", parts[0]),
            Sort::Tuple(_) => {
                let selectors = parts.iter().enumerate().map(|(at, part)| format!(" (part{at}{of} {part})"));
                format!("(tuple{of}{})", selectors.collect::<String>())
            }
            _ if sort.is_collection() => return format!("(Seq {})", parts[0]),
            _ => return name,
        };
        if self.0.iter().all(|(known, _)| *known != name) {
            self.0.push((name.clone(), constructors));
        }
        name
    }

    /// A constructor or a selector of `sort`: `some<Int>`.
    pub fn member(&mut self, word: &str, sort: &Sort) -> String {
        self.sort(sort);
        format!("{word}{}", arguments(sort))
    }

    pub fn declarations(&self) -> Vec<String> {
        self.0.iter().map(|(name, constructors)| format!("(declare-datatype {name} ({constructors}))\n")).collect()
    }
}
