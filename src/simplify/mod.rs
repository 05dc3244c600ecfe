//! A set of classes to a short, readable formula.
