//! The real binary, with no terminal. These share one test program, because each one takes a while to link.

mod analysis;
mod candidates;
mod commands;
mod docs;
mod faults;
mod guided;
mod limits;
mod oracle;
mod output;
mod past_limits;
mod place;
mod projects;
mod python;
mod released;
mod saved_files;
mod sessions;
mod sorts;
mod source_files;
mod studies;
mod warnings;
