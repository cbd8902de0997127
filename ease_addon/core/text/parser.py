"""The grammar of easing text.

chain = stage ("|" stage)*
stage = ("in" | "out" | "reverse")? "(" chain ")"
      | "during(" chain "," arguments ")"
      | name ("(" arguments ")")?
"""

from ..easing import Composition, During, Easing
from ..easing.limits import check_depth, check_length, check_parts
from ..errors import EaseError
from .arguments import Argument, build, stops, times
from .commas import refuse_decimal_commas
from .names import TRANSFORMS, key, look_up
from .pasted import cleaned
from .tokens import Token, tokens


def parse(text: str) -> Easing:
    """Read easing text, clean or as pasted. Whatever is wrong with it raises `EaseError`."""
    if not isinstance(text, str):
        raise EaseError(f"An easing is text such as 'logistic(5)', not {type(text).__name__}")
    check_length(text)
    plain, _ = cleaned(text)
    if not plain:
        raise EaseError("The easing is empty; give one such as smoothstep, ease-out or logistic(5)")
    refuse_decimal_commas(plain)
    reader = _Reader(tokens(plain))
    easing = reader.chain(0)
    if reader.take(","):
        raise EaseError("That is a list of easings; give one, or chain them with |")
    reader.expect("end", "| or the end of the text")
    return easing


def remark(text: str) -> str:
    """What the user should hear about text that `parse` reads, such as ignored durations; or ""."""
    return cleaned(text)[1]


class _Reader:
    def __init__(self, found: list[Token]) -> None:
        self._left = found[::-1]
        self._parts = 0

    def take(self, *kinds: str) -> Token | None:
        return self._left.pop() if self._left[-1].kind in kinds else None

    def expect(self, kind: str, wanted: str) -> Token:
        if token := self.take(kind):
            return token
        raise EaseError(f"Expected {wanted} in the easing, but found {self._left[-1]}")

    def chain(self, depth: int) -> Easing:
        check_depth(depth)
        stages = [self._stage(depth)]
        while self.take("|"):
            stages.append(self._stage(depth))
        return Composition(*stages) if len(stages) > 1 else stages[0]

    def _stage(self, depth: int) -> Easing:
        if self.take("("):
            return self._bracketed(depth)
        self._parts += 1
        check_parts(self._parts)
        words = [self.expect("word", "a name such as smoothstep").text]
        while token := self.take("word"):  # As in "ease in out".
            words.append(token.text)
        word = " ".join(words)
        if transform := TRANSFORMS.get(key(word)):
            self.expect("(", f"a bracket, as in {transform.name}(smoothstep),")
            return transform(self._bracketed(depth))
        if key(word) == "during":
            self.expect("(", "a bracket, as in during(smoothstep, 0.2, 0.7),")
            easing = self.chain(depth + 1)
            self.expect(",", "a start and an end, as in during(smoothstep, 0.2, 0.7),")
            return During(easing, **times(self._arguments()))
        name = look_up(word)
        if not self.take("("):
            return build(name, [])
        return stops(self._arguments()) if name.text == "linear" else build(name, self._arguments())

    def _bracketed(self, depth: int) -> Easing:
        easing = self.chain(depth + 1)
        self.expect(")", "a closing bracket")
        return easing

    def _arguments(self) -> list[Argument]:
        arguments: list[Argument] = [[]]
        while token := self.take("number", "percentage", "word", "=", ","):
            if token.kind == ",":
                arguments.append([])
            else:
                arguments[-1].append(token)
        self.expect(")", "a closing bracket")
        return [] if arguments == [[]] else arguments
