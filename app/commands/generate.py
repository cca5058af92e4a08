"""Emit numeric code from the proved results."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping
from difflib import unified_diff
from pathlib import Path
from shlex import quote

from ..codegen.targets import Files, targets
from ..derivations.errors import InputError
from ..progress import Progress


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
        "--premise",
        action="append",
        default=[],
        metavar="ID=FORMULA",
        help='derive from a changed premise, as in "tolerance.spread=sigma(t) = sigma_a"',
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

    if arguments.out.exists() and not arguments.out.is_dir():
        raise InputError(f"{arguments.out} is not a folder")
    try:
        with Progress() as progress:
            if arguments.premise:
                files = _from_premises(arguments, progress)
            else:
                derivations = catalog.derive_all(progress=progress.stage("Deriving the models"))
                theory = catalog.check(derivations, progress=progress.stage("Checking each step"))
                files = emit(theory, arguments.target, progress=progress.stage("Proving the forms"))
    except (DerivationError, NotProved) as error:
        if arguments.premise and isinstance(error, InputError):
            raise
        print(f"wearproof: {error}", file=sys.stderr)
        return 1
    if not arguments.check:
        write_files(arguments.out, files)
        print(f"Wrote {', '.join(files)} to {arguments.out}")
        return 0
    if diff := "".join(_differences(arguments.out, files)):
        target = "" if arguments.target == "python" else f" --target {arguments.target}"
        target += "".join(f" --premise {quote(each)}" for each in arguments.premise)
        print(diff)
        print(f"To mend it: wearproof generate --out {quote(str(arguments.out))}{target}")
        return 1
    print(f"{arguments.out} is up to date")
    return 0


def _from_premises(arguments: Namespace, progress: Progress) -> Files:
    from ..codegen.emit import render
    from ..codegen.errors import NotProved
    from ..codegen.premises.follow import follow
    from ..codegen.targets.tools import MissingTool

    premises: dict[str, str] = {}
    for text in arguments.premise:
        id, _, formula = (part.strip() for part in text.partition("="))
        if not (id and formula) or id in premises:
            raise InputError(f"--premise takes ID=FORMULA, once for each id: {text!r}")
        premises[id] = formula
    try:
        found = follow(premises, arguments.target, progress.stage)
    except MissingTool as error:
        raise InputError(f"the {arguments.target} code cannot be measured: {error}") from None
    for name, why in found.left_out.items():
        print(f"Left out {name}: {why}")
        if arguments.target == "python" and (stale := arguments.out / f"{name}.py").exists():
            print(f"  {stale} is from an earlier run, and does not follow from these premises.")
    if not found.programs:
        raise NotProved("no module follows from these premises, so nothing was written")
    if found.errors:
        modules = ", ".join(dict.fromkeys(name.partition(".")[0] for name in found.errors))
        print(
            f"Changed {len(found.errors)} functions, in {modules}. The worst error is "
            f"{max(found.errors.values()):.2g} units. {len(found.integrated)} of them are defined "
            "by an integral that quadrature confirmed."
        )
    else:
        print("No function that is emitted has changed.")
    return render(found.programs, arguments.target)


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
