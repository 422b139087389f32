//! A folder of templates inside the program.

use std::sync::Arc;

use at_core::lower::Loader;

use super::Engine;
use super::library::not_found;
use crate::{Diagnostic, Source};

/// The files of a folder, as [`embed_dir!`](crate::embed_dir) puts them in the program.
#[derive(Clone, Copy, Debug)]
pub struct EmbeddedDir {
    root: &'static str,
    /// Sorted by name.
    files: &'static [(&'static str, &'static [u8])],
}

impl EmbeddedDir {
    #[doc(hidden)]
    pub const fn __new(
        root: &'static str,
        files: &'static [(&'static str, &'static [u8])],
    ) -> EmbeddedDir {
        EmbeddedDir { root, files }
    }
}

/// Puts the files of a folder in the program, for [`Engine::from_embedded`]. The folder is named
/// from `Cargo.toml`, and hidden files are left out.
///
/// Cargo rebuilds when one of the files changes. For it to see a new one, have a build script print
/// `cargo::rerun-if-changed=templates`.
///
/// ```
/// use at_template::{Engine, context, embed_dir};
///
/// let engine = Engine::from_embedded(embed_dir!("templates"));
/// assert_eq!(engine.render("mail.txt.at", context! { name => "Ada" })?, "Dear Ada,\n");
/// # Ok::<(), at_template::Error>(())
/// ```
#[macro_export]
macro_rules! embed_dir {
    ($folder:literal $(,)?) => {
        $crate::EmbeddedDir::__new($folder, $crate::__embedded_files!($folder))
    };
}

impl Engine {
    /// An engine that has the templates of a folder in the program, and so reads no file.
    pub fn from_embedded(folder: EmbeddedDir) -> Engine {
        let mut engine = Engine::new();
        engine.change().loader = Some(Arc::new(folder));
        engine
    }
}

impl Loader for EmbeddedDir {
    fn load(&self, name: &str) -> Result<Source, Diagnostic> {
        let Ok(at) = self.files.binary_search_by_key(&name, |(name, _)| name) else {
            return Err(not_found(name).suggesting(name, self.files.iter().map(|(name, _)| *name)));
        };
        let shown = format!("{}/{name}", self.root.trim_end_matches('/'));
        Source::decode(shown.as_str(), self.files[at].1.to_vec())
            .map_err(|error| error.first().clone())
    }

    fn names(&self) -> Result<Vec<String>, Diagnostic> {
        Ok(self.files.iter().map(|(name, _)| (*name).to_owned()).collect())
    }
}
