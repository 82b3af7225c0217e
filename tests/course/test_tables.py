import io

import pytest
from python_calamine import CalamineWorkbook

from grader.course.tables import fill_in_xlsx


@pytest.mark.parametrize("id", ["s001", "a.b-c@example.edu", "Žofie_7", "<b>&", "a_x0041_b"])
def test_each_fill_in_workbook_is_headed_with_its_own_student(id):
    fill_in_xlsx("student: another\n\nproblem p1\n\nstatus:\n")
    book = fill_in_xlsx(f"student: {id}\n\nproblem p1\n\nstatus:\n")
    rows = CalamineWorkbook.from_filelike(io.BytesIO(book)).get_sheet_by_index(0).to_python()
    assert [row[0] for row in rows] == [f"student: {id}", "", "problem p1", "", "status:"]
