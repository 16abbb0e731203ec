//! `rulesift.toml`. Its keys are documented in `docs/configuration.md`.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::Arc;

use dialects::{Code, Edit, Problem, Span, WrittenAxiom, parse_axioms, shift};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

pub const CONFIG_FILE: &str = "rulesift.toml";

pub struct Config {
    pub path: Arc<Path>,
    pub text: Arc<str>,
    shared: Section,
    programs: Vec<Section>,
    pub problems: Vec<Problem>,
}

/// The keys at the top of the file, or those of one `[[program]]`.
#[derive(Clone, Default)]
pub struct Section {
    pub files: Vec<Entry>,
    pub outputs: Vec<Entry>,
    pub open: Vec<Entry>,
    /// `outputs` or `open` is given, even if empty, so the user has said what a host program does.
    pub describes_hosts: bool,
    pub include_paths: Vec<Entry>,
    pub macros: Vec<Entry>,
    pub allow: Vec<Entry>,
    pub filters: Vec<Entry>,
    /// `filters` is given, even if empty, so no other input is one.
    pub lists_filters: bool,
    pub not_filters: Vec<Entry>,
    pub axioms: Vec<Entry>,
    pub data: Vec<Entry>,
    pub constants: Vec<Entry>,
    /// The last one counts.
    pub facts: Vec<Entry>,
    /// Where the value of each key is written.
    values: Vec<(String, Span)>,
}

/// One string of a list.
#[derive(Clone, Default)]
pub struct Entry {
    pub text: String,
    pub span: Span,
    /// What a string of `axioms` says. Spans count from the start of the file.
    pub axioms: Arc<[WrittenAxiom]>,
    /// It is shared by several programs, so this one need not have what it names.
    pub may_be_for_others: bool,
}

impl Section {
    fn lists(&mut self) -> [(&'static str, &mut Vec<Entry>); 12] {
        [
            ("files", &mut self.files),
            ("outputs", &mut self.outputs),
            ("open", &mut self.open),
            ("include-paths", &mut self.include_paths),
            ("macros", &mut self.macros),
            ("allow", &mut self.allow),
            ("filters", &mut self.filters),
            ("not-filters", &mut self.not_filters),
            ("axioms", &mut self.axioms),
            ("data", &mut self.data),
            ("constants", &mut self.constants),
            ("facts", &mut self.facts),
        ]
    }
}

impl Config {
    pub fn parse(path: Arc<Path>, text: Arc<str>) -> Self {
        let mut config =
            Self { path, text: text.clone(), shared: Section::default(), programs: vec![], problems: vec![] };
        match DeTable::parse(&text) {
            Ok(table) => config.shared = config.section(table.get_ref(), true),
            Err(error) => config.refuse(error.span().unwrap_or_default(), error.message()),
        }
        let is_shared = !config.programs.is_empty();
        let entries = config.shared.lists().into_iter().flat_map(|(_, list)| list);
        entries.for_each(|entry| entry.may_be_for_others = is_shared);
        config
    }

    fn section(&mut self, table: &DeTable, is_top: bool) -> Section {
        let mut section = Section::default();
        for (key, value) in table {
            section.values.push((key.get_ref().to_string(), value.span()));
            let mut lists = section.lists().into_iter().skip(usize::from(is_top));
            if let Some((_, list)) = lists.find(|(name, _)| name == key.get_ref()) {
                *list = self.strings(key.get_ref(), value);
            } else if is_top && key.get_ref() == "program" {
                self.program_list(value);
            } else {
                let known =
                    Section::default().lists().map(|(name, _)| name)[usize::from(is_top)..].join(", ");
                let also = if is_top { " and [[program]]" } else { "" };
                let message = format!("unknown key `{}`; the keys here are {known}{also}", key.get_ref());
                self.problems.push(Problem::new(Code::Configuration, key.span(), message));
            }
        }
        let is_known = |id: &str| crate::code_ids().any(|known| known == id);
        for unknown in section.allow.iter().filter(|entry| !is_known(&entry.text)) {
            let message = format!("no diagnostic has the code `{}`", unknown.text);
            self.problems.push(Problem::new(Code::Configuration, unknown.span.clone(), message));
        }
        for faulty in section.constants.extract_if(.., |entry| !is_constant(&entry.text)) {
            let message =
                format!("`{}` is no constant; write its name and value, such as \"n=8\"", faulty.text);
            self.refuse(faulty.span, &message);
        }
        section.lists_filters = table.keys().any(|key| key.get_ref() == "filters");
        section.describes_hosts = table.keys().any(|key| matches!(&**key.get_ref(), "outputs" | "open"));
        section.axioms.iter_mut().for_each(|entry| entry.axioms = self.axioms(entry).into());
        section
    }

