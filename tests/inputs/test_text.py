"""Each file is encoded here from a known text, which is then the expected result."""

import os
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from brakefem.errors import InputError
from brakefem.inputs.text import MAX_FILE_BYTES, decode, read_text

CASE = 'title = "Bocîi, Müller"\nambient = "20 °C"\ngap = "800 µm"\narea = "400 cm²"\ndensity = "7840 kg/m³"\n'


@pytest.fixture
def saved(tmp_path):
    def save(data):
        path = tmp_path / "case.toml"
        path.write_bytes(data)
        return path

    return save


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252"]
)
def test_encodings_and_line_endings(saved, encoding, ending):
    assert read_text(saved(CASE.replace("\n", ending).encode(encoding))) == CASE


@pytest.mark.parametrize(
    ("word", "encoding"),
    [("Łódź", "cp1250"), ("młot", "cp1250"), ("Диск", "cp1251"), ("20 °C", "cp850"), ("arrêt", "mac-roman")],
)
def test_a_stated_code_page(saved, word, encoding):
    text = f'format = 1\ntitle = "no. #1 {word}"\n'
    assert read_text(saved(text.encode(encoding)), encoding) == text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("padding", ["", "\x1a", "\0" * 500])
@pytest.mark.parametrize(
    "text", ["T [°C]\n20\n", "gap [µm]\n8\n", "M [N·m]\n1\n", "t,v\n" + "1,2\n" * 60_000 + "# °C\n"], ids=len
)
def test_one_sign_in_a_short_or_a_long_file(saved, text, padding, encoding):
    assert read_text(saved((text + padding).encode(encoding))) == text


def test_a_comment_may_be_in_any_code_page(saved):
    assert read_text(saved('gap = "800 µm"  # Łódź\n'.encode("cp1250"))).startswith('gap = "800 µm"  # ')


def test_a_mark_outranks_a_stated_encoding(saved):
    assert read_text(saved(CASE.encode("utf-8-sig")), "cp1250") == CASE


def test_non_breaking_spaces_are_kept_only_inside_quotes(saved):
    assert read_text(saved('file\u00a0= "a\u00a0e\u0301.csv"'.encode())) == 'file = "a\u00a0e\u0301.csv"'


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", None, "not plain text"),
        (b"a", "klingon", "not a known encoding"),
        (b"a", "zlib", "not a known encoding"),
    ],
)
def test_bad_content(saved, data, encoding, message):
    with pytest.raises(InputError, match=message):
        read_text(saved(data), encoding)


def test_what_is_not_a_file_of_sane_size(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    for name, message in {"none": "no such file", ".": "folder", "pipe": "pipe", "huge": "MiB", "\0": "name"}.items():
        with pytest.raises(InputError, match=message):
            read_text(tmp_path / name)


@settings(derandomize=True, database=None, deadline=None)
@given(st.binary(max_size=40))
def test_any_bytes_give_text_or_a_refusal(data):
    with suppress(InputError):
        assert "\r" not in decode(data, Path("x"))
