import pytest
from django.utils import translation

from scheduling.exchange import formats, term_file
from scheduling.services.wishes import with_wishes
from solver.options import Options
from solver.pipeline import solve
from solver.problem import Timetable
from solver.sample_faculty import sample_faculty


@pytest.mark.parametrize("language", ["en", "es-mx"])
def test_it_is_a_valid_term_in_each_language(language, tmp_path):
    with translation.override(language):
        problem = with_wishes(sample_faculty(translation.gettext))
    (path := tmp_path / "term.json").write_bytes(term_file.write(problem, Timetable()))
    with path.open("rb") as file:
        assert formats.read(path.name, file, None, {}).problem == problem
    assert len(problem.course) == len(problem.courses)


@pytest.mark.slow
def test_it_comes_out_complete_with_no_students_clash():
    seen = []
    result = solve(
        with_wishes(sample_faculty()),
        Options(seconds=120, threads=1),
        progress=lambda progress: seen.append(progress.figures),
        stop=lambda: any(its and not (its["unplaced"] or its["over"] or its["student_clashes"]) for its in seen),
    )
    assert (result.score.complete, result.score.student_clashes) == (True, 0)
