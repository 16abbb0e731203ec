//! The formatter's style for Soufflé, which is that of its tutorial: `.decl p(x:number)`, `p(x) :- q(x, _), !r(x).`

use super::parse::lexical;
use super::preprocess::stringify::{comment_end, directive_end};
use crate::layout::Side::{Balanced, Optional, Space, Tight};
use crate::layout::{Leaf, Role, Rules, Side};
use crate::syntax::Node;

pub static RULES: Rules = Rules { syntax: &lexical::SYNTAX, comment, whole, token, has_components: true };

fn comment(text: &str, at: usize) -> Option<(usize, Role)> {
    match &text.as_bytes()[at..] {
        [b'#', ..] => Some((directive_end(text, at), Role::Kept)),
        [b'/', b'/' | b'*', ..] => Some((comment_end(text, at), Role::Comment)),
        _ => None,
    }
}

fn whole(node: Node, text: &str) -> Option<Role> {
    match node.kind() {
        "preprocessor_line" => Some(Role::Kept),
        // The arguments of a macro need not be terms.
        "macro_call" => Some(Role::Word),
        "name" if !text.contains(char::is_whitespace) => Some(Role::Word),
        "unary" if text[1..].bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') => Some(Role::Word),
        _ => None,
    }
}

fn token(leaf: &Leaf) -> (Role, Side, Side) {
    match (leaf.kind, leaf.parent) {
        (":-", _) | ("=", "type_declaration") => (Role::Lead, Space, Space),
        (".", "name") => (Role::Word, Tight, Tight),
        (".", _) => (Role::End, Tight, Space),
        // A disjunction over several lines may have its semicolons under the parenthesis.
        ("(", "group") if leaf.parent_spans_lines => (Role::Open, Space, Optional),
        (")", "group") if leaf.parent_spans_lines => (Role::Close, Optional, Space),
        ("(", "group" | "parenthesized" | "choice_domain") | ("[", _) => (Role::Open, Space, Tight),
        ("(", _) | ("<", "component_type") => (Role::Open, Tight, Tight),
        (")" | "]", _) | (">", "component_type") => (Role::Close, Tight, Space),
        ("{", "branch_type") => (Role::Open, Space, Tight),
        ("}", "branch_type") => (Role::Close, Tight, Space),
        ("{", _) => (Role::Open, Space, Space),
        ("}", _) => (Role::Close, Space, Space),
        (",", _) => (Role::Comma, Tight, Space),
        (";", _) => (Role::Semicolon, Optional, Space),
        ("|", _) => (Role::Semicolon, Space, Space),
        (":", "attribute" | "parameter" | "functor_declaration" | "order") | ("=", "option") => {
            (Role::Word, Tight, Tight)
        }
        ("<", "lattice_mark" | "lattice_declaration") => (Role::Word, Tight, Tight),
        ("+" | "-" | "*" | "/" | "%" | "^", "binary") => (Role::Word, Balanced, Balanced),
        ("-", "unary") | ("!" | "@", _) | ("$", "branch") => (Role::Word, Space, Tight),
        (keyword, _) if keyword.starts_with('.') => (Role::Lead, Space, Space),
        _ => (Role::Word, Space, Space),
    }
}
