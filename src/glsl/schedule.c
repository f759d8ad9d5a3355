/* Decides what is stored, in which texture, and by which draw. */
#include "glsl/scheduler.h"

#include <stdlib.h>

/* Past this, a search in a texture beats comparing with every key. */
enum { LONGEST_PRINTED_RAMP = 24 };

typedef ARRAY(packet) packet_list;
typedef ARRAY(ir_value) value_list;

/* ---- Textures ---- */

static int channels_to_hold(int count)
{
    return count == 3 ? 4 : count;
}

static uint32_t add_texture(scheduler *s, glsl_texture texture)
{
    texture.shape.channels = channels_to_hold(texture.shape.channels);
    texture.shape.levels = 1;
    texture.first_draw = SIZE_MAX;
    return ARRAY_PUSH(s->zone, &s->schedule->textures, texture) ? (uint32_t)s->schedule->textures.count - 1
                                                                : NO_TEXTURE;
}

uint32_t add_scratch(scheduler *s, int channels, ir_margin margin, int row_shift)
{
    const int rows = ((s->grid.tile_height - 1) >> row_shift) + 1;
    return add_texture(
        s, (glsl_texture){
               GLSL_SCRATCH, { s->grid.tile_width + 2 * margin.x, rows + 2 * margin.y, channels }, margin, row_shift });
}

static uint32_t picture_texture(scheduler *s, ir_picture_source source)
{
    const picture *p = source.picture;
    for (uint32_t i = 1; i < s->schedule->textures.count; i++) {
        const picture *known = s->schedule->textures.items[i].source.picture;
        if (known == p || (known && p->pixels && known->pixels == p->pixels))
            return i;
    }
    const glsl_shape shape = { p->width, p->height, p->channels,
                               .storage = p->type == KILN_F32 ? IR_FLOAT32 : IR_UNORM16 };
    return add_texture(s, (glsl_texture){ GLSL_PICTURE, shape, .source = source });
}

static uint32_t ramp_texture(scheduler *s, const ir_instr *ramp, int keys)
{
    picture *p = ZONE_KEEP(s->zone, picture, 1);
    if (!p)
        return NO_TEXTURE;
    *p = (picture){ keys, 1, 3, KILN_F32, ramp->data_size, (void *)ramp->data };
    return picture_texture(s, (ir_picture_source){ .picture = p });
}

void *glsl_picture_texels(zone *z, const glsl_texture *texture)
{
    picture given;
    if (!ir_picture_pixels(z, &texture->source, &given))
        return NULL;
    const picture *p = &given;
    void *texels = zone_alloc(z, (size_t)p->width * (size_t)p->height, glsl_texel_size(texture->shape));
    size_t to = 0;
    for (int y = 0; texels && y < p->height; y++) {
        const void *row = picture_row(p, y);
        for (int x = 0, from = 0; x < p->width; x++, to += (size_t)texture->shape.channels) {
            for (int c = 0; c < p->channels; c++, from++) {
                if (p->type == KILN_F32)
                    ((float *)texels)[to + c] = ((const float *)row)[from];
                else
                    ((uint16_t *)texels)[to + c] =
                        p->type == KILN_U8 ? ((const uint8_t *)row)[from] * 257 : ((const uint16_t *)row)[from];
            }
        }
    }
    if (texture->source.paint)
        zone_free(z, given.pixels);
    return texels;
}

/* A pass of its own for each level, since each has a size of its own. */
static bool add_mip_levels(scheduler *s, uint32_t texture)
{
    glsl_shape *shape = &s->schedule->textures.items[texture].shape;
    while (MIN(MAX(shape->width, shape->height), s->options->longest_side) >> shape->levels) {
        const int width = glsl_level_side(shape->width, shape->levels),
                  height = glsl_level_side(shape->height, shape->levels);
        const size_t draw = s->schedule->draws.count;
        if (!draw_mip_level(s, texture, shape->levels++) ||
            !ARRAY_PUSH(s->zone, &s->schedule->passes, (glsl_pass){ width, height, width, height, draw, draw + 1 }))
            return false;
    }
    return true;
}

