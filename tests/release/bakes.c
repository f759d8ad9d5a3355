/* What each release stored still opens whole and bakes the same. The hashes prove only that nothing has changed.
 *
 * A record is a line of hashes.txt, "SUBJECT = VALUE". With --add, records of new subjects are appended; nothing here
 * ever rewrites one. */
#include "base/text.h"
#include "formats/file.h"
#include "model/build.h"
#include "recipe/recipe.h"
#include "support/releases.h"

typedef struct record {
    const char *subject, *value;
    const char *met_by; /* the last file that gave it */
} record;

typedef struct ledger {
    const char *folder, *path;
    const char *stem, *source; /* the recipe in hand, and the file that it was loaded from */
    ARRAY(record) records;
    hash_index index;
    int faults;
} ledger;

static bool adding;

static void remember(ledger *l, record r)
{
    require(ARRAY_PUSH(test_zone(), &l->records, r) &&
                hash_index_add(test_zone(), &l->index, hash_text(r.subject), l->records.count - 1),
            "no memory");
}

static void read_ledger(ledger *l)
{
    FILE *file = fopen(l->path, "r");
    for (char line[512]; file && fgets(line, sizeof line, file);) {
        const char *value = strstr(line, " = ");
        require(value, "%s has a line that is no record: %s", l->path, line);
        remember(l, (record){ text_of("%.*s", (int)(value - line), line),
                              text_of("%.*s", (int)strcspn(value + 3, "\r\n"), value + 3) });
    }
    if (file)
        fclose(file);
}

static void meet(ledger *l, const char *what, const char *value)
{
    const char *subject = text_of("%s %s", l->stem, what);
    for (hash_probe probe = { .hash = hash_text(subject) }; hash_index_next(&l->index, &probe);) {
        record *r = &l->records.items[probe.position];
        if (!same_text(r->subject, subject))
            continue;
        r->met_by = l->source;
        if (!same_text(r->value, value) && ++l->faults)
            print_error("%s: %s has changed\n    was %s\n    is  %s\n", l->source, what, r->value, value);
        return;
    }
    if (!adding) {
        l->faults++;
        print_error("%s: %s has no record; `make freeze` adds one\n", l->source, what);
        return;
    }
    FILE *file = fopen(l->path, "a");
    require(file && fprintf(file, "%s = %s\n", subject, value) > 0 && fclose(file) == 0, "cannot write %s", l->path);
    remember(l, (record){ subject, value, l->source });
}

/* ---- Hashing: FNV-1a, which unlike kiln's own hashes may never change ---- */

static const uint32_t FNV_START = 0x811c9dc5;

static void add_bytes(uint32_t *hash, const void *data, size_t size)
{
    uint32_t h = *hash;
    for (size_t i = 0; data && i < size; i++)
        h = (h ^ ((const uint8_t *)data)[i]) * 0x01000193;
    *hash = h;
}

/* Neither the sign of a zero nor which NaN it is has been promised. */
static void add_floats(uint32_t *hash, const float *numbers, size_t count)
{
    for (size_t i = 0; numbers && i < count; i++)
        add_bytes(hash, &(uint32_t){ isnan(numbers[i]) ? UINT32_MAX : float_bits(numbers[i] + 0.0f) }, 4);
}

#define ADD_NUMBERS(hash, ...) add_floats(hash, (float[]){ __VA_ARGS__ }, COUNT_OF(((float[]){ __VA_ARGS__ })))

/* ---- Textures ---- */

static const struct take {
    kiln_sample_type type;
    kiln_bake_options options;
} takes[] = {
    { KILN_U8, { .width = 272, .height = 40 } }, /* wider than a span and taller than a band */
    { KILN_U16, { .width = 32, .height = 32, .seed = 7 } },
    { KILN_F32, { .width = 21, .height = 38 } },
    { KILN_F32, { .width = 12, .height = 12, .samples = 3, .seed = 0xfedcba98 } },
};

