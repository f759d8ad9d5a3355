#include "cli/export_pack.h"

#include "cli/inputs.h"
#include "cli/report.h"
#include "formats/pack/pack.h"
#include "formats/printer.h"

#include <math.h>
#include <stdlib.h>

enum { COMPARED_SIZE = 512, BYTES_A_LINE = 24 };

/* ---- The error of --quantize ---- */

static bool bake_one(const command *c, const kiln_recipe *recipe, kiln_output output, zone *z, picture *p)
{
    kiln_bake_options options = c->bake;
    options.width = options.width ? options.width : MIN(output.width, COMPARED_SIZE);
    options.height = options.height ? options.height : MIN(output.height, COMPARED_SIZE);
    *p = (picture){ options.width, options.height, output.channels, KILN_U8 };
    return picture_allocate(z, p) && kiln_bake(recipe, &(kiln_image){ output.name, p->pixels, .stride = p->stride }, 1,
                                               &options, &z->error) == KILN_OK;
}

static void report_pixels(const char *label, const char *output, const picture *exact, const picture *rough)
{
    int largest = 0;
    double squares = 0;
    for (int y = 0; y < exact->height; y++) {
        const uint8_t *a = picture_row(exact, y), *b = picture_row(rough, y);
        for (size_t i = 0; i < picture_row_size(exact); i++) {
            const int miss = abs(a[i] - b[i]);
            largest = MAX(largest, miss);
            squares += miss * miss;
        }
    }
    fprintf(stderr, "%s: %s: quantizing error of at most %d in 255, RMS %.2f, at %dx%d\n", shown(label).text,
            shown(output).text, largest, sqrt(squares / (double)picture_row_size(exact) / exact->height), exact->width,
            exact->height);
}

/* The farthest that a vertex is from its twin, at rest and in world space; -1 if they do not pair up. */
static double farthest_move(zone *z, kiln_scene *const scenes[2], kiln_pose *const poses[2])
{
    double farthest = kiln_part_count(scenes[0]) == kiln_part_count(scenes[1]) ? 0 : -1;
    for (size_t part = 0; farthest >= 0 && part < kiln_part_count(scenes[0]); part++) {
        const size_t count = kiln_part_at(scenes[0], part).vertex_count;
        float *a = count == kiln_part_at(scenes[1], part).vertex_count ? ZONE_NEW(z, float, 6 * count) : NULL;
        if (!a)
            return -1;
        float *b = a + 3 * count;
        kiln_pose_vertices(poses[0], part, a, NULL, NULL);
        kiln_pose_vertices(poses[1], part, b, NULL, NULL);
        for (size_t i = 0; i < 3 * count; i += 3)
            farthest = fmax(farthest, hypotf(hypotf(a[i] - b[i], a[i + 1] - b[i + 1]), a[i + 2] - b[i + 2]));
        zone_free(z, a);
    }
    return farthest;
}

static void report_vertices(const command *c, const char *label, const kiln_recipe *const recipes[2], zone *z)
{
    const kiln_build_options options = { .threads = c->bake.threads, .seed = c->bake.seed };
    kiln_scene *scenes[2] = { 0 };
    kiln_pose *poses[2] = { 0 };
    for (int i = 0; i < 2 && !zone_failed(z); i++)
        if ((scenes[i] = kiln_build(recipes[i], &options, &z->error)))
            poses[i] = kiln_pose_create(scenes[i], &z->error);
    const double farthest = zone_failed(z) ? 0 : farthest_move(z, scenes, poses);
    if (!zone_failed(z) && farthest < 0)
        fprintf(stderr, "%s: meshes: quantizing error changes the count of vertices\n", shown(label).text);
    else if (!zone_failed(z))
        fprintf(stderr, "%s: meshes: quantizing error moves a vertex by at most %.3g\n", shown(label).text, farthest);
    for (int i = 0; i < 2; i++) {
        kiln_pose_free(poses[i]);
        kiln_scene_free(scenes[i]);
    }
}

static bool report_loss(command *c, const pack_entry *entry, const kiln_recipe *packed)
{
    for (size_t i = 0; i < kiln_output_count(packed) && !zone_failed(&c->zone); i++) {
        const kiln_output output = kiln_output_at(packed, i);
        picture exact = { 0 }, rough = { 0 };
        if (bake_one(c, entry->recipe, output, &c->zone, &exact) && bake_one(c, packed, output, &c->zone, &rough))
            report_pixels(entry->name, output.name, &exact, &rough);
        zone_free(&c->zone, exact.pixels);
        zone_free(&c->zone, rough.pixels);
    }
    if (packed->graph.model.meshes.count)
        report_vertices(c, entry->name, (const kiln_recipe *[]){ entry->recipe, packed }, &c->zone);
    return !zone_failed(&c->zone);
}

/* ---- Packing ---- */

static unsigned read_keep(const command *c)
{
    static const char *const names[] = { "descriptions", "unused", "extras", "all" };
    static const unsigned flags[] = { KEEP_DESCRIPTIONS, KEEP_UNUSED, KEEP_EXTRAS, KEEP_ALL };
    unsigned keep = KEEP_KEYS;
    const char *list;
    for (size_t cursor = 0; (list = option_next(c, "keep", &cursor));) {
        for (size_t length; *list; list += length + (list[length] == ',')) {
            length = strcspn(list, ",");
            size_t i = 0;
            while (i < COUNT_OF(names) && (strlen(names[i]) != length || strncmp(list, names[i], length) != 0))
                i++;
            if (i == COUNT_OF(names))
                usage_error(c, "--keep takes descriptions, unused, extras or all, not \"%.*s\"", (int)length, list);
            keep |= flags[i];
        }
    }
    return option_text(c, "drop-keys") ? keep & ~(unsigned)KEEP_KEYS : keep;
}

