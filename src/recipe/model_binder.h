/* Between the files that bind meshes, materials and the scene. */
#pragma once

#include "recipe/binder.h"

typedef struct model_binder {
    binder *b;
    zone *z;
    recipe_model *model;
    const doc *meshes, *materials, *joints; /* the recipe's tables */
    uint32_t *bound; /* for each entry of `meshes`: 1 + its index, 0, or MODEL_NONE while it is bound */
    uint32_t depth;
} model_binder;

/* The entry of `table` that a reference such as "#/meshes/NAME" names. Gives NULL once the zone has recorded why. */
const doc *follow_into(model_binder *mb, const doc *given, const char *table_name, const doc *table);

/* As bind_arg, but numbers inside an array may be references too. */
bool bind_model_arg(model_binder *mb, const param_def *def, const doc *given, model_arg *arg);

/* Also takes "#/outputs/NAME", and then says whether that output has an alpha channel, unless `has_alpha` is NULL. */
bool bind_texture_arg(model_binder *mb, const param_def *def, const doc *given, model_arg *arg, bool *has_alpha);

/* A reference to a mesh, or one written in place. Gives MODEL_NONE on failure. */
uint32_t bind_mesh(model_binder *mb, const doc *given, const char *owner);
bool bind_meshes(model_binder *mb);

/* The "material" member of an entry; MODEL_NONE if it has none. */
bool bind_material_member(model_binder *mb, const doc *entry, uint32_t *material);

/* The member that a row names, by its name or its alias. */
const doc *member_for(const doc *entry, const param_def *def);

/* The rows' names after `others`, as warn_of_unknown_members takes them. */
const char *known_members(zone *z, const char *others, const param_def *defs, int count);

bool bind_joints(model_binder *mb);
/* A node's "skin" and "parent". In the default scene, a mesh is skinned to all the joints there are. */
bool bind_node_rig(model_binder *mb, model_node *node);
bool bind_animations(model_binder *mb, const doc *table);