static bool prepare_input(scheduler *s, ir_value value)
{
    const ir_instr *instr = &s->pass->code[value];
    const int keys = (int)(instr->data_size / sizeof(ir_ramp_key));
    if (instr->op == IR_RAMP && keys > LONGEST_PRINTED_RAMP)
        return (s->tables[value] = ramp_texture(s, instr, keys)) != NO_TEXTURE;
    if (!ir_reads_raster(instr->op))
        return true;
    location *at = &s->rasters[instr->raster];
    const ir_instr *given = s->source->plan.rasters.items[instr->raster].picture;
    if (!at->texture)
        *at = (location){ picture_texture(s, *(const ir_picture_source *)given->data), (int)given->bits };
    return at->texture && (instr->op != IR_FOOTPRINT || add_mip_levels(s, at->texture));
}

/* ---- One draw's share of the values ---- */

static bool reads_other_pixels(const ir_instr *instr)
{
    return instr->op == IR_NEIGHBOUR || instr->op == IR_BLUR;
}

static int computed_arg_count(const scheduler *s, ir_value value)
{
    const ir_instr *instr = &s->pass->code[value];
    return found_at(s, value).texture || reads_other_pixels(instr) ? 0 : instr->arg_count;
}

static void count_uses(scheduler *s, const packet *packets, int count)
{
    memset(s->uses, 0, s->pass->count * sizeof *s->uses);
    for (const packet *p = packets; p < packets + count; p++)
        for (int c = 0; c < p->values.channel_count; c++)
            s->uses[p->values.channels[c]]++;
    for (ir_value value = (ir_value)s->pass->count; value-- > 0;)
        for (int a = 0; s->uses[value] && a < computed_arg_count(s, value); a++)
            s->uses[s->pass->code[value].args[a]]++;
}

static uint32_t texture_read_for(const scheduler *s, ir_value value)
{
    const ir_instr *instr = &s->pass->code[value];
    if (found_at(s, value).texture)
        return found_at(s, value).texture;
    if (instr->op == IR_NEIGHBOUR && s->stored[instr->args[0]].texture)
        return s->stored[instr->args[0]].texture;
    if (instr->op == IR_NEIGHBOUR)
        instr = &s->pass->code[instr->args[0]];
    return ir_reads_raster(instr->op) ? s->rasters[instr->raster].texture : s->tables[value];
}

/* The first used value that needs one texture more than a shader may have, or the count of values. */
static ir_value first_past_inputs(const scheduler *s)
{
    uint32_t inputs[GLSL_MOST_INPUTS];
    ir_value value = 0;
    for (int count = 0; value < s->pass->count; value++) {
        const uint32_t texture = s->uses[value] ? texture_read_for(s, value) : NO_TEXTURE;
        int unit = 0;
        while (unit < count && inputs[unit] != texture)
            unit++;
        if (texture && unit == GLSL_MOST_INPUTS)
            break;
        if (texture && unit == count)
            inputs[count++] = texture;
    }
    return value;
}

static bool pack_in_scratch(scheduler *s, const ir_value *values, size_t count, ir_margin margin, packet_list *packets)
{
    for (size_t i = 0; i < count; i += 4) {
        packet p = { .values.channel_count = (int)MIN(count - i, 4) };
        memcpy(p.values.channels, values + i, (size_t)p.values.channel_count * sizeof *values);
        if (!(p.texture = add_scratch(s, p.values.channel_count, margin, 0)) || !ARRAY_PUSH(s->zone, packets, p))
            return false;
    }
    return true;
}

static void note_locations(location *locations, const packet *packets, size_t count)
{
    for (const packet *p = packets; p < packets + count; p++)
        for (int c = 0; c < p->values.channel_count; c++)
            locations[p->values.channels[c]] = (location){ p->texture, c };
}

/* The values before `cut` that the rest of the draw reads. */
static bool list_live(scheduler *s, const packet *packets, int count, ir_value cut, value_list *live)
{
    bool *read = ZONE_NEW(s->zone, bool, s->pass->count);
    if (!read)
        return false;
    for (const packet *p = packets; p < packets + count; p++)
        for (int c = 0; c < p->values.channel_count; c++)
            read[p->values.channels[c]] = true;
    for (ir_value value = (ir_value)s->pass->count; value-- > 0 && !zone_failed(s->zone);) {
        const ir_instr *instr = &s->pass->code[value];
        const bool can_be_stored = instr->variance == IR_GENERAL && instr->op != IR_NOISE && instr->op != IR_VORONOI;
        if (read[value] && value < cut && can_be_stored)
            (void)ARRAY_PUSH(s->zone, live, value);
        else
            for (int a = 0; read[value] && a < computed_arg_count(s, value); a++)
                read[instr->args[a]] = true;
    }
    zone_free(s->zone, read);
    return !zone_failed(s->zone);
}

