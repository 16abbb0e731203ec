//! The formats of `@import` and `@export`, and the options that each takes.

use super::bindings::unwrapped;
use super::notes::{INVALID_OPTION, Note, misspelt};
use crate::nearest::nearest;
use crate::syntax::{Node, children};
use crate::{Finding, Span};

pub(super) struct Format {
    pub name: &'static str,
    /// That of the file which is read if no `resource` is given.
    pub extension: Option<&'static str>,
    /// The number of columns, if all such files have the same.
    arity: Option<u32>,
    options: &'static [&'static str],
    required: Option<&'static str>,
}

const COMMON: &[&str] = &[
    "resource",
    "compression",
    "http_headers",
    "http_get_parameters",
    "http_post_parameters",
    "iri_fragment",
];
const TABLE: &[&str] = &["format", "limit", "delimiter", "ignore_headers", "quoting"];
const GRAPH: &[&str] = &["format", "limit", "base"];

const fn table(name: &'static str, required: Option<&'static str>) -> Format {
    Format { name, extension: Some(name), arity: None, options: TABLE, required }
}

const fn graph(name: &'static str, extension: &'static str, arity: u32) -> Format {
    Format { name, extension: Some(extension), arity: Some(arity), options: GRAPH, required: None }
}

static FORMATS: &[Format] = &[
    table("csv", None),
    table("tsv", None),
    table("dsv", Some("delimiter")),
    graph("ntriples", "nt", 3),
    graph("nquads", "nq", 4),
    graph("turtle", "ttl", 3),
    graph("trig", "trig", 4),
    graph("rdfxml", "rdf", 3),
    Format { name: "rdf", extension: None, arity: None, options: GRAPH, required: Some("resource") },
    Format { name: "json", extension: Some("json"), arity: Some(3), options: &[], required: None },
    Format {
        name: "sparql",
        extension: None,
        arity: None,
        options: &["format", "base", "endpoint", "query"],
        required: Some("endpoint"),
    },
];

/// What other tools call an option or a column's type, and what Nemo does.
const SYNONYMS: &[(&[&str], &str)] = &[
    (&["file", "filename", "path", "source", "url"], "resource"),
    (&["header", "headers", "skip_header"], "ignore_headers"),
    (&["sep", "separator"], "delimiter"),
    (&["integer", "number", "long", "unsigned"], "int"),
    (&["float", "real", "decimal"], "double"),
    (&["str", "symbol", "text"], "string"),
];

impl Format {
    pub fn find(name: &str) -> Option<&'static Self> {
        FORMATS.iter().find(|format| format.name == name)
    }

    pub fn is_graph(&self) -> bool {
        self.options == GRAPH
    }
}

/// The format of a directive with its options, as they are written.
pub(super) struct Options<'a> {
    text: &'a str,
    map: Node<'a>,
    pub format: Option<&'static Format>,
}

impl<'a> Options<'a> {
    pub fn new(text: &'a str, map: Node<'a>) -> Self {
        let format = map.child_by_field_name("name").and_then(|name| Format::find(&text[name.byte_range()]));
        Self { text, map, format }
    }

