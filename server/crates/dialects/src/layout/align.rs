//! Keeps in line what the author has lined up: tables of facts, and columns of necks, literals or operators.

use std::collections::BTreeMap;

use super::lines::{Line, Place};
use super::page::Page;
use super::token::{Role, has_line_end};

/// A token may line up with the same token this many lines above. Any other must be on the line before.
const REACH: usize = 4;

/// Returns whether any gap is now wider than the style has it. The first token of a line gets the
/// blanks that it needs beyond its indentation.
pub fn inside_lines(page: &mut Page, lines: &[Line]) -> bool {
    for line in lines.iter().filter(|line| line.place != Place::Kept) {
        page.cells[line.tokens.start].blanks = Some(0);
    }
    let mut lines: Vec<&Line> = lines.iter().filter(|line| line.family().is_some()).collect();
    lines.sort_by_key(|line| line.family());
    let mut has_padding = false;
    for family in lines.chunk_by(|above, below| above.family() == below.family()).filter(|it| it.len() > 1) {
        let free = keep_tables(page, family);
        has_padding |= family.iter().zip(&free).any(|(line, free)| *free > line.tokens.start);
        has_padding |= keep_columns(page, family, &free);
    }
    has_padding
}

/// A table is a run of lines with the same first word, two of which are padded so that their arguments
/// line up. Its rows keep their spaces up to a neck or a comment. Returns each line's first token after those.
fn keep_tables(page: &mut Page, family: &[&Line]) -> Vec<usize> {
    let row = |page: &Page, line: &Line| {
        let is_cell = |index: &usize| page.tokens[*index].is_code() && page.tokens[*index].role != Role::Lead;
        line.tokens.start..line.tokens.start + line.tokens.clone().take_while(is_cell).count()
    };
    let name = |line: &Line| page.token(line.tokens.start);
    let runs: Vec<&[&Line]> = family.chunk_by(|above, below| name(above) == name(below)).collect();
    let mut free = Vec::with_capacity(family.len());
    for run in runs {
        let is_table = run.windows(2).any(|pair| {
            let starts = [pair[0].tokens.start, pair[1].tokens.start];
            row(page, pair[0])
                .zip(row(page, pair[1]))
                .skip(1)
                .any(|cells| are_padded_alike(page, starts, cells.into()))
        });
        for line in run {
            let kept = if is_table { row(page, line) } else { line.tokens.start..line.tokens.start };
            free.push(kept.end);
            for index in kept.skip(1) {
                page.cells[index].blanks = page.cells[index].blanks.map(|_| page.old_blanks(index));
            }
        }
    }
    free
}

/// Whether different gaps make two arguments start or end at the same place in their lines.
fn are_padded_alike(page: &Page, starts: [usize; 2], cells: [usize; 2]) -> bool {
    let is_argument = |index: usize| {
        matches!(page.tokens[index - 1].role, Role::Open | Role::Comma)
            || page.tokens[index].role == Role::Comma
    };
    let is_padded =
        |index: usize| page.cells[index].blanks.is_some_and(|usual| page.old_blanks(index) > usual);
    let edges = |row: usize| {
        let (cell, margin) = (&page.cells[cells[row]], page.cells[starts[row]].old_column);
        (cell.old_column.wrapping_sub(margin), cell.old_end.wrapping_sub(margin))
    };
    page.old_blanks(cells[0]) != page.old_blanks(cells[1])
        && cells.into_iter().all(is_argument)
        && cells.into_iter().any(is_padded)
        && (edges(0).0 == edges(1).0 || edges(0).1 == edges(1).1)
}

/// Tokens that started in one column, one of them after padding, start in one column again: the first that fits all.
fn keep_columns(page: &mut Page, family: &[&Line], free: &[usize]) -> bool {
    let is_padded = |page: &Page, index: usize| match page.cells[index].starts_line {
        true => page.cells[index].old_column > 0,
        false => page.old_blanks(index) > 1,
    };
    if !family
        .iter()
        .zip(free)
        .any(|(line, free)| movable(page, line, *free).any(|index| is_padded(page, index)))
    {
        return false;
    }
    // For each line, the token up to which its columns are known, and where that token's gap starts.
    let mut known: Vec<(usize, usize)> = family.iter().map(|line| (line.tokens.start, 0)).collect();
    let mut has_padding = false;
    for column in columns(page, family, free) {
        if column.len() < 2 || !column.iter().any(|(_, index)| is_padded(page, *index)) {
            continue;
        }
        for (row, index) in &column {
            let (from, start) = known[*row];
            known[*row] =
                (*index, (from..*index).fold(start, |end, at| page.end_after(page.start_after(end, at), at)));
        }
        let usual = |(row, index): &(usize, usize)| page.start_after(known[*row].1, *index);
        let target = column.iter().map(usual).max().unwrap_or(0);
        has_padding |= column.iter().any(|member| usual(member) < target);
        column.iter().for_each(|(row, index)| page.cells[*index].blanks = Some(target - known[*row].1));
    }
    has_padding
}

/// The tokens that padding may move: those after a space, and the neck that starts a constraint.
fn movable(page: &Page, line: &Line, free: usize) -> impl Iterator<Item = usize> {
    let on_first_line = line.tokens.clone().take_while(|index| {
        page.tokens[*index].is_code()
            && (page.cells[*index].starts_line || !has_line_end(page.token(index - 1)))
    });
    on_first_line.filter(move |index| match page.cells[*index].starts_line {
        true => page.token(*index) == ":-" && page.tokens[*index].starts_statement,
        false => *index >= free && page.cells[*index].blanks == Some(1),
    })
}

/// The tokens that stood above each other, from left to right, each with its row.
fn columns(page: &Page, family: &[&Line], free: &[usize]) -> Vec<Vec<(usize, usize)>> {
    let mut columns: BTreeMap<usize, Vec<Vec<(usize, usize)>>> = BTreeMap::new();
    let before = |index: usize| (!page.cells[index].starts_line).then(|| page.token(index - 1));
    for (row, line) in family.iter().enumerate() {
        for index in movable(page, line, free[row]) {
            let continues = |column: &&mut Vec<(usize, usize)>| {
                let (above_row, above) = column[column.len() - 1];
                (row - above_row <= REACH && page.token(above) == page.token(index))
                    || (row - above_row == 1 && before(above) == before(index))
            };
            let here = columns.entry(page.cells[index].old_column).or_default();
            match here.iter_mut().rev().take(REACH).find(continues) {
                Some(column) => column.push((row, index)),
                None => here.push(vec![(row, index)]),
            }
        }
    }
    columns.into_values().flatten().collect()
}
