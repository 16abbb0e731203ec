//! Gives each line its indentation, and each comment its column.
//!
//! A line inside a statement has a few conventional places, such as one step in, or under the first literal.
//! It takes the one that it stood nearest to, so a second run finds it there.

use rustc_hash::FxHashMap;

use super::lines::{Frame, Line, Place};
use super::page::Page;
use super::token::Role;

const STEP: usize = 4;

/// A trailing comment may line up with one this many lines above.
const REACH: usize = 4;

/// A place as it was in the text that is read, and as it is in the result.
#[derive(Clone, Copy, Default)]
struct Stop {
    old: usize,
    new: usize,
}

impl Stop {
    fn moved(self, by: isize) -> Self {
        Self { old: self.old.saturating_add_signed(by), new: self.new.saturating_add_signed(by) }
    }

    fn indented(self) -> Self {
        self.moved(STEP as isize)
    }
}

pub fn place(page: &mut Page, lines: &[Line], frames: &[Frame]) {
    let mut decided = FxHashMap::default();
    for line in lines.iter().filter(|line| line.place != Place::Comment) {
        let margin = Margins { page, lines, frames, decided: &mut decided }.of(line);
        let first = &mut page.cells[line.tokens.start];
        first.blanks = first.blanks.filter(|_| line.place != Place::Kept).map(|padding| margin + padding);
        if line.place == Place::Kept && !first.starts_line && page.tokens[line.tokens.start].is_code() {
            // The batch before this one ended inside the line.
            page.cells[line.tokens.start].blanks = page.has_plain_gap(line.tokens.start).then_some(1);
        }
        let mut end = 0;
        for index in line.tokens.clone() {
            page.cells[index].column = page.start_after(end, index);
            end = page.end_after(page.cells[index].column, index);
        }
    }
    trailing_comments(page, lines);
    comment_lines(page, lines);
}

struct Margins<'a> {
    page: &'a Page<'a>,
    lines: &'a [Line],
    frames: &'a [Frame],
    /// The first item and the first separator of a frame decide for the others.
    decided: &'a mut FxHashMap<(usize, Place), Stop>,
}

impl Margins<'_> {
    fn of(&mut self, line: &Line) -> usize {
        let old = self.page.cells[line.tokens.start].old_column;
        let nearest = |stops: Vec<Stop>| {
            stops.into_iter().min_by_key(|stop| (stop.old.abs_diff(old), stop.new)).unwrap_or_default().new
        };
        let stops = match line.place {
            Place::Statement(depth) => return usize::from(depth) * STEP,
            Place::Kept | Place::Comment => return 0,
            _ if self.decided.contains_key(&(line.frame, line.place)) => {
                return self.decided[&(line.frame, line.place)].new;
            }
            _ => self.stops(line),
        };
        let new = nearest(stops);
        if matches!(line.place, Place::Item | Place::Separator) {
            self.decided.insert((line.frame, line.place), Stop { old, new });
        }
        new
    }

    fn stops(&self, line: &Line) -> Vec<Stop> {
        let frame = &self.frames[line.frame];
        let (base, first) = (self.base(frame), line.tokens.start);
        let items =
            self.decided.get(&(line.frame, Place::Item)).map_or_else(|| self.items(frame), |it| vec![*it]);
        // A mark may stand left of the items, under the bracket or the neck's second character.
        let hanging = frame.anchor.map(|anchor| match self.page.tokens[frame.opener].role {
            Role::Open => self.stop(frame.opener),
            _ => self.stop(anchor).moved(-2),
        });
        match line.place {
            _ if frame.parent.is_none() => vec![base, base.indented()],
            Place::Separator => items.into_iter().chain(hanging).collect(),
            Place::Closer if self.page.tokens[first].role == Role::End => {
                items.into_iter().chain(hanging).chain([base]).collect()
            }
            Place::Closer => self.outer_anchors(frame).chain(hanging).chain([base]).collect(),
            Place::Continued => {
                let brace = (self.page.token(first) == "{").then_some(base);
                items.iter().flat_map(|item| [*item, item.indented()]).chain(brace).collect()
            }
            _ => items,
        }
    }

    /// Items stand under the first one, or one step in from the line or from an outer item that holds the frame.
    fn items(&self, frame: &Frame) -> Vec<Stop> {
        let anchor = frame.anchor.map(|anchor| self.stop(anchor));
        let mut stops = vec![self.base(frame).indented()];
        stops.extend(self.outer_anchors(frame).map(Stop::indented));
        if let Some(anchor) = anchor {
            stops.extend(self.outer_anchors(frame));
            // A place that is almost under the first item looks like a slip.
            stops.retain(|stop| stop.new + STEP <= anchor.new);
            stops.push(anchor);
        }
        stops
    }

    /// The first items of the frames around this one that stand on its opener's line, unless they start it.
    fn outer_anchors(&self, frame: &Frame) -> impl Iterator<Item = Stop> {
        let outer = std::iter::successors(frame.parent, |frame| self.frames[*frame].parent);
        let (start, base) = (self.lines[frame.line].tokens.start, self.base(frame));
        let anchors =
            outer.filter_map(|frame| self.frames[frame].anchor).filter(move |anchor| *anchor > start);
        anchors.map(|anchor| self.stop(anchor)).filter(move |stop| stop.new > base.new)
    }

    fn base(&self, frame: &Frame) -> Stop {
        self.stop(self.lines[frame.line].tokens.start)
    }

    fn stop(&self, index: usize) -> Stop {
        Stop { old: self.page.cells[index].old_column, new: self.page.cells[index].column }
    }
}

