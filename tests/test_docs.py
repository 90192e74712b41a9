"""The examples in the docs and docstrings run, and the docs list what exists."""

import doctest
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import sincsum
from sincsum._formula.names import CONSTANTS, FUNCTIONS
from tools.check_site import faults

ROOT = Path(__file__).parents[1]


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


def run_examples(text, names):
    examples = doctest.DocTestParser().get_doctest(text, names, "examples", None, 0)
    failed, tried = doctest.DocTestRunner().run(examples)
    assert tried and not failed


@pytest.mark.parametrize("page", ["README.md", "docs/api.md"])
def test_python_examples(page):
    run_examples("\n".join(blocks(page, "pycon")), {})


@pytest.mark.parametrize("function", [sincsum.altsum, sincsum.enclose, sincsum.sinc_summation])
def test_docstring_examples(function):
    run_examples(function.__doc__, dict(function.__globals__))


@pytest.mark.parametrize(
    "block", blocks("README.md", "console") + blocks("docs/command.md", "console")
)
def test_command_examples(block):
    line, _, output = block.partition("\n")
    command = [sys.executable, "-m", *shlex.split(line)[1:]]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.stdout + done.stderr == output


@pytest.mark.parametrize(
    "page, names",
    [
        ("api", [*sincsum.__all__, *sincsum.Status.__members__]),
        ("command", [*FUNCTIONS, *CONSTANTS]),
    ],
)
def test_every_public_name_is_listed(page, names):
    text = (ROOT / f"docs/{page}.md").read_text("utf-8")
    assert not [name for name in names if not re.search(rf"[`#] ?{name}\b", text)]


def test_the_link_check_finds_faults(tmp_path):
    good = '<p id="top"><a href="#top"><a href="index.html"><a href="https://example.org">'
    bad = '<a href="#gone"><img src="gone.png"><script src="https://example.org/a.js"></script>'
    (tmp_path / "index.html").write_text(good + bad)
    assert [fault.split()[-1] for fault in faults(tmp_path)] == re.findall('"(.*?)"', bad)
