//! Quantifiers, folds, `let`, and the literals and comprehensions of collections.

use logic::limits::{EXPRESSION_NODES, NESTING, SORT_NESTING};
use logic::{Domain, Form, Name, Op, Quantifier, Range, Sort, Term, bind, within_sort};

use super::{KEYWORDS, Parsed, Parser};
use crate::Mistake;
use crate::unguarded::reads_lost;

/// Bound variables, outermost first. One with no domain ranges over all integers.
pub type Variables = Vec<(Name, Option<Domain>)>;

impl Parser<'_, '_> {
    /// `i, j in 0..n, x in a`. The names are in scope on return.
    pub(super) fn variables(&mut self) -> Parsed<Variables> {
        let mut variables: Variables = Vec::new();
        loop {
            variables.push((self.bound_name()?, None));
            self.within_limit(self.locals.len() + variables.len(), NESTING, "levels of nesting")?;
            let first = variables.len() - variables.iter().rev().take_while(|(_, domain)| domain.is_none()).count();
            if self.eat("in") {
                let domain = self.domain()?;
                variables[first..].iter_mut().for_each(|(_, unset)| *unset = Some(domain.clone()));
            } else if self.eat(",") {
                continue;
            }
            let sort = |domain: &Option<Domain>| domain.as_ref().map_or(Sort::Int, |domain| domain.sort().clone());
            self.locals.extend(variables[first..].iter().map(|(name, domain)| (name.clone(), sort(domain))));
            if !self.eat(",") {
                return Ok(variables);
            }
        }
    }

    fn bound_name(&mut self) -> Parsed<Name> {
        let (name, span) = self.name()?;
        if self.slots.iter().any(|var| var.name == name) {
            let error = self.error(Mistake::Duplicate(name.to_string()), span);
            return Err(error.hinting("a bound variable needs a name of its own"));
        }
        Ok(name)
    }

    fn domain(&mut self) -> Parsed<Domain> {
        let was_in_domain = std::mem::replace(&mut self.is_in_domain, true);
        let first = self.nested(Self::sum);
        self.is_in_domain = was_in_domain;
        let (first, inclusive) = (first?, self.eat("..="));
        if !inclusive && !self.peek().is("..") && !first.sort().is_number() {
            // The members of `[]` have no sort, and the body will want one.
            return Ok(Domain::Members(self.members(first)?.refined(&Sort::Int.array())));
        }
        if !inclusive {
            self.expect("..")?;
        }
        Ok(Domain::Range(Range {
            low: self.of_sort(first, &Sort::Int)?,
            high: self.operand(Self::sum, &Sort::Int)?,
            inclusive,
        }))
    }

    fn filter(&mut self) -> Parsed<Option<Term>> {
        self.eat("where").then(|| self.operand(Self::expression, &Sort::Bool)).transpose()
    }

    pub(super) fn before_body(&mut self) -> Parsed<()> {
        if self.eat(":") || self.eat(".") { Ok(()) } else { Err(self.expected("`:`")) }
    }

    fn is_name(&self, ahead: usize) -> bool {
        self.ahead(ahead).word().is_some_and(|word| !KEYWORDS.contains(&word))
    }

    pub(super) fn quantifier(&mut self, kind: Quantifier) -> Parsed<Term> {
        let (scope, start) = (self.locals.len(), self.last_span());
        // A variable may be called `int`, so that is a sort only before a name.
        let sort = self.peek().word().and_then(Sort::named).filter(|_| self.is_name(1));
        self.at += usize::from(sort.is_some());
        let sort = sort.unwrap_or(Sort::Int);
        if !sort.is_number() {
            let error = self.error(Mistake::Unsupported(format!("a quantifier over every {sort}")), self.last_span());
            return Err(error.hinting(format!("give it a domain: `{} x in a: ...`", kind.keyword())));
        }
        let variables = self.variables()?;
        let filter = self.filter()?;
        self.before_body()?;
        let span = start.to(self.last_span());
        let body = self.operand(Self::expression, &Sort::Bool)?;
        self.locals.truncate(scope);
        let under = |condition: Term, body: Term| match kind {
            Quantifier::Forall => condition.implies(body),
            Quantifier::Exists => Term::and([condition, body]),
        };
        let body = filter.into_iter().fold(body, |body, filter| under(filter, body));
        variables.into_iter().rev().try_fold(body, |body, (name, domain)| {
            let body = under(within_sort(&Term::local(&name), &sort), body);
            if let Some(domain) = domain {
                return Ok(Term::quantified_over(kind, &name, domain, body));
            }
            self.within_limit(body.extent().0, EXPRESSION_NODES / 100, "parts under a quantifier with no range")?;
            // Where a recursive `def` is defined is not known until all of its cycle has been read.
            let is_premature = |part: &Term| matches!(part.form(), Form::Call(def, _) if def.place.is_none());
            let bound = bind(kind, &name, &body)
                .filter(|bound| !bound.any(&is_premature) || !self.loader.is_in_def())
                .ok_or_else(|| {
                    let hint = format!("give it a range: `{} {name} in lo..hi: ...`", kind.keyword());
                    self.error(Mistake::Unbounded(name.to_string()), span).hinting(hint)
                })?;
            if let Some(guard) = reads_lost(&name, &body, &bound) {
                let mistake = Mistake::Unguarded { name: name.to_string(), reading: bound.to_string() };
                let joint = if kind == Quantifier::Forall { "==>" } else { "and" };
                let hint = format!("add the guard: `{} {name}. {guard} {joint} ...`", kind.keyword());
                self.loader.warn(*self.error(mistake, span).hinting(hint));
            }
            Ok(bound)
        })
    }

