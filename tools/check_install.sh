#!/bin/sh
# Usage: check_install.sh PYTHON REQUIREMENT...
# Install into a new environment outside the checkout, and use the package as a newcomer would.
set -eu
unset PYTHONPATH
python=$1
shift
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
"$python" -m venv "$work/env"
"$work/env/bin/python" -m pip install --quiet --disable-pip-version-check "$@"
cd "$work"

env/bin/python - <<'END'
import math
from importlib.resources import files
from importlib.util import find_spec

import mpmath as mp
from sincsum import altsum, enclose, sinc_summation

assert (files("sincsum") / "py.typed").is_file()
assert not any(map(find_spec, ["jupyter_core", "IPython", "matplotlib", "flint"]))
for method in (altsum, sinc_summation):
    assert abs(method(lambda k: 1 / (k + 1)).sum - math.log(2)) < 1e-15
result = altsum(lambda k: 40**k / mp.factorial(k), dps=50)
with mp.workdps(99):
    assert abs(result.sum - mp.exp(-40)) <= result.error < 1e-67
try:
    enclose(lambda z: 1 / (z + 1), bound=1)
except ImportError as error:
    assert ".[proof]" in str(error)
else:
    raise AssertionError("enclose ran without python-flint")
END
env/bin/sincsum '(-1)^k/(2k+1)' | grep 'sum: 0.7853981633974483$'
env/bin/sincsum '(-1)^k/(2k+1)' --plot a.png 2>&1 | grep -F '".[plot]"'
