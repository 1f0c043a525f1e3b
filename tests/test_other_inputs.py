"""The registry, the macro file, parameters and settings."""

import pytest

from ingest.options import FileOptions
from ingest.registry import read_registry
from tests.helpers import check, finding, only, refusal, rules, sound, wide, workbook

ONE = {"s.csv": wide(sound())}


def test_the_registry_decides_who_is_an_soe_and_when(tmp_path):
    registry = "soe_id,financial,first_year,last_year,aliases\nA,no,2022,2023,OLD; A1\nBANK,Yes,,,\nLATE,,,,\n"
    rows = [
        sound("A", 2021, cash="x"),
        sound("OLD", 2022),
        sound("A"),
        sound("A", 2024),
        sound("BANK", cash=1),
        sound("NEW"),
    ]
    checked = check(tmp_path, {"s.csv": wide(*rows), "inputs/registry.csv": registry})
    assert checked.statements[["soe_id", "fiscal_year"]].to_numpy().tolist() == [
        ["A", 2022],
        ["A", 2023],
        ["NEW", 2023],
    ]
    assert rules(checked) == ["not_in_registry", "not_yet_reported"]
    assert (finding(checked, "not_in_registry").soe_id, finding(checked, "not_yet_reported").soe_id) == ("NEW", "LATE")


def test_five_percent_is_five_however_it_is_written(tmp_path):
    def as_percent(book):
        book["R"]["B4"].number_format = "0.0%"

    lines = [["soe_id", "Subnational %"], ["A", 5], ["B", "5%"], ["C", 0.05]]
    (tmp_path / "r.xlsx").write_bytes(workbook({"R": lines}, as_percent))
    assert list(read_registry({"r.xlsx": tmp_path / "r.xlsx"}, FileOptions(), [])["subnational_pct"]) == [5, 5, 5]


def test_spellings_of_one_sector_are_one_sector(tmp_path):
    (tmp_path / "r.csv").write_text("Title\n\nsoe_id,sector\nA,Energy\nB,ENERGY\n\nSource: us\n", encoding="utf-8")
    assert list(read_registry({"r.csv": tmp_path / "r.csv"}, FileOptions(), [])["sector"]) == ["Energy", "Energy"]


def test_the_base_year_is_the_latest_actual_one_unless_set(tmp_path):
    files = {"s.csv": wide(sound(fiscal_year=2022), sound(), sound(fiscal_year=2024, basis="forecast"))}
    assert check(tmp_path, files).base_year == 2023
    assert check(tmp_path, files, "base_year = 2022").base_year == 2022
    assert "Choose one from 2022 to 2024" in refusal(tmp_path, files, "base_year = 2030")


def test_gdp_in_the_wrong_unit_is_noticed_and_a_unit_column_mends_it(tmp_path):
    assert rules(check(tmp_path, {**ONE, "inputs/macro.csv": "year,gdp\n2023,90\n"})) == ["gdp_scale"]
    assert rules(check(tmp_path, {**ONE, "inputs/macro.csv": "year,gdp,unit\n2023,90,billions\n"})) == []


CUTS = "indicator,sector,cut_1,cut_2,cut_3,cut_4\n"


