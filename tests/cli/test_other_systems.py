import io
import os
import sys
import unicodedata
from pathlib import Path

import pytest

from app.cli.main import main
from app.errors import explain
from resources.messages import environment_language
from trackers import runtime


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "récit [1].csv"
    path.write_text("tier,start_ms,end_ms,value\nGlose,0,400,手話\n", encoding="utf-8")
    return path


def export(source, target):
    return main(["export", str(source), str(target)])


@pytest.mark.parametrize("ids", ["zero", "equal", "changing"])
def test_an_export_replaces_an_old_one_but_never_its_source(table, drive, ids):
    target = table.with_name("out.csv")
    target.write_text("old")
    drive.give_ids(ids)
    assert export(table, target) == 0
    assert export(table, table.parent / ".." / table.parent.name / table.name) == 1


def test_windows_redirects_any_letters_to_a_file(table, drive, monkeypatch):
    drive.be_windows()
    assert export(table, table.with_suffix(".eaf")) == 0
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding="cp1252", write_through=True))
    assert main(["search", str(table.parent), "--tier", "Glose"]) == 0
    assert "手話" in sys.stdout.buffer.getvalue().decode()


def test_wildcards_are_expanded_where_the_shell_does_not(table, drive, capsys):
    assert export(table, table.with_suffix(".eaf")) == 0
    drive.be_windows()
    assert main(["stats", str(table.with_name("* [1].eaf"))]) == 0
    assert "Glose" in capsys.readouterr().out


def test_without_a_console_work_goes_on_and_a_failure_is_shown(table, drive, monkeypatch):
    assert export(table, table.with_suffix(".eaf")) == 0
    drive.be_windows()
    for name in ("stdout", "stderr", "__stderr__"):
        monkeypatch.setattr(sys, name, None)
    monkeypatch.setattr("resources.system._windows_library", lambda name: getattr(drive.windows, name))
    assert main(["stats", str(table.parent)]) == 0
    assert main(["absent.mp4"]) == 1
    assert "absent.mp4" in drive.windows.user32.MessageBoxW.call_args.args[1]
    sys.stdout.close()


def test_annotators_files_are_paired_however_their_accents_are_composed(table, tmp_path, capsys):
    for form in ("NFC", "NFD"):
        (tmp_path / form).mkdir()
        assert export(table, tmp_path / form / unicodedata.normalize(form, "récit.eaf")) == 0
    assert main(["agree", str(tmp_path / "NFC"), str(tmp_path / "NFD"), "--tier", "Glose"]) == 0
    assert "left out" not in capsys.readouterr().err


@pytest.mark.skipif(os.name == "nt", reason="imposes Windows' answer")
@pytest.mark.parametrize(("identifier", "language"), [(0x040C, "fr"), (0x0C0C, "fr"), (0x0409, "en")])
def test_the_command_line_speaks_the_language_of_windows(drive, monkeypatch, identifier, language):
    for variable in ("SIGNLOOM_LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(variable, raising=False)
    drive.be_windows()
    drive.windows.kernel32.GetUserDefaultUILanguage.return_value = identifier
    assert environment_language() == language


def test_a_library_that_windows_cannot_load_names_the_runtime_to_install():
    error = ImportError("DLL load failed while importing _typeconv: Le module spécifié est introuvable.")
    assert "Visual C++" in explain(error) and "_typeconv" in explain(error)


@pytest.mark.parametrize("is_home_writable", [True, False])
def test_kernels_are_cached_elsewhere_when_the_installation_is_read_only(
    drive, monkeypatch, tmp_path, is_home_writable
):
    monkeypatch.setattr(os, "environ", {})
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(runtime, "user_cache_path", lambda *_, **__: tmp_path / "home")
    drive.protect(Path(runtime.__file__).parent)
    if not is_home_writable:
        drive.protect(tmp_path / "home")
    runtime.choose_kernel_cache()
    folder = Path(os.environ["NUMBA_CACHE_DIR"])
    assert folder.is_dir() and folder.is_relative_to(tmp_path / "home") == is_home_writable


def test_a_drives_bin_is_no_part_of_the_corpus(table, tmp_path, capsys):
    for folder in ("récits", "$RECYCLE.BIN", "#recycle"):
        (tmp_path / folder).mkdir()
        assert export(table, tmp_path / folder / "a.eaf") == 0
    capsys.readouterr()
    assert main(["search", str(tmp_path), "--tier", "Glose", "--count"]) == 0
    assert capsys.readouterr().out == "1\n"
