/* Joints, weights and keys, against their mathematics. */
#include "base/maths.h"
#include "mesh/space.h"
#include "support/baking.h"
#include "support/scenes.h"

#define ARM                                                                                                            \
    "'meshes': {'arm': {'primitive': 'cylinder', 'parameters': {'radius': 0.3, 'height': 2, 'rings': 20}},"            \
    "'box': {'primitive': 'cube', 'filters': [{'filter': 'save_positions'},"                                           \
    "{'filter': 'tint', 'parameters': {'texture': 1}}, {'filter': 'map_transform', 'parameters': {'scale': 2}}]}},"    \
    "'joints': {'elbow': {'parent': 'shoulder', 'position': [0, 1, 0]}, 'shoulder': {}}"
#define BOX_SCENE "'scene': {'box': {'mesh': '#/meshes/box'}}"

enum { ELBOW, SHOULDER };

static kiln_scene *scene_of(const char *members)
{
    kiln_error error;
    kiln_scene *scene = kiln_build(recipe_of(text_of("{" ARM ", %s}", members)), NULL, &error);
    require(scene, "%s", error.message);
    return scene;
}

static double weight_of(const kiln_part *part, size_t vertex, int joint)
{
    double sum = 0;
    for (size_t i = vertex * part->influence_count; i < (vertex + 1) * part->influence_count; i++)
        sum += part->joints[i] == joint ? part->weights[i] : 0;
    return sum;
}

static double elbow_share(double height, double blend)
{
    const double far = pow(fmax(1 - fabs(height - 1) / blend, 0), 2);
    return (height > 1 ? 1 : far) / (1 + far);
}

TEST(two_joints_share_the_vertices_within_the_blend)
{
    static const struct {
        const char *members;
        double blend; /* or 0 where the elbow has them all */
    } cases[] = { { "'skin': true", 0.5 },
                  { "'skin': 'shoulder', 'blend': 0.8", 0.8 },
                  { "'skin': 'elbow'", 0 },
                  { "'skin': ['shoulder', 'elbow'], 'blend': 0.25", 0.25 } };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        kiln_scene *scene =
            scene_of(text_of("'scene': {'a': {'mesh': '#/meshes/arm', 'translate': [0, 1, 0], %s}}", cases[i].members));
        const kiln_part part = kiln_part_at(scene, 0);
        assert_true(part.vertex_count > 100);
        for (size_t v = 0; v < part.vertex_count; v++) {
            const double share = cases[i].blend ? elbow_share(part.positions[3 * v + 1], cases[i].blend) : 1;
            assert_near(weight_of(&part, v, ELBOW), share, 1e-5);
            assert_near(weight_of(&part, v, SHOULDER), 1 - share, 1e-5);
        }
        kiln_scene_free(scene);
    }
}

static double volume_of(const kiln_part *part)
{
    double sum = 0;
    for (const uint32_t *i = part->indices; i < part->indices + part->index_count; i += 3)
        sum += dvec3_dot(dvec3_load(part->positions + 3 * i[0]),
                         dvec3_cross(dvec3_load(part->positions + 3 * i[1]), dvec3_load(part->positions + 3 * i[2])));
    return sum / 6;
}

TEST(a_bent_elbow_turns_a_mirrored_skin_and_a_rigid_part_about_itself)
{
    kiln_scene *scene = scene_of(
        "'scene': {'up': {'translate': [0, 1, 0], 'children': {'a': {'mesh': '#/meshes/arm', 'scale': [-1, 1, 1], "
        "'skin': true}}}, 'hand': {'parent': 'elbow', 'translate': [0, 2, 0]}},"
        "'animations': {'bend': {'tracks': [{'target': 'elbow', 'rotate': [[0, 0, 0], [0, 0, 90]]}]}}");
    kiln_pose *pose = pose_of(scene, 0, 1);
    const kiln_part part = kiln_part_at(scene, 0);
    assert_near(volume_of(&part), 2 * MATHS_PI * 0.09, 0.01);
    float *posed = zone_alloc(test_zone(), part.vertex_count, sizeof(float[3]));
    kiln_pose_vertices(pose, 0, posed, NULL, NULL);
    for (size_t v = 0; v < part.vertex_count; v++) {
        const dvec3 p = dvec3_load(part.positions + 3 * v), turned = { 1 - p.y, 1 + p.x, p.z };
        const dvec3 expected = dvec3_mix(p, turned, elbow_share(p.y, 0.5));
        assert_near(dvec3_length(dvec3_sub(dvec3_load(posed + 3 * v), expected)), 0, 1e-5);
    }
    const float *hand = kiln_pose_matrix(pose, kiln_node_find(scene, "hand"));
    assert_near(hand[12], -1, 1e-6);
    assert_near(hand[13], 1, 1e-6);
    kiln_pose_free(pose);
    kiln_scene_free(scene);
}

