//! Choosing the locale of a render.

use at_core::locale::{Tag, enter};

/// Runs `render` with every template in it translated for a locale, such as `de` or `de-AT`.
///
/// It is for `html!` and the other macros, and for any method of [`Engine`](crate::Engine). Only
/// what `render` does on this thread has the locale. One without a catalogue gives the source.
///
/// ```
/// let page = at_template::with_locale("de", || at_template::render("@tr{Hello}", ()))?;
/// assert_eq!(page, "Hello");
/// # Ok::<(), at_template::Error>(())
/// ```
pub fn with_locale<T>(locale: &str, render: impl FnOnce() -> T) -> T {
    let _locale = enter(Tag::new(locale));
    render()
}

#[cfg(feature = "macros")]
pub use compiled::Localized;

#[cfg(feature = "macros")]
mod compiled {
    use at_core::locale::{Tag, enter};

    use crate::Template;
    use crate::compiled::{About, Page};

    /// A template with the locale to render it in. See [`Template::in_locale`].
    #[derive(Clone, Copy, Debug)]
    pub struct Localized<T> {
        template: T,
        locale: Tag,
    }

    impl<T: Template> Localized<T> {
        pub(crate) fn new(template: T, locale: &str) -> Localized<T> {
            Localized { template, locale: Tag::new(locale) }
        }
    }

    impl<T: Template> Template for Localized<T> {
        fn __about(&self) -> &'static About {
            self.template.__about()
        }

        fn __print(&self, page: &mut Page<'_>) -> Option<()> {
            let _locale = enter(self.locale);
            self.template.__print(page)
        }
    }
}
