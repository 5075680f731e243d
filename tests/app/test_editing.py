"""The form, the text that it changes, and the file that is saved."""

import codecs
import tomllib

import pytest

import rcjoint
from rcjoint import InputError
from rcjoint.app import files
from rcjoint.app.editor import preview
from rcjoint.app.editor.drafts import Draft
from rcjoint.app.editor.editing import Change, edited
from rcjoint.app.editor.form import Form
from rcjoint.app.gallery import TYPES
from rcjoint.app.routes import STATIC
from rcjoint.app.studies import Question
from rcjoint.model import examples, joints

TEXT = """\
# Pier 4
type = "tee"
joint.vertical.count = 8   # from sheet S-12

[Column]  # as built
Cover = 2                  # surveyed
bars = { count = 28, size = "#14" }
hoops = { size = "#8" }

[[beam.layers]]
# The top mat.
count = 12
"""


def fields_of(form):
    groups = [group for section in form for group in section["groups"]]
    return {".".join(map(str, each["path"])): each for group in groups for each in group["fields"]}


@pytest.mark.parametrize(
    ("path", "action", "typed", "old", "new"),
    [
        ("joint.vertical.count", "value", "12", "count = 8 ", "count = 12 "),
        ("column.cover", "value", "50 mm", "Cover = 2", 'Cover = "50 mm"'),
        ("column.cover", "value", ".75", "Cover = 2", "Cover = 0.75"),
        ("column.cover", "value", "", "Cover = 2", "# Cover = 2"),
        ("column.bars.size", "value", "#11", "#14", "#11"),
        ("type", "text", "12", '"tee"', '"12"'),
        ("column.height", "value", "", "", ""),
    ],
)
def test_a_change_touches_its_value_and_nothing_else(space, path, action, typed, old, new):
    change = Change(path.split("."), action, typed)
    assert edited(Draft(space, "a.toml", TEXT), change) == TEXT.replace(old, new)


def test_tables_come_and_go_and_every_comment_stays(space):
    text = TEXT
    for change in (
        Change(["joint", "lateral", "count"], "value", "4"),
        Change(["column", "hoops"], "entry"),
        Change(["column", "hoops", 1, "size"], "value", "#5"),
        Change(["beam", "layers", 0], "value"),
        Change(["joint", "vertical"], "value"),
    ):
        text = edited(Draft(space, "a.toml", text), change)
    tables = tomllib.loads(text)
    assert (tables["joint"], tables["beam"]) == ({"lateral": {"count": 4}}, {"layers": []})
    assert tables["Column"]["hoops"] == [{"size": "#8"}, {"size": "#5"}]
    comments = ["# Pier 4", "# from sheet S-12", "# as built", "# surveyed", "# The top mat."]
    assert [text.count(each) for each in comments] == [1] * 5


@pytest.mark.parametrize("removed", range(3))
def test_a_removed_table_does_not_leave_its_comments_to_a_neighbour(space, removed):
    layers = [f'[[beam.layers]]\ncount = {count}  # sheet {count}\nsize = "#6"\n\n' for count in range(3)]
    text = edited(Draft(space, "a.toml", "".join(layers)), Change(["beam", "layers", removed], "value"))
    layers[removed] = f'# [[beam.layers]]\n# count = {removed}  # sheet {removed}\n# size = "#6"\n\n'
    assert text == "".join(layers)


def test_a_list_that_is_in_use_offers_another_entry_at_once():
    tables = tomllib.loads(examples.text("peer-a2"))
    groups = [group for section in Form(tables, tables, None).sections() for group in section.groups]
    offers = {group.path: group.main for group in groups if group.offer}
    assert (offers["beam", "layers"], offers["gauges",]) == (True, False)


def test_a_model_that_extends_another_takes_only_its_own_changes(space):
    draft = Draft(space, "a.toml", 'extends = "peer-a2"\n')
    text = edited(draft, Change(["beam", "layers", 1, "count"], "value", "9"))
    assert Draft(space, "a.toml", text).model() == rcjoint.load("peer-a2", {"beam.layers.far.count": 9})
    assert list(tomllib.loads(text)) == ["extends", "beam"]
    with pytest.raises(InputError, match="extends"):
        edited(draft, Change(["column", "cover"], "value"))


def test_every_type_has_a_picture_and_a_form_that_holds_all_its_keys(space):
    types = set()
    for name, (example, *_) in TYPES.items():
        assert (STATIC / "gallery" / f"{name}.webp").is_file()
        tables = tomllib.loads(examples.text(example))
        types.add(tables["type"])
        sections = Form(tables, tables, None).sections()
        fields = [each for section in sections for group in section.groups for each in group.fields]
        assert tables.keys() - {each.path[0] for each in fields if each.value} <= {
            "format",
            "mesh",
            "mechanics",
            "solver",
        }
        assert [each.path for each in fields if not each.help] == []
        assert sum(each.main for each in fields) < len(fields) / 2
    assert types == set(joints.TYPES)


