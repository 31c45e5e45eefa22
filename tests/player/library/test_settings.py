import json

import pytest

from player.library.settings import Settings


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_edited_file_is_read_and_unknown_keys_are_kept(home, encoding):
    path = home.config / "settings.json"
    path.write_text('{"theme": "dark",\r\n"window": 3, "method": "x", "later": 1}', encoding=encoding)
    settings = Settings.load(home)
    assert settings == Settings(theme="dark")
    settings.save(home)
    assert json.loads(path.read_bytes())["later"] == 1


def test_a_broken_file_gives_the_defaults_and_is_named(home, caplog):
    (home.config / "settings.json").write_text('{"theme": ')
    assert Settings.load(home) == Settings()
    assert "settings.json" in caplog.text


def test_choices_are_read_as_typed_and_a_wrong_one_is_named(home, caplog):
    (home.config / "settings.json").write_text('{"theme": " Dark", "skim_seconds": 10.0, "method": "best"}')
    assert Settings.load(home) == Settings(theme="dark", skim_seconds=10)
    assert "method cannot be 'best'" in caplog.text
