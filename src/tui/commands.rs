//! The one table of commands. It feeds the key handling, the footer and the help.

use bridge::Format;
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use session::Verdict;

/// Where a command applies. Several contexts are active at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Context {
    Menu,
    /// A session is chosen on the start screen.
    OldSession,
    /// A Python function is chosen there.
    PythonFunction,
    /// The question whether each input has just one right output.
    OneOutput,
    /// A question that takes yes or no.
    Verdict,
    /// Such a question about a contract's inputs and outputs.
    Contract,
    /// A question that asks for an output, whether or not letters are text just now.
    Output,
    OutputLetters,
    /// A question that asks for a whole example.
    Giving,
    /// Either of those two.
    Typed,
    /// Either of those two, about a contract.
    TypedContract,
    TypedContractLetters,
    /// The right output is asked for, after a no.
    Correction,
    /// Letters go into the output, or into the example that was asked for.
    OutputText,
    /// The keys have left either, for the cursor or a pane.
    OutputPaused,
    /// The keys have left an output, so that a reason can be selected.
    OutputReason,
    /// The user's own behavior is being typed.
    Example,
    /// Any value is being typed.
    Field,
    Form,
    /// The guided strategy, whether or not letters are text just now.
    Guided,
    Hints,
    /// A hint is being typed.
    Hint,
    /// The change to a source file is in view.
    WriteBack,
    /// Any question.
    Question,
    /// A selection, an example or an old answer that Esc would put away.
    Aside,
    Thinking,
    Halted,
    Result,
    Unfinished,
    Session,
    Unsaved,
    Replay,
    Panes,
    History,
    /// The history of a contract.
    OutputHistory,
    Editor,
    Library,
    /// The library, opened from the editor.
    Insert,
    Prompt,
    List,
    Overlay,
    /// Wherever letters are not text.
    Letters,
    Everywhere,
}

