//! From the path of a request to a file of the folder, rendered if it is a template.

use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

use at_template::Error;
use axum::http::StatusCode;
use percent_encoding::percent_decode_str;

use super::pages;
use crate::args::{Common, ServeArgs};
use crate::changes::Used;
use crate::templates::Templates;
use crate::{input, report};

const HTML: &str = "text/html; charset=utf-8";
const TEXT: &str = "text/plain; charset=utf-8";
const UNKNOWN: &str = "application/octet-stream";

/// What may follow a requested name, best first.
const ENDINGS: [&str; 8] =
    ["", ".html.at", ".html.vex", ".html.fbld", ".html", ".at", ".vex", ".fbld"];

pub struct Site {
    args: ServeArgs,
    common: Common,
    /// Without links, so that a file's real path can be compared with it.
    root: PathBuf,
    used: Used,
    /// How often what was used has changed.
    changes: Mutex<u64>,
}

pub enum Reply {
    Content { status: StatusCode, media_type: &'static str, body: Vec<u8> },
    Redirect(String),
}

enum Found {
    Page(String),
    Text(String),
    Other(Reply),
}

impl Site {
    pub fn open(args: &ServeArgs, common: &Common) -> Result<Site, Error> {
        Templates::open(&args.folder, common, None)?;
        // Broken data is shown on the page, where it can be mended, but a wrong name is not.
        for path in args.data.files() {
            path.metadata().map_err(|error| input::unreadable(path, &error))?;
        }
        Ok(Site {
            root: args.folder.canonicalize()?,
            args: args.clone(),
            common: common.clone(),
            used: Used::default(),
            changes: Mutex::new(0),
        })
    }

    /// `is_shown` says that a browser is to show the reply, and not to use it in a page.
    pub fn reply(&self, path: &str, is_shown: bool, reloads: bool) -> Reply {
        let version = self.version();
        if path == pages::VERSION_PATH {
            return content(StatusCode::OK, TEXT, version);
        }
        let (status, mut page) = match self.find(path) {
            Ok(Some(Found::Other(reply))) => return reply,
            Ok(Some(Found::Text(text))) if !is_shown => return content(StatusCode::OK, TEXT, text),
            Ok(Some(Found::Text(text))) => (StatusCode::OK, pages::text(path, &text)),
            Ok(Some(Found::Page(page))) => (StatusCode::OK, page),
            Ok(None) => {
                let text =
                    format!("Nothing is at {}", percent_decode_str(path).decode_utf8_lossy());
                (StatusCode::NOT_FOUND, pages::text("Not found", &text))
            }
            Err(error) => {
                report::error(&error, &self.common);
                (StatusCode::INTERNAL_SERVER_ERROR, pages::error(&error))
            }
        };
        if reloads {
            pages::add_reloading(&mut page, &version);
        }
        content(status, HTML, page)
    }

    /// With the process, so that pages also reload when the preview is started again.
    fn version(&self) -> String {
        let mut changes = self.changes.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        *changes += u64::from(self.used.take_change());
        format!("{}.{changes}", std::process::id())
    }

    fn find(&self, path: &str) -> Result<Option<Found>, Error> {
        let Some(name) = name_of(path) else { return Ok(None) };
        let is_folder = self.inside(&name).is_some_and(|real| real.is_dir());
        let stem = match name.as_str() {
            "" => "index".to_owned(),
            _ if is_folder && path.ends_with('/') => format!("{name}/index"),
            _ => name.clone(),
        };
        for file in ENDINGS.iter().map(|ending| format!("{stem}{ending}")) {
            if let Some(real) = self.inside(&file).filter(|real| real.is_file()) {
                return self.file(&file, &real).map(Some);
            }
        }
        // The folder changes when the missing file is made.
        let folders = Path::new(&stem).ancestors().skip(1);
        let folder = folders.filter_map(|folder| self.inside(folder)).next();
        folder.iter().for_each(|folder| self.used.note(folder));
        Ok(match folder {
            Some(folder) if is_folder && path.ends_with('/') => Some(listing(path, &folder)?),
            _ if is_folder => {
                Some(Found::Other(Reply::Redirect(format!("/{}/", path.trim_matches('/')))))
            }
            _ => None,
        })
    }

