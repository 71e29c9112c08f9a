//! What every robot knows before the run.

/// The size of the ring, the bound on Byzantine robots, the bound on IDs and the options.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Params {
    #[doc(hidden)]
    pub n: usize,
    #[doc(hidden)]
    pub k: usize,
    #[doc(hidden)]
    pub f: usize,
    #[doc(hidden)]
    pub id_bound: usize,
    #[doc(hidden)]
    pub options: Vec<(&'static str, &'static str)>,
}

impl Params {
    /// The number of nodes.
    #[inline]
    pub fn n(&self) -> usize {
        self.n
    }

    /// The number of robots: n, unless the question has `-k`.
    #[inline]
    pub fn k(&self) -> usize {
        self.k
    }

    /// The most Byzantine robots that the program is told to expect. A run may have fewer.
    #[inline]
    pub fn f(&self) -> usize {
        self.f
    }

    /// The highest possible ID: U where the algorithm has one, and the number of robots otherwise.
    #[inline]
    pub fn id_bound(&self) -> usize {
        self.id_bound
    }

    /// The value of an option.
    ///
    /// # Panics
    ///
    /// If the algorithm's [`About`](super::About) does not declare the option, so that a misspelt
    /// name cannot silently select the wrong reading.
    pub fn option(&self, name: &str) -> &'static str {
        let found = self.options.iter().find(|(option, _)| *option == name);
        found.unwrap_or_else(|| panic!("the algorithm reads the option `{name}`, which `about` does not declare")).1
    }

    /// The same parameters with another f, for a variant that hands them to the algorithm it wraps.
    #[must_use]
    pub fn with_f(&self, f: usize) -> Params {
        Params { f, ..self.clone() }
    }

    /// Every option with its value, in the order of declaration.
    #[doc(hidden)]
    pub fn options(&self) -> &[(&'static str, &'static str)] {
        &self.options
    }
}
