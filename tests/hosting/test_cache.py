"""The cache and its folder store, with faults of every kind."""

import contextlib
import pickle
import shutil
import sqlite3
from dataclasses import make_dataclass

import diskcache
import numpy as np
import pytest

from sinkevo import InputError
from sinkevo.declaration.work import Data
from sinkevo.engine import cache, codec, stores
from sinkevo.engine.cache import Cache
from sinkevo.engine.cores import cores
from sinkevo.engine.stores import FolderStore, Prebuilt


def blob(size=10, seed=0):
    return codec.encode(Data(arrays={"x": np.random.default_rng(seed).random(size)}))


@pytest.fixture
def worker(tmp_path, monkeypatch):
    """Each call gives another worker's cache over the same folder. Faults are retried at once."""
    monkeypatch.setattr(cache, "RETRY_SECONDS", 0)
    monkeypatch.setattr(stores, "_RECHECK_SECONDS", 0)
    return lambda megabytes=8: Cache(FolderStore(tmp_path / "results", megabytes))


def test_models_with_equal_fields_do_not_share_a_key():
    Beaks, Seeds = (make_dataclass(name, ["width"], frozen=True) for name in ("Beaks", "Seeds"))
    assert codec.key(Beaks(0.5)) == codec.key(Beaks(0.5))
    assert len({codec.key(part) for part in (Beaks(0.5), Beaks(0.6), Seeds(0.5), [0.5])}) == 4


def test_workers_share_results_in_a_private_folder(worker, tmp_path):
    worker().set("key", blob())
    assert worker().get("key") == blob()
    assert (tmp_path / "results").stat().st_mode & 0o077 == 0


def test_the_folder_keeps_to_its_limit_when_pictures_follow_cells(worker, tmp_path):
    own = worker(megabytes=1)
    for index in range(300):
        own.set(f"cell {index}", blob(10, index))
    for index in range(20):
        own.set(f"picture {index}", blob(20_000, index))
    assert sum(file.stat().st_size for file in tmp_path.rglob("*.val")) <= 2**20


def test_the_folder_keeps_to_its_limit_under_small_values_alone(worker, tmp_path):
    own = worker(megabytes=0.25)
    for index in range(600):
        own.set(f"cell {index}", blob(150, index))
    with diskcache.Cache(tmp_path / "results") as plain:
        assert 0.2 * 2**20 < plain.volume() < 0.27 * 2**20


def test_what_is_kept_outlasts_all_later_results_until_it_is_released(worker):
    own = worker(megabytes=1)

    def outlasts_a_class():
        for index in range(30):
            own.set(f"run {index}", blob(7000, index))
        return worker(megabytes=1).get("preset") is not None

    own.set("preset", blob(1000))
    own.keep("preset")
    assert outlasts_a_class()
    own.release()
    assert not outlasts_a_class()


def test_a_locked_database_is_given_up_on_both_in_use_and_on_opening(tmp_path, monkeypatch):
    monkeypatch.setattr(stores, "_LOCKED_SECONDS", 0.02)
    (store := FolderStore(tmp_path, 8)).set("key", blob())
    with contextlib.closing(sqlite3.connect(tmp_path / "cache.db")) as other:
        other.execute("BEGIN EXCLUSIVE")
        for _ in range(2):
            with pytest.raises(TimeoutError):
                store.set("other", blob())
    assert store.get("key") == blob()


def test_memory_keeps_to_its_limit_and_drops_the_least_recently_used(monkeypatch):
    monkeypatch.setattr(cache, "MEMORY_BYTES", 30_000)
    own = Cache()
    for index in range(10):
        own.set(str(index), blob(1000))
        own.get("0")
    assert [index for index in range(10) if own.get(str(index))] == [0, 8, 9]


def test_a_pickled_row_is_never_loaded(worker, tmp_path, monkeypatch):
    with diskcache.Cache(tmp_path / "results") as plain:
        plain["key"] = {"pickled": True}
    loaded = []
    monkeypatch.setattr(pickle, "load", loaded.append)
    assert worker().get("key") is None
    assert loaded == []


