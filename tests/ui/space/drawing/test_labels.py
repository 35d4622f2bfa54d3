from app.ui.space.drawing.labels import visible_letters


def test_of_two_hands_that_meet_only_the_nearer_is_lettered():
    assert visible_letters([("R", (50, 50, 2.1)), ("L", (53, 51, 2.0))]) == [("L", 53, 51)]
    assert len(visible_letters([("R", (50, 50, 2.1)), ("L", (70, 51, 2.0))])) == 2
