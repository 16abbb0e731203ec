//! What Nemo refuses in one statement, although the grammar reads it.

use super::bindings::{unwrapped, variables};
use super::builtins::Builtin;
use super::notes::{UNSUPPORTED, misspelt};
use super::wording::NO_ARGUMENTS;
use crate::nearest::nearest;
use crate::syntax::{Node, children, descend, fields};
use crate::{Code, Edit, Finding, Fix, Problem, Span};

const AGGREGATES: [&str; 4] = ["#count", "#sum", "#min", "#max"];
const ATTRIBUTES: [&str; 2] = ["name", "display"];

/// What Nemo's parser refuses in the lists of arguments.
pub(super) fn unparsed(text: &str, statement: Node) -> Vec<Problem> {
    let mut found = Vec::new();
    descend(statement, |node| {
        if matches!(node.kind(), "atom" | "call" | "aggregate") {
            found.extend(list_fault(text, node));
        }
        true
    });
    found
}

fn list_fault(text: &str, node: Node) -> Option<Problem> {
    let mut parts = node.parts().filter(|part| !part.is_comment());
    let (name, open) = (parts.next()?, parts.next()?);
    if name.end_byte() < open.start_byte() {
        let gap = name.end_byte()..open.start_byte();
        let problem =
            Problem::new(Code::Syntax, gap.clone(), "Nemo allows no blank between a name and its `(`");
        let is_blank = text[gap.clone()].trim().is_empty();
        return Some(if is_blank {
            problem.with_fix("Remove the blank", Edit::delete(gap))
        } else {
            problem
        });
    }
    let last = parts.filter(|part| part.kind() != ")").last();
    match last {
        Some(last) if last.kind() != "," => None,
        _ if Builtin::find(&text[name.byte_range()]).is_some() => None,
        Some(comma) => {
            let problem = Problem::new(Code::Syntax, comma.byte_range(), "nothing follows this `,`");
            Some(problem.with_fix("Remove the `,`", Edit::delete(comma.byte_range())))
        }
        None => (node.kind() == "atom").then(|| Problem::new(Code::Syntax, node.byte_range(), NO_ARGUMENTS)),
    }
}

/// A block of `%%%` lines must stand before a statement, and no other such block between them.
pub(super) fn stray_documentation(text: &str, comments: &[Span], statements: &[Node]) -> Option<Problem> {
    let is_documentation =
        |span: &&Span| text[span.start..].starts_with("%%%") && !text[span.start..].starts_with("%%%%");
    let lines: Vec<&Span> = comments.iter().filter(is_documentation).collect();
    let blocks: Vec<&[&Span]> =
        lines.chunk_by(|one, next| text[one.end..next.start].matches('\n').count() < 2).collect();
    let stray = blocks.iter().enumerate().find(|(index, block)| {
        let statement = statements.iter().find(|statement| statement.end_byte() > block[0].start);
        statement.is_none_or(|statement| {
            let start = statement.start_byte();
            start < block[0].start || blocks.get(index + 1).is_some_and(|next| next[0].start < start)
        })
    });
    let (_, block) = stray?;
    let edits = block.iter().map(|line| Edit::delete(line.start..line.start + 2)).collect();
    let message =
        "`%%%` documents the statement right after it, and there is none; a plain comment starts with `%`";
    let fixes = vec![Fix { title: "Make it a plain comment".to_owned(), edits }];
    Some(Problem { fixes, ..Problem::new(Code::Syntax, block[0].clone(), message) })
}

/// What Nemo parses and then does not run.
pub(super) fn unsupported(text: &str, statement: Node) -> Vec<Finding> {
    let mut checker = Checker { text, found: Vec::new() };
    if statement.kind() == "declare" {
        checker.report(statement, "Nemo does not run `@declare` yet; predicates need no declaration");
    }
    for part in children(statement).into_iter().filter(|_| matches!(statement.kind(), "rule" | "fact")) {
        match part.kind() {
            "attribute" => children(part).into_iter().for_each(|call| checker.attribute(call)),
            "head" => checker.head(part),
            "body" => children(part).into_iter().for_each(|literal| checker.literal(literal)),
            _ => checker.literal(part),
        }
    }
    checker.found
}

