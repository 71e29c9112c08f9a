//! What the views of a layer say about the ghosts of each other.

use crate::tools::stays;
use ringcheck_checker::automaton::{Round, State};
use ringcheck_checker::base::Setting;
use ringcheck_checker::views::{Rely, Robot, Role, View};
use ringcheck_model::ring::{Dir, Move};

/// A layer lists a view for its mirror image too, so what robots rely on must turn with the landmark.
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

/// The view does not know such a robot's state, and gives it the state 0, which no landmark has here.
#[test]
fn a_robot_that_is_not_known_to_be_honest_may_be_of_the_quorum() {
    let setting = Setting::of(&stays().claim(3, 3, 1).instance).unwrap();
    let round = Round { fields: 0, keeps_entries: true, may_fail: false, states: vec![State::default(); 2] };
    let peer = Robot::subject(0, 1, &setting);
    let landmark = Robot { role: Role::Landmark, sense: Some(Dir::Plus), ..peer };
    let rely = Rely::new(&[View::fixed([landmark, peer])], &round, 3);
    let least_ghosts_beside = |robot: Robot| rely.ghosts_at(&View::fixed([landmark, robot]), 0).1.0;
    assert_eq!(least_ghosts_beside(Robot { state: 0, ..peer }), 2);
    assert_eq!(least_ghosts_beside(peer), 1);
    assert_eq!(least_ghosts_beside(Robot::unknown(Role::Stranger, 1)), 1);
}
