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
    hash_index output_index;
    ARRAY(declared_parameter) parameters;
    const struct scope *root; /* of the binding, which knows the entries that it reached */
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

/* The memory of a value that was set, which is freed when it is set again. The value's key lies in it too. */
typedef struct set_value {
    const char *key;
    void *block;
} set_value;

struct kiln_recipe {
    zone zone; /* holds this struct and the document */
    doc root;
    const char *directory, *library;
    resource_access access;
    bool from_pack;
    resource_loader *load_resource; /* NULL where there are no files */
    ARRAY(loaded_resource) resources;
    hash_index resource_index;
    ARRAY(set_value) set_values;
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

typedef struct recipe_setting {
    const char *name;
    doc value;
    bool is_idle; /* on return: it was set on a node that no output leads to, and so was not even checked */
} recipe_setting;

/* Sets many in far less time than one by one. Gives how many were set; if not all, *error tells of the next. */
size_t recipe_set_many(kiln_recipe *recipe, recipe_setting *settings, size_t count, kiln_error *error);

/* Whether a member of the recipe's document got its value by being set. */
bool recipe_has_set(const kiln_recipe *recipe, const doc *member);

bool graph_add_output(zone *z, recipe_graph *graph, graph_output output);
const graph_output *graph_output_named(const recipe_graph *graph, const char *name); /* NULL if there is none */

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
