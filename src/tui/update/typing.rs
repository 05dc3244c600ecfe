//! Keys in a value's field. In a collection, the arrows and the deleting keys work on whole cells.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui_textarea::CursorMove;

use crate::tui::commands;
use crate::tui::state::{Form, Notation, Selected};

pub fn is_for_field(form: &Form, key: KeyEvent) -> bool {
    use KeyCode::*;
    let is_editing =
        form.notation() != Notation::Truth && matches!(key.code, Backspace | Delete | Left | Right | Home | End);
    commands::typed(key).map_or(is_editing, |c| form.takes(c))
}

pub fn type_in(form: &mut Form, key: KeyEvent) {
    match (form.notation(), commands::typed(key), form.selected) {
        (Notation::Truth, Some(c), _) => form.edit(|field| {
            let truth = if c == ' ' { field.lines() != ["true"] } else { "ty1".contains(c) };
            field.select_all();
            field.insert_str(truth.to_string());
        }),
        (_, Some(' ' | ','), Selected::Cell(at)) => {
            form.go_after_cell(at);
            form.edit(|field| _ = field.input(key));
        }
        (Notation::Text, None, Selected::All) => enter_text(form, key),
        (_, None, _) if on_cells(form, key.code) => {}
        _ => form.edit(|field| _ = field.input(key)),
    }
}

/// The first key in a text that it keeps. Right and Delete start at its head, and the others at its end.
fn enter_text(form: &mut Form, key: KeyEvent) {
    form.edit(|field| {
        field.cancel_selection();
        field.move_cursor(if matches!(key.code, KeyCode::Right | KeyCode::Delete) {
            CursorMove::Head
        } else {
            CursorMove::End
        });
        if key.code != KeyCode::Right {
            field.input(key);
        }
    });
}

/// Returns whether the key was one for whole cells.
fn on_cells(form: &mut Form, key: KeyCode) -> bool {
    use KeyCode::*;
    let Some(last) = form.cell_count().checked_sub(1) else { return false };
    let (is_numbers, here) = (form.notation() == Notation::Numbers, form.cell().unwrap_or(0));
    match (form.selected, key) {
        (Selected::Nothing, Backspace | Delete) => return false,
        (Selected::Nothing, _) if !is_numbers => return false,
        (Selected::All, Right) | (_, Home) => form.select_cell(0),
        (Selected::All, Left) => form.select_cell(last),
        (Selected::Nothing, Left) => form.select_cell(here),
        (_, Left) => form.select_cell(here.saturating_sub(1)),
        (_, Right) => form.select_cell(here + 1),
        (_, End) => form.go_after_cell(last),
        (selected, _) => {
            let at = if (selected, key) == (Selected::All, Backspace) { last } else { here };
            form.remove_cell(at);
            let next = if key == Backspace { at.saturating_sub(1) } else { at };
            form.select_cell(next);
        }
    }
    true
}
