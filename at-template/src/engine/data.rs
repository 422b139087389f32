//! Rendering [`Data`], which is read in place.

use std::io;

use at_core::eval::Mode;
use at_core::value::Val;

use super::{Engine, Job};
use crate::{Data, Error, Value};

impl Engine {
    /// Renders a template from a struct or a map that it reads in place. That gives the bytes of the
    /// compiled template with `types = "rust"`, or an error.
    ///
    /// For a block, a writer or a script, use [`Engine::job`].
    ///
    /// # Errors
    /// As for [`Engine::render`], and where only the compiler could know what a type does.
    #[inline]
    pub fn render_data(&self, name: &str, data: &(impl Data + ?Sized)) -> Result<String, Error> {
        self.job(name).render_data(data)
    }

    /// As [`Engine::check`], for a template that is given [`Data`] and so may call its methods.
    ///
    /// # Errors
    /// Those errors.
    pub fn check_data(&self, name: &str) -> Result<(), Error> {
        self.job(name).in_place().check()
    }
}

impl Job<'_> {
    /// As [`Job::render`], reading the data in place.
    ///
    /// # Errors
    /// As for [`Engine::render_data`].
    #[inline]
    pub fn render_data(self, data: &(impl Data + ?Sized)) -> Result<String, Error> {
        self.render_in_place(&data.__view())
    }

    /// As [`Job::run`], reading the data in place.
    ///
    /// # Errors
    /// As for [`Job::run`] and [`Engine::render_data`].
    pub fn run_data(
        self,
        data: &(impl Data + ?Sized),
        mut out: impl io::Write,
    ) -> Result<Value, Error> {
        self.in_place().run_val(None, &data.__view(), &mut out)
    }

    /// As [`Job::call`], reading the data in place.
    ///
    /// # Errors
    /// As for [`Job::call`] and [`Engine::render_data`].
    pub fn call_data(
        self,
        function: &str,
        args: &[Value],
        data: &(impl Data + ?Sized),
        mut out: impl io::Write,
    ) -> Result<Value, Error> {
        self.in_place().run_val(Some((function, args)), &data.__view(), &mut out)
    }

    /// Renders from a view, or from a map of them.
    #[inline]
    pub(crate) fn render_in_place(self, data: &Val<'_>) -> Result<String, Error> {
        self.in_place().render_val(data)
    }

    #[inline]
    fn in_place(mut self) -> Self {
        self.mode = Mode::IN_PLACE;
        self
    }
}
