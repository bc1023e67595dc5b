from reliability.tables.yaml_files import read_yaml


def test_stored_files_keep_their_meaning(tmp_path):
    # YAML 1.2 would read `no` as text, and strict YAML 1.1 would read the names n and y as truth values.
    (tmp_path / "a.yaml").write_text("n: 1e-3\ny: .5e3\nties: no\nkind: [yes, off]\n")
    assert read_yaml(tmp_path / "a.yaml") == {"n": 0.001, "y": 500, "ties": False, "kind": [True, False]}
