//! Reading a Dafny file. Only declarations and contracts are parsed; the bodies of methods are passed over.

mod binders;
mod declared;
mod expression;
mod functions;
mod lexer;
mod meaning;
mod methods;
mod parser;
mod primary;
mod program;
mod rewrite;
mod types;

use std::path::Path;
use std::sync::Arc;

use logic::Source;

pub use self::declared::Declared;
use self::declared::FileNames;
use self::methods::{Layout, Method};
use self::parser::Parser;
use self::program::{Declaration, Item, Program};
use self::rewrite::{DafnyRewriter, Site};
use crate::read::change::Rewriter;
use crate::read::text::{comments_above, prose};
use crate::read::tree::{Contract, Helper, Outline};
use crate::read::{Function, Refusal};

pub fn read(source: &Arc<Source>, path: &Path) -> Result<(Outline, Box<dyn Rewriter>), Refusal> {
    let program = Program::of(source, path)?;
    let mut outline = Outline { contracts: Vec::new(), helpers: Vec::new(), meaning: meaning::of_operator };
    let mut rewriter = DafnyRewriter { sites: Vec::new(), names: file_names(&program) };
    for (index, declaration) in program.declarations.iter().enumerate() {
        let mut parser = Parser::new(&program, index);
        match declaration.item {
            Item::Method if declaration.file == 0 => {
                let function = function(&program, declaration);
                let (parameters, clauses, layout) = match parser.method() {
                    Ok(Method { parameters, clauses, layout }) => (Ok(parameters), clauses, layout),
                    Err(refusal) => (Err(refusal), Vec::new(), Layout::default()),
                };
                outline.contracts.push(Contract { function, parameters, clauses });
                rewriter.sites.push(site(&program, index, layout));
            }
            Item::Function | Item::Constant => {
                let (name, place) = (program.unique_name(index), parser.place_of(declaration.name));
                outline.helpers.push(Helper { name, place, definition: parser.helper() });
                rewriter.names.owners.push(declaration.parent);
            }
            _ => {}
        }
    }
    Ok((outline, Box::new(rewriter)))
}

/// Where a declaration of the first file starts, with the comment above it.
fn top(program: &Program, declaration: usize) -> usize {
    let tokens = &program.files[0];
    let start = tokens.get(program.declarations[declaration].start).span.start;
    comments_above(&tokens.source.text, &tokens.comments, start).first().map_or(start, |comment| comment.start)
}

fn site(program: &Program, method: usize, layout: Layout) -> Site {
    let owners: Vec<usize> = program.ancestors(method).collect();
    let class = owners.first().filter(|owner| program.declarations[**owner].item == Item::Class);
    let (class_start, is_static) = (class.map(|class| top(program, *class)), program.is_marked(method, "static"));
    Site { layout, start: top(program, method), class_start, is_static, owners }
}

fn file_names(program: &Program) -> FileNames {
    let all = 0..program.declarations.len();
    FileNames {
        all: all.clone().map(|at| program.name(at).into()).chain(program.constructors()).collect(),
        owners: Vec::new(),
        option: program.options.first().map(|option| (program.name(option.declaration).into(), option.clone())),
        has_newtypes: all.into_iter().any(|at| program.is_marked(at, "newtype")),
    }
}

fn function(program: &Program, method: &Declaration) -> Function {
    let (tokens, text) = (&program.files[0], &program.files[0].source.text);
    let has = |keyword: &str| tokens.level(method.name, method.end).any(|at| tokens.text(at) == keyword);
    let comments = comments_above(text, &tokens.comments, tokens.get(method.start).span.start);
    Function {
        name: tokens.text(method.name).into(),
        place: tokens.place(tokens.get(method.name).span),
        doc: prose(text, comments),
        has_contract: has("requires") || has("ensures"),
        has_ensures: has("ensures"),
    }
}
