/* A project's models, written as the recipe's meshes, materials and scene. docs/apx-models.md says how. */
#pragma once

#include "formats/apx/project.h"

enum { APX_OBJECT_BYTES = 12, APX_MATRIX_NUMBERS = 12 };

typedef enum apx_object_type {
    APX_CUBE,
    APX_PLANE,
    APX_SPHERE,
    APX_CYLINDER,
    APX_CONE,
    APX_ARC,
    APX_LINE,
    APX_SPLINE,
    APX_LOFT,
    APX_CLONE,
    APX_COPY,
    APX_GEOSPHERE,
    APX_SCATTER,
    APX_STORED,
    APX_TREE,
    APX_LEAVES,
    APX_TEXT,
    APX_MARCHED,
    APX_STORED_MINI,
    APX_MERGE,
} apx_object_type;

/* What is known of a mesh without building it, so that no step is written which would refuse it. */
typedef enum apx_traits {
    APX_HAS_SURFACE = 1 << 0,
    APX_HAS_CURVE = 1 << 1,
    APX_HAS_RIM = 1 << 2,
    APX_IS_TINTED = 1 << 3,
} apx_traits;

typedef struct apx_look {
    const char *material; /* "#/materials/KEY", or NULL */
    bool hidden;
    bool shows_back; /* and not the front */
} apx_look;

typedef struct apx_object {
    const xml *element;
    const char *guid;
    int type;
    double matrix[APX_MATRIX_NUMBERS];
    bool is_started, is_finished;
    const char *reference; /* "#/meshes/KEY"; NULL if the object comes to nothing */
    unsigned traits;
    apx_look look;
    doc filters;
} apx_object;

typedef struct apx_models {
    apx_project *p;
    doc meshes, materials, scene;
    apx_table mesh_keys;
    struct apx_wardrobe *wardrobe; /* materials.c's */
    /* The model that is being written. */
    const char *name;
    ARRAY(apx_object) objects;
    apx_table by_guid;
    int depth;
} apx_models;

/* After the textures. May add operators. */
bool apx_add_models(apx_models *m);

/* ---- models.c ---- */

/* `what` continues a sentence whose subject is the object. */
void apx_warn_of(const apx_models *m, const apx_object *o, const xml *where, const char *what);

/* The finished object that `user` names. NULL if that is no mesh, with a warning if it is gone or makes a cycle. */
const apx_object *apx_input(apx_models *m, const apx_object *user, const char *guid);

/* A mesh, written in place, that is the object under a matrix. */
doc apx_placed(const apx_models *m, const apx_object *o, const double *matrix, bool inside_out);

/* The distinct <clonedobject>s, each under its matrix, whose traits the object takes. */
doc apx_members(apx_models *m, apx_object *o);

/* The Save that the object reads. NULL if there is none, with a warning if it is gone or cannot be baked. */
const apx_texture *apx_texture_for(const apx_models *m, const apx_object *o, const char *guid, const char *purpose);

/* Whether a GUID, which may be NULL, names nothing. */
bool apx_is_none(const char *guid);

/* The child with this name and "index", or NULL. */
const xml *apx_indexed_child(const apx_project *p, const xml *parent, const char *name, int index);
void apx_read_step(const apx_project *p, const xml *element, uint8_t *values, double *halves); /* twelve of each */
double apx_half_value(const apx_project *p, const xml *element);

doc apx_matrix(const apx_project *p, const double *numbers);

/* {KIND: NAME, "parameters": {...}} */
doc apx_step(const apx_project *p, const char *kind, const char *name, const doc *parameters, size_t count);

static inline doc apx_member(const char *key, doc value)
{
    value.key = key;
    return value;
}

#define APX_NUMBER(key, number) apx_member(key, doc_of_number(number))
#define APX_FLAG(key, truth) apx_member(key, doc_of_bool(truth))
#define APX_WORD(key, text) apx_member(key, doc_of_text(text))
#define APX_VECTOR(p, key, x, y, z) apx_member(key, doc_of_numbers((p)->keep, (double[]){ x, y, z }, 3))
#define APX_STEP(p, kind, name, ...)                                                                                   \
    apx_step(p, kind, name, (doc[]){ __VA_ARGS__ }, sizeof((doc[]){ __VA_ARGS__ }) / sizeof(doc))
#define APX_PRIMITIVE(p, name, ...) APX_STEP(p, "primitive", name, __VA_ARGS__)
#define APX_FILTER(p, name, ...) APX_STEP(p, "filter", name, __VA_ARGS__)

/* ---- primitives.c ---- */

/* Sets the object's traits, and may add filters. Gives null if there is nothing to build. */
doc apx_primitive(apx_models *m, apx_object *o);

/* ---- mesh_filters.c ---- */

void apx_add_filters(apx_models *m, apx_object *o);

/* ---- materials.c ---- */

bool apx_open_wardrobe(apx_models *m);
apx_look apx_look_of(apx_models *m, const apx_object *o);
