"""The largest real root of w³ − 3p·w − 2q, in closed form.

It is Cardano's formula where there is one real root, and Viète's cosine where there are three.
Without AVX-512, NumPy's cbrt, arccos and cos cost forty multiplications each. So for arrays
the cube root and the trisection are built from arithmetic, as a maths library builds them: a
fixed number of operations, good to the last bits. They work in place to stay in the cache.
"""

import math

from ..arrays import Floats
from .numerics import np, polynomial

# A float's bits are nearly its logarithm: a third of them, plus this, is its cube root within 3.2%.
_CUBE_ROOT_BIAS = {4: 0x2A5119F2, 8: 0x2A9F76253119D328}  # By the float's size in bytes.
_LEVELLED_STEP = 0.49993792, 0.74981291, 0.49943967  # Halley's, tuned for ±3.2%: it leaves 6e-6.
_HALLEYS_STEP = 0.5, 0.75, 0.5  # From there it leaves 1e-16.
# 2·cos(θ/3) within 1e-5, as a quartic in √(1 + cos θ), for cos θ from −0.8. A Bézier needs −0.71.
_TRISECTION = -0.00293070, 0.02207560, -0.10015731, 0.81246656, 1.00059574


def largest_root(p: float, q: float) -> float:
    discriminant = q * q - p * p * p
    if discriminant >= 0.0:
        root = math.cbrt(q + math.copysign(math.sqrt(discriminant), q))
        return root + p / root
    return 2.0 * math.sqrt(p) * math.cos(math.atan2(math.sqrt(-discriminant), q) / 3.0)


def largest_roots(p: Floats, q: Floats) -> Floats:
    """For p and q not both 0, and a largest root well apart from the next: q > −0.8·p^1.5."""
    cube = p * p
    cube *= p
    discriminant = q * q
    discriminant -= cube
    three = discriminant < 0
    count = np.count_nonzero(three)
    if count == 0:
        return only_roots(p, q, discriminant)
    if count == len(p):
        return largest_of_three(p, q)
    roots, (some,), (others,) = cube, three.nonzero(), (~three).nonzero()
    roots[some] = largest_of_three(p[some], q[some])
    roots[others] = only_roots(p[others], q[others], discriminant[others])
    return roots


def only_roots(p: Floats | float, q: Floats, discriminant: Floats) -> Floats:
    """Where q² − p³ is not negative: ±(u + p/u), u = ∛(|q| + √discriminant)."""
    signed = q.min(initial=0) < 0
    total = np.sqrt(discriminant, discriminant)
    total += abs(q) if signed else q
    roots = _cube_roots(total)
    roots += np.divide(p, roots, total)
    return np.copysign(roots, q, roots) if signed else roots


def _cube_roots(v: Floats) -> Floats:
    # The first step needs only 32 bits, which are twice as fast, if the numbers fit in them.
    fits = len(v) > 1000 and v.min() > 1e-30 and v.max() < 1e30
    rough = v.astype(np.float32) if fits else v
    bits = rough.view(f"u{rough.itemsize}") // 3
    bits += _CUBE_ROOT_BIAS[rough.itemsize]
    roots = _improved(bits.view(rough.dtype), rough, *_LEVELLED_STEP)
    return _improved(roots.astype(float, copy=False), v, *_HALLEYS_STEP)


def _improved(roots: Floats, v: Floats, a: float, b: float, c: float) -> Floats:
    """roots · (a + b / (roots³/v + c)), in place."""
    factor = roots * roots
    factor *= roots
    factor /= v
    factor += c
    np.divide(b, factor, factor)
    factor += a
    roots *= factor
    return roots


def largest_of_three(p: Floats, q: Floats) -> Floats:
    """Where q² − p³ is not positive: 2√p·cos(θ/3) for cos θ = q / p^1.5."""
    radius = np.sqrt(p)
    cosine = radius * p
    np.divide(q, cosine, cosine)
    half = cosine.astype(np.float32)  # Enough for a first guess, and faster.
    half += 1.0
    c = polynomial(_TRISECTION, np.sqrt(half, half)).astype(float)
    # One step of Halley's method on c³ − 3c − 2·cos θ takes c from 1e-5 to 1e-16.
    slope = c * c
    excess = slope - 3.0
    excess *= c
    excess -= cosine
    excess -= cosine
    slope -= 1.0
    bend = np.multiply(c, excess, cosine)
    bend /= slope
    slope *= 3.0
    slope -= bend
    excess /= slope
    c -= excess
    c *= radius
    return c
