//! Finding the files and definitions that a theory uses, and keeping a copy of each.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use logic::{Def, Name, Notation, Op, Place, Span, Term, Theory, Var, limits};
use serde::{Deserialize, Serialize};

use crate::parse::{FIRST_BUILT_INS, File, ItemKind, Parsed, Parser};
use crate::text::{self, ReadError};
use crate::{Mistake, TheoryError, library, smtlib};

/// A theory's text with everything it used, so that it loads the same when the files have changed or gone.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Sources {
    /// The key in `files` of the theory itself.
    pub main: String,
    /// Texts by path, relative to the theory's folder.
    pub files: BTreeMap<String, String>,
    /// Where to look for a file that is not in `files`. Never stored, so a session reads nothing from disk.
    #[serde(skip)]
    pub folder: Option<PathBuf>,
}

impl Sources {
    pub fn from_text(name: &str, text: &str) -> Sources {
        Sources { main: name.into(), files: [(name.into(), text.into())].into(), folder: None }
    }

    pub fn from_file(path: &Path) -> Result<Sources, ReadError> {
        let text = text::read(path, limits::THEORY_BYTES)?;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        Ok(Sources { folder: path.parent().map(Path::to_path_buf), ..Sources::from_text(&name, &text) })
    }

    /// The `//` comment that stands right above the theory, without its slashes.
    pub fn comment(&self) -> String {
        let above: Vec<&str> =
            self.text().lines().map(str::trim).take_while(|line| !line.starts_with("theory")).collect();
        let lines: Vec<&str> = above.iter().rev().map_while(|line| line.strip_prefix("//")).map(str::trim).collect();
        lines.into_iter().rev().collect::<Vec<_>>().join("\n")
    }

    pub fn text(&self) -> &str {
        self.files.get(&self.main).map_or("", String::as_str)
    }

    /// The same sources with another text for the theory itself.
    pub fn with_text(&self, text: &str) -> Sources {
        let mut sources = self.clone();
        sources.files.insert(self.main.clone(), text.into());
        sources
    }

    /// Checks the main file and gives its last theory. Files that it needs are added to `files`.
    pub fn load(&mut self) -> Result<Theory, Box<TheoryError>> {
        self.load_with_warnings().map(|(theory, _)| theory)
    }

    /// `load`, and what is allowed but unlikely to be meant.
    pub fn load_with_warnings(&mut self) -> Result<(Theory, Vec<TheoryError>), Box<TheoryError>> {
        // A text from a session or the editor has not been through `text::read`.
        let limit = limits::THEORY_BYTES as usize;
        if let Some((name, _)) = self.files.iter().find(|(_, text)| text.len() > limit) {
            return Err(TheoryError::new(Mistake::Limit { what: "bytes", limit }, name, "", Span::default()));
        }
        let mut loader = Loader::new(self);
        let mut theory = loader.main_theory()?;
        // A result is one file, where a `def` would hide the built-in of its name that another file uses.
        if loader.built_ins.iter().any(|name| loader.named.contains_key(name.as_str())) {
            let built_ins = loader.built_ins;
            loader = Loader { built_ins, ..Loader::new(self) };
            theory = loader.main_theory()?;
        }
        let warnings = loader.warnings;
        // A result holds the whole theory, and must load again.
        if theory.to_string().len() > limit {
            let mistake = Mistake::Limit { what: "bytes once it is written out with all that it uses", limit };
            return Err(TheoryError::new(mistake, &self.main, "", Span::default()));
        }
        Ok((theory, warnings))
    }

    /// Checks `text` as one formula over the variables of `theory`, which these sources gave.
    pub fn formula(&mut self, theory: &Theory, text: &str) -> Result<Term, Box<TheoryError>> {
        self.fragment(theory, "clause", text, |parser| parser.lone_formula(theory))
    }

    /// As `formula`, for a term of any sort. Errors call the text `name`.
    pub fn any_term(&mut self, theory: &Theory, name: &str, text: &str) -> Result<Term, Box<TheoryError>> {
        self.fragment(theory, name, text, |parser| parser.lone_term_in(theory))
    }

    fn fragment(
        &mut self,
        theory: &Theory,
        name: &str,
        text: &str,
        parse: impl FnOnce(&mut Parser) -> Parsed<Term>,
    ) -> Parsed<Term> {
        let mut loader = Loader::new(self);
        let mut fragment = File::fragment(name, text)?;
        fragment.uses.push((loader.sources.main.clone(), Span::default()));
        // Defs that the theory already has keep their names, even where two files used one name.
        loader.named = theory.defs().into_iter().map(|def| (def.name.clone(), def)).collect();
        loader.prefer_named = true;
        parse(&mut Parser::new(&mut loader, Rc::new(fragment), 0))
    }

