"""All files of statements, combined into one row for each SOE-year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ingest import amounts
from ingest.accounts import Chart, read_mapping
from ingest.errors import InputError, Problems, place
from ingest.figures import Batch, places, read_statements
from ingest.options import Source
from ingest.precedence import FALLS_WITH, MOST_REPORTS, ON_ANY_FACE, STRENGTH, Ruling, settle
from ingest.registry import aliases
from ingest.reports import Origin
from ingest.words import BASES
from seeds import findings
from seeds.catalogue import ITEMS, NAMES, POSITION
from seeds.findings import KEY, amount

STATUSES = ["used", "repeated", "superseded"]
_USED, _REPEATED, _SUPERSEDED = range(3)
_REPORT_TYPES = {
    **dict.fromkeys(["soe_id", "basis", "scope", "unit", "currency", "file", "sheet", "cell"], "str"),
    **dict.fromkeys(["expense_sign", "government_loans_in"], "str"),
    **dict.fromkeys(["period_end", "reported_on"], "datetime64[s]"),
    "fiscal_year": "int32",
    "whole_year": "bool",
}


@dataclass(frozen=True)
class StatementFile:
    name: str
    path: Path
    source: Source


@dataclass(frozen=True)
class Reported:
    """Statements as reported: costs positive, in the workspace's unit and currency, with nothing derived."""

    statements: pd.DataFrame  # a row an SOE-year: what is known about it, then every line item
    stated: NDArray[np.bool_]  # by line item: not blank. A stated figure with no value is unknown, never nil
    reports: pd.DataFrame  # `year` is each one's row in `statements`
    figures: pd.DataFrame  # report, item, value, row, column, status
    findings: pd.DataFrame
    unmapped: int

    def locate(self, found: pd.DataFrame) -> pd.DataFrame:
        """Give findings on an SOE-year the cell of their line item, or the nearest thing to one."""
        rows = self.statements[KEY].reset_index(names="year")
        years = found[KEY].merge(rows, how="left", on=KEY)["year"].fillna(-1).to_numpy(int)
        year_of = self.reports["year"].to_numpy()
        concerned = np.isin(year_of, years)[self.figures["report"].to_numpy()]
        figures = self.figures[concerned & (self.figures["status"] == "used")]
        cells = places(figures, self.reports)
        cells["statement"] = cells["line_item"].map({name: item.statement for name, item in ITEMS.items()})
        wanted = found[[*KEY, "line_item"]].assign(
            statement=found["line_item"].map({name: item.statement for name, item in ITEMS.items()}).astype("str")
        )
        spot = ["file", "sheet", "cell"]
        located = found.reset_index(drop=True)
        for source, key in ((cells, [*KEY, "line_item"]), (cells, [*KEY, "statement"]), (self.reports, KEY)):
            match = wanted[key].merge(source.drop_duplicates(key)[[*key, *spot]], how="left", on=key)
            located[spot] = located[spot].where(located["file"].notna(), match[spot].astype("str"), axis=0)
        return located


def read_all(
    files: Sequence[StatementFile],
    mappings: Mapping[str, Path],
    registry: pd.DataFrame,
    macro: pd.DataFrame,
    unit: str,
    currency: str | None,
) -> Reported:
    found: list[pd.DataFrame] = []
    other_ids = aliases(registry)
    same = dict(zip(other_ids, registry["soe_id"][other_ids.index], strict=True))
    batches = _read_files(files, mappings, unit, {*registry["soe_id"], *same}, found)
    unmapped = sum(batch.unmapped for batch in batches)
    reports, figures = _stack(batches)
    del batches

    earlier = findings.join(found)
    for table in (reports, earlier):
        table["soe_id"] = table["soe_id"].map(same).astype("str").fillna(table["soe_id"])
    found = [earlier[_is_soe(earlier, registry)]]
    kept = _is_soe(reports, registry)
    if not kept.any():
        raise InputError(
            "The registry leaves no statement to assess: each is of a financial SOE, or outside its SOE's "
            "first_year and last_year. Correct the registry, or add statements."
        )
    if not kept.all():
        reports, figures = reports[kept].reset_index(drop=True), figures[kept[figures["report"].to_numpy()]]
        figures["report"] = (np.cumsum(kept) - 1)[figures["report"].to_numpy()].astype(np.int32)

    values, stated = amounts.totals(figures, len(reports))
    signs = amounts.signs(values, reports, found)
    conversion = amounts.Conversion(reports, macro, unit, currency, found)
    values = conversion.of_totals(values * signs)
    report, item = figures["report"].to_numpy(), figures["item"].to_numpy()
    figures["value"] = conversion.of_figures(figures["value"].to_numpy() * signs[report, item], report, item)

    reports["year"] = reports.groupby(KEY).ngroup()
    set_aside = _set_aside(reports, found)
    ruling = settle(reports, values)
    ruling.replaced[set_aside] = True
    combined, said, status = _combine(reports, values, stated, ruling.replaced)
    figures["status"] = pd.Categorical.from_codes(status[report, item], STATUSES)
    found += _explain(ruling, reports, figures, values, combined)
    statements = pd.concat([_about(reports, status, stated), pd.DataFrame(combined, columns=NAMES)], axis=1)
    return Reported(statements, said, reports, figures, findings.join(found), unmapped)


