//! The answer history, undo, and its RON file.
