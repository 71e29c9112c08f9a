//! Whether a robot saw and did what a sentence says.

use super::facts::{Face, Facts, Round};
use super::prose::{Prose, amount, fit, ids, numbers, sure, way, without};
use crate::model::Flag;
use crate::ring::{Id, Move};
use itertools::Itertools;

/// One robot in one round, as it went and as it would have gone.
pub(super) struct Witness<'a, 'run> {
    pub facts: &'a Facts<'run>,
    pub prose: &'a Prose,
    pub robot: Id,
    pub actual: &'a Round,
    pub otherwise: &'a Round,
}

impl Witness<'_, '_> {
    pub fn reacts(&self, text: &str) -> Option<()> {
        if let Some([main, state, other]) = fit("_, which leaves it \"_\" rather than \"_\"", text) {
            let is = |round: &Round, quote: &str| {
                let described = self.facts.machine().describe(round.of(self.robot).1.memory);
                crate::render::words::Words::brief(self.facts.schedule).relabelled(&described)
                    == self.prose.quote(quote)
            };
            self.sees(main).or_else(|| self.does(self.actual, main))?;
            return self.facts.confirm("leaves it", is(self.actual, state) && is(self.otherwise, other));
        }
        let mut main = text;
        if let Some([before, mood, undone]) = fit("_; it _ otherwise _", text) {
            let (undone, is_still) = without(undone, " without moving");
            let (undone, is_unsettled) = without(undone, " without settling");
            let (was, is, thought) = self.otherwise.of(self.robot);
            sure((!is_still || is.entry == Move::Stay) && (!is_unsettled || is.status.settled == was.status.settled))?;
            self.does(self.otherwise, undone)?;
            self.facts.confirm("otherwise", (mood == "would") == thought.picks.is_empty())?;
            main = before;
        }
        match main.rsplit_once(", and ") {
            Some((sight, deed)) => self.sees(sight).and(self.does(self.actual, deed)),
            None => self.does(self.actual, main),
        }
    }

    pub fn does(&self, round: &Round, text: &str) -> Option<()> {
        let (before, after, thought) = round.of(self.robot);
        if let Some([deed, reason]) = fit("_ (\"_\")", text) {
            return self
                .facts
                .confirm("reason", self.prose.quote(reason) == thought.reason)
                .and(self.does(round, deed));
        }
        let (text, is_chosen) = without(text, " by the adversary's choice");
        let (text, settles) = without(text, "settle");
        let (text, terminates) = without(text, "terminate");
        sure((!is_chosen || !thought.picks.is_empty()) && (!terminates || after.status.terminated))?;
        sure(settles == (after.status.settled && !before.status.settled))?;
        let motion = without(text, " and ").0;
        if let Some([leader]) = fit("follow robot _", motion) {
            return self.facts.confirm("follows", thought.leader == Some(ids(leader)?[0]));
        }
        if let Some([step, party]) = fit("move _ as _ did", motion) {
            let arrivals =
                self.facts.faces(round, self.robot).iter().filter(|it| it.signal.entry == after.entry).count();
            let least = party.strip_prefix("the ").map_or(Some(1), amount)?;
            return self.facts.confirm("moves as others did", way(step)? == after.entry && arrivals >= least);
        }
        self.facts.confirm(
            "moves",
            match motion {
                "" | "stay" => after.entry == Move::Stay,
                "move off both ways" => after.entry != Move::Stay,
                _ => way(motion.strip_prefix("move ")?)? == after.entry,
            },
        )
    }

    /// One sight, or two, of which the second may borrow the verb of the first.
    fn sees(&self, text: &str) -> Option<()> {
        let both = |(at, _): (usize, &str)| {
            let second = &text[at + " and ".len()..];
            self.sees_one(&text[..at])?;
            self.sees_one(second).or_else(|| self.sees_one(&format!("count {second}")))
        };
        self.sees_one(text).or_else(|| text.match_indices(" and ").find_map(both))
    }

