"""Runs a command and is killed at its n-th statement or commit: python -m tests.services.register.dying N WORDS…"""

import os
import signal
import sys

from sqlalchemy import Engine, event

from bonifikata import main

steps = 0


def step(*_arguments):
    global steps
    steps += 1
    if steps == int(sys.argv[1]):
        os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))


for name in ("before_cursor_execute", "commit", "checkin"):
    event.listen(Engine, name, step)
status = main(sys.argv[2:])
print(steps)
sys.exit(status)
