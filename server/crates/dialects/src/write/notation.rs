//! How one dialect spells what filters are made of.

use filtering::{Conjunction, Operator, Predicate, Relation, Rewriting, Rule, Symbol, Term};
use rustc_hash::FxHashMap;

use super::{Declaration, NewFunction, NoHelper, SpelledFilter};
use crate::{Piece, Printer, RuleText, Span};

/// A loader makes one for each program, so it may know how that program spells its constants.
pub trait Notation: Send + Sync {
    /// The variable with this stem, which is in lower case.
    fn variable(&self, stem: &str) -> String;

    /// What stands before a negated atom.
    fn negation(&self) -> &'static str;

    /// One literal that holds if one of the cases does. Without it, a rule is written once per case.
    fn disjunction(&self, printer: &Printer, cases: &[Conjunction]) -> Option<String>;

    /// The rewriting as it is best written into the text of these rules: the same filter, and no further removals.
    fn respell(&self, _rules: &[Rule], _is_recursive: bool, rewriting: &Rewriting) -> Rewriting {
        rewriting.clone()
    }

    /// As [`Notation::respell`]: the filter to write, and the indices of the literals that may still go.
    #[doc(hidden)] // Internal: the rewrite in `ide` asks it.
    fn spell(
        &self,
        rules: &[Rule],
        is_recursive: bool,
        rewriting: &Rewriting,
    ) -> (SpelledFilter, Vec<usize>) {
        let Rewriting { add, remove, .. } = self.respell(rules, is_recursive, rewriting);
        (add.into(), remove)
    }

    /// The declaration in a piece with this text that has the name at this offset, if its text can be edited.
    #[doc(hidden)] // Internal: projection in `ide` asks it.
    fn declaration(&self, _text: &str, _extent: &Span, _name: usize) -> Option<Declaration> {
        None
    }

    /// The declaration of a helper over these variables of the rule, if the dialect has declarations.
    #[doc(hidden)] // Internal: `Editor::helper` asks it.
    fn declare(
        &self,
        _helper: Predicate,
        _variables: &[u32],
        _rule: &RuleText,
        _printer: &Printer,
    ) -> Result<Option<String>, NoHelper> {
        Ok(None)
    }

    /// The directive that makes a predicate an output.
    #[doc(hidden)] // Internal: helpers and a quick-fix write it.
    fn output(&self, predicate: Predicate) -> String {
        format!("#show {predicate}.")
    }

    /// Whether the engine prints such a predicate when a program chooses no outputs.
    #[doc(hidden)] // Internal: `Editor::helper` asks it.
    fn prints_by_default(&self, _is_derived: bool) -> bool {
        false
    }

    /// Whether an argument of a head that is written so stands for a value that the engine invents.
    #[doc(hidden)] // Internal: `ide` follows such rules to see whether they end.
    fn is_existential(&self, _written: &str) -> bool {
        false
    }

    /// What stands between a program and further rules for a new predicate of one integer.
    #[doc(hidden)] // Internal: `verify` tests axioms with such rules.
    fn start_of_probe(&self, _predicate: Predicate) -> String {
        String::new()
    }

    /// An aggregate without its bounds.
    #[doc(hidden)] // Internal: the laws write aggregates only where the engine [grounds](Self::is_grounded).
    fn aggregate(&self, function: NewFunction, elements: &[String]) -> String {
        let name = match function {
            NewFunction::Count => "count",
            NewFunction::Sum => "sum",
            NewFunction::Min => "min",
            NewFunction::Max => "max",
        };
        format!("#{name} {{ {} }}", elements.join("; "))
    }

    /// Whether the engine writes out each instance of a rule, and is known to take what the laws write.
    #[doc(hidden)] // Internal: the laws ask it.
    fn is_grounded(&self) -> bool {
        false
    }

    /// A comment that fills the rest of its line.
    #[doc(hidden)] // Internal: `Editor::helper` asks it.
    fn comment(&self, text: &str) -> String {
        format!("% {text}")
    }

    /// Lowers a run of ground facts in full.
    fn read_data(&self, text: &str) -> Piece;

    /// The facts of a piece with this text. One with intervals or pools is a rule whose body gives their values.
    #[doc(hidden)] // Internal: `ide` hands it to the analysis.
    fn facts(&self, text: &str, piece: &Piece) -> Vec<Rule> {
        let as_rules =
            |piece: &Piece| piece.facts.iter().map(|(fact, _)| Rule::new(fact.clone(), [])).collect();
        if piece.is_data { as_rules(&self.read_data(text)) } else { as_rules(piece) }
    }

