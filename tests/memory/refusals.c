/* Each allocation of a job is refused in turn, in malloc itself, so that those of other libraries count too. The job
 * must leak nothing, and either give KILN_NO_MEMORY or the same result as ever. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for dladdr */
#include "formats/image_read.h"
#include "formats/image_write.h"
#include "formats/json_write.h"
#include "formats/png_write.h"
#include "glsl/export.h"
#include "model/build.h"
#include "ops/outline.h"
#include "support/packing.h"
#include "support/random_recipe.h"
#include "support/scenes.h"

#include <dlfcn.h>
#include <errno.h>

#define DATA KILN_SOURCE_DIR "/tests/data/"

/* ---- malloc ---- */

#if defined(ADDRESS_SANITIZER)
#define REAL(name) __interceptor_##name
#else
#define REAL(name) __libc_##name
#endif
/* These run before a sanitizer has started. */
#define EARLY __attribute__((no_sanitize("address", "undefined")))
#define REPLACEMENT EARLY __attribute__((visibility("default")))

void *REAL(malloc)(size_t size), *REAL(calloc)(size_t count, size_t size), *REAL(realloc)(void *block, size_t size);
void REAL(free)(void *block);

enum { MOST_BLOCKS = 1 << 16 };

static _Thread_local bool is_watching;
static struct {
    bool own_only; /* other libraries' allocations do not count */
    size_t made, refused, live_count;
    void *live[MOST_BLOCKS];
    bool is_own[MOST_BLOCKS]; /* by the count that was made before it */
} heap;

extern const char etext[]; /* the end of this program's code; libraries lie above it */

EARLY static bool counts(const void *caller)
{
    return is_watching && (!heap.own_only || (const char *)caller < etext);
}

/* meshoptimizer throws when `new` is refused, and jansson loses letters when the buffer for a token cannot double.
 * kiln asks for the memory ahead of both, and that request is refused like any other. */
static bool cannot_survive(const void *caller, size_t size)
{
    Dl_info library;
    return dladdr(caller, &library) &&
           (strstr(library.dli_fname, "libstdc++") ||
            (strstr(library.dli_fname, "libjansson") && size >= 32 && (size & (size - 1)) == 0));
}

EARLY static bool is_refused(const void *caller, size_t size)
{
    if (!counts(caller))
        return false;
    if (!heap.refused)
        heap.is_own[heap.made % MOST_BLOCKS] = (const char *)caller < etext;
    if (++heap.made != heap.refused || cannot_survive(caller, size))
        return false;
    errno = ENOMEM;
    return true;
}

EARLY static void *remember(void *block, const void *caller)
{
    if (block && counts(caller) && heap.live_count < MOST_BLOCKS)
        heap.live[heap.live_count++] = block;
    return block;
}

EARLY static void forget(const void *block)
{
    for (size_t i = is_watching && block ? heap.live_count : 0; i-- > 0;)
        if (heap.live[i] == block) {
            heap.live[i] = heap.live[--heap.live_count];
            return;
        }
}

#define CALLER __builtin_return_address(0)

REPLACEMENT void *malloc(size_t size)
{
    return is_refused(CALLER, size) ? NULL : remember(REAL(malloc)(size), CALLER);
}

REPLACEMENT void *calloc(size_t nmemb, size_t size)
{
    return is_refused(CALLER, size) ? NULL : remember(REAL(calloc)(nmemb, size), CALLER);
}

REPLACEMENT void *realloc(void *ptr, size_t size)
{
    if (is_refused(CALLER, size))
        return NULL;
    forget(ptr);
    return remember(REAL(realloc)(ptr, size), CALLER);
}

REPLACEMENT void free(void *ptr)
{
    forget(ptr);
    REAL(free)(ptr);
}

/* ---- Trials ---- */

typedef struct outcome {
    kiln_error error;
    uint64_t hash; /* of all that the job made */
} outcome;

typedef void job(const void *input, outcome *result);

static outcome run_refusing(job *run, const void *input, size_t refused)
{
    outcome result = { 0 };
    heap.made = heap.live_count = 0;
    heap.refused = refused;
    is_watching = true;
    run(input, &result);
    is_watching = false;
    return result;
}

/* jansson makes thousands of like allocations, and so does a zone under AddressSanitizer. Most of those wait for
 * KILN_TEST_ALL. */
static bool is_tried(size_t refused, size_t count)
{
    enum { SAMPLE = 60 };
#if !defined(ADDRESS_SANITIZER)
    if (heap.is_own[(refused - 1) % MOST_BLOCKS])
        return true;
#endif
    return refused % (1 + count / SAMPLE) == 0 || getenv("KILN_TEST_ALL");
}

