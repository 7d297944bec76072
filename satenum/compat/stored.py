"""What the checkpoints and certificates of earlier releases need in order to be opened."""

from typing import Any

SINCE_FIRST_RELEASE = {"optional in stored files": True}
"""The metadata of a parameter that the first release lacked. Files leave out its default."""

RENAMED = {"NumberArray": "Table", "Proposition": "Formula", "TheoryBuilder": "Theory"}
"""Classes that a Python check can reach, with the names under which checkpoints know them."""


def released_name(definition: Any) -> str:
    """The qualified name of a class or function, as the fingerprint of a check has it."""
    first, dot, rest = definition.__qualname__.partition(".")
    is_ours = (definition.__module__ or "").startswith("satenum.")
    return str((RENAMED.get(first, first) if is_ours else first) + dot + rest)


def released_keywords(constant: Any) -> Any:
    """Code holds the keywords of a call as a tuple, and `monotone` once had another name."""
    return ("hereditary",) if type(constant) is tuple and constant == ("monotone",) else constant


def as_it_was_stored(run: dict[str, Any], stored: dict[str, Any]) -> dict[str, Any]:
    """The identity of a run, in the terms of the release that wrote the stored one."""
    # The first release called the engine that "auto" took by its own name, and that one goes on.
    if (run["engine"], stored.get("engine")) == ("auto", "sat"):
        run = run | {"engine": "sat"}
    # It wrote no fingerprint of the Python checks, and knew them by their source alone.
    return {name: value for name, value in run.items() if name != "checks" or name in stored}
