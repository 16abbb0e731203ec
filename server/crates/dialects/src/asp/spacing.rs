//! The formatter's style for ASP, which is that of Potassco's guide: `{ p(X,Y) : q(X) } = 1 :- r(Y), Y < n.`

use super::dlv::{self, DlvTokens};
use super::lexical::{self, ClingoTokens, Tokens};
use crate::layout::Side::{Apart, AsWritten, Balanced, Optional, Space, Tight};
use crate::layout::{Leaf, Role, Rules, Side};
use crate::syntax::Node;

pub static CLINGO: Rules =
    Rules { syntax: &lexical::SYNTAX, comment: comment::<ClingoTokens>, whole, token, has_components: false };

pub static DLV: Rules = Rules { syntax: &dlv::SYNTAX, comment: comment::<DlvTokens>, ..CLINGO };

fn comment<T: Tokens>(text: &str, at: usize) -> Option<(usize, Role)> {
    T::comment(text.as_bytes(), at).map(|end| (end, Role::Comment))
}

fn whole(node: Node, text: &str) -> Option<Role> {
    match node.kind() {
        // The definition of a theory is mostly a table of operators.
        "script" | "theory" => Some(Role::Kept),
        "unary_operation" if text[1..].bytes().all(|byte| byte.is_ascii_digit()) => Some(Role::Word),
        _ => None,
    }
}

fn token(leaf: &Leaf) -> (Role, Side, Side) {
    match (leaf.kind, leaf.parent) {
        (":-" | ":~", _) => (Role::Lead, Space, Apart),
        (".", _) => (Role::End, Tight, Space),
        ("?", "query") => (Role::End, Tight, Space),
        (_, "dlv_directive") => (bracket(leaf.kind), AsWritten, AsWritten),
        ("(", "arguments" | "theory_function" | "program") => (Role::Open, Tight, Tight),
        ("(" | "[", _) => (Role::Open, Space, Tight),
        (")" | "]", _) => (Role::Close, Tight, Space),
        ("{", _) => (Role::Open, Space, Space),
        ("}", _) => (Role::Close, Space, Space),
        (",", "body" | "condition" | "disjunction" | "show_signature") => (Role::Comma, Tight, Space),
        (",", "theory_terms" | "theory_tuple" | "heuristic") => (Role::Comma, Tight, Optional),
        (",", _) => (Role::Comma, Tight, Tight),
        (";", "arguments" | "pool" | "absolute" | "edge") => (Role::Semicolon, Tight, Optional),
        (";", "disjunction") => (Role::Semicolon, Optional, Space),
        (";", _) => (Role::Semicolon, Tight, Space),
        ("|", "disjunction") => (Role::Semicolon, Space, Space),
        ("|", "absolute") if leaf.opens_parent => (Role::Open, Space, Tight),
        ("|", "absolute") => (Role::Close, Tight, Space),
        (":", "show_term" | "project_atom" | "external" | "heuristic" | "edge") => (Role::Lead, Space, Apart),
        (":", _) => (Role::Condition, Space, Apart),
        (_, "binary_operation" | "list") if is_sign(leaf.kind) => (Role::Word, Balanced, Balanced),
        ("theory_operator", "theory_guard") => (Role::Word, Space, Space),
        // Neighbouring operators of a theory would fuse, and its definition decides which are unary.
        ("theory_operator", _) => (Role::Word, Optional, Optional),
        ("..", _) | ("/", "signature") => (Role::Word, Tight, Tight),
        ("@", "external_function") | ("-" | "~" | "&", _) | ("<", "include") => (Role::Word, Space, Tight),
        ("@", _) => (Role::Word, Tight, Tight),
        (">", "include") => (Role::Word, Tight, Space),
        (keyword, parent) if keyword.starts_with('#') && parent == leaf.statement => {
            (Role::Lead, Space, Space)
        }
        _ => (Role::Word, Space, Space),
    }
}

fn is_sign(kind: &str) -> bool {
    matches!(kind, "+" | "-" | "*" | "/" | "\\" | "**" | "^" | "?" | "&" | "|")
}

fn bracket(kind: &str) -> Role {
    match kind {
        "(" => Role::Open,
        ")" => Role::Close,
        "," => Role::Comma,
        _ => Role::Word,
    }
}