def _read_files(
    files: Sequence[StatementFile],
    mappings: Mapping[str, Path],
    unit: str,
    ids: set[str],
    found: list[pd.DataFrame],
) -> list[Batch]:
    problems = Problems()
    charts: dict[str | None, Chart] = {None: Chart()}
    batches = []
    for file in files:
        with problems.gathered():
            if (name := file.source.mapping) is not None and name not in charts:
                own = file.source.model_copy(update={"encoding": None})
                charts[name] = read_mapping(mappings[name], name, own, found)
            batches += read_statements(file.name, Origin(file.path, file.source, unit, ids), charts[name], found)
    problems.stop_if_any()
    if not batches:
        unread = findings.join(found).itertuples()
        raise InputError(
            "No figures were found. Fill in a file in inputs/statements, or add a source to soe.toml.",
            *(f"{place(row.file, row.sheet, row.cell)}: {row.message}" for row in unread),
        )
    return batches


def _stack(batches: list[Batch]) -> tuple[pd.DataFrame, pd.DataFrame]:
    sizes = [len(batch.reports) for batch in batches]
    reports = pd.concat([batch.reports for batch in batches], ignore_index=True).astype(_REPORT_TYPES)
    reports["batch"] = np.repeat(np.arange(len(batches)), sizes)
    reports["basis"] = reports["basis"].fillna("actual")
    years = reports["fiscal_year"]
    reports["last_period"] = years.groupby(reports["file"]).transform("max")
    reports["last_actual"] = years.where(reports["basis"] != "forecast").groupby(reports["file"]).transform("max")
    figures = pd.concat([batch.figures for batch in batches], ignore_index=True)
    starts = (np.cumsum(sizes) - sizes).astype(np.int32)
    figures["report"] += np.repeat(starts, [len(batch.figures) for batch in batches])
    return reports, figures


def _is_soe(rows: pd.DataFrame, registry: pd.DataFrame) -> NDArray[np.bool_]:
    """False for a financial company, and for a year outside those in which a company was an SOE."""
    about = rows[KEY].merge(registry, how="left", on="soe_id")
    year = about["fiscal_year"].astype("Int32")
    outside = (year < about["first_year"]).fillna(False) | (year > about["last_year"]).fillna(False)
    return ~(outside | about["financial"].eq(True)).to_numpy(bool)


def _set_aside(reports: pd.DataFrame, found: list[pd.DataFrame]) -> NDArray[np.bool_]:
    """Separate statements give way to consolidated ones. Also marks the reports that are not compared."""
    by_year = reports["year"]
    consolidated = (reports["scope"] == "consolidated").groupby(by_year).transform("any")
    separate = (reports["scope"] == "separate") & consolidated

    ends = reports["period_end"].mask(separate).groupby(by_year)
    first, last = ends.transform("min"), ends.transform("max")
    partial = ~reports["whole_year"] | ((first < last) & (reports["period_end"] == first))
    odd = reports.assign(last=last)[partial].drop_duplicates("year")
    causes = (
        f"Periods end on {r.period_end:%Y-%m-%d} and on {r.last:%Y-%m-%d}" if r.whole_year else "This is part of a year"
        for r in odd.itertuples()
    )
    found.append(findings.at("not_annual", odd, causes))

    crowded = by_year.groupby(by_year).transform("size") > MOST_REPORTS
    many = reports[crowded].drop_duplicates("year")
    found.append(findings.at("conflict", many, [f"Over {MOST_REPORTS} statements share this id and year"] * len(many)))
    reports["contends"] = ~(separate | crowded | partial.groupby(by_year).transform("any"))
    return (separate | (crowded & by_year.duplicated())).to_numpy()


