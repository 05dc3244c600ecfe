//! Dafny's types as sorts.

use logic::limits::{SORT_NESTING, TUPLE_PARTS};
use logic::{Int, Machine, Name, Op, Relation, Sort};
use syntax::Mistake;

use super::parser::{Context, Parsed, Parser};
use super::program::{Item, Program};
use crate::read::Refusal;
use crate::read::tree::{Expr, Kind};
use crate::read::typed::Type;

const WIDTHS: [u8; 5] = [8, 16, 32, 64, 128];
/// Types that one type may be made of, with its aliases written out.
const MOST_PARTS: usize = 200;

/// A datatype of the shape `None | Some(value: T)`.
#[derive(Clone)]
pub struct OptionType {
    pub declaration: usize,
    pub none: Name,
    pub some: Name,
    pub field: Option<Name>,
    /// The token at which the type of the value starts.
    content: usize,
}

impl OptionType {
    pub fn of(program: &Program, declaration: usize) -> Option<OptionType> {
        let mut parser = Parser::new(program, declaration);
        (program.declarations[declaration].item == Item::Datatype).then_some(())?;
        parser.name().and_then(|_| parser.generics()).and_then(|()| parser.expect("=")).ok()?;
        parser.eat("|");
        let (mut none, mut some) = (None, None);
        for is_first in [true, false] {
            let name = parser.name().ok()?;
            if parser.eat("(") && !parser.eat(")") {
                let field = (parser.ahead(1) == ":").then(|| parser.peek().into());
                parser.at += if field.is_some() { 2 } else { 0 };
                some = Some((name, field, parser.at));
                while !parser.eat(")") {
                    (!parser.is_at_end() && !["(", ":"].contains(&parser.peek())).then(|| parser.skip())?;
                }
            } else {
                none = Some(name);
            }
            (parser.eat("|") == is_first).then_some(())?;
        }
        let (none, (some, field, content)) = (none?, some?);
        let is_option = ["None", "Nothing"].iter().any(|usual| none.starts_with(usual));
        is_option.then_some(OptionType { declaration, none, some, field, content })
    }
}

fn compound(sort: Sort, parts: &[Type]) -> Type {
    let deepest = parts.iter().map(|part| part.reference_depth).max().unwrap_or(0);
    Type { sort, bits: parts.iter().find_map(|part| part.bits), reference_depth: deepest + usize::from(deepest > 0) }
}

/// The value of `5` or `-5`.
fn constant(expr: &Expr) -> Option<Int> {
    match expr.kind() {
        Kind::Literal(typed) => typed.term.value()?.number().cloned(),
        Kind::Apply(Op::Neg, operands) => Some(constant(&operands[0])?.negated()),
        _ => None,
    }
}

/// The sort whose values are just those for which `name` meets `condition`.
fn sort_with_range(name: &str, condition: &Expr) -> Option<Sort> {
    let parts =
        if let Kind::Apply(Op::And, parts) = condition.kind() { &parts[..] } else { std::slice::from_ref(condition) };
    let (mut least, mut most) = (None, None);
    for part in parts {
        let Kind::Apply(Op::Compare(relation), sides) = part.kind() else { return None };
        let (relation, end) = match &sides[..] {
            [x, end] if x.is_name(name) => (*relation, constant(end)?),
            [end, x] if x.is_name(name) => (relation.mirrored(), constant(end)?),
            _ => return None,
        };
        let earlier = match relation {
            Relation::Ge => least.replace(end),
            Relation::Gt => least.replace(end.plus(&1.into())),
            Relation::Le => most.replace(end),
            Relation::Lt => most.replace(end.minus(&1.into())),
            _ => return None,
        };
        earlier.is_none().then_some(())?;
    }
    let machines =
        WIDTHS.into_iter().flat_map(|bits| [false, true].map(|is_signed| Machine { is_signed, bits, is_size: false }));
    machines.map(Sort::Machine).chain([Sort::Nat]).find(|sort| sort.least() == least && sort.most() == most)
}