static pack_options read_options(const command *c)
{
    static const char *const for_models[] = { "mesh", "animation", "time", "simplify" };
    static const char *const for_baking[] = { "size", "seed", "samples" };
    const pack_options options = { read_keep(c), option_text(c, "quantize") != NULL };
    for (size_t i = 0; i < COUNT_OF(for_models); i++)
        if (option_text(c, for_models[i]))
            usage_error(c, "a pack holds the whole recipe; leave out --%s", for_models[i]);
    for (size_t i = 0; i < COUNT_OF(for_baking) && !options.quantize; i++)
        if (option_text(c, for_baking[i]))
            usage_error(c, "a pack does not hold --%s; give it when you bake", for_baking[i]);
    return options;
}

/* Loads the pack as the runtime alone will. The last recipe takes reading all of it. */
static bool check_pack(command *c, const pack_entry *entries, bytes pack, bool quantized)
{
    for (size_t i = quantized ? 0 : c->inputs.count - 1; i < c->inputs.count && !zone_failed(&c->zone); i++) {
        const kiln_load_options options = { .limits = c->load.limits, .name = entries[i].name };
        kiln_recipe *packed = kiln_recipe_unpack(pack.data, pack.size, &options, &c->zone.error);
        if (packed && quantized)
            report_loss(c, &entries[i], packed);
        kiln_recipe_free(packed);
    }
    return !zone_failed(&c->zone);
}

/* Reports its own errors. */
static bool make_pack(command *c, const char *file, bytes *pack)
{
    const pack_options options = read_options(c);
    pack_entry *entries = ZONE_KEEP(&c->zone, pack_entry, c->inputs.count);
    size_t count = 0;
    for (const char *path; entries && count < c->inputs.count; count++) {
        if (!(entries[count].recipe = input_open_recipe(c, c->inputs.items[count], &path)))
            break;
        entries[count].name = input_stem(c, path);
    }
    const bool made = count == c->inputs.count && pack_write(&c->zone, entries, count, options, pack) &&
                      check_pack(c, entries, *pack, options.quantize);
    if (zone_failed(&c->zone))
        report_error(file, &c->zone.error);
    while (count)
        kiln_recipe_free((kiln_recipe *)entries[--count].recipe);
    return made;
}

static bool make_folder_of(zone *z, const char *file)
{
    const char *folder = zone_failed(z) ? NULL : path_directory(z, file);
    return folder && directory_make(z, folder);
}

static int save(command *c, const char *file, bytes contents)
{
    const bool saved = make_folder_of(&c->zone, file) && file_write(&c->zone, file, &contents, 1);
    return saved ? 0 : report_error(file, &c->zone.error);
}

int export_pack(command *c, const char *file)
{
    bytes pack;
    return make_pack(c, file, &pack) ? save(c, file, pack) : EXIT_BAD_INPUT;
}

/* The ending keeps a file named "float.h" or "sin.h" clear of C's own names. */
static void print_array_name(printer *out, const char *stem)
{
    for (const char *at = stem; *at; at++) {
        const bool letter = (*at | 0x20) >= 'a' && (*at | 0x20) <= 'z', digit = *at >= '0' && *at <= '9';
        print_text(out, at == stem && !letter ? "pack_" : "");
        print_text(out, letter || digit ? (char[]){ *at, 0 } : "_");
    }
    print_text(out, "_kiln");
}

bytes pack_as_header(command *c, const char *file, bytes pack)
{
    printer out = { &c->zone };
    print_text(&out,
               "/* Made by `kiln export`, for kiln_recipe_unpack. */\n#pragma once\n\nstatic const unsigned char ");
    print_array_name(&out, input_stem(c, file));
    print_text(&out, "[] = {");
    for (size_t i = 0; i < pack.size; i++) {
        print_text(&out, i % BYTES_A_LINE ? " " : "\n    ");
        print_digits(&out, pack.data[i], 1);
        print_text(&out, ",");
    }
    print_text(&out, "\n};\n");
    return printed(&out);
}

int export_pack_as_header(command *c, const char *file)
{
    bytes pack;
    return make_pack(c, file, &pack) ? save(c, file, pack_as_header(c, file, pack)) : EXIT_BAD_INPUT;
}

int export_unpacked(command *c, const kiln_recipe *recipe, const char *file)
{
    if (!make_folder_of(&c->zone, file) || !unpack_to_files(&c->zone, recipe, file))
        return report_error(file, &c->zone.error);
    for (size_t i = 0; i < recipe->resources.count; i++) {
        const resource_request *request = &recipe->resources.items[i].request;
        if (request->kind != RESOURCE_TEXT || !request->path)
            continue;
        kiln_error warning;
        error_set(&warning, KILN_OK, (place){ 0 }, "a pack holds letters but no fonts; the recipe needs \"%.200s\"",
                  request->path);
        report_warning((void *)file, &warning);
    }
    return 0;
}
