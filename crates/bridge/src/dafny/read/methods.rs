//! A method's signature and contract.

use logic::{Domain, Op, Quantifier, Range, Relation, Role, Span, Term, fresh_name};

use super::functions::Formal;
use super::meaning::{self, none};
use super::parser::{CLAUSE_KEYWORDS, Parsed, Parser};
use super::program::Item;
use crate::read::Refusal;
use crate::read::tree::{Clause, Expr, Kind, Parameter, Side, State};
use crate::read::typed::Typed;

#[derive(Default)]
pub struct Method {
    pub parameters: Vec<Parameter>,
    /// Those that a type or a `modifies` implies come first, and have an empty span.
    pub clauses: Vec<Clause>,
    pub layout: Layout,
}

/// Where the parts of a method are.
#[derive(Default)]
pub struct Layout {
    /// Where its parameters and results end.
    pub signature_end: usize,
    /// Every clause, with its keyword.
    pub clauses: Vec<(&'static str, Span)>,
    /// For each parameter, the first word of its type.
    pub types: Vec<String>,
}

/// `forall k in 0..rows.size: says(k)`
fn for_each_row(rows: &Term, others: &[Typed], says: impl Fn(&Term) -> Term) -> Typed {
    let name = fresh_name(&|name| others.iter().any(|other| other.term.uses_name(name)));
    Term::quantified_over(Quantifier::Forall, &name, Domain::Range(Range::indices(rows)), says(&Term::local(&name)))
        .into()
}

/// The first test in `formula` of whether `name` is null, other than a plain promise that it is not.
fn null_test<'e>(formula: &'e Expr, name: &str, is_promised: bool) -> Option<&'e Expr> {
    let is_null = |side: &Expr| matches!(side.kind(), Kind::Literal(typed) if typed.term == none() && typed.ty.reference_depth > 0);
    match formula.kind() {
        Kind::Apply(Op::Compare(relation), sides)
            if sides.iter().any(is_null) && sides.iter().any(|side| side.is_name(name)) =>
        {
            (!is_promised || *relation != Relation::Ne).then_some(formula)
        }
        kind => {
            let is_promised = is_promised && matches!(kind, Kind::Apply(Op::And, _));
            kind.parts().into_iter().find_map(|part| null_test(part, name, is_promised))
        }
    }
}

