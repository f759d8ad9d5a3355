/* Prints the shader of each kind of draw. */
#include "glsl/scheduler.h"

/* One draw while it is printed. Its text is in a zone of its own, as most of a simulation's turn out to be repeats. */
typedef struct draft {
    scheduler *s;
    zone zone;
    glsl_draw draw;
    printer helpers, body;
    uint64_t uniforms;
} draft;

#define FORMAT(...) glsl_format(&d->zone, __VA_ARGS__)

static const glsl_texture *texture_at(const draft *d, uint32_t texture)
{
    return &d->s->schedule->textures.items[texture];
}

static void begin(draft *d, scheduler *s)
{
    *d = (draft){ s, zone_open_inside(s->zone), .helpers = { &d->zone }, .body = { &d->zone } };
}

/* ---- Reading ---- */

/* The two arguments by which the library's functions take a texture. */
static const char *input(draft *d, uint32_t texture)
{
    int unit = 0;
    while (unit < d->draw.input_count && d->draw.inputs[unit] != texture)
        unit++;
    if (unit == d->draw.input_count)
        d->draw.inputs[d->draw.input_count++] = texture;
    return FORMAT("kiln_input%d, shape%d", unit, unit);
}

static const char *moved(draft *d, const char *point, int dx, int dy)
{
    return dx || dy ? FORMAT("%s + ivec2(%d, %d)", point, dx, dy) : point;
}

static const char *tile_corner(draft *d, const glsl_texture *scratch)
{
    return scratch->row_shift ? FORMAT("(kiln_place.xy >> ivec2(0, %d))", scratch->row_shift) : "kiln_place.xy";
}

/* The ends of a wide blur's textures hold rows that nobody needs, and those read past their input's. */
static const char *read_scratch(draft *d, uint32_t texture, int dx, int dy, bool may_overshoot)
{
    const glsl_texture *t = texture_at(d, texture);
    const char *at = moved(d, FORMAT("pixel - %s", tile_corner(d, t)), t->margin.x + dx, t->margin.y + dy);
    return FORMAT("%s(%s, %s, %d)", may_overshoot ? "k_fetch" : "k_texel", input(d, texture), at,
                  may_overshoot ? IR_CLAMP : 0);
}

static const char *read_raster(draft *d, const ir_instr *fetch, int dx, int dy, ir_margin margin)
{
    const uint32_t texture = d->s->rasters[fetch->raster].texture;
    const glsl_shape shape = texture_at(d, texture)->shape;
    const glsl_pass *grid = &d->s->grid;
    dx += fetch->dx;
    dy += fetch->dy;
    const bool stays_inside = !dx && !dy && !margin.x && !margin.y && grid->width <= shape.width &&
                              grid->height <= shape.height && grid->width % grid->tile_width == 0 &&
                              grid->height % grid->tile_height == 0;
    return stays_inside ? FORMAT("k_texel(%s, pixel, 0)", input(d, texture))
                        : FORMAT("k_fetch(%s, %s, %u)", input(d, texture), moved(d, "pixel", dx, dy), fetch->bits);
}

typedef struct texel_read {
    const char *texel;
    int channel;
} texel_read;

/* A value at another pixel. A fetch need not be stored for that, since its raster is. */
static texel_read read_across(draft *d, ir_value value, int dx, int dy, bool may_overshoot)
{
    const ir_instr *instr = &d->s->pass->code[value];
    const location at = d->s->stored[value];
    if (!at.texture)
        return (texel_read){ read_raster(d, instr, dx, dy, d->s->pass->margins[value]),
                             d->s->rasters[instr->raster].channel };
    return (texel_read){ read_scratch(d, at.texture, dx, dy, may_overshoot), at.channel };
}

static texel_read read_between(draft *d, glsl_code *c, const ir_instr *instr)
{
    const location at = d->s->rasters[instr->raster];
    const char *common = FORMAT("%s, %s, %u", input(d, at.texture), glsl_vector(c, instr->args, 2), instr->bits);
    if (instr->op == IR_SAMPLE)
        return (texel_read){ FORMAT("k_sample(%s, 0)", common), at.channel };
    return (texel_read){ FORMAT("k_footprint(%s, %s, %s, %s, %d.0)", common, glsl_vector(c, instr->args + 2, 2),
                                glsl_float(c, instr->args[4]), glsl_float(c, instr->args[5]),
                                texture_at(d, at.texture)->shape.levels - 1),
                         at.channel };
}

