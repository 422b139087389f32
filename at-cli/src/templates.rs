//! An engine over a root folder, and the name in it of what the command line gives.

use std::path::{Path, PathBuf};

use at_core::lower::{Folder, Loader, resolve_name};
use at_core::read::Notation;
use at_template::{Engine, Error, Escaping, Source, Value};

use crate::args::Common;
use crate::changes::Used;
use crate::data::{self, Format};
use crate::input;

pub struct Templates {
    folder: Folder,
    engine: Engine,
    used: Option<Used>,
}

/// What the command line gives to render. It need not be a file under the root.
pub struct Main<'m> {
    pub source: Source,
    /// The file that picks the notation and the escaping, and that `./` starts from.
    pub path: Option<&'m Path>,
    pub notation: Option<Notation>,
    pub escaping: Option<Escaping>,
}

impl Templates {
    /// Each file that a template names is noted in `used`.
    pub fn open(root: &Path, common: &Common, used: Option<&Used>) -> Result<Templates, Error> {
        let mut engine = Engine::new();
        engine.set_limits(common.limits());
        at_typeset::install(&mut engine);
        engine.add_command("from_yaml", |text: String| {
            Value::from_serialize(&data::read_any(
                &Source::new("<from_yaml>", text),
                Some(Format::Yaml),
            )?)
        });
        Ok(Templates {
            folder: Folder::open(root)?.following_links(common.follow_links),
            engine,
            used: used.cloned(),
        })
    }

    pub fn engine(self) -> Engine {
        self.engine_with(None)
    }

    /// The engine, and the name to ask it for.
    pub fn with_main(mut self, main: Main<'_>) -> (Engine, String) {
        let file = main
            .path
            .and_then(Path::file_name)
            .map_or("input".into(), |name| name.to_string_lossy());
        let notation = main.notation.unwrap_or(Notation::of(&file));
        if let Some(escaping) = main.escaping {
            self.engine.set_escaping(move |_| Some(escaping));
        }

        let folder = main.path.and_then(|path| self.name_of_folder(input::folder_of(path)));
        let real_name =
            folder.as_ref().and_then(|folder| resolve_name("", &format!("{folder}{file}")).ok());
        // The engine goes by the extensions. Angle brackets keep a made-up name from hiding a file.
        let name = real_name.filter(|name| Notation::of(name) == notation).unwrap_or_else(|| {
            let extensions = file.find('.').map_or("", |dot| &file[dot..]);
            format!("{}<input>{extensions}.{}", folder.unwrap_or_default(), extension(notation))
        });
        (self.engine_with(Some((name.clone(), main.source))), name)
    }

    /// As `a/b/`, if it is under the root.
    fn name_of_folder(&self, folder: &Path) -> Option<String> {
        let real = folder.canonicalize().ok()?;
        let parts = real.strip_prefix(self.folder.path("")).ok()?.iter();
        parts.map(|part| Some(format!("{}/", part.to_str()?))).collect()
    }

    fn engine_with(self, main: Option<(String, Source)>) -> Engine {
        let Templates { folder, mut engine, used } = self;
        engine.set_loader(move |name| match &main {
            Some((main, source)) if main == name => Ok(Some(source.clone())),
            _ => {
                used.iter().for_each(|used| used.note(&folder.path(name)));
                Ok(Some(folder.load(name)?))
            }
        });
        engine
    }
}

/// The root that was asked for, or else the folder of the file.
pub fn root(asked: Option<&PathBuf>, file: Option<&Path>) -> PathBuf {
    asked.cloned().or_else(|| Some(file?.parent()?.to_owned())).unwrap_or_default()
}

fn extension(notation: Notation) -> &'static str {
    match notation {
        Notation::Template => "at",
        Notation::Script => "ats",
        Notation::Fbld => "fbld",
        Notation::Vex => "vex",
    }
}
