//! The user's editor settings: the section `rulesift`.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::Deserialize;
use serde_json::Value;

use crate::verify::{Limits, Options, gains};

/// The fields of [`Settings`], by which the section is recognised where it comes without its name.
const KEYS: [&str; 4] = ["algorithm", "inlayHints", "diagnostics", "engines"];

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Settings {
    pub algorithm: Algorithm,
    pub inlay_hints: InlayHints,
    pub diagnostics: Diagnostics,
    pub engines: Engines,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Algorithm {
    #[default]
    Auto,
    General,
    Casf,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct InlayHints {
    pub enable: bool,
    pub max_length: usize,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default)]
pub struct Diagnostics {
    pub enable: bool,
    pub disabled: Vec<String>,
}

/// The maps have an engine's id as their key.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct Engines {
    #[serde(flatten)]
    commands: BTreeMap<String, Vec<String>>,
    arguments: BTreeMap<String, Vec<String>>,
    timeout: Option<f64>,
    memory: Option<u64>,
    budget: Option<f64>,
}

impl Engines {
    pub fn options(&self, dialect: &ide::Dialect) -> anyhow::Result<Options> {
        let own = |map: &BTreeMap<String, Vec<String>>| map.get(crate::verify::engine_id(dialect)?).cloned();
        Ok(Options {
            command: own(&self.commands).unwrap_or_default(),
            arguments: own(&self.arguments).unwrap_or_default(),
            limits: Limits::new(
                self.timeout.unwrap_or(Limits::DEFAULT_SECONDS),
                self.memory.unwrap_or(Limits::DEFAULT_MEBIBYTES),
            )?,
        })
    }

    pub fn budget(&self) -> anyhow::Result<Duration> {
        gains::budget(self.budget.unwrap_or(gains::DEFAULT_BUDGET_SECONDS))
    }
}

impl Default for InlayHints {
    fn default() -> Self {
        Self { enable: true, max_length: 30 }
    }
}

impl Default for Diagnostics {
    fn default() -> Self {
        Self { enable: true, disabled: Vec::new() }
    }
}

impl Settings {
    /// Takes the section, or an object that holds it. `None` if the value is neither, such as other servers' settings.
    pub fn parse(value: &Value) -> Option<serde_json::Result<Self>> {
        let is_section = || KEYS.iter().any(|key| value.get(key).is_some());
        let section = value.get("rulesift").or_else(|| is_section().then_some(value))?;
        section.as_object().map(|_| Self::deserialize(without_blanks(section)))
    }

    pub fn apply_to(&self, settings: &mut ide::Settings) {
        settings.algorithm = match self.algorithm {
            Algorithm::Auto => ide::Algorithm::Auto,
            Algorithm::General => ide::Algorithm::General,
            Algorithm::Casf => ide::Algorithm::Casf,
        };
        settings.disabled.clone_from(&self.diagnostics.disabled);
    }
}

/// Leaves out what is null or empty. Lua cannot tell an empty list from an empty table.
fn without_blanks(value: &Value) -> Value {
    let Some(fields) = value.as_object() else { return value.clone() };
    let is_blank = |value: &Value| {
        value.is_null()
            || value.as_array().is_some_and(Vec::is_empty)
            || value.as_object().is_some_and(|map| map.is_empty())
    };
    fields
        .iter()
        .filter(|(_, value)| !is_blank(value))
        .map(|(key, value)| (key.clone(), without_blanks(value)))
        .collect()
}
