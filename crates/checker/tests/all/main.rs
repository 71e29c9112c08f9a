//! Tests of the checker alone. They need nothing of the engine, so a changed checker is tested in seconds.

mod census;
mod counts;
mod damaged;
mod exhaustion;
mod forged_automata;
mod forged_parts;
mod forged_steps;
mod forged_variety;
mod relative;
mod rely;
mod resets;
mod soundness;
mod stand_ins;
mod tools;
