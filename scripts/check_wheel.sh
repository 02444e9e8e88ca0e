#!/bin/sh
# Builds the wheel and runs the main job from it, outside the checkout.
set -eu
python="$PWD/.venv/bin/python"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The wheel is built from the source archive, so that neither can lack a file unnoticed.
"$python" -m build --outdir "$work/dist" . >"$work/build.log" 2>&1 || { cat "$work/build.log"; exit 1; }
cd "$work"
"$python" -m venv --without-pip env
"$python" -m pip --python env/bin/python install --quiet --no-deps dist/*.whl
# The dependencies are borrowed. A path added this way brings no editable install with it.
libraries='import sysconfig; print(sysconfig.get_path("purelib"))'
"$python" -c "$libraries" >"$(env/bin/python -c "$libraries")/borrowed.pth"

env/bin/python - <<'PYTHON'
import sys

import fracscope
from fracscope.sample_projects._stimulation import stimulation

assert fracscope.__file__.startswith(sys.prefix), fracscope.__file__
fracscope.write_catalog(stimulation().catalog, "synthetic.csv")
PYTHON
env/bin/fracscope diffusivity synthetic.csv --source 0 0 4680 --start 2000-06-30T18:00
env -u DISPLAY -u WAYLAND_DISPLAY env/bin/fracscope demo stimulation --screenshot window.png --json >demo.json
env/bin/python - <<'PYTHON'
import json
from pathlib import Path

checks = json.loads(Path("demo.json").read_text())["checks"]
assert checks and all(abs(c["estimate"] - c["truth"]) <= c["tolerance"] for c in checks), checks
assert Path("window.png").stat().st_size > 50_000
print("The wheel runs the main job.")
PYTHON
