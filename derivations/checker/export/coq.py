"""Have Coq compile a project, and say which theorems it accepted."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from .project import (
    CHECK,
    FLAGS,
    ROOT,
    Entry,
    Modules,
    check_text,
    fingerprint,
    libraries_for,
    library,
    module_text,
)

INSTALL = "sudo apt-get install coq libcoq-coquelicot libcoq-interval"
# What Coq's own library builds the real numbers and classical logic on.
STANDARD_AXIOMS = (
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
)
FILE_SECONDS = 300.0
_COMMANDS_PER_FILE = 5  # one command may take this share of the file's time
_AT_ONCE = 4


class Unavailable(Exception):
    """Coq cannot be run, or cannot compile the lemma library."""


@dataclass(frozen=True)
class _Failure:
    message: str
    line: int | None = None


@dataclass
class Answer:
    accepted: dict[str, list[Entry]] = field(default_factory=dict)  # by module
    refused: dict[str, str] = field(default_factory=dict)  # why, by id
    axioms: tuple[str, ...] = ()


def compile_project(
    modules: Modules,
    *,
    keep: Path,
    seconds: float = FILE_SECONDS,
    progress: Callable[[int, int], None] | None = None,
) -> Answer:
    """`keep` is a folder for the compiled library. Raises `Unavailable`."""
    if not (program := shutil.which("coqc")):
        raise Unavailable(f"Coq is not installed: {INSTALL}")
    answer = Answer()
    with TemporaryDirectory(prefix="wearproof-") as folder:
        coq = _Coq(program, Path(folder), seconds)
        coq.prepare(libraries_for(e for entries in modules.values() for e in entries), keep)
        pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _AT_ONCE))
        try:
            sifted = pool.map(lambda module: coq.sift(module, modules[module]), modules)
            for done, (module, (kept, refused)) in enumerate(zip(modules, sifted, strict=True), 1):
                answer.accepted |= {module: kept} if kept else {}
                answer.refused |= refused
                if progress:
                    progress(done, len(modules))
        finally:
            pool.shutdown(cancel_futures=True)
        listed = coq.run(CHECK, check_text(answer.accepted), patient=True)
    if isinstance(listed, _Failure):
        return _refused_all(answer, f"Coq did not list its assumptions: {listed.message}")
    if not re.match(r"Axioms:|Closed under the global context", listed):
        return _refused_all(answer, "Coq's list of assumptions could not be read.")
    answer.axioms = tuple(sorted(re.findall(r"^\S+", listed, re.MULTILINE)[1:]))
    if foreign := [axiom for axiom in answer.axioms if axiom not in STANDARD_AXIOMS]:
        return _refused_all(
            answer, f"The proofs rest on an axiom that is not standard: {foreign[0]}"
        )
    return answer


def _refused_all(answer: Answer, why: str) -> Answer:
    return Answer(
        {}, answer.refused | {e.id: why for each in answer.accepted.values() for e in each}
    )


@dataclass(frozen=True)
class _Coq:
    program: str
    folder: Path
    seconds: float

    def run(self, module: str, text: str, *, patient: bool = False) -> str | _Failure:
        """What Coq printed. If `patient`, any command has at least a file's usual time."""
        (self.folder / f"{module}.v").write_text(text, "utf-8")
        seconds = max(self.seconds, FILE_SECONDS) if patient else self.seconds
        each = seconds if patient else max(seconds / _COMMANDS_PER_FILE, 1)
        options = ["-q", "-noglob", *FLAGS, "-set", f"Default Timeout={each:.0f}", "-Q", ".", ROOT]
        try:
            done = self._call(*options, f"{module}.v", seconds=seconds)
        except subprocess.TimeoutExpired:
            return _Failure(f"its file took more than {seconds:g} s")
        if done.returncode == 0:
            return done.stdout
        before, _, message = done.stderr.rpartition("Error:")
        lines = re.findall(r'^File ".*", line (\d+)', before, re.MULTILINE)
        words = " ".join(message.split())[-200:] or f"it ended with code {done.returncode}"
        return _Failure(words, int(lines[-1]) if lines else None)

    def _call(self, *arguments: str, seconds: float) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            [self.program, *arguments],
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=seconds,
            check=False,
        )

    def prepare(self, names: Sequence[str], keep: Path) -> None:
        """Compile the lemma library, unless an earlier run has left one that still loads."""
        kept = keep / fingerprint(self._call("--version", seconds=FILE_SECONDS).stdout)
        with suppress(OSError):
            for name in names:
                shutil.copyfile(kept / f"{name}.vo", self.folder / f"{name}.vo")
            if isinstance(
                self.run("Probe", f"From {ROOT} Require {' '.join(names)}.", patient=True), str
            ):
                return
        for name in names:
            if isinstance(failure := self.run(name, library()[name], patient=True), _Failure):
                raise Unavailable(f"Coq could not compile {name}.v ({failure.message}): {INSTALL}")
        with suppress(OSError):
            kept.mkdir(parents=True, exist_ok=True)
            for name in names:
                shutil.copyfile(self.folder / f"{name}.vo", kept / f"{name}.vo")

    def sift(self, module: str, entries: Sequence[Entry]) -> tuple[list[Entry], dict[str, str]]:
        """Those that compile together, and why each other one does not."""
        refused: dict[str, str] = {}
        kept = trying = list(entries)
        while kept:
            result = self.run(module, module_text(trying))
            if isinstance(result, str):
                if trying == kept:
                    break
                trying = kept
                continue
            # Coq stops at the first error. Go on from there, and compile the whole at the end.
            place = _entry_at(result.line, trying)
            for entry in trying if place is None else [trying[place]]:
                refused[entry.id] = f"Coq did not accept the script: {result.message}"
            kept = [entry for entry in kept if entry.id not in refused]
            trying = (place is not None and trying[place + 1 :]) or kept
        return kept, refused


def _entry_at(line: int | None, entries: Sequence[Entry]) -> int | None:
    start = module_text(entries).count("\n")
    for place in reversed(range(len(entries))):
        start -= entries[place].text.count("\n")
        if line and line > start:
            return place
    return None
