"""The asset graph, its checks, and dbt's unit tests."""

import dagster as dg
import networkx
import pytest

from orchestration.build import start
from orchestration.dbt_runner import project
from orchestration.definitions import JOB, defs, run_refresh
from tests.helpers import query, sound, wide, write


def test_every_asset_lies_between_the_files_and_the_release():
    definitions = defs()
    dg.Definitions.validate_loadable(definitions)
    specs = definitions.resolve_all_asset_specs()
    graph = networkx.DiGraph((dep.asset_key, spec.key) for spec in specs for dep in spec.deps)
    assert set(graph) == {spec.key for spec in specs}
    assert {key.path[0] for key, inputs in graph.in_degree if not inputs} == {"files"}
    assert [key for key, outputs in graph.out_degree if not outputs] == [dg.AssetKey("release")]


def test_checks_report_what_was_held_back_and_dbts_unit_tests_pass(tmp_path, monkeypatch):
    monkeypatch.setenv("DBT_TARGET", "the user's own")
    with start(write(tmp_path, {"s.csv": wide(sound("A"), sound("B", net_profit=70))})) as build:
        result = run_refresh(build)
        unit_tests = project().run(["test", "--select", "test_type:unit"], build.folder)
    checks = {check.check_name: check for check in result.get_asset_check_evaluations()}
    assert {"balance", "subtotal", "profit", "total_assets", "statements_key"} <= set(checks)
    assert [name for name, check in checks.items() if not check.passed] == ["profit"]
    assert "cell AL3: B 2023" in checks["profit"].metadata["first"].value
    materialized = {event.asset_key for event in result.get_asset_materialization_events()}
    assert materialized == defs().resolve_job_def(JOB).asset_layer.executable_asset_keys
    assert query(tmp_path, "select soe_id from health_ratings") == [("A",)]

    assert len(unit_tests) == len(project().manifest["unit_tests"]) > 0
    assert [f"{test.node.name}: {test.message}" for test in unit_tests if test.status != "pass"] == []


def test_a_run_of_some_assets_is_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("SOE_WORKSPACE", str(write(tmp_path, {"s.csv": wide(sound())})))
    with pytest.raises(dg.DagsterResourceFunctionError) as caught:
        defs().resolve_job_def(JOB).execute_in_process(asset_selection=[dg.AssetKey("release")])
    assert "Materialize all" in str(caught.value.__cause__)
