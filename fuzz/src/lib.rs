//! What the fuzz targets check.

use at_core::diagnostic::{Error, MOST_ERRORS};
use at_core::read::Notation;
use at_core::read::outline::{Event, outline};
use at_core::source::Source;
use at_core::tree::Tree;

/// Any bytes give a tree whose spans lie in the source, or errors that have a place and can be drawn.
pub fn read(notation: Notation, bytes: &[u8]) {
    let Ok(source) = Source::decode("input", bytes.to_vec()) else { return };
    // The length picks the mode, so that every byte is source.
    let elements = bytes.len() % 2 == 1;
    let mut tree = Tree::default();
    match at_core::read::read(notation, &source, 0, elements, &mut tree) {
        Ok(root) => {
            // Vex shares nodes, which an outline visits once for each way to them.
            for event in outline(&tree, root).take(100_000) {
                if let Event::Open { kind, span, .. } = event {
                    let bytes = span.start as usize..span.end as usize;
                    assert!(source.text().get(bytes).is_some(), "{kind} at {span:?}");
                }
            }
        }
        Err(errors) => {
            assert!(errors.len() <= MOST_ERRORS);
            assert!(errors.iter().all(|error| error.location().is_some()));
            let error = Error::from_diagnostics(errors).expect("a failure says why");
            assert!(!error.to_string().is_empty());
        }
    }
}