def test_fields_have_units_defaults_and_their_source(app):
    fields = fields_of(app.call("edit", name="a.toml", text='extends = "bent"\ncolumn.cover = 40')["form"])
    shown = {key: (each["value"], each["unit"], each["inherited"]) for key, each in fields.items()}
    assert shown["column.cover"] == ("40", "mm", False)
    assert shown["spans"] == ("[5400]", "mm", True)
    assert fields["steel.modulus"]["default"] == "200,000"
    assert fields["column.bars.end"]["choices"] == ["straight", "hooked", "headed"]


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ("column.height = '3 kN'", "column.height"),
        ("column.heigth = 3", "column.heigth"),
        ("column.bars = 3", "column.bars"),
        ("type = 'tea'", "type"),
        ("title = 2020-01-01", "title"),
        ("loading.axial_load = nan", "loading.axial_load"),
    ],
)
def test_a_mistake_has_a_field(app, keys, key):
    answer = app.call("edit", name="a.toml", text=f'extends = "column"\n{keys}')
    assert [each["key"] for each in answer["mistakes"]] == [key]
    assert fields_of(answer["form"])[key]["value"]


def test_text_that_cannot_be_read_names_its_line_and_is_left_alone(app):
    change = {"path": ["title"], "action": "text", "typed": "a"}
    answer = app.call("edit", name="a.toml", text="type = 'tee'\nfc = 35 MPa", change=change)
    assert (answer["text"], answer["form"]) == ("type = 'tee'\nfc = 35 MPa", None)
    assert "line 2" in answer["mistakes"][0]["cause"]


def test_the_preview_of_a_cage_with_clashes_agrees_with_the_library(space):
    draft = Draft(space, "a.toml", 'extends = "knee"')
    cage = preview.answer(preview.cage, draft, preview.Look(section="Supports and loads"))
    assert cage["flaws"][0].startswith("Clash") and cage["legend"][0][0].startswith("1 ")
    verdicts = preview.answer(preview.verdict, draft)["verdicts"]
    expected = rcjoint.design_checks(rcjoint.load("knee")).verdicts
    assert [(each["outcome"], each["text"]) for each in verdicts] == [
        (each.outcome, each.text.replace(": NOT MET", "")) for each in expected
    ]


def test_files_that_a_model_names_lie_beside_it(app):
    (app.root / "pier").mkdir()
    assert app.upload("pier/path.csv", b"displacement\n5\n-5\n").value == "pier/path.csv"
    text = 'extends = "column"\nloading.history = "path.csv"'
    assert app.call("edit", name="pier/a.toml", text=text)["mistakes"] == []
    assert app.call("edit", name="a.toml", text=text)["mistakes"][0]["key"] == "loading.history"


def test_nothing_is_saved_over_a_change_that_the_page_has_not_seen(space):
    (path := space.root / "a.toml").write_text("# first\n")
    opened = files.open_model(space, "a.toml")
    stamp = files.save_model(space, "a.toml", "# one tab\n", opened.stamp)
    assert files.save_model(space, "a.toml", "# another\n", opened.stamp) is None
    assert (path.read_text(), files.stamp_of(space, "a.toml")) == ("# one tab\n", stamp)
    assert files.create_toml(space, "a.toml", "# another\n") == "a-2.toml"
    assert [files.take_upload(space, "a.toml", each) for each in (b"# one tab\n", b"#")] == [
        "a.toml",
        "a-3.toml",
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_windows_file_keeps_its_letters_and_line_ends(space, encoding):
    (path := space.root / "a.toml").write_bytes(original := "# Brücke\r\na = 1\r\n".encode(encoding))
    opened = files.open_model(space, "a.toml")
    files.save_model(space, "a.toml", opened.text.replace("1", "2"), opened.stamp)
    assert path.read_bytes().removeprefix(codecs.BOM_UTF8) == "# Brücke\r\na = 2\r\n".encode()
    kept = [each.read_bytes() for each in space.root.glob("*.bak")]
    assert kept == [original] * bool(opened.note) == [original] * (encoding != "utf-8-sig")


def test_a_sweep_and_a_search_as_they_are_typed(small_tee):
    sweep = Question("column.cover", values="0.03, 40 mm;.05", at="1 %").tables(small_tee)
    assert (sweep["grid"], sweep["measures"]) == (
        {"column.cover": [0.03, "40 mm", 0.05]},
        {"displacement": "1 %"},
    )
    assert Question("column.bars.count", values="8,12").tables(small_tee)["grid"] == {
        "column.bars.count": [8, 12]
    }
    with pytest.raises(InputError, match="decimals with a point"):
        Question("column.cover", values="0,03; 0,04").tables(small_tee)
    assert Question("column.bars.count", low="4", high="30").tables(small_tee)["search"]["step"] == 2
