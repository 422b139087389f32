//! What an engine holds, and what has been lowered from it.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use at_core::diagnostic::nearest;
use at_core::escape;
use at_core::eval::{Executable, Mode};
use at_core::lower::{
    EntryPoint, Loader, Options, Unknown, escaping_of, extensions, layouts_of, lower, resolve_name,
};
use at_core::sink::CustomEscaper;
use at_core::translate::Locales;
use at_core::value::Val;

use super::Escaping;
use super::cache::{self, Cache};
use super::catalogues::{Catalogues, chosen, reviewed, translations};
use super::host::Known;
use crate::command::Registered;
use crate::{Diagnostic, Error, ErrorKind, Limits, Newline, Source};

type ChooseEscaping = dyn Fn(&str) -> Option<Escaping> + Send + Sync;
/// An escaping, with its function if it is the host's own.
type Chosen = (escape::Escaping, Option<Arc<CustomEscaper>>);

#[derive(Clone, Default)]
pub(super) struct Library {
    pub sources: BTreeMap<String, Source>,
    pub loader: Option<Arc<dyn Loader + Send + Sync>>,
    pub commands: BTreeMap<String, Registered>,
    pub globals: BTreeMap<String, Val<'static>>,
    pub limits: Limits,
    /// For all but `Data`.
    pub mode: Mode,
    pub newline: Newline,
    pub auto_reload: bool,
    pub choose_escaping: Option<Arc<ChooseEscaping>>,
    pub escapers: Vec<(String, Arc<CustomEscaper>)>,
    pub catalogues: Catalogues,
    lowered: Memo,
}

pub(super) struct Lowered {
    pub executable: Executable,
    pub escaper: Option<Arc<CustomEscaper>>,
}

#[derive(Default)]
struct Memo {
    settled: Cache<Key, Lowered>,
    reloading: Mutex<HashMap<Key, Arc<Reloading>>>,
}

/// A library is only copied to be changed, after which what was lowered may not hold.
impl Clone for Memo {
    fn clone(&self) -> Memo {
        Memo::default()
    }
}

pub(super) enum Found<'l> {
    Settled(&'l Lowered),
    Reloaded(Arc<Reloading>),
}

impl std::ops::Deref for Found<'_> {
    type Target = Lowered;

    #[inline]
    fn deref(&self) -> &Lowered {
        match self {
            Found::Settled(lowered) => lowered,
            Found::Reloaded(reloading) => &reloading.lowered,
        }
    }
}

pub(super) struct Reloading {
    lowered: Lowered,
    /// The files it was lowered from, by name.
    read: Vec<(String, Source)>,
    locales: Option<Arc<Locales>>,
}

/// Which part of a template is run, how, and the index of the locale.
type Use<'e> = (EntryPoint<'e>, Mode, Option<usize>);

#[derive(PartialEq, Eq, Hash)]
struct Key {
    name: String,
    block: Option<String>,
    definition: Option<String>,
    mode: Mode,
    locale: Option<usize>,
}

impl Key {
    fn new(name: String, (entry, mode, locale): Use<'_>) -> Key {
        let (block, definition) = parts(entry);
        Key {
            name,
            block: block.map(str::to_owned),
            definition: definition.map(str::to_owned),
            mode,
            locale,
        }
    }

    #[inline]
    fn is(&self, name: &str, (entry, mode, locale): Use<'_>) -> bool {
        self.name == name
            && (self.mode, self.locale) == (mode, locale)
            && (self.block.as_deref(), self.definition.as_deref()) == parts(entry)
    }
}

#[inline]
fn parts(entry: EntryPoint<'_>) -> (Option<&str>, Option<&str>) {
    match entry {
        EntryPoint::Block(block) => (Some(block), None),
        EntryPoint::Definition(definition) => (None, Some(definition)),
        EntryPoint::Whole | EntryPoint::Expression => (None, None),
    }
}

impl Library {
    pub fn forget_lowered(&mut self) {
        self.lowered = Memo::default();
    }

