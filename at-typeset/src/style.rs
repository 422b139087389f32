//! How text looks, apart from any way of painting it.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Color {
    #[default]
    Default,
    /// One of the terminal's sixteen: eight, then their bright forms.
    Named(u8),
    Rgb([u8; 3]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Bold,
    Italic,
    Underline,
    Blink,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layer {
    #[default]
    Foreground,
    Background,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Style {
    /// By [`Effect`].
    pub effects: [bool; 4],
    /// By [`Layer`].
    pub colors: [Color; 2],
}

impl Style {
    /// What both have, for the blank between them.
    pub fn shared_with(self, other: Style) -> Style {
        let color = |at: usize| {
            if self.colors[at] == other.colors[at] { self.colors[at] } else { Color::Default }
        };
        Style {
            effects: std::array::from_fn(|at| self.effects[at] && other.effects[at]),
            colors: std::array::from_fn(color),
        }
    }
}
