"""The model: what every joint type has in common."""

import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import BaseModel, Field, PrivateAttr, ValidationInfo, field_validator

from rcjoint.model import extras, materials, parts
from rcjoint.model.assembly import assemble
from rcjoint.model.fields import Length, Measure, Name, Problems, Table, brief, plain, rescale
from rcjoint.model.input import mistakes
from rcjoint.model.input.overrides import overridden
from rcjoint.model.loading import Loading
from rcjoint.model.materials import Concrete, Default, Elastic, Material, Steel
from rcjoint.model.options import Mechanics, Solver
from rcjoint.model.properties import ConcreteProperties, Properties, SteelProperties
from rcjoint.model.review import MATERIAL_KEYS, review
from rcjoint.model.symmetry import asymmetry
from rcjoint.model.units import SystemName, UnitSystem, system, unit_size
from rcjoint.support import limits
from rcjoint.support.errors import InputError
from rcjoint.support.reading import require_shallow

FORMAT = 1


class MeshOptions(Table):
    """How the solids are meshed."""

    size: Length | None = None
    """Brick size in the joint and the hinge; bricks grow away from them. Each type has its own default."""
    symmetry: bool | None = None
    """Solve only the half y >= 0. Default: true if the model and its loading are symmetric."""
    file: str | None = None
    """Your own mesh of eight-node bricks, in place of meshing the solids."""
    file_unit: Name | None = None
    """Length unit of that file, such as "m". Default: the model's."""

    @field_validator("file", mode="before")
    @classmethod
    def _absolute(cls, value: Any) -> Any:
        return str(Path(value).absolute()) if isinstance(value, str | Path) else value

    @field_validator("file_unit")
    @classmethod
    def _is_length(cls, value: str | None) -> str | None:
        return value if value is None or unit_size(value, "length") else None


