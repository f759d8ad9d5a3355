/* The recipe whose text a request carries. The binder takes only what an output leads to and stops at its first error,
 * so the editor binds altered copies of the document: with other outputs, or without the meshes. */
#pragma once

#include "editor/lanes.h"
#include "recipe/recipe.h"

typedef struct source {
    exchange *exchange;
    kiln_recipe *recipe; /* as it was last bound */
    doc root;            /* as it was written */
    zone copy;           /* holds the document that was last bound */
    kiln_load_options options;
    kiln_error error; /* why the last call failed, unless the exchange's zone says */
} source;

typedef struct node_target {
    const char *node;
    const char *subroutine, *output; /* may be NULL */
} node_target;

/* Parses the request's text. With a turn it takes over the files that the lane decoded a moment ago.
 * Close it whether or not this succeeds. */
bool source_open(source *s, exchange *x, turn *t);
void source_close(source *s, turn *t);

/* Starts a new copy of the document, to alter and then to bind. Gives NULL on failure. */
doc *source_copy(source *s);
bool source_bind(source *s);

bool source_bind_whole(source *s);
/* Without the meshes. `only` is NULL, or ends with NULL and names the outputs to keep. */
bool source_bind_outputs(source *s, const char *const *only);
/* Output i is target i. With no targets, this checks only what all nodes depend on, such as the imports. */
bool source_bind_nodes(source *s, const node_target *targets, size_t count);

/* The outputs as the page wants them, whether or not their nodes are sound. It binds. */
json_t *source_outputs(source *s);
json_t *bound_outputs(const source *s); /* those of the last binding */

/* An error or a warning, with the node and the members that lead to its place. */
json_t *problem_as_json(const source *s, const kiln_error *error);
/* Makes s->error the exchange's refusal, unless that has one. Gives NULL. */
json_t *refuse_recipe(source *s);
