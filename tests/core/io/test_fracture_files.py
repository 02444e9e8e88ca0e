import csv

import numpy as np
import pandas as pd
import pytest
import pyvista

from fracscope import read_wells
from fracscope.core._errors import InputError
from fracscope.core.data._angles import angle_between_axes
from fracscope.core.data._fracture import Fracture, plane_axes, pole_of
from fracscope.core.data._frame import WGS84, Frame
from fracscope.core.data._well import Well
from fracscope.core.io._options import ReadOptions
from fracscope.core.io.fractures._log_picks import PickOptions, read_log_picks
from fracscope.core.io.fractures._reader import read_fractures, read_fractures_and_report
from fracscope.core.io.fractures._writer import write_fractures

WELL = Well("GPK-1", Frame(), np.array([0.0, 1000]), np.array([[0.0, 0, 0], [800, 0, 600]]))
UTM = Frame("EPSG:32632", (416_900.0, 5_420_800.0))
FRAMES = {
    "local": Frame(None, (100.0, -200.0)),
    "utm": UTM,
    "degrees": Frame(WGS84, (7.866, 48.934)),
}
KEPT = ("name", "set_name", "colour", "note", "origin", "curved", "well", "visible", "proposed")


def picks_of(frame, nodes=4):
    normal, centre = pole_of(270, 60), np.array([999.0, 1234.567891, -2345.678912])
    ell = np.array([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]) * 50 @ plane_axes(normal)
    north, east = np.mgrid[:nodes, :nodes].reshape(2, -1) * np.e
    cells = np.flatnonzero((north < north.max()) & (east < east.max()))[:, None]
    faces = (cells + np.array([0, 1, nodes, 1, nodes + 1, nodes])).reshape(-1, 3)
    vertices = np.column_stack([3000 + np.sin(north), north, east])
    return [
        Fracture.flat(
            frame,
            normal,
            centre + ell,
            origin="events",
            name='=SUM(1;2), "Süd" 断层',
            cone_deg=2.5,
            set_name="007",
            colour="#e69f00",
            thickness_m=3.25,
            note="'tis <b>",
            synthetic=True,
        ),
        Fracture(
            frame=frame,
            centre=vertices.mean(axis=0),
            normal=pole_of(0, 0),
            vertices=vertices,
            faces=faces,
            origin="tracked",
            curved=True,
            name="Total",
            set_name="2",
            visible=False,
        ),
        Fracture.disc(
            frame,
            np.zeros(3),
            pole_of(10, 90),
            0.5,
            origin="log",
            name="# nan",
            well="@W",
            measured_depth_m=12.5,
            aperture_m=2e-4,
            proposed=True,
        ),
    ]


def assert_same(found, written):
    for back, first in zip(found, written, strict=True):
        assert back.frame == first.frame
        for name in (*KEPT, "synthetic"):
            assert getattr(back, name) == getattr(first, name)
        for name in ("centre", "vertices", "thickness_m", "cone_deg", "measured_depth_m"):
            np.testing.assert_allclose(getattr(back, name), getattr(first, name), rtol=0, atol=2e-6)
        np.testing.assert_allclose(
            [back.area_m2, back.aperture_m], [first.area_m2, first.aperture_m], 1e-6
        )
        assert angle_between_axes(back.normal, first.normal) < 1e-5


def figures(fracture):
    place = fracture.frame.to_user(fracture.centre)
    return [*place, fracture.strike_deg, fracture.dip_deg, fracture.area_m2]


@pytest.mark.parametrize(("holes", "count"), [("INJ", 107), ("PRP", 180)])
def test_the_picks_of_grimsel_lie_along_their_holes(data, holes, count):
    folder = data / "wells/grimsel"
    heads = np.loadtxt(folder / f"{holes}.txt", delimiter=",")
    for well, (east, north, height, _, _, *angles) in zip(
        read_wells(folder / f"{holes}.txt"), heads, strict=True
    ):
        path = folder / f"{well.name}_structures.txt"
        depth, azimuth, dip, aperture = np.loadtxt(path, skiprows=2, usecols=range(4)).T
        picks, report = read_log_picks(path, well)
        bearing, rise = np.radians(angles)
        step = [np.cos(rise) * np.sin(bearing), np.cos(rise) * np.cos(bearing), -np.sin(rise)]
        found = np.array([[*figures(pick)[:3], pick.dip_deg, pick.aperture_m] for pick in picks])
        places = np.outer(depth, step) + np.array([east, north, -height])
        np.testing.assert_allclose(found, np.c_[places, dip, aperture / 1e3], rtol=0, atol=1e-6)
        np.testing.assert_allclose([pick.dip_direction_deg for pick in picks], azimuth)
        assert "S3 Shear-zone" in {pick.note for pick in picks}
        assert len(report.cautions) == 1 and "dip direction" in report.cautions[0]
        count -= len(picks)
    assert count == 0


