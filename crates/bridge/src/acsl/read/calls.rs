//! Calls of predicates and logic functions: choosing the overload, and making a helper of it or writing it out.

use logic::{Name, Place, Sort};
use rustc_hash::FxHashMap;
use syntax::Mistake;

use super::annotations::{LogicDefinition, Overload};
use super::expression::{Node, Shape};
use super::memory::{Cells, Pointer};
use super::parser::Parsed;
use super::terms::{Meant, Scope, Translator, cast, fits};
use super::types::{CType, Declared};
use crate::read::Refusal;
use crate::read::tree::{Definition, Expr, Helper, Kind, State};
use crate::read::typed::Type;

/// A definition as a helper. Each pointer that is passed with an offset has that as one more parameter.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Instance {
    pub overload: usize,
    pub has_offsets: Vec<bool>,
}

#[derive(Default)]
pub struct Instances {
    /// Each instance that has been called, with its name, in the order of `Outline::helpers`.
    pub all: Vec<(Instance, Name)>,
    names: FxHashMap<Instance, Name>,
    counts: FxHashMap<Name, usize>,
    /// For each overload that has been asked about, whether it speaks of `\valid`.
    speaks_of_validity: FxHashMap<usize, bool>,
}

impl Instances {
    fn name(&mut self, instance: Instance, written: &Name) -> Name {
        let named = self.names.entry(instance).or_insert_with_key(|instance| {
            let count = self.counts.entry(written.clone()).or_default();
            *count += 1;
            let name: Name = if *count == 1 { written.clone() } else { format!("{written}#{count}").into() };
            self.all.push((instance.clone(), name.clone()));
            name
        });
        named.clone()
    }
}

/// How many arguments have just their parameter's type, if all can be passed.
fn fit(parameters: &[Declared], arguments: &[Meant]) -> Option<usize> {
    let each = parameters.iter().zip(arguments).map(|(parameter, given)| match (&parameter.ty, given) {
        (CType::Pointer(cell), Meant::Pointer(pointer)) => (*cell == pointer.cell).then_some(1),
        (CType::Record(fields), Meant::Record(_, actual)) => (fields == actual).then_some(1),
        (CType::Scalar(sort), Meant::Scalar(_, actual)) => fits(given, sort).then_some(usize::from(sort == actual)),
        _ => None,
    });
    each.sum::<Option<usize>>().filter(|_| parameters.len() == arguments.len())
}

/// Whether it reads a cell, and so may have no value here where ACSL gives it some value.
fn reads_memory(expr: &Expr, visits: &mut usize) -> bool {
    *visits += 1;
    matches!(expr.kind(), Kind::At(..)) || expr.kind().parts().into_iter().any(|part| reads_memory(part, visits))
}

/// A number of any C type is an `integer` inside a definition.
fn widened(ty: &CType) -> Type {
    if let CType::Scalar(sort) = ty { sort.widened() } else { ty.sort() }.into()
}

impl<'u> Translator<'u> {
    pub fn call(&mut self, name: &Name, labels: &[Name], node: &Node) -> Parsed<Meant> {
        let (place, is_demanded) = (&node.place, std::mem::take(&mut self.is_demanded));
        let given = node.parts.iter().map(|part| self.meant(part)).collect::<Parsed<Vec<_>>>()?;
        self.visits += self.unit.overloads(name).len() * given.len().max(1);
        let (overload, definition) = self.overload(name, &given, place)?;
        let pairs = definition.parameters.iter().zip(given);
        let given = pairs.map(|(parameter, given)| cast(given, &parameter.ty, place)).collect::<Parsed<Vec<_>>>()?;
        let mut states = labels.iter().map(|label| self.state_of(label, place)).collect::<Parsed<Vec<_>>>()?;
        states.extend(labels.is_empty().then_some(self.scope.state));
        if states.len() != definition.labels.len().max(1) {
            let (expected, found) = (format!("{} label(s)", definition.labels.len()), labels.len().to_string());
            return Err(Refusal::new(Mistake::Expected { expected, found }, place));
        }
        let needs_writing_out =
            states.len() > 1 || matches!(definition.result, CType::Pointer(_)) || self.speaks_of_validity(overload);
        let has_partial_argument =
            given.iter().any(|given| matches!(given, Meant::Scalar(x, _) if reads_memory(x, &mut self.visits)));
        match definition.calls_itself {
            true if needs_writing_out => {
                Err(Refusal::unsupported(format!("`{name}`, which calls itself on two states or on addresses,"), place))
            }
            false if needs_writing_out || has_partial_argument => {
                self.is_demanded = is_demanded;
                self.written_out(definition, given, &states, place)
            }
            _ => self.helper_call(overload, definition, &given, states[0], place),
        }
    }

    fn overload(&self, name: &Name, given: &[Meant], place: &Place) -> Parsed<(usize, &'u LogicDefinition)> {
        let (mut best, mut unread) = (None::<(usize, usize, &LogicDefinition)>, None);
        for at in self.unit.overloads(name) {
            match &self.unit.logic[*at].definition {
                Ok(definition) => {
                    let score =
                        fit(&definition.parameters, given).filter(|score| best.is_none_or(|(most, ..)| *score > most));
                    best = score.map(|score| (score, *at, definition)).or(best);
                }
                Err(refusal) => unread = Some(refusal),
            }
        }
        // One that could not be read might have been the better fit.
        let best = best.filter(|(score, ..)| unread.is_none() || *score == given.len());
        best.map(|(_, at, definition)| (at, definition)).ok_or_else(|| match unread {
            Some(refusal) => refusal.clone(),
            None if self.unit.overloads(name).is_empty() => {
                Refusal::unknown("predicate or logic function", name, place)
            }
            None => Refusal::unsupported(format!("`{name}` on arguments that suit none of its definitions"), place),
        })
    }

