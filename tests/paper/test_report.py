import pytest

from sincsum.paper.report import TypedSeries, hypotheses, shifted


@pytest.mark.parametrize(
    "formula, verdicts",
    [
        ("(-1)^k/sqrt(k+1)", "yyyy"),
        ("(-1)^k/(k+0.01)", "yyyy"),
        ("(-1)^k/(ln(k+1)+1)", "yyyy"),
        ("(-1)^k/(k+1+i)", "nyy"),
        ("(-1)^k/((k-5)^2+1)", "ynyy"),
        ("(-1)^k/((k-2.3)^2+40)", "yny"),
        ("(-1)^k/((k-700)^2+1)", "yny"),
        ("(-1)^k/(abs(k-30)+1)", "yny"),
        ("(-1)^k cos(k)/(k+1)", "yyyn"),
        ("(-1)^k/k!", "yyyn"),
        ("(-1)^k cos(4k)/(k+1)", "yynn"),
        ("(-1)^k exp(-k^2/4)", "yynn"),
    ],
)
def test_hypotheses(formula, verdicts):
    found = hypotheses(shifted(TypedSeries(formula))).values()
    assert "".join("ny"[holds] for holds in found).startswith(verdicts)
