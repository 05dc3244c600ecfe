//! The body of a theory.

use logic::{
    Declaration, Domain, Equivalence, Family, Form, Hidden, Operator, Quantifier, Role, Rule, Sort, Status, Term,
    Theory, limits,
};

use super::{Parsed, Parser};
use crate::Mistake;
use crate::lexer::Kind;

const STATEMENTS: [&str; 19] = [
    "in",
    "out",
    "inout",
    "int",
    "bool",
    "char",
    "string",
    "exists",
    "forall",
    "assume",
    "constants",
    "grammar",
    "vocabulary",
    "equivalence",
    "requires",
    "ensures",
    "ops",
    "bound",
    "status",
];

impl Parser<'_, '_> {
    pub(super) fn enter(&mut self, theory: &Theory) {
        (self.slots, self.input_count) = (theory.slots(), theory.input_count());
        self.locals =
            theory.hidden.iter().flat_map(|hidden| &hidden.names).map(|name| (name.clone(), Sort::Int)).collect();
    }

    /// `{ ... }`. Declarations are read first, because slots depend on all of them.
    pub fn theory(&mut self, name: &str) -> Parsed<Theory> {
        let mut theory = Theory { name: name.into(), ..Theory::default() };
        self.expect("{")?;
        let opening = self.last_span();
        let mut others = Vec::new();
        while !self.peek().is("}") {
            if self.peek().kind == Kind::End {
                return Err(self
                    .error(Mistake::Unclosed("brace"), opening)
                    .hinting("add a `}` at the end of the theory"));
            }
            let start = self.at;
            if !self.eat(";") && !self.declaration(&mut theory)? {
                others.push(start);
                // In a formula, braces are a set or a map.
                let has_block =
                    !["assume", "requires", "ensures", "bool"].iter().any(|word| self.file.token(start).is(word));
                self.at = self.file.statement_end(start, has_block);
            }
        }
        self.enter(&theory);
        for start in others {
            self.at = start;
            self.statement(&mut theory)?;
            let clauses = theory.vocabulary.len() + theory.predicates.len() + theory.grammar.len();
            let lines = theory.specification.requires.len() + theory.specification.ensures.len() + theory.assume.len();
            self.within_limit(clauses.max(lines).max(theory.equivalence.families.len()), limits::CLAUSES, "clauses")?;
        }
        Ok(theory)
    }

    /// Reads a declaration of variables, if one comes next.
    fn declaration(&mut self, theory: &mut Theory) -> Parsed<bool> {
        let start = self.peek().span;
        let hidden = [Quantifier::Exists, Quantifier::Forall].into_iter().find(|kind| self.eat(kind.keyword()));
        let roles = [("in", Role::In), ("out", Role::Out), ("inout", Role::InOut)];
        let role = roles.into_iter().find(|(word, _)| hidden.is_none() && self.eat(word)).map(|(_, role)| role);
        let resizable = role == Some(Role::InOut) && self.eat("resizable");
        let Some(sort) = self.sort()? else {
            return if role.is_some() { Err(self.expected("a sort, such as `int` or `int[]`")) } else { Ok(false) };
        };
        if sort == Sort::Bool && self.file.hyphenated(self.at).is_some_and(|(_, _, next)| self.file.token(next).is("("))
        {
            return Ok(false);
        }
        if sort.any(&|part| matches!(part, Sort::Multiset(_))) {
            let error = self.error(Mistake::Unsupported("a variable that is a multiset".into()), self.last_span());
            return Err(error.hinting("declare an array, and write `multiset(a)`"));
        }
        if resizable && !sort.is_array() {
            let error = self.error(Mistake::Unsupported(format!("a resizable {sort}")), self.last_span());
            return Err(error.hinting("only an array keeps its size, so only an array needs `resizable`"));
        }
        if hidden.is_some() && sort != Sort::Int {
            return Err(self.error(Mistake::Sort { expected: Sort::Int, found: sort }, self.last_span()));
        }
        loop {
            let (name, span) = self.name()?;
            let hidden_names = theory.hidden.iter().flat_map(|hidden| &hidden.names);
            if theory.declarations.iter().map(|d| &d.name).chain(hidden_names).any(|known| *known == name) {
                return Err(self.error(Mistake::Duplicate(name.to_string()), span));
            }
            if let Some(kind) = hidden {
                let all = theory.hidden.get_or_insert(Hidden { kind, names: Vec::new() });
                if all.kind != kind {
                    let error =
                        self.error(Mistake::Unsupported("mixing `exists` and `forall` variables".into()), start);
                    return Err(error.hinting("build the inner predicate first, and use it as a clause"));
                }
                all.names.push(name);
                self.within_limit(all.names.len(), limits::HIDDEN_VARIABLES, "hidden variables")?;
            } else {
                theory.declarations.push(Declaration {
                    name,
                    sort: sort.clone(),
                    role: role.unwrap_or(Role::In),
                    resizable,
                });
                self.within_limit(theory.declarations.len(), limits::VARIABLES, "variables")?;
            }
            if !self.eat(",") {
                return self.end_of_statement().map(|()| true);
            }
        }
    }

