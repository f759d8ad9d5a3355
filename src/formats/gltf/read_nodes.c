/* Nodes, and the skins and clips that refer to them. */
#include "formats/gltf/reader.h"

static bool read_node(gltf_reader *r, const doc *json)
{
    scene_node node = scene_default_node();
    node.name = gltf_name(r, json);
    node.mesh = gltf_index(r, doc_get(json, "mesh"), "meshes");
    node.skin = gltf_index(r, doc_get(json, "skin"), "skins");
    gltf_numbers(r, json, "translation", node.transform.translation, 3);
    gltf_numbers(r, json, "rotation", node.transform.rotation, 4);
    gltf_numbers(r, json, "scale", node.transform.scale, 3);
    gltf_make_unit(node.transform.rotation, 4);
    float *matrix = doc_get(json, "matrix") ? ZONE_KEEP(r->keep, float, 16) : NULL;
    if (matrix && gltf_numbers(r, json, "matrix", matrix, 16))
        node.matrix = matrix;
    if (node.mesh != SCENE_NONE)
        node.weights = gltf_weights(r, json, r->scene->meshes.items[node.mesh].target_count);
    return ARRAY_PUSH(r->keep, &r->scene->nodes, node) && gltf_ok(r);
}

static bool adopt_children(gltf_reader *r, const doc *json, int parent)
{
    const doc *children = gltf_member(r, json, "children", DOC_ARRAY);
    DOC_FOR_EACH (reference, children) {
        const int child = gltf_index(r, reference, "nodes");
        if (child == SCENE_NONE)
            return false;
        scene_node *node = &r->scene->nodes.items[child];
        if (node->parent != SCENE_NONE && node->parent != parent)
            return gltf_fail(r, reference,
                             "node %d is already a child of node %d; nodes must form trees, with no cycle and no "
                             "second parent",
                             child, node->parent);
        node->parent = parent;
    }
    return gltf_ok(r);
}

/* Hides the trees that are not in the default scene. A file with no scenes shows them all. */
static bool choose_scene(gltf_reader *r)
{
    const doc *reference = doc_get(&r->root, "scene"), *scenes = doc_get(&r->root, "scenes");
    const doc *chosen = reference ? gltf_follow(r, reference, "scenes") : doc_at(scenes, 0);
    const doc *roots = gltf_member(r, chosen, "nodes", DOC_ARRAY);
    scene_node *nodes = r->scene->nodes.items;
    if (doc_count(scenes) > 1)
        gltf_warn(r, scenes, "only the default one of these %zu scenes is used", doc_count(scenes));
    for (size_t i = 0; chosen && i < r->scene->nodes.count; i++)
        nodes[i].hidden = nodes[i].parent == SCENE_NONE;
    DOC_FOR_EACH (root, roots) {
        const int index = gltf_index(r, root, "nodes");
        if (index != SCENE_NONE)
            nodes[index].hidden = false;
    }
    return gltf_ok(r);
}

bool gltf_read_nodes(gltf_reader *r)
{
    const doc *nodes = doc_get(&r->root, "nodes");
    DOC_FOR_EACH (json, nodes)
        if (!read_node(r, json))
            return false;
    for (size_t i = 0; i < doc_count(nodes); i++)
        if (!adopt_children(r, doc_at(nodes, i), (int)i))
            return false;
    return choose_scene(r);
}

static bool read_skin(gltf_reader *r, const doc *json)
{
    const doc *joints = gltf_member(r, json, "joints", DOC_ARRAY), *binds = doc_get(json, "inverseBindMatrices");
    scene_skin skin = { .name = gltf_name(r, json), .joint_count = (uint32_t)doc_count(joints) };
    if (!skin.joint_count)
        return gltf_fail(r, json, "a skin needs at least one node in \"joints\"");
    if (!(skin.joints = ZONE_KEEP(r->keep, uint32_t, skin.joint_count)))
        return false;
    for (uint32_t i = 0; i < skin.joint_count; i++)
        skin.joints[i] = (uint32_t)gltf_index(r, doc_at(joints, i), "nodes");
    gltf_accessor a;
    if (gltf_find_accessor(r, binds, 16, 16, &a)) {
        if (a.count < skin.joint_count)
            return gltf_fail(r, binds, "%zu matrices are too few for %u joints", a.count, skin.joint_count);
        skin.inverse_binds = gltf_floats(r, &a, GLTF_PLAIN);
    }
    return ARRAY_PUSH(r->keep, &r->scene->skins, skin) && gltf_ok(r);
}

