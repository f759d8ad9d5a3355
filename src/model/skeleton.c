#include "model/skeleton.h"

enum { INFLUENCES = 4, WORK_PER_DISTANCE = 250 };

static bool joint_vector(builder *b, const model_joint *joint, joint_member member, dvec3 *vector)
{
    param_value value;
    if (!builder_value(b, &joint_members[member], &joint->args[member], &value)) {
        zone_locate(b->z, doc_place(joint->entry, joint->entry->key));
        return false;
    }
    *vector = dvec3_from(value.lanes);
    return true;
}

static bool find_bones(builder *b, skeleton *s)
{
    const model_joint *joints = b->model->joints.items;
    const uint32_t count = (uint32_t)b->model->joints.count;
    bool *has_child = ZONE_KEEP(b->z, bool, count);
    if (!has_child)
        return false;
    for (uint32_t j = 0; j < count; j++) {
        const uint32_t parent = joints[j].parent;
        if (parent == MODEL_NONE)
            continue;
        has_child[parent] = true;
        if (!ARRAY_PUSH(b->z, &s->bones, (bone){ parent, s->positions[parent], s->positions[j] }))
            return false;
    }
    for (uint32_t j = 0; j < count; j++) {
        const bool has_tip = joints[j].args[JOINT_TIP].bound.source;
        const dvec3 behind = s->positions[joints[j].parent == MODEL_NONE ? j : joints[j].parent];
        bone last = { j, s->positions[j], dvec3_mix(behind, s->positions[j], 2) };
        if (has_tip && !joint_vector(b, &joints[j], JOINT_TIP, &last.to))
            return false;
        if ((has_tip || !has_child[j]) && !ARRAY_PUSH(b->z, &s->bones, last))
            return false;
    }
    return true;
}

/* Keeps their order within a joint, as qsort need not, since sums over them must not depend on the C library. */
static bool group_bones(zone *z, skeleton *s, size_t joint_count)
{
    size_t *starts = ZONE_KEEP(z, size_t, joint_count + 1);
    bone *grouped = ZONE_KEEP(z, bone, s->bones.count);
    if (!starts || !grouped)
        return false;
    for (size_t i = 0; i < s->bones.count; i++)
        starts[s->bones.items[i].joint + 1]++;
    for (size_t j = 0; j < joint_count; j++)
        starts[j + 1] += starts[j];
    for (size_t i = 0; i < s->bones.count; i++)
        grouped[starts[s->bones.items[i].joint]++] = s->bones.items[i];
    for (size_t i = 0; i < s->bones.count; i++)
        s->bones.items[i] = grouped[i];
    return true;
}

static bool add_joint_nodes(const recipe_model *model, const skeleton *s, kiln_scene *scene)
{
    zone *z = &scene->zone;
    const uint32_t count = (uint32_t)model->joints.count;
    const scene_skin skin = { NULL, count, ZONE_KEEP(z, uint32_t, count), zone_alloc(z, count, sizeof(float[16])) };
    for (uint32_t j = 0; skin.joints && skin.inverse_binds && j < count; j++) {
        const model_joint *joint = &model->joints.items[j];
        const bool is_root = joint->parent == MODEL_NONE;
        scene_node node = scene_default_node();
        node.name = zone_format(z, "%s", joint->entry->key);
        node.parent = is_root ? SCENE_NONE : (int)joint->parent;
        dvec3_store(node.transform.translation,
                    is_root ? s->positions[j] : dvec3_sub(s->positions[j], s->positions[joint->parent]));
        float *inverse_bind = skin.inverse_binds + 16 * (size_t)j;
        inverse_bind[0] = inverse_bind[5] = inverse_bind[10] = inverse_bind[15] = 1;
        dvec3_store(inverse_bind + 12, dvec3_scale(s->positions[j], -1));
        skin.joints[j] = j;
        if (!ARRAY_PUSH(z, &scene->nodes, node))
            return false;
    }
    return !zone_failed(z) && ARRAY_PUSH(z, &scene->skins, skin);
}

