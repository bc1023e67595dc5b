import pytest

from reliability.tables.yaml_files import read_yaml


def test_stored_files_keep_their_meaning(tmp_path):
    # YAML 1.2 would read `no` as text, and strict YAML 1.1 would read the names N and y as truth values.
    (tmp_path / "a.yaml").write_text("N: 1e-3\ny: .5e3\ndefinition: no\n")
    assert read_yaml(tmp_path / "a.yaml") == {"N": 0.001, "y": 500, "definition": False}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: &a {x: 1}\nb: {<<: *a, y: 1, y: 2}", "line 2: 'y' is given twice"),
        ("a:\n  b:\n    c: 1\n\td: 2\n    e: 3", "Line 4 is indented with a tab"),
    ],
)
def test_a_mistake_is_found_where_it_is(tmp_path, text, message):
    (tmp_path / "a.yaml").write_text(text)
    with pytest.raises(ValueError, match=message):
        read_yaml(tmp_path / "a.yaml")
