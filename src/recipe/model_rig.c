/* The "joints" and "animations" tables, and what ties a node of the scene to a joint. */
#include "base/text.h"
#include "recipe/model_binder.h"

enum { JOINTS_PER_STEP = 64 };

const param_def joint_members[JOINT_MEMBER_COUNT] = {
    [JOINT_POSITION] = { "position", PARAM_VECTOR },
    [JOINT_TIP] = { "tip", PARAM_VECTOR },
};

const param_def track_members[TRACK_MEMBER_COUNT] = {
    [TRACK_INTERPOLATION] = { "interpolation", PARAM_CHOICE, .choices = "linear|step|cubic" },
    [TRACK_LOOP] = { "loop", PARAM_BOOL },
    [TRACK_TIMES] = { "times", PARAM_TABLE },
    [TRACK_AMOUNT] = { "amount", PARAM_SCALAR, { 1 } },
    [TRACK_DELAY] = { "delay", PARAM_SCALAR },
    [TRACK_STAGGER] = { "stagger", PARAM_SCALAR },
};

const param_def key_members[KEY_KIND_COUNT] = {
    [KEY_TRANSLATE] = { "translate", PARAM_VECTOR, .alias = "translation" },
    [KEY_ROTATE] = { "rotate", PARAM_VECTOR, .alias = "rotation" },
    [KEY_SCALE] = { "scale", PARAM_VECTOR, ALL_LANES(1) },
    [KEY_WEIGHTS] = { "weights", PARAM_SCALAR },
};

const param_def clip_duration = { "duration", PARAM_SCALAR, { 1 }, 0.001f, 1e6f, PARAM_BOUNDED };

/* Gives MODEL_NONE once the zone has recorded why. */
static uint32_t find_joint(model_binder *mb, const doc *name)
{
    const doc *found = name->kind == DOC_TEXT ? binder_member(mb->b, mb->joints, name->text) : NULL;
    if (found)
        return (uint32_t)(found - mb->joints->items);
    if (name->kind != DOC_TEXT) {
        zone_fail_at(mb->z, KILN_BAD_INPUT, doc_place(name, NULL), "expected the name of a joint, not %s",
                     doc_kind_name(name));
        return MODEL_NONE;
    }
    suggestion nearest = { .wanted = name->text };
    DOC_FOR_EACH (joint, mb->joints)
        suggestion_offer(&nearest, joint->key);
    zone_fail_at(mb->z, KILN_BAD_INPUT, doc_place(name, NULL), "\"joints\" has no entry \"%.80s\"%s", name->text,
                 suggestion_phrase(&nearest, ""));
    return MODEL_NONE;
}

static bool bind_joint(model_binder *mb, const doc *entry)
{
    const doc *parent = doc_get(entry, "parent");
    model_joint joint = { entry, parent ? find_joint(mb, parent) : MODEL_NONE };
    if (zone_failed(mb->z) || !expect_object(mb->z, entry))
        return false;
    warn_of_unknown_members(mb->b, entry, "parent|position|tip|description|extras", entry->key);
    for (int i = 0; i < JOINT_MEMBER_COUNT; i++)
        if (!bind_model_arg(mb, &joint_members[i], member_for(entry, &joint_members[i]), &joint.args[i]))
            return false;
    return ARRAY_PUSH(mb->z, &mb->model->joints, joint);
}

/* Climbs from each joint, marking the way, until it meets a root or a mark. Its own mark means a cycle. */
static bool refuse_cycles(model_binder *mb)
{
    const model_joint *joints = mb->model->joints.items;
    uint32_t *marks = ZONE_NEW(mb->z, uint32_t, mb->model->joints.count);
    for (uint32_t start = 0; marks && start < mb->model->joints.count; start++) {
        uint32_t at = start;
        for (; at != MODEL_NONE && !marks[at]; at = joints[at].parent)
            marks[at] = start + 1;
        if (at != MODEL_NONE && marks[at] == start + 1)
            return zone_fail_at(mb->z, KILN_BAD_INPUT, doc_place(joints[at].entry, joints[at].entry->key),
                                "this joint is its own ancestor; give one joint of the cycle no \"parent\"");
    }
    zone_free(mb->z, marks);
    return marks != NULL;
}

