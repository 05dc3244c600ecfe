//! The command line. The doc comments here are its help and its man page.

use std::path::PathBuf;
use std::time::Duration;

use bridge::Format;
use clap::builder::RangedU64ValueParser;
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use logic::{Quantifier, limits};
use session::{Respondent, Settings, Strategy};

use super::analysis::DiffArguments;
use super::checking::CheckArguments;
use super::threshold::ThresholdArguments;
use crate::oracle::Program;
use crate::oracle::python::{self, FunctionName};

const EXAMPLES: &str = "\
Examples:
  specwright                                     open the start screen
  specwright build eina                          try a built-in example
  specwright build find.spec --output find.spec  fill in a theory's contract
  specwright audit draft.spec                    test a contract that someone wrote
  specwright audit find.dfy --output find.dfy    repair the contract in a source file
  specwright check src                           find faults in a project's contracts
  specwright build find.spec --oracle 'python3 oracle.py' --json
  specwright build --python shop.py:postage      learn the contract of a Python function
  specwright export find.spec --to dafny

Exit status:
  0  finished, or nothing found
  1  a finding, or unfinished
  2  bad input or usage
  3  the solver gave up";

/// Build a formal specification by judging examples
///
/// specwright shows small behaviors of a function or predicate, one at a time. From your verdicts it builds a formula,
/// or a precondition and a postcondition. With no command, it opens the start screen.
#[derive(Parser)]
#[command(name = "specwright", after_help = EXAMPLES, max_term_width = 100)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// Colours of the screen: a built-in theme's name, or a RON file
    #[arg(long, global = true, value_name = "THEME", help_heading = "Screen")]
    pub theme: Option<String>,
    /// Draw the screen with ASCII characters alone
    #[arg(long, global = true, help_heading = "Screen")]
    pub ascii: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Construct a theory's specification from your answers
    #[command(after_help = "Examples:\n  specwright build eina --strategy exhaustive\n  \
                            specwright build find.spec --examples cases.csv --output find.spec")]
    Build(Begin),
    /// Test a theory's `requires` and `ensures` against your intent, and repair them
    #[command(after_help = "Example:\n  specwright audit draft.spec --output repaired.spec")]
    Audit(Begin),
    /// Find where a vocabulary is too coarse, and the clauses that it lacks
    #[command(after_help = "Example:\n  specwright adequacy adequacy/sort --bound 3 --output corrected.spec")]
    Adequacy(Begin),
    /// Find the least array size at which an equivalence theory shows all its valuations
    #[command(after_help = "Example:\n  specwright threshold adequacy/search")]
    Threshold(ThresholdArguments),
    /// Print the clauses in use
    #[command(after_help = "Example:\n  specwright vocabulary paper/not-sorted --quantifier-free")]
    Vocabulary {
        /// A theory, a Dafny, C or Rust file, or the name of a built-in example
        file: PathBuf,
        #[command(flatten)]
        selection: Selection,
        #[command(flatten)]
        clauses: Clauses,
    },
    /// Go on with a session
    #[command(after_help = "Example:\n  specwright resume find.ron --output find.spec")]
    Resume {
        /// A session file
        session: PathBuf,
        #[command(flatten)]
        work: Work,
    },
    /// Step through a session
    #[command(after_help = "Example:\n  specwright replay find.ron --check")]
    Replay {
        /// A session file
        session: PathBuf,
        /// With no screen: check that the answers still give the recorded result
        #[arg(long)]
        check: bool,
    },
    /// Print a specification in another language, or a session's answers
    #[command(after_help = "Examples:\n  specwright export find.spec --to python > find.py\n  \
                            specwright export find.ron --to tests > cases.jsonl")]
    Export {
        /// A result, a session, or a Dafny, C or Rust file
        file: PathBuf,
        /// What to print
        #[arg(long, value_name = "FORMAT")]
        to: Target,
        #[command(flatten)]
        selection: Selection,
        #[command(flatten)]
        options: bridge::ExportOptions,
    },
    /// Find faults in specifications, with no questions
    #[command(after_help = "Examples:\n  specwright check find.spec --examples cases.csv\n  \
                            specwright check src --sarif > specwright.sarif")]
    Check(CheckArguments),
    /// Say whether one specification is equivalent to another, stronger, weaker or neither
    #[command(after_help = "Example:\n  specwright diff new.spec old.spec --accept stronger")]
    Diff(DiffArguments),
    /// Print completions for a shell
    #[command(after_help = "Example:\n  specwright completions fish > ~/.config/fish/completions/specwright.fish")]
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    #[command(after_help = "Example:\n  specwright man | man -l -")]
    Man,
}

#[derive(Args)]
pub struct Begin {
    /// A theory, a Dafny, C or Rust file, or the name of a built-in example
    #[arg(required_unless_present = "python")]
    pub file: Option<PathBuf>,
    /// Save the session here, and not in the data folder
    #[arg(long, value_name = "FILE")]
    pub session: Option<PathBuf>,
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub work: Work,
}

// What to read of a Dafny, C or Rust file. A doc comment here would replace the help of each command.
#[derive(Args, Default)]
pub struct Selection {
    /// The function of a source file, if several have a contract. NAME:LINE tells namesakes apart
    #[arg(long, value_name = "NAME", help_heading = "Source files")]
    pub function: Option<String>,
    /// Look for included C headers in this folder too
    #[arg(short = 'I', value_name = "FOLDER", value_hint = ValueHint::DirPath, help_heading = "Source files")]
    pub include_folders: Vec<PathBuf>,
}

