"""Refusals."""


class EaseError(ValueError):
    """Every refusal: one line that names the cause and the mend."""


class NothingToBakeError(EaseError):
    """The target and its filters hold no segment."""
