"""How the kernel is compiled and cached."""

from __future__ import annotations

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import networkx as nx
import numba
from llvmlite.binding import Linkage, parse_assembly
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.extending import intrinsic
from platformdirs import user_cache_path

from solver.annealing.cache_files import check_cache_of

F = TypeVar("F", bound=Callable[..., Any])

# The kernel allocates nothing, and counting references to its arrays would cost more than the search itself.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
SOURCES = (
    "annealing/kernel/*.py",
    "annealing/compiler.py",
    "annealing/cache_files.py",
    "annealing/addressing.py",
    "rules/kind.py",
    "rules/numbers.py",
    "rules/kinds/*.py",
)


@cache
def cache_directory() -> Path | None:
    """A folder for this exact kernel: numba alone misses changes to a callee in another file."""
    digest = hashlib.sha256()
    for pattern in SOURCES:
        for source in sorted(Path(__file__).parents[1].glob(pattern)):
            digest.update(source.read_bytes())
    folder = Path(os.environ.get("PUVTT_CACHE") or user_cache_path("puvtt")) / f"kernel-{digest.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


class Unlinked(JITCodeLibrary):  # type: ignore[misc]
    """A function's code without that of the helpers it calls.

    numba would link each helper into all its callers, and optimise it again at every level: most of the compile time.
    """

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.helpers: list[Unlinked] = []

    def add_linking_library(self, library: Any) -> None:
        if isinstance(library, Unlinked):
            self.helpers.append(library)
        else:
            super().add_linking_library(library)


class Helper(Unlinked):
    """Only its copies in the entry points are ever run, so it is neither optimised nor turned into machine code."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        # numba stores a pointer in the function's environment, so that much must exist.
        names = [found.name for found in self._final_module.global_variables if found.linkage == Linkage.common]
        stub = parse_assembly("\n".join(f'@"{name}" = common global ptr null' for name in names))
        self._codegen._add_module(stub)
        self._codegen._engine.finalize_object()
        self._finalized = True


class Linked(Unlinked):
    def finalize(self) -> None:
        calls = nx.DiGraph()
        waiting: list[Unlinked] = [self]
        while waiting:
            caller = waiting.pop()
            waiting += {helper for helper in caller.helpers if helper not in calls}
            calls.add_edges_from((caller, helper) for helper in caller.helpers)
        # Callers come first, since the linker drops a function that nothing calls yet.
        for helper in list(nx.topological_sort(calls))[1:]:
            JITCodeLibrary.add_linking_library(self, helper)
        super().finalize()

    def _optimize_final_module(self) -> None:
        # Each entry point has its own copy of a helper.
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        super()._optimize_final_module()


def pipeline(library: type[Unlinked]) -> Any:
    class Pipeline(Compiler):  # type: ignore[misc]
        def compile_extra(self, function: Any) -> Any:
            self.state.library = library(self.state.targetctx.codegen(), function.__qualname__)
            self.state.library.enable_object_caching()
            return super().compile_extra(function)

    return Pipeline


def entry(function: F) -> F:
    """Called from Python. It lets go of the interpreter lock, so threads run it side by side."""
    config: Any = numba.config
    folder, before = cache_directory(), config.CACHE_DIR
    config.CACHE_DIR = str(folder or "")
    try:
        compiled = numba.njit(nogil=True, cache=bool(folder), pipeline_class=pipeline(Linked), **OPTIONS)(function)
    finally:
        config.CACHE_DIR = before
    if folder:
        check_cache_of(compiled)
    return cast(F, compiled)


def _helper(function: F, forceinline: bool) -> F:
    dispatcher = numba.njit(
        no_cpython_wrapper=True, forceinline=forceinline, pipeline_class=pipeline(Helper), **OPTIONS
    )(function)
    template_for = dispatcher.get_call_template

    def widened(arguments: Any, keywords: Any) -> Any:
        # Otherwise numba compiles the function again for each literal and width of integer that it is given.
        plain = [numba.types.unliteral(kind) for kind in arguments]
        return template_for([numba.int64 if isinstance(k, numba.types.Integer) else k for k in plain], keywords)

    dispatcher.get_call_template = widened
    return cast(F, dispatcher)


def inner(function: F) -> F:
    """Called only from compiled code."""
    return _helper(function, forceinline=False)


def inline(function: F) -> F:
    """Called only from compiled code, so often that the call itself would show."""
    return _helper(function, forceinline=True)


def _instruction(name: str) -> Callable[[int], int]:
    def typed(_context: Any, _value: Any) -> Any:
        def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            zero_is_undefined = [] if name == "ctpop" else [context.get_constant(numba.boolean, False)]
            return getattr(builder, name)(arguments[0], *zero_is_undefined)

        return numba.int64(numba.int64), emit

    typed.__name__ = typed.__qualname__ = name
    return cast(Callable[[int], int], intrinsic(typed))


ones = _instruction("ctpop")
leading_zeros = _instruction("ctlz")
trailing_zeros = _instruction("cttz")
