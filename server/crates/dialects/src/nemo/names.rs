//! Bare names, prefixed names and IRIs, which are three ways to write one name.

use std::collections::{BTreeMap, BTreeSet};

use filtering::Symbol;

use super::lexical;
use crate::syntax::Node;
use crate::{Code, Edit, Problem};

/// What the directives declare. It holds for the whole program, wherever they stand.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Environment {
    base: Option<Symbol>,
    prefixes: BTreeMap<String, Symbol>,
    parameters: BTreeSet<Symbol>,
}

#[derive(Clone, Copy)]
pub(super) enum Declaration {
    Base(Symbol),
    Prefix(Symbol, Symbol),
    Parameter(Symbol),
}

impl Environment {
    pub fn declare(&mut self, declaration: Declaration) {
        match declaration {
            Declaration::Base(iri) => self.base = Some(iri),
            Declaration::Prefix(prefix, iri) => drop(self.prefixes.insert(prefix.to_string(), iri)),
            Declaration::Parameter(name) => drop(self.parameters.insert(name)),
        }
    }

    pub fn has_prefix(&self, prefix: &str) -> bool {
        self.prefixes.contains_key(prefix)
    }

    pub fn has_parameter(&self, name: &str) -> bool {
        self.parameters.contains(&name.into())
    }

    /// `None` if the prefix is unknown.
    pub fn iri(&self, written: &str) -> Option<String> {
        if let Some(iri) = written.strip_prefix('<') {
            return iri.strip_suffix('>').map(str::to_owned);
        }
        Some(match written.split_once(':') {
            // In a rule, a blank node is the IRI of its label, without the base.
            Some(("_", label)) => label.to_owned(),
            Some((prefix, local)) => format!("{}{local}", self.prefixes.get(prefix)?),
            None => format!("{}{written}", self.base.unwrap_or_default()),
        })
    }

    /// The one spelling of all that name the same IRI: bare if possible, else with a prefix.
    pub fn canonical(&self, written: &str) -> Symbol {
        let Some(iri) = Some(written).filter(|name| !is_bare(name)).and_then(|name| self.iri(name)) else {
            return written.into();
        };
        let local = |namespace: &str| iri.strip_prefix(namespace).filter(|local| is_bare(local));
        let prefixed =
            |(prefix, namespace): (&String, &Symbol)| Some(format!("{prefix}:{}", local(namespace)?));
        match local(&self.base.unwrap_or_default()) {
            Some(bare) => bare.into(),
            None => self.prefixes.iter().find_map(prefixed).unwrap_or_else(|| format!("<{iri}>")).into(),
        }
    }
}

pub(super) fn is_bare(name: &str) -> bool {
    lexical::name(name.as_bytes(), 0) == Some(name.len())
}

/// The prefix of a W3C vocabulary gets a fix that declares it before the statement and its comments.
pub(super) fn unknown_prefix(prefix: &str, name: Node, chunk: &str) -> Problem {
    let problem =
        Problem::new(Code::UnknownPrefix, name.byte_range(), format!("no `@prefix` declares `{prefix}:`"));
    let path = match prefix {
        "xsd" => "2001/XMLSchema",
        "rdf" => "1999/02/22-rdf-syntax-ns",
        "rdfs" => "2000/01/rdf-schema",
        "owl" => "2002/07/owl",
        _ => return problem,
    };
    let line_end = if chunk.contains('\r') { "\r\n" } else { "\n" };
    let declaration = format!("@prefix {prefix}: <http://www.w3.org/{path}#> .{line_end}");
    let start = chunk.len() - chunk.trim_start().len();
    problem.with_fix(format!("Declare `{prefix}:`"), Edit::insert(start, declaration))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_iri_have_one_name() {
        let mut environment = Environment::default();
        environment.declare(Declaration::Prefix("ex".into(), "http://e/".into()));
        environment.declare(Declaration::Prefix("other".into(), "http://e/a".into()));
        let names = |environment: &Environment| {
            ["ab", "<ab>", "_:ab", "ex:ab", "other:b", "<http://e/ab>", "<http://e/1>"]
                .map(|written| environment.canonical(written).as_str())
        };
        assert_eq!(names(&environment), ["ab", "ab", "ab", "ex:ab", "ex:ab", "ex:ab", "<http://e/1>"]);
        environment.declare(Declaration::Base("http://e/".into()));
        assert_eq!(names(&environment), ["ab", "<ab>", "<ab>", "ab", "ab", "ab", "<http://e/1>"]);
    }
}