/* Draws what comes before `cut` ahead, packed into fewer textures than it reads. */
static bool spill(scheduler *s, const packet *packets, int count, ir_value cut)
{
    value_list live = { 0 };
    packet_list ahead = { 0 };
    if (!list_live(s, packets, count, cut, &live) ||
        !pack_in_scratch(s, live.items, live.count, s->schedule->textures.items[packets->texture].margin, &ahead))
        return false;
    for (size_t i = 0; i < ahead.count; i += (size_t)s->options->most_targets) {
        const int share = (int)MIN(ahead.count - i, (size_t)s->options->most_targets);
        count_uses(s, ahead.items + i, share);
        if (!draw_values(s, ahead.items + i, share))
            return false;
    }
    note_locations(s->spilled, ahead.items, ahead.count);
    return true;
}

/* Leaves `uses` counted for the packets. */
static bool fit_inputs(scheduler *s, const packet *packets, int count)
{
    for (ir_value cut = 0, last_cut = 0;; last_cut = cut) {
        count_uses(s, packets, count);
        if ((cut = first_past_inputs(s)) == s->pass->count)
            return true;
        if (cut <= last_cut)
            return zone_fail(s->zone, KILN_UNSUPPORTED,
                             "the recipe combines more rasters at once than the %d textures of a shader can hold; put "
                             "a `raster` after some of them, or bake on the CPU",
                             GLSL_MOST_INPUTS);
        if (!spill(s, packets, count, cut))
            return false;
    }
}

static bool draw_packets(scheduler *s, const packet_list *packets)
{
    for (size_t i = 0; i < packets->count; i += (size_t)s->options->most_targets) {
        const packet *first = packets->items + i;
        const int share = (int)MIN(packets->count - i, (size_t)s->options->most_targets);
        if (!fit_inputs(s, first, share) || !draw_values(s, first, share))
            return false;
        memset(s->spilled, 0, s->pass->count * sizeof *s->spilled);
        if (s->schedule->textures.items[first->texture].role == GLSL_SCRATCH)
            note_locations(s->stored, first, (size_t)share);
    }
    return true;
}

static bool store_values(scheduler *s, const value_list *values, ir_margin margin)
{
    packet_list packets = { 0 };
    const bool stored = pack_in_scratch(s, values->items, values->count, margin, &packets) && draw_packets(s, &packets);
    zone_free(s->zone, packets.items);
    return stored;
}

/* ---- Stages: the values of one margin ---- */

typedef struct to_store {
    ir_margin margin;
    uint64_t kernel; /* stands for a blur's; 0 for any other value */
    ir_value value;
} to_store;

/* The widest margin first, and within one its blurs, which the rest may read. */
static int compare_to_store(const void *left, const void *right)
{
    const to_store *a = left, *b = right;
    if (!same_margin(a->margin, b->margin))
        return a->margin.x != b->margin.x ? b->margin.x - a->margin.x : b->margin.y - a->margin.y;
    return a->kernel != b->kernel ? (a->kernel < b->kernel ? 1 : -1) : (a->value > b->value) - (a->value < b->value);
}

/* What is costly and crosses into another stage is stored. The rest is computed again where it is needed. */
static void note_read(const ir_pass *pass, ir_value value, ir_margin reader, bool across_pixels, bool *is_stored)
{
    const ir_instr *instr = &pass->code[value];
    const bool is_cheap = instr->variance != IR_GENERAL || instr->op == IR_NEIGHBOUR;
    if (instr->op != IR_FETCH)
        is_stored[value] |= across_pixels || (!is_cheap && !same_margin(pass->margins[value], reader));
}

