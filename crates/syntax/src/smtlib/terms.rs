//! Terms to expressions: names, binders, and writing out `let` and `define-fun` within the limits.

use logic::limits::{EXPRESSION_NODES, NESTING, THEORY_BYTES};
use logic::{Name, Quantifier, Sort, Span, Term, Theory, Var, bind};
use rustc_hash::FxHashMap;

use super::script::{Function, Script, expected, pairs, quoted, sorted_variables, symbol, within};
use super::sexp::{Form, Placed, Sexp};
use super::{OLD, SIZE, legal_name, unknown};
use crate::unguarded::reads_lost;
use crate::{Mistake, Sources};

pub struct Terms<'s> {
    text: &'s str,
    /// The theory's variables alone.
    theory: Theory,
    slots: Vec<Var>,
    /// The theory's name for each symbol that is a variable.
    names: FxHashMap<&'s str, Name>,
    /// The declared constants and the `:named` terms.
    globals: FxHashMap<&'s str, Term>,
    functions: FxHashMap<&'s str, &'s Function<'s>>,
    /// What `let`, the quantifiers and the parameters have bound, innermost last.
    scope: FxHashMap<&'s str, Vec<Term>>,
    /// The variables of all quantifiers being read, those around a call too, so that none captures another.
    bound: Vec<Name>,
    depth: usize,
    /// About how long the clauses are so far, as text. A result must fit a theory file.
    written: usize,
}

pub fn of_sort(e: Term, expected: Sort, span: Span) -> Placed<Term> {
    let found = e.sort().plain();
    if found == expected { Ok(e) } else { Err((Mistake::Sort { expected, found }, span)) }
}

impl<'s> Terms<'s> {
    pub fn new(text: &'s str, theory: &Theory, names: FxHashMap<&'s str, Name>) -> Self {
        let theory =
            Theory { declarations: theory.declarations.clone(), hidden: theory.hidden.clone(), ..Theory::default() };
        let (globals, functions, scope, bound) = Default::default();
        Terms { text, slots: theory.slots(), theory, names, globals, functions, scope, bound, depth: 0, written: 0 }
    }

