"""Which code page a text is in when it is not Unicode. Excel's plain CSV and Untis write the computer's own."""

from __future__ import annotations

import re

import chardet

from scheduling.exchange.imported import Question, plain, shown
from solver.messages import gettext_noop as _
from solver.messages import say

KEY, WESTERN, UTF_8 = "encoding", "cp1252", "utf-8"
NAMES = {
    WESTERN: "Windows-1252",
    **{f"cp{number}": f"Windows-{number}" for number in (1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874)},
    "cp932": "Shift JIS",
    "gb18030": "GB 18030",
    "cp949": "EUC-KR",
    "cp950": "Big5",
    "cp850": "MS-DOS",
    "mac-roman": "Macintosh",
    UTF_8: "UTF-8",
}
LETTER = r"[^\W\d_ªº¹²³¼½¾]"
ACCENTED = r"[^\0-\x7f\sªº°·•–—‘’“”„«»…€]"  # All but ASCII and the signs that Western tables use.
# What other code pages look like as Windows-1252: a row of accents, or a sign where a letter should be.
GARBLED = re.compile(
    rf"\ufffd|{ACCENTED}{{4}}|{LETTER}[£¥¢¤¦¨¬¯¸‚ƒˆ‰˜]|{LETTER}[¹³¼¾±†‡¡¿]{LETTER}|[a-z][ŽŠŒŸ]",
)
FEW_ACCENTS, FEW_GARBLED = 4, 0.05
SAMPLE_BYTES, SAMPLE_WORDS = 100_000, 3


def fits(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def unusual_words(written: str) -> list[str]:
    return [word for word in dict.fromkeys(re.split(r'[\s,;"<>]+', written)) if not word.isascii()]


def looks_western(content: bytes) -> bool:
    """Its accented words are mostly plain letters, and hardly one has a sign within it."""
    words = unusual_words(content.decode(WESTERN, "replace"))
    accents, letters = (len(re.findall(kind, " ".join(words))) for kind in (ACCENTED, "[A-Za-z]"))
    garbled = sum(bool(GARBLED.search(word)) for word in words)
    return accents <= max(letters, FEW_ACCENTS) and garbled <= FEW_GARBLED * len(words)


def is_partly_utf_8(content: bytes) -> bool:
    """Any code page would garble that part. Other scripts have a few pairs of bytes that are UTF-8 by chance."""
    stray = re.sub("[^\0-\x7f\udc80-\udcff]", "", content.decode(UTF_8, "surrogateescape"))
    good, bad = len(content) - len(stray), len(re.findall("[\udc80-\udcff]", stray))
    return good > 2 * bad or (good > 0 and looks_western(stray.encode(UTF_8, "surrogateescape")))


def guess(sample: bytes, possible: list[str]) -> str:
    if is_partly_utf_8(sample):
        return UTF_8
    # On a few names, statistics would as soon make Núńez of Núñez.
    if looks_western(sample):
        return WESTERN
    found = chardet.detect(sample, include_encodings=possible, no_match_encoding=possible[0], compat_names=False)
    return found["encoding"] if found["encoding"] in possible else possible[0]


def telling_words(written: str) -> str:
    ranked = sorted(unusual_words(written), key=lambda word: -len({letter for letter in word if not letter.isascii()}))
    return shown(", ".join(ranked[:SAMPLE_WORDS]))


def question(content: bytes) -> Question:
    """Each choice shows some of the file's own words, so that nobody needs to know what a code page is."""
    lines = b"\n".join(line for line in dict.fromkeys(content.splitlines()) if not line.isascii())
    start = max(0, len(lines) - len(lines.lstrip(bytes(range(128)))) - 100)  # A term file may be one long line.
    sample, possible = lines[start : start + SAMPLE_BYTES], [encoding for encoding in NAMES if fits(lines, encoding)]
    answer = guess(sample, possible)
    choices = tuple(
        (encoding, plain(f"{telling_words(sample.decode(encoding, 'replace'))} ({NAMES[encoding]})"))
        for encoding in dict.fromkeys((answer, *possible))
    )
    return Question(KEY, _("Accents and alphabets"), say(_("Which of these is spelt right?")), answer, choices)
