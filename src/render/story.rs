//! A run in a few lines.

use crate::model::Goal;
use crate::simulate::Script;
use itertools::Itertools;

/// Who is Byzantine, and where the run breaks `goal`. The text has no final newline.
pub(crate) fn story(script: &Script, goal: &Goal) -> Result<String, String> {
    let byzantine = script.robots.iter().filter(|robot| robot.byzantine).map(|robot| robot.label).join(", ");
    let ending = match script.breach(goal)? {
        Some(breach) => format!("{} breaks in round {}.", breach.name, breach.round),
        None => format!("{} holds.", goal.names().join(", ")),
    };
    Ok(format!("  Byzantine: {}.\n  {ending}", if byzantine.is_empty() { "none" } else { &byzantine }))
}
