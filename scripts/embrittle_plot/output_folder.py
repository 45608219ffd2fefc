"""Writes pictures and reports, and never over a file of the user's."""

import os
import zlib
from pathlib import Path

from .common import PlotError

REPORT = "report.html"
SIGNATURE = "· embrittle ".encode()


class OutputFolder:
    """The folder of a report.

    Its file .results, which the program shares, has a line `CRC32 relative/path` for each thing
    that either has written there. A file that grows has `-` for its CRC.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.list = path, path / ".results"
        # The first release kept no list, so its report has to vouch for the pictures.
        self.is_of_first_release = (not self._checksums(REPORT)
                                    and SIGNATURE in _content(path / REPORT))

    def require_free(self, file: Path) -> None:
        content = _content(file)
        if content and not self.is_of_first_release and self._checksums(
                self._name(file)).isdisjoint((b"-", _checksum(content))):
            raise PlotError(f"{file} was not written by embrittle, or has been changed since. "
                            "Move or delete it, or give --output with another directory.")

    def write(self, file: Path, content: bytes) -> None:
        self.require_free(file)
        target = self.list
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            # Listed first, so that an interruption leaves no file of ours that is not.
            start = b"" if _content(self.list)[-1:] in (b"", b"\n") else b"\n"
            with self.list.open("ab") as stream:
                stream.write(start + _checksum(content) + b" " + os.fsencode(self._name(file))
                             + b"\n")
            target = file
            file.write_bytes(content)
        except OSError as error:
            raise PlotError(f"cannot write {error.filename or target}: {error.strerror}."
                            ) from error
        print(file, flush=True)

    def _name(self, file: Path) -> str:
        return file.relative_to(self.path).as_posix()

    def _checksums(self, name: str) -> set[bytes]:
        lines = (line.partition(b" ") for line in _content(self.list).splitlines())
        return {checksum for checksum, _, path in lines if path == os.fsencode(name)}


def _content(file: Path) -> bytes:
    return file.read_bytes() if file.is_file() else b""


def _checksum(content: bytes) -> bytes:
    return b"%d" % zlib.crc32(content)
