"""`rcjoint app`."""

import threading
import webbrowser
from contextlib import suppress
from typing import Annotated

import typer

from rcjoint.cli import console


def app(
    target: Annotated[
        str | None,
        typer.Argument(
            metavar="[MODEL|DIR]",
            help="A model file, a name from `rcjoint examples`, a folder of results, or a folder to work in.",
        ),
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, metavar="N", help="[default: a free one]")
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the page in your browser.")] = True,
) -> None:
    """Work in the browser: edit a joint, see its cage, run it and compare the runs."""
    from rcjoint.app.server import Server, starting_point

    space, view = starting_point(target)
    with suppress(KeyboardInterrupt), Server(space, port or 0) as server:
        console.out.print(f"rcjoint is at {server.address(view)}")
        console.out.print(f"It works in {space.root}. Keep this window open; Ctrl-C ends it.")
        server.prepare()
        if browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[server.address(view)], daemon=True).start()
        server.serve()
