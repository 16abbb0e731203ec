//! Loads a program of one file from its text.

use std::path::Path;
use std::sync::Arc;

use rulesift_dialects::{Dialect, Files, Program, Request};

pub struct OneFile(pub Arc<str>);

impl Files for OneFile {
    fn resolve(&self, _: &Path) -> Option<Arc<Path>> {
        None
    }

    fn read(&self, _: &Path) -> Result<Arc<str>, String> {
        Ok(self.0.clone())
    }

    fn neighbours(&self) -> Vec<Arc<Path>> {
        Vec::new()
    }
}

pub fn load(dialect: &str, text: &str) -> Program {
    let request = Request { entries: vec![Path::new("main").into()], ..Request::default() };
    (Dialect::by_id(dialect).unwrap().new_loader)().load(&request, &OneFile(text.into()))
}