    /// The real path of a name, if it exists and no link leads it out of the root or to a hidden file.
    fn inside(&self, name: impl AsRef<Path>) -> Option<PathBuf> {
        let real = self.root.join(name).canonicalize().ok()?;
        let is_public = real.strip_prefix(&self.root).ok()?.components().all(is_public);
        is_public.then_some(real)
    }

    fn file(&self, name: &str, real: &Path) -> Result<Found, Error> {
        self.used.note(&self.root.join(name));
        let lower = name.to_ascii_lowercase();
        let made = match lower.rsplit_once('.') {
            Some((made, "at" | "vex" | "fbld")) => made,
            Some((_, "html" | "htm")) => &lower,
            _ => {
                let body = input::read_bytes(real)?;
                return Ok(Found::Other(content(StatusCode::OK, media_type(name), body)));
            }
        };
        self.args.data.files().for_each(|path| self.used.note(path));
        let data = self.args.data.read(&self.common)?;
        let text = Templates::open(&self.args.folder, &self.common, Some(&self.used))?
            .engine()
            .render(name, &data)?;
        Ok(match media_type(made) {
            HTML => Found::Page(text),
            TEXT | UNKNOWN => Found::Text(text),
            media_type => Found::Other(content(StatusCode::OK, media_type, text)),
        })
    }
}

/// The name under the root that a path asks for, unless it leaves the root or is hidden.
fn name_of(path: &str) -> Option<String> {
    let decoded = percent_decode_str(path).decode_utf8().ok()?;
    let name = decoded.trim_matches('/');
    let is_plain = !name.contains('\\') && Path::new(name).components().all(is_public);
    is_plain.then(|| name.to_owned())
}

fn is_public(part: Component<'_>) -> bool {
    matches!(part, Component::Normal(name) if !name.as_encoded_bytes().starts_with(b"."))
}

fn listing(path: &str, folder: &Path) -> Result<Found, Error> {
    let entries = fs::read_dir(folder).map_err(|error| input::unreadable(folder, &error))?;
    let names = entries.flatten().filter_map(|entry| {
        let name = entry.file_name().into_string().ok().filter(|name| !name.starts_with('.'))?;
        Some(if entry.path().is_dir() { name + "/" } else { name })
    });
    let mut names: Vec<_> = names.collect();
    names.sort();
    Ok(Found::Page(pages::listing(&percent_decode_str(path).decode_utf8_lossy(), &names)))
}

/// The libraries for this hold a thousand pointers, which every start of `atx` would relocate.
fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next().unwrap_or_default().to_ascii_lowercase().as_str() {
        "html" | "htm" => HTML,
        "css" => "text/css; charset=utf-8",
        "js" | "mjs" => "text/javascript; charset=utf-8",
        "json" | "map" | "webmanifest" => "application/json",
        "xml" | "rss" | "atom" => "application/xml",
        "svg" => "image/svg+xml",
        "png" => "image/png",
        "jpg" | "jpeg" => "image/jpeg",
        "gif" => "image/gif",
        "webp" => "image/webp",
        "avif" => "image/avif",
        "ico" => "image/x-icon",
        "woff" => "font/woff",
        "woff2" => "font/woff2",
        "ttf" => "font/ttf",
        "otf" => "font/otf",
        "mp3" => "audio/mpeg",
        "mp4" => "video/mp4",
        "webm" => "video/webm",
        "pdf" => "application/pdf",
        "wasm" => "application/wasm",
        "txt" | "md" | "csv" | "yaml" | "yml" | "toml" | "ats" => TEXT,
        _ => UNKNOWN,
    }
}

fn content(status: StatusCode, media_type: &'static str, body: impl Into<Vec<u8>>) -> Reply {
    Reply::Content { status, media_type, body: body.into() }
}
