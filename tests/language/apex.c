/* The language must be able to say apEx's filters exactly. The hardest are held here to their formulas in double
 * precision. */
#include "base/maths.h"
#include "support/baking.h"

enum { SIDE = 32, LEVELS = 6, SEED = 42, TABLES = 4 };

typedef struct point {
    double x, y;
} point;

typedef struct color {
    double lane[4];
} color;

/* A stored result and its mip levels. */
typedef struct page {
    color level[LEVELS][SIDE][SIDE];
} page;

static double stored(double value)
{
    return round(65535 * CLAMP(value, 0, 1)) / 65535;
}

static color blended(color a, color b, double t)
{
    for (int i = 0; i < 4; i++)
        a.lane[i] += (b.lane[i] - a.lane[i]) * t;
    return a;
}

static color bilinear(const page *from, int level, point p)
{
    const int side = SIDE >> level, i = (int)floor(p.x * side - 0.5), j = (int)floor(p.y * side - 0.5);
    color rows[2];
    for (int k = 0; k < 2; k++) {
        const color *row = from->level[level][floor_mod(j + k, side)];
        rows[k] = blended(row[floor_mod(i, side)], row[floor_mod(i + 1, side)], p.x * side - 0.5 - i);
    }
    return blended(rows[0], rows[1], p.y * side - 0.5 - j);
}

/* What one pass of a filter knows. */
typedef struct pass {
    int number;
    const page *previous;
    float r[3];
    uint8_t table[256][256][4];
    point shift; /* these three place a stamp */
    double size, angle;
} pass;

static color filtered(const pass *p, point (*where)(const pass *, point), point at)
{
    const point corner = { (floor(at.x * SIDE / 2) * 2 + 0.5) / SIDE, (floor(at.y * SIDE / 2) * 2 + 0.5) / SIDE };
    const point c = where(p, at), base = where(p, corner);
    const point right = where(p, (point){ corner.x + 1.0 / SIDE, corner.y }),
                below = where(p, (point){ corner.x, corner.y + 1.0 / SIDE });
    const point a = { right.x - base.x, right.y - base.y }, b = { below.x - base.x, below.y - base.y };
    const point e = hypot(a.x, a.y) > hypot(b.x, b.y) ? a : b;
    const double major = SIDE * hypot(e.x, e.y), area = SIDE * SIDE * fabs(a.x * b.y - a.y * b.x);
    const double minor = major > 0 ? fmax(fmax(1, major / 16), area / major) : 1;
    const double taps = fmax(1, ceil(major / minor - 1.0 / 64)), level = fmin(log2(minor), LEVELS - 1);
    color mean = { 0 };
    for (int k = 0; k < taps; k++) {
        const point tap = { c.x + ((k + 0.5) / taps - 0.5) * e.x, c.y + ((k + 0.5) / taps - 0.5) * e.y };
        const color read = blended(bilinear(p->previous, (int)level, tap), bilinear(p->previous, (int)ceil(level), tap),
                                   level - floor(level));
        mean = blended(mean, read, 1.0 / (k + 1));
    }
    return mean;
}

static uint32_t draw(uint32_t *state)
{
    *state = 214013 * *state + 2531011;
    return *state >> 16 & 32767;
}

static void begin_pass(pass *p, uint32_t *state)
{
    uint32_t words[3] = { draw(state), 362436069, 521288629 };
    for (int i = 0; i < 256 * 256 * 4; i++) {
        const uint32_t a = words[0] ^ words[0] << 16, b = a ^ a >> 5;
        memcpy(words, (uint32_t[]){ words[1], words[2], b ^ b << 1 ^ words[1] ^ words[2] }, sizeof words);
        p->table[i / 1024][i / 4 % 256][i % 4 == 3 ? 3 : 2 - i % 4] = (uint8_t)words[2];
    }
    for (int i = 0; i < 3; i++)
        p->r[i] = (float)draw(state) / 32767;
}