/* Gives no texel if the value is to be computed. */
static texel_read read_value(draft *d, glsl_code *c, ir_value value)
{
    const ir_instr *instr = &d->s->pass->code[value];
    const location at = found_at(d->s, value);
    if (at.texture)
        return (texel_read){ read_scratch(d, at.texture, 0, 0, false), at.channel };
    if (instr->op == IR_NEIGHBOUR)
        return read_across(d, instr->args[0], instr->dx, instr->dy, false);
    if (instr->op == IR_FETCH)
        return (texel_read){ read_raster(d, instr, 0, 0, texture_at(d, d->draw.targets[0])->margin),
                             d->s->rasters[instr->raster].channel };
    return ir_reads_raster(instr->op) ? read_between(d, c, instr) : (texel_read){ 0 };
}

/* Defines source(pixel), which gives up to four values as the lanes of a vec4. */
static void print_source(draft *d, const ir_value *values, int count, bool may_overshoot)
{
    const char *lanes = "";
    print_text(&d->helpers, "vec4 source(ivec2 pixel)\n{\n");
    for (int i = 0; i < count; i++) {
        const texel_read read = read_across(d, values[i], 0, 0, may_overshoot);
        glsl_print(&d->helpers, "    float %c = %s.%c;\n", "rgba"[i], read.texel, "xyzw"[read.channel]);
    }
    for (int i = 0; i < 4; i++)
        lanes = FORMAT("%s%s%.*s", lanes, i ? ", " : "", i < count ? 1 : 3, i < count ? &"rgba"[i] : "0.0");
    glsl_print(&d->helpers, "    return vec4(%s);\n}\n\n", lanes);
}

/* ---- Writing ---- */

static glsl_delivery delivery_to(const draft *d, const glsl_texture *t)
{
    return t->role == GLSL_OUTPUT ? d->s->options->outputs[t->output].delivery : GLSL_AS_BITS;
}

static void print_store(draft *d, int target, const char *lanes)
{
    static const char *const encoders[] = {
        [IR_FLOAT32] = "floatBitsToUint", [IR_UNORM16] = "k_to_unorm16", [IR_HALF] = "k_to_half"
    };
    const glsl_texture *t = texture_at(d, d->draw.targets[target]);
    const glsl_delivery delivery = delivery_to(d, t);
    if (delivery != GLSL_AS_COLOR)
        lanes = FORMAT("%s(%s)", delivery == GLSL_AS_BITS ? encoders[t->shape.storage] : "k_srgb_to_linear", lanes);
    glsl_print(&d->body, "    kiln_target%d = %s;\n", target, lanes);
}

static const char *whole_text(draft *d)
{
    printer out = { &d->zone };
    glsl_print_parameters(&out, d->s->source->graph, d->uniforms, false);
    glsl_print(&out, "uniform ivec4 kiln_place;\n%s", d->draw.level ? "uniform int kiln_level;\n" : "");
    for (int i = 0; i < d->draw.input_count; i++) {
        const glsl_shape shape = texture_at(d, d->draw.inputs[i])->shape;
        glsl_print(&out, "uniform k_sampler kiln_input%d;\nconst ivec3 shape%d = ivec3(%d, %d, %d);\n", i, i,
                   shape.width, shape.height, shape.storage);
    }
    /* Being invariant keeps a compiler from regrouping the arithmetic, which would change what is hashed. */
    for (int i = 0; i < d->draw.target_count; i++)
        glsl_print(&out, "layout(location = %d) out %s kiln_target%d;\ninvariant kiln_target%d;\n", i,
                   delivery_to(d, texture_at(d, d->draw.targets[i])) == GLSL_AS_BITS ? "uvec4" : "vec4", i, i);
    const glsl_texture *target = texture_at(d, d->draw.targets[0]);
    const char *pixel = "ivec2(gl_FragCoord.xy) + kiln_place.zw";
    if (target->role == GLSL_SCRATCH)
        pixel = moved(d, FORMAT("%s + %s", pixel, tile_corner(d, target)), -target->margin.x, -target->margin.y);
    glsl_print(&out, "\n%svoid main()\n{\n    ivec2 pixel = %s;\n%s}\n", glsl_text_of(&d->helpers), pixel,
               glsl_text_of(&d->body));
    return glsl_text_of(&out);
}