class Model(Table):
    """A structure, its loading and the method of solving it. Numbers are in the model's `units`.

    Build one with `load`, with `Model.from_dict`, or by calling the class of a joint type.
    """

    format: Literal[1] = 1
    """Version of the file format."""
    type: str
    """The joint type."""
    title: str = ""
    """Shown on pictures and reports."""
    units: SystemName
    """Units of every plain number, and of the results. Stresses are in MPa, or in ksi with "kip-in"."""
    concrete: Concrete | None = None
    """The concrete of every part that names no other."""
    steel: Steel | None = None
    """The steel of all bars that name no other."""
    materials: dict[Name, Material] = Field(default_factory=dict)
    """Further materials by name: concrete if it has `fc`, steel if it has `fy`, else elastic."""
    loading: Loading = Field(default_factory=Loading)
    mesh: MeshOptions = MeshOptions()
    mechanics: Mechanics = Mechanics()
    solver: Solver = Solver()
    solids: tuple[extras.Solid, ...] = ()
    bars: tuple[extras.ExtraBars, ...] = ()
    confinement: tuple[extras.Confinement, ...] = ()
    supports: tuple[extras.Support, ...] = ()
    beddings: tuple[extras.Bedding, ...] = ()
    stages: tuple[extras.Stage, ...] = ()
    loads: tuple[extras.Load, ...] = ()
    grips: tuple[extras.Grip, ...] = ()
    gauges: tuple[extras.Gauge, ...] = ()
    remove: tuple[Name, ...] = ()
    """Names of the joint type's own parts to leave out."""

    _source: str = PrivateAttr("")

    def __init__(self, /, **data: Any) -> None:
        model, found = mistakes.examine(type(self), data, self._fill, MATERIAL_KEYS)
        earlier = [key for key, _ in found]
        found += review(self, earlier) if model else _review_apart(type(self), data, earlier)
        if found:
            raise mistakes.Mistakes(found)

    def _fill(self, tables: dict[str, Any]) -> Self:
        BaseModel.__init__(self, **tables)
        return self

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.__dict__ == other.__dict__

    def __hash__(self) -> int:
        return hash(self.to_json())

    @field_validator("format", mode="before")
    @classmethod
    def _as_number(cls, value: Any) -> Any:
        return FORMAT if value == str(FORMAT) else value

    @field_validator("remove", mode="before", json_schema_input_type=str | list[str])
    @classmethod
    def _one_name(cls, value: Any) -> Any:
        return [value] if isinstance(value, str) else value

    @field_validator("*")
    @classmethod
    def _in_own_units(cls, value: Any, info: ValidationInfo) -> Any:
        own = system(info.data.get("units", "N-mm"))
        return rescale(value, own, own)

    @staticmethod
    def from_dict(data: Mapping[str, Any], source: str = "") -> "Model":
        """The model with these tables, laid out as in a model file. `source` names it in messages."""
        from rcjoint.model.joints import TYPES

        top = {plain(str(key)): value for key, value in data.items()}
        try:
            require_shallow(dict(data), "the model")
            if isinstance(top.get("format"), int) and top["format"] > FORMAT:
                raise InputError(
                    f"format: {brief(top['format'])} is newer than this rcjoint reads. Upgrade rcjoint."
                )
            cls = {plain(name): each for name, each in TYPES.items()}.get(plain(str(top.get("type"))))
            if cls is None:
                given = f"{brief(top['type'])} is not a type" if "type" in top else "is missing"
                raise InputError(f"type: {given}. Choose one of {', '.join(TYPES)}.")
            model = cls(**{str(key): value for key, value in data.items()})
        except InputError as error:
            raise mistakes.in_file(error, source) from None
        model._source = source
        return model

    @staticmethod
    def from_json(text: str) -> "Model":
        """The model that `to_json` wrote."""
        try:
            data = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"The stored model is not valid JSON: {error}.") from None
        if not isinstance(data, dict):
            raise InputError("The stored model is not a table of keys.")
        return Model.from_dict(data)

    def to_json(self) -> str:
        """Every key, with the contents of CSV files in place of their names."""
        return self.model_dump_json()

    def to_dict(self) -> dict[str, Any]:
        """The keys that were given, as `from_dict` takes them."""
        return {"format": FORMAT, "type": self.type} | self.model_dump(mode="json", exclude_unset=True)

    def with_overrides(self, overrides: Mapping[str, object]) -> "Model":
        """A copy with dotted keys changed, as in `{"joint.lateral.share": 0.33}`. None resets a key."""
        try:
            data = overridden(self.to_dict(), overrides)
        except InputError as error:
            raise mistakes.in_file(error, self.source) from None
        return Model.from_dict(data, self.source)

    @property
    def source(self) -> str:
        """The file or bundled name that the model came from, if any."""
        return self._source

    @property
    def unit_system(self) -> UnitSystem:
        """Converts between the model's units and N, mm and MPa."""
        return system(self.units)

    def value_of(self, key: str) -> Any:
        """What a dotted key holds, in the model's units; None if it is not set."""
        value: Any = self
        for part in key.split("."):
            if isinstance(value, tuple):
                entries = {plain(getattr(each, "name", None) or ""): each for each in value}
                value = (entries | {str(index): each for index, each in enumerate(value)}).get(plain(part))
            elif isinstance(value, Table | dict):
                value = {plain(name): each for name, each in dict(value).items()}.get(plain(part))
        return value

    def unit_of(self, key: str) -> str:
        """The unit of a dotted key that is set, such as "in"; empty for a plain number or a word."""
        value = self.value_of(key)
        return self.unit_system.label(value.quantity) if isinstance(value, Measure) else ""

    def in_units(self, units: SystemName) -> Self:
        """The same model with its numbers in another unit system."""
        converted = rescale(self, self.unit_system, system(units))
        mesh = converted.mesh
        if mesh.file and not mesh.file_unit:
            mesh = mesh.model_copy(update={"file_unit": self.unit_system.label("length")})
        return converted.model_copy(update={"units": units, "mesh": mesh})  # type: ignore[no-any-return]

    def defaults(self) -> list[Default]:
        """The material properties that were left out, with the values that they were given."""
        every = self.in_units("N-mm").all_materials().values()
        return [each for key, table in every for each in materials.defaults(key, table, self.unit_system)]

    def structure(self) -> parts.Structure:
        """The general parts that the model expands into, in N, mm and MPa."""
        model = self.in_units("N-mm")
        try:
            own = model.expand()
            structure = assemble(model, replace(own, meshing=model._meshing(own.meshing, self.unit_system)))
            pieces = sum(len(bar.points) - 1 for group in structure.bar_groups for bar in group.bars)
            limits.require("segments", pieces, "The number of pieces of bar")
            return replace(structure, meshing=replace(structure.meshing, symmetry=self._is_half(structure)))
        except InputError as error:
            raise mistakes.in_file(error, self.source) from None

    def expand(self) -> parts.Structure:
        """A joint type's own parts and default mesh size. It is called on the model in N and mm."""
        raise NotImplementedError

    def misfits(self, units: UnitSystem) -> Problems:
        """What a joint type cannot build. It is called on the model in N and mm; `units` words sizes."""
        return iter(())

    def own_stages(self) -> tuple[str, ...]:
        """The names of the stages that `expand` gives."""
        return ("gravity", "push")

    def material_named(self, name: str) -> Properties:
        """Every property of a material, in the model in N and mm."""
        return self.all_materials()[plain(name)][1].properties(name)

    def concrete_named(self, name: str) -> ConcreteProperties:
        """As `material_named`, for a key that validation has found to name a concrete."""
        found = self.material_named(name)
        assert isinstance(found, ConcreteProperties)
        return found

    def steel_named(self, name: str) -> SteelProperties:
        """As `material_named`, for a key that validation has found to name a steel."""
        found = self.material_named(name)
        assert isinstance(found, SteelProperties)
        return found

    def all_materials(self) -> dict[str, tuple[str, Concrete | Steel | Elastic]]:
        """The key and table of each material, by its plain name."""
        own = {key: (key, table) for key in ("concrete", "steel") if (table := getattr(self, key))}
        return own | {plain(name): (f"materials.{name}", table) for name, table in self.materials.items()}

    def _meshing(self, default: parts.Meshing, units: UnitSystem) -> parts.Meshing:
        return replace(
            default,
            size=float(self.mesh.size or default.size),
            file=self.mesh.file,
            scale=unit_size(self.mesh.file_unit or "mm", "length"),
            unit=(units.label("length"), float(units.to_internal(1, "length"))),
        )

    def _is_half(self, structure: parts.Structure) -> bool:
        # Nothing is known here of a mesh file's shape, so only the user can call it a half.
        wanted = not self.mesh.file if self.mesh.symmetry is None else self.mesh.symmetry
        obstacle = asymmetry(structure) if wanted else None
        if obstacle and self.mesh.symmetry:
            raise InputError(
                f"mesh.symmetry: the model is not symmetric about y = 0: {obstacle}. Set it to false."
            )
        return wanted and not obstacle


class _Materials(Model):
    """The units and materials of a model whose other tables are too broken to build it."""

    type: str = ""


def _review_apart(cls: type[Model], data: dict[str, Any], earlier: list[str]) -> list[tuple[str, str]]:
    """What can be said of each table of a model that cannot be built as a whole."""
    given = {plain(key): value for key, value in data.items()}
    apart: dict[str, Table] = {}
    for key, field in cls.model_fields.items():
        kind = field.annotation
        if isinstance(kind, type) and issubclass(kind, Table) and plain(key) in given:
            table, _ = mistakes.examine(kind, given[plain(key)], kind.model_validate)
            apart |= {key: table} if table else {}
    kept = {key: given[key] for key in ("units", *MATERIAL_KEYS) if key in given}
    model, _ = mistakes.examine(_Materials, kept, _Materials.__new__(_Materials)._fill, MATERIAL_KEYS)
    if model:
        return review(model, earlier, apart)
    # Without units no size can be judged.
    sound = {key: table for key, table in apart.items() if not any(e.startswith(key) for e in earlier)}
    return list(mistakes.problems(sound))
