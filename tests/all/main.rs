//! Every test that runs the program as a user does. They are one crate, so that they are compiled and linked once.

#[cfg(feature = "scripts")]
mod adversaries;
mod backstop;
mod certified;
#[cfg(feature = "scripts")]
mod certify;
mod check;
mod checkpoint;
mod claim_files;
mod cluster;
mod common;
mod coq;
#[cfg(feature = "scripts")]
mod corpus;
mod damaged_files;
#[cfg(feature = "scripts")]
mod diff;
mod docs;
mod explain;
#[cfg(feature = "scripts")]
mod exposed_values;
#[cfg(feature = "scripts")]
mod false_verdicts;
mod figures;
mod files;
mod freeze;
#[cfg(feature = "scripts")]
mod goals;
mod grid;
mod guarded;
mod help;
mod install;
mod layout;
mod limits;
mod namespaces;
mod rebuilds;
mod regress;
mod release_files;
mod release_programs;
mod replay;
mod scenario;
mod script_meaning;
mod script_mistakes;
mod scripts;
#[cfg(feature = "scripts")]
mod second_release_files;
mod shards;
mod shards_of_scripts;
mod show;
mod story;
mod switch_reports;
mod system_limits;
mod threshold;
mod threshold_proofs;
mod tools;
mod traces;
mod tutorial;
mod verify;
mod verify_own_algorithm;
mod verify_scripts;
mod verify_stored;
mod verify_switches;
mod worst;
