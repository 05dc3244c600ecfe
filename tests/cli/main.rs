//! The real binary, with no terminal. These share one test program, because each one takes a while to link.

mod docs;
mod place;
