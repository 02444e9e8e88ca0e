import numpy as np
import obspy
import pandas as pd
import pytest

from fracscope import Region, write_region
from fracscope.plugin._cli import main
from tests.synthetic_repeaters import CHANGES, site

SITE = site(others=3, codes=("Z",) * 3)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder, stream = tmp_path_factory.mktemp("site"), obspy.Stream()
    for own in SITE.traces:
        header = {"station": own.channel.station, "channel": "HHZ", "delta": own.interval_s}
        stream += obspy.Trace(own.values, header | {"starttime": obspy.UTCDateTime(str(own.start))})
    stream.write(folder / "records.mseed", "MSEED")
    axes = ["depth_m", "north_m", "east_m"]
    events = pd.DataFrame(SITE.catalog.positions, columns=axes).assign(time=SITE.catalog.times)
    events.to_csv(folder / "events.csv", index=False)
    places = pd.DataFrame(SITE.stations.positions, columns=axes)
    places.assign(station=SITE.stations.codes).to_csv(folder / "stations.csv", index=False)
    tables = ("--events", folder / "events.csv", "--stations", folder / "stations.csv")
    return folder / "records.mseed", *tables


def test_families_go_from_files_to_dv_over_v(files, run_json, tmp_path):
    out, folder = tmp_path / "repeaters.csv", tmp_path / "families"
    found = run_json("repeaters", *files, "--band", 5, 30, "--out", out, "--series-out", folder)
    planted = [[event + 1 for event in family] for family in SITE.families]
    assert [family["events"] for family in found["families"]] == planted
    assert pd.read_csv(out).groupby("family")["event"].agg(list).tolist() == planted
    assert found["settings"]["low_hz"] == 5
    measured = run_json("coda", folder / "family-1.npz", "--window", 0.5, 5)
    np.testing.assert_allclose(measured["dv_over_v"], CHANGES[0], atol=1.5e-4)


def test_a_region_is_searched_alone(files, tmp_path, capsys):
    last = SITE.catalog.times[SITE.families[0][2]]
    write_region(Region.time_range(SITE.catalog.frame, None, last), tmp_path / "early.json")
    assert main(["repeaters", *map(str, (*files, "--region", tmp_path / "early.json"))]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert f"of {SITE.families[0][2] + 1} events" in lines[0] and lines[3].split()[:2] == ["1", "3"]


def test_nothing_is_replaced(files, tmp_path, capsys):
    (tmp_path / "family-7.npz").write_text("older")
    for flags, words in (
        (("--out", files[2]), "is an input"),
        (("--series-out", tmp_path), "holds the families"),
        (("--series-out", files[2]), "cannot be made a folder"),
        (("--radius", 0, "--series-out", tmp_path / "new"), "search radius"),
    ):
        assert main(["repeaters", *map(str, (*files, *flags))]) == 2
        assert words in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["family-7.npz"]