    fn axioms(&mut self, entry: &Entry) -> Vec<WrittenAxiom> {
        // A string with escapes is not its text, so a fault in it is shown on all of it.
        let start = self.text[entry.span.clone()].find(&entry.text).map(|start| entry.span.start + start);
        let place = |span: &Span| start.map_or(entry.span.clone(), |start| shift(span, start));
        let mut axioms = Vec::new();
        for parsed in parse_axioms(&entry.text) {
            match parsed {
                Ok(mut axiom) => {
                    axiom.head.iter_mut().chain(&mut axiom.body).for_each(|(_, span)| *span = place(span));
                    axioms.push(axiom);
                }
                Err(problem) => self.problems.push(Problem { span: place(&problem.span), ..problem }),
            }
        }
        axioms
    }

    fn program_list(&mut self, value: &Spanned<DeValue>) {
        let tables =
            value.get_ref().as_array().map(|list| list.iter().map(|table| table.get_ref().as_table()));
        let Some(tables) = tables.and_then(Iterator::collect::<Option<Vec<_>>>) else {
            return self.refuse(value.span(), "write each program as a `[[program]]` table");
        };
        for table in tables {
            let program = self.section(table, false);
            if program.files.is_empty() {
                self.refuse(value.span(), "each `[[program]]` needs `files`");
            }
            self.programs.push(program);
        }
    }

    fn strings(&mut self, key: &str, value: &Spanned<DeValue>) -> Vec<Entry> {
        let entry = |item: &Spanned<DeValue>| {
            Some(Entry { text: item.get_ref().as_str()?.to_owned(), span: item.span(), ..Entry::default() })
        };
        let entries = match key {
            "facts" => entry(value).map(|folder| vec![folder]),
            _ => value.get_ref().as_array().and_then(|list| list.iter().map(entry).collect()),
        };
        let wanted = if key == "facts" {
            "a string, such as \"facts\""
        } else {
            "a list of strings, such as [\"a\", \"b\"]"
        };
        entries.unwrap_or_else(|| {
            self.refuse(value.span(), &format!("`{key}` must be {wanted}"));
            Vec::new()
        })
    }

    /// What could not be read may have named an output, so no rewrite is safe.
    fn refuse(&mut self, span: Span, message: &str) {
        self.problems.push(Problem::new(Code::Syntax, span, message));
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    pub fn path_of(&self, entry: &Entry) -> PathBuf {
        self.folder().join(&entry.text)
    }

    /// The edit that gives these axioms to the program with this file, and to no other.
    pub fn adding_axioms(&self, file: &Path, axioms: &[String], is_file: impl Fn(&Path) -> bool) -> Edit {
        let quoted = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
        let list = axioms.iter().map(|axiom| quoted(axiom)).collect::<Vec<_>>().join(", ");
        let end = if self.text.contains("\r\n") { "\r\n" } else { "\n" };
        let lists_it = |program: &&Section| program.files.iter().any(|file| is_file(&self.path_of(file)));
        let Some(program) = self.programs.iter().find(lists_it) else {
            let name = file
                .strip_prefix(self.folder())
                .unwrap_or(file)
                .to_string_lossy()
                .replace(MAIN_SEPARATOR, "/");
            let gap = if self.text.is_empty() { 0 } else { 2 - usize::from(self.text.ends_with('\n')) };
            let table =
                ["[[program]]", &format!("files = [{}]", quoted(&name)), &format!("axioms = [{list}]"), ""];
            return Edit::insert(self.text.len(), end.repeat(gap) + &table.join(end));
        };
        let value = |key: &str| program.values.iter().find(|(own, _)| own == key).map(|(_, span)| span);
        match (program.axioms.last(), value("axioms")) {
            (Some(last), _) => Edit::insert(last.span.end, format!(", {list}")),
            (None, Some(empty)) => Edit::insert(empty.start + 1, list),
            (None, None) => {
                let files = value("files").map_or(0, |files| files.end);
                let rest = self.text[files..].find(['\r', '\n']).unwrap_or(self.text.len() - files);
                Edit::insert(files + rest, format!("{end}axioms = [{list}]"))
            }
        }
    }

    /// The shared keys, joined with those of each program that lists a wanted file.
    pub fn section_for(&self, is_wanted: impl Fn(&Path) -> bool) -> Section {
        let mut joined = self.shared.clone();
        let lists_one = |program: &&Section| program.files.iter().any(|file| is_wanted(&self.path_of(file)));
        for mut program in self.programs.iter().filter(lists_one).cloned() {
            joined.lists_filters |= program.lists_filters;
            joined.describes_hosts |= program.describes_hosts;
            for ((_, all), (_, own)) in joined.lists().into_iter().zip(program.lists()) {
                all.append(own);
            }
        }
        joined
    }
}

/// A name that starts with a letter cannot be taken for one of an engine's options.
fn is_constant(text: &str) -> bool {
    let is_name = |name: &str| name.chars().all(|it| it.is_ascii_alphanumeric() || "_'".contains(it));
    text.split_once('=').is_some_and(|(name, value)| {
        name.starts_with(|first: char| first.is_ascii_alphabetic()) && is_name(name) && !value.is_empty()
    })
}
