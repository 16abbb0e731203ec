//! Picks the quick-fixes that may be applied without asking. A fix of any kind that is not named here is a guess.

use dialects::{Code, Edit, Fix, Place, Token, TokenKind};

use crate::{Model, Reported};

/// The edits to one file, in order and without overlap.
pub(crate) fn plain_repairs(model: &Model, file: usize, diagnostics: &[Reported]) -> Vec<Edit> {
    let own: Vec<&Reported> =
        diagnostics.iter().filter(|it| it.name.is_none() && it.path == *model.path(file)).collect();
    let mut edits: Vec<Edit> = Vec::new();
    for (index, diagnostic) in own.iter().enumerate() {
        // Where there is a choice of fixes, it is the user's. That for all dots of the file is no other choice.
        let fix = match &diagnostic.fixes[..] {
            [fix] => fix,
            [fix, all] if all.adds_dots() => fix,
            _ => continue,
        };
        let is_new = |edit: &Edit| {
            !diagnostic.text.contains(edit.text.trim()) && edits.iter().all(|known| known.text != edit.text)
        };
        match diagnostic.code {
            Code::Syntax if fix.edits.iter().all(|edit| edit.text == ".") => {
                edits.extend(plain_dots(model, file, fix));
            }
            Code::Syntax if fix.edits.iter().all(|edit| is_pasted(&diagnostic.text[edit.span.clone()])) => {
                edits.extend_from_slice(&fix.edits);
            }
            Code::UnknownPrefix if fix.edits.iter().all(|edit| edit.span.is_empty() && is_new(edit)) => {
                edits.extend_from_slice(&fix.edits);
            }
            Code::SingleUseVariable
                if fix.edits.iter().all(|edit| edit.text == "_") && is_only_one(model, file, &own, index) =>
            {
                edits.extend_from_slice(&fix.edits);
            }
            _ => {}
        }
    }
    edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
    edits.dedup_by(|later, earlier| later.span.start < earlier.span.end || later.span == earlier.span);
    edits
}

/// A curly quote, a typographic dash or space, or an invisible character.
fn is_pasted(replaced: &str) -> bool {
    let is_mark = |character: char| !character.is_ascii() && !character.is_alphanumeric();
    !replaced.is_empty() && replaced.chars().all(is_mark)
}

/// Two variables that each stand once in a statement were often meant to be one, which `_` would hide.
fn is_only_one(model: &Model, file: usize, diagnostics: &[&Reported], index: usize) -> bool {
    let Some(statement) = model.file(file).pieces_at(&diagnostics[index].span).first().map(|it| it.span())
    else {
        return false;
    };
    let is_inside = |it: &&&Reported| statement.contains(&it.span.start);
    let before = diagnostics[..index].iter().rev().take_while(is_inside);
    let mut others = before.chain(diagnostics[index + 1..].iter().take_while(is_inside));
    others.all(|it| it.code != Code::SingleUseVariable)
}

/// The dots of a fix, up to the first where the layout leaves a doubt that the statement ends.
fn plain_dots(model: &Model, file: usize, fix: &Fix) -> Vec<Edit> {
    let first = fix.edits.first().and_then(|edit| model.file(file).pieces_at(&edit.span).first());
    let mut start = first.map_or(0, |placed| placed.start);
    let is_plain = |edit: &&Edit| {
        let from = std::mem::replace(&mut start, edit.span.end);
        edit.span.is_empty() && ends_statement(model, model.text(file), from, edit.span.start)
    };
    fix.edits.iter().take_while(is_plain).cloned().collect()
}

/// Whether a dot is missing at `end`, and not a comma or a neck. Statements are read from `start` on.
fn ends_statement(model: &Model, text: &str, start: usize, end: usize) -> bool {
    let lexicon = model.dialect().lexicon;
    let before: Vec<Token> = lexicon.scan(&text[..end], start).filter(Token::is_code).collect();
    let statement = &before[before.iter().rposition(|token| token.place == Place::Statement).unwrap_or(0)..];
    let Some(first) = statement.first().filter(|_| !text[..end].ends_with('.')) else { return false };
    // A lone directive, or a lone word after another statement, may be half written: `#show.` hides every atom.
    let starts_line = text[..first.start].rsplit('\n').next().is_none_or(|line| line.trim().is_empty());
    if statement.len() == 1 && (first.kind == TokenKind::Keyword || !starts_line) {
        return false;
    }
    let mut after = lexicon.scan(text, end).filter(Token::is_code);
    let Some(next) = after.next() else { return true };
    let gap: Vec<&str> = text[end..next.start].split('\n').collect();
    if gap.len() < 2 || indent(text, next.start) > indent(text, first.start) {
        return false;
    }
    let is_set_apart = gap[1..gap.len() - 1].iter().any(|line| line.trim().is_empty());
    let is_directive = |token: &Token| {
        token.kind == TokenKind::Keyword
            && lexicon.word(token).is_some_and(|word| word.place == Place::Statement)
    };
    if is_set_apart || is_directive(first) || is_directive(&next) {
        return true;
    }
    let is_neck = |token: &Token| matches!(token.text, ":-" | ":~");
    if statement.iter().any(is_neck) {
        let line_end = text[next.start..].find('\n').map_or(text.len(), |length| next.start + length);
        return is_neck(&next)
            || after.take_while(|token| token.start < line_end).any(|token| is_neck(&token));
    }
    let is_variable = |token: &Token| {
        token.kind == TokenKind::Variable
            || (lexicon.has_plain_variables && token.kind == TokenKind::Name && token.place == Place::Term)
    };
    !statement.iter().any(is_variable)
}

fn indent(text: &str, offset: usize) -> usize {
    let line = &text[text[..offset].rfind('\n').map_or(0, |end| end + 1)..offset];
    line.len() - line.trim_start().len()
}
