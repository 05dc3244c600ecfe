//! The exhaustive strategy and the test of adequacy, through the engine.

mod adequacy;
mod exhaustive;
mod guided;
