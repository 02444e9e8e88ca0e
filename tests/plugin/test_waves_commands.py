import dataclasses
import re
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import psutil
import pytest

import fracscope as fs
from fracscope.plugin._cli import main
from tests import plain_waves as plain

MANUAL = (Path(__file__).resolve().parents[2] / "docs/command-line.md").read_text(encoding="utf-8")
RUN, RAW_RUN = re.findall(r"```toml\n(.*?)```", MANUAL, re.DOTALL)
GEOMETRY = """type,x,depth,component
source,5,15,
source,5,45,
source,55,30,
hydrophone,50,8,
hydrophone,50,52,
geophone,50,20,ED
geophone,50,42,ED
hydrophone,8,6,
hydrophone,8,30,
hydrophone,8,54,
"""
UNIFORM = 'geometry = "geometry.csv"\nfrequency = 150\nsection = true\nvp = 3000\nvs = 1700\n'
FITTED = UNIFORM + 'records = "baseline.sgy"\n'


def rock(softening):
    """Slower than the manual's start, and softer still in one place."""
    return plain.section(
        vp_m_s=lambda depth, east: 2900 - softening * plain.blob(depth, east, 2.5),
        vs_m_s=lambda depth, east: 1700,
    )


@pytest.fixture(scope="module")
def surveyed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    (folder / "geometry.csv").write_text(GEOMETRY)
    (run := folder / "run.toml").write_text(RUN)
    for name, softening in (("monitor", 300), ("baseline", 0)):
        fs.write_volume(rock(softening), folder / "truth.nc")
        assert main(["simulate", str(run), "--out", str(folder / f"{name}.sgy")]) == 0
    return folder


@pytest.fixture
def site(surveyed, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(surveyed, tmp_path, dirs_exist_ok=True))
    return tmp_path


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_the_manuals_run_gives_a_model_and_an_image(site, run_json):
    movie = fs.read_volume("baseline.movie.nc")
    assert movie.synthetic and fs.read_shots("baseline.sgy").synthetic
    early = np.abs(movie.fields["wave_pressure_pa"][5]).ravel()
    assert movie.grid.positions().reshape(-1, 3)[early.argmax()] == pytest.approx([15, 0, 5], abs=3)

    before = contents(site)
    planned = run_json("fwi", "run.toml", "--out", "model.nc", "--dry-run")
    assert contents(site) == before and "misfit" not in planned
    found = run_json("fwi", "run.toml", "--out", "model.nc")
    assert found["misfit_ratio"] < 0.2 and found["bands"] == [1] * 4 + [2] * 4
    assert found["plan"]["shape"] == planned["plan"]["shape"] and not found["resumed"]
    model = fs.read_volume("model.nc")
    assert model.synthetic
    middle = model.sample("vp_m_s", np.array([[30.0, 0, 30]]), model.frame)
    assert middle == pytest.approx([2900], abs=40)

    fs.write_region(fs.Region.box(model.frame, (15, 45), (-1, 1), (10, 50)), "middle.json")
    run_json("migrate", "run.toml", "--out", "image.nc", "--region", "middle.json")
    image = fs.read_volume("image.nc")
    values, places = image.fields["lsrtm_image"].ravel(), image.grid.positions().reshape(-1, 3)
    assert places[values.argmin()] == pytest.approx([28, 0, 32], abs=4)
    assert not values[(places[:, 2] < 12) | (places[:, 0] > 53)].any()
    added = {path.name for path in contents(site).keys() - before.keys()}
    assert added == {"model.nc", "image.nc", "middle.json"}


def test_a_killed_inversion_resumes_to_the_same_model(site, write, run_json):
    run = write(FITTED + "iterations = 2\nhigh = 120\nabsorbing = 8\n", "short.toml")
    whole = run_json("fwi", run, "--out", "whole.nc")
    command = [sys.executable, "-m", "fracscope", "fwi", run, "--out", "model.nc"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        began = any(line.startswith(b"band 1, iteration 1") for line in process.stderr)
        process.kill()
    assert began and not (site / "model.nc").exists()
    again = run_json("fwi", run, "--out", "model.nc")
    assert again["resumed"] and again["misfits"] == whole["misfits"]
    resumed = fs.read_volume("model.nc").fields
    for name, values in fs.read_volume("whole.nc").fields.items():
        np.testing.assert_array_equal(resumed[name], values)


def test_a_signature_sets_the_time_and_the_size_of_the_records(site, write, run_json):
    times = np.arange(97) / 4800
    rows = (
        f"{1e3 * t + 5},{-2 * a}\n" for t, a in zip(times, plain.ricker(times, 150), strict=True)
    )
    write("time (ms),rate\n" + "".join(rows), "signature.csv")
    run = RUN.replace("frequency = 150", 'signature = "signature.csv"\ninterval = 2.5e-4')
    run_json("simulate", write(run, "run.toml"), "--out", "signed.sgy")
    usual, signed = (fs.read_shots(f"{name}.sgy").traces for name in ("baseline", "signed"))
    assert plain.gap(signed[:, 20:320], -2 * usual[:, :300]) < 0.02


def test_raw_files_give_the_model_as_the_manual_says(site, write, run_json):
    depth = np.tile(np.arange(174), (500, 1))
    for suffix, water, solid in (("vp", 1500, 3000), ("vs", 0, 1800), ("rho", 1000, 2500)):
        np.where(depth < 22, water, solid).astype("<f4").tofile(f"start.{suffix}")
    head = 'geometry = "geometry.csv"\nfrequency = 5\n'
    found = run_json("simulate", write(head + RAW_RUN, "raw.toml"), "--dry-run")
    plan = found["plan"]
    inner = (np.array(plan["shape"])[[0, 2]] - 2 * plan["absorbing_cells"]) * plan["cell_m"]
    assert inner == pytest.approx([3480, 10_000], rel=0.03)
    # These two are true of the files, and nothing else is amiss.
    near, contact = found["warnings"]
    assert "of their source" in near and "Fluid meets rock" in contact
    # The slowest wave is P in the water, so its Vs of zero was kept.
    slowest = plan["points_per_wavelength"] * plan["cell_m"] * plan["top_frequency_hz"]
    assert slowest == pytest.approx(1500, rel=0.01)


@pytest.mark.parametrize("command", ["simulate", "fwi", "migrate"])
def test_a_shot_too_large_for_this_machine_is_planned_for_a_cluster(
    site, write, run_json, capsys, monkeypatch, command
):
    run = write(FITTED + "absorbing = 500\n", "large.toml")
    memory = psutil.virtual_memory()._replace(available=3e7)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: memory)
    assert main([command, str(run), "--dry-run"]) == 2
    assert "--scheduler" in capsys.readouterr().err
    planned = run_json(command, run, "--dry-run", "--scheduler", "never-contacted")
    assert planned["plan"]["memory_bytes"] > 3e7


