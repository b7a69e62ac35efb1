import numpy as np
import pytest

from seasonlens.models import InputError, adjust, forecast, preset
from support import METHODS, air, base, company_x


@pytest.mark.parametrize("method", METHODS)
def test_only_lambda_changes(method):
    result = adjust(company_x(), method=method)
    assert result.at(result.lam).table.equals(result.table)
    moved = result.at(0.8)
    assert moved.spec == result.spec.replace(lam=0.8)
    assert moved.table.equals(adjust(company_x(), **result.spec.options() | {"lam": 0.8}).table)
    assert moved.at(result.lam).table.equals(result.table)


def test_a_forecast_moves_too():
    ahead = forecast(air(), 6)
    assert ahead.at(np.float64(0.5)).table.equals(forecast(air(), 6, **ahead.spec.options() | {"lam": 0.5}).table)


@pytest.mark.parametrize("lam", [3, "auto", None, True, float("nan")])
def test_what_is_no_power_is_refused(lam):
    with pytest.raises(InputError, match="from -1 to 2"):
        adjust(base(n=48), 0).at(lam)


def test_a_lambda_that_is_held_says_why():
    with pytest.raises(InputError, match="needs positive values"):
        adjust(base() - 130, 1).at(0.5)
    with pytest.raises(InputError, match="works with ratios"):
        adjust(air(), **preset("x13")).at(0.5)
