//! Writing a contract above the C function that it was read from.

use std::sync::Arc;

use logic::{Def, Form, Name, Op, Relation, Role, Sort, Span, Specification, Term, Theory, Var};

use super::calls::Instance;
use super::contract::Layout;
use super::types::CType;
use super::unit::Unit;
use crate::acsl::annotations;
use crate::acsl::cells::view;
use crate::acsl::formulas::{Access, Logic};
use crate::acsl::helpers::TARGET;
use crate::acsl::rewriting::{expressible, with_two_state_predicates_written_out};
use crate::read::change::{Change, Rewriter, same_def};
use crate::read::elaborate::Reading;
use crate::read::placing::{Anchor, Placing, items_before, margin_before};
use crate::read::text::{Edit, line_start};
use crate::read::tree::{Outline, Side};
use crate::shared::idioms::with_all_pairs;
use crate::shared::infix::{Code, Infix, Level, listed};
use crate::shared::lowering::Lowering;
use crate::shared::module::Module;
use crate::shared::names::Names;
use crate::{Construct, ExportError, Format};

pub struct Site {
    pub layout: Layout,
    /// Where the function starts with its comment and its contract, and where without them.
    pub top: usize,
    pub start: usize,
    pub annotations: Vec<Span>,
}

/// A definition of the file, as a new clause can call it.
#[derive(Clone)]
pub struct Callable {
    name: Name,
    parameters: Vec<CType>,
}

impl Callable {
    pub fn of(unit: &Unit, instance: &Instance) -> Option<Callable> {
        let overload = &unit.logic[instance.overload];
        let definition = overload.definition.as_ref().ok().filter(|_| !instance.has_offsets.contains(&true))?;
        let parameters = definition.parameters.iter().map(|parameter| parameter.ty.clone()).collect();
        Some(Callable { name: overload.name.clone(), parameters })
    }
}

pub struct AcslRewriter {
    pub sites: Vec<Site>,
    /// For each helper of the outline, how a new clause can call it, if it can.
    pub callable: Vec<Option<Callable>>,
    pub names: Vec<Name>,
}

/// What the writer must know of the file that it writes into.
pub struct Declared {
    callable: Vec<(Arc<Def>, Callable)>,
    /// How the file spells the cells of each sort of array.
    pub spellings: Vec<(Sort, String)>,
}

/// An array, and its size as a term over the other inputs.
type Extent = (Var, Term);

/// Stands for a size that the contract does not give, in a text that is then refused.
const NO_SIZE: &str = "\0";

/// The sizes that `requires` fix, as `a.size == n` and `b.size == a.size` do.
fn extents(requires: &[Term]) -> Vec<Extent> {
    let mut found: Vec<Extent> = Vec::new();
    for _ in 0..2 {
        for part in requires.iter().flat_map(Term::conjuncts) {
            let Some([x, y]) = part.operands(Op::Compare(Relation::Eq)) else { continue };
            for (size, value) in [(x, with_extents(y, &found)), (y, with_extents(x, &found))] {
                let array = size.operands(Op::Size).and_then(|operands| operands[0].var());
                let is_new = |array: &&Var| found.iter().all(|(known, _)| known.name != array.name);
                found.extend(
                    array.filter(is_new).filter(|_| !value.applies(Op::Size)).map(|array| (array.clone(), value)),
                );
            }
        }
    }
    found
}

fn extent_of<'e>(extents: &'e [Extent], name: &str) -> Option<&'e Term> {
    extents.iter().find(|(array, _)| *array.name == *name).map(|(_, size)| size)
}

fn with_extents(e: &Term, extents: &[Extent]) -> Term {
    e.rewritten(&mut |e| match e.form() {
        Form::Apply(Op::Size, [array]) => {
            array.var().and_then(|array| extent_of(extents, &array.name)).unwrap_or(&e).clone()
        }
        Form::Apply(Op::Compare(Relation::Eq | Relation::Le), [x, y]) if x == y => Term::bool(true),
        _ => e,
    })
}

