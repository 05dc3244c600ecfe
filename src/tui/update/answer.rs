//! Answering the card in view, and changing an old answer.

use logic::Behavior;
use session::{Answer, Ask, Verdict};

use super::{Outcome, said};
use crate::tui::error::Refusal;
use crate::tui::state::{Card, Form, Message, Origin, Target, Work, completed};
use crate::tui::words;

impl Work {
    pub(super) fn judge(&mut self, verdict: Verdict, only: bool) -> Outcome {
        let of_inputs = self.live_card().is_some_and(|card| self.selects_inputs(card));
        let Some(card) = self.card.as_mut().filter(|card| !card.is_spent) else { return Ok(None) };
        if let Some(form) = card.form.as_mut().filter(|_| verdict == Verdict::Yes) {
            if !card.selection.is_empty() {
                return Err(Refusal::ReasonForOutput);
            }
            card.behavior = form.finish(&self.theory, &card.behavior)?;
        }
        if !card.selection.is_empty() && verdict != Verdict::Skip {
            if verdict == Verdict::DontCare && !of_inputs {
                return Err(Refusal::OutputAsReason);
            }
            if card.previews.is_none() {
                card.held = Some((verdict, only));
                return Ok(None);
            }
            if let Some(index) = card.contradicted_by(verdict) {
                return Err(Refusal::Contradiction { index });
            }
        }
        let answer = Answer { only, ..card.answer(&self.theory, card.ask, verdict) };
        let index = if let Origin::Answer(index) = card.origin { Some(index) } else { None };
        self.questions += 1;
        self.put(index, answer)
    }

    /// Adds an answer, or replaces the one at `index`.
    fn put(&mut self, index: Option<usize>, answer: Answer) -> Outcome {
        let number = index.unwrap_or(self.session.answers().len()) + 1;
        let report = format!("Answer {number}: {}", words::answer(&self.theory, &answer));
        self.change(|session| match index {
            Some(index) => session.replace(index, answer),
            None => session.push(answer),
        });
        Ok(Some(Message::Answered(report)))
    }

    pub(super) fn select(&mut self) -> Outcome {
        let Some(card) = self.card.as_mut().filter(|card| card.view.is_some()) else { return Ok(None) };
        self.focus = None;
        if card.cursor.is_none() {
            card.move_cursor(&self.theory, (0, 0));
            return said("Move with the arrows; space selects the values or clauses that decide it");
        }
        card.toggle()?;
        self.renew_ticket();
        let is_refused = self.live_card().is_some_and(|card| card.ask == Ask::Output && !self.selects_inputs(card));
        match self.card.as_mut().filter(|_| is_refused) {
            Some(card) => card.toggle().and(Err(Refusal::OutputAsReason)),
            None => Ok(None),
        }
    }

    pub(super) fn set_typing(&mut self, is_typing: bool) {
        self.focus.take_if(|_| is_typing);
        self.card.iter_mut().for_each(|card| card.set_typing(is_typing));
    }

    /// Enter in a form.
    pub(super) fn confirm(&mut self) -> Outcome {
        let Some(card) = &mut self.card else { return Ok(None) };
        let (is_typed, goes_on) = (card.is_typed(), card.enter_goes_on());
        let Some(form) = &mut card.form else { return Ok(None) };
        if !is_typed {
            let card = Card::new(&self.theory, card.ask, &form.finish(&self.theory, &card.behavior)?, card.origin);
            self.show_card(card);
            Ok(None)
        } else if goes_on {
            form.go_to(form.current + 1);
            self.set_typing(true);
            Ok(None)
        } else {
            self.judge(Verdict::Yes, self.only && self.theory.is_contract())
        }
    }

    /// Opens the behavior in view for typing. On the last screen, that of the last answer.
    pub(super) fn edit(&mut self) -> Outcome {
        let card = self.live_card();
        let ask = if card.is_some_and(|card| card.ask == Ask::Input) { Ask::Input } else { Ask::Verdict };
        let last = || {
            self.answers()
                .iter()
                .rev()
                .filter(|answer| !answer.is_blank())
                .find_map(|answer| answer.behavior(&self.theory))
        };
        let behavior: Behavior = card.map(Card::shown).or_else(last).unwrap_or_default();
        let behavior = if ask == Ask::Input { behavior } else { completed(&self.theory, &behavior) };
        let vars: Vec<_> = self.theory.slots().into_iter().take(behavior.0.len()).collect();
        if vars.is_empty() {
            return Err(Refusal::NoValue);
        }
        let first = match card.map(|card| (&card.cursor, card.ask)) {
            Some((Some(Target::Part(part)), _)) => part.var().slot,
            Some((_, Ask::Verdict)) => self.theory.input_count(),
            _ => 0,
        };
        let origin = card.map(|card| card.origin).filter(|origin| *origin != Origin::Asked).unwrap_or(Origin::User);
        let form = Some(Form::new(vars, &behavior, first));
        self.show_card(Card { form, ..Card::new(&self.theory, ask, &behavior, origin) });
        Ok(None)
    }

    pub(super) fn ask_again(&mut self, index: usize) -> Outcome {
        let Some(answer) = self.session.answers().get(index) else { return Ok(None) };
        let behavior = answer.behavior(&self.theory).ok_or(Refusal::OtherVariables)?;
        if answer.ask == Ask::Output || (answer.ask, answer.verdict) == (Ask::Example, Verdict::Yes) {
            self.only = answer.only;
        }
        self.show_card(Card::new(&self.theory, answer.ask, &behavior, Origin::Answer(index)));
        Ok(None)
    }

    /// Gives an old answer another verdict. Its reason was for the old verdict, so that goes.
    pub(super) fn overrule(&mut self, index: usize, verdict: Verdict) -> Outcome {
        let Some(old) = self.session.answers().get(index).filter(|old| old.verdict != verdict) else { return Ok(None) };
        let mut answer = Answer { verdict, only: false, because: Vec::new(), clauses: Vec::new(), ..old.clone() };
        match (old.ask, verdict) {
            (Ask::Input, Verdict::DontCare) => answer.verdict = Verdict::No,
            _ if old.is_blank() => return Err(Refusal::NoValues),
            // What was typed is kept, so that the answer can be changed back.
            (Ask::Example, _) => answer.ask = Ask::Verdict,
            (Ask::Output, _) if !old.outputs.is_empty() => answer.ask = Ask::Verdict,
            (Ask::Output, Verdict::Yes | Verdict::No) => {
                return Err(Refusal::NoOutput);
            }
            _ => {}
        }
        self.put(Some(index), answer)
    }

    pub(super) fn toggle_only(&mut self, index: usize) -> Outcome {
        match self.session.answers().get(index) {
            Some(old) if old.verdict == Verdict::Yes && !old.outputs.is_empty() => {
                self.put(Some(index), Answer { only: !old.only, ..old.clone() })
            }
            _ => Err(Refusal::OnlyIfRight),
        }
    }
}
