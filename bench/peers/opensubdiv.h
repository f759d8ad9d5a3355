/* OpenSubdiv, callable from C. */
#pragma once

#ifdef __cplusplus
extern "C" {
#endif

/* Refines a cage of quads by Catmull-Clark, topology and positions, and shows `inspect` the finest level. */
void opensubdiv_refine(const double *positions, int vertex_count, const int *quads, int quad_count, int levels,
                       void (*inspect)(void *user, const double *positions, int vertex_count, int quad_count),
                       void *user);

#ifdef __cplusplus
}
#endif
