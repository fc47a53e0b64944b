"""Measures the host's work in the main job on a GPU, part by part. It needs Linux's `perf`.

Each part is the difference between two short runs, scaled to the whole job. The program counts, with
the C library's work for it. The driver does not, since a software one also stands for the device. Nor does
the kernel, whose page faults vary tenfold in a virtual machine.
"""

import argparse
import json
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

CASE = Path(__file__).parent.parent / "cases" / "helium-bubble.json"
SAMPLES_PER_MS = 10
SYSTEM = ("[vdso]", "/libc.", "/libm.")
# A step of the main job's grid, in seconds.
STEP = 1e-7
SHORT_STEPS = 48
NO_OUTPUT = {"formats": [], "history_every": 10**9}
# Its kernels take little time, and its steps cost the host as much as any.
SMALL_GRID = [32, 8]


@dataclass(frozen=True)
class Run:
    milliseconds: float
    steps: int
    rows: int
    snapshots: int


def main_job() -> dict[str, Any]:
    case: dict[str, Any] = json.loads(CASE.read_text())
    # Earlier releases lack this key.
    del case["units"]
    return case


def host_milliseconds(record: Path, program: Path) -> float:
    script = ["perf", "script", "--input", str(record), "--fields", "tid,ip,dso"]
    lines = subprocess.run(script, check=True, capture_output=True, text=True).stdout.splitlines()
    is_own: dict[str, bool] = {}
    count = 0
    for thread, _, library in (line.split(maxsplit=2) for line in lines):
        # These work for whichever code the thread was last seen in.
        if not any(name in library for name in SYSTEM):
            is_own[thread] = library == f"({program})"
        count += is_own.get(thread, False)
    return count / SAMPLES_PER_MS


def run(program: Path, case: dict[str, Any], backend: str = "gpu") -> Run:
    with tempfile.TemporaryDirectory() as name:
        path, out, record = (Path(name) / part for part in ("case.json", "out", "perf.data"))
        path.write_text(json.dumps(case))
        perf = f"perf record --quiet --event cpu-clock:u --freq {1000 * SAMPLES_PER_MS} --output".split()
        options = ["--backend", backend, "--out", str(out), "--quiet"]
        subprocess.run([*perf, record, program, "run", path, *options], check=True)
        summary = json.loads((out / "summary.json").read_text())
        rows = len((out / "history.csv").read_text().splitlines()) - 1
        work = host_milliseconds(record, program)
        return Run(work, summary["steps"], rows, len(summary["snapshots"]))


def short_cases() -> dict[str, dict[str, Any]]:
    """They begin as the shock meets the bubble."""
    case = main_job()
    case["regions"][1]["lower"][0] = 0.025
    count = len(case["output"]["times"]) + 1

    def lasting(steps: int, output: dict[str, Any]) -> dict[str, Any]:
        return case | {"time": {"end": steps * STEP}, "output": NO_OUTPUT | output}

    pictures = case["output"] | {"times": [n * STEP for n in range(1, count)]}
    small = {"domain": case["domain"] | {"cells": SMALL_GRID}}
    return {
        "bare": lasting(1, {}),
        "steps": lasting(SHORT_STEPS, {}),
        "rows": lasting(SHORT_STEPS, {"history_every": 1}),
        "snapshots": lasting(count, pictures),
        "few small steps": lasting(1, {}) | small,
        "many small steps": lasting(10**5, {}) | small,
    }


def parts(whole: Run, runs: dict[str, Run]) -> dict[str, float]:
    def each(more: str, less: str, count: str) -> float:
        extra: int = getattr(runs[more], count) - getattr(runs[less], count)
        return (runs[more].milliseconds - runs[less].milliseconds) / extra

    found = {
        "Start, checkpoint and report": runs["bare"].milliseconds,
        "Steps": each("many small steps", "few small steps", "steps") * whole.steps,
        "History": each("rows", "steps", "rows") * whole.rows,
        "Snapshots": runs["snapshots"].milliseconds - runs["bare"].milliseconds,
    }
    return found | {"All": sum(found.values())}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("others", nargs="*", type=Path, help="further builds, to compare with")
    parser.add_argument("--rounds", type=int, default=3, help="how often each run repeats")
    options = parser.parse_args()
    programs = [path.resolve() for path in [Path(os.environ["TWOFLUID"]), *options.others]]

    # Threads that run side by side slow each other, which would count as work.
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    best: dict[Path, dict[str, Run]] = {program: {} for program in programs}
    for _ in range(options.rounds):
        for name, case in short_cases().items():
            for program, runs in best.items():
                new = run(program, case)
                runs[name] = min(runs.get(name, new), new, key=lambda one: one.milliseconds)
    columns = [parts(run(program, main_job(), "cpu"), runs) for program, runs in best.items()]
    print(f"{'CPU milliseconds':30}", *(f"{program.name:>12}" for program in programs))
    for part in columns[0]:
        print(f"{part:30}", *(f"{column[part]:12.0f}" for column in columns))


if __name__ == "__main__":
    main()
