"""To many people `smoothstep(2,5)` means 2.5, so a comma that may be decimal is refused."""

import re

from ..errors import EaseError

_CALL = re.compile(r"\b([a-z]++) ?\(([^()]*+)\)")
_TIGHT_COMMA = re.compile(r"(?<!\d)\d++,\d+")  # 2,5
_PERCENTAGE = re.compile(r" (\d++,\d++)% ?(?:,|$)")  # 12,5%
_CLEAR_SEPARATOR = re.compile(r"[\d%] ?[,;] [-+]?\d|\d;[-+]?\d")  # 2, 5 or 2;5
_LEADING_ZERO = re.compile(r"\d,0\d")  # 1,05


def refuse_decimal_commas(text: str) -> None:
    """Refuse a comma between digits, unless it plainly stands between two arguments."""
    for name, arguments in _CALL.findall(re.sub("[-_.](?=[a-z])", " ", text.lower())):
        if pair := _PERCENTAGE.search(arguments):
            raise _refusal(pair[1])
        if "." in arguments or not (pair := _TIGHT_COMMA.search(arguments)):
            continue
        if name == "linear":  # In linear(0, 0,5, 1) only the commas between stops have a space.
            suspect = bool(_CLEAR_SEPARATOR.search(arguments))
        elif name.endswith("bezier"):  # It takes four numbers, so more may be halves of decimals.
            numbers = re.findall(r"\d+", arguments)
            spaced = _CLEAR_SEPARATOR.search(arguments) or re.search(r"\d [-+]?\d", arguments)
            suspect = len(numbers) > 4 and bool(spaced or len(numbers) > 5 or pair[0][0] == "0")
        else:  # As a list, smoothstep(2,5) would be order 2 five times over.
            suspect = True
        if suspect or _LEADING_ZERO.search(arguments):
            raise _refusal(pair[0])


def _refusal(pair: str) -> EaseError:
    return EaseError(
        f"'{pair[:20]}' looks like a decimal comma; write {pair[:20].replace(',', '.')} for one "
        "number, and a comma and a space between two"
    )
