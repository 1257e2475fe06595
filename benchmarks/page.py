"""From an edit in `trussopt ui` to the new truss on the page: python -m benchmarks.page."""

import json
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from statistics import median
from tempfile import TemporaryDirectory
from urllib.request import urlopen

from .harness import header, row

PROBLEM = """
domain = { box = [20, 10], spacing = 1 }
material = { youngs_modulus = 1, tension_limit = 1, compression_limit = 1 }
supports = [{ where = { x = 0 } }]
load_cases = [{ loads = [{ at = [20, 5], force = [0, -1] }] }]
design = { objective = "%s", volume = 1 }
"""


def redesign(call, text, height):
    """The calls that the page makes, in its order."""
    begun = time.perf_counter()
    change = [["load_cases", 0, "loads", 0, "at"], [20, height]]
    text = call("edit", text=text, changes=[change])["text"]
    call("preview", name="bracket.toml", text=text)
    job = call("start", name="bracket.toml", text=text, analysis=False, replaced=0)["job"]
    while not (news := call("progress", job=job)).get("ended"):
        pass
    assert call("run", number=news["run"])["scene"]["status"] == "optimal"
    return time.perf_counter() - begun


@contextmanager
def served(files=None):
    """A function that calls the page's server, in a copy of the folder `files`."""
    command = [sys.executable, "-m", "trussopt", "ui", "--no-browser"]
    with TemporaryDirectory() as folder:
        if files:
            shutil.copytree(files, folder, dirs_exist_ok=True)
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
            root = server.stdout.readline().strip().replace("?token=", "")

            def call(route, **given):
                with urlopen(f"{root}/api/{route}", json.dumps(given).encode()) as response:
                    return json.load(response)

            try:
                yield call
            finally:
                server.terminate()


def main():
    header("20 x 10", "median of 11 edits, s", "slowest, s")
    with served() as call:
        for objective in ("stiffness", "strength"):
            redesign(call, PROBLEM % objective, 5)
            times = [redesign(call, PROBLEM % objective, height) for height in range(11)]
            row(objective, f"{median(times):.2f}", f"{max(times):.2f}")


if __name__ == "__main__":
    main()
