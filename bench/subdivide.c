/* A cube to level 8 by Catmull-Clark on one thread, topology and positions in double precision, against OpenSubdiv. */
#include "mesh/op.h"
#include "peers/opensubdiv.h"
#include "support/bench.h"

enum { LEVELS = 8, RUNS = 15 };

#define TARGET 0.7

typedef struct timing {
    double started, best;
    double moment; /* of the vertices: the same in whatever order they come */
    int quads;
} timing;

static void stop(void *user, const double *positions, int vertex_count, int quad_count)
{
    timing *t = user;
    t->best = fmin(t->best, thread_time() - t->started);
    t->quads = quad_count;
    t->moment = 0;
    for (size_t i = 0; i < 3 * (size_t)vertex_count; i++)
        t->moment += positions[i] * positions[i];
}

static bool time_kiln(zone *z, const mesh *cage, timing *t)
{
    mesh_call call = mesh_op_call(&mesh_op_subdivide, z);
    call.args[mesh_op_find_param(&mesh_op_subdivide, "levels")].value.lanes[0] = LEVELS;
    mesh m;
    t->started = thread_time();
    if (!mesh_copy(z, &m, cage) || !mesh_op_run(&mesh_op_subdivide, &call, &m))
        return false;
    stop(t, (const double *)m.positions, (int)m.vertex_count, (int)m.face_count);
    mesh_free(z, &m);
    return true;
}

static bool compare(zone *z)
{
    const mesh_call call = mesh_op_call(&mesh_op_cube, z);
    mesh textured = { 0 };
    if (!mesh_op_run(&mesh_op_cube, &call, &textured))
        return false;
    mesh bare = textured;
    bare.layers[MESH_UV] = NULL;
    timing ours = { .best = INFINITY }, with_uvs = ours, theirs = ours;
    for (int run = 0; run < RUNS; run++) {
        if (!time_kiln(z, &bare, &ours) || !time_kiln(z, &textured, &with_uvs))
            return false;
        theirs.started = thread_time();
        opensubdiv_refine((const double *)bare.positions, (int)bare.vertex_count, (const int *)bare.vertices,
                          (int)bare.face_count, LEVELS, stop, &theirs);
    }
    if (ours.quads != theirs.quads || fabs(ours.moment - theirs.moment) > 1e-9 * theirs.moment)
        return zone_fail(z, KILN_BAD_INPUT, "the results differ: %d quads of moment %.12g, and %d of %.12g", ours.quads,
                         ours.moment, theirs.quads, theirs.moment);
    printf("Cube to level %d (%d quads), best of %d\n", LEVELS, ours.quads, RUNS);
    printf("OpenSubdiv          %7.2f ms\n", theirs.best);
    printf("kiln                %7.2f ms  %.2f of that; target %.1f: %s\n", ours.best, ours.best / theirs.best, TARGET,
           verdict(ours.best <= TARGET * theirs.best));
    printf("kiln, with UVs too  %7.2f ms  %.2f\n", with_uvs.best, with_uvs.best / theirs.best);
    return true;
}

int main(void)
{
    if (!compare(bench_zone()))
        bench_fail(&bench_zone()->error);
    return bench_status();
}
