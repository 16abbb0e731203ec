//! How Soufflé spells filters.

use filtering::{Conjunction, Operator, Predicate, Relation, Symbol, Term};
use rustc_hash::FxHashMap;

use super::{declarations, lower_data};
use crate::souffle::check::variables::ReadFile;
use crate::souffle::declare::environment::Site;
use crate::souffle::declare::types::{Kind, RECORD};
use crate::souffle::lower::restrictions::Restrictions;
use crate::souffle::lower::values::operation;
use crate::write::{Declaration, NoHelper};
use crate::{Notation, Piece, Printer, RuleText, Span};

pub struct SouffleNotation {
    /// The top level of the program.
    pub site: Site,
    pub restrictions: Restrictions,
    /// The integers that the program writes in another base.
    pub spellings: FxHashMap<i64, Symbol>,
    /// For each file of the program, if it is a member.
    pub files: Vec<Option<ReadFile>>,
}

impl Notation for SouffleNotation {
    /// The instances that a relation lies in are no part of the word.
    fn word<'a>(&self, name: &'a str) -> &'a str {
        name.rsplit('.').next().unwrap_or(name)
    }

    fn variable(&self, stem: &str) -> String {
        format!("{stem}{}", if self.is_macro(stem) { "_" } else { "" })
    }

    fn is_macro(&self, name: &str) -> bool {
        self.site.environment.macros.contains(&Symbol::from(name))
    }

    fn has_empty_atoms(&self) -> bool {
        false
    }

    fn negation(&self) -> &'static str {
        "!"
    }

    fn disjunction(&self, printer: &Printer, cases: &[Conjunction]) -> Option<String> {
        let cases: Vec<String> = cases.iter().map(|case| printer.literals(case).join(", ")).collect();
        Some(format!("({})", cases.join(" ; ")))
    }

    fn variable_types(&self, file: usize, piece: &Span, name: &Span) -> Vec<(Symbol, String)> {
        let file = self.files.get(file).and_then(Option::as_ref);
        file.map(|file| file.variable_types(&self.site, piece, name)).unwrap_or_default()
    }

    fn read_data(&self, text: &str) -> Piece {
        lower_data(text, &self.site, &self.restrictions)
    }

    fn declaration(&self, text: &str, extent: &Span, name: usize) -> Option<Declaration> {
        declarations::find(text, extent, name)
    }

    fn declare(
        &self,
        helper: Predicate,
        variables: &[u32],
        rule: &RuleText,
        printer: &Printer,
    ) -> Result<Option<String>, NoHelper> {
        declarations::declare(&self.site, helper, variables, rule, printer).map(Some)
    }

    fn output(&self, predicate: Predicate) -> String {
        format!(".output {}", predicate.name)
    }

    fn start_of_probe(&self, predicate: Predicate) -> String {
        format!(".decl {}(index:number)", predicate.name)
    }

    fn comment(&self, text: &str) -> String {
        format!("// {text}")
    }

    fn predicate(&self, predicate: Predicate) -> String {
        predicate.name.to_string()
    }

    fn argument_names(&self, predicate: Predicate) -> Option<Vec<String>> {
        let relation = self.site.environment.relations.get(&predicate)?;
        Some(relation.attributes.iter().map(|(name, _)| name.to_string()).collect())
    }

    fn value_in(&self, predicate: Predicate, position: usize, written: &Term) -> Option<Term> {
        let (_, declared) = self.site.environment.relations.get(&predicate)?.attributes.get(position)?;
        match (self.site.types().kind(*declared), written) {
            (Kind::Signed, Term::Integer(_)) | (Kind::Unsigned, Term::Integer(0..)) => Some(written.clone()),
            (Kind::Symbol, Term::Constant(text)) if text.starts_with('"') => {
                Some(crate::souffle::lower::values::string(text))
            }
            _ => None,
        }
    }

    fn constant(&self, term: &Term) -> String {
        match term {
            Term::Integer(value) => {
                self.spellings.get(value).map_or_else(|| value.to_string(), Symbol::to_string)
            }
            Term::Number(name, _) | Term::Constant(name) | Term::Parameter(name) => name.to_string(),
            _ => "_".to_owned(),
        }
    }

    fn constructor(&self, name: &str, fields: &[String], comma: &str) -> String {
        let fields = fields.join(comma);
        if name == RECORD { format!("[{fields}]") } else { format!("${name}({fields})") }
    }

    fn sign(&self, operator: Operator) -> Option<&str> {
        let (name, _) = operation(operator);
        (!name.starts_with(char::is_alphabetic) || name.starts_with(['b', 'l'])).then_some(name)
    }

    fn call(&self, operator: Operator, arguments: &[String], comma: &str) -> String {
        format!("{}({})", operation(operator).0, arguments.join(comma))
    }

    fn holds(&self, relation: Relation, sign: bool, arguments: &[String], comma: &str) -> String {
        let negation = if sign { "" } else { self.negation() };
        match (relation, arguments) {
            (Relation::Input(predicate), _) => {
                format!("{negation}{}", self.atom(predicate, arguments, comma))
            }
            (Relation::Builtin(operator), [left, right]) if self.sign(operator).is_some() => {
                format!("{left} {} {right}", operation(operator).0)
            }
            (Relation::Builtin(operator), _) => {
                format!("{negation}{}", self.call(operator, arguments, comma))
            }
        }
    }
}
