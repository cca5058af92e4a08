"""Install as a user would, outside the checkout, and build there."""

import ast
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

from wearproof.derivations.runtime import cache

pytestmark = pytest.mark.slow


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=900, **options)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout


def install(what, folder):
    options = ["--no-deps", "--no-index", "--no-build-isolation", "--no-compile", "--no-cache-dir"]
    run(sys.executable, "-m", "pip", "install", *options, "--target", folder, what)
    return folder / "wearproof"


def snapshot(folder):
    files = (p for p in folder.rglob("*") if p.is_file() and "__pycache__" not in p.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def source(repository, tmp_path_factory):
    """What a clone would hold if the work in hand were committed."""
    if not (shutil.which("git") and (repository / ".git").exists()):
        pytest.skip("this is not a git checkout")
    copy = tmp_path_factory.mktemp("source")
    names = run("git", "ls-files", "-co", "--exclude-standard", "-z", cwd=repository).split("\0")
    for name in filter(lambda name: (repository / name).is_file(), names):
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(repository / name, copy / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in ("init", "add .", "commit --no-gpg-sign -m test"):
        run(*git, *words.split(), cwd=copy)
    return copy


@pytest.fixture(scope="module")
def from_wheel(source, tmp_path_factory):
    """The wheel is made from the source distribution, so both must be complete."""
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, source)
    return install(next(folder.glob("*.whl")), folder / "installed")


class User:
    """Has an empty home, and an environment that holds our libraries but not the checkout."""

    def __init__(self, installed, folder):
        self.home, self.package = folder / "home", folder / "installed/wearproof"
        self.home.mkdir()
        shutil.copytree(installed.parent, self.package.parent)
        venv.create(folder / "venv", symlinks=os.name != "nt")
        paths = sysconfig.get_paths("venv", vars={"base": folder / "venv"})
        folders = [self.package.parent, *map(sysconfig.get_path, ("purelib", "platlib"))]
        Path(paths["purelib"], "libraries.pth").write_text("".join(f"{x}\n" for x in folders))
        self._python = shutil.which("python", path=paths["scripts"])
        assert self._path_of("import wearproof; print(wearproof.__path__[0])") == self.package

        # Their cache starts as a copy of the tests', so that they do not wait for a cold build.
        self.cache = self._path_of(f"from {cache.__name__} import folder; print(folder())")
        if not self.cache.is_relative_to(self.home):
            pytest.skip("the cache folder does not follow HOME on this system")
        drafts = shutil.ignore_patterns("*.tmp", "*.lock", "matplotlib")
        shutil.copytree(cache.folder(), self.cache, ignore=drafts)

    def python(self, *words):
        settings = re.compile("XDG_|MPL|PYTHON|WEARPROOF_")
        inherited = {name: text for name, text in os.environ.items() if not settings.match(name)}
        return subprocess.run(
            [self._python, *words],
            cwd=self.home,
            env={**inherited, "HOME": str(self.home), "TMPDIR": str(self.home)},
            capture_output=True,
            text=True,
            timeout=900,
        )

    def files_outside(self, *folders):
        files = (self.home / name for name in snapshot(self.home))
        return [path for path in files if not any(map(path.is_relative_to, folders))]

    def _path_of(self, code):
        return Path(self.python("-c", code).stdout.strip())


@pytest.fixture
def user(site, from_wheel, tmp_path):
    return User(from_wheel, tmp_path)


def test_the_wheel_holds_every_file_under_one_name(source, from_wheel):
    places = tomllib.loads((source / "pyproject.toml").read_text())["tool"]["setuptools"]
    expected = {
        "/".join([*package.split(".")[1:], name]): data
        for package, folder in places["package-dir"].items()
        for name, data in snapshot(source / folder).items()
    }
    assert "py.typed" in expected
    assert snapshot(from_wheel) == expected
    installed = {path.name.partition("-")[0] for path in from_wheel.parent.iterdir()}
    assert installed - {"bin", "Scripts"} == {"wearproof"}


def test_a_git_url_installs_the_same_files(source, from_wheel, tmp_path):
    assert snapshot(install(f"git+{source.as_uri()}", tmp_path)) == snapshot(from_wheel)


def test_every_imported_library_is_a_declared_dependency(source, from_wheel):
    imported = set()
    for path in from_wheel.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    owners = packages_distributions()
    needed = {
        owners[name][0].lower().replace("_", "-")
        for name in imported - sys.stdlib_module_names - {"wearproof"}
    }
    project = tomllib.loads((source / "pyproject.toml").read_text())["project"]
    assert needed <= {re.match(r"[\w-]+", each)[0].lower() for each in project["dependencies"]}


def test_an_installed_build_gives_the_same_files_and_writes_nowhere_else(user, site):
    with (user.package / "cli.py").open("a") as stream:
        stream.write("# Any change means that the earlier build cannot be reused.\n")
    before = snapshot(user.package)
    done = user.python("-m", "wearproof", "build")
    assert done.returncode == 0, done.stderr
    assert "Rendering the report" in done.stderr
    assert user.files_outside(user.home / "out", user.cache) == []
    assert snapshot(user.package) == before
    built, expected = snapshot(user.home / "out"), snapshot(site)
    assert built.keys() == expected.keys()
    assert [name for name in built if built[name] != expected[name]] == []


def test_a_wrong_sign_in_a_premise_fails_the_build(user):
    walk = user.package / "derivations/models/walk.py"
    right, wrong = "P*u(z - Delta_z, t)", "P*u(z + Delta_z, t)"
    assert walk.read_text("utf-8").count(right) == 1
    walk.write_text(walk.read_text("utf-8").replace(right, wrong), "utf-8")
    done = user.python("-m", "wearproof", "build")
    assert done.returncode == 1
    assert "FAILED" in done.stderr
    assert "Traceback" not in done.stderr
    assert user.files_outside(user.cache) == []
