import numpy as np

from trackers.observation.histograms import COARSE_BIN_COUNT
from trackers.people.choice import Target
from trackers.people.persons import Sighting, persons_in
from trackers.people.survey import Survey


def seen(frame, x, colour, activity=0.0):
    appearance = np.zeros((6, COARSE_BIN_COUNT), np.float32)
    appearance[:, colour] = 1
    head = np.array([x, 50], np.float32)
    return Sighting(frame, head, np.array([x, 110]), np.array([head, head]), np.full(2, 100.0), appearance, activity)


def test_people_who_look_alike_are_told_apart_by_their_places():
    persons = persons_in([seen(frame, 100, 0), seen(frame, 400, 0, 0.5)] for frame in range(3))
    assert [{sighting.head[0] for sighting in person.sightings} for person in persons] == [{400}, {100}]
    target = Target.among(persons, persons[0])
    assert [target.may_be(seen(9, x, 0), None) for x in (110, 390)] == [False, True]


def test_people_who_take_turns_are_one_track_and_no_choice():
    survey = Survey({frame: [seen(frame, 100, frame // 3, 0.5)] for frame in range(6)})
    assert (len(survey.persons), len(survey.signers)) == (2, 1)
    assert Target.among(survey.persons, survey.persons[0]).may_be(seen(9, 300, 7), None)


def test_in_company_a_stranger_is_followed_only_in_the_signers_place():
    persons = persons_in([seen(frame, 100, 0), seen(frame, 400, 1, 0.5)] for frame in range(3))
    target = Target.among(persons, persons[0])
    assert [target.may_be(seen(9, x, 2), None) for x in (100, 400, 700)] == [False, True, False]


def test_one_gesture_makes_no_second_signer():
    def signers(gestures):
        return Survey({n: [seen(n, 100, 0, 0.5), seen(n, 400, 1, 0.5 * (n < gestures))] for n in range(12)}).signers

    assert (len(signers(1)), len(signers(3))) == (1, 2)
