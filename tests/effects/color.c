/* Colour operators, blend modes and normals, against their textbook formulas. */
#include "support/effects.h"

enum { WIDTH = 61, HEIGHT = 33 };

/* The pixel of @speckle, @grit and @dust that a formula is given. */
typedef struct pixel {
    double a[4], b[4], c[4];
} pixel;

static pixel pixel_at(int x, int y)
{
    static field inputs[3];
    const char *names[] = { "speckle", "grit", "dust" };
    pixel p;
    double *lanes[] = { p.a, p.b, p.c };
    for (int i = 0; i < 3; i++) {
        if (!inputs[i].lanes)
            inputs[i] = effect_input(names[i], WIDTH, HEIGHT);
        for (int lane = 0; lane < 4; lane++)
            lanes[i][lane] = texel(inputs[i], x, y, lane);
    }
    return p;
}

#define P pixel_at(x, y)
#define A (P.a[lane])
#define B (P.b[lane])
#define assert_gives(op, parameters, expected) assert_pixels(effect(op, parameters, WIDTH, HEIGHT), 4, expected, 2e-5)
#define assert_adjusts(op, parameters, expected)                                                                       \
    assert_gives(op, "'input': @speckle" parameters, lane == 3 ? A : (expected))

static double lerp(double a, double b, double t)
{
    return (1 - t) * a + t * b;
}

static double hermite(double t)
{
    return 3 * pow(saturate(t), 2) - 2 * pow(saturate(t), 3);
}

TEST(channels_are_adjusted_and_alpha_is_kept)
{
    assert_adjusts("invert", "", 1 - A);
    assert_adjusts("contrast", ", 'contrast': 2.5, 'brightness': 0.1, 'pivot': 0.4", saturate((A - 0.4) * 2.5 + 0.5));
    assert_adjusts("sine_color", ", 'frequency': [1, 2, 3], 'phase': 0.1",
                   pow(sin(TURN / 2 * ((lane + 1) * A + 0.1)), 2));
    assert_adjusts("smoothstep", ", 'from': 0.2, 'to': 0.7", hermite((A - 0.2) / 0.5));
    assert_adjusts("smoothstep", ", 'from': 0.7, 'to': 0.2", 1 - hermite((A - 0.2) / 0.5));
    assert_adjusts("smoothstep", ", 'from': @grit, 'to': @grit", A >= B);
    assert_adjusts("posterize", ", 'steps': 5", round(4 * A) / 4);
    assert_adjusts("posterize", ", 'softness': 1", A);
    assert_adjusts("posterize", ", 'steps': 2, 'softness': 0.5", saturate(2 * A - 0.5));
    assert_adjusts("shade", ", 'map': @grit", P.b[0] < 0.5 ? 2 * P.b[0] * A : lerp(A, 1, 2 * P.b[0] - 1));
    assert_adjusts("shade", ", 'map': 0, 'amount': 0.25", 0.75 * A);
}

/* By way of the hexcone's six sectors. */
static double hsv_adjusted(const double rgb[3], int lane)
{
    const double top = fmax(fmax(rgb[0], rgb[1]), rgb[2]), range = top - fmin(fmin(rgb[0], rgb[1]), rgb[2]);
    const int lead = rgb[0] == top ? 0 : rgb[1] == top ? 1 : 2;
    const double hue = fmod(2 * lead + (rgb[(lead + 1) % 3] - rgb[(lead + 2) % 3]) / range + 6 * 0.3 + 6, 6);
    const double s = fmin(range / top * 1.4, 1), f = hue - floor(hue);
    const double p = 1 - s, q = 1 - s * f, t = 1 - s * (1 - f);
    const double sectors[6][3] = { { 1, t, p }, { q, 1, p }, { p, 1, t }, { p, q, 1 }, { t, p, 1 }, { 1, p, q } };
    return 0.8 * top * sectors[(int)hue][lane];
}

TEST(hsv_turns_and_scales)
{
    assert_adjusts("hsv", "", A);
    assert_adjusts("hsv", ", 'hue': 0.3, 'saturation': 1.4, 'value': 0.8", hsv_adjusted(P.a, lane));
    assert_gives("hsv", "'input': 0, 'hue': 0.3", 0);
}

static double from_grey(const double rgb[3])
{
    return hypot(hypot(rgb[0] - 0.5, rgb[1] - 0.5), rgb[2] - 0.5);
}

TEST(replace_color_fades_with_distance)
{
    assert_adjusts("replace_color", ", 'from': 0.5, 'to': @grit, 'tolerance': 0.3, 'softness': 0.2, 'detail': 0.5",
                   lerp(B + (A - 0.5) / 2, A, saturate((from_grey(P.a) - 0.3) / 0.2)));
    assert_adjusts("replace_color", ", 'from': @speckle, 'to': @grit, 'tolerance': 0, 'softness': 0", B);
}

TEST(channels_are_moved)
{
    assert_gives("shuffle", "'input': @speckle, 'red': 'alpha', 'green': 'one', 'blue': 'zero', 'alpha': 'green'",
                 ((double[]){ P.a[3], 1, 0, P.a[1] })[lane]);
    assert_gives("replace_alpha", "'input': @speckle, 'alpha': @grit", lane == 3 ? P.b[0] : A);
}

