//! A view as one line of a certificate.
//!
//! `0 0 + 7 1-3 ?;1 * ? 2 4-9 .|1-8` has two subjects. The first is on node 0 with the sense `Plus`, in state 7, has an
//! ID in 1..3, and came in any way. The second floats on one of the nodes 1..8, and did not move. A `#` may follow, with the visited nodes.

use super::{FLOATING, Kept, Robot, Role, View};
use crate::base::{Interval, Set};
use crate::ring::{Dir, Move};
use itertools::Itertools;
use std::fmt;

const ROLES: [(&str, Role); 7] = [
    ("L", Role::Landmark),
    ("C", Role::Companion),
    ("W", Role::Witness),
    ("T", Role::Tracked),
    ("S", Role::Stranger),
    ("M", Role::Member),
    ("B", Role::Liar),
];
const SENSES: [(&str, Option<Dir>); 3] = [("?", None), ("+", Some(Dir::Plus)), ("-", Some(Dir::Minus))];
const ENTRIES: [(&str, Option<Move>); 4] =
    [("?", None), (".", Some(Move::Stay)), ("+", Some(Move::Plus)), ("-", Some(Move::Minus))];

fn name_of<T: PartialEq>(names: &[(&'static str, T)], value: &T) -> &'static str {
    names.iter().find(|(_, named)| named == value).map_or("", |&(name, _)| name)
}

fn named<T: Copy>(names: &[(&str, T)], text: &str) -> Option<T> {
    names.iter().find(|&&(name, _)| name == text).map(|&(_, value)| value)
}

impl fmt::Display for Robot {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.role {
            Role::Subject(number) => write!(out, "{number} ")?,
            Role::Team { state, is_home } => write!(out, "{}{state} ", if is_home { 'H' } else { 'A' })?,
            role => write!(out, "{} ", name_of(&ROLES, &role))?,
        }
        match self.place {
            FLOATING => write!(out, "*")?,
            node => write!(out, "{node}")?,
        }
        let (sense, entry) = (name_of(&SENSES, &self.sense), name_of(&ENTRIES, &self.entry));
        write!(out, " {sense} {} {}-{} {entry}", self.state, self.ids.0, self.ids.1)?;
        if self.port.is_some() {
            write!(out, " {}", name_of(&SENSES, &self.port))?;
        }
        if let Some(drift) = self.drift {
            write!(out, "~{drift}")?;
        }
        let Kept { least, range, may_hold_own, may_hold_partner } = self.kept;
        let (own, partner) = (u8::from(may_hold_own), u8::from(may_hold_partner));
        if self.kept == Kept::UNKNOWN {
            Ok(())
        } else {
            write!(out, "/{least} {} {} {own} {partner}", range.0, range.1)
        }
    }
}

fn parse_kept(text: &str) -> Option<Kept> {
    let (least, low, high, own, partner) = text.split(' ').map(|word| word.parse::<u8>().ok()).collect_tuple()?;
    Some(Kept { least: least?, range: Interval(low?, high?), may_hold_own: own? > 0, may_hold_partner: partner? > 0 })
}

fn parse_role(text: &str) -> Option<Role> {
    match text.strip_prefix(['H', 'A']) {
        Some(state) => Some(Role::Team { state: state.parse().ok()?, is_home: text.starts_with('H') }),
        None => named(&ROLES, text).or_else(|| text.parse().ok().map(Role::Subject)),
    }
}

fn parse_robot(text: &str) -> Option<Robot> {
    let (text, kept) = text.split_once('/').map_or((text, Some(Kept::UNKNOWN)), |(text, it)| (text, parse_kept(it)));
    let (text, drift) = text.split_once('~').map_or((text, None), |(text, it)| (text, Some(it.parse())));
    let mut words = text.splitn(7, ' ');
    let (role, place, sense, state, ids, entry) = words.next_tuple()?;
    let (low, high) = ids.split_once('-')?;
    Some(Robot {
        role: parse_role(role)?,
        place: if place == "*" { FLOATING } else { place.parse().ok()? },
        sense: named(&SENSES, sense)?,
        state: state.parse().ok()?,
        ids: Interval(low.parse().ok()?, high.parse().ok()?),
        entry: named(&ENTRIES, entry)?,
        port: named(&SENSES, words.next().unwrap_or("?"))?,
        kept: kept?,
        drift: drift.transpose().ok()?,
    })
}

impl fmt::Display for View {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.robots.iter().format(";"))?;
        if self.floating == 0 { Ok(()) } else { write!(out, "|{}", Set(self.floating)) }?;
        if self.visited == 0 { Ok(()) } else { write!(out, "#{}", Set(self.visited)) }
    }
}

impl From<View> for String {
    fn from(view: View) -> String {
        view.to_string()
    }
}

impl TryFrom<String> for View {
    type Error = String;

    fn try_from(text: String) -> Result<View, String> {
        let (text, visited) = text.split_once('#').unwrap_or((&text, ""));
        let (robots, floating) = text.split_once('|').unwrap_or((text, ""));
        let robots = robots.split(';').map(parse_robot).collect::<Option<_>>();
        let robots = robots.ok_or("a robot of a view has a role, a place, a sense, a state, IDs and a last move")?;
        Ok(View { robots, floating: floating.parse::<Set>()?.0, visited: visited.parse::<Set>()?.0 })
    }
}
