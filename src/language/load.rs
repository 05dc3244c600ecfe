//! Finding the files and definitions that a theory uses, and keeping a copy of each.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::parse::{BUILT_IN, File, ItemKind, Parsed, Parser};
use super::{Def, Expr, Mistake, Name, Span, Theory, TheoryError, library, smtlib, text};
use crate::limits;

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

    pub fn from_file(path: &Path) -> Result<Sources, String> {
        let text = text::read(path, limits::THEORY_BYTES)?;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        Ok(Sources { folder: path.parent().map(Path::to_path_buf), ..Sources::from_text(&name, &text) })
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
        // A text from a session or the editor has not been through `text::read`.
        let limit = limits::THEORY_BYTES as usize;
        if let Some((name, _)) = self.files.iter().find(|(_, text)| text.len() > limit) {
            return Err(TheoryError::new(Mistake::Limit { what: "bytes", limit }, name, "", Span::default()));
        }
        let theory = self.main_theory()?;
        // A result holds the whole theory, and must load again.
        if theory.to_string().len() > limit {
            let mistake = Mistake::Limit { what: "bytes once it is written out with all that it uses", limit };
            return Err(TheoryError::new(mistake, &self.main, "", Span::default()));
        }
        Ok(theory)
    }

    fn main_theory(&mut self) -> Result<Theory, Box<TheoryError>> {
        let mut loader = Loader::new(self);
        let name = loader.sources.main.clone();
        let text = loader.sources.text().to_string();
        if name.ends_with(".smt2") {
            return smtlib::theory(&name, &text);
        }
        let file = loader.open(&name, &text)?;
        let mut last = None;
        for (index, item) in file.items.iter().enumerate() {
            match item.kind {
                ItemKind::Def => drop(loader.item(&file, index, &file, item.span)?),
                ItemKind::Theory => last = Some(loader.theory(&file, index)?),
            }
        }
        last.ok_or_else(|| file.error(Mistake::NoTheory, Span::default()).hinting("add `theory name { int x; }`"))
    }

    /// Checks `text` as one formula over the variables of `theory`, which these sources gave.
    pub fn formula(&mut self, theory: &Theory, text: &str) -> Result<Expr, Box<TheoryError>> {
        let mut loader = Loader::new(self);
        let mut fragment = File::fragment("clause", text)?;
        fragment.uses.push((loader.sources.main.clone(), Span::default()));
        // Defs that the theory already has keep their names, even where two files used one name.
        loader.named = theory.defs().into_iter().map(|def| (def.name.clone(), def)).collect();
        loader.prefer_named = true;
        Parser::new(&mut loader, Rc::new(fragment), 0).lone_formula(theory)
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
    /// Nesting, counted across calls into other items.
    pub depth: usize,
}

impl<'s> Loader<'s> {
    fn new(sources: &'s mut Sources) -> Self {
        let (files, defs, named) = Default::default();
        Loader { sources, files, defs, named, opening: Vec::new(), parsing: Vec::new(), prefer_named: false, depth: 0 }
    }

    /// The text of the file with this key, from the copies if it is there, or else from disk.
    fn fetch(&mut self, key: &str) -> Result<String, String> {
        if let Some(text) = self.sources.files.get(key) {
            return Ok(text.clone());
        }
        let text = match (library::text(key), &self.sources.folder) {
            (Some(text), _) => text.to_string(),
            (None, Some(folder)) => text::read(&folder.join(key), limits::THEORY_BYTES)?,
            (None, None) => {
                return Err(format!("cannot read {key}: it is not among the files that this theory came with"));
            }
        };
        self.sources.files.insert(key.into(), text.clone());
        Ok(text)
    }

    fn open(&mut self, key: &str, text: &str) -> Parsed<Rc<File>> {
        let file = Rc::new(File::outline(key, text)?);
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
    pub fn def(&mut self, from: &Rc<File>, name: &str, span: Span) -> Parsed<Arc<Def>> {
        if let Some(def) = self.named.get(name).filter(|_| self.prefer_named && self.parsing.is_empty()) {
            return Ok(def.clone());
        }
        let mut reachable = vec![from.clone()];
        let mut seen = HashSet::new();
        let mut next = 0;
        while let Some(file) = reachable.get(next).cloned() {
            // A theory may share its name with what it uses: `theory sorted { bool sorted(a); }`.
            let is_self = |index: &usize| {
                file.items[*index].kind == ItemKind::Theory
                    && self.parsing.last().is_some_and(|(key, item, _)| (key, item) == (&file.name, index))
            };
            if let Some(index) = file.item(name).filter(|index| !is_self(index)) {
                return self.item(&file, index, from, span);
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
            let file = self.file(&key, from, span)?;
            if let Some(index) = file.item(name) {
                return self.item(&file, index, from, span);
            }
            if let Some(other) = file.items.last().filter(|_| !library::is_key(&key)) {
                hint = format!("{key} defines `{}`; rename that, or write `use \"{key}\";` and call it so", other.name);
            }
        }
        let local = reachable.iter().flat_map(|file| &file.items).map(|item| item.name.as_str());
        let known = local.chain(BUILT_IN).chain(library::entries().iter().map(|entry| entry.name.as_str()));
        Err(from
            .error(Mistake::Unknown { what: "predicate or function", name: name.into() }, span)
            .hinting(hint)
            .suggesting(name, known.filter(|other| *other != name)))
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
            let names = self.parsing[first..].iter().map(|(_, _, name)| name).chain([name]).cloned().collect();
            return Err(from.error(Mistake::Cycle(names), span).hinting("a definition cannot use itself"));
        }
        let (parameters, body) = match file.items[index].kind {
            ItemKind::Def => self.parsing(file, index, |parser| parser.def())?,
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
                (theory.slots(), Expr::and([theory.specification.pre(), theory.specification.post()]))
            }
        };
        let def = self.register(name, parameters, body);
        self.defs.insert(key, def.clone());
        Ok(def)
    }

    /// A result holds all its `def`s in one file, so two that differ must not share a name.
    fn register(&mut self, wanted: &str, parameters: Vec<super::Var>, body: Expr) -> Arc<Def> {
        let mut name = wanted.to_string();
        for suffix in 2.. {
            let same_spelling =
                self.named.get(name.as_str()).or_else(|| self.named.get(name.replace('-', "_").as_str()));
            match same_spelling.or_else(|| self.named.get(name.replace('_', "-").as_str())) {
                Some(def) if def.parameters == parameters && def.body == body => return def.clone(),
                None if !BUILT_IN.contains(&name.as_str()) => break,
                _ => name = format!("{wanted}_{suffix}"),
            }
        }
        let def = Arc::new(Def::new(name.into(), parameters, body));
        self.named.insert(def.name.clone(), def.clone());
        def
    }

    pub fn smtlib_clauses(&mut self, from: &File, path: &str, span: Span, theory: &Theory) -> Parsed<Vec<Expr>> {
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
