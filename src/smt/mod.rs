//! Questions to Z3, answered as plain data. The only folder that names the `z3` crate.

mod work;

pub use work::{Cancel, Statistics};

/// The version of the library in use, which may not be the one that was there at build time.
pub fn version() -> String {
    z3::full_version().trim_start_matches("Z3 ").to_string()
}