impl Parser<'_> {
    pub fn method(&mut self) -> Parsed<Method> {
        self.refuse_inherited_clauses()?;
        self.name().and_then(|_| self.generics())?;
        let mut formals = self.formals()?;
        let inputs = formals.len();
        if self.eat("returns") {
            formals.extend(self.formals()?);
        }
        if let Some(generic) = formals.iter().find(|formal| !formal.ty.sort.is_known()) {
            return Err(Refusal::unsupported(format!("the generic type of `{}`", generic.name), &generic.place));
        }
        let parameter = |(at, Formal { name, place, ty, .. }): (usize, &Formal)| Parameter {
            name: name.clone(),
            place: place.clone(),
            ty: ty.clone(),
            role: if at < inputs { Role::In } else { Role::Out },
            resizable: false,
        };
        let types = formals.iter().map(|formal| self.tokens.text(formal.written).into()).collect();
        let layout = Layout { signature_end: self.span_from(self.at - 1).end, clauses: Vec::new(), types };
        let mut method =
            Method { parameters: formals.iter().enumerate().map(parameter).collect(), clauses: Vec::new(), layout };
        let frames = self.clauses(&mut method)?;
        let implied = self.implied(&mut method, &frames)?;
        method.clauses.splice(0..0, implied);
        for (result, _) in
            method.parameters.iter().zip(&method.layout.types).skip(inputs).filter(|(_, ty)| ty.ends_with('?'))
        {
            if let Some(test) = method.clauses.iter().find_map(|clause| null_test(&clause.formula, &result.name, true))
            {
                return Err(Refusal::unsupported("a result that may be null", test.place()));
            }
        }
        Ok(method)
    }

    /// A method in such a place has clauses that are not written beside it.
    fn refuse_inherited_clauses(&self) -> Parsed<()> {
        for outer in self.program.ancestors(self.declaration) {
            let word = if self.program.declarations[outer].item == Item::Module { "refines" } else { "autocontracts" };
            if self.program.is_marked(outer, word) {
                return self.unsupported(format!("a method under `{word}`"), self.at);
            }
        }
        Ok(())
    }

    /// Parses the clauses into `method`, and returns what its `modifies` clauses name.
    fn clauses(&mut self, method: &mut Method) -> Parsed<Vec<Expr>> {
        let mut frames = Vec::new();
        while let Some(keyword) = CLAUSE_KEYWORDS.into_iter().find(|keyword| self.eat(keyword)) {
            let start = self.at - 1;
            match keyword {
                "requires" | "ensures" => {
                    let side = if keyword == "requires" { Side::Requires } else { Side::Ensures };
                    method.clauses.push(Clause { side, formula: self.formula()?, span: self.span_from(start) });
                }
                "modifies" => loop {
                    let frame = self.formula()?;
                    match frame.kind() {
                        Kind::Apply(Op::ToSet, cells) => frames.extend(cells[0].kind().parts().into_iter().cloned()),
                        _ => frames.push(frame),
                    }
                    if !self.eat(",") {
                        break;
                    }
                },
                _ => self.skip_clause(),
            }
            method.layout.clauses.push((keyword, self.span_from(start)));
        }
        // Anything else would be the rest of a clause that was cut short.
        if !self.is_at_end() && !["{", "var", "ghost", "@"].contains(&self.peek()) {
            return Err(self.expected("a clause or the method's body"));
        }
        Ok(frames)
    }

    /// Makes the arrays in `frames` `inout`, and gives the clauses that no Dafny text has to spell out.
    fn implied(&self, method: &mut Method, frames: &[Expr]) -> Parsed<Vec<Clause>> {
        let mut rows = vec![Vec::new(); method.parameters.len()];
        for frame in frames {
            let (array, row) = match frame.kind() {
                Kind::Apply(Op::Cell, parts) => (&parts[0], Some(parts[1].clone())),
                _ => (frame, None),
            };
            let is_it = |known: &Parameter| {
                array.is_name(&known.name)
                    && known.role != Role::Out
                    && known.ty.reference_depth == 1 + usize::from(row.is_some())
            };
            let refusal = || {
                Refusal::unsupported("`modifies` of anything but an array parameter, or a row of one,", frame.place())
            };
            let at = method.parameters.iter().position(is_it).ok_or_else(refusal)?;
            method.parameters[at].role = Role::InOut;
            rows[at].extend(row);
        }
        let mut implied = Vec::new();
        for ((Parameter { name, place, role, .. }, rows), ty) in
            method.parameters.iter().zip(rows).zip(&method.layout.types)
        {
            let first = |expr: Expr| Expr::new(Kind::At(State::First, expr), place.clone());
            let (array, is_matrix) = (Expr::new(Kind::Name(name.clone()), place.clone()), ty.starts_with("array2"));
            let mut imply = |side, formula| implied.push(Clause { side, formula, span: Span::default() });
            if is_matrix {
                let side = if *role == Role::Out { Side::Ensures } else { Side::Requires };
                imply(
                    side,
                    Expr::custom([array.clone()], place.clone(), |all| {
                        let (rows, columns) = (&all[0].term, meaning::columns(all.clone())?.term);
                        Ok(for_each_row(rows, &all, |k| rows.cell(k).size().equals(&columns)))
                    }),
                );
            }
            if *role == Role::InOut && (is_matrix || !rows.is_empty()) {
                let operands = [first(array.clone()), array].into_iter().chain(rows.into_iter().map(first));
                imply(
                    Side::Ensures,
                    Expr::custom(operands, place.clone(), |all| {
                        let (before, after) = (&all[0].term, &all[1].term);
                        let changed =
                            all[2..].iter().map(|row| row.of_sort(&logic::Sort::Int)).collect::<Result<Vec<_>, _>>()?;
                        Ok(for_each_row(before, &all, |k| {
                            let may_change = Term::or(
                                changed.iter().map(|row| k.equals(row)).chain([Term::bool(changed.is_empty())]),
                            );
                            let (old, new) = (before.cell(k), after.cell(k));
                            Term::and([new.size().equals(old.size()), Term::or([may_change, new.equals(old)])])
                        }))
                    }),
                );
            }
        }
        Ok(implied)
    }
}
