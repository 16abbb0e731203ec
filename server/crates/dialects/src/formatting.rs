//! Chooses the formatter's rules for a dialect.

use crate::layout::{self, Formatted};
use crate::{Dialect, asp, nemo, souffle};

impl Dialect {
    /// Internal to rulesift. A statement that mentions one of the `stringifying` macros stays as it is.
    #[doc(hidden)]
    pub fn format(&self, text: &str, stringifying: &[String]) -> Formatted {
        let rules = match self.name {
            name if name == souffle::SOUFFLE.name => &souffle::spacing::RULES,
            name if name == nemo::NEMO.name => &nemo::spacing::RULES,
            name if name == asp::DLV.name => &asp::spacing::DLV,
            _ => &asp::spacing::CLINGO,
        };
        layout::format(rules, text, stringifying)
    }

    /// Internal to rulesift.
    #[doc(hidden)]
    pub fn has_macros(&self) -> bool {
        self.name == souffle::SOUFFLE.name
    }
}

/// Internal to rulesift. The names in a text's include directives, whatever the conditionals say.
pub fn included_names(text: &str) -> impl Iterator<Item = &str> {
    crate::includes::includes(text).map(|(name, _)| name)
}
