//! Puts into words where a type came from.

use super::rule::{Form, Rule};
use super::solver::{Conflict, Reason};
use crate::Check;
use crate::souffle::check::{Fault, Subject, TYPE_MISMATCH, counted};
use crate::souffle::declare::hierarchy::{Sort, TypeId};

/// A longer term is cut short in a message.
const QUOTED_CHARACTERS: usize = 40;

const LOST_HINTS: &str =
    "until its types agree, rulesift may give no hints for this rule and the rules that it reads";

#[derive(Clone, Copy)]
pub struct Words<'a> {
    pub subject: Subject<'a>,
    pub rule: &'a Rule<'a>,
}

impl Words<'_> {
    pub fn quote(&self, part: usize) -> String {
        let words: Vec<&str> =
            self.subject.text[self.rule.parts[part].span.clone()].split_whitespace().collect();
        let text = words.join(" ");
        match text.char_indices().nth(QUOTED_CHARACTERS) {
            Some((end, _)) => format!("`{}…`", &text[..end]),
            None => format!("`{text}`"),
        }
    }

    /// A fault at a part, with the places of its reasons.
    pub fn fault(&self, check: &'static Check, part: usize, message: String, reasons: &[Reason]) -> Fault {
        let mut fault = Fault::new(check, self.rule.parts[part].span.clone(), message);
        for reason in reasons {
            let source = &self.rule.parts[reason.part];
            let span =
                reason.child.map_or(&source.span, |child| &self.rule.parts[source.children[child]].span);
            if *span != fault.place {
                fault = fault.with_related(span.clone(), self.reason(*reason));
            }
        }
        let clause = self.subject.clause;
        if clause.body.is_empty() {
            fault
        } else {
            fault.with_related(clause.heads[0].name.span.clone(), LOST_HINTS)
        }
    }

    pub fn conflict(&self, Conflict { part, reasons, is_union }: &Conflict) -> Fault {
        let (term, because) = (self.quote(*part), self.because(reasons));
        let (own, others): (Vec<Reason>, Vec<Reason>) =
            reasons.iter().partition(|reason| reason.part == *part);
        let message = match (&self.rule.parts[*part].form, &own[..], &others[..]) {
            (Form::Builtin(name, _), ..) if *is_union => {
                format!("`{name}` does not work on a union type, unless `as` casts it{because}")
            }
            (_, [own], [other]) => format!("{}, but {}", self.reason(*own), self.reason(*other)),
            (Form::Builtin(name, builtin), ..) => {
                format!("`{name}` {}, but {}", builtin.usage, self.list(reasons, ", and "))
            }
            (Form::Test(_), ..) => format!("the sides of {term} have no type in common{because}"),
            _ => format!("{term} has no possible type{because}"),
        };
        self.fault(&TYPE_MISMATCH, *part, message, reasons)
    }

    /// What follows a complaint: a colon and the reasons, if there are any.
    pub fn because(&self, reasons: &[Reason]) -> String {
        if reasons.is_empty() { String::new() } else { format!(": {}", self.list(reasons, ", but ")) }
    }

    fn list(&self, reasons: &[Reason], separator: &str) -> String {
        let mut sentences: Vec<String> = reasons.iter().map(|reason| self.reason(*reason)).collect();
        sentences.dedup();
        sentences.join(separator)
    }

    pub fn reason(&self, Reason { part, child, detail }: Reason) -> String {
        let hierarchy = &self.subject.site.environment.hierarchy;
        let (name_of, term) = (|id: &TypeId| hierarchy.name(*id), self.quote(part));
        let (asked, source) = (detail.as_ref().map(name_of).unwrap_or_default(), &self.rule.parts[part]);
        match (&source.form, child) {
            (Form::Atom { name, attributes, .. }, Some(position)) => {
                let (attribute, declared) = attributes[position];
                format!("argument `{attribute}` of `{name}` has type `{declared}`")
            }
            (Form::Number { sort: Some(Sort::Float), .. }, _) => format!("{term} is a `float`"),
            (Form::Number { sort: Some(_), .. }, _) => format!("{term} is an `unsigned`"),
            (Form::Number { .. }, _) => format!("{term} is a number"),
            (Form::String, _) => format!("{term} is a `symbol`"),
            (Form::Record, _) => match (child, detail.and_then(|id| hierarchy.fields(id))) {
                (Some(position), Some(fields)) if position < fields.len() => {
                    format!("field {} of `{asked}` has type `{}`", position + 1, fields[position])
                }
                (_, Some(_)) => {
                    format!("{term} has {}, which is too many", counted(source.children.len(), "field"))
                }
                (_, None) => format!("{term} is a record"),
            },
            (Form::Branch { name, fields, .. }, Some(position)) => {
                format!("field {} of `${name}` has type `{}`", position + 1, name_of(&fields[position]))
            }
            (Form::Branch { name, sum, .. }, None) => format!("`${name}` is a branch of `{}`", name_of(sum)),
            (Form::Cast(target), _) => format!("{term} gives type `{}`", name_of(target)),
            (Form::Counter(sort), _) => format!("{term} gives type `{}`", name_of(&sort.constant())),
            (Form::Builtin(name, _), Some(_)) => format!("`{name}` takes type `{asked}` here"),
            (Form::Builtin(..), None) => format!("{term} gives type `{asked}`"),
            (Form::Functor { name, parameters, .. }, Some(position)) => {
                format!(
                    "argument {} of `@{name}` has type `{}`",
                    position + 1,
                    name_of(&parameters[position])
                )
            }
            (Form::Fold { name, element, .. }, Some(_)) => {
                format!("`@{name}` folds type `{}`", name_of(element))
            }
            (Form::Functor { name, result, .. } | Form::Fold { name, result, .. }, None) => {
                format!("`@{name}` gives type `{}`", name_of(result))
            }
            (Form::Aggregate("count"), _) => "`count` gives type `number`".to_owned(),
            (Form::Aggregate("mean"), _) => "`mean` takes and gives type `float`".to_owned(),
            (Form::Aggregate(function), _) => format!("`{function}` takes and gives numbers"),
            _ => format!("it stands in {term}"),
        }
    }
}
