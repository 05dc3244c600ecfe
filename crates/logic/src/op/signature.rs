//! The sorts that an operator takes and gives, as patterns over two sort variables.

use crate::Sort;

#[derive(Clone, Copy)]
pub enum Shape {
    /// Any kind of number as an operand, and `int` as a result.
    Number,
    Bool,
    T,
    U,
    Array(&'static Shape),
    Set(&'static Shape),
    Multiset(&'static Shape),
    Optional(&'static Shape),
    /// An array, a set or a multiset.
    Members(&'static Shape),
    /// `map<T, U>`
    Map,
    /// `(T, U)`
    Entry,
    /// `T`, which must be a set or a multiset.
    Unordered,
    /// Anything with cells that can be counted.
    Sized,
}

pub enum Signature {
    Fixed(&'static [Shape], Shape),
    /// Any number of operands of one shape.
    Many(Shape, Shape),
    /// Two operands or more, and the tuple of them.
    Tuple,
}

/// What `T` and `U` stand for.
struct Bound([Sort; 2]);

impl Bound {
    /// Widens the variables so that `sort` fits `shape`, if they can be.
    fn fit(&mut self, shape: &Shape, sort: &Sort) -> Option<()> {
        let mut widen = |at: usize, sort: &Sort| self.0[at].join(sort).map(|joined| self.0[at] = joined);
        match (shape, sort) {
            (_, Sort::Unknown) | (Shape::Bool, Sort::Bool) => Some(()),
            (Shape::Number, _) => sort.is_number().then_some(()),
            (Shape::Sized, _) => (sort.is_collection() || matches!(sort, Sort::Option(_))).then_some(()),
            (Shape::T, _) | (Shape::Unordered, Sort::Set(_) | Sort::Multiset(_)) => widen(0, sort),
            (Shape::U, _) => widen(1, sort),
            (Shape::Array(inner), Sort::Array(part))
            | (Shape::Set(inner), Sort::Set(part))
            | (Shape::Multiset(inner), Sort::Multiset(part))
            | (Shape::Optional(inner), Sort::Option(part))
            | (Shape::Members(inner), Sort::Array(part) | Sort::Set(part) | Sort::Multiset(part)) => {
                self.fit(inner, part)
            }
            (Shape::Map, Sort::Map(entry)) => self.fit(&Shape::Entry, entry),
            // `{}` is the empty map too.
            (Shape::Map, Sort::Set(member)) => (**member == Sort::Unknown).then_some(()),
            (Shape::Entry, Sort::Tuple(parts)) if parts.len() == 2 => widen(0, &parts[0]).and(widen(1, &parts[1])),
            _ => None,
        }
    }

    /// `given` says which kind of collection is meant where the shape leaves that open.
    fn sort(&self, shape: &Shape, given: &Sort) -> Sort {
        let [t, u] = &self.0;
        let inner = |shape: &Shape| self.sort(shape, given.cell(0));
        match shape {
            Shape::Number => Sort::Int,
            Shape::Bool => Sort::Bool,
            Shape::T | Shape::Unordered => t.clone(),
            Shape::U => u.clone(),
            Shape::Members(part) if matches!(given, Sort::Set(_) | Sort::Multiset(_)) => {
                given.map_parts(|_| inner(part))
            }
            Shape::Array(part) | Shape::Members(part) => inner(part).array(),
            Shape::Set(part) => Sort::Set(inner(part).into()),
            Shape::Multiset(part) => Sort::Multiset(inner(part).into()),
            Shape::Optional(part) => Sort::Option(inner(part).into()),
            Shape::Map => Sort::map(t.clone(), u.clone()),
            Shape::Entry => Sort::tuple([t.clone(), u.clone()]),
            Shape::Sized if given.is_collection() => given.clone(),
            Shape::Sized => Sort::Int.array(),
        }
    }
}

impl Signature {
    pub fn arity(&self) -> Option<usize> {
        if let Signature::Fixed(shapes, _) = self { Some(shapes.len()) } else { None }
    }

    fn shapes(&self, count: usize) -> Option<(impl Iterator<Item = &Shape>, &Shape)> {
        match self {
            Signature::Fixed(shapes, result) if shapes.len() == count => Some((shapes.iter().cycle(), result)),
            Signature::Many(shape, result) => Some((std::slice::from_ref(shape).iter().cycle(), result)),
            _ => None,
        }
    }

    pub fn result(&self, operands: &[Sort]) -> Option<Sort> {
        if matches!(self, Signature::Tuple) {
            return (operands.len() > 1).then(|| Sort::tuple(operands.iter().cloned()));
        }
        let (shapes, result) = self.shapes(operands.len())?;
        let mut bound = Bound([Sort::Unknown, Sort::Unknown]);
        shapes.zip(operands).try_for_each(|(shape, sort)| bound.fit(shape, sort))?;
        Some(bound.sort(result, &Sort::Unknown))
    }

    pub fn wanted(&self, operands: &[Sort], result: &Sort) -> Vec<Sort> {
        let Some((shapes, gives)) = self.shapes(operands.len()) else {
            return (0..operands.len()).map(|at| result.cell(at).clone()).collect();
        };
        let shapes: Vec<&Shape> = shapes.take(operands.len()).collect();
        let mut bound = Bound([Sort::Unknown, Sort::Unknown]);
        // An operand that does not fit leaves the variables as they are, and so gets the sort that it should have.
        for (shape, sort) in shapes.iter().copied().zip(operands).chain([(gives, result)]) {
            bound.fit(shape, sort);
        }
        shapes.iter().zip(operands).map(|(shape, given)| bound.sort(shape, given)).collect()
    }
}
