//! What a script says about one choice of n, f and the options: its last round, phases, lemmas and domains.

use super::call::{Callback, evaluator, within_limits};
use super::declare::check_distinct;
use super::domains;
use super::instance::{INSTANCE, PARAMETERS, parameter};
use super::kept::KEPT;
use super::lemma::{LemmaSpec, LemmaValue};
use super::limits;
use super::link::{Linked, frozen};
use super::mistake::{Mistake, Place};
use super::phase::{PhaseSpec, PhaseValue};
use super::texts::Texts;
use super::values::{ID_SPACE, to_count, wrong_type};
use crate::model::{Domain, Params, Phase};
use starlark::codemap::FileSpan;
use starlark::environment::{FrozenModule, Module};
use starlark::eval::Evaluator;
use starlark::values::list_or_tuple::UnpackListOrTuple;
use starlark::values::{StarlarkValue, UnpackValue, Value, ValueLike};
use std::collections::HashMap;

pub(super) struct Plan {
    pub last_round: usize,
    pub phases: Vec<Phase>,
    /// The function for the rounds from each of these on. The first is round 1.
    pub steps: Vec<(usize, Callback)>,
    pub lemmas: Vec<(LemmaSpec, Callback)>,
    /// By field, those that a function gives.
    pub domains: HashMap<&'static str, Domain>,
    /// It owns the functions that were made for this plan.
    _module: FrozenModule,
}

/// Calls `callback` with those of `offered` that it has a parameter for.
pub(super) fn call_with<'v>(
    callback: &Callback,
    offered: &[(&str, usize)],
    eval: &mut Evaluator<'v, '_, '_>,
) -> starlark::Result<Value<'v>> {
    let names: Vec<&str> = offered.iter().map(|&(name, _)| name).collect();
    let spec = callback.function.to_value().parameters_spec();
    let subsets = itertools::Itertools::powerset(offered.iter());
    let fits = |subset: &Vec<&(&str, usize)>| {
        spec.is_some_and(|spec| spec.can_fill_with_args(0, &subset.iter().map(|it| it.0).collect::<Vec<_>>()))
    };
    let wanted = subsets.filter(fits).last().ok_or_else(|| {
        let cure = format!("make it a function whose parameters are among: {}", names.join(", "));
        Mistake::new("the checker cannot call this").cure(cure).at(&callback.place)
    })?;
    let arguments: Vec<_> = wanted.into_iter().map(|&(name, value)| (name, eval.heap().alloc(value))).collect();
    eval.eval_function(callback.function.to_value(), &[], &arguments)
}

impl Plan {
    pub fn new(script: &Linked, params: &Params, texts: &Texts) -> Result<Plan, Mistake> {
        KEPT.set(Some(0));
        let make = || Module::with_temp_heap(|module| Plan::make(script, params, texts, module));
        let plan = ID_SPACE.set(&script.about.ids, || INSTANCE.set((script.declared, params), make));
        KEPT.set(None);
        plan
    }

    fn make(script: &Linked, params: &Params, texts: &Texts, module: Module<'_>) -> Result<Plan, Mistake> {
        let offered = PARAMETERS.map(|name| (name, parameter(params, name).unwrap_or_default()));
        let run = |callback: Callback| {
            let value = within_limits(&mut evaluator(&module), limits::CALLBACK_TICKS, |eval| {
                call_with(&callback, &offered, eval)
            });
            let value = value.map_err(|error| texts.mistake(&error).at(&callback.place))?;
            Ok::<_, Mistake>((value, callback.place))
        };
        let call = |name: &str| script.find(name).map(|(_, callback)| run(callback)).transpose();
        let mut domains: HashMap<&'static str, Domain> = HashMap::new();
        for (name, callback) in script.declared.exposed_names().filter_map(|it| Some((it, script.domain_of(it)?))) {
            let (value, place) = run(callback)?;
            domains.insert(name, domains::domain(name, value, module.heap()).map_err(|mistake| mistake.at(&place))?);
        }
        let (value, place) = call("last_round")?.ok_or_else(|| {
            let cure = "add `def last_round(n, f):`, which returns the round by whose end all must have terminated";
            Mistake::new("the script has no `last_round`").cure(cure).at(&script.start)
        })?;
        let last_round = last_round(value).map_err(|mistake| mistake.at(&place))?;
        let phases = list_of("phase", call("phases")?, |phase: &PhaseValue| phase.0.clone())?;
        let lemmas = list_of("lemma", call("lemmas")?, |lemma: &LemmaValue| lemma.0.clone())?;
        let module = module.freeze().map_err(|error| texts.mistake(&error.into()))?;

        let place = |span: &Option<FileSpan>| span.as_ref().map_or(script.start.clone(), |span| texts.place(span));
        let kept = |slot: &str, span: &Option<FileSpan>| Some(script.callback(frozen(&module, slot)?, &place(span)));
        for (count, lemma) in lemmas.iter().enumerate() {
            let names = lemmas[..=count].iter().map(|lemma| lemma.name).chain(["rounds"]);
            check_distinct("a lemma", names).map_err(|mistake| mistake.at(&place(&lemma.span)))?;
        }
        if let Some([_, early]) = phases.array_windows().find(|[first, next]| next.first_round < first.first_round) {
            let mistake = Mistake::new(format!("the phase `{}` begins before the one listed before it", early.name));
            return Err(mistake.cure("list the phases in order").at(&place(&early.span)));
        }
        let own_steps =
            phases.iter().map(|it| (it, it.slot.as_deref().and_then(|slot| kept(slot, &it.span)), place(&it.span)));
        Ok(Plan {
            last_round,
            steps: steps(script, own_steps.collect())?,
            phases: phases.iter().map(|phase| Phase::new(&phase.name, phase.first_round)).collect(),
            lemmas: lemmas.into_iter().filter_map(|it| kept(&it.slot, &it.span).map(|measure| (it, measure))).collect(),
            domains,
            _module: module,
        })
    }
}

