"""Pictures of a solved joint, from Python and by command."""

import io
import shutil
from dataclasses import replace
from typing import get_type_hints

import numpy as np
import pytest
from PIL import Image

from rcjoint import InputError
from rcjoint.cli.plot import plot
from rcjoint.model.units import system
from rcjoint.post import pictures
from rcjoint.post.drawing.style import styled
from rcjoint.post.geometry.cracks import crack_lines
from rcjoint.post.geometry.surfaces import surface
from rcjoint.post.measures.measured import read_measured
from rcjoint.post.painter import start_painter
from rcjoint.post.scenes import offscreen


def coloured_share(image):
    pixels = np.asarray(image, dtype=float)[..., :3]
    return (np.ptp(pixels, axis=2) > 60).mean()


@pytest.fixture
def without_opengl(monkeypatch, tmp_path):
    """A PyVista that ends its process, as VTK does when it finds no OpenGL."""
    (tmp_path / "pyvista.py").write_text("import os; os._exit(134)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))


@pytest.fixture
def folder(solved, tmp_path):
    return shutil.copytree(solved.folder, tmp_path / "run")


def test_a2_has_flexural_cracks_on_the_tension_side_and_diagonal_ones_in_the_joint(solved):
    specimen, step = solved.specimen, solved.step_at()
    lines = crack_lines(surface(specimen, "centre", step).sheet, specimen.fields(step))
    x, z = np.concatenate([line.uv[1:] for line in lines]).T / 25.4
    dx, dz = np.concatenate([np.diff(line.uv, axis=0) for line in lines]).T
    width = np.concatenate([line.size[1:] for line in lines])
    angle = np.degrees(np.arctan2(dz, dx)) % 180
    hinge, joint = (z > 0) & (z < 20) & (x < -7), (abs(x) < 8) & (abs(z + 15) < 8)
    assert np.average(np.minimum(angle, 180 - angle)[hinge], weights=width[hinge]) < 25
    assert 25 < np.average(angle[joint], weights=width[joint]) < 65


def test_a_run_leaves_its_two_pictures_without_a_display(folder, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    with start_painter() as painter:
        painter.begin(folder)
        assert pictures.write_standard(folder) == []
        assert painter.picture() == (folder / "cracks.png").read_bytes()
    cracks = np.asarray(Image.open(folder / "cracks.png"))
    assert coloured_share(cracks[: 9 * len(cracks) // 10, : cracks.shape[1] // 2]) > 0.002
    assert coloured_share(Image.open(folder / "curve.png")) > 0.002


def test_without_opengl_the_crack_map_is_still_drawn_and_the_package_is_named(folder, without_opengl):
    (problem,) = pictures.write_standard(folder)
    assert "OSMesa" in problem
    assert coloured_share(Image.open(folder / "cracks.png")) > 0.005


def test_a_painter_that_has_died_gives_no_picture(folder, tmp_path, monkeypatch):
    (tmp_path / "numpy.py").write_text("import os; os._exit(134)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with start_painter() as painter:
        painter.begin(folder)
        assert painter.picture() is None


def test_saving_lays_a_picture_out_as_matplotlib_does_and_leaves_it_free_to_change(solved):
    picture, plain = solved.plot("curve"), io.BytesIO()
    before = picture.figure.dpi, picture.figure.get_layout_engine()
    styled(solved.plot("curve").figure.savefig)(plain, format="png", dpi=60)
    assert picture.png(60) == plain.getvalue()
    assert (picture.figure.dpi, picture.figure.get_layout_engine()) == before


def test_drawing_a_folder_without_results_reports_and_does_not_raise(tmp_path):
    assert [problem.split()[0] for problem in pictures.write_standard(tmp_path)] == [
        "curve.png",
        "cracks.png",
    ]


def test_every_3d_picture_renders_in_colour(solved):
    wanted = [(kind, "3d") for kind in ("cracks", "compression", "discs", "deformed", "cage", "yield")]
    waiting = [pictures.prepare(solved, kind, pictures.Options(on=on)) for kind, on in wanted]
    images = offscreen.render([replace(item.scene, pixels=(400, 400)) for item in waiting])
    assert all(coloured_share(image) > 0.003 for image in images)
    assert len({image.tobytes() for image in images}) == len(wanted)
    assert waiting[-1].finish(images[-1]).figure.legends[0].get_texts()[2].get_text() == "yielded"


def test_plot_writes_the_usual_set_and_tables_even_without_opengl(command, folder, without_opengl):
    called = command("plot", folder, "--drift", 2, "--format", "svg")
    assert called.code == 0
    assert "OSMesa" in called.err
    names = {file.name for file in (folder / "plots").iterdir()}
    expected = {"cracks-column-drift2.svg", "compression-diagonal-drift2.svg", "parts.svg", "bar-drift2.csv"}
    assert expected | {"measures.csv", "events.csv"} <= names
    assert "first_yield" in (folder / "plots" / "events.csv").read_text()


@pytest.mark.parametrize(("ending", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_one_picture_goes_to_the_file_that_is_named(command, solved, tmp_path, ending, start):
    file = tmp_path / f"cut.{ending}"
    assert command("plot", solved.folder, "--kind", "shear", "--on", "z=-10", "--out", file).code == 0
    assert file.read_bytes().startswith(start)


def test_the_animation_has_a_frame_per_step_and_its_cracks_grow(solved, tmp_path):
    solved.plot("growth", tmp_path / "growth.gif", on="column")
    with Image.open(tmp_path / "growth.gif") as gif:
        assert gif.n_frames == len(solved.field_steps) - 1
        first = coloured_share(gif.convert("RGB"))
        gif.seek(gif.n_frames - 1)
        assert coloured_share(gif.convert("RGB")) > 1.2 * first


def test_runs_in_other_units_and_a_measured_curve_share_one_plot(solved, tmp_path):
    (tmp_path / "test.csv").write_text("Force (kN);Displacement (mm)\n0;0\n444,82216;25,4\n")
    other = replace(solved, units="kN-m")
    picture = solved.plot("curve", others=[other], labels=["a", "_b"], measured=tmp_path / "test.csv")
    lines = {line.get_label().strip(): line.get_xydata() for line in picture.figure.axes[0].lines}
    assert lines["Measured"][-1] == pytest.approx([1, 100])
    assert lines["_b"] == pytest.approx(lines["a"])


def test_several_folders_are_compared(command, solved, folder, tmp_path):
    called = command("plot", solved.folder, folder, "--out", tmp_path / "both", "--displacement", 1.5)
    assert [line.rpartition("/")[2] for line in called.out.split()] == [
        "compare-curve.png",
        "compare-cracks-face-at1.5.png",
    ]


def test_a_title_is_drawn_as_typed(solved):
    (title,) = solved.plot("measures", measures=["drift"]).figure.texts
    assert title.get_text() == solved.title
    assert not title.get_parse_math()


@pytest.mark.parametrize(
    "text",
    [
        "0.5,0\n1.5,80\n",
        "step,load,displacement\n1,0,0.5\n2,80,1.5\n",
        "disp_mm,load_kips\n12.7,0\n38.1,80\n",
    ],
)
def test_measured_columns_are_found_by_name_or_place(tmp_path, text):
    (tmp_path / "test.csv").write_text(text)
    curve = read_measured(tmp_path / "test.csv", system("kip-in"))
    assert [*curve.displacement, *curve.load] == pytest.approx([0.5, 1.5, 0, 80])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b,c\n1,2,3\n", "named displacement"),
        ("drift,load\n1,2\n", "is a drift"),
        ("x (kN),y\n1,2\n", "not a unit"),
    ],
)
def test_a_measured_table_that_could_be_misread_is_refused(tmp_path, text, message):
    (tmp_path / "test.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_measured(tmp_path / "test.csv", system("kip-in"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--kind crack", 'Did you mean "cracks"'),
        ("--step 99", "No fields were kept at step 99"),
        ("--drift 40", "did not reach a drift of 40 %"),
        ("--format jpg", "no format 'jpg'"),
        ("--by size", "'width' or 'strain'"),
        ("--least 0", "must be above zero"),
        ("--limit -1", "must be above zero"),
        ("--out one.png", "can hold one picture"),
        ("--kind cycles", "no complete cycle"),
        ("--kind curve --out curve.jpg", "must end in .png"),
        ("--measure drfit", 'Did you mean "drift"'),
        ("--measured absent.csv", "absent.csv"),
        ("--label a --label b", "a label for each"),
    ],
)
def test_bad_options_get_one_message_and_write_nothing(command, solved, arguments, message):
    called = command("plot", solved.folder, *arguments.split())
    assert (called.code, called.out) == (2, "")
    assert message in called.err
    assert not (solved.folder / "plots").exists()


def test_the_help_names_every_kind():
    text = get_type_hints(plot, include_extras=True)["kinds"].__metadata__[0].help
    assert [kind for kind in pictures.KINDS if kind not in text] == []


def test_a_picture_that_cannot_be_written_whole_leaves_the_earlier_one(solved, tmp_path, monkeypatch):
    def fill_disk(file, _):
        file.write_text("half")
        raise OSError(28, "No space left on device")

    file = tmp_path / "curve.png"
    picture = solved.plot("curve", file)
    earlier = file.read_bytes()
    monkeypatch.setattr("pathlib.Path.write_bytes", fill_disk)
    with pytest.raises(InputError, match="No space left"):
        picture.save(file)
    assert (list(tmp_path.iterdir()), file.read_bytes()) == ([file], earlier)


def test_a_full_disk_is_not_blamed_on_opengl(solved):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (4_000_000, limits[1]))  # a scene fits, its image does not
    try:
        with pytest.raises(offscreen.RenderError, match="room for temporary files"):
            solved.plot("deformed")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