@pytest.mark.parametrize(
    ("content", "options", "warned"),
    [
        ("MD (m),Dip,Dip direction\n304.8,60,0", {}, False),
        ("depth_m,strike,dip\n304.8,270,60", {}, False),
        ("depth_m,strike,dip,dip_dir\n304.8,90,60,360", {}, False),
        ("depth_m,strike,dip,dip_dir\n304.8,45,60,0", {}, True),
        ("DEPTH;AZIMUTH;DIP\nft;deg;deg\n1000,0;0,0;60,0", {}, True),
        ("Depth,Azimuth,Dip\n1000,270,60", {"azimuth_is": "strike", "depth_unit": "ft"}, False),
        ("Depth,Dip azimuth,Dip\n304.8,0,60", {}, True),
        ("TVD (m),MD (m),Dip (rad),Dip dir (rad)\n9,304.8,1.047197551,0", {}, False),
        ("Well,MD (m),Dip,Strike\nGPK2,304.8,60,270", {}, True),
        ("Well,MD (m),Dip,Strike\nGPK2,9,9,9\ngpk 1,304.8,60,270", {}, True),
        (
            "a,b (m),c\n270,304.8,60",
            {"strike_column": "A", "depth_column": "2", "dip_column": "c"},
            False,
        ),
    ],
)
def test_every_way_of_stating_one_pick(write, content, options, warned):
    (pick,), report = read_log_picks(write(content), WELL, PickOptions(**options))
    np.testing.assert_allclose(figures(pick), [182.88, 0, 243.84, 270, 60, np.pi * 20**2])
    assert (pick.origin, pick.well, pick.measured_depth_m) == ("log", "GPK-1", pytest.approx(304.8))
    assert bool(report.cautions) == warned


@pytest.mark.parametrize(
    ("header", "metres"),
    [("aperture_um", 2e-6), ("Aperture (in)", 0.0508), ("Aperture", 2e-3), ("aperture_m", 2)],
)
def test_apertures_become_metres(write, header, metres):
    path = write(f"md_m,dip,strike,{header}\n1,0,0,2\n2,90,0,-999.25")
    picks, report = read_log_picks(path, WELL, PickOptions(radius=2.0))
    np.testing.assert_allclose([pick.aperture_m for pick in picks], [metres, np.nan])
    assert [pick.area_m2 for pick in picks] == pytest.approx([4 * np.pi] * 2)
    assert bool(report.warnings) == (header == "Aperture")


def test_bad_picks_are_counted(write):
    rows = "10,45,90\n1200,45,90\n-5,45,90\n20,95,90\n30,45,-999.25\n?,45,90\n40,,90"
    picks, report = read_log_picks(write("md_m,dip,strike\n" + rows), WELL)
    assert (len(picks), sum(report.dropped.values())) == (1, 6)
    assert any("2 rows" in line and "off GPK-1" in line for line in report.cautions)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("md,dip,strike\n3000,5,5", "No pick lies on"),
        ("tvd,dip,strike\n3,5,5", "No measured depth"),
        ("depth (m TVD),dip,strike\n3,5,5", "vertical depth"),
        ("md,apparent dip,strike\n3,5,5", "No dip column"),
        ("md,dip,dip (relative to the hole)\n3,5,5", "dip direction or strike"),
        ("md,dip (apparent),strike\n3,5,5", "true dip"),
        ("md,dip,strike (gon)\n3,5,5", "gon"),
        ("3,5,5\n4,5,5", "no header"),
        ("well,md,dip,strike\nA,3,5,5\nB,3,5,5", "none of GPK-1"),
    ],
)
def test_unusable_picks_are_refused(write, content, message):
    with pytest.raises(InputError, match=f"table.csv: .*{message}"):
        read_log_picks(write(content), WELL)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("suffix", [".csv", ".vtk", ".vtp"])
