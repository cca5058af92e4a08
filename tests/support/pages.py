"""Run the `sh`, `console` and `python` blocks of a page. `test_docs.py` has the conventions."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

BLOCK = re.compile(r"(?ms)^(?: *<!-- file: (\S+) -->\n+)?( *)```(\w*)\n(.*?)^\2```")
PROMPT = re.compile(r"(?m)^\$ ((?:.*\\\n)*.*\n)")

# The bash that Windows finds first belongs to its Linux subsystem, which lacks this environment.
needs_bash = pytest.mark.skipif(
    sys.platform == "win32" or not shutil.which("bash"), reason="it needs bash on a POSIX system"
)

# Installing is tried by test_install.py, and the test run itself is one of these commands.
# Benchmarks take minutes. Each of these is checked for what it names, and is not carried out.
STAND_INS = r"""
set -e
pip() { :; }
make() { command make --dry-run "$@" >/dev/null; }
pytest() { for word; do [[ $word != tests* ]] || test -e "${word%%::*}"; done; }
python() {
  case "$1 $2" in
    "-m pip" | "-m venv") ;;
    "-m pytest") pytest "$@" ;;
    benchmarks/*) command python -m py_compile "$1" ;;
    *) command python "$@" ;;
  esac
}
python3() { python "$@"; }
"""


def blocks(page):
    for name, indent, language, text in BLOCK.findall(page.read_text("utf-8")):
        yield name, language, re.sub(f"(?m)^{indent}", "", text)


def commands(text):
    text = re.sub(r"(?m)^(git clone|cd wearproof|(source|\.) \S*activate)\b.*", ":", text)
    text = re.sub(r"(?m)(?<!\S)\.venv/bin/", "", text)
    text = re.sub(r"(?m)^\.ci/run\b", "bash -n .ci/run", text)
    return re.sub(r"(?m)\s+# exits (\d+)\b.*", r" && exit 99 || test $? = \1", text)


def script_of(page):
    """One shell script, and what each file in its folder `$SHOWN` should come to hold."""
    parts, shown, snippets = [STAND_INS], [], []
    for name, language, text in [*blocks(page), ("", "sh", "")]:
        if name:
            path = shlex.quote(name)
            parts.append(f'mkdir -p "$(dirname {path})"; printf %s {shlex.quote(text)} >{path}')
        elif language == "python":
            snippets.append(text)
        elif language in ("sh", "bash", "console"):
            if snippets:  # the Python blocks between two shell blocks share a process
                parts.append(f"printf %s {shlex.quote(''.join(snippets))} | command python -")
                snippets = []
            if language != "console":
                parts.append(commands(text))
                continue
            pieces = PROMPT.split(text)[1:]
            for command, output in zip(pieces[::2], pieces[1::2], strict=True):
                parts.append(f'{{ {commands(command)}}} >"$SHOWN/{len(shown)}" 2>&1')
                shown.append(output)
    return "\n".join(parts), shown


def missing_line(shown, printed):
    """The first line shown that was not printed after the one before it."""
    lines = (" ".join(line.split()) for line in printed.splitlines())
    for line in shown.splitlines():
        pattern = ".*".join(re.escape(" ".join(part.split())) for part in line.split("..."))
        if pattern not in ("", ".*") and not any(re.fullmatch(pattern, each) for each in lines):
            return line
    return None


def fault_of(page, folder, compare=True):
    script, shown = script_of(page)
    (outputs := folder / ".shown").mkdir()
    folders = [sysconfig.get_path("scripts"), str(Path(sys.executable).parent), os.environ["PATH"]]
    settings = {"PATH": os.pathsep.join(folders), "SHOWN": str(outputs), "PYTHONUNBUFFERED": "1"}
    done = subprocess.run(
        ["bash", "-c", script],
        cwd=folder,
        env=os.environ | settings,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=600,
    )
    printed = [(outputs / str(n)).read_text("utf-8") for n in range(len(os.listdir(outputs)))]
    if done.returncode:
        return "\n".join([f"exit {done.returncode}", *printed[-1:], done.stdout, done.stderr])
    for expected, output in zip(shown, printed, strict=True):
        if compare and (line := missing_line(expected, output)):
            return f"The page shows\n{line}\nbut this was printed:\n{output}"
    return ""
