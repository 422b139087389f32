//! The options that give data, and the one map that they make.

use std::path::{Path, PathBuf};

use at_template::{Diagnostic, Error};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::args::Common;
use crate::data::{self, Data, Format, Key};
use crate::setting::Setting;
use crate::{input, report};

#[derive(Args, Clone, Default)]
pub struct DataOptions {
    /// Read data from a JSON, YAML, TOML or .env file; later data overrides earlier, map by map
    #[arg(long, value_name = "FILE")]
    pub data: Vec<PathBuf>,
    /// Read a file of any shape as NAME; it may also be CSV, TSV or JSON Lines
    #[arg(long, num_args = 2, value_names = ["NAME", "FILE"])]
    data_as: Vec<PathBuf>,
    /// The format of standard input, and of each file whose name does not tell it
    #[arg(long, value_name = "FORMAT", value_parser = PossibleValuesParser::new(Format::NAMES).try_map(|name| Format::named(&name).ok_or("no format")))]
    data_format: Option<Format>,
    /// Give the environment variables, as the map `env`
    #[arg(long)]
    env: bool,
    /// Set a value to text, or with KEY:=JSON to any value, after all files; a dot in KEY goes into a map or list
    #[arg(long, value_name = "KEY=VALUE", value_parser = Setting::parse)]
    set: Vec<Setting>,
}

impl DataOptions {
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> + Clone {
        self.data.iter().chain(self.data_as.iter().skip(1).step_by(2))
    }

    pub fn is_given(&self) -> bool {
        self.files().next().is_some() || self.env || !self.set.is_empty()
    }

    /// Reads and merges all the data. The result is a map.
    pub fn read(&self, common: &Common) -> Result<Data, Error> {
        let whole = |path: &PathBuf| Ok(data::read(&input::read(path)?, self.data_format)?);
        let named = |[name, path]: &[PathBuf; 2]| self.read_as(&name.to_string_lossy(), path);
        let files = self.data.iter().map(whole).chain(self.data_as.as_chunks().0.iter().map(named));
        let mut data = Data::Map(Default::default());
        for later in input::all(files)?.into_iter().chain(self.env.then(environment)) {
            data.merge(later);
        }
        let applied = self.set.iter().map(|setting| setting.apply(&mut data));
        let warnings = applied.collect::<Result<Vec<_>, Diagnostic>>()?;
        report::warnings(warnings.into_iter().flatten(), common)?;
        Ok(data)
    }

    fn read_as(&self, name: &str, path: &Path) -> Result<Data, Error> {
        Ok(Data::entry(name, data::read_any(&input::read(path)?, self.data_format)?))
    }
}

/// Sorted by name. A variable that is not Unicode is left out, so that using it is an error.
fn environment() -> Data {
    let variables = std::env::vars_os()
        .filter_map(|(name, value)| Some((name.into_string().ok()?, value.into_string().ok()?)));
    let sorted: std::collections::BTreeMap<_, _> = variables.collect();
    let entries =
        sorted.iter().map(|(name, value)| (Key::Text((**name).into()), Data::text(value)));
    Data::entry("env", Data::Map(entries.collect()))
}
