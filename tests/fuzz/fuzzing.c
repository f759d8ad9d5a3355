#include "fuzz/fuzzing.h"

#include "base/hash.h"
#include "formats/pack/pack.h"
#include "glsl/export.h"
#include "model/build.h"

#include <ftw.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 9, HEIGHT = 6, MOST_USED = 3 }; /* outputs, meshes or clips */

const kiln_load_options fuzz_options = {
    .limits = { .memory = 64 << 20,
                .file_size = 1 << 20,
                .nodes = 2000,
                .nesting = 32,
                .instructions = 20000,
                .pixels = 1 << 18,
                .work = 40000000,
                .faces = 5000 },
    .directory = KILN_SOURCE_DIR "/tests/data/pack",
    .library = KILN_SOURCE_DIR "/library",
};

void fuzz_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("FINDING: ", stderr);
    vfprintf(stderr, format, arguments);
    fputs("\n", stderr);
    va_end(arguments);
    abort();
}

bool check_result(bool succeeded, const kiln_error *error)
{
    if (succeeded)
        return true;
    if (error->status == KILN_OK || error->status == KILN_NO_MEMORY || !error->message[0])
        fuzz_fail("a failure has the status %d and the message \"%s\"", error->status, error->message);
    for (const char *c = error->message; *c; c++)
        if ((unsigned char)*c < ' ')
            fuzz_fail("a message holds the control character %d", *c);
    return false;
}

/* ---- The scratch folder ---- */

static char folder[4096];
static zone paths;

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status;
    (void)kind;
    (void)walk;
    return remove(path);
}

