//! Variables, numbers, comparisons and quantifiers in Verus.

use std::sync::Arc;

use logic::{Binder, Binding, Def, Domain, Form, Name, Op, Quantifier, Relation, Sort, Term, Var};

use super::Verus;
use super::types::{Typed, common_sort, known, spec_type};
use crate::Construct;
use crate::read::change::same_def;
use crate::shared::infix::{Code, Infix, Level, listed, restricted, unbounded};

impl Verus {
    fn variable(&self, var: &Var) -> String {
        match (self.in_contract && self.mutable.contains(&var.name), var.old) {
            (false, _) => var.name.to_string(),
            (true, true) => format!("old({})", var.name),
            (true, false) if self.says_final => format!("final({})", var.name),
            (true, false) => var.name.to_string(),
        }
    }

    /// A parameter or a part of one, in its executable type.
    fn stored(&mut self, e: &Term) -> Option<String> {
        match e.form() {
            _ if !self.in_contract => None,
            Form::Var(var) => Some(self.variable(var)),
            Form::Apply(Op::Cell, [array, index]) => {
                Some(format!("{}[{}]", self.indexable(array)?, self.coerced(index, &Sort::Int)))
            }
            Form::Apply(Op::Field(at), [tuple]) => Some(format!("{}.{at}", self.stored(tuple)?)),
            Form::Apply(Op::Unwrap, [option]) => Some(format!("{}.unwrap()", self.stored(option)?)),
            _ => None,
        }
    }

    /// A `Vec` or a slice has a length and cells in a contract too, and a `str` has not.
    fn indexable(&mut self, array: &Term) -> Option<String> {
        let is_direct = array.sort().is_array() && !array.sort().is_string();
        self.stored(array).map(|stored| if is_direct { stored } else { stored + "@" })
    }

    fn viewed(&self, stored: String, e: &Term) -> Typed {
        let sort = e.sort();
        let code = match sort {
            _ if sort.parts().iter().any(Sort::has_collection) => Code::atom(stored + ".deep_view()"),
            _ if sort.is_collection() => Code::atom(stored + "@"),
            _ if e.var().is_some_and(|var| self.mutable.contains(&var.name) || self.borrowed.contains(&var.name)) => {
                Code::new(Level::Sign, format!("*{stored}"))
            }
            _ => Code::atom(stored),
        };
        Typed { code, sort: sort.clone() }
    }

    /// `e` in the type that comes most naturally.
    pub fn typed(&mut self, e: &Term) -> Typed {
        if let Some(stored) = self.stored(e) {
            return self.viewed(stored, e);
        }
        match (e.form(), e.binder()) {
            (_, Some(binder)) => self.binder(e, binder),
            // Verus takes a bare number for a `nat` in a sum and in a comparison.
            (Form::Int(n), _) if !n.is_negative() => Typed::atom(n, &Sort::Nat),
            _ if e.value().is_some() => self.standing_alone(e),
            (Form::Var(var), _) => Typed::atom(&var.name, &var.sort),
            (Form::Local(name), _) => Typed::atom(name, self.locals.get(name).unwrap_or(e.sort())),
            (Form::Call(def, arguments), _) => self.called(def, arguments),
            (Form::Apply(op, operands), _) => self.application(e, op, operands),
            _ => self.refused(e),
        }
    }

    pub fn refused(&mut self, e: &Term) -> Typed {
        Typed { code: self.refuse(Construct::Term(e.clone()), e), sort: known(e.sort()) }
    }

    pub fn called(&mut self, def: &Arc<Def>, arguments: &[Term]) -> Typed {
        let existing = self.existing.iter().find(|(known, _)| same_def(known, def));
        let name = existing.map_or_else(|| self.module.called(def), |(_, name)| name.clone());
        let written = def.parameters.iter().zip(arguments).map(|(parameter, given)| match &parameter.sort {
            Sort::Array(cell) => self.cells(given, cell),
            sort => self.coerced(given, sort),
        });
        Typed::atom(format!("{name}({})", listed(written)), &def.sort)
    }

    /// An operand of arithmetic, which a `char` cannot be.
    fn number(&mut self, e: &Term) -> Typed {
        match self.typed(e) {
            Typed { sort: Sort::Char, .. } => Typed { code: self.coerced(e, &Sort::Int), sort: Sort::Int },
            number => number,
        }
    }

    fn application(&mut self, e: &Term, op: Op, operands: &[Term]) -> Typed {
        let truth = |code| Typed { code, sort: Sort::Bool };
        match (op, operands) {
            (Op::Size, [cells]) => match self.indexable(cells) {
                Some(stored) => {
                    let sort = if stored.ends_with('@') { None } else { Sort::named("usize") };
                    Typed::atom(format!("{stored}.len()"), &sort.unwrap_or(Sort::Nat))
                }
                None => self.collection(e, op, operands),
            },
            (Op::Neg, [x]) => {
                let code = Code::new(Level::Sign, format!("-{}", self.number(x).code.at(Level::Atom)));
                Typed { code, sort: Sort::Int }
            }
            (Op::Add | Op::Sub | Op::Mul, [x, y]) => {
                let (x, y) = (self.number(x), self.number(y));
                let sort =
                    if op != Op::Sub && x.sort == Sort::Nat && y.sort == Sort::Nat { Sort::Nat } else { Sort::Int };
                let code = match op {
                    Op::Mul => product(x.code, "*", y.code),
                    _ => {
                        let symbol = if op == Op::Add { '+' } else { '-' };
                        Code::new(
                            Level::Sum,
                            format!("{} {symbol} {}", x.code.at(Level::Sum), y.code.at(Level::Product)),
                        )
                    }
                };
                Typed { code, sort }
            }
            (Op::Div | Op::Mod, [x, y]) => self.division(op, x, y),
            (Op::BitAnd | Op::BitOr | Op::BitXor | Op::Shr, [x, y]) => match common_sort(x, y) {
                sort @ Sort::Machine(_) => {
                    let symbols = [(Op::BitAnd, "&"), (Op::BitOr, "|"), (Op::BitXor, "^"), (Op::Shr, ">>")];
                    let symbol = listed(symbols.iter().filter(|(known, _)| *known == op).map(|(_, symbol)| symbol));
                    let [x, y] = [x, y].map(|operand| self.suffixed(operand, &sort).at(Level::Sign));
                    Typed { code: Code::new(Level::Open, format!("{x} {symbol} {y}")), sort }
                }
                _ => self.lowered(e),
            },
            (Op::Compare(relation), [x, y]) if !x.sort().is_number() => truth(self.equality(relation, x, y)),
            (Op::If, [test, x, y]) => {
                let sort = common_sort(x, y);
                Typed { code: self.choice(test, x, y, &sort), sort }
            }
            (Op::Compare(_) | Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff, _) => truth(self.common(e)),
            _ => self.collection(e, op, operands),
        }
    }

