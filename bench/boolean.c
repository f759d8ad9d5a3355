/* A sphere minus an offset sphere, from arrays in to arrays out on one thread, against npm's manifold-3d. */
#include "mesh/boolean/boolean.h"
#include "base/maths.h"
#include "mesh/space.h"
#include "support/bench.h"

#include <unistd.h>

#define MOST_GROWTH 1.5 /* of the time over n log n, from the smallest size to the largest */

typedef struct timing {
    double milliseconds, volume;
} timing;

/* The poles come first, then the rings between them. */
static uint32_t sphere_vertex(int steps, int ring, int segment)
{
    return ring == 0 ? 0 : ring == steps ? 1 : 2 + (ring - 1) * steps + segment % steps;
}

/* Its positions are single-precision numbers, which is what the peer takes. */
static bool make_sphere(zone *z, int steps, dvec3 centre, boolean_solid *sphere)
{
    const size_t vertex_count = 2 + steps * (steps - 1), triangle_count = 2 * steps * (steps - 1);
    dvec3 *positions = ZONE_NEW(z, dvec3, vertex_count);
    uint32_t *triangles = ZONE_NEW(z, uint32_t, 3 * triangle_count);
    if (!positions || !triangles)
        return false;
    *sphere = (boolean_solid){ NULL, (const double *)positions, triangles, vertex_count, triangle_count };
    for (int ring = 0; ring <= steps; ring++) {
        for (int i = 0; i < steps; i++) {
            const double radius = maths_sin_turns(0.5 * ring / steps), turns = (double)i / steps;
            const dvec3 p = { radius * maths_sin_turns(turns), -maths_cos_turns(0.5 * ring / steps),
                              radius * maths_cos_turns(turns) };
            float single[3];
            dvec3_store(single, dvec3_add(p, centre));
            positions[sphere_vertex(steps, ring, i)] = dvec3_load(single);
            for (int up = -1; up <= 1 && ring > 0 && ring < steps; up += 2) {
                *triangles++ = sphere_vertex(steps, ring, i + (up < 0));
                *triangles++ = sphere_vertex(steps, ring, i + (up > 0));
                *triangles++ = sphere_vertex(steps, ring + up, i + (up > 0));
            }
        }
    }
    return true;
}

static double volume_of(const boolean_result *result)
{
    double volume = 0;
    for (size_t t = 0; t < result->triangle_count; t++) {
        dvec3 p[3];
        for (size_t i = 0; i < 3; i++)
            p[i] = dvec3_from(result->positions + 3 * result->triangles[3 * t + i]);
        volume += dvec3_dot(p[0], dvec3_cross(p[1], p[2])) / 6;
    }
    return volume;
}

static bool time_kiln(zone *z, const boolean_solid spheres[2], int runs, timing *best)
{
    best->milliseconds = INFINITY;
    for (int run = 0; run < runs; run++) {
        zone work = zone_open_inside(z);
        boolean_result result;
        const double start = thread_time();
        if (boolean_combine(&work, BOOLEAN_DIFFERENCE, &spheres[0], &spheres[1], &result))
            *best = (timing){ fmin(best->milliseconds, thread_time() - start), volume_of(&result) };
        if (!zone_close_inside(&work, z))
            return false;
    }
    return true;
}

static bool write_spheres(FILE *file, const boolean_solid spheres[2])
{
    for (int k = 0; k < 2; k++)
        for (size_t i = 0; i < 3 * spheres[k].vertex_count; i++)
            fwrite(&(float){ (float)spheres[k].positions[i] }, sizeof(float), 1, file);
    fwrite(spheres[0].triangles, 3 * sizeof(uint32_t), spheres[0].triangle_count, file);
    return fseek(file, 0, SEEK_SET) == 0 && !ferror(file);
}

/* The peer inherits the meshes as its standard input. */
static bool time_peer(zone *z, const boolean_solid spheres[2], int runs, timing *best)
{
    const char *command = zone_format(z, "node '%s/bench/boolean.mjs' %d %zu %zu", KILN_SOURCE_DIR, runs,
                                      spheres[0].vertex_count, spheres[0].triangle_count);
    FILE *input = tmpfile();
    const bool is_ready = command && input && write_spheres(input, spheres) && dup2(fileno(input), STDIN_FILENO) >= 0;
    FILE *peer = is_ready ? popen(command, "r") : NULL;
    const bool has_answered = peer && fscanf(peer, "%lf %lf", &best->milliseconds, &best->volume) == 2;
    if (peer)
        pclose(peer);
    if (input)
        fclose(input);
    return has_answered ||
           zone_fail(z, KILN_BAD_OPTION, "manifold-3d did not run; install it with `npm ci` in tests/node");
}

/* Prints a row, and gives kiln's time over n log n. */
static double compare(int steps, int runs)
{
    zone *z = bench_zone();
    boolean_solid spheres[2];
    timing ours = { 0 }, theirs = { 0 };
    if (!make_sphere(z, steps, (dvec3){ 0 }, &spheres[0]) ||
        !make_sphere(z, steps, (dvec3){ 0.5, 0.3, 0.2 }, &spheres[1]) || !time_kiln(z, spheres, runs, &ours) ||
        !time_peer(z, spheres, runs, &theirs))
        bench_fail(&z->error);
    const double n = (double)spheres[0].triangle_count, ratio = ours.milliseconds / theirs.milliseconds;
    printf("%9.0f %9.2f %15.2f %6.2fx (at most 1.00: %s)   %s\n", n, ours.milliseconds, theirs.milliseconds, ratio,
           verdict(ratio <= 1), verdict(fabs(ours.volume - theirs.volume) <= 1e-6 * theirs.volume));
    return ours.milliseconds / (n * log2(n));
}

int main(void)
{
    puts("triangles   kiln ms  manifold-3d ms   ratio                      same volume");
    const double smallest = compare(32, 100);
    compare(128, 10);
    const double growth = compare(256, 5) / smallest;
    printf("time over n log n grows %.2fx (at most %.2f: %s)\n", growth, MOST_GROWTH, verdict(growth <= MOST_GROWTH));
    return bench_status();
}
