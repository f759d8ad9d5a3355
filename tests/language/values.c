/* What code computes, against the same written in C. */
#include "base/maths.h"
#include "support/baking.h"

enum { WIDTH = 24, HEIGHT = 16 };

/* The code sees the floats x and y, which lie in -2..2 and are exact. */
static field run(const char *code)
{
    const kiln_recipe *recipe =
        recipe_of_nodes(text_of("'out': {'operator': 'expression', 'parameters': {'code': "
                                "'float x = (floor(uv.x * 24) - 11.75) / 8, y = (floor(uv.y * 16) - 7.5) / 4; %s'}}",
                                code));
    const field f = field_of(recipe, WIDTH, HEIGHT);
    const field plain = field_with(recipe, (kiln_bake_options){ WIDTH, HEIGHT }, BAKE_UNOPTIMISED);
    for (int i = 0; i < 4 * WIDTH * HEIGHT; i++)
        require(f.lanes[i] == plain.lanes[i], "%s: optimising turns %g into %g", code, plain.lanes[i], f.lanes[i]);
    return f;
}

static void check_pixel(const char *code, field f, int at, const double *expected, int count)
{
    for (int i = 0; i < count; i++)
        require(fabs(f.lanes[4 * at + i] - expected[i]) <= 4e-6 * (1 + fabs(expected[i])),
                "%s: lane %d of pixel %d is %.9g, not %.9g", code, i, at, f.lanes[4 * at + i], expected[i]);
}

static double x_at(int at)
{
    return (at % WIDTH - 11.75) / 8;
}

static double y_at(int at)
{
    return (floor_div(at, WIDTH) - 7.5) / 4;
}

/* The rest are the first lanes of the result, in terms of x and y. */
#define CHECK(code, ...)                                                                                               \
    do {                                                                                                               \
        const field result = run(code);                                                                                \
        for (int at = 0; at < WIDTH * HEIGHT; at++) {                                                                  \
            const double x = x_at(at), y = y_at(at), expected[] = { __VA_ARGS__ };                                     \
            (void)x, (void)y;                                                                                          \
            check_pixel(code, result, at, expected, COUNT_OF(expected));                                               \
        }                                                                                                              \
    } while (0)

#define CHECK_AS_IN_C(expression) CHECK(#expression, expression)

TEST(operators_follow_c)
{
    CHECK_AS_IN_C(x + y * 2 - x / y - -x);
    CHECK_AS_IN_C(x - y - 1.5e-1 + .5 + 2. + 1E2 / 0x10 + 0.25f);
    CHECK_AS_IN_C(x < y || (x > 1 && !(y >= 0)) ? x : y <= -1 ? 2 : 3);
    CHECK("vec4(1 / 2, 7 % 4 * 2, 1 + 2 << 3, 5 & 3 | 8 ^ 9)", 0, 6, 24, 1);
    CHECK("vec4(true || false && false, 1 < 2 == true, x == x, x != x)", 1, 1, 1, 0);
    CHECK("int i = 5; int j = i++; j += ++i; j <<= 1; j -= i--; vec2(i, j) /* last */ // word", 6, 17);
}

TEST(results_fill_four_lanes)
{
    CHECK("x", x, x, x, x);
    CHECK("vec2(x, y)", x, y, 0, 1);
    CHECK("return ivec3(1, 2, 3);", 1, 2, 3, 1);
    CHECK("x > 0", x > 0, x > 0);
}