static double ease(double t)
{
    return t * t * (3 - 2 * t);
}

static double steps(double t)
{
    return t < 0.5 ? 1 : t < 1.5 ? 3 : 2;
}

static double delayed_ramp(double t)
{
    return 0.25 * 4 * CLAMP(t - 0.5, 0, 1);
}

static double delayed_swing(double t)
{
    return ease(1 - fabs(fmod(t + 2 - 0.3, 2) - 1));
}

/* Keys 0, 1, 4 a second apart: the slope is 0 at the ends and (4 - 0) / 2 between them. */
static double spline(double t)
{
    return t < 1 ? t * t : 1 + 3 * ease(t - 1) + 2 * (t - 1) * (2 - t) * (2 - t);
}

static double plateau(double t)
{
    return t < 1 ? 0 : ease(t - 1);
}

/* As a weight, a move, a scale and a turn of many times 360 degrees. */
static void check_curve(const char *members, const double *keys, int count, double (*expected)(double))
{
    const char *weights = "", *moves = "", *scales = "", *turns = "";
    for (int i = 0; i < count; i++) {
        weights = text_of("%s%g,", weights, keys[i]);
        moves = text_of("%s[%g, 0, 0],", moves, keys[i]);
        scales = text_of("%s%g,", scales, 1 + keys[i]);
        turns = text_of("%s[0, 0, %g],", turns, 200 * keys[i]);
    }
    kiln_scene *scene = scene_of(
        text_of("'parameters': {'quarter': 0.25, 'length': 2}, 'scene': {'box': {'mesh': '#/meshes/box', 'translate': "
                "[5, 0, 0], 'scale': 3, 'rotate': [0, 0, 10]}}, 'animations': {'a': {'duration': $length, 'tracks': "
                "[{%s, 'weights': [%s], 'translate': [%s], 'scale': [%s], 'rotate': [%s], 'target': 'box'}]}}",
                members, weights, moves, scales, turns));
    assert_near(kiln_clip_at(scene, 0).duration, 2, 0);
    const int box = kiln_node_find(scene, "box");
    for (int i = 0; i <= 37; i++) {
        const double t = 2 * i / 37.0, value = expected(t), angle = (10 + 200 * value) * MATHS_PI / 180;
        kiln_pose *pose = pose_of(scene, 0, (float)t);
        const float *m = kiln_pose_matrix(pose, box);
        assert_near(kiln_pose_weights(pose, box)[0], value, 1e-5);
        assert_near(m[12], 5 + value, 1e-5);
        assert_near(m[10], 3 * (1 + value), 1e-5);
        assert_near(m[0] / m[10], cos(angle), 1e-4);
        assert_near(m[1] / m[10], sin(angle), 1e-4);
        kiln_pose_free(pose);
    }
    kiln_scene_free(scene);
}

TEST(keys_follow_their_curves)
{
    check_curve("'interpolation': 'step', 'times': [0.25, 0.5, 1.5]", (double[]){ 1, 3, 2 }, 3, steps);
    check_curve("'times': [0, 1], 'delay': 0.5, 'amount': $quarter", (double[]){ 0, 4 }, 2, delayed_ramp);
    check_curve("'interpolation': 'cubic'", (double[]){ 0, 1, 4 }, 3, spline);
    check_curve("'interpolation': 'cubic'", (double[]){ 0, 0, 1 }, 3, plateau);
    check_curve("'interpolation': 'cubic', 'loop': true, 'delay': 0.3", (double[]){ 0, 1 }, 2, delayed_swing);
    check_curve("'interpolation': 'cubic', 'loop': true, 'delay': -5.7", (double[]){ 0, 1 }, 2, delayed_swing);
}

