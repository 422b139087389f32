//! The shell completions and the manual page, both made from the help.

use std::io::{self, Write};

use at_template::Error;
use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::args::Cli;
use crate::output;

pub fn completions(shell: Shell) -> Result<(), Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "atx", &mut script);
    output::print(&script)
}

pub fn man() -> Result<(), Error> {
    let mut page = Vec::new();
    write_page(&mut page)?;
    output::print(&page)
}

/// One page, with a section for each command.
fn write_page(page: &mut Vec<u8>) -> io::Result<()> {
    let atx = Cli::command();
    let man = Man::new(atx.clone());
    man.render_title(page)?;
    man.render_name_section(page)?;
    man.render_synopsis_section(page)?;
    man.render_options_section(page)?;
    write_examples(page, &atx)?;
    for command in atx.get_subcommands() {
        let name = format!("atx {}", command.get_name());
        writeln!(page, ".SH \"{}\"", name.to_uppercase())?;
        let man = Man::new(command.clone().bin_name(name).disable_help_flag(true));
        let mut sections = Vec::new();
        man.render_synopsis_section(&mut sections)?;
        man.render_description_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        for line in String::from_utf8_lossy(&sections).lines() {
            writeln!(page, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
        write_examples(page, command)?;
    }
    Ok(())
}

fn write_examples(page: &mut Vec<u8>, command: &clap::Command) -> io::Result<()> {
    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let escaped = text.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq");
    writeln!(page, ".PP\n.nf\n{escaped}\n.fi")
}