    /// Each type of the variable at `name` in this piece of a file, with a clause that says where it comes from.
    #[doc(hidden)] // Internal: hover in `ide` asks it.
    fn variable_types(&self, _file: usize, _piece: &Span, _name: &Span) -> Vec<(Symbol, String)> {
        Vec::new()
    }

    /// The numbers that parameters have unless they are set from outside.
    #[doc(hidden)] // Internal: `ide` hands it to the analysis.
    fn parameter_values(&self) -> FxHashMap<Symbol, i64> {
        FxHashMap::default()
    }

    /// Whether a constant that is spelled as a name can be set to an integer from outside.
    #[doc(hidden)] // Internal: `ide` hands it to the analysis.
    fn names_may_be_integers(&self) -> bool {
        false
    }

    /// Whether the engine grounds a further rule for an atom with `_`, unless that atom is the whole body.
    #[doc(hidden)] // Internal: only the rewrite asks.
    fn projects_anonymous_variables(&self) -> bool {
        false
    }

    /// The word in a predicate's name by which a [`Target::Named`](crate::Target::Named) means it.
    fn word<'a>(&self, name: &'a str) -> &'a str {
        name
    }

    /// A predicate as messages name it.
    fn predicate(&self, predicate: Predicate) -> String {
        predicate.to_string()
    }

    /// The names that a predicate's declaration gives its arguments, as variables.
    fn argument_names(&self, _predicate: Predicate) -> Option<Vec<String>> {
        None
    }

    /// Whether a file outside the program, which may be run with it, speaks of this predicate.
    fn is_used_elsewhere(&self, _predicate: Predicate) -> bool {
        false
    }

    /// The predicates that the files of facts outside the program have, in no order.
    #[doc(hidden)] // Internal: the lints in `ide` look among them for a misspelt input.
    fn facts_elsewhere(&self) -> Vec<Predicate> {
        Vec::new()
    }

    /// Whether a file outside the program has a rule that can start off the predicate.
    #[doc(hidden)] // Internal: the lints in `ide` take such a predicate for no slip.
    fn is_derived_elsewhere(&self, _predicate: Predicate) -> bool {
        false
    }

    /// Whether a preprocessor would replace this name.
    #[doc(hidden)] // Internal: the editor asks it.
    fn is_macro(&self, _name: &str) -> bool {
        false
    }

    /// Whether any predicate may have no arguments.
    fn has_empty_atoms(&self) -> bool {
        true
    }

    /// What an integer, string or name of an axiom stands for in this argument, if it is one value.
    fn value_in(&self, _predicate: Predicate, _position: usize, written: &Term) -> Option<Term> {
        Some(written.clone())
    }

    /// An integer, number, constant or parameter.
    fn constant(&self, term: &Term) -> String {
        match term {
            Term::Integer(value) => value.to_string(),
            Term::Number(name, _) | Term::Constant(name) | Term::Parameter(name) => name.to_string(),
            _ => "_".to_owned(),
        }
    }

    fn constructor(&self, name: &str, fields: &[String], comma: &str) -> String {
        format!("{name}({})", fields.join(comma))
    }

    /// The sign of an operator that is written between or before its operands, and not as a call.
    fn sign(&self, operator: Operator) -> Option<&str> {
        Some(operator.name.as_str()).filter(|name| !name.contains(char::is_alphanumeric))
    }

    fn call(&self, operator: Operator, arguments: &[String], comma: &str) -> String {
        format!("{}({})", operator.name, arguments.join(comma))
    }

    /// An atom of an input predicate, or a built-in test.
    fn holds(&self, relation: Relation, sign: bool, arguments: &[String], comma: &str) -> String {
        let negation = if sign { "" } else { self.negation() };
        match relation {
            Relation::Input(predicate) => format!("{negation}{}", self.atom(predicate, arguments, comma)),
            Relation::Builtin(operator) => format!("{negation}{}", self.call(operator, arguments, comma)),
        }
    }

    fn atom(&self, predicate: Predicate, arguments: &[String], comma: &str) -> String {
        format!("{}({})", predicate.name, arguments.join(comma))
    }
}
