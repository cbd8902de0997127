"""From text as people paste it to the plain notation, which is all that the parser knows.

General rules take off what surrounds an easing: comments, quotes, a declaration, a link.
Other tools' names for it are then rewritten by `spellings`, `springs` and `gsap`.
"""

import re
import unicodedata

from ..errors import EaseError
from . import gsap, spellings, springs
from .springs import NO_DURATIONS

_PLAIN = str.maketrans(
    {
        **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"),
        **dict.fromkeys("\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff", ""),
    }
)
_QUOTES = "\"'`‘’‚“”„«»<>"
_COMMENT = re.compile(r"/\*(?s:.*?)(?:\*/|\Z)|(?<!:)//.*|(?<!\S)# .*")
_ASSIGNMENT = re.compile(r"[\w .:?$]++(?:\[\d+\][\w.]*+ ?)*= ?")  # const ease =
_DECLARATION = re.compile(r"[\"']?[$@]?[\w-]+[\"']? ?: ?(?!//|:)")  # --ease: or "easing":
_FLAGS = re.compile(r"(?:! ?(?:important|default|global) ?){1,2}$", re.IGNORECASE)
_LINK = re.compile(r"(?:https?://)?(?:www\.)?(cubic-bezier\.com|easings\.net)\b", re.IGNORECASE)

_SHORTHAND = re.compile(r"(?:-\w+-)?(?:transition|animation) ?:", re.IGNORECASE)
_TIME = re.compile(r"(?<!\S)(?:\d++(?:\.\d++)?|\.\d++)m?s(?![^ ,;])", re.IGNORECASE)
_LAST_DURATION = re.compile(r", ?duration ?: ?[\d.]++ ?\)$")
_CSS_EASING = re.compile(
    r"(?<![\w$@-])(?:(?:cubic-bezier|steps|linear)\([^()]*+\)"
    r"|(?:ease(?:-in)?(?:-out)?|linear|step-start|step-end)(?![\w(-]))",
    re.IGNORECASE,
)

_BLENDERS_ELASTIC = re.compile(r"ELASTIC(?![_-])|Elastic(?: Ease| Auto|$)")
_NO_FRAMES = "This is Penner's elastic: Blender's own counts its period in frames"


def cleaned(text: str) -> tuple[str, str]:
    """The easing alone, in our notation; and a sentence on what was left out, or ""."""
    # Full-width forms only: NFKC at large would read 2² as 22.
    text = "".join(unicodedata.normalize("NFKC", c) if "！" <= c <= "～" else c for c in text)
    text = _unwrapped(" ".join(_COMMENT.sub(" ", text.translate(_PLAIN)).split()))
    if spring := springs.read(text):
        return spring
    if _SHORTHAND.match(text) or (_TIME.search(text) and _CSS_EASING.search(text)):
        return _from_shorthand(text), NO_DURATIONS if _TIME.search(text) else ""
    if "ease-[" not in text and (start := _ASSIGNMENT.match(text) or _DECLARATION.match(text)):
        text = _unwrapped(text[start.end() :])
    text = _unwrapped(_FLAGS.sub("", text))
    if _LINK.match(text):
        text = _linked(text)
    remark = _NO_FRAMES if _BLENDERS_ELASTIC.match(text) else ""
    if duration := _LAST_DURATION.search(text):
        text, remark = text[: duration.start()] + ")", NO_DURATIONS
    text = spellings.rewritten(text)
    if handles := _bare_numbers(text):
        return f"cubic-bezier({handles})", ""
    text = re.sub(r"\( ?\{([^(){}]*)\} ?\)", r"(\1)", text)  # As in spring({mass: 2}).
    return gsap.rewritten(text), remark


def _unwrapped(text: str) -> str:
    return text.lstrip(_QUOTES + " ").rstrip(_QUOTES + " ;,")


def _bare_numbers(text: str) -> str | None:
    """The numbers of a list without a name, such as [0.4, 0, 0.2, 1] or 0.4f; 0f; 0.2f; 1f."""
    inside = text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()", "{}") else text
    if not (re.fullmatch(r"[-+.\d][-+.,;\deEf ]*", inside) and re.search("[,; ]", inside)):
        return None
    return re.sub(r"(?<=\d)f\b", "", inside if "," in inside else inside.replace(";", ","))


def _from_shorthand(text: str) -> str:
    """The one easing of a CSS `transition` or `animation`."""
    found = {easing.lower().replace(", ", ","): easing for easing in _CSS_EASING.findall(text)}
    layers = _CSS_EASING.sub("ease", text).split(",")
    bare = [layer for layer in layers if not _CSS_EASING.search(layer)]
    unread = re.search(r"(?<!var)(?<!calc)\(", "".join(layers)) or re.search("[($@]", "".join(bare))
    if unread or not found:
        raise EaseError(
            "That transition or animation spells out no easing of CSS; paste the easing alone "
            "(without one, CSS plays ease)"
        )
    if bare:  # A layer that names no easing plays ease.
        found["ease"] = "ease"
    if len(found) > 1:
        raise EaseError("That transition or animation has several easings; paste only one of them")
    return found.popitem()[1]


def _linked(link: str) -> str:
    """What a link to cubic-bezier.com or easings.net names after its #."""
    fragment = re.sub("%2c", ",", link.partition("#")[2], flags=re.IGNORECASE)
    if not fragment:
        raise EaseError("The link has no curve in it; copy it with the part after the #")
    return fragment.replace("%20", " ")