/// What type parameters stand for, and how many more parts the type may have.
struct Expansion<'a> {
    arguments: Vec<(Name, Type)>,
    parts_left: &'a mut usize,
}

impl Parser<'_> {
    /// `<T(==), U>`, if that comes next.
    pub fn generics(&mut self) -> Parsed<()> {
        if self.eat("<") {
            self.type_parameters = self.list(">", |p| {
                p.at += usize::from(["+", "-", "*", "!"].contains(&p.peek()));
                let name = p.name()?;
                while p.eat("(") {
                    while !p.is_at_end() && !p.eat(")") {
                        p.skip();
                    }
                }
                Ok(name)
            })?;
        }
        Ok(())
    }

    pub fn ty(&mut self) -> Parsed<Type> {
        let arguments = self.type_parameters.iter().map(|name| (name.clone(), Sort::Unknown.into())).collect();
        self.expanded(&mut Expansion { arguments, parts_left: &mut { MOST_PARTS } })
    }

    fn expanded(&mut self, expansion: &mut Expansion) -> Parsed<Type> {
        let start = self.at;
        let too_many = |p: &Self, what, limit| Refusal::new(Mistake::Limit { what, limit }, &p.place_of(start));
        *expansion.parts_left =
            expansion.parts_left.checked_sub(1).ok_or_else(|| too_many(self, "parts in a type", MOST_PARTS))?;
        let ty = self.nested(Context::default(), |p| p.plain_type(expansion))?;
        match ty.sort.parts().len() {
            _ if ["->", "-->", "~>"].contains(&self.peek()) => self.unsupported("a function as a value", start),
            _ if ty.sort.depth() > SORT_NESTING => Err(too_many(self, "levels in a sort", SORT_NESTING)),
            parts if parts > TUPLE_PARTS => Err(too_many(self, "parts in a tuple", TUPLE_PARTS)),
            _ => Ok(ty),
        }
    }

    fn plain_type(&mut self, expansion: &mut Expansion) -> Parsed<Type> {
        let start = self.at;
        if self.eat("(") {
            return match &self.list(")", |p| p.expanded(expansion))?[..] {
                [] => self.unsupported("the type `()`", start),
                [only] => Ok(only.clone()),
                parts if parts.iter().any(|part| part.bits.is_some()) => {
                    self.unsupported("a bit-vector in a tuple", start)
                }
                parts => Ok(compound(Sort::tuple(parts.iter().map(|part| part.sort.clone())), parts)),
            };
        }
        let name = self.name().map_err(|_| self.expected("a type"))?;
        if let Some((_, ty)) = expansion.arguments.iter().find(|(parameter, _)| *parameter == name) {
            return Ok(ty.clone());
        }
        let width = name.strip_prefix("bv").and_then(|width| width.parse().ok()).filter(|bits| WIDTHS.contains(bits));
        // No arguments follow these, so that `x as int < y` is a comparison.
        match (&*name, width) {
            ("int" | "nat" | "bool" | "char" | "string", _) => {
                return Ok(Sort::named(&name).unwrap_or(Sort::Int).into());
            }
            (_, Some(bits)) => {
                let sort = Sort::Machine(Machine { is_signed: false, bits, is_size: false });
                return Ok(Type { sort, bits: Some(bits), reference_depth: 0 });
            }
            ("seq" | "set" | "multiset" | "map" | "array" | "array?" | "array2" | "array2?", _) => {}
            _ => return self.declared_type(name, start, expansion),
        }
        let parts = self.type_arguments(expansion)?;
        let parts =
            if parts.is_empty() { vec![Sort::Unknown.into(); if &*name == "map" { 2 } else { 1 }] } else { parts };
        let sort = match (name.trim_end_matches('?'), &parts[..]) {
            ("seq" | "array", [cell]) => cell.sort.clone().array(),
            ("array2", [cell]) if cell.reference_depth == 0 => cell.sort.clone().array().array(),
            ("set" | "multiset" | "map", [member, ..]) if member.reference_depth > 0 => {
                return self.unsupported(format!("a `{name}` of arrays"), start);
            }
            ("set", [member]) => Sort::Set(member.sort.clone().into()),
            ("multiset", [member]) => Sort::Multiset(member.sort.clone().into()),
            ("map", [key, value]) if key.bits == value.bits => Sort::map(key.sort.clone(), value.sort.clone()),
            _ => return self.unsupported(format!("this `{name}` type"), start),
        };
        let ty = compound(sort, &parts);
        Ok(Type { reference_depth: ty.reference_depth.max(usize::from(name.starts_with("array"))), ..ty })
    }

    fn type_arguments(&mut self, expansion: &mut Expansion) -> Parsed<Vec<Type>> {
        if self.eat("<") { self.list(">", |p| p.expanded(expansion)) } else { Ok(Vec::new()) }
    }

    fn declared_type(&mut self, name: Name, start: usize, expansion: &mut Expansion) -> Parsed<Type> {
        let wanted = [Item::Alias, Item::Datatype, Item::Class];
        let Some(found) = self.declared(name.trim_end_matches('?'), &wanted) else {
            return self.unsupported(format!("the type `{name}`"), start);
        };
        let (item, option) = (self.program.declarations[found].item, OptionType::of(self.program, found));
        match (item, &option) {
            (Item::Class, _) => return self.unsupported(format!("the class `{name}`, which is on the heap,"), start),
            (Item::Datatype, None) => return self.unsupported(format!("the datatype `{name}`"), start),
            _ => {}
        }
        let mut inner = Parser::new(self.program, found);
        inner.depth = self.depth;
        inner.name().and_then(|_| inner.generics())?;
        let given = if inner.type_parameters.is_empty() { Vec::new() } else { self.type_arguments(expansion)? };
        let given = given.into_iter().chain(std::iter::repeat(Sort::Unknown.into()));
        let arguments = inner.type_parameters.iter().cloned().zip(given).collect();
        let expansion = &mut Expansion { arguments, parts_left: expansion.parts_left };
        if let Some(option) = option {
            inner.at = option.content;
            return match inner.expanded(expansion)? {
                Type { sort: Sort::Option(_), .. } => self.unsupported("an option of an option", start),
                content => Ok(compound(Sort::Option(content.sort.clone().into()), &[content])),
            };
        }
        let is_new = self.program.is_marked(found, "newtype");
        match inner.eat("=") {
            false => self.unsupported(format!("the abstract type `{name}`"), start),
            true if !is_new && ![":", "|"].contains(&inner.ahead(1)) => inner.expanded(expansion),
            true => match inner.subset_type().filter(|sort| !is_new || *sort != Sort::Nat) {
                Some(sort) => Ok(sort.into()),
                None => {
                    self.unsupported(format!("the {} `{name}`", if is_new { "newtype" } else { "subset type" }), start)
                }
            },
        }
    }

    /// `x: int | 0 <= x < 256`, where the range is that of `nat` or of a machine integer.
    fn subset_type(&mut self) -> Option<Sort> {
        let name = self.name().ok()?;
        ((!self.eat(":") || self.eat("int")) && self.eat("|")).then_some(())?;
        self.locals.push(name.clone());
        sort_with_range(&name, &self.clause_expression().ok()?)
    }

    /// The declaration that `name`, which has been taken, refers to. If it is a module, the rest of the path is taken.
    pub fn declared(&mut self, name: &str, wanted: &[Item]) -> Option<usize> {
        let (program, owners) = (self.program, [Item::Module, Item::Class]);
        let Some(mut owner) = program.find(name, &owners, self.declaration).filter(|_| self.peek() == ".") else {
            return program.find(name, wanted, self.declaration);
        };
        while let Some(inner) = program.member(owner, self.ahead(1), &owners).filter(|_| self.ahead(2) == ".") {
            (owner, self.at) = (inner, self.at + 2);
        }
        let member = program.member(owner, self.ahead(1), wanted)?;
        self.at += 2;
        Some(member)
    }
}
