"""Do one task, and report how it ended."""

import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...core.errors import EaseError
from ...files import WriteError
from . import animation, render, scene
from .shot import Shot

_TASKS: dict[str, Callable[..., Any]] = {
    "edit": animation.edit,
    "inspect": animation.inspect,
    "rules": animation.apply_rules,
    "check": lambda shot, settings: scene.set_up(**settings),
    "render": render.render,
}


def serve(task: dict[str, Any], emit: Callable[..., None]) -> None:
    try:
        shot = Shot(
            Path(task.pop("shot")), Path(task.pop("scratch")), task.pop("allow_scripts"), emit
        )
        result = _TASKS[task.pop("kind")](shot, **task)
    except WriteError as error:
        emit(failed=str(error))
    except EaseError as error:
        emit(refused=str(error))
    except Exception as error:
        traceback.print_exc()
        emit(failed=f"{type(error).__name__} in Blender: {error}; --verbose shows where")
    else:
        emit(result=result)
