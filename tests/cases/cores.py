"""Shares the cores among the test groups that run side by side.

Ranks that share a core with another run wait on each other, and take many times as long.
"""

import contextlib
import fcntl
import os
import time


def take(file):
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        return True
    except BlockingIOError:
        return False


def release(files):
    for file in files:
        fcntl.flock(file, fcntl.LOCK_UN)


@contextlib.contextmanager
def cores(folder, wanted):
    """Waits until that many cores are free, or all that there are.

    Serial runs fill the cores that others leave. An empty machine goes to a parallel run if one
    waits, as a serial one might then be alone on it.
    """
    available = len(os.sched_getaffinity(0))
    wanted = min(wanted, available)
    folder.mkdir(exist_ok=True)
    with contextlib.ExitStack() as files:
        turn, parallel_waits, *all_cores = (files.enter_context(open(folder / str(name), "w"))
                                            for name in ["turn", "waits", *range(available)])
        if wanted > 1:
            fcntl.flock(parallel_waits, fcntl.LOCK_SH)
        while True:
            fcntl.flock(turn, fcntl.LOCK_EX)
            free = [core for core in all_cores if take(core)]
            if len(free) >= wanted and (wanted > 1 or len(free) < available
                                        or take(parallel_waits)):
                release([*free[wanted:], parallel_waits, turn])
                break
            release([*free, turn])
            time.sleep(0.01)
        yield