#[derive(Args, Default)]
pub struct Work {
    /// Write the result here. The file that was read is updated in place, comments and all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Let --output replace a different file, and --session an earlier session
    #[arg(long)]
    pub force: bool,
    /// Start from these examples, in JSON Lines or CSV
    #[arg(long, value_name = "FILE")]
    pub examples: Option<PathBuf>,
    /// Take candidate contracts from these files
    #[arg(long, value_name = "FILE", num_args = 1..)]
    pub drafts: Vec<PathBuf>,
    /// Take candidate contracts from this shell command, such as a language model's client
    #[arg(long, value_name = "COMMAND", value_hint = ValueHint::CommandString)]
    pub propose: Option<String>,
    /// Take the answers from this shell command, with no screen
    #[arg(long, value_name = "COMMAND", value_hint = ValueHint::CommandString, group = "program")]
    pub oracle: Option<String>,
    /// Take the answers from this Python function, with trials. With no FILE, its annotations give the signature
    #[arg(long, value_name = "FILE:FUNCTION", group = "program")]
    pub python: Option<FunctionName>,
    /// Stop if the oracle takes longer than this over one answer
    #[arg(long, value_name = "SECONDS", requires = "program", value_parser = seconds)]
    pub oracle_timeout: Option<Duration>,
    /// Print the report as one JSON object
    #[arg(long)]
    pub json: bool,
    /// How questions are chosen [default: guided]
    #[arg(long, help_heading = "Questions")]
    strategy: Option<StrategyName>,
    /// The same seed and the same answers give the same questions [default: 0]
    #[arg(long, value_name = "N", help_heading = "Questions")]
    seed: Option<u64>,
    /// Never ask for an output to be typed
    #[arg(long, help_heading = "Questions")]
    yes_no: bool,
    /// The oracle also takes the `example` question. On the screen it is always available
    #[arg(long, help_heading = "Questions")]
    ask_for_examples: bool,
    /// The oracle is a program and answers cost little: try the result on N more inputs before settling
    #[arg(long, value_name = "N", requires = "program", help_heading = "Questions",
        value_parser = up_to(limits::TRIALS))]
    trials: Option<usize>,
    #[command(flatten)]
    clauses: Clauses,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Clauses")]
pub struct Clauses {
    /// Inject this many hidden variables under `exists`
    #[arg(long, value_name = "N", value_parser = up_to(limits::HIDDEN_VARIABLES), conflicts_with = "forall")]
    exists: Option<usize>,
    /// Inject this many hidden variables under `forall`
    #[arg(long, value_name = "N", value_parser = up_to(limits::HIDDEN_VARIABLES))]
    forall: Option<usize>,
    /// Operators in each clause that a grammar generates
    #[arg(long, value_name = "K", value_parser = up_to(limits::OPERATORS))]
    ops: Option<usize>,
    /// The array size up to which bounded reasoning goes
    #[arg(long, value_name = "N", value_parser = up_to(limits::SIZE_BOUND))]
    bound: Option<usize>,
    /// Reduce quantified clauses, so that the solver must answer
    #[arg(long)]
    quantifier_free: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum StrategyName {
    /// Few questions, where the likeliest formulas disagree
    Guided,
    /// One question for each class of behaviors
    Exhaustive,
}

#[derive(Clone, Copy)]
pub enum Target {
    Language(Format),
    Tests,
}

impl ValueEnum for Target {
    fn value_variants<'a>() -> &'a [Target] {
        Format::ALL.into_iter().map(Target::Language).chain([Target::Tests]).collect::<Vec<_>>().leak()
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        match self {
            Target::Language(format) => format.to_possible_value(),
            Target::Tests => {
                Some(clap::builder::PossibleValue::new("tests").help("A session's answers, as JSON Lines"))
            }
        }
    }
}

impl Work {
    /// `settings`, with what was given on the command line in their place.
    pub fn over(&self, settings: Settings) -> Settings {
        let strategy = self.strategy.map(|name| match name {
            StrategyName::Guided => Strategy::Guided,
            StrategyName::Exhaustive => Strategy::Exhaustive,
        });
        self.clauses.over(Settings {
            strategy: strategy.unwrap_or(settings.strategy),
            seed: self.seed.unwrap_or(settings.seed),
            yes_no_only: self.yes_no || settings.yes_no_only,
            ..settings
        })
    }

    /// What the oracle takes. A resumed session does not pass this on, since another may have answered before.
    pub fn respondent(&self) -> Respondent {
        let trials = self.trials.or(self.python.as_ref().map(|_| python::TRIALS));
        Respondent { gives_examples: self.ask_for_examples, trials: trials.unwrap_or(0) }
    }

    pub fn program(&self) -> Option<Program<'_>> {
        self.oracle.as_deref().map(Program::Command).or(self.python.as_ref().map(Program::Python))
    }
}

impl Clauses {
    pub fn over(&self, settings: Settings) -> Settings {
        let exists = self.exists.map(|count| (Quantifier::Exists, count));
        Settings {
            inject: exists.or(self.forall.map(|count| (Quantifier::Forall, count))).or(settings.inject),
            ops: self.ops.or(settings.ops),
            bound: self.bound.or(settings.bound),
            quantifier_free: self.quantifier_free || settings.quantifier_free,
            ..settings
        }
    }
}

pub fn up_to(limit: usize) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(0..=limit as u64)
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0")
}
