//! The state of one run, by type.

use std::any::Any;

#[derive(Default)]
pub(crate) struct States<'j>(Vec<State<'j>>);

enum State<'j> {
    Lent(&'j mut dyn Any),
    Made(Box<dyn Any>),
    /// It can go with a run from thread to thread.
    #[cfg(feature = "async")]
    Sendable(Sendable),
}

#[cfg(feature = "async")]
pub(crate) type Sendable = Box<dyn Any + Send>;

impl<'j> States<'j> {
    pub fn lend(&mut self, state: &'j mut dyn Any) {
        self.0.push(State::Lent(state));
    }

    pub fn find<T: Any>(&mut self) -> Option<&mut T> {
        self.0.iter_mut().find_map(|state| match state {
            State::Lent(state) => state.downcast_mut(),
            State::Made(state) => state.downcast_mut(),
            #[cfg(feature = "async")]
            State::Sendable(state) => state.downcast_mut(),
        })
    }

    pub fn find_or_make<T: Any + Default>(&mut self) -> &mut T {
        self.find_or(|| State::Made(Box::<T>::default()))
    }

    fn find_or<T: Any>(&mut self, make: impl FnOnce() -> State<'j>) -> &mut T {
        if self.find::<T>().is_none() {
            self.0.push(make());
        }
        self.find().unwrap_or_else(|| unreachable!("it was just added"))
    }
}

#[cfg(feature = "async")]
impl<'j> States<'j> {
    pub fn add_sendable(&mut self, state: Sendable) {
        self.0.push(State::Sendable(state));
    }

    pub fn find_or_make_sendable<T: Any + Default + Send>(&mut self) -> &mut T {
        self.find_or(|| State::Sendable(Box::<T>::default()))
    }

    pub fn from_sendable(states: Vec<Sendable>) -> States<'j> {
        States(states.into_iter().map(State::Sendable).collect())
    }

    pub fn into_sendable(self) -> Result<Vec<Sendable>, crate::Diagnostic> {
        let sendable = |state| if let State::Sendable(state) = state { Some(state) } else { None };
        self.0.into_iter().map(sendable).collect::<Option<_>>().ok_or_else(|| {
            crate::Diagnostic::new(
                crate::ErrorKind::Command,
                "an async run cannot keep state that may not be `Send`",
            )
            .hint("use `send_state` instead of `state`, on the job or in the command")
        })
    }
}
