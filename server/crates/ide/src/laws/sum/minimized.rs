//! `#minimize { S : t(S) }` is `#minimize { … }` with the elements of the sum.
//!
//! Equal tuples count once, so the old tuple must tell the totals apart, and neither it nor a new one may equal a
//! tuple of another element. A further element of weight 0 keeps the priority among the costs when the sum has none.

use dialects::form::{Element, Head};
use dialects::{Edit, NewElement, NewFunction, NewLiteral, RuleEdit};
use filtering::Term;

use super::Definition;
use crate::laws::toolkit::{Import, exact_statement, plain_atom};
use crate::model::{Model, RuleAt};

pub(super) fn in_reader(definition: &Definition, rule: RuleAt) -> Option<Vec<Edit>> {
    let (model, statement) =
        (definition.site.model, exact_statement(&rule).filter(|_| rule.text.noun == "optimisation")?);
    let (element, atom) = statement.head.elements().iter().find_map(|element| {
        let [only] = &element.condition.literals[..] else { return None };
        Some((
            element,
            plain_atom(rule.text, only).filter(|atom| atom.predicate == definition.head.predicate)?,
        ))
    })?;
    let editor = model.editor(&rule);
    let import = Import::new(definition.site.rule.text, &editor);
    let value = definition.call(&atom, &import).filter(|value| matches!(value, Term::Var(_)))?;
    let old = tuple(element);
    let [weight, priority, terms @ ..] = &old[..] else { return None };
    let keys: Vec<Term> = terms.iter().filter(|term| *term != value).cloned().collect();

    // Each global variable of the definition picks out one total, and must show in the tuple.
    let mut globals =
        definition.rest.iter().flat_map(NewLiteral::variables).map(|it| import.term(&Term::Var(it)));
    let is_distinct = weight == value
        && !priority.has_variables()
        && keys.iter().all(|key| key.children().is_empty())
        && globals.all(|term| !term.has_variables() || keys.contains(&term));
    let rest = import.literals(&definition.rest);
    let inlined = |NewElement { mut tuple, condition, .. }: NewElement| {
        let weight =
            if definition.total.function == NewFunction::Sum { tuple.remove(0) } else { Term::Integer(1) };
        NewElement::new(
            [&[weight, priority.clone()], &keys[..], &tuple].concat(),
            [&rest[..], &condition].concat(),
        )
    };
    let mut elements: Vec<NewElement> = definition.elements(&import).into_iter().map(inlined).collect();
    let collides =
        elements.iter().map(|it| &it.tuple).chain([&old]).any(|tuple| may_collide(model, element, tuple));
    let has_comments = rule.placed.piece.comments.iter().any(|it| element.range.span().contains(&it.start));
    if !is_distinct || has_comments || collides {
        return None;
    }
    elements.push(NewElement::new([&[Term::Integer(0), priority.clone()], &keys[..]].concat(), rest));
    Some(editor.edits(&[RuleEdit::ReplaceElement(element, elements)]))
}

fn tuple(element: &Element) -> Vec<Term> {
    element.tuple.iter().map(|argument| argument.term.clone()).collect()
}

/// Whether an element of the program's costs other than `own` may have an instance of this tuple.
fn may_collide(model: &Model, own: &Element, wanted: &[Term]) -> bool {
    // Any name may be set to an integer from outside.
    let differ = |pair: (&Term, &Term)| {
        matches!(pair, (Term::Integer(_), Term::Integer(_)) | (Term::Constant(_), Term::Constant(_)))
            && pair.0 != pair.1
    };
    let costs = model.rules().filter(|rule| rule.text.is_cost());
    let statements =
        costs.flat_map(|rule| rule.text.statements()).filter(|it| matches!(it.head, Head::Observed(_)));
    let mut others =
        statements.flat_map(|it| it.head.elements()).filter(|element| !std::ptr::eq(*element, own));
    // Weights are left out, since `#maximize` negates them.
    others.any(|other| {
        let mut pairs = other.tuple.iter().map(|argument| &argument.term).zip(wanted).skip(1);
        other.tuple.len() == wanted.len() && !pairs.any(differ)
    })
}
