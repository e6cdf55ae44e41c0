"""What is worked out from an immutable value once, and kept with it."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

Source = TypeVar("Source")
Result = TypeVar("Result")
Others = ParamSpec("Others")


def derived(work: Callable[Concatenate[Source, Others], Result]) -> Callable[Concatenate[Source, Others], Result]:
    """A cache that lives as long as the first argument, such as a problem, and never has to hash it."""

    @wraps(work)
    def kept(source: Source, /, *args: Others.args, **kwargs: Others.kwargs) -> Result:
        known: dict[object, Result] = source.__dict__.setdefault("_derived", {})
        key = work, args, *kwargs.items()
        if key not in known:
            known[key] = work(source, *args, **kwargs)
        return known[key]

    return kept
