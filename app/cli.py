"""The `wearproof` command: choose a subcommand, and turn what goes wrong into an exit code."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from . import __doc__ as summary
from . import __version__
from .derivations.errors import InputError

# Each is a module of `commands`, imported only when chosen, so that `--help` is instant.
COMMANDS = {
    "build": "derive, audit the papers, generate and verify code, render the report",
    "check": "audit the claims in your own file",
    "compare": "hold a table of someone's numbers against a derived result",
    "emit": "turn a formula of your own into stable, proved and measured code",
    "generate": "emit numeric code from the proved results",
    "life": "fit wear measurements and give the service life",
    "plan": "fit the tolerance model and give the inspection plan",
    "replay": "have Coq check the proofs, ours or those of your own file",
    "serve": "open the report in a browser, and check your working as you type",
}

BAD_INPUT = 2
# What a shell reports for a process ended by SIGINT or SIGPIPE.
INTERRUPTED, BROKEN_PIPE = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    _tolerate_narrow_encodings()
    if not words:
        _parser(words).print_help(sys.stderr)
        return BAD_INPUT
    try:
        arguments = _parser(words).parse_args(words)
        code: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        return _fail(str(error))
    except BrokenPipeError:
        # Python flushes once more on exit, and would complain of the same closed pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(f"{place}{error.strerror or error}")
    except KeyboardInterrupt:
        print("wearproof: interrupted", file=sys.stderr)
        return INTERRUPTED
    return code


def _parser(words: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="wearproof",
        description=summary,
        epilog="Run `wearproof COMMAND --help` for a command's options.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"wearproof {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    chosen = next((word for word in words if not word.startswith("-")), None)
    for name, purpose in COMMANDS.items():
        # An accepted abbreviation would break as soon as a later option shared its letters.
        command = commands.add_parser(name, help=purpose, allow_abbrev=False)
        if name == chosen:
            module = import_module(f".commands.{name}", __package__)
            command.description = module.__doc__
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def _tolerate_narrow_encodings() -> None:
    """On a console or in a file that has no Φ, write an escape rather than fail."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _fail(message: str) -> int:
    print(f"wearproof: error: {message}", file=sys.stderr)
    return BAD_INPUT
