import codecs

import pytest
from commands import write_recipe
from hypothesis import given, settings
from hypothesis import strategies as st

from ease_addon.cli.batch.recipe import read_recipe
from ease_addon.core import EaseError

pytestmark = pytest.mark.once

CLEAN = """version = 1
shots = ["mes plans/été [2].blend"]
[[rules]]
object = 'Bäll "1".001'
data_path = '["prop"]'
frames = [1, 9.5]
tolerance = 1e-3
[variants.soft]
easing = "ease"
[render]
size = [16, 9]
"""


def read(tmp_path, data):
    (tmp_path / "r.toml").write_bytes(data)
    return read_recipe(tmp_path / "r.toml")


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-32"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace("\n", "\u00a0\n\u00a0 ").encode(),
    ],
    ids=["bom", "16", "16-be", "16-bare", "32", "16-crlf", "cr", "no-break"],
)
def test_a_recipe_reads_the_same_however_it_was_saved(tmp_path, data):
    recipe = read(tmp_path, data)
    assert recipe == read(tmp_path, CLEAN.encode())
    assert recipe.shots == ("mes plans/été [2].blend",)
    assert recipe.variants["soft"][0]["selection"]["objects"] == ('Bäll "1".001',)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("version = 1", "```toml\nversion = 1", "backticks"),
        ("version = 1", "", "start with `version = 1`"),
        ("version = 1", "version = 2\nnovelty = 1", "version 2 is newer"),
        ("version = 1", "version = true", "'version' must be 1"),
        ("version = 1", 'version = "1"', "must be 1, not the text '1'"),
        ('shots = ["mes plans/été [2].blend"]', "", "no shots are named"),
        ("[variants.soft]", "[variants]\nsoft = 1\n[variants.hard]", "must be a table of keys"),
        ("shots", "shot", "unknown key 'shot'; did you mean 'shots'?"),
        ("tolerance", "tolerence", "rule 1: unknown key 'tolerence'; did you mean 'tolerance'?"),
        ("size", "sizes", "[render]: unknown key 'sizes'; did you mean 'size'?"),
        ("[[rules]]", "[rules]", "double brackets"),
        ("mes plans/", "C:\\Users\\", "forward slashes"),
        ("mes plans/été", "shots\\take", "forward slashes"),
        ("mes plans/", "C:/", "Windows drive"),
        ('"ease"', "“ease”", "straight quotes"),
        ('"ease"', "ease", "text needs quotes"),
        ("'[\"prop\"]'", '"["prop"]"', "in single ones"),
        ("1e-3", "0,001", "with a point"),
        ("1e-3", "5", "rule 1: The tolerance must be"),
        ("1e-3", '"1e-3"', "'tolerance' must be a number"),
        ("[1, 9.5]", "[9, 1]", "rule 1: The frames must be"),
        ("[1, 9.5]", "[1, nan]", "'frames' must be"),
        ('"ease"', '"logistc"', "variant 'soft': "),
        ('easing = "ease"', "", "rule 1: 'easing' is missing"),
        ("tolerance = 1e-3", 'easing = "linear"', "no rule takes its 'easing'"),
        ("variants.soft", 'variants."../up"', "fit for a file name"),
        ("[[rules]]", 'output = "{name}.blend"\n[[rules]]', "cannot hold {name}"),
        ("[[rules]]", 'output = "{shot.blend"\n[[rules]]', "brace"),
        ("[[rules]]", 'output = "out/"\n[[rules]]', "must end in .blend"),
        ("size = [16, 9]", "size = [16]", "'size' must be"),
        ("size = [16, 9]", 'engine = "cycle"', "did you mean 'cycles'?"),
        ("size = [16, 9]", "frames = [2, 1]", "runs backwards"),
        ("size = [16, 9]", 'output = "{shot}"', "must hold {frame}"),
        ("size = [16, 9]", 'output = "{frame}.png"\nformat = "jpeg"', "but 'format' is JPEG"),
        ("size = [16, 9]", "frames = [-1000000, 1000000]", "100,000 frames at most"),
        ("size = [16, 9]", "step = 0", "'step' must be"),
        ("mes plans/", "**/" * 9, "** 3 times at most"),
        ("tolerance = 1e-3", 'across = "distence"', "did you mean 'distance'?"),
        ("tolerance = 1e-3", 'zoom = "yes"', "true or false"),
        ("tolerance = 1e-3", "stagger = 1", "rule 1: The stagger must be"),
        ("tolerance = 1e-3", 'order = "x"', "rule 1: 'order' belongs to a stagger"),
        ("tolerance = 1e-3", 'stagger = 0.5\nmode = "handles"', "rule 1: A stagger needs"),
        pytest.param("size", "a." * 100_000 + "a", "16 dotted parts", id="dotted"),
        pytest.param("render", '"a" . ' * 100_000 + "a", "16 dotted parts", id="quoted"),
        pytest.param(
            "[render]",
            "".join(f"[variants.v{n}]\n" for n in range(1500)),
            "500 variants",
            id="variants",
        ),
        pytest.param("[render]", "[[rules]]\n" * 10_000 + "[render]", "10,000 rules", id="rules"),
        pytest.param("[16, 9]", "[" * 5000, "nested too deeply", id="deep"),
        pytest.param("[render]", "#" * 2**20, "1 MiB at most", id="large"),
    ],
)
def test_a_fault_is_refused_in_one_line_that_names_it(ease, tmp_path, old, new, cause):
    (tmp_path / "r.toml").write_text(CLEAN.replace(old, new), encoding="utf-8")
    assert cause in ease("run", tmp_path / "r.toml").refusal()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["run", "gone.toml"], "gone.toml: cannot be read"),
        (["run", "shot.blend"], "use `ease bake`"),
        (["run", "recipe.toml", "--variant", "a"], "leave out --variant"),
        (["run", "recipe.toml", "--openjd", "job", "--force"], "delete outputs to redo them"),
        (["task", "gone.json", 1], "Cannot read"),
        (["task", "recipe.toml", 1], "is not a plan"),
        (["task", "plan.json", 1, "--frames", "1-24"], "must be like 1:24:1"),
    ],
)
def test_a_wrong_file_or_flag_is_refused_in_one_line(ease, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(write_recipe(tmp_path).parent)
    (tmp_path / "shot.blend").touch()
    assert cause in ease(*words).refusal()


def test_dots_in_text_and_comments_are_not_parts_of_a_key(tmp_path):
    name = "a." * 50 + "blend"
    recipe = write_recipe(tmp_path, f"# it's {name}", shots=f"""["\\"{name}", '{name}']""")
    assert read_recipe(recipe).shots == (f'"{name}', name)


def test_a_step_that_no_rule_uses_is_warned_of(tmp_path):
    rules = """
        rules = [{ step = 2 }, { step = 3, mode = "fit" }]
        variants = { a = { easing = "ease" }, b = { easing = "ease", mode = "sample" } }
    """
    assert read_recipe(write_recipe(tmp_path, rules=rules)).warnings == (
        "rule 2: 'step' has no effect unless 'mode' is sample",
    )


def test_a_legacy_code_page_is_not_guessed(tmp_path):
    with pytest.raises(EaseError, match="line 2 is not UTF-8"):
        read(tmp_path, CLEAN.encode("cp1252"))


def test_a_variant_fills_in_for_shared_rules_and_adds_its_own_after_them(tmp_path):
    rules = """
        [[rules]]
        easing = "logistic(2)"
        [[rules]]
        [variants.a]
        easing = "logistic(3)"
        rules = [{ easing = "logistic(4)" }]
    """
    found = read_recipe(write_recipe(tmp_path, rules=rules)).variants["a"]
    assert [rule["options"]["easing"] for rule in found] == [f"logistic({n})" for n in (2, 3, 4)]


VALUES = ["0", "-1", "1e400", "9" * 400, "true", '""', '"x"', "[]", "[[1]]", "{}", "2026-01-01"]


@settings(max_examples=300)
@given(st.integers(0, 10), st.sampled_from(VALUES) | st.text(max_size=6))
def test_any_value_is_taken_or_refused_and_never_crashes(tmp_path, line, value):
    lines = CLEAN.splitlines()
    lines[line] = f"{lines[line].partition('=')[0].strip('[] ')} = {value}"
    try:
        outcome = read(tmp_path, "\n".join(lines).encode()).path.name
    except EaseError as error:
        outcome = str(error)
    assert outcome.startswith("r.toml")
