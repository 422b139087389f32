//! The trait of compiled templates.

use std::io;

use at_core::escape::Escaper;
use at_core::output::Buffer;

use crate::compiled::{self, About, Page};
use crate::{Error, Html};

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
    #[inline]
    fn render(&self) -> Result<String, Error> {
        compiled::render(self.__about(), &mut |page| self.__print(page))
    }

    /// Renders to [`Html`], which other templates and web frameworks take as it is. What a template
    /// that is not HTML renders is escaped.
    ///
    /// # Errors
    /// As [`Template::render`].
    fn render_html(&self) -> Result<Html, Error> {
        let text = self.render()?;
        if self.__about().escaping.is_html() {
            return Ok(Html::trusted(text));
        }
        let mut escaped = Buffer::with_capacity(text.len());
        Escaper::Text.write_str(&text, &mut escaped)?;
        Ok(Html::trusted(escaped.into_string()))
    }

    /// Renders to the end of a string.
    ///
    /// # Errors
    /// As [`Template::render`]. The string is then as it was.
    fn render_into(&self, out: &mut String) -> Result<(), Error> {
        compiled::render_into(self.__about(), out, &mut |page| self.__print(page))
    }

    /// Renders to a writer, some tens of kilobytes at a time, and flushes it.
    ///
    /// # Errors
    /// As [`Template::render`], or if the writer fails. Part of a long output may have been written.
    fn write_to(&self, out: &mut dyn io::Write) -> Result<(), Error> {
        compiled::write_to(self.__about(), out, &mut |page| self.__print(page))
    }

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
    fn __about(&self) -> &'static About;

    #[doc(hidden)]
    fn __print(&self, page: &mut Page<'_>) -> Option<()>;
}

macro_rules! through {
    ($($pointer:ty),*) => {$(
        impl<T: Template + ?Sized> Template for $pointer {
            fn __about(&self) -> &'static About {
                T::__about(self)
            }

            fn __print(&self, page: &mut Page<'_>) -> Option<()> {
                T::__print(self, page)
            }
        }
    )*};
}

through!(&T, Box<T>);