impl AcslRewriter {
    /// A writer for the function, and `lines` as it takes them.
    fn writer(&self, outline: &Outline, reading: &Reading, lines: &[Term], extents: &[Extent]) -> (Logic, Vec<Term>) {
        let specification = Specification { requires: Vec::new(), ensures: lines.to_vec() };
        let (theory, layout) =
            (Theory { specification, ..reading.theory.clone() }, &self.sites[reading.function].layout);
        let parameters = outline.contracts[reading.function].parameters.as_deref().unwrap_or_default();
        let mut names = Names::ascii(TARGET.reserved);
        self.names.iter().for_each(|name| names.reserve(name));
        let mut module = Module::new(&theory, &TARGET, names, Lowering::for_logic_over_pointers());
        module.occupied =
            self.names.iter().chain(parameters.iter().map(|parameter| &parameter.name)).cloned().collect();
        let (mut slots, mut accesses, mut fields) = (theory.slots(), Vec::new(), Vec::new());
        for var in &slots {
            let at =
                theory.declarations.iter().position(|declaration| declaration.name == var.name).unwrap_or_default();
            let value =
                if parameters[at].role == Role::Out { "\\result".into() } else { parameters[at].name.to_string() };
            if let CType::Record(members) = &layout.types[at] {
                let field = |(at, (name, sort)): (u8, &(Name, Sort))| {
                    (var.term().unary(Op::Field(at)), format!("{value}.{name}"), sort.clone())
                };
                fields.extend((0..).zip(members.iter()).map(field));
            }
            accesses.push(Access { value, size: NO_SIZE.into(), changes: parameters[at].role != Role::In });
        }
        // The writer knows no structs, so each field is a variable of its own.
        let first_field = slots.len();
        for (_, value, sort) in &fields {
            slots.push(Var::new(slots.len(), format!("field {}", slots.len()), sort.clone()));
            accesses.push(Access { value: value.clone(), size: String::new(), changes: false });
        }
        let flat = |line: &Term| {
            line.rewritten(&mut |e| {
                fields.iter().position(|(field, ..)| *field == e).map_or(e, |at| slots[first_field + at].term())
            })
        };
        let mut scope = module.scope(&slots, |var| var.name.to_string());
        let lines: Vec<Term> =
            lines.iter().map(|line| module.renamed(&flat(&with_extents(line, extents)), &mut scope)).collect();
        let sizes: Vec<Option<Term>> =
            slots.iter().map(|var| Some(module.renamed(&flat(extent_of(extents, &var.name)?), &mut scope))).collect();
        let mut logic = Logic::new(module, false);
        let callable = |(def, at): &(Arc<Def>, usize)| Some((def.clone(), self.callable[*at].clone()?));
        let callable = reading.helpers.iter().filter_map(callable).collect();
        logic.file = Some(Declared { callable, spellings: layout.spellings.clone() });
        logic.enter(accesses.clone(), &[]);
        for (access, size) in accesses.iter_mut().zip(sizes).filter_map(|(access, size)| Some((access, size?))) {
            access.size = match size.vars().iter().any(|var| var.old) {
                true => format!("\\at({}, Pre)", logic.code(&size)),
                false => logic.at(Level::Atom, &size),
            };
        }
        logic.enter(accesses, &lines);
        (logic, lines)
    }
}

impl Rewriter for AcslRewriter {
    fn edits(&self, change: &Change) -> Result<Vec<Edit>, ExportError> {
        let (reading, text) = (change.reading, change.text());
        let (site, extents) = (&self.sites[reading.function], extents(&change.theory.specification.requires));
        let (change, memory) = memory_clauses(change, site, &extents);
        let lines = change.guarded(with_two_state_predicates_written_out, |line| expressible(&with_all_pairs(line)));
        let new = change.new_lines(&lines);
        let formulas: Vec<Term> = new.iter().map(|(.., line)| line.clone()).collect();
        let (mut logic, formulas) = self.writer(change.outline, reading, &formulas, &extents);
        let mut clauses = memory.written(&change, &logic, &extents);
        for ((side, _, line), formula) in new.iter().zip(&formulas).filter(|(_, formula)| !formula.is(true)) {
            logic.in_ensures = *side == Side::Ensures;
            let clause = format!("{} {};", side.keyword(), logic.wrapped(formula, 2));
            if clause.contains(NO_SIZE) {
                let array =
                    line.vars().into_iter().find(|var| var.sort.is_array() && extent_of(&extents, &var.name).is_none());
                let construct = Construct::NoLength(array.map(|array| array.name.clone()).unwrap_or_default());
                return Err(ExportError::Refused { format: Format::Acsl, construct, place: None });
            }
            clauses.push((*side, clause));
        }
        clauses.sort_by_key(|(side, _)| *side == Side::Ensures);
        let mut items = annotations(&mut logic);
        if logic.has_named_a_limit && !text[..site.top].contains("limits.h") {
            items.insert(0, "#include <limits.h>".into());
        }
        logic.module.finish(String::new())?;
        let removed =
            [change.removed(), if memory.assigns { site.layout.assigns.clone() } else { Vec::new() }].concat();
        Ok([vec![items_before(text, site.top, &items)], placed(text, site, removed, clauses)].concat())
    }

