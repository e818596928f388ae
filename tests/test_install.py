"""The built wheel, outside the checkout."""

import os
import shlex
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parent.parent


def test_the_wheel_holds_all_that_init_and_its_command_need(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        command = [sys.executable, *arguments]
        return subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True, text=True).stdout

    assert python("-c", "import quake; print(quake.__file__)").startswith(str(tmp_path))
    printed = next(line for line in python("-m", "quake", "init", "new").splitlines() if "quake run" in line)
    assert "completed" in python("-m", *shlex.split(printed))
    assert (tmp_path / "new" / "result.nc").is_file()
