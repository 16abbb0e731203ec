"""Installs the plugin in real Neovim, with no configuration."""

import os
import shutil
import subprocess
import sys
import sysconfig
from dataclasses import dataclass
from pathlib import Path

import pytest

from support.product import BINARY, ROOT
from support.programs import write

WITH_CLINGO = f"""
vim.lsp.config("rulesift", {{ settings = {{ rulesift = {{ engines = {{
  clingo = {{ [[{sys.executable}]], "-m", "clingo" }}
}} }} }} }})
"""


@dataclass
class Neovim:
    home: Path
    folder: Path
    binary: str

    @property
    def site(self):
        return self.home / "data/nvim/site"

    def run(self, files, steps):
        """The steps are Lua, and use the functions of `support/neovim.lua`."""
        write(self.folder, files)
        script = self.home / "steps.lua"
        script.write_text((ROOT / "tests/support/neovim.lua").read_text() + steps + "\nfinish()\n")
        homes = {f"XDG_{kind.upper()}_HOME": str(self.home / kind) for kind in ("config", "data", "state")}
        done = subprocess.run(
            [self.binary, "-u", "NORC", "-n", "--headless", "-l", script],
            cwd=self.folder,
            env=os.environ | homes | {"PATH": f"{self.home}/bin:{os.defpath}"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            timeout=120,
        )
        assert done.returncode == 0, done.stderr
        assert "stack traceback" not in done.stderr
        assert "deprecated" not in done.stderr

    def read(self, name):
        return (self.folder / name).read_bytes().decode()


@pytest.fixture(scope="module", params=["0.11", "0.12"])
def binary(request):
    if request.param == "0.11":
        found = shutil.which("nvim", path=sysconfig.get_path("scripts"))
        assert found, "install tests/requirements.txt"
    elif not (found := shutil.which(os.environ.get("RULESIFT_NEOVIM") or ROOT / ".tools/neovim/bin/nvim")):
        give_up = pytest.fail if os.environ.get("RULESIFT_REQUIRE_ENGINES") else pytest.skip
        give_up("there is no Neovim 0.12: run scripts/neovim-tools.sh, or set RULESIFT_NEOVIM")
    assert subprocess.check_output([found, "--version"], text=True).startswith(f"NVIM v{request.param}.")
    return os.path.abspath(found)


# For the tests that wait for an engine's limit, and use nothing of Neovim that the others do not.
on_one_version = pytest.mark.parametrize("binary", ["0.11"], indirect=True)


@pytest.fixture
def neovim(tmp_path, binary):
    editor = Neovim(tmp_path, tmp_path / "my prögrams 規則", binary)
    editor.folder.mkdir()
    shutil.copytree(ROOT / "neovim", editor.site / "pack/test/start/rulesift")
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/rulesift").symlink_to(BINARY)
    return editor
