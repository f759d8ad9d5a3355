/* A scene allows some things that glTF forbids or warns of. These changes remove them and leave every pose as it was.
 */
#include "formats/gltf/writer.h"

#include "formats/optimize.h"
#include "scene/tangents.h"
#include "scene/vertices.h"

/* glTF numbers UV sets without gaps, and a material may not name one that is absent. */
static bool fill_uv_sets(zone *z, scene_primitive *p, const scene_material *material)
{
    int needed = 0;
    for (int set = 0; set < SCENE_UV_SETS; set++)
        needed = p->uvs[set] ? set + 1 : needed;
    for (int map = 0; material && map < SCENE_MAP_COUNT; map++)
        if (material->maps[map].image != SCENE_NONE)
            needed = MAX(needed, material->maps[map].uv_set + 1);
    for (int set = 0; set < needed; set++)
        if (!p->uvs[set] && !(p->uvs[set] = zone_alloc(z, p->vertex_count, sizeof(float[2]))))
            return false;
    return true;
}

static bool conform_primitive(kiln_scene *scene, scene_primitive *p, uint32_t target_count)
{
    zone *z = &scene->zone;
    const scene_material *material = p->material == SCENE_NONE ? NULL : &scene->materials.items[p->material];
    if (!fill_uv_sets(z, p, material))
        return false;
    if (material && material->maps[SCENE_NORMAL].image != SCENE_NONE && !p->tangents &&
        ((!p->normals && !primitive_shade_flat(z, p, target_count)) ||
         !primitive_add_tangents(z, p, target_count, material->maps[SCENE_NORMAL].uv_set)))
        return false;
    return primitive_optimize(z, p, target_count);
}

static bool conform_mesh(kiln_scene *scene, scene_mesh *mesh)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < mesh->primitive_count; i++)
        if (mesh->primitives[i].index_count)
            mesh->primitives[kept++] = mesh->primitives[i];
    mesh->primitive_count = kept;
    for (uint32_t i = 0; i < kept; i++)
        if (!conform_primitive(scene, &mesh->primitives[i], mesh->target_count))
            return false;
    return true;
}

typedef enum selection { SKINNED, UNSKINNED, ALL_WITHOUT_JOINTS, SELECTION_COUNT } selection;

typedef struct node_facts {
    bool shown, carries_others;
    int root;
    int skinned_twin; /* the root that took over its skinned primitives, which may be the node itself */
} node_facts;

typedef struct conformer {
    kiln_scene *scene;
    node_facts *facts;
    int (*selections)[SELECTION_COUNT]; /* for each mesh: 2 + the index that select_primitives gave, once it has */
} conformer;

static int make_selection(kiln_scene *scene, int index, selection wanted)
{
    const scene_mesh whole = scene->meshes.items[index];
    scene_mesh part = whole;
    part.primitive_count = 0;
    if (!(part.primitives = ZONE_KEEP(&scene->zone, scene_primitive, whole.primitive_count)))
        return SCENE_NONE;
    bool changed = false;
    for (uint32_t i = 0; i < whole.primitive_count; i++) {
        scene_primitive p = whole.primitives[i];
        const bool skinned = p.influence_count > 0;
        changed |= skinned != (wanted == SKINNED);
        p.influence_count = wanted == SKINNED ? p.influence_count : 0;
        if (wanted == ALL_WITHOUT_JOINTS || skinned == (wanted == SKINNED))
            part.primitives[part.primitive_count++] = p;
    }
    if (!part.primitive_count || (changed && !ARRAY_PUSH(&scene->zone, &scene->meshes, part)))
        return SCENE_NONE;
    return changed ? (int)scene->meshes.count - 1 : index;
}

/* A mesh of some of another's primitives; SCENE_NONE if there are none such. */
static int select_primitives(const conformer *c, int mesh, selection wanted)
{
    if (!c->selections[mesh][wanted])
        c->selections[mesh][wanted] = 2 + make_selection(c->scene, mesh, wanted);
    return c->selections[mesh][wanted] - 2;
}

