//! The files of a folder, for `embed_dir!`.

use std::path::PathBuf;

use at_core::diagnostic::Diagnostic;
use at_core::lower::{Folder, Loader};
use proc_macro2::TokenStream;
use quote::quote;
use syn::LitStr;

pub fn expand(folder: &LitStr) -> TokenStream {
    files(&folder.value()).unwrap_or_else(|error| {
        let errors = crate::compile_errors(&error.into(), folder.span());
        quote!({ #errors &[] })
    })
}

fn files(root: &str) -> Result<TokenStream, Diagnostic> {
    let package = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let folder = Folder::open(&package.join(root))?;
    let mut names = folder.names()?;
    names.sort_unstable();
    let paths = names.iter().map(|name| folder.path(name).to_string_lossy().into_owned());
    Ok(quote!(&[#((#names, ::core::include_bytes!(#paths))),*]))
}
