//! The trait of compiled templates.

use std::io;

use at_core::escape::Escaping;
use at_core::output::Buffer;

use crate::Error;

/// A template that is compiled into the program, with its data. It is implemented with
/// `#[derive(Template)]`, never by hand.
///
/// As a field of another template it prints as what it renders; if it is HTML, that is not escaped
/// again.
///
/// ```
/// use at_template::Template;
///
/// #[derive(Template)]
/// #[template(source = "<h1>@title</h1>", name = "page.html")]
/// struct Page<'a> {
///     title: &'a str,
/// }
///
/// assert_eq!(Page { title: "Tea & cake" }.render()?, "<h1>Tea &amp; cake</h1>");
/// # Ok::<(), at_template::Error>(())
/// ```
pub trait Template {
    /// Renders to a new string.
    ///
    /// # Errors
    /// If the template fails on this data, as by dividing by zero or calling `error`.
    fn render(&self) -> Result<String, Error>;

    /// Renders to the end of a string.
    ///
    /// # Errors
    /// As [`Template::render`]. The string is then as it was.
    fn render_into(&self, out: &mut String) -> Result<(), Error>;

    /// Renders to a writer, some tens of kilobytes at a time.
    ///
    /// # Errors
    /// As [`Template::render`], or if the writer fails. Part of a long output may have been written.
    fn write_to(&self, out: &mut dyn io::Write) -> Result<(), Error>;

    /// This template, with `@tr` translated for a locale such as `de` or `de-AT`, also in the
    /// templates that it prints. A locale with no catalogue in the `locales` setting gives the source.
    #[cfg(feature = "translation")]
    fn in_locale(&self, locale: &str) -> crate::Localized<&Self>
    where
        Self: Sized,
    {
        crate::Localized::new(self, locale)
    }

    #[doc(hidden)]
    fn append_to(&self, out: &mut Buffer) -> Result<(), Error>;

    #[doc(hidden)]
    fn escaping(&self) -> Escaping;
}

macro_rules! through {
    ($($pointer:ty),*) => {$(
        impl<T: Template + ?Sized> Template for $pointer {
            fn render(&self) -> Result<String, Error> {
                T::render(self)
            }

            fn render_into(&self, out: &mut String) -> Result<(), Error> {
                T::render_into(self, out)
            }

            fn write_to(&self, out: &mut dyn io::Write) -> Result<(), Error> {
                T::write_to(self, out)
            }

            fn append_to(&self, out: &mut Buffer) -> Result<(), Error> {
                T::append_to(self, out)
            }

            fn escaping(&self) -> Escaping {
                T::escaping(self)
            }
        }
    )*};
}

through!(&T, Box<T>);
