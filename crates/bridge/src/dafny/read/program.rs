//! The declarations of a file and of those that it includes, found without parsing them, and what a name refers to.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use logic::{Name, Source, limits};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Lexeme, Tokens};
use super::types::OptionType;
use crate::read::Refusal;
use crate::read::tree::too_deep;

const MODIFIERS: [&str; 10] =
    ["ghost", "static", "abstract", "opaque", "protected", "twostate", "least", "greatest", "inductive", "replaceable"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Item {
    Method,
    Function,
    Constant,
    /// `type` or `newtype`.
    Alias,
    Datatype,
    Class,
    Module,
    /// A lemma, an import or the like.
    Other,
}

fn declared_by(keyword: &str) -> Option<Item> {
    Some(match keyword {
        "method" => Item::Method,
        "function" | "predicate" | "copredicate" => Item::Function,
        "const" => Item::Constant,
        "type" | "newtype" => Item::Alias,
        "datatype" | "codatatype" => Item::Datatype,
        "class" | "trait" => Item::Class,
        "module" => Item::Module,
        "lemma" | "colemma" | "constructor" | "iterator" | "import" | "export" | "include" => Item::Other,
        _ => return None,
    })
}

/// Where a declaration and its parts are, as indices of tokens.
pub struct Declaration {
    pub item: Item,
    pub file: usize,
    /// The module or class that it is in.
    pub parent: Option<usize>,
    /// Its first modifier, or else its keyword.
    pub start: usize,
    pub name: usize,
    /// The start of the next declaration, or the end of the enclosing one.
    pub end: usize,
}

#[derive(Default)]
pub struct Program {
    /// The first is the one that was asked for.
    pub files: Vec<Tokens>,
    pub declarations: Vec<Declaration>,
    pub options: Vec<OptionType>,
    named: FxHashMap<String, Vec<usize>>,
    constructors: FxHashSet<String>,
}

impl Program {
    /// An included file that cannot be read is passed over, and so refuses only the contracts that need it.
    pub fn of(source: &Arc<Source>, path: &Path) -> Result<Program, Refusal> {
        let mut program = Program::default();
        let mut seen: FxHashSet<PathBuf> = path.canonicalize().into_iter().collect();
        let mut waiting = program.add(Tokens::of(source.clone())?, path)?;
        while let Some(path) = waiting.pop().filter(|_| program.files.len() < limits::FILES) {
            if path.is_file()
                && path.canonicalize().is_ok_and(|real| seen.insert(real))
                && let Ok(text) = syntax::text::read(&path, limits::THEORY_BYTES)
                && let Ok(tokens) = Tokens::of(Source { name: path.display().to_string(), text }.into())
            {
                waiting.extend(program.add(tokens, &path).unwrap_or_default());
            }
        }
        program.options = (0..program.declarations.len()).filter_map(|at| OptionType::of(&program, at)).collect();
        Ok(program)
    }

    /// Adds the declarations of one file, and returns the files that it includes.
    fn add(&mut self, tokens: Tokens, path: &Path) -> Result<Vec<PathBuf>, Refusal> {
        let end = tokens.all.len() - 1;
        let included = tokens.level(0, end).filter_map(|at| match &tokens.get(at + 1).lexeme {
            Lexeme::Text(name) if tokens.text(at) == "include" => Some(path.with_file_name("").join(name)),
            _ => None,
        });
        let included = included.collect();
        self.files.push(tokens);
        self.scan(0, end, None, 0).map(|()| included)
    }

    fn scan(&mut self, start: usize, end: usize, parent: Option<usize>, depth: usize) -> Result<(), Refusal> {
        let file = self.files.len() - 1;
        let tokens = &self.files[file];
        if depth > limits::NESTING {
            return Err(Refusal::new(too_deep(), &tokens.place(tokens.get(start).span)));
        }
        let goes_on = |at: usize| {
            at > 0 && tokens.text(at) == "method" && ["function", "predicate", "by"].contains(&tokens.text(at - 1))
        };
        let keywords = tokens.level(start, end).filter(|at| !goes_on(*at));
        let mut found: Vec<Declaration> = Vec::new();
        for (keyword, item) in keywords.filter_map(|at| Some((at, declared_by(tokens.word(at)?)?))) {
            let first = keyword - (start..keyword).rev().take_while(|at| MODIFIERS.contains(&tokens.text(*at))).count();
            let name = tokens.after_attributes(keyword + 1 + usize::from(goes_on(keyword + 1)));
            if let Some(previous) = found.last_mut() {
                previous.end = first;
            }
            found.push(Declaration { item, file, parent, start: first, name, end });
        }
        for declaration in found {
            let (tokens, index) = (&self.files[file], self.declarations.len());
            let opening = tokens.level(declaration.name, declaration.end).find(|at| tokens.text(*at) == "{");
            let members = opening
                .filter(|_| matches!(declaration.item, Item::Class | Item::Module))
                .map(|at| (at + 1, tokens.get(at).last));
            if declaration.item != Item::Other {
                self.named.entry(tokens.text(declaration.name).into()).or_default().push(index);
            }
            if declaration.item == Item::Datatype {
                let starts =
                    tokens.level(declaration.name, declaration.end).filter(|at| ["=", "|"].contains(&tokens.text(*at)));
                self.constructors.extend(starts.filter_map(|at| tokens.word(at + 1)).map(String::from));
            }
            self.declarations.push(declaration);
            if let Some((start, end)) = members {
                self.scan(start, end, Some(index), depth + 1)?;
            }
        }
        Ok(())
    }

    pub fn name(&self, declaration: usize) -> &str {
        let Declaration { file, name, .. } = self.declarations[declaration];
        self.files[file].text(name)
    }

    /// Its own name, numbered if an earlier declaration has that too.
    pub fn unique_name(&self, declaration: usize) -> Name {
        let name = self.name(declaration);
        match self.named.get(name).and_then(|all| all.binary_search(&declaration).ok()) {
            None | Some(0) => name.into(),
            Some(rank) => format!("{name}#{}", rank + 1).into(),
        }
    }

    pub fn declares(&self, name: &str) -> bool {
        self.named.contains_key(name)
    }

    pub fn constructors(&self) -> impl Iterator<Item = Name> {
        self.constructors.iter().map(|name| name.as_str().into())
    }

    pub fn is_constructor(&self, name: &str) -> bool {
        self.constructors.contains(name)
    }

    /// The modules and classes around a declaration, innermost first.
    pub fn ancestors(&self, declaration: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.declarations[declaration].parent, |at| self.declarations[*at].parent)
    }

    fn candidates(&self, name: &str, items: &[Item]) -> Vec<usize> {
        self.named
            .get(name)
            .into_iter()
            .flatten()
            .copied()
            .filter(|at| items.contains(&self.declarations[*at].item))
            .collect()
    }

    /// What `name` means inside `from`: the nearest declaration around it, or else the only one that may be imported.
    pub fn find(&self, name: &str, items: &[Item], from: usize) -> Option<usize> {
        let all = self.candidates(name, items);
        let mut scopes = self.ancestors(from).map(Some).chain([None]);
        let near = scopes.find_map(|scope| all.iter().find(|at| self.declarations[**at].parent == scope));
        let is_in_module =
            |at: &&usize| self.ancestors(**at).all(|outer| self.declarations[outer].item == Item::Module);
        near.or(all.first().filter(|_| all.len() == 1).filter(is_in_module)).copied()
    }

    /// What `owner.name` means.
    pub fn member(&self, owner: usize, name: &str, items: &[Item]) -> Option<usize> {
        self.candidates(name, items).into_iter().find(|at| self.declarations[*at].parent == Some(owner))
    }

    /// Whether `word` comes between the first modifier of a declaration and its name, or its members.
    pub fn is_marked(&self, declaration: usize, word: &str) -> bool {
        let Declaration { file, start, name, end, item, .. } = self.declarations[declaration];
        let tokens = &self.files[file];
        let has_members = matches!(item, Item::Class | Item::Module);
        let opening = tokens.level(name, end).find(|at| has_members && tokens.text(*at) == "{");
        (start..opening.unwrap_or(name)).any(|at| at != name && tokens.text(at) == word)
    }

    /// Whether a class around `from` has a `var` of this name.
    pub fn is_field(&self, name: &str, from: usize) -> bool {
        let Some(class) = self.declarations[from].parent.map(|at| &self.declarations[at]) else { return false };
        let tokens = &self.files[class.file];
        let opening =
            tokens.level(class.name, class.end).find(|at| class.item == Item::Class && tokens.text(*at) == "{");
        opening.is_some_and(|opening| {
            let mut members = tokens.level(opening + 1, tokens.get(opening).last);
            members.any(|at| {
                tokens.text(at) == name && ["var", ","].contains(&tokens.text(at - 1)) && tokens.text(at + 1) == ":"
            })
        })
    }
}