def test_a_scheduler_that_does_not_answer_leaves_nothing(site, capsys, monkeypatch):
    monkeypatch.setattr("fracscope.core.waves._cluster._CONNECT_S", 0.2)
    before = contents(site)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert main(["fwi", "run.toml", "--out", "model.nc", "--scheduler", address]) == 2
    assert "No Dask scheduler" in capsys.readouterr().err and contents(site) == before


@pytest.mark.parametrize(
    ("words", "text", "message"),
    [
        ("simulate", UNIFORM, "Name the output"),
        ("simulate --out a.nc", UNIFORM, "end the name in .sgy"),
        ("simulate --out none/a.sgy", UNIFORM, "does not exist"),
        ("simulate --out a.sgy", "", "names no geometry"),
        ("simulate --out a.sgy", "geometry = geometry.csv", "not TOML"),
        ("simulate --out a.sgy", UNIFORM + "frequncy = 3", "did you mean 'frequency'"),
        ("simulate --out a.sgy", UNIFORM + 'duration = "50 ms"', "plain number in SI"),
        ("simulate --out a.sgy", UNIFORM + "[simulate]\nbands = 2", "move it to [fwi]"),
        ("simulate --out a.sgy", UNIFORM + "time_step = 0.01", "step"),
        ("simulate --out a.sgy", UNIFORM + "movie = 4", "no shot 4"),
        ("simulate --out a.sgy", UNIFORM + 'model = "none.nc"', "none.nc"),
        ("simulate --out a.sgy", UNIFORM + 'signature = "geometry.csv"', "geometry.csv"),
        ("fwi --out a.nc", UNIFORM, "names no records"),
        ("fwi --out a.nc", UNIFORM + 'records = "geometry.csv"', "is a geometry table"),
        ("fwi --out a.nc", UNIFORM + 'records = "*.sg2"', "no file"),
        ("fwi --out a.nc", FITTED + 'invert = ["vp", "density"]', "cannot solve for 'density'"),
        ("fwi --out a.nc --region none.json", FITTED, "none.json"),
        ("fwi --out a.sgy", FITTED, ".nc"),
        ("fwi --out truth.nc", FITTED + 'model = "truth.nc"', "is an input"),
        ("fwi --out geometry.csv", FITTED, "is an input"),
        ("fwi --out baseline.geometry.csv", FITTED, "is an input"),
        ("migrate --out a.nc", FITTED + 'baseline = "baseline.sgy"', "are the same"),
    ],
)
def test_bad_input_is_one_sentence_and_writes_nothing(site, write, capsys, words, text, message):
    command, *flags = words.split()
    run = write(text, "bad.toml")
    before = contents(site)
    capsys.readouterr()
    assert main([command, str(run), *flags]) == 2
    printed = capsys.readouterr()
    assert message in printed.err and printed.err.count("\n") == 1 and not printed.out
    assert contents(site) == before


def test_a_simulation_never_replaces_field_records(site, capsys):
    shots = fs.read_shots("baseline.sgy")
    fs.write_shots(dataclasses.replace(shots, synthetic=False, files=()), "baseline.sgy")
    assert main(["simulate", "run.toml", "--out", "baseline.sgy"]) == 2
    assert "is an input" in capsys.readouterr().err


def test_the_help_lists_the_settings(capsys):
    with pytest.raises(SystemExit):
        main(["fwi", "--help"])
    assert re.search(r"\n  mute_before +Keep from\.", capsys.readouterr().out)


@pytest.mark.parametrize(("name", "shots"), [("soda_lakes", 1), ("viking/viking_small.segy", 4)])
def test_field_records_are_planned(data, write, run_json, name, shots):
    text = f"records = '{data / 'seismic' / name}'\nvp = 1500\nvs = 0\nsection = true\n"
    for command in ("fwi", "migrate"):
        assert run_json(command, write(text, "run.toml"), "--dry-run")["plan"]["shots"] == shots