    /// The theory in `text`, which may call the `def`s of these sources and reads no file.
    ///
    /// Its own `def`s get names that none of `taken` has.
    pub fn theory_beside(&self, name: &str, text: &str, taken: &[Arc<Def>]) -> Result<Theory, Box<TheoryError>> {
        let mut sources = Sources { main: name.into(), folder: None, ..self.clone() };
        let uses_ours = if self.main.ends_with(".smt2") { String::new() } else { format!("\nuse {:?};", self.main) };
        sources.files.insert(name.into(), format!("{text}{uses_ours}"));
        let mut loader = Loader::new(&mut sources);
        loader.named = taken.iter().map(|def| (def.name.clone(), def.clone())).collect();
        loader.main_theory()
    }

    /// Checks `text` as one term of any sort over `inputs`.
    pub fn term(&mut self, inputs: &[Var], text: &str) -> Result<Term, Box<TheoryError>> {
        Parser::new(&mut Loader::new(self), Rc::new(File::fragment("term", text)?), 0).lone_term(inputs)
    }
}

pub struct Loader<'s> {
    sources: &'s mut Sources,
    files: HashMap<String, Rc<File>>,
    /// Files whose `use`s are being opened, and items being parsed, outermost first.
    opening: Vec<String>,
    parsing: Vec<(String, usize, String)>,
    defs: HashMap<(String, usize), Arc<Def>>,
    named: HashMap<Name, Arc<Def>>,
    prefer_named: bool,
    /// The later built-ins that have been called, whose names no `def` may then have.
    pub built_ins: HashSet<String>,
    warnings: Vec<TheoryError>,
    /// Nesting, counted across calls into other items.
    pub depth: usize,
}

impl<'s> Loader<'s> {
    fn new(sources: &'s mut Sources) -> Self {
        let (files, defs, named, built_ins, warnings) = Default::default();
        Loader {
            sources,
            files,
            defs,
            named,
            built_ins,
            warnings,
            opening: Vec::new(),
            parsing: Vec::new(),
            prefer_named: false,
            depth: 0,
        }
    }

    fn main_theory(&mut self) -> Parsed<Theory> {
        let (name, text) = (self.sources.main.clone(), self.sources.text().to_string());
        if name.ends_with(".smt2") {
            return smtlib::theory(&name, &text);
        }
        let file = self.open(&name, &text)?;
        let mut last = None;
        for (index, item) in file.items.iter().enumerate() {
            match item.kind {
                ItemKind::Def => drop(self.item(&file, index, &file, item.span)?),
                ItemKind::Theory => last = Some(self.theory(&file, index)?),
            }
        }
        last.ok_or_else(|| file.error(Mistake::NoTheory, Span::default()).hinting("add `theory name { int x; }`"))
    }

    pub fn warn(&mut self, warning: TheoryError) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Whether a `def` is being read that calls may already refer to.
    pub fn is_in_def(&self) -> bool {
        self.parsing.iter().any(|(file, index, _)| self.defs.contains_key(&(file.clone(), *index)))
    }

    /// The text of the file with this key, from the copies if it is there, or else from disk.
    fn fetch(&mut self, key: &str) -> Result<String, ReadError> {
        if let Some(text) = self.sources.files.get(key) {
            return Ok(text.clone());
        }
        let text = match (library::text(key), &self.sources.folder) {
            (Some(text), _) => text.to_string(),
            (None, Some(folder)) => text::read(&folder.join(key), limits::THEORY_BYTES)?,
            (None, None) => return Err(ReadError::NotKept(key.into())),
        };
        self.sources.files.insert(key.into(), text.clone());
        Ok(text)
    }

    fn open(&mut self, key: &str, text: &str) -> Parsed<Rc<File>> {
        let in_fences = |error| text::unfenced(text).map_or(Err(error), |code| File::outline(key, &code));
        let file = Rc::new(File::outline(key, text).or_else(in_fences)?);
        if self.files.len() >= limits::FILES {
            return Err(file.error(Mistake::Limit { what: "files", limit: limits::FILES }, Span::default()));
        }
        self.files.insert(key.into(), file.clone());
        self.opening.push(key.into());
        for (path, span) in &file.uses {
            let key = beside(&file.name, path);
            if let Some(first) = self.opening.iter().position(|open| *open == key) {
                return Err(file.error(Mistake::Cycle([&self.opening[first..], &[key]].concat()), *span));
            }
            self.file(&key, &file, *span)?;
        }
        self.opening.pop();
        Ok(file)
    }