@pytest.mark.parametrize(
    ("file", "content", "expected"),
    [
        ("inputs/registry.csv", "soe_id\nA\nA\n", "cell A3: an earlier row has the same soe_id"),
        ("inputs/registry.csv", "soeid_,name\n,X\n", "cell A2: soe_id is blank"),
        ("inputs/registry.csv", "id,name\nA,X\n", "no header row has a column soe_id"),
        ("inputs/registry.csv", "soe_id,financial\nA,maybe\n", "cell B2: 'maybe' is not a known financial"),
        ("inputs/registry.csv", "soe_id,subnational_pct\nA,120\n", "cell B2: a share of 120 is impossible"),
        ("inputs/registry.csv", "soe_id,subnational_pct,private_foreign_pct\nA,60,60\n", "add up to more than 100"),
        (
            "inputs/registry.csv",
            "soe_id,parent_id\nAIR,\nB,AIRR\n",
            "cell B3: the parent 'AIRR' is not in the registry",
        ),
        ("inputs/registry.csv", "soe_id,parent_id\nA,B\nB,C\nC,A\n", "is its own parent"),
        ("inputs/registry.csv", "soe_id,aliases\nA,B\nB,\n", "cell B2: an alias in 'B' is already an id"),
        ("inputs/registry.csv", "soe_id,sector\nA,all\n", "stands for the whole portfolio"),
        ("inputs/registry.csv", "soe_id,first_year,last_year\nA,2020,2019\n", "cell C2: last_year 2019 is before"),
        ("inputs/macro.csv", "year,gdp\n2023,lots\n", "cell B2: 'lots' is not a number"),
        ("inputs/macro.csv", "year,gdp\n2023,0\n", "cell B2: '0' is not above zero"),
        ("inputs/macro.csv", "year,gdp\n2023,5\nFY2023,6\n", "cell A3: an earlier row has the same year"),
        ("parameters/health_weight.csv", "a\n", "Did you mean 'health_weights'?"),
        ("parameters/health_weights.csv", "indicator,weight_pct\nquick_ratio,10\n", "sum to 110, not 100"),
        ("parameters/health_weights.csv", "indicator,weight_pct\nquick_ratio,-10\n", "cell B2: enter a number from 0"),
        ("parameters/health_weights.csv", "indicator,weight_pct\nquik_ratio,0\n", "Did you mean 'quick_ratio'?"),
        ("parameters/health_weights.csv", "indicator,weight_pct\nnet_profit_margin,10\ncost_recovery,0\n", "no cuts"),
        (
            "parameters/health_thresholds.csv",
            CUTS + "quick_ratio,,1,2,0.5,0\n",
            "cell D2: the cuts of quick_ratio are out",
        ),
        ("parameters/health_thresholds.csv", CUTS + "quick_ratio,,3,2,,\n", "Give them all"),
        (
            "parameters/health_thresholds.csv",
            CUTS + "quick_ratio,Water,4,3,2,1\n",
            "cell B2: 'Water' is not a known sector",
        ),
        ("parameters/health_parameters.csv", "parameter,value\ncagr_years,2.5\n", "not a whole number"),
        ("parameters/z_score_parameters.csv", "parameter,value\nsafe_above,1\n", "distress_below is above safe_above"),
        ("parameters/bond_ratings.csv", "bond_rating,em_score_from\nBB,9\n", "the bounds are out of order"),
    ],
)
def test_a_faulty_table_is_refused_with_its_cell(tmp_path, file, content, expected):
    message = refusal(tmp_path, {**ONE, file: content})
    assert message.startswith(file)
    assert expected in message


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ('curency = "BRL"', "line 1: 'curency' is not a setting. Did you mean 'currency'?"),
        ("[checks]\ntolerance = 1", "line 2: 'checks.tolerance' is not a setting. Did you mean 'tolerance_pct'?"),
        ('on_error = "keep"', "It belongs under [checks]"),
        ('[checks]\nunit = "units"', "It belongs at the top of the file"),
        ('unit = "lakhs"', "unit cannot be 'lakhs'. It must be 'units', 'thousands'"),
        ("[checks]\ntolerance_pct = -1", "greater than or equal to 0"),
        ("unit = millions", "line 1"),
        ('[[sources]]\nunit = "units"', "'sources[1].files' is missing"),
        ('[sources]\nfiles = "x"', "each source as [[sources]]"),
        ('[[sources]]\nfiles = "x"\ncolumns = { valeu = "v" }', "Did you mean 'value'?"),
        ('[inputs]\nencoding = "klingon"', "'klingon' is not an encoding"),
    ],
)
def test_a_faulty_setting_is_refused(tmp_path, settings, expected):
    message = refusal(tmp_path, ONE, settings)
    assert message.startswith("soe.toml")
    assert expected in message


def test_settings_saved_by_powershell_are_read(tmp_path):
    (tmp_path / "soe.toml").write_text('unit = "thousands"', encoding="utf-16")
    assert only(check(tmp_path, {"s.csv": wide(sound(unit="millions"))}))["cash"] == 100_000