    /// A `;`, which may be left out before a `}`.
    fn end_of_statement(&mut self) -> Parsed<()> {
        if self.peek().is("}") { Ok(()) } else { self.expect(";").map_err(|e| e.hinting("a `;` ends each statement")) }
    }

    fn statement(&mut self, theory: &mut Theory) -> Parsed<()> {
        let word = match &self.peek().kind {
            Kind::Word(word) => word.clone(),
            Kind::Symbol(symbol) => symbol.to_string(),
            _ => String::new(),
        };
        self.at += 1;
        match word.as_str() {
            "bool" => {
                let call = self.call()?;
                theory.predicates.push(self.of_sort(call, &Sort::Bool)?);
            }
            "assume" => theory.assume.push(self.closed_formula()?),
            "ensures" => theory.specification.ensures.push(self.closed_formula()?),
            "requires" => {
                self.inputs_only = Some("`requires`");
                theory.specification.requires.push(self.closed_formula()?);
                self.inputs_only = None;
            }
            "exists" => {
                theory.inject = Some((Quantifier::Exists, self.count(limits::HIDDEN_VARIABLES, "hidden variables")?))
            }
            "forall" => {
                theory.inject = Some((Quantifier::Forall, self.count(limits::HIDDEN_VARIABLES, "hidden variables")?))
            }
            "ops" => theory.ops = Some(self.count(limits::OPERATORS, "operators in a clause")?),
            "bound" => theory.bound = Some(self.count(limits::SIZE_BOUND, "cells as a size bound")?),
            "status" => self.status(theory)?,
            "constants" => return self.constants().map(|constants| theory.constants = Some(constants)),
            "grammar" => return self.block(|p| p.rule().map(|rule| theory.grammar.push(rule))),
            "vocabulary" => return self.vocabulary(theory),
            "equivalence" => return self.equivalence(&mut theory.equivalence),
            _ => {
                return Err(self
                    .file
                    .expected("a declaration or a section", self.at - 1)
                    .suggesting(&word, STATEMENTS));
            }
        }
        self.end_of_statement()
    }

    /// A formula with no hidden variable in it.
    fn closed_formula(&mut self) -> Parsed<Term> {
        let start = self.peek().span;
        let formula = self.formula()?;
        match self.locals.iter().find(|(name, _)| formula.mentions(name)) {
            Some((name, _)) => Err(self
                .error(Mistake::OutOfPlace { name: name.to_string(), place: "this line" }, start.to(self.last_span()))
                .hinting("a hidden variable belongs in clauses; write a quantifier here")),
            None => Ok(formula),
        }
    }

    fn count(&mut self, limit: usize, what: &'static str) -> Parsed<usize> {
        let Kind::Number(number) = &self.peek().kind else { return Err(self.expected("a number")) };
        let count = number.index().unwrap_or(usize::MAX);
        self.at += 1;
        self.within_limit(count, limit, what).map(|()| count)
    }

    fn status(&mut self, theory: &mut Theory) -> Parsed<()> {
        let status = Status::ALL.into_iter().find(|status| self.eat(&status.to_string()));
        theory.status = Some(status.ok_or_else(|| self.expected("a status, such as `exact`"))?);
        if self.eat("up") {
            self.expect("to")?;
            theory.holds_up_to = Some(self.count(limits::SIZE_BOUND, "cells as a size bound")?);
        }
        Ok(())
    }