impl Context {
    /// Whether its keys mean something only for what is drawn, so that one typed earlier is dropped.
    pub fn needs_reading(self) -> bool {
        use Context::*;
        matches!(self, OneOutput | Verdict | Contract | Question | Result | Field | Typed)
            || matches!(
                self,
                Output | OutputLetters | OutputPaused | OutputReason | Giving | TypedContract | TypedContractLetters
            )
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Export {
    Result,
    As(Format),
    Tests,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Judge(Verdict),
    Only,
    OneOutput(bool),
    Confirm,
    Clear,
    Hint,
    RunPython,
    Select,
    Edit,
    Back,
    Move,
    NextPane,
    NextField,
    Undo,
    Redo,
    History,
    Remove,
    Theory,
    AddClause,
    Strategy,
    YesNoOnly,
    ShowResult,
    FollowUp,
    /// The first key writes a file and the second copies.
    Export(Export),
    SaveAs,
    NewTheory,
    Replay,
    Library,
    GoToError,
    Forward,
    Backward,
    Play,
    Branch,
    Help,
    Repaint,
    Suspend,
    Quit,
}

pub struct Binding {
    pub context: Context,
    /// Names as `key_name` gives them, with spaces between.
    pub keys: &'static str,
    pub command: Command,
    /// For the footer, which leaves out a command without one.
    pub label: &'static str,
    pub help: &'static str,
}

const fn bind(
    context: Context,
    keys: &'static str,
    command: Command,
    label: &'static str,
    help: &'static str,
) -> Binding {
    Binding { context, keys, command, label, help }
}

const MOVES: &str = "up down left right h j k l pageup pagedown home end";

/// In the footer's order. Where two active rows share a key, the first has it.
#[rustfmt::skip]
pub static BINDINGS: &[Binding] = {
    use {Command as C, Context as In, Verdict::*};
    &[
        bind(In::OneOutput, "y", C::OneOutput(true), "just one", "Each input has just one right output"),
        bind(In::OneOutput, "n", C::OneOutput(false), "there can be several", "Some input has several right outputs"),
        bind(In::Verdict, "y", C::Judge(Yes), "yes", "Yes: this is right, true or allowed"),
        bind(In::Verdict, "n", C::Judge(No), "no", "No: it is not"),
        bind(In::Contract, "o", C::Only, "yes, only this", "Yes, and no other output is right for this input"),
        bind(In::Contract, "d", C::Judge(DontCare), "don't care", "Don't care: the input is not allowed"),
        bind(In::Output, "enter", C::Confirm, "answer", "Go to the next output; at the last, give what you typed"),
        bind(In::Giving, "enter", C::Confirm, "answer", "Go to the next variable; at the last, give the example"),
        bind(In::Correction, "esc", C::Back, "next question", "Go on without giving the right output"),
        bind(In::TypedContractLetters, "d", C::Judge(DontCare), "not allowed", "Don't care: the input is not allowed"),
        bind(In::TypedContract, "ctrl-d", C::Judge(DontCare), "not allowed", "Don't care: the input is not allowed"),
        bind(In::Question, "s", C::Judge(Skip), "skip", "Skip this question"),
        bind(In::Typed, "ctrl-s", C::Judge(Skip), "skip", "Skip this question"),
        bind(In::Verdict, "space", C::Select, "select", "Select the value, cell, size or clause under the cursor as the reason"),
        bind(In::OutputReason, "space", C::Select, "select", "Select the inputs that alone make this input not allowed"),
        bind(In::Example, "enter", C::Confirm, "done", "Finish typing, and judge the behavior"),
        bind(In::Example, "esc", C::Back, "cancel", "Go back to the question"),
        bind(In::Form, "tab down backtab up", C::NextField, "next value", "Go to the next or the previous variable"),
        bind(In::Aside, "esc", C::Back, "back", "Drop the selection, or go back to the question"),
        bind(In::OutputText, "esc", C::Back, "more keys", "Stop typing, so that letters are commands"),
        bind(In::OutputPaused, "esc", C::Back, "type", "Go back to typing"),
        bind(In::Thinking, "esc", C::Back, "cancel", "Cancel the work in hand; no answer is lost"),
        bind(In::Halted, "enter", C::Confirm, "try again", "Start the work again"),
        bind(In::Unfinished, "esc v", C::ShowResult, "back to the question", "Go back to the question"),
        bind(In::Unsaved, "S", C::SaveAs, "save elsewhere", "Save the session in another file"),
        bind(In::Result, "1 2 3 4 5 6 7 8 9", C::FollowUp, "", "Take the offer with this number"),
        bind(In::Result, "w W", C::Export(Export::Result), "save result", "Write the result into its source file, or as NAME.spec; the capital copies it"),
        bind(In::Result, "p P", C::Export(Export::As(Format::Python)), "", "Export to Python; the capital copies it"),
        bind(In::Result, "r R", C::Export(Export::As(Format::Rust)), "", "Export to Rust; the capital copies it"),
        bind(In::Result, "f F", C::Export(Export::As(Format::Dafny)), "", "Export to Dafny; the capital copies it"),
        bind(In::Result, "c C", C::Export(Export::As(Format::Acsl)), "", "Export to C with ACSL; the capital copies it"),
        bind(In::Result, "z Z", C::Export(Export::As(Format::Smtlib)), "", "Export to SMT-LIB; the capital copies it"),
        bind(In::Result, "x X", C::Export(Export::Tests), "", "Export the answers as tests; the capital copies them"),
        bind(In::Result, "i I", C::Export(Export::As(Format::English)), "", "Export to plain English; the capital copies it"),
        bind(In::Hints, "+", C::Hint, "hint", "Give the search a number, a term, a clause or a whole draft"),
        bind(In::Guided, "ctrl-t", C::Hint, "hint", "Give the search a number, a term, a clause or a whole draft"),
        bind(In::TypedContractLetters, "e", C::Edit, "example", "Give an example of your own"),
        bind(In::TypedContract, "ctrl-e", C::Edit, "example", "Give an example of your own"),
        bind(In::Session, "u", C::Undo, "undo", "Undo, without limit"),
        bind(In::Session, "ctrl-r", C::Redo, "", "Redo"),
        bind(In::Question, "e", C::Edit, "edit", "Edit the behavior, to correct it or to give your own example"),
        bind(In::Session, "a", C::History, "answers", "List every answer, to change or remove one"),
        bind(In::Result, "+", C::AddClause, "add a clause", "Add a clause to the vocabulary"),
        bind(In::Result, "e", C::Edit, "example", "Give an example of your own"),
        bind(In::Session, "t", C::Theory, "theory", "Edit the theory; the answers stay"),
        bind(In::Session, "+", C::AddClause, "", "Add a clause to the vocabulary"),
        bind(In::TypedContractLetters, "o", C::Only, "one/several outputs", "Switch between one right output for each input and several"),
        bind(In::TypedContract, "ctrl-o", C::Only, "", "Switch between one right output for each input and several"),
        bind(In::Field, "ctrl-u", C::Clear, "", "Empty the field"),
        bind(In::OutputLetters, "m", C::YesNoOnly, "yes/no only", "Be asked only for yes or no from here"),
        bind(In::Question, "v", C::ShowResult, "result", "View, save or export the result so far"),
        bind(In::Session, "g", C::Strategy, "strategy", "Switch between the guided and the exhaustive strategy"),
        bind(In::Session, "m", C::YesNoOnly, "", "Switch between typing outputs and answering only yes or no"),
        bind(In::Session, "S", C::SaveAs, "", "Save the session in another file"),
        bind(In::Replay, "space n", C::Forward, "next", "Go to the next answer, as Right does while no cursor shows"),
        bind(In::Replay, "backspace u", C::Backward, "previous", "Go to the previous answer, as Left does while no cursor shows"),
        bind(In::Replay, "p", C::Play, "play/pause", "Play or pause"),
        bind(In::Replay, "b", C::Branch, "branch from here", "Answer this question yourself, in a new session"),
        bind(In::Panes, "tab backtab", C::NextPane, "pane", "Go to the next or the previous pane, and enlarge it"),
        bind(In::Panes, MOVES, C::Move, "", "Move the cursor, or scroll the pane"),
        bind(In::History, "enter", C::Confirm, "ask again", "Answer this question again"),
        bind(In::History, "y", C::Judge(Yes), "yes", "Change the answer to yes"),
        bind(In::History, "n", C::Judge(No), "no", "Change it to no"),
        bind(In::OutputHistory, "d", C::Judge(DontCare), "don't care", "Change it to don't care"),
        bind(In::History, "s", C::Judge(Skip), "skip", "Change it to a skip"),
        bind(In::OutputHistory, "o", C::Only, "only", "Mark or unmark its output as the only right one"),
        bind(In::History, "x delete", C::Remove, "remove", "Remove it; later answers stay"),
        bind(In::History, "u", C::Undo, "undo", "Undo"),
        bind(In::History, "ctrl-r", C::Redo, "", "Redo"),
        bind(In::Editor, "ctrl-s", C::Confirm, "use this theory", "Check the theory and go on with it"),
        bind(In::Editor, "ctrl-l", C::Library, "library", "Browse the library, and insert a call"),
        bind(In::Editor, "ctrl-g", C::GoToError, "go to error", "Put the cursor on the error"),
        bind(In::Editor, "ctrl-u", C::Undo, "undo", "Undo an edit"),
        bind(In::Editor, "ctrl-r", C::Redo, "", "Redo an edit"),
        bind(In::Editor, "esc ctrl-c", C::Back, "cancel", "Leave; a second press drops the changes"),
        bind(In::Insert, "enter", C::Confirm, "insert", "Insert a call at the editor's cursor"),
        bind(In::Prompt, "enter", C::Confirm, "write", "Write the file"),
        bind(In::Hint, "enter", C::Confirm, "use this hint", "Give the hint to the search"),
        bind(In::WriteBack, "y", C::Confirm, "write it", "Make this change to the file"),
        bind(In::WriteBack, "n", C::Back, "leave the file as it is", "Close"),
        bind(In::Menu, "enter", C::Confirm, "open", "Start on the function or example, open the folder, or resume the session"),
        bind(In::PythonFunction, "p", C::RunPython, "let Python answer", "Leave the screen, and run the function for the answers"),
        bind(In::OldSession, "r", C::Replay, "replay", "Replay the session"),
        bind(In::Menu, "n", C::NewTheory, "new theory", "Write a new theory"),
        bind(In::Menu, "b", C::Library, "library", "Browse the library"),
        bind(In::List, MOVES, C::Move, "move", "Move in the list, or scroll"),
        bind(In::Library, "q", C::Back, "", "Close"),
        bind(In::Overlay, "esc", C::Back, "close", "Close"),
        bind(In::Letters, "?", C::Help, "help", "Show the keys that work here"),
        bind(In::Everywhere, "f1", C::Help, "help", "Show the keys that work here"),
        bind(In::Letters, "q", C::Quit, "quit", "Quit; the session can be resumed"),
        bind(In::Everywhere, "ctrl-c", C::Quit, "quit", "Quit; the session can be resumed"),
        bind(In::Everywhere, "ctrl-z", C::Suspend, "", "Suspend"),
        bind(In::Everywhere, "ctrl-l", C::Repaint, "", "Draw the screen again"),
    ]
};

impl Binding {
    pub fn has(&self, key: &str) -> bool {
        self.keys.split(' ').any(|bound| bound == key)
    }

    /// The key that the footer shows.
    pub fn main_key(&self) -> &'static str {
        if self.keys == MOVES { "↑↓" } else { self.keys.split(' ').next().unwrap_or("") }
    }

    /// The keys as the help lists them.
    pub fn all_keys(&self) -> String {
        match self.command {
            Command::Move => "arrows hjkl".into(),
            Command::FollowUp => "1-9".into(),
            Command::NextField => "tab up down".into(),
            _ => self.keys.replace("backtab", "shift-tab"),
        }
    }
}

pub fn find(contexts: &[Context], key: &str) -> Option<&'static Binding> {
    BINDINGS.iter().find(|binding| contexts.contains(&binding.context) && binding.has(key))
}