TEST(functions_of_numbers)
{
    CHECK("vec4(sin(x), cos(y), tan(x / 2), tanh(y))", sin(x), cos(y), tan(x / 2), tanh(y));
    CHECK("vec4(asin(x / 2), acos(y / 2), atan(x), atan(y, x))", asin(x / 2), acos(y / 2), atan(x), atan2(y, x));
    CHECK("vec4(exp(x), exp2(y), log(x + 2), log2(y + 2))", exp(x), exp2(y), log(x + 2), log2(y + 2));
    CHECK("vec4(pow(x + 2, y), sqrt(x + 2), inversesqrt(y + 2), abs(x))", pow(x + 2, y), sqrt(x + 2), 1 / sqrt(y + 2),
          fabs(x));
    CHECK("vec4(floor(x), ceil(x), round(y * 4), trunc(x))", floor(x), ceil(x), floor(y * 4 + 0.5), trunc(x));
    CHECK("vec4(fract(x), mod(x, y), sign(trunc(x)), step(x, y))", x - floor(x), x - y * floor(x / y),
          (x >= 1) - (x <= -1), y >= x);
    CHECK("vec4(min(x, y), max(x, y), clamp(x, -1, 0.5), saturate(y))", fmin(x, y), fmax(x, y), CLAMP(x, -1, 0.5),
          CLAMP(y, 0, 1));
    CHECK("vec4(mix(x, y, 0.25), mix(x, y, x > 0), smoothstep(-2, 2, x), radians(x) + degrees(y))", 0.75 * x + 0.25 * y,
          x > 0 ? y : x, 3 * pow(x / 4 + 0.5, 2) - 2 * pow(x / 4 + 0.5, 3), x * MATHS_PI / 180 + y * 180 / MATHS_PI);
    CHECK("vec2(PI, TAU)", MATHS_PI, 2 * MATHS_PI);
    CHECK("vec2(floatBitsToUint(x) >> 31, intBitsToFloat(floatBitsToInt(y) + (1 << 23)))", x < 0, 2 * y);
}

TEST(infinities_follow_ieee)
{
    CHECK("float z = floor(x / 9 + 0.5); vec4(isinf(y / z), isnan(z / z), clamp(z / z, 0, 1), saturate(y / z))", 1, 1,
          0, y > 0);
    CHECK("vec3(min(pow(abs(x), 1 / 0.0), 7), pow(0, 0), pow(-2, 2))", fabs(x) < 1 ? 0 : 7, 0, 0);
}

TEST(vectors_and_matrices)
{
    CHECK("vec4(vec2(x, y).yx, vec3(1, 2, 3).b, vec4(9))", y, x, 3, 9);
    CHECK("vec4 v = 0; v.wx = vec2(x, y); v.yz.y += 2; v.rg *= 3; v", 3 * y, 0, 2, x);
    CHECK("vec2 p = vec2(x, y); vec4(dot(p, p.yx), length(p), distance(p, 1), normalize(p).y)", 2 * x * y, hypot(x, y),
          hypot(x - 1, y - 1), y / hypot(x, y));
    CHECK("cross(vec3(x, y, 1), vec3(2, 3, 5))", 5 * y - 3, 2 - 5 * x, 3 * x - 2 * y);
    CHECK("vec4(reflect(vec2(x, y), vec2(0, 1)), rotate(vec2(x, y), 1))", x, -y, x * cos(1) - y * sin(1),
          x * sin(1) + y * cos(1));
    CHECK("vec2 p = vec2(x, y); vec4(p > 0 && p < 1 ? p : 5, all(lessThan(p, 0)), any(p > 1))", x > 0 && x < 1 ? x : 5,
          y > 0 && y < 1 ? y : 5, x < 0 && y<0, x> 1 || y > 1);
    CHECK("ivec2 i = ivec2(x, y); vec4(i == ivec2(1, 0), i != 0, notEqual(i, 1))", (int)x == 1 && (int)y == 0,
          (int)x || (int)y, (int)x != 1, (int)y != 1);
    CHECK("mat2 m = mat2(1, 2, 3, 4); vec4(m * vec2(x, y), vec2(x, y) * m)", x + 3 * y, 2 * x + 4 * y, x + 2 * y,
          3 * x + 4 * y);
    CHECK("vec4(mat2(1, 2, 3, 4) * mat2(x, y, 0, 1) + 2 * mat2(1))", x + 3 * y + 2, 2 * x + 4 * y, 3, 6);
    CHECK("mat2 m = mat2(x, 2, 3, 1); vec4(inverse(m) * m)", 1, 0, 0, 1);
    CHECK("mat2 m = mat2(x, 2, 3, y); m[1][0] = 5; vec3(transpose(m)[0], determinant(m))", x, 5, x * y - 10);
}

TEST(arrays)
{
    CHECK("const int N = 2; float w[N + 1] = {3, 5, x}; vec3(w[int(y + 2)], w.length(), w[int(y * 9)])",
          y < -1  ? 3
          : y < 0 ? 5
                  : x,
          3,
          y < 0.1   ? 3
          : y < 0.2 ? 5
                    : x);
    CHECK("vec2 p[] = vec2[](vec2(1, 2), vec2(3, 4)); p[x > 0][y > 0] += 10; vec4(p[0], p[1])",
          1 + 10 * (x < 0 && y < 0), 2 + 10 * (x < 0 && y > 0), 3 + 10 * (x > 0 && y < 0), 4 + 10 * (x > 0 && y > 0));
    CHECK("int n = 0; float w[3]; w[n++] += 4; w[n++] = x; vec4(w[0], w[1], w[2], n)", 4, x, 0, 2);
}

