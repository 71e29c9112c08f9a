//! What a scenario is a run of, and what it is judged by.

use super::json::{Fields, Json, with_lookalike};
use crate::model::{Bound, IdSpace};
use crate::program::{Goal, Instance, Program, Request, Switches};
use std::sync::Arc;

/// Adds one field at a time to a valid request, so that an error points at the field that caused it.
pub(super) fn instance(fields: &Fields<'_>, program: &Arc<dyn Program>) -> Result<Instance, String> {
    let (n, f, about) = (fields.required("n")?, fields.required("f")?, program.about());
    let has_bound = about.ids == IdSpace::UpToBound;
    let check = |request: &Request, field: Json<'_>| {
        let instance = Instance::new(Arc::clone(program), request).map_err(|cause| field.error(cause));
        about.check_callbacks().and(instance)
    };
    let mut request = Request { n: n.natural("`n`")?, f: Some(0), ..Request::default() };
    request.id_bound = has_bound.then_some(request.n);
    check(&request, n)?;
    if let Some(field) = fields.optional("switches") {
        request.switches = switches(field)?;
        check(&request, field)?;
    }
    if let Some(id_bound) = if has_bound { Some(fields.required("id_bound")?) } else { fields.optional("id_bound") } {
        request.id_bound = Some(id_bound.natural("`id_bound`")?);
        check(&request, id_bound)?;
    }
    request.f = Some(f.natural("`f`")?);
    let mut instance = check(&request, f)?;
    for (key, value) in fields.optional("options").map_or(Ok(Vec::new()), |options| options.entries("`options`"))? {
        let name = key.string("a key")?.trim().to_lowercase();
        if request.options.iter().any(|(earlier, _)| *earlier == name) {
            return Err(key.error(format_args!("duplicate option `{}`", name.escape_debug())));
        }
        let value = value.string("an option's value")?;
        let typed = format!("{name}{value}");
        request.options.push((name, value));
        instance = check(&request, key).map_err(|cause| with_lookalike(cause, &typed))?;
    }
    Ok(instance)
}

fn switches(field: Json<'_>) -> Result<Switches, String> {
    let fields = field.fields("`switches`", &["equivocate", "fake_ids", "crash", "k", "faulty"])?;
    let is_on = |name: &str| fields.optional(name).map_or(Ok(false), |value| value.boolean(&format!("`{name}`")));
    let count = |name: &str| fields.optional(name).map(|value| value.natural(&format!("`{name}`"))).transpose();
    let (equivocate, fake_ids, crash) = (is_on("equivocate")?, is_on("fake_ids")?, is_on("crash")?);
    Ok(Switches { equivocate, fake_ids, crash, k: count("k")?, faulty: count("faulty")? })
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