TEST(staggered_targets_turn_about_their_own_axes_one_after_another)
{
    kiln_scene *scene = scene_of("'scene': {'a': {}, 'b': {'rotate': [0, 90, 0]}}, 'animations': {'a': {'loop': true, "
                                 "'interpolation': 'cubic', 'tracks': [{'target': ['a', 'b'], 'stagger': 0.25, "
                                 "'rotate': [[0, 0, 0], [80, 40, 60]]}]}}");
    kiln_pose *pose = pose_of(scene, 0, 0.4f);
    for (int i = 0; i < 2; i++) {
        const dvec3 one = { 1, 1, 1 }, degrees = dvec3_scale((dvec3){ 80, 40, 60 }, ease(2 * (0.4 - 0.25 * i)));
        const affine expected = affine_then(affine_placement(one, degrees, (dvec3){ 0 }),
                                            affine_placement(one, (dvec3){ 0, 90 * i, 0 }, (dvec3){ 0 }));
        const float *m = kiln_pose_matrix(pose, kiln_node_find(scene, i ? "b" : "a"));
        assert_near(dvec3_length(dvec3_sub(dvec3_load(m), expected.x)), 0, 1e-4);
        assert_near(dvec3_length(dvec3_sub(dvec3_load(m + 4), expected.y)), 0, 1e-4);
    }
    kiln_pose_free(pose);
    kiln_scene_free(scene);
}

#define TRACK(members) BOX_SCENE ", 'animations': {'a': {'tracks': [{" members "}]}}"

TEST(check_names_the_line_and_the_mend)
{
    static const char *const cases[][2] = {
        { "'scene': {'a': {'mesh': '#/meshes/arm', 'skin': 'elbo'}}", "did you mean \"elbow\"?" },
        { "'scene': {'a': {'skin': true}}", "needs the node to have a \"mesh\"" },
        { "'scene': {'a': {'children': {'b': {'parent': 'elbow'}}}}", "has a parent already" },
        { "'animations': {'a': {'tracks': [{'target': 'arm', 'scale': [2]}]}}", "only its joints move it" },
        { "'animations': {'a': {}}", "needs \"tracks\"" },
        { TRACK("'target': 'bax', 'scale': [2]"), "did you mean \"box\"?" },
        { TRACK("'scale': [2]"), "\"target\" names a joint or a node" },
        { TRACK("'target': 'box', 'rotat': [2]"), "did you mean \"rotate\"?" },
        { TRACK("'target': 'box', 'rotate': [0, 90, 0]"), "each key of \"rotate\" is [x, y, z]" },
        { TRACK("'target': 'elbow', 'weights': [1]"), "save_positions" },
        { TRACK("'target': 'box', 'weights': [[1, 0]]"), "2 weights, but its target takes 1" },
        { TRACK("'target': ['box', 'box'], 'scale': [1]"), "twice" },
        { TRACK("'target': 'box', 'scale': [1, 2], 'times': [1]"), "1 \"times\" for 2 keys" },
        { TRACK("'target': 'box', 'scale': [1, 2], 'times': [1, 1]"), "must rise" },
        { TRACK("'target': 'box', 'scale': [1, 2], 'times': [0, 1], 'loop': true"), "a loop returns" },
        { TRACK("'target': 'box', 'rotate': [[0, 0, 0], [1e30, 0, 0]]"), "degrees apart" },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scratch_write("bad.oll", recipe_text(text_of("{" ARM ",\n\n%s}", cases[i][0])));
        const command_result result = run_command("kiln check bad.oll");
        assert_int_equal(result.status, 1);
        assert_contains(result.err, cases[i][1]);
        assert_contains(result.err, "bad.oll:3:");
    }
    assert_contains(
        error_of("{'meshes': {'m': {'primitive': 'cube'}}, 'joints': {'a': {'parent': 'b'}, 'b': {'parent': 'a'}}}")
            .message,
        "its own ancestor");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_joints_share_the_vertices_within_the_blend),
        cmocka_unit_test(a_bent_elbow_turns_a_mirrored_skin_and_a_rigid_part_about_itself),
        cmocka_unit_test(keys_follow_their_curves),
        cmocka_unit_test(staggered_targets_turn_about_their_own_axes_one_after_another),
        cmocka_unit_test(check_names_the_line_and_the_mend),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
