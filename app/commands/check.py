"""Audit a document as it stands, or the claims in an audit file.

Exits with 1 if something is refuted, else 3 if something is undecided or unread, else 0.
Bad input exits with 2.
"""

from __future__ import annotations

import argparse
import json
import os
import sys
from pathlib import Path

_EXAMPLE = r"""A document is LaTeX, Markdown, reStructuredText, a notebook or a Word file.
An audit file states the formulas and their domains itself, like this one:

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
    parser.add_argument("file", metavar="FILE", help="the document or the audit file")
    parser.add_argument(
        "--with", dest="corrections", metavar="FILE", help="lay corrections over the document"
    )
    parser.add_argument(
        "--draft", type=Path, metavar="FILE", help="write the audit file that was inferred"
    )
    parser.add_argument("--json", action="store_true", help="print the findings as JSON")
    parser.add_argument("--report", type=Path, metavar="DIR", help="also write an HTML report")
    parser.add_argument(
        "--timeout",
        type=float,
        metavar="SECONDS",
        help="the time for each claim, after which it is undecided (default: 6; audit file: 30)",
    )


def run(arguments: argparse.Namespace) -> int:
    from ..derivations.documents import formats, terminal
    from ..derivations.documents.checking import check
    from ..derivations.errors import InputError
    from ..output import refuse_foreign, write_files
    from ..progress import Progress

    is_document = formats.format_of(arguments.file) is not None
    if arguments.draft:
        if not is_document:
            raise InputError(f"{arguments.file}: --draft goes with a document")
        refuse_foreign(arguments.draft.parent, [arguments.draft.name])
    if arguments.report:
        refuse_foreign(arguments.report, ["index.html"])
    with Progress() as progress:
        stages = progress.stage if is_document and not arguments.json else progress.counter
        result = check(
            arguments.file,
            timeout=arguments.timeout,
            corrections=arguments.corrections,
            stages=stages,
        )
    if arguments.draft:
        from ..derivations.documents.draft import draft

        write_files(arguments.draft.parent, {arguments.draft.name: draft(result)})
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
