//! The harness that runs a case through both engines.
