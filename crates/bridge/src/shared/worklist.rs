//! Writing every function that is called, and putting each after those that it calls.

use std::sync::Arc;

use logic::{Def, Name};
use rustc_hash::FxHashMap;

use super::module::{Definition, Module};

pub trait Writer {
    fn module(&mut self) -> &mut Module;
}

/// Functions that call each other, or one alone, each with what was written for it.
pub type Cycle<T> = Vec<(Definition, T)>;

/// `write`s the functions that have been called so far, and those that they call in turn. Callees come first.
pub fn definitions<W: Writer, T>(writer: &mut W, write: fn(&mut W, &Definition) -> T) -> Vec<Cycle<T>> {
    let roots = std::mem::take(&mut writer.module().calls);
    let mut search = Search { writer, write, depths: FxHashMap::default(), open: Vec::new(), cycles: Vec::new() };
    for root in &roots {
        search.visit(root);
    }
    search.cycles
}

/// Tarjan's search for strongly connected components.
struct Search<'w, W, T> {
    writer: &'w mut W,
    write: fn(&mut W, &Definition) -> T,
    /// Each function's place in `open`, or `CLOSED`.
    depths: FxHashMap<Name, usize>,
    open: Cycle<T>,
    cycles: Vec<Cycle<T>>,
}

const CLOSED: usize = usize::MAX;

impl<W: Writer, T> Search<'_, W, T> {
    /// Writes `def` and its callees. Returns the place in `open` of the earliest function that they lead back to.
    fn visit(&mut self, def: &Arc<Def>) -> usize {
        let name = self.writer.module().name_of(def);
        if let Some(depth) = self.depths.get(&name) {
            return *depth;
        }
        let (depth, definition) = (self.open.len(), self.writer.module().definition(def));
        let written = (self.write)(self.writer, &definition);
        self.depths.insert(name, depth);
        self.open.push((definition, written));
        let callees = std::mem::take(&mut self.writer.module().calls);
        let earliest = callees.iter().map(|callee| self.visit(callee)).fold(depth, usize::min);
        if earliest < depth {
            return earliest;
        }
        let cycle = self.open.split_off(depth);
        self.depths.extend(cycle.iter().map(|(definition, _)| (definition.name.clone(), CLOSED)));
        self.cycles.push(cycle);
        CLOSED
    }
}
