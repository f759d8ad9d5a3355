/* Pixels and models for the page to show. */
#include "cpu/bake.h"
#include "editor/routes.h"
#include "editor/source.h"
#include "formats/gltf/gltf.h"
#include "model/build.h"

enum { LARGEST_PREVIEW = 4096, LARGEST_THUMBNAIL = 256, MOST_OUTPUTS = 16, MOST_THUMBNAILS = 64 };

static node_target read_target(exchange *x, const json_t *given)
{
    return (node_target){ required_text(x, given, "node"), optional_text(x, given, "subroutine"),
                          optional_text(x, given, "output") };
}

/* RGBA in the output's proportions, with `size` pixels along the longer side. */
static bool prepare(exchange *x, const graph_output *output, int channels, int size, bake_request *request)
{
    const int64_t width = output->about.width, height = output->about.height, longer = MAX(width, height);
    *request = (bake_request){ output->node,
                               channels,
                               { (int)MAX((width * size + longer / 2) / longer, 1),
                                 (int)MAX((height * size + longer / 2) / longer, 1), 4, KILN_U8 } };
    return picture_allocate(&x->zone, &request->picture);
}

static bool same_size(const picture *a, const picture *b)
{
    return a->width == b->width && a->height == b->height;
}

/* Neighbours of one size go in one bake, and share their work. */
static bool bake_all(source *s, turn *t, const bake_request *requests, size_t count)
{
    const kiln_bake_options options = turn_bake_options(t);
    zone z = recipe_call_zone(s->recipe);
    for (size_t first = 0, end = 0; first < count && !zone_failed(&z); first = end) {
        while (end < count && same_size(&requests[first].picture, &requests[end].picture))
            end++;
        bake_nodes(&z, s->recipe, requests + first, end - first, &options, BAKE_NORMALLY, NULL);
    }
    return zone_close(&z, &s->error) == KILN_OK;
}

static json_t *attach_picture(exchange *x, const picture *p, const char *name, int channels, bool srgb)
{
    (void)ARRAY_PUSH(&x->zone, &x->pieces, (bytes){ p->pixels, p->stride * (size_t)p->height });
    return json_pack("{s:s, s:i, s:i, s:i, s:b}", "name", name, "width", p->width, "height", p->height, "channels",
                     channels, "srgb", srgb);
}

/* ---- Outputs and single nodes ---- */

/* The fourth lane is sent along for the curious, but in most nodes it is no alpha. */
static json_t *bake_node(source *s, turn *t, int size)
{
    exchange *x = s->exchange;
    const node_target target = read_target(x, json_object_get(x->body, "target"));
    bake_request request;
    if (zone_failed(&x->zone) || !source_bind_nodes(s, &target, 1) ||
        !prepare(x, s->recipe->graph.outputs.items, 4, size, &request) || !bake_all(s, t, &request, 1))
        return refuse_recipe(s);
    return json_pack("{s:[o], s:[]}", "pictures", attach_picture(x, &request.picture, target.node, 3, true), "outputs");
}

/* Those that the request names and the recipe has, or else the first. Ends the list with NULL. */
static size_t choose_outputs(const exchange *x, const json_t *outputs, const char **names)
{
    const json_t *wanted = json_object_get(x->body, "outputs");
    size_t count = 0;
    for (size_t w = 0; w < MIN(json_array_size(wanted), MOST_OUTPUTS); w++) {
        for (size_t i = 0; i < json_array_size(outputs) && count < MOST_OUTPUTS; i++) {
            const json_t *name = json_object_get(json_array_get(outputs, i), "name");
            if (json_equal(name, json_array_get(wanted, w)))
                names[count++] = json_string_value(name);
        }
    }
    if (count == 0 && json_array_size(outputs))
        names[count++] = json_string_value(json_object_get(json_array_get(outputs, 0), "name"));
    names[count] = NULL;
    return count;
}

static json_t *bake_chosen(source *s, turn *t, int size, const char *const *names, size_t count)
{
    exchange *x = s->exchange;
    bake_request requests[MOST_OUTPUTS];
    const graph_output *outputs[MOST_OUTPUTS];
    for (size_t i = 0; i < count; i++)
        if (!(outputs[i] = recipe_find_output(&x->zone, s->recipe, names[i])) ||
            !prepare(x, outputs[i], outputs[i]->about.channels, size, &requests[i]))
            return NULL;
    if (!bake_all(s, t, requests, count))
        return refuse_recipe(s);
    json_t *pictures = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(pictures, attach_picture(x, &requests[i].picture, names[i], outputs[i]->about.channels,
                                                       outputs[i]->about.srgb));
    return pictures;
}

static json_t *bake_outputs(source *s, turn *t, int size)
{
    /* One broken output must not hide the others, and having none is no error here. */
    const bool none = doc_is(&s->root, DOC_OBJECT) && doc_count(doc_get(&s->root, "outputs")) == 0;
    const bool all_sound = !none && source_bind_outputs(s, NULL);
    json_t *outputs = none ? json_array() : all_sound ? bound_outputs(s) : source_outputs(s);
    const char *names[MOST_OUTPUTS + 1];
    const size_t count = choose_outputs(s->exchange, outputs, names);
    json_t *pictures = none || all_sound || source_bind_outputs(s, count ? names : NULL)
                           ? bake_chosen(s, t, size, names, count)
                           : refuse_recipe(s);
    json_object_set(s->exchange->details, "outputs", outputs);
    return json_pack("{s:o, s:o}", "outputs", outputs, "pictures", pictures);
}

