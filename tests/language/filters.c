/* Filters in recipes: parameters, inputs, passes, grids and randomness. */
#include "support/baking.h"

enum { WIDTH = 20, HEIGHT = 12 };

/* The node "u" is the coordinate. `nodes` ends in "out". */
static kiln_recipe *recipe_with(const char *entry, const char *nodes)
{
    return recipe_of(
        text_of("{'parameters': {'tint': 0.75}, 'filters': {'f': %s}, 'operators': {'u': {'operator': "
                "'uvw_coordinate'}, %s}, 'outputs': {'out': {'\\$ref': '#/operators/out', 'channels': 'rgba'}}}",
                entry, nodes));
}

static field run(const char *entry, const char *arguments, int width, int height)
{
    return field_of(recipe_with(entry, text_of("'out': {'operator': 'f', 'parameters': {%s}}", arguments)), width,
                    height);
}

/* The rest are the first lanes of the result, in terms of the pixel (i, j) and its coordinate (u, v). */
#define CHECK(result, ...)                                                                                             \
    do {                                                                                                               \
        const field f = result;                                                                                        \
        for (int at = 0; at < f.width * f.height; at++) {                                                              \
            const int i = at % f.width, j = at / f.width;                                                              \
            const double u = (i + 0.5) / f.width, v = (j + 0.5) / f.height, expected[] = { __VA_ARGS__ };              \
            (void)u, (void)v;                                                                                          \
            for (size_t lane = 0; lane < COUNT_OF(expected); lane++)                                                   \
                assert_near(f.lanes[4 * at + lane], expected[lane], 4e-6);                                             \
        }                                                                                                              \
    } while (0)

#define RUN(entry, arguments) run(entry, arguments, WIDTH, HEIGHT)

static double fract(double x)
{
    return x - floor(x);
}

TEST(parameters_of_every_type)
{
    const char *entry =
        "{'parameters': {'k': 2, 'at': [1, 2], 'c': '#ff0000', 'on': true, 'n': {'type': 'int', 'default': 3},"
        "'mode': {'choices': ['p', 'q'], 'default': 'q'}, 'w': [[1, 2, 3], [4, 5, 6]], 't': $tint},"
        "'code': 'vec4(k * length(at - 1) + c.r + c.a, (on ? n / 2 : -1) + 10 * mode, w[int(uv.x * w.length())], t)'}";
    CHECK(RUN(entry, ""), 4, 11, 1 + floor(u * 6), 0.75);
    CHECK(RUN(entry, "'k': @u, 'at': [4, 5], 'c': 0, 'on': false, 'mode': 'p', 'w': [7, 8], 't': 1"), 5 * u, -1,
          7 + (u > 0.5), 1);
}

TEST(inputs_here_and_elsewhere)
{
    CHECK(RUN("'1 - input'", "'input': @u"), 1 - u, 1 - v, 1, 1);
    CHECK(RUN("{'inputs': {'p': {}, 'q': {'default': 3}}, 'code': 'p(uv.yx * 3 + 0.01) * q'}", "'p': @u"),
          3 * fract(3 * v + 0.01), 3 * fract(3 * u + 0.01));
    CHECK(field_of(recipe_with("'vec4(uv, point.xy)'", "'n': {'operator': 'f'}, 'out': {'operator': 'transform', "
                                                       "'parameters': {'input': @n, 'translate': [0.5, 2]}}"),
                   WIDTH, HEIGHT),
          fract(u + 0.5), v, u + 0.5, v + 2);
}

TEST(inputs_as_rasters)
{
    CHECK(RUN("'texelFetch(input, pixel + ivec2(3, -1))'", "'input': @u"), fract(u + 3.0 / WIDTH),
          fract(v - 1.0 / HEIGHT));
    CHECK(RUN("'texelFetch(input, -pixel.yx, 0)'", "'input': @u"), fract((0.5 - j) / WIDTH), fract((0.5 - i) / HEIGHT));
    CHECK(RUN("{'inputs': {'input': {'edges': 'clamp_x'}}, 'code': 'texelFetch(input, pixel + 2)'}", "'input': @u"),
          (MIN(i + 2, WIDTH - 1) + 0.5) / WIDTH, fract(v + 2.0 / HEIGHT));
    CHECK(RUN("{'inputs': {'input': {'size': [4, 2], 'edges': 'clamp'}}, 'code': "
              "'vec4(input.x, bilinear(input, uv * 2).y, nearest(input, uv).x, textureSize(input).y)'}",
              "'input': @u"),
          CLAMP(u, 0.125, 0.875), CLAMP(2 * v, 0.25, 0.75), (floor(4 * u) + 0.5) / 4, 2);
    /* A footprint of the whole tile gives its mean. */
    CHECK(run("'textureGrad(input, uv, vec2(1, 0), vec2(0, 1))'", "'input': @u", 16, 16), 0.5, 0.5);
}

