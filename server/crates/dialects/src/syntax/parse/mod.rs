//! Parses one chunk, within limits that keep every later step safe from its size and depth.

mod dots;
mod errors;
mod fault;
mod habits;
mod pasted;
mod stop;
mod tokens;

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;

use tree_sitter::{InputEdit, ParseOptions, ParseState, Parser, Point, Tree};

pub use self::fault::{Fault, Wording};
use super::document::common_ends;
use super::tree::{self, Names};
use super::{Node, Syntax, children, descend};
use crate::{Code, Mark, MarkKind, Piece, Problem, Span, Target};

/// The levels of a syntax tree. Lowering recurses over them.
const MAX_DEPTH: usize = 1000;

/// The bytes of one statement. Its tree takes about a hundred times as many.
const MAX_LENGTH: usize = 4 << 20;

/// The bytes that are read after an error. Recovering from each further one costs time and memory.
const MAX_RECOVERY: usize = 32 << 10;

/// The parser gets the text in blocks of this size, so that reading one again counts too.
const BLOCK: usize = 512;

pub struct Parsed<'a> {
    pub text: &'a str,
    syntax: &'static Syntax,
    /// What tree-sitter needs to parse the text again after an edit.
    original: Option<Tree>,
    /// The tree, or the limit that the text exceeds.
    tree: Result<tree::Tree, String>,
    /// Where the parser gave up on a text full of errors.
    given_up: Option<usize>,
}

fn with_parser<R>(syntax: &Syntax, work: impl FnOnce(&mut Parser, &Names) -> R) -> R {
    thread_local!(static PARSER: RefCell<(Parser, Names)> = RefCell::default());
    PARSER.with_borrow_mut(|(parser, names)| {
        let language = syntax.language.into();
        if parser.language().is_none_or(|current| *current != language) {
            parser.set_language(&language).expect("the grammars are generated for this tree-sitter");
            *names = Names::new(&language);
        }
        work(parser, names)
    })
}

impl<'a> Parsed<'a> {
    pub fn new(syntax: &'static Syntax, text: &'a str) -> Self {
        Self::incrementally(syntax, text, None)
    }

    /// Reuses the tree of the text as it was `before`.
    pub(super) fn incrementally(
        syntax: &'static Syntax,
        text: &'a str,
        before: Option<(&str, &Tree)>,
    ) -> Self {
        if text.len() > MAX_LENGTH {
            return Self {
                text,
                syntax,
                given_up: None,
                original: None,
                tree: Err(format!("this statement is longer than {} MiB", MAX_LENGTH >> 20)),
            };
        }
        with_parser(syntax, |parser, names| {
            let spelt = syntax.for_parser(text);
            let reparsed = before.and_then(|(old, tree)| {
                parse(parser, &spelt, Some(&edited(tree, &syntax.for_parser(old), &spelt))).0
            });
            // How an error is recovered from may depend on the old tree, and results must not.
            let (original, given_up) = match reparsed.filter(|tree| !tree.root_node().has_error()) {
                Some(tree) => (Some(tree), None),
                None => parse(parser, &spelt, None),
            };
            let tree = original.as_ref().and_then(|original| tree::Tree::new(original, names, MAX_DEPTH));
            let tree = tree.ok_or_else(|| format!("this statement nests more than {MAX_DEPTH} levels deep"));
            Self { text, syntax, original, tree, given_up }
        })
    }

