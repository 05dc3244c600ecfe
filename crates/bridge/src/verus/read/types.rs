//! Rust's and vstd's types as sorts. A value and its view have the same sort.

use logic::Sort;
use logic::limits::{SORT_NESTING, TUPLE_PARTS};
use verus_syn::parse::Parse;
use verus_syn::{GenericArgument, PathArguments, PathSegment, Type};

use super::{Read, Reader};

/// Without brackets around it.
pub fn bare(ty: &Type) -> &Type {
    if let Type::Paren(inner) = ty { bare(&inner.elem) } else { ty }
}

/// Whether a value of it keeps its length.
pub fn is_slice(ty: &Type) -> bool {
    matches!(bare(ty), Type::Slice(_))
}

impl Reader<'_> {
    pub fn sort(&self, ty: &Type) -> Read<Sort> {
        self.sort_within(ty, &mut (SORT_NESTING * TUPLE_PARTS))
    }

    /// Aliases may form a cycle, or double at each step, so each part uses up some `fuel`.
    fn sort_within(&self, ty: &Type, fuel: &mut usize) -> Read<Sort> {
        let Some(left) = fuel.checked_sub(1) else { return self.unsupported("a type with so many parts", ty) };
        *fuel = left;
        let sort = match bare(ty) {
            Type::Reference(reference) if reference.mutability.is_none() => {
                Some(self.sort_within(&reference.elem, fuel)?)
            }
            Type::Slice(slice) => Some(self.sort_within(&slice.elem, fuel)?.array()),
            Type::Tuple(tuple) if (2..=TUPLE_PARTS).contains(&tuple.elems.len()) => {
                let parts = tuple.elems.iter().map(|part| self.sort_within(part, fuel));
                Some(Sort::tuple(parts.collect::<Read<Vec<Sort>>>()?))
            }
            Type::Infer(_) => Some(Sort::Unknown),
            Type::Path(named) if named.qself.is_none() => {
                let segments = &named.path.segments;
                let is_known = ["std", "core", "alloc", "vstd"].iter().any(|name| segments[0].ident == name);
                let last = segments.last().filter(|_| segments.len() == 1 || is_known);
                last.map(|last| self.named_sort(last, fuel)).transpose()?.flatten()
            }
            _ => None,
        };
        sort.map_or_else(|| self.unsupported(format!("the type `{}`", self.text(ty)), ty), Ok)
    }

    /// The sorts between the angle brackets of `segment`.
    pub fn type_arguments(&self, segment: &PathSegment, fuel: &mut usize) -> Read<Vec<Sort>> {
        let PathArguments::AngleBracketed(arguments) = &segment.arguments else { return Ok(Vec::new()) };
        let types = arguments.args.iter().filter_map(|argument| match argument {
            GenericArgument::Type(ty) => Some(ty),
            _ => None,
        });
        types.map(|ty| self.sort_within(ty, fuel)).collect()
    }

    fn named_sort(&self, segment: &PathSegment, fuel: &mut usize) -> Read<Option<Sort>> {
        let name = segment.ident.to_string();
        if self.generics.contains(&name) {
            return Ok(Some(Sort::Unknown));
        }
        match self.types.get(&name).map(Vec::as_slice) {
            // `type Name = ...`
            Some([alias]) if alias.is("type") && alias.head.len() > 3 && alias.head[2].to_string() == "=" => {
                return self.sort_within(&self.parsed(&alias.head[3..], Type::parse)?, fuel).map(Some);
            }
            Some(_) => return Ok(None),
            None => {}
        }
        Ok(constructed(&name, &self.type_arguments(segment, fuel)?))
    }
}

/// The sort of the library's type `name<arguments>`.
pub fn constructed(name: &str, arguments: &[Sort]) -> Option<Sort> {
    Some(match (name, arguments) {
        ("String" | "str", []) => Sort::string(),
        ("Vec" | "VecDeque" | "Seq", [cell]) => cell.clone().array(),
        ("Set" | "HashSet" | "BTreeSet", [member]) => Sort::Set(member.clone().into()),
        ("Multiset", [member]) => Sort::Multiset(member.clone().into()),
        ("Map" | "HashMap" | "BTreeMap", [key, value]) => Sort::map(key.clone(), value.clone()),
        ("Option", [value]) if !matches!(value, Sort::Option(_)) => Sort::Option(value.clone().into()),
        (_, []) => Sort::named(name)?,
        _ => return None,
    })
}