static void refuse_each(const char *name, job *run, const void *input)
{
    run_refusing(run, input, 0); /* libraries fill their caches */
    const outcome expected = run_refusing(run, input, 0);
    const size_t count = heap.made;
    require(expected.error.status == KILN_OK && count, "%s: %s", name, expected.error.message);
    for (size_t refused = 1; refused <= count; refused++) {
        if (!is_tried(refused, count))
            continue;
        const outcome got = run_refusing(run, input, refused);
        const bool is_right =
            got.error.status == KILN_OK ? got.hash == expected.hash : got.error.status == KILN_NO_MEMORY;
        require(is_right, "%s, allocation %zu: %s", name, refused,
                got.error.status ? got.error.message : "another result");
        require(!heap.live_count, "%s, allocation %zu: %zu blocks leak", name, refused, heap.live_count);
    }
}

/* For jobs that use fonts, whose libraries do not survive a refusal. */
static void refuse_each_of_ours(const char *name, job *run, const void *input)
{
    heap.own_only = true;
    refuse_each(name, run, input);
    heap.own_only = false;
}

/* These two look at a result, and so are not watched. */
static void hash_file(outcome *result, const char *path)
{
    is_watching = false;
    zone z = zone_open(NULL, NULL);
    bytes file;
    if (result->error.status == KILN_OK && file_read(&z, path, &file))
        result->hash = hash_bytes(result->hash, file.data, file.size);
    zone_close(&z, &result->error);
    is_watching = true;
}

static void hash_recipe(outcome *result, kiln_recipe *recipe)
{
    is_watching = false;
    zone z = zone_open(NULL, NULL);
    bytes text;
    if (recipe && json_write(&z, &recipe->root, &text))
        result->hash = hash_bytes(recipe->graph.nodes.count + recipe->resources.count, text.data, text.size);
    for (size_t i = 0; recipe && i < recipe->resources.count; i++) {
        const loaded_resource *resource = &recipe->resources.items[i];
        const shaped_text *shaped = resource->value;
        if (resource->request.kind == RESOURCE_TEXT)
            result->hash = hash_bytes(result->hash, shaped->lines, shaped->line_count * sizeof *shaped->lines);
    }
    zone_close(&z, &result->error);
    is_watching = true;
    kiln_recipe_free(recipe);
}

/* ---- Recipes ---- */

static void load(const void *path, outcome *result)
{
    const kiln_load_options options = { .library = KILN_SOURCE_DIR "/library", .allow_outside_paths = true };
    hash_recipe(result, kiln_recipe_load(path, &options, &result->error));
}

static const char *recipe_file(const char *shorthand)
{
    return scratch_write("recipe.oll", recipe_text(shorthand));
}

TEST(loading_recipes)
{
    static const char *const files[] = { "memory/model.oll", "memory/texture.oll", "memory/project.apx",
                                         "apx/faults.apx" };
    for (size_t i = 0; i < COUNT_OF(files); i++)
        refuse_each(files[i], load, text_of(DATA "%s", files[i]));
    refuse_each("atg", load, scratch_write("a.atg", "ATG\1\x1f\1aaaaaaa"));
    scratch_write("wide.txt", "{\"meshes\": {\"m\": {\"primitive\": \"cube\"}}, \"extras\": \"\xc3\xa9, and a text "
                              "that outgrows a buffer\"}");
    run_command("iconv -f UTF-8 -t UTF-16 wide.txt >wide.oll");
    refuse_each("UTF-16", load, scratch_path("wide.oll"));
}

TEST(loading_text)
{
    refuse_each_of_ours(
        "a family", load,
        recipe_file(
            "{'operators': {'t': {'operator': 'text', 'parameters': {'text': 'fi\\n.'}}}, 'outputs': {'o': @t}}"));
    const char *font = run_command("fc-match -f '%{file}' 'DejaVu Sans'").out;
    refuse_each_of_ours("a font file", load,
                        recipe_file(text_of("{'operators': {'t': {'operator': 'text', 'parameters': {'text': 'fi (a)', "
                                            "'path': '%s'}}}, 'outputs': {'o': @t}}",
                                            font)));
}

static void bake_with(const kiln_recipe *recipe, kiln_bake_options options, outcome *result)
{
    static uint8_t pixels[64 * 64 * 4];
    const kiln_image image = { kiln_output_at(recipe, 0).name, pixels, 4 };
    if (kiln_bake(recipe, &image, 1, &options, &result->error) == KILN_OK)
        result->hash = hash_bytes(result->hash, pixels, 4 * (size_t)options.width * (size_t)options.height);
}

static void bake(const void *recipe, outcome *result)
{
    bake_with(recipe, (kiln_bake_options){ 8, 4 }, result);
}

