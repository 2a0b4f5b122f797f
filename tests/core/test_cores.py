"""Work that is shared among cores gives what one core gives."""

import os
import signal

import numpy as np
import pytest

from bridge import cores
from bridge.outputs import job_files
from bridge.pipeline import run
from bridge.settings import Settings
from sections.errors import InputError
from sections.maths.parallel import begin, begin_each, each_of
from sections.model import Part
from tests import shapes


@pytest.fixture
def three_cores(monkeypatch):
    """Which fork for the slightest work."""
    monkeypatch.setattr(cores, "core_count", lambda jobs: jobs)
    monkeypatch.setattr(cores, "WORTH_A_FORK", 1e-9)
    with cores.using_cores(3):
        yield


def test_no_more_cores_are_used_than_there_are():
    assert cores.core_count(10_000) == cores.core_count(None) <= os.cpu_count()
    assert cores.core_count(1) == 1


def test_answers_come_in_order_and_refer_to_the_model_without_copying_it(three_cores):
    part = Part("pier", np.zeros((3, 3)), np.array([[0, 1, 2]]))
    assert each_of(lambda number: (number**2, part), range(600)) == [(number**2, part) for number in range(600)]
    assert begin(lambda: [part])()[0] is part


def test_work_that_is_begun_is_shared_with_whoever_asks_for_it(three_cores):
    first, second, third = (begin_each(lambda number: number**2, range(count)) for count in (600, 0, 5))
    assert (third(), second(), first()) == ([0, 1, 4, 9, 16], [], [number**2 for number in range(600)])


def test_what_a_fork_fails_to_deliver_is_done_again(three_cores):
    home = os.getpid()

    def double(number):
        return 2 * number if os.getpid() == home else os.kill(os.getpid(), signal.SIGKILL)

    assert each_of(double, range(50), is_slow=True) == list(range(0, 100, 2))
    assert begin(lambda: double(4))() == 8


def test_an_error_reaches_the_caller(three_cores):
    def refuse():
        raise InputError("No such pier.")

    with pytest.raises(InputError, match="No such pier"):
        begin(refuse)()


def test_every_file_is_the_same_as_from_one_core(samples, request):
    def files():
        return job_files(run(samples / "flyer_nave.ifc", Settings(study=samples / "studies/flyer_nave.toml")))

    alone = files()
    request.getfixturevalue("three_cores")
    shared = files()
    assert [path for path in alone | shared if alone.get(path) != shared.get(path)] == []


def test_jobs_must_be_positive(command, tmp_path):
    done = command("analyse", shapes.save_obj(tmp_path / "a.obj", shapes.prism(shapes.ring(2, 0.4))), "--jobs", 0)
    assert (done.returncode, "--jobs is 0" in done.stderr) == (2, True)
