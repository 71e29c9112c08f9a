//! What a scenario is a run of, and what it is judged by.

use super::json::{Fields, Json, with_lookalike};
use crate::model::{About, Bound, IdSpace};
use crate::program::{Goal, Instance, Program, Request, Switches, Trusted};
use std::sync::Arc;

pub(super) fn instance(fields: &Fields<'_>, program: &Arc<dyn Program>) -> Result<Instance, String> {
    let about = program.about();
    let requests = requests(fields, &about)?;
    let build = |request: &Request| Instance::new(Arc::clone(program), request);
    // Only the last is the scenario's own, so a script is asked about the others only to place an error.
    let instance = build(&requests.last().expect("`n` and `f` are required").0);
    about.check_callbacks()?;
    instance.map_err(|cause| {
        let blame = |(request, field): &(Request, Json<'_>)| {
            let typed: String = request.options.iter().flat_map(|(name, value)| [name.as_str(), value]).collect();
            build(request).err().map(|cause| field.error(with_lookalike(cause, &typed)))
        };
        requests.iter().find_map(blame).unwrap_or(cause)
    })
}

/// The request as it grows by one field at a time, each with that field.
fn requests<'a>(fields: &Fields<'a>, about: &About) -> Result<Vec<(Request, Json<'a>)>, String> {
    let has_bound = about.ids == IdSpace::UpToBound;
    let (n, f) = (fields.required("n")?, fields.required("f")?);
    let mut request = Request { n: n.natural("`n`")?, f: Some(0), ..Request::default() };
    request.id_bound = has_bound.then_some(request.n);
    let mut requests = vec![(request.clone(), n)];
    if let Some(field) = fields.optional("switches") {
        // Which robots there are to trust depends on the ID bound, which comes later.
        request.switches = Switches { trusted: Trusted::NOBODY, ..switches(field)? };
        requests.push((request.clone(), field));
    }
    if let Some(id_bound) = if has_bound { Some(fields.required("id_bound")?) } else { fields.optional("id_bound") } {
        request.id_bound = Some(id_bound.natural("`id_bound`")?);
        requests.push((request.clone(), id_bound));
    }
    if let Some(field) = fields.optional("switches") {
        request.switches = switches(field)?;
        requests.push((request.clone(), field));
    }
    request.f = Some(f.natural("`f`")?);
    requests.push((request.clone(), f));
    let options = fields.optional("options").map_or(Ok(Vec::new()), |options| options.entries("`options`"))?;
    // One more than the algorithm has is enough to find one that is unknown.
    for (key, value) in options.into_iter().take(about.options.len() + 1) {
        let name = key.string("a key")?.trim().to_lowercase();
        if request.options.iter().any(|(earlier, _)| *earlier == name) {
            return Err(key.error(format_args!("duplicate option `{}`", name.escape_debug())));
        }
        request.options.push((name, value.string("an option's value")?));
        requests.push((request.clone(), key));
    }
    Ok(requests)
}

fn switches(field: Json<'_>) -> Result<Switches, String> {
    let names = ["equivocate", "fake_ids", "crash", "vanish", "oriented", "dynamic", "trusted", "k", "faulty"];
    let fields = field.fields("`switches`", &names)?;
    let is_on = |name: &str| fields.optional(name).map_or(Ok(false), |value| value.boolean(&format!("`{name}`")));
    let count = |name: &str| fields.optional(name).map(|value| value.natural(&format!("`{name}`"))).transpose();
    let (equivocate, fake_ids, crash) = (is_on("equivocate")?, is_on("fake_ids")?, is_on("crash")?);
    let (vanish, oriented, dynamic) = (is_on("vanish")?, is_on("oriented")?, is_on("dynamic")?);
    let mut trusted = Trusted::NOBODY;
    for item in fields.optional("trusted").into_iter().flat_map(Json::one_or_list) {
        trusted = trusted.and(Trusted::only(item.natural("a trusted robot")?).map_err(|cause| item.error(cause))?);
    }
    Ok(Switches {
        equivocate,
        fake_ids,
        crash,
        vanish,
        oriented,
        dynamic,
        trusted,
        k: count("k")?,
        faulty: count("faulty")?,
    })
}

pub(super) fn lemma(field: Json<'_>, instance: &Instance) -> Result<Goal, String> {
    let fields = field.fields("`lemma`", &["name", "at_most", "at_least"])?;
    let bound = match (fields.optional("at_most"), fields.optional("at_least")) {
        (Some(_), Some(_)) => return Err(field.error("`lemma` takes `at_most` or `at_least`, not both")),
        (Some(limit), None) => Some(Bound::AtMost(limit.number("`at_most`")?)),
        (None, Some(limit)) => Some(Bound::AtLeast(limit.number("`at_least`")?)),
        (None, None) => None,
    };
    Goal::lemma(instance, &fields.required("name")?.string("`name`")?, bound).map_err(|cause| field.error(cause))
}
