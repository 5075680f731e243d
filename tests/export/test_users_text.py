"""Whatever a model's texts say, they do not change what its OpenSees script does."""

import ast

import pytest

from rcjoint.export.opensees import write_script


@pytest.mark.parametrize(
    "text",
    ["Bent 3, colour coding: red", "coding=utf-7 +AAo-size = 1", "a\rb = 1\nc\x00\x1a\u2028 '''\\", "橋脚"],
)
def test_users_text_stays_text(prism_model, tmp_path, text):
    def code(model):
        write_script(model, tmp_path / "a.py")
        return ast.dump(ast.parse((tmp_path / "a.py").read_bytes()))

    name = "".join(filter(str.isprintable, text))
    slipping = prism_model.with_overrides({"bars.main.bond": "slip"})  # so that the notes name the bars
    assert code(slipping) == code(slipping.with_overrides({"title": text, "bars.main.name": name}))
    assert (tmp_path / "a.py").read_text("utf-8").split("\n")[2].startswith(f"# {text[0]}")