    pub fn add(&mut self, name: String, source: Source) -> Result<(), Error> {
        let loader =
            |wanted: &str| if wanted == name { Ok(source.clone()) } else { self.load(wanted) };
        let locales = self.catalogues.loaded();
        let lower = |mode| {
            self.lower(
                &name,
                mode,
                locales,
                Options { unknown: Unknown::Host, ..Options::new(&loader) },
            )
        };
        let usage = (EntryPoint::Whole, Mode::default(), chosen(locales));
        let lowered = match lower(Mode::default()) {
            Ok(lowered) => Some(lowered).filter(|_| self.mode == Mode::default()),
            // A missing file may be added next, and until then other errors may be its echo.
            Err(error) if error.diagnostics().any(|error| error.kind() == ErrorKind::NotFound) => {
                None
            }
            // What is wrong for a builtin may be right for a method of the data.
            Err(_) if lower(Mode::IN_PLACE).is_ok() => None,
            Err(error) => return Err(error),
        };
        // What was lowered may have used the template that this one replaces or hides.
        if self.sources.insert(name.clone(), source).is_some() || self.loader.is_some() {
            self.forget_lowered();
        }
        let is_whole = |lowered: &Lowered| {
            lowered.executable.commands().all(|command| self.commands.contains_key(command))
        };
        if let Some(lowered) = lowered.filter(|lowered| is_whole(lowered) && !self.auto_reload) {
            let (hash, key) = (cache::hash(&name), Key::new(name, usage));
            self.lowered.settled.insert(hash, key, lowered);
        }
        Ok(())
    }

    #[inline]
    pub fn with_lowered<T>(
        &self,
        name: &str,
        usage: (EntryPoint<'_>, Mode),
        run: impl FnOnce(&Lowered) -> Result<T, Error>,
    ) -> Result<T, Error> {
        run(&*self.lowered(name, usage)?)
    }

    #[inline]
    pub fn lowered(
        &self,
        name: &str,
        (entry, mode): (EntryPoint<'_>, Mode),
    ) -> Result<Found<'_>, Error> {
        let usage = (entry, mode, chosen(self.catalogues.loaded()));
        match self.lowered.settled.get(cache::hash(name), |key| key.is(name, usage)) {
            Some(lowered) => Ok(Found::Settled(lowered)),
            None if self.auto_reload => self.reload(name, entry, mode).map(Found::Reloaded),
            None => self.settle(name, usage).map(Found::Settled),
        }
    }

    /// The commands as a run sees them.
    #[inline]
    pub fn known(&self, mode: Mode) -> Known<'_> {
        Known { library: self, mode, translations: self.catalogues.loaded().map(translations) }
    }

    fn settle(&self, name: &str, usage @ (entry, mode, _): Use<'_>) -> Result<&Lowered, Error> {
        let name = resolve_name("", name)?;
        let (settled, hash) = (&self.lowered.settled, cache::hash(&name));
        if let Some(lowered) = settled.get(hash, |key| key.is(&name, usage)) {
            return Ok(lowered);
        }
        let lowered = self.lower(
            &name,
            mode,
            self.catalogues.loaded(),
            Options { entry, ..Options::new(self) },
        )?;
        Ok(settled.insert(hash, Key::new(name, usage), lowered))
    }

    fn reload(
        &self,
        name: &str,
        entry: EntryPoint<'_>,
        mode: Mode,
    ) -> Result<Arc<Reloading>, Error> {
        let locales = self.catalogues.get(true)?;
        let key = Key::new(resolve_name("", name)?, (entry, mode, chosen(locales.as_deref())));
        let lock = || self.lowered.reloading.lock().unwrap_or_else(PoisonError::into_inner);
        // Texts are compared, since a file's time stamp can miss an edit.
        let is_unchanged = |(name, old): &(String, Source)| {
            self.load(name)
                .is_ok_and(|new| (new.text(), new.had_crlf()) == (old.text(), old.had_crlf()))
        };
        let address = |locales: &Option<Arc<Locales>>| locales.as_ref().map(Arc::as_ptr);
        let known =
            lock().get(&key).filter(|known| address(&known.locales) == address(&locales)).cloned();
        if let Some(known) = known.filter(|known| known.read.iter().all(is_unchanged)) {
            return Ok(known);
        }
        let read = std::cell::RefCell::new(Vec::new());
        let loader = |name: &str| {
            self.load(name)
                .inspect(|source| read.borrow_mut().push((name.to_owned(), source.clone())))
        };
        let lowered = self.lower(
            &key.name,
            mode,
            locales.as_deref(),
            Options { entry, ..Options::new(&loader) },
        )?;
        let reloaded = Arc::new(Reloading { lowered, read: read.into_inner(), locales });
        lock().insert(key, Arc::clone(&reloaded));
        Ok(reloaded)
    }