    fn source(&self, node: Node) -> &'a str {
        &self.text[node.byte_range()]
    }

    fn entries(&self) -> impl Iterator<Item = (Node<'a>, Node<'a>)> {
        let entry = |it: Node<'a>| {
            Some((it.child_by_field_name("key")?, unwrapped(it.child_by_field_name("value")?)))
        };
        children(self.map).into_iter().filter_map(entry)
    }

    fn key(&self, key: Node) -> &'a str {
        self.source(key).trim_matches(['<', '>'])
    }

    pub fn get(&self, wanted: &str) -> Option<Node<'a>> {
        self.entries().filter(|(key, _)| self.key(*key) == wanted).map(|(_, value)| value).last()
    }

    fn string(&self, node: Node) -> Option<&'a str> {
        (node.kind() == "string").then(|| super::values::content(self.source(node)))
    }

    /// The type of each column, if the directive plainly gives them.
    pub fn columns(&self) -> Option<Vec<&'a str>> {
        let columns = column_nodes(self.get("format")?);
        columns.into_iter().map(|column| (column.kind() == "name").then(|| self.source(column))).collect()
    }

    /// The number of columns, if the format fixes it.
    pub fn arity(&self) -> Option<u32> {
        self.format?.arity.or_else(|| self.graph_by_extension()??.arity)
    }

    /// For `rdf` with a plain `resource`: the format that its extension stands for, if any.
    fn graph_by_extension(&self) -> Option<Option<&'static Format>> {
        let file =
            self.string(self.get("resource").filter(|_| self.format.is_some_and(|it| it.name == "rdf"))?)?;
        let extension =
            file.strip_suffix(".gz").unwrap_or(file).rsplit_once('.').map(|(_, extension)| extension);
        (!file.contains(':')).then(|| {
            FORMATS.iter().find(|it| it.is_graph() && extension.is_some() && it.extension == extension)
        })
    }

    /// The local file that an import of this predicate reads, if that is plain to see.
    pub fn file(&self, predicate: Node) -> Option<Note> {
        let format = self.format.filter(|format| format.name != "sparql")?;
        let (file, node) = match self.get("resource") {
            Some(resource) => (self.string(resource)?.to_owned(), resource),
            None if predicate.kind() == "name" && self.get("compression").is_none() => {
                (format!("{}.{}", self.source(predicate), format.extension?), predicate)
            }
            None => return None,
        };
        let is_local = !file.is_empty() && !file.contains(':');
        is_local.then(|| Note::Reads { file, span: node.byte_range(), is_written: node != predicate })
    }

    pub fn faults(&self, is_import: bool) -> Vec<Finding> {
        let name = self.map.child_by_field_name("name").unwrap_or(self.map);
        let Some(format) = self.format else { return vec![self.unknown_format(name)] };
        let mut found: Vec<Finding> =
            self.entries().flat_map(|(key, value)| self.entry_faults(format, key, value)).collect();
        let mut report = |node: Node, message: String| found.push(fault(node.byte_range(), message));
        if let Some(required) = format.required.filter(|required| self.get(required).is_none()) {
            report(name, format!("`{}` needs the option `{required}`", format.name));
        }
        if format.name == "json" && !is_import {
            report(name, "Nemo reads JSON, and cannot write it".to_owned());
        }
        if let (Some(None), Some(resource)) = (self.graph_by_extension(), self.get("resource")) {
            report(
                resource,
                "`rdf` cannot tell the syntax from this extension; name it, as with `turtle`".to_owned(),
            );
        }
        found
    }

    fn unknown_format(&self, name: Node) -> Finding {
        if name == self.map {
            return fault(name.byte_range(), "a format, such as `csv`, must stand before the options");
        }
        let written = self.source(name);
        let by_extension =
            FORMATS.iter().find(|format| format.extension == Some(written)).map(|format| format.name);
        let meant = by_extension.or_else(|| nearest(written, FORMATS.iter().map(|format| format.name)));
        let known = if meant.is_some() {
            ""
        } else {
            "; it reads tables such as `csv`, RDF such as `turtle`, `json` and `sparql`"
        };
        misspelt(&INVALID_OPTION, name.byte_range(), format!("Nemo has no format `{written}`{known}"), meant)
    }

    fn entry_faults(&self, format: &Format, key: Node, value: Node) -> Vec<Finding> {
        let (name, known) = (self.key(key), [COMMON, format.options].concat());
        if !known.contains(&name) {
            let meant = meant(name.trim_matches('"'), &known);
            return vec![misspelt(
                &INVALID_OPTION,
                key.byte_range(),
                format!("`{}` has no option `{name}`", format.name),
                meant,
            )];
        }
        if name == "format" {
            let types: &[&str] = if format.is_graph() {
                &["any", "skip"]
            } else {
                &["any", "string", "int", "double", "skip"]
            };
            let is_unknown = |column: &Node| {
                matches!(column.kind(), "name" | "string") && !types.contains(&self.source(*column))
            };
            let unknown = |column: Node| {
                let message = format!("`{}` has no type of column `{}`", format.name, self.source(column));
                misspelt(
                    &INVALID_OPTION,
                    column.byte_range(),
                    message,
                    meant(self.source(column).trim_matches('"'), types),
                )
            };
            return column_nodes(value).into_iter().filter(is_unknown).map(unknown).collect();
        }
        self.wanted_value(name, value)
            .map(|wanted| fault(value.byte_range(), format!("`{name}` takes {wanted}")))
            .into_iter()
            .collect()
    }

    /// What the option takes, if this value is surely not such. One that is computed may be anything.
    fn wanted_value(&self, option: &str, value: Node) -> Option<&'static str> {
        let (kind, written) = (value.kind(), self.source(value));
        let is_iri = matches!(kind, "name" | "prefixed_name" | "iri");
        let (fits, wanted) = match option {
            _ if !is_iri && !matches!(kind, "string" | "number" | "boolean" | "tuple" | "map") => {
                return None;
            }
            "resource" | "endpoint" => (
                kind == "string" || (is_iri && (kind != "iri" || written.contains(':'))),
                "a string in double quotes, or an absolute IRI",
            ),
            "compression" => (self.string(value) == Some("gzip"), "only `\"gzip\"`"),
            "delimiter" => (
                self.string(value).is_some_and(|it| it.len() == 1),
                "one character in double quotes; for tabs, use the format `tsv`",
            ),
            "limit" => (
                kind == "number" && !written.contains('.') && (!written.starts_with('-') || written == "-0"),
                "a whole number that is not negative",
            ),
            "ignore_headers" | "quoting" => (kind == "boolean", "`true` or `false`, without quotes"),
            "base" => (is_iri, "an IRI in `<` and `>`"),
            "query" | "iri_fragment" => (kind == "string", "a string in double quotes"),
            _ => (kind == "map", "entries in braces, as in `{ name = \"value\" }`"),
        };
        (!fits).then_some(wanted)
    }
}

fn column_nodes(format: Node) -> Vec<Node> {
    if format.kind() == "tuple" { children(format) } else { vec![format] }
}

fn meant(written: &str, known: &[&'static str]) -> Option<&'static str> {
    let synonym = SYNONYMS.iter().find(|(others, own)| others.contains(&written) && known.contains(own));
    synonym.map(|(_, own)| *own).or_else(|| nearest(written, known.iter().copied()))
}

fn fault(span: Span, message: impl Into<String>) -> Finding {
    Finding::new(&INVALID_OPTION, span, message)
}
