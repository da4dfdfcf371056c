"""Tasks for the pool's tests. Workers import them by name."""

import os
import time

from glpea_core import InputError


def echo(channel, value):
    print("A stray print must do no harm.")
    return os.getpid(), value, time.time_ns()


def count_on(channel):
    """Runs until it is cancelled or told to finish, for a minute at most."""
    for step in range(6000):
        channel.send((os.getpid(), step))
        if channel.finishing:
            break
        time.sleep(0.01)
    return os.getpid(), step


def refuse(channel):
    raise InputError("No such thing.")


def fail(channel):
    raise ZeroDivisionError("oops")


def die(channel):
    os._exit(1)
