//! Putting a contract into a Rust file that has been read.

use std::sync::Arc;

use logic::{Def, Name, Role, Source, Span, Specification, Term, Theory};

use super::{RESERVED, TARGET, Verus, retype};
use crate::read::change::{Change, Rewriter, same_def};
use crate::read::elaborate::Reading;
use crate::read::text::{Edit, indentation, line_end, line_start, starts_line};
use crate::read::tree::{Outline, Side};
use crate::shared::idioms::with_all_pairs;
use crate::shared::infix::Infix;
use crate::shared::lowering::Lowering;
use crate::shared::module::{Module, Scope};
use crate::shared::names::Names;
use crate::shared::statement::without_truisms;
use crate::{Construct, ExportError, Format};

pub struct FileLayout {
    source: Arc<Source>,
    /// The names of all the file's items.
    names: Vec<String>,
    /// One for each contract of the outline.
    pub functions: Vec<FunctionLayout>,
}

#[derive(Default)]
pub struct FunctionLayout {
    pub is_in_verus: bool,
    pub is_public: bool,
    /// Where new definitions go: above its comments, or above its `impl`.
    pub top: usize,
    pub signature_end: usize,
    /// The type of a result that has no name yet.
    pub unnamed_result: Option<Span>,
    /// The parameters and results that are `&`.
    pub borrowed: Vec<Name>,
    /// The keywords.
    pub requires: Option<Span>,
    pub ensures: Option<Span>,
    /// The index of the clause that is a `returns`.
    pub returns: Option<usize>,
    pub body: Option<usize>,
}

impl FileLayout {
    pub fn new(source: &Arc<Source>, names: Vec<String>) -> FileLayout {
        FileLayout { source: source.clone(), names, functions: Vec::new() }
    }

    /// A writer that uses the file's own names, and `theory` as that writer needs it.
    fn writer(&self, outline: &Outline, reading: &Reading, theory: &Theory) -> (Verus, Scope, Theory) {
        let (site, text) = (&self.functions[reading.function], &self.source.text);
        let parameters = outline.contracts[reading.function].parameters.as_deref().unwrap_or_default();
        let functions = reading.helpers.iter().filter(|(def, _)| !def.parameters.is_empty());
        let existing: Vec<(Arc<Def>, Name)> =
            functions.map(|(def, helper)| (def.clone(), outline.helpers[*helper].name.clone())).collect();
        let theory = retype::specialised(theory, &|def| existing.iter().any(|(known, _)| same_def(known, def)));

        let mut names = Names::unicode(RESERVED);
        self.names.iter().for_each(|name| names.reserve(name));
        // A parameter keeps its name, so a new definition of that name must give way.
        let is_parameter = |def: &&Arc<Def>| parameters.iter().any(|parameter| parameter.name == def.name);
        theory.defs().iter().filter(is_parameter).for_each(|def| names.reserve(&def.name));
        let mut module = Module::new(&theory, &TARGET, names, Lowering::for_logic_over_pointers());
        let mut scope = module.scope(&theory.slots(), |var| var.name.to_string());
        for (var, slot) in scope.parameters.iter_mut().zip(theory.slots()) {
            let declared =
                theory.declarations.iter().zip(parameters).find(|(declaration, _)| declaration.name == slot.name);
            var.name = declared.map_or(slot.name.clone(), |(_, parameter)| parameter.name.clone());
        }
        let mutable = parameters.iter().filter(|parameter| parameter.role == Role::InOut);
        let verus = Verus {
            in_contract: true,
            mutable: mutable.map(|parameter| parameter.name.clone()).collect(),
            borrowed: site.borrowed.clone(),
            // Earlier versions of Verus have no `final`, and take the bare name for it.
            says_final: text.contains("final(") || !text.contains("old("),
            existing,
            ..Verus::new(module, if site.is_public { "pub open " } else { "" })
        };
        (verus, scope, theory)
    }

    /// The blanks before a keyword and before a clause, as the function has them or as `verusfmt` would.
    fn indents(&self, change: &Change) -> (String, String) {
        let (site, text) = (&self.functions[change.reading.function], &self.source.text);
        let outer = indentation(text, change.outline.contracts[change.reading.function].function.place.span.start);
        let step = if text.contains("\n\t") { "\t" } else { "    " };
        let of = |span: Span| starts_line(text, span.start).then(|| indentation(text, span.start).to_string());
        let keyword = site.requires.into_iter().chain(site.ensures).find_map(of).unwrap_or(format!("{outer}{step}"));
        let clauses = change.clauses().iter().enumerate().filter(|(at, _)| site.returns != Some(*at));
        let clause = clauses.into_iter().find_map(|(_, clause)| of(clause.span)).unwrap_or(format!("{keyword}{step}"));
        (keyword, clause)
    }

