//! How an engine takes a program's data.

/// Each option is written with its `=`.
pub struct Supply {
    pub takes_files: bool,
    pub constant: Option<&'static str>,
    pub folder: Option<&'static str>,
    /// The starts of the arguments with which a user sets a constant, or names a folder.
    pub own_constant: &'static [&'static str],
    pub own_folder: &'static [&'static str],
}
