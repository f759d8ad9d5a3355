/* Stands in for recipe/model_*.c and pack/read_mesh.c, so that a recipe's meshes, materials and scene are passed over.
 */
#include "pack/reader.h"
#include "recipe/binder.h"

bool bind_model(binder *b)
{
    (void)b;
    return true;
}

const doc *model_find_site(zone *z, const recipe_model *model, const char *owner, const char *parameter,
                           bool *in_parameters)
{
    (void)z, (void)model, (void)owner, (void)parameter, (void)in_parameters;
    return NULL;
}

const void *read_mesh_file(pack_reader *r, zone *own)
{
    (void)own;
    zone_fail(r->zone, KILN_UNSUPPORTED, "the pack holds a mesh file; load it with the runtime for meshes");
    return NULL;
}
