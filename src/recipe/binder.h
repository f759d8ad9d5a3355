/* Binding turns a recipe's document into its graph. Only what an output leads to is bound, and so checked. */
#pragma once

#include "recipe/recipe.h"

/* One expansion of a body: the recipe itself, or one call of a subroutine or an imported recipe. */
typedef struct scope {
    const doc *body, *node_table, *declarations, *arguments;
    struct scope *file;   /* the scope of the whole file that holds the body; itself, for a file */
    struct scope *caller; /* NULL for the recipe itself */
    const doc *call;      /* the calling node; NULL where no call gives arguments */
    const char *name;     /* of the calls that lead here, joined by '/' */
    uint32_t *bound;      /* for each entry of node_table, 1 + its graph node, or 0 */
    struct scope **calls; /* for each entry of node_table, the scope it expands to, or NULL */
    /* Both of those are NULL until an entry is reached. */
    uint32_t depth;
    /* These hold for a file. */
    const imported_recipe *import; /* NULL for the recipe itself */
    double window[6];
} scope;

typedef struct pending_node {
    scope *scope;
    const doc *entry;
} pending_node;

typedef struct binder {
    kiln_recipe *recipe;
    recipe_graph *graph;
    zone *zone;
    const kiln_load_options *options; /* NULL when binding again, which repeats no warnings */
    bool is_edited;                   /* members that were set must turn out to mean something */
    scope *root, *current;
    ARRAY(pending_node) pending; /* one for each node of the graph; no entry if its arguments are bound already */
    uint64_t steps;              /* see binder_spend */
    doc_index members;
    ARRAY(const doc *) checked; /* objects that were searched for unknown members */
    hash_index checked_index;
    size_t warning_count;
    ARRAY(const struct bound_filter *) filters;
    hash_index filter_index;
} binder;

/* Replaces the recipe's graph, or leaves it and gives the reason. */
kiln_status recipe_bind(kiln_recipe *recipe, const kiln_load_options *options, bool is_edited, kiln_error *error);

/* ---- For whatever binds a part of a recipe ---- */

/* One parameter: a literal is read, a declared parameter replaced by its value, and a node added to the graph.
 * `varies` is set only for arguments of nodes; see graph_node.varies once binding is over. */
bool bind_arg(binder *b, scope *s, const param_def *def, const doc *given, op_arg *arg);

/* A node for a value that may be a literal, a declared parameter or a node. Gives NO_NODE on failure. */
uint32_t bind_node(binder *b, scope *s, const doc *given);

/* Calls read their bodies anew, so all that is read counts toward the "nodes" limit, in steps such as one reference. */
bool binder_spend(binder *b, uint64_t steps);
uint64_t steps_to_read(const doc *value);

/* A member of an object, found quickly however large that is. NULL if absent. */
const doc *binder_member(binder *b, const doc *object, const char *key);

/* The member that the first `length` bytes name, as they are or as a JSON pointer escapes them. */
const doc *binder_find_named(binder *b, const doc *object, const char *name, size_t length);

/* Warns of each member that is not in `known`, a list separated by '|', and suggests the nearest that is. */
void warn_of_unknown_members(binder *b, const doc *object, const char *known, const char *node);
void warn_of_unknown_parameters(binder *b, const doc *parameters, const param_def *defs, int count, const char *node);

/* Fails unless the value is an object or absent. */
bool expect_object(zone *z, const doc *value);

/* Reads one entry of a "parameters" table. Its default is checked, unless that is a reference. */
bool declare_parameter(binder *b, const doc *entry, declared_parameter *declared);

/* ---- Between the binder's own files ---- */

const char *output_name_of(const char *key);
const doc *find_output_entry(binder *b, const doc *outputs, const char *name); /* NULL if there is none */
void warn_of_unknown_arguments(binder *b, const doc *given, const doc *declarations, const char *node);
bool bind_outputs(binder *b);
bool bind_model(binder *b); /* after the outputs, which materials name */
/* Its arguments are bound later. Gives NO_NODE on failure. */
uint32_t add_node(binder *b, scope *s, const op_def *def, const doc *entry);
/* A node of one parameter, which reads `input` and goes by its name. Gives NO_NODE on failure. */
uint32_t add_conversion(binder *b, const op_def *def, uint32_t input);
bool check_graph(zone *z, recipe_graph *graph);

/* The text of {"$ref": "#/..."}, or of a bare "#/..."; NULL for anything else. */
const char *reference_in(const doc *value);
const doc *node_table_of(const doc *body);
const doc *operator_member_of(const doc *entry);

scope *open_file_scope(binder *b, const doc *root, const imported_recipe *import, scope *caller, const doc *call);
bool check_imports(binder *b);

/* What a node's operator name stands for: a row, or a body to expand. */
bool find_callee(binder *b, scope *s, const doc *entry, const op_def **def, scope **expansion);

/* The row for an entry of a file's "filters", which the node `call` names. Gives NULL on failure. */
const op_def *bind_filter(binder *b, scope *file, const doc *entry, const doc *call);
/* For any node whose arguments are bound: compiles an expression, and fills in a filter's defaults. */
bool finish_filter_node(binder *b, uint32_t index);
/* Once the graph is checked: runs the code of each node, to find the errors that depend on its arguments. */
bool try_filter_nodes(binder *b);

/* A literal that was given for a declared parameter, checked and put in the form that `reader` takes. */
const doc *declared_value(binder *b, const declared_parameter *declared, const doc *literal, const param_def *reader);