    /// Takes out the clauses of one side that go, and with `keyword` that too.
    fn removals(&self, change: &Change, side: Side, keyword: Option<Span>) -> Vec<Edit> {
        let gone = change.clauses().iter().enumerate().filter(|(at, clause)| clause.side == side && !change.keeps(*at));
        let mut spans: Vec<Span> = Vec::new();
        for span in keyword.into_iter().chain(gone.map(|(_, clause)| clause.span)) {
            match spans.last_mut() {
                // Together they may be all that their line holds.
                Some(last) if self.source.text[last.end..span.start].trim_matches([' ', '\t']).is_empty() => {
                    last.end = span.end;
                }
                _ => spans.push(span),
            }
        }
        spans.into_iter().map(|span| Edit::removing(&self.source.text, span)).collect()
    }
}

/// Adds lines to a contract, each after the last thing that stays.
struct Cursor<'t> {
    text: &'t str,
    at: usize,
    lacks_comma: bool,
    edits: Vec<Edit>,
}

impl Cursor<'_> {
    fn pass(&mut self, span: Span, is_clause: bool) {
        (self.at, self.lacks_comma) = (span.end, is_clause && !self.text[..span.end].ends_with(','));
    }

    fn add(&mut self, indent: &str, line: &str) {
        self.edits.extend(std::mem::take(&mut self.lacks_comma).then(|| Edit::inserting(self.at, ",")));
        let end = line_end(self.text, self.at);
        let rest = self.text[self.at..end].trim();
        // A comment stays with the clause that it follows.
        self.at = if rest.is_empty() || rest.starts_with("//") { end } else { self.at };
        self.edits.push(Edit::inserting(self.at, format!("\n{indent}{line}")));
    }
}

impl Rewriter for FileLayout {
    fn edits(&self, change: &Change) -> Result<Vec<Edit>, ExportError> {
        let (site, text) = (&self.functions[change.reading.function], &*self.source.text);
        let function = &change.outline.contracts[change.reading.function];
        if !site.is_in_verus {
            let place = Some(function.function.place.clone());
            return Err(ExportError::Refused { format: Format::Verus, construct: Construct::OutsideVerus, place });
        }
        let specification = change.guarded(Term::clone, |line| without_truisms(&with_all_pairs(line)));
        let (mut verus, mut scope, theory) =
            self.writer(change.outline, change.reading, &Theory { specification, ..change.theory.clone() });
        let Specification { requires, ensures } = theory.specification;
        let (keyword_indent, indent) = self.indents(change);
        let mut cursor = Cursor { text, at: site.signature_end, lacks_comma: false, edits: Vec::new() };
        if let Some(ty) = site.unnamed_result.filter(|_| change.ensures.contains(&None)) {
            let name = scope.parameters.last().map(|result| result.name.clone()).unwrap_or_default();
            cursor.edits.extend([Edit::inserting(ty.start, format!("({name}: ")), Edit::inserting(ty.end, ")")]);
        }
        let sides = [
            (Side::Requires, "requires", site.requires, &change.requires, requires),
            (Side::Ensures, "ensures", site.ensures, &change.ensures, ensures),
        ];
        for (side, word, keyword, origins, lines) in sides {
            let is_listed = |(origin, line): &(&Option<usize>, Term)| match origin {
                None => !line.is(true),
                kept => **kept != site.returns,
            };
            let lines: Vec<_> = origins.iter().zip(lines).filter(is_listed).collect();
            cursor.edits.extend(self.removals(change, side, keyword.filter(|_| lines.is_empty())));
            match keyword {
                _ if lines.is_empty() => {}
                Some(keyword) => cursor.pass(keyword, false),
                None => cursor.add(&keyword_indent, word),
            }
            for (origin, line) in lines {
                if let Some(kept) = origin {
                    cursor.pass(change.clauses()[*kept].span, true);
                    continue;
                }
                let line = verus.module.renamed(&line, &mut scope);
                cursor.add(&indent, &(verus.wrapped(&line, 4).replace('\n', &format!("\n{indent}")) + ","));
            }
        }
        let Cursor { at, mut edits, .. } = cursor;
        let is_added_at = |at| edits.iter().any(|edit| edit.span.start == at && edit.text.starts_with('\n'));
        if let Some(body) = site.body.filter(|body| is_added_at(at) && line_end(text, at) > *body) {
            let span = Span { start: text[..body].trim_end().len(), end: body };
            edits.push(Edit { span, text: format!("\n{}", indentation(text, function.function.place.span.start)) });
        }
        let definitions = verus.spec_functions().into_iter().map(|definition| definition + "\n").collect::<String>();
        let (top, outer) = match starts_line(text, site.top) {
            true => (line_start(text, site.top), indentation(text, site.top)),
            false => (site.top, ""),
        };
        let indented = |line: &str| if line.is_empty() { "\n".into() } else { format!("{outer}{line}\n") };
        edits.push(Edit::inserting(top, definitions.lines().map(indented).collect::<String>()));
        verus.module.finish(String::new()).map(|_| edits)
    }

    fn shown(&self, outline: &Outline, reading: &Reading, formula: &Term) -> Option<String> {
        let specification = Specification { requires: Vec::new(), ensures: vec![formula.clone()] };
        let (mut verus, mut scope, theory) =
            self.writer(outline, reading, &Theory { specification, ..reading.theory.clone() });
        let formula = verus.module.renamed(&theory.specification.post(), &mut scope);
        let text = verus.code(&formula).text;
        verus.module.finish(text).ok()
    }
}
