//! The values of variables during an evaluation.

use std::sync::Arc;

use crate::{Name, Value};

/// What the names in a term stand for. Frames live on the stack and borrow their values, so that entering a binder or
/// a call allocates nothing and copies nothing.
#[derive(Clone, Copy, Default)]
pub struct Frame<'f> {
    /// The variables are in one of these two, and the other is empty.
    pub slots: &'f [Value],
    pub arguments: &'f [&'f Value],
    /// The innermost bound variable, its value, and the frame around its binder.
    pub bound: Option<(&'f Name, &'f Value, &'f Frame<'f>)>,
}

impl<'f> Frame<'f> {
    #[inline]
    pub fn of(slots: &'f [Value]) -> Self {
        Frame { slots, ..Frame::default() }
    }

    #[inline]
    pub fn with(&'f self, name: &'f Name, value: &'f Value) -> Self {
        Frame { bound: Some((name, value, self)), ..*self }
    }
}

/// Names are mostly a letter or two, which a loop compares sooner than `memcmp` is called.
#[inline]
pub fn is_same(x: &Name, y: &Name) -> bool {
    Arc::ptr_eq(x, y) || x.len() == y.len() && x.bytes().zip(y.bytes()).all(|(x, y)| x == y)
}
