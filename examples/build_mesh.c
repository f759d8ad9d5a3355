/* Builds a mesh from a recipe in memory, and reads its buffers as a renderer would. */
#include <kiln/io.h>
#include <stdio.h>

static const char text[] =
    "{\"meshes\": {\"hull\": {\"primitive\": \"cube\", \"filters\": ["
    "  {\"filter\": \"subdivide\", \"parameters\": {\"levels\": 2}}, {\"filter\": \"greeble\"}]}}}";

int main(void)
{
    kiln_error error = { 0 };
    kiln_scene *scene = NULL;
    kiln_recipe *recipe = kiln_recipe_parse(text, sizeof text - 1, NULL, &error);
    if (recipe && kiln_set(recipe, "hull.height", &(double){ 0.05 }, 1, &error) == KILN_OK)
        scene = kiln_build(recipe, &(kiln_build_options){ .seed = 7 }, &error);
    kiln_recipe_free(recipe);
    if (!scene) {
        fprintf(stderr, "line %d: %s\n", error.line, error.message);
        return 1;
    }
    for (size_t i = 0; i < kiln_part_count(scene); i++) {
        const kiln_part part = kiln_part_at(scene, i);
        const float *first = part.positions + 3 * (size_t)part.indices[0];
        printf("%s: %zu vertices and %zu triangles, the first from (%g, %g, %g)\n", part.mesh, part.vertex_count,
               part.index_count / 3, first[0], first[1], first[2]);
    }
    kiln_scene_free(scene);
    return 0;
}
