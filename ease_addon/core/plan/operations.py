"""Bake, Refresh, following, Remove and Mute, as pure functions from one table of keys to the next.

Each takes the old ease off some segments, and most then fit a new one. Whatever else an edit has
left behind on those curves is cleared away too.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Mask
from ..keys import GENERATED
from ..options import Ease, ShapedEase
from ..record.format import numbered
from ..record.marks import Neighbours, State
from ..record.shapes import Shapes
from . import choose, doubts, left_shapes, skips
from .curves import Curves
from .refitting import Plan, refit, take_off
from .rejoining import astray, rejoin
from .request import Request
from .segments import Progress, unwatched

_LEFT = "kept as you made it. That shape is now its ease, and Refresh brings back the named one"
_LEFT_WITHOUT_POSE = "keys of yours are gone. The shape is kept, but Refresh would lose those poses"
_HANDED_OVER = "an ease has lost its first or last key, so its added keys are kept as yours"
_FLATTENED = "level ends have flattened your shaping, so it has its named ease again"
_LOST = "keys of yours are gone from here, so the ease now runs between those that remain"
_DIVIDED = "a new key divides the baked segment, so each part is eased"
_LOCKED = "another channel of its move across keys is locked; unlock that, and Refresh"
_RUN_UNSHAPED = "its move across keys will come back with its named ease, not with your shaping"


def new_request(curves: Curves, chosen: Mask, ease: Ease) -> Request:
    """What a bake of `ease` asks for. `runs.as_runs` and a stagger then fill in their parts."""
    number = np.full(len(chosen), numbered(ease, curves.eases), "<u4")
    wanted, skipped = skips.for_new_ease(curves, chosen & curves.near.starts, number)
    return Request(
        wanted=wanted,
        skipped=skipped,
        ease=number,
        waits=np.zeros_like(curves.keys.waits),
        run=np.zeros_like(number),
        clock=np.zeros_like(number),
        leads=np.zeros_like(chosen),
        may_rove=np.ones_like(chosen),
        selected=choose.enclosed(curves.keys, curves.near),
        adapting=np.zeros(curves.keys.channel_count, bool),
    )


def bake(curves: Curves, request: Request, progress: Progress) -> Plan:
    plan = refit(curves, request, progress)
    rejoin(curves, plan, progress)
    return plan


def refresh(curves: Curves, chosen: Mask, progress: Progress) -> Plan:
    """Fit again the eases that are out of date or left. The others count as done already."""
    keys = curves.keys
    stale = keys.is_baked() & ((keys.state != State.FITTED) | np.isnan(keys.error))
    stale = curves.together(stale) & (keys.state != State.MUTED)
    plan = _fit_again(curves, chosen & stale, keys.channels_with(chosen), progress)
    plan.done = plan.done | rejoin(curves, plan, progress)
    plan.warnings.append((plan.done & keys.divides & (keys.run == 0), _DIVIDED))
    plan.warnings.append((keys.lost_key & plan.changed[keys.channel] & (chosen | ~stale), _LOST))
    current = chosen & keys.is_baked() & ~stale
    plan.done = plan.done | current
    plan.max_error = max(plan.max_error, float(keys.error[current].max(initial=0)))
    return plan


def follow(curves: Curves, progress: Progress) -> Plan:
    """Fit again the eases that are out of date, and stretch the left ones whose ends have moved."""
    keys, edit = curves.keys, curves.edit
    # The four channels of a rotation are left together, and so is all of a run.
    following = keys.is_baked() & np.isin(keys.state, (State.FITTED, State.OUTDATED))
    left_too = following & curves.together(keys.state == State.LEFT)
    have_left = keys.channels_with(edit.left | left_too)
    # Beside a segment that has just been left, no neighbour adapts: that could change it.
    plan = _fit_again(curves, _due(curves), ~have_left, progress)
    plan.keys.state[plan.rows(curves, left_too)] = State.LEFT
    plan.changed |= _edited_bakes(curves) | have_left
    _give_shapes(plan, curves, edit.to_stretch)
    if len(edit.to_stretch.starts):
        _forget_flattened(plan, curves)
    plan.done = plan.done | rejoin(curves, plan, progress)
    edited = curves.edited[keys.channel]  # Of the others, all this has been said before.
    plan.skipped = [(mask & edited, reason) for mask, reason in plan.skipped]
    handed_over = edit.left & ~keys.added & (keys.type == GENERATED) & (keys.ease == 0)
    plan.warnings[:0] = [
        (edit.just_left & keys.lost_key, _LEFT_WITHOUT_POSE),
        ((edit.just_left & ~keys.lost_key) | left_too, _LEFT),
        (handed_over, _HANDED_OVER),
    ]
    return plan


def _due(curves: Curves) -> Mask:
    """The segments that following would fit again."""
    state = curves.keys.state
    held = curves.together(np.isin(state, (State.LEFT, State.PREVIEW, State.MUTED)))
    return curves.together(state == State.OUTDATED) & ~held


def outdated(curves: Curves) -> Mask:
    """The segments that following would change."""
    return _due(curves) | astray(curves) | curves.keys.mask(curves.edit.to_stretch.starts)


def unbake(curves: Curves, chosen: Mask) -> Plan:
    old = curves.keys
    baked = chosen & choose.baked(old, curves.near)
    plan = take_off(curves, baked)
    previews = baked & (old.state == State.PREVIEW)  # That was the animator's own choice.
    plan.keys.interpolation[plan.rows(curves, previews)] = old.interpolation[previews]
    plan.warnings += doubts.of_keys(curves, chosen)
    rejoin(curves, plan, unwatched)
    return plan


def mute(curves: Curves, chosen: Mask) -> Plan:
    """As Remove, but the eases stay in the record."""
    old, near = curves.keys, curves.near
    muted = chosen & old.is_baked()
    plan = unbake(curves, muted)
    keys, rows, left = plan.keys, plan.rows(curves, muted), muted & (old.state == State.LEFT)
    for column, was in zip(keys.segment_marks, old.segment_marks, strict=True):
        column[rows] = was[muted]
    keys.state[rows] = State.MUTED
    in_run = muted & (old.run != 0)  # An inner key of a run that did not rove was pinned.
    pinned = in_run & near.from_before(in_run) & ~old.roving
    keys.pinned[plan.rows(curves, pinned)] = True

    shaped = left & ~in_run  # The keys that held its shape are gone, so the ease must keep that.
    for start, row in zip(np.flatnonzero(shaped), plan.rows(curves, shaped), strict=True):
        named, its_keys = curves.eases[old.ease[start]], old[start : near.after[start] + 1]
        keys.ease[row] = numbered(left_shapes.as_ease(named, its_keys), curves.eases)
    plan.warnings.append((left & in_run, _RUN_UNSHAPED))
    return plan


def unmute(curves: Curves, chosen: Mask, progress: Progress) -> Plan:
    """An ease that cannot be put back is skipped, and forgotten."""
    old = curves.keys
    muted = chosen & (old.state == State.MUTED)
    request = replace(_as_recorded(curves, muted), may_rove=~old.pinned)
    # A segment with a shape of its own is fitted with its named ease, and then given that shape.
    shaped = {n: ease for n, ease in curves.eases.items() if isinstance(ease, ShapedEase)}
    for number, ease in shaped.items():
        request.ease[request.ease == number] = numbered(ease.named(), curves.eases)
    plan = refit(curves, request, progress)

    starts = np.flatnonzero(plan.done & np.isin(old.ease, list(shaped)))
    eases = [shaped[number] for number in old.ease[starts].tolist()]
    _give_shapes(plan, curves, left_shapes.of_eases(starts, eases, old.error[starts]))
    plan.keys.forget_eases(plan.rows(curves, muted & ~plan.done))
    plan.keys.pinned[plan.rows(curves, muted)] = False
    plan.changed |= old.channels_with(muted)
    rejoin(curves, plan, progress)
    return plan


def _fit_again(curves: Curves, stale: Mask, adapting: Mask, progress: Progress) -> Plan:
    """In the channels that are `adapting`, unbaked neighbours catch up with the edit too."""
    keys = curves.keys
    # To retime the rest of such a run would tear its poses apart.
    locked = curves.whole_runs(stale & curves.traits.beside_locked[keys.channel])
    request = _as_recorded(curves, stale & ~locked)
    request.skipped.append((locked, _LOCKED))
    adapting = adapting & (_edited_bakes(curves) | keys.channels_with(request.wanted))
    return refit(curves, replace(request, adapting=adapting), progress)


def _as_recorded(curves: Curves, segments: Mask) -> Request:
    """A request for the eases that these segments have on record."""
    keys, quads = curves.keys, curves.rotations.quads
    # The row whose marks each segment takes: its own. A rotation's four all take those of one
    # that has an ease, which is any number but 0.
    giver = np.arange(len(keys))
    giver[quads] = quads[np.arange(len(quads)), keys.ease[quads].argmax(axis=1), None]
    ease, run = keys.ease[giver], keys.run[giver]
    wanted, skipped = skips.for_recorded_ease(curves, segments & (ease != 0), ease)
    return Request(
        wanted=wanted,
        skipped=skipped,
        ease=ease,
        waits=keys.waits.take(giver, axis=0),
        run=run,
        clock=curves.traits.runs(keys.channel, run),
        leads=keys.leads[giver],
        may_rove=keys.roving,
        selected=curves.selected_inside(),
        adapting=np.zeros(keys.channel_count, bool),
    )


def _edited_bakes(curves: Curves) -> Mask:
    """The channels whose entries are out of date, even if nothing is to be fitted there."""
    return curves.edited & curves.keys.channels_with(curves.keys.stamp != 0)


def _give_shapes(plan: Plan, curves: Curves, shapes: Shapes) -> None:
    """Put each shape into its segment of the plan, stretched to the keys at its ends."""
    if len(shapes.starts):
        shaped = curves.keys.mask(shapes.starts)
        plan.keys = left_shapes.stretch(plan.keys, plan.rows(curves, shaped), shapes)
        plan.done = plan.done | shaped


def _forget_flattened(plan: Plan, curves: Curves) -> None:
    """Give a left segment its named ease back, if stretching it to equal values made it level."""
    shapes, new_keys = curves.edit.to_stretch, plan.keys
    moved_before = shapes.starts[shapes.keys.channels_with(left_shapes.not_level(shapes.keys))]
    pieces = left_shapes.not_level(new_keys)
    moves_now = plan.on_old_rows(curves, pieces | Neighbours.of(new_keys).containing(pieces))
    flattened = curves.together(curves.keys.mask(moved_before)) & ~curves.together(moves_now)
    flattened &= curves.keys.mask(shapes.starts)
    rows = plan.rows(curves, flattened)
    new_keys.state[rows], new_keys.error[rows] = State.FITTED, 0
    plan.warnings.append((flattened, _FLATTENED))