TEST(mix_goes_by_mask_or_by_height)
{
    assert_gives("mix", "'a': @speckle, 'b': @grit, 'amount': @dust", lerp(A, B, P.c[0]));
    assert_gives("mix", "'a': @speckle, 'b': @grit, 'amount': 7", B);
    const char *layers = "'a': @speckle, 'b': @grit, 'mode': 'height', 'height_a': @speckle, 'height_b': @dust";
    assert_gives("mix", text_of("%s, 'amount': 0", layers), A);
    assert_gives("mix", text_of("%s, 'amount': 1", layers), B);
    assert_gives("mix", text_of("%s, 'softness': 0.2", layers), lerp(A, B, saturate(0.5 + (P.c[0] - P.a[0]) / 0.2)));
}

/* From the W3C's Compositing and Blending Level 1, with b the backdrop and s the source. */
static double w3c_blend(int mode, double b, double s)
{
    const double d = b <= 0.25 ? ((16 * b - 12) * b + 4) * b : sqrt(b);
    const double results[] = {
        b <= 0.5 ? s * 2 * b : s + (2 * b - 1) - s * (2 * b - 1),
        s <= 0.5 ? b - (1 - 2 * s) * b * (1 - b) : b + (2 * s - 1) * (d - b),
        fabs(b - s),
        b == 0   ? 0
        : s == 1 ? 1
                 : fmin(1, b / (1 - s)),
        b == 1   ? 1
        : s == 0 ? 0
                 : 1 - fmin(1, (1 - b) / s),
    };
    return results[mode];
}

TEST(blend_modes_follow_the_w3c)
{
    const char *modes[] = { "overlay", "soft_light", "difference", "dodge", "burn" };
    for (int mode = 0; mode < 5; mode++) {
        const char *layers = "'foreground': @speckle, 'background': @grit, 'opacity': 0.8";
        assert_gives("blend", text_of("%s, 'blend_mode': '%s'", layers, modes[mode]),
                     lerp(B, w3c_blend(mode, B, A), 0.8));
        const char *corners = "'foreground': [0, 0, 1, 1], 'background': [0, 1, 0, 1]";
        assert_gives("blend", text_of("%s, 'blend_mode': '%s'", corners, modes[mode]),
                     w3c_blend(mode, lane & 1, lane >> 1));
    }
}

static double source_over(pixel p, int lane)
{
    const double source = 0.8 * p.a[3], backdrop = p.b[3] * (1 - source);
    return lane == 3 ? source + backdrop : (source * p.a[lane] + backdrop * p.b[lane]) / (source + backdrop);
}

TEST(alpha_over_is_source_over)
{
    assert_gives("blend", "'foreground': @speckle, 'background': @grit, 'opacity': 0.8, 'blend_mode': 'alpha_over'",
                 source_over(P, lane));
}

static void unit_normal(const double encoded[3], double slopes, double n[3])
{
    const double length = 2 * hypot(slopes * hypot(encoded[0] - 0.5, encoded[1] - 0.5), encoded[2] - 0.5);
    for (int i = 0; i < 3; i++)
        n[i] = (2 * encoded[i] - 1) * (i < 2 ? slopes : 1) / length;
}

/* Rodrigues' rotation of the detail, about the axis that takes straight up to the base. */
static double reoriented(pixel p, int lane)
{
    double n[3], d[3];
    unit_normal(p.a, 1, n);
    unit_normal(p.b, 0.6, d);
    const double sine = hypot(n[0], n[1]), k[3] = { -n[1] / sine, n[0] / sine, 0 };
    const double cross[3] = { k[1] * d[2], -k[0] * d[2], k[0] * d[1] - k[1] * d[0] };
    const double turned = d[lane] * n[2] + cross[lane] * sine + k[lane] * (k[0] * d[0] + k[1] * d[1]) * (1 - n[2]);
    return n[2] < 0 ? NAN : 0.5 + turned / 2;
}

TEST(normal_blend_turns_the_detail_with_the_base)
{
    assert_adjusts("normal_blend", ", 'detail': @grit, 'amount': 0.6", reoriented(P, lane));
}

static double phong(pixel p, int lane)
{
    double n[3];
    unit_normal(p.b, 1, n);
    /* An eighth of a turn clockwise is right and down, and green is up. */
    const double light[3] = { cos(TURN * 0.1) * sqrt(0.5), -cos(TURN * 0.1) * sqrt(0.5), sin(TURN * 0.1) };
    const double facing = n[0] * light[0] + n[1] * light[1] + n[2] * light[2];
    const double glint = facing > 0 ? pow(fmax(2 * facing * n[2] - light[2], 0), 5) : 0;
    return p.a[lane] * (0.1 + 0.9 * fmax(facing, 0)) + p.c[lane] * glint;
}

TEST(light_is_phongs)
{
    assert_adjusts("light",
                   ", 'normal': @grit, 'angle': 0.125, 'elevation': 0.1, 'ambient': 0.1, 'diffuse': 0.9,"
                   "'specular': @dust, 'shininess': 5",
                   phong(P, lane));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(channels_are_adjusted_and_alpha_is_kept),
        cmocka_unit_test(hsv_turns_and_scales),
        cmocka_unit_test(replace_color_fades_with_distance),
        cmocka_unit_test(channels_are_moved),
        cmocka_unit_test(mix_goes_by_mask_or_by_height),
        cmocka_unit_test(blend_modes_follow_the_w3c),
        cmocka_unit_test(alpha_over_is_source_over),
        cmocka_unit_test(normal_blend_turns_the_detail_with_the_base),
        cmocka_unit_test(light_is_phongs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