TEST(baking_every_operator)
{
    uint64_t random = 1;
    const op_def *def;
    for (size_t i = 0; (def = op_at(i)); i++)
        if (can_make_up(def))
            refuse_each(def->name, bake,
                        recipe_of_nodes(text_of("'in': {'operator': 'position'}, 'out': %s",
                                                random_node(&random, def, (const char *[]){ "in" }, 1, true))));
    refuse_each("filters", bake, recipe_at(DATA "memory/texture.oll"));
    refuse_each("images and text", bake, recipe_at(PACK_DATA "everything.oll"));
}

/* A cache that met a refusal must serve the next bake as well as ever. */
static void bake_twice_on_threads(const void *recipe, outcome *result)
{
    const kiln_bake_options options = { 64, 64, .samples = 2, .threads = 3, .cache = kiln_cache_new(0, NULL) };
    outcome first = { 0 };
    bake_with(recipe, options, &first);
    bake_with(recipe, options, result);
    result->error = first.error.status == KILN_OK || first.error.status == KILN_NO_MEMORY ? result->error : first.error;
    kiln_cache_free(options.cache);
}

TEST(baking_with_a_cache_and_threads)
{
    refuse_each("cache", bake_twice_on_threads, recipe_at(DATA "memory/texture.oll"));
}

/* A refused change must leave the recipe as it was. */
static void set(const void *path, outcome *result)
{
    is_watching = false;
    kiln_recipe *recipe = kiln_recipe_load(path, &(kiln_load_options){ .allow_outside_paths = true }, NULL);
    outcome before = { 0 }, after = { 0 };
    bake(recipe, &before);
    is_watching = true;
    if (kiln_set(recipe, "waves.count", (double[]){ 6 }, 1, &result->error) == KILN_OK)
        kiln_set_text(recipe, "picture.path", "../pack/dot.png", &result->error);
    is_watching = false;
    bake(recipe, &after);
    is_watching = true;
    kiln_recipe_free(recipe);
    if (result->error.status != KILN_OK && after.hash != before.hash)
        *result = (outcome){ .error = { KILN_BAD_INPUT, .message = "the recipe has changed" } };
    result->hash = after.hash;
}

TEST(setting_parameters)
{
    refuse_each("set", set, DATA "memory/texture.oll");
}

static void unpack(const void *pack, outcome *result)
{
    hash_recipe(result,
                kiln_recipe_unpack(((const bytes *)pack)->data, ((const bytes *)pack)->size, NULL, &result->error));
}

static void pack(const void *recipe, outcome *result)
{
    zone z = zone_open(NULL, NULL);
    bytes packed;
    if (pack_write(&z, (pack_entry[]){ { "a", recipe }, { "b", recipe } }, 2, (pack_options){ .quantize = true },
                   &packed))
        result->hash = hash_bytes(0, packed.data, packed.size);
    zone_close(&z, &result->error);
}

static const char *output_path;

static void write_unpacked(const void *recipe, outcome *result)
{
    zone z = zone_open(NULL, NULL);
    unpack_to_files(&z, recipe, output_path);
    zone_close(&z, &result->error);
    hash_file(result, output_path);
}

TEST(packing_and_unpacking)
{
    const kiln_recipe *recipe = recipe_at(PACK_DATA "everything.oll");
    const bytes packed = pack_of(recipe, (pack_options){ 0 });
    refuse_each("pack", pack, recipe);
    refuse_each("unpack", unpack, &packed);
    output_path = scratch_path("unpacked.oll");
    kiln_recipe *again = unpacked(packed, NULL);
    refuse_each("unpack to files", write_unpacked, again);
    kiln_recipe_free(again);
}

static void write_shader(const void *input, outcome *result)
{
    const kiln_recipe *recipe = input;
    const graph_output *output = recipe->graph.outputs.items;
    const char *manifest;
    zone z = recipe_call_zone(recipe);
    glsl_export_write(&z, recipe, &(glsl_export){ output_path, "shader", &output, 1, { 8, 8 } }, &manifest);
    zone_close(&z, &result->error);
    hash_file(result, output_path);
}

TEST(exporting_a_shader)
{
    output_path = scratch_path("shader.glsl");
    refuse_each("glsl", write_shader, recipe_at(DATA "memory/texture.oll"));
}

/* ---- Images ---- */

static void write_image(const void *input, outcome *result)
{
    const save_format *format = input;
    zone z = zone_open(NULL, NULL);
    picture p = { 5, 20, 3, format->type };
    if (png_allocate(&z, &p)) {
        for (int y = 0; y < p.height; y++)
            memset(picture_row(&p, y), y, picture_row_size(&p));
        format->write(&z, output_path, &p, CONTENT_COLOR);
    }
    zone_close(&z, &result->error);
    hash_file(result, output_path);
}

static void write_png(const void *pixels, outcome *result)
{
    kiln_write_png(output_path, &(kiln_image){ NULL, (void *)pixels, 1 }, 2, 2, true, &result->error);
    hash_file(result, output_path);
}