    fn file(&mut self, key: &str, from: &File, span: Span) -> Parsed<Rc<File>> {
        if let Some(file) = self.files.get(key) {
            return Ok(file.clone());
        }
        let text = self.fetch(key).map_err(|cause| from.error(Mistake::File(cause), span))?;
        self.open(key, &text)
    }

    /// `name` in this file, a `use`d file, `name.spec` beside this file, or the library, in that order.
    ///
    /// The outer error is a fault in a file. The inner one says that nothing has this name, which a caller may recover
    /// from.
    pub fn def(&mut self, from: &Rc<File>, name: &str, span: Span) -> Parsed<Parsed<Arc<Def>>> {
        if let Some(def) = self.named.get(name).filter(|_| self.prefer_named && self.parsing.is_empty()) {
            return Ok(Ok(def.clone()));
        }
        let is_built_in = Op::named(name).next().is_some();
        let mut reachable = vec![from.clone()];
        let mut seen = HashSet::new();
        let mut next = 0;
        while let Some(file) = reachable.get(next).cloned() {
            // A theory may share its name with what it uses: `theory sorted { bool sorted(a); }`.
            let is_self = |index: &usize| {
                file.items[*index].kind == ItemKind::Theory
                    && self.parsing.last().is_some_and(|(key, item, _)| (key, item) == (&file.name, index))
            };
            // Nor does a contract hide a built-in, as `theory sort` would in `r == sort(a)`.
            let is_callable = |index: &usize| !is_built_in || file.is_callable(*index);
            if let Some(index) = file.item(name).filter(|index| !is_self(index)).filter(is_callable) {
                return self.item(&file, index, from, span).map(Ok);
            }
            for (path, at) in file.uses.iter().filter(|(path, _)| seen.insert(beside(&file.name, path))) {
                reachable.push(self.file(&beside(&file.name, path), &file, *at)?);
            }
            next += 1;
        }
        let neighbours =
            [name.to_string(), name.replace('_', "-")].map(|stem| beside(&from.name, &format!("{stem}.spec")));
        let exists = |key: &String| {
            *key != from.name
                && (self.sources.files.contains_key(key)
                    || self.sources.folder.as_ref().is_some_and(|folder| folder.join(key).is_file()))
        };
        let kept = self.sources.files.keys().filter(|key| library::is_key(key)).cloned();
        let keys: Vec<String> =
            neighbours.into_iter().filter(exists).chain(kept).chain(library::key_of(name)).collect();
        let mut hint = format!("define it with `def`, `use` a file that does, or put {name}.spec beside this file");
        for key in keys {
            let is_kept = self.sources.files.contains_key(&key);
            let file = self.file(&key, from, span);
            // A file beside this one that happens to have a built-in's name must not break a call of that built-in.
            if is_built_in
                && !file.as_ref().is_ok_and(|file| file.item(name).is_some_and(|index| file.is_callable(index)))
            {
                if !is_kept {
                    self.sources.files.remove(&key);
                }
                continue;
            }
            let file = file?;
            if let Some(index) = file.item(name) {
                return self.item(&file, index, from, span).map(Ok);
            }
            if let Some(other) = file.items.last().filter(|_| !library::is_key(&key)) {
                hint = format!("{key} defines `{}`; rename that, or write `use \"{key}\";` and call it so", other.name);
            }
        }
        let local = reachable.iter().flat_map(|file| &file.items).map(|item| item.name.as_str());
        let built_ins =
            Op::all().filter_map(|op| if let Notation::Function(name) = op.notation() { Some(name) } else { None });
        let known = local
            .chain(built_ins.chain(FIRST_BUILT_INS).map(|name| -> &str { name }))
            .chain(library::entries().iter().map(|entry| entry.name.as_str()));
        Ok(Err(from
            .error(Mistake::Unknown { what: "predicate or function", name: name.into() }, span)
            .hinting(hint)
            .suggesting(name, known.filter(|other| *other != name))))
    }

    fn parsing<T>(&mut self, file: &Rc<File>, index: usize, parse: impl FnOnce(&mut Parser) -> Parsed<T>) -> Parsed<T> {
        self.parsing.push((file.name.clone(), index, file.items[index].name.clone()));
        let result = parse(&mut Parser::new(self, file.clone(), file.items[index].body));
        self.parsing.pop();
        result
    }

