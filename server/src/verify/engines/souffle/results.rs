//! Reads what Soufflé wrote and printed.

use std::fs;
use std::io::Read;
use std::path::Path;

use flate2::read::MultiGzDecoder;
use serde_json::Value;

use super::survey::Survey;
use crate::verify::output::{Output, decode};

const ESCAPES: [(&str, &str); 3] = [("/", "%2F"), ("\\", "%5C"), (":", "%3A")];
const GZIP_START: &[u8] = &[0x1F, 0x8B];
const SQLITE_START: &[u8] = b"SQLite format 3\0";
/// The lines before a printed relation's name, and before and after its rows.
const NAME_RULE: &str = "---------------";
const ROWS_RULE: &str = "===============";

/// A name inside the folder for a path that leads out of it.
pub fn confined(path: &str) -> String {
    ESCAPES.iter().fold(path.to_owned(), |name, (plain, escaped)| name.replace(plain, escaped))
}

pub fn read(survey: &Survey, folder: &Path, printed: &str) -> anyhow::Result<Output> {
    let mut output = Output { derived: Some(0), blank_rows: survey.headers() as u64, ..Output::default() };
    read_folder(folder, "", &mut output)?;
    read_printed(survey, printed, &mut output);
    Ok(output)
}

fn read_folder(folder: &Path, prefix: &str, output: &mut Output) -> anyhow::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().display());
        let name = ESCAPES.iter().fold(name, |name, (plain, escaped)| name.replace(escaped, plain));
        if entry.file_type()?.is_dir() {
            read_folder(&entry.path(), &format!("{name}/"), output)?;
        } else {
            read_file(&name, fs::read(entry.path())?, output)?;
        }
    }
    Ok(())
}

fn read_file(name: &str, mut bytes: Vec<u8>, output: &mut Output) -> anyhow::Result<()> {
    if bytes.starts_with(SQLITE_START) {
        output.incomplete = Some(format!("wrote the database {name}, which cannot be compared"));
        return Ok(());
    }
    if bytes.starts_with(GZIP_START) {
        let packed = std::mem::take(&mut bytes);
        MultiGzDecoder::new(&packed[..]).read_to_end(&mut bytes)?;
    }
    let text = decode(bytes);
    match name.ends_with(".json").then(|| json_rows(&text)).flatten() {
        Some(rows) => output.table(name).extend(rows),
        None => output.table(name).extend(text.lines()),
    }
    Ok(())
}

fn read_printed(survey: &Survey, printed: &str, output: &mut Output) {
    let (derived, sized) = (survey.derived_relations(), survey.sized_relations());
    let inputs = survey.input_relations();
    let mut lines = printed.lines();
    while let Some(line) = lines.next() {
        let size = line.split_once('\t').and_then(|(name, size)| Some((name, size.parse::<u64>().ok()?)));
        if let Some((relation, size)) = size {
            if derived.contains(relation) {
                output.derived = output.derived.map(|sum| sum + size);
            }
            if inputs.contains(relation) {
                output.inputs.insert(relation.to_owned(), size > 0);
            }
            if sized.contains(relation) {
                output.blank_rows += u64::from(size == 0);
            } else if derived.contains(relation) || inputs.contains(relation) {
                continue;
            }
        }
        if line == NAME_RULE {
            let heading: Vec<&str> = lines.by_ref().take_while(|line| *line != ROWS_RULE).collect();
            let name = format!("{} (printed)", heading.first().unwrap_or(&""));
            output.table(&name).extend(lines.by_ref().take_while(|line| *line != ROWS_RULE));
        } else if line.starts_with('[') {
            // An array has a row on each line, and a comma after all but the last.
            let mut array = line.to_owned();
            while let Some(next) = array.ends_with(',').then(|| lines.next()).flatten() {
                array += next;
            }
            output.table("Standard output").extend(json_rows(&array).unwrap_or_else(|| vec![array]));
        } else {
            output.table("Standard output").extend([line]);
        }
    }
}

fn json_rows(text: &str) -> Option<Vec<String>> {
    Some(serde_json::from_str::<Vec<Value>>(text).ok()?.iter().map(Value::to_string).collect())
}
