from tests.ui.timeline.desk import desk_fixture  # noqa: F401
