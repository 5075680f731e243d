import math

import pytest

from rcjoint.support.errors import InputError, ModelWarning
from rcjoint.support.tables import parse_table, read_table

PLAIN = "name,fc_MPa,load\nAng,26.5,1200\nZahn,32.25,\n"


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        f"```csv\n{PLAIN}```\n",
        "Name;fc (MPa);load\n-;MPa;\nAng;26,5 MPa;1200\nZahn;32,25 MPa;\n",
        PLAIN + "Total,58.75,1200\nMean:,29.4,\n",
        "Name ; FC MPa ; Load (kN)\nAng; 26,5; 1.200,0\nZahn;32,25;\n",
        'Tests, 1981 to 1986\n\n,,\nname,fc_MPa,load,\n\n"Ang",26.5,"1,200",\n,,\nZahn,32.25\n',
        "sep=;\nname;fc_MPa;load\nAng;2,65E+01;1\u00a0200\nZahn;32,25;\n",
        "load\tname\tfc_MPa\n1200\tAng\t26,5\n\tZahn\t32,25\n",
        ",name,fc_MPa,load\n,Ang,26.5,1200\n,name,fc_MPa,load\n,Zahn,32.25,\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_table_as_spreadsheets_save_it(tmp_path, text, encoding):
    (tmp_path / "a b.csv").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    table = read_table(tmp_path / "a b.csv", ("name", "fc_MPa"))
    assert table.texts("name") == ["Ang", "Zahn"]
    assert table.numbers("fc_MPa") == [26.5, 32.25]
    assert table.numbers("load", blank=math.inf) == [1200, math.inf]


@pytest.mark.parametrize("title", ["top load (kN)", "top load\uff08kN\uff09", '"Top\nload [kN]"'])
def test_the_unit_of_a_column_is_found_however_its_title_is_typed(title):
    table = parse_table(f"step,{title}\n1,\uff12\uff0e\uff15\n2,3\n", "t.csv")
    assert (table.unit("top load"), table.numbers("top load")) == ("kN", [2.5, 3])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a;b\n1;1,234\n", "line 2, column b: '1,234' may have a decimal mark or a thousands separator"),
        ("a;b\n0,5;1,5\n0,6;2.5\n", "line 3, column b: '2.5' does not match"),
        ("a,b\n0,5,1,5\n0,6,2,5\n", "separate the columns with semicolons"),
        ("a,b\n1,NaN\n2,3.5\n", "'NaN' is not a number"),
        ("a,b\n1.5,\n2,3\n", "the cell is empty"),
        ("a,b,B\n1,2,3\n", "one column named 'b', and has 2"),
        ("a,c\n1,2\n", "lacks the column(s) b"),
        ("a,b\n", "no rows"),
        ("a,b (mm)\n1,2 m\n", "'2 m' is not a number. A unit must be that of the header"),
        ("a,b (mm)\n-,m\n1.5,2\n", "'m' is not a number"),
    ],
)
def test_an_ambiguous_or_broken_table_names_the_cause(text, cause):
    with pytest.raises(InputError) as caught:
        parse_table(text, "t.csv", ("a", "b")).numbers("b")
    assert str(caught.value).startswith("t.csv: ")
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("text", "cause"), [("0,5\n1,5\n", "Add a header"), ("a,b\nO.1,5\n0.2,6\n", "'O.1'")]
)
def test_without_required_names_no_row_is_guessed_at(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_table(text, "t.csv").numbers(0)


def test_a_stray_byte_spoils_no_other_letter(tmp_path):
    (tmp_path / "t.csv").write_bytes("name,load\nBéton armé très fort,1\n".encode() + b"Pier \xb0,2\n")
    with pytest.warns(ModelWarning, match="stray byte"):
        assert read_table(tmp_path / "t.csv", ("name",)).texts("name")[0] == "Béton armé très fort"
