"""Times `srm.read` on the address of a simulated tracker on this machine, and measures its memory."""

import multiprocessing
import sys
import time
import tracemalloc
from multiprocessing.connection import Connection
from pathlib import Path

import srm_widgets as srm

SIZES = (10_000, 100_000)


def serve(kind: str, issues: int, pipe: Connection) -> None:
    """In a process of its own, so that only the reader is measured."""
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "servers"))
    from mock_trackers import serving

    with serving(kind, issues, 100) as tracker:
        pipe.send(tracker.address)
        pipe.recv()


def main() -> None:
    for kind in ("github", "jira_cloud"):
        for issues in SIZES:
            ours, theirs = multiprocessing.Pipe()
            (server := multiprocessing.Process(target=serve, args=(kind, issues, theirs))).start()
            address, times = ours.recv(), []
            for _ in range(3):
                start = time.process_time()
                srm.read(address)
                times.append(time.process_time() - start)
            tracemalloc.start()
            srm.read(address)
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            ours.send(None)
            server.join()
            print(f"{kind}, {issues:,} issues: {min(times):.2f} s on the processor, {peak / 1e6:.0f} MB at the peak")


if __name__ == "__main__":
    main()
