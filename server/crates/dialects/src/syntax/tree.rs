//! A copy of tree-sitter's tree in one row. Lowering walks a statement many times, which costs more in
//! tree-sitter's own tree than parsing it does.

use filtering::Symbol;
use tree_sitter::Language;

use crate::Span;

/// The names of a grammar's kinds of node and of its fields, by their numbers.
#[derive(Default)]
pub(super) struct Names {
    kinds: Vec<&'static str>,
    fields: Vec<&'static str>,
}

impl Names {
    pub fn new(language: &Language) -> Self {
        let keep = |name: Option<&str>| Symbol::from(name.unwrap_or_default()).as_str();
        Self {
            kinds: (0..language.node_kind_count() as u16)
                .map(|id| keep(language.node_kind_for_id(id)))
                .collect(),
            fields: (0..=language.field_count() as u16)
                .map(|id| keep(language.field_name_for_id(id)))
                .collect(),
        }
    }
}

const ERROR: &str = "ERROR";

struct Entry {
    kind: &'static str,
    /// What it is to its parent, or empty.
    field: &'static str,
    start: u32,
    end: u32,
    /// Itself and all below it.
    size: u32,
    is_named: bool,
    is_extra: bool,
    has_error: bool,
}

/// Each node stands before those below it.
pub(super) struct Tree(Vec<Entry>);

impl Tree {
    /// `None` if it has more levels than `max_depth`.
    pub fn new(tree: &tree_sitter::Tree, names: &Names, max_depth: usize) -> Option<Self> {
        let mut entries = Vec::with_capacity(tree.root_node().descendant_count());
        let (mut cursor, mut open) = (tree.walk(), Vec::new());
        while open.len() <= max_depth {
            let node = cursor.node();
            entries.push(Entry {
                kind: names.kinds.get(usize::from(node.kind_id())).unwrap_or(&ERROR),
                field: cursor.field_id().map_or("", |field| names.fields[usize::from(field.get())]),
                start: node.start_byte() as u32,
                end: node.end_byte() as u32,
                size: 1,
                is_named: node.is_named(),
                is_extra: node.is_extra(),
                has_error: node.has_error(),
            });
            if node.child_count() > 0 && cursor.goto_first_child() {
                open.push(entries.len() - 1);
                continue;
            }
            while !cursor.goto_next_sibling() {
                let Some(parent) = open.pop() else { return Some(Self(entries)) };
                entries[parent].size = (entries.len() - parent) as u32;
                cursor.goto_parent();
            }
        }
        None
    }

    pub fn root(&self) -> Node<'_> {
        Node(&self.0)
    }
}

/// Its methods mean what tree-sitter's of the same name do, except that a field is always a direct child.
#[derive(Clone, Copy)]
pub struct Node<'tree>(&'tree [Entry]);

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl<'tree> Node<'tree> {
    pub fn kind(&self) -> &'static str {
        self.0[0].kind
    }

    pub fn start_byte(&self) -> usize {
        self.0[0].start as usize
    }

    pub fn end_byte(&self) -> usize {
        self.0[0].end as usize
    }

    pub fn byte_range(&self) -> Span {
        self.start_byte()..self.end_byte()
    }

    pub fn is_error(&self) -> bool {
        self.kind() == ERROR
    }

    pub fn has_error(&self) -> bool {
        self.0[0].has_error
    }

    pub fn is_comment(&self) -> bool {
        self.0[0].is_extra && !self.is_error()
    }

    pub fn descendant_count(&self) -> usize {
        self.0.len()
    }

    /// Its children, punctuation and comments included.
    pub fn parts(&self) -> impl Iterator<Item = Self> + use<'tree> {
        let mut rest = &self.0[1..];
        std::iter::from_fn(move || rest.split_off(..rest.first()?.size as usize).map(Node))
    }

    pub fn child(&self, index: usize) -> Option<Self> {
        self.parts().nth(index)
    }

    pub fn child_by_field_name(&self, name: &str) -> Option<Self> {
        self.parts().find(|part| part.0[0].field == name)
    }
}

/// A node's named children, without comments.
pub fn children(node: Node) -> Vec<Node> {
    node.parts().filter(|part| part.0[0].is_named && !part.0[0].is_extra).collect()
}

pub fn fields<'tree>(node: Node<'tree>, name: &str) -> Vec<Node<'tree>> {
    node.parts().filter(|part| part.0[0].field == name).collect()
}

/// Visits a node and what is below it, in order. `visit` says whether to go below the node it gets.
pub fn descend<'tree>(node: Node<'tree>, mut visit: impl FnMut(Node<'tree>) -> bool) {
    let mut rest = node.0;
    while let Some(size) = rest.first().map(|first| first.size as usize) {
        rest = &rest[if visit(Node(&rest[..size])) { 1 } else { size }..];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn compare(copy: Node, original: tree_sitter::Node, names: &Names) {
        assert_eq!((copy.kind(), copy.byte_range()), (original.kind(), original.byte_range()));
        for field in names.fields[1..].iter().filter(|_| !original.has_error()) {
            let expected: Vec<Span> = original
                .children_by_field_name(field, &mut original.walk())
                .filter(|child| !child.is_extra())
                .map(|child| child.byte_range())
                .collect();
            assert_eq!(fields(copy, field).iter().map(Node::byte_range).collect::<Vec<_>>(), expected);
        }
        assert_eq!(copy.parts().count(), original.child_count() as usize);
        copy.parts()
            .zip(original.children(&mut original.walk()))
            .for_each(|(copy, original)| compare(copy, original, names));
    }

    #[test]
    fn the_copy_answers_as_tree_sitter_does() {
        let mut compared = 0;
        for (name, language) in
            [("asp", grammar::ASP), ("souffle", grammar::SOUFFLE), ("nemo", grammar::NEMO)]
        {
            let (language, mut parser) = (language.into(), tree_sitter::Parser::new());
            parser.set_language(&language).unwrap();
            let corpus = format!("{}/../../../grammar/{name}/test/corpus", env!("CARGO_MANIFEST_DIR"));
            for file in std::fs::read_dir(corpus).unwrap() {
                let cases = std::fs::read_to_string(file.unwrap().path()).unwrap();
                for (text, _) in cases.split("===\n").filter_map(|case| case.split_once("\n---")) {
                    let (original, names) = (parser.parse(text, None).unwrap(), Names::new(&language));
                    compare(Tree::new(&original, &names, 100).unwrap().root(), original.root_node(), &names);
                    compared += 1;
                }
            }
        }
        assert!(compared > 90, "{compared}");
    }
}
