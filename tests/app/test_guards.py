"""What the app refuses: other callers, other folders, and files past the limits."""

import os
import shutil
import socket
from pathlib import Path

import pytest

from rcjoint import InputError
from rcjoint.app.server import Server, starting_point

STORED = Path(__file__).parents[1] / "solver" / "formats" / "version-1.1.1" / "finished"
OUTSIDE = "lies outside the folder"


@pytest.fixture(scope="module")
def outside(app, prism_file):
    """Valid files beside the app's folder, and links to them from inside it."""
    folder = app.root.with_name("bridge-private")
    shutil.copytree(STORED, folder / "run")
    shutil.copy(prism_file, folder / "model.toml")
    (folder / "curve.csv").write_text("strain,stress\n0,0\n0.001,3\n0.002,5\n0.004,4\n")
    (folder / "path.csv").write_text("displacement\n0.1\n-0.1\n")
    (folder / "mesh.inp").write_text("*NODE\n1, 0, 0, 0\n")
    (app.root / "door").symlink_to(folder)
    (app.root / "link.toml").symlink_to(folder / "model.toml")
    (app.root / "broken.toml").symlink_to(folder / "new.toml")
    before = {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}
    yield folder
    assert {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")} == before


def test_it_listens_on_the_loopback_address_with_a_new_token_each_time(space):
    with Server(space) as one, Server(space) as other:
        assert one.socket.getsockname()[0] == "127.0.0.1"
        tokens = {each.address().split("/")[3] for each in (one, other)}
    assert [len(token) >= 32 for token in tokens] == [True, True]


def test_a_port_in_use_gets_one_message(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        called = command("app", "--no-browser", "--port", taken.getsockname()[1])
    assert (called.code, called.err.count("\n")) == (2, 1)
    assert "Choose another" in called.err


@pytest.mark.parametrize("path", ["", "js/main.js", "api/contents", "upload?name=a.toml", "report?name=a"])
def test_every_path_needs_the_token(app, path):
    body = "{}" if path.startswith(("api", "upload")) else None
    for prefix in ("/", "/wrong/", app.place.path[:-2] + "/", app.place.path[:-1] + "x/", "/%C3%A9/"):
        reply = app.request(path, body, prefix=prefix)
        assert reply.status == 403
        assert app.place.path.strip("/").encode() not in reply.content


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.test"},
        {"Host": "example.test:PORT", "Origin": "http://example.test:PORT"},
        {"Host": "localhost.example.test:PORT"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://example.test"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "script"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"},
    ],
)
def test_other_hosts_and_origins_are_refused_even_with_the_token(app, headers):
    headers = {key: value.replace("PORT", str(app.place.port)) for key, value in headers.items()}
    assert app.request("api/contents", "{}", headers).status == 403
    assert app.request("", headers=headers).status == 403


def test_its_own_page_is_served_and_may_load_nothing_from_elsewhere(app):
    host = f"localhost:{app.place.port}"
    reply = app.request("", headers={"Host": host, "Origin": f"http://{host}"})
    assert reply.status == 200
    policy = reply.headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'") and "unsafe" not in policy and "http" not in policy
    assert [app.request(path).status for path in ("../routes.py", "js/%2e%2e/%2e%2e/routes.py")] == [404, 404]
    assert [app.ask(name).status for name in ("_study_job", "__init__")] == [404, 404]


def test_no_name_leads_out_of_the_folder(app, outside):
    for place in ("../bridge-private", str(outside), "door", "..\\bridge-private"):
        model, run = f"{place}/model.toml", f"{place}/run"
        replies = [
            app.ask("open", name=model),
            app.ask("save", name=model, text="", stamp=""),
            app.ask("save_as", name=model, text=""),
            app.ask("new", example="knee", name=model),
            app.ask("new_from_mesh", name=f"{place}/mesh.inp"),
            app.ask("run", name=model, text='extends = "knee"'),
            app.upload(f"{place}/new.csv", b"1,2\n"),
            *(app.ask(action, name=run) for action in ("results", "report", "resume", "study")),
            app.ask("compare", names=[run, run], labels=["a", "b"]),
            app.request(f"report?name={run}"),
        ]
        assert [reply.status for reply in replies] == [403] * len(replies), place
    for name in ("link.toml", "broken.toml"):
        assert (
            app.ask("open", name=name).status == app.ask("save", name=name, text="", stamp="").status == 403
        )
    assert "door" not in str(listed := app.call("contents")) and "link.toml" not in str(listed)


@pytest.mark.parametrize("place", ["../bridge-private", "ABSOLUTE", "door", "..\\bridge-private"])
@pytest.mark.parametrize(
    "keys",
    [
        "extends = 'PLACE/model.toml'",
        "extends = 'PLACE/absent.toml'",
        "extends = 'custom'\nconcrete.curve = 'PLACE/curve.csv'",
        "extends = 'custom'\nmaterials.own = { fc = 5, Curve = 'PLACE/curve.csv' }",
        "extends = 'custom'\nloading.history = 'PLACE/path.csv'",
        "extends = 'custom'\nmesh.file = 'PLACE/mesh.inp'",
    ],
)
def test_no_key_leads_out_of_the_folder(app, outside, place, keys):
    text = keys.replace("PLACE", place.replace("ABSOLUTE", str(outside)))
    (app.root / "parent.toml").write_text(text)
    for draft in (text, "extends = 'parent.toml'"):
        assert OUTSIDE in str(app.call("see", page="a", name="a.toml", text=draft, part="meshed")["mistakes"])


def test_nor_does_what_a_mesh_includes_a_sweep_or_a_run(app, outside, prism_file):
    (app.root / "deck.inp").write_text("*INCLUDE, INPUT=../bridge-private/mesh.inp\n")
    assert OUTSIDE in app.ask("new_from_mesh", name="deck.inp").value["error"]
    shutil.copy(prism_file, app.root / "swept.toml")
    question = {"key": "concrete.curve", "values": str(outside / "curve.csv")}
    assert OUTSIDE in app.ask("start_study", name="swept.toml", question=question).value["error"]
    text = "extends = 'custom'\nmesh.file = 'door/mesh.inp'"
    assert OUTSIDE in app.wait(app.call("run", name="meshed.toml", text=text))["error"]


@pytest.mark.parametrize(
    "text",
    [
        "model = 'door/model.toml'\ngrid = { 'concrete.fc' = [4] }",
        "model = 'column'\ngrid = { 'loading.history' = ['door/path.csv'] }",
    ],
)
def test_nor_does_a_study_file_that_a_worker_reads(app, outside, text):
    (app.root / "own.toml").write_text(text)
    (app.root / "own-results").mkdir(exist_ok=True)
    assert OUTSIDE in app.wait(app.call("resume_study", name="own-results"))["error"]


@pytest.mark.parametrize("link", ["results.journal", ".report.html.partial", "refined"])
def test_a_folder_of_results_with_a_link_out_is_refused(app, outside, link):
    folder = shutil.copytree(STORED, app.root / "linked")
    (folder / link).symlink_to(outside / ("run" if link == "refined" else "curve.csv"))
    assert [app.ask(action, name="linked").status for action in ("results", "report", "resume")] == [403] * 3
    shutil.rmtree(folder)


def test_saving_does_not_write_through_a_link_in_place_of_its_scratch_file(app, outside):
    (app.root / ".safe.toml.partial").symlink_to(outside / "model.toml")
    assert app.call("save", name="safe.toml", text="# mine\n", stamp="")
    assert (app.root / "safe.toml").read_text() == "# mine\n"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
def test_a_pipe_is_not_waited_on(app):
    os.mkfifo(app.root / "pipe.toml")
    assert "is a pipe" in app.ask("open", name="pipe.toml").value["error"]


def test_uploads_have_the_limits_of_the_command_line(app, monkeypatch):
    monkeypatch.setenv("RCJOINT_MAX_FILE_SIZE", "100")
    monkeypatch.setenv("RCJOINT_MAX_MESH_FILE_SIZE", "200")
    for name, most in (("sized.csv", 100), ("sized.toml", 100), ("sized.msh", 200)):
        refused = app.upload(name, b"1" * (most + 1))
        assert (refused.status, (app.root / name).exists()) == (413, False)
        assert "RCJOINT_MAX_" in refused.value["error"]
        assert app.upload(name, b"1" * most).value == name
    assert "above the limit" in app.ask("save_as", name="long.toml", text="#" * 101).value["error"]


def test_an_upload_that_states_no_length_is_bounded_too(app, monkeypatch):
    monkeypatch.setenv("RCJOINT_MAX_FILE_SIZE", "100")
    body, headers = b"65\r\n" + b"1" * 101 + b"\r\n0\r\n\r\n", {"Transfer-Encoding": "chunked"}
    assert app.request("upload?name=endless.csv", body, headers).status == 413


def test_only_models_tables_and_meshes_are_written(app):
    replies = [app.upload("script.py", b"1"), app.ask("save", name=".bashrc", text="", stamp="")]
    assert [reply.status for reply in replies] == [400, 400]
    assert "workbook" in app.upload("book.csv", b"PK\x03\x04").value["error"]


@pytest.mark.parametrize(
    "body", ["", "[1]", '{"name": 3}', '{"name": "\\ud800.toml"}', '{"name": "\\u0000"}']
)
def test_a_bad_request_gets_a_message(app, body):
    reply = app.request("api/open", body)
    assert (reply.status, list(reply.value)) == (400, ["error"])


def test_where_it_starts(app, outside, monkeypatch):
    monkeypatch.chdir(app.root)

    def start(target):
        space, view = starting_point(target)
        return space.root, *view.values()

    assert start(None) == start(".") == (app.root,)
    assert start("Column") == start("column.toml") == (app.root, "model", "column.toml")
    assert start(str(outside)) == (outside,)
    assert start(str(outside / "model.toml")) == (outside, "model", "model.toml")
    assert start(str(outside / "run")) == (outside, "run", "run")
    for target, cause in (
        ("link.toml", OUTSIDE),
        ("colunm", "Did you mean"),
        ("door/path.csv", "not a model"),
    ):
        with pytest.raises(InputError, match=cause):
            start(target)
