"""A real Blender window on a virtual screen, worked by a real mouse and keyboard."""

import json
import os
import select
import shutil
import subprocess
import textwrap
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
from PIL import ImageGrab

PATIENCE = 120  # Seconds. Only a failing test waits this long.
# Debian's Blender looks for its Python on PATH, and must find the system's.
SYSTEM_PATH = os.pathsep.join(["/usr/bin", "/bin", os.environ.get("PATH", "")])


def missing_programs():
    return [p for p in ("blender", "Xvfb", "xdotool") if not shutil.which(p, path=SYSTEM_PATH)]


class Window:
    """`run` and `get` work inside Blender, on the names in inside.py."""

    def __init__(self, environment, height, requests, replies, log):
        self.environment, self.height = environment, height
        self.requests, self.replies, self.log = requests, replies, log
        self.seen = 0

    def run(self, code):
        return self._ask("exec", textwrap.dedent(code))

    def get(self, expression):
        return self._ask("eval", expression)

    def _ask(self, kind, code):
        self.requests.write(json.dumps([kind, code]) + "\n")
        self.requests.flush()
        line = _line(self.replies)
        assert line, f"Blender stopped answering:\n{self.log.read_text()}"
        error, value = json.loads(line)
        assert not error, error
        return value

    def until(self, condition):
        """Wait for an expression inside Blender, or a function here, to be true."""
        deadline = time.monotonic() + PATIENCE
        while not (value := condition() if callable(condition) else self.get(condition)):
            assert not (errors := self.errors()), errors
            assert time.monotonic() < deadline, f"Never came true: {condition}"
            time.sleep(0.02)
        return value

    def errors(self):
        """What Blender has printed since the last look, if any of it tells of a fault."""
        text = self.log.read_text()
        new, self.seen = text[self.seen :], len(text)
        signs = ("Traceback", "rna_ui", "RNA_", "bpy.rna", "not found", "Warning: ")
        faults = [line for line in new.splitlines() if any(sign in line for sign in signs)]
        return new if faults else ""

    def redraw(self):
        """Return once the editor has been drawn anew, and that is on the screen."""
        for _ in range(2):
            self.until(f"draws() > {self.get('redraw()')}")

    def xdotool(self, *words):
        command = ["xdotool", *map(str, words)]
        subprocess.run(command, env=self.environment, check=True, timeout=PATIENCE)

    def move(self, x, y):
        """To a point of the window, counted from the bottom left as Blender does."""
        self.xdotool("mousemove", round(x), self.height - 1 - round(y))
        self.redraw()

    def click(self, x, y):
        self.move(x - 1, y)
        self.move(x, y)
        self.xdotool("click", 1)
        self.redraw()

    def press(self, *keys):
        self.xdotool("key", *keys)
        self.redraw()

    def open_tab(self):
        """Scripts cannot choose a sidebar's tab, so step through them as a user would."""
        self.run("area().spaces.active.show_region_ui = True")
        self.redraw()
        self.move(*self.get("region('UI').x + region('UI').width - 10, region('UI').y + 10"))

        def showing():
            before = self.get("drawn['panel']")
            self.redraw()
            return self.get("drawn['panel']") > before or self.press("ctrl+Tab")

        self.until(showing)

    def search(self, words):
        """Run a command from Blender's menu search."""
        self.press("F3")
        self.type(words)
        self.press("Return")

    def type(self, text):
        self.xdotool("type", text)
        self.redraw()

    def screenshot(self):
        return ImageGrab.grab(xdisplay=self.environment["DISPLAY"]).convert("RGB")

    def pixels(self):
        """Indexed [y, x] from the bottom left."""
        self.redraw()
        return np.asarray(self.screenshot(), int)[::-1]


@contextmanager
def open_window(folder, width=1100, height=720):
    log = folder / "blender.log"
    with ExitStack() as stack:
        output = stack.enter_context(log.open("w"))
        display, announce = _pipe(stack)
        screen = ["-displayfd", announce.fileno(), "-screen", 0, f"{width}x{height}x24"]
        _start(
            stack,
            ["Xvfb", *screen, "-nolisten", "tcp", "-r", "-dpi", 96],
            os.environ,
            output,
            announce,
        )
        environment = {
            "DISPLAY": f":{_line(display).strip()}",
            "PATH": SYSTEM_PATH,
            "HOME": str(folder),
            "TMPDIR": str(folder),
            "LANG": "C.UTF-8",
            "PYTHONUNBUFFERED": "1",
        }
        (asked, requests), (replies, answered) = _pipe(stack), _pipe(stack)
        blender = ["blender", "--factory-startup", "-noaudio", "-p", 0, 0, width, height]
        script = ["--python", Path(__file__).with_name("inside.py")]
        pipes = ["--", asked.fileno(), answered.fileno()]
        _start(stack, blender + script + pipes, environment, output, asked, answered)
        window = Window(environment, height, requests, replies, log)
        window.redraw()
        # No window manager is there to give the focus, without which the status bar is dead.
        window.xdotool("search", "--sync", "--onlyvisible", "--class", "Blender", "windowfocus")
        yield window


def _pipe(stack):
    ends = zip(os.pipe(), "rw", strict=True)
    return [stack.enter_context(os.fdopen(end, mode)) for end, mode in ends]


def _start(stack, command, environment, output, *pipes):
    process = subprocess.Popen(
        [str(word) for word in command],
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=output,
        stderr=output,
        pass_fds=[pipe.fileno() for pipe in pipes],
    )
    for pipe in pipes:  # So that the other end reads nothing at once if the process dies.
        pipe.close()
    stack.callback(process.wait, PATIENCE)
    stack.callback(process.terminate)


def _line(pipe):
    return pipe.readline() if select.select([pipe], [], [], PATIENCE)[0] else ""