bool bind_joints(model_binder *mb)
{
    if (!expect_object(mb->z, mb->joints))
        return false;
    if (doc_count(mb->joints) > UINT16_MAX)
        return zone_fail_at(mb->z, KILN_OVER_LIMIT, doc_place(mb->joints, NULL), "a recipe may have at most %d joints",
                            UINT16_MAX);
    DOC_FOR_EACH (entry, mb->joints) {
        if (!bind_joint(mb, entry)) {
            zone_locate(mb->z, doc_place(entry, entry->key));
            return false;
        }
    }
    return refuse_cycles(mb);
}

static bool choose_descendants(model_binder *mb, bool *chosen)
{
    const model_joint *joints = mb->model->joints.items;
    bool *is_decided = ZONE_NEW(mb->z, bool, mb->model->joints.count);
    for (uint32_t start = 0; is_decided && start < mb->model->joints.count; start++) {
        uint32_t top = start;
        while (top != MODEL_NONE && !chosen[top] && !is_decided[top])
            top = joints[top].parent;
        for (uint32_t at = start; at != top; at = joints[at].parent) {
            chosen[at] = top != MODEL_NONE && chosen[top];
            is_decided[at] = true;
        }
    }
    zone_free(mb->z, is_decided);
    return is_decided != NULL;
}

/* `given` is a name, a list of names, or else stands for every joint. */
static bool bind_skin(model_binder *mb, const doc *given, model_node *node)
{
    const size_t count = mb->model->joints.count;
    bool *chosen = binder_spend(mb->b, count / JOINTS_PER_STEP) ? ZONE_KEEP(mb->z, bool, count) : NULL;
    if (!(node->skin = chosen))
        return false;
    const bool is_all = !given || given->kind == DOC_BOOL, is_list = doc_is(given, DOC_ARRAY) && given->count;
    if (is_all)
        return memset(chosen, true, count) != NULL;
    for (uint32_t i = 0; i < (is_list ? given->count : 1); i++) {
        const uint32_t joint = find_joint(mb, is_list ? &given->items[i] : given);
        if (joint == MODEL_NONE)
            return false;
        chosen[joint] = true;
    }
    return is_list || choose_descendants(mb, chosen);
}

bool bind_node_rig(model_binder *mb, model_node *node)
{
    const bool can_be_skinned =
        mb->model->joints.count && node->mesh != MODEL_NONE && !mb->model->meshes.items[node->mesh].gltf;
    if (!node->entry)
        return !can_be_skinned || bind_skin(mb, NULL, node);
    const doc *skin = doc_get(node->entry, "skin"), *parent = doc_get(node->entry, "parent");
    if (parent && node->parent != MODEL_NONE)
        return zone_fail_at(mb->z, KILN_BAD_INPUT, doc_place(parent, NULL),
                            "a node among \"children\" has a parent already; move it to the top of \"scene\"");
    if (parent && !(node->carrier = find_joint(mb, parent) + 1))
        return false;
    if (!skin || (skin->kind == DOC_BOOL && skin->number == 0))
        return true;
    if (!can_be_skinned)
        return zone_fail_at(mb->z, KILN_BAD_INPUT, doc_place(skin, NULL), "\"skin\" needs %s",
                            !mb->model->joints.count   ? "the recipe to have \"joints\""
                            : node->mesh == MODEL_NONE ? "the node to have a \"mesh\""
                                                       : "a plain mesh, which a \"copy\" of this glTF would be");
    return bind_skin(mb, skin, node);
}

