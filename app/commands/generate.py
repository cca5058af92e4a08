"""Emit numeric code from the proved results."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping
from difflib import unified_diff
from pathlib import Path
from shlex import quote

from ..codegen.targets import targets
from ..derivations.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="where the code goes"
    )
    parser.add_argument(
        "--target",
        choices=targets(),
        default="python",
        help="a language or a workbook (default: python)",
    )
    parser.add_argument(
        "--check", action="store_true", help="write nothing; exit 1 with a diff if DIR differs"
    )


def run(arguments: Namespace) -> int:
    from ..codegen.emit import emit
    from ..codegen.errors import NotProved
    from ..derivations.models import catalog
    from ..derivations.models.derivation import DerivationError
    from ..output import write_files
    from ..progress import Progress

    if arguments.out.exists() and not arguments.out.is_dir():
        raise InputError(f"{arguments.out} is not a folder")
    try:
        with Progress() as progress:
            derivations = catalog.derive_all(progress=progress.stage("Deriving the models"))
            theory = catalog.check(derivations, progress=progress.stage("Checking each step"))
            files = emit(theory, arguments.target, progress=progress.stage("Proving the forms"))
    except (DerivationError, NotProved) as error:
        print(f"wearproof: {error}", file=sys.stderr)
        return 1
    if not arguments.check:
        write_files(arguments.out, files)
        print(f"Wrote {', '.join(files)} to {arguments.out}")
        return 0
    if diff := "".join(_differences(arguments.out, files)):
        target = "" if arguments.target == "python" else f" --target {arguments.target}"
        print(diff)
        print(f"To mend it: wearproof generate --out {quote(str(arguments.out))}{target}")
        return 1
    print(f"{arguments.out} is up to date")
    return 0


def _differences(directory: Path, files: Mapping[str, str | bytes]) -> Iterator[str]:
    for name, text in files.items():
        path = directory / name
        if isinstance(text, bytes):
            if not path.is_file() or path.read_bytes() != text:
                yield f"{path} differs from a fresh one\n"
            continue
        # Read as text, so that a checkout with Windows line ends is not stale.
        old = path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
        lines = unified_diff(
            old.splitlines(True), text.splitlines(True), str(path), f"{path} (fresh)"
        )
        yield from (line if line.endswith("\n") else line + "\n" for line in lines)
