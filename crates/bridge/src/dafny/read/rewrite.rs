//! Writing a contract into the method that it was read from.

use logic::{Facts, Name, Span, Specification, Term, Theory};

use super::declared::{Declared, FileNames};
use super::methods::Layout;
use crate::ExportError;
use crate::dafny::Dafny;
use crate::dafny::helpers::TARGET;
use crate::dafny::slices::contract_with_slices;
use crate::read::change::{Change, Rewriter};
use crate::read::elaborate::Reading;
use crate::read::placing::{Anchor, Placing, items_before, margin_before};
use crate::read::text::{Edit, indentation};
use crate::read::tree::{Outline, Side};
use crate::shared::idioms::with_all_pairs;
use crate::shared::infix::Infix;
use crate::shared::lowering::Lowering;
use crate::shared::module::Module;
use crate::shared::names::Names;
use crate::shared::statement::without_truisms;

/// Where a method is, and what it can see.
#[derive(Default)]
pub struct Site {
    pub layout: Layout,
    /// Where it starts with the comment above it, and where its class does, which can hold no types.
    pub start: usize,
    pub class_start: Option<usize>,
    pub is_static: bool,
    /// The modules and classes around it.
    pub owners: Vec<usize>,
}

pub struct DafnyRewriter {
    pub sites: Vec<Site>,
    pub names: FileNames,
}

impl DafnyRewriter {
    /// Runs `write` on the `lines`, with text as text if that is possible and as code points if not.
    fn written<T>(
        &self,
        outline: &Outline,
        reading: &Reading,
        lines: &[Term],
        write: impl Fn(&mut Dafny, &[Term]) -> T,
    ) -> Result<T, ExportError> {
        let specification = Specification { requires: Vec::new(), ensures: lines.to_vec() };
        let theory = Theory { specification, ..reading.theory.clone() };
        let attempt = |text_as_codes: bool| {
            let declared = Declared::new(outline, reading, &self.sites[reading.function], &self.names);
            let mut names = Names::ascii(TARGET.reserved);
            self.names.all.iter().for_each(|name| names.reserve(name));
            let mut module = Module::new(&theory, &TARGET, names, Lowering::for_logic());
            let mut scope = module.scope(&theory.slots(), |var| var.name.to_string());
            scope.parameters.iter_mut().for_each(|var| var.name = declared.written_name(var.slot));
            let parameter_names: Vec<Name> = scope.parameters.iter().map(|var| var.name.clone()).collect();
            module.occupied = self.names.all.iter().cloned().chain(parameter_names).collect();
            module.provided = declared.option_names();
            let lines: Vec<Term> = lines.iter().map(|line| module.renamed(line, &mut scope)).collect();
            let mut dafny = Dafny::new(&theory, module);
            dafny.mutable = scope.parameters.into_iter().filter(|var| declared.is_array(var.slot)).collect();
            (dafny.text_as_codes, dafny.file) = (text_as_codes, Some(declared));
            (write(&mut dafny, &lines), dafny)
        };
        let (result, dafny) = match attempt(false) {
            (_, Dafny { file: Some(Declared { needs_codes: true, .. }), .. }) => attempt(true),
            first => first,
        };
        dafny.module.finish(String::new()).map(|_| result)
    }
}

impl Rewriter for DafnyRewriter {
    fn edits(&self, change: &Change) -> Result<Vec<Edit>, ExportError> {
        let (site, text) = (&self.sites[change.reading.function], change.text());
        let lines = contract_with_slices(change.guarded(Term::clone, |line| without_truisms(&with_all_pairs(line))));
        let new = change.new_lines(&lines);
        let formulas: Vec<Term> = new.iter().map(|(.., line)| line.clone()).collect();
        let (clauses, types, functions) = self.written(change.outline, change.reading, &formulas, |dafny, lines| {
            let clause = |((side, at, _), line): (&(Side, usize, Term), &Term)| {
                let keyword = side.keyword();
                dafny.in_ensures = *side == Side::Ensures;
                (
                    anchor(change, &site.layout, *side, *at),
                    format!("{keyword} {}", dafny.wrapped(line, keyword.len() + 1)),
                )
            };
            let clauses: Vec<(Anchor, String)> = new.iter().zip(lines).map(clause).collect();
            let items = dafny.items();
            let (types, functions): (Vec<String>, _) =
                items.into_iter().partition(|item| item.starts_with("type ") || item.starts_with("datatype "));
            (clauses, types, functions)
        })?;
        let modifier = if site.is_static { "static " } else { "" };
        let functions: Vec<String> = functions.iter().map(|function| format!("{modifier}{function}")).collect();
        let mut margins = site.layout.clauses.iter().filter_map(|(_, span)| margin_before(text, span.start));
        let margin =
            margins.next().map_or_else(|| format!("{}{}", indentation(text, site.start), step(text)), String::from);
        let mut edits = Placing { text, margin, removed: change.removed(), added: clauses }.edits();
        edits.push(items_before(text, site.class_start.unwrap_or(site.start), &types));
        edits.push(items_before(text, site.start, &functions));
        Ok(edits)
    }

    fn shown(&self, outline: &Outline, reading: &Reading, formula: &Term) -> Option<String> {
        let line = crate::dafny::slices::with_slices(formula, &Facts::default());
        let shown = self.written(outline, reading, &[line], |dafny, lines| {
            dafny.in_ensures = !formula.within(reading.theory.input_count());
            Some(dafny.code(&lines[0]).text).filter(|_| dafny.items().is_empty())
        });
        shown.ok()?
    }
}

/// One level of indentation, as the file has it.
fn step(text: &str) -> &str {
    let margins = text.lines().map(|line| &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]);
    margins.into_iter().find(|margin| ["\t", "  ", "    "].contains(margin)).unwrap_or("  ")
}

/// Dafny reads each clause under those before it, so the line at `at` keeps its rank among those of its side.
fn anchor(change: &Change, layout: &Layout, side: Side, at: usize) -> Anchor {
    let (origins, clauses) =
        (if side == Side::Requires { &change.requires } else { &change.ensures }, change.clauses());
    let is_written = |clause: &usize| clauses[*clause].side == side && clauses[*clause].span != Span::default();
    let previous = origins[..at].iter().flatten().copied().rfind(is_written);
    let next = (previous.map_or(0, |previous| previous + 1)..clauses.len()).find(is_written);
    match (previous, next) {
        (_, Some(next)) if !change.keeps(next) => Anchor::After(clauses[next].span),
        (Some(previous), _) => Anchor::After(clauses[previous].span),
        (None, Some(next)) => Anchor::Before(clauses[next].span),
        (None, None) => {
            let earlier = layout.clauses.iter().rfind(|(keyword, _)| side == Side::Ensures && *keyword != "decreases");
            Anchor::After(
                earlier.map_or(Span { start: layout.signature_end, end: layout.signature_end }, |(_, span)| *span),
            )
        }
    }
}
