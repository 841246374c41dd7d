"""Times the first compile, and a ten-box order from the command line and from Python: python benchmarks/latency.py"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from random import Random
from statistics import median

import stowline


def ten_boxes(seed: int) -> dict:
    random = Random(seed)
    sides = ("length", "width", "height")
    items = [{"id": f"B{n}", "weight": 8} | {side: random.randrange(150, 600, 5) for side in sides} for n in range(10)]
    return {"containers": [random.choice(("EUR", "20GP"))], "items": items}


def timed(action: Callable[..., object], *arguments: object) -> float:
    started = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - started


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:

        def command(seed: int) -> None:
            job = Path(folder, "job.json")
            job.write_text(json.dumps(ten_boxes(seed)))
            pack = [sys.executable, "-m", "stowline", "pack", job, "-o", Path(folder, "plan.json")]
            subprocess.run(pack, check=True, capture_output=True, env=os.environ | {"NUMBA_CACHE_DIR": folder})

        print(f"first run, compiling: {timed(command, 0):.1f} s (target: under 60)")
        runs = [timed(command, seed) for seed in range(7)]
    print(f"command line: median {median(runs):.2f} s, slowest {max(runs):.2f} s (target: under 1.5)")
    stowline.pack(ten_boxes(0))
    calls = [1000 * timed(stowline.pack, ten_boxes(seed)) for seed in range(50)]
    print(f"Python: median {median(calls):.0f} ms, slowest {max(calls):.0f} ms (target: under 50)")


if __name__ == "__main__":
    main()
