//! Explains what people write in any dialect out of a habit from Prolog, SQL, C or another dialect.

use super::fault::{Fault, Spelling};
use super::tokens::{skip_comments, tokens};
use crate::nearest::{nearest, suggesting};
use crate::{Code, Edit, Fix, Problem};

const SPELLINGS: &[Spelling] = &[
    (&["=\\=", "\\==", "=/=", "!==", "\\=", "/=", "~=", "<>", "≠"], "!=", "inequality"),
    (&["=:=", "===", "==", "is", ":="], "=", "equality"),
    (&["=<", "≤"], "<=", "\"at most\""),
    (&["=>", "≥"], ">=", "\"at least\""),
    (&["<-", "←", ":=", ": -", "-:", "if", "where"], ":-", "\"if\""),
    (&["and", "&&", "&", "∧"], ",", "\"and\""),
    (&["div", "//"], "/", "division"),
];

const SQL: &[&str] = &["SELECT", "CREATE", "INSERT"];

/// The faults of comments and strings, which must be ruled out before the tokens mean anything.
pub(super) fn lexical(fault: &Fault) -> Option<Problem> {
    unclosed_comment(fault).or_else(|| foreign_comment(fault)).or_else(|| single_quotes(fault)).or_else(
        || {
            let message = match fault.found().chars().next()? {
                '"' if fault.found() == "\"" => "this string is never closed".to_owned(),
                letter if letter.is_alphabetic() && !letter.is_ascii() => {
                    format!(
                        "a name cannot hold `{letter}`, since only ASCII letters can stand outside quotes"
                    )
                }
                _ => return None,
            };
            Some(Problem::new(Code::Syntax, fault.found.clone(), message))
        },
    )
}

pub(super) fn spelling(fault: &Fault) -> Option<Problem> {
    let wording = fault.syntax.wording;
    wording.spellings.iter().chain(SPELLINGS).find_map(|(habits, own, meaning)| {
        let (span, edits) = fault.habit(habits, own)?;
        let message =
            format!("{} writes `{own}` for {meaning}, not `{}`", wording.engine, fault.source(&span));
        let fixes = vec![Fix { title: format!("Change to `{own}`"), edits }];
        Some(Problem { fixes, ..Problem::new(Code::Syntax, span, message) })
    })
}

/// A statement that starts with a directive which the dialect lacks, or spells in another way.
pub(super) fn directive(fault: &Fault) -> Option<Problem> {
    let (wording, span) = (fault.syntax.wording, fault.first());
    let (engine, written, line) = (wording.engine, fault.source(&span), fault.line_from(span.start));
    let name = written.trim_start_matches(['#', '@', '.']);
    let has_sigil = name.len() + 1 == written.len() && !name.is_empty();
    let is_bare_word = line[written.len().min(line.len())..].starts_with(' ') && fault.before.len() <= 1;
    let at_start = |message: String| Problem::new(Code::Syntax, span.clone(), message);
    if line.starts_with("?-") {
        let (_, advice) = wording.foreign_directives.iter().find(|(names, _)| names.contains(&"query"))?;
        return Some(Problem::new(
            Code::Syntax,
            span.start..span.start + 2,
            format!("{engine} has no queries; {advice}"),
        ));
    }
    if is_bare_word && SQL.iter().any(|word| word.eq_ignore_ascii_case(written)) {
        return Some(at_start(format!(
            "{engine} does not read SQL; a query is a rule, with its result before `:-`"
        )));
    }
    if wording.directives.contains(&written) || !(has_sigil || is_bare_word) {
        return None;
    }
    if let Some(own) = wording.directives.iter().find(|own| own[1..] == *name) {
        let problem = at_start(format!("{engine} writes this directive as `{own}`"));
        let edits = vec![Edit::replace(span.clone(), *own)];
        return fault
            .mended(problem.clone(), format!("Change to `{own}`"), edits)
            .or(has_sigil.then_some(problem));
    }
    let unknown = format!("{engine} has no directive `{written}`");
    has_sigil.then(|| match wording.foreign_directives.iter().find(|(names, _)| names.contains(&name)) {
        Some((_, advice)) => at_start(format!("{unknown}; {advice}")),
        None => suggesting(at_start(unknown), nearest(written, wording.directives.iter().copied())),
    })
}

