//! The places that one point of a program can be reached in.

use std::rc::Rc;

use crate::escape::Place;

/// More places than this are not followed.
const MOST_PLACES: usize = 8;

/// By default a flow has no places: nothing reaches it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Flow {
    places: Places,
    /// Text that could not be followed has been printed, and the places are only the likely ones.
    pub guessed: bool,
    /// The page may end in indentation, which a line break would take back.
    pub indented: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
enum Places {
    #[default]
    None,
    One(Place),
    Several(Rc<[Place]>),
}

impl Flow {
    pub fn at(place: Place) -> Flow {
        Flow { places: Places::One(place), guessed: false, indented: false }
    }

    pub fn places(&self) -> &[Place] {
        match &self.places {
            Places::None => &[],
            Places::One(place) => std::slice::from_ref(place),
            Places::Several(places) => places,
        }
    }

    /// The one place, if telling the sink of it is all that the sink needs.
    pub fn certain(&self) -> Option<Place> {
        match self.places {
            Places::One(place) if !self.guessed && !place.has_provisional_data() => Some(place),
            _ => None,
        }
    }

    /// The flow after `raw`.
    pub fn after_raw(&self) -> Flow {
        self.map(|place| Some(place.after_raw()))
    }

    /// The same flow, before any place is added to it.
    pub fn emptied(&self) -> Flow {
        Flow { places: Places::None, ..*self }
    }

    #[inline]
    pub fn map(&self, mut step: impl FnMut(Place) -> Option<Place>) -> Flow {
        if let Places::One(place) = self.places {
            return Flow { places: step(place).map_or(Places::None, Places::One), ..*self };
        }
        let mut after = self.emptied();
        self.places().iter().filter_map(|&place| step(place)).for_each(|place| after.add(place));
        after
    }

    fn add(&mut self, place: Place) {
        match self.places() {
            [] => self.places = Places::One(place),
            places if places.contains(&place) => {}
            places if places.len() == MOST_PLACES => self.guessed = true,
            places => {
                self.places = Places::Several(places.iter().copied().chain([place]).collect())
            }
        }
    }

    /// Adds the places of another way here, and says whether that changed anything.
    #[inline]
    pub fn join(&mut self, other: &Flow) -> bool {
        *self != *other && self.join_other(other)
    }

    fn join_other(&mut self, other: &Flow) -> bool {
        let size = |flow: &Flow| (flow.places().len(), flow.guessed, flow.indented);
        let before = size(self);
        other.places().iter().for_each(|&place| self.add(place));
        self.guessed |= other.guessed;
        self.indented |= other.indented;
        size(self) != before
    }
}
