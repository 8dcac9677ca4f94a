"""A progress bar on standard error, for work that proves long."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager


@contextmanager
def progress_bar(label: str, patience: float = 1.0) -> Iterator[Callable[[float], None]]:
    """A function to tell the share done. The bar shows on a terminal, after ``patience`` s."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda share: None
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(label, total=1.0)
    due = time.monotonic() + patience
    with ExitStack() as stack:

        def update(share: float) -> None:
            bar.update(task, completed=share)
            if not bar.live.is_started and time.monotonic() >= due:
                stack.enter_context(bar)

        yield update