    fn shown(&self, outline: &Outline, reading: &Reading, formula: &Term) -> Option<String> {
        let extents = extents(&reading.theory.specification.requires);
        let (mut logic, lines) = self.writer(outline, reading, &[expressible(formula)], &extents);
        logic.in_ensures = !formula.within(reading.theory.input_count());
        let text = logic.code(&lines[0]).text;
        (annotations(&mut logic).is_empty() && !text.contains(NO_SIZE)).then(|| logic.module.finish(text).ok())?
    }
}

/// The clauses about memory that must be written, since those that said the same are gone or are no longer right.
struct MemoryClauses {
    valid: Vec<usize>,
    separated: Vec<Vec<usize>>,
    assigns: bool,
}

/// It also returns `change`, less the clauses that cannot stay.
fn memory_clauses<'c>(change: &Change<'c>, site: &Site, extents: &[Extent]) -> (Change<'c>, MemoryClauses) {
    let (mut change, reading) = (change.clone(), change.reading);
    let (parameters, clauses, mentions) = (change.parameters(), change.clauses(), &site.layout.memory);
    let index = |name: &Name| parameters.iter().position(|parameter| parameter.name == *name);
    let (former, name) =
        (self::extents(&reading.theory.specification.requires), |at: usize| &reading.theory.declarations[at].name);
    let is_resized =
        |at: usize| extent_of(extents, name(at)).is_some_and(|size| extent_of(&former, name(at)) != Some(size));
    let is_frame = |at: &usize| clauses[*at].side == Side::Ensures && clauses[*at].span == Span::default();
    let widens = (0..clauses.len()).filter(is_frame).any(|at| !change.keeps(at))
        || (0..parameters.len()).any(|at| parameters[at].role == Role::InOut && is_resized(at));
    let must_go =
        |at: &mut usize| widens && is_frame(at) || mentions[*at].valid.iter().filter_map(index).any(is_resized);
    change.requires.iter_mut().chain(&mut change.ensures).for_each(|origin| _ = origin.take_if(must_go));
    let gone = || mentions.iter().enumerate().filter(|(at, _)| !change.keeps(*at)).map(|(_, mentions)| mentions);
    let lost = |at: usize| gone().any(|mentions| mentions.valid.contains(&parameters[at].name));
    let valid = (0..parameters.len()).filter(|at| is_resized(*at) || lost(*at)).collect();
    let separated =
        gone().flat_map(|mentions| &mentions.separated).map(|names| names.iter().filter_map(index).collect()).collect();
    let assigns = widens || site.annotations.is_empty() && !(change.requires.is_empty() && change.ensures.is_empty());
    (change, MemoryClauses { valid, separated, assigns })
}

impl MemoryClauses {
    fn written(&self, change: &Change, logic: &Logic, extents: &[Extent]) -> Vec<(Side, String)> {
        let (parameters, declarations) = (change.parameters(), &change.theory.declarations);
        let range = |at: usize| {
            let (array, _) = extents.iter().find(|(array, _)| array.name == declarations[at].name)?;
            Some(format!("0 .. {} - 1", logic.size_of(array)))
        };
        let cells = |at: &usize| format!("{} + ({})", parameters[*at].name, range(*at).unwrap_or("..".into()));
        let is_written = |at: &usize| parameters[*at].role == Role::InOut;
        let valid = self.valid.iter().filter(|at| range(**at).is_some());
        let valid = valid.map(|at| format!("\\valid{}({})", if is_written(at) { "" } else { "_read" }, cells(at)));
        let separated = self.separated.iter().map(|group| format!("\\separated({})", listed(group.iter().map(cells))));
        let mut clauses: Vec<_> =
            valid.chain(separated).map(|says| (Side::Requires, format!("requires {says};"))).collect();
        if self.assigns {
            let location = |at: usize| format!("{}[{}]", parameters[at].name, range(at).unwrap_or("..".into()));
            let all = listed((0..parameters.len()).filter(is_written).map(location));
            clauses.push((Side::Ensures, format!("assigns {};", if all.is_empty() { "\\nothing" } else { &all })));
        }
        clauses
    }
}

