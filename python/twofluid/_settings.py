"""From a caller's Python values to a checked case and its options."""

from __future__ import annotations

import contextlib
import json
import math
import operator
import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias

from . import _native
from ._errors import CaseError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

CaseLike: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]
Cells: TypeAlias = SupportsIndex | Sequence[SupportsIndex] | str

# Deeper than any case, and short of the interpreter's own limit.
_MAX_DEPTH = 64


def load(
    case: CaseLike,
    cells: Cells | None,
    overrides: Mapping[str, Any] | None,
    initial: Mapping[str, ArrayLike] | None = None,
    resume: bool = False,
    out: str | os.PathLike[str] | None = None,
) -> _native.Case:
    sets = [(key, _override(value, key)) for key, value in _items(overrides, "set")]
    if cells is not None:
        counts = re.split("[xX×,]", cells) if isinstance(cells, str) else _plain(cells, "cells")
        counts = counts if isinstance(counts, list) else [counts]
        sets.append(("domain.cells", f"[{', '.join(map(str, counts))}]"))
    arrays = [_array(name, values) for name, values in _items(initial, "initial")]
    folder = None if out is None else os.fspath(out)
    if isinstance(case, Mapping):
        return _native.Case("", json.dumps(_plain(case, "")), sets, arrays, resume, folder)
    if isinstance(case, str | os.PathLike):
        return _native.Case(os.fspath(case), None, sets, arrays, resume, folder)
    raise CaseError(f"the case is a {type(case).__name__}. Give a name, a path or a dict.")


def options(
    backend: str, precision: str | None, device: str | int | None, threads: int | None
) -> _native.Options:
    try:
        count = None if threads is None else operator.index(threads)
        precision, device = (None if each is None else str(each) for each in (precision, device))
        return _native.Options(str(backend), precision, device, count)
    except (TypeError, OverflowError):
        raise CaseError(f"`threads` is {threads!r}. Give a whole number, from 1.") from None


@contextlib.contextmanager
def without_wayland() -> Iterator[None]:
    """Mesa looks for a Wayland display, and prints an error where there is no folder for one."""
    is_needed = sys.platform == "linux" and not (
        {"XDG_RUNTIME_DIR", "WAYLAND_DISPLAY"} & set(os.environ)
    )
    if is_needed:
        os.environ["WAYLAND_DISPLAY"] = os.devnull
    try:
        yield
    finally:
        if is_needed:
            os.environ.pop("WAYLAND_DISPLAY", None)


def _items(given: Mapping[str, Any] | None, argument: str) -> list[tuple[str, Any]]:
    if given is None:
        return []
    if not isinstance(given, Mapping):
        raise CaseError(f"`{argument}` is a {type(given).__name__}. Give a dict.")
    return [(str(key), value) for key, value in given.items()]


def _override(value: Any, key: str) -> str:
    return json.dumps(_plain(value, key), ensure_ascii=False)


def _plain(value: Any, key: str, depth: int = 0) -> Any:
    """What JSON can hold. NumPy's numbers and arrays become Python's."""
    if depth > _MAX_DEPTH:
        raise CaseError(f"{key[:60]}…: it is nested too deeply. Does it contain itself?")
    if hasattr(value, "dtype") and hasattr(value, "tolist"):
        value = float(value) if value.dtype.kind == "f" and value.shape == () else value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {
            str(name): _plain(item, f"{key}.{name}".lstrip("."), depth + 1)
            for name, item in value.items()
        }
    if isinstance(value, list | tuple | range):
        return [_plain(item, f"{key}[{index}]", depth + 1) for index, item in enumerate(value)]
    if isinstance(value, float) and not math.isfinite(value):
        raise CaseError(f"{key}: it is {value}. Give a finite number.")
    if value is None or isinstance(value, str | int | float):
        return value
    raise CaseError(
        f"{key}: a case cannot hold a {type(value).__name__}. Give a number, a text, a list or a dict."
    )


def _array(name: str, values: ArrayLike) -> tuple[str, tuple[int, ...], bytes]:
    import numpy as np

    try:
        array = np.asanyarray(values).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError):
        raise CaseError(f"initial.{name}: it is not an array of real numbers. Give one.") from None
    return name, array.shape, np.ma.filled(array, np.nan).tobytes()
