import pytest

from tts_cli.speechd.installing import install, uninstall

OURS = 'AddModule "mandarin-tts" "sd_mandarin-tts" "mandarin-tts.conf"\n'
GENERIC = 'AddModule "mandarin-tts" "sd_generic" "mandarin-tts.conf"\n'
OTHER = 'AddModule "espeak-ng" "sd_espeak-ng" "espeak-ng.conf"\n'
INCLUDE = 'Include "SYSTEM"\n'


@pytest.mark.parametrize(
    ("system", "before", "installed", "removed"),
    [
        (f"#{OTHER}", None, None, None),
        (OTHER, None, INCLUDE + OURS, None),
        ('Include "more/*.conf"', None, INCLUDE + OURS, None),
        (OTHER, "DefaultRate 50", "DefaultRate 50", "DefaultRate 50"),
        ("", OTHER.strip(), OTHER + OURS, OTHER),
        ("", GENERIC, None, None),
        ("", GENERIC + OTHER, OTHER + OURS, OTHER),
    ],
)
def test_the_user_s_configuration_changes_only_as_it_must(
    tmp_path, monkeypatch, system, before, installed, removed
):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "share"))
    (shared := tmp_path / "system.conf").write_text(system)
    (tmp_path / "more").mkdir()
    (tmp_path / "more/a.conf").write_text(OTHER)
    (own := tmp_path / "speech-dispatcher/speechd.conf").parent.mkdir()
    if before:
        own.write_text(before)

    def content():
        return own.read_text().replace(str(shared), "SYSTEM") if own.exists() else None

    for _ in range(2):
        list(install(shared))
        assert content() == installed
    if before and before != installed:
        assert own.with_name("speechd.conf.before-mandarin-tts").read_text() == before
    list(uninstall(shared))
    assert content() == removed
    assert not list(tmp_path.glob("libexec/*/*"))
