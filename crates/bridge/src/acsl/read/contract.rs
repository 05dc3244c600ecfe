//! A C function's signature and contract: behaviors become implications, `\valid` sizes, and `assigns` a frame.

use logic::limits::{CLAUSES, VARIABLES};
use logic::{Name, Op, Place, Quantifier, Range, Relation, Role, Sort, Span, Term, fresh_name};
use syntax::Mistake;

use super::annotations::{Says, Written};
use super::expression::{Node, Shape};
use super::memory::{Memory, Pointer};
use super::parser::Parsed;
use super::terms::{Meant, Scope, Translator, int};
use super::types::{CType, Declared};
use super::unit::CFunction;
use crate::read::Refusal;
use crate::read::tree::{Clause, Expr, Kind, Parameter, Side, State};

#[derive(Default)]
pub struct Translated {
    pub parameters: Vec<Parameter>,
    /// Sizes come first and the frame last. They have an empty span.
    pub clauses: Vec<Clause>,
    pub layout: Layout,
}

/// What writing back must know of a contract.
#[derive(Default)]
pub struct Layout {
    /// The C types of the parameters and the result.
    pub types: Vec<CType>,
    /// How the cells of each sort of array are spelled.
    pub spellings: Vec<(Sort, String)>,
    /// For each clause, what it says of memory.
    pub memory: Vec<Mentions>,
    /// Each clause that is in no named behavior, and whether it must come after every `requires`.
    pub outermost: Vec<(Span, bool)>,
    /// Where the first clause of any kind is.
    pub first: Option<Span>,
    pub assigns: Vec<Span>,
}

impl Layout {
    /// Where the last of the `outermost` clauses in this annotation ends.
    pub fn end_within(&self, annotation: Span) -> usize {
        self.outermost.iter().map(|(span, _)| span.end).rfind(|end| *end <= annotation.end).unwrap_or(annotation.end)
    }
}

#[derive(Clone, Default)]
pub struct Mentions {
    pub valid: Vec<Name>,
    pub separated: Vec<Vec<Name>>,
}

/// What one behavior's `assigns` clauses name, and where that applies.
struct Frame {
    assumed: Expr,
    locations: Vec<Pointer>,
}

