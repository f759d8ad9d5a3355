/* Usage: animate MODEL.glb
 * Fades from a model's first clip to its last over one second, and prints how high it reaches in each frame. */
#include <kiln/io.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { FRAMES = 10 };

static float highest_point(const kiln_scene *scene, const kiln_pose *pose, float *positions)
{
    float top = -INFINITY;
    for (size_t part = 0; part < kiln_part_count(scene); part++) {
        kiln_pose_vertices(pose, part, positions, NULL, NULL);
        const size_t count = kiln_part_at(scene, part).vertex_count;
        for (size_t v = 0; v < count; v++)
            top = fmaxf(top, positions[3 * v + 1]);
    }
    return top;
}

int main(int argc, char **argv)
{
    kiln_error error = { .message = "usage: animate MODEL.glb" };
    kiln_scene *scene = argc == 2 ? kiln_gltf_load(argv[1], NULL, &error) : NULL;
    kiln_pose *pose = scene ? kiln_pose_create(scene, &error) : NULL;
    if (!pose) {
        fprintf(stderr, "%s\n", error.message);
        kiln_scene_free(scene);
        return 1;
    }

    size_t most_vertices = 1;
    for (size_t part = 0; part < kiln_part_count(scene); part++)
        if (kiln_part_at(scene, part).vertex_count > most_vertices)
            most_vertices = kiln_part_at(scene, part).vertex_count;
    float *positions = calloc(most_vertices, sizeof(float[3]));

    const int last_clip = (int)kiln_clip_count(scene) - 1;
    for (int frame = 0; positions && frame <= FRAMES; frame++) {
        const float seconds = (float)frame / FRAMES;
        kiln_pose_fade(pose, 0, seconds, last_clip, seconds, seconds);
        /* To skin on the GPU instead, upload kiln_pose_joints(pose, skin) here. */
        printf("%.1f s: %g\n", seconds, highest_point(scene, pose, positions));
    }

    free(positions);
    kiln_pose_free(pose);
    kiln_scene_free(scene);
    return 0;
}