    fn sees_one(&self, text: &str) -> Option<()> {
        let [faces, other_faces] = [self.actual, self.otherwise].map(|round| self.facts.faces(round, self.robot));
        if let Some([count, what, other]) = fit("count _ _ instead of _", text) {
            let found = |faces: &[Face]| match what {
                "lower id" => Some(faces.iter().filter(|face| face.id < self.robot).count()),
                _ => Some(self.fitting(faces, what)?.len()),
            };
            return self
                .facts
                .confirm("counts", (found(&faces)?, found(&other_faces)?) == (amount(count)?, amount(other)?));
        }
        let by_way = |what: &str| {
            let fitting = self.fitting(&faces, what)?;
            Some([Move::Plus, Move::Minus].map(|way| fitting.iter().filter(|face| face.signal.entry == way).count()))
        };
        if let Some([more, what, fewer]) = fit("see _ _ arrive one way and _ the other", text) {
            let counts = by_way(what)?.into_iter().sorted();
            return self.facts.confirm("sees two parties arrive", counts.eq([amount(fewer)?, amount(more)?]));
        }
        if let Some([count, what, sign]) = fit("see _ _ arrive going _", text) {
            let found = by_way(what)?[usize::from(way(sign)? == Move::Minus)];
            return self.facts.confirm("sees arrivals one way", found == amount(count)?);
        }
        if let Some([count, what]) = fit("see _ _ arrive", text) {
            return self.facts.confirm("sees arrivals", by_way(what)?.iter().sum::<usize>() == amount(count)?);
        }
        if let Some([what]) = fit("see no _", text) {
            return self.facts.confirm("sees none", self.fitting(&faces, what)?.is_empty());
        }
        let text = text.replacen("see a robot", "see robot", 1).replacen("that a robot", "that robot", 1);
        let text = text.replacen("robot with the id ", "robot ", 1);
        if let Some([missed]) = fit("do not see robot _", &text) {
            let missed = ids(missed)?;
            return self.facts.confirm("does not see", faces.iter().all(|face| !missed.contains(&face.id)));
        }
        let (seen, what) = leading_ids(text.strip_prefix("see that robot ").or(text.strip_prefix("see robot "))?)?;
        let fitting = self.fitting(&faces, what)?;
        self.facts.confirm("sees", seen.iter().all(|&id| fitting.iter().any(|face| face.id == id)))
    }

    /// The faces that fit words such as `settled robot with an id above 3 that head +1`.
    fn fitting<'f>(&self, faces: &'f [Face], what: &str) -> Option<Vec<&'f Face>> {
        let (exposure, mut faces) = (&self.facts.schedule.instance.about.exposure, faces.iter().collect_vec());
        let mut what = what.to_owned();
        if let Some([before, listed, after]) = fit("_list {_} as _", &what.clone()) {
            let listed = ids(listed)?;
            faces.retain(|face| listed.iter().all(|&id| face.list.contains(id)));
            what = format!("{before}{}", after.strip_prefix(exposure.list?)?);
        }
        let (mut words, mut is_denied) = (what.split([' ', ',']).filter(|word| !word.is_empty()), false);
        while let Some(word) = words.next() {
            match word {
                "robot" | "that" | "and" | "is" | "a" | "an" | "do" | "show" | "with" | "the" | "arrived" => {}
                "not" => is_denied = true,
                "head" | "going" => {
                    let way = way(words.next()?)?;
                    faces.retain(|face| way == if word == "head" { face.signal.heading } else { face.signal.entry });
                }
                "id" => {
                    let allowed = match words.next()? {
                        "above" => (amount(words.next()?)? + 1..100).collect(),
                        "in" => numbers(words.next()?)?,
                        number => numbers(number)?,
                    };
                    faces.retain(|face| allowed.contains(&face.id.number()));
                }
                name => {
                    let flag = Flag::ALL.into_iter().find(|&flag| exposure.flags[flag as usize] == Some(name))?;
                    let is_denied = std::mem::take(&mut is_denied);
                    faces.retain(|face| (face.signal.flags & flag.bit() == 0) == is_denied);
                }
            }
        }
        Some(faces)
    }
}

/// The IDs with which `text` begins, and the words after them.
pub(super) fn leading_ids(text: &str) -> Option<(Vec<Id>, &str)> {
    let (list, rest) = text.split_at(text.find(|it: char| it.is_ascii_alphabetic()).unwrap_or(text.len()));
    Some((ids(list.trim_end())?, rest))
}
