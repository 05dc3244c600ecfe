//! Which chore is due, and what its outcome changes.

use session::Settings;

use super::{Outcome, said};
use crate::proposer::Candidates;
use crate::tui::chores::{Chore, Done, Subject};
use crate::tui::error::Refusal;
use crate::tui::state::{App, Base, Proposal, ResultCheck, Work};
use crate::tui::words;

impl App {
    /// Each is given once.
    pub fn next_chore(&mut self) -> Option<Chore> {
        match &mut self.base {
            Base::Menu(menu) => menu.next_chore(),
            Base::Work(work) => work.next_chore(),
        }
    }

    pub fn chore_done(&mut self, done: Done) {
        match (done, &mut self.base) {
            (Done::Read(file, functions), Base::Menu(menu)) => menu.take_functions(file, functions),
            (Done::Check(Subject::Listed(file, function), checked), Base::Menu(menu)) => {
                menu.take_check(file, function, checked)
            }
            (Done::Check(Subject::Result(serial), checked), Base::Work(work)) => {
                if matches!(work.check, ResultCheck::Running(wanted) if wanted == serial) {
                    work.check = ResultCheck::Done(checked);
                }
            }
            // A user who has opened something else meanwhile is left there.
            (Done::Signature(sources), Base::Menu(_)) if self.overlays.is_empty() => {
                let begun =
                    sources.map_err(Refusal::from).and_then(|sources| self.begin_theory(sources, Settings::default()));
                self.tell(begun.map(|()| None));
            }
            (Done::Propose(candidates), Base::Work(work)) => {
                work.proposal = Proposal::None;
                let outcome = candidates.map_err(Refusal::from).and_then(|candidates| work.take_candidates(candidates));
                self.tell(outcome);
            }
            _ => {}
        }
    }
}

impl Work {
    fn next_chore(&mut self) -> Option<Chore> {
        let step = self.step.as_ref().filter(|_| self.current_step().is_some())?;
        if matches!(self.check, ResultCheck::Due) {
            self.check = ResultCheck::Running(self.ticket);
            return Some(Chore::Check(Subject::Result(self.ticket), step.result(&self.theory).into(), None));
        }
        let is_free = matches!(self.proposal, Proposal::None);
        let proposer = self.proposer.as_mut().filter(|proposer| is_free && proposer.is_due(&self.session, step))?;
        self.proposal = Proposal::Awaited;
        let request = proposer.request(&self.session, &self.theory);
        Some(Chore::Propose(request, (self.session.sources().clone(), self.theory.clone()).into()))
    }

    fn take_candidates(&mut self, Candidates { texts, complaints }: Candidates) -> Outcome {
        let report = format!("The proposer gave {}", words::count(texts.len(), "candidate"));
        self.proposal = Proposal::Held(texts);
        self.use_held_candidates_if_unseen();
        said([report].into_iter().chain(complaints).collect::<Vec<_>>().join("; "))
    }

    /// A question that the user may be reading is never swapped. The candidates then wait for its answer.
    pub(super) fn use_held_candidates_if_unseen(&mut self) {
        if self.live_card().is_none() && matches!(self.proposal, Proposal::Held(_)) {
            let (texts, mut session) = (self.held_candidates(), self.session.clone());
            if session.add_hints(texts) > 0 {
                self.change(|current| *current = session);
            }
        }
    }

    pub(super) fn held_candidates(&mut self) -> Vec<String> {
        let Proposal::Held(texts) = &mut self.proposal else { return Vec::new() };
        let texts = std::mem::take(texts);
        self.proposal = Proposal::None;
        texts
    }
}