static bool intern_shader(draft *d, const char *text)
{
    scheduler *s = d->s;
    glsl_shader shader = { .hash = hash_text(text), .uniforms = d->uniforms };
    for (hash_probe probe = { .hash = shader.hash }; hash_index_next(&s->shader_index, &probe);) {
        d->draw.shader = probe.position;
        if (same_text(s->schedule->shaders.items[probe.position].text, text))
            return true;
    }
    for (int i = 0; i < d->draw.input_count; i++)
        shader.reads_16_bits |= texture_at(d, d->draw.inputs[i])->shape.storage != IR_FLOAT32;
    d->draw.shader = (uint32_t)s->schedule->shaders.count;
    return (shader.text = zone_keep_text(s->zone, text, strlen(text))) &&
           ARRAY_PUSH(s->zone, &s->schedule->shaders, shader) &&
           hash_index_add(s->zone, &s->shader_index, shader.hash, d->draw.shader);
}

static bool finish(draft *d)
{
    scheduler *s = d->s;
    const char *text = whole_text(d);
    const bool added =
        !zone_failed(&d->zone) && intern_shader(d, text) && ARRAY_PUSH(s->zone, &s->schedule->draws, d->draw);
    return zone_close_inside(&d->zone, s->zone) && added;
}

/* For a draw whose body leaves its result in `sum`. */
static bool finish_sum(draft *d, uint32_t target)
{
    d->draw.targets[d->draw.target_count++] = target;
    print_store(d, 0, "sum");
    return finish(d) && target != NO_TEXTURE;
}

/* ---- Values ---- */

static void print_value(draft *d, glsl_code *c, ir_value value)
{
    glsl_turn_to(c, value);
    const texel_read read = read_value(d, c, value);
    if (read.texel)
        glsl_define(c, value, FORMAT("%s.%c", glsl_share(c, "vec4", read.texel), "xyzw"[read.channel]));
    else if (d->s->tables[value])
        glsl_define(
            c, value,
            FORMAT("k_look_up(%s, %s)", input(d, d->s->tables[value]), glsl_float(c, d->s->pass->code[value].args[0])));
    else
        glsl_compute(c, value);
}

bool draw_values(scheduler *s, const packet *packets, int count)
{
    draft own, *d = &own;
    begin(d, s);
    for (; d->draw.target_count < count; d->draw.target_count++)
        d->draw.targets[d->draw.target_count] = packets[d->draw.target_count].texture;
    glsl_code c;
    if (!glsl_code_begin(&c, &d->zone, s->source, s->pass, s->uses))
        return finish(d);
    c.guards_order = true;
    for (ir_value value = 0; value < s->pass->count; value++)
        if (s->uses[value])
            print_value(d, &c, value);
    d->body = c.out;
    d->uniforms = c.uniforms;
    for (int i = 0; i < count; i++) {
        const int lanes = packets[i].values.channel_count;
        const char *vector = glsl_vector(&c, packets[i].values.channels, lanes);
        print_store(d, i,
                    lanes == 4 ? vector
                               : FORMAT("vec4(%s%s)", vector,
                                        lanes == 1   ? ""
                                        : lanes == 2 ? ", 0.0, 0.0"
                                                     : ", 0.0"));
    }
    return finish(d);
}

bool draw_output(scheduler *s, const packet *output)
{
    draft own, *d = &own;
    begin(d, s);
    const int samples = s->options->samples;
    const bool clamps = s->options->outputs[texture_at(d, output->texture)->output].clamps;
    print_source(d, output->values.channels, output->values.channel_count, false);
    if (samples == 1) {
        print_text(&d->body, "    vec4 sum = source(pixel);\n");
        return finish_sum(d, output->texture);
    }
    glsl_print(&d->body,
               "    vec4 sum = vec4(0.0);\n"
               "    for (int i = 0; i < %d; i++) {\n"
               "        vec4 point = source(pixel * %d + ivec2(i / %d, i %% %d));\n"
               "        sum += %s;\n"
               "    }\n"
               "    sum /= %d.0;\n",
               samples * samples, samples, samples, samples,
               clamps ? "min(mix(vec4(0.0), point, greaterThan(point, vec4(0.0))), 1.0)" : "point", samples * samples);
    return finish_sum(d, output->texture);
}

bool draw_mip_level(scheduler *s, uint32_t texture, int level)
{
    draft own, *d = &own;
    begin(d, s);
    d->draw.level = level;
    glsl_print(&d->body, "    vec4 sum = k_reduce(%s, pixel, kiln_level);\n", input(d, texture));
    return finish_sum(d, texture);
}

/* ---- Blurs, in the steps of cpu/blur.c ---- */

