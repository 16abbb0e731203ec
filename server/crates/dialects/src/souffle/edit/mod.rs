//! Decides which edits the text of a lowered clause can take, and spells them.

mod declarations;
mod gate;
mod joins;
pub mod notation;
mod permissions;
mod removal;

use std::sync::Arc;

use crate::form::{Layout, Statement};
use crate::souffle::declare::environment::Site;
use crate::souffle::lower::clause::{Draft, Instance, RuleDraft};
use crate::souffle::lower::restrictions::Restrictions;
use crate::souffle::lower::{Context, Lowered, Lowering, Reading, lower};
use crate::souffle::parse::chunk::Chunk;
use crate::souffle::preprocess::{Source, Unit};
use crate::{Body, Piece, RuleText, program};

/// Lowers a chunk, and gives each of its rules a gate.
pub fn lower_with_gates(context: Context) -> Lowered {
    let Context { chunk, readings, units, span, .. } = context;
    let is_plain = !context.is_frozen
        && units[0].replacements_in(span).is_empty()
        && readings.iter().all(|reading| reading.site.scope == 0);
    if !chunk.data.is_empty() && !is_plain {
        return lower_with_gates(Context { chunk: &Chunk::parse(&units[0].text[span.clone()]), ..context });
    }
    let mut lowering = lower(context);
    for draft in std::mem::take(&mut lowering.drafts) {
        match draft {
            Draft::Rule(rule) => lowering.add_rule(rule),
            Draft::Fact(clause, fact) if lowering.check_deletion(clause).is_ok() => {
                lowering.piece.facts.push((fact, lowering.locate(&clause.span)))
            }
            Draft::Fact(..) => {}
        }
    }
    lowering.finish()
}

/// Lowers a run of ground facts at the top level in full.
fn lower_data(text: &str, site: &Site, restrictions: &Restrictions) -> Piece {
    let (unit, whole) = (Unit::new(Source { file: 0, text: text.into() }), 0..text.len());
    let readings =
        &[Reading { site: site.clone(), is_checked: false, is_doubtful: false, lacks_macros: false }];
    let chunk = &Chunk::parse(text);
    Arc::unwrap_or_clone(
        lower_with_gates(Context {
            chunk,
            span: &whole,
            readings,
            units: &[&unit],
            piece: &whole,
            restrictions,
            is_frozen: false,
        })
        .piece,
    )
}

impl Lowering<'_> {
    fn add_rule(&mut self, draft: RuleDraft) {
        let RuleDraft { clause, ref shape, rules, mut instances } = draft;
        let spellings = std::mem::take(&mut instances[0].spellings);
        let gate = self.gate(clause, shape, &instances);
        let fixed_variables = self.fixed_variables(clause, shape);
        let statement = |instance: Instance| {
            let mut statement = Statement { fixed_variables: fixed_variables.clone(), ..instance.statement };
            statement.body.layout = if self.is_certain() { statement.body.layout } else { Layout::Fixed };
            statement
        };
        let mut statements: Vec<Statement> = instances.into_iter().map(statement).collect();
        statements.dedup();
        let mut body = Body::of(&statements[0].body);
        for body in body.iter_mut().filter(|_| gate.can_lose_literals()) {
            body.occurrences = self.occurrences(clause, shape, &fixed_variables);
        }
        let heads = clause.heads[0].span.start..clause.heads[clause.heads.len() - 1].span.end;
        self.piece.rules.push(RuleText {
            scope: gate.scope,
            clause: program::clause(statements, rules, gate),
            span: self.locate(&clause.span),
            head: self.locate(&heads),
            noun: if clause.is_subsumption { "subsumption" } else { "rule" },
            body,
            variables: shape.names.iter().copied().map(Some).collect(),
            spellings,
        });
    }
}
