//! Templates are converted, and their results rendered.

mod cases;
mod compiled;
mod expressions;
mod generate;
mod generated;
mod hostile;

use at_convert::{Conversion, Dialect, Options, Source, Template};
use at_template::{Engine, Error};

/// Each file's name and text.
type Files = [(String, String)];

fn convert(files: &Files, options: &Options) -> Conversion {
    let templates: Vec<_> =
        files.iter().map(|(name, text)| Template::new(name, Source::new(name, text))).collect();
    at_convert::convert(&templates, options).unwrap()
}

fn engine_of(conversion: &Conversion) -> Engine {
    let files: Vec<_> = conversion.files.iter().chain(&conversion.helpers).cloned().collect();
    let mut engine = Engine::new();
    engine.set_loader(move |name| -> Result<_, Error> {
        Ok(files.iter().find(|file| file.name == name).map(|file| Source::new(name, &file.text)))
    });
    engine
}

fn dialect(name: &str) -> Dialect {
    match name {
        "jinja" => Dialect::Jinja,
        "ansible" => Dialect::Ansible,
        "chat" => Dialect::Chat,
        "tera" => Dialect::Tera1,
        "tera2" => Dialect::Tera2,
        "askama" => Dialect::Askama,
        other => panic!("there is no dialect `{other}`"),
    }
}

fn listed<'f>(files: impl IntoIterator<Item = (&'f String, &'f String)>) -> String {
    files.into_iter().map(|(name, text)| format!("--- {name}\n{text}<end>\n")).collect()
}

fn results(conversion: &Conversion) -> String {
    listed(conversion.files.iter().map(|file| (&file.name, &file.text)))
}