@pytest.mark.parametrize("damage", [lambda b: b[:-100], lambda b: b[:-1] + b"!", lambda b: b""])
def test_a_damaged_value_is_a_miss(worker, tmp_path, damage):
    worker().set("key", blob(20_000))
    (file,) = tmp_path.rglob("*.val")
    file.write_bytes(damage(file.read_bytes()))
    assert worker().get("key") is None


def test_a_corrupt_database_is_started_afresh(worker, tmp_path):
    (tmp_path / "results").mkdir()
    (tmp_path / "results" / "cache.db").write_bytes(b"not a database" * 500)
    own = worker()
    assert own.get("key") is None
    own.set("key", blob())
    assert worker().get("key") == blob()


def test_workers_meet_again_after_the_folder_is_deleted(worker, tmp_path):
    one, other = worker(), worker()
    one.set("before", blob())
    assert other.get("before")
    shutil.rmtree(tmp_path / "results")
    one.set("after", blob())
    assert other.get("after") == blob()


@pytest.mark.parametrize("running", [True, False])
def test_files_go_with_a_database_that_was_deleted_alone(worker, tmp_path, running):
    (own := worker()).set("before", blob(20_000))
    (before,) = tmp_path.rglob("*.val")
    (tmp_path / "results" / "cache.db").unlink()
    (own if running else worker()).set("after", blob(20_000, 1))
    own.get("another")  # A worker that notices later spares what the first has stored since.
    assert not before.exists()
    assert worker().get("after") == blob(20_000, 1)


def test_a_folder_that_cannot_be_made_leaves_memory_and_one_warning(worker, tmp_path, caplog):
    (tmp_path / "results").touch()
    own = worker()
    own.set("key", blob())
    with own.lease("other") as granted:
        assert granted
    assert own.get("key") == blob()
    assert len(caplog.records) == 1


def test_one_lease_at_a_time_within_and_between_workers(worker):
    one, other = worker(), worker()
    with one.lease("key") as first, one.lease("key") as second, other.lease("key") as third:
        assert (first, second, third) == (True, False, False)
    with other.lease("key") as later:
        assert later


def test_the_lease_of_a_dead_worker_lapses(worker, monkeypatch):
    monkeypatch.setattr(cache, "LEASE_SECONDS", -1)
    with worker().lease("key"), worker().lease("key") as granted:
        assert granted


def test_a_prebuilt_cache_is_read_and_never_written(worker, tmp_path):
    own = worker()
    own.set("small", blob())
    own.set("large", blob(20_000))
    (prebuilt := Prebuilt(tmp_path / "results")).seal()
    reader = Cache(prebuilt=prebuilt)
    reader.set("new", blob())
    assert (reader.get("small"), reader.get("large")) == (blob(), blob(20_000))
    assert worker().get("new") is None
    assert Cache(prebuilt=Prebuilt(tmp_path / "missing")).get("small") is None


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("SINKEVO_CACHE_MB", "lots"),
        ("SINKEVO_CACHE_MB", "-1"),
        ("SINKEVO_CACHE_MB", "nan"),
        ("SINKEVO_REDIS_URL", "secret@127.0.0.1"),
    ],
)
def test_a_bad_setting_is_named(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(InputError, match=name) as refusal:
        cache.shared.__wrapped__()
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("files", "limit"),
    [
        ({"cpu.max": "50000 100000"}, 1),
        ({"cpu.max": "250000 100000"}, 3),
        ({"cpu.max": "max 100000"}, 16),
        ({"cpu/cpu.cfs_quota_us": "200000", "cpu/cpu.cfs_period_us": "100000"}, 2),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 16),
    ],
)
def test_cores_follow_a_containers_quota(tmp_path, monkeypatch, files, limit):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(16), raising=False)
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert cores(tmp_path) == limit
