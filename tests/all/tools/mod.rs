//! Tests that need Chromium or TeX: `cargo test --test all tools:: -- --ignored`. Each fails if its tool is missing.

#[cfg(unix)]
mod browser;
#[cfg(unix)]
mod page;
#[cfg(unix)]
mod page_layout;
mod tex;
