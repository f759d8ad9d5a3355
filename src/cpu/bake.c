#include "cpu/bake.h"

#include "cpu/cache.h"
#include "recipe/lower.h"

#include <fenv.h>

enum { MOST_SAMPLES = 16, LONGEST_SIDE = 1 << 22 };

ir_output bake_channels(ir_builder *ir, op_vec value, const bake_request *request)
{
    const int count = request->picture.channels;
    ir_output output = { .channel_count = count };
    for (int c = 0; c < count; c++) {
        const bool is_alpha = count % 2 == 0 && c == count - 1;
        const ir_value alpha = request->node_channels == 4 ? value.lane[3] : ir_const(ir, 1);
        output.channels[c] = ir_storable(ir, is_alpha ? alpha : value.lane[request->node_channels == 1 ? 0 : c]);
    }
    return output;
}

bool bake_check(zone *z, const picture *size, const kiln_bake_options *options)
{
    if (options->samples < 0 || options->samples > MOST_SAMPLES || options->threads < 0)
        return zone_fail(z, KILN_BAD_OPTION, "samples must be from 1 to %d, and threads cannot be negative",
                         MOST_SAMPLES);
    return RESERVED_IS_ZERO(options, zone_first_error(z)) && picture_check_size(z, size->width, size->height) &&
           ((int64_t)MAX(size->width, size->height) * MAX(options->samples, 1) <= LONGEST_SIDE ||
            zone_fail(z, KILN_OVER_LIMIT, "a side times the samples cannot be more than %d", LONGEST_SIDE));
}

static bool compile_and_run(zone *z, const kiln_recipe *recipe, const bake_request *requests, size_t count,
                            const kiln_bake_options *options, bake_mode mode, run_report *report)
{
    if (!bake_check(z, &requests->picture, options))
        return false;
    const int samples = MAX(options->samples, 1);
    const int width = requests->picture.width * samples, height = requests->picture.height * samples;

    ir_builder ir;
    ir_output *outputs = ZONE_NEW(z, ir_output, count);
    picture *pictures = ZONE_NEW(z, picture, count);
    lowering *l =
        ir_begin(&ir, z, mode != BAKE_UNOPTIMISED) ? lowering_begin(&ir, &recipe->graph, options->seed) : NULL;
    if (!outputs || !pictures || !l)
        return false;
    for (size_t i = 0; i < count; i++) {
        outputs[i] = bake_channels(&ir, lower_image(l, requests[i].node, width, height), &requests[i]);
        pictures[i] = requests[i].picture;
    }
    const ir_memory memory = options->cache ? cache_begin(options->cache) : (ir_memory){ 0 };
    ir_plan plan;
    return !zone_failed(z) &&
           ir_make_plan(&ir, outputs, count, width, height, options->cache ? &memory : NULL, &plan) &&
           cpu_run(z, &plan, mode == BAKE_DRY ? NULL : pictures, options, report);
}

bool bake_nodes(zone *z, const kiln_recipe *recipe, const bake_request *requests, size_t count,
                const kiln_bake_options *options, bake_mode mode, run_report *report)
{
    kiln_bake_options given = options ? *options : (kiln_bake_options){ 0 };
    run_report unwanted;
    if (mode == BAKE_DRY)
        given.cache = NULL;
    if (count == 0)
        return true;
    /* A host program may flush subnormal numbers to zero or round another way, and that would change pixels. */
    fenv_t environment;
    fegetenv(&environment);
    fesetenv(FE_DFL_ENV);
    zone work = zone_open_inside(z);
    compile_and_run(&work, recipe, requests, count, &given, mode, report ? report : &unwanted);
    fesetenv(&environment);
    return zone_close_inside(&work, z);
}

static bool make_request(zone *z, const kiln_recipe *recipe, const kiln_image *image, kiln_bake_options *options,
                         bake_request *request)
{
    if (!image->output || !image->pixels || image->channels < 0 || image->channels > 4 ||
        (unsigned)image->type > KILN_F32)
        return zone_fail(z, KILN_BAD_OPTION,
                         "an image needs an output's name, pixels, 0 to 4 channels and a known type");
    const graph_output *output = recipe_find_output(z, recipe, image->output);
    if (!output || !RESERVED_IS_ZERO(image, zone_first_error(z)))
        return false;
    if (options->width == 0 && options->height == 0) {
        options->width = output->about.width;
        options->height = output->about.height;
    }
    if (options->width < 1 || options->height < 1)
        return zone_fail(z, KILN_BAD_OPTION, "cannot bake at %d x %d; give both sides, or neither", options->width,
                         options->height);
    picture p = { options->width, options->height, image->channels ? image->channels : output->about.channels,
                  image->type,    image->stride,   image->pixels };
    if (p.stride == 0)
        p.stride = picture_row_size(&p);
    if (p.stride < picture_row_size(&p))
        return zone_fail(z, KILN_BAD_OPTION, "a stride of %zu bytes is less than a row of %zu", p.stride,
                         picture_row_size(&p));
    *request = (bake_request){ output->node, output->about.channels, p };
    return true;
}

kiln_status kiln_bake(const kiln_recipe *recipe, const kiln_image *images, size_t image_count,
                      const kiln_bake_options *options, kiln_error *error)
{
    if (!recipe || (!images && image_count)) {
        error_set(error, KILN_BAD_OPTION, (place){ 0 }, "baking takes a recipe and images to fill");
        return KILN_BAD_OPTION;
    }
    zone z = recipe_call_zone(recipe);
    kiln_bake_options given = options ? *options : (kiln_bake_options){ 0 };
    const bool own_size = given.width == 0 && given.height == 0;
    bake_request *requests = ZONE_NEW(&z, bake_request, image_count);
    for (size_t i = 0; requests && i < image_count; i++) {
        if (own_size)
            given.width = given.height = 0;
        if (!make_request(&z, recipe, &images[i], &given, &requests[i]))
            break;
        if (given.width != requests->picture.width || given.height != requests->picture.height)
            zone_fail(&z, KILN_BAD_OPTION, "these outputs suggest different sizes; bake them apart, or give a size");
    }
    if (requests && !zone_failed(&z))
        bake_nodes(&z, recipe, requests, image_count, &given, BAKE_NORMALLY, NULL);
    return zone_close(&z, error);
}
