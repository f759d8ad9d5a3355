#include "model/clips.h"

#include "base/text.h"
#include "model/keys.h"

typedef struct clip_builder {
    builder *b;
    kiln_scene *scene;
    double duration;
    uint8_t *paths_taken; /* for each node, a bit for each path that has a channel */
    hash_index targets;   /* for each name and kind of path, the first node that can take such keys */
    ARRAY(scene_channel) channels;
} clip_builder;

static size_t room_for(size_t count)
{
    size_t room = 1;
    while (room < count)
        room *= 2;
    return room;
}

bool scene_add_channels(kiln_scene *scene, const char *name, size_t searched, const scene_channel *channels,
                        size_t count)
{
    zone *z = &scene->zone;
    size_t index = name ? 0 : searched;
    while (index < searched && !(scene->clips.items[index].name && same_text(scene->clips.items[index].name, name)))
        index++;
    if (index == searched && !ARRAY_PUSH(z, &scene->clips, (scene_clip){ name ? zone_format(z, "%s", name) : NULL }))
        return false;
    scene_clip *clip = index < searched ? &scene->clips.items[index] : &ARRAY_LAST(&scene->clips);
    const size_t total = clip->channel_count + count;
    if (!clip->channels || total > room_for(clip->channel_count)) {
        scene_channel *all = ZONE_NEW(z, scene_channel, room_for(total));
        for (size_t i = 0; all && clip->channels && i < clip->channel_count; i++)
            all[i] = clip->channels[i];
        zone_free(z, clip->channels);
        if (!(clip->channels = all))
            return false;
    }
    for (size_t i = 0; i < count; i++)
        clip->channels[clip->channel_count++] = channels[i];
    return true;
}

static bool can_take(const kiln_scene *scene, const scene_channel *channel)
{
    const scene_node *node = &scene->nodes.items[channel->node];
    return channel->path == SCENE_WEIGHTS ? scene_channel_width(scene, channel) > 0 : node->skin == SCENE_NONE;
}

static uint64_t target_hash(const char *name, scene_path path)
{
    return hash_add(hash_text(name), path == SCENE_WEIGHTS);
}

static bool look_up_target(const clip_builder *cb, const char *name, scene_channel *channel)
{
    for (hash_probe probe = { .hash = target_hash(name, channel->path) }; hash_index_next(&cb->targets, &probe);) {
        channel->node = probe.position;
        if (same_text(cb->scene->nodes.items[probe.position].name, name) && can_take(cb->scene, channel))
            return true;
    }
    return false;
}

/* A joint and the mesh on it often have one name, so the first node that can take the keys is meant. */
static bool index_targets(clip_builder *cb)
{
    for (uint32_t i = 0; i < 2 * cb->scene->nodes.count; i++) {
        scene_channel channel = { i / 2, i % 2 ? SCENE_WEIGHTS : SCENE_SCALE };
        const char *name = cb->scene->nodes.items[i / 2].name;
        if (name && can_take(cb->scene, &channel) && !look_up_target(cb, name, &channel) &&
            !hash_index_add(cb->b->z, &cb->targets, target_hash(name, channel.path), i / 2))
            return false;
    }
    return true;
}

static bool find_target(const clip_builder *cb, const doc *name, scene_channel *channel)
{
    const scene_node *nodes = cb->scene->nodes.items;
    const place where = doc_place(name, NULL);
    if (look_up_target(cb, name->text, channel))
        return true;
    if (kiln_node_find(cb->scene, name->text) != SCENE_NONE)
        return zone_fail_at(cb->b->z, KILN_BAD_INPUT, where, "\"%.80s\" %s", name->text,
                            channel->path == SCENE_WEIGHTS
                                ? "has no morph target for \"weights\"; give its mesh the filter \"save_positions\""
                                : "is skinned, so only its joints move it; make one of them the target");
    suggestion nearest = { .wanted = name->text };
    for (size_t i = 0; i < cb->scene->nodes.count; i++)
        if (nodes[i].name)
            suggestion_offer(&nearest, nodes[i].name);
    return zone_fail_at(cb->b->z, KILN_BAD_INPUT, where, "there is no joint or node \"%.80s\"%s", name->text,
                        suggestion_phrase(&nearest, ""));
}

static bool check_times(zone *z, const key_curve *curve)
{
    const double *times = curve->times, last = times[curve->count - 1];
    for (uint32_t i = 0; i < curve->count; i++)
        if (i ? times[i] <= times[i - 1] : times[i] < 0)
            return zone_fail(z, KILN_BAD_INPUT, "\"times\" must rise from 0 or later, but key %u is at %g", i + 1,
                             times[i]);
    if ((float)last > (float)curve->duration)
        return zone_fail(z, KILN_BAD_INPUT, "a key is at %g seconds, after the \"duration\" of %g", last,
                         curve->duration);
    return !curve->loops || (float)(last - times[0]) < (float)curve->duration ||
           zone_fail(z, KILN_BAD_INPUT,
                     "a loop returns to its first key by itself; give a \"duration\" that ends after the last key");
}

static bool set_times(zone *z, const model_track *track, const param_value *given, key_curve *curve)
{
    if (given->table) {
        curve->times = given->table;
        const bool sound = given->count == curve->count
                               ? check_times(z, curve)
                               : zone_fail(z, KILN_BAD_INPUT, "there are %zu \"times\" for %u keys; give one for each",
                                           given->count, curve->count);
        if (!sound)
            zone_locate(z, doc_place(track->args[TRACK_TIMES].bound.source, NULL));
        return sound;
    }
    double *even = ZONE_KEEP(z, double, curve->count);
    for (uint32_t i = 1; even && i < curve->count; i++)
        even[i] = curve->duration * i / (curve->count - !curve->loops);
    return (curve->times = even) != NULL;
}