/// The faults of a rule's shape that no respelling mends.
pub(super) fn shape(fault: &Fault) -> Option<Problem> {
    let backwards = "a rule is written head first, as `head :- body`";
    (!fault.is_in_body()).then(|| fault.lacking(&["-->", "->", "=>", "→"], ":-", backwards)).flatten()
}

fn unclosed_comment(fault: &Fault) -> Option<Problem> {
    let (syntax, text) = (fault.syntax, fault.text);
    let [open, close] = syntax.wording.block_comment;
    let start = fault.found.is_empty().then(|| tokens(syntax, text, 0).last().map_or(0, |last| last.end))?;
    let is_in_comment = |at: usize| skip_comments(syntax, &format!("{}x", &text[start..at]), 0) > at - start;
    let hides_next_line =
        skip_comments(syntax, &format!("{}\nx", &text[start..]), 0) > text.len() + 1 - start;
    let openers = text[start..].match_indices(open).map(|(at, _)| start + at).take(64);
    let at = openers.filter(|at| hides_next_line && !is_in_comment(*at)).last()?;
    let message = format!("this comment is never closed: `{open}` starts one that runs until `{close}`");
    let problem = Problem::new(Code::Syntax, at..at + open.len(), message);
    // A row of stars after the sign of a line comment is meant as a banner.
    let is_banner = open.starts_with(syntax.wording.line_comment) && text[at + open.len()..].starts_with('*');
    Some(if is_banner {
        problem.with_fix("Make it a line comment", Edit::insert(at + 1, " "))
    } else {
        problem
    })
}

fn foreign_comment(fault: &Fault) -> Option<Problem> {
    let (wording, text) = (fault.syntax.wording, fault.text);
    let starts = |at: usize| {
        let marks = ["//", "/*", "%", "-- ", "---", "# ", "##"].into_iter();
        marks.filter(|mark| *mark != wording.line_comment).find(|mark| text[at..].starts_with(mark))
    };
    fault.tokens().filter_map(|token| Some((token.start, starts(token.start)?))).take(4).find_map(
        |(at, mark)| {
            let (mark, [open, close]) =
                (if mark.starts_with('-') { "--" } else { mark.trim_end() }, wording.block_comment);
            let (mut edits, mut own) = (Vec::new(), wording.line_comment);
            if mark == "/*" {
                let end = at + 2 + text[at + 2..].find("*/")?;
                (edits, own) =
                    (vec![Edit::replace(at..at + 2, open), Edit::replace(end..end + 2, close)], open);
            } else {
                let mut line = at;
                while text[line..].starts_with(mark) {
                    edits.push(Edit::replace(line..line + mark.len(), own));
                    line = text.len() - text[line + fault.line_from(line).len()..].trim_start().len();
                }
            }
            let message = format!("{} starts a comment with `{own}`, not `{mark}`", wording.engine);
            let is_comment = at == fault.first().start || fault.is_mended_by(&edits);
            let fixes = vec![Fix { title: format!("Change to `{own}`"), edits }];
            is_comment.then(|| Problem { fixes, ..Problem::new(Code::Syntax, at..at + mark.len(), message) })
        },
    )
}

fn single_quotes(fault: &Fault) -> Option<Problem> {
    let start = fault.tokens().rev().find(|token| fault.source(token) == "'")?.start;
    let (content, _) =
        fault.line_from(start + 1).split_once('\'').filter(|(content, _)| !content.contains('"'))?;
    let message = format!("{} puts a string in double quotes", fault.syntax.wording.engine);
    fault.respelt(start..start + content.len() + 2, &format!("\"{content}\""), message)
}
