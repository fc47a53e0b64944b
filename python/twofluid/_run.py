"""A case from its start to its end."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _native, _settings
from ._progress import Progress
from ._result import Result
from ._settings import CaseLike, Cells


def run(
    case: CaseLike,
    out: str | os.PathLike[str] | None = None,
    *,
    cells: Cells | None = None,
    set: Mapping[str, Any] | None = None,
    backend: str = "auto",
    precision: str | None = None,
    device: str | int | None = None,
    threads: int | None = None,
    resume: bool = False,
    overwrite: bool = False,
    progress: bool = True,
) -> Result:
    """Solves a case and writes its results, as `twofluid run` does.

    Ctrl-C saves a checkpoint before it raises, and `resume=True` goes on from there.

    Args:
        case: The name of a bundled case, the path of a case file, or a dict of the same keys.
        out: The folder for the results. The default is `out/<case name>`.
        cells: Another grid, such as `[400, 100]`.
        set: Overrides of any keys, such as `{"scheme.cfl": 0.3}`.
        backend: `auto`, `gpu`, `cpu` or `reference`.
        precision: `f32`, the default, or `f64`.
        device: A GPU, as `twofluid devices` lists it.
        threads: How many threads work on the host. The default is all.
        resume: Go on from the folder's checkpoint.
        overwrite: Replace the results in the folder.
        progress: Show a line of progress on standard error.

    Raises:
        CaseError: The case or an option is wrong, or the folder holds results already.
        RunError: The run failed. Its folder holds the last good state.
    """
    checked = _settings.load(case, cells, set, resume=bool(resume), out=out)
    options = _settings.options(backend, precision, device, threads)
    folder = Path("out", checked.name) if out is None else Path(out)
    with Progress(checked.name, checked.end, progress) as line, _settings.without_wayland():
        _native.run(checked, options, folder, bool(resume), bool(overwrite), line)
    return Result(folder)
