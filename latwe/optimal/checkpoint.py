"""The checkpoint file of a search. docs/reference/formats.md describes it."""

import hashlib
import json
import os
from dataclasses import dataclass
from typing import Any

from ..construction.goals import Fewest
from ..degrees.degree import degree
from ..errors import InputError
from ..rule import LatticeRule
from ..runtime import files
from ..runtime.integers import from_text, quote, to_json
from .space import Unit

FORMAT = "latwe-search"
VERSION = 1
GOAL_KEYS = ("s", "degree", "max_rank")


@dataclass
class State:
    """Everything before `position` is ruled out. `rule` is the best known, if there is any."""

    goal: Fewest
    position: Unit
    rule: LatticeRule | None = None
    finished: bool = False


def save(path: files.Location, state: State) -> None:
    """Write the state in one step."""
    content = {
        "format": FORMAT,
        "version": VERSION,
        **{key: getattr(state.goal, key) for key in GOAL_KEYS},
        "position": state.position._asdict(),
        "generators": state.rule.generators if state.rule else None,
        "finished": state.finished,
    }
    files.write(path, f"{to_json({**content, 'sha256': _digest(content)})}\n".encode())


def load(path: files.Location, goal: Fewest) -> State | None:
    """The saved state of this search, or None if the file is not there yet, or is empty."""
    name = files.name_of(path)
    if name == "-":
        raise InputError("a checkpoint must be a file, not standard input")
    if not os.path.exists(name) or not (text := files.read(name)):
        return None
    try:
        content = json.loads(text, parse_int=from_text)
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f"{name} is not a checkpoint of a search, or is damaged; it is untouched")
    if content.get("version") != VERSION:
        raise InputError(
            f"{name} has checkpoint version {quote(content.get('version'))}, and this latwe "
            f"reads version {VERSION}; it is untouched"
        )
    try:
        state = _state(content)
    except (KeyError, TypeError, ValueError, RecursionError):
        raise InputError(f"the checkpoint {name} is damaged; it is untouched") from None
    if state.goal != goal:
        raise InputError(
            f"{name} is the checkpoint of a different search ({_describe(state.goal)}, "
            f"not {_describe(goal)}); it is untouched"
        )
    return state


def _state(content: dict[str, Any]) -> State:
    # One wrong digit in the position would give a false theorem, hence the checksum.
    asked = [content[key] for key in GOAL_KEYS]
    goal, position = Fewest(*asked), Unit(**content["position"])
    if content.pop("sha256") != _digest({**content, "position": position._asdict()}):
        raise ValueError
    if any(type(x) is not int or x < 0 for x in (*asked, *position)):
        raise ValueError
    state = State(goal, position, None, content["finished"])
    if state.finished or content["generators"] is not None:
        state.rule = LatticeRule.from_generators(content["generators"])
        if state.rule.s != goal.s or degree(state.rule) < goal.degree:
            raise ValueError
    return state


def _digest(content: dict[str, Any]) -> str:
    return hashlib.sha256(to_json(dict(sorted(content.items()))).encode()).hexdigest()


def _describe(goal: Fewest) -> str:
    return f"s={goal.s}, degree={goal.degree}, max_rank={goal.max_rank}"
