import numpy as np
import pytest

from ingest.errors import InputError
from orchestration.checking import check_workspace
from orchestration.demo import write_demo
from tests.helpers import frame, query


def test_the_demo_is_whole_clean_and_says_that_it_is_invented(demo):
    assert query(demo, "select count(distinct soe_id), count(health_score), count(z_score) from soe_overview") == [
        (40, 400, 400)
    ]
    assert query(demo, "from findings") == []
    assert "invented" in demo.with_suffix(".stdout").read_text(encoding="utf-8")


def test_statements_articulate_from_year_to_year(demo):
    now = frame(demo, "statements").set_index(["soe_id", "fiscal_year"]).select_dtypes(float)
    rise = now.groupby("soe_id").diff().dropna(how="all")
    now = now.loc[rise.index]
    borrowed = rise.short_term_debt + rise.long_term_debt + now.other_non_operating + now.guarantee_calls
    from_government = now.capital_transfers + now.equity_injections
    for change, flows in [
        (rise.retained_earnings, now.net_profit - now.dividends),
        (rise.ppe, now.capex - now.depreciation),
        (rise.other_equity, from_government + now.guarantee_calls),
        (rise.cash, now.operating_cash_flow - now.capex - now.dividends + from_government + borrowed),
    ]:
        np.testing.assert_allclose(change, flows, atol=1e-6)


def test_the_stories(demo):
    def series(soe_id, table, column, more=""):
        return dict(query(demo, f"select fiscal_year, {column} from {table} where soe_id = ? {more}", soe_id))

    recovery = series("POWER", "indicators", "value", "and indicator = 'cost_recovery'")
    assert recovery[2016] > 1 > recovery[2025]
    equity = series("AIR", "statements", "total_equity")
    assert equity[2019] > 0 > equity[2025] and series("AIR", "statements", "guarantee_calls")[2025] > 0
    dividends = series("OIL", "statements", "dividends")
    assert dividends[2022] > 3 * dividends[2020] > 0
    assert series("RAIL", "market_test", "non_market")[2025]


@pytest.mark.parametrize(("soes", "years"), [(1, 1), (9, 2), (700, 15), (40, 30)])
def test_any_size_passes_the_checks_with_no_tolerance(tmp_path, soes, years):
    write_demo(tmp_path, soes, years)
    with (tmp_path / "soe.toml").open("a", encoding="utf-8") as settings:
        settings.write("[checks]\ntolerance_pct = 0\n")
    checked = check_workspace(tmp_path)
    assert len(checked.accepted) == soes * years
    assert checked.findings.empty


def test_it_is_seeded_and_overwrites_nothing(tmp_path, demo):
    write_demo(tmp_path)
    write_demo(tmp_path)
    latest = "inputs/statements/2025.csv"
    assert (tmp_path / latest).read_bytes() == (demo / latest).read_bytes()
    (tmp_path / latest).write_text("mine")
    with pytest.raises(InputError, match=r"2025\.csv"):
        write_demo(tmp_path)
    assert (tmp_path / latest).read_text() == "mine"
