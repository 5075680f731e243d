import re
import sys
import tomllib

import pytest

from rcjoint.model import Model, examples, load, parse_settings
from rcjoint.model.joints import Tee
from rcjoint.model.materials import Concrete
from rcjoint.support.errors import InputError, ModelWarning


@pytest.mark.parametrize("name", examples.names())
def test_a_bundled_model_is_the_same_from_its_file_and_from_json(tmp_path, name):
    model = load(name)
    (tmp_path / "model.toml").write_text(examples.text(name), "utf-8")
    assert "extends" not in tomllib.loads(examples.text(name))
    assert (
        load(tmp_path / "model.toml") == model == Model.from_json(model.to_json()) == model.with_overrides({})
    )
    assert examples.describe(name) == model.title


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, newline):
    path = tmp_path / "Brücke 橋 1.toml"
    text = examples.text("column").replace("Round cantilever", "Stütze à Ø600")
    path.write_bytes(text.replace("\n", newline).encode(encoding))
    assert load(path) == load("column", {"title": "Stütze à Ø600 column on a footing (representative)"})


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has a code page of its own")
def test_a_code_page_of_another_script_keeps_its_numbers_and_is_warned_of(tmp_path):
    (tmp_path / "a.toml").write_bytes(examples.text("column").replace("Round", "Колонна").encode("cp1251"))
    with pytest.warns(ModelWarning, match="Save it as UTF-8"):
        assert load(tmp_path / "a.toml", {"title": ""}) == load("column", {"title": ""})


def test_case_and_spaces_in_keys_and_choices(tmp_path):
    text = examples.text("column")
    for old, new in {
        '"N-mm"': '" n mm "',
        "[column.bars]": "[Column.Bars]",
        "[column]": "[Column]",
        "[[column.": "[[Column.",
        'type = "column"': 'Type = "COLUM\uff2e "',
        "axial_load": "Axial-Load",
    }.items():
        text = text.replace(old, new)
    (tmp_path / "a.toml").write_text(text + '[Solver]\nmethod = "Modified Newton"\n')
    assert load(tmp_path / "a.toml", {"column.height": 2000}) == load(
        "column", {"solver.method": "modified-newton", "column.height": 2000}
    )


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("fc = 35 MPa", "in quotes"),
        ("fc = 35,5", "with a point"),
        ("size = #6", 'as in "#6"'),
        ("units = \u201ckip-in\u201d", "curly quotes"),
        ('file = "C:\\meshes\\a.msh"', "write /"),
        ("spacing = .5", "digit on each side"),
    ],
)
def test_a_syntax_error_quotes_its_line_with_a_remedy(tmp_path, refusal, line, hint):
    (tmp_path / "a.toml").write_text(f'type = "tee"\n{line}\n', "utf-8")
    message = refusal(tmp_path / "a.toml")
    assert all(part in message for part in ("a.toml", "line 2", line, hint))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "type: is missing"),
        (b"PK\x03\x04rest", "workbook"),
        (b"\x89HDF\r\n\x1a\n\0\0", "not a text file"),
        (b"\xff\xfea", "damaged"),
        (b"a = " + b"[" * 5000 + b"]" * 5000, "nested too deeply"),
        (b"a" + b".a" * 100 + b" = 1", "RCJOINT_MAX_NESTING"),
        (b"a = " + b"9" * 5000, "not valid TOML"),
        (b'extends = "a.toml"', "may be a loop"),
        (b'format = 2\ntype = "arch"', "Upgrade rcjoint"),
    ],
    ids=range(9),
)
def test_files_that_are_no_model(tmp_path, refusal, content, cause):
    (tmp_path / "a.toml").write_bytes(content)
    assert cause in refusal(tmp_path / "a.toml")


