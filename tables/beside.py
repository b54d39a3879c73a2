"""Work that frees the GIL, done on a second core."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress


@contextmanager
def beside[T](work: Callable[[], T]) -> Iterator[Callable[[], T]]:
    """Start `work` in a thread, and give the function that waits for its result."""
    with ThreadPoolExecutor(1) as pool:
        with suppress(RuntimeError):  # no thread starts once the program's main one has ended
            work = pool.submit(work).result
        yield work
