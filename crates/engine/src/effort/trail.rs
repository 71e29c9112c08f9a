//! Depth-first enumeration of the choices that straight-line code makes.

use crate::ring::narrow;

/// Run the code, call [`advance`](Self::advance), and repeat while it returns true. The code must
/// be deterministic, so that it asks the same questions again up to the choice that changed.
#[derive(Clone, Default)]
pub struct Trail {
    choices: Vec<Choice>,
    position: usize,
}

#[derive(Clone, Copy)]
struct Choice {
    pick: u32,
    /// The picks from this one on are left to another trail.
    end: u32,
    options: u32,
}

impl Trail {
    /// A number below `options`.
    #[inline]
    pub fn choose(&mut self, options: usize) -> usize {
        assert!(options > 0);
        if self.position == self.choices.len() {
            self.choices.push(Choice { pick: 0, end: narrow(options), options: narrow(options) });
        }
        let Choice { pick, options: recorded, .. } = self.choices[self.position];
        assert_eq!(recorded as usize, options, "{}", super::Halt::IMPURE);
        self.position += 1;
        pick as usize
    }

    pub fn choose_from<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.choose(options.len())]
    }

    /// The index of one of the set bits.
    pub fn choose_bit(&mut self, options: u128) -> usize {
        let pick = self.choose(options.count_ones() as usize);
        (0..pick).fold(options, |rest, _| rest & (rest - 1)).trailing_zeros() as usize
    }

    /// Moves to the next combination. When none is left, the trail is as new.
    #[inline]
    pub fn advance(&mut self) -> bool {
        self.position = 0;
        while let Some(Choice { pick, end, .. }) = self.choices.last_mut() {
            if *pick + 1 < *end {
                *pick += 1;
                return true;
            }
            self.choices.pop();
        }
        false
    }

    /// Takes away the untried picks of the earliest choice that has any, as a trail of their own.
    pub(super) fn split_off(&mut self) -> Option<Trail> {
        let depth = self.choices.iter().position(|it| it.pick + 1 < it.end)?;
        let mut choices = self.choices[..=depth].to_vec();
        choices[depth].pick += 1;
        self.choices[depth].end = choices[depth].pick;
        Some(Trail { choices, position: 0 })
    }

    /// Makes the same choices again.
    pub fn rewind(&mut self) {
        self.position = 0;
    }

    pub fn clear(&mut self) {
        self.choices.clear();
        self.position = 0;
    }
}
