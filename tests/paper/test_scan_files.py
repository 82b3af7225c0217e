import zipfile

import pytest

from grader.errors import InputError
from grader.paper import scan_files as module
from grader.paper.scan_files import scan_files


@pytest.fixture
def scans(tmp_path):
    for name in (
        "p10.jpg",
        "p9.jpg",
        "room/a.pdf",
        ".DS_Store",
        "Thumbs.db",
        "out/x.jpg",
        "bad.zip",
    ):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(name)
    with zipfile.ZipFile(tmp_path / "late.zip", "w") as archive:
        for name in ("2.jpg", "1.jpg", "__MACOSX/._1.jpg"):
            archive.writestr(name, name)
    return tmp_path


def test_folders_and_zips_are_opened_in_the_order_of_their_numbers(scans):
    with scan_files([scans], [scans / "out"]) as files:
        assert [(f.name, f.path.read_text() if f.path else f.refusal) for f in files] == [
            ("bad.zip", "This zip file is damaged. Download it again."),
            ("late.zip/1.jpg", "1.jpg"),
            ("late.zip/2.jpg", "2.jpg"),
            ("p9.jpg", "p9.jpg"),
            ("p10.jpg", "p10.jpg"),
            ("room/a.pdf", "room/a.pdf"),
        ]


@pytest.mark.parametrize("limit", ["MAX_SCAN_FILES", "MAX_UNZIPPED_BYTES"])
def test_too_much_is_refused(scans, monkeypatch, limit):
    monkeypatch.setattr(module, limit, 4)
    with pytest.raises(InputError, match="the limit"), scan_files([scans]):
        pass
