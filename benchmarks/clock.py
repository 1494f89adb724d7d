"""What is timed: elapsed time or, on a machine that others keep busy, the processor's."""

import os
import time

from benchmarks.options import OPTIONS


def now() -> float:
    """In seconds. Processor time includes that of the children that have ended."""
    if not OPTIONS.cpu:
        return time.perf_counter()
    spent = os.times()
    return time.process_time() + spent.children_user + spent.children_system
