"""Rendering scenes without a display.

VTK can abort the whole process when it finds no OpenGL, so a child process does the rendering.
"""

import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rcjoint.post.scenes.scene import Layer, Scene, add_layer, add_lights
from rcjoint.support.arrays import Ints
from rcjoint.support.errors import InputError
from rcjoint.support.processes import child_environment, module_command

_SECONDS_PER_SCENE = 120
_NO_ROOM = "3D pictures need room for temporary files. Free some, or set TMPDIR to another folder."
_NO_ROOM_CODE = 28

Renderer = Callable[[Sequence[Scene]], list[Ints]]


class RenderError(InputError):
    """3D pictures cannot be made on this machine. The message says what to do."""


def render(scenes: Sequence[Scene]) -> list[Ints]:
    """An image, (rows, columns, 3), of each scene, without its white margins."""
    environment = child_environment()
    attempts = [environment]
    if sys.platform == "linux":
        attempts.append({**environment, "VTK_DEFAULT_OPENGL_WINDOW": "vtkOSOpenGLRenderWindow"})
    try:
        with tempfile.TemporaryDirectory(prefix="rcjoint-") as folder:
            Path(folder, "scenes").write_bytes(pickle.dumps(list(scenes)))
            for attempt in attempts:
                cause = _run_child(folder, attempt, _SECONDS_PER_SCENE * len(scenes))
                if cause is None:
                    return [_cropped(np.load(Path(folder, f"{index}.npy"))) for index in range(len(scenes))]
    except OSError:
        raise RenderError(_NO_ROOM) from None
    advice = (
        "Install OSMesa: libosmesa6 on Debian and Ubuntu, mesa-libOSMesa on Fedora and Red Hat."
        if sys.platform == "linux"
        else "Install a graphics driver with OpenGL 3.2, or Mesa's OSMesa."
    )
    raise RenderError(f"3D pictures need OpenGL, and PyVista could not render here ({cause}). {advice}")


def _run_child(folder: str, environment: dict[str, str], seconds: float) -> str | None:
    """The cause of failure, or None."""
    command = module_command(__name__, folder)
    try:
        child = subprocess.run(command, env=environment, capture_output=True, timeout=seconds, check=False)
    except (OSError, subprocess.TimeoutExpired) as error:
        return "it did not finish" if isinstance(error, subprocess.TimeoutExpired) else str(error)
    if child.returncode == 0:
        return None
    if child.returncode == _NO_ROOM_CODE:
        raise RenderError(_NO_ROOM)
    said = child.stderr.decode(errors="replace").strip().splitlines()
    return said[-1] if child.returncode == 1 and said else "it found no working OpenGL library"


def _cropped(image: Ints) -> Ints:
    inked = np.minimum(np.minimum(image[..., 0], image[..., 1]), image[..., 2]) < 250
    rows, columns = np.flatnonzero(inked.any(axis=1)), np.flatnonzero(inked.any(axis=0))
    return image[max(rows.min() - 6, 0) : rows.max() + 7, max(columns.min() - 6, 0) : columns.max() + 7]


def render_here(scenes: Sequence[Scene]) -> list[Ints]:
    """As `render`, for a process that is a child already, and may abort."""
    return [_cropped(_image(scene)) for scene in scenes]


def warm_up_rendering() -> None:
    """Load VTK and OpenGL, and compile the shaders of lit and plain faces and of lines. It may abort."""
    corners, grey, face = np.eye(3), np.full(3, 0.5), np.array([[0, 1, 2]])
    faces = [Layer(corners, face, grey, shaded=shaded) for shaded in (True, False)]
    _image(Scene((*faces, Layer(corners, face[:, :2], grey)), pixels=(32, 32)))


def _image(scene: Scene) -> Ints:
    import pyvista

    plotter: Any = pyvista.Plotter(off_screen=True, window_size=list(scene.pixels), lighting="none")
    add_lights(plotter)
    plotter.background_color = "white"
    plotter.disable_anti_aliasing()  # shrinking a large image does the same at less cost
    for layer in scene.layers:
        if len(layer.cells):
            add_layer(plotter, layer)
    plotter.enable_parallel_projection()
    plotter.view_vector(scene.towards, viewup=(0, 0, 1), render=False)
    image = np.asarray(plotter.screenshot(return_img=True))[:, :, :3]
    plotter.close()
    if image.min() >= 250 or image.max() == 0:
        raise SystemExit("the image was blank")
    return image


def _draw(folder: Path) -> None:
    for index, scene in enumerate(pickle.loads((folder / "scenes").read_bytes())):
        image = _image(scene)
        try:
            np.save(folder / f"{index}.npy", image)
        except OSError:
            raise SystemExit(_NO_ROOM_CODE) from None


if __name__ == "__main__":
    _draw(Path(sys.argv[1]))