/// The rows in force, less those whose key an earlier row has taken.
pub fn active(contexts: &[Context]) -> impl Iterator<Item = &'static Binding> {
    let is_reached = |binding: &&Binding| {
        binding.keys.split(' ').any(|key| find(contexts, key).is_some_and(|first| std::ptr::eq(first, *binding)))
    };
    BINDINGS.iter().filter(is_reached)
}

/// AltGr arrives as Ctrl+Alt with the character that it made, which is then plain text.
pub fn without_altgr(mut key: KeyEvent) -> KeyEvent {
    let altgr = KeyModifiers::CONTROL | KeyModifiers::ALT;
    if key.modifiers.contains(altgr) && matches!(key.code, KeyCode::Char(c) if !c.is_ascii_alphabetic()) {
        key.modifiers.remove(altgr);
    }
    key
}

/// The character that a key types, if it types one.
pub fn typed(key: KeyEvent) -> Option<char> {
    key.code.as_char().filter(|_| (key.modifiers - KeyModifiers::SHIFT).is_empty())
}

pub fn key_name(key: KeyEvent) -> String {
    let name = match key.code {
        KeyCode::Char(' ') => "space".into(),
        KeyCode::Char(c) => c.to_string(),
        KeyCode::F(number) => format!("f{number}"),
        // `Display` differs between platforms.
        other => format!("{other:?}").to_lowercase(),
    };
    match key.modifiers - KeyModifiers::SHIFT {
        KeyModifiers::NONE => name,
        KeyModifiers::CONTROL => format!("ctrl-{name}"),
        _ => format!("alt-{name}"),
    }
}

/// What a key of `Command::Move` asks for: rows down and columns right.
pub fn movement(key: &str) -> (isize, isize) {
    match key {
        "up" | "k" => (-1, 0),
        "down" | "j" => (1, 0),
        "left" | "h" => (0, -1),
        "right" | "l" => (0, 1),
        "pageup" => (-10, 0),
        "pagedown" => (10, 0),
        "home" => (isize::MIN, 0),
        _ => (isize::MAX, 0),
    }
}
