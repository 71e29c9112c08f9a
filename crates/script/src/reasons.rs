//! The texts of `because`. The model holds a reason for good, as a Rust program has only a few. A script can make a
//! new one in every step, so only those of actions that are taken are kept, and only so many.

use super::limits::REASON_BYTES;
use super::mistake::Mistake;
use super::values::checked_text;
use rustc_hash::FxHashSet;
use std::cell::RefCell;

const NOT_KEPT: &str = "(not kept: the script gives too many different reasons)";
/// What the table and the allocator take for each text.
const OVERHEAD: usize = 48;

#[derive(Default)]
struct Kept {
    texts: FxHashSet<&'static str>,
    bytes: usize,
}

thread_local!(static KEPT: RefCell<Kept> = RefCell::default());

#[derive(Clone)]
pub(super) enum Reason {
    Known(&'static str),
    New(Box<str>),
}

impl Reason {
    #[inline]
    pub fn of(text: &str) -> Result<Reason, Mistake> {
        let known = if text.is_empty() { Some("") } else { KEPT.with_borrow(|kept| kept.texts.get(text).copied()) };
        known.map_or_else(|| Ok(Reason::New(checked_text(text)?.into())), |known| Ok(Reason::Known(known)))
    }

    pub fn keep(&self) -> &'static str {
        let text = match self {
            Reason::Known(text) => return text,
            Reason::New(text) => text,
        };
        KEPT.with_borrow_mut(|kept| match kept.texts.get(&**text) {
            Some(&known) => known,
            None if kept.bytes >= REASON_BYTES => NOT_KEPT,
            None => {
                let lasting: &'static str = Box::leak(text.clone());
                kept.texts.insert(lasting);
                kept.bytes += text.len() + OVERHEAD;
                lasting
            }
        })
    }
}