static color look_up(const pass *p, float s, float t)
{
    const uint8_t *texel = p->table[(int)(256 * t) % 256][(int)(256 * s) % 256];
    return (color){ { texel[0] / 255.0, texel[1] / 255.0, texel[2] / 255.0, texel[3] / 255.0 } };
}

static color lattice(const pass *p, float s, float t)
{
    const float spread = (float)MAX(1, p->number) * (1 + p->r[0]);
    return look_up(p, s * spread, t * spread);
}

typedef color formula(pass *p, point at);

static const page *computed(formula *f, int passes, const page *input)
{
    pass *p = ZONE_NEW(test_zone(), pass, 1);
    uint32_t state = SEED;
    for (p->previous = input; p->number < passes; p->number++) {
        page *made = ZONE_NEW(test_zone(), page, 1);
        begin_pass(p, &state);
        for (int level = 0, side = SIDE; level < LEVELS; level++, side /= 2)
            for (int at = 0; at < side * side; at++) {
                const point centre = { (at % side + 0.5) / side, (floor_div(at, side) + 0.5) / side };
                const color c = level ? bilinear(made, level - 1, centre) : f(p, centre);
                for (int i = 0; i < 4; i++)
                    made->level[level][at / side][at % side].lane[i] = stored(c.lane[i]);
            }
        p->previous = made;
    }
    return p->previous;
}

static color stamp(pass *p, point at)
{
    (void)p;
    return (color){ { at.x, at.y * at.y, floor(at.x * 8) / 7, hypot(at.x - 0.5, at.y - 0.5) < 0.4 } };
}

/* Nodes may use that stamp, and t0 to t3, the hash tables of the passes. */
static kiln_recipe *recipe_with(const char *name, const char *arguments)
{
    const char *tables = "";
    uint32_t state = SEED;
    for (int i = 0; i < 4 * TABLES; i++) {
        const uint32_t drawn = draw(&state);
        if (i % 4 == 0)
            tables = text_of("%s't%d': {'operator': 'hash', 'parameters': {'generator': 'xorshift', 'seed': %u}},",
                             tables, i / 4, drawn);
    }
    assert_int_equal(run_command("cp '" KILN_SOURCE_DIR "/tests/data/apex_filters.oll' .").status, 0);
    return recipe_of(text_of(
        "{'imports': {'apex': 'apex_filters.oll'}, 'operators': {%s 'stamp': {'operator': 'expression', 'parameters': "
        "{'code': 'vec4(uv.x, uv.y * uv.y, floor(uv.x * 8) / 7, distance(uv, 0.5) < 0.4)'}},"
        "'angle': {'operator': 'expression', 'parameters': {'code': '(pixel.x + 32 * pixel.y) * 1.75'}},"
        "'out': {'operator': 'apex/%s', 'parameters': {'seed': %d, %s}}},"
        "'outputs': {'out': {'\\$ref': '#/operators/out', 'channels': 'rgba'}}}",
        tables, name, SEED, arguments));
}

/* Single precision can tip each rounding to 16 bits, so every pass and the mip levels may add one step. */
static void compare(const char *name, const char *arguments, formula *f, int passes)
{
    const page *expected = computed(f, passes, computed(stamp, 1, NULL));
    const field got = field_of(recipe_with(name, arguments), SIDE, SIDE);
    for (int at = 0; at < 4 * SIDE * SIDE; at++)
        assert_near(got.lanes[at], expected->level[0][at / 4 / SIDE][at / 4 % SIDE].lane[at % 4],
                    (passes + 1.1) / 65535);
}

static color blur(pass *p, point at)
{
    color mean = { 0 };
    for (int k = 0; k < 24; k++) {
        const double t = (k / 24.0 - 0.5) / 255;
        const point tap = p->number < 3 ? (point){ at.x + 40 * t, at.y } : (point){ at.x, at.y + 9 * t };
        mean = blended(mean, bilinear(p->previous, 0, tap), 1.0 / (k + 1));
    }
    return mean;
}

static point turned(const pass *p, point at)
{
    const double x = (at.x + p->shift.x) / p->size, y = (at.y + p->shift.y) / p->size;
    return (point){ 0.5 + x * cos(p->angle) - y * sin(p->angle), 0.5 + x * sin(p->angle) + y * cos(p->angle) };
}

