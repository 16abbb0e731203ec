//! One program's chunks in the order in which Soufflé reads them, sorted into its components.

use std::ops::Range;
use std::sync::Arc;

use filtering::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::chunk::Chunk;
use super::lexical::{first_token, word_spans};
use super::syntax::{Name, Statement};
use super::texts::{Listed, Texts};
use crate::souffle::preprocess::sources::Sources;
use crate::souffle::preprocess::{
    Block, BranchId, Doubt, Fault, FileId, Includes, Location, Preprocessed, Source, Unit, nesting_limit,
};
use crate::{Span, shift};

/// One chunk in one reading of its file.
#[derive(Clone)]
pub struct Item {
    pub chunk: Arc<Chunk>,
    pub unit: usize,
    /// Which chunk of the unit's text it is, and where.
    pub index: usize,
    pub span: Span,
    /// `None` in a file that `.include` reads, where there are no macros.
    pub block: Option<usize>,
    pub branch: BranchId,
    /// Under another `-M`, its text could be another statement.
    pub is_doubtful: bool,
}

/// Neighbouring chunks in one reading of their file, whose items differ in nothing but the chunk.
pub struct Stretch {
    pub unit: usize,
    pub chunks: Range<usize>,
    pub block: Option<usize>,
    pub branch: BranchId,
    pub is_doubtful: bool,
}

/// The top level, or the inside of a component.
#[derive(Default)]
pub struct Body {
    pub header: Option<Item>,
    pub parent: usize,
    pub components: FxHashMap<Symbol, Vec<usize>>,
    pub stretches: Vec<Stretch>,
}

pub struct Outline {
    pub preprocessed: Preprocessed,
    /// The text of each unit.
    pub texts: Vec<usize>,
    /// The first is the top level.
    pub bodies: Vec<Body>,
    /// The words of what could not be read for certain, each with a place and the reason.
    pub unread: FxHashMap<Symbol, (Location, &'static str)>,
    /// Something that could not be read may use or define any relation.
    pub unknown: Option<(Location, &'static str)>,
    /// An `#include` was not found, so the macros of that file are unknown.
    pub lacks_macros: bool,
}

const INCLUDED_CHUNKS: usize = 500_000;

const BROKEN: &str = "a statement that could not be read mentions it";
const CONDITIONAL: &str = "a statement that another -M would change mentions it";
const STRUCTURE: &str = "another -M would change the program's components or types";
const STRUCTURAL: [&str; 5] = ["comp", "include", "init", "override", "type"];
const TWO_FILES: &str = "this `.include` means one file if Soufflé runs mcpp, and another if it runs gcc";
const MACRO: &str = "a macro call whose expansion is not certain mentions it";

struct Builder<'a, 'b> {
    outline: Outline,
    texts: &'a mut Texts,
    sources: &'a mut Sources<'b>,
    body: usize,
    /// A directive has cut a statement, which began in this unit and branch. What follows may be
    /// other ends for it, until the unit is back at that branch's depth.
    cut: Option<(usize, BranchId)>,
    once: FxHashSet<(FileId, BranchId)>,
    /// The files that `.include` is reading, and the chunks that it has read so far.
    stack: Vec<FileId>,
    included: usize,
}

impl Outline {
    pub fn new(preprocessed: Preprocessed, texts: &mut Texts, sources: &mut Sources) -> Self {
        let indices =
            preprocessed.units.iter().map(|unit| texts.add(unit, &sources.paths[unit.source.file as usize]));
        let outline = Self {
            texts: indices.collect(),
            lacks_macros: preprocessed
                .faults
                .iter()
                .any(|(_, fault)| matches!(fault, Fault::MissingInclude(_))),
            preprocessed,
            bodies: vec![Body::default()],
            unread: FxHashMap::default(),
            unknown: None,
        };
        let mut builder = Builder {
            outline,
            texts,
            sources,
            body: 0,
            cut: None,
            once: FxHashSet::default(),
            stack: Vec::new(),
            included: 0,
        };
        builder.read_blocks();
        builder.outline.note_doubts();
        builder.outline
    }

    /// The items of a body whose chunks are wanted, in order.
    pub fn items<'a>(
        &'a self,
        texts: &'a Texts,
        body: usize,
        is_wanted: fn(&Listed) -> bool,
    ) -> impl Iterator<Item = Item> + 'a {
        self.bodies[body].stretches.iter().flat_map(
            move |&Stretch { unit, ref chunks, block, branch, is_doubtful }| {
                let text = &texts.all[self.texts[unit]];
                chunks.clone().filter(move |index| is_wanted(&text.chunks()[*index])).map(move |index| {
                    let (chunk, span) = (text.chunks()[index].chunk.clone(), text.spans()[index].clone());
                    Item { chunk, unit, index, span, block, branch, is_doubtful }
                })
            },
        )
    }

    pub fn location(&self, item: &Item, span: &Span) -> Location {
        let unit = &self.preprocessed.units[item.unit];
        Location::new(unit.source.file, unit.covering(&shift(span, item.span.start)))
    }

