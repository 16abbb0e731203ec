//! Writes a change to all of its files, or to none.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::decode;
use crate::change::FileChange;

#[derive(Debug)]
pub struct SaveError {
    pub path: PathBuf,
    pub reason: String,
    /// Files that were replaced and could not be put back, each with a copy of what it held.
    pub left_changed: Vec<(PathBuf, PathBuf)>,
}

impl std::fmt::Display for SaveError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "cannot write {}: {}", self.path.display(), self.reason)?;
        if self.left_changed.is_empty() {
            return write!(formatter, "; no file was changed");
        }
        self.left_changed.iter().try_for_each(|(path, copy)| {
            write!(formatter, "; {} was rewritten, and its old text is in {}", path.display(), copy.display())
        })
    }
}

impl std::error::Error for SaveError {}

/// All that can fail for want of room is done before the first file is replaced.
pub fn save(changes: &[FileChange]) -> Result<(), SaveError> {
    let failure =
        |path: &Path, reason: String| SaveError { path: path.to_owned(), reason, left_changed: Vec::new() };
    let prepare = |change| prepare(change).map_err(|error| failure(&change.path, error.to_string()));
    let prepared: Vec<_> = changes.iter().map(prepare).collect::<Result<_, _>>()?;

    let mut replaced: Vec<(&Path, Option<NamedTempFile>)> = Vec::new();
    for (change, (new, old)) in changes.iter().zip(prepared) {
        if let Err(error) = new.persist(&change.path) {
            let restore = |(path, old): (&Path, Option<NamedTempFile>)| {
                let Some(old) = old else { return fs::remove_file(path).ok().and(None) };
                let (_, copy) = old.persist(path).err()?.file.keep().ok()?;
                Some((path.to_owned(), copy))
            };
            let left_changed = replaced.into_iter().filter_map(restore).collect();
            return Err(SaveError { left_changed, ..failure(&change.path, error.error.to_string()) });
        }
        replaced.push((&change.path, old));
    }
    Ok(())
}

/// The new and the old content, each in a file beside the one to replace. A new file has no old content.
fn prepare(
    change: &FileChange,
) -> Result<(NamedTempFile, Option<NamedTempFile>), Box<dyn std::error::Error>> {
    let folder = change.path.parent().unwrap_or(Path::new("."));
    if change.before.is_empty() && !change.path.exists() {
        let mut builder = tempfile::Builder::new();
        // As for any new file, the user's mask decides who may read it.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = builder.prefix(".rulesift-").tempfile_in(folder)?;
        file.write_all(change.after().as_bytes())?;
        return Ok((file, None));
    }
    let (metadata, old) = (fs::metadata(&change.path)?, fs::read(&change.path)?);
    if metadata.permissions().readonly() {
        return Err("it is read-only".into());
    }
    fs::OpenOptions::new().write(true).open(&change.path)?;
    let (text, encoding) = decode(&old)?;
    if text != change.before {
        return Err("it changed while it was being rewritten".into());
    }
    let new =
        encoding.encode(&change.after()).ok_or("the rewrite needs a character that its encoding lacks")?;
    let beside = |bytes: &[u8]| -> std::io::Result<NamedTempFile> {
        let mut file = NamedTempFile::with_prefix_in(".rulesift-", folder)?;
        file.as_file_mut().write_all(bytes)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only a privileged user can give a file away; anyone else's copy stays their own.
            fchown(file.as_file(), Some(metadata.uid()), Some(metadata.gid())).ok();
        }
        file.as_file().set_permissions(metadata.permissions())?;
        file.as_file().sync_all()?;
        Ok(file)
    };
    Ok((beside(&new)?, Some(beside(&old)?)))
}
