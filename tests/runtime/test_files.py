"""Files that another program has open. Only Windows cannot replace them; elsewhere we pretend."""

import contextlib
import random
import sys
from pathlib import Path

import pytest

from latwe import InputError, search
from latwe.optimal import checkpoint, fewest
from latwe.runtime import files


@pytest.fixture
def hold(monkeypatch):
    """Open a file as another program would."""
    held, replace = [], Path.replace

    def refusing(draft, path):
        if any(Path(file.name) == path and not file.closed for file in held):
            raise PermissionError
        replace(draft, path)

    if sys.platform != "win32":
        monkeypatch.setattr(files, "WINDOWS", True)
        monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(files, "RETRY_SECONDS", (0.001, 0.002))
    with contextlib.ExitStack() as stack:
        yield lambda path: held.append(stack.enter_context(path.open("rb"))) or held[-1]


def test_a_file_that_is_soon_let_go_is_replaced(tmp_path, hold, monkeypatch):
    (path := tmp_path / "rule.txt").write_bytes(b"old")
    other = hold(path)
    monkeypatch.setattr(files.time, "sleep", lambda pause: pause == 0.002 and other.close())
    files.write(path, b"new")
    assert other.closed and path.read_bytes() == b"new"


def test_a_file_that_stays_open_is_untouched(tmp_path, hold):
    (path := tmp_path / "rule.txt").write_bytes(b"old")
    hold(path)
    with pytest.raises(InputError, match="another program has it open"):
        files.write(path, b"new")
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"old"


def test_a_search_outlasts_a_checkpoint_that_is_open(tmp_path, hold, monkeypatch):
    path, save, saves = tmp_path / "state.json", checkpoint.save, []

    def second_is_blocked(*arguments):
        saves.append(None)
        with hold(path) if len(saves) == 2 else contextlib.nullcontext():
            save(*arguments)

    monkeypatch.setattr(checkpoint, "save", second_is_blocked)
    monkeypatch.setattr(fewest, "SAVE_SECONDS", -1)
    monkeypatch.setattr(fewest, "LOCAL_TASK_SECONDS", 0)
    with pytest.warns(UserWarning, match="the search goes on"):
        assert search(4, 4, checkpoint=path).rule.N == 45
    assert b'"finished": true' in path.read_bytes()


@pytest.mark.parametrize("extra", [-1, 0, 1, 5000])
def test_a_file_is_read_whole_around_the_first_buffer(tmp_path, extra):
    content = random.Random(0).randbytes(files.FIRST_BYTES + extra)
    (tmp_path / "long").write_bytes(content)
    assert files.read(tmp_path / "long") == content