static void append_take(const ledger *l, const kiln_recipe *recipe, const struct take *take, const char **values)
{
    const size_t count = kiln_output_count(recipe), sample_size = (size_t)1 << take->type;
    const size_t pixels = (size_t)take->options.width * (size_t)take->options.height;
    zone z = zone_open(NULL, NULL);
    kiln_image *images = ZONE_NEW(&z, kiln_image, count);
    for (size_t i = 0; images && i < count; i++)
        images[i] =
            (kiln_image){ kiln_output_at(recipe, i).name, zone_alloc(&z, pixels, 4 * sample_size), .type = take->type };
    require(images && kiln_bake(recipe, images, count, &take->options, &z.error) == KILN_OK, "%s: %s: %s", l->source,
            z.error.node, z.error.message);
    for (size_t i = 0; i < count; i++) {
        const size_t samples = pixels * (size_t)kiln_output_at(recipe, i).channels;
        uint32_t hash = FNV_START;
        if (take->type == KILN_F32)
            add_floats(&hash, images[i].pixels, samples);
        else
            add_bytes(&hash, images[i].pixels, samples * sample_size);
        values[i] = text_of("%s %08x", values[i], hash);
    }
    zone_close(&z, NULL);
}

static void meet_outputs(ledger *l, const kiln_recipe *recipe)
{
    const size_t count = kiln_output_count(recipe);
    const char **values = ZONE_NEW(test_zone(), const char *, count);
    for (size_t i = 0; i < count; i++) {
        const kiln_output o = kiln_output_at(recipe, i);
        values[i] = text_of("%dx%dx%d %s", o.width, o.height, o.channels, o.srgb ? "srgb" : "linear");
    }
    for (size_t i = 0; i < COUNT_OF(takes); i++)
        append_take(l, recipe, &takes[i], values);
    for (size_t i = 0; i < count; i++)
        meet(l, text_of("output %s", kiln_output_at(recipe, i).name), values[i]);
}

static void meet_parameters(ledger *l, const kiln_recipe *recipe)
{
    for (size_t i = 0; i < recipe->graph.parameters.count; i++) {
        const param_def *def = &recipe->graph.parameters.items[i].def;
        meet(l, text_of("parameter %s", def->name),
             text_of("%s %s", param_type_name(def->type),
                     def->choices ? def->choices : text_of("%g to %g", def->min, def->max)));
    }
}

/* ---- Meshes, materials and poses ---- */

static uint32_t hash_part(const kiln_part *p)
{
    uint32_t hash = FNV_START;
    const size_t n = p->vertex_count;
    ADD_NUMBERS(&hash, p->node, p->skin);
    add_bytes(&hash, p->indices, p->index_count * sizeof *p->indices);
    add_floats(&hash, p->positions, 3 * n);
    add_floats(&hash, p->normals, 3 * n);
    add_floats(&hash, p->tangents, 4 * n);
    for (size_t set = 0; set < COUNT_OF(p->uvs); set++)
        add_floats(&hash, p->uvs[set], 2 * n);
    add_floats(&hash, p->colors, 4 * n);
    add_bytes(&hash, p->joints, p->influence_count * n * sizeof *p->joints);
    add_floats(&hash, p->weights, p->influence_count * n);
    for (const kiln_morph_target *target = p->targets; target && target < p->targets + p->target_count; target++) {
        add_floats(&hash, target->positions, 3 * n);
        add_floats(&hash, target->normals, 3 * n);
        add_floats(&hash, target->tangents, 3 * n);
    }
    return hash;
}

static uint32_t hash_pose(const kiln_scene *scene, const kiln_pose *pose)
{
    uint32_t hash = FNV_START;
    for (size_t i = 0; i < kiln_part_count(scene); i++) {
        const kiln_part part = kiln_part_at(scene, i);
        const kiln_joint_texture joints = kiln_pose_joints(pose, part.skin);
        const size_t n = part.vertex_count;
        float *vertices = ZONE_NEW(test_zone(), float, 10 * n);
        kiln_pose_vertices(pose, i, vertices, vertices + 3 * n, vertices + 6 * n);
        add_floats(&hash, vertices, 10 * n);
        add_floats(&hash, joints.texels, 32 * (size_t)joints.joint_count);
        add_floats(&hash, kiln_pose_matrix(pose, part.node), 16);
        add_floats(&hash, kiln_pose_weights(pose, part.node), part.target_count);
        zone_free(test_zone(), vertices);
    }
    return hash;
}