typedef struct blur_chain {
    scheduler *s;
    ir_value inputs[4];
    int count;
    uint32_t latest; /* the texture that the last step filled */
    int row_shift;
} blur_chain;

static void begin_step(draft *d, const blur_chain *b)
{
    begin(d, b->s);
    if (b->latest)
        glsl_print(&d->helpers, "vec4 source(ivec2 pixel) { return %s; }\n\n", read_scratch(d, b->latest, 0, 0, false));
    else
        print_source(d, b->inputs, b->count, b->row_shift > 0);
}

static bool finish_step(draft *d, blur_chain *b, ir_margin margin)
{
    return finish_sum(d, b->latest = add_scratch(b->s, b->count, margin, b->row_shift));
}

static bool weigh(blur_chain *b, const float *weights, int radius, int dx, int dy, ir_margin margin)
{
    draft own, *d = &own;
    begin_step(d, b);
    glsl_print(&d->body, "    const float weights[%d] = float[](", radius + 1);
    for (int k = 0; k <= radius; k++)
        glsl_print(&d->body, "%s%s", !k ? "" : k % 6 ? ", " : ",\n        ", glsl_number(&d->zone, weights[k]));
    glsl_print(&d->body,
               ");\n"
               "    vec4 sum = source(pixel) * weights[0];\n"
               "    for (int k = 1; k <= %d; k++)\n"
               "        sum += (source(pixel - k * ivec2(%d, %d)) + source(pixel + k * ivec2(%d, %d))) * weights[k];\n",
               radius, dx, dy, dx, dy);
    return finish_step(d, b, margin);
}

static bool drop_rows(blur_chain *b, ir_margin margin)
{
    draft own, *d = &own;
    begin_step(d, b);
    glsl_print(&d->body,
               "    const int spacing = %d;\n"
               "    vec4 sum = vec4(0.0);\n"
               "    for (int k = 1 - 2 * spacing; k < 2 * spacing; k++)\n"
               "        sum += source(ivec2(pixel.x, pixel.y * spacing + k)) * k_b_spline(float(k) / float(spacing));\n"
               "    sum /= float(spacing);\n",
               1 << b->row_shift);
    return finish_step(d, b, margin);
}

static bool restore_rows(blur_chain *b, ir_margin margin)
{
    draft own, *d = &own;
    begin_step(d, b);
    glsl_print(&d->body,
               "    const int shift = %d;\n"
               "    vec4 sum = vec4(0.0);\n"
               "    for (int k = -1; k <= 2; k++) {\n"
               "        int row = (pixel.y >> shift) + k;\n"
               "        sum += source(ivec2(pixel.x, row)) * k_b_spline(float(pixel.y - (row << shift)) / float(1 << "
               "shift));\n"
               "    }\n",
               b->row_shift);
    b->row_shift = 0;
    return finish_step(d, b, margin);
}

bool draw_blurs(scheduler *s, const ir_value *blurs, int count)
{
    static const float binomial[] = { 6 / 16.0f, 4 / 16.0f, 1 / 16.0f };
    const ir_instr *first = &s->pass->code[blurs[0]];
    const ir_blur_kernels *kernels = first->data;
    const ir_kernel *across = &kernels->across, *down = &kernels->down;
    const ir_margin wanted = s->pass->margins[blurs[0]];
    blur_chain b = { s, .count = count, .row_shift = down->level };
    for (int i = 0; i < count; i++)
        b.inputs[i] = s->pass->code[blurs[i]].args[0];

    /* Restoring a row takes two kept ones on either side, and a tile may start anywhere between two. */
    ir_margin margin = { wanted.x + first->dx, down->level ? (wanted.y >> down->level) + 4 : wanted.y };
    if (down->level && !drop_rows(&b, (ir_margin){ margin.x, margin.y + down->radius }))
        return false;
    if (down->radius && !weigh(&b, down->weights, down->radius, 0, 1, margin))
        return false;
    for (int level = 0; level < across->level; level++) {
        margin.x -= 2 << level;
        if (!weigh(&b, binomial, 2, 1 << level, 0, margin))
            return false;
    }
    margin.x = wanted.x;
    if (across->radius && !weigh(&b, across->weights, across->radius, 1 << across->level, 0, margin))
        return false;
    if (down->level && !restore_rows(&b, wanted))
        return false;
    for (int i = 0; i < count; i++)
        s->stored[blurs[i]] = (location){ b.latest, i };
    return true;
}
