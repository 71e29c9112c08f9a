//! Tests that need Chromium or TeX: `cargo test --test tools -- --ignored`. Each fails if its tool is missing.

#[path = "../common/mod.rs"]
mod common;

#[cfg(unix)]
mod browser;
#[cfg(unix)]
mod page;
mod tex;