static void meet_poses(ledger *l, const kiln_scene *scene)
{
    kiln_pose *pose = kiln_pose_create(scene, NULL);
    require(pose, "no memory");
    meet(l, "rest", text_of("%08x", hash_pose(scene, pose)));
    for (int i = 0; i < (int)kiln_clip_count(scene); i++) {
        const kiln_clip clip = kiln_clip_at(scene, (size_t)i);
        const char *value = text_of("%.9g s", clip.duration);
        for (int step = 0; step < 4; step++) {
            kiln_pose_sample(pose, i, clip.duration * (0.03f + 0.31f * (float)step));
            value = text_of("%s %08x", value, hash_pose(scene, pose));
        }
        kiln_pose_fade(pose, i, 0.4f, i - 1, 0.7f, 0.3f);
        meet(l, text_of("clip %s", clip.name), text_of("%s %08x", value, hash_pose(scene, pose)));
    }
    kiln_pose_free(pose);
}

static uint32_t hash_material(const kiln_scene *scene, const scene_material *m)
{
    uint32_t hash = FNV_START;
    add_floats(&hash, m->base_color, 4);
    add_floats(&hash, m->emission, 3);
    ADD_NUMBERS(&hash, m->metallic, m->roughness, m->normal_scale, m->occlusion_strength, m->alpha == SCENE_MASK,
                m->alpha == SCENE_BLEND, m->alpha_cutoff, m->double_sided, m->unlit);
    for (const scene_texture *map = m->maps; map < m->maps + SCENE_MAP_COUNT; map++) {
        if (map->image == SCENE_NONE)
            continue;
        const picture *p = &scene->images.items[map->image].picture;
        ADD_NUMBERS(&hash, map - m->maps, map->uv_set, map->scale[0], map->scale[1], p->width, p->height);
        for (int y = 0; y < p->height; y++)
            add_bytes(&hash, (const char *)p->pixels + (size_t)y * p->stride, picture_row_size(p));
    }
    return hash;
}

/* The second take has another seed, and the textures that only an export would bake. */
static void meet_model(ledger *l, const kiln_recipe *recipe)
{
    const int side = recipe->graph.width > 32 ? 32 : 0;
    const model_options export = { .bake = { side, side, .seed = 7 }, .textures = true };
    kiln_error error;
    kiln_scene *scene = kiln_build(recipe, NULL, &error), *other = scene ? model_build(recipe, &export, &error) : NULL;
    require(other, "%s: %s: %s", l->source, error.node, error.message);
    for (size_t i = 0; i < kiln_part_count(scene); i++) {
        const kiln_part part = kiln_part_at(scene, i), again = kiln_part_at(other, i);
        meet(l, text_of("part %zu", i),
             text_of("\"%s\" \"%s\" %08x %08x", part.mesh, part.material, hash_part(&part), hash_part(&again)));
    }
    for (size_t i = 0; i < other->materials.count; i++)
        meet(l, text_of("material %zu", i), text_of("%08x", hash_material(other, &other->materials.items[i])));
    meet_poses(l, scene);
    kiln_scene_free(scene);
    kiln_scene_free(other);
}

/* ---- Folders ---- */

/* Every form of a recipe must meet the same records, all of them. */
static void meet_recipe(ledger *l, const char *path, const char *name)
{
    const size_t length = strlen(l->stem);
    kiln_recipe *recipe = load_stored(l->source = path, name);
    meet_parameters(l, recipe);
    meet_outputs(l, recipe);
    if (recipe->graph.model.meshes.count)
        meet_model(l, recipe);
    kiln_recipe_free(recipe);
    for (record *r = l->records.items; r && r < l->records.items + l->records.count; r++)
        if (r->met_by != path && strncmp(r->subject, l->stem, length) == 0 && ++l->faults)
            print_error("%s: %s is gone\n", path, r->subject);
}

