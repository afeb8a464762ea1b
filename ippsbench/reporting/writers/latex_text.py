"""Users' text as LaTeX that every engine compiles."""

import unicodedata

from anyascii import anyascii

from ippsbench.reporting.document import one_line

_ESCAPES = (
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*-!?'"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
    | {"`": r"\textasciigrave{}", '"': r"\texttt{\char34}"}
)
# What LaTeX's default font encoding can set beyond ASCII.
_COMMON_LETTERS = set("àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿāăćčďēėěğīłńňőœřśşšťūůűźżž")
_COMMON = _COMMON_LETTERS | {letter.upper() for letter in _COMMON_LETTERS} | {"ß"}

DEFINITIONS = r"""% \ippschar{code}{letter}{in Latin} sets the letter if the fonts can.
% For Cyrillic with pdflatex, load \usepackage[T2A,T1]{fontenc}.
\providecommand\ippschar[3]{\ifdefined\Umathchar\iffontchar\font"#1 #2\else#3\fi
\else\ifnum0\ifnum"#1>"400 \ifnum"#1<"460 \ifcsname T@T2A\endcsname
\ifcsname u8:\detokenize{#2}\endcsname1\fi\fi\fi\fi>0
{\fontencoding{T2A}\selectfont#2}\else#3\fi\fi}"""


def normalised(text: str) -> str:
    return unicodedata.normalize("NFC", one_line(text))


def spelled(character: str) -> str:
    """A character as it comes out where the fonts lack it."""
    return character if character.isascii() or character in _COMMON else anyascii(character) or "?"


def escape(text: str) -> str:
    return "".join(map(_character, normalised(text)))


def _character(character: str) -> str:
    if (latin := spelled(character)) == character:
        return _ESCAPES.get(character, character)
    return rf"\ippschar{{{ord(character):X}}}{{{character}}}{{{escape(latin)}}}"
