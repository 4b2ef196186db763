"""The text that a file shows: a notebook's stored outputs, a page's tables, a Word file. Nothing is ever run."""

import html
import io
import json
import re
import zipfile
import zlib
from typing import Any

from lmkit._base.errors import InputError, LimitError

MAX_BYTES = 128 << 20
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, NotImplementedError)
_COLOURS = re.compile(r"\x1b\[[0-9;?]{0,20}[A-Za-z]")
_CLOCK = re.compile(r"(?<![\d.])(?:\d{4}[-/]\d\d[-/]\d\d[ T])?[0-2]\d(?::[0-5]\d){2}(?:[.,](?:\d{3}){1,2})?(?![.,]?\d)")
_RULES = dict.fromkeys(map(ord, "─━═┌┐└┘├┤┬┴┼┏┓┗┛┡┩┳╇╔╗╚╝╠╣╦╩╬╭╮╯╰╒╕╘╛╞╡╤╧╪"), "-")


def plain_text(text: str, name: str) -> str:
    """Without markup, a terminal's colours or a log's times of day."""
    start = text[:2000].lstrip().lower()
    if start.startswith("{") and '"cells"' in text and ('"cell_type"' in text or '"nbformat"' in text):
        text = _outputs(text, name)
    elif start.startswith("<") and re.search(r"<(!doctype|html|table|div|p|pre)\b", start):
        text = _of_html(text)
    return _CLOCK.sub("", _COLOURS.sub("", text)).translate(_RULES)


def word_text(data: bytes, name: str) -> str | None:
    """The paragraphs and tables of a zip archive that is a Word file. Any other archive gives None."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
            raise LimitError(f"the file unpacks to over {MAX_BYTES >> 20} MB, the limit for a table", name)
        page = archive.read("word/document.xml").decode()
    except LimitError:
        raise
    except (KeyError, *ZIP_ERRORS):
        return None
    page = re.sub(r"</w:p>\s*</w:tc>|<w:tab/>", "\t", page.replace("\n", ""))
    return html.unescape(re.sub(r"<[^<>]*>", "", re.sub(r"</w:p>|</w:tr>|<w:br/>", "\n", page)))


def _of_html(page: str) -> str:
    """A line for each row of a table, with bars between its cells."""
    parts, hidden, in_row = [], False, False
    for i, part in enumerate(re.split(r"(<[^<>]*>)", page)):
        tag = re.split(r"[\s>]", part[1:].lower(), maxsplit=1)[0] if i % 2 else ""
        if tag in ("style", "script", "/style", "/script"):
            hidden = not tag.startswith("/")
        elif tag in ("tr", "/tr"):
            in_row = tag == "tr"
            parts.append("| " if in_row else "\n")
        elif tag in ("/td", "/th"):
            parts.append(" | ")
        elif tag in ("br", "br/", "/p", "/div", "/li", "/h1", "/h2", "/h3") and not in_row:
            parts.append("\n")
        elif not i % 2 and not hidden:
            text = html.unescape(part)
            parts.append(" ".join(text.replace("|", "/").split()) if in_row else text)
    return "".join(parts)


def _outputs(notebook: str, name: str) -> str:
    try:
        outputs = [output for cell in json.loads(notebook)["cells"] for output in cell.get("outputs", ())]
        text = "".join(map(_output, outputs))
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise InputError("this notebook is cut off or damaged; save it again", name) from None
    if not text.strip():
        raise InputError("this notebook has no stored output; run it, and then save it", name)
    return text


def _output(output: dict[str, Any]) -> str:
    """A DataFrame is taken from its HTML, where no column is wrapped or left out."""
    data = output.get("data", {})
    if "<table" in (page := "".join(data.get("text/html", ""))):
        return f"{_of_html(page)}\n"
    if "text" in output:
        return "".join(output["text"])
    if any(kind.startswith(("image/", "application/")) for kind in data):
        return ""
    return "".join(data.get("text/markdown", data.get("text/plain", ""))) + "\n"
