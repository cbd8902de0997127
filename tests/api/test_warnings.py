"""Warnings of one kind are one line, with a count and the first few names."""

import pytest
from curve_kit import curves, empty, key

pytest.importorskip("bpy")
from ease_addon import api

PATH = {1: (0, 0, 0), 20: (1, 2, 0), 60: (5, 3, 0)}


@pytest.fixture
def crowd(bpy):
    things = [empty(bpy, f"Thing {number}") for number in range(10)]
    for thing in things:
        key(thing, "location", PATH)
        thing.animation_data.action.name = f"Act of {thing.name}"
    return things


def test_imported_generated_keys(crowd):
    for point in (p for thing in crowd for c in curves(thing) for p in c.keyframe_points):
        point.type = "GENERATED"
    (warning,) = api.bake(crowd, "ease").warnings
    assert warning.count("Thing 0") == 3
    assert "and 27 more channels: no known bake" in warning


def test_channels_left_out_of_many_moves(crowd):
    for thing in crowd:
        key(thing, "scale", {1: (1, 1, 1), 60: (2, 1, 1)})
    bent, late = api.bake(crowd, "ease", across="time", data_path="location", index=0).warnings
    assert bent.startswith("Thing 0: Y Location; Thing 1: Y Location; Thing 2: Y Location; and 7")
    assert late.startswith("Thing 0: X Scale; Thing 1: X Scale; Thing 2: X Scale; and 7")


def test_many_shared_actions(crowd):
    for thing in crowd:
        thing.copy().name = f"Twin of {thing.name}"
    (warning,) = api.bake(crowd, "ease").warnings
    assert "'Act of Thing 2' and 7 more is shared" in warning
    assert warning.endswith("'Twin of Thing 2' and 7 more")


def test_many_constraints(bpy, crowd):
    for thing in crowd:
        constraint = thing.constraints.new("COPY_LOCATION")
        constraint.target, constraint.name = empty(bpy), f"{{Hold}} {thing.name}"
    (warning,) = api.bake(crowd, "ease").warnings
    assert "and 17 more channels" in warning
    assert "'{Hold} Thing 2' and 7 more replaces it" in warning


def test_many_lost_leads(bpy, crowd):
    leads, others = crowd[:5], crowd[5:]
    for lead, other in zip(leads, others, strict=True):
        api.bake([lead, other], "ease", across="time", lead=lead)
    bpy.data.batch_remove(leads)
    (warning,) = api.refresh(others).warnings
    assert "and 2 more is gone" in warning


def test_many_eases_over_their_tolerance(crowd):
    for steepness, thing in enumerate(crowd, 3):
        api.bake(thing, f"logistic({steepness})", mode="sample", step=5)
    api.mute(crowd)
    (warning,) = api.unmute(crowd).warnings
    assert "and 17 more channels: off by up to" in warning
