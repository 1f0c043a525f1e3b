"""What the commands print: results on stdout; progress, findings and errors on stderr."""

import io
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console, RenderableType
from rich.text import Text

from reporting.terminal import plain

out = Console(soft_wrap=True, highlight=False)
err = Console(stderr=True, soft_wrap=True, highlight=False)
_COLOURS = {"error": "red", "warning": "yellow"}


def use_utf8() -> None:
    """Under cron or a Windows pipe the default encoding cannot hold every SOE's name."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")


def say(text: str) -> None:
    out.print(plain(text))


def show(part: RenderableType) -> None:
    out.print(part, soft_wrap=isinstance(part, Text))  # a table wraps within its cells


def note(text: str) -> None:
    err.print(plain(text))


def complain(severity: str, lines: Sequence[str]) -> None:
    for line in lines:
        err.print(plain(f"{severity}: ", _COLOURS[severity]) + plain(line))


@contextmanager
def progress(animated: bool) -> Iterator[Callable[[str], None]]:
    """A spinner on a terminal, and a line for each step anywhere else."""
    started = time.monotonic()
    if animated and err.is_terminal:
        with err.status("Starting") as status:
            yield status.update
    else:
        yield lambda step: note(f"[{time.monotonic() - started:5.1f} s] {step}")
