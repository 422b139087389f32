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
    use std::io;

    use at_core::escape::Escaping;
    use at_core::locale::{Tag, enter};
    use at_core::output::Buffer;

    use crate::{Error, Template};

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

        #[inline]
        fn within<R>(&self, render: impl FnOnce(&T) -> R) -> R {
            let _locale = enter(self.locale);
            render(&self.template)
        }
    }

    impl<T: Template> Template for Localized<T> {
        fn render(&self) -> Result<String, Error> {
            self.within(T::render)
        }

        fn render_into(&self, out: &mut String) -> Result<(), Error> {
            self.within(|template| template.render_into(out))
        }

        fn write_to(&self, out: &mut dyn io::Write) -> Result<(), Error> {
            self.within(|template| template.write_to(out))
        }

        fn append_to(&self, out: &mut Buffer) -> Result<(), Error> {
            self.within(|template| template.append_to(out))
        }

        fn escaping(&self) -> Escaping {
            self.template.escaping()
        }
    }
}
