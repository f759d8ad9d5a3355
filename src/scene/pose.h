/* What kiln's own code needs of a pose beyond the kiln_pose_ functions of <kiln/kiln.h>. */
#pragma once

#include "scene/scene.h"

/* The box around the posed vertices that triangles use, in world space. All zero if there are none. */
bool pose_bounds(zone *z, const kiln_pose *pose, float low[3], float high[3]);

/* Whether a part's node mirrors it, so that its front faces turn clockwise. Never so for a skinned part. */
bool pose_mirrors(const kiln_pose *pose, size_t part);
