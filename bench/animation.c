/* One frame of a clip into the joint texture, and skinning every position on the CPU, against three.js. */
#include "support/bench.h"

#include "kiln/io.h"

#include <math.h>

enum { ROUNDS = 100, FRAMES = 500, SKINNINGS = 20 };

/* The best of several rounds, in microseconds. */
typedef struct timing {
    double frame, skinning;
} timing;

static timing time_pose(const kiln_scene *scene, kiln_pose *pose, float *positions)
{
    const float duration = kiln_clip_at(scene, 0).duration;
    timing best = { INFINITY, INFINITY };
    float seconds = 0;
    for (int round = 0; round < ROUNDS; round++) {
        const double start = thread_time();
        for (int frame = 0; frame < FRAMES; frame++)
            kiln_pose_sample(pose, 0, seconds = fmodf(seconds + 1 / 60.0f, duration));
        const double middle = thread_time();
        for (int repeat = 0; repeat < SKINNINGS; repeat++)
            for (size_t part = 0; part < kiln_part_count(scene); part++)
                kiln_pose_vertices(pose, part, positions, NULL, NULL);
        best.skinning = fmin(best.skinning, (thread_time() - middle) * 1000 / SKINNINGS);
        best.frame = fmin(best.frame, (middle - start) * 1000 / FRAMES);
    }
    return best;
}

static timing time_kiln(const char *path)
{
    kiln_error error;
    kiln_scene *scene = kiln_gltf_load(path, NULL, &error);
    kiln_pose *pose = scene ? kiln_pose_create(scene, &error) : NULL;
    if (!pose)
        bench_fail(&error);
    size_t vertices = 0;
    for (size_t part = 0; part < kiln_part_count(scene); part++)
        vertices += kiln_part_at(scene, part).vertex_count;
    const timing best = time_pose(scene, pose, ZONE_NEW(bench_zone(), float, 3 * vertices));
    kiln_pose_free(pose);
    kiln_scene_free(scene);
    return best;
}

static timing time_three(const char *path)
{
    FILE *peer = popen(
        zone_format(bench_zone(), "node '%s/tests/node/time-animation.js' '%s' %d", KILN_SOURCE_DIR, path, FRAMES),
        "r");
    timing seconds;
    if (!peer || fscanf(peer, "%lf %lf", &seconds.frame, &seconds.skinning) != 2 || pclose(peer) != 0)
        bench_fail(&(kiln_error){ .message = "three.js did not run; `make bench` installs it" });
    return (timing){ seconds.frame * 1e6, seconds.skinning * 1e6 };
}

static void print_row(const char *model, const char *work, double ours, double theirs, double target)
{
    printf("%-10s %-24s %8.2f %9.2f %6.1fx (at least %g: %s)\n", model, work, ours, theirs, theirs / ours, target,
           verdict(theirs / ours >= target));
}

int main(void)
{
    static const char *const models[] = { "Fox", "CesiumMan" };
    const char *folder = shared_path("gltf/models");
    if (!folder)
        return 0;
    printf("%-35s %8s %9s %7s\n", "microseconds", "kiln", "three.js", "faster");
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        const char *path = zone_format(bench_zone(), "%s/%s.glb", folder, models[i]);
        const timing theirs = time_three(path), ours = time_kiln(path);
        print_row(models[i], "sample + joint texture", ours.frame, theirs.frame, 5);
        print_row(models[i], "CPU skinning", ours.skinning, theirs.skinning, 20);
    }
    return bench_status();
}
