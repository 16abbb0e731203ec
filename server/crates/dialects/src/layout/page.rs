//! The tokens of a batch, with the columns that they had and the blanks that they get.

use super::token::{BLANKS, Gap, Token, has_line_end};

/// The columns between tab stops, in the text that is read. None is written.
const TAB: usize = 4;

pub struct Page<'a> {
    text: &'a str,
    /// Where the gap before the first token starts.
    start: usize,
    pub tokens: Vec<Token>,
    pub cells: Vec<Cell>,
}

pub struct Cell {
    pub starts_line: bool,
    pub old_column: usize,
    pub old_end: usize,
    /// The spaces before the token in its line. `None` keeps what is written.
    pub blanks: Option<usize>,
    /// It is known once the token's line is placed.
    pub column: usize,
}

impl<'a> Page<'a> {
    pub fn new(text: &'a str, start: usize, tokens: Vec<Token>) -> Self {
        let mut page = Self { text, start, cells: Vec::with_capacity(tokens.len()), tokens };
        let mut old_end = 0;
        for (index, token) in page.tokens.iter().enumerate() {
            let gap = page.gap(index);
            let (starts_line, old_column) =
                (has_line_end(gap) || (index, start) == (0, 0), advance(old_end, gap));
            old_end = advance(old_column, page.token(index));
            let blanks = match token.gap {
                _ if !is_plain(gap) => None,
                Gap::AsWritten => None,
                Gap::Space => Some(1),
                Gap::None => Some(0),
            };
            page.cells.push(Cell { starts_line, old_column, old_end, blanks, column: 0 });
        }
        page
    }

    pub fn token(&self, index: usize) -> &'a str {
        &self.text[self.tokens[index].span.clone()]
    }

    /// What is written before the token.
    pub fn gap(&self, index: usize) -> &'a str {
        let start = index.checked_sub(1).map_or(self.start, |previous| self.tokens[previous].span.end);
        &self.text[start..self.tokens[index].span.start]
    }

    /// Whether only blanks stand before the token. Soufflé also allows form feeds and continued lines.
    pub fn has_plain_gap(&self, index: usize) -> bool {
        is_plain(self.gap(index))
    }

    pub fn follows_blank_line(&self, index: usize) -> bool {
        self.gap(index).bytes().filter(|byte| *byte == b'\n').count() > 1
    }

    /// The columns that were free before a token that does not start its line.
    pub fn old_blanks(&self, index: usize) -> usize {
        self.cells[index].old_column.saturating_sub(self.cells[index - 1].old_end)
    }

    /// Where a token starts, if the one before it in its line ends at `column`.
    pub fn start_after(&self, column: usize, index: usize) -> usize {
        self.cells[index].blanks.map_or_else(|| advance(column, self.gap(index)), |blanks| column + blanks)
    }

    /// Where a token ends, if it starts at `column`.
    pub fn end_after(&self, column: usize, index: usize) -> usize {
        advance(column, self.token(index))
    }

    pub fn write(&self) -> String {
        let mut text = String::new();
        for (index, cell) in self.cells.iter().enumerate() {
            let gap = self.gap(index);
            let (breaks, indentation) = gap.split_at(gap.rfind(['\n', '\r']).map_or(0, |end| end + 1));
            text.extend(
                breaks.chars().filter(|character| !matches!(character, ' ' | '\t') || !is_plain(gap)),
            );
            match cell.blanks {
                Some(blanks) => text.extend(std::iter::repeat_n(' ', blanks)),
                None => text += indentation,
            }
            text += self.token(index);
        }
        text
    }
}

fn is_plain(gap: &str) -> bool {
    gap.trim_start_matches(BLANKS).is_empty()
}

fn advance(column: usize, text: &str) -> usize {
    text.bytes().fold(column, |column, byte| match byte {
        b'\n' | b'\r' => 0,
        b'\t' => column / TAB * TAB + TAB,
        // These continue a character.
        0x80..0xc0 => column,
        _ => column + 1,
    })
}