static color rotozoom(pass *p, point at)
{
    p->shift = (point){ -100 / 256.0, -0.5 };
    p->size = 20 / 64.0;
    p->angle = -2 * MATHS_PI * 37 / 256;
    return filtered(p, turned, at);
}

static point turned_and_clamped(const pass *p, point at)
{
    at = turned(p, at);
    return (point){ CLAMP(at.x, 0, 1), CLAMP(at.y, 0, 1) };
}

static color sprinkle(pass *p, point at)
{
    color total = { 0 };
    for (int k = 0; k < 6; k++) {
        const color r = lattice(p, (float)k / 255, (float)k / 255);
        p->size = (60 + 140 * r.lane[2]) / 255;
        p->angle = 6 * r.lane[3];
        for (int i = 0; i < 9; i++) {
            p->shift = (point){ floor_div(i, 3) - 1 - r.lane[0], i % 3 - 1 - r.lane[1] };
            const color read = filtered(p, turned_and_clamped, at);
            total = blended(total, read, read.lane[3]);
        }
    }
    return total;
}

static color cells(pass *p, point at)
{
    const color centre = look_up(p, p->r[1], p->r[2]);
    const double x = at.x - centre.lane[0], y = at.y - centre.lane[1];
    double l =
        sqrt(2) * hypot(x - floor(x) - 0.5, y - floor(y) - 0.5) / (50 / 255.0 * (1 + 200 / 255.0 * (p->r[2] + 0.2)));
    if (p->number > 0)
        l = fmin(l, fmin(bilinear(p->previous, 0, (point){ at.x + p->r[0], at.y + p->r[1] }).lane[0],
                         bilinear(p->previous, 0, (point){ at.x + p->r[2], at.y + p->r[0] }).lane[0]));
    return (color){ { l, l, l, l } };
}

static color noise(pass *p, point at)
{
    const int count = 4 << p->number, i = (int)(at.x * count), j = (int)(at.y * count);
    const double s = at.x * count - i, t = at.y * count - j;
    color rows[2], result = p->number ? bilinear(p->previous, 0, at) : (color){ { 0.5, 0.5, 0.5, 0.5 } };
    for (int k = 0; k < 2; k++) {
        const float y = (float)((j + k) % count) / count;
        rows[k] = blended(lattice(p, (float)i / count, y), lattice(p, (float)((i + 1) % count) / count, y),
                          s * s * (3 - 2 * s));
    }
    const color octave = blended(rows[0], rows[1], t * t * (3 - 2 * t));
    for (int lane = 0; lane < 4; lane++)
        result.lane[lane] += (octave.lane[lane] - 0.5) * pow(192 / 255.0, p->number);
    return result;
}

#define ALL_TABLES "'t0': @t0, 't1': @t1, 't2': @t2, 't3': @t3"

TEST(passes_with_draws_and_tables)
{
    compare("blur", "'input': @stamp, 'amount': [40, 9]", blur, 6);
    compare("cells", "'size': 20, " ALL_TABLES, cells, TABLES);
    compare("noise", ALL_TABLES, noise, TABLES);
}

TEST(reads_with_footprints)
{
    compare("rotozoom", "'input': @stamp, 'rotation': 37, 'zoom': 20, 'center': [100, 128]", rotozoom, 1);
    compare("sprinkle", "'input': @stamp, 'table': @t0, 'quantity': 6, 'least': 60, 'most': 200", sprinkle, 1);
}

TEST(pairs_of_floats_give_a_correctly_rounded_sine)
{
    const field got = field_of(recipe_with("rounded_sine", "'input': @angle"), SIDE, SIDE);
    for (int at = 0; at < SIDE * SIDE; at++)
        assert_near(got.lanes[4 * at], (float)sin(at * 1.75), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(passes_with_draws_and_tables),
        cmocka_unit_test(reads_with_footprints),
        cmocka_unit_test(pairs_of_floats_give_a_correctly_rounded_sine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