impl Translator<'_> {
    pub fn contract(&mut self, function: &CFunction) -> Parsed<Translated> {
        let (inputs, result) = function.signature.as_ref().map_err(Refusal::clone)?;
        let (written, place) = (function.clauses.as_ref().map_err(Refusal::clone)?, &function.place);
        for (count, limit, what) in [(inputs.len(), VARIABLES, "variables"), (written.len(), CLAUSES, "clauses")] {
            if count > limit {
                return Err(Refusal::new(Mistake::Limit { what, limit }, place));
            }
        }
        let (mut translated, names) = signature(inputs, result, place);
        (self.memory, self.taken) =
            (Memory::default(), translated.parameters.iter().map(|parameter| parameter.name.clone()).collect());
        let (mut frames, mut changed) = (Vec::new(), Vec::new());
        for behavior in written.chunk_by(|x, y| x.behavior == y.behavior) {
            let frame = self.behavior(behavior, &names, inputs.len(), &mut translated, &mut changed)?;
            frames.extend(frame);
        }
        let is_assigned =
            |name: &Name| frames.iter().flat_map(|frame| &frame.locations).any(|location| location.name() == *name);
        for parameter in translated.parameters.iter_mut().filter(|parameter| is_assigned(&parameter.name)) {
            parameter.role = Role::InOut;
        }
        // With no `assigns` C lets it change, so to take it for an input would turn a promise into a demand.
        let may_change =
            |input: &&Declared| frames.is_empty() && !input.is_const && matches!(input.ty, CType::Pointer(_));
        for input in inputs.iter().filter(may_change).filter(|_| function.has_ensures) {
            let read = changed.iter().find(|(name, _)| *name == input.name).map(|(_, place)| place);
            if let Some(place) = read.or((*result == CType::Void).then_some(&input.place)) {
                return Err(Refusal::unsupported(
                    format!("a change to `{}` that no `assigns` names", input.name),
                    place,
                ));
            }
        }
        let sizes: Vec<(Pointer, Expr)> = names.iter().filter_map(|(_, meant)| self.size(meant)).collect();
        let implied = |side, formula| Clause { side, formula, span: Span::default() };
        let agreeing = sizes.iter().map(|(pointer, size)| {
            let length = Expr::apply(Op::Size, [pointer.array_in(State::First)], size.place().clone());
            implied(
                Side::Requires,
                Expr::apply(Op::Compare(Relation::Eq), [length, size.clone()], size.place().clone()),
            )
        });
        translated.clauses.splice(0..0, agreeing);
        translated.layout.memory.splice(0..0, sizes.iter().map(|_| Mentions::default()));
        let arrays = names
            .iter()
            .filter_map(|(_, meant)| if let Meant::Pointer(pointer) = meant { Some(pointer) } else { None });
        for array in arrays.filter(|array| is_assigned(&array.name())) {
            let size = sizes.iter().find(|(pointer, _)| pointer.name() == array.name()).map(|(_, size)| size);
            let kept = frames.iter().map(|frame| unchanged_outside(frame, array, size));
            translated
                .clauses
                .push(implied(Side::Ensures, Expr::apply(Op::And, kept, frames[0].assumed.place().clone())));
            translated.layout.memory.push(Mentions::default());
        }
        Ok(translated)
    }

    /// `changed` gets the arrays whose first values an `ensures` reads.
    fn behavior(
        &mut self,
        written: &[Written],
        names: &[(Name, Meant)],
        inputs: usize,
        translated: &mut Translated,
        changed: &mut Vec<(Name, Place)>,
    ) -> Parsed<Option<Frame>> {
        let (first, last) = (State::First, State::Final);
        let labelled =
            |labels: &[(&str, State)]| labels.iter().map(|(label, state)| (Name::from(*label), *state)).collect();
        let before =
            Scope { names: names[..inputs].into(), labels: labelled(&[("Pre", first), ("Here", first)]), state: first };
        let labels = labelled(&[("Pre", first), ("Old", first), ("Here", last), ("Post", last)]);
        let after = Scope { names: names.into(), labels, state: last };
        (self.scope, self.is_demanded) = (before.clone(), false);
        let assumptions = written
            .iter()
            .filter_map(|clause| if let Says::Assumes(condition) = &clause.says { Some(condition) } else { None });
        let assumed = assumptions.map(|condition| self.truth(condition)).collect::<Parsed<Vec<Expr>>>()?;
        let mut frame = None;
        for Written { says, behavior, span } in written {
            translated.layout.first.get_or_insert(*span);
            translated.layout.outermost.extend((*behavior == 0).then_some((*span, !matches!(says, Says::Requires(_)))));
            let (side, node) = match says {
                Says::Requires(node) => (Side::Requires, node),
                Says::Ensures(node) => (Side::Ensures, node),
                Says::Assigns(locations) => {
                    translated.layout.assigns.push(*span);
                    (self.scope, self.is_demanded) = (before.clone(), false);
                    let assumed = Expr::apply(Op::And, assumed.clone(), locations[0].place.clone());
                    let frame = frame.get_or_insert(Frame { assumed, locations: Vec::new() });
                    for location in locations.iter().filter(|location| !is_no_memory(location)) {
                        frame.locations.push(self.location(location)?);
                    }
                    continue;
                }
                Says::Assumes(_) | Says::Nothing => continue,
            };
            self.scope = if side == Side::Requires { &before } else { &after }.clone();
            self.is_demanded = side == Side::Requires && assumed.is_empty();
            self.memory.read_first.clear();
            let (valid, mut formula) = (self.memory.valid.len(), self.truth(node)?);
            changed.extend(self.memory.read_first.drain(..).filter(|_| side == Side::Ensures));
            if !assumed.is_empty() {
                let assumed = Expr::apply(Op::And, assumed.clone(), node.place.clone());
                formula = Expr::apply(Op::Implies, [assumed, formula], node.place.clone());
            }
            let valid = self.memory.valid[valid..].iter().map(|(name, ..)| name.clone()).collect();
            translated.layout.memory.push(Mentions { valid, separated: std::mem::take(&mut self.memory.separated) });
            translated.clauses.push(Clause { side, formula, span: *span });
        }
        Ok(frame)
    }

    /// An array ends with the last cell that is said to be valid.
    fn size(&self, parameter: &Meant) -> Option<(Pointer, Expr)> {
        let Meant::Pointer(pointer) = parameter else { return None };
        let valid: Vec<_> = self.memory.valid.iter().filter(|(name, ..)| *name == pointer.name()).collect();
        let place = valid.first()?.2.clone();
        let size = Expr::custom(valid.iter().map(|(_, end, _)| end.clone()), place, |ends| {
            let mut size = ends[0].of_sort(&Sort::Int)?;
            for (at, end) in ends.iter().enumerate().skip(1) {
                if ends[..at].iter().all(|earlier| earlier.term != end.term) {
                    size = size.binary(Op::Max, end.of_sort(&Sort::Int)?);
                }
            }
            Ok(size.into())
        });
        Some((pointer.clone(), size))
    }
}