    pub fn lower_unnamed(
        &self,
        source: &Source,
        entry: EntryPoint<'_>,
        escaping: Option<Escaping>,
    ) -> Result<Lowered, Error> {
        let loader =
            |name: &str| if name == source.name() { Ok(source.clone()) } else { self.load(name) };
        let escaping = Some(escaping.map_or(escape::Escaping::None, in_core));
        self.lower(
            source.name(),
            self.mode,
            self.catalogues.get(self.auto_reload)?.as_deref(),
            Options { entry, escaping, ..Options::new(&loader) },
        )
    }

    fn lower(
        &self,
        name: &str,
        mode: Mode,
        locales: Option<&Locales>,
        options: Options<'_>,
    ) -> Result<Lowered, Error> {
        let commands = &Known { library: self, mode, translations: locales.map(translations) };
        let options = &Options { commands, limits: self.limits, newline: self.newline, ..options };
        let (escaping, escaper) = match options.escaping {
            Some(given) => Some((given, None)),
            None => self.escaping_of(name).or_else(|| self.escaping_of_layouts(name, options)),
        }
        .unzip();
        let program = lower(name, &Options { escaping, ..*options })?;
        Ok(Lowered { executable: Executable::in_mode(program, mode), escaper: escaper.flatten() })
    }

    /// Looks at a template with the options that it would be lowered with, and any name callable.
    pub fn with_options<T>(
        &self,
        name: &str,
        look: impl FnOnce(&str, &Options<'_>) -> T,
    ) -> Result<T, Error> {
        let (name, locales) = (&resolve_name("", name)?, self.catalogues.get(self.auto_reload)?);
        let commands = &Known {
            library: self,
            mode: self.mode,
            translations: locales.as_deref().map(reviewed),
        };
        let options =
            Options { commands, limits: self.limits, unknown: Unknown::Host, ..Options::new(self) };
        let chosen = self.escaping_of(name).or_else(|| self.escaping_of_layouts(name, &options));
        Ok(look(name, &Options { escaping: chosen.map(|(escaping, _)| escaping), ..options }))
    }

    /// The host's choice for this name, or else the markup that it names.
    fn escaping_of(&self, name: &str) -> Option<Chosen> {
        if let Some(chosen) = self.choose_escaping.as_ref().and_then(|choose| choose(name)) {
            return Some((in_core(chosen), None));
        }
        let markup = Some(escaping_of(name)).filter(|escaping| escaping.is_markup());
        // In `main.js.page.html.at`, the `js` is only a part of the name.
        let counted = if markup.is_some() { 2 } else { usize::MAX };
        let custom = self.escapers.iter().rfind(|(extension, _)| {
            extensions(name).take(counted).any(|other| other.eq_ignore_ascii_case(extension))
        });
        let custom =
            custom.map(|(_, escaper)| (escape::Escaping::Custom, Some(Arc::clone(escaper))));
        custom.or(markup.map(|markup| (markup, None)))
    }

    /// Lowering does this itself where only extensions decide, which spares reading twice.
    fn escaping_of_layouts(&self, name: &str, options: &Options<'_>) -> Option<Chosen> {
        let host_chooses = self.choose_escaping.is_some() || !self.escapers.is_empty();
        let layouts = host_chooses.then(|| layouts_of(name, options))?;
        layouts.iter().find_map(|layout| self.escaping_of(layout))
    }
}

fn in_core(escaping: Escaping) -> escape::Escaping {
    match escaping {
        Escaping::None => escape::Escaping::None,
        Escaping::Html => escape::Escaping::Html,
        Escaping::Xml => escape::Escaping::Xml,
    }
}

impl Loader for Library {
    fn load(&self, name: &str) -> Result<Source, Diagnostic> {
        match (self.sources.get(name), &self.loader) {
            (Some(source), _) => Ok(source.clone()),
            (None, Some(loader)) if self.auto_reload => loader.load_current(name),
            (None, Some(loader)) => loader.load(name),
            (None, None) => {
                Err(match nearest(name, self.sources.keys().take(1000).map(String::as_str)) {
                    Some(near) => not_found(name).hint(format!("did you mean `{near}`?")),
                    None => not_found(name).hint(
                        "add it with `add_template`, or read a folder with `Engine::from_dir`",
                    ),
                })
            }
        }
    }
}

pub(super) fn not_found(name: &str) -> Diagnostic {
    Diagnostic::new(ErrorKind::NotFound, format!("there is no template `{name}`"))
}
