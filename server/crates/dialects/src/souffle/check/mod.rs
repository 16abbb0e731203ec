//! Finds what Soufflé refuses or warns of, beyond syntax, arities, grounding and strata.
//!
//! [`chunk`] checks the statements of one chunk, and its result is kept with the chunk's lowering. What only the
//! whole program can decide, it leaves as a [`Claim`]. `declarations` checks all declarations together.

mod aggregates;
mod clauses;
pub mod declarations;
mod inlining;
pub mod plans;
mod types;
pub mod variables;

use filtering::Symbol;

use self::plans::Planned;
use crate::souffle::declare::environment::Site;
use crate::souffle::declare::scopes::Namespace;
use crate::souffle::lower::{Context, grounding};
use crate::souffle::parse::syntax::{Clause, Directive, Literal, Name, Statement};
use crate::{Check, Severity, Span};

macro_rules! checks {
    ($($name:ident $id:literal $severity:ident,)*) => {
        $(pub static $name: Check = Check { id: $id, severity: Severity::$severity };)*
        pub const CHECKS: &[&Check] = &[$(&$name),*];
    };
}

checks! {
    TYPE_MISMATCH "type-mismatch" Error,
    NOT_A_SUBTYPE "not-a-subtype" Error,
    UNDECLARED_NAME "undeclared-name" Error,
    REDEFINITION "redefinition" Error,
    INVALID_DECLARATION "invalid-declaration" Error,
    INVALID_RULE "invalid-rule" Error,
    CANNOT_INLINE "cannot-inline" Error,
    INVALID_PLAN "invalid-plan" Error,
    SUSPECT_PLAN "suspect-plan" Warning,
    EMPTY_RELATION "empty-relation" Warning,
    INCOMPLETE_LATTICE "incomplete-lattice" Warning,
    DEPRECATED_SYNTAX "deprecated-syntax" Hint,
    REPEATED_SINGLETON "repeated-singleton" Hint,
}

/// One chunk reports no more than this many.
const FAULTS: usize = 50;

/// A finding before its places are known in the user's text. By default they are spans of one chunk.
#[derive(Clone)]
pub struct Fault<Place = Span> {
    pub check: &'static Check,
    pub place: Place,
    pub message: String,
    pub related: Vec<(Place, String)>,
    /// The fault does not count if text that could not be read mentions this name.
    pub subject: Symbol,
    /// What should stand at the place.
    pub replacement: Option<&'static str>,
}

impl<Place> Fault<Place> {
    pub fn new(check: &'static Check, place: Place, message: impl Into<String>) -> Self {
        let (related, subject) = Default::default();
        Self { check, place, message: message.into(), related, subject, replacement: None }
    }

    pub fn about(self, subject: Symbol) -> Self {
        Self { subject, ..self }
    }

    pub fn with_related(mut self, place: Place, message: impl Into<String>) -> Self {
        self.related.push((place, message.into()));
        self
    }
}

/// What a statement does that is a fault in some programs. Relations have their full names.
pub enum Claim {
    /// A rule with `autoinc()` reads these relations.
    Counts {
        head: Symbol,
        reads: Vec<Symbol>,
    },
    /// A rule of an inline relation reads another.
    InlineReads {
        head: Symbol,
        read: Symbol,
    },
    /// A rule of this inline relation has this variable in its body alone.
    InlineIntroduces {
        head: Symbol,
        variable: Symbol,
    },
    NegatesInline(Symbol),
    Plan(Planned),
    /// A directive that a relation may have only once.
    Directive(&'static str, Symbol),
}

#[derive(Default)]
pub struct Checked {
    pub faults: Vec<Fault>,
    pub claims: Vec<(Claim, Span)>,
}

/// A clause in one of its readings.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub clause: &'a Clause,
    /// The body as Soufflé multiplies it out. A fact has one empty case, and a body that is too large has none.
    pub cases: &'a [Vec<&'a Literal>],
    pub site: &'a Site,
    /// The text of its chunk.
    pub text: &'a str,
}

/// `is_sound` says that lowering found no fault. Types are checked only then, since such a fault confuses them.
pub fn chunk(context: Context, is_sound: bool) -> Option<Box<Checked>> {
    let (mut checked, text) = (Checked::default(), &context.units[0].text[context.span.clone()]);
    let sites = || context.readings.iter().filter(|reading| reading.is_checked).map(|reading| &reading.site);
    sites().next()?;
    if !context.chunk.data.is_empty() {
        sites().for_each(|site| types::check_data(text, site, &mut checked, types::check));
    }
    for (statement, _) in &context.chunk.statements {
        match statement {
            Statement::Clause(clause) => {
                let cases = &cases(clause, text);
                for site in
                    sites().filter(|site| !clause.heads.iter().any(|head| site.may_override(&head.name)))
                {
                    let subject = Subject { clause, cases, site, text };
                    clauses::check(subject, &mut checked);
                    inlining::check(subject, &mut checked);
                    plans::note(subject, &mut checked);
                    if is_sound {
                        aggregates::check(subject, &mut checked);
                        types::check(subject, &mut checked);
                    }
                }
            }
            Statement::Directive(listing) => sites().for_each(|site| directive(listing, site, &mut checked)),
            _ => {}
        }
    }
    (checked.faults.len() + checked.claims.len() > 0).then(|| Box::new(checked))
}

/// The cases that Soufflé checks.
fn cases<'a>(clause: &'a Clause, text: &str) -> Vec<Vec<&'a Literal>> {
    if clause.body.is_empty() {
        return vec![Vec::new()];
    }
    grounding::without_subsumed(grounding::cases(&clause.body).unwrap_or_default(), text)
}

fn directive(directive: &Directive, site: &Site, checked: &mut Checked) {
    for name in &directive.relations {
        let full = full_name(site, name);
        if directive.kind != ".limitsize" && has_qualifier(site, name, "inline") {
            let message = format!("`{}` is inline, so it cannot have `{}`", name.text, directive.kind);
            checked.report(Fault::new(&CANNOT_INLINE, name.span.clone(), message).about(full));
        }
        if site.scope == 0 && matches!(directive.kind, ".limitsize" | ".printsize") {
            checked.claims.push((Claim::Directive(directive.kind, full), name.span.clone()));
        }
    }
}

fn full_name(site: &Site, relation: &Name) -> Symbol {
    site.resolve(Namespace::Relation, relation.text)
}

/// Whether the relation has the qualifier under every `-M`.
fn has_qualifier(site: &Site, relation: &Name, qualifier: &str) -> bool {
    let environment = &site.environment;
    let mut declared = environment.named(full_name(site, relation)).peekable();
    declared.peek().is_some()
        && declared.all(|predicate| environment.relations[&predicate].qualifiers.contains(&qualifier))
        && !site.is_ambiguous(Namespace::Relation, relation.text)
}

/// Such as "1 field" or "2 fields".
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Checked {
    /// The cases and instances of a rule mostly have the same faults, so a place keeps only its first.
    fn report(&mut self, fault: Fault) {
        let is_known = |known: &Fault| known.check == fault.check && known.place == fault.place;
        if !self.is_full() && !self.faults.iter().any(is_known) {
            self.faults.push(fault);
        }
    }

    fn is_full(&self) -> bool {
        self.faults.len() >= FAULTS
    }
}
