"""What was written against the last release works on today's code."""

import io
import json
import os
import shutil
import subprocess
import sys
import tarfile

import pytest

from support.pages import fault_of, needs_bash
from wearproof.derivations.documents import audit_file

pytestmark = pytest.mark.slow

RELEASE = "4961ef2"
PAGES = ["README", "accuracy", "audit-file", "auditing", "compare", "derivations"]
PAGES += ["generated-code", "life-and-plan", "performance", "report", "tables"]
SIGNATURES = """
import importlib, inspect, json, pkgutil, wearproof, wearproof.generated
from wearproof.derivations.models import board, tools

modules = [each.name for each in pkgutil.iter_modules(wearproof.generated.__path__)]
homes = [wearproof, tools, board.Board]
homes += [importlib.import_module(f"wearproof.generated.{name}") for name in modules]
print(json.dumps({
    f"{home.__name__}.{name}": list(inspect.signature(function).parameters)
    for home in homes
    for name in getattr(home, "__all__", dir(home))
    if name[0] != "_" and inspect.isfunction(function := getattr(home, name))
    and (home is not tools or function.__module__ == tools.__name__)
}))
"""


@pytest.fixture(scope="module")
def release(repository, tmp_path_factory):
    command = ["git", "archive", RELEASE]
    done = shutil.which("git") and subprocess.run(command, cwd=repository, capture_output=True)
    if not done or done.returncode:
        pytest.skip("it needs the repository's history")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.fixture(scope="module")
def then_and_now(release, tmp_path_factory):
    """Run Python with the released package, and with today's."""
    installed = tmp_path_factory.mktemp("installed")
    shutil.copytree(release / "app", installed / "wearproof")
    for name in ("codegen", "derivations", "generated", "report"):
        shutil.copytree(release / name, installed / "wearproof" / name)

    def run(*words):
        for settings in ({"PYTHONPATH": str(installed)}, {}):
            command = [sys.executable, "-P", *words]
            done = subprocess.run(
                command, cwd=release, env=os.environ | settings, capture_output=True
            )
            assert done.stdout, done.stderr.decode()
            yield json.loads(done.stdout)

    return run


@needs_bash
@pytest.mark.parametrize("name", PAGES)
def test_a_page_of_its_manual_runs(name, release, site, tmp_path):
    """Exit codes and assertions hold. What is printed may have been corrected since."""
    folder = shutil.copytree(release, tmp_path / "wearproof")
    # Its manual asks whether the committed code is fresh, and that is today's to be.
    shutil.copytree(site / "generated", folder / "generated", dirs_exist_ok=True)
    if fault := fault_of(next(folder.rglob(f"{name}.md")), folder, compare=False):
        pytest.fail(fault[-6000:], pytrace=False)


def test_its_audit_files_open_whole(release):
    paths = [*release.glob("examples/*/*.toml"), *release.glob("derivations/papers/*.toml")]
    paths.remove(release / "examples/exercises/answers.toml")  # no audit file
    assert len(paths) > 10
    for path in paths:
        assert len(audit_file.load(path).entries) == path.read_text("utf-8").count("[[claim]]")


def test_its_functions_keep_their_arguments(then_and_now):
    then, now = then_and_now("-c", SIGNATURES)
    assert "wearproof.generated.wiener.life" in then and then != now
    assert {name: now.get(name, [])[: len(its)] for name, its in then.items()} == then


def keys(data, path=""):
    if isinstance(data, dict):
        for key, value in data.items():
            yield from (f"{path}.{key}", *keys(value, f"{path}.{key}"))
    elif isinstance(data, list):
        yield from (key for value in data for key in keys(value, path))


@pytest.mark.parametrize(
    "command",
    [
        "check examples/audits/weibull.toml",
        "compare tolerance.first_inspection examples/tables/first-inspection.csv",
        "life examples/measurements/battery.csv --limit 20",
        "life --drift 0.09 --diffusion 0.015 --limit 7.93 --increments 10 --duration 60",
        "plan --parameter efficiency 0.915 -6.2e-5 0.020 1.2e-5 0.75",
    ],
)
def test_its_json_keys_are_still_there(command, then_and_now):
    then, now = then_and_now("-m", "wearproof", *command.split(), "--json")
    assert set(keys(then)) - set(keys(now)) == set()
