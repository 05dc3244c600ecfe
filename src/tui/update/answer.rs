//! Answering the card in view, and changing an old answer.

use logic::{Behavior, Var};
use session::{Answer, Ask, Verdict};

use super::{Outcome, said};
use crate::tui::error::Refusal;
use crate::tui::state::{Card, Form, Message, Origin, Target, Work, completed};
use crate::tui::words;

impl Work {
    pub(super) fn judge(&mut self, verdict: Verdict, only: bool) -> Outcome {
        let of_inputs = self.live_card().is_some_and(|card| self.selects_inputs(card));
        let Some(card) = self.card.as_mut().filter(|card| !card.is_spent) else { return Ok(None) };
        match (&mut card.form, verdict) {
            (Some(_), Verdict::Yes) if !card.selection.is_empty() => return Err(Refusal::ReasonForOutput),
            (Some(form), Verdict::Yes) => card.behavior = form.finish(&self.theory, &card.behavior, usize::MAX)?,
            (Some(form), Verdict::DontCare) if card.ask == Ask::Example => {
                let input = form.finish(&self.theory, &card.behavior, self.theory.input_count())?;
                return self.record(Answer::new(&self.theory, Ask::Input, &input, Verdict::No));
            }
            // The engine did not ask this, so there is nothing to tell it.
            (Some(_), Verdict::Skip) if matches!(card.origin, Origin::User | Origin::Correction) => {
                self.show_question();
                return Ok(None);
            }
            _ => {}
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
        self.record(answer)
    }

    /// The answer to the card in view.
    fn record(&mut self, answer: Answer) -> Outcome {
        let Some(card) = self.live_card() else { return Ok(None) };
        let index = if let Origin::Answer(index) = card.origin { Some(index) } else { None };
        let (surprise, correction) = (self.surprise(card, &answer), self.correction(card, &answer));
        self.questions += 1;
        let message = self.put(index, answer)?;
        correction.into_iter().for_each(|card| self.show_card(card));
        Ok(surprise.map(Message::Done).or(message))
    }

    /// Tells what the formula expected, if the user typed something else. One who has slipped then sees it at once.
    fn surprise(&self, card: &Card, answer: &Answer) -> Option<String> {
        let post = self.view()?.specification.post();
        let guess = card.guess.as_ref().filter(|guess| answer.verdict == Verdict::Yes && post.holds(guess))?;
        let outputs = |behavior: &Behavior| {
            let pair = |var: &Var| format!("{var} = {}", behavior.0[var.slot].shown(&var.sort));
            self.theory.outputs().iter().map(pair).collect::<Vec<_>>().join(", ")
        };
        let (number, given) = (self.answers().len() + 1, &card.behavior);
        (!post.holds(given))
            .then(|| format!("Answer {number}: {}. The formula expected {}", outputs(given), outputs(guess)))
    }

    /// After a no to an output, asks for the right one, unless that is known. The no is recorded either way.
    fn correction(&self, card: &Card, answer: &Answer) -> Option<Card> {
        let is_plain_no = (answer.ask, answer.verdict) == (Ask::Verdict, Verdict::No) && card.selection.is_empty();
        let may_type = self.theory.is_contract() && self.is_guided() && !self.session.settings().yes_no_only;
        let gives_it =
            |old: &Answer| old.verdict == Verdict::Yes && !old.outputs.is_empty() && old.inputs == answer.inputs;
        (is_plain_no && may_type && !self.answers().iter().any(gives_it))
            .then(|| Card::new(&self.theory, Ask::Output, &card.behavior, Origin::Correction))
    }

    /// Adds an answer, or replaces the one at `index`.
    fn put(&mut self, index: Option<usize>, answer: Answer) -> Outcome {
        let number = index.unwrap_or(self.session.answers().len()) + 1;
        let report = format!("Answer {number}: {}", words::answer(&self.theory, &answer));
        let candidates = self.held_candidates();
        self.change(|session| {
            session.add_hints(candidates);
            match index {
                Some(index) => session.replace(index, answer),
                None => session.push(answer),
            }
        });
        Ok(Some(Message::Answered(report)))
    }

    /// Whether a yes to the card in view says that no other output is right.
    pub(super) fn marks_as_only(&self) -> bool {
        let applies = |card: &Card| card.is_typed() || (card.ask == Ask::Verdict && self.is_guided());
        self.one_output == Some(true) && self.theory.is_contract() && self.live_card().is_some_and(applies)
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
        let is_typed = card.is_typed();
        let Some(form) = &mut card.form else { return Ok(None) };
        if !is_typed {
            let behavior = form.finish(&self.theory, &card.behavior, usize::MAX)?;
            let card = Card::new(&self.theory, card.ask, &behavior, card.origin);
            self.show_card(card);
            Ok(None)
        } else if form.is_open && form.has_next() {
            Ok(form.advance().map(|()| None)?)
        } else {
            self.judge(Verdict::Yes, self.marks_as_only())
        }
    }

    /// Opens the behavior in view for typing, and on the last screen that of the last answer. Where outputs are typed,
    /// there is no behavior yet, so it asks for a whole example.
    pub(super) fn edit(&mut self) -> Outcome {
        let card = self.live_card();
        if self.theory.is_contract() && card.map_or(self.is_guided(), Card::is_typed) {
            self.show_card(Card::new(&self.theory, Ask::Example, &Behavior::default(), Origin::User));
            return Ok(None);
        }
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
            self.one_output = Some(answer.only).filter(|_| answer.verdict == Verdict::Yes).or(self.one_output);
        }
        let mut card = Card::new(&self.theory, answer.ask, &behavior, Origin::Answer(index));
        card.fill_in(&self.theory, &Vec::from_iter(0..answer.inputs.len()));
        self.show_card(card);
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