TEST(passes_build_on_each_other)
{
    const char *entry = "{'parameters': {'n': {'type': 'int'}}, 'passes': $n, 'code': "
                        "'vec3(texelFetch(previous, pixel + ivec2(pass, 0)).x, previous.y / 2, passes)'}";
    CHECK(RUN(entry, "'input': @u, 'n': 4"), fract(u + 6.0 / WIDTH), v / 16, 4);
    CHECK(RUN(entry, "'input': @u, 'n': 0"), u, v, 0);
    CHECK(RUN("{'inputs': [], 'passes': 'resolution.y / 4', 'code': 'previous + uv.x'}", ""), 3 * u);
}

TEST(storage_applies_to_every_pass)
{
    CHECK(RUN("{'passes': 2, 'storage': 'unorm16', 'code': 'pass == 0 ? 4.01 * uv.x : previous.x - 0.2'}", ""),
          fmax(round(65535 * fmin(4.01 * u, 1)) - 13107, 0) / 65535);
    CHECK(RUN("{'storage': 'half', 'code': '2049 + 2 * pixel.x'}", ""), 2048 + 2 * i);
    CHECK(RUN("{'size': 'resolution / vec2(5, 4)', 'edges': 'clamp', 'code': 'vec3(uv.x, resolution)'}", ""),
          CLAMP(u, 0.125, 0.875), 4, 3);
}

TEST(a_result_on_a_grid_repeats_past_its_edges)
{
    CHECK(field_of(recipe_with("'pixel.x == 19'", "'n': {'operator': 'f'}, 'out': {'operator': 'normal_map', "
                                                  "'parameters': {'input': @n, 'intensity': 12.8}}"),
                   WIDTH, HEIGHT),
          0.5 + ((i == 0) - (i == 18)) / sqrt(8));
}

TEST(an_expression_can_give_a_constant)
{
    CHECK(field_of(
              recipe_with("{'parameters': {'n': {'type': 'int'}}, 'passes': '12 / float(n)', 'code': 'previous + 1'}",
                          "'count': {'operator': 'expression', 'parameters': {'a': $tint, 'code': 'a * 8'}},"
                          "'out': {'operator': 'f', 'parameters': {'n': @count}}"),
              WIDTH, HEIGHT),
          2);
}

TEST(names_resolve_to_the_recipe_first)
{
    scratch_write(
        "tools.oll",
        recipe_text(
            "{'parameters': {'k': 5}, 'filters': {'times': {'parameters': {'by': $k}, 'code': 'input * by'}}}"));
    CHECK(field_of(recipe_of("{'imports': {'t': 'tools.oll'}, 'filters': {'noise': 'uv.y'}, 'operators': {'n': "
                             "{'operator': 'noise'},"
                             "'o': {'operator': 't/times', 'parameters': {'input': @n}}}, 'outputs': {'o': @o}}"),
                   WIDTH, HEIGHT),
          5 * v);
    const kiln_recipe *twice =
        recipe_with("'input + 1'", "'n': {'operator': 'f'}, 'out': {'operator': 'f', 'parameters': {'input': @n}}");
    assert_ptr_equal(twice->graph.nodes.items[0].def, twice->graph.nodes.items[1].def);
}

static double mean_product(field a, int a_lane, field b, int b_lane)
{
    double sum = 0;
    for (int at = 0; at < a.width * a.height; at++)
        sum += (a.lanes[4 * at + a_lane] - 0.5) * (b.lanes[4 * at + b_lane] - 0.5);
    return sum / (a.width * a.height);
}

TEST(hashes_are_uniform_and_independent)
{
    static const char *const codes[] = { "'hash4(uv)'", "'hash4(pixel)'",
                                         "'vec4(hash3(uv.x + 128 * uv.y), hash(-uv))'" };
    for (size_t i = 0; i < COUNT_OF(codes); i++) {
        const field f = run(codes[i], "", 128, 128), other = run(codes[i], "'seed': 1", 128, 128);
        for (int lane = 0; lane < 4; lane++) {
            assert_near(mean_product(f, lane, f, lane), 1.0 / 12, 0.003);
            assert_near(mean_product(f, lane, f, (lane + 1) % 4), 0, 0.003);
            assert_near(mean_product(f, lane, other, lane), 0, 0.003);
        }
    }
    const field moments = RUN(
        "{'passes': 2000, 'code': 'previous.xyz + vec3(random.x, random.y * random.y, random.z * random.w) / passes'}",
        "");
    assert_near(moments.lanes[0], 1.0 / 2, 0.03);
    assert_near(moments.lanes[1], 1.0 / 3, 0.03);
    assert_near(moments.lanes[2], 1.0 / 4, 0.03);
}

