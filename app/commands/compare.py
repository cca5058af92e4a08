"""Hold a table of inputs and claimed outputs against the 50-digit reference.

Exits 0 if every row agrees, and 1 if not.
"""

from __future__ import annotations

import json
import re
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from importlib.resources import files
from pathlib import Path
from textwrap import fill

from ..derivations.errors import InputError
from ..progress import Progress
from ..tables.options import add_table_arguments, table_format


def add_arguments(parser: ArgumentParser) -> None:
    parser.formatter_class = RawDescriptionHelpFormatter
    parser.epilog = "\n".join(["FUNCTION is module.function, from:", *_function_lines()])
    parser.add_argument("function", metavar="FUNCTION", help="such as wiener.life: see below")
    parser.add_argument("table", metavar="TABLE", type=Path, help="a CSV, TSV or spreadsheet file")
    parser.add_argument("--json", action="store_true", help="print only JSON")
    parser.add_argument("--worst", type=int, default=5, metavar="N", help="rows to show (5)")
    parser.add_argument(
        "--reference-rows",
        type=int,
        default=200,
        metavar="N",
        help="rows held against quadrature, worst first (200); generated code judges the rest",
    )
    columns = parser.add_argument_group("columns (found by name or by the papers' symbol)")
    columns.add_argument(
        "--column", action="append", metavar="ARGUMENT=NAME", help="the column of an argument"
    )
    columns.add_argument(
        "--set", action="append", metavar="ARGUMENT=VALUE", help="an argument that has no column"
    )
    columns.add_argument("--output-column", metavar="NAME", help="the column of claimed values")
    tolerance = parser.add_argument_group("tolerance (by default, the digits given)")
    tolerance.add_argument("--rtol", type=float, metavar="X", help="relative tolerance")
    tolerance.add_argument("--atol", type=float, metavar="X", help="absolute tolerance")
    tolerance.add_argument(
        "--rounded",
        action="append",
        metavar="ARGUMENT",
        help="this input stands for any value that rounds to it",
    )
    add_table_arguments(parser)


def run(arguments: Namespace) -> int:
    from ..comparison.compare import compare

    constants = {name: _number(name, text) for name, text in _pairs("--set", arguments.set).items()}
    with Progress() as progress:
        comparison = compare(
            arguments.function,
            arguments.table,
            columns=_pairs("--column", arguments.column),
            constants=constants,
            output=arguments.output_column,
            rtol=arguments.rtol,
            atol=arguments.atol,
            rounded=arguments.rounded or (),
            worst=arguments.worst,
            reference_rows=arguments.reference_rows,
            progress=progress.counter("Integrating"),
            **asdict(table_format(arguments)),
        )
    print(json.dumps(comparison.to_json(), indent=2) if arguments.json else comparison)
    return 0 if comparison.agrees else 1


def _function_lines() -> Iterator[str]:
    """Read from the source, since importing NumPy would slow `--help`."""
    for path in sorted(files("wearproof.generated").iterdir(), key=lambda each: each.name):
        if path.name.endswith(".py"):
            names = re.findall(r"(?m)^def ([a-z]\w*)\(", path.read_text("utf-8"))
            module = f"  {path.name.removesuffix('.py'):15}"
            if names:
                yield fill(", ".join(names), 79, initial_indent=module, subsequent_indent=" " * 17)


def _pairs(option: str, texts: Iterable[str] | None) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts or ():
        name, _, value = (part.strip() for part in text.partition("="))
        if not (name and value):
            raise InputError(f"{option} {text}: write the argument, '=', and what it is")
        if name in pairs:
            raise InputError(f"{option} names {name} twice")
        pairs[name] = value
    return pairs


def _number(name: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"--set {name}={text}: {text!r} is not a number") from None