fn is_no_memory(location: &Node) -> bool {
    matches!(&location.shape, Shape::Name(name) if ["\\nothing", "\\result", "\\exit_status"].contains(&&**name))
}

/// The variables, and what each name in a clause stands for.
fn signature(inputs: &[Declared], result: &CType, place: &Place) -> (Translated, Vec<(Name, Meant)>) {
    let (mut translated, mut names) = (Translated::default(), Vec::new());
    let result = Declared {
        name: "\\result".into(),
        place: place.clone(),
        ty: result.clone(),
        is_const: false,
        spelling: String::new(),
    };
    for (at, Declared { name: written, place, ty, spelling, .. }) in inputs.iter().chain([&result]).enumerate() {
        let mut name = match at < inputs.len() {
            true if written.is_empty() => format!("argument{}", at + 1),
            true => written.to_string(),
            false if *ty == CType::Void => continue,
            false => "result".into(),
        };
        while name != **written && inputs.iter().any(|input| *input.name == name) {
            name.push('_');
        }
        let (name, role) = (Name::from(name), if at < inputs.len() { Role::In } else { Role::Out });
        names.push((written.clone(), Meant::of(Expr::new(Kind::Name(name.clone()), place.clone()), ty)));
        translated.parameters.push(Parameter {
            name,
            place: place.clone(),
            ty: ty.sort().into(),
            role,
            resizable: false,
        });
        translated.layout.types.push(ty.clone());
        if let CType::Pointer(cell) = ty {
            translated.layout.spellings.push((cell.clone(), spelling.clone()));
        }
    }
    (translated, names)
}

/// That the cells of `array` keep their values, but for those that `frame` names.
fn unchanged_outside(frame: &Frame, array: &Pointer, size: Option<&Expr>) -> Expr {
    let place = frame.assumed.place();
    let ranges = frame.locations.iter().filter(|location| location.name() == array.name()).map(Pointer::range);
    let Some(ranges) = ranges.collect::<Option<Vec<[Expr; 2]>>>() else {
        return Expr::literal(Term::bool(true), place.clone());
    };
    let size = size.cloned().unwrap_or_else(|| int(-1, place));
    let operands = [array.array_in(State::First), array.array_in(State::Final), size];
    let kept = Expr::custom(operands.into_iter().chain(ranges.into_iter().flatten()), place.clone(), |all| {
        let (before, after, size) = (&all[0].term, &all[1].term, &all[2].term);
        let ends = all[3..].iter().map(|end| end.of_sort(&Sort::Int)).collect::<Result<Vec<Term>, _>>()?;
        let ranges = ends.as_chunks().0;
        if ranges.iter().any(|[low, end]| low.is_int(0) && end == size) {
            return Ok(Term::bool(true).into());
        }
        let name = fresh_name(&|name| all.iter().any(|operand| operand.term.uses_name(name)));
        let k = Term::local(&name);
        let outside = ranges.iter().map(|[low, end]| match end.operands(Op::Add) {
            Some([cell, one]) if cell == low && one.is_int(1) => k.compare(Relation::Ne, low),
            _ if low.is_int(0) => k.compare(Relation::Ge, end),
            _ => Term::or([k.compare(Relation::Lt, low), k.compare(Relation::Ge, end)]),
        });
        let same = Term::and(outside).implies(after.cell(&k).equals(before.cell(&k)));
        Ok(Term::quantified(Quantifier::Forall, &name, Range::indices(before), same).into())
    });
    Expr::apply(Op::Implies, [frame.assumed.clone(), kept], place.clone())
}
