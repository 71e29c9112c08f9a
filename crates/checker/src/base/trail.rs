//! Trying every combination of the choices that straight-line code makes.

use super::{Poll, Refusal};
use smallvec::SmallVec;

type Options = SmallVec<[usize; 4]>;

/// The choices of one run of the code. Each holds its untried options, of which the last is the current one.
#[derive(Default)]
pub struct Trail {
    choices: Vec<Options>,
    position: usize,
}

impl Trail {
    /// Runs `code` once for each combination of its choices. Given the same choices, it must do the same.
    pub fn explore(poll: Poll<'_>, mut code: impl FnMut(&mut Trail) -> Result<(), Refusal>) -> Result<(), Refusal> {
        let mut trail = Trail::default();
        for tried in 0.. {
            poll.go_on(tried)?;
            code(&mut trail)?;
            if !trail.advance() {
                break;
            }
        }
        Ok(())
    }

    /// One of `options`, which are listed only the first time. `None` if there are none.
    pub fn choose<I: Iterator<Item = usize>>(&mut self, options: impl FnOnce() -> I) -> Option<usize> {
        if self.position == self.choices.len() {
            let mut options: Options = options().collect();
            options.reverse();
            self.choices.push(options);
        }
        self.position += 1;
        self.choices[self.position - 1].last().copied()
    }

    /// One of `options`, which must not be empty.
    pub fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        match options {
            [only] => *only,
            _ => options[self.below(options.len())],
        }
    }

    /// A number below `count`, which must not be 0.
    pub fn below(&mut self, count: usize) -> usize {
        self.choose(|| 0..count).expect("there are options")
    }

    pub fn either(&mut self) -> bool {
        self.one_of(&[false, true])
    }

    fn advance(&mut self) -> bool {
        self.position = 0;
        while let Some(options) = self.choices.last_mut() {
            options.pop();
            if !options.is_empty() {
                return true;
            }
            self.choices.pop();
        }
        false
    }
}