static bytes content_of(const char *path)
{
    bytes content;
    require(file_read(test_zone(), path, &content), "%s", test_zone()->error.message);
    return content;
}

static void meet_file(ledger *l, const char *file)
{
    const char *path = text_of("%s/%s", l->folder, file), *name;
    const bytes content = content_of(path);
    uint32_t hash = FNV_START;
    add_bytes(&hash, content.data, content.size);
    l->stem = "file";
    l->source = path;
    meet(l, file, text_of("%08x", hash));
    if (!is_stored_recipe(file))
        return;
    for (size_t i = 0; (name = kiln_pack_name(content.data, content.size, i)) || i == 0; i++) {
        l->stem = text_of("%.*s:%s", (int)(strrchr(file, '.') - file), file, name ? name : "");
        meet_recipe(l, path, name);
    }
    /* Users' recipes import the library's by name, so an edited one must still bake as the release's did. */
    if (strstr(file, "library/") == file) {
        const bytes edited = content_of(path = text_of(KILN_SOURCE_DIR "/%s", file));
        if (edited.size != content.size || memcmp(edited.data, content.data, content.size) != 0)
            meet_recipe(l, path, NULL);
    }
}

TEST(stored_files_bake_as_they_did)
{
    for (const char **folder = release_folders(); *folder; folder++) {
        ledger l = { *folder, text_of("%s/hashes.txt", *folder) };
        read_ledger(&l);
        for (const char **file = release_files(*folder); *file; file++)
            if (!text_ends_with(*file, ".txt"))
                meet_file(&l, *file);
        for (size_t i = 0; i < l.records.count; i++)
            if (!l.records.items[i].met_by && ++l.faults)
                print_error("%s: %s is gone\n", l.path, l.records.items[i].subject);
        require(l.faults == 0, "%d records of %s do not hold; see docs/compatibility.md", l.faults, *folder);
    }
}

TEST(the_version_is_one_throughout)
{
    const int number = kiln_version_number();
    assert_int_equal(number, KILN_VERSION_NUMBER);
    assert_string_equal(kiln_version(), KILN_VERSION);
    assert_string_equal(kiln_version(), KILN_PROJECT_VERSION);
    assert_string_equal(kiln_version(), text_of("%d.%d.%d", number / 10000, number / 100 % 100, number % 100));
}

TEST(reserved_fields_must_be_zero)
{
    const char *path = RELEASES "/0.1.0/dressed.oll";
    kiln_recipe *recipe = load_stored(path, NULL);
    kiln_error error;
    uint8_t pixels[3 * 16 * 16];
    kiln_image image = { "base_color", pixels };
    assert_int_equal(kiln_bake(recipe, &image, 1, NULL, NULL), KILN_OK);
    assert_int_equal(kiln_bake(recipe, &image, 1, &(kiln_bake_options){ .reserved[3] = 1 }, NULL), KILN_BAD_OPTION);
    image.reserved[0] = 1;
    assert_int_equal(kiln_bake(recipe, &image, 1, NULL, NULL), KILN_BAD_OPTION);
    assert_null(kiln_build(recipe, &(kiln_build_options){ .reserved[1] = 1 }, NULL));
    assert_null(kiln_recipe_load(path, &(kiln_load_options){ .limits.reserved[0] = 1 }, &error));
    assert_contains(error.message, "\"reserved\" is not zero");
    kiln_recipe_free(recipe);
}

int main(int argc, char **argv)
{
    adding = argc == 2 && same_text(argv[1], "--add");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stored_files_bake_as_they_did),
        cmocka_unit_test(the_version_is_one_throughout),
        cmocka_unit_test(reserved_fields_must_be_zero),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
