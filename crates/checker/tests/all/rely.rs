//! A layer lists a view for its mirror image too, so what robots rely on must turn with the landmark.

use crate::tools::stays;
use ringcheck_checker::automaton::{Round, State};
use ringcheck_checker::base::Setting;
use ringcheck_checker::views::{Rely, Robot, Role, View};
use ringcheck_model::ring::{Dir, Move};

#[test]
fn honest_ghosts_look_as_the_landmark_sees_them() {
    let (setting, state) = (Setting::of(&stays().claim(3, 3, 1).instance).unwrap(), State::default());
    let round = Round { fields: 0, keeps_entries: true, may_fail: false, states: vec![state] };
    let robot = Robot::subject(0, 0, &setting);
    let landmark = Robot { role: Role::Landmark, sense: Some(Dir::Plus), ..robot };
    let view = View::fixed([landmark, Robot { entry: Some(Move::Plus), ..robot }]);
    let image = view.mirrored(3);
    for listed in [&view, &image] {
        let rely = Rely::new(std::slice::from_ref(listed), &round, 0);
        assert_eq!(rely.ghosts_at(&view, 0).0.looks, state.looks(None, Some(Move::Plus)));
        assert_eq!(rely.ghosts_at(&image, 0).0.looks, state.looks(None, Some(Move::Minus)));
    }
}