@pytest.mark.parametrize("frame", FRAMES)
def test_our_files_read_back_the_same(tmp_path, frame, suffix):
    written, path = picks_of(FRAMES[frame]), tmp_path / f"picks{suffix}"
    extra = {
        "slip tendency": [0.5, np.nan, 0.1],
        "Depth": [1, 2, 3],
        "name": "abc",
        "Colour": "xyz",
    }
    write_fractures(written, path, extra | {"lon": [1, 2, 3], "lat": [4, 5, 6], "radius": [0] * 3})
    assert_same(read_fractures(path), written)
    other = (
        Frame(None, (7.0, 7.0)) if frame == "local" else Frame("EPSG:32631", (856_000, 5_431_000))
    )
    assert_same(read_fractures(path, other), [each.in_frame(other) for each in written])
    for alone in written:
        write_fractures([alone], path)
        assert_same(read_fractures(path), [alone])


def test_a_table_holds_the_users_coordinates_and_is_safe_in_a_spreadsheet(tmp_path):
    written, path = picks_of(UTM, nodes=50), tmp_path / "picks.csv"
    written[1] = written[1].but(note="large, curved")
    write_fractures(written, path, {"=A1": ["+x", "\t-y", "z"]})
    with path.open(encoding="utf-8") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert max(map(len, cells)) < 32_767
    assert not [cell for cell in cells if cell.startswith(("=", "+", "@", "-", "\t"))]
    table = pd.read_csv(path)
    assert table.loc[2, ["east_m", "north_m", "depth_m", "crs"]].tolist() == [
        *UTM.origin,
        0,
        UTM.crs,
    ]
    assert table.loc[0, ["dip_direction_deg", "area_m2", "synthetic"]].tolist() == [0, 7500, "yes"]
    assert_same(read_fractures(path), written)


def test_an_edited_row_is_followed_or_refused(tmp_path):
    write_fractures(picks_of(UTM), path := tmp_path / "picks.csv")
    table = pd.read_csv(path)
    table.loc[0, "dip_deg"] = 50
    table.to_csv(path, index=False)
    with pytest.raises(InputError, match="line 2: Its centre or orientation no longer fits"):
        read_fractures(path)
    table.loc[0, "geometry"] = table.loc[0, "geometry"][:-30] + "V1"
    table.to_csv(path, index=False)
    with pytest.raises(InputError, match="damaged"):
        read_fractures(path)
    table.loc[0, "geometry"] = ""
    table.to_csv(path, index=False)
    assert figures(read_fractures(path)[0])[3:] == pytest.approx([270, 50, 7500])


def test_vtk_is_z_up_with_attributes_and_may_be_moved(tmp_path):
    write_fractures(picks_of(UTM), path := tmp_path / "picks.vtp", {"slip": [0.5, 0.25, 0.125]})
    surface = pyvista.read(path)
    np.testing.assert_allclose(surface.points[0], [414554.321088, 5422034.567891, -999], 1e-14)
    assert [surface[name][0] for name in ("dip_deg", "slip", "fracture_id")] == [60, 0.5, 1]
    assert surface["rgb"][0].tolist() == [0xE6, 0x9F, 0]
    surface.rotate_z(-30, point=(*UTM.origin, 0)).save(path)
    moved = read_fractures(path)
    assert (moved[0].set_name, moved[0].curved, moved[1].curved) == ("007", False, True)
    assert figures(moved[0])[3:] == pytest.approx([300, 60, 7500])


def test_tsurf_holds_one_object_a_fracture(tmp_path):
    written = picks_of(UTM)
    write_fractures([*written, written[1]], path := tmp_path / "picks.ts")
    objects = path.read_text(encoding="utf-8").split("GOCAD TSurf 1\n")[1:]
    assert len({text.splitlines()[1] for text in objects}) == 4
    assert "synthetic" in objects[0].splitlines()[1]
    for text, fracture in zip(objects, written, strict=False):
        rows = [line.split() for line in text.splitlines()]
        assert ["ZPOSITIVE", "Elevation"] in rows and rows[-1] == ["END"]
        names = next(row[1:] for row in rows if row[0] == "PROPERTIES")
        points, faces = (
            np.array([r[1:] for r in rows if r[0] == k], float) for k in ("PVRTX", "TRGL")
        )
        x, y, depth = UTM.to_user(fracture.vertices)
        np.testing.assert_array_equal(points[:, :4], np.c_[1 : len(x) + 1, x, y, -depth])
        np.testing.assert_array_equal(faces - 1, fracture.faces)
        assert dict(zip(names, points[0, 4:], strict=True))["dip_deg"] == pytest.approx(
            fracture.dip_deg
        )


def test_a_refused_export_leaves_the_old_file(write):
    path = write("old")
    for fractures, target, extra in (
        ([], path, None),
        (picks_of(UTM), path, {"slip": [1]}),
        (picks_of(UTM), path.with_suffix(".stl"), None),
    ):
        with pytest.raises(InputError):
            write_fractures(fractures, target, extra)
    assert [each.read_text() for each in path.parent.iterdir()] == ["old"]


