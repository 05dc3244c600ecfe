//! C's types as sorts, and the declarations that have them.

use std::sync::Arc;

use logic::limits::TUPLE_PARTS;
use logic::{Machine, Name, Place, Sort};
use rustc_hash::FxHashMap;

use super::parser::{Parsed, Parser};
use super::standard;
use crate::read::Refusal;

const QUALIFIERS: [&str; 12] = [
    "const",
    "restrict",
    "__restrict",
    "__restrict__",
    "static",
    "extern",
    "inline",
    "__inline",
    "__inline__",
    "register",
    "_Noreturn",
    "typedef",
];
const INTEGER_WORDS: [&str; 6] = ["signed", "unsigned", "char", "short", "int", "long"];
const OTHER_WORDS: [&str; 8] = ["void", "struct", "union", "enum", "float", "double", "real", "volatile"];

pub type Fields = Arc<[(Name, Sort)]>;

#[derive(Clone, Debug, PartialEq)]
pub enum CType {
    Void,
    Scalar(Sort),
    /// A struct of scalars, which is a tuple.
    Record(Fields),
    /// A pointer to scalars of this sort.
    Pointer(Sort),
}

impl CType {
    pub fn sort(&self) -> Sort {
        match self {
            CType::Void => Sort::Unknown,
            CType::Scalar(sort) => sort.clone(),
            CType::Record(fields) => Sort::tuple(fields.iter().map(|(_, sort)| sort.clone())),
            CType::Pointer(cell) => cell.clone().array(),
        }
    }
}

/// What each `typedef` names, and each `struct NAME`.
pub type Types = FxHashMap<Name, Parsed<CType>>;

#[derive(Clone)]
pub struct Declared {
    pub name: Name,
    pub place: Place,
    pub ty: CType,
    /// Whether its type starts with `const`, or has that before any `*`.
    pub is_const: bool,
    /// Its type as it is written, without qualifiers and `*`s. Only a function's parameter has that.
    pub spelling: String,
}

impl Parser<'_> {
    pub fn starts_type(&self, by: usize) -> bool {
        let word = self.ahead(by);
        [&INTEGER_WORDS[..], &OTHER_WORDS, &["const"]].iter().any(|words| words.contains(&word))
            || self.types.contains_key(word)
            || standard::sort_of(word).is_some()
    }

    /// Skips qualifiers such as `static`, and returns whether one of them is `const`.
    pub fn qualifiers(&mut self) -> bool {
        let mut is_const = false;
        loop {
            is_const |= self.peek() == "const";
            if self.eat("__attribute__") || self.peek() == "\"C\"" || QUALIFIERS.contains(&self.peek()) {
                self.skip();
            } else {
                return is_const;
            }
        }
    }

    /// A type up to any `*`, and whether it is `const`.
    pub fn base_type(&mut self) -> Parsed<(CType, bool)> {
        let (mut is_const, mut words) = (self.qualifiers(), Vec::new());
        while INTEGER_WORDS.contains(&self.peek()) {
            words.push(self.peek());
            self.at += 1;
            is_const |= self.qualifiers();
        }
        let ty = if words.is_empty() { self.named_type()? } else { CType::Scalar(integer(&words)) };
        is_const |= self.qualifiers();
        match OTHER_WORDS.contains(&self.peek()) || self.peek() == "__int128" {
            true => self.unsupported(format!("a type with `{}`", self.peek()), self.at),
            false => Ok((ty, is_const)),
        }
    }

    fn named_type(&mut self) -> Parsed<CType> {
        let start = self.at;
        let mut name = self.name().map_err(|_| self.expected("a type"))?;
        match &*name {
            "void" => return Ok(CType::Void),
            "bool" => return Ok(CType::Scalar(Sort::Bool)),
            "struct" => {
                name = format!("struct {}", self.name().unwrap_or_default()).into();
                if self.eat("{") {
                    return self.nested(|p| p.record(start));
                }
            }
            _ => {}
        }
        match (self.types.get(&name), standard::sort_of(&name)) {
            (Some(Ok(ty)), _) => Ok(ty.clone()),
            (Some(Err(why)), None) => Err(Refusal::new((*why.mistake).clone(), self.place_of(start))),
            (_, Some(sort)) => Ok(CType::Scalar(sort)),
            (None, None) => self.unsupported(format!("the type `{name}`"), start),
        }
    }

    /// The fields of a struct, whose `{` has been taken.
    fn record(&mut self, start: usize) -> Parsed<CType> {
        let mut fields = Vec::new();
        while !self.eat("}") {
            let base = self.base_type()?;
            for field in self.list(";", |p| p.declarator(&base))? {
                let CType::Scalar(sort) = field.ty else {
                    return self.unsupported("a struct that holds a pointer, an array or a struct", start);
                };
                fields.push((field.name, sort));
            }
        }
        match fields.len() {
            2..=TUPLE_PARTS => Ok(CType::Record(fields.into())),
            count => self.unsupported(format!("a struct of {count} field(s)"), start),
        }
    }

    fn pointer_to(&self, ty: &CType, token: usize) -> Parsed<CType> {
        match ty {
            CType::Scalar(sort) => Ok(CType::Pointer(sort.clone())),
            CType::Void => self.unsupported("a pointer to `void`", token),
            CType::Record(_) => self.unsupported("a pointer to a struct", token),
            CType::Pointer(_) => self.unsupported("a pointer to a pointer", token),
        }
    }

    /// `base` with the `*`s that come next.
    pub fn pointers(&mut self, base: &CType) -> Parsed<CType> {
        let mut ty = base.clone();
        while self.eat("*") {
            ty = self.pointer_to(&ty, self.at - 1)?;
            self.qualifiers();
        }
        Ok(ty)
    }

    /// `*a` or `a[n]`, after its `base_type`. The name may be left out.
    pub fn declarator(&mut self, (base, is_const): &(CType, bool)) -> Parsed<Declared> {
        let mut ty = self.pointers(base)?;
        if self.peek() == "(" {
            return self.unsupported("a pointer to a function or to an array", self.at);
        }
        let (place, name) = (self.place_of(self.at).clone(), self.name().unwrap_or_default());
        while self.peek() == "[" {
            ty = self.pointer_to(&ty, self.at)?;
            self.skip();
        }
        Ok(Declared { name, place, ty, is_const: *is_const, spelling: String::new() })
    }

    /// `(int a, const int *b)`
    pub fn parameters(&mut self) -> Parsed<Vec<Declared>> {
        self.expect("(")?;
        self.at += usize::from(self.peek() == "void" && self.ahead(1) == ")");
        self.list(")", |p| {
            if p.peek() == "..." {
                return p.unsupported("a variable number of arguments", p.at);
            }
            let (start, base) = (p.at, p.base_type()?);
            let words: Vec<&str> = p.taken_since(start).filter(|word| !QUALIFIERS.contains(word)).collect();
            let declared = Declared { spelling: words.join(" "), ..p.declarator(&base)? };
            if declared.ty == CType::Void { p.unsupported("a parameter of type `void`", start) } else { Ok(declared) }
        })
    }
}

fn integer(words: &[&str]) -> Sort {
    let widths = [("char", 8), ("short", 16), ("long", 64)];
    let bits = widths.into_iter().find(|(word, _)| words.contains(word)).map_or(32, |(_, bits)| bits);
    Sort::Machine(Machine { is_signed: !words.contains(&"unsigned"), bits, is_size: false })
}
