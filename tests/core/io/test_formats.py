"""Real files, against ObsPy and against what their publishers state."""

import warnings

import numpy as np
import pytest

from fracscope import InputError, ReadOptions, read_catalog, read_injection


@pytest.mark.parametrize(
    "pattern",
    ["formats/*.xml", "formats/*.hyp", "formats/zmap*", "formats/*.pha", "bedretto_2023/*.xml"],
)
def test_agrees_with_obspy(data, pattern):
    # ObsPy drops one of that file's two events, for a type that is not in the standard.
    paths = [path for path in (data / "events").glob(pattern) if path.name != "usgs_event.xml"]
    assert paths
    for path in paths:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import obspy

            events = obspy.read_events(path)
        origins = [event.preferred_origin() or event.origins[0] for event in events]
        catalog = read_catalog(path)
        expected = [(origin.longitude, origin.latitude, origin.depth) for origin in origins]
        np.testing.assert_allclose(
            np.transpose(catalog.frame.to_user(catalog.positions)), expected, atol=1e-7
        )
        times = np.array([origin.time.datetime for origin in origins], "datetime64[us]")
        assert np.abs(catalog.times - times).max() < np.timedelta64(1, "ms")
        sizes = [event.preferred_magnitude() or (event.magnitudes or [None])[0] for event in events]
        np.testing.assert_allclose(
            catalog.magnitudes, [size.mag if size else np.nan for size in sizes]
        )


@pytest.mark.parametrize(
    ("name", "count", "first_time", "first_place"),
    [
        ("formats/hypoDD.reloc", 308, "1984-04-24T21:20:23.48", (-121.663306, 37.286145, 5799)),
        ("formats/usgs_event.xml", 2, "2014-11-06T00:24:42.24", (-117.6623333, 35.0476667, 10)),
        ("formats/hypoDD.loc", 308, "1984-04-24T21:20:23.48", (-121.662804, 37.285301, 6300)),
        (
            "formats/out.growclust_cat",
            1616,
            "2012-10-13T05:53:03.812",
            (-119.68911, 39.66203, 7737),
        ),
        (
            "st_leonard/hypoDD_StLeonard.txt",
            314,
            "2014-01-10T04:46:48.01",
            (7.397911, 46.263871, 7079),
        ),
        ("st_leonard/FocalMechanisms_StLeonard.txt", 11, "2015-06-20T10:30", (7.404, 46.26, 9000)),
        (
            "soultz_1993/SSFS1993_events.csv",
            10_743,
            "1993-09-02T14:23:33.3",
            (7.86642, 48.93412, 2825),
        ),
        ("basel_2006/Basel_Data.csv", 1982, "2006-12-02T22:05:18", (7.59355, 47.58561, 4289)),
        (
            "forge_2022/FORGE2022_events.csv",
            7431,
            "2022-04-16T17:52:19.723",
            (1178.052, -297.18, 2579.2176),
        ),
        ("toc2me/*.csv", 10_691, "2016-10-26T19:02", (4214.6, 6818, 4760.8)),
        (
            "../tomography/central_java/java.reloc",
            1043,
            "2012-01-01T18:01:31.84",
            (111.59436, -7.84029, 8432),
        ),
    ],
)
def test_every_catalog_opens_with_no_options(data, name, count, first_time, first_place):
    catalog = read_catalog(next((data / "events").glob(name)))
    assert len(catalog) == count
    assert catalog.times[0] == np.datetime64(first_time)
    np.testing.assert_allclose(catalog.frame.to_user(catalog.positions[0]), first_place, atol=1e-6)


def test_known_flaws_are_found(data):
    assert (
        read_catalog(data / "events/forge_2022/FORGE2022_events.csv").summary()["dropped"] == 14_701
    )
    assert read_catalog(next(data.glob("events/toc2me/*.csv"))).summary()["wild"] == 177
    assert "rejected" in read_catalog(data / "events/formats/nlloc_rejected.hyp").report.warnings[0]


def test_the_projection_agrees_with_hypodds_own(data):
    catalog = read_catalog(data / "events/formats/hypoDD.reloc")
    theirs = np.column_stack([catalog.columns[name] for name in ("z_m", "y_m", "x_m")])
    assert np.ptp(catalog.positions - theirs, axis=0).max() < 3


@pytest.mark.parametrize(
    ("name", "options", "shut_in", "peak"),
    [
        ("soultz_1993/SSFS1993_injection.csv", {"rate_unit": "m3/min"}, "1993-09-17T17:40", 0.0507),
        (
            "basel_2006/inputflow_stimulation.dat",
            {"time_origin": "2006-12-02T18:00"},
            "2006-12-08T11:33",
            0.0635,
        ),
    ],
)
def test_real_injections(data, name, options, shut_in, peak):
    injection = read_injection(data / "events" / name, ReadOptions(**options))
    assert abs(injection.pumping_period()[1] - np.datetime64(shut_in)) < np.timedelta64(15, "m")
    assert injection.rate_m3_s.max() == pytest.approx(peak, rel=0.01)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE q [<!ENTITY a "b">]><quakeml>&a;</quakeml>', "entities"),
        ("<quakeml><event>", "broken"),
        ("<html></html>", "no QuakeML events"),
        ("<quakeml><event/></quakeml>", "No row can be used"),
    ],
)
def test_bad_xml_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        read_catalog(write(text, "events.xml"))
