//! A specification in other languages.
