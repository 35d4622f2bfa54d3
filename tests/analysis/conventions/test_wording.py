from dataclasses import replace

import pytest

from app.analysis.run.pipeline import Findings, refresh
from app.analysis.run.plan import plan_for
from app.analysis.signers.signer import Signer
from app.formats.project.project import Project
from resources.messages import set_language, tr

CUES = ("symmetry", "singular_points", "stillness", "handshape", "primitives")


@pytest.mark.parametrize(("corpus", "word"), [("fr", "vers le haut"), ("en", "upwards")])
def test_the_cues_are_worded_in_the_language_of_the_corpus(synthetic_clip, tmp_path, corpus, word):
    with Project.create(tmp_path / "a.eaf") as project:
        project.document.conventions = replace(project.document.conventions, language=corpus)
        plan = plan_for(project, Signer(analyses=CUES), needs_video=False)
        values = []
        for interface in ("en", "fr"):
            set_language(interface)
            found = [each for each in refresh(plan, CUES, synthetic_clip[0].tracks) if isinstance(each, Findings)]
            values.append([event.value for each in found for event in each.events])
    assert values[0] == values[1] and word in " ".join(values[0]) and tr("upwards") == "vers le haut"