@pytest.mark.parametrize(
    "content",
    [
        "East (m),North (m),Depth (m),Strike,Dip,Radius (m)\n1000,2000,3000,270,60,10",
        "x_m;y_m;elevation_m;dip;dip direction;length_m\n1000;2000;-3000;60;0;20,0",
        "centre_x_km,centre_y_km,centre_elevation_km,dip,dipdir,area_m2\n1,2,-3,60,360,314.159265359",
        "Xc Yc Depth Dip Strike Area\nm m m deg deg km²\n1000 2000 3000 60 270 0.000314159265359",
    ],
)
def test_other_peoples_tables(write, content):
    (found,), report = read_fractures_and_report(write(content))
    np.testing.assert_allclose(figures(found), [1000, 2000, 3000, 270, 60, 100 * np.pi])
    assert (found.origin, found.name, report.cautions) == ("imported", "table 1", [])


def test_doubts_about_a_table_are_warnings(write):
    path = write("id,lon,lat,depth_km,dip,strike,set\nF1,9,0,3,60,270,NE\nF2,9,0.01,3,160,0,NE")
    with pytest.warns(UserWarning) as caught:
        (found,) = read_fractures(path, UTM)
    assert ["Left out 1 row" in str(each.message) for each in caught] == [True, False]
    assert "no radius" in str(caught[1].message)
    assert (found.name, found.set_name) == ("F1", "NE")
    np.testing.assert_allclose(figures(found)[:3], [500_000, 0, 3000], atol=1e-3)
    with pytest.warns(UserWarning, match="'zc_m' was read as pointing down"):
        read_fractures(write("xc_m,yc_m,zc_m,dip,strike,r_m\n1,2,3,4,5,6"))
    (high,) = read_fractures(write("x_m,y_m,centre elevation (m),dip,strike,r_m\n1,2,3,4,5,6"))
    assert high.centre[0] == -3
    with pytest.raises(InputError, match="picks need their well"):
        read_fractures(write("depth,dip,azimuth\n1,2,3"))


@pytest.mark.parametrize("suffix", [".vtk", ".vtp", ".vtu"])
def test_other_peoples_surfaces_are_told_apart_where_they_cross(tmp_path, suffix):
    level = pyvista.Plane(i_size=20, j_size=20, i_resolution=2, j_resolution=2)
    level.points = level.points.astype(float)
    tilted = level.rotate_x(-60)
    mesh = (level + tilted).translate((1000, 2000, -3000))
    if suffix == ".vtu":
        rock = pyvista.ImageData(dimensions=(2, 2, 2)).cast_to_unstructured_grid()
        mesh = rock.points_to_double() + mesh
    mesh.save(path := tmp_path / f"faults{suffix}")
    found = sorted(read_fractures(path), key=lambda each: each.dip_deg)
    expected = [[1000, 2000, 3000, 0, 0, 400], [1000, 2000, 3000, 270, 60, 400]]
    np.testing.assert_allclose([figures(each) for each in found], expected, atol=1e-6)
    assert not any(each.curved for each in found)
    upturned = read_fractures(path, options=ReadOptions(vertical="down"))
    assert upturned[0].centre[0] == pytest.approx(-3000)


def test_numbered_cells_and_closed_surfaces(tmp_path):
    ball, path = pyvista.Sphere(center=(0, 0, -9)), tmp_path / "ball.vtp"
    ball.save(path)
    (found,), report = read_fractures_and_report(path)
    assert found.curved and "far from flat" in report.warnings[0]
    ball.cell_data["Fracture ID"] = np.arange(ball.n_cells) % 2
    ball.save(path)
    assert len(read_fractures_and_report(path)[0]) == 2


@pytest.mark.parametrize("suffix", [".vtk", ".vtp"])
def test_files_with_no_whole_surface_are_refused(tmp_path, write, suffix):
    write_fractures(picks_of(UTM), path := tmp_path / f"picks{suffix}")
    whole = path.read_bytes()
    for content in (b"", b"words", whole[:300], whole[: len(whole) * 3 // 4]):
        with pytest.raises(InputError, match="; export"):
            read_fractures(write(content, path.name))
    for mesh in (pyvista.Line(), pyvista.PolyData(np.eye(3))):
        mesh.save(path)
        with pytest.raises(InputError, match="no surface"):
            read_fractures(path)