    /// Both operands need one type.
    fn division(&mut self, op: Op, x: &Term, y: &Term) -> Typed {
        let dividend = self.standing_alone(x);
        let is_alike = |sort: &Sort| match y.form() {
            Form::Int(n) => !n.is_negative() && sort.admits(n),
            _ => y.sort() == sort,
        };
        let sort =
            if dividend.sort != Sort::Char && is_alike(&dividend.sort) { dividend.sort.clone() } else { Sort::Int };
        let Some(dividend) = self.converted(dividend, &sort) else { return self.refused(x) };
        let code = product(dividend, if op == Op::Div { "/" } else { "%" }, self.coerced(y, &sort));
        let is_signed = sort.admits(&(-1).into());
        Typed { code, sort: if op == Op::Div && is_signed { Sort::Int } else { sort } }
    }

    fn equality(&mut self, relation: Relation, x: &Term, y: &Term) -> Code {
        let is_none = |e: &Term| matches!(e.sort(), Sort::Option(_)) && e.value().is_some_and(|v| v.cells().is_empty());
        if let Some((option, _)) = [(x, y), (y, x)].into_iter().find(|(_, other)| is_none(other)) {
            let option = self.stored(option).unwrap_or_else(|| self.at(Level::Atom, option));
            return Code::atom(format!("{option}.is_{}()", if relation == Relation::Eq { "none" } else { "some" }));
        }
        let sort = common_sort(x, y);
        let symbol = match relation {
            Relation::Eq if sort.is_collection() && sort.parts().iter().any(Sort::has_collection) => "=~~=",
            Relation::Eq if sort.is_collection() => "=~=",
            _ => relation.symbol(),
        };
        let [x, y] = [x, y].map(|side| self.suffixed(side, &sort).at(Level::Sum));
        Code::new(Level::Compare, format!("{x} {symbol} {y}"))
    }

    /// `name: Type`, for a variable that is bound from here on.
    pub fn declared(&mut self, name: &Name, sort: &Sort) -> String {
        self.locals.insert(name.clone(), known(sort));
        format!("{name}: {}", spec_type(sort))
    }

    fn binder(&mut self, e: &Term, binder: &Binder) -> Typed {
        let Binder { kind, name, domain, body, .. } = binder;
        let code = match (e.form(), kind, domain) {
            (Form::Quantified(q), ..) => match unbounded(q) {
                Some((names, body)) => {
                    let names: Vec<Name> = names.into_iter().map(Name::from).collect();
                    self.quantifier(q.kind, &names, &Sort::Int, &body)
                }
                None => Code::atom(q.kind == Quantifier::Forall),
            },
            (_, Binding::Quantify(kind), _) => {
                let body = restricted(*kind, domain.contains(&binder.local()), body);
                self.quantifier(*kind, std::slice::from_ref(name), domain.sort(), &body)
            }
            (.., Domain::Value(value)) => {
                let value = self.standing_alone(value);
                self.locals.insert(name.clone(), value.sort);
                let Typed { code, sort } = self.standing_alone(body);
                return Typed::atom(format!("({{ let {name} = {}; {code} }})", value.code), &sort);
            }
            _ => return self.comprehension(binder),
        };
        Typed { code, sort: Sort::Bool }
    }

    fn quantifier(&mut self, kind: Quantifier, names: &[Name], sort: &Sort, body: &Term) -> Code {
        let declared = listed(names.iter().map(|name| self.declared(name, sort)));
        let trigger = self.trigger(names, body);
        Code::new(Level::Open, format!("{}|{declared}| {trigger}{}", kind.keyword(), self.code(body)))
    }
}

fn product(x: Code, symbol: &str, y: Code) -> Code {
    Code::new(Level::Product, format!("{} {symbol} {}", x.at(Level::Product), y.at(Level::Sign)))
}

impl Infix for Verus {
    fn code(&mut self, e: &Term) -> Code {
        self.typed(e).code
    }

    fn sides(&mut self, x: &Term, y: &Term) -> [String; 2] {
        let are_chars = *x.sort() == Sort::Char && *y.sort() == Sort::Char;
        [x, y]
            .map(|side| if are_chars { self.coerced(side, &Sort::Char) } else { self.number(side).code }.at(Level::Sum))
    }

    fn chains(&self, comparison: &Term, next: &Term) -> bool {
        let is_integer = |side: &Term| side.sort().is_number() && *side.sort() != Sort::Char;
        comparison.chains_into(next) && comparison.children().into_iter().chain(next.children()).all(is_integer)
    }
}
