import numpy as np
import pytest

from forecasting.management.advice.report import LimitReport
from forecasting.management.advice.settings import LimitOptions
from forecasting.management.advice.status.stock_status import StockStatus
from forecasting.management.trial import Trial
from forecasting.production.inputs.records import Records


@pytest.fixture
def known(schaefer):
    """A trial on a stock known exactly: r = 0.5 and MSY = 1,250, at Bmsy, with no good or bad years."""

    def trial(last_limit):
        annual, options = schaefer(0.25, 0.25), LimitOptions(last_limit=last_limit)
        annual["index"] = annual["index"].iloc[-7:]
        made = Trial(LimitReport(Records(annual, options), options), years=60, versions=20, seed=0)
        made.stock = StockStatus(*(np.full(20, each) for each in (1.0, 1.0, 1250.0, 1250.0, 0.5, 2.0, 0.0)))
        made.luck = [np.zeros(20)] * 60
        return made

    return trial


def test_a_steady_catch_settles_where_schaefer_says_or_empties_the_stock(known):
    settled, emptied = known(937.5).run("same-catch"), known(1400).run("same-catch")
    assert (settled.final_b_bmsy, settled.relative_yield) == pytest.approx((1.5, 0.75), abs=1e-3)
    assert (settled.risk, settled.swing, emptied.risk) == (0, 0, 1)
    assert known(1400).run("zero").final_b_bmsy == pytest.approx(2)


def test_the_advised_rule_saves_the_stock_that_a_steady_catch_would_empty(known):
    followed = known(1400).run("limit")
    assert followed.risk == 0
    assert 0.6 < followed.relative_yield < 1.05
