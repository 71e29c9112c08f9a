//! The scripts in `examples/`, which `new` copies and any script can load by name.

/// Each name with its text.
pub(crate) const SCRIPTS: [(&str, &str); 14] = [
    ("walk", include_str!("../../examples/walk.star")),
    ("rooted", include_str!("../../examples/rooted.star")),
    ("opt", include_str!("../../examples/opt.star")),
    ("short-sweep", include_str!("../../examples/short-sweep.star")),
    ("mem-opt", include_str!("../../examples/mem-opt.star")),
    ("mem-opt-known-f", include_str!("../../examples/mem-opt-known-f.star")),
    ("mem-opt-id-bound", include_str!("../../examples/mem-opt-id-bound.star")),
    ("time-opt", include_str!("../../examples/time-opt.star")),
    ("guarded", include_str!("../../examples/guarded.star")),
    ("gather", include_str!("../../examples/gather.star")),
    ("explore", include_str!("../../examples/explore.star")),
    ("spread", include_str!("../../examples/spread.star")),
    ("vote", include_str!("../../examples/vote.star")),
    ("patrol", include_str!("../../examples/patrol.star")),
];
