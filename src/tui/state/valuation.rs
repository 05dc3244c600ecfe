//! Which clauses the valuation pane shows, and of which behavior.

use logic::Behavior;
use session::{Ask, Literal, View};

use super::{Card, Work};

#[derive(Default)]
pub struct Valuation {
    pub literals: Vec<Literal>,
    /// The card's own is held back, since it would give away what the formula expects.
    pub is_withheld: bool,
    /// The index of the answer whose valuation stands in for it.
    pub answer: Option<usize>,
}

impl Work {
    pub fn valuation_of(&self, card: &Card) -> Valuation {
        let is_being_typed = card.form.as_ref().is_some_and(|form| form.is_open);
        if card.is_typed() && is_being_typed {
            let mut answers = self.answers().iter().enumerate().rev();
            let whole = |behavior: &Behavior| behavior.0.len() == self.theory.slots().len();
            let last = answers.find_map(|(at, answer)| Some((at, answer.behavior(&self.theory).filter(whole)?)));
            let literals = last.iter().flat_map(|(_, behavior)| self.revalued(self.view(), behavior)).collect();
            return Valuation { literals, is_withheld: true, answer: last.map(|(at, _)| at) };
        }
        let literals = match is_being_typed {
            true => self.revalued(card.view.as_ref().or(self.view()), &card.shown()),
            false => card.valuation().to_vec(),
        };
        Valuation { literals, ..Valuation::default() }
    }

    /// The clauses of `view`, on another behavior.
    fn revalued(&self, view: Option<&View>, behavior: &Behavior) -> Vec<Literal> {
        let mut sources = self.session.sources().clone();
        let updated = |literal: &Literal| {
            let claim = sources.formula(&self.theory, literal.claim.as_ref()?).ok()?;
            let still_holds = claim.within(behavior.0.len()).then(|| claim.holds(behavior))?;
            Some(Literal { truth: literal.truth == still_holds, ..literal.clone() })
        };
        view.into_iter().flat_map(|view| &view.valuation).filter_map(updated).collect()
    }

    /// `view` for a card that asks `ask`. Where values are typed, only clauses about a given input are left to select.
    pub(super) fn view_for(&self, ask: Ask, mut view: View) -> View {
        let (inputs, mut sources) = (self.theory.input_count(), self.session.sources().clone());
        let mut is_of_inputs =
            |claim: &str| sources.formula(&self.theory, claim).is_ok_and(|claim| claim.within(inputs));
        match ask {
            Ask::Output => view.valuation.retain(|literal| literal.claim.as_deref().is_some_and(&mut is_of_inputs)),
            Ask::Example => view.valuation.clear(),
            Ask::Verdict | Ask::Input => {}
        }
        view
    }
}