static json_t *bake(turn *t)
{
    exchange *x = t->exchange;
    const int size = whole_number(x, json_object_get(x->body, "size"), "the size", 1, LARGEST_PREVIEW);
    source s;
    json_t *answer = !source_open(&s, x, t) || zone_failed(&x->zone)      ? refuse_recipe(&s)
                     : json_is_object(json_object_get(x->body, "target")) ? bake_node(&s, t, size)
                                                                          : bake_outputs(&s, t, size);
    source_close(&s, t);
    json_object_set_new(answer, "milliseconds", json_real(turn_milliseconds(t)));
    return answer;
}

json_t *route_bake(exchange *x)
{
    const char *lane_asked = optional_text(x, x->body, "lane");
    return take_turn(x, lane_asked && same_text(lane_asked, "material") ? LANE_SCENE : LANE_IMAGE, bake);
}

/* ---- Thumbnails ---- */

/* A batch that fails is halved until the nodes at fault stand alone. */
static void bake_thumbnails(source *s, turn *t, const node_target *targets, size_t count, int size, json_t *list)
{
    exchange *x = s->exchange;
    bake_request requests[MOST_THUMBNAILS] = { 0 };
    if (!turn_continues(t))
        return;
    bool sound = source_bind_nodes(s, targets, count);
    for (size_t i = 0; sound && i < count; i++)
        sound = prepare(x, &s->recipe->graph.outputs.items[i], 3, size, &requests[i]);
    if (sound && bake_all(s, t, requests, count)) {
        for (size_t i = 0; i < count; i++)
            json_array_append_new(list, attach_picture(x, &requests[i].picture, targets[i].node, 3, true));
    } else if (count == 1) {
        json_array_append_new(list, json_null());
    } else {
        bake_thumbnails(s, t, targets, count / 2, size, list);
        bake_thumbnails(s, t, targets + count / 2, count - count / 2, size, list);
    }
}

static json_t *thumbnails(turn *t)
{
    exchange *x = t->exchange;
    const int size = whole_number(x, json_object_get(x->body, "size"), "the size", 1, LARGEST_THUMBNAIL);
    const json_t *given = json_object_get(x->body, "targets");
    const size_t count = json_array_size(given);
    node_target targets[MOST_THUMBNAILS];
    if (count < 1 || count > MOST_THUMBNAILS)
        return refuse(x, REFUSED_REQUEST, "a batch has 1 to %d thumbnails", MOST_THUMBNAILS);
    for (size_t i = 0; i < count; i++)
        targets[i] = read_target(x, json_array_get(given, i));
    json_t *list = json_array();
    source s;
    if (source_open(&s, x, t))
        bake_thumbnails(&s, t, targets, count, size, list);
    source_close(&s, t);
    while (json_array_size(list) < count && json_array_append_new(list, json_null()) == 0)
        continue;
    return json_pack("{s:o}", "pictures", list);
}

json_t *route_thumbnails(exchange *x)
{
    return take_turn(x, LANE_THUMBNAILS, thumbnails);
}

/* ---- Models ---- */

static bool bind_up_to_filter(source *s, const char *mesh_name, const json_t *filters)
{
    doc *root = source_copy(s);
    doc *stack = root && mesh_name ? (doc *)doc_get(doc_get(doc_get(root, "meshes"), mesh_name), "filters") : NULL;
    if (filters && doc_is(stack, DOC_ARRAY)) {
        const int wanted = whole_number(s->exchange, filters, "the count of filters", 0, INT32_MAX);
        stack->count = MIN(stack->count, (uint32_t)wanted);
    }
    return root && !zone_failed(&s->exchange->zone) && source_bind(s);
}

static json_t *attach_scene(source *s, kiln_scene *scene)
{
    exchange *x = s->exchange;
    const size_t triangles = scene_triangle_count(scene);
    bytes glb;
    if (!gltf_encode(scene, &glb)) {
        s->error = scene->zone.error;
        return refuse_recipe(s);
    }
    uint8_t *kept = zone_alloc_raw(&x->zone, glb.size, 1);
    if (!kept || !ARRAY_PUSH(&x->zone, &x->pieces, (bytes){ memcpy(kept, glb.data, glb.size), glb.size }))
        return NULL;
    return json_pack("{s:I}", "triangles", (json_int_t)triangles);
}

static json_t *build(turn *t)
{
    exchange *x = t->exchange;
    const json_t *target = json_object_get(x->body, "target");
    model_options options = { optional_text(x, target, "mesh"), turn_bake_options(t), .textures = true,
                              .tangents = true };
    options.bake.width = options.bake.height =
        whole_number(x, json_object_get(x->body, "size"), "the size", 1, LARGEST_PREVIEW);
    source s;
    kiln_scene *scene = source_open(&s, x, t) && bind_up_to_filter(&s, options.mesh, json_object_get(target, "filters"))
                            ? model_build(s.recipe, &options, &s.error)
                            : NULL;
    json_t *answer = scene ? attach_scene(&s, scene) : refuse_recipe(&s);
    kiln_scene_free(scene);
    source_close(&s, t);
    json_object_set_new(answer, "milliseconds", json_real(turn_milliseconds(t)));
    return answer;
}

json_t *route_build(exchange *x)
{
    return take_turn(x, LANE_SCENE, build);
}