TEST(functions_of_the_code)
{
    CHECK("float f(float t) { if (t < 0) return 1; if (t < 1) { if (y > 0) return 2; t += 5; } return t; } f(x)",
          x < 0    ? 1
          : x >= 1 ? x
          : y > 0  ? 2
                   : x + 5);
    CHECK("void f(inout float p, out vec2 q) { q = p; if (p > 0) return; p = 7; } vec4 v = x; f(v.w, v.yz); v", x, x, x,
          x > 0 ? x : 7);
    CHECK("int f(int i) { return 1; } int f(float t) { return 2; } int f(vec2 p) { return 3; } vec3(f(0), f(x), f(uv))",
          1, 2, 3);
    CHECK("int n = 0; bool f() { n++; return y > 0; } bool r = x > 0 && f(); r = r || f(); x > 1 ? n += 10 : 0; n",
          (x > 0) + !(x > 0 && y > 0) + 10 * (x > 1));
    CHECK("float sin(float t) { return 4; } float uv = 1, length = 2; { float x = 9; uv += x; } vec4(sin(x), uv, x, "
          "length(length))",
          4, 10, x, 2);
    CHECK("float f(float p, float q) { float r = p - q; return r; } f(f(x, 1), f(2, y))", x + y - 3);
}

/* A body that is both C and filter code. */
#define PROGRAM(name, ...)                                                                                             \
    static float name(float x, float y)                                                                                \
    {                                                                                                                  \
        __VA_ARGS__                                                                                                    \
    }                                                                                                                  \
    static const char name##_code[] = #__VA_ARGS__

/* clang-format off */
PROGRAM(escape,
    float re = 0, im = 0;
    int n = 0;
    while (re * re + im * im < 4 && n < 20) {
        float next = re * re - im * im + x;
        im = 2 * re * im + y;
        re = next;
        n++;
    }
    return n;
);
PROGRAM(jumps,
    float sum = 0;
    for (int i = 0, step = 1; i < 6; i += step, sum += 0.5f) {
        if (x * i > 2) continue;
        for (int j = 0;; j++) {
            if (j > i || y * j < -1) break;
            if (x + y > j) { sum += 1; continue; }
            else if (sum > 9 + 4 * x) { if (y > 1) return -sum; sum -= 3; break; }
            sum += j;
        }
        if (y > 0.5f) { if (sum > 7) break; } else sum += 2;
    }
    if (x > 1) { for (int i = 0; i < 3; i++) if (y > i - 1) return 100 + i; }
    return sum;
);
/* clang-format on */

TEST(loops)
{
    CHECK(escape_code, escape(x, y));
    CHECK(jumps_code, jumps(x, y));
    CHECK(text_of("float f(float x, float y) { %s } x > y ? f(x, y) : f(y, x)", jumps_code),
          x > y ? jumps(x, y) : jumps(y, x));
    CHECK("int n = 0; for (int i = 0; i < 1024; i++) n++; n", 1024);
}

static const uint32_t edge_cases[WIDTH] = {
    0,          1,          2,          3,          7,          31,         32,         255,
    65535,      65537,      16777216,   16777217,   123456789,  0x3fffffff, 0x7f800000, 0x7fc00001,
    0x7ffffffe, 0x7fffffff, 0x80000000, 0x80000001, 0xdeadbeef, 0xfffffff9, 0xfffffffe, 0xffffffff,
};

/* In 64 bits, where nothing overflows. */
static int64_t integer_result(size_t operation, int64_t p, int64_t q)
{
    const int64_t results[] = {
        p + q,
        p - q,
        (uint32_t)p * (uint32_t)q,
        q ? p / q : 0,
        q ? p % q : p,
        p & q,
        p | q,
        p ^ q,
        ~p,
        -p,
        (uint32_t)p << (q & 31),
        p >> (q & 31),
        p<q, p <= q, p>
            q,
        p >= q,
        p == q,
        MIN(p, q),
        MAX(p, q),
        llabs(p),
        (p > 0) - (p < 0),
        p / 8,
        p % 10,
        p < 256,
        float_bits((float)p),
        (int64_t)((float)p * 0.75f),
        p != 0,
    };
    return results[operation];
}

