//! Depth-first enumeration of the choices that straight-line code makes.

/// Run the code, call [`advance`](Self::advance), and repeat while it returns true. The code must
/// be deterministic, so that it asks the same questions again up to the choice that changed.
#[derive(Clone, Default)]
pub(crate) struct Trail {
    /// Each choice with its number of options.
    picks: Vec<(u32, u32)>,
    position: usize,
}

impl Trail {
    /// A number below `options`.
    #[inline]
    pub fn choose(&mut self, options: usize) -> usize {
        debug_assert!(options > 0);
        if self.position == self.picks.len() {
            self.picks.push((0, options as u32));
        }
        let (pick, recorded) = self.picks[self.position];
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
        while let Some((pick, options)) = self.picks.last_mut() {
            if *pick + 1 < *options {
                *pick += 1;
                return true;
            }
            self.picks.pop();
        }
        false
    }

    /// Makes the same choices again.
    pub fn rewind(&mut self) {
        self.position = 0;
    }

    pub fn clear(&mut self) {
        self.picks.clear();
        self.position = 0;
    }
}
