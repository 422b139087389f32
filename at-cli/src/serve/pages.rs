//! The pages that the preview makes itself, and the script that reloads a page.

use at_template::{Error, context, render_html};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

/// Where a page asks for the site's version.
pub const VERSION_PATH: &str = "/.atx/version";

const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');

const PAGE: &str = include_str!("page.html.at");

/// Asking again and again holds no connection, of which a browser allows few.
pub fn add_reloading(page: &mut String, version: &str) {
    let script = format!(
        "<script>setInterval(() => fetch('{VERSION_PATH}').then(reply => reply.text())\
        .then(version => version === '{version}' || location.reload(), () => {{}}), 300)</script>"
    );
    // At the very end, where no markup of the page can be mistaken for the place. Browsers move it
    // into the body.
    page.push_str(&script);
}

pub fn error(error: &Error) -> String {
    page(error.first().message(), &error.to_string(), true, &[])
}

pub fn text(title: &str, text: &str) -> String {
    page(title, text, false, &[])
}

/// The names of folders end with a slash.
pub fn listing(title: &str, names: &[String]) -> String {
    let link = |name: &String| {
        let (file, slash) = name.strip_suffix('/').map_or((&**name, ""), |folder| (folder, "/"));
        (name.clone(), format!("{}{slash}", utf8_percent_encode(file, ENCODED)))
    };
    page(title, "", false, &names.iter().map(link).collect::<Vec<_>>())
}

fn page(title: &str, text: &str, failed: bool, links: &[(String, String)]) -> String {
    render_html(PAGE, context! { title, text, failed, links })
        .unwrap_or_else(|error| error.to_string())
}
