"""A progress bar for terminals and notebooks."""

import sys
import time

_WIDTH = 24
_FIRST_SECONDS = 2.0


class ProgressBar:
    """Appears on standard error once work has taken a while, and is erased at the end."""

    def __init__(self, shown: bool) -> None:
        self._began = time.monotonic()
        self._next = self._began + _FIRST_SECONDS if shown and sys.stderr else float("inf")
        self._drawn = 0

    def show(self, fraction: float) -> None:
        now = time.monotonic()
        if now < self._next:
            return
        elapsed = now - self._began
        # A log keeps every line, so there they thin out.
        redraws = sys.stderr.isatty() or "ipykernel" in sys.modules
        self._next = now + (0.2 if redraws else min(elapsed, 600))
        fraction = min(max(fraction, 0), 1)
        line = f"[{'#' * int(fraction * _WIDTH):.<{_WIDTH}}] {fraction:.0%} after {elapsed:.0f} s"
        print(f"\r{line:{self._drawn}}", end="", file=sys.stderr, flush=True)
        self._drawn = len(line)

    def __enter__(self) -> "ProgressBar":
        return self

    def __exit__(self, *error: object) -> None:
        if self._drawn:
            print(f"\r{'':{self._drawn}}\r", end="", file=sys.stderr, flush=True)
