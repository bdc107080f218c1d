// SPDX-License-Identifier: Apache-2.0

//! The command line. Doc comments here are the text of `--help`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Parser, Subcommand, ValueEnum, ValueHint};
use conformance_audit::Release;

/// Audits Android devices, bug reports and images against the Compatibility Definition (CDD)
#[derive(Parser)]
#[command(name = "conformance", version)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Audit devices and print their reports
    #[command(after_help = "Exits 0 with no fail, 1 with a fail, 2 if an input was not audited.")]
    Audit(Audit),
    /// Save what a device reports over adb as a capture folder, with identifiers masked
    Capture(Capture),
    /// Show what broke and what was mended between two inputs or saved reports
    #[command(after_help = "Exits 0 with no new fail, 1 with a new fail, 2 on an error.")]
    Diff(Diff),
    /// Check that conformanced is properly built into a device or an image
    #[command(after_help = "Exits 0 with no fail, 1 with a fail, 2 if nothing could be checked.")]
    Doctor(Doctor),
    /// Describe a rule, or the rules behind a requirement or CTS test
    Explain(Explain),
    /// List the rules and the requirements that they cite
    Rules(Rules),
    /// Show which requirements the rules check, and which they cannot
    Coverage(Coverage),
    /// Print what `dumpsys conformance` prints, from a daemon on this machine
    Dump(Dump),
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// Where the command's result goes, if it has options for that.
    pub fn destination(&self) -> Option<&Destination> {
        match self {
            Self::Audit(Audit { destination, .. }) | Self::Diff(Diff { destination, .. }) => {
                Some(destination)
            }
            _ => None,
        }
    }
}

#[derive(clap::Args)]
pub struct Audit {
    /// Capture folder or file, bug report, image, CTS result or saved JSON report; `-` for stdin
    #[arg(value_name = "INPUT", required_unless_present = "adb")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub device: Adb,
    /// The form of the report
    #[arg(short, long, value_enum, default_value_t)]
    pub format: ReportFormat,
    /// In text, show every finding with its evidence
    #[arg(short, long)]
    pub all: bool,
    /// Judge the inputs, which must be of one build, as one device
    #[arg(long)]
    pub merge: bool,
    /// The mildest verdict that makes the exit status 1
    #[arg(long, value_name = "VERDICT", value_enum, default_value_t)]
    pub fail_on: FailOn,
    /// How many inputs to audit at once [default: one for each processor]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    pub judging: Judging,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(clap::Args)]
pub struct Capture {
    /// A new or empty folder
    #[arg(value_hint = ValueHint::DirPath)]
    pub folder: PathBuf,
    #[command(flatten)]
    pub device: Adb,
}

#[derive(clap::Args)]
pub struct Adb {
    /// Read a device over adb: the one with this serial, else $ANDROID_SERIAL or the only one
    #[arg(long, value_name = "SERIAL")]
    pub adb: Option<Option<String>>,
    /// How long to wait for each adb command
    #[arg(long, value_name = "SECONDS", default_value_t = 30)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    pub adb_timeout: u32,
}

#[derive(clap::Args)]
pub struct Diff {
    /// The earlier input or saved JSON report
    pub before: PathBuf,
    /// The later one
    pub after: PathBuf,
    /// The form of the comparison
    #[arg(short, long, value_enum, default_value_t)]
    pub format: TextOrJson,
    /// In text, list every change of verdict
    #[arg(short, long)]
    pub all: bool,
    #[command(flatten)]
    pub judging: Judging,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(clap::Args)]
pub struct Doctor {
    /// out/target/product/X, an unpacked image or a target-files zip [default: the adb device]
    #[arg(conflicts_with = "adb")]
    pub image: Option<PathBuf>,
    #[command(flatten)]
    pub device: Adb,
    /// The form of the result
    #[arg(short, long, value_enum, default_value_t)]
    pub format: TextOrJson,
}

#[derive(clap::Args)]
pub struct Explain {
    /// A rule (app-heap-size), requirement (3.7/C-0-2), section (7.6) or CTS test
    #[arg(value_name = "RULE-OR-REQUIREMENT")]
    pub subject: String,
    /// Look only at this release's definition
    #[arg(long, value_name = "RELEASE")]
    pub cdd: Option<Release>,
}

#[derive(clap::Args)]
pub struct Rules {
    /// List only this release's rules and requirements
    #[arg(long, value_name = "RELEASE")]
    pub cdd: Option<Release>,
    /// The form of the list
    #[arg(short, long, value_enum, default_value_t)]
    pub format: RulesFormat,
}

#[derive(clap::Args)]
pub struct Coverage {
    /// List this release's requirements [default: the counts of every release]
    #[arg(long, value_name = "RELEASE")]
    pub cdd: Option<Release>,
    /// The form of the list
    #[arg(short, long, value_enum, default_value_t)]
    pub format: TextOrJson,
}

#[derive(clap::Args)]
pub struct Dump {
    /// The socket that conformanced was started with
    #[arg(long, value_name = "PATH")]
    pub socket: PathBuf,
    /// Arguments for the daemon; `-- --help` lists them
    #[arg(value_name = "ARG", last = true)]
    pub arguments: Vec<String>,
}

#[derive(clap::Args)]
pub struct Judging {
    /// Judge by this release's definition, such as 8.1 or 12 [default: the device's own]
    #[arg(long, value_name = "RELEASE")]
    pub cdd: Option<Release>,
    /// Apply the waivers and device type of a conformanced.toml
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub config: Option<PathBuf>,
    /// The SKU to judge an image as: VALUE or PROPERTY=VALUE, or several with commas
    #[arg(long)]
    pub sku: Option<String>,
    /// A stock plat_sepolicy.cil of the same release, to find neverallows that were removed
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub upstream_policy: Option<PathBuf>,
}

#[derive(clap::Args, Default)]
pub struct Destination {
    /// Write to a file in place of standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// When to colour text
    #[arg(long, alias = "colour", value_name = "WHEN", value_enum, default_value_t)]
    pub color: Colour,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Colour {
    #[default]
    Auto,
    Always,
    Never,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum FailOn {
    #[default]
    Fail,
    Warn,
    Unknown,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum ReportFormat {
    #[default]
    Text,
    Json,
    Jsonl,
    Junit,
    Html,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum TextOrJson {
    #[default]
    Text,
    Json,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum RulesFormat {
    #[default]
    Text,
    Json,
    Markdown,
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_definition_is_consistent() {
        super::Args::command().debug_assert();
    }
}
