#include "exports.h"

#include "recipe/recipe.h"

#include <stdlib.h>

kiln_error last_error;

const double *keep_row(const double *numbers, size_t size)
{
    static double row[16];
    return memcpy(row, numbers, size);
}

EXPORT(allocate) void *allocate(size_t size)
{
    return malloc(size);
}

EXPORT(release) void release(void *block)
{
    free(block);
}

EXPORT(error) const double *error_row(void)
{
    return ROW(last_error.status, ADDRESS(last_error.node), ADDRESS(last_error.message));
}

EXPORT(name) const char *name_in_pack(const void *pack, size_t size, size_t index)
{
    return kiln_pack_name(pack, size, index);
}

EXPORT(load) kiln_recipe *load(const void *pack, size_t size, const char *name)
{
    return kiln_recipe_unpack(pack, size, &(kiln_load_options){ .name = name }, &last_error);
}

EXPORT(unload) void unload(kiln_recipe *recipe)
{
    kiln_recipe_free(recipe);
}

EXPORT(output) const double *output_row(const kiln_recipe *recipe, size_t index)
{
    const kiln_output output = kiln_output_at(recipe, index);
    return output.name ? ROW(ADDRESS(output.name), output.channels, output.srgb, output.width, output.height) : NULL;
}

EXPORT(parameter) const double *parameter_row(const kiln_recipe *recipe, size_t index)
{
    if (index >= recipe->graph.parameters.count)
        return NULL;
    const declared_parameter *declared = &recipe->graph.parameters.items[index];
    const param_def *def = &declared->def;
    const char *description = doc_get_text(doc_at(doc_get(&recipe->root, "parameters"), index), "description");
    return ROW(ADDRESS(def->name), def->type, ADDRESS(declared->value), def->min, def->max, ADDRESS(def->choices),
               ADDRESS(description));
}

/* The kind of a value in a recipe, then its number, its text, or the count of its items. */
EXPORT(value) const double *value_row(const doc *value)
{
    return ROW(value->kind, value->kind == DOC_TEXT     ? ADDRESS(value->text)
                            : value->kind <= DOC_NUMBER ? value->number
                                                        : value->count);
}

EXPORT(item) const doc *item(const doc *array, size_t index)
{
    return doc_at(array, index);
}

/* A count of 0 means that the value is text. */
EXPORT(set) kiln_status set(kiln_recipe *recipe, const char *name, const void *value, size_t count)
{
    return count ? kiln_set(recipe, name, value, count, &last_error) : kiln_set_text(recipe, name, value, &last_error);
}

EXPORT(images) kiln_image *new_images(size_t count)
{
    return malloc(count * sizeof(kiln_image));
}

EXPORT(image)
void fill_image(kiln_image *images, size_t index, const char *output, void *pixels, int channels, kiln_sample_type type)
{
    images[index] = (kiln_image){ output, pixels, channels, type };
}

EXPORT(bake)
kiln_status bake(const kiln_recipe *recipe, const kiln_image *images, size_t count, int width, int height, int samples,
                 uint32_t seed)
{
    const kiln_bake_options options = { width, height, samples, .seed = seed, .progress = host_progress };
    return kiln_bake(recipe, images, count, &options, &last_error);
}
