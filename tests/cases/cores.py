"""Shares the cores among the test groups that run side by side.

Ranks that share a core with another run wait on each other, and take many times as long.
"""

import contextlib
import fcntl
import os
import time


@contextlib.contextmanager
def cores(folder, wanted):
    """Waits until that many cores are free, or all that there are."""
    available = len(os.sched_getaffinity(0))
    folder.mkdir(exist_ok=True)
    with contextlib.ExitStack() as files:
        free = [files.enter_context(open(folder / str(core), "w")) for core in range(available)]
        with open(folder / "queue", "w") as queue:
            fcntl.flock(queue, fcntl.LOCK_EX)
            while len(free) > max(available - wanted, 0):
                try:
                    fcntl.flock(free[0], fcntl.LOCK_EX | fcntl.LOCK_NB)
                    free.pop(0)
                except BlockingIOError:
                    free.append(free.pop(0))
                    time.sleep(0.005)
        yield
