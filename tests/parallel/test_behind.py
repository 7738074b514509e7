import os
import signal
import sys
import time
from itertools import islice

import pytest

from paaw.errors import InputError
from paaw.parallel.aside import using_spare_cores
from paaw.parallel.behind import behind

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks")


@pytest.fixture
def done(tmp_path, monkeypatch):
    monkeypatch.setenv("PAAW_CORES", "2")
    (file := tmp_path / "done").touch()
    return file


def hand_over(done, items, backlog=3, then=None):
    here = os.getpid()

    def work(item):
        assert os.getpid() != here
        if item == "!":
            raise InputError("No.")
        if item == "x":
            os.kill(os.getpid(), signal.SIGKILL)
        if item == "z":
            os.kill(os.getpid(), signal.SIGINT)  # A terminal sends it to both.
            time.sleep(0.2)
        if item == "w":
            time.sleep(600)
        done.write_text(done.read_text() + item)

    with using_spare_cores(), behind(work, backlog) as put:
        for item in items:
            put(item)
        if then:
            raise then


def test_items_are_done_in_order_by_the_end_of_the_block(done):
    hand_over(done, "abcdefgz")
    assert done.read_text() == "abcdefgz"


@pytest.mark.parametrize("then", [None, ValueError])
@pytest.mark.parametrize("backlog", [1, 9])
def test_nothing_is_done_after_a_failure_and_it_is_the_one_raised(done, backlog, then):
    with pytest.raises(InputError, match="No"):
        hand_over(done, "ab!cde", backlog, then)
    assert done.read_text() == "ab"


@pytest.mark.parametrize("items", ["ax", "axbcdefg"])
def test_a_killed_fork_is_an_error(done, items):
    with pytest.raises(ChildProcessError, match="killed"):
        hand_over(done, items)
    assert done.read_text() == "a"


def test_ctrl_c_waits_only_for_the_item_in_hand(done):
    with pytest.raises(KeyboardInterrupt):
        hand_over(done, "zzz", then=KeyboardInterrupt)
    assert done.read_text() == "z"


def test_ctrl_c_ends_an_item_that_is_stuck(done, monkeypatch):
    monkeypatch.setattr("paaw.parallel.behind._GRACE_SECONDS", 0.1)
    with pytest.raises(KeyboardInterrupt):
        hand_over(done, "w", then=KeyboardInterrupt)
    assert not done.read_text()


def test_a_failure_is_raised_long_before_the_backlog_is_full(done):
    def slowly():
        yield "!"
        for _ in range(100):
            time.sleep(0.05)
            yield "a"

    items = slowly()
    with pytest.raises(InputError):
        hand_over(done, items, backlog=200)
    assert list(islice(items, 1))
