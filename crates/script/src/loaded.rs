//! A script that is ready to be called, with its plans and its first mistake.

use super::call::{Callback, evaluator, within_limits};
use super::declare::Declarations;
use super::instance::INSTANCE;
use super::limits;
use super::link::Linked;
use super::mistake::Mistake;
use super::plan::Plan;
use super::texts::Texts;
use super::values::ID_SPACE;
use crate::model::{Origin, Params, Source, fail_tentative_work};
use starlark::environment::Module;
use starlark::eval::Evaluator;
use starlark::values::Value;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

#[derive(Clone)]
pub struct Script(pub(super) Arc<Parts>);

pub(super) struct Parts {
    pub linked: Linked,
    pub texts: Texts,
    pub origin: Arc<Origin>,
    pub describe: Option<Callback>,
    plans: Mutex<Vec<(Params, Arc<Plan>)>>,
}

/// Touches no file: `path` only names the script in messages.
pub fn build(source: Source, path: Option<PathBuf>) -> Result<Script, String> {
    let mut texts = Texts::beside(path.as_deref());
    let linked = limits::on_deep_stack(|| Linked::new(&source, &mut texts));
    let linked = linked.map_err(|mistake| texts.show(&mistake))?;
    let origin = Arc::new(Origin { source, path, mistake: OnceLock::new() });
    let describe = linked.find("describe").map(|(_, callback)| callback);
    Ok(Script(Arc::new(Parts { linked, texts, origin, describe, plans: Mutex::default() })))
}

impl Script {
    pub(super) fn declared(&self) -> &'static Declarations {
        self.0.linked.declared
    }

    /// Hands the callback's function to `run`, with a new heap.
    pub(super) fn call<T>(
        &self,
        callback: &Callback,
        params: Option<&Params>,
        ticks: u64,
        run: impl for<'v> FnOnce(Value<'v>, &mut Evaluator<'v, '_, '_>) -> starlark::Result<T>,
    ) -> Result<T, Mistake> {
        let run = || {
            Module::with_temp_heap(|module| {
                within_limits(&mut evaluator(&module), ticks, |eval| run(callback.function.to_value(), eval))
            })
        };
        let result = ID_SPACE.set(&self.0.linked.about.ids, || match params {
            Some(params) => INSTANCE.set((self.declared(), params), run),
            None => run(),
        });
        result.map_err(|error| self.0.texts.mistake(&error).at(&callback.place))
    }

    /// For the methods of the trait that cannot fail. See [`About::check_callbacks`].
    pub(super) fn or_remember<T>(&self, result: Result<T, Mistake>, stand_in: T) -> T {
        result.unwrap_or_else(|mistake| {
            if !fail_tentative_work() {
                self.0.origin.mistake.get_or_init(|| self.0.texts.show(&mistake));
            }
            stand_in
        })
    }

    pub(super) fn has_erred(&self) -> bool {
        self.0.origin.mistake.get().is_some()
    }

    pub(super) fn plan(&self, params: &Params) -> Result<Arc<Plan>, Mistake> {
        let mut plans = self.0.plans.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, plan)) = plans.iter().rfind(|(known, _)| known == params) {
            return Ok(Arc::clone(plan));
        }
        let plan = Arc::new(Plan::new(&self.0.linked, params, &self.0.texts)?);
        plans.push((params.clone(), Arc::clone(&plan)));
        Ok(plan)
    }
}
