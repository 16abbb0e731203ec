//! The weigh pass, from the inputs up: which derived predicates may filter which.

use super::{Direction, Passes};
use crate::Cancelled;
use crate::extensions::Standing;

impl Passes<'_> {
    pub(super) fn weigh(&mut self) -> Result<(), Cancelled> {
        let Self { graph, results, agenda, cancelled, .. } = self;
        while let Some(id) = agenda.weigh.next(graph, Direction::Upwards, cancelled)? {
            let component = &graph.components[id];
            let standing = Standing::of(graph, component, &results.standings);
            for member in
                component.members.iter().filter(|member| results.standings.change(**member, standing))
            {
                let predicate = graph.predicates[*member].predicate;
                for reader in graph.readers(predicate).map(|rule| graph.rules[rule].component) {
                    agenda.weigh.extend(Some(reader).filter(|reader| *reader != id));
                    agenda.solve_again(reader);
                }
                agenda.consult_again(predicate);
            }
        }
        Ok(())
    }
}
