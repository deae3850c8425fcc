"""Progress on standard error, shown only once the work has proved long."""

import sys
from time import monotonic
from typing import Any


def say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


class Progress:
    """Call it with a label and the share done. A log file gets a line every half minute in place of a bar."""

    def __init__(self) -> None:
        self._start, self._label, self._share, self._logged = monotonic(), "", 0.0, monotonic() - 25
        self._bar: Any = None

    def __call__(self, label: str, share: float) -> None:
        now = monotonic()
        if not sys.stderr.isatty():
            if now - self._logged > 30:
                self._logged = now
                say(f"{label}: {100 * share:.0f} % after {now - self._start:.0f} s")
        elif now - self._start > 1.5:
            from tqdm import tqdm

            if self._bar is None or label != self._label or share < self._share:
                self.close()
                look = "{desc}: {percentage:3.0f} % |{bar}| {remaining} left"
                self._bar = tqdm(desc=label, total=1.0, initial=share, bar_format=look, leave=False, miniters=0)
            self._bar.update(min(share, 1.0) - self._bar.n)
        self._label, self._share = label, share

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None
