"""Ownership of a C handle."""

import ctypes
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Handle:
    """Frees the handle once, and keeps a second caller out, which the GIL no longer does."""

    def __init__(self, kind: str, destroy: Callable[[ctypes.c_void_p], None]) -> None:
        self._kind = kind
        self._pointer = ctypes.c_void_p()
        self._lock = threading.Lock()
        self._free = weakref.finalize(self, destroy, self._pointer)
        self._free.atexit = False  # a daemon thread may still be inside the library

    @contextmanager
    def use(self) -> Iterator[ctypes.c_void_p]:
        if not self._lock.acquire(blocking=False):
            raise RuntimeError(f"the {self._kind} is in use by another call")
        try:
            if not self._free.alive:
                raise ValueError(f"the {self._kind} is closed")
            yield self._pointer
        finally:
            self._lock.release()

    def close(self) -> None:
        if self._free.alive:
            with self.use():
                self._free()

    def __reduce__(self) -> str:
        raise TypeError(f"a {self._kind} cannot be copied or pickled")
