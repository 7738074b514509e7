import itertools
import os
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from paaw.errors import InputError
from paaw.files import swap
from paaw.files.inputs import guarding_inputs, note_input
from paaw.files.output import write_file, writing_to
from tests.files.kills import FORKS, listing, steps_of

pytestmark = FORKS
OWN = {"notes.txt": b"mine", "charts/mine.svg": b"my chart"}
OLD = {"a.csv": b"old", "charts/gone.svg": b"old", "summary": b"old"}
NEW = {"a.csv": b"new", "charts/come.svg": b"new", "summary": b"new"}


def fill(folder):
    for name, content in (OWN | OLD).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def replace(folder, together=None):
    with writing_to(folder) as output:
        for name, content in NEW.items():
            output.draft(name).write_bytes(content)
        output.publish({*OLD, *NEW}, "summary", together)


def after_each_kill(tmp_path):
    for step in itertools.count():
        folder = fill(tmp_path / str(step) / "out")
        if not steps_of(lambda folder=folder: replace(folder), tmp_path, step)[1]:
            assert step > 20
            return
        yield folder


@pytest.fixture(params=["exchange", "journal"])
def _either_way(request, monkeypatch):
    if request.param == "journal":
        monkeypatch.setattr(swap, "_exchange", lambda one, other: False)


@pytest.fixture(autouse=True)
def _no_waiting_for_the_disk(monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)


@pytest.mark.skipif(sys.platform not in ("linux", "darwin"), reason="It exchanges folders")
def test_a_kill_at_every_step_leaves_the_old_files_or_the_new(tmp_path):
    seen = []
    for folder in after_each_kill(tmp_path):
        seen.append([OWN | OLD, OWN | NEW].index(listing(folder)))
        replace(folder)
        assert (listing(folder), list(folder.parent.iterdir())) == (OWN | NEW, [folder])
    assert (seen, set(seen)) == (sorted(seen), {0, 1})


def test_with_no_exchange_a_kill_mixes_nothing_and_the_next_command_undoes_it(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(swap, "_stand_in", lambda *arguments: False)
    for folder in after_each_kill(tmp_path):
        found = listing(folder)
        whole = (OWN | OLD, OWN | NEW)
        assert any(OWN.items() <= found.items() <= one.items() for one in whole)
        assert "summary" not in found or found in whole
        with writing_to(folder):
            assert listing(folder) in whole


@pytest.mark.usefixtures("_either_way")
@pytest.mark.parametrize("reached", ["directly", "by a link", "as the current folder"])
def test_the_folder_stays_the_same_folder(tmp_path, monkeypatch, reached):
    folder = given = fill(tmp_path / "out")
    folder.chmod(0o750)
    (folder / "a.csv").chmod(0o600)
    if reached == "by a link":
        (given := tmp_path / "link").symlink_to(folder)
    elif reached == "as the current folder":
        monkeypatch.chdir(folder)
        given = Path()

    def identity():
        places = (folder, folder / "charts", folder / "notes.txt")
        return [(p.stat().st_ino, p.stat().st_mode) for p in places]

    before = identity()
    replace(given)
    assert (listing(given), identity()) == (OWN | NEW, before)
    assert (folder / "a.csv").stat().st_mode & 0o777 == 0o600


@pytest.mark.usefixtures("_either_way")
def test_the_swap_is_undone_if_what_goes_with_it_fails(tmp_path):
    @contextmanager
    def commit():
        yield
        assert listing(folder) == OWN | NEW
        (folder / "saved meanwhile").write_bytes(b"mine")
        raise OSError("The server has gone")

    folder = fill(tmp_path / "out")
    with pytest.raises(OSError, match="has gone"):
        replace(folder, commit())
    assert listing(tmp_path / "out") == OWN | OLD | {"saved meanwhile": b"mine"}
    assert list(tmp_path.iterdir()) == [folder]


def test_a_second_writer_is_refused_under_any_name(tmp_path):
    folder = fill(tmp_path / "out")
    (tmp_path / "link").symlink_to(folder)
    with writing_to(folder):
        for name in (folder, tmp_path / "link", folder / "charts" / ".."):
            with pytest.raises(InputError, match="Another paaw command"):
                replace(name)
    assert listing(folder) == OWN | OLD


def test_a_file_in_the_place_of_a_folder_is_named(tmp_path):
    (tmp_path / "pay.csv").touch()
    with pytest.raises(InputError, match=r"pay\.csv is a file"):
        write_file(tmp_path / "pay.csv" / "new" / "estimate.toml", b"")


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_is_known_through_a_link(tmp_path, link):
    folder = fill(tmp_path / "out")
    link(folder / "a.csv", tmp_path / "input.csv")
    with guarding_inputs():
        note_input(tmp_path / "input.csv")
        for write in (lambda: replace(folder), lambda: write_file(folder / "a.csv", b"")):
            with pytest.raises(InputError, match="one of this command's inputs"):
                write()
    assert listing(folder) == OWN | OLD
