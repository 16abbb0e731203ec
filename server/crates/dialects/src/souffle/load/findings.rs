//! Gathers what the checks found, and gives it its place in the user's text.

use filtering::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::survey::{GraphFacts, Survey};
use super::{Run, claims};
use crate::souffle::check::declarations::{self, Declared, Place};
use crate::souffle::check::{DEPRECATED_SYNTAX, EMPTY_RELATION, Fault, INVALID_DECLARATION, NOT_A_SUBTYPE};
use crate::souffle::parse::outline::Item;
use crate::souffle::parse::texts::Texts;
use crate::{Edit, Finding, Span, shift};

/// A program reports no more than this many faults of rules, and as many empty relations.
const FAULTS: usize = 1000;

/// The index of a file, a span in it, and whether that is the text itself and no macro call.
type Spot = (usize, Span, bool);

/// What outlives the edits that leave the declarations as they are.
#[derive(Default)]
pub struct Findings {
    /// The stamp of the declarations that `declared` is about.
    stamp: u64,
    declared: Declared,
    /// The digest of the filled relations that `empty` is about.
    filled: Option<u64>,
    /// The declared relations that nothing fills.
    empty: Vec<(Symbol, Place)>,
    pub last: Vec<(usize, Finding)>,
}

impl Findings {
    pub fn update(&mut self, run: &Run, texts: &Texts, survey: &Survey, graph: &GraphFacts) {
        self.last.clear();
        if !run.is_read_in_full() {
            return;
        }
        if std::mem::replace(&mut self.stamp, run.stamp) != run.stamp {
            (self.declared, self.filled) = (declarations::check(&run.outline, texts, &run.environment), None);
        }
        // Without all instances, only the faults of the components themselves are certain.
        if !run.obstacles.is_empty() {
            let is_of_component = |fault: &&Fault<Place>| fault.check == &INVALID_DECLARATION;
            let faults = self.declared.faults.iter().filter(is_of_component).cloned().collect();
            return self.add_declared(faults, run, texts, survey);
        }
        if self.filled.replace(survey.filled) != Some(survey.filled) {
            let filled = survey.filled_relations();
            self.empty =
                self.declared.relations.iter().filter(|(name, _)| !filled.contains(name)).cloned().collect();
        }
        let faults = self.declared.faults.iter().cloned().chain(self.empty_relations(survey)).collect();
        self.add_declared(faults, run, texts, survey);

        let spot = |(file, chunk, span): &claims::Place| {
            let plan = &survey.plans[*file];
            let span = shift(span, plan.text.spans()[*chunk].start);
            Some((*file, plan.unit.covering(&span), plan.unit.replacements_in(&span).is_empty()))
        };
        let own = survey
            .checked
            .iter()
            .flat_map(|(file, chunk, it)| it.faults.iter().map(move |it| (file, chunk, it)));
        for (file, chunk, fault) in own.take(FAULTS) {
            self.add(fault, run, |span| spot(&(*file, *chunk, span.clone())));
        }
        let drops_rules = !self.empty.is_empty() || self.pragma("magic-transform").next().is_some();
        for fault in claims::faults(survey, graph, drops_rules).iter().take(FAULTS) {
            self.add(fault, run, spot);
        }
        let mut seen = FxHashSet::default();
        self.last.retain(|(file, it)| seen.insert((*file, it.problem.span.clone(), it.check.id)));
    }

    /// The values of the pragmas with this key.
    fn pragma(&self, key: &str) -> impl Iterator<Item = &str> {
        self.declared.pragmas.iter().filter(move |(own, _)| *own == key).map(|(_, value)| value.as_str())
    }

    /// An output that nothing fills has a warning of its own.
    fn empty_relations(&self, survey: &Survey) -> Vec<Fault<Place>> {
        let suppressed: Vec<&str> =
            self.pragma("suppress-warnings").flat_map(|names| names.split(',')).collect();
        if self.empty.is_empty() || suppressed.contains(&"*") || self.pragma("no-warn").next().is_some() {
            return Vec::new();
        }
        let outputs = survey.outputs(false);
        let empty =
            self.empty.iter().filter(|(name, _)| !outputs.contains(name) && !suppressed.contains(&&**name));
        let fault = |(name, place): &(Symbol, Place)| {
            let message = format!("`{name}` has no rule, fact or `.input`, so it is always empty");
            Fault::new(&EMPTY_RELATION, place.clone(), message).about(*name)
        };
        empty.take(FAULTS).map(fault).collect()
    }

    fn add_declared(&mut self, faults: Vec<Fault<Place>>, run: &Run, texts: &Texts, survey: &Survey) {
        if faults.is_empty() {
            return;
        }
        let places = faults
            .iter()
            .flat_map(|fault| fault.related.iter().map(|(place, _)| place).chain([&fault.place]));
        let wanted: FxHashSet<usize> = places.map(|(chunk, _)| *chunk).collect();
        let items = declarations::declaring(&run.outline, texts).map(|(_, item)| item).enumerate();
        let items: FxHashMap<usize, Item> = items.filter(|(chunk, _)| wanted.contains(chunk)).collect();
        let files: FxHashMap<_, _> =
            survey.plans.iter().enumerate().rev().map(|(at, it)| (it.text.file, at)).collect();
        let spot = |(chunk, span): &Place| {
            let item = items.get(chunk).filter(|item| !item.is_doubtful)?;
            let (location, unit) =
                (run.outline.location(item, span), &run.outline.preprocessed.units[item.unit]);
            let is_plain = unit.replacements_in(&shift(span, item.span.start)).is_empty();
            Some((*files.get(&location.file)?, location.span(), is_plain))
        };
        faults.iter().for_each(|fault| self.add(fault, run, spot));
    }

    /// A fault is left out if one of its places has no `spot`.
    fn add<Place>(&mut self, fault: &Fault<Place>, run: &Run, spot: impl Fn(&Place) -> Option<Spot>) {
        let word = fault.subject.rsplit('.').next().unwrap_or_default();
        let is_legacy = [&NOT_A_SUBTYPE, &DEPRECATED_SYNTAX].contains(&fault.check);
        if run.outline.unread.contains_key(&word.into())
            || (is_legacy && self.pragma("legacy").next().is_some())
        {
            return;
        }
        let related =
            fault.related.iter().map(|(place, note)| spot(place).map(|it| (it.0, it.1, note.clone())));
        let (Some((file, span, is_plain)), Some(related)) = (spot(&fault.place), related.collect()) else {
            return;
        };
        let mut finding = Finding::new(fault.check, span.clone(), fault.message.as_str());
        finding.problem.related = related;
        if let Some(text) = fault.replacement.filter(|_| is_plain) {
            finding.problem =
                finding.problem.with_fix(format!("Change to `{text}`"), Edit::replace(span, text));
        }
        self.last.push((file, finding));
    }
}