struct Checker<'a> {
    text: &'a str,
    found: Vec<Finding>,
}

impl<'a> Checker<'a> {
    fn report(&mut self, node: Node, message: impl Into<String>) {
        self.found.push(Finding::new(&UNSUPPORTED, node.byte_range(), message));
    }

    fn source(&self, node: Node) -> &'a str {
        &self.text[node.byte_range()]
    }

    fn unknown(&mut self, node: Node, what: &str, known: impl IntoIterator<Item = &'static str>) {
        let Some(name) = node.child_by_field_name("name") else { return };
        let (written, meant) = (self.source(name), nearest(self.source(name), known));
        self.found.push(misspelt(
            &UNSUPPORTED,
            name.byte_range(),
            format!("Nemo has no {what} `{written}`"),
            meant,
        ));
    }

    fn name(&self, node: Node) -> &'a str {
        node.child_by_field_name("name").map_or("", |name| self.source(name))
    }

    fn attribute(&mut self, call: Node) {
        if !ATTRIBUTES.contains(&self.name(call).trim_matches(['<', '>'])) {
            self.unknown(call, "attribute", ATTRIBUTES);
        } else if fields(call, "argument").len() > 1 {
            self.report(call, "an attribute takes one argument");
        }
    }

    /// A fact, or a literal of a body.
    fn literal(&mut self, literal: Node) {
        let node =
            if literal.kind() == "negation" { children(literal).pop().unwrap_or(literal) } else { literal };
        for term in
            ["argument", "left", "right"].into_iter().flat_map(|name| fields(node, name)).map(unwrapped)
        {
            match term.kind() {
                "aggregate" => self.report(term, "an aggregate can stand only in a rule's head"),
                _ => self.term(term),
            }
        }
    }

    fn term(&mut self, term: Node) {
        match term.kind() {
            "call" if Builtin::find(self.name(term)).is_none() => {
                self.unknown(term, "function terms, and no built-in", Builtin::names())
            }
            "tuple" | "map" => self.report(
                term,
                format!(
                    "Nemo has no {}s in facts and rules; give each part an argument of its own",
                    term.kind()
                ),
            ),
            _ => {}
        }
    }

    fn head(&mut self, head: Node) {
        for atom in children(head) {
            let arguments: Vec<Node> = fields(atom, "argument").into_iter().map(unwrapped).collect();
            arguments.iter().for_each(|argument| self.term(*argument));
            let mut aggregates = Vec::new();
            descend(atom, |node| {
                aggregates.extend((node.kind() == "aggregate").then_some(node));
                true
            });
            if let Some(second) = aggregates.get(1) {
                self.report(*second, "a head can have only one aggregate; write a rule for each");
            } else if let Some(only) = aggregates.first() {
                self.aggregate(*only, &arguments, head);
            }
        }
    }

    fn aggregate(&mut self, aggregate: Node, groups: &[Node], head: Node) {
        let [value, distinct @ ..] = &fields(aggregate, "argument")[..] else { return };
        if !AGGREGATES.iter().any(|known| known.eq_ignore_ascii_case(self.name(aggregate))) {
            self.unknown(aggregate, "aggregate", AGGREGATES);
        } else if variables(head).iter().any(|variable| variable.kind() == "existential") {
            self.report(aggregate, "a rule cannot have both an aggregate and an existential variable");
        } else if value.kind() == "variable"
            && groups.iter().any(|group| self.source(*group) == self.source(*value))
        {
            self.report(
                *value,
                format!(
                    "`{}` is aggregated, so it cannot also be an argument that groups",
                    self.source(*value)
                ),
            );
        } else if let Some(other) =
            distinct.iter().find(|it| !matches!(it.kind(), "variable" | "anonymous" | "global"))
        {
            self.report(*other, "only variables can follow an aggregate's first argument");
        }
    }
}