    fn theory(&mut self, file: &Rc<File>, index: usize) -> Parsed<Theory> {
        self.parsing(file, index, |parser| parser.theory(&file.items[index].name))
    }

    /// An item as a `def`, for a call at `span` in `from`.
    fn item(&mut self, file: &Rc<File>, index: usize, from: &File, span: Span) -> Parsed<Arc<Def>> {
        let (key, name) = ((file.name.clone(), index), &file.items[index].name);
        if let Some(def) = self.defs.get(&key) {
            return Ok(def.clone());
        }
        if let Some(first) = self.parsing.iter().position(|(file, item, _)| (file, *item) == (&key.0, index)) {
            if file.items[index].kind == ItemKind::Def {
                let hint = format!("write it before the `=`, as in `def {name}(nat n): nat = ...`");
                return Err(from.error(Mistake::NoResultSort(name.clone()), span).hinting(hint));
            }
            let names = self.parsing[first..].iter().map(|(_, _, name)| name).chain([name]).cloned().collect();
            return Err(from.error(Mistake::Cycle(names), span).hinting("a theory cannot use itself"));
        }
        let place = Place { source: file.source.clone(), span: file.items[index].span };
        let (parameters, body) = match file.items[index].kind {
            ItemKind::Def => {
                let (parameters, result) = self.parsing(file, index, |parser| parser.heading())?;
                let read_body = |loader: &mut Self| {
                    loader.parsing(file, index, |parser| parser.heading().and_then(|_| parser.body(result.as_ref())))
                };
                let Some(sort) = result.clone() else {
                    let body = read_body(self)?;
                    return Ok(self.register(key, name, parameters, body, place));
                };
                // With its sort known, it can be called from its own body.
                let def = Def::declared(self.free_name(name, &|_| false), parameters, sort, Some(place));
                self.named.insert(def.name.clone(), def.clone());
                self.defs.insert(key, def.clone());
                def.define(read_body(self)?);
                return Ok(def);
            }
            ItemKind::Theory => {
                let theory = self.theory(file, index)?;
                let unfinished = |hint: String| Err(from.error(Mistake::Unfinished(name.clone()), span).hinting(hint));
                if theory.is_contract() {
                    return unfinished("it has outputs, so it is a contract".into());
                }
                if theory.specification.ensures.is_empty() || theory.status.is_some_and(|status| !status.is_finished())
                {
                    return unfinished(format!("finish it first: specwright build {}", file.name));
                }
                (theory.slots(), Term::and([theory.specification.pre(), theory.specification.post()]))
            }
        };
        Ok(self.register(key, name, parameters, body, place))
    }

    /// A result holds all its `def`s in one file, so two that differ must not share a name.
    fn free_name(&self, wanted: &str, is_same: &dyn Fn(&Def) -> bool) -> Name {
        let mut name = wanted.to_string();
        for suffix in 2.. {
            let spellings = [name.clone(), name.replace('-', "_"), name.replace('_', "-")];
            match spellings.iter().find_map(|spelling| self.named.get(spelling.as_str())) {
                Some(def) if is_same(def) => return def.name.clone(),
                None if !FIRST_BUILT_INS.contains(&name.as_str()) && !self.built_ins.contains(&name) => break,
                _ => name = format!("{wanted}_{suffix}"),
            }
        }
        name.into()
    }

    fn register(
        &mut self,
        key: (String, usize),
        wanted: &str,
        parameters: Vec<Var>,
        body: Term,
        place: Place,
    ) -> Arc<Def> {
        let is_same = |def: &Def| !def.is_recursive() && def.parameters == parameters && *def.body() == body;
        let name = self.free_name(wanted, &is_same);
        let def = self.named.entry(name.clone()).or_insert_with(|| {
            let def = Def::declared(name, parameters, body.sort().widened(), Some(place));
            def.define(body);
            def
        });
        self.defs.insert(key, def.clone());
        def.clone()
    }

    pub fn smtlib_clauses(&mut self, from: &File, path: &str, span: Span, theory: &Theory) -> Parsed<Vec<Term>> {
        let key = beside(&from.name, path);
        let text = self.fetch(&key).map_err(|cause| from.error(Mistake::File(cause), span))?;
        smtlib::clauses(&key, &text, theory)
    }
}

/// The key of `path` as written in the file with key `from`.
fn beside(from: &str, path: &str) -> String {
    let mut key = PathBuf::new();
    for part in Path::new(from).with_file_name("").join(path).components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if key.file_name().is_some() => drop(key.pop()),
            other => key.push(other),
        }
    }
    key.to_string_lossy().into_owned()
}