def _combine(
    reports: pd.DataFrame, values: amounts.Floats, stated: NDArray[np.bool_], replaced: NDArray[np.bool_]
) -> tuple[amounts.Floats, NDArray[np.bool_], NDArray[np.int8]]:
    """Take each figure from the strongest report that still has it."""
    year = reports["year"].to_numpy()
    combined = np.full((year.max() + 1, len(NAMES)), np.nan)
    said = np.zeros(combined.shape, dtype=bool)
    status = np.where(replaced, np.int8(_SUPERSEDED), np.int8(_USED))
    strength = reports["basis"].map(STRENGTH).groupby(year).rank(method="first", ascending=False)
    for rows in pd.Series(year).groupby(strength.to_numpy()).indices.values():
        at = year[rows]
        standing = stated[rows] & ~replaced[rows]
        taken = ~np.isnan(combined[at])
        status[rows] = np.where(standing & taken, _REPEATED, status[rows])
        combined[at] = np.where(standing & ~taken, values[rows], combined[at])
        said[at] |= standing
    return combined, said, status


def _about(reports: pd.DataFrame, status: NDArray[np.int8], stated: NDArray[np.bool_]) -> pd.DataFrame:
    """What is known of each SOE-year, from the reports that gave its two statements."""
    used = (status == _USED) & stated
    main = pd.Series(used[:, ON_ANY_FACE].any(axis=1))
    speaking = reports[main | ~main.groupby(reports["year"]).transform("any")]
    speaking = speaking.assign(basis=pd.Categorical(speaking["basis"], list(BASES), ordered=True))
    about = speaking.groupby("year").agg(
        soe_id=("soe_id", "first"),
        fiscal_year=("fiscal_year", "first"),
        basis=("basis", "min"),
        scope=("scope", "first"),
        period_end=("period_end", "max"),
        reported_on=("reported_on", "max"),
    )
    debt = used[:, [POSITION[name] for name in ("short_term_debt", "long_term_debt", "total_assets")]].any(axis=1)
    apart = (reports["government_loans_in"] == "other_liabilities") & debt
    about["loans_in_other_liabilities"] = apart.groupby(reports["year"]).any()
    return about.astype({"basis": "str"}).reset_index(drop=True)


def _explain(
    ruling: Ruling,
    reports: pd.DataFrame,
    figures: pd.DataFrame,
    values: amounts.Floats,
    combined: amounts.Floats,
) -> list[pd.DataFrame]:
    """A finding for each report that was restated, and for each two that conflict."""
    found = ruling.differences
    if found.empty:
        return []
    winner, loser, item = (found[name].to_numpy() for name in ("winner", "loser", "item"))
    year = reports["year"].to_numpy()[winner]
    moot = ruling.replaced[winner, item] | ruling.replaced[loser, item]
    # With some reports dated and some not, each of three can lose to the next.
    none_left = ~(~np.isnan(combined[year]) & FALLS_WITH[item]).any(axis=1)
    found = found.assign(
        rule=np.where(found["decided"] & ~none_left, "restated", "conflict"),
        new=values[winner, item],
        old=values[loser, item],
        year=year,
    )[found["decided"] | ~moot]
    found = found.assign(more=found.groupby(["winner", "loser"])["item"].transform("size") - 1)
    found = found.drop_duplicates(["winner", "loser", "rule"])
    concerned = figures[figures["report"].isin([*found["winner"], *found["loser"]])]
    cells = concerned.drop_duplicates(["report", "item"])
    here, there = (
        places(found.rename(columns={side: "report"}).merge(cells, on=["report", "item"], how="left"), reports)
        for side in ("winner", "loser")
    )
    gone = ~np.isnan(values[found["loser"]]) & np.isnan(combined[found["year"]])
    causes = np.array(
        [
            f"{NAMES[row.item]} is {amount(row.new)} here and {amount(row.old)} in "
            f"{place(other.file, other.sheet, other.cell)}"
            + (f"; {row.more} more figures differ" if row.more else "")
            + (f"; no longer reported: {', '.join(np.array(NAMES)[lost])}" if lost.any() else "")
            for row, other, lost in zip(found.itertuples(), there.itertuples(), gone, strict=True)
        ]
    )
    masks = {rule: (found["rule"] == rule).to_numpy() for rule in ("restated", "conflict")}
    return [findings.at(rule, here[mask], causes[mask]) for rule, mask in masks.items()]
