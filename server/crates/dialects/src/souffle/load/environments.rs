//! Keeps the environment of each run for as long as the program declares the same.

use std::sync::Arc;

use filtering::Symbol;

use super::Run;
use crate::souffle::declare::environment::Environment;
use crate::souffle::declare::scopes::Scopes;
use crate::souffle::parse::chunk::Chunk;
use crate::souffle::parse::outline::Outline;
use crate::souffle::parse::texts::Texts;

#[derive(Default)]
pub struct Environments {
    known: Vec<Known>,
    /// How many lineages there have been.
    lineages: u64,
    /// How many times an environment has been made.
    stamps: u64,
    /// The relations and functors that have changed within a lineage, since this was last taken.
    pub changed: Vec<Symbol>,
}

struct Known {
    environment: Arc<Environment>,
    lineage: u64,
    stamp: u64,
    /// The chunks that it was made from, each with its body and branch, unless that met an obstacle.
    declarations: Option<Vec<(Arc<Chunk>, u32, u32)>>,
}

impl Environments {
    /// Gives an outline the environment of the run with this index. Runs must come in order.
    pub fn run(&mut self, index: usize, outline: Outline, texts: &Texts, is_wide: bool) -> Run {
        let known = self.known.get(index);
        if let Some(known) = known.filter(|known| known.serves(&outline, texts, is_wide)) {
            let (environment, lineage) = (known.environment.clone(), known.lineage);
            return Run { outline, environment, lineage, stamp: known.stamp, obstacles: Vec::new() };
        }
        let (scopes, obstacles) = Scopes::new(&outline, texts);
        let fresh = Environment::new(&outline, texts, scopes, is_wide);
        let (environment, lineage) =
            match known.and_then(|known| Some((known, fresh.changes_since(&known.environment)?))) {
                Some((known, changed)) if changed.is_empty() => (known.environment.clone(), known.lineage),
                Some((known, changed)) => {
                    self.changed.extend(changed);
                    (Arc::new(fresh), known.lineage)
                }
                None => {
                    self.lineages += 1;
                    (Arc::new(fresh), self.lineages)
                }
            };
        let owned = |(chunk, body, branch): (&Arc<Chunk>, _, _)| (chunk.clone(), body, branch);
        let declarations = obstacles.is_empty().then(|| declarations(&outline, texts).map(owned).collect());
        self.stamps += 1;
        let known = Known { environment: environment.clone(), lineage, stamp: self.stamps, declarations };
        match self.known.get_mut(index) {
            Some(slot) => *slot = known,
            None => self.known.push(known),
        }
        Run { outline, environment, lineage, stamp: self.stamps, obstacles }
    }

    pub fn truncate(&mut self, runs: usize) {
        self.known.truncate(runs);
    }
}

impl Known {
    fn serves(&self, outline: &Outline, texts: &Texts, is_wide: bool) -> bool {
        let Some(mut known) = self.declarations.as_ref().map(|known| known.iter()) else { return false };
        let is_next = |(chunk, body, branch)| {
            known.next().is_some_and(|next| Arc::ptr_eq(&next.0, chunk) && (next.1, next.2) == (body, branch))
        };
        declarations(outline, texts).all(is_next)
            && known.next().is_none()
            && self.environment.agrees_with(&outline.preprocessed, is_wide)
    }
}

/// The chunks that declare something, each with the indices of its body and its branch.
fn declarations<'a>(
    outline: &'a Outline,
    texts: &'a Texts,
) -> impl Iterator<Item = (&'a Arc<Chunk>, u32, u32)> {
    let stretches =
        outline.bodies.iter().zip(0..).flat_map(|(own, body)| own.stretches.iter().map(move |it| (it, body)));
    stretches.flat_map(|(stretch, body)| {
        let chunks = texts.all[outline.texts[stretch.unit]].chunks()[stretch.chunks.clone()].iter();
        chunks
            .filter(|listed| listed.declares)
            .map(move |listed| (&listed.chunk, body, stretch.branch as u32))
    })
}
