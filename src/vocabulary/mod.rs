//! Clauses from a grammar or a signature.