/// ACSL wants every `requires` first, and the named behaviors last. Beyond that, order means nothing.
fn placed(text: &str, site: &Site, removed: Vec<Span>, clauses: Vec<(Side, String)>) -> Vec<Edit> {
    let Some(first) = site.layout.first else {
        if clauses.is_empty() {
            return Vec::new();
        }
        let margin = margin_before(text, site.start).unwrap_or("");
        let lines = clauses.iter().map(|(_, clause)| &clause[..]).collect::<Vec<_>>().join("\n");
        let lines = lines.replace('\n', &format!("\n{margin}    "));
        return vec![Edit::inserting(site.start, format!("/*@ {lines}\n{margin}*/\n{margin}"))];
    };
    let anchor = |side: Side| {
        let mut earlier = site.layout.outermost.iter().filter(|(_, is_late)| side == Side::Ensures || !is_late);
        let replaced =
            earlier.clone().find(|(span, is_late)| removed.contains(span) && *is_late == (side == Side::Ensures));
        replaced.or(earlier.next_back()).map_or(Anchor::Before(first), |(span, _)| Anchor::After(*span))
    };
    let mut margins = site
        .layout
        .outermost
        .iter()
        .map(|(span, _)| *span)
        .chain([first])
        .filter_map(|span| margin_before(text, span.start));
    let aligned =
        || text[line_start(text, first.start)..first.start].chars().map(|c| if c == '\t' { c } else { ' ' }).collect();
    let margin = margins.next().map_or_else(aligned, String::from);
    let added: Vec<_> = clauses.into_iter().map(|(side, clause)| (anchor(side), clause)).collect();
    let mut edits = Placing { text, margin, removed, added }.edits();
    // What follows `//@` must stay on its line.
    for edit in &mut edits {
        let is_within = |span: &&Span| {
            text[span.start..].starts_with("//") && (span.start..=span.end + 1).contains(&edit.span.start)
        };
        if let Some(line) = site.annotations.iter().find(is_within).filter(|_| !edit.text.is_empty()) {
            let words =
                edit.text.split('\n').map(str::trim).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ");
            *edit = match () {
                () if edit.span.start < edit.span.end => Edit { text: words, ..edit.clone() },
                () if edit.span.start == first.start => Edit::inserting(first.start, words + " "),
                () if edit.span.start <= line.end => Edit::inserting(edit.span.start, format!(" {words}")),
                () => Edit::inserting(site.layout.end_within(*line), format!(" {words}")),
            };
        }
    }
    edits
}

impl Logic {
    /// A call of one of the file's own definitions, if C's types let that take these arguments.
    pub(in crate::acsl) fn declared_call(&mut self, def: &Arc<Def>, arguments: &[Term]) -> Option<Code> {
        let known = self.file.as_ref()?.callable.iter().find(|(known, _)| same_def(known, def));
        let Callable { name, parameters } = known?.1.clone();
        let suits = |(ty, given): (&CType, &Term)| match ty {
            CType::Pointer(cell) => given.var().is_some() && given.sort().cell(0) == cell,
            CType::Scalar(Sort::Int) => true,
            // Inside a new definition every number is an `integer`.
            _ => {
                *given.sort() == ty.sort()
                    && (given.op() == Some(Op::Cell) || given.var().is_some() && self.is_in_contract())
            }
        };
        parameters.iter().zip(arguments).all(suits).then_some(())?;
        let label = if arguments.iter().filter_map(view).any(|(array, ..)| array.old && self.in_ensures) {
            "{Pre}"
        } else {
            ""
        };
        let written = arguments.iter().map(|given| match given.var().filter(|var| var.sort.is_array()) {
            Some(array) => self.pointer_of(array),
            None => self.code(given).text,
        });
        Some(Code::atom(if arguments.is_empty() {
            name.to_string()
        } else {
            format!("{name}{label}({})", listed(written))
        }))
    }
}
