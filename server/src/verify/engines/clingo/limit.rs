//! Finds the number of answer sets that the user asks for, which may be a number that stands alone.

use regex_lite::Regex;

use crate::verify::engines::arguments::Arguments;
use crate::verify::job::Job;

/// Removes the number from the arguments. The 0 is one in `--project 0`, and is none in `--seed 0`.
pub fn take(job: &mut Job, arguments: &mut Arguments) -> anyhow::Result<Option<String>> {
    let named = arguments.take(&["-n", "--models"]).pop();
    let words = &mut arguments.0;
    let numbers: Vec<usize> = (0..words.len()).filter(|at| words[*at].parse::<u64>().is_ok()).collect();
    let option_before =
        |at: &usize| words[..*at].last().filter(|word| word.starts_with('-') && !word.contains('='));
    // Only the engine knows its options, which differ with its version and with the system built on it.
    let mut help = String::new();
    if numbers.iter().any(|at| option_before(at).is_some()) {
        job.execute(&job.results(), &["--help=3"])?;
        help = job.printed()?;
    }
    let options = Options::new(&help)?;
    let alone =
        numbers.into_iter().find(|at| option_before(at).is_none_or(|word| !options.takes_value(word)));
    Ok(alone.map(|at| words.remove(at)).or(named))
}

/// Each option's name with its dashes, and whether it takes the next word as its value.
struct Options(Vec<(String, bool)>);

impl Options {
    /// Reads lines such as `--eq=<n>`, `--stats[=<n>],-s` and `--parallel-mode,-t <arg>`.
    fn new(help: &str) -> anyhow::Result<Self> {
        let line = Regex::new(r"(?m)^  --(?:\[no-\])?([\w-]+)(?:\[=\S*\])?(?:,(-\w))?(=| [<{])?")?;
        let mut options = Vec::new();
        for found in line.captures_iter(help) {
            let takes_value = found.get(3).is_some();
            options.push((format!("--{}", &found[1]), takes_value));
            options.extend(found.get(2).map(|short| (short.as_str().to_owned(), takes_value)));
        }
        Ok(Self(options))
    }

    /// A long name may be cut short. A short one with more after it, such as `-t2`, has its value already.
    fn takes_value(&self, word: &str) -> bool {
        let exact = self.0.iter().find(|(name, _)| name == word);
        let abbreviated = || self.0.iter().find(|(name, _)| word.starts_with("--") && name.starts_with(word));
        exact.or_else(abbreviated).is_some_and(|(_, takes_value)| *takes_value)
    }
}
