//! Reading a Dafny file. Only declarations and contracts are parsed; the bodies of methods are passed over.

mod binders;
mod expression;
mod functions;
mod lexer;
mod meaning;
#[allow(dead_code)]
mod methods;
mod parser;
mod primary;
mod program;
mod types;

use std::path::Path;
use std::sync::Arc;

use logic::Source;

use self::methods::Method;
use self::parser::Parser;
use self::program::{Declaration, Item, Program};
use crate::read::change::Rewriter;
use crate::read::text::{comments_above, prose};
use crate::read::tree::{Contract, Helper, Outline};
use crate::read::{Function, Refusal};

pub fn read(source: &Arc<Source>, path: &Path) -> Result<(Outline, Box<dyn Rewriter>), Refusal> {
    let program = Program::of(source, path)?;
    let mut outline = Outline { contracts: Vec::new(), helpers: Vec::new(), meaning: meaning::of_operator };
    for (index, declaration) in program.declarations.iter().enumerate() {
        let mut parser = Parser::new(&program, index);
        match declaration.item {
            Item::Method if declaration.file == 0 => {
                let function = function(&program, declaration);
                outline.contracts.push(match parser.method() {
                    Ok(Method { parameters, clauses, .. }) => {
                        Contract { function, parameters: Ok(parameters), clauses }
                    }
                    Err(refusal) => Contract { function, parameters: Err(refusal), clauses: Vec::new() },
                });
            }
            Item::Function | Item::Constant => {
                let (name, place) = (program.unique_name(index), parser.place_of(declaration.name));
                outline.helpers.push(Helper { name, place, definition: parser.helper() });
            }
            _ => {}
        }
    }
    Ok((outline, Box::new(ReadOnly)))
}

struct ReadOnly;

impl Rewriter for ReadOnly {
    fn edits(&self, _: &crate::read::change::Change) -> Result<Vec<crate::read::text::Edit>, crate::ExportError> {
        Ok(Vec::new())
    }

    fn shown(&self, _: &Outline, _: &crate::read::elaborate::Reading, _: &logic::Term) -> Option<String> {
        None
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
