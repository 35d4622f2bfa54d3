"""Making the next items on another thread while the caller works on the earlier ones."""

from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import TypeVar

Item = TypeVar("Item")


def read_ahead(items: Iterator[Item], depth: int, batch: int = 8, thread: str = "ahead") -> Generator[Item]:
    """The same items, made up to `depth` early and `batch` at a time. Closing it ends the thread, then the items."""
    worker = ThreadPoolExecutor(1, thread)
    try:
        coming = deque(worker.submit(list, islice(items, batch)) for _ in range(depth // batch))
        while ready := coming.popleft().result():
            coming.append(worker.submit(list, islice(items, batch)))
            yield from ready
    finally:
        worker.shutdown(cancel_futures=True)
        if isinstance(items, Generator):
            items.close()
