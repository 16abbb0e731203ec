//! Soufflé's options, which may be abbreviated, grouped as in `-wv`, or set by a pragma.

use crate::verify::engines::arguments::Arguments;

/// The options that write a file, print more than the outputs, or end Soufflé before it runs the program.
pub const DROPPED: [&str; 15] = [
    "debug-report",
    "dl-program",
    "emit-statistics",
    "generate",
    "generate-many",
    "help",
    "live-profile",
    "output-dir",
    "parse-errors",
    "profile",
    "profile-frequency",
    "show",
    "swig",
    "verbose",
    "version",
];

/// Those of Soufflé 2.5, as `LONG` or `LONG,SHORT`.
const WITH_VALUE: &str = "auto-schedule,a debug-report,r disable-transformers,z dl-program,o fact-dir,F \
    generate,g generate-many,G generate-namespace,N include-dir,I inline-exclude jobs,j libraries,l \
    library-dir,L macro,M magic-transform,m magic-transform-exclude output-dir,D pragma,P preprocessor \
    profile,p provenance,t show swig,s warn,W wno";
const WITHOUT_VALUE: &str = "compile,c compile-many,C emit-statistics help,h legacy live-profile \
    no-preprocessor no-warn,w parse-errors profile-frequency verbose,v version";

#[derive(Clone, Copy)]
struct Known {
    long: &'static str,
    short: Option<char>,
    has_value: bool,
}

/// The user's arguments without the [`DROPPED`] ones, and each known option as `--long` or `--long=value`.
pub fn kept(words: &[String]) -> Arguments {
    let (mut kept, mut words) = (Vec::new(), words.iter().cloned());
    let mut rest_of_group = None;
    while let Some(word) = rest_of_group.take().or_else(|| words.next()) {
        let Some((option, attached)) = find(&word) else {
            kept.push(word);
            continue;
        };
        let value =
            if option.has_value { attached.map(str::to_owned).or_else(|| words.next()) } else { None };
        rest_of_group = attached.filter(|_| !option.has_value).map(|rest| format!("-{rest}"));
        let pragma = value.as_deref().filter(|_| option.long == "pragma").and_then(|it| it.split(':').next());
        if !DROPPED.contains(&pragma.unwrap_or(option.long)) {
            kept.push(format!("--{}{}", option.long, value.map(|it| format!("={it}")).unwrap_or_default()));
        }
    }
    Arguments(kept)
}

/// The option that a word starts with, and what follows its name there.
fn find(word: &str) -> Option<(Known, Option<&str>)> {
    let Some(long) = word.strip_prefix("--") else {
        let mut letters = word.strip_prefix('-')?.chars();
        let letter = letters.next()?;
        let option = known().find(|option| option.short == Some(letter))?;
        return Some((option, Some(letters.as_str()).filter(|rest| !rest.is_empty())));
    };
    let (name, value) = long.split_once('=').map_or((long, None), |(name, value)| (name, Some(value)));
    let mut longer = known().filter(|option| option.long.starts_with(name));
    let only = longer.next().filter(|_| longer.next().is_none());
    let option = known().find(|option| option.long == name).or(only)?;
    (option.has_value || value.is_none()).then_some((option, value))
}

fn known() -> impl Iterator<Item = Known> {
    [(WITH_VALUE, true), (WITHOUT_VALUE, false)].into_iter().flat_map(|(list, has_value)| {
        list.split(' ').map(move |names| {
            let (long, short) = names.split_once(',').unwrap_or((names, ""));
            Known { long, short: short.chars().next(), has_value }
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_an_option_is_understood() {
        let words = "-wvj4 --verb -P verbose -Pjobs:2 -F -v --fact=x -vD out --show ast --unknown";
        let words: Vec<String> = words.split(' ').map(str::to_owned).collect();
        let expected = "--no-warn --jobs=4 --pragma=jobs:2 --fact-dir=-v --fact-dir=x --unknown";
        assert_eq!(kept(&words).0.join(" "), expected);
    }
}
