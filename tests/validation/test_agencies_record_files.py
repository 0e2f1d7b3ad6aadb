"""Record and hazard files from the agencies

Real files of each format, against an index of their points, time steps and peaks that was parsed
independently. A time step or a unit is given only to the files that lack it.
"""

import csv
import math
from itertools import groupby

import pytest

from betaframe.core.errors import InputError
from betaframe.motions import hazard, read_components, records

SOURCE = "computed"


def what_the_file_lacks(row):
    given = {"unit": row["unit"].split()[0]} if "assumed" in row["unit"] or "RIO360" in row["file"] else {}
    return given | ({"dt": float(row["dt_s"])} if "tabas" in row["file"] else {})


@pytest.mark.slow
def test_every_component(shared, compare):
    folder, ratios = shared / "data/records", []
    with (folder / "INDEX.csv").open() as index:
        files = {name: list(rows) for name, rows in groupby(csv.DictReader(index), lambda row: row["file"])}
    for name, rows in files.items():
        if rows[0]["pga_g"] == "not acceleration":
            with pytest.raises(InputError, match="not acceleration"):
                read_components(folder / name)
            continue
        given = what_the_file_lacks(rows[0])
        for key in given:
            with pytest.raises(InputError, match="does not state"):
                read_components(folder / name, **given | {key: None})
        for record, row in zip(read_components(folder / name, **given), rows, strict=True):
            assert (record.npts, record.dt) == (int(row["npts"]), float(row["dt_s"])), name
            ratios.append(record.pga / float(row["pga_g"]))
    worst = max(ratios, key=lambda ratio: abs(ratio - 1))
    compare(f"PGA over the index's, the worst of {len(ratios)} components", worst, 1, source=SOURCE, rel=1e-4)


def test_the_far_field_folder(shared, compare):
    found = records(shared / "data/records/far-field", unit="g")
    compare("Components in the far-field set", len(found), 44, source="FEMA P695", abs=0)


def test_one_curve_in_two_formats(shared, compare):
    folder = shared / "data/hazard"
    openquake = hazard(folder / "openquake/hazard_curve-mean-AvgSA_34.csv")
    two_columns = hazard(folder / "two-column/HazardCurve_AvgSA.out", years=50)
    rate = -math.log(1 - 0.1018289) / 50
    compare(
        "Annual rate at 0.2 g, where OpenQuake gives 10.18% in 50 years",
        openquake.rate(0.2),
        rate,
        source="theory",
        rel=1e-9,
    )
    assert two_columns.rate(0.2) == pytest.approx(rate, rel=0.05)


@pytest.mark.parametrize(
    ("name", "keys", "intensity", "rate", "period"),
    [
        ("openquake/hazard_curve-mean-SA(0.5)_4.csv", {}, 0.001, -math.log(1 - 0.9889661) / 50, 0.5),
        ("usgs/nshm2008_wus_SA1P0_total.csv", {"site": "Seattle"}, 0.432, 4.42049650e-4, 1),
        ("usgs/nshm2008_wus_SA2P0_total.csv", {"site": [-122.4, 37.75]}, 0.288, 7.22648097e-4, 2),
        ("usgs/uht_E2014R1_curve_data.json", {"period": 0.2}, 0.0075, 0.58485, 0.2),
        ("two-column/SeismicHazardData_0.524sec.txt", {"values": "rates"}, 1.5, 8.29561e-4, None),
        ("two-column/SeismicHazardData_2.990sec.txt", {"values": "rates"}, 0.5, 4.003e-4, None),
    ],
)
def test_hazard_files_keep_their_ordinates(shared, name, keys, intensity, rate, period):
    curve = hazard(shared / "data/hazard" / name, **keys)
    assert curve.rate(intensity) == pytest.approx(rate)
    assert curve.period == period
