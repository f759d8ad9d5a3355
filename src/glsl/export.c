#include "glsl/export.h"

#include "formats/file_set.h"
#include "formats/json_write.h"
#include "glsl/code.h"
#include "glsl/schedule.h"

enum { FEWEST_DRAW_BUFFERS = 4, NO_LIMIT = 1 << 30 };

typedef struct exporter {
    zone *zone;
    const kiln_recipe *recipe;
    const glsl_export *wanted;
    bake_request *requests;
    printer functions;
    uint64_t function_uniforms;
    size_t function_count;
    glsl_source source;
    glsl_schedule schedule;
    file_set files;
} exporter;

/* ---- Functions of a position ---- */

static bool is_pure_field(const ir_plan *plan)
{
    const ir_pass *pass = plan->passes.items;
    for (const ir_instr *instr = pass->code; instr < pass->code + pass->count; instr++)
        if (ir_reads_raster(instr->op) || instr->op == IR_NEIGHBOUR || instr->op == IR_BLUR || instr->op == IR_X ||
            instr->op == IR_Y)
            return false;
    return plan->passes.count == 1;
}

static bool print_function(exporter *e, zone *z, const glsl_source *source, size_t index)
{
    const ir_pass *pass = source->plan.passes.items;
    const ir_output *result = &pass->targets.items->values;
    uint32_t *uses = ZONE_NEW(z, uint32_t, pass->count);
    glsl_code c;
    if (!uses || !glsl_code_begin(&c, z, source, pass, uses))
        return false;
    for (int i = 0; i < result->channel_count; i++)
        uses[result->channels[i]]++;
    for (const ir_instr *instr = pass->code; instr < pass->code + pass->count; instr++)
        for (int a = 0; a < instr->arg_count; a++)
            uses[instr->args[a]]++;
    for (ir_value value = 0; value < pass->count; value++) {
        glsl_turn_to(&c, value);
        glsl_compute(&c, value);
    }
    const kiln_output *about = &e->wanted->outputs[index]->about;
    print_text(&e->functions,
               glsl_format(z, "\n%s%s %s(vec3 p)\n{\n%s    return %s;\n}\n",
                           about->srgb ? "// Gives sRGB, not linear light.\n" : "", glsl_type(about->channels),
                           glsl_identifier(z, "kiln_", about->name, index), glsl_text_of(&c.out),
                           glsl_vector(&c, result->channels, result->channel_count)));
    e->function_uniforms |= c.uniforms;
    e->function_count++;
    return true;
}

static bool add_function_if_pure(exporter *e, size_t index)
{
    bake_request request = e->requests[index];
    request.picture.channels = request.node_channels;
    zone z = zone_open_inside(e->zone);
    glsl_source source;
    if (glsl_source_make(&z, e->recipe, &request, 1, &e->wanted->bake, GLSL_SOLID, &source) &&
        is_pure_field(&source.plan))
        print_function(e, &z, &source, index);
    return zone_close_inside(&z, e->zone);
}

/* ---- The manifest ---- */

/* A texture that the manifest lists, which serves one of the schedule's after another. */
typedef struct slot {
    const glsl_texture *first_user;
    size_t last_draw;
} slot;

typedef ARRAY(slot) slot_list;

static bool can_share(const slot *s, const glsl_texture *t)
{
    return s->first_user->role <= GLSL_RASTER && t->role <= GLSL_RASTER && s->last_draw < t->first_draw &&
           memcmp(&s->first_user->shape, &t->shape, sizeof t->shape) == 0;
}

static uint32_t *assign_slots(exporter *e, slot_list *slots)
{
    uint32_t *slot_of = ZONE_NEW(e->zone, uint32_t, e->schedule.textures.count);
    for (size_t i = 1; slot_of && i < e->schedule.textures.count; i++) {
        const glsl_texture *t = &e->schedule.textures.items[i];
        uint32_t found = 0;
        while (found < slots->count && !can_share(&slots->items[found], t))
            found++;
        if (found < slots->count)
            slots->items[found].last_draw = t->last_draw;
        else if (!ARRAY_PUSH(e->zone, slots, (slot){ t, t->last_draw }))
            return NULL;
        slot_of[i] = found;
    }
    return slot_of;
}

