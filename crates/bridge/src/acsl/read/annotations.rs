//! What annotations hold: the clauses of a contract, and the definitions of predicates and logic functions.

use logic::{Name, Place, Sort, Span};

use super::expression::{Node, Shape};
use super::lexer::Token;
use super::parser::{Parsed, Parser};
use super::types::{CType, Declared};

const CLAUSE_KEYWORDS: [&str; 12] = [
    "requires",
    "ensures",
    "assigns",
    "assumes",
    "behavior",
    "terminates",
    "decreases",
    "exits",
    "allocates",
    "frees",
    "complete",
    "disjoint",
];

pub enum Says {
    Requires(Node),
    Ensures(Node),
    Assumes(Node),
    Assigns(Vec<Node>),
    /// A clause about termination or the like, or the heading of a behavior.
    Nothing,
}

pub struct Written {
    pub says: Says,
    /// The number of the named behavior that it is in, from 1, or 0 if it is in none.
    pub behavior: usize,
    pub span: Span,
}

pub struct LogicDefinition {
    pub labels: Vec<Name>,
    pub parameters: Vec<Declared>,
    pub result: CType,
    pub body: Node,
    /// Whether its body calls it, or an overload of it with as many parameters.
    pub calls_itself: bool,
}

/// A predicate or a logic function, whether it could be read or not.
pub struct Overload {
    pub name: Name,
    pub place: Place,
    pub definition: Parsed<LogicDefinition>,
}

/// One whose first word is misspelled is still a contract, so that the slip is reported.
pub fn is_contract(annotation: &[Token]) -> bool {
    let first = annotation.iter().find(|token| !token.is("check") && !token.is("admit"));
    let promises = || annotation.windows(2).any(|pair| pair[0].is(";") && pair[1].is("ensures"));
    first.is_some_and(|token| CLAUSE_KEYWORDS.contains(&&*token.text) || !token.is("ghost") && promises())
}

impl Parser<'_> {
    /// `behavior` counts the named behaviors so far.
    pub fn clauses(&mut self, behavior: &mut usize) -> Parsed<Vec<Written>> {
        let mut clauses = Vec::new();
        while !self.is_at_end() {
            let start = self.at;
            // Such a clause is only proved, or only assumed, but it says the same of the function.
            let _ = self.eat("check") || self.eat("admit");
            let keyword = CLAUSE_KEYWORDS.into_iter().find(|keyword| self.eat(keyword));
            let says = match keyword.ok_or_else(|| self.expected("a clause"))? {
                "requires" => Says::Requires(self.formula()?),
                "ensures" => Says::Ensures(self.formula()?),
                "assumes" => Says::Assumes(self.formula()?),
                "assigns" => Says::Assigns(self.locations()?),
                "behavior" => {
                    *behavior += 1;
                    self.name().and_then(|_| self.expect(":")).map(|()| Says::Nothing)?
                }
                "allocates" | "frees" if self.peek() != "\\nothing" => {
                    return self.unsupported("allocating or freeing memory", start);
                }
                _ => self.skip_clause().map(|()| Says::Nothing)?,
            };
            clauses.push(Written { says, behavior: *behavior, span: self.place_from(start).span });
        }
        Ok(clauses)
    }

    fn formula(&mut self) -> Parsed<Node> {
        let formula = self.named_expression()?;
        self.expect(";").map(|()| formula)
    }

    fn locations(&mut self) -> Parsed<Vec<Node>> {
        let mut locations = vec![self.named_expression()?];
        while self.eat(",") {
            locations.push(self.named_expression()?);
        }
        if self.eat("\\from") { self.skip_clause() } else { self.expect(";") }.map(|()| locations)
    }

    /// Skips to the `;` that ends the clause, past those of binders such as `\forall integer i;`.
    fn skip_clause(&mut self) -> Parsed<()> {
        let mut due = 1;
        while due > 0 {
            match self.peek() {
                "" | "requires" | "ensures" | "assigns" | "assumes" => return Err(self.expected("`;`")),
                "\\forall" | "\\exists" | "\\let" | "\\lambda" => due += 1,
                ";" => due -= 1,
                _ => {}
            }
            self.skip();
        }
        Ok(())
    }

    /// Those of a whole annotation, inside an `axiomatic` too. Lemmas and axioms are passed over.
    pub fn overloads(&mut self) -> Vec<Overload> {
        let (mut overloads, mut starts_item) = (Vec::new(), true);
        while !self.is_at_end() {
            let keyword = self.peek();
            self.at += 1;
            if starts_item && ["predicate", "logic", "inductive"].contains(&keyword) {
                let start = self.at;
                while !["{", "(", "=", ";", ""].contains(&self.ahead(1)) {
                    self.at += 1;
                }
                let (name, place) = (Name::from(self.peek()), self.place_of(self.at).clone());
                let after_name = std::mem::replace(&mut self.at, start) + 1;
                overloads.push(Overload { name, place, definition: self.logic_definition(keyword) });
                self.at = self.at.max(after_name) - 1;
            }
            starts_item = [";", "{", "}"].contains(&keyword);
        }
        overloads
    }

    fn logic_definition(&mut self, keyword: &str) -> Parsed<LogicDefinition> {
        let result = match keyword {
            "logic" => self.base_type().and_then(|(base, _)| self.pointers(&base))?,
            _ => CType::Scalar(Sort::Bool),
        };
        let (start, name, labels) = (self.at, self.name()?, self.labels()?);
        let parameters = if self.peek() == "(" { self.parameters()? } else { Vec::new() };
        match keyword {
            "inductive" => self.unsupported(format!("the inductive predicate `{name}`"), start),
            _ if !self.eat("=") => self.unsupported(format!("`{name}`, which only axioms define,"), start),
            _ => {
                let body = self.formula()?;
                let is_itself = |callee: &Name, node: &Node| *callee == name && node.parts.len() == parameters.len();
                let calls_itself =
                    body.any(&|node| matches!(&node.shape, Shape::Call(callee, _) if is_itself(callee, node)));
                Ok(LogicDefinition { labels, parameters, result, body, calls_itself })
            }
        }
    }
}
