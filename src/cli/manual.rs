//! The man page and shell completions, made from the arguments.

use std::io;

use clap_mangen::Man;

use super::{Failure, Outcome, command, console};

pub fn completions(shell: clap_complete::Shell) -> Result<Outcome, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command(), "specwright", &mut script);
    console::print(&String::from_utf8_lossy(&script)).map(|()| Outcome::Fine)
}

pub fn page() -> Result<Outcome, Failure> {
    console::print(&roff().map_err(Failure::Output)?).map(|()| Outcome::Fine)
}

/// One page, with a section for each command.
fn roff() -> io::Result<String> {
    let mut top = command().disable_help_subcommand(true);
    top.build();
    let (man, mut page) = (Man::new(top.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    let mut page = String::from_utf8_lossy(&page).into_owned();
    for command in top.get_subcommands() {
        let (man, mut section) = (Man::new(command.clone()), Vec::new());
        man.render_synopsis_section(&mut section)?;
        man.render_options_section(&mut section)?;
        page += &format!(".SH \"SPECWRIGHT {}\"\n", command.get_name().to_uppercase());
        page += &format!("{}.\n", command.get_about().unwrap_or_default());
        page += &String::from_utf8_lossy(&section).replace(".SH ", ".SS ");
    }
    for paragraph in top.get_after_help().unwrap_or_default().to_string().split("\n\n") {
        let (title, lines) = paragraph.split_once(":\n").unwrap_or_default();
        page += &format!(".SH \"{}\"\n.nf\n{}\n.fi\n", title.to_uppercase(), lines.replace('-', "\\-"));
    }
    // Each section comes with this definition, and once is enough.
    let quote = ".ie \\n(.g .ds Aq \\(aq\n.el .ds Aq '\n";
    Ok(format!("{quote}{}", page.replace(quote, "")))
}
