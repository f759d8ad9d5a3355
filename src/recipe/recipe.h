/* A recipe is a document, and the graph that is bound from it. The document is the truth: setting a parameter edits
 * it and binds again, so a set value is checked exactly as a loaded one is. */
#pragma once

#include "base/array.h"
#include "ops/op.h"
#include "recipe/model.h"

/* Subroutines and imported recipes are expanded in the graph, once for each call. */
typedef struct graph_node {
    const op_def *def;
    op_arg *args;
    place where; /* in the recipe's own file; its `node` is the key, after those of the calls that lead there */
    const void *resource;
    const double *window;
    bool varies;
} graph_node;

typedef struct graph_output {
    kiln_output about;
    uint32_t node;
    const char *alias; /* another name to ask for it by, or NULL */
} graph_output;

typedef struct declared_parameter {
    param_def def;
    const doc *value;
    int lanes; /* how many numbers the value is; 0 if it is no literal, or one that no uniform can hold */
} declared_parameter;

/* Holds only what an output leads to. */
typedef struct recipe_graph {
    zone zone;
    ARRAY(graph_node) nodes;
    ARRAY(graph_output) outputs;
    ARRAY(declared_parameter) parameters;
    recipe_model model;
    int width, height; /* the size the recipe suggests */
} recipe_graph;

typedef struct loaded_resource {
    resource_request request;
    const void *value;
    zone zone;   /* holds the value and the request's texts */
    size_t size; /* of that, which also counts against the recipe's zone */
    bool wanted; /* since the last binding began */
} loaded_resource;

struct kiln_recipe {
    zone zone; /* holds this struct and the document */
    doc root;
    const char *directory, *library;
    resource_access access;
    bool from_pack;
    resource_loader *load_resource; /* NULL where there are no files */
    ARRAY(loaded_resource) resources;
    ARRAY(void *) set_values; /* the memory of values that were set, freed when they are set again */
    recipe_graph graph;
};

/* A recipe is made in three steps: open it, read a document into `root` using its zone, and finish it.
 * Both give NULL on failure; recipe_finish then frees the recipe, also for an error in between. */
kiln_recipe *recipe_open(const kiln_load_options *options, resource_loader *loader, kiln_error *error);
kiln_recipe *recipe_finish(kiln_recipe *recipe, const kiln_load_options *options, kiln_error *error);

/* A zone for one call on a recipe, with its allocator and what is left of its limits. */
zone recipe_call_zone(const kiln_recipe *recipe);

/* Sets "PARAMETER" or "NODE.PARAMETER" to any literal or reference. */
kiln_status recipe_set(kiln_recipe *recipe, const char *name, const doc *value, kiln_error *error);

/* By name, by the key it has in the file, or by its alias. Gives NULL once the zone has recorded why. */
const graph_output *recipe_find_output(zone *z, const kiln_recipe *recipe, const char *name);

/* Loads a resource, or finds it loaded. Errors go to `z`. */
const void *recipe_resource(zone *z, kiln_recipe *recipe, resource_request request);

/* Takes over a value and the zone that holds it, one from zone_open_inside, as the answer to a request. If that zone
 * has failed, closes it and hands its error to `z`. */
const void *recipe_adopt_resource(zone *z, kiln_recipe *recipe, resource_request request, const void *value,
                                  const zone *holder);

/* A binding is framed by these two, so that a recipe set to one image after another holds only the last. */
void recipe_unmark_resources(kiln_recipe *recipe);
void recipe_drop_unwanted_resources(kiln_recipe *recipe);
