"""A quote for a guarantee, as text."""

from collections.abc import Iterator, Mapping
from typing import Any

from rich.console import RenderableType

from reporting.terminal import count, figure, plain, table

_HORIZONS = {"one_year": "Next year", "lifetime": "Lifetime"}


def describe(quote: Mapping[str, Any]) -> Iterator[RenderableType]:
    q = quote
    unit = " ".join(filter(None, [q["currency"], q["unit"]]))
    yield plain(f"Guarantee for {q['name']} ({q['soe_id']}), in {unit}", "bold")
    loan = f"{q['share_pct']:g}% of {figure(q['amount'])}{' in foreign currency' * q['foreign_currency']}"
    term = f"{count(q['maturity_years'], 'year')} ({q['grace_years']} of grace)"
    yield plain(f"{loan} at {q['rate_pct']:g}% over {term}, from the start of {q['base_year'] + 1}.")
    grade = "" if q["grade"] == q["rating"] else f" ({q['grade']})"
    yield plain(f"Rating: {q['rating']}{grade}{'; indicative, from financial ratios alone' * q['indicative']}.\n")
    yield table(["Present value", "Amount"], _amounts(q), [False, True])
    yield plain("")
    yield from _fees(q)

    yield plain(f"\nThe portfolio's tail at {100 * q['confidence']:g}%, and what the guarantee adds:")
    names = [f"{name}_{when}" for name in ("value_at_risk", "expected_shortfall") for when in ("before", "added")]
    rows = ([_HORIZONS[row["horizon"]], row["debt"], *(figure(row[name]) for name in names)] for row in q["tail"])
    headers = ["Horizon", "Debt", "Value at risk", "added", "Expected shortfall", "added"]
    yield table(headers, rows, [False, False, *[True] * 4])
    yield plain("")
    yield from map(plain, [*map(_limit, q["limits"])] or ["Limits: none is set under [credit.limits] in soe.toml."])
    remarks = [
        (None in (row["value_at_risk_added"] for row in q["tail"]), "n/a: too small a loan to show in a quantile."),
        (q["exchange_rate_held"], "The macro file has no forecast of the exchange rate, so it is held."),
        (q["portfolio_basis"] == "estimated", "The portfolio's debt is estimated from balance sheets."),
        (q["portfolio_basis"] == "partly_estimated", "Some of the portfolio's debt is estimated from balance sheets."),
        (q["portfolio_indicative"], "The tail is indicative: some ratings rest on financial ratios alone."),
        (q["soes_left_out"], f"Not in the portfolio: {count(q['soes_left_out'] or 0, 'SOE')}; see credit_coverage."),
        (True, f"Default probabilities: {q['pd_source']}."),
    ]
    yield from (plain(text) for applies, text in remarks if applies)


def _amounts(q: Mapping[str, Any]) -> list[list[str]]:
    names = {
        "pv_guaranteed": "Guaranteed debt service",
        "npv_expected_loss": "Expected loss",
        "npv_stressed_loss": "Stressed loss",
        "fee_income": "Fees charged",
        "subsidy": "Subsidy against market value",
    }
    return [[label, figure(q[name])] for name, label in names.items() if q[name] is not None]


def _fees(q: Mapping[str, Any]) -> Iterator[RenderableType]:
    if q["annual_fee"] is None:
        yield plain('No fee: under distress = "support", an SOE that needs support could not pay one.')
        return
    yield plain(f"Fee that covers the expected loss: {q['annual_fee']:.4%} a year, or {q['upfront_fee']:.4%} upfront.")
    if q["share_pct"] < 100:
        annual, upfront = q["annual_fee_on_guaranteed"], q["upfront_fee_on_guaranteed"]
        yield plain(f"On the guaranteed part alone: {annual:.4%} a year, or {upfront:.4%} upfront.")
    if q["annual_fee_charged"] != q["annual_fee"]:
        yield plain(f"Fee charged: {q['annual_fee_charged']:.4%} a year, or {q['upfront_fee_charged']:.4%} upfront.")
    if q["rating"] == "in_distress":
        yield plain("The SOE is in distress: the guarantee is taken to be called in its first year.")


def _limit(limit: Mapping[str, Any]) -> str:
    if limit["ceiling"] is None:
        return f"Limit {limit['limit_name']}: not tested, because GDP is unknown."
    state = "respected"
    if limit["breached"]:
        state = "BREACHED, as it already is without it" if limit["breached_before"] else "BREACHED by this guarantee"
    untested = (
        f"; not tested in {count(limit['years_untested'], 'year')} without GDP" if limit["years_untested"] else ""
    )
    amounts = f"{figure(limit['amount'])} against {figure(limit['ceiling'])} in {limit['year']}"
    return f"Limit {limit['limit_name']}: {state} ({amounts}{untested})."