const char *fuzz_path(const char *name)
{
    if (!folder[0]) {
        snprintf(folder, sizeof folder, "%s/kiln-fuzz-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
        if (!mkdtemp(folder))
            fuzz_fail("cannot make %s", folder);
        paths = zone_open(NULL, NULL);
    }
    return zone_format(&paths, "%s/%s", folder, name);
}

const char *fuzz_write(const char *name, bytes contents)
{
    const char *path = fuzz_path(name);
    if (!file_write(&paths, path, &contents, 1))
        fuzz_fail("%s", paths.error.message);
    return path;
}

void fuzz_clear_folder(void)
{
    if (!folder[0])
        return;
    nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    zone_close(&paths, NULL);
    folder[0] = 0;
}

/* ---- Scenes ---- */

static void check_part(const kiln_part *part, const kiln_pose *pose)
{
    for (size_t i = 0; i < part->index_count; i++)
        if (part->indices[i] >= part->vertex_count)
            fuzz_fail("a triangle names vertex %u of %zu", part->indices[i], part->vertex_count);
    const int joint_count = kiln_pose_joints(pose, part->skin).joint_count;
    for (size_t i = 0; part->skin >= 0 && i < part->vertex_count * part->influence_count; i++)
        if (part->joints[i] >= joint_count)
            fuzz_fail("a vertex names joint %u of %d", part->joints[i], joint_count);
}

static void pose_parts(const kiln_scene *scene, const kiln_pose *pose)
{
    for (size_t i = 0; i < MIN(kiln_part_count(scene), 64); i++) {
        const kiln_part part = kiln_part_at(scene, i);
        check_part(&part, pose);
        zone z = zone_open(NULL, NULL);
        kiln_pose_vertices(pose, i, ZONE_NEW(&z, float, 3 * part.vertex_count),
                           ZONE_NEW(&z, float, 3 * part.vertex_count), ZONE_NEW(&z, float, 4 * part.vertex_count));
        zone_close(&z, NULL);
    }
}

/* What kiln writes, it must be able to read. */
static void save_scene(const kiln_scene *scene, const kiln_pose *pose)
{
    kiln_error error = { 0 };
    const char *path = fuzz_path("saved.glb");
    if (check_result(kiln_scene_save(scene, path, NULL, &error) == KILN_OK, &error)) {
        kiln_scene *again = kiln_gltf_load(path, NULL, &error);
        if (!again)
            fuzz_fail("a saved scene is refused: %s", error.message);
        kiln_scene_free(again);
    }
    const kiln_save_options options = { .pose = pose, .simplify = 0.5f };
    check_result(kiln_scene_save(scene, fuzz_path("posed.obj"), &options, &error) == KILN_OK, &error);
    fuzz_clear_folder();
}

void use_scene(kiln_scene *scene, const kiln_error *error, bool fully)
{
    kiln_error failure = { 0 };
    kiln_pose *pose = check_result(scene, error) ? kiln_pose_create(scene, &failure) : NULL;
    if (scene && check_result(pose, &failure)) {
        for (int clip = 0; clip < (int)MIN(kiln_clip_count(scene), MOST_USED); clip++) {
            const float duration = kiln_clip_at(scene, (size_t)clip).duration;
            kiln_pose_sample(pose, clip, duration);
            kiln_pose_fade(pose, clip, duration * 0.4f, clip - 1, 0.1f, 0.25f);
        }
        pose_parts(scene, pose);
        if (fully)
            save_scene(scene, pose);
    }
    kiln_pose_free(pose);
    kiln_scene_free(scene);
}

/* ---- Recipes ---- */

/* A hash of the first and last outputs, or 0 if they are refused. */
static uint64_t bake_outputs(const kiln_recipe *recipe, kiln_bake_options options)
{
    const size_t total = kiln_output_count(recipe), count = MIN(total, MOST_USED);
    const size_t size = (size_t)options.width * (size_t)options.height * 4 * sizeof(uint16_t);
    zone z = zone_open(NULL, NULL);
    kiln_image images[MOST_USED];
    for (size_t i = 0; i < count; i++)
        images[i] = (kiln_image){ kiln_output_at(recipe, i + 1 < count ? i : total - 1).name, zone_alloc(&z, size, 1),
                                  4, KILN_U16 };
    kiln_error error = { 0 };
    uint64_t hash = count && check_result(kiln_bake(recipe, images, count, &options, &error) == KILN_OK, &error);
    for (size_t i = 0; hash && i < count; i++)
        hash = hash_bytes(hash, images[i].pixels, size);
    zone_close(&z, NULL);
    return hash;
}

static void check_packed(const kiln_recipe *recipe, uint64_t baked)
{
    zone z = zone_open(NULL, NULL);
    bytes pack;
    if (check_result(pack_write(&z, &(pack_entry){ NULL, recipe }, 1, (pack_options){ 0 }, &pack), &z.error)) {
        kiln_error error = { 0 };
        kiln_recipe *again = kiln_recipe_unpack(pack.data, pack.size, NULL, &error);
        if (!again)
            fuzz_fail("a pack is refused: %s", error.message);
        if (baked && bake_outputs(again, (kiln_bake_options){ WIDTH, HEIGHT }) != baked)
            fuzz_fail("a pack bakes other pixels than its recipe");
        kiln_recipe_free(again);
    }
    zone_close(&z, NULL);
}

static void export_shader(const kiln_recipe *recipe)
{
    zone z = recipe_call_zone(recipe);
    const graph_output *output = recipe->graph.outputs.items;
    const glsl_export wanted = { fuzz_path("shader.glsl"), "fuzz", &output, 1, { WIDTH, HEIGHT } };
    const char *manifest;
    check_result(glsl_export_write(&z, recipe, &wanted, &manifest), &z.error);
    zone_close(&z, NULL);
    fuzz_clear_folder();
}

void use_recipe(kiln_recipe *recipe, const kiln_error *error, bool fully)
{
    if (!recipe) {
        check_result(false, error);
        return;
    }
    const uint64_t baked = bake_outputs(recipe, (kiln_bake_options){ WIDTH, HEIGHT });
    if (recipe->graph.model.meshes.count) {
        kiln_error failure = { 0 };
        const model_options options = { .bake = { WIDTH, HEIGHT }, .textures = fully, .tangents = fully };
        use_scene(model_build(recipe, &options, &failure), &failure, fully);
    }
    if (fully && baked) {
        bake_outputs(recipe, (kiln_bake_options){ 1, 35, .samples = 2, .seed = 7 });
        export_shader(recipe);
    }
    if (fully)
        check_packed(recipe, baked);
    kiln_recipe_free(recipe);
}

void use_recipe_file(bytes file, bool fully)
{
    kiln_error error = { 0 };
    use_recipe(kiln_recipe_parse(file.data, file.size, &fuzz_options, &error), &error, fully);
}

void use_mesh_file(const char *name, bytes file, bool fully)
{
    static const char *const filters[] = {
        "{\"filter\": \"subdivide\"}",
        "{\"filter\": \"bevel\"}",
        "{\"filter\": \"greeble\"}",
        "{\"filter\": \"csg\", \"parameters\": {\"with\": {\"primitive\": \"cube\"}}}",
        "{\"filter\": \"uv_map\"}, {\"filter\": \"tint_shape\"}, {\"filter\": \"normal_deform\"}",
        "{\"filter\": \"invert\"}, {\"filter\": \"smooth_group\"}",
    };
    kiln_recipe *recipes[1 + COUNT_OF(filters)];
    kiln_error errors[COUNT_OF(recipes)] = { 0 };
    kiln_load_options options = fuzz_options;
    options.directory = fuzz_path("");
    fuzz_write(name, file);
    size_t count = 0;
    do {
        char text[300];
        snprintf(
            text, sizeof text,
            "{\"meshes\": {\"m\": {\"primitive\": \"file\", \"parameters\": {\"path\": \"%s\"}, \"filters\": [%s]}}}",
            name, count ? filters[count - 1] : "");
        recipes[count] = kiln_recipe_parse(text, strlen(text), &options, &errors[count]);
    } while (recipes[count++] && fully && count < COUNT_OF(recipes));
    for (size_t i = 0; i < count; i++)
        use_recipe(recipes[i], &errors[i], fully && i == 0);
    fuzz_clear_folder();
}
