//! `oxyacc completions` and `oxyacc man`, which clap derives from the flags, and the end of `--help`.

use super::console::Console;
use super::{CommandLine, Failure, classic};
use clap::{Arg, ArgAction, CommandFactory};
use clap_mangen::Man;
use std::io;

const EXIT_STATUS: &str = "0 done, 1 a fault in a spec or an input, 2 wrong usage.";

pub fn after_help() -> String {
    let mut text = String::new();
    for (heading, flags) in classic::summary() {
        let lines: Vec<_> = flags.chunks(5).map(|line| line.join(" ")).collect();
        text += &format!("{heading}:\n  {}\n\n", lines.join("\n  "));
    }
    format!("{text}Exit status: {EXIT_STATUS}")
}

pub fn completions(shell: clap_complete::Shell, console: &Console) -> Result<(), Failure> {
    let mut script = Vec::new();
    let [(_, switches), ..] = classic::summary();
    let flag = |name: &'static str| Arg::new(name).long(&name[2..]).action(ArgAction::SetTrue);
    let mut command = CommandLine::command().args(switches.into_iter().map(flag));
    clap_complete::generate(shell, &mut command, "oxyacc", &mut script);
    console.print(&String::from_utf8_lossy(&script))
}

pub fn man(console: &Console) -> Result<(), Failure> {
    console.print(&page().map_err(|error| Failure::Fault(error.to_string()))?)
}

/// One page, with a section for each subcommand.
fn page() -> io::Result<String> {
    let mut command = CommandLine::command().disable_help_subcommand(true);
    command.build();
    let (main, mut head) = (Man::new(command.clone()), Vec::new());
    main.render_title(&mut head)?;
    main.render_name_section(&mut head)?;
    main.render_synopsis_section(&mut head)?;
    main.render_description_section(&mut head)?;
    main.render_options_section(&mut head)?;
    let mut page = String::from_utf8_lossy(&head).into_owned();
    for (heading, flags) in classic::summary() {
        page += &format!(
            ".SS \"{heading}\"\n{}\n",
            flags.join(", ").replace('-', "\\-")
        );
    }
    page += &format!(".SH \"EXIT STATUS\"\n{EXIT_STATUS}\n");
    for subcommand in command.get_subcommands() {
        let (man, mut section) = (Man::new(subcommand.clone()), Vec::new());
        man.render_synopsis_section(&mut section)?;
        man.render_description_section(&mut section)?;
        man.render_options_section(&mut section)?;
        page += &format!(".SH \"OXYACC {}\"\n", subcommand.get_name().to_uppercase());
        page += &String::from_utf8_lossy(&section).replace("\n.SH ", "\n.SS ");
    }
    Ok(page)
}
