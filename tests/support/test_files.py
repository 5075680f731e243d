"""A folder is kept to one run, also on a file system without locks."""

import errno
import os
import subprocess
import sys

import pytest

from rcjoint import InputError, ModelWarning
from rcjoint.support.files import MARKER, claiming

fcntl = pytest.importorskip("fcntl", reason="Windows always has locks")


@pytest.fixture(params=[errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def no_locks(request, monkeypatch):
    def refuse(*_):
        raise OSError(request.param, os.strerror(request.param))

    monkeypatch.setattr(fcntl, "flock", refuse)


def test_without_locks_a_marker_keeps_a_second_run_out(tmp_path, no_locks):
    with pytest.warns(ModelWarning, match="cannot lock files") as caught, claiming(tmp_path):
        second = pytest.raises(InputError, match=f"in use by another run.*delete .*{MARKER}")
        with second, claiming(tmp_path):
            pass
    assert len(caught) == 1 and not list(tmp_path.iterdir())


def test_the_marker_of_a_killed_run_does_not_hold_up_the_next(tmp_path, no_locks):
    script = (
        "import filelock, os, sys; held = filelock.SoftFileLock(sys.argv[1]); held.acquire(); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path / MARKER], check=True)
    assert (tmp_path / MARKER).exists()
    with claiming(tmp_path, wait=5):
        pass
    assert not (tmp_path / MARKER).exists()
