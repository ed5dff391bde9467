import time

from pipeline.storage import shared_progress
from pipeline.storage.shared_progress import SharedProgress, Step


def test_a_watcher_sees_each_step_and_how_far_it_has_come(tmp_path, monkeypatch):
    monkeypatch.setattr(shared_progress, "_EVERY_S", -1)
    run, watcher = SharedProgress(tmp_path / "run"), SharedProgress(tmp_path / "run")
    assert watcher.current() is None
    with run.step("Reading"):
        assert (watcher.current().doing, watcher.current().share) == ("Reading", None)
    with run.step("Finding paths") as report:
        report(0.25)
        assert (watcher.current().done, watcher.current().share) == (("Reading",), 0.25)


def test_a_step_of_a_known_length_goes_by_the_clock():
    assert 0.5 <= Step("Solving", time.time() - 500, seconds=1000).share < 0.6
    assert Step("Solving", time.time() - 500, seconds=10).share == 1


def test_a_request_to_stop_lasts_until_the_reset(tmp_path):
    run, watcher = SharedProgress(tmp_path), SharedProgress(tmp_path)
    with run.step("Solving"):
        assert not run.should_stop()
        watcher.ask_to_stop()
        assert run.should_stop()
    watcher.reset()
    assert (run.should_stop(), run.current()) == (False, None)
