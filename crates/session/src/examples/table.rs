//! Examples in a table, as a spreadsheet saves it or a person types it.

use logic::{Behavior, Theory, Var};
use serde_json::json;
use syntax::nearest;

use super::cell::{self, Brackets, tidy};
use super::{ExampleError, Fault, REMARKS, collected, example};
use crate::json::Object;
use crate::{Answer, excerpt};

const DELIMITERS: [u8; 4] = *b",;\t|";

/// How far down the header may be, under a title.
const TITLE_ROWS: usize = 30;

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Slot(usize),
    Extra(&'static str),
    Remark,
    Blank,
}

struct Row {
    line: usize,
    cells: Vec<String>,
}

pub fn parse(source: &str, theory: &Theory) -> Result<Vec<Answer>, Fault> {
    let slots = theory.slots();
    let known =
        |row: &Row| row.cells.iter().filter(|name| matches!(column(name, &slots), Some(Column::Slot(_)))).count();
    let candidates = DELIMITERS
        .into_iter()
        .flat_map(|delimiter| rows(source, delimiter).take(TITLE_ROWS).map(move |row| (known(&row), delimiter, row)));
    let best = candidates.filter(|(known, ..)| *known > 0).min_by_key(|(known, ..)| std::cmp::Reverse(*known));
    let Some((_, delimiter, header)) = best else {
        return Err((1, ExampleError::NoHeader(slots.iter().map(Var::to_string).collect())));
    };
    let columns = columns(&header, theory).map_err(|cause| (header.line, cause))?;
    let is_data = |row: &Row| {
        let first = row.cells.first().map(|cell| tidy(cell)).unwrap_or_default();
        let is_text = matches!(columns[0], Column::Slot(slot) if slots[slot].sort.is_text());
        row.line > header.line
            && row.cells != header.cells
            && row.cells.iter().any(|cell| !tidy(cell).is_empty())
            && (is_text || columns[0] == Column::Remark || !first.starts_with('#'))
    };
    let example = |row: Row| (row.line, from_row(&row.cells, delimiter.into(), &columns, theory, &slots));
    collected(rows(source, delimiter).filter(is_data).map(example))
}

fn rows(source: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(source.as_bytes());
    // The text is in memory and is UTF-8, and rows may be ragged, so no record is an error.
    reader.into_records().flatten().map(|record| {
        // A record's position is where the last one ended, before any empty lines.
        let (byte, line) = record.position().map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
        let skipped = source.bytes().skip(byte).take_while(|byte| *byte == b'\n').count();
        Row { line: line + skipped, cells: record.iter().map(String::from).collect() }
    })
}

/// A variable of exactly that name, then one that differs in letter case, then one of our own columns.
fn column(name: &str, slots: &[Var]) -> Option<Column> {
    let name: String = tidy(name).split_whitespace().collect();
    let lower = name.to_lowercase();
    let exact = slots.iter().find(|var| var.to_string() == name);
    let loose: Vec<&Var> = slots.iter().filter(|var| var.to_string().to_lowercase() == lower).collect();
    if let Some(var) = exact.or(loose.first().copied().filter(|_| loose.len() == 1)) {
        return Some(Column::Slot(var.slot));
    }
    match lower.as_str() {
        "answer" | "verdict" => Some(Column::Extra("answer")),
        "only" => Some(Column::Extra("only")),
        "because" => Some(Column::Extra("because")),
        "" => Some(Column::Blank),
        other => REMARKS.contains(&other).then_some(Column::Remark),
    }
}

fn columns(header: &Row, theory: &Theory) -> Result<Vec<Column>, ExampleError> {
    let slots = theory.slots();
    let names: Vec<String> = slots.iter().map(Var::to_string).collect();
    let mut columns = Vec::new();
    for name in &header.cells {
        let Some(found) = column(name, &slots) else {
            let near = nearest(&tidy(name), names.iter().map(String::as_str).chain(["answer"])).map(String::from);
            return Err(ExampleError::UnknownColumn { name: excerpt(&tidy(name)), near });
        };
        if matches!(found, Column::Slot(_) | Column::Extra(_)) && columns.contains(&found) {
            return Err(ExampleError::RepeatedColumn(excerpt(&tidy(name))));
        }
        columns.push(found);
    }
    match slots.iter().find(|var| !columns.contains(&Column::Slot(var.slot))) {
        Some(var) => Err(ExampleError::MissingColumn(var.to_string())),
        None => Ok(columns),
    }
}

fn from_row(
    cells: &[String],
    delimiter: char,
    columns: &[Column],
    theory: &Theory,
    slots: &[Var],
) -> Result<Answer, ExampleError> {
    let mut texts = vec![String::new(); slots.len()];
    let mut extras = Object::new();
    let mut cells = cells.iter();
    for column in columns {
        let mut text = cells.next().cloned().unwrap_or_default();
        match *column {
            Column::Slot(slot) => {
                // A compound value typed without quotes was split at its commas.
                let (sort, mut brackets) = (&slots[slot].sort, Brackets::default());
                let mut is_open = !sort.is_scalar() && !sort.is_text() && brackets.stay_open(&text);
                while is_open && let Some(more) = cells.next() {
                    text += &format!("{}{more}", if sort.is_number_array() { ',' } else { delimiter });
                    is_open = brackets.stay_open(more);
                }
                texts[slot] = text;
            }
            Column::Extra(key) => drop(extras.insert(key.into(), extra(key, &tidy(&text))?)),
            // As the index that a data frame is saved with.
            Column::Blank if *column == columns[0] && tidy(&text).bytes().all(|byte| byte.is_ascii_digit()) => {}
            Column::Blank if !tidy(&text).is_empty() => return Err(nameless(&text)),
            Column::Blank | Column::Remark => {}
        }
    }
    if let Some(text) = cells.find(|text| !tidy(text).is_empty()) {
        return Err(nameless(text));
    }
    let outputs = &slots[theory.input_count()..];
    let is_bare = outputs.iter().all(|var| tidy(&texts[var.slot]).is_empty());
    let is_empty_text = outputs.iter().all(|var| var.sort.is_text());
    let count = if is_bare && !is_empty_text { theory.input_count() } else { slots.len() };
    let values = slots.iter().zip(&texts).take(count).map(|(var, text)| cell::value(text, var));
    example(theory, &Behavior(values.collect::<Result<_, _>>()?), &extras)
}

fn extra(key: &str, text: &str) -> Result<serde_json::Value, ExampleError> {
    match key {
        "because" => Ok(text.split([' ', ',', ';']).filter(|part| !part.is_empty()).collect()),
        "only" if text.is_empty() => Ok(json!(false)),
        "only" => cell::truth(text).map(Into::into).ok_or_else(|| ExampleError::Only(excerpt(text))),
        _ if text.is_empty() => Err(ExampleError::NoVerdict),
        _ => Ok(json!(text)),
    }
}

fn nameless(text: &str) -> ExampleError {
    ExampleError::NamelessColumn(excerpt(&tidy(text)))
}