static void read_image(const void *path, outcome *result)
{
    zone z = zone_open(NULL, NULL);
    bytes file;
    picture p;
    if (file_read(&z, path, &file) && image_read(&z, file, &p))
        result->hash = hash_bytes(0, p.pixels, p.stride * (size_t)p.height);
    zone_close(&z, &result->error);
}

TEST(writing_and_reading_images)
{
    const save_format *format;
    for (size_t i = 0; (format = save_format_at(i)); i++) {
        output_path = scratch_path(text_of("image.%s", format->name));
        refuse_each(text_of("writing %s", format->name), write_image, format);
        write_image(format, &(outcome){ 0 });
        is_watching = false;
        bytes file = { 0 };
        if (file_read(test_zone(), output_path, &file) && image_format_of(file) != IMAGE_UNKNOWN)
            refuse_each(text_of("reading %s", format->name), read_image, output_path);
    }
    refuse_each("kiln_write_png", write_png, "abcd");
    refuse_each("reading gif", read_image, DATA "memory/dot.gif");
}

/* ---- Scenes ---- */

static void hash_posed(outcome *result, kiln_scene *scene)
{
    static float positions[3 << 14];
    kiln_pose *pose = scene ? kiln_pose_create(scene, &result->error) : NULL;
    for (size_t i = 0; pose && i < kiln_part_count(scene); i++) {
        const kiln_part part = kiln_part_at(scene, i);
        kiln_pose_sample(pose, 0, 0.3f);
        kiln_pose_vertices(pose, i, positions, NULL, NULL);
        result->hash = hash_bytes(result->hash, positions, sizeof(float[3]) * part.vertex_count);
        result->hash =
            hash_bytes(result->hash + hash_text(part.material), part.indices, sizeof(uint32_t) * part.index_count);
    }
    kiln_pose_free(pose);
    kiln_scene_free(scene);
}

static void build(const void *recipe, outcome *result)
{
    hash_posed(result, kiln_build(recipe, NULL, &result->error));
}

static void build_textured(const void *recipe, outcome *result)
{
    hash_posed(result, model_build(recipe, &(model_options){ NULL, { 4, 4 }, true, true }, &result->error));
}

static void read_gltf(const void *path, outcome *result)
{
    hash_posed(result, kiln_gltf_load(path, NULL, &result->error));
}

static void save(const void *scene, outcome *result)
{
    kiln_scene_save(scene, output_path, &(kiln_save_options){ .simplify = 0.9f }, &result->error);
    hash_file(result, output_path);
}

TEST(building_every_primitive_and_filter)
{
    const kiln_recipe *recipe = recipe_at(DATA "memory/model.oll");
    const recipe_model *model = &recipe->graph.model;
    const mesh_op *op;
    for (size_t i = 0; (op = mesh_op_at(i)); i++) {
        bool is_used = op->request; /* a file or text; everything.oll and the next test have those */
        for (size_t m = 0; m < model->meshes.count; m++)
            for (size_t step = 0; step < model->meshes.items[m].step_count; step++)
                is_used |= model->meshes.items[m].steps[step].op == op;
        require(is_used, "add \"%s\" to model.oll", op->name);
    }
    refuse_each("model", build_textured, recipe);
    refuse_each("obj", build, recipe_at(PACK_DATA "everything.oll"));
    refuse_each("text", build, recipe_of("{'meshes': {'m': {'primitive': 'text', 'parameters': {'text': 'A'}}}}"));
}

TEST(saving_and_loading_scenes)
{
    kiln_scene *scene = tube_scene(3);
    static const char *const names[] = { "tube.glb", "tube.gltf", "tube.obj" };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        output_path = scratch_path(names[i]);
        refuse_each(text_of("saving %s", names[i]), save, scene);
        assert_int_equal(kiln_scene_save(scene, output_path, NULL, NULL), KILN_OK);
        if (i < 2)
            refuse_each(text_of("reading %s", names[i]), read_gltf, output_path);
        const char *path =
            recipe_file(text_of("{'meshes': {'m': {'primitive': 'file', 'parameters': {'path': '%s'}}}}", names[i]));
        if (i != 1)
            refuse_each(text_of("loading %s in a recipe", names[i]), load, path);
        refuse_each(text_of("building %s", names[i]), build_textured, recipe_at(path));
    }
    kiln_scene_free(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loading_recipes),
        cmocka_unit_test(loading_text),
        cmocka_unit_test(baking_every_operator),
        cmocka_unit_test(baking_with_a_cache_and_threads),
        cmocka_unit_test(setting_parameters),
        cmocka_unit_test(packing_and_unpacking),
        cmocka_unit_test(exporting_a_shader),
        cmocka_unit_test(writing_and_reading_images),
        cmocka_unit_test(building_every_primitive_and_filter),
        cmocka_unit_test(saving_and_loading_scenes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
