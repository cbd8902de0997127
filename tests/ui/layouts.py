"""The wheels cannot draw, so this takes a layout's calls and checks them against Blender's RNA."""

from types import SimpleNamespace

import bpy

LAYOUT = bpy.types.UILayout.bl_rna


class Layout:
    """`shown` collects properties (in brackets if greyed out), operators, menus and labels."""

    def __init__(self, shown, enabled=True):
        vars(self).update(shown=shown, enabled=enabled)

    def __setattr__(self, name, value):
        check_value(LAYOUT.properties[name], value)
        if name == "enabled":
            vars(self)["enabled"] = value

    def __getattr__(self, name):
        parameters = [p for p in LAYOUT.functions[name].parameters if not p.is_output]

        def call(*required, **optional):
            given = dict(
                zip((p.identifier for p in parameters if p.is_required), required, strict=True)
            )
            for key, value in (given | optional).items():
                check_value(LAYOUT.functions[name].parameters[key], value)
            return self._take(name, given | optional)

        return call

    def _take(self, function, given):
        if "property" in given:
            definition = given["data"].bl_rna.properties[given["property"]]
            assert definition.description, f"{definition.identifier} has no tooltip"
            assert getattr(given["data"], given["property"]) is not None
            name = given["property"]
            if given.get("translate") is False:  # Its text is made from the scene's names.
                name = given["text"]
            if function == "prop_enum":
                check_value(definition, given["value"])
                name += f"={given['value']}"
            self.shown.append(name if self.enabled else f"({name})")
        elif function == "operator":
            self.shown.append(given["operator"] if self.enabled else f"({given['operator']})")
            return Properties(given["operator"])
        elif function == "menu":
            self.shown.append(given["menu"])
            assert issubclass(getattr(bpy.types, given["menu"]), bpy.types.Menu)
        elif function == "label":
            self.shown.append(given["text"])
        return Layout(self.shown, self.enabled)


class Properties:
    def __init__(self, operator):
        module, name = operator.split(".")
        vars(self)["rna"] = getattr(getattr(bpy.ops, module), name).get_rna_type()

    def __setattr__(self, name, value):
        check_value(self.rna.properties[name], value)


def check_value(definition, value):
    if definition.type == "ENUM":
        assert value in definition.enum_items, f"{value} is no {definition.identifier}"
    elif kind := {"BOOLEAN": bool, "INT": int, "FLOAT": (int, float), "STRING": str}.get(
        definition.type
    ):
        assert isinstance(value, kind), f"{definition.identifier} cannot be {value!r}"


def drawn(draw):
    """What a `draw(self, context)` function shows."""
    shown = []
    draw(SimpleNamespace(layout=Layout(shown)), bpy.context)
    return shown