fn last_round(value: Value<'_>) -> Result<usize, Mistake> {
    match to_count("the result of `last_round`", value)? {
        round @ 1..=limits::LAST_ROUND => Ok(round),
        round => {
            Err(Mistake::new(format!("the last round is {round}, outside the limits of 1 and {}", limits::LAST_ROUND)))
        }
    }
}

fn list_of<'v, V: StarlarkValue<'v>, T>(
    kind: &str,
    result: Option<(Value<'v>, Place)>,
    unwrap: impl Fn(&V) -> T,
) -> Result<Vec<T>, Mistake> {
    let Some((list, place)) = result else { return Ok(Vec::new()) };
    let wrong = |what: &str, expected: &str, value| {
        wrong_type(&format!("{what} `{kind}s` returns"), expected, value)
            .cure(format!("return `[{kind}(...), ...]`"))
            .at(&place)
    };
    let items = UnpackListOrTuple::<Value<'v>>::unpack_value(list).ok().flatten();
    let items = items.ok_or_else(|| wrong("what", "a list", list))?.items.into_iter();
    items
        .map(|item| item.downcast_ref().map(&unwrap).ok_or_else(|| wrong("each item that", &format!("a {kind}"), item)))
        .collect()
}

/// Chooses the function for each phase. The nearest layer wins, and within a layer a replacement comes
/// before the phase's own function, and that before `step`.
fn steps(
    script: &Linked,
    phases: Vec<(&PhaseSpec, Option<Callback>, Place)>,
) -> Result<Vec<(usize, Callback)>, Mistake> {
    let (step, depth_of_phases) = (script.find("step"), script.find("phases").map_or(usize::MAX, |(depth, _)| depth));
    let layers = script.layers.iter().enumerate().take_while(|&(depth, _)| depth <= depth_of_phases);
    let replacements: Vec<_> =
        layers.flat_map(|(depth, layer)| layer.replacements.iter().map(move |it| (depth, it))).collect();
    let names = || phases.iter().map(|(phase, ..)| phase.name.as_str());
    if let Some((_, (name, _, place))) = replacements.iter().find(|(_, it)| !names().any(|name| name == it.0)) {
        return Err(Mistake::unknown(format!("there is no phase `{name}` to replace"), name, names()).at(place));
    }
    let missing = |place: &Place| {
        let mistake = Mistake::new("the script does not say what a robot does in every round");
        mistake.cure("add `def step(me, here):`, or give a function to each phase from round 1 on").at(place)
    };
    let mut steps: Vec<(usize, Callback)> = Vec::new();
    if phases.first().is_none_or(|(phase, ..)| phase.first_round > 1) {
        steps.push((1, step.clone().ok_or_else(|| missing(&script.start))?.1));
    }
    for (phase, own, place) in &phases {
        let replaced = replacements.iter().filter(|(_, it)| it.0 == phase.name);
        let replaced = replaced.map(|&(depth, (_, function, place))| (depth, script.callback(*function, place)));
        let candidates = replaced.chain(own.clone().map(|own| (depth_of_phases, own))).chain(step.clone());
        let (_, chosen) = candidates.min_by_key(|&(depth, _)| depth).ok_or_else(|| missing(place))?;
        steps.push((phase.first_round, chosen));
    }
    steps.dedup_by(|next, first| next.1.function.to_value().ptr_eq(first.1.function.to_value()));
    Ok(steps)
}
