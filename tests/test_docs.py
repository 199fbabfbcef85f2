"""The manual's examples are run: pycon blocks as doctests, and console blocks in a shell."""

import doctest
import os
import re
import shutil
import subprocess
import sys

import click
import pytest
from support import ROOT, SAMPLES, run

from sat2clique import limits
from sat2clique.cli import commands

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
OPTION = re.compile(r"--[a-z][a-z-]*")
EXIT_CODES = {"SATISFIABLE": 10, "UNSATISFIABLE": 20, "OPTIMUM FOUND": 30, "NOT VERIFIED": 1}
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def exit_code(command, output):
    """That of a closing comment `# exits 3`, or else that of the `s` line shown, or else 0."""
    if stated := re.search(r"# exits (\d+)", command):
        return int(stated[1])
    answer = re.search(r"^s (.*)", output, re.M)
    return EXIT_CODES.get(answer[1], 0) if answer else 0


def run_console(block):
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", command.replace(".venv/bin/", "")],
            env={**os.environ, "PATH": path, "COLUMNS": "100"},
            capture_output=True,
            text=True,
        )
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(expected, done.stdout, flags), done
        hint = f"if that is right, end the command with '# exits {done.returncode}'"
        assert done.returncode == exit_code(command, expected), (hint, done)


@each_page
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path / "cnf_samples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, block in re.findall(r"^```(pycon|console)\n(.*?)^```", page.read_text(), re.M | re.S):
        if kind == "console":
            run_console(block)
            continue
        test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
        runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
        assert not runner.run(test, clear_globs=False).failed
        names = test.globs


@each_page
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("command", commands.list_commands(click.Context(commands)))
def test_each_command_has_an_example_and_documented_options(command):
    help_text = run(command, "--help").stdout
    assert re.search(rf"Examples?:.*sat2clique {command} ", help_text, re.S)
    manual = (ROOT / "docs/commands.md").read_text()
    sections = re.split(r"^## ", manual, flags=re.M)
    relevant = [text for text in sections if re.match(rf".*\b{command}\b|In every command", text)]
    options = set(OPTION.findall(help_text.partition("Options:")[2])) - {"--help"}
    assert options - set(OPTION.findall("".join(relevant))) == set()


def test_every_limit_is_stated():
    page = (ROOT / "docs/limits.md").read_text()
    for name, value in vars(limits).items():
        if name.isupper():
            spellings = [f"{value:,}", f"{value / 2**20:g} MiB", f"{value / 2**30:g} GiB"]
            assert any(spelling in page for spelling in spellings), name
