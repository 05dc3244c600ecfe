//! What a session on the screen asks of the engine, and what it makes of the reply.

use session::{Ask, Next, Step, Verdict};

use super::{Activity, Card, Origin, ResultCheck, Target, Work};
use crate::tui::error::Stoppage;
use crate::tui::worker::{Job, Reply, Request};

impl Work {
    /// Whether the engine owes the screen something.
    pub fn is_waiting(&self) -> bool {
        let wants = |card: &Card| match &card.view {
            None => card.form.is_none() || card.ask == Ask::Output,
            Some(_) => !card.selection.is_empty() && card.previews.is_none(),
        };
        match self.activity {
            Activity::Thinking => true,
            Activity::Ready => self.replay.is_none() && self.live_card().is_some_and(wants),
            Activity::Halted(_) => false,
        }
    }

    /// What the engine is to do for `ticket`.
    pub fn job(&self) -> Option<Job> {
        if !self.is_waiting() {
            return None;
        }
        let mut answers = self.answers().to_vec();
        let request = match self.live_card().filter(|_| self.activity == Activity::Ready) {
            None => self.recorded().cloned().map_or(Request::Step, Request::Review),
            Some(card) if card.view.is_none() => {
                if let Origin::Answer(index) = card.origin {
                    answers.truncate(index);
                }
                Request::Review(card.answer(&self.theory, card.ask, Verdict::Yes))
            }
            Some(card) => {
                if let Origin::Answer(index) = card.origin {
                    // Skipped and not removed, so that the other answers keep their numbers.
                    answers[index].verdict = Verdict::Skip;
                }
                let of_input = card.ask == Ask::Verdict && self.theory.is_contract() && self.selects_inputs(card);
                let asked = if card.ask == Ask::Output { Ask::Input } else { card.ask };
                let asks = [asked].into_iter().chain(of_input.then_some(Ask::Input));
                Request::Previews(asks.map(|ask| card.answer(&self.theory, ask, Verdict::Yes)).collect())
            }
        };
        let (sources, settings) = (self.session.sources().clone(), self.session.settings().clone());
        Some(Job { ticket: self.ticket, sources, settings, answers, request })
    }

    pub fn receive(&mut self, reply: Reply) {
        self.renew_ticket();
        match (reply, &mut self.card) {
            (Reply::Failed(cause), _) => self.halt(cause),
            (Reply::Review(step, _), Some(Card { ask, .. })) if self.replay.is_none() => {
                let ask = *ask;
                let view = self.view_for(ask, step.view);
                if let Some(card) = &mut self.card {
                    card.view = Some(view);
                }
            }
            (Reply::Step(step, commentary) | Reply::Review(step, commentary), _) => {
                self.commentary = commentary;
                self.arrive(step);
            }
            (Reply::Previews(previews), Some(card)) => card.previews = Some(previews),
            (Reply::Previews(_), None) => {}
        }
    }

    pub fn halt(&mut self, cause: Stoppage) {
        (self.activity, self.card, self.step) = (Activity::Halted(cause.to_string()), None, None);
        self.renew_ticket();
    }

    fn arrive(&mut self, step: Step) {
        self.earlier_lines = self.step.as_ref().map(|step| step.lines(&self.theory));
        if matches!(step.next, Next::End(_)) && self.replay.is_none() {
            self.session.record(&step, &self.theory);
            self.save();
        }
        if step.status().is_finished() && !self.is_adequacy() {
            self.check = ResultCheck::Due;
        }
        (self.activity, self.step, self.focus) = (Activity::Ready, Some(step), None);
        self.shift.set(0);
        if let Some(claims) = self.recorded().map(|answer| answer.clauses.clone()) {
            let view = self.view().cloned();
            let Some(card) = &mut self.card else { return };
            card.view = view;
            let is_claimed = |at: &usize| card.valuation()[*at].claim.as_ref().is_some_and(|c| claims.contains(c));
            let claimed: Vec<usize> = (0..card.valuation().len()).filter(is_claimed).collect();
            card.selection.extend(claimed.into_iter().map(Target::Clause));
        } else if self.live_card().is_none_or(|card| card.origin == Origin::Asked) {
            self.show_question();
        }
    }
}
