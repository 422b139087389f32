//! Variables that can be put back as they were, in time linear in the changes since.

use std::collections::HashMap;
use std::rc::Rc;

#[derive(Default)]
pub struct Variables {
    values: HashMap<Rc<str>, Rc<str>>,
    /// Each name that was set, with the value it had before.
    changes: Vec<(Rc<str>, Option<Rc<str>>)>,
}

impl Variables {
    pub fn get(&self, name: &str) -> Option<Rc<str>> {
        self.values.get(name).cloned()
    }

    /// In the order in which they were first set.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.changes.iter().filter(|(_, before)| before.is_none()).map(|(name, _)| &**name)
    }

    pub fn set(&mut self, name: &str, value: &str) {
        let name = Rc::from(name);
        let before = self.values.insert(Rc::clone(&name), value.into());
        self.changes.push((name, before));
    }

    /// A moment to [`Variables::restore`].
    pub fn moment(&self) -> usize {
        self.changes.len()
    }

    pub fn restore(&mut self, moment: usize) {
        for (name, before) in self.changes.drain(moment..).rev() {
            match before {
                Some(value) => self.values.insert(name, value),
                None => self.values.remove(&name),
            };
        }
    }
}
