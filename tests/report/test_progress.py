import io
import sys

import pytest

from pgraph.model.results import Progress
from pgraph.report import progress
from pgraph.report.progress import count_line, count_text, progress_line, search_text

STATE = Progress(proven=2, found=3, best=200.0, bound=150.0, seconds=75.2)


class Terminal(io.StringIO):
    now = 0.0

    def isatty(self):
        return True

    def monotonic(self):
        return self.now

    def screen(self):
        line = ""
        for stroke in self.getvalue().split("\r"):
            line = stroke + line[len(stroke) :]
        return line.rstrip()


def terminal_for(monkeypatch):
    terminal = Terminal()
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(progress, "time", terminal)
    return terminal


def test_a_pipe_gets_no_callback_and_no_output(capsys):
    with progress_line() as search, count_line("runs") as count:
        assert (search, count) == (None, None)
    assert capsys.readouterr() == ("", "")


def test_quick_work_prints_nothing(monkeypatch):
    terminal = terminal_for(monkeypatch)
    with progress_line() as show:
        terminal.now = 0.3
        show(STATE)
    assert terminal.getvalue() == ""


def test_the_line_is_replaced_then_erased_even_after_an_error(monkeypatch):
    terminal = terminal_for(monkeypatch)
    with pytest.raises(KeyboardInterrupt), progress_line() as show:
        terminal.now = 1
        show(STATE)
        assert terminal.screen() == "3 found (2 proven), bound 150, gap 25.00%, 1:15 elapsed"
        terminal.now = 2
        show(Progress(0, 0, None, None, 2))
        assert terminal.screen() == "0 found (0 proven), 0:02 elapsed"
        raise KeyboardInterrupt
    assert terminal.screen() == ""
    assert "\n" not in terminal.getvalue()


def test_counts_are_throttled_and_cut_to_the_width(monkeypatch):
    terminal = terminal_for(monkeypatch)
    with count_line("x" * 200) as show:
        terminal.now = 1
        show(1, 9)
        show(2, 9)
        assert terminal.screen() == "1 of 9 " + "x" * 72


@pytest.mark.parametrize(
    ("best", "bound", "gap"), [(-50, -100, "50.00%"), (0, 0, "0.00%"), (0, -5, "100.00%")]
)
def test_the_gap_is_defined_for_any_sign(best, bound, gap):
    assert f"gap {gap}," in search_text(Progress(0, 1, best, bound, 1))


def test_a_count_says_what_is_left():
    assert count_text(1, 4, "runs", 1300) == "1 of 4 runs, 21:40 elapsed, about 1:05:00 left"
