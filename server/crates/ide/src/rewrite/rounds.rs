//! A program that is edited round by round, and read again after each.

use std::path::Path;
use std::sync::Arc;

use dialects::{Edit, apply};
use filtering::Options;
use rustc_hash::FxHashMap;

use super::compose::compose;
use super::errors::new_errors;
use super::{Reanalyze, Texts};
use crate::change::{Change, FileChange};
use crate::error::Error;
use crate::model::Model;

pub(super) struct Rounds<'a, 'r> {
    original: &'a Model,
    options: Options,
    reanalyze: &'a mut Reanalyze<'r>,
    texts: Texts,
    /// From the original texts to those.
    edits: FxHashMap<Arc<Path>, Vec<Edit>>,
    latest: Option<Model>,
}

impl<'a, 'r> Rounds<'a, 'r> {
    pub fn new(original: &'a Model, options: Options, reanalyze: &'a mut Reanalyze<'r>) -> Self {
        Self {
            original,
            options,
            reanalyze,
            texts: Texts::default(),
            edits: FxHashMap::default(),
            latest: None,
        }
    }

    pub fn model(&self) -> &Model {
        self.latest.as_ref().unwrap_or(self.original)
    }

    pub fn read_again(&mut self) -> Result<(), Error> {
        // While a model is in use, the next analysis has to copy its results.
        self.latest = None;
        self.latest = Some((self.reanalyze)(&self.texts, &self.options)?);
        Ok(())
    }

    /// Takes the edits for each file. A round that brings new errors is undone, and fails with them.
    pub fn apply(&mut self, round: Vec<Vec<Edit>>) -> Result<(), Error> {
        let before = (self.texts.clone(), self.edits.clone());
        for (file, round) in round.into_iter().enumerate().filter(|(_, round)| !round.is_empty()) {
            let (path, text) = (self.model().path(file).clone(), self.model().text(file).clone());
            self.texts.insert(path.clone(), apply(&text, &round).into());
            let so_far = self.edits.entry(path).or_default();
            *so_far = compose(so_far, &round, &text);
        }
        self.read_again()?;
        let errors = new_errors(self.original, self.model(), &self.edits);
        if errors.is_empty() {
            return Ok(());
        }
        (self.texts, self.edits) = before;
        self.read_again()?;
        Err(Error::Unsound(errors))
    }

    /// Where the text at this offset of the latest model stood in the original.
    pub fn origin(&self, file: usize, offset: usize) -> usize {
        super::errors::origin(self.edits.get(self.model().path(file)).map_or(&[], Vec::as_slice), offset)
    }

    pub fn into_change(mut self) -> Change {
        let change = |file: usize| {
            let path = self.original.path(file).clone();
            let before = self.original.text(file).clone();
            let edits = self.edits.remove(&path).filter(|_| self.texts[&path] != before)?;
            Some(FileChange { edits, before, path })
        };
        Change { files: self.original.members().filter_map(change).collect() }
    }
}
