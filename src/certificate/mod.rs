//! The file format of a certificate: a question, its script, and a proof. `proofs/certificates.md` describes it.

mod parts;

use crate::catalog::Catalog;
use crate::checker::Proof;
use crate::files;
use crate::model::{Bound, Source};
use crate::program::{Goal, Instance, Program, Request, Switches};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

const FORMAT: &str = "ringcheck-certificate/1";
const SIZE_LIMIT_MIB: u64 = 2048;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Certificate<'a> {
    format: String,
    question: Asked,
    /// Without one, the algorithm is the one that the program knows by the question's name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    script: Option<Source>,
    pub proof: Cow<'a, Proof>,
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Asked {
    algorithm: String,
    n: usize,
    f: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    id_bound: Option<usize>,
    #[serde(default)]
    switches: Switches,
    #[serde(default)]
    options: BTreeMap<String, String>,
    goal: Aim,
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Aim {
    Properties(Vec<String>),
    /// The round bound and every lemma of an algorithm whose goal is its lemmas.
    All(Vec<String>),
    /// The lemma's own bound applies.
    Lemma(String),
    AtMost(String, f64),
    AtLeast(String, f64),
}

/// All that is read of a file before its version is known.
#[derive(Deserialize)]
struct Header {
    format: Option<String>,
}

impl<'a> Certificate<'a> {
    pub fn new(instance: &Instance, goal: &Goal, proof: &'a Proof) -> Certificate<'a> {
        let goal = match goal {
            Goal::Properties(_) => Aim::Properties(goal.names().into_iter().map(str::to_owned).collect()),
            Goal::All(_) => Aim::All(goal.names().into_iter().map(str::to_owned).collect()),
            Goal::Lemma(_, lemma) => match lemma.bound {
                Bound::AtMost(limit) if limit.is_finite() => Aim::AtMost(lemma.name.to_owned(), limit),
                Bound::AtLeast(limit) if limit.is_finite() => Aim::AtLeast(lemma.name.to_owned(), limit),
                _ => Aim::Lemma(lemma.name.to_owned()),
            },
        };
        let question = Asked {
            algorithm: instance.about.name.to_owned(),
            n: instance.n(),
            f: instance.f(),
            id_bound: instance.explicit_id_bound(),
            switches: instance.switches,
            options: instance
                .params
                .options()
                .iter()
                .map(|&(name, value)| (name.to_owned(), value.to_owned()))
                .collect(),
            goal,
        };
        let script = instance.about.source().cloned();
        Certificate { format: FORMAT.to_owned(), question, script, proof: Cow::Borrowed(proof) }
    }

    pub fn to_json(&self) -> Vec<u8> {
        let mut json = serde_json::to_vec(self).expect("a certificate has only string keys");
        json.push(b'\n');
        json
    }

    pub fn read(path: &Path) -> Result<Certificate<'a>, String> {
        let (text, origin) = (files::read_text_up_to(path, SIZE_LIMIT_MIB)?, files::origin(path));
        let unreadable = |error: serde_json::Error| match error.is_eof() {
            true => format!("{origin} ends too soon, so it may have been cut"),
            false => format!("{origin} is not a certificate: {}", files::printable(&error.to_string())),
        };
        // A large file takes seconds to read, so it is read a second time only to say what is wrong with it.
        let fault = match serde_json::from_str::<Certificate<'a>>(&text) {
            Ok(certificate) if certificate.format == FORMAT => return Ok(certificate),
            other => other.err().map(unreadable),
        };
        match serde_json::from_str::<Header>(&text).map_err(unreadable)?.format.as_deref() {
            Some(FORMAT) => Err(fault.unwrap_or_default()),
            Some(format) if format.starts_with("ringcheck-certificate/") => {
                Err(format!("{origin} has the format `{}`, which needs a later release", format.escape_debug()))
            }
            _ => Err(format!("{origin} is not a certificate: its `format` must be \"{FORMAT}\"")),
        }
    }

    /// The algorithm that it names or carries. No other file is read.
    pub fn program(&self, catalog: &Catalog) -> Result<Arc<dyn Program>, String> {
        match &self.script {
            Some(source) if !source.files.contains_key(&source.main) => {
                Err("the script lacks its main file".to_owned())
            }
            Some(source) => Catalog::of_source(source.clone())?.find_named(&self.question.algorithm),
            None => catalog.find_named(&self.question.algorithm),
        }
    }

    /// Its question, asked of `program`.
    pub fn question(&self, program: Arc<dyn Program>) -> Result<(Instance, Goal), String> {
        let Asked { ref algorithm, n, f, id_bound, switches, ref options, ref goal } = self.question;
        let (about, options) = (program.about(), options.clone().into_iter().collect());
        let instance = Instance::new(
            program,
            &Request { algorithm: algorithm.clone(), n, f: Some(f), id_bound, options, switches },
        );
        let instance = about.check_callbacks().and(instance)?;
        let goal = match goal {
            Aim::Properties(names) => Goal::properties(&instance, names),
            Aim::All(names) if Goal::of(&instance).names() == *names => Ok(Goal::of(&instance)),
            Aim::All(_) => Err("the certificate is about other lemmas than the algorithm's goal".to_owned()),
            Aim::Lemma(name) => Goal::lemma(&instance, name, None),
            Aim::AtMost(name, limit) => Goal::lemma(&instance, name, Some(Bound::AtMost(*limit))),
            Aim::AtLeast(name, limit) => Goal::lemma(&instance, name, Some(Bound::AtLeast(*limit))),
        };
        about.check_callbacks().and(goal).map(|goal| (instance, goal))
    }
}