    pub fn is_active(&self, item: &Item) -> bool {
        self.preprocessed.branches[item.branch].active
    }

    fn note_doubts(&mut self) {
        for unit in &self.preprocessed.units {
            for call in &unit.replacements {
                let cause = (Location::new(unit.source.file, call.source.clone()), MACRO);
                match &call.doubt {
                    Some(Doubt::Words(words)) if words.iter().any(|word| STRUCTURAL.contains(&&**word)) => {
                        self.unknown = Some((cause.0, STRUCTURE))
                    }
                    Some(Doubt::Words(words)) => {
                        self.unread.extend(words.iter().map(|word| (Symbol::from(word), cause)))
                    }
                    Some(Doubt::Anything) => {
                        self.unknown = Some((
                            cause.0,
                            "a macro call whose expansion is not certain could name any relation",
                        ))
                    }
                    None => {}
                }
            }
        }
        if let Some(location) = self.preprocessed.incomplete {
            self.unknown = Some((location, "a file that may be included was not read"));
        }
    }
}

impl Builder<'_, '_> {
    fn read_blocks(&mut self) {
        let mut next = vec![0; self.outline.texts.len()];
        let doubts: Vec<Vec<Span>> = self.outline.preprocessed.units.iter().map(doubtful_calls).collect();
        for index in 0..self.outline.preprocessed.blocks.len() {
            let Block { unit, end, branch } = self.outline.preprocessed.blocks[index];
            loop {
                if self.cut.is_none() {
                    let chunks = self.ordinary_chunks(unit, next[unit], end, &doubts[unit]);
                    next[unit] = chunks.end;
                    self.add(Stretch { unit, chunks, block: Some(index), branch, is_doubtful: false });
                }
                let item = self.item(unit, next[unit], Some(index), branch);
                let Some(item) = item.filter(|item| item.span.start + item.chunk.start < end) else { break };
                next[unit] += 1;
                self.read_conditionally(item, end);
            }
        }
        let open = self.outline.bodies[self.body].header.clone();
        if let Some(header) = open {
            self.unbalanced(&header, "expected a `}` for this component");
        }
    }

    /// The ordinary chunks from `first` on that end before the offset `end`, and before the next of the `doubts`.
    fn ordinary_chunks(&self, unit: usize, first: usize, end: usize, doubts: &[Span]) -> Range<usize> {
        let text = &self.texts.all[self.outline.texts[unit]];
        let Some(Span { start, .. }) = text.spans().get(first) else { return first..first };
        let doubt = doubts.get(doubts.partition_point(|call| call.end <= *start));
        let end = doubt.map_or(end, |call| call.start.min(end));
        let candidates =
            &text.chunks()[first..][..text.spans()[first..].partition_point(|span| span.end < end)];
        first..first + candidates.iter().take_while(|listed| listed.is_ordinary).count()
    }

    fn item(&self, unit: usize, index: usize, block: Option<usize>, branch: BranchId) -> Option<Item> {
        let text = &self.texts.all[self.outline.texts[unit]];
        let (chunk, span) = (text.chunks().get(index)?.chunk.clone(), text.spans()[index].clone());
        Some(Item { chunk, unit, index, span, block, branch, is_doubtful: false })
    }

    /// Adds chunks to the current body.
    fn add(&mut self, stretch: Stretch) {
        let kind = |it: &Stretch| (it.unit, it.block, it.branch, it.is_doubtful);
        let stretches = &mut self.outline.bodies[self.body].stretches;
        match stretches.last_mut() {
            _ if stretch.chunks.is_empty() => {}
            Some(last) if kind(last) == kind(&stretch) && last.chunks.end == stretch.chunks.start => {
                last.chunks.end = stretch.chunks.end
            }
            _ => stretches.push(stretch),
        }
    }

    fn read_conditionally(&mut self, mut item: Item, block_end: usize) {
        let Preprocessed { units, branches, .. } = &self.outline.preprocessed;
        let unit = &units[item.unit];
        self.cut.take_if(|(unit, branch)| {
            *unit == item.unit && branches[item.branch].depth <= branches[*branch].depth
        });
        // A fragment at the end of a branch may be finished after the `#endif`.
        let is_fragment = || {
            item.chunk.problem.is_some()
                && item.branch != 0
                && first_token(&unit.text[item.span.end..block_end]) == block_end - item.span.end
        };
        if item.span.end > block_end {
            self.cut.get_or_insert((item.unit, item.branch));
        }
        let statement = item.span.start + item.chunk.start..item.span.end;
        item.is_doubtful = self.cut.is_some()
            || is_fragment()
            || unit.replacements_in(&statement).iter().any(|call| call.doubt.is_some());
        self.read(item);
    }

