//! Whether the adversary did what a line of a story says.

use super::facts::{Facts, Round};
use super::prose::{Prose, amount, fit, ids, sure, way, without};
use super::reactions::{Witness, leading_ids};
use crate::model::Flag;
use crate::ring::{Id, Move};
use crate::simulate::{Lie, Means, Pick};
use itertools::Itertools;
use std::ops::RangeInclusive;

/// One of the times at which a line says that an act happened.
pub(super) struct Occasion<'a, 'run> {
    pub facts: &'a Facts<'run>,
    pub prose: &'a Prose,
    pub rounds: RangeInclusive<usize>,
    /// How far round the ring from the nodes that the line names.
    pub shift: usize,
}

impl<'run> Occasion<'_, 'run> {
    /// The node on which the act begins, and the faulty robots that do it.
    pub fn check(&self, sentences: &[String]) -> Option<(usize, Vec<Id>)> {
        let (first, rest) = (sentences[0].as_str(), &sentences[1..]);
        let (means, node, culprits) = if let Some([who, node]) = fit("byzantine robot _ stand on node _", first) {
            (Means::Presence, self.node(node)?, ids(who)?)
        } else if let Some([who, node]) = fit("robot _ crash on node _ as the round begins", first) {
            (Means::Crash, self.node(node)?, ids(who)?)
        } else if let Some([node, lies]) = fit("lie on node _: byzantine _", first) {
            let liars: Option<Vec<_>> = lies.split("; ").map(|lies| self.lies(self.node(node)?, lies)).collect();
            (Means::Lie, self.node(node)?, liars?.concat())
        } else if let Some(walk) = first.strip_prefix("byzantine robot ") {
            return sure(rest.is_empty()).and(self.walk(walk));
        } else {
            return Some((self.decision(&sentences.join(". "))?, Vec::new()));
        };
        let is_there = |&robot: &Id| {
            let (before, after, _) = self.round().of(robot);
            before.node == node
                && if means == Means::Crash { after.removed && !before.removed } else { after.byzantine }
        };
        let kind = if means == Means::Crash { "crashes" } else { "is there" };
        self.facts.confirm(kind, self.rounds.clone().count() == 1 && culprits.iter().all(is_there))?;
        let (otherwise, mut affected) = (self.facts.otherwise(*self.rounds.start(), means, &culprits), Vec::new());
        affected.extend(
            self.round().readers_on(node).into_iter().filter(|&it| self.round().of(it).1 != otherwise.of(it).1),
        );
        for sentence in rest {
            if let Some([count]) = fit("it also affects _ more robot", sentence) {
                self.facts.confirm("affects more", amount(count)? == affected.len())?;
                continue;
            }
            let (robots, reaction) = leading_ids(sentence.strip_prefix("robot ")?)?;
            for robot in robots {
                affected.remove(affected.iter().position(|&it| it == robot)?);
                self.witness(robot, &otherwise).reacts(reaction)?;
            }
        }
        Some((node, culprits))
    }

    fn round(&self) -> &Round {
        &self.facts.rounds[*self.rounds.start()]
    }

    fn node(&self, text: &str) -> Option<usize> {
        Some((amount(text)? + self.shift) % self.facts.schedule.ports.len())
    }

    fn witness<'w>(&'w self, robot: Id, otherwise: &'w Round) -> Witness<'w, 'run> {
        Witness { facts: self.facts, prose: self.prose, robot, actual: self.round(), otherwise }
    }

    /// Returns the liars.
    fn lies(&self, node: usize, text: &str) -> Option<Vec<Id>> {
        let (liars, text) = leading_ids(text.strip_prefix("robot ")?)?;
        let (text, tells_more) = without(text, ", and something else to others");
        let mut others = self.round().readers_on(node);
        let shown = |reader: Id| liars.iter().map(move |&liar| self.round().orders.lie_of(liar, Some(reader)));
        for part in text.split(", but ") {
            let (part, is_only) = without(part, " only");
            let (claim, readers) = match part.split_once(" to robot ") {
                Some((claim, readers)) => (claim, ids(readers)?),
                None => (part, others.clone()),
            };
            let lie = self.lie(claim)?;
            for reader in readers {
                others.remove(others.iter().position(|&it| it == reader)?);
                self.facts.confirm("lies", shown(reader).all(|it| it == lie))?;
            }
            sure(!is_only || others.iter().all(|&reader| shown(reader).all(|it| it == Lie::default())))?;
        }
        let has_more = others.iter().any(|&reader| shown(reader).any(|it| it != Lie::default()));
        (has_more == tells_more).then_some(liars)
    }

    fn lie(&self, claim: &str) -> Option<Lie> {
        let names = self.facts.schedule.instance.about.exposure.flags;
        let word_after = |words: &str| claim.split_once(words)?.1.split([' ', ',']).next();
        let is_claimed = |flag: &Flag| names[*flag as usize].is_some_and(|name| claim.contains(name));
        Some(Lie {
            values: Default::default(),
            id: word_after("pose as robot ").or(word_after("show the id ")).and_then(amount).map(Id::new),
            flags: Flag::ALL.into_iter().filter(is_claimed).map(Flag::bit).sum(),
            heading: word_after("show the heading ").map_or(Some(Move::Stay), way)?,
            list: fit("_list {_}_", claim).map_or(Some(Vec::new()), |[_, list, _]| ids(list))?.into_iter().collect(),
        })
    }

    fn walk(&self, text: &str) -> Option<(usize, Vec<Id>)> {
        let (leader, text) = leading_ids(text).map(|(leader, text)| (leader[0], text))?;
        let posed = fit("pose as robot _ and _", text).or(fit("show the id _ and _", text));
        let (alias, deed) = posed.map_or((None, text), |[alias, deed]| (amount(alias).map(Id::new), deed));
        let rounds = &self.facts.rounds[self.rounds.clone()];
        let (start, end) = (rounds[0].of(leader).0.node, rounds[rounds.len() - 1].of(leader).1.node);
        let waits = rounds.iter().all(|round| round.of(leader).1.entry == Move::Stay);
        // Whether each of `whom` follows in every round from this one on.
        let follow_from = |first: usize, whom: &str| {
            let follows = |(robot, round): (Id, &Round)| {
                round.of(robot).2.leader == Some(leader)
                    && round.of(robot).1.node == round.of(leader).1.node
                    && round.orders.lie_of(leader, Some(robot)).id == alias
            };
            ids(whom).is_some_and(|robots| robots.into_iter().cartesian_product(&rounds[first..]).all(follows))
        };
        let (kind, to, is_true) = if let Some([whom, on]) = fit("keeps robot _ with it on node _", deed) {
            ("keeps", on, waits && follow_from(0, whom))
        } else if let Some([on, whom]) =
            fit("waits on node _, pick up robot _ at different times, and keeps it there", deed)
        {
            ("waits", on, waits && follow_from(rounds.len() - 1, whom))
        } else if let Some([whom, on]) = fit("leads robot _ away from node _ and back", deed) {
            ("leads back", on, !waits && start == end && follow_from(0, whom))
        } else if let Some([whom, from, to]) = fit("leads robot _ from node _ to node _", deed) {
            ("leads", to, self.node(from)? == start && follow_from(0, whom))
        } else if let Some([whom, to]) = fit("pick up robot _ along the way, and leads it to node _", deed) {
            ("collects", to, follow_from(rounds.len() - 1, whom))
        } else {
            let [pickups, to] = fit("pick up _, and leads it to node _", deed)?;
            let (mut since, mut node) = (0, start);
            for pickup in pickups.replace("later ", "").replace(" and ", ", ").split("robot ").skip(1) {
                let (whom, place) = pickup.split_once(" on node ").or(pickup.split_once(" there"))?;
                node = self.node(place.trim_end_matches(", ")).unwrap_or(node);
                since = 1
                    + (since..rounds.len())
                        .find(|&at| rounds[at].of(leader).0.node == node && follow_from(at, whom))?;
            }
            ("picks up", to, true)
        };
        self.facts.confirm(kind, is_true && self.node(to)? == end && rounds[0].of(leader).0.byzantine)?;
        Some((start, vec![leader]))
    }

    /// A choice, or a parting by senses. Returns its node.
    fn decision(&self, text: &str) -> Option<usize> {
        let round = self.round();
        let all = |node: &str, who: &str, is_true: &dyn Fn(Id) -> Option<()>| {
            let node = self.node(node)?;
            ids(who)?
                .into_iter()
                .try_for_each(|robot| sure(round.acts_on(robot, node)).and(is_true(robot)))
                .map(|()| node)
        };
        if let Some([node, id, who, leader]) =
            fit("several robot on node _ show the id _. the adversary has robot _ follow robot _", text)
        {
            let (id, leader) = (ids(id)?[0], ids(leader)?[0]);
            return all(node, who, &|robot| {
                let alike = self.facts.faces(round, robot).iter().filter(|face| face.id == id).count();
                self.facts.confirm("namesakes", alike > 1 && round.of(robot).2.leader == Some(leader))
            });
        }
        if let Some([node, plus, minus, reason]) =
            fit("opposite senses split the robot on node _: robot _ move +1 and robot _ move -1_", text)
        {
            let sense = round.of(ids(plus)?[0]).1.sense;
            let goes = |robot: Id, sign: &str| {
                self.witness(robot, round).does(round, &format!("move {sign}{reason}"))?;
                self.facts.confirm("senses", (round.of(robot).1.sense == sense) == (sign == "+1"))
            };
            return all(node, plus, &|robot| goes(robot, "+1")).and(all(node, minus, &|robot| goes(robot, "-1")));
        }
        let [node, rest] = fit("the adversary decides a choice on node _: robot _", text)?;
        let deed = leading_ids(rest)?.1;
        let [picked, done] = fit("pick _, and _", deed).unwrap_or(["", deed]);
        all(node, rest.strip_suffix(deed)?.trim_end(), &|robot| {
            let picks = &round.of(robot).2.picks;
            let real = picks.iter().map(|pick| match *pick {
                Pick::Id(id) | Pick::Leader(id) => id.number().to_string(),
                Pick::Dir(dir) => format!("{:+}", Move::from(dir).sign()),
            });
            let told = picked.split([' ', ',']).filter(|word| word.ends_with(|it: char| it.is_ascii_digit()));
            self.witness(robot, round).does(round, done)?;
            self.facts.confirm("chooses", !picks.is_empty() && (picked.is_empty() || real.eq(told)))
        })
    }
}