static bool bind_keys(model_binder *mb, key_kind kind, const doc *given, model_arg **values)
{
    const param_def *def = &key_members[kind], row = { def->name, PARAM_TABLE };
    if (given->kind != DOC_ARRAY || given->count == 0)
        return zone_fail_at(mb->z, KILN_BAD_INPUT, doc_place(given, NULL),
                            "\"%s\" takes an array with a value for each key, such as %s", def->name,
                            kind == KEY_WEIGHTS ? "[0, 1]" : "[[0, 0, 0], [0, 1, 0]]");
    *values = ZONE_KEEP(mb->z, model_arg, given->count);
    for (uint32_t i = 0; *values && i < given->count; i++) {
        const doc *key = &given->items[i];
        /* Elsewhere one number fills a vector, but here [0, 90, 0] would pass for three keys. */
        if (kind <= KEY_ROTATE && key->kind == DOC_NUMBER)
            return zone_fail_at(mb->z, KILN_BAD_INPUT, doc_place(key, NULL),
                                "each key of \"%s\" is [x, y, z], as in [[0, 0, 0], [0, 1, 0]]", def->name);
        if (!bind_model_arg(mb, kind == KEY_WEIGHTS && doc_count(key) > 1 ? &row : def, key, &(*values)[i]))
            return false;
    }
    return *values != NULL;
}

static bool bind_targets(model_binder *mb, model_track *track)
{
    const doc *given = doc_get(track->entry, "target");
    const bool is_list = doc_is(given, DOC_ARRAY) && given->count;
    track->targets = is_list ? given->items : given;
    track->target_count = is_list ? given->count : 1;
    for (uint32_t i = 0; i < track->target_count; i++)
        if (!given || track->targets[i].kind != DOC_TEXT)
            return zone_fail_at(mb->z, KILN_BAD_INPUT, doc_place(given ? given : track->entry, NULL),
                                "a track is an object whose \"target\" names a joint or a node, or lists several");
    return true;
}

static bool bind_track(model_binder *mb, const doc *entry, const char *known, model_clip *clip)
{
    model_track track = { entry };
    if (!bind_targets(mb, &track))
        return false;
    warn_of_unknown_members(mb->b, entry, known, clip->entry->key);
    for (int i = 0; i < TRACK_MEMBER_COUNT; i++) {
        const doc *given = member_for(entry, &track_members[i]);
        if (!given && i <= TRACK_LOOP)
            given = member_for(clip->entry, &track_members[i]);
        if (!bind_model_arg(mb, &track_members[i], given, &track.args[i]))
            return false;
    }
    bool has_keys = false;
    for (key_kind kind = 0; kind < KEY_KIND_COUNT; kind++) {
        const doc *given = track.keys[kind].given = member_for(entry, &key_members[kind]);
        if (given && !bind_keys(mb, kind, given, &track.keys[kind].values))
            return false;
        has_keys |= given != NULL;
    }
    return has_keys ? ARRAY_PUSH(mb->z, &clip->tracks, track)
                    : zone_fail_at(mb->z, KILN_BAD_INPUT, doc_place(entry, NULL),
                                   "a track needs keys in \"translate\", \"rotate\", \"scale\" or \"weights\"");
}

static bool bind_clip(model_binder *mb, const doc *entry, const char *known)
{
    model_clip clip = { entry };
    const doc *tracks = doc_get(entry, "tracks");
    if (!expect_object(mb->z, entry))
        return false;
    warn_of_unknown_members(mb->b, entry, "duration|interpolation|loop|tracks|description|extras", entry->key);
    if (!doc_is(tracks, DOC_ARRAY) || tracks->count == 0)
        return zone_fail_at(mb->z, KILN_BAD_INPUT, doc_place(tracks, NULL),
                            "an animation needs \"tracks\", such as [{\"target\": \"arm\", \"rotate\": [[0, 0, 0], [0, "
                            "90, 0]]}]");
    DOC_FOR_EACH (track, tracks)
        if (!bind_track(mb, track, known, &clip))
            return false;
    return bind_model_arg(mb, &clip_duration, member_for(entry, &clip_duration), &clip.duration) &&
           ARRAY_PUSH(mb->z, &mb->model->clips, clip);
}

bool bind_animations(model_binder *mb, const doc *table)
{
    const char *known = known_members(mb->z, "target|description|extras", track_members, TRACK_MEMBER_COUNT);
    if (!(known = known_members(mb->z, known, key_members, KEY_KIND_COUNT)) || !expect_object(mb->z, table))
        return false;
    DOC_FOR_EACH (entry, table) {
        if (!bind_clip(mb, entry, known)) {
            zone_locate(mb->z, doc_place(entry, entry->key));
            return false;
        }
    }
    return true;
}