    fn read(&mut self, item: Item) {
        if item.is_doubtful || item.chunk.problem.is_some() {
            let whole = item.chunk.start..item.span.len();
            let cause =
                (self.outline.location(&item, &whole), if item.is_doubtful { CONDITIONAL } else { BROKEN });
            let text = &self.outline.preprocessed.units[item.unit].text[item.span.clone()];
            for word in word_spans(text).map(|word| &text[word]) {
                self.outline.unread.entry(word.into()).or_insert(cause);
                if item.is_doubtful
                    && word.strip_prefix('.').is_some_and(|keyword| STRUCTURAL.contains(&keyword))
                {
                    self.outline.unknown = Some((cause.0, STRUCTURE));
                }
            }
        }
        let Item { unit, index, block, branch, is_doubtful, .. } = item;
        self.add(Stretch { unit, chunks: index..index + 1, block, branch, is_doubtful });
        for (statement, _) in &item.chunk.statements {
            match statement {
                Statement::Component { name, .. } => {
                    let inner = self.outline.bodies.len();
                    self.outline.bodies[self.body].components.entry(name.name.text).or_default().push(inner);
                    self.outline.bodies.push(Body {
                        header: Some(item.clone()),
                        parent: self.body,
                        ..Body::default()
                    });
                    self.body = inner;
                }
                Statement::Close => self.close(&item),
                Statement::Include(path) => self.include(&item, path),
                Statement::Once => {
                    self.once.insert((self.outline.preprocessed.units[unit].source.file, branch));
                }
                _ => {}
            }
        }
    }

    fn close(&mut self, item: &Item) {
        let body = &self.outline.bodies[self.body];
        let is_matched = body.header.as_ref().is_some_and(|header| header.branch == item.branch);
        let conditional = body.header.clone().filter(|header| header.branch != 0);
        self.body = body.parent;
        if !is_matched {
            self.unbalanced(conditional.as_ref().unwrap_or(item), "this `}` closes no component");
        }
    }

    fn unbalanced(&mut self, item: &Item, message: &str) {
        let location = self.outline.location(item, &(item.chunk.start..item.span.len()));
        if item.branch == 0 && self.outline.unknown.is_none() && self.outline.unread.is_empty() {
            self.outline.preprocessed.report(location, Fault::Syntax(message.into()));
        }
        self.outline.unknown = Some((location, "it is not certain where a component ends"));
    }

    /// To Soufflé, all that mcpp prints is the main file, so an `.include` in it counts from there. gcc,
    /// which Soufflé takes where mcpp is missing, tells it of each `#include`, so the folder is another.
    fn find_included(&mut self, item: &Item, location: Location, name: &str) -> Result<Source, String> {
        let main = self.outline.preprocessed.units[0].source.file;
        let seen_from = |file: FileId| self.sources.resolve(&self.sources.paths[file as usize], name, false);
        let Some(with_mcpp) = item.block.and_then(|_| seen_from(main)) else {
            return self.sources.find(location.file, name, false);
        };
        if seen_from(location.file).is_some_and(|with_gcc| with_gcc != with_mcpp) {
            self.outline.unknown = Some((location, TWO_FILES));
        }
        self.sources.find(main, name, false)
    }

    /// Soufflé's own `.include` reads a file after the preprocessor has run.
    fn include(&mut self, item: &Item, path: &Name) {
        let location = self.outline.location(item, &path.span);
        let found = match self.find_included(item, location, &path.text) {
            _ if self.included > INCLUDED_CHUNKS => {
                Err(Fault::Limit(format!("includes add more than {INCLUDED_CHUNKS} statements")))
            }
            Ok(source) => nesting_limit(&self.stack, source.file, self.outline.texts.len())
                .map_or(Ok(source), |limit| Err(Fault::Limit(limit))),
            Err(cause) => Err(Fault::MissingInclude(cause)),
        };
        let is_active = self.outline.is_active(item);
        let preprocessed = &mut self.outline.preprocessed;
        let source = match found {
            Ok(source) => source,
            Err(fault) => {
                preprocessed.incomplete = Some(location);
                return if is_active {
                    preprocessed.report(location, fault)
                };
            }
        };
        preprocessed.includes.push((location, source.file));
        let (file, unit) = (source.file, Unit::new(source));
        self.outline.texts.push(self.texts.add(&unit, &self.sources.paths[file as usize]));
        preprocessed.units.push(unit);
        let unit = preprocessed.units.len() - 1;
        self.stack.push(file);
        let mut next = 0;
        loop {
            let chunks = self.ordinary_chunks(unit, next, usize::MAX, &[]);
            let index = chunks.end;
            (next, self.included) = (index + 1, self.included + chunks.len());
            self.add(Stretch { unit, chunks, block: None, branch: item.branch, is_doubtful: false });
            let Some(inner) = self.item(unit, index, None, item.branch) else { break };
            let is_once = matches!(inner.chunk.statements[..], [(Statement::Once, _)]);
            if is_once && (self.once.contains(&(file, 0)) || !self.once.insert((file, item.branch))) {
                break;
            }
            self.included += 1;
            self.read(inner);
        }
        self.stack.pop();
    }
}

/// Where the calls whose expansion is not certain lie in the unit's text.
fn doubtful_calls(unit: &Unit) -> Vec<Span> {
    unit.replacements.iter().filter(|call| call.doubt.is_some()).map(|call| call.text.clone()).collect()
}
