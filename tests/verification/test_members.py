"""The rows here are made up."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from rcjoint.study import cache
from rcjoint.verification.beams import BEAMS
from rcjoint.verification.bench import Bench, Settings
from rcjoint.verification.columns import COLUMNS
from rcjoint.verification.members import read_members
from rcjoint.verification.page.__main__ import main as write_page
from rcjoint.verification.page.evidence import gather
from rcjoint.verification.page.writing import write_page as write_gathered
from rcjoint.verification.registry import SETS

SHARED = Path(__file__).parents[3] / "shared" / "validation"
COLUMN_TABLE = """\
name,shape,depth_mm,width_mm,shear_span_mm,axial_kN,fc_MPa,bars,bars_per_bending_face,bar_diameter_mm,fy_MPa,fu_MPa,\
cover_to_hoop_centre_mm,hoop_diameter_mm,hoop_spacing_mm,hoop_legs,fy_hoop_MPa,peak_moment_kNm,\
displacement_at_peak_mm,displacement_at_75pct_mm
"Square, 1",rectangular,300,300,1200,300,35,8,3,16,450,,24,8,75,2,400,125.5,12,6.5
Round,circular,300,,1200,300,35,8,,16,450,600,24,8,75,,400,900,30,
"""
BEAM_TABLE = """\
name,height_mm,effective_depth_mm,width_mm,shear_span_mm,load_plate_mm,support_plate_mm,fc_MPa,rho,fy_MPa,\
rho_v,fy_v_MPa,rho_h,fy_h_MPa,peak_shear_kN
Deep,400,350,100,400,100,100,30,0.02,450,0.005,400,0.003,400,200
Thin,900,850,60,900,100,100,30,0.03,450,0,,0,,300
"""
COARSE = {"mesh.size": 100, "loading.steps": 8}
SET_COARSE = [word for key, value in COARSE.items() for word in ("--set", f"{key}={value}")]


@pytest.fixture
def tables(tmp_path):
    (tmp_path / "columns.csv").write_text(COLUMN_TABLE)
    (tmp_path / "beams.csv").write_text(BEAM_TABLE)
    return tmp_path


def test_a_column_is_built_as_its_row_says(tables):
    square, round_ = (each.model.structure() for each in read_members(COLUMNS, tables / "columns.csv", {}))
    bars, hoops = square.bar_groups[:2]
    assert sorted(bar.points[0][0] for bar in bars.bars) == pytest.approx([-114] * 3 + [0] * 2 + [114] * 3)
    assert np.max([point[0] for point in hoops.bars[0].points]) == pytest.approx(150 - 24)
    assert (bars.steel.fy, hoops.steel.fy, round_.bar_groups[0].steel.fu) == (450, 400, 600)
    assert square.p_delta.force == 300e3
    assert (square.stages[-1].path, round_.stages[-1].path) == (((24.0,),), ((30.0,),))


def test_a_beam_has_the_ratios_of_its_row(tables):
    deep, thin = (each.model.structure() for each in read_members(BEAMS, tables / "beams.csv", {}))
    main, _, web, stirrups = deep.bar_groups
    assert main.area * len(main.bars) == pytest.approx(0.02 * 100 * 350)
    assert {bar.points[0][2] for bar in main.bars} == {-350.0}
    spacing = np.diff(np.unique([bar.points[0][0] for bar in stirrups.bars])).mean()
    assert 2 * stirrups.area / (100 * spacing) == pytest.approx(0.005)
    spacing = np.diff(np.unique([bar.points[0][2] for bar in web.bars])).mean()
    assert 2 * web.area / (100 * spacing) == pytest.approx(0.003, rel=0.02)
    assert sum(each.area * len(each.bars) for each in thin.bar_groups[:-1]) == pytest.approx(0.03 * 60 * 850)


def test_the_base_moment_includes_p_delta_and_the_displacement_is_at_the_measured_moment(tables):
    member = read_members(COLUMNS, tables / "columns.csv", COARSE)[0]
    prediction, results = member.predict(Settings(COARSE)), Bench(Settings(COARSE)).run(member.model)
    moment = (results.load * 1200 + 300e3 * results.displacement) / 1e6
    assert prediction.predicted == pytest.approx(moment.max())
    assert np.interp(prediction.displacement, results.displacement, moment) == pytest.approx(0.75 * 125.5)


def test_json_has_a_row_per_specimen_from_parallel_workers(command, tables):
    called = command("verify", "--columns", "columns.csv", "--beams", "beams.csv", "--json", *SET_COARSE)
    square, round_, deep, _ = json.loads(called.out)
    assert called.code == 0
    assert list(square)[:5] == ["name", "status", "measured", "predicted", "displacement_at_75pct"]
    assert square["early"] is None, "the table does not say how far the test went"
    assert list(deep) == ["name", "status", "measured", "predicted"]
    assert (square["name"], square["measured"], deep["measured"]) == ("Square, 1", 125.5, 200)
    assert round_["displacement_at_75pct"] is None, "it never reaches 675 kN m"
    flexure = 0.02 * 100 * 350 * 450 * (350 - 0.59 * 0.02 * 350 * 450 / 30) / 400 / 1e3
    assert 0.5 * flexure < deep["predicted"] < 1.3 * flexure


def test_a_stopped_row_has_no_prediction(command, tables):
    stop = ["--set", "solver.max_iterations=1", "--set", "solver.max_cuts=0", "--workers", 1]
    called = command("verify", "--beams", "beams.csv", *SET_COARSE, *stop)
    assert called.code == 3
    assert called.out.splitlines()[1].split() == ["Deep", "stopped", "200", "-", "-"]
    assert "0 of 2" in called.out


def test_a_spreadsheets_table_gives_the_same_models(tables):
    text = "Tests\n" + BEAM_TABLE.replace(",", ";").replace(".", ",").replace("rho_v", "Rho V")
    (tables / "saved.csv").write_text(text, "utf-16")
    saved, plain = (read_members(BEAMS, tables / name, {}) for name in ("saved.csv", "beams.csv"))
    assert [each.model for each in saved] == [each.model for each in plain]


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("columns", "circular", "oval", 'line 3 (Round): shape: must be "circular" or "rectangular"'),
        ("columns", "300,300,1200", "300,,1200", "width_mm: is needed for a rectangular column"),
        ("columns", ",35,8,3", ",-35,8,3", "fc_MPa: must be greater than zero"),
        ("columns", ",35,8,3", ",5000,8,3", "line 2 (Square, 1): concrete.fc:"),
        ("columns", "fy_hoop_MPa", "fyh", "lacks the column(s) fy_hoop_MPa"),
        ("beams", "0.02", "2", "For 2 % write 0.02"),
        ("beams", "400,350", "400,450", "effective_depth_mm: must be less than height_mm"),
        ("beams", "0.005,400", "0.005,", "fy_v_MPa: is needed with rho_v"),
        ("beams", ",200", ",n/a", "line 2, column peak_shear_kN"),
    ],
)
def test_a_bad_row_is_named_before_anything_is_solved(command, tables, table, old, new, message):
    file = tables / f"{table}.csv"
    file.write_text(file.read_text().replace(old, new, 1))
    called = command("verify", f"--{table}", file.name, "--json")
    assert (called.code, called.out) == (2, "")
    assert message in called.err


def test_the_cache_solves_a_run_once_and_again_when_the_solver_changes(tables, monkeypatch):
    solved, solve = [], cache.continue_run
    monkeypatch.setattr(cache, "continue_run", lambda *arguments: solved.append(solve(*arguments)))
    member, settings = read_members(BEAMS, tables / "beams.csv", {})[0], Settings(COARSE, tables / "cache")
    first, second = member.predict(settings), member.predict(settings)
    assert (len(solved), first.predicted) == (1, second.predicted)
    assert math.isfinite(first.predicted)
    monkeypatch.setattr(cache, "solver_version", lambda: "another")
    member.predict(settings)
    assert len(solved) == 2


def test_the_page_shows_its_misses_and_what_it_skipped(tables):
    write_gathered(gather(tables, Settings(COARSE), 1, [*SETS, "beams"]), tables / "docs" / "page.md")
    text = (tables / "docs" / "page.md").read_text("utf-8")
    peak = next(line for line in text.splitlines() if line.startswith("| Columns: peak moment"))
    assert peak.endswith("| **MISS** |")
    assert "| Round | completed | 900 |" in text
    assert "Not run for this page: known-answers" in text
    assert "](page/columns.png)" in text
    assert (tables / "docs" / "page" / "columns.png").stat().st_size > 5000


def test_the_page_needs_its_data(tmp_path, capsys):
    with pytest.raises(SystemExit, match="2"):
        write_page(["--data", str(tmp_path), "--out", str(tmp_path / "page.md")])
    assert "sfer2002_triaxial_0MPa.csv" in capsys.readouterr().err


@pytest.mark.skipif(not SHARED.exists(), reason="the other laboratories' tables are not beside the checkout")
@pytest.mark.parametrize("form", [COLUMNS, BEAMS], ids=lambda form: form.name)
def test_every_published_row_makes_a_model(form):
    assert len(read_members(form, SHARED / f"{form.name}.csv", {})) == 12
