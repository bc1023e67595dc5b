import pytest

from reliability.compendium import Report, data_files


@pytest.fixture
def report(tmp_path, monkeypatch):
    def made(entry, default=0.5):
        (tmp_path / "data/toy.yaml").write_text(f"parameters:\n  x: {entry}\n", "utf-8")
        return Report("toy", {"x": default, "output_dir": ""})

    (tmp_path / "data").mkdir()
    monkeypatch.chdir(tmp_path)
    return made


@pytest.mark.parametrize("kind", ["", ", kind: positive"])
def test_a_stated_value_is_read_or_refused_and_never_dropped(report, kind):
    for typed in ["1/250", "1 / 250", "4e-3", "'0.004'", "'0,004'"]:
        assert report(f"{{value: {typed}{kind}}}").paper.stated["x"] == 0.004
    for typed in ["(1/250)", "1/0", "2*0.002", "4 per 1000", "pi/2", "½"]:
        with pytest.raises(ValueError, match="toy.yaml.*'x' must be a number"):
            report(f"{{value: {typed}{kind}}}")


def test_text_that_starts_with_a_digit_stays_text(report):
    paper = report("{value: 2-out-of-3}", default="1-out-of-2").paper
    assert paper.data["parameters"]["x"]["value"] == "2-out-of-3"


def test_a_notebook_reads_its_data_file_once(report, monkeypatch):
    read, paths = data_files.read_yaml, []
    monkeypatch.setattr(data_files, "read_yaml", lambda path: paths.append(path.name) or read(path))
    assert report("{value: 2}").paper.stated["x"] == 2
    assert paths == ["toy.yaml"]
