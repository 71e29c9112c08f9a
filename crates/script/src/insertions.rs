//! What was put into a file's text, and the way back to the author's positions.

/// Texts with the positions at which they go, in order.
#[derive(Default)]
pub(super) struct Insertions(pub Vec<(usize, String)>);

impl Insertions {
    /// Where a position in the instrumented text lies in the author's.
    pub fn original(&self, mut position: usize) -> usize {
        for (at, text) in &self.0 {
            if position <= at + text.len() {
                return position.min(*at);
            }
            position -= text.len();
        }
        position
    }

    pub fn apply(&self, text: &str) -> String {
        let (mut result, mut done) = (String::new(), 0);
        for (at, inserted) in &self.0 {
            result.extend([&text[done..*at], inserted]);
            done = *at;
        }
        result + &text[done..]
    }
}
