"""A study in a notebook: what it will vary, and what its variants came to."""

from contextlib import suppress

from rcjoint.notebook.card import MOST_ROWS, Card
from rcjoint.notebook.models import elevation_of, units_of
from rcjoint.post.drawing.style import Picture
from rcjoint.post.report.tables import Table
from rcjoint.study import plots
from rcjoint.study.definition import Study, Variant, changed
from rcjoint.study.readings import HEADLINE, STANDARD
from rcjoint.study.table import StudyResults
from rcjoint.support.errors import InputError


def study_card(study: Study) -> Card:
    variants, model = study.variants(), study.model
    card = Card(study.title, f"A study of {model.title or model.source or 'a model'}. {units_of(model)}")
    card.picture("Elevation of the base model", lambda: elevation_of(model))
    rows = [[each.name, _changes(study, each)] for each in variants[:MOST_ROWS] if each.name]
    card.table(Table(["Variant", "Changes from the model drawn"], rows, numeric=False), len(variants))
    if search := study.tables.search:
        low, high = (plots.shown(float(each)) for each in search.between)
        span = f"{low} to {high} {model.unit_of(search.key)}".strip()
        limited = [str(limit.measure) for limit in search.every_limit().values()]
        limited += [f"damage ({search.damage})"] * bool(search.damage)
        header = ["Search for the least steel by", "Range", "With limits on"]
        card.table(Table(header, [[search.key, span, ", ".join(limited)]], numeric=False))
    return card


def _changes(study: Study, variant: Variant) -> str:
    model = study.model
    # The base model knows the unit only of a key that it sets. A variant's mistakes are told when it is run.
    with suppress(InputError):
        model = changed(model, variant.changes)
    return "; ".join(
        f"{key} = {plots.shown(value)} {model.unit_of(key)}".strip()
        if isinstance(value, int | float)
        else f"{key} = {'its default' if value in ('', None) else value}"
        for key, value in variant.changes.items()
    )


def study_results_card(results: StudyResults) -> Card:
    card = Card(results.title, f"{len(results.rows):,} variants. study.csv has every measure.")
    for finding in results.findings:
        answer, _, remarks = finding.text.partition("\n")
        card.verdict(answer)
        card.say(remarks)
    every = (*results.rows, *results.refined_rows)
    if unsolved := [row for row in every if row.status in ("stopped", "crashed")]:
        card.verdict(
            f"Not solved to the end, so without a capacity: {len(unsolved)} of {len(every)}.", warning=True
        )
        with card.folded("Why"):
            card.table(Table(["Variant", "Reason"], [[r.name, r.reason] for r in unsolved], numeric=False))
    card.picture("Measures", lambda: _trends(results))
    columns = [each for each in results.filled_measures if _is_shown(each.name)]
    rows = [
        [row.name, row.status, *(plots.shown(row.measures[each.name], 3) for each in columns)]
        for row in every
    ]
    card.table(Table(["Variant", "Status", *(each.heading for each in columns)], rows))
    card.note("Peak values are those of the whole run. The others are read at the study's displacement.")
    with card.folded("Parameters"):
        values = [[row.name, *map(plots.shown, row.parameters.values())] for row in every]
        card.table(Table(["Variant", *(each.heading for each in results.parameters)], values))
    return card


def _is_shown(measure: str) -> bool:
    """The main measures, and those that the study asked for."""
    return measure in HEADLINE or measure not in STANDARD


def _trends(results: StudyResults) -> Picture | None:
    """Against the first parameter that varies within the named variants, or else against those."""
    if not (measures := [each for each in plots.plotted_measures(results) if _is_shown(each.name)]):
        return None
    names = {row.named for row in results.rows}
    varied = [
        each
        for each in results.parameters
        if len({(row.named, row.parameters[each.name]) for row in results.rows}) > len(names)
    ]
    first, *others = [*varied, *[plots.NAMED] * any(names)] or results.parameters
    return plots.measures_against(results, first, others, measures)
