"""Tasks for the pool's tests. Workers import them by name."""

import os
import signal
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
    os._exit(3)


def crash(channel):
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(60)


def exhaust(channel):
    raise MemoryError


def read_too_far(channel):
    raise EOFError("a short file")


def give_a_lambda(channel):
    return lambda: None


def give_nothing(channel):
    channel.send("half way")
    time.sleep(0.06)
    channel.send()
