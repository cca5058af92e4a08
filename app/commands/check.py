"""Audit the claims in a TOML file.

Exits with 1 if something is refuted, else 3 if something is undecided, else 0.
Bad input exits with 2.
"""

from __future__ import annotations

import argparse
import json
import os
import sys
from pathlib import Path

_EXAMPLE = r"""Copy the document's formulas into a file like this one:

  [symbols]  # real, positive, nonnegative, "(0, 1]", "positive integer", ...
  t = "positive"
  tau = { domain = "positive", unit = "h" }  # \tau in LaTeX
  t_1 = "real"

  [define]
  "R(t)" = 'e^{-t/\tau}'  # LaTeX goes between single quotes

  [[claim]]
  id = "1"
  latex = '\int_0^\infty R(t)\,dt = \tau'

  [[claim]]
  id = "2"
  says = "R(t) < exp(-t_1/tau)"  # the plain syntax
  given = ["t > t_1"]"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog, parser.formatter_class = _EXAMPLE, argparse.RawDescriptionHelpFormatter
    parser.add_argument("file", metavar="FILE", help="the audit file")
    parser.add_argument("--json", action="store_true", help="print the findings as JSON")
    parser.add_argument("--report", type=Path, metavar="DIR", help="also write an HTML report")
    parser.add_argument(
        "--timeout",
        type=float,
        metavar="SECONDS",
        help="the time for each claim, after which it is undecided (default: 30)",
    )


def run(arguments: argparse.Namespace) -> int:
    from ..derivations.documents import audit, audit_file, terminal
    from ..derivations.runtime import runner
    from ..output import refuse_foreign, write_files
    from ..progress import Progress

    document = audit_file.load(arguments.file)
    if arguments.report:
        refuse_foreign(arguments.report, ["index.html"])
    timeout = runner.DEFAULT_TIMEOUT if arguments.timeout is None else arguments.timeout
    with Progress() as progress:
        result = audit.audit(document, timeout=timeout, progress=progress.counter("Checking"))
    if arguments.report:
        from ..report.site import render_check

        write_files(arguments.report, render_check(result))
    if arguments.json:
        print(json.dumps(result.to_json(), indent=2, allow_nan=False))
    else:
        print(terminal.describe(result, colour=_wants_colour()))
    if arguments.report:
        print(f"Report: {arguments.report / 'index.html'}", file=sys.stderr)
    return result.exit_code


def _wants_colour() -> bool:
    capable = sys.platform != "win32" or "WT_SESSION" in os.environ
    declined = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    return sys.stdout.isatty() and capable and not declined
