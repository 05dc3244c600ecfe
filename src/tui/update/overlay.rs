//! Commands on the start screen, and in what opens over another screen.

use session::{Session, Settings, Store, Strategy, Task};
use syntax::{Sources, library};

use super::{Effect, Outcome, said};
use crate::shipped;
use crate::source::Opened;
use crate::tui::commands::{Command, movement};
use crate::tui::error::Refusal;
use crate::tui::listing::Contract;
use crate::tui::state::{App, Base, Checked, Choice, Editor, Entry, Overlay, Work};

impl App {
    pub(super) fn in_menu(&mut self, command: Command, key: &str, effect: &mut Option<Effect>) -> Outcome {
        let Base::Menu(menu) = &mut self.base else { return Ok(None) };
        match (command, menu.chosen()) {
            (Command::Move, _) => menu.step(movement(key)),
            (Command::Confirm, Some(Entry::Folder { .. } | Entry::File(_))) => menu.toggle(),
            (Command::Confirm | Command::RunPython, Some(Entry::Function(file, at))) => {
                let (path, function) = (&menu.files[file].path, &menu.files[file].listed()[at]);
                if !matches!(function.contract, Contract::Python) {
                    // The file may have been edited since it was listed.
                    let opened = Opened::new(path, &[])?;
                    let function = opened.choose(Some(&function.label))?;
                    let task = if function.has_ensures { Task::Audit } else { Task::Build };
                    return self
                        .begin_theory(opened.sources(function)?, Settings { task, ..Settings::default() })
                        .map(|()| None);
                }
                let name = format!("{}:{}", path.display(), function.label);
                if command == Command::RunPython {
                    (self.python, *effect) = (Some(name), Some(Effect::Quit));
                } else {
                    menu.to_import = name.parse().ok();
                    return said(format!("Reading the signature of {name}"));
                }
            }
            (Command::NewTheory, _) | (Command::Confirm, Some(Entry::NewTheory)) => {
                self.overlays.push(Overlay::Editor(Editor::blank().into()));
            }
            (Command::Library, _) | (Command::Confirm, Some(Entry::Library)) => {
                self.overlays.push(Overlay::Library(Choice::default()));
            }
            (Command::Confirm, Some(Entry::Example(example))) => {
                let sources = shipped::example(&example.name).ok_or(Refusal::NoExample)?;
                let task = match example.name.split('/').next() {
                    Some("adequacy") => Task::Adequacy,
                    Some("audit") => Task::Audit,
                    _ => Task::Build,
                };
                // A study's few clauses were chosen for an exact result.
                let strategy = if example.study().is_some() { Strategy::Exhaustive } else { Strategy::Guided };
                self.begin_theory(sources, Settings { task, strategy, ..Settings::default() })?;
            }
            (Command::Confirm, Some(Entry::Session(summary))) => {
                let (store, session) = Store::open(&summary.path)?;
                self.begin(Work { saved: Some(Ok(())), ..Work::new(session, Some(store))? });
            }
            (Command::Replay, Some(Entry::Session(summary))) => {
                let session = Session::read(&summary.path)?;
                self.begin(Work::new(session, None)?);
            }
            _ => {}
        }
        Ok(None)
    }

    pub(super) fn begin_theory(&mut self, mut sources: Sources, settings: Settings) -> Result<(), Refusal> {
        let theory = sources.load()?;
        let session = Session::new(sources, settings);
        self.begin(Work::new(session, Some(Store::create(None, &theory.name)))?);
        Ok(())
    }