/* A node with a skin must be a root that never moves, and all its primitives must have joints; no other's may. */
static bool conform_node(const conformer *c, size_t index)
{
    scene_node *node = &c->scene->nodes.items[index], twin = scene_default_node();
    node_facts *facts = &c->facts[index];
    const int mesh = facts->shown ? node->mesh : SCENE_NONE;
    twin.name = node->name;
    twin.skin = node->skin;
    twin.weights = node->weights;
    node->mesh = node->skin = facts->skinned_twin = SCENE_NONE;
    node->hidden = false;
    if (mesh == SCENE_NONE)
        return true;
    node->mesh = select_primitives(c, mesh, twin.skin == SCENE_NONE ? ALL_WITHOUT_JOINTS : UNSKINNED);
    if (twin.skin == SCENE_NONE || (twin.mesh = select_primitives(c, mesh, SKINNED)) == SCENE_NONE)
        return true;
    if (node->mesh == SCENE_NONE && !facts->carries_others) {
        facts->skinned_twin = (int)index;
        *node = twin;
        return true;
    }
    facts->skinned_twin = (int)c->scene->nodes.count;
    twin.name = twin.name ? zone_format(&c->scene->zone, "%s skin", twin.name) : NULL;
    return ARRAY_PUSH(&c->scene->zone, &c->scene->nodes, twin);
}

/* The joints of a skin must be in one tree. */
static bool join_skeletons(const conformer *c)
{
    kiln_scene *scene = c->scene;
    const int common = (int)scene->nodes.count;
    bool needed = false;
    for (size_t s = 0; s < scene->skins.count; s++) {
        const scene_skin *skin = &scene->skins.items[s];
        for (uint32_t j = 1; j < skin->joint_count; j++) {
            const int first = c->facts[skin->joints[0]].root, other = c->facts[skin->joints[j]].root;
            if (first != other) {
                scene->nodes.items[first].parent = scene->nodes.items[other].parent = common;
                needed = true;
            }
        }
    }
    return !needed || ARRAY_PUSH(&scene->zone, &scene->nodes, scene_default_node());
}

/* Channels follow the meshes that moved. Of two with one target, the later wins, as it does when sampling. */
static bool conform_clip(const conformer *c, scene_clip *clip)
{
    zone *z = &c->scene->zone;
    uint8_t *paths_seen = ZONE_NEW(z, uint8_t, c->scene->nodes.count);
    const size_t room = 2 * (size_t)clip->channel_count;
    scene_channel *channels = ZONE_NEW(z, scene_channel, room);
    if (!paths_seen || !channels)
        return false;
    size_t first = room;
    for (uint32_t i = clip->channel_count; i--;) {
        scene_channel channel = clip->channels[i];
        const int twin = c->facts[channel.node].skinned_twin;
        if (paths_seen[channel.node] & 1 << channel.path)
            continue;
        paths_seen[channel.node] |= 1 << channel.path;
        if (twin != (int)channel.node && scene_channel_width(c->scene, &channel))
            channels[--first] = channel;
        channel.node = (uint32_t)twin;
        if (twin != SCENE_NONE && channel.path == SCENE_WEIGHTS && scene_channel_width(c->scene, &channel))
            channels[--first] = channel;
    }
    clip->channels = channels + first;
    clip->channel_count = (uint32_t)(room - first);
    zone_free(z, paths_seen);
    return true;
}

static void gather_facts(const kiln_scene *scene, node_facts *facts)
{
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const int node = (int)scene->order[i], parent = scene->nodes.items[node].parent;
        facts[node].root = parent == SCENE_NONE ? node : facts[parent].root;
        if (parent != SCENE_NONE)
            facts[parent].carries_others = true;
    }
    for (size_t i = 0; i < scene->parts.count; i++)
        facts[scene->parts.items[i].node].shown = true;
    for (size_t s = 0; s < scene->skins.count; s++)
        for (uint32_t j = 0; j < scene->skins.items[s].joint_count; j++)
            facts[scene->skins.items[s].joints[j]].carries_others = true;
}

bool gltf_conform(kiln_scene *scene)
{
    const size_t node_count = scene->nodes.count;
    conformer c = { scene, ZONE_NEW(&scene->zone, node_facts, node_count) };
    if (!c.facts || !(c.selections = zone_alloc(&scene->zone, scene->meshes.count, sizeof *c.selections)))
        return false;
    gather_facts(scene, c.facts);
    for (size_t i = 0; i < scene->meshes.count; i++)
        if (!conform_mesh(scene, &scene->meshes.items[i]))
            return false;
    for (size_t i = 0; i < node_count; i++)
        if (!conform_node(&c, i))
            return false;
    for (size_t i = 0; i < scene->clips.count; i++)
        if (!conform_clip(&c, &scene->clips.items[i]))
            return false;
    return join_skeletons(&c) && !zone_failed(&scene->zone) && scene_finish(scene);
}
