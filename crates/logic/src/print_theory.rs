//! A theory as a file that stands alone and parses again.

use std::fmt::{self, Display, Formatter};

use crate::{Def, Equivalence, Family, Role, Rule, Term, Theory};

fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

impl Display for Def {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let parameters = listed(self.parameters.iter().map(|p| format!("{} {}", p.sort, p.name)));
        let needs_sort =
            self.is_recursive() || self.sort != self.body().sort().widened() || !self.sort.parts().is_empty();
        let sort = if needs_sort && self.sort.is_known() { format!(": {}", self.sort) } else { String::new() };
        write!(f, "def {}({parameters}){sort} =\n  {};", self.name, self.body())
    }
}

impl Display for Rule {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "({}, {}, {})", self.left, self.right, listed(self.operators.iter().map(|o| o.symbol())))
    }
}

impl Display for Family {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if !self.binders.is_empty() {
            write!(f, "for {}: ", listed(self.binders.iter().map(|(name, range)| format!("{name} in {range}"))))?;
        }
        self.formula.fmt(f)
    }
}

fn block<T: Display>(f: &mut Formatter, indent: &str, title: &str, items: &[T]) -> fmt::Result {
    if items.is_empty() {
        return Ok(());
    }
    writeln!(f, "{indent}{title} {{")?;
    items.iter().try_for_each(|item| writeln!(f, "{indent}  {item};"))?;
    writeln!(f, "{indent}}}")
}

impl Display for Theory {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.defs().iter().try_for_each(|def| writeln!(f, "{def}\n"))?;
        writeln!(f, "theory {} {{", self.name)?;
        for group in self.declarations.chunk_by(|a, b| (a.role, &a.sort, a.resizable) == (b.role, &b.sort, b.resizable))
        {
            let role = match group[0].role {
                Role::In if !self.is_contract() => "",
                Role::In => "in ",
                Role::Out => "out ",
                Role::InOut if group[0].resizable => "inout resizable ",
                Role::InOut => "inout ",
            };
            writeln!(f, "  {role}{} {};", group[0].sort, listed(group.iter().map(|d| &d.name)))?;
        }
        if let Some(hidden) = &self.hidden {
            writeln!(f, "  {} int {};", hidden.kind.keyword(), listed(&hidden.names))?;
        }
        let injected = self.inject.map(|(kind, count)| (kind.keyword(), count));
        for (keyword, count) in
            [injected, self.ops.map(|n| ("ops", n)), self.bound.map(|n| ("bound", n))].iter().flatten()
        {
            writeln!(f, "  {keyword} {count};")?;
        }
        self.predicates.iter().try_for_each(|call| writeln!(f, "  bool {call};"))?;
        self.assume.iter().try_for_each(|line| writeln!(f, "  assume {line};"))?;
        if let Some(constants) = &self.constants {
            writeln!(f, "  constants {{ {} }}", listed(constants.iter().map(Term::to_string)))?;
        }
        block(f, "  ", "grammar", &self.grammar)?;
        block(f, "  ", "vocabulary", &self.vocabulary)?;
        if self.equivalence != Equivalence::default() {
            writeln!(f, "  equivalence {{")?;
            self.equivalence.ops.iter().try_for_each(|ops| writeln!(f, "    ops {ops};"))?;
            block(f, "    ", "grammar", &self.equivalence.grammar)?;
            self.equivalence.families.iter().try_for_each(|family| writeln!(f, "    {family};"))?;
            writeln!(f, "  }}")?;
        }
        self.specification.lines().iter().try_for_each(|line| writeln!(f, "  {line};"))?;
        match (self.status, self.holds_up_to) {
            (Some(status), Some(size)) => writeln!(f, "  status {status} up to {size};")?,
            (Some(status), None) => writeln!(f, "  status {status};")?,
            (None, _) => {}
        }
        writeln!(f, "}}")
    }
}
