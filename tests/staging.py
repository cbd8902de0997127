"""Making shots. It imports nothing, so that any Blender can run it."""


def stage(bpy, name="Ball"):
    """A glowing ball that goes from x = -4 to 4 in frames 1 to 9, in a view from -5 to 5."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene = bpy.context.scene
    scene.frame_end = 9
    scene.render.engine = "CYCLES"
    scene.render.resolution_x, scene.render.resolution_y = 200, 20
    scene.cycles.samples, scene.cycles.use_denoising = 4, False
    bpy.ops.object.camera_add(location=(0, 0, 5), rotation=(0, 0, 0))
    scene.camera = bpy.context.object
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 10
    bpy.ops.mesh.primitive_uv_sphere_add(radius=0.3)
    ball = bpy.context.object
    ball.name = name
    glow = bpy.data.materials.new("Glow")
    if not glow.node_tree:
        glow.use_nodes = True
    inputs = glow.node_tree.nodes["Principled BSDF"].inputs
    inputs.get("Emission Color", inputs.get("Emission")).default_value = (1, 1, 1, 1)
    inputs["Emission Strength"].default_value = 1
    ball.data.materials.append(glow)
    for frame, x in ((1, -4), (9, 4)):
        ball.location.x = x
        ball.keyframe_insert("location", index=0, frame=frame)
    return ball


def save(bpy, path, compress=False):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.unlink(missing_ok=True)
    bpy.ops.wm.save_as_mainfile(filepath=str(path), compress=compress)
    return path


def embed_script(bpy, code):
    """A script that Blender runs as it opens the file, if scripts are allowed."""
    text = bpy.data.texts.new("startup.py")
    text.write(code)
    text.use_module = True


def compositor(bpy):
    """The scene's compositor tree, made if there is none, and its Render Layers node."""
    scene = bpy.context.scene
    if hasattr(scene, "node_tree"):
        scene.use_nodes = True
        return scene.node_tree, scene.node_tree.nodes["Render Layers"]
    if not (tree := bpy.data.node_groups.get("Comp")):
        tree = bpy.data.node_groups.new("Comp", "CompositorNodeTree")
        tree.interface.new_socket("Image", in_out="OUTPUT", socket_type="NodeSocketColor")
        layers = tree.nodes.new("CompositorNodeRLayers")
        tree.links.new(layers.outputs[0], tree.nodes.new("NodeGroupOutput").inputs[0])
        if hasattr(scene, "compositor_effects"):
            scene.compositor_effects.new("Comp").node_group = tree
        else:
            scene.compositing_node_group = tree
    return tree, tree.nodes["Render Layers"]


def file_output(bpy, label, folder, name, layered=False):
    """A File Output node that writes the picture as a PNG, or as a multilayer EXR."""
    tree, layers = compositor(bpy)
    node = tree.nodes.new("CompositorNodeOutputFile")
    node.label = label
    if hasattr(node, "directory"):
        node.format.media_type = "MULTI_LAYER_IMAGE" if layered else "IMAGE"
        node.directory, node.file_name = str(folder), name if layered else ""
        node.file_output_items.new("RGBA", "Image" if layered else name)
    else:
        node.base_path = f"{folder}/{name}" if layered else str(folder)
        node.file_slots[0].path = name
    node.format.file_format = "OPEN_EXR_MULTILAYER" if layered else "PNG"
    tree.links.new(layers.outputs[0], node.inputs[0])
    return node


def open_file(bpy, path):
    bpy.ops.wm.open_mainfile(filepath=str(path), use_scripts=False)


def staged_shot(bpy, folder):
    stage(bpy)
    return save(bpy, folder / "shot.blend")
