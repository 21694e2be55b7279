"""Every example in the README and the manual gives what it says."""

import doctest
import importlib.util
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import latwe

ROOT = Path(__file__).parents[1]
PAGES = {
    page.relative_to(ROOT).as_posix(): page
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
}


def blocks(page, language):
    text = PAGES[page].read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")])
def test_python_examples(page):
    text = "\n".join(blocks(page, "pycon"))
    runnable = text if importlib.util.find_spec("qmcpy") else text.partition(">>> import qmcpy")[0]
    examples = doctest.DocTestParser().get_doctest(runnable, {}, page, page, 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert result.attempted and not result.failed
    if runnable != text:
        pytest.skip("the last example needs qmcpy")


@pytest.mark.skipif(sys.platform == "win32", reason="the examples are written for bash")
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")])
def test_command_examples(page, tmp_path):
    shell = (
        f'python() {{ "{sys.executable}" "$@"; }}; latwe() {{ python -m latwe "$@"; }}; exec 2>&1'
    )
    environment = os.environ | {"PYTHONPATH": str(Path(latwe.__file__).parents[1])}
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, _, expected = example.partition("\n")
        script = ["bash", "-c", f"{shell}; {command}"]
        found = subprocess.run(script, cwd=tmp_path, env=environment, stdout=subprocess.PIPE)
        output = found.stdout.decode()
        assert doctest.OutputChecker().check_output(expected, output, doctest.ELLIPSIS), output


def test_the_first_command_of_the_readme(run):
    status, out, _ = run(*blocks("README.md", "sh")[0].rpartition("bin/latwe")[2].split())
    assert status == 0 and "W(1) =" in out


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    text = PAGES[page].read_text(encoding="utf-8")
    for name, anchor in re.findall(r"\]\((?!https:)([^)#]+)#?([^)]*)\)", text):
        assert (PAGES[page].parent / name).exists()
        if anchor:
            target = (PAGES[page].parent / name).read_text(encoding="utf-8").lower()
            assert f"# {anchor.replace('-', ' ')}\n" in target.replace("`", "").replace("-", " ")


def test_every_public_name_is_in_the_manual():
    text = "".join(PAGES[page].read_text(encoding="utf-8") for page in PAGES if "reference" in page)
    assert [name for name in latwe.__all__ if f"`{name}" not in text] == []
