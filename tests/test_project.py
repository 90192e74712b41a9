"""The project's own files agree with one another."""

import subprocess
import sys
import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def requirements(lines):
    parsed = map(Requirement, lines)
    return {canonicalize_name(r.name): r.specifier for r in parsed if r.name != "sincsum"}


DECLARED = requirements(sum(PROJECT["optional-dependencies"].values(), PROJECT["dependencies"]))


def test_environment_yml_agrees_with_pyproject():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    listed = requirements(conda + [line for line in pip["pip"] if line != "-e ."])
    assert str(listed.pop("python")) == PROJECT["requires-python"]
    del listed["make"], listed["pip"]
    assert listed == DECLARED


def test_lock_pins_everything_declared():
    pinned = requirements((ROOT / "requirements.lock").read_text().splitlines())
    for name, allowed in DECLARED.items():
        (pin,) = pinned[name]
        assert pin.operator == "==" and pin.version in allowed


def test_import_is_light():
    code = "import sincsum, sys; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "numpy" in loaded
    assert not {"matplotlib", "mpmath", "IPython", "flint", "lark", "scipy"} & set(loaded)