TEST(noises_repeat_after_their_period)
{
    const char *code =
        "'vec4 all(vec2 p) { return vec4(noise(p, vec2(3, 5), 3), valueNoise(vec3(p, 0.5), vec3(3, 5, 0)), "
        "voronoi(p, vec2(3, 5)).zw); } %s'";
    const field moved = run(text_of(code, "abs(all(uv * 4) - all(uv * 4 + vec2(-3, 5)))"), "", 32, 32);
    const field other = run(text_of(code, "abs(all(uv * 4) - all(uv * 4 + 1))"), "", 32, 32);
    for (int lane = 0; lane < 4; lane++) {
        double change = 0;
        for (int at = 0; at < 32 * 32; at++) {
            assert_near(moved.lanes[4 * at + lane], 0, 1e-5);
            change += other.lanes[4 * at + lane] / (32 * 32);
        }
        assert_true(change > 0.05);
    }
    CHECK(RUN("'noise(pixel)'", ""), 0);
}

TEST(voronoi_finds_the_nearest_site)
{
    CHECK(RUN("'voronoi(uv * 4, 0, 0).xyw'", ""), floor(4 * u) + 0.5, floor(4 * v) + 0.5,
          hypot(fract(4 * u) - 0.5, fract(4 * v) - 0.5));
    CHECK(RUN("'vec4 s = voronoi(point * 4); s.w - distance(s.xyz, point * 4)'", ""), 0);
    const field f = run("'voronoi(uv * 4, 0, 0.7)'", "", 32, 32);
    for (int at = 0; at < 32 * 32; at++) {
        double least = INFINITY;
        for (const float *site = f.lanes; site < f.lanes + 4 * 32 * 32; site += 4)
            least = fmin(least, hypot(site[0] - (at % 32 + 0.5) / 8, site[1] - (floor_div(at, 32) + 0.5) / 8));
        assert_near(f.lanes[4 * at + 3], least, 1e-5);
    }
}

static size_t instructions_of(const kiln_recipe *recipe)
{
    const bake_request request = { recipe->graph.outputs.items[0].node, 4, { 64, 64, 4, KILN_F32 } };
    run_report report = { 0 };
    assert_true(bake_nodes(test_zone(), recipe, &request, 1, &(kiln_bake_options){ 0 }, BAKE_DRY, &report));
    return report.instructions;
}

TEST(a_filter_is_as_short_as_the_built_in_it_rewrites)
{
    const kiln_recipe *built_in = recipe_with(
        "'0'",
        "'out': {'operator': 'position', 'parameters': {'scale': 3, 'rotate': [0, 0, 0.5], 'offset': [1, 2, 0]}}");
    const kiln_recipe *rewritten =
        recipe_with("['vec2 turned(vec2 p, float angle) { if (angle == 0) return p; return rotate(p, angle); }',"
                    "'vec2 p = point.xy * 2 - 1; for (int i = 0; i < 2; i++) p[i] *= 3;', 'vec4(turned(p, 0.5) + "
                    "vec2(1, 2), 0, 0)']",
                    "'out': {'operator': 'f'}");
    const field wanted = field_of(built_in, WIDTH, HEIGHT);
    CHECK(field_of(rewritten, WIDTH, HEIGHT), field_at(wanted, i, j)[0], field_at(wanted, i, j)[1], 0, 0);
    assert_in_range(instructions_of(rewritten), 1, instructions_of(built_in));
}

TEST(the_example_grows)
{
    const picture height =
        bytes_of(recipe_at(KILN_SOURCE_DIR "/examples/filters.oll"), "height", (kiln_bake_options){ 32, 32 });
    int high = 0;
    for (int at = 0; at < 32 * 32; at++)
        high += ((const uint8_t *)height.pixels)[at * height.channels] > 127;
    assert_in_range(high, 200, 800);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parameters_of_every_type),
        cmocka_unit_test(inputs_here_and_elsewhere),
        cmocka_unit_test(inputs_as_rasters),
        cmocka_unit_test(passes_build_on_each_other),
        cmocka_unit_test(storage_applies_to_every_pass),
        cmocka_unit_test(a_result_on_a_grid_repeats_past_its_edges),
        cmocka_unit_test(an_expression_can_give_a_constant),
        cmocka_unit_test(names_resolve_to_the_recipe_first),
        cmocka_unit_test(hashes_are_uniform_and_independent),
        cmocka_unit_test(noises_repeat_after_their_period),
        cmocka_unit_test(voronoi_finds_the_nearest_site),
        cmocka_unit_test(a_filter_is_as_short_as_the_built_in_it_rewrites),
        cmocka_unit_test(the_example_grows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
