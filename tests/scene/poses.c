/* Every pose of the shared corpus, whose expected values come from three.js and from an evaluator of the standard. */
#include "support/scenes.h"

#include "formats/json.h"
#include "kiln/io.h"
#include "scene/pose.h"

static double number(const doc *object, const char *key)
{
    return doc_get(object, key)->number;
}

static void check_point(const double actual[3], const doc *expected, size_t first, double tolerance, const char *what)
{
    double square = 0;
    for (size_t axis = 0; axis < 3; axis++)
        square += pow(actual[axis] - doc_at(expected, first + axis)->number, 2);
    require(sqrt(square) <= tolerance, "%s is %g away; %g is allowed", what, sqrt(square), tolerance);
}

typedef struct totals {
    const doc *wanted; /* the samples to check, if any */
    size_t triangles, samples;
    double area, moment[3];
} totals;

static void add_triangle(totals *sum, const float *a, const float *b, const float *c)
{
    double square = 0;
    for (int i = 0, j = 1; i < 3; i++, j = (j + 1) % 3)
        square += pow(((double)b[i] - a[i]) * ((double)c[j] - a[j]) - ((double)b[j] - a[j]) * ((double)c[i] - a[i]), 2);
    sum->triangles++;
    sum->area += sqrt(square) / 2;
    for (int i = 0; i < 3; i++)
        sum->moment[i] += sqrt(square) / 2 * ((double)a[i] + b[i] + c[i]) / 3;
}

static void check_part(const kiln_pose *pose, size_t index, const doc *expected, const char *name, totals *sum)
{
    const scene_part *part = &pose->scene->parts.items[index];
    const scene_primitive *p = part->primitive;
    float(*at)[3] = zone_alloc(test_zone(), p->vertex_count, sizeof *at);
    kiln_pose_vertices(pose, index, at[0], NULL, NULL);
    for (size_t i = 0; i < p->index_count; i += 3)
        add_triangle(sum, at[p->indices[i]], at[p->indices[i + 1]], at[p->indices[i + 2]]);
    for (size_t i = 0; sum->wanted && i < sum->wanted->count; i++) {
        const doc *sample = &sum->wanted->items[i];
        if (sample->items[0].number != part->node || p != &part->mesh->primitives[(int)sample->items[1].number])
            continue;
        const float *v = at[(size_t)sample->items[2].number];
        check_point((double[]){ v[0], v[1], v[2] }, sample, 3, number(expected, "tolerance"), name);
        sum->samples++;
    }
    zone_free(test_zone(), at);
}

/* Writing renumbers vertices, so the samples apply only to the original. */
static void check_case(kiln_pose *pose, const doc *expected, bool original, const char *name)
{
    const bool rest = doc_is(doc_get(expected, "animation"), DOC_NULL);
    kiln_pose_sample(pose, rest ? KILN_REST : (int)number(expected, "animation"), (float)number(expected, "time"));
    totals sum = { original ? doc_get(expected, "samples") : NULL };
    for (size_t part = 0; part < kiln_part_count(pose->scene); part++)
        check_part(pose, part, expected, name, &sum);
    assert_int_equal(sum.samples, doc_count(sum.wanted));
    assert_int_equal(sum.triangles, number(expected, "triangles"));
    assert_near(sum.area, number(expected, "area"), number(expected, "area") * number(expected, "area_tolerance"));
    const double tolerance = number(expected, "tolerance");
    float low[3], high[3];
    assert_true(pose_bounds(test_zone(), pose, low, high));
    check_point((double[]){ low[0], low[1], low[2] }, doc_get(expected, "bbox_min"), 0, tolerance, name);
    check_point((double[]){ high[0], high[1], high[2] }, doc_get(expected, "bbox_max"), 0, tolerance, name);
    check_point((double[]){ sum.moment[0] / sum.area, sum.moment[1] / sum.area, sum.moment[2] / sum.area },
                doc_get(expected, "centroid"), 0, tolerance, name);
}

static size_t check_model(const kiln_scene *scene, const doc *model, bool original)
{
    const doc *cases = doc_get(model, "cases");
    kiln_pose *pose = pose_of(scene, KILN_REST, 0);
    assert_int_equal(kiln_clip_count(scene), number(model, "animations"));
    for (size_t i = 0; i < doc_count(cases); i++)
        check_case(pose, doc_at(cases, i), original, text_of("%s, case %zu", doc_get_text(model, "file"), i));
    kiln_pose_free(pose);
    return doc_count(cases);
}

TEST(every_pose_of_the_corpus_as_read_and_as_written_again)
{
    bytes text;
    doc corpus;
    assert_true(file_read(test_zone(), shared_path("gltf/expected.json"), &text));
    require(json_read(test_zone(), text, &corpus), "expected.json is not JSON");
    const doc *models = doc_get(&corpus, "models");
    size_t count = 0;
    DOC_FOR_EACH (model, models) {
        const char *file = doc_get_text(model, "file"), *copy = scratch_path(text_of("copy %s", path_name(file)));
        kiln_scene *scene = load_scene(shared_path(text_of("gltf/models/%s", file)));
        count += check_model(scene, model, true);
        kiln_error error;
        require(kiln_scene_save(scene, copy, NULL, &error) == KILN_OK, "%s: %s", file, error.message);
        kiln_scene_free(scene);
        check_model(scene = load_scene(copy), model, false);
        kiln_scene_free(scene);
    }
    assert_true(count >= 227);
    assert_valid_gltf("*.glb *.gltf");
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(every_pose_of_the_corpus_as_read_and_as_written_again) };
    return shared_path("gltf/expected.json") ? cmocka_run_group_tests(tests, NULL, NULL) : EXIT_SKIPPED;
}
