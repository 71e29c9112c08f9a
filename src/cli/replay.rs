use super::Exit;
use crate::model::Catalog;

#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_arguments: &Arguments, _catalog: &Catalog) -> Result<Exit, String> {
    Err("not implemented".to_owned())
}