static const char *quoted(zone *z, const char *text)
{
    bytes json;
    if (!text || !json_write(z, &(doc){ DOC_TEXT, .count = (uint32_t)strlen(text), .text = text }, &json))
        return "";
    return glsl_format(z, "%.*s", (int)json.size - 1, (const char *)json.data);
}

static const char *add_picture_file(exporter *e, const glsl_texture *t, size_t index)
{
    bytes *texels = ZONE_KEEP(e->zone, bytes, 1);
    if (!texels || !(texels->data = glsl_picture_texels(e->zone, t)))
        return NULL;
    texels->size = (size_t)t->shape.width * (size_t)t->shape.height * glsl_texel_size(t->shape);
    return file_set_add(&e->files, glsl_format(e->zone, "texture%zu", index), ".bin", texels, 1);
}

static void print_texture(exporter *e, printer *out, const glsl_texture *t, size_t index)
{
    const glsl_shape s = t->shape;
    const char *format = glsl_format(e->zone, "%.*s%dUI", s.channels, "RGBA", s.storage == IR_FLOAT32 ? 32 : 16);
    glsl_print(out, "%s\n    { \"width\": %d, \"height\": %d, \"levels\": %d, \"format\": \"%s\"", index ? "," : "",
               s.width, s.height, s.levels, t->role == GLSL_OUTPUT ? "RGBA8" : format);
    if (t->role == GLSL_PICTURE)
        glsl_print(out, ", \"data\": %s", quoted(e->zone, add_picture_file(e, t, index)));
    if (t->role == GLSL_OUTPUT) {
        const kiln_output *about = &e->wanted->outputs[t->output]->about;
        glsl_print(out, ", \"output\": %s, \"srgb\": %s", quoted(e->zone, about->name), about->srgb ? "true" : "false");
    }
    print_text(out, " }");
}

static void print_parameters(exporter *e, printer *out)
{
    const recipe_graph *graph = &e->recipe->graph;
    uint64_t uniforms = 0;
    for (size_t i = 0; i < e->schedule.shaders.count; i++)
        uniforms |= e->schedule.shaders.items[i].uniforms;
    for (size_t i = 0, printed_count = 0; i < IR_MAX_UNIFORMS; i++) {
        if (!(uniforms >> i & 1))
            continue;
        const declared_parameter *p = &graph->parameters.items[i];
        glsl_print(out, "%s\n    { \"name\": %s, \"uniform\": \"%s\", \"color\": %s, \"value\": [",
                   printed_count++ ? "," : "", quoted(e->zone, p->def.name), glsl_uniform_name(e->zone, graph, i),
                   p->def.type == PARAM_COLOR ? "true" : "false");
        for (int lane = 0; lane < p->lanes; lane++)
            glsl_print(out, "%s%s", lane ? ", " : "", glsl_number(e->zone, p->def.initial[lane]));
        print_text(out, "] }");
    }
}

static void print_slots(printer *out, const char *key, const uint32_t *textures, int count, const uint32_t *slot_of)
{
    glsl_print(out, ", \"%s\": [", key);
    for (int i = 0; i < count; i++)
        glsl_print(out, "%s%u", i ? ", " : "", slot_of[textures[i]]);
    print_text(out, "]");
}

static const char *add_manifest(exporter *e)
{
    slot_list slots = { 0 };
    const uint32_t *slot_of = assign_slots(e, &slots);
    bytes *text = ZONE_KEEP(e->zone, bytes, 1);
    if (!slot_of || !text)
        return NULL;
    printer out = { e->zone };
    glsl_print(&out, "{\n  \"version\": 1,\n  \"source\": %s,\n  \"parameters\": [",
               quoted(e->zone, path_name(e->wanted->path)));
    print_parameters(e, &out);
    print_text(&out, "\n  ],\n  \"textures\": [");
    for (size_t i = 0; i < slots.count; i++)
        print_texture(e, &out, slots.items[i].first_user, i);
    print_text(&out, "\n  ],\n  \"passes\": [");
    for (size_t i = 0; i < e->schedule.draws.count; i++) {
        const glsl_draw *draw = &e->schedule.draws.items[i];
        glsl_print(&out, "%s\n    { \"shader\": %u, \"level\": %d", i ? "," : "", draw->shader, draw->level);
        print_slots(&out, "inputs", draw->inputs, draw->input_count, slot_of);
        print_slots(&out, "targets", draw->targets, draw->target_count, slot_of);
        print_text(&out, " }");
    }
    print_text(&out, "\n  ]\n}\n");
    *text = printed(&out);
    return zone_failed(e->zone) ? NULL : file_set_add(&e->files, NULL, ".json", text, 1);
}

