import bz2
import gzip
import io
import lzma
import os
import threading

import pytest
from formats.reading import put
from formats.samples import zipped
from hypothesis import given
from hypothesis import strategies as st

from smtdb.errors import Error, InputError, LimitError, OptionError
from smtdb.formats.lines import lines_of, read_lines, stream_lines
from smtdb.formats.output import replacing
from smtdb.limits import MAX_LINE_BYTES

LINES = ["größer als du", "", "a\u00a0b\u2028c\x85d\x0ce", "Ende"]
TEXT = "\n".join(LINES) + "\n"


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        TEXT.encode()[:-1],
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-16-be"),
        TEXT.encode("utf-32"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.encode() + b"\x1a",
        gzip.compress(TEXT.encode()),
        gzip.compress(TEXT[:5].encode()) + gzip.compress(TEXT[5:].encode()),
        lzma.compress(TEXT.encode("utf-16")),
        bz2.compress(TEXT.encode()),
        zipped({"a.txt": TEXT, "__MACOSX/._a.txt": "junk"}),
    ],
    ids=range(16),
)
def test_every_form_gives_the_same_lines(tmp_path, data):
    assert list(read_lines(put(tmp_path, "file", data))) == LINES


@given(
    st.lists(st.text(st.characters(exclude_characters="\0\r\n\ufeff", exclude_categories=["Cs"]))),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(["\n", "\r\n"]),
    st.integers(1, 9),
)
def test_lines_do_not_depend_on_how_the_bytes_arrive(lines, encoding, end, size):
    data = "".join(line + end for line in lines).encode(encoding)
    chunks = (data[start : start + size] for start in range(0, len(data), size))
    assert list(lines_of(chunks, "file")) == lines


def test_a_stray_carriage_return_ends_no_line():
    assert list(lines_of([b"a\rb\nc\n"], "file")) == ["a\rb", "c"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Die Tür ist größer als das Fenster.", "cp1252"),
        ("Это очень хорошая книга, и я читаю её каждый вечер перед сном.", "cp1251"),
        ("今日はとても良い天気ですね。私は公園へ散歩に行きます。", "cp932"),
    ],
)
def test_a_code_page_is_named_and_never_guessed(tmp_path, text, encoding):
    path = put(tmp_path, "old.txt", f"plain\n{text}\n".encode(encoding))
    with pytest.raises(InputError, match=rf"old\.txt, line 2: .*--encoding {encoding}"):
        list(read_lines(path))
    assert list(read_lines(path, encoding)) == ["plain", text]


def test_a_file_that_shows_its_encoding_overrules_the_option():
    assert list(lines_of(["Tür\n".encode()], "file", "cp1252")) == ["Tür"]
    assert list(lines_of(["Tür\n".encode("utf-16")], "file", "cp1252")) == ["Tür"]


@pytest.mark.parametrize("encoding", ["klingon", "base64", "unicode_escape"])
def test_an_unknown_encoding_is_wrong_usage(encoding):
    with pytest.raises(OptionError, match=encoding):
        list(lines_of([b"a"], "file", encoding))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"one line of text\ntwo\0 lines of text\n", "line 2: there is a NUL"),
        ("äöüß ä\n".encode() + b"\xff\n", "line 2: the byte 0xFF .* mend or remove"),
        (gzip.compress(b"text\n" * 100)[:-9], "damaged or cut short"),
        (lzma.compress(b"text\n" * 100)[:-20], "damaged or cut short"),
        (zipped({"a": "x", "b": "y"}), "holds 2 files"),
        (zipped({"a": "x"})[:-10], "damaged or cut short"),
    ],
    ids=range(6),
)
def test_bad_files_are_named(tmp_path, data, message):
    with pytest.raises(InputError, match=f"bad.*{message}"):
        list(read_lines(put(tmp_path, "bad", data)))


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match="absent: there is no such file"):
        list(read_lines(tmp_path / "absent"))
    with pytest.raises(InputError, match="is a folder"):
        list(read_lines(tmp_path))


def test_the_limit_on_a_line_counts_bytes():
    half = "é".encode() * (MAX_LINE_BYTES // 4)
    assert len(list(lines_of([half, half, b"\n"], "file"))) == 1
    with pytest.raises(LimitError, match=r"line 2: .*16,777,216 bytes"):
        list(lines_of([b"short\n", half, half, b"x\n"], "file"))


def test_a_bomb_is_refused_before_its_first_line(tmp_path):
    path = put(tmp_path, "bomb.bz2", bz2.compress(b"\n" * (1 << 20)) * 1000)
    with pytest.raises(LimitError, match="1,000 times"):
        next(read_lines(path))


def test_a_small_file_may_unpack_at_any_ratio(tmp_path):
    path = put(tmp_path, "same.xz", lzma.compress(b"the same line\n" * 100_000, preset=1))
    assert sum(1 for _ in read_lines(path)) == 100_000


def test_a_stream_gives_each_line_before_the_next_is_written():
    reading, writing = os.pipe()
    with os.fdopen(reading, "rb") as stream, os.fdopen(writing, "wb", buffering=0) as pipe:
        lines = stream_lines(stream, "stdin")
        for text in ["a", "", "schön"]:
            pipe.write(f"{text}\n".encode())
            assert next(lines) == text


def test_a_stream_gives_the_good_lines_before_a_bad_one():
    lines = stream_lines(io.BytesIO(b"good\nb\xe4d\n"), "stdin")
    assert next(lines) == "good"
    with pytest.raises(InputError, match="stdin, line 2"):
        next(lines)


@pytest.mark.parametrize(("name", "unpack"), [("a", bytes), ("a.gz", gzip.decompress)])
def test_a_file_is_replaced_whole_or_not_at_all(tmp_path, name, unpack):
    path = tmp_path / name
    with replacing(path) as file:
        file.write("alt ä\n")
    with pytest.raises(KeyError), replacing(path) as file:
        file.write("neu")
        raise KeyError
    assert unpack(path.read_bytes()) == "alt ä\n".encode()
    assert list(tmp_path.iterdir()) == [path]


def test_a_pipe_is_written_and_not_replaced(tmp_path):
    path, got = tmp_path / "pipe", []
    os.mkfifo(path)
    reader = threading.Thread(target=lambda: got.append(path.read_bytes()))
    reader.start()
    with replacing(path) as file:
        file.write("text")
    reader.join()
    assert got == [b"text"]
    assert path.is_fifo()


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(Error, match="cannot be written"), replacing(tmp_path / "no" / "file"):
        pass
