//! Executable functions with their contracts, and `spec fn`s and constants with their definitions.

use logic::{Name, Op, Place, Relation, Role, Sort, Span};
use verus_syn::parse::{Parse, ParseStream};
use verus_syn::{self as syn, FnArg, FnArgKind, Pat, ReturnType, Signature, Specification, Token};

use super::items::{Item, is_word, span_of};
use super::types::{bare, is_slice};
use super::{Read, Reader};
use crate::read::Function;
use crate::read::text::prose;
use crate::read::tree::{Clause, Contract, Definition, Expr, Kind, Parameter, Side};
use crate::verus::write::FunctionLayout;

const CLAUSE_KEYWORDS: [&str; 7] =
    ["requires", "recommends", "ensures", "returns", "decreases", "opens_invariants", "no_unwind"];

impl Reader<'_> {
    pub fn contract(&mut self, item: &Item) -> (Contract, FunctionLayout) {
        // Outside `verus!` these are ordinary words.
        let has = |word| item.surroundings.is_in_verus && item.head[2..].iter().any(|token| is_word(token, word));
        let attribute = item.attribute("verus_spec");
        let has_ensures = has("ensures") || has("returns") || attribute.is_some();
        let function = Function {
            name: item.name().to_string().trim_start_matches("r#").into(),
            place: self.place(item.name()),
            doc: prose(&self.source.text, &item.comments),
            has_contract: has_ensures || has("requires"),
            has_ensures,
        };
        let is_signature = |token: &&_| !CLAUSE_KEYWORDS.iter().any(|keyword| is_word(token, keyword));
        let mut layout = FunctionLayout {
            is_in_verus: item.surroundings.is_in_verus,
            is_public: item.has_modifier("pub") || item.surroundings.owner.is_some(),
            top: item.surroundings.owner.unwrap_or(item.start),
            signature_end: item.head.iter().take_while(is_signature).last().map_or(0, |last| span_of(last.span()).end),
            body: item.body.as_ref().map(|body| span_of(body.span()).start),
            ..FunctionLayout::default()
        };
        let read = match attribute {
            Some(attribute) => self.unsupported("a contract in `#[verus_spec]`", attribute),
            None => self.signature(item).and_then(|signature| {
                let parameters = self.parameters(&signature, &mut layout)?;
                let clauses = self.clauses(&signature, &parameters, &mut layout)?;
                Ok((parameters, clauses))
            }),
        };
        let contract = match read {
            Ok((parameters, clauses)) => Contract { function, parameters: Ok(parameters), clauses },
            Err(refusal) => Contract { function, parameters: Err(refusal), clauses: Vec::new() },
        };
        (contract, layout)
    }

    fn signature(&mut self, item: &Item) -> Read<Signature> {
        let signature = self.parsed(&item.head, Signature::parse)?;
        self.generics = signature.generics.type_params().map(|parameter| parameter.ident.to_string()).collect();
        Ok(signature)
    }

    fn named(&self, pattern: &Pat) -> Read<(Name, Place)> {
        match pattern {
            Pat::Ident(named) if named.subpat.is_none() => {
                Ok((named.ident.to_string().into(), self.place(&named.ident)))
            }
            Pat::Wild(_) => Ok((format!("unused{}", self.place(pattern).position().1).into(), self.place(pattern))),
            _ => self.unsupported("a pattern in place of a name", pattern),
        }
    }

    fn argument<'a>(&self, argument: &'a FnArg) -> Read<(Name, Place, &'a syn::Type)> {
        let FnArgKind::Typed(typed) = &argument.kind else { return self.unsupported("`self`", argument) };
        self.named(&typed.pat).map(|(name, place)| (name, place, &*typed.ty))
    }

    fn parameters(&mut self, signature: &Signature, layout: &mut FunctionLayout) -> Read<Vec<Parameter>> {
        let mut parameters = Vec::new();
        for argument in &signature.inputs {
            let (name, place, written) = self.argument(argument)?;
            let (role, value) = match bare(written) {
                syn::Type::Reference(reference) if reference.mutability.is_some() => (Role::InOut, &*reference.elem),
                _ => (Role::In, written),
            };
            let sort = self.sort(value)?;
            layout.borrowed.extend(matches!(bare(value), syn::Type::Reference(_)).then(|| name.clone()));
            let resizable = role == Role::InOut && sort.is_array() && !is_slice(value);
            parameters.push(Parameter { name, place, ty: sort.into(), role, resizable });
        }
        let ReturnType::Type(_, _, pattern, written) = &signature.output else { return Ok(parameters) };
        let results = match (pattern.as_ref().map(|named| &named.1), bare(written)) {
            (_, syn::Type::Tuple(unit)) if unit.elems.is_empty() => Vec::new(),
            (Some(Pat::Tuple(names)), syn::Type::Tuple(types)) if names.elems.len() == types.elems.len() => names
                .elems
                .iter()
                .zip(&types.elems)
                .map(|(name, ty)| Ok((self.named(name)?, ty)))
                .collect::<Read<_>>()?,
            (Some(name), _) => vec![(self.named(name)?, &**written)],
            (None, _) => {
                let (mut name, place) = (String::from("result"), self.place(written));
                while parameters.iter().any(|parameter| *parameter.name == *name) {
                    name.push('_');
                }
                layout.unnamed_result = Some(place.span);
                vec![((name.into(), place), &**written)]
            }
        };
        for ((name, place), ty) in results {
            layout.borrowed.extend(matches!(bare(ty), syn::Type::Reference(_)).then(|| Name::clone(&name)));
            parameters.push(Parameter { name, place, ty: self.sort(ty)?.into(), role: Role::Out, resizable: false });
        }
        Ok(parameters)
    }

    fn clauses(
        &mut self,
        signature: &Signature,
        parameters: &[Parameter],
        layout: &mut FunctionLayout,
    ) -> Read<Vec<Clause>> {
        let spec = &signature.spec;
        if let Some(other) = &spec.default_ensures {
            return self.unsupported("`default_ensures`", &other.token);
        }
        if let Some(other) = &spec.atomic_spec {
            return self.unsupported("`atomically`", &other.atomically_token);
        }
        let mut clauses = Vec::new();
        if let Some(requires) = &spec.requires {
            layout.requires = Some(self.place(&requires.token).span);
            clauses.extend(self.listed(Side::Requires, &requires.exprs));
        }
        if let Some(ensures) = &spec.ensures {
            layout.ensures = Some(self.place(&ensures.token).span);
            clauses.extend(self.listed(Side::Ensures, &ensures.exprs));
        }
        if let Some(returns) = &spec.returns {
            let results: Vec<&Parameter> = parameters.iter().filter(|result| result.role == Role::Out).collect();
            let ([value], [result]) = (&self.listed(Side::Ensures, &returns.exprs)[..], &results[..]) else {
                return self.unsupported("`returns` with other than one result", returns);
            };
            let place = value.formula.place();
            let sides = [Expr::new(Kind::Name(result.name.clone()), place.clone()), value.formula.clone()];
            let formula = Expr::apply(Op::Compare(Relation::Eq), sides, place.clone());
            layout.returns = Some(clauses.len());
            clauses.push(Clause { side: Side::Ensures, formula, span: self.place(returns).span });
        }
        Ok(clauses)
    }

    /// Each clause's span takes in its comma.
    fn listed(&mut self, side: Side, list: &Specification) -> Vec<Clause> {
        let clause = |pair: syn::punctuated::Pair<&syn::Expr, &Token![,]>| {
            let span: Span = self.place(&pair).span;
            Clause { side, formula: self.formula(pair.value()), span }
        };
        list.exprs.pairs().map(clause).collect()
    }

    pub fn definition(&mut self, item: &Item) -> Read<Definition> {
        if item.is("const") {
            let (ty, value) = self.parsed(&item.head, constant)?;
            let (result, body) = (self.sort(&ty)?.into(), self.expr(&value)?);
            return Ok(Definition { parameters: Vec::new(), result, requires: Vec::new(), body });
        }
        let signature = self.signature(item)?;
        let Some(body) = item.body.clone().filter(|_| item.attribute("external_body").is_none()) else {
            return self.unsupported(format!("the uninterpreted function `{}`", item.name()), item.name());
        };
        let mut parameters = Vec::new();
        for argument in &signature.inputs {
            let (name, _, ty) = self.argument(argument)?;
            parameters.push((name, self.sort(ty)?.into()));
        }
        let result: Sort = match &signature.output {
            ReturnType::Type(.., ty) => self.sort(ty)?,
            ReturnType::Default => return self.unsupported("a `spec fn` with no result", item.name()),
        };
        // `recommends` is only advice, but outside `when` the function has no definition.
        let when = signature.spec.decreases.iter().flat_map(|decreases| &decreases.when);
        let requires = when.map(|(_, condition)| self.formula(condition)).collect();
        let body = self.block(&self.parsed(&[body.into()], syn::Block::parse)?, true)?;
        Ok(Definition { parameters, result: result.into(), requires, body })
    }
}

/// `const NAME: Type = value`
fn constant(input: ParseStream) -> syn::Result<(syn::Type, syn::Expr)> {
    let _ = (input.parse::<Token![const]>()?, input.parse::<syn::Ident>()?, input.parse::<Token![:]>()?);
    let (ty, _) = (input.parse()?, input.parse::<Token![=]>()?);
    Ok((ty, input.parse()?))
}
