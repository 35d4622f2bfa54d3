import os
import tempfile

# Set before anything reads them, so that tests neither follow nor touch the user's own settings.
os.environ["SIGNLOOM_LANGUAGE"] = "en"
os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_STATE_HOME"] = tempfile.mkdtemp(prefix="signloom-tests-")

import pytest
from hypothesis import settings

from resources.messages import set_language

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def english():
    yield
    set_language("en")
