"""Which tables and figures a study gets, and the files that hold them."""

from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from spg.core.files import write_atomically
from spg.formats.text import printable
from spg.studies.records import Study
from spg.studies.report import ablation_tables, charts, curves, result_tables
from spg.studies.report.canvas import Chart, house_style
from spg.studies.report.exports import csv_text, latex_text
from spg.studies.report.measures import Measures, outcomes
from spg.studies.report.table import Table

_PASSING = ("contradictions", "failures", "peers", "bound")
"""What one report of a study may have, and a later one lack."""


class Section(NamedTuple):
    """The items of a folded section open at a click, but for the first."""

    title: str
    items: list[Table | Chart]
    folded: bool = False
    alarming: bool = False


def write_report(study: Study, folder: Path, *, trace_instance: str | None = None) -> None:
    """Write `report.html`, `tables/` and `figures/`.

    Args:
        study: It may be unfinished.
        folder: Where they go.
        trace_instance: The key or name of the instance whose bound is drawn round by round.

    Raises:
        InputError: If the study has no such instance.
    """
    measures = Measures(study)
    contents: dict[str, bytes] = {}
    with house_style():
        sections = [section for section in _sections(measures, trace_instance) if section.items]
        for item in (item for section in sections for item in section.items):
            if isinstance(item, Chart):
                contents[f"figures/{item.name}.pdf"] = item.pdf()
            else:
                contents[f"tables/{item.name}.csv"] = csv_text(item).encode()
                contents[f"tables/{item.name}.tex"] = latex_text(item).encode()
        contents["report.html"] = _page(measures, sections).encode()
    for name, content in contents.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        write_atomically(folder / name, content)
    for name in _PASSING:
        for path in {f"tables/{name}.csv", f"tables/{name}.tex", f"figures/{name}.pdf"}:
            if path not in contents:
                (folder / path).unlink(missing_ok=True)


def _sections(measures: Measures, trace_instance: str | None) -> Iterable[Section]:
    def section(title: str, *items: Table | Chart | None, **looks: bool) -> Section:
        present = [item for item in items if item and (isinstance(item, Chart) or item.rows)]
        return Section(title, present, **looks)

    faults = result_tables.contradictions(measures), result_tables.failures(measures)
    yield section("Faults", *faults, alarming=True)
    yield section("Summary", result_tables.by_set(measures))
    yield section("Other solvers", result_tables.peers(measures), charts.peers(measures))
    if len(measures.configs) > 1:
        yield section("Configurations", ablation_tables.configurations(measures))
    yield section("Reductions", ablation_tables.tests(measures), charts.tests(measures))
    if len(measures.configs) > 1:
        edges = charts.edges_left(measures)
        yield section("Edges left", edges, edges and ablation_tables.edges_by_set(measures))
        yield section("Time", curves.profiles(measures), ablation_tables.time_by_set(measures))
    else:
        yield section("Time", charts.solved_in_time(measures))
    yield section("The bound", curves.bound_by_round(measures, trace_instance))
    by_instance = [result_tables.by_instance(measures, config) for config in measures.configs]
    yield section("Instances", *by_instance, result_tables.inputs(measures), folded=True)


def _page(measures: Measures, sections: list[Section]) -> str:
    environment = Environment(
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: value if isinstance(value, Markup) else printable(str(value)),
    )
    environment.tests["chart"] = lambda item: isinstance(item, Chart)
    template = files(__package__).joinpath("page.html.jinja").read_text(encoding="utf-8")
    study = measures.study
    return environment.from_string(template).render(
        study=study, sections=sections, outcomes=outcomes(study.runs)
    )
