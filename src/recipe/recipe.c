#include "recipe/recipe.h"

#include "base/text.h"
#include "recipe/binder.h"

static const char *keep_or_absent(zone *z, const char *text)
{
    return text ? zone_keep_text(z, text, strlen(text)) : NULL;
}

kiln_recipe *recipe_open(const kiln_load_options *options, resource_loader *loader, kiln_error *error)
{
    const kiln_load_options given = options ? *options : (kiln_load_options){ 0 };
    if (!RESERVED_IS_ZERO(&given, error) || !RESERVED_IS_ZERO(&given.limits, error))
        return NULL;
    zone z = zone_open(&given.allocator, &given.limits);
    kiln_recipe *recipe = ZONE_NEW(&z, kiln_recipe, 1);
    const char *directory = keep_or_absent(&z, given.directory), *library = keep_or_absent(&z, given.library);
    if (!recipe || zone_failed(&z)) {
        zone_close(&z, error);
        return NULL;
    }
    *recipe = (kiln_recipe){ z, .directory = directory, .library = library, .access = { given.allow_outside_paths },
                             .load_resource = loader };
    return recipe;
}

kiln_recipe *recipe_finish(kiln_recipe *recipe, const kiln_load_options *options, kiln_error *error)
{
    if (recipe && !zone_failed(&recipe->zone) && recipe_bind(recipe, options, false, error) == KILN_OK)
        return recipe;
    if (recipe && zone_failed(&recipe->zone) && error)
        *error = recipe->zone.error;
    kiln_recipe_free(recipe);
    return NULL;
}

void kiln_recipe_free(kiln_recipe *recipe)
{
    if (!recipe)
        return;
    zone_close(&recipe->graph.zone, NULL);
    recipe_unmark_resources(recipe);
    recipe_drop_unwanted_resources(recipe);
    resource_access_close(&recipe->access);
    zone z = recipe->zone;
    zone_close(&z, NULL);
}

zone recipe_call_zone(const kiln_recipe *recipe)
{
    zone z = zone_open_inside(&recipe->zone);
    z.used = z.peak = recipe->zone.used + recipe->graph.zone.used;
    return z;
}

size_t kiln_output_count(const kiln_recipe *recipe)
{
    return recipe ? recipe->graph.outputs.count : 0;
}

kiln_output kiln_output_at(const kiln_recipe *recipe, size_t index)
{
    return index < kiln_output_count(recipe) ? recipe->graph.outputs.items[index].about : (kiln_output){ 0 };
}

bool graph_add_output(zone *z, recipe_graph *graph, graph_output output)
{
    return ARRAY_PUSH(z, &graph->outputs, output) &&
           hash_index_add(z, &graph->output_index, hash_text(output.about.name), graph->outputs.count - 1);
}

const graph_output *graph_output_named(const recipe_graph *graph, const char *name)
{
    for (hash_probe probe = { .hash = hash_text(name) }; hash_index_next(&graph->output_index, &probe);)
        if (same_text(graph->outputs.items[probe.position].about.name, name))
            return &graph->outputs.items[probe.position];
    return NULL;
}

const graph_output *recipe_find_output(zone *z, const kiln_recipe *recipe, const char *name)
{
    suggestion nearest = { .wanted = name };
    const char *names = NULL;
    const graph_output *named = graph_output_named(&recipe->graph, name);
    if (named || (named = graph_output_named(&recipe->graph, output_name_of(name))))
        return named;
    for (size_t i = 0; i < recipe->graph.outputs.count; i++) {
        const graph_output *output = &recipe->graph.outputs.items[i];
        if (output->alias && same_text(output->alias, name))
            return output;
        const char *candidate = output->about.name;
        suggestion_offer(&nearest, candidate);
        if (i < 16)
            names = names ? zone_format(z, "%s, %s", names, candidate) : candidate;
    }
    zone_fail(z, KILN_BAD_OPTION, "the recipe has no output \"%.80s\"; it has %.200s%s", name, names ? names : "none",
              suggestion_phrase(&nearest, ""));
    return NULL;
}

static bool same_or_absent(const char *a, const char *b)
{
    return a && b ? same_text(a, b) : a == b;
}

static uint64_t request_hash(const resource_request *request)
{
    return hash_add(hash_text(request->path ? request->path : ""), hash_text(request->text ? request->text : ""));
}

static bool index_resource(kiln_recipe *recipe, const resource_request *request, size_t position)
{
    return hash_index_add(&recipe->zone, &recipe->resource_index, request_hash(request), position);
}

const void *recipe_adopt_resource(zone *z, kiln_recipe *recipe, resource_request request, const void *value,
                                  const zone *holder)
{
    loaded_resource loaded = { request, value, *holder, .wanted = true };
    zone *own = &loaded.zone;
    loaded.request.directory = keep_or_absent(own, request.directory);
    loaded.request.path = keep_or_absent(own, request.path);
    loaded.request.text = keep_or_absent(own, request.text);
    loaded.request.font = keep_or_absent(own, request.font);
    loaded.size = own->used - recipe->zone.used;
    recipe->zone.peak = MAX(recipe->zone.peak, own->peak);
    if (zone_failed(own) || !ARRAY_RESERVE(&recipe->zone, &recipe->resources, recipe->resources.count + 1) ||
        !index_resource(recipe, &request, recipe->resources.count)) {
        zone_close(own, zone_first_error(z));
        zone_move_error(&recipe->zone, z);
        return NULL;
    }
    recipe->resources.items[recipe->resources.count++] = loaded;
    recipe->zone.used += loaded.size;
    return loaded.value;
}

const void *recipe_resource(zone *z, kiln_recipe *recipe, resource_request request)
{
    for (hash_probe probe = { .hash = request_hash(&request) }; hash_index_next(&recipe->resource_index, &probe);) {
        const size_t i = probe.position;
        const resource_request *known = &recipe->resources.items[i].request;
        if (known->kind == request.kind && known->options == request.options &&
            same_or_absent(known->path, request.path) && same_or_absent(known->directory, request.directory) &&
            same_or_absent(known->text, request.text) && same_or_absent(known->font, request.font)) {
            recipe->resources.items[i].wanted = true;
            return recipe->resources.items[i].value;
        }
    }
    if (!recipe->load_resource) {
        zone_fail(z, KILN_UNSUPPORTED,
                  "this needs a file or a font that was not packed, and the runtime alone reads neither; use libkiln");
        return NULL;
    }
    zone own = zone_open_inside(&recipe->zone);
    const void *value = recipe->load_resource(&own, &request, &recipe->access);
    return recipe_adopt_resource(z, recipe, request, value, &own);
}

void recipe_unmark_resources(kiln_recipe *recipe)
{
    for (size_t i = 0; i < recipe->resources.count; i++)
        recipe->resources.items[i].wanted = false;
}

void recipe_drop_unwanted_resources(kiln_recipe *recipe)
{
    const size_t before = recipe->resources.count;
    for (size_t i = before; i-- > 0;) {
        loaded_resource *loaded = &recipe->resources.items[i];
        if (loaded->wanted)
            continue;
        zone_close(&loaded->zone, NULL);
        recipe->zone.used -= loaded->size;
        *loaded = recipe->resources.items[--recipe->resources.count];
    }
    if (recipe->resources.count == before)
        return;
    hash_index_clear(&recipe->resource_index); /* which keeps its room, so that adding cannot fail */
    for (size_t i = 0; i < recipe->resources.count; i++)
        index_resource(recipe, &recipe->resources.items[i].request, i);
}
