#!/usr/bin/env bash
# Installs a newer Neovim than that of tests/requirements.txt into .tools/neovim, from conda-forge. That needs
# micromamba. Without it, or if the installation fails, the tests on that Neovim are skipped.
set -euo pipefail
cd "$(dirname "$0")/.."

home="$PWD/.tools/neovim"
version=0.12.2

if [[ -n "${RULESIFT_NEOVIM:-}" || "$("$home/bin/nvim" --version 2>/dev/null)" == "NVIM v$version"* ]]; then
    exit 0
fi

advice="To test the plugin on Neovim 0.12 too, name its binary in RULESIFT_NEOVIM."
if ! command -v micromamba >/dev/null; then
    echo "There is no micromamba to install Neovim $version with. $advice" >&2
    exit 0
fi

echo "Installing Neovim $version into .tools/neovim" >&2
rm -rf "$home"
if ! timeout --kill-after 10 600 micromamba create --quiet --yes --root-prefix "$PWD/.tools/micromamba" \
    --prefix "$home" --channel conda-forge "nvim=$version" </dev/null >&2; then
    rm -rf "$home"
    echo "Neovim $version could not be installed. $advice" >&2
fi