    /// The fold or the `let` that starts with `word`, which has been read. These words are not reserved.
    pub(super) fn binder_word(&mut self, word: &str) -> Parsed<Option<Term>> {
        let scope = self.locals.len();
        let term = if word == "let" && self.is_name(0) && self.ahead(1).is("==") {
            let name = self.bound_name()?;
            self.at += 1;
            let value = self.nested(Self::expression)?;
            self.expect(":")?;
            self.locals.push((name.clone(), value.sort().clone()));
            Term::letting(&name, value, self.nested(Self::expression)?)
        } else if let Some(op) = [Op::Count, Op::Sum, Op::Product, Op::Least, Op::Greatest]
            .into_iter()
            .find(|op| Op::named(word).any(|named| named == *op))
            && self.is_name(0)
            && (self.ahead(1).is("in") || self.ahead(1).is(","))
        {
            let (variables, filter) = (self.variables()?, self.filter()?);
            self.before_body()?;
            let sort = match op {
                Op::Count => Sort::Bool,
                Op::Sum | Op::Product => Sort::Int,
                _ => Sort::Unknown,
            };
            let body = self.operand(Self::expression, &sort)?;
            let cells = self.collected(variables, filter, body)?;
            Term::apply(op, [cells].into_iter().chain((op == Op::Count).then(|| Term::bool(true))))
        } else {
            return Ok(None);
        };
        self.locals.truncate(scope);
        Ok(Some(term))
    }

    fn collected(&self, variables: Variables, mut filter: Option<Term>, body: Term) -> Parsed<Term> {
        self.within_limit(body.sort().depth() + 1, SORT_NESTING, "levels in a sort")?;
        variables.into_iter().rev().enumerate().try_fold(body, |body, (outside, (name, domain))| {
            let unbounded = || self.error(Mistake::Unbounded(name.to_string()), self.last_span());
            let domain = domain.ok_or_else(|| unbounded().hinting(format!("give it a domain: `{name} in lo..hi`")))?;
            let cells = Term::collect(&name, domain, filter.take(), body);
            Ok(if outside == 0 { cells } else { cells.unary(Op::Flatten) })
        })
    }

    /// After `[`.
    pub(super) fn array_literal(&mut self) -> Parsed<Term> {
        self.cells("]", |p| p.nested(Self::expression))
    }

    /// After `{`: a set, or with `key: value` a map.
    pub(super) fn braces(&mut self) -> Parsed<Term> {
        let mut is_map = None;
        let cells = self.cells("}", |p| {
            let first = p.nested(Self::expression)?;
            if !*is_map.get_or_insert(p.peek().is(":")) {
                return Ok(first);
            }
            p.expect(":")?;
            let value = p.nested(Self::expression)?;
            p.apply(&[Op::TupleOf], vec![first, value])
        })?;
        self.apply(&[if is_map == Some(true) { Op::ToMap } else { Op::ToSet }], vec![cells])
    }

    /// `x, y` or `x for ...`, up to and including `close`, as an array.
    fn cells(&mut self, close: &str, mut cell: impl FnMut(&mut Self) -> Parsed<Term>) -> Parsed<Term> {
        let Some(at_for) = self.comprehension_ahead() else {
            let cells = self.list(close, cell)?;
            return self.apply(&[Op::ArrayOf], cells);
        };
        // The variables come after the body that uses them, so they are read first.
        let (start, scope) = (std::mem::replace(&mut self.at, at_for + 1), self.locals.len());
        let (variables, filter) = (self.variables()?, self.filter()?);
        self.expect(close)?;
        let end = std::mem::replace(&mut self.at, start);
        let body = cell(self)?;
        if self.at != at_for {
            return Err(self.expected("`for`"));
        }
        self.at = end;
        self.locals.truncate(scope);
        self.collected(variables, filter, body)
    }

    /// The `for NAME in` or `for NAME,` of the bracket that has just been opened.
    fn comprehension_ahead(&self) -> Option<usize> {
        let mut ahead = 0;
        loop {
            match self.ahead(ahead) {
                token
                    if token.is("for")
                        && self.is_name(ahead + 1)
                        && ["in", ","].iter().any(|next| self.ahead(ahead + 2).is(next)) =>
                {
                    return Some(self.at + ahead);
                }
                token if token.ends_group() => return None,
                _ => ahead = self.file.group_end(self.at + ahead) - self.at,
            }
        }
    }
}
