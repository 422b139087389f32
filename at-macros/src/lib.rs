//! The proc-macros of At. Use them through `at-template`.