static bool schedule_passes(exporter *e)
{
    const glsl_export *w = e->wanted;
    glsl_output *outputs = ZONE_NEW(e->zone, glsl_output, w->output_count);
    for (size_t i = 0; outputs && i < w->output_count; i++)
        outputs[i] = (glsl_output){ GLSL_AS_COLOR, true };
    const glsl_options options = { outputs, MAX(w->bake.samples, 1), FEWEST_DRAW_BUFFERS, NO_LIMIT, NO_LIMIT };
    return outputs &&
           glsl_source_make(e->zone, e->recipe, e->requests, w->output_count, &w->bake, GLSL_IMAGE, &e->source) &&
           glsl_schedule_make(e->zone, &e->source, &options, &e->schedule);
}

/* ---- The file ---- */

static void print_introduction(const exporter *e, printer *out, const char *manifest)
{
    const char *description = doc_get_text(doc_get(&e->recipe->root, "asset"), "description");
    glsl_print(out, "// %s%s%s\n// Exported by kiln. Put \"#version 330 core\" or \"#version 300 es\" first.\n",
               glsl_comment(e->zone, e->wanted->title), description ? ": " : "",
               glsl_comment(e->zone, description ? description : ""));
    if (e->function_count)
        print_text(out,
                   "//\n// Each kiln_ function takes a position in tiles; vec3(uv, 0.0) gives the baked picture.\n");
    if (e->function_uniforms)
        print_text(out, "// Define KILN_UNIFORMS to make its parameters uniforms.\n");
    if (manifest)
        glsl_print(out, "//\n// With KILN_PASS defined as a number, this is that fragment shader of %s.\n",
                   glsl_comment(e->zone, manifest));
    print_text(out, "\n#ifdef GL_ES\nprecision highp float;\nprecision highp int;\n#endif\n\n");
    bool reads_16_bits = false;
    for (size_t i = 0; i < e->schedule.shaders.count; i++)
        reads_16_bits |= e->schedule.shaders.items[i].reads_16_bits;
    if (reads_16_bits)
        print_text(out, "#define KILN_16_BITS\n\n");
}

static void print_sections(exporter *e, printer *out, bool with_passes)
{
    if (with_passes)
        print_text(out, "#ifndef KILN_PASS\n\n");
    if (e->function_uniforms) {
        print_text(out, "#ifdef KILN_UNIFORMS\n");
        glsl_print_parameters(out, &e->recipe->graph, e->function_uniforms, false);
        print_text(out, "#else\n");
        glsl_print_parameters(out, &e->recipe->graph, e->function_uniforms, true);
        print_text(out, "#endif\n");
    }
    print_text(out, glsl_text_of(&e->functions));
    for (size_t i = 0; i < e->schedule.shaders.count; i++)
        glsl_print(out, "\n#elif KILN_PASS == %zu\n\n%s", i, e->schedule.shaders.items[i].text);
    if (with_passes)
        print_text(out, "\n#endif\n");
}

bool glsl_export_write(zone *z, const kiln_recipe *recipe, const glsl_export *wanted, const char **manifest)
{
    exporter e = { z,      recipe,
                   wanted, ZONE_NEW(z, bake_request, wanted->output_count),
                   { z },  .files = { z, wanted->path } };
    if (!e.requests)
        return false;
    for (size_t i = 0; i < wanted->output_count; i++) {
        const graph_output *output = wanted->outputs[i];
        e.requests[i] =
            (bake_request){ output->node, output->about.channels, { wanted->bake.width, wanted->bake.height, 4 } };
        if (!add_function_if_pure(&e, i))
            return false;
    }
    const bool with_passes = wanted->with_passes || e.function_count < wanted->output_count;
    *manifest = with_passes && schedule_passes(&e) ? add_manifest(&e) : NULL;
    printer head = { z }, sections = { z };
    print_introduction(&e, &head, *manifest);
    print_sections(&e, &sections, with_passes);
    glsl_print_library(&head, glsl_text_of(&sections));
    return !zone_failed(z) && file_set_write(&e.files, (const bytes[]){ printed(&head), printed(&sections) }, 2);
}
