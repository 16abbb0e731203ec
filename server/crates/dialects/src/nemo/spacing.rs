//! The formatter's style for Nemo, which is that of its manual: `p(?x, ?y) :- q(?x), ~r(?y) .`

use super::lexical;
use crate::layout::Side::{Apart, Balanced, Space, Tight};
use crate::layout::{Leaf, Role, Rules, Side};
use crate::syntax::Node;

pub static RULES: Rules = Rules { syntax: &lexical::SYNTAX, comment, whole, token, has_components: false };

fn comment(text: &str, at: usize) -> Option<(usize, Role)> {
    lexical::comment(text.as_bytes(), at).map(|end| (end, Role::Comment))
}

fn whole(node: Node, _: &str) -> Option<Role> {
    matches!(node.kind(), "format_string" | "tagged_string" | "typed_literal").then_some(Role::Word)
}

fn token(leaf: &Leaf) -> (Role, Side, Side) {
    match (leaf.kind, leaf.parent) {
        (":-", _) => (Role::Lead, Space, Space),
        (".", _) => (Role::End, Apart, Space),
        ("(", "parenthesized" | "tuple") | ("#[", _) => (Role::Open, Space, Tight),
        ("(", _) => (Role::Open, Tight, Tight),
        (")" | "]", _) => (Role::Close, Tight, Space),
        ("{", _) => (Role::Open, Space, Space),
        ("}", _) => (Role::Close, Space, Space),
        (",", _) => (Role::Comma, Tight, Space),
        ("+" | "-" | "*" | "/", _) => (Role::Word, Balanced, Balanced),
        ("~", _) => (Role::Word, Space, Tight),
        (":", _) => (Role::Word, Tight, Space),
        // The empty prefix is a colon alone.
        ("@prefix", _) => (Role::Lead, Space, Apart),
        (keyword, _) if keyword.starts_with('@') => (Role::Lead, Space, Space),
        _ => (Role::Word, Space, Space),
    }
}
