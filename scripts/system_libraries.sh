#!/bin/sh
# Installs the Debian libraries that Qt and Xvfb need, or prints the line that does.
set -eu
command -v dpkg-query >/dev/null 2>&1 || exit 0

wanted="libdbus-1-3 libegl1 libfontconfig1 libgl1 libgl1-mesa-dri libxcb-cursor0 libxcb-icccm4
libxcb-image0 libxcb-keysyms1 libxcb-randr0 libxcb-render-util0 libxcb-shape0 libxcb-xkb1
libxkbcommon-x11-0 fonts-dejavu-core"
# Tests always run on a virtual screen; the program needs one only where there is no display.
if [ "${1:-}" = "--with-xvfb" ] || [ -z "${DISPLAY:-}${WAYLAND_DISPLAY:-}" ]; then
    wanted="$wanted xauth xvfb"
fi
"${PYTHON:-python3}" -c "import ensurepip" 2>/dev/null || wanted="$wanted python3-venv"
# GLib's package has another name on newer releases, which provides this one.
PATH="$PATH:/sbin:/usr/sbin" ldconfig -p | grep -q libglib-2.0.so.0 || wanted="$wanted libglib2.0-0"

missing=""
for package in $wanted; do
    dpkg-query -W -f='${Status}\n' "$package" 2>/dev/null | grep -q "ok installed" ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root=""
[ "$(id -u)" = 0 ] || as_root="sudo -n"
if $as_root true 2>/dev/null; then
    echo "Installing:$missing"
    $as_root apt-get update -qq || true
    # shellcheck disable=SC2086
    $as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends $missing >/dev/null && exit 0
fi
echo "Fracscope needs system libraries. Run this, then try again:" >&2
echo "    sudo apt-get update && sudo apt-get install -y$missing" >&2
exit 1
