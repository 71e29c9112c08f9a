//! Exposed values as the engines hold them: each is its index among the values that its field declares.

/// What one robot shows, by field. The default is the first value of each.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Indices(Vec<u32>);

impl Indices {
    #[inline]
    pub fn get(&self, field: usize) -> u32 {
        self.0.get(field).copied().unwrap_or(0)
    }

    pub fn set(&mut self, field: usize, index: u32) {
        let fields = 0..self.0.len().max(field + 1);
        *self = fields.map(|other| if other == field { index } else { self.get(other) }).collect();
    }

    /// The fields that do not show their first value, each with its index.
    pub fn changed(&self) -> impl Iterator<Item = (usize, u32)> + '_ {
        self.0.iter().copied().enumerate().filter(|&(_, index)| index > 0)
    }
}

impl FromIterator<u32> for Indices {
    fn from_iter<I: IntoIterator<Item = u32>>(indices: I) -> Indices {
        let mut indices: Vec<u32> = indices.into_iter().collect();
        // Without trailing zeros, robots that show the same compare equal.
        while indices.pop_if(|index| *index == 0).is_some() {}
        Indices(indices)
    }
}

/// A part of a question: the index shown in `field` lies in `low..=high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Demand {
    pub field: usize,
    pub low: u32,
    pub high: u32,
}

impl Demand {
    #[inline]
    pub fn is_met_by(&self, shown: &Indices) -> bool {
        (self.low..=self.high).contains(&shown.get(self.field))
    }
}