    /// `None` if the text is beyond a limit.
    pub fn root(&self) -> Option<Node<'_>> {
        self.tree.as_ref().ok().map(tree::Tree::root)
    }

    /// The statements that have no error in them.
    pub fn statements(&self) -> Vec<Node<'_>> {
        let Some(root) = self.root().filter(|root| !root.is_error()) else { return Vec::new() };
        let (mut statements, broken) = (children(root), self.broken(root));
        statements.retain(|node| broken.binary_search_by_key(&node.start_byte(), |span| span.start).is_err());
        statements
    }

    /// The parts with an error. The rest of such a part's line may parse, but is no statement of its own.
    fn broken(&self, root: Node) -> Vec<Span> {
        let mut broken: Vec<Span> = Vec::new();
        for node in root.parts().filter(|node| root.has_error() && !node.is_comment()) {
            let continues = |last: &Span| {
                !self.text[..last.end].ends_with('.')
                    && self.text[last.end..node.start_byte()].trim_matches([' ', '\t']).is_empty()
            };
            if node.has_error() || broken.last().is_some_and(continues) {
                broken.push(node.byte_range());
            }
        }
        broken
    }

    /// A piece with the comments and with what could not be read: its problem, and a pin on every name in it.
    pub fn piece(&self) -> Piece {
        let mut piece = Piece { len: self.text.len(), comments: self.comments(), ..Piece::default() };
        let whole = self.text.len() - self.text.trim_start().len()..self.text.len();
        let (problem, unread) = match &self.tree {
            Ok(tree) if !tree.root().has_error() => return piece,
            Ok(tree) => {
                let root = tree.root();

                (
                    errors::describe(self.syntax, self.text),
                    if root.is_error() || self.given_up.is_some() { vec![whole] } else { self.broken(root) },
                )
            }
            Err(limit) => {
                let start = whole.start..self.text.ceil_char_boundary(whole.start + 1);
                (
                    Problem::new(Code::Limit, start, format!("{limit}, so what it mentions is not filtered")),
                    vec![whole],
                )
            }
        };
        piece.problems.push(problem);
        for span in unread {
            pin_words(self.text, span, "a statement that could not be read mentions it", &mut piece.marks);
        }
        piece
    }

    /// The problem of a text that a grammar can read without the dots that end its lines.
    pub fn missing_dots(&self) -> Option<Problem> {
        dots::problem(self.syntax, self.text, dots::missing(self.syntax, self.text, 0))
    }

    fn comments(&self) -> Vec<Span> {
        let mut comments = Vec::new();
        if let Some(root) = self.root().filter(|_| self.text.contains(['%', '/', '#'])) {
            descend(root, |node| {
                comments.extend(node.is_comment().then(|| node.byte_range()));
                !node.is_comment()
            });
        }
        comments
    }

    pub(super) fn into_tree(self) -> Option<Tree> {
        self.original.filter(|_| self.tree.is_ok_and(|tree| !tree.root().has_error()))
    }
}

/// The tree, and the offset at which it ends early because the text is full of errors.
fn parse(parser: &mut Parser, text: &str, old: Option<&Tree>) -> (Option<Tree>, Option<usize>) {
    let (has_error, mut recovered, mut reached) = (Cell::new(false), 0, 0);
    let mut read = |start: usize, _| {
        let end = if recovered > MAX_RECOVERY { reached } else { text.len() };
        let block = &text.as_bytes()[start.min(end)..end.min(start + BLOCK)];
        recovered += if has_error.get() { block.len() } else { 0 };
        reached = reached.max(start.min(end) + block.len());
        block
    };
    let mut watch = |state: &ParseState| {
        has_error.set(has_error.get() || state.has_error());
        ControlFlow::Continue(())
    };
    let tree =
        parser.parse_with_options(&mut read, old, Some(ParseOptions::new().progress_callback(&mut watch)));
    (tree, (recovered > MAX_RECOVERY).then_some(reached))
}

/// Pins and opens every predicate whose name is a word in that part of the text.
pub fn pin_words(text: &str, span: Span, reason: &'static str, marks: &mut Vec<Mark>) {
    let mut seen = rustc_hash::FxHashSet::default();
    let words =
        text[span].split(|character: char| !(character.is_alphanumeric() || "_'".contains(character)));
    for word in words.filter(|word| word.starts_with(|first: char| !first.is_numeric()) && seen.insert(*word))
    {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        for kind in [MarkKind::Pinned(reason), MarkKind::Open(reason), MarkKind::Immovable] {
            marks.push(Mark { target: Target::Named(word.into()), kind, span: start..start + word.len() });
        }
    }
}

fn edited(tree: &Tree, old: &str, new: &str) -> Tree {
    let (old, new) = (old.as_bytes(), new.as_bytes());
    let (prefix, suffix) = common_ends(old, new);
    let point = |text: &[u8]| Point {
        row: memchr::memchr_iter(b'\n', text).count(),
        column: text.len() - memchr::memrchr(b'\n', text).map_or(0, |newline| newline + 1),
    };
    let mut tree = tree.clone();
    tree.edit(&InputEdit {
        start_byte: prefix,
        old_end_byte: old.len() - suffix,
        new_end_byte: new.len() - suffix,
        start_position: point(&old[..prefix]),
        old_end_position: point(&old[..old.len() - suffix]),
        new_end_position: point(&new[..new.len() - suffix]),
    });
    tree
}
