"""Run native code that a bad file can crash in a process of its own."""

import faulthandler
import os
import pickle
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from typing import TypeVar

Item = TypeVar("Item")


class CrashError(RuntimeError):
    """The work ended before it had given all its items."""


def isolated(work: Callable[[], Iterator[Item]]) -> Iterator[Item]:
    """The items of `work`, as they come. Only Linux can fork safely; elsewhere a hard crash is not survived."""
    if sys.platform != "linux":
        try:
            yield from work()
        except RuntimeError as error:
            raise CrashError(str(error)) from error
        return
    reading, writing = os.pipe()
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        child = os.fork()
    if not child:
        try:
            faulthandler.disable()
            os.close(reading)
            with os.fdopen(writing, "wb") as sink:
                for item in work():
                    pickle.dump((item,), sink)
                    sink.flush()
                pickle.dump((), sink)
        finally:
            os._exit(0)
    os.close(writing)
    try:
        with os.fdopen(reading, "rb") as source:
            while message := pickle.load(source):
                yield message[0]
    except (EOFError, pickle.UnpicklingError) as error:
        raise CrashError("the geometry library crashed") from error
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
