//! Finds the parts of a `.decl` for an edit, and writes the `.decl` of a helper.

use filtering::{Predicate, Term};

use crate::form::{Call, Statement};
use crate::souffle::declare::environment::Site;
use crate::souffle::declare::types::Type;
use crate::souffle::parse::lexical::SYNTAX;
use crate::syntax::{Node, Parsed, fields};
use crate::write::{Declaration, NoHelper, local_name};
use crate::{Printer, RuleText, Span, shift};

/// Reads the user's own text, so it finds nothing in a declaration that a macro yields.
pub fn find(text: &str, extent: &Span, name: usize) -> Option<Declaration> {
    let parsed = Parsed::new(&SYNTAX, &text[extent.clone()]);
    let node = parsed
        .statements()
        .into_iter()
        .find(|node| node.kind() == "relation_declaration" && !node.has_error())?;
    let span = |node: Node| shift(&node.byte_range(), extent.start);
    let bracket = |kind: &str| node.parts().find(|part| part.kind() == kind).map(span);
    let names: Vec<Span> = fields(node, "name").into_iter().map(span).collect();
    let own = names.iter().find(|own| own.start == name)?.clone();
    Some(Declaration {
        range: extent.clone().into(),
        call: Call::new(
            own,
            bracket("(")?.start..bracket(")")?.end,
            fields(node, "attribute").into_iter().map(span),
        ),
        names: names.into_iter().map(Into::into).collect(),
    })
}

/// Each variable gets the type of the first positive atom that has it as an argument.
pub fn declare(
    site: &Site,
    helper: Predicate,
    variables: &[u32],
    rule: &RuleText,
    printer: &Printer,
) -> Result<String, NoHelper> {
    let attribute = |variable: &u32| {
        let mut types = rule.statements().iter().map(|statement| type_of(site, statement, *variable));
        let shared = types.next().flatten().filter(|first| types.all(|other| other == Some(*first)));
        let declared = shared.ok_or(NoHelper::UnknownType(*variable))?;
        Ok(format!("{}:{}", printer.term(&Term::Var(*variable)), local_name(&rule.scope, &declared)))
    };
    let attributes: Vec<String> = variables.iter().map(attribute).collect::<Result<_, _>>()?;
    Ok(format!(".decl {}({})", helper.name, attributes.join(", ")))
}

fn type_of(site: &Site, statement: &Statement, variable: u32) -> Option<Type> {
    statement.body.positive_atoms().find_map(|atom| {
        let position = atom.meaning.arguments.iter().position(|argument| *argument == Term::Var(variable))?;
        Some(site.environment.relations.get(&atom.meaning.predicate)?.attributes.get(position)?.1)
    })
}
