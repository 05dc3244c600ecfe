//! Questions to Z3, answered as plain data. The only folder that names the `z3` crate.

mod work;

pub use work::{Cancel, Statistics};

/// The version of the library in use, which may not be the one that was there at build time.
pub fn version() -> String {
    let version = z3::version();
    format!("{}.{}.{}", version.major, version.minor, version.build_number)
}