static to_store *list_stored(scheduler *s, size_t *count)
{
    const ir_pass *pass = s->pass;
    bool *is_stored = ZONE_NEW(s->zone, bool, pass->count);
    to_store *list = ZONE_NEW(s->zone, to_store, pass->count);
    if (!is_stored || !list)
        return NULL;
    for (const ir_target *t = pass->targets.items; t < ARRAY_END(&pass->targets); t++)
        for (int c = 0; c < t->values.channel_count; c++)
            note_read(pass, t->values.channels[c], (ir_margin){ 0 }, false, is_stored);
    for (ir_value value = (ir_value)pass->count; value-- > 0;) {
        const ir_instr *instr = &pass->code[value];
        for (int a = 0; a < instr->arg_count; a++)
            note_read(pass, instr->args[a], pass->margins[value], reads_other_pixels(instr), is_stored);
        if (instr->op == IR_BLUR)
            list[(*count)++] =
                (to_store){ pass->margins[value], hash_bytes(0, instr->data, instr->data_size) | 1, value };
        else if (is_stored[value])
            list[(*count)++] = (to_store){ pass->margins[value], 0, value };
    }
    zone_free(s->zone, is_stored);
    qsort(list, *count, sizeof *list, compare_to_store);
    return list;
}

static bool draw_stages(scheduler *s)
{
    size_t count = 0;
    to_store *list = list_stored(s, &count);
    value_list group = { 0 };
    for (size_t i = 0; list && i < count; i++) {
        const to_store *t = &list[i];
        if (!ARRAY_PUSH(s->zone, &group, t->value))
            return false;
        if (i + 1 < count && same_margin(t[1].margin, t->margin) && t[1].kernel == t->kernel &&
            !(t->kernel && group.count == 4))
            continue;
        if (!(t->kernel ? draw_blurs(s, group.items, (int)group.count) : store_values(s, &group, t->margin)))
            return false;
        group.count = 0;
    }
    zone_free(s->zone, group.items);
    zone_free(s->zone, list);
    return !zone_failed(s->zone);
}

/* ---- What a pass is for ---- */

static bool draw_rasters(scheduler *s)
{
    packet_list packets = { 0 };
    for (ir_storage storage = IR_FLOAT32; storage <= IR_HALF; storage++) {
        int channel = 0;
        for (const ir_target *t = s->pass->targets.items; t < ARRAY_END(&s->pass->targets); t++) {
            if (s->source->plan.rasters.items[t->index].grid.storage != storage)
                continue;
            const glsl_texture fresh = { GLSL_RASTER, { s->grid.width, s->grid.height, .storage = storage } };
            if ((channel == 0 && !ARRAY_PUSH(s->zone, &packets, (packet){ add_texture(s, fresh) })) ||
                zone_failed(s->zone))
                return false;
            packet *p = &ARRAY_LAST(&packets);
            p->values.channels[p->values.channel_count++] = t->values.channels[0];
            s->schedule->textures.items[p->texture].shape.channels = channels_to_hold(p->values.channel_count);
            s->rasters[t->index] = (location){ p->texture, channel };
            channel = (channel + 1) % 4;
        }
    }
    const bool drawn = draw_packets(s, &packets);
    zone_free(s->zone, packets.items);
    return drawn;
}

static bool store_for_outputs(scheduler *s, const packet_list *outputs)
{
    value_list values = { 0 };
    for (const packet *p = outputs->items; p < ARRAY_END(outputs); p++) {
        for (int c = 0; c < p->values.channel_count; c++) {
            const ir_value value = p->values.channels[c];
            size_t seen = 0;
            while (seen < values.count && values.items[seen] != value)
                seen++;
            if (seen == values.count && !s->stored[value].texture && !ARRAY_PUSH(s->zone, &values, value))
                return false;
        }
    }
    return store_values(s, &values, (ir_margin){ 0 });
}

static bool draw_outputs(scheduler *s)
{
    const int samples = s->options->samples;
    packet_list outputs = { 0 };
    for (const ir_target *t = s->pass->targets.items; t < ARRAY_END(&s->pass->targets); t++) {
        const glsl_texture texture = { GLSL_OUTPUT,
                                       { s->grid.tile_width / samples, s->grid.tile_height / samples, 4 },
                                       .output = t->index };
        if (!ARRAY_PUSH(s->zone, &outputs, (packet){ add_texture(s, texture), t->values }) || zone_failed(s->zone))
            return false;
    }
    if (samples == 1 && outputs.count <= (size_t)s->options->most_targets)
        return draw_packets(s, &outputs);
    if (!store_for_outputs(s, &outputs))
        return false;
    for (size_t i = 0; i < outputs.count; i++)
        if (!draw_output(s, &outputs.items[i]))
            return false;
    return true;
}

