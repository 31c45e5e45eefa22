from player.files.state_files import read_record


def test_a_file_with_a_slip_in_it_is_set_aside(tmp_path, caplog):
    (path := tmp_path / "settings.json").write_text('{"theme": "dark",}')
    assert read_record(path, "the defaults apply") == {}
    assert (tmp_path / "settings.json.damaged").read_text() == '{"theme": "dark",}'
    assert "the defaults apply" in caplog.text
