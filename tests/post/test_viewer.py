"""The interactive window, under a virtual display."""

import json
import shutil
import subprocess
import sys

import pytest

# Works the window's own controls with mouse and keys, and prints its state and picture after each.
USER = """
import hashlib, json, sys
import rcjoint
from rcjoint.post.scenes.viewer import Viewer, has_display

results = rcjoint.open_results(sys.argv[1])
viewer = Viewer(results.specimen, results.step_at())
viewer.plotter.window_size = 800, 560
viewer.plotter.show(interactive=False, auto_close=False)
mouse, seen = viewer.plotter.iren.interactor, {}

def drag(start, end=None):
    for point, event in ((start, "MouseMove"), (start, "LeftButtonPress"), (end or start, "MouseMove"),
                         (end or start, "LeftButtonRelease")):
        mouse.SetEventPosition(int(point[0]), int(point[1]))
        mouse.InvokeEvent(event + "Event")

def click(name):
    x, y = viewer.plotter.actors[f"label {name}"].GetPosition()
    drag((x - 18, y + 10))

def note(name):
    image = viewer.plotter.screenshot(return_img=True)[70:-120, 200:]
    seen[name] = [viewer.step, viewer.field, viewer.sliced, viewer.caged, round(viewer.origin[1]),
                  hashlib.md5(image.tobytes()).hexdigest()]

note("opened")
drag((592, 39), (190, 39)); note("slid")
mouse.SetKeySym("Right"); mouse.InvokeEvent("KeyPressEvent"); note("key")
click("compression"); note("field")
click("cage"); note("cage")
click("slice"); note("slice")
viewer.plane.SetOrigin(0, 200, 0); viewer.plane.InvokeEvent("EndInteractionEvent"); note("moved")
print(json.dumps({"display": has_display(), "seen": seen}))
"""


@pytest.mark.skipif(shutil.which("xvfb-run") is None, reason="Xvfb is not installed")
def test_each_control_changes_the_window(solved):
    screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1400x1000x24"]
    child = subprocess.run(
        [*screen, sys.executable, "-c", USER, solved.folder], capture_output=True, text=True, timeout=300
    )
    assert child.returncode == 0, child.stderr
    assert "Traceback" not in child.stderr
    answer = json.loads(child.stdout.splitlines()[-1])
    assert answer["display"]
    assert {name: state[:5] for name, state in answer["seen"].items()} == {
        "opened": [solved.field_steps[-1], "cracks", False, False, 0],
        "slid": [0, "cracks", False, False, 0],
        "key": [1, "cracks", False, False, 0],
        "field": [1, "compression", False, False, 0],
        "cage": [1, "compression", False, True, 0],
        "slice": [1, "compression", True, True, 0],
        "moved": [1, "compression", True, True, 200],
    }
    assert len({state[5] for state in answer["seen"].values()}) == 7


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_view_points_to_the_report(command, solved, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    called = command("view", solved.folder)
    assert called.code == 2
    assert f'rcjoint report "{solved.folder}"' in called.err