    pub(super) fn in_overlay(&mut self, command: Command, key: &str, was_warned: bool) -> Outcome {
        let Some((top, below)) = self.overlays.split_last_mut() else { return Ok(None) };
        match (top, command) {
            (Overlay::Editor(editor), Command::Back) if editor.is_changed() && !was_warned => {
                self.warned = true;
                return Err(Refusal::UnusedChanges(key.into()));
            }
            (_, Command::Back) => _ = self.overlays.pop(),
            (Overlay::Help(_, scroll), Command::Move) => {
                scroll.set(scroll.get().saturating_add_signed(movement(key).0))
            }
            (Overlay::Library(choice), Command::Move) => choice.step(movement(key), library::entries().len()),
            (Overlay::Library(choice), Command::Confirm) => {
                if let (Some(Overlay::Editor(editor)), Some(entry)) =
                    (below.last_mut(), library::entries().get(choice.index))
                {
                    editor.insert(&call(entry));
                }
                self.overlays.pop();
            }
            (Overlay::Editor(editor), Command::Undo) => editor.edit(|area| area.undo()),
            (Overlay::Editor(editor), Command::Redo) => editor.edit(|area| area.redo()),
            (Overlay::Editor(editor), Command::GoToError) => editor.go_to_error(),
            (Overlay::Editor(_), Command::Library) => self.overlays.push(Overlay::Library(Choice::default())),
            (Overlay::Editor(editor), Command::Confirm) => {
                editor.go_to_error();
                let Checked { sources, theory, .. } = editor.checked.clone().map_err(|_| Refusal::ErrorInEditor)?;
                let is_changed = editor.is_changed();
                return self.use_theory(sources, &theory.name, is_changed);
            }
            (Overlay::Prompt(_), Command::Confirm) => return self.write_prompted(),
            (Overlay::Hint(hint), Command::Confirm) => {
                let text = hint.text();
                let (Some(checked), Base::Work(work)) = (&hint.checked, &mut self.base) else { return Ok(None) };
                checked.as_ref().map_err(|_| Refusal::ErrorInEditor)?;
                return work.take_hint(text).inspect(|_| _ = self.overlays.pop());
            }
            (Overlay::WriteBack(change), Command::Move) => {
                change.scroll.set(change.scroll.get().saturating_add_signed(movement(key).0))
            }
            (Overlay::WriteBack(_), Command::Confirm) => return self.write_back(),
            (Overlay::History(_), _) => return self.in_history(command, key),
            _ => {}
        }
        Ok(None)
    }

    fn use_theory(&mut self, mut sources: Sources, name: &str, is_changed: bool) -> Outcome {
        let Base::Work(work) = &mut self.base else {
            let text = sources.files.remove(&sources.main).unwrap_or_default();
            sources.main = format!("{name}.spec");
            self.begin_theory(sources.with_text(&text), Settings::default())?;
            self.work_mut().into_iter().for_each(|work| work.save());
            return Ok(None);
        };
        self.overlays.pop();
        if !is_changed {
            return Ok(None);
        }
        // Clauses fixed by a follow-up would stand in for the vocabulary that was just edited.
        let settings = Settings { clauses: Vec::new(), ..work.session.settings().clone() };
        work.change(|session| session.change(sources, settings));
        said("The session has the new theory, and every answer")
    }

    fn in_history(&mut self, command: Command, key: &str) -> Outcome {
        let (Some(Overlay::History(choice)), Base::Work(work)) = (self.overlays.last_mut(), &mut self.base) else {
            return Ok(None);
        };
        let index = choice.index;
        let outcome = match command {
            Command::Confirm => return work.ask_again(index).inspect(|_| _ = self.overlays.pop()),
            Command::Judge(verdict) => work.overrule(index, verdict),
            Command::Only => work.toggle_only(index),
            Command::Remove if index < work.answers().len() => {
                work.change(|session| session.remove(index));
                said(format!("Removed answer {}; u brings it back", index + 1))
            }
            Command::Undo | Command::Redo => work.run(command, key),
            _ => Ok(None),
        };
        choice.step(if command == Command::Move { movement(key) } else { (0, 0) }, work.answers().len());
        outcome
    }
}

/// `def sorted(int[] a) = …` gives `sorted(a)`.
fn call(entry: &library::Entry) -> String {
    let parameters = entry.definition.split(['(', ')']).nth(1).unwrap_or("");
    let names: Vec<&str> = parameters.split(',').filter_map(|parameter| parameter.split_whitespace().last()).collect();
    format!("{}({})", entry.name, names.join(", "))
}