    fn block(&mut self, mut entry: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        self.expect("{")?;
        while !self.eat("}") {
            if !self.eat(";") {
                entry(self)?;
                if !self.file.token(self.at - 1).is("}") {
                    self.end_of_statement()?;
                }
            }
        }
        Ok(())
    }

    fn constants(&mut self) -> Parsed<Vec<Term>> {
        self.expect("{")?;
        let constants = self.list("}", |p| {
            let start = p.at;
            let constant = p.signed()?;
            let is_constant = matches!(constant.form(), Form::Int(_) | Form::Char(_) | Form::Bool(_));
            if is_constant { Ok(constant) } else { Err(p.file.expected("a number or a character", start)) }
        })?;
        self.within_limit(constants.len(), limits::VARIABLES, "constants").map(|()| constants)
    }

    fn vocabulary(&mut self, theory: &mut Theory) -> Parsed<()> {
        if let Kind::Text(path) = self.peek().kind.clone() {
            let clauses = self.loader.smtlib_clauses(&self.file, &path, self.file.token(self.at).span, theory)?;
            theory.vocabulary.extend(clauses);
            self.at += 1;
            return self.end_of_statement();
        }
        self.block(|p| {
            theory.vocabulary.push(p.formula()?);
            p.within_limit(theory.vocabulary.len(), limits::CLAUSES, "clauses")
        })
    }

    /// `(a, left, bound)`, `(x, y, =, <)` or `(x, y, {=, <})`.
    fn rule(&mut self) -> Parsed<Rule> {
        self.expect("(")?;
        let mut side = || {
            let start = self.at;
            let side = self.signed()?;
            match side.form() {
                Form::Var(_) | Form::Local(_) | Form::Int(_) | Form::Char(_) | Form::Bool(_) => {
                    self.expect(",").map(|()| side)
                }
                _ => Err(self.file.expected("a variable or a constant", start)),
            }
        };
        let (left, right) = (side()?, side()?);
        let mut operators = Vec::new();
        while operators.is_empty() || !self.eat(")") {
            if [",", "{", "}", "|"].iter().any(|filler| self.eat(filler)) {
                continue;
            }
            let operator = if self.eat("[") {
                self.expect("]").map(|()| Operator::Read)?
            } else if self.eat("==") {
                Operator::Equal
            } else {
                let found = Operator::ALL.into_iter().find(|operator| self.eat(operator.symbol()));
                found.ok_or_else(|| self.expected("an operator").hinting("these are: index bound = <= < + - * []"))?
            };
            if matches!(operator, Operator::Index | Operator::Bound | Operator::Read) {
                self.of_sort(left.clone(), &Sort::Int.array())
                    .map_err(|error| error.hinting("the array comes first, as in `(a, i, index)`"))?;
                self.of_sort(right.clone(), &Sort::Int)?;
            } else if operator != Operator::Equal || left.sort() != right.sort() {
                for side in [&left, &right].into_iter().filter(|side| !side.sort().is_number_array()) {
                    self.of_sort(side.clone(), &Sort::Int)?;
                }
            }
            operators.push(operator);
        }
        Ok(Rule { left, right, operators })
    }

    fn equivalence(&mut self, equivalence: &mut Equivalence) -> Parsed<()> {
        let hidden = std::mem::take(&mut self.locals);
        self.block(|p| {
            if p.ahead(1).is("{") && p.eat("grammar") {
                return p.block(|p| p.rule().map(|rule| equivalence.grammar.push(rule)));
            }
            if matches!(p.ahead(1).kind, Kind::Number(_)) && p.eat("ops") {
                return p.count(limits::OPERATORS, "operators in a clause").map(|ops| equivalence.ops = Some(ops));
            }
            let mut binders = Vec::new();
            while !p.is_variable("for") && p.eat("for") {
                let variables = p.variables()?;
                p.before_body()?;
                for (name, domain) in variables {
                    let unbounded = || p.error(Mistake::Unbounded(name.to_string()), p.last_span());
                    let Some(Domain::Range(range)) = domain else {
                        return Err(unbounded().hinting("give it a range: `for c in 0..a.size: ...`"));
                    };
                    binders.push((name, range));
                }
            }
            equivalence.families.push(Family { binders, formula: p.formula()? });
            p.locals.clear();
            Ok(())
        })?;
        self.locals = hidden;
        Ok(())
    }
}