bool gltf_read_skins(gltf_reader *r)
{
    const doc *skins = doc_get(&r->root, "skins");
    DOC_FOR_EACH (json, skins)
        if (!read_skin(r, json))
            return false;
    return true;
}

static bool read_times(gltf_reader *r, const doc *reference, scene_channel *channel)
{
    gltf_accessor a;
    if (!gltf_find_accessor(r, reference, 1, 1, &a) || !(channel->times = gltf_floats(r, &a, GLTF_PLAIN)))
        return false;
    channel->key_count = (uint32_t)a.count;
    for (size_t i = 1; i < a.count; i++)
        if (channel->times[i] < channel->times[i - 1])
            return gltf_fail(r, reference, "key %zu is at %g s, before the key at %g s; times must rise", i,
                             channel->times[i], channel->times[i - 1]);
    return a.count || gltf_fail(r, reference, "an animation sampler needs at least one key");
}

static bool read_keys(gltf_reader *r, const doc *sampler, scene_channel *channel)
{
    channel->interpolation = (scene_interpolation)gltf_choice(r, sampler, "interpolation", gltf_interpolations);
    const bool cubic = channel->interpolation == SCENE_CUBIC;
    const size_t width = scene_channel_width(r->scene, channel), element = channel->path == SCENE_WEIGHTS ? 1 : width;
    const doc *output = doc_get(sampler, "output");
    gltf_accessor a;
    if (!gltf_require(r, sampler, "input") || !gltf_require(r, sampler, "output") ||
        !read_times(r, doc_get(sampler, "input"), channel) || !gltf_find_accessor(r, output, element, element, &a))
        return false;
    const size_t needed = channel->key_count * (cubic ? 3 : 1) * (width / element);
    if (a.count != needed)
        return gltf_fail(r, output, "accessors[%d] has %zu elements, but %u keys need %zu", a.index, a.count,
                         channel->key_count, needed);
    channel->values = gltf_floats(r, &a,
                                  channel->path != SCENE_ROTATION ? GLTF_PLAIN
                                  : cubic                         ? GLTF_UNIT_CUBIC
                                                                  : GLTF_UNIT);
    return channel->values != NULL;
}

/* Adds nothing for a channel that has nothing to move: one for an extension, or for morph targets that are absent. */
static bool read_channel(gltf_reader *r, const doc *json, const doc *samplers, scene_clip *clip)
{
    const doc *target = gltf_member(r, json, "target", DOC_OBJECT);
    const int node = gltf_index(r, doc_get(target, "node"), "nodes");
    const size_t sampler = gltf_size(r, json, "sampler", 0);
    if (!gltf_require(r, json, "target") || !gltf_require(r, json, "sampler") || !gltf_require(r, target, "path"))
        return false;
    if (sampler >= doc_count(samplers))
        return gltf_fail(r, json, "sampler %zu is out of range; the animation has %zu", sampler, doc_count(samplers));
    if (node == SCENE_NONE)
        return gltf_ok(r);
    scene_channel channel = { .node = (uint32_t)node, .path = (scene_path)gltf_choice(r, target, "path", gltf_paths) };
    if (!scene_channel_width(r->scene, &channel))
        return gltf_ok(r);
    /* The standard forbids animating a node that has a matrix, but older exporters do. */
    scene_node *moved = &r->scene->nodes.items[node];
    if (moved->matrix && channel.path != SCENE_WEIGHTS) {
        moved->transform = scene_transform_of(moved->matrix);
        moved->matrix = NULL;
    }
    if (!read_keys(r, doc_at(samplers, sampler), &channel))
        return false;
    clip->channels[clip->channel_count++] = channel;
    return gltf_ok(r);
}

bool gltf_read_clips(gltf_reader *r)
{
    const doc *animations = doc_get(&r->root, "animations");
    DOC_FOR_EACH (json, animations) {
        const doc *channels = gltf_objects(r, json, "channels"), *samplers = gltf_objects(r, json, "samplers");
        scene_clip clip = { .name = gltf_name(r, json),
                            .channels = ZONE_KEEP(r->keep, scene_channel, doc_count(channels)) };
        DOC_FOR_EACH (channel, channels)
            if (!clip.channels || !read_channel(r, channel, samplers, &clip))
                return false;
        if (!ARRAY_PUSH(r->keep, &r->scene->clips, clip))
            return false;
    }
    return gltf_ok(r);
}
