//! Turns statements into tokens, and decides which gaps between them hold a space.

use super::batches::{Batch, Kind, Part};
use super::token::{BLANKS, Gap, Leaf, Role, Rules, Side, Token, has_line_end};
use crate::Span;
use crate::syntax::{Node, Parsed, descend};

/// A token before its gap is decided.
struct Wish {
    span: Span,
    role: Role,
    before: Side,
    after: Side,
    starts_statement: bool,
}

/// The batch's tokens, and the offsets of the statements with errors.
pub fn tokens(rules: &Rules, text: &str, batch: &Batch) -> (Vec<Token>, Vec<usize>) {
    let (mut tokens, mut unread, mut wishes) = (Vec::<Token>::new(), Vec::new(), Vec::new());
    for part in batch.parts {
        let (first, source) = (tokens.len(), &text[part.span.clone()]);
        let single =
            |role| Token { span: 0..source.len(), role, gap: Gap::Space, starts_statement: true, depth: 0 };
        match part.kind {
            Kind::Token(role) => tokens.push(single(role)),
            Kind::Footer => tokens.push(single(Role::Close)),
            Kind::Fact => {
                wishes.clear();
                read_fact(rules, source, &mut wishes);
                tokens.extend(decide(source, &wishes));
            }
            Kind::Statements | Kind::Header => match statements(rules, source, part.kind) {
                Ok(read) => tokens.extend(read),
                Err(refusal) => {
                    unread.extend((refusal == Refusal::Unread).then_some(part.span.start));
                    tokens.push(single(Role::Kept));
                }
            },
        }
        for token in &mut tokens[first..] {
            token.span = part.span.start + token.span.start..part.span.start + token.span.end;
            token.depth = part.depth;
        }
        tokens[first].gap =
            gap_before(part, &tokens[first], first.checked_sub(1).map(|index| &tokens[index]));
    }
    (tokens, unread)
}

fn gap_before(part: &Part, first: &Token, previous: Option<&Token>) -> Gap {
    match previous {
        _ if first.role == Role::Kept => Gap::AsWritten,
        Some(Token { role: Role::Kept, .. }) => Gap::AsWritten,
        Some(Token { role: Role::Open, .. }) if part.kind == Kind::Footer => Gap::None,
        _ => Gap::Space,
    }
}

#[derive(PartialEq)]
enum Refusal {
    /// The grammar does not accept the text.
    Unread,
    /// With the gaps of the style, the text would be read as other tokens or another tree.
    WouldDiffer,
}

fn statements(rules: &Rules, source: &str, kind: Kind) -> Result<Vec<Token>, Refusal> {
    // The grammar knows a component only as a whole.
    let closing = if kind == Kind::Header { "}" } else { "" };
    let original = format!("{source}{closing}");
    let parsed = Parsed::new(rules.syntax, &original);
    let root = parsed.root().filter(|root| !root.has_error()).ok_or(Refusal::Unread)?;
    let mut wishes = Vec::new();
    for statement in root.parts() {
        let first = wishes.len();
        read_node(rules, &original, statement, root, statement.kind(), &mut wishes);
        wishes.get_mut(first).into_iter().for_each(|wish| wish.starts_statement = true);
    }
    wishes.retain(|wish| wish.span.start < source.len());
    let covered = wishes.first().zip(wishes.last()).map(|(first, last)| first.span.start..last.span.end);
    if covered != Some(0..source.len()) {
        return Err(Refusal::WouldDiffer);
    }
    let tokens: Vec<Token> = decide(source, &wishes).collect();
    let spaced = spaced(source, &tokens) + closing;
    let is_same = spaced == original || shape(&Parsed::new(rules.syntax, &spaced)) == shape(&parsed);
    if is_same { Ok(tokens) } else { Err(Refusal::WouldDiffer) }
}

fn read_node(rules: &Rules, text: &str, node: Node, parent: Node, statement: &str, wishes: &mut Vec<Wish>) {
    let source = &text[node.byte_range()];
    let whole = (rules.whole)(node, source).or(node.is_comment().then_some(Role::Comment));
    if whole.is_none() && node.descendant_count() > 1 {
        return node.parts().for_each(|part| read_node(rules, text, part, node, statement, wishes));
    }
    // Soufflé's keywords take in the blank after them, and a line comment may take in a carriage return.
    let length = source.trim_end_matches(if node.is_comment() { &['\r'][..] } else { &BLANKS }).len();
    let (role, before, after) = match whole {
        _ if length == 0 => return,
        Some(Role::Comment) => (Role::Comment, Side::Space, Side::Space),
        Some(Role::Kept) => (Role::Kept, Side::AsWritten, Side::AsWritten),
        Some(role) => (role, Side::Space, Side::Space),
        None => (rules.token)(&Leaf {
            kind: node.kind(),
            parent: parent.kind(),
            statement,
            opens_parent: node.start_byte() == parent.start_byte(),
            parent_spans_lines: matches!(source, "(" | ")") && has_line_end(&text[parent.byte_range()]),
        }),
    };
    let span = node.start_byte()..node.start_byte() + length;
    wishes.push(Wish { span, role, before, after, starts_statement: false });
}

