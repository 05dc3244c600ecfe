//! Answers from another program, or from a file of examples.
