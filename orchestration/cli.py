"""The `soe` command. Each command imports what it needs, so that the quick ones stay quick."""

import json
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ingest.errors import InputError, finding
from orchestration import console, releases
from reporting.terminal import count

app = typer.Typer(
    help="Fiscal risk from state-owned enterprises.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,  # its tracebacks could show confidential figures
    rich_markup_mode=None,
)
_PROBLEMS_SHOWN, _FINDINGS_SHOWN = 50, 10

Root = Annotated[Path, typer.Option("--workspace", "-w", metavar="DIR", help="The workspace folder.")]
NewFolder = Annotated[Path | None, typer.Argument(metavar="DIR", help="The folder to create.")]
OtherRoot = Annotated[Path | None, typer.Option("--workspace", "-w", metavar="DIR", help="The same as DIR.")]
Release = Annotated[str | None, typer.Option(metavar="ID", help="A folder in releases/; by default the published one.")]
Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Show Dagster's and dbt's own logs.")]


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        console.say(f"soe-fiscal-risk {version('soe-fiscal-risk')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    pass


def _folder(argument: Path | None, option: Path | None) -> Path:
    folder = argument or option
    if folder is None or (argument and option and argument.resolve() != option.resolve()):
        raise typer.BadParameter("name one folder", param_hint="DIR")
    return folder


@app.command()
def init(folder: NewFolder = None, workspace: OtherRoot = None) -> None:
    """Create a workspace with commented settings and blank templates."""
    from orchestration.templates import write_templates

    root = _folder(folder, workspace)
    console.say("\n  ".join([f"Created in {root}:", *write_templates(root)]))
    console.say("Fill in the form or the wide table, then run 'soe check' and 'soe refresh' in that folder.")


@app.command()
def demo(
    folder: NewFolder = None,
    soes: Annotated[int, typer.Option(min=1, max=100_000, help="The number of SOEs.")] = 40,
    years: Annotated[int, typer.Option(min=1, max=30, help="The number of years.")] = 10,
    then_refresh: Annotated[bool, typer.Option("--refresh/--no-refresh", help="Refresh it too.")] = True,
    workspace: OtherRoot = None,
    verbose: Verbose = False,
) -> None:
    """Write a workspace for an invented country, and refresh it."""
    from orchestration.demo import write_demo

    root = _folder(folder, workspace)
    write_demo(root, soes, years)
    console.note(f"Wrote invented statements of {count(soes, 'SOE')} over {count(years, 'year')} to {root}.")
    if then_refresh:
        refresh(root, verbose=verbose)


@app.command()
def check(
    files: Annotated[list[Path] | None, typer.Argument(metavar="[FILE...]", help="Only these statements.")] = None,
    show: Annotated[bool, typer.Option("--show", help="Print the statements as understood, as CSV.")] = False,
    workspace: Root = Path(),
) -> None:
    """Read and validate the inputs, without publishing. Exits with 1 on an error."""
    from orchestration.checking import check_workspace, describe, write_understood

    checked = check_workspace(workspace, files or [])
    for severity, found in checked.findings.groupby("severity"):
        console.complain(severity, describe(found))
    errors, held_back = len(checked.errors), int(checked.statements["held_back"].sum())
    verdict = (
        f"{count(len(checked.statements), 'SOE-year')} read, {held_back:,} held back: "
        f"{count(errors, 'error')}, {count(len(checked.findings) - errors, 'warning')}."
    )
    if unmapped := checked.reported.unmapped:
        verdict += f" Ignored: {count(unmapped, 'figure')} that no mapping matches."
    if show:
        write_understood(checked, sys.stdout)
    (console.note if show else console.say)(verdict)
    raise typer.Exit(1 if errors else 0)


@app.command()
def refresh(
    workspace: Root = Path(),
    strict: Annotated[bool, typer.Option("--strict", help="Publish nothing if there is any error.")] = False,
    force: Annotated[bool, typer.Option("--force", help="Publish even if nothing has changed.")] = False,
    verbose: Verbose = False,
) -> None:
    """Rebuild everything from the inputs, and publish a release."""
    from orchestration.build import start
    from reporting.database import read_only
    from reporting.summary import first_findings, summary

    with (
        console.progress(not verbose) as step,
        start(workspace, strict=strict, verbose=verbose, progress=step) as build,
    ):
        changed = force or not build.is_published()
        if changed:
            step("Starting Dagster and dbt")
            from orchestration.definitions import run_refresh

            run_refresh(build)
        folder = releases.find(build.workspace.root)
    with read_only(folder / releases.DATABASE) as db:
        for severity in ("error", "warning"):
            console.complain(severity, [finding(*row) for row in first_findings(db, severity, _FINDINGS_SHOWN)])
        for part in summary(db):
            console.show(part)
    release = releases.read_manifest(folder)["release"]
    console.say(f"Published release {release}." if changed else f"Nothing has changed since release {release}.")
    console.say(f"Results: {workspace / releases.PUBLISHED / releases.DATABASE}, and Parquet files beside it.")


@app.command()
def query(
    sql: Annotated[str, typer.Argument(metavar="SQL", help="For example: select * from analytics.soe_overview")],
    form: Annotated[Format, typer.Option("--format", help="How to print the rows.")] = Format.table,
    release: Release = None,
    workspace: Root = Path(),
) -> None:
    """Run SQL on the published release, read-only."""
    import duckdb

    from reporting import query as formats
    from reporting.database import read_only

    try:
        with read_only(releases.find(workspace, release) / releases.DATABASE) as db:
            if not db.extract_statements(sql):
                raise typer.BadParameter("it is empty", param_hint="SQL")
            result = db.execute(sql)
            if form is not Format.table:
                (formats.write_csv if form is Format.csv else formats.write_json)(result, sys.stdout)
            elif formats.write_table(result, console.out):
                console.note(f"Only the first {formats.TABLE_ROWS:,} rows are shown; --format csv gives all.")
    except duckdb.Error as error:
        raise InputError(f'{error}\nA release is read-only; "show tables" lists what it holds.') from None


def _percent(text: str) -> float:
    return float(str(text).removesuffix("%"))


class QuoteFormat(StrEnum):
    table = "table"
    json = "json"


@app.command()
def quote(
    soe: Annotated[str, typer.Argument(metavar="SOE", help="The borrower's soe_id.")],
    amount: Annotated[float, typer.Option(help="The loan, in the workspace's currency and unit.")],
    rate: Annotated[float, typer.Option(parser=_percent, metavar="PCT", help="Its interest rate, in percent.")],
    maturity: Annotated[int, typer.Option(min=1, max=45, help="Years to the last repayment, grace included.")],
    grace: Annotated[int, typer.Option(min=0, help="Years without repayment.")] = 0,
    share: Annotated[float, typer.Option(parser=_percent, metavar="PCT", help="The percentage guaranteed.")] = 100,
    foreign_currency: Annotated[bool, typer.Option("--foreign-currency", help="It follows the exchange rate.")] = False,
    confidence: Annotated[float, typer.Option(min=0.5, max=0.999, help="Of the tail, as a fraction.")] = 0.99,
    form: Annotated[QuoteFormat, typer.Option("--format", help="How to print the quote.")] = QuoteFormat.table,
    release: Release = None,
    workspace: Root = Path(),
) -> None:
    """Price a new guarantee, and show what it adds to the portfolio's risk. Publishes nothing."""
    for option, valid, rule in [
        ("--amount", 0 < amount < 1e20, "it must be above 0"),
        ("--rate", 0 <= rate <= 1000, "it must be from 0 to 1000; five percent is 5"),
        ("--share", 0 < share <= 100, "it must be above 0 and at most 100"),
        ("--grace", grace < maturity, "it must be shorter than --maturity, which includes it"),
    ]:
        if not valid:
            raise typer.BadParameter(rule, param_hint=option)
    folder = releases.find(workspace, release)

    from orchestration.credit import quote as pricing
    from orchestration.credit.settings import Credit
    from reporting.database import read_only
    from reporting.quote import describe

    manifest = releases.read_manifest(folder)
    request = pricing.Request(soe, amount, rate, maturity, grace, share, foreign_currency, confidence)
    with read_only(folder / releases.DATABASE) as db:
        result = pricing.as_plain_values(pricing.quote(db, Credit(**manifest["settings"]["credit"]), request))
    if form is QuoteFormat.json:
        print(json.dumps({"release": manifest["release"], **result}, indent=2, ensure_ascii=False))
    else:
        for part in describe(result):
            console.show(part)


@app.command()
def ui(
    workspace: Root = Path(),
    port: Annotated[int, typer.Option(min=1, max=65_535, help="The port on this computer.")] = 3000,
    verbose: Verbose = False,
) -> None:
    """Open Dagster's web UI and daemon on this workspace, for this computer only."""
    from orchestration.ui import serve
    from orchestration.workspace import Workspace

    root = Workspace.open(workspace).root
    console.note("Starting Dagster.")
    serve(root, port, verbose, lambda address: console.say(f"Open {address} in a browser. Ctrl+C stops it."))


def main() -> None:
    console.use_utf8()
    try:
        app()
    except InputError as error:
        problems = [*error.problems]
        if (left_out := len(problems) - _PROBLEMS_SHOWN - 1) > 0:
            problems[_PROBLEMS_SHOWN:-1] = [f"... and {left_out:,} more."]
        console.complain("error", problems)
        sys.exit(1)
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        console.complain(
            "error",
            [f"{where}{error.strerror or error}. Check the path, its permissions and the free space."],
        )
        sys.exit(1)