/* ---- Passes ---- */

/* Tiles of one size, whole pixels each. A tile much smaller than its margin would spend its time there. */
static int tile_length(const glsl_options *options, int length, int margin, int samples)
{
    const int room = options->longest_side - 2 * margin;
    const int wanted = MIN(MAX(options->tile_side, 4 * margin), room >= 2 * margin ? room : options->longest_side);
    const int pixels = length / samples, most = MAX(wanted / samples, 1), tiles = (pixels + most - 1) / most;
    return (pixels + tiles - 1) / tiles * samples;
}

static glsl_pass grid_for(const scheduler *s, int samples)
{
    const ir_pass *pass = s->pass;
    ir_margin widest = { 0 };
    for (size_t i = 0; i < pass->count; i++)
        widest = (ir_margin){ MAX(widest.x, pass->margins[i].x), MAX(widest.y, pass->margins[i].y) };
    return (glsl_pass){ pass->width, pass->height, tile_length(s->options, pass->width, widest.x, samples),
                        tile_length(s->options, pass->height, widest.y, samples) };
}

static bool add_pass(scheduler *s, const ir_pass *pass, bool is_last)
{
    s->pass = pass;
    s->grid = grid_for(s, is_last ? s->options->samples : 1);
    memset(s->stored, 0, pass->count * sizeof *s->stored);
    memset(s->tables, 0, pass->count * sizeof *s->tables);
    for (ir_value value = 0; value < pass->count; value++)
        if (!prepare_input(s, value))
            return false;
    s->grid.first_draw = s->schedule->draws.count;
    if (!draw_stages(s) || !(is_last ? draw_outputs(s) : draw_rasters(s)))
        return false;
    s->grid.end_draw = s->schedule->draws.count;
    return ARRAY_PUSH(s->zone, &s->schedule->passes, s->grid);
}

/* Scratch starts afresh with each tile. Anything else has to last through all the tiles of a pass. */
static void note_use(glsl_texture *t, const glsl_pass *pass, size_t draw)
{
    const bool tiled = pass->tile_width < pass->width || pass->tile_height < pass->height;
    const bool lasts = tiled && t->role != GLSL_SCRATCH;
    t->first_draw = MIN(t->first_draw, lasts ? pass->first_draw : draw);
    t->last_draw = lasts ? pass->end_draw - 1 : draw;
}

static void note_lifetimes(glsl_schedule *schedule)
{
    for (const glsl_pass *pass = schedule->passes.items; pass < ARRAY_END(&schedule->passes); pass++) {
        for (size_t i = pass->first_draw; i < pass->end_draw; i++) {
            const glsl_draw *draw = &schedule->draws.items[i];
            for (int k = 0; k < draw->input_count; k++)
                note_use(&schedule->textures.items[draw->inputs[k]], pass, i);
            for (int k = 0; k < draw->target_count; k++)
                note_use(&schedule->textures.items[draw->targets[k]], pass, i);
        }
    }
}

bool glsl_schedule_make(zone *z, const glsl_source *source, const glsl_options *options, glsl_schedule *schedule)
{
    const ir_plan *plan = &source->plan;
    size_t most = 0;
    for (size_t i = 0; i < plan->passes.count; i++)
        most = MAX(most, plan->passes.items[i].count);
    *schedule = (glsl_schedule){ 0 };
    scheduler s = { z,
                    source,
                    options,
                    schedule,
                    .rasters = ZONE_NEW(z, location, plan->rasters.count),
                    .stored = ZONE_NEW(z, location, most),
                    .spilled = ZONE_NEW(z, location, most),
                    .tables = ZONE_NEW(z, uint32_t, most),
                    .uses = ZONE_NEW(z, uint32_t, most) };
    add_texture(&s, (glsl_texture){ 0 });
    for (size_t i = 0; i < plan->passes.count; i++)
        if (zone_failed(z) || !add_pass(&s, &plan->passes.items[i], i + 1 == plan->passes.count))
            return false;
    note_lifetimes(schedule);
    for (size_t i = 0; i < schedule->textures.count; i++) {
        const glsl_shape shape = schedule->textures.items[i].shape;
        schedule->paged |= MAX(shape.width, shape.height) > options->longest_side;
    }
    return true;
}