/// The text must be a fact that [`FactSyntax`](crate::syntax::FactSyntax) takes.
fn read_fact(rules: &Rules, source: &str, wishes: &mut Vec<Wish>) {
    let (facts, bytes, mut at) = (&rules.syntax.facts, source.as_bytes(), 0);
    while at < bytes.len() {
        let (start, mut wish) = (at, (Role::Word, Side::Space, Side::Space));
        at += 1;
        match bytes[start] {
            b' ' | b'\t' => continue,
            mark @ (b'(' | b')' | b',' | b';' | b'.') => {
                wish = (rules.token)(&Leaf {
                    kind: &source[start..at],
                    parent: if mark == b'.' { "fact" } else { "arguments" },
                    statement: "fact",
                    opens_parent: mark == b'(',
                    parent_spans_lines: false,
                });
            }
            _ => at = (facts.constant)(bytes, start).or_else(|| (facts.name)(bytes, start)).unwrap_or(at),
        }
        let (role, before, after) = wish;
        wishes.push(Wish { span: start..at, role, before, after, starts_statement: start == 0 });
    }
}

fn decide(source: &str, wishes: &[Wish]) -> impl Iterator<Item = Token> {
    let written = move |index: usize| match index.checked_sub(1).zip(wishes.get(index)) {
        Some((previous, wish)) => &source[wishes[previous].span.end..wish.span.start],
        None => "",
    };
    let is_spaced = move |index: usize| !written(index).is_empty() && !has_line_end(written(index));
    let space_if = |is_wanted: bool| if is_wanted { Gap::Space } else { Gap::None };
    let gap = move |index: usize, previous: &Wish, wish: &Wish| match previous.after.max(wish.before) {
        Side::AsWritten => Gap::AsWritten,
        _ if wish.starts_statement => Gap::Space,
        _ if previous.role == Role::Comment || wish.role == Role::Comment => space_if(is_spaced(index)),
        Side::Apart => Gap::Space,
        _ if previous.role == Role::Open && wish.role == Role::Close => Gap::None,
        Side::Tight => Gap::None,
        Side::Balanced => {
            let other = if wish.before == Side::Balanced { index + 1 } else { index - 1 };
            space_if(is_spaced(index) || is_spaced(other))
        }
        Side::Optional => space_if(is_spaced(index)),
        Side::Space => Gap::Space,
    };
    wishes.iter().enumerate().map(move |(index, wish)| Token {
        span: wish.span.clone(),
        role: wish.role,
        gap: index.checked_sub(1).map_or(Gap::Space, |previous| gap(index, &wishes[previous], wish)),
        starts_statement: wish.starts_statement,
        depth: 0,
    })
}

/// The statement with its new gaps. Later steps only change the width of those that are not empty.
fn spaced(source: &str, tokens: &[Token]) -> String {
    let (mut text, mut end) = (String::with_capacity(source.len()), 0);
    for token in tokens {
        let written = &source[end..token.span.start];
        text += match token.gap {
            _ if end == 0 || !written.trim_matches(BLANKS).is_empty() => written,
            _ if has_line_end(written) => written.trim_start_matches([' ', '\t']),
            Gap::AsWritten => written,
            Gap::Space => " ",
            Gap::None => "",
        };
        text += &source[token.span.clone()];
        end = token.span.end;
    }
    text
}

/// Each node's kind and size, and the text of each token.
fn shape<'a>(parsed: &Parsed<'a>) -> Vec<(&'static str, usize, &'a str)> {
    let mut shape = Vec::new();
    parsed.root().into_iter().for_each(|root| {
        descend(root, |node| {
            let text = if node.descendant_count() == 1 { &parsed.text[node.byte_range()] } else { "" };
            shape.push((node.kind(), node.descendant_count(), text.trim_end_matches(BLANKS)));
            true
        })
    });
    shape
}
