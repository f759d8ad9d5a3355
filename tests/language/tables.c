/* tabulate, xorshift and bakeSeed. */
#include "support/baking.h"

static const char *recipe_for(const char *code)
{
    return text_of("'out': {'operator': 'expression', 'parameters': {'code': '%s'}}", code);
}

static void check(const char *code, uint32_t seed, const double expected[4])
{
    for (bake_mode mode = BAKE_NORMALLY; mode <= BAKE_UNOPTIMISED; mode += BAKE_UNOPTIMISED) {
        const field f = field_with(recipe_of_nodes(recipe_for(code)), (kiln_bake_options){ 8, 8, .seed = seed }, mode);
        for (int i = 0; i < 4; i++)
            assert_near(field_at(f, 1, 0)[i], expected[i], 1e-4);
        field_free(f);
    }
}

TEST(a_table_is_read_by_texel_or_bilinearly_and_wraps)
{
    check("tabulate(vec4(pixel * pixel, 7, 0), ivec2(100, 3), pixel + ivec2(89, -1))", 0, (double[]){ 8100, 4, 7, 0 });
    check("tabulate(pixel.x * pixel.x, ivec2(4, 1), vec2(0.5, 0))", 0, (double[]){ 2.5, 2.5, 2.5, 2.5 });
    check("tabulate(pixel.x * pixel.x, ivec2(4, 1), vec2(0))", 0, (double[]){ 4.5, 4.5, 4.5, 4.5 });
}

TEST(xorshift_gives_the_bytes_of_apex)
{
    check("255 * xorshift(pixel, 175u)", 0, (double[]){ 150, 241, 141, 164 });
    check("255 * xorshift(vec2(-0.5), 170u + bakeSeed)", 5, (double[]){ 186, 175, 14, 87 });
}

TEST(sizes_and_states_may_not_vary)
{
    static const char *const codes[] = { "tabulate(1, pixel + 1, uv)", "xorshift(uv, uint(pixel.x))" };
    for (size_t i = 0; i < COUNT_OF(codes); i++) {
        const kiln_error error =
            error_of(text_of("{'operators': {%s}, 'outputs': {'out': @out}}", recipe_for(codes[i])));
        assert_contains(error.message, "the same all over the image");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_table_is_read_by_texel_or_bilinearly_and_wraps),
        cmocka_unit_test(xorshift_gives_the_bytes_of_apex),
        cmocka_unit_test(sizes_and_states_may_not_vary),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
