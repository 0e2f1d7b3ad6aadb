"""Runs with the compiled engine: their audit, and that nothing but the study decides their numbers."""

import json
from dataclasses import replace

import pytest

import betaframe as bf
from betaframe.core.errors import InputError
from betaframe.core.model import Model
from betaframe.core.reference import Reference
from betaframe.core.response import Flag, Response
from betaframe.sampling.method import Shard
from betaframe.sampling.runner.workers import Workers
from betaframe.study.commands import checking
from tests.analyses.shaken_frames import burst, steel_frame

X = {"x": {"distribution": "lognormal", "mean": 1, "cov": 0.5}}


class Drift(Model):
    """A fast model whose drift is out by a share, and which leaves its smallest samples to the reference."""

    vectorized = True

    def __init__(self, error=0.0, size=None):
        self.error, self.size = error, size

    def identity(self):
        return self.error

    def __call__(self, x):
        drift = 0.05 * x * (1 + self.error)
        numbers = {"max_drift": drift, "collapsed": drift > 0.1}
        return Response(numbers=numbers, flags=(Flag("handed over", x < 0.4),))

    def reference(self):
        return Reference(Drift(), self.size, "max_drift", "max_drift", "handed over")


def sampled(model, samples=1000, **options):
    return bf.monte_carlo(model, variables=X, samples=samples, jobs=1, **options)


@pytest.mark.parametrize(("samples", "size"), [(1, 1), (40, 4), (500, 4), (4100, 19), (20_000, 50)])
def test_the_audit_grows_with_the_run(samples, size):
    assert len(sampled(Drift(), samples).audit.analyses) == pytest.approx(size, abs=size // 19)


def test_half_of_the_audit_comes_near_collapse_and_none_of_it_was_handed_over():
    result = sampled(Drift(0.001, size=30))
    table, audit = result.samples, result.audit
    worst = table.max_drift[table.collapsed == 0].quantile(0.895)
    assert [worst < one.value < 0.1 for one in audit.analyses if one.severe] == [True] * 15
    assert audit.handed_over == (table.x < 0.4).sum() > 0
    assert all(
        table.x[one.sample] >= 0.4 and one.value == table.max_drift[one.sample] for one in audit.analyses
    )
    assert max(audit.differences) == pytest.approx(0.001)
    assert not any("disagree" in warning for warning in result.warnings)
    assert len(result.tables()["Audit in OpenSees"]) == 30


def test_a_difference_is_warned_of_and_changes_no_number():
    audited, plain = sampled(Drift(0.05)), sampled(Drift(0.05, size=0))
    assert any("disagree" in warning for warning in audited.warnings)
    assert "5.000%" in audited.account()
    assert "not audited" in plain.account()
    assert audited.responses == plain.responses


def test_a_method_that_chooses_its_points_is_audited_too():
    result = bf.form(Drift(0.002), variables=X, limit_states={"drift": "0.08 - max_drift"}, jobs=1)
    assert result.audit.differences[0] == pytest.approx(0.002)


def small_ida(**options):
    records = [replace(burst(seed, duration=2), name=str(seed)) for seed in (1, 2, 3)]
    frame = steel_frame(storeys=[4], hinge_scatter=True)
    return bf.ida(frame, records=records, engine="compiled", first_intensity=1, **{"jobs": 1} | options)


@pytest.mark.slow
def test_a_larger_audit_adds_to_a_stored_run(tmp_path):
    first = small_ida(out=tmp_path, audit=1)
    chunks = {path: path.read_bytes() for path in tmp_path.glob("*/*.parquet")}
    second = small_ida(out=tmp_path, audit=3)
    assert second.curves == first.curves
    assert {path: path.read_bytes() for path in chunks} == chunks
    assert [path.parent.name for path in tmp_path.glob("*/*.parquet") if path not in chunks] == ["audit"]
    assert second.audit.analyses[0] == first.audit.analyses[0]
    assert len(second.audit.differences) == 3
    assert max(second.audit.differences) < 0.005
    assert bf.load(tmp_path).audit == second.audit


@pytest.mark.slow
def test_the_engines_never_share_a_folder_and_opensees_has_no_audit(tmp_path):
    options = {"records": [burst(duration=1)], "intensities": [0.1], "out": tmp_path, "jobs": 1}
    assert bf.stripes(steel_frame(), **options).audit is None
    with pytest.raises(InputError, match="engine differs"):
        bf.stripes(steel_frame(), engine="compiled", **options)
    with pytest.raises(InputError, match='audit: needs engine = "compiled"'):
        bf.stripes(steel_frame(), audit=3, **options)


@pytest.mark.slow
def test_the_pushover_of_p695_is_no_part_of_the_audit():
    hunt = {
        "first_intensity": 2,
        "max_gap": 1,
        "tolerance": 0.5,
        "engine": "compiled",
        "audit": 99,
        "jobs": 1,
    }
    result = bf.p695(
        steel_frame(storeys=[4]), records=burst(duration=2), period=0.5, design_category="Dmax", **hunt
    )
    assert sorted(one.sample for one in result.audit.analyses) == list(range(1, result.evaluations))


@pytest.mark.slow
def test_workers_and_dask_give_the_same_numbers_and_audit():
    distributed = pytest.importorskip("distributed")
    alone = small_ida().model_dump()
    assert small_ida(jobs=2).model_dump() == alone
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.LocalCluster(**options) as cluster:
        assert small_ida(cluster=cluster, jobs=None).model_dump() == alone


STUDY = """
frame = { bays = [6], storeys = [4], columns = "one", beams = "one", plasticity = "%s" }
sections.one = { shape = "HEB240", material = { fy = 300 } }
loads.dead = 30
[analysis]
type = "stripes"
records = { synthetic = 4 }
intensities = [1, 3]
"""


@pytest.mark.slow
def test_shards_give_the_same_numbers_and_audit(tmp_path):
    (path := tmp_path / "study.toml").write_text(STUDY % "hinges" + 'engine = "compiled"')
    study = bf.read_study(path)
    for shard in ("2/2", "1/2"):
        study._run_shard(tmp_path / "run", Shard.read(shard), Workers(1), False, False)
    assert study.run(out=tmp_path / "run", jobs=1).model_dump() == study.run(jobs=1).model_dump()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("plasticity", "long", "named"), [("hinges", 0, True), ("hinges", 600, False), ("fibres", 0, False)]
)
def test_check_names_the_engine_for_a_long_run_that_it_could_do(
    tmp_path, monkeypatch, plasticity, long, named
):
    monkeypatch.setattr(checking, "_LONG_SECONDS", long)
    (path := tmp_path / "study.toml").write_text(STUDY % plasticity)
    checked = checking.check_study(bf.read_study(path), tmp_path / "frame.png")
    assert ("compiled" in json.dumps(checked.warnings)) == named