    /// A definition can call only those before it, so these are found in the order of the file.
    fn speaks_of_validity(&mut self, overload: usize) -> bool {
        let known = &mut self.instances.speaks_of_validity;
        for at in known.len()..=overload {
            let speaks = |node: &Node| match &node.shape {
                Shape::Call(name, _) => {
                    let is_known_to = |other: &usize| known.get(other) == Some(&true);
                    name.starts_with("\\valid") || self.unit.overloads(name).iter().take(64).any(is_known_to)
                }
                _ => false,
            };
            let is_so = self.unit.logic[at].definition.as_ref().is_ok_and(|definition| definition.body.any(&speaks));
            known.insert(at, is_so);
        }
        known[&overload]
    }

    /// The body of `definition`, where its parameters stand for `given` and its labels for `states`.
    fn written_out(
        &mut self,
        definition: &LogicDefinition,
        given: Vec<Meant>,
        states: &[State],
        place: &Place,
    ) -> Parsed<Meant> {
        let names = definition.parameters.iter().map(|parameter| parameter.name.clone()).zip(given).collect();
        let mut labels: Vec<_> = definition.labels.iter().cloned().zip(states.iter().copied()).collect();
        labels.extend((states.len() == 1).then(|| ("Here".into(), states[0])));
        let outer = std::mem::replace(&mut self.scope, Scope { names, labels, state: states[0] });
        let meant = self.meant(&definition.body);
        self.scope = outer;
        Ok(match cast(meant?, &definition.result, place)? {
            // It keeps the place of the call, since the body may be in another file.
            Meant::Scalar(body, sort) => {
                Meant::Scalar(Expr::custom([body], place.clone(), |mut all| Ok(all.remove(0))), sort)
            }
            other => other,
        })
    }

    fn helper_call(
        &mut self,
        overload: usize,
        definition: &LogicDefinition,
        given: &[Meant],
        state: State,
        place: &Place,
    ) -> Parsed<Meant> {
        let (mut arguments, mut has_offsets) = (Vec::new(), Vec::new());
        for given in given {
            has_offsets.push(matches!(given, Meant::Pointer(Pointer { cells: Cells::At(..), .. })));
            match given {
                Meant::Scalar(value, _) | Meant::Record(value, _) => arguments.push(value.clone()),
                Meant::Pointer(pointer @ Pointer { cells: Cells::First, .. }) => {
                    arguments.push(self.array(pointer, state, place))
                }
                Meant::Pointer(pointer @ Pointer { cells: Cells::At(offset, _), .. }) => {
                    arguments.extend([self.array(pointer, state, place), offset.clone()]);
                }
                _ => return Err(Refusal::unsupported("a range of pointers as an argument", place)),
            }
        }
        let name = self.instances.name(Instance { overload, has_offsets }, &self.unit.logic[overload].name);
        Ok(Meant::of(Expr::new(Kind::Call(name, arguments), place.clone()), &definition.result))
    }

    /// One for each instance that has been called, and for those that they call in turn.
    pub fn helpers(&mut self) -> Vec<Helper> {
        let mut helpers = Vec::new();
        while let Some((instance, name)) = self.instances.all.get(helpers.len()).cloned() {
            let Overload { place, definition, .. } = &self.unit.logic[instance.overload];
            let definition = definition
                .as_ref()
                .map_err(Refusal::clone)
                .and_then(|definition| self.instance(definition, &instance, place));
            helpers.push(Helper { name, place: place.clone(), definition });
        }
        helpers
    }

    fn instance(&mut self, definition: &LogicDefinition, instance: &Instance, place: &Place) -> Parsed<Definition> {
        let (mut parameters, mut given) = (Vec::new(), Vec::new());
        for (Declared { name, place, ty, .. }, has_offset) in definition.parameters.iter().zip(&instance.has_offsets) {
            let named = |name: &Name| Expr::new(Kind::Name(name.clone()), place.clone());
            parameters.push((name.clone(), widened(ty)));
            given.push(match Meant::of(named(name), ty) {
                Meant::Pointer(pointer) if *has_offset => {
                    let offset: Name = format!("{name} offset").into();
                    parameters.push((offset.clone(), Sort::Int.into()));
                    Meant::Pointer(Pointer { cells: Cells::At(named(&offset), false), ..pointer })
                }
                meant => meant,
            });
        }
        (self.taken, self.is_demanded) = (parameters.iter().map(|(name, _)| name.clone()).collect(), false);
        let (Meant::Scalar(body, _) | Meant::Record(body, _)) =
            self.written_out(definition, given, &[State::Final], place)?
        else {
            return Err(Refusal::unsupported("a result that is a pointer", place));
        };
        Ok(Definition { parameters, result: widened(&definition.result), requires: Vec::new(), body })
    }
}
