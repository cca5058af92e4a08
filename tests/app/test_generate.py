import shutil

import pytest

from wearproof.derivations.checker.outcome import Outcome, Verdict
from wearproof.derivations.models import catalog
from wearproof.derivations.models.derivation import Theory


@pytest.fixture(autouse=True)
def derived_already(theory, monkeypatch):
    monkeypatch.setattr(catalog, "derive_all", lambda progress: theory.derivations)
    monkeypatch.setattr(catalog, "check", lambda derivations, progress: theory)


def test_the_committed_code_is_fresh(cli, repository, monkeypatch):
    monkeypatch.chdir(repository)
    code, out, err = cli("generate", "--out", "generated", "--check")
    if code != 0:
        pytest.fail(f"generated/ is stale.\n{out}{err}", pytrace=False)


def test_a_stale_copy_is_shown_and_then_mended(cli, repository, tmp_path):
    folder = shutil.copytree(repository / "generated", tmp_path / "my code")
    edited = (folder / "wiener.py").read_text().replace("_Phi(w)", "_Phi(-w)")
    (folder / "wiener.py").write_text(edited)
    (folder / "tolerance.py").unlink()
    code, out, _ = cli("generate", "--out", folder, "--check")
    assert code == 1
    assert "-        (True, _Phi(-w)),\n+        (True, _Phi(w)),\n" in out
    assert "+def first_inspection(" in out
    assert out.endswith(f"To mend it: wearproof generate --out '{folder}'\n")
    assert (folder / "wiener.py").read_text() == edited and not (folder / "tolerance.py").exists()
    assert cli("generate", "--out", folder)[0] == 0
    assert cli("generate", "--out", folder, "--check")[0] == 0


def test_nothing_is_committed_that_is_not_emitted(cli, repository, tmp_path):
    assert cli("generate", "--out", tmp_path)[0] == 0
    committed = {path.name for path in (repository / "generated").iterdir() if path.is_file()}
    assert {path.name for path in tmp_path.iterdir()} == committed


def test_checking_a_missing_folder_creates_nothing(cli, tmp_path):
    code, out, _ = cli("generate", "--out", tmp_path / "c", "--target", "c", "--check")
    assert code == 1 and "+double wearproof_wiener_life(" in out and out.endswith("--target c\n")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("options", [[], ["--check"]])
def test_the_folder_cannot_be_a_file(cli, tmp_path, options):
    (tmp_path / "notes").write_text("mine")
    code, _, err = cli("generate", "--out", tmp_path / "notes", *options)
    assert code == 2 and "notes is not a folder" in err


def test_a_file_of_the_user_is_not_overwritten(cli, tmp_path):
    (tmp_path / "wearproof.c").write_text("mine")
    code, _, err = cli("generate", "--out", tmp_path, "--target", "c")
    assert code == 2 and "wearproof.c" in err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_nothing_is_written_from_an_unproved_theory(cli, theory, tmp_path, monkeypatch):
    doubts = dict.fromkeys(theory.outcomes, Outcome(Verdict.SUPPORTED, ""))
    monkeypatch.setattr(catalog, "check", lambda lessons, progress: Theory(lessons, doubts))
    code, _, err = cli("generate", "--out", tmp_path)
    assert code == 1 and "wiener.life, is not proved" in err
    assert not list(tmp_path.iterdir())