def test_no_text_of_a_model_is_run_as_code(tmp_path, refusal, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = "__import__('pathlib').Path('ran').touch()"
    for key in ("concrete.fc", "column.bars.size", "column.bars.count", "mesh.file_unit"):
        for text in (code, f"1 {code}", "2 MPa**9**9**9"):
            assert key in refusal("column", parse_settings([f"{key}={text}"]))
    assert not list(tmp_path.iterdir())


def test_the_size_limit_says_how_to_raise_it(tmp_path, refusal, monkeypatch):
    (tmp_path / "a.toml").write_text(examples.text("column"))
    monkeypatch.setenv("RCJOINT_MAX_FILE_SIZE", "100")
    assert "RCJOINT_MAX_FILE_SIZE" in refusal(tmp_path / "a.toml")
    monkeypatch.setenv("RCJOINT_MAX_FILE_SIZE", "1e30")
    assert load(tmp_path / "a.toml").type == "column"


def test_extends_changes_single_keys_and_finds_files_beside_each_model(tmp_path, refusal):
    (tmp_path / "base").mkdir()
    (tmp_path / "base" / "path.csv").write_text("1\n-1\n")
    (tmp_path / "base" / "a.toml").write_text('extends = "peer-a2"\nloading.history = "path.csv"\n')
    (tmp_path / "b.toml").write_text("extends = 'base\\a.toml'\n[column.bars]\ncount = 24\n")
    assert load(tmp_path / "b.toml") == load("peer-a2", {"column.bars.count": 24, "loading.history": [1, -1]})
    (tmp_path / "c.toml").write_text('extends = "peer-a2"\nunits = "N-mm"\n')
    assert "units: must be those of peer-a2" in refusal(tmp_path / "c.toml")


def test_settings_reach_into_lists_by_number_and_by_name():
    settings = [
        "column.hoops.1.spacing=3",
        "beam.layers.far.size=#7",
        "mesh.symmetry=False",
        "loading.target=",
    ]
    model = load("peer-a2").with_overrides(parse_settings([*settings, "beam.layers.second="]))
    assert model.column.hoops[1].spacing == 3
    assert [layer.size for layer in model.beam.layers] == ["#6", "#7"]
    assert (model.mesh.symmetry, model.loading.target) == (False, None)


@pytest.mark.parametrize("name", examples.names())
def test_every_model_takes_the_five_common_keys(name):
    keys = {"mesh.size": "90 mm", "mesh.symmetry": False, "loading.target": "2 mm", "loading.steps": 7}
    structure = load(name, keys | {"solver.method": "newton"}).structure()
    assert (structure.meshing.size, structure.meshing.symmetry) == (pytest.approx(90), False)
    assert max(abs(value) for point in structure.stages[-1].path for value in point) == pytest.approx(2)
    assert (structure.stages[-1].steps, structure.solver.method) == (7, "newton")


def test_the_python_api_takes_tables_or_dicts_and_gives_the_same_messages():
    tables = load("peer-a2").to_dict()
    assert Tee(**tables | {"concrete": Concrete(fc="5 ksi")}).concrete.fc == pytest.approx(5)
    with pytest.raises(InputError, match=r"concrete\.fc: 5000 ksi is outside"):
        Tee(**tables | {"concrete": Concrete(fc=5000)})
    with pytest.raises(ValueError, match="frozen"):
        Tee(**tables).title = "other"


def test_the_comments_of_peer_a2_select_the_studys_method(tmp_path):
    head, method = examples.text("peer-a2").split("\n[mechanics]\n")
    (tmp_path / "a.toml").write_text(head + "\n[mechanics]\n" + re.sub(r"(?m)^# (?=\w+ = )", "", method))
    model = load(tmp_path / "a.toml")
    chosen = (model.mechanics.brick, model.mechanics.tension, model.mechanics.bond, model.solver.method)
    assert chosen == ("standard", "drop-linear", "perfect", "newton")


def test_a_bundled_model_keeps_the_comments_of_every_file_that_it_extends():
    written = examples.text("peer-b2-cyclic")
    shared = examples.file("peer-b2").parent / "shared"
    chain = [examples.file("peer-b2-cyclic"), *(shared / f"peer{end}.toml" for end in ("-b2", "-b", ""))]
    lines = {line for file in chain for line in file.read_text("utf-8").split("\n") if "#" in line}
    assert lines <= set(written.split("\n"))
    assert written.startswith("# PEER specimen B2.")
    assert written.index("[column]") < written.index("[loading]") < written.index("[solver]")
