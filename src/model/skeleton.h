/* A recipe's joints, and the weights that tie a mesh to them. */
#pragma once

#include "model/builder.h"

/* The stretch of the model that one joint moves. A joint has one for each child, and one for its tip. */
typedef struct bone {
    uint32_t joint;
    dvec3 from, to;
} bone;

typedef struct skeleton {
    dvec3 *positions;  /* of each joint, at rest */
    ARRAY(bone) bones; /* those of a joint are neighbours */
} skeleton;

/* Makes the joints the first nodes of an empty scene, and its first skin. */
bool build_skeleton(builder *b, kiln_scene *scene, skeleton *s);

/* Gives weights to a mesh from mesh_flatten that lies where the node puts it. They live in `z`. */
bool skeleton_weigh(builder *b, const skeleton *s, const model_node *node, zone *z, scene_mesh *m);
