import json
import re
import subprocess
import sys

import mpmath as mp
import pytest

import sincsum
from sincsum._cli import main


@pytest.fixture
def run(capsys):
    def call(*words):
        try:
            code = main(words)
        except SystemExit as stop:
            code = stop.code
        return code, "".join(capsys.readouterr())

    return call


def test_as_a_program():
    command = [sys.executable, "-m", "sincsum", "(-1)^(n+1)/n", "--start", "1", "--digits", "100"]
    with mp.workdps(120):
        log2 = mp.nstr(mp.ln2, 100)
    assert subprocess.check_output(command, text=True).splitlines() == [
        "series: sum over n >= 1 of (-1)^(n + 1)/n",
        f"   sum: {log2}",
        " error: 5.1e-101",
    ]


@pytest.mark.parametrize(
    "words, printed",
    [
        (["(-1)^k 40^k/k!"], "4.248354255291589e-18"),
        (["-(-1)^k/k", "--start", "1"], "0.6931471805599453"),
        (["--start", "-1", "-cos(pi k)/(k+2)", "--digits=3"], "0.693"),
        (["-harmonic(k)(-1)^k/k", "--start", "1", "--digits", "8"], "0.58224053"),
        (["(-0.1)^k", "--digits", "50"], "0." + "90" * 24 + "91"),
        (["(-1)^k/(k+i)", "--digits", "4"], "-0.2696 - 0.6360i"),
        (["sin(pi n/2)/n", "--start", "1"], "0.7853981633974483"),
        (["(-1)^k 10^400/(k+1)", "--digits", "2"], "6.9e+399"),
        (["(-1)^k/(k+1)", "--method", "sinc", "--digits", "20"], "0.69314718055994530942"),
        (["(-1)^k/(k+1)", "--method", "gauss"], "0.69314718055995"),
        (["(-1)^k (1/(k+1) - 1/(k+2) - (2ln(2) - 1)2^(-k) 3/2)", "--digits", "1"], "0"),
        (["(-1)^k cos(2pi k/3)/k", "--start", "1"], "0"),
        (["0"], "0"),
    ],
)
def test_sums(run, words, printed):
    code, output = run(*words)
    assert code == 0 and f"   sum: {printed}\n" in output


def test_json(run):
    code, output = run("(-1)^k/(k+i)", "--start", "1", "--json", "--digits", "30")
    fields = json.loads(output)
    assert list(fields) == ["sum", "error", "nfev", "success", "status", "message", "imag"]
    assert (code, fields["success"], fields["status"]) == (0, True, 0)
    assert fields["sum"] == "-0.269610502708008981801494967652"
    assert fields["imag"] == "0.363985472508933418524881708164"

    code, output = run("(-1)^k", "--json")
    fields = json.loads(output)
    assert (code, fields["sum"], fields["success"], fields["status"]) == (1, "nan", False, 1)


@pytest.mark.parametrize(
    "words, said",
    [
        (["(-1)^n ln(n)", "--start", "2"], "terms do not tend to zero"),
        (["(-1)^k/k"], "k = 0 is undefined. Try --start 1"),
        (["(-1)^n/ln(ln(n))"], "Try --start 2"),
        (["(-1)^k/(k-50)"], "k = 50 is not finite"),
        (["1/(2k+1)"], "Did you mean (-1)^k/(2*k + 1) ?"),
        (["-1^n/(n+1)"], "do not alternate"),
        (["-1^n/(n+1)"], "Did you mean (-1)^n/(n + 1) ?"),
        (["(-1)^(2k)/(k+1)"], "Did you mean (-1)^k/(k + 1) ?"),
        (["(-1)^k/((k-5000)^2+1)"], "--max-terms 16384"),
        (["(-1)^k/(k+1)", "--method", "direct"], "Method 'auto' can sum"),
        (["(-1)^k 40^k/k!", "--method", "gauss"], "Cancellation"),
        (["(-1)^k/(k+1)^(1/9)/(1 + 0*2^2^k/2^2^2^k)"], "not finite"),
    ],
)
def test_declined(run, words, said):
    code, output = run(*words)
    assert code == 1 and said in output and "   sum:" not in output
    assert not re.search(r"\b(f|dps|rtol|atol|max_terms|altsum)\b", output)


def test_the_advice_on_max_terms_works(run):
    assert run("(-1)^k/((k-5000)^2+1)", "--max-terms", "16384")[0] == 0


@pytest.mark.parametrize(
    "words, said",
    [
        ([], "required"),
        (["1/2k"], "(a/b)*c.\n  1/2k\n    ^"),
        (["k\x1b[2J"], "'\\x1b'"),
        (["k", "+", "1"], "in quotes"),
        (["k", "--digits", "0"], "from 1 to 10000"),
        (["k", "--start", "1.5"], "whole number"),
        (["k", "--method", "euler"], "invalid choice"),
        (["k", "--method", "gauss", "--digits", "30"], "at most 16 digits"),
        (["k", "--method", "sinc", "--digits", "3000"], "too slow"),
        (["k", "--plot", "plot.txt"], "must end in"),
        (["k", "--plot", "no/such/folder/plot.png"], "no folder"),
    ],
)
def test_bad_input(run, words, said):
    code, output = run(*words)
    assert code == 2 and said in output and "\x1b" not in output


def test_version(run):
    assert run("--version") == (0, f"sincsum {sincsum.__version__}\n")


@pytest.mark.parametrize(
    "formula, status",
    [
        ("(-1)^k/(k+1)", 0),
        ("(-1)^k/(k+i)", 0),
        ("(-1)^k 1e400/(k+1)", 0),
        ("(-1)^k/(abs(k)+1)", 0),
        ("0", 0),
        ("(-1)^k/k", 1),
        ("(-9)^(k^3)", 1),
    ],
)
def test_plot(run, formula, status, tmp_path):
    assert run(formula, "--plot", str(tmp_path / "a $b.png"))[0] == status
    assert (tmp_path / "a $b.png").read_bytes().startswith(b"\x89PNG")


def test_a_plot_that_cannot_be_written_loses_no_sum(run, tmp_path):
    (tmp_path / "plot.png").mkdir()
    code, output = run("(-1/2)^k", "--plot", str(tmp_path / "plot.png"))
    assert code == 2 and "0.6666666666666667" in output and "plot.png" in output