    pub fn clauses(mut self, script: &'s Script<'s>) -> Placed<Vec<Term>> {
        for constant in &script.constants {
            let value = self.meaning(constant.symbol).ok_or_else(|| unknown(constant.symbol, constant.span))?;
            self.globals.insert(constant.symbol, of_sort(value, constant.sort.clone(), constant.span)?);
        }
        self.functions = script.functions.iter().map(|function| (function.symbol, function)).collect();
        let clause = |assertion: &&'s Sexp| {
            let clause = self.of_sort(assertion, Sort::Bool)?;
            // A result holds its clauses as text, so one that the parser would refuse is refused here, where it has a place.
            let parsed = Sources::default().formula(&self.theory, &clause.to_string());
            parsed.map_err(|error| (error.mistake, assertion.span))
        };
        script.assertions.iter().map(clause).collect()
    }

    /// A name for a new bound variable.
    pub fn fresh(&self, symbol: &str) -> Name {
        let hidden = self.theory.hidden.iter().flat_map(|hidden| &hidden.names);
        let taken: Vec<&str> =
            self.slots.iter().map(|var| &var.name).chain(hidden).chain(&self.bound).map(|name| &**name).collect();
        legal_name(symbol, &|name| taken.contains(&name))
    }

    fn variable(&self, symbol: &str) -> Option<Term> {
        let name = self.names.get(symbol)?;
        Some(self.slots.iter().rfind(|var| var.name == *name).map_or(Term::local(name), |var| var.term()))
    }

    /// What a symbol stands for, apart from a size.
    fn value(&self, symbol: &str) -> Option<Term> {
        let given = self.scope.get(symbol).and_then(|values| values.last()).or(self.globals.get(symbol));
        given.cloned().or_else(|| self.variable(symbol)).or_else(|| {
            let name = self.names.get(symbol.strip_suffix(OLD)?)?;
            self.slots[..self.theory.input_count()].iter().find(|var| var.name == *name).map(Var::term)
        })
    }

    fn meaning(&self, symbol: &str) -> Option<Term> {
        self.value(symbol).or_else(|| {
            let array = self.value(symbol.strip_suffix(SIZE)?)?;
            array.sort().is_array().then(|| array.var().map_or_else(|| array.size(), |var| self.theory.size_of(var)))
        })
    }

    fn spend(&mut self, length: usize, span: Span) -> Placed<()> {
        self.written += length;
        within(self.written, THEORY_BYTES as usize, "characters, with `let` and `define-fun` written out", span)
    }

    /// Counts one more use of `e`.
    pub fn counted(&mut self, e: Term, span: Span) -> Placed<Term> {
        self.spend(e.to_string().len(), span).map(|()| e)
    }

    pub fn of_sort(&mut self, sexp: &'s Sexp, sort: Sort) -> Placed<Term> {
        of_sort(self.term(sexp)?, sort, sexp.span)
    }

    pub fn term(&mut self, sexp: &'s Sexp) -> Placed<Term> {
        self.depth += 1;
        within(self.depth, NESTING, "levels of nesting", sexp.span)?;
        self.spend(3, sexp.span)?;
        let e = match &sexp.form {
            Form::Number(n) => self.counted(Term::integer(n.clone()), sexp.span)?,
            Form::Symbol(symbol) => match (self.meaning(symbol), symbol.parse()) {
                (Some(value), _) => self.counted(value, sexp.span)?,
                (None, Ok(truth)) => Term::bool(truth),
                (None, Err(_)) => self.call(symbol, &[], sexp.span)?.ok_or_else(|| unknown(symbol, sexp.span))?,
            },
            Form::Foreign(what) => return Err((Mistake::Unsupported(what.to_string()), sexp.span)),
            Form::Keyword(_) => return Err(expected("a term", self.text, sexp)),
            Form::List(_) => self.application(sexp)?,
        };
        self.depth -= 1;
        within(e.extent().1, NESTING, "levels of nesting", sexp.span).map(|()| e)
    }

    fn application(&mut self, sexp: &'s Sexp) -> Placed<Term> {
        match sexp.application() {
            Some(("let", [bindings, body])) => {
                let pairs = pairs(self.text, bindings)?.into_iter();
                let values = pairs.map(|(name, value)| Ok((symbol(self.text, name)?, self.term(value)?)));
                let values = values.collect::<Placed<_>>()?;
                self.with(values, body)
            }
            Some(("forall", [variables, body])) => self.quantified(Quantifier::Forall, variables, body),
            Some(("exists", [variables, body])) => self.quantified(Quantifier::Exists, variables, body),
            Some(("!", [term, attributes @ ..])) => self.annotated(term, attributes),
            Some((head @ ("let" | "forall" | "exists" | "!"), _)) => {
                Err(expected(&format!("a well-formed `{head}`"), self.text, sexp))
            }
            Some(("_" | "as", _)) | None => Err((Mistake::Unsupported(quoted(self.text, sexp)), sexp.span)),
            Some((head, arguments)) => match self.call(head, arguments, sexp.span)? {
                Some(value) => Ok(value),
                None => self.operation(head, arguments, sexp.span),
            },
        }
    }

    fn with(&mut self, values: Vec<(&'s str, Term)>, body: &'s Sexp) -> Placed<Term> {
        let symbols: Vec<&str> = values.iter().map(|(symbol, _)| *symbol).collect();
        values.into_iter().for_each(|(symbol, value)| self.scope.entry(symbol).or_default().push(value));
        let body = self.term(body);
        symbols.iter().for_each(|symbol| drop(self.scope.get_mut(symbol).and_then(Vec::pop)));
        body
    }

    /// The body of the function that `symbol` names, if one is defined above `span`. So none can call itself.
    fn call(&mut self, symbol: &str, arguments: &'s [Sexp], span: Span) -> Placed<Option<Term>> {
        let Some(function) = self.functions.get(symbol).copied() else { return Ok(None) };
        if function.body.span.end > span.start {
            return Err((Mistake::Unsupported(format!("using `{symbol}` before its definition ends")), span));
        }
        if function.parameters.len() != arguments.len() {
            let (expected, found) = (function.parameters.len(), arguments.len());
            return Err((Mistake::Arity { name: symbol.into(), expected, found }, span));
        }
        let given = function.parameters.iter().zip(arguments);
        let values =
            given.map(|(parameter, argument)| Ok((parameter.symbol, self.of_sort(argument, parameter.sort.clone())?)));
        let values = values.collect::<Placed<_>>()?;
        let callers = std::mem::take(&mut self.scope);
        let body = self.with(values, function.body)?;
        self.scope = callers;
        of_sort(body, function.sort.clone(), function.body.span).map(Some)
    }

    fn quantified(&mut self, kind: Quantifier, list: &'s Sexp, body: &'s Sexp) -> Placed<Term> {
        let (variables, outer) = (sorted_variables(self.text, list)?, self.bound.len());
        within(outer + variables.len(), NESTING, "levels of nesting", list.span)?;
        let mut values = Vec::new();
        for variable in &variables {
            if variable.sort != Sort::Int {
                return Err((Mistake::Unsupported(format!("a quantifier over {}", variable.sort)), variable.span));
            }
            let name = self.fresh(variable.symbol);
            values.push((variable.symbol, self.counted(Term::local(&name), variable.span)?));
            self.bound.push(name);
        }
        let mut formula = of_sort(self.with(values, body)?, Sort::Bool, body.span)?;
        for (name, variable) in self.bound.split_off(outer).iter().zip(&variables).rev() {
            within(
                formula.extent().0,
                EXPRESSION_NODES / 100,
                "parts under a quantifier with no range",
                variable.span,
            )?;
            let unbounded = || (Mistake::Unbounded(variable.symbol.into()), variable.span);
            let mut bound = bind(kind, name, &formula).ok_or_else(unbounded)?;
            // No read is undefined in SMT-LIB, so there a quantifier over every index speaks of the cells that exist.
            if let Some(guard) = reads_lost(name, &formula, &bound) {
                let inside =
                    if kind == Quantifier::Forall { guard.implies(&formula) } else { Term::and([guard, formula]) };
                bound = bind(kind, name, &inside).ok_or_else(unbounded)?;
            }
            formula = self.counted(bound, variable.span)?;
        }
        Ok(formula)
    }

    /// Of the attributes, only `:named` has a meaning; the rest are hints to a solver.
    fn annotated(&mut self, term: &'s Sexp, attributes: &'s [Sexp]) -> Placed<Term> {
        if let Some(first) = attributes.first().filter(|first| !matches!(first.form, Form::Keyword(_))) {
            return Err(expected("an attribute, such as `:named`", self.text, first));
        }
        let value = self.term(term)?;
        for name in attributes.windows(2).filter(|pair| pair[0].is_keyword(":named")).map(|pair| &pair[1]) {
            let symbol = symbol(self.text, name)?;
            if self.bound.iter().any(|local| value.mentions(local)) {
                return Err((Mistake::Unsupported("naming a term with a bound variable in it".into()), name.span));
            }
            if self.meaning(symbol).is_some_and(|known| known != value) || self.functions.contains_key(symbol) {
                return Err((Mistake::Duplicate(symbol.into()), name.span));
            }
            let copy = self.counted(value.clone(), name.span)?;
            self.globals.insert(symbol, copy);
        }
        Ok(value)
    }
}
