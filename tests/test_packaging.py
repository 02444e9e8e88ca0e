import subprocess
import sys
import tomllib
from pathlib import Path

from npe2 import PluginManifest

import fracscope
from fracscope.core.io._suffixes import SUFFIXES

ROOT = Path(__file__).resolve().parents[1]


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    found = {
        ".".join([package, *path.parent.relative_to(ROOT / folder).parts])
        for package, folder in listed["package-dir"].items()
        for path in (ROOT / folder).rglob("*.py")
    }
    assert found == set(listed["packages"])


def test_the_manifest_offers_every_suffix():
    (reader,) = PluginManifest.from_file(ROOT / "plugin/napari.yaml").contributions.readers
    assert set(reader.filename_patterns) == {f"*{suffix}" for suffix in SUFFIXES}


def test_the_public_names_are_all_documented():
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for name in fracscope.__all__:
        assert getattr(fracscope, name).__doc__
        assert f"`{name}" in manual


def test_importing_compiles_nothing():
    script = """
import importlib, pkgutil, sys
import fracscope, fracscope.plugin._reader
assert not {"numba", "pandas", "napari", "pyvista"} & set(sys.modules)
from numba.core import event
with event.install_recorder("numba:compile") as recorder:
    for part in ("core", "widgets", "plugin", "sample_projects"):
        package = importlib.import_module(f"fracscope.{part}")
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
assert not recorder.buffer
assert not fracscope.core.diffusivity._kernels.enclosing_tensor.signatures
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
