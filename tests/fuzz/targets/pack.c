#include "formats/pack/pack.h"
#include "fuzz/mutation.h"
#include "ops/outline.h"
#include "pack/format.h"

#include <math.h>

static kiln_recipe *unpack(const uint8_t *data, size_t size, kiln_error *error)
{
    kiln_load_options options = fuzz_options;
    options.name = kiln_pack_name(data, size, 1);
    return kiln_recipe_unpack(data, size, &options, error);
}

void fuzz_one(bytes input, bool fully)
{
    kiln_error error = { 0 };
    use_recipe(unpack(input.data, input.size, &error), &error, fully);
}

/* What JSON cannot say: a repeated key, a number that is not finite, text that is not UTF-8. */
static void spoil(mutator *m, doc *value)
{
    while (doc_count(value)) {
        doc *item = &value->items[draw_below(m, value->count)];
        if (draw_below(m, 8) == 0) {
            item->key = value->items[draw_below(m, value->count)].key;
            return;
        }
        value = item;
    }
    if (value->kind == DOC_NUMBER)
        value->number = draw_below(m, 2) ? NAN : -INFINITY;
    if (value->kind == DOC_TEXT && value->count)
        ((char *)value->text)[draw_below(m, value->count)] = (char)(1 + draw_below(m, 255));
}

static void mutate_resource(mutator *m, const loaded_resource *resource)
{
    if (resource->request.kind == RESOURCE_MESH) {
        const mesh *shape = &((const mesh_file *)resource->value)->mesh;
        if (shape->vertex_count)
            shape->positions[draw_below(m, shape->vertex_count)].y = draw_number(m, 1);
        if (shape->corner_count && draw_below(m, 2))
            shape->vertices[draw_below(m, shape->corner_count)] = (uint32_t)draw_below(m, shape->vertex_count);
    } else if (resource->request.kind == RESOURCE_TEXT) {
        shaped_text *text = (shaped_text *)resource->value;
        shaped_line *line = (shaped_line *)&text->lines[draw_below(m, text->line_count)];
        shaped_glyph *glyph = line->glyph_count ? (shaped_glyph *)&text->glyphs[line->first_glyph] : NULL;
        double *lengths[] = { &text->ascent, &text->line_gap, &line->width, glyph ? &glyph->origin.x : &text->descent,
                              glyph && glyph->curve_count ? (double *)&text->curves[glyph->first_curve].points[3].y
                                                          : &text->descent };
        *lengths[draw_below(m, COUNT_OF(lengths))] = fmod(draw_number(m, 1), 1e9);
    } else if (is_import(resource->request.kind)) {
        doc *root = &((imported_recipe *)resource->value)->root;
        mutate_doc(m, root, root);
    }
}

/* One changed byte garbles the rest of the stream, so half of the changes are made to what it holds. */
static size_t mutate_contents(uint8_t *data, size_t size, size_t capacity, unsigned seed)
{
    mutator m = mutator_open(seed);
    kiln_recipe *recipe = unpack(data, size, NULL);
    bytes pack = { 0 };
    if (recipe) {
        if (recipe->resources.count && draw_below(&m, 2))
            mutate_resource(&m, &recipe->resources.items[draw_below(&m, recipe->resources.count)]);
        else if (draw_below(&m, 2))
            spoil(&m, &recipe->root);
        else
            mutate_doc(&m, &recipe->root, &recipe->root);
        pack_write(&m.zone, &(pack_entry){ NULL, recipe }, 1, (pack_options){ KEEP_ALL }, &pack);
    }
    kiln_recipe_free(recipe);
    return mutator_close(&m, pack, data, capacity);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed)
{
    const size_t fresh = seed % 2 ? mutate_contents(data, size, capacity, seed) : 0;
    size = fresh ? fresh : LLVMFuzzerMutate(data, size, capacity);
    for (int i = 0; i < 4 && size >= PACK_NAMES_AT; i++)
        data[PACK_CHECKSUM_AT + i] = (uint8_t)(pack_checksum(data + PACK_NAMES_AT, size - PACK_NAMES_AT) >> 8 * i);
    return size;
}