bool build_skeleton(builder *b, kiln_scene *scene, skeleton *s)
{
    const size_t count = b->model->joints.count;
    if (!(s->positions = ZONE_KEEP(b->z, dvec3, count)))
        return false;
    for (size_t j = 0; j < count; j++)
        if (!joint_vector(b, &b->model->joints.items[j], JOINT_POSITION, &s->positions[j]))
            return false;
    return count == 0 || (find_bones(b, s) && group_bones(b->z, s, count) && add_joint_nodes(b->model, s, scene));
}

static double squared_distance(const bone *to, dvec3 point)
{
    const dvec3 along = dvec3_sub(to->to, to->from), offset = dvec3_sub(point, to->from);
    const double length = dvec3_dot(along, along), share = length > 0 ? dvec3_dot(offset, along) / length : 0;
    const dvec3 gap = dvec3_step(offset, along, -CLAMP(share, 0, 1));
    return dvec3_dot(gap, gap);
}

typedef struct nearest_joints {
    uint16_t joints[INFLUENCES];
    double squares[INFLUENCES]; /* of their distances, rising */
} nearest_joints;

static nearest_joints find_nearest(const bone *bones, size_t count, dvec3 point)
{
    nearest_joints nearest = { .squares = ALL_LANES(INFINITY) };
    for (size_t i = 0; i < count;) {
        const uint32_t joint = bones[i].joint;
        double square = INFINITY;
        for (; i < count && bones[i].joint == joint; i++)
            square = fmin(square, squared_distance(&bones[i], point));
        for (int at = INFLUENCES - 1; at >= 0 && square < nearest.squares[at]; at--) {
            if (at + 1 < INFLUENCES) {
                nearest.squares[at + 1] = nearest.squares[at];
                nearest.joints[at + 1] = nearest.joints[at];
            }
            nearest.squares[at] = square;
            nearest.joints[at] = (uint16_t)joint;
        }
    }
    return nearest;
}

/* Along a straight limb, `beyond` is how far the point lies past the end of a bone, however thick the limb is. */
static void write_weights(const nearest_joints *nearest, double blend, uint16_t *joints, float *weights)
{
    for (int i = 0; i < INFLUENCES; i++) {
        const double beyond = sqrt(nearest->squares[i] - nearest->squares[0]);
        const double share = i == 0 ? 1 : beyond < blend ? 1 - beyond / blend : 0;
        joints[i] = nearest->joints[i];
        weights[i] = (float)(share * share);
    }
}

bool skeleton_weigh(builder *b, const skeleton *s, const model_node *node, zone *z, scene_mesh *m)
{
    bone *bones = zone_alloc_raw(b->z, s->bones.count, sizeof *bones);
    size_t count = 0;
    double length = 0;
    for (const bone *each = s->bones.items; bones && each < ARRAY_END(&s->bones); each++) {
        if (node->skin[each->joint]) {
            bones[count++] = *each;
            length += dvec3_length(dvec3_sub(each->to, each->from));
        }
    }
    param_value blend = { { length / (double)MAX(count, 1) / 2 } };
    if (!bones || (node->args && node->args[NODE_BLEND].bound.source &&
                   !builder_value(b, &node_members[NODE_BLEND], &node->args[NODE_BLEND], &blend)))
        return false;
    if (!builder_foresee(b, ((double)count * m->point_count + (double)s->bones.count) * WORK_PER_DISTANCE,
                         "the distances from each vertex to each bone in \"skin\""))
        return false;
    for (scene_primitive *p = m->primitives; p < m->primitives + m->primitive_count; p++) {
        p->influence_count = INFLUENCES;
        if (!(p->joints = zone_alloc(z, p->vertex_count, sizeof(uint16_t[INFLUENCES]))) ||
            !(p->weights = zone_alloc(z, p->vertex_count, sizeof(float[INFLUENCES]))))
            return false;
        for (size_t v = 0; v < p->vertex_count; v++) {
            const nearest_joints nearest =
                find_nearest(bones, count, dvec3_from(m->points + 3 * (size_t)p->vertex_points[v]));
            write_weights(&nearest, blend.lanes[0], p->joints + INFLUENCES * v, p->weights + INFLUENCES * v);
        }
        scene_normalize_influences(p);
    }
    zone_free(b->z, bones);
    return true;
}
