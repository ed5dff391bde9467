import hashlib
import os
import time
from dataclasses import dataclass

import numpy as np
import pytest

from geodata import language
from pipeline.storage import archive, store


@dataclass(frozen=True)
class Part:
    name: str
    values: np.ndarray


@dataclass(frozen=True)
class Whole:
    parts: tuple[Part, ...]


@pytest.mark.parametrize("count", [0, 2])
def test_a_tuple_of_records_with_arrays_is_kept(tmp_path, count):
    parts = tuple(Part(f"part {n}", np.arange(n + 2)) for n in range(count))
    archive.save(tmp_path / "w.npz", Whole(parts))
    read = archive.load(tmp_path / "w.npz", Whole).parts
    expected = [("part 0", [0, 1]), ("part 1", [0, 1, 2])][:count]
    assert [(part.name, part.values.tolist()) for part in read] == expected


def test_each_language_has_its_own_results(tmp_path):
    def kept():
        return store.Store(tmp_path).keep(str, "same inputs", language.current).value

    assert kept() == "en"
    with language.speaking("es"):
        assert kept() == "es"


def test_a_file_is_hashed_once_until_it_changes_even_under_its_old_date(tmp_path, monkeypatch):
    path, hashed, sha256 = tmp_path / "a.csv", [], store._sha256
    monkeypatch.setattr(store, "_COARSEST_TICK_S", 0.02)
    monkeypatch.setattr(store, "_sha256", lambda file: hashed.append(file) or sha256(file))
    for content in (b"one", b"two"):
        path.write_bytes(content)
        os.utime(path, (0, 0))
        time.sleep(0.05)
        for _ in range(2):
            assert store.digest_of(path) == hashlib.sha256(content).hexdigest()
    assert len(hashed) == 2


@dataclass(frozen=True)
class Roads:
    lengths: np.ndarray


def test_built_in_roads_are_built_once_for_all_workspaces_unless_damaged(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "machine"))
    builders = []

    def kept(name, is_built_in=True):
        def build():
            builders.append(name)
            return Roads(np.arange(1000))

        return store.Store(tmp_path / name, is_built_in).keep(Roads, "same", build).value

    assert [kept(*each).lengths.sum() for each in (["a"], ["b"], ["own", False])] == [499_500] * 3
    (common,) = tmp_path.glob("machine/brazil/*")
    content = common.read_bytes()
    common.write_bytes(content[:4000] + b"rot" + content[4003:])
    assert [kept(name).lengths.sum() for name in "cd"] == [499_500] * 2
    assert builders == ["a", "own", "c"]


def test_a_machine_with_nowhere_to_keep_them_builds_them_each_time(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    kept = store.Store(tmp_path, True).keep(Roads, "same", lambda: Roads(np.arange(3)))
    assert kept.value.lengths.tolist() == [0, 1, 2]


@pytest.mark.parametrize("frozen", [False, True])
def test_arrays_can_be_read_frozen(tmp_path, frozen):
    archive.save(tmp_path / "w.npz", Whole((Part("a", np.arange(2)),)))
    (part,) = archive.load(tmp_path / "w.npz", Whole, frozen=frozen).parts
    assert (part.name, part.values.tolist(), part.values.flags.writeable) == (
        "a",
        [0, 1],
        not frozen,
    )
