"""The display that redraws itself on a terminal, and is gone when the run ends."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from rich.console import Console, Group
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from spg.cli.report import bounds_text, phase_text, search_text, size_text
from spg.core.result import Progress
from spg.formats.text import printable


@contextmanager
def live_display(name: str, greatest_score: float | None) -> Iterator[Callable[[Progress], None]]:
    """A function that draws the state of the run on stderr."""
    console = Console(stderr=True)
    spinner = Spinner("line" if console.options.ascii_only else "dots", style="green")
    live = Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False)

    def draw(progress: Progress) -> None:
        spinner.text = Text.assemble(
            (printable(name), "bold"), f"  {phase_text(progress)}  ", (_time(progress), "cyan")
        )
        size = Text(f"  {size_text(progress.size)}")
        bounds = Text(f"  {bounds_text(progress, greatest_score)}")
        bounds.highlight_regex(r"[<\d-][\d.e+%-]*", "bold")
        search = [Text(f"  {text}")] if (text := search_text(progress)) else []
        hint = Text("  Ctrl-C stops with the best tree so far", style="dim")
        with suppress(OSError):  # The terminal is gone, but the tree may be bound for a file.
            live.update(Group(spinner, size, bounds, *search, hint), refresh=True)

    live.start()
    console.show_cursor()  # Left hidden, it would stay so after Ctrl-Z or a kill.
    try:
        yield draw
    finally:
        with suppress(OSError):
            live.stop()


def _time(progress: Progress) -> str:
    minutes, seconds = divmod(int(progress.seconds), 60)
    return f"{minutes} min {seconds:02} s" if minutes else f"{progress.seconds:.1f} s"