/// The comment that ends a line of code.
fn trailing(page: &Page, line: &Line) -> Option<usize> {
    let last = line.tokens.end - 1;
    (page.tokens[last].role == Role::Comment && line.tokens.len() > 1 && line.place != Place::Comment)
        .then_some(last)
}

/// Comments that were set off, or stood above each other, keep their column for as long as the code leaves room.
fn trailing_comments(page: &mut Page, lines: &[Line]) {
    let comments = lines.iter().enumerate().filter_map(|(row, line)| Some((row, trailing(page, line)?)));
    let comments: Vec<_> = comments.filter(|(_, index)| page.cells[*index].blanks.is_some()).collect();
    let are_aligned = |above: &(usize, usize), below: &(usize, usize)| {
        below.0 - above.0 <= REACH && page.cells[above.1].old_column == page.cells[below.1].old_column
    };
    for group in comments.chunk_by(are_aligned).collect::<Vec<_>>() {
        let code_end = |page: &Page, index: usize| page.end_after(page.cells[index - 1].column, index - 1);
        let widest = group.iter().map(|(_, index)| page.old_blanks(*index)).max().unwrap_or(0);
        let needed = group.iter().map(|(_, index)| code_end(page, *index) + 1).max().unwrap_or(0);
        let is_column = widest > 2 || group.iter().any(|(_, index)| page.old_blanks(*index) != widest);
        for &(_, index) in group {
            let end = code_end(page, index);
            let column =
                if is_column { needed.max(page.cells[index].old_column) } else { end + widest.max(1) };
            // How wide the author's tabs are is not known, so they stay.
            page.cells[index].blanks = (!page.gap(index).contains('\t')).then_some(column - end);
            page.cells[index].column = page.start_after(end, index);
        }
    }
}

/// A line of comments goes on with the trailing comment above it, or is indented as the code that it is about.
fn comment_lines(page: &mut Page, lines: &[Line]) {
    let mut next_code = vec![None; lines.len() + 1];
    for (row, line) in lines.iter().enumerate().rev() {
        next_code[row] =
            if matches!(line.place, Place::Comment | Place::Kept) { next_code[row + 1] } else { Some(line) };
    }
    let (mut continued, mut last_code) = (None::<usize>, None::<&Line>);
    for (line, next) in lines.iter().zip(next_code) {
        let first = line.tokens.start;
        if line.place != Place::Comment {
            continued = trailing(page, line);
            last_code = Some(line).filter(|_| line.place != Place::Kept).or(last_code);
            continue;
        }
        let old = page.cells[first].old_column;
        continued =
            continued.filter(|above| page.cells[*above].old_column == old && !page.follows_blank_line(first));
        let start = |line: &Line| &page.cells[line.tokens.start];
        let column = match (continued, next) {
            (Some(above), _) => page.cells[above].column,
            // Code that is commented out often has its mark at the margin.
            (_, Some(next)) if old == 0 && start(next).old_column > 0 && start(next).column > 0 => 0,
            _ if page.tokens[first].starts_statement => usize::from(page.tokens[first].depth) * STEP,
            (_, Some(next)) if next.place != Place::Closer => start(next).column,
            _ => last_code.filter(|_| old > 0).map_or(0, |last| start(last).column.max(STEP)),
        };
        page.cells[first].blanks = Some(column);
        // The gaps between the comments of one line are no code, and stay.
        line.tokens.clone().skip(1).for_each(|index| page.cells[index].blanks = None);
    }
}