TEST(integers_are_exact)
{
    static const char *const operations[] = {
        "p + q",           "p - q",   "p * q",     "p / q",     "p % q",
        "p & q",           "p | q",   "p ^ q",     "~p",        "-p",
        "p << q",          "p >> q",  "p < q",     "p <= q",    "p > q",
        "p >= q",          "p == q",  "min(p, q)", "max(p, q)", "abs(p)",
        "sign(p)",         "p / 8",   "p % 10",    "p < 256",   "floatBitsToUint(float(p))",
        "whole(p * 0.75)", "bool(p)",
    };
    const char *list = "";
    for (int i = 0; i < WIDTH; i++)
        list = text_of("%s%uu,", list, edge_cases[i]);
    for (size_t i = 0; i < 2 * COUNT_OF(operations); i++) {
        const char *type = i % 2 ? "int" : "uint";
        const field f =
            field_of(recipe_of_nodes(text_of(
                         "'out': {'operator': 'expression', 'parameters': {'code': 'uint cases[] = {%s}; %s "
                         "whole(float t) { return %s(t); }"
                         "%s p = %s(cases[pixel.x]), q = %s(cases[pixel.y]); uint r = %s; vec2(r >> 16, r & 0xffff)'}}",
                         list, type, type, type, type, type, operations[i / 2])),
                     WIDTH, WIDTH);
        for (int at = 0; at < WIDTH * WIDTH; at++) {
            const uint32_t p = edge_cases[at % WIDTH], q = edge_cases[at / WIDTH];
            const uint32_t got = (uint32_t)f.lanes[4 * at] << 16 | (uint32_t)f.lanes[4 * at + 1];
            const int64_t expected =
                i % 2 ? integer_result(i / 2, (int32_t)p, (int32_t)q) : integer_result(i / 2, p, q);
            require(got == (uint32_t)expected, "%s %s of %#x and %#x gives %#x", type, operations[i / 2], p, q, got);
        }
    }
}

TEST(division_is_exact_for_numbers_of_every_size)
{
    enum { SIDE = 512 };
    const field f = field_of(recipe_of_nodes("'out': {'operator': 'expression', 'parameters': {'code': 'uvec2 n = "
                                             "uvec2(pixel) * 2654435761u + uint(pixel.x * pixel.y);"
                                             "uint r = n.x / (n.y >> pixel.x | 1u); vec2(r >> 16, r & 0xffff)'}}"),
                             SIDE, SIDE);
    for (uint32_t at = 0; at < SIDE * SIDE; at++) {
        const uint32_t x = at % SIDE, y = at / SIDE;
        assert_int_equal((uint32_t)f.lanes[4 * at] << 16 | (uint32_t)f.lanes[4 * at + 1],
                         (x * 2654435761u + x * y) / ((y * 2654435761u + x * y) >> x % 32 | 1));
    }
}

TEST(derivatives_are_shared_by_blocks)
{
    CHECK("vec4(dFdx(uv * 3), dFdy(uv.y - uv.x), fwidth(-uv.x + uv.y))", 3.0 / WIDTH, 0, 1.0 / HEIGHT,
          1.0 / WIDTH + 1.0 / HEIGHT);
    CHECK("float t = x * y + noise(floor(uv * 4)); vec2(dFdx(t), dFdy(t))", y_at(at - at / WIDTH % 2 * WIDTH) / 8,
          x_at(at - at % 2) / 4);
    CHECK("vec2(dFdx(x * y), dFdy(x * y))", y_at(at - at / WIDTH % 2 * WIDTH) / 8, x_at(at - at % 2) / 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_follow_c),
        cmocka_unit_test(results_fill_four_lanes),
        cmocka_unit_test(functions_of_numbers),
        cmocka_unit_test(infinities_follow_ieee),
        cmocka_unit_test(vectors_and_matrices),
        cmocka_unit_test(arrays),
        cmocka_unit_test(functions_of_the_code),
        cmocka_unit_test(loops),
        cmocka_unit_test(integers_are_exact),
        cmocka_unit_test(division_is_exact_for_numbers_of_every_size),
        cmocka_unit_test(derivatives_are_shared_by_blocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
