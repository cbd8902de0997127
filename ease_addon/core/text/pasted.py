"""From text as people paste it to the plain notation."""

import re
import unicodedata

from ..errors import EaseError

_PLAIN = str.maketrans(
    {
        **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"),
        **dict.fromkeys("\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff", ""),
    }
)
_QUOTES = "\"'`‘’‚“”„«»<>"
_DECLARATION = re.compile(r"[\"']?[$@]?[\w-]+[\"']? ?: ?(?!//)")
_SHORTHAND = re.compile(r"(?:-\w+-)?(?:transition|animation) ?:", re.IGNORECASE)
_IMPORTANT = re.compile(r"! ?important$", re.IGNORECASE)
_LINK = re.compile(r"(?:https?://)?(?:www\.)?(cubic-bezier\.com|easings\.net)\b", re.IGNORECASE)


def cleaned(text: str) -> str:
    """The easing alone, with plain signs and single spaces."""
    # Full-width forms only: NFKC at large would read 2² as 22.
    text = "".join(unicodedata.normalize("NFKC", c) if "！" <= c <= "～" else c for c in text)
    text = _unwrapped(" ".join(_without_comments(text.translate(_PLAIN)).split()))
    if _SHORTHAND.match(text):
        raise EaseError(
            "That is a whole transition or animation, with durations; paste only its easing, "
            "such as ease-out or cubic-bezier(…)"
        )
    if declaration := _DECLARATION.match(text):
        text = _unwrapped(text[declaration.end() :])
    text = _unwrapped(_IMPORTANT.sub("", text))
    if _LINK.match(text):
        text = _linked(text)
    inside = text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()", "{}") else text
    if re.fullmatch(r"[-+.\d][-+.,;\deE ]*", inside) and re.search("[,; ]", inside):
        return f"cubic-bezier({inside if ',' in inside else inside.replace(';', ',')})"
    return re.sub(r"\( ?\{([^(){}]*)\} ?\)", r"(\1)", text)  # As in spring({mass: 2}).


def _without_comments(text: str) -> str:
    first, *rest = text.split("/*")
    return " ".join([first, *(part.partition("*/")[2] for part in rest)])


def _unwrapped(text: str) -> str:
    return text.lstrip(_QUOTES + " ").rstrip(_QUOTES + " ;,")


def _linked(link: str) -> str:
    """What a link to cubic-bezier.com or easings.net names after its #."""
    fragment = re.sub("%2c", ",", link.partition("#")[2], flags=re.IGNORECASE)
    if not fragment:
        raise EaseError("The link has no curve in it; copy it with the part after the #")
    return fragment.replace("%20", " ")