static bool read_values(builder *b, const model_track *track, key_kind kind, double amount, key_curve *curve)
{
    double *values = zone_keep(b->z, curve->count, curve->width * sizeof(double));
    const double neutral = key_members[kind].initial[0];
    for (size_t i = 0; values && i < curve->count; i++) {
        param_value key;
        if (!builder_value(b, &key_members[kind], &track->keys[kind].values[i], &key))
            return false;
        if (key.table && key.count != curve->width)
            return zone_fail_at(b->z, KILN_BAD_INPUT, doc_place(&track->keys[kind].given->items[i], NULL),
                                "this key has %zu weights, but its target takes %u", key.count, curve->width);
        for (uint32_t lane = 0; lane < curve->width; lane++) {
            const double value = key.table ? key.table[lane] : key.lanes[kind == KEY_WEIGHTS ? 0 : lane];
            values[i * curve->width + lane] = neutral + (value - neutral) * amount;
        }
    }
    return (curve->values = values) != NULL;
}

static bool add_channel(clip_builder *cb, const model_track *track, const param_value *members, key_kind kind,
                        uint32_t target)
{
    zone *z = cb->b->z;
    scene_channel channel = { .path = (scene_path)kind };
    if (!find_target(cb, &track->targets[target], &channel))
        return false;
    if (cb->paths_taken[channel.node] & 1 << kind)
        return zone_fail_at(z, KILN_BAD_INPUT, doc_place(&track->targets[target], NULL),
                            "\"%.80s\" has keys for \"%s\" twice in this animation; keep one track",
                            track->targets[target].text, key_members[kind].name);
    cb->paths_taken[channel.node] |= 1 << kind;
    scene_node *node = &cb->scene->nodes.items[channel.node];
    if (node->matrix) {
        node->transform = scene_transform_of(node->matrix);
        node->matrix = NULL;
    }
    key_curve curve = { .interpolation = (scene_interpolation)members[TRACK_INTERPOLATION].lanes[0],
                        .count = track->keys[kind].given->count,
                        .width = kind == KEY_WEIGHTS ? scene_channel_width(cb->scene, &channel) : 3,
                        .duration = cb->duration,
                        .delay = members[TRACK_DELAY].lanes[0] + target * members[TRACK_STAGGER].lanes[0],
                        .loops = members[TRACK_LOOP].lanes[0] != 0 };
    if (!set_times(z, track, &members[TRACK_TIMES], &curve) ||
        !read_values(cb->b, track, kind, members[TRACK_AMOUNT].lanes[0], &curve))
        return false;
    const double bytes = curve_key_count(&curve, channel.path) * (1 + curve.width) * sizeof(float);
    if (!builder_foresee_memory(cb->b, (double)cb->scene->zone.used + bytes * (track->target_count - target),
                                "these keys"))
        return false;
    channel_from_curve(&cb->scene->zone, &curve, &node->transform, &channel);
    zone_move_error(&cb->scene->zone, z);
    return !zone_failed(z) && ARRAY_PUSH(z, &cb->channels, channel);
}

static bool add_track(clip_builder *cb, const model_track *track)
{
    param_value members[TRACK_MEMBER_COUNT];
    for (int i = 0; i < TRACK_MEMBER_COUNT; i++)
        if (!builder_value(cb->b, &track_members[i], &track->args[i], &members[i]))
            return false;
    for (uint32_t target = 0; target < track->target_count; target++)
        for (key_kind kind = 0; kind < KEY_KIND_COUNT; kind++)
            if (track->keys[kind].given && !add_channel(cb, track, members, kind, target))
                return false;
    return true;
}

static bool find_duration(builder *b, const model_clip *clip, double *duration)
{
    param_value value;
    double latest = 0;
    for (size_t i = 0; !clip->duration.bound.source && i < clip->tracks.count; i++) {
        if (!builder_value(b, &track_members[TRACK_TIMES], &clip->tracks.items[i].args[TRACK_TIMES], &value))
            return false;
        latest = value.count ? MAX(latest, value.table[value.count - 1]) : latest;
    }
    if (!builder_value(b, &clip_duration, &clip->duration, &value))
        return false;
    *duration = latest > 0 ? latest : value.lanes[0];
    return true;
}

static bool add_clip(clip_builder *cb, const model_clip *clip, size_t from_files)
{
    if (!find_duration(cb->b, clip, &cb->duration))
        return false;
    cb->channels.count = 0;
    for (size_t i = 0; i < clip->tracks.count; i++) {
        if (!add_track(cb, &clip->tracks.items[i])) {
            zone_locate(cb->b->z, doc_place(clip->tracks.items[i].entry, clip->entry->key));
            return false;
        }
    }
    for (size_t i = 0; i < cb->channels.count; i++)
        cb->paths_taken[cb->channels.items[i].node] = 0;
    return scene_add_channels(cb->scene, clip->entry->key, from_files, cb->channels.items, cb->channels.count);
}

bool build_clips(builder *b, kiln_scene *scene)
{
    const size_t from_files = scene->clips.count;
    clip_builder cb = { b, scene, .paths_taken = ZONE_NEW(b->z, uint8_t, scene->nodes.count) };
    if (!cb.paths_taken || (b->model->clips.count && !index_targets(&cb)))
        return false;
    for (size_t i = 0; i < b->model->clips.count; i++) {
        const model_clip *clip = &b->model->clips.items[i];
        if (!add_clip(&cb, clip, from_files)) {
            zone_locate(b->z, doc_place(clip->entry, clip->entry->key));
            return false;
        }
    }
    return true;
}
