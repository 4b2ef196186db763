"""The one way out: a file is replaced only once the new one is whole."""

import bz2
import gzip
import io
import lzma
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any, TypeAlias

Writable: TypeAlias = str | os.PathLike[str] | IO[bytes]

PACKINGS: dict[str, Any] = {
    ".gz": lambda stream: gzip.GzipFile("", "wb", 4, stream, mtime=0),
    ".bz2": lambda stream: bz2.BZ2File(stream, "wb"),
    ".xz": lambda stream: lzma.LZMAFile(stream, "wb", preset=1),  # noqa: SIM115 (`created` closes it)
}


@contextmanager
def created(file: Writable) -> Iterator[IO[bytes]]:
    """Write to a path (packed if it ends in .gz, .bz2 or .xz), `-` for standard output, or an open file."""
    if file == "-" and not hasattr(sys.stdout, "buffer"):  # as in a notebook
        yield (text := io.BytesIO())
        print(text.getvalue().decode(errors="replace"), end="")
    elif file == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    elif not isinstance(file, str | os.PathLike):
        yield file
    else:
        pack = PACKINGS.get(os.path.splitext(file)[1].lower())
        try:
            with _replacing(os.path.expanduser(file)) as stream:
                if pack:
                    with pack(stream) as packed:
                        yield packed
                else:
                    yield stream
        except OSError as error:  # name the user's file, not the temporary one
            raise OSError(error.errno, error.strerror or str(error), os.fspath(file)) from None


@contextmanager
def _replacing(path: str) -> Iterator[IO[bytes]]:
    exists = os.path.exists(path)
    if exists and (not os.path.isfile(path) or path.startswith(("/dev/std", "/dev/fd/"))):
        with open(path, "ab") as stream:  # a pipe or a device cannot be replaced
            yield stream
        return
    path = os.path.realpath(path)
    if exists:
        open(path, "ab").close()  # a read-only file is refused, as by any other program
    partial = os.path.join(os.path.dirname(path), f".lmkit-{os.urandom(6).hex()}.part")
    try:
        with open(partial, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if exists:
            shutil.copymode(path, partial)
        os.replace(partial, path)
    finally:
        with suppress(FileNotFoundError):
            os.remove(partial)


def write_string(file: Writable, text: str) -> None:
    with created(file) as stream:
        stream.write(text.encode())
