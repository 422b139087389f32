//! The programs are in `examples/`: run one with `cargo run --example NAME`.

#[cfg(doctest)]
include!(concat!(env!("OUT_DIR"), "/manual.rs"));
