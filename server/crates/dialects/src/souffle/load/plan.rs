//! Says of each chunk where it is read, and which piece of the source it belongs to.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Run;
use crate::Span;
use crate::cache::digest;
use crate::souffle::declare::environment::Site;
use crate::souffle::lower::Reading;
use crate::souffle::parse::outline::Stretch;
use crate::souffle::parse::texts::{Text, Texts};
use crate::souffle::preprocess::{FileId, Unit};

/// A text that becomes a file of the program.
pub struct Plan<'a> {
    /// The index of the text.
    pub index: usize,
    pub text: &'a Text,
    pub unit: &'a Unit,
    /// The program that was asked for reads it, and no other text stands for its file.
    pub is_member: bool,
    /// Another reading of the file expands it differently.
    pub is_frozen: bool,
    /// They cover the chunks, in order.
    pub segments: Vec<Segment<'a>>,
    /// The statements of one macro call share a piece. It is empty if the text is its source, where each chunk is one.
    pub groups: Vec<Group>,
}

/// Neighbouring chunks that have the same readings. Those may be none.
pub struct Segment<'a> {
    pub chunks: Range<usize>,
    pub readings: Vec<Reading>,
    /// One for each reading.
    pub units: Vec<&'a Unit>,
    /// A digest of the readings, in which a run's lineage stands for its environment.
    pub digest: u64,
}

/// The chunks of one piece.
pub struct Group {
    pub chunks: Range<usize>,
    pub source: Span,
    /// A digest of the source, if a macro call or left-out text lies in it or next to it.
    pub replaced: Option<u64>,
}

/// The first text of each file stands for it. Further ones come only if they have statements.
pub fn plans<'a>(runs: &'a [Run], texts: &'a Texts) -> Vec<Plan<'a>> {
    let mut units: FxHashMap<usize, (&Unit, bool)> = FxHashMap::default();
    for (index, Run { outline, .. }) in runs.iter().enumerate() {
        for (text, unit) in outline.texts.iter().zip(&outline.preprocessed.units) {
            units.entry(*text).or_insert((unit, index == 0));
        }
    }
    let all = texts.all.iter().zip(reads(runs, texts)).enumerate();
    let kept: Vec<_> = all.filter(|(_, (text, reads))| text.version == 0 || !reads.is_empty()).collect();
    let mut versions: FxHashMap<FileId, usize> = FxHashMap::default();
    kept.iter().for_each(|(_, (text, _))| *versions.entry(text.file).or_default() += 1);
    let plan = |(index, (text, reads)): (usize, (&'a Text, Vec<Read>))| {
        let (unit, is_asked_for) = units[&index];
        let (is_member, is_frozen) = (is_asked_for && text.version == 0, versions[&text.file] > 1);
        let (segments, groups) = (segments(runs, text, &reads), groups(text.spans(), unit));
        Plan { index, text, unit, is_member, is_frozen, segments, groups }
    };
    kept.into_iter().map(plan).collect()
}

/// A stretch, with the indices of the run and the scope that read it.
type Read<'a> = (&'a Stretch, usize, usize);

/// For each text.
fn reads<'a>(runs: &'a [Run], texts: &Texts) -> Vec<Vec<Read<'a>>> {
    let mut found = vec![Vec::new(); texts.all.len()];
    for (run, Run { outline, environment, .. }) in runs.iter().enumerate() {
        for (index, scope) in environment.scopes.all.iter().enumerate() {
            for stretch in &outline.bodies[scope.body].stretches {
                found[outline.texts[stretch.unit]].push((stretch, run, index));
            }
        }
    }
    found
}

fn segments<'a>(runs: &'a [Run], text: &Text, reads: &[Read]) -> Vec<Segment<'a>> {
    let ends = reads.iter().flat_map(|(stretch, ..)| [stretch.chunks.start, stretch.chunks.end]);
    let mut ends: Vec<usize> = ends.chain([0, text.spans().len()]).collect();
    ends.sort_unstable();
    ends.dedup();
    let unread = |ends: &[usize]| Segment {
        chunks: ends[0]..ends[1],
        readings: Vec::new(),
        units: Vec::new(),
        digest: 0,
    };
    let mut segments: Vec<Segment> = ends.windows(2).map(unread).collect();
    for &(&Stretch { unit, ref chunks, block, branch, is_doubtful }, run, scope) in reads {
        let Run { outline, environment, lineage, .. } = &runs[run];
        let lacks_macros = outline.lacks_macros;
        let site = Site { environment: environment.clone(), scope, branch, block };
        let is_checked = run == 0 && !is_doubtful && site.is_active();
        let [first, end] = [chunks.start, chunks.end].map(|chunk| ends.partition_point(|end| *end < chunk));
        for segment in &mut segments[first..end] {
            segment.readings.push(Reading { site: site.clone(), is_checked, is_doubtful, lacks_macros });
            segment.units.push(&outline.preprocessed.units[unit]);
            segment.digest = digest((
                segment.digest,
                lineage,
                scope,
                branch,
                block,
                is_checked,
                is_doubtful,
                lacks_macros,
            ));
        }
    }
    segments
}

fn groups(spans: &[Span], unit: &Unit) -> Vec<Group> {
    if unit.replacements.is_empty() {
        return Vec::new();
    }
    let (mut first, mut start) = (0, spans.first().map_or(0, |span| span.start));
    let group = |spans: &[Span]| {
        let expanded = spans[0].start..spans[spans.len() - 1].end;
        let is_last = expanded.end == unit.text.len();
        let end = if is_last { unit.source.text.len() } else { unit.covering(&expanded).end };
        let (chunks, source) = (first..first + spans.len(), start..end);
        (first, start) = (chunks.end, end);
        let is_plain = unit.replacements_in(&(expanded.start.saturating_sub(1)..expanded.end + 1)).is_empty();
        Group { replaced: (!is_plain).then(|| digest(&unit.source.text[source.clone()])), chunks, source }
    };
    spans.chunk_by(|left, _| unit.is_inside_expansion(left.end)).map(group).collect()
}

impl Plan<'_> {
    pub fn segment_of(&self, chunk: usize) -> &Segment<'_> {
        &self.segments[self.segments.partition_point(|segment| segment.chunks.end <= chunk)]
    }

    /// The span of the chunk's piece in the source.
    pub fn piece_of(&self, chunk: usize) -> &Span {
        let group = self.groups.get(self.groups.partition_point(|group| group.chunks.end <= chunk));
        group.map_or(&self.text.spans()[chunk], |group| &group.source)
    }
}
