/* Where this rounds to float, or orders a product, it does so because the original library did. */
#include "formats/atg.h"

#include "base/maths.h"
#include "formats/doc_make.h"
#include "formats/font.h"
#include "formats/uri.h"
#include "ops/drawing.h"

#include <math.h>

enum { SIDE = 256, PIXELS = SIDE * SIDE, LAYERS = 4, HEADER_SIZE = 4, RECORD_SIZE = 9 };

#define SHORT_PI ((double)(float)MATHS_PI)
#define ANGLE_STEP (SHORT_PI / 128)

typedef uint8_t layer[PIXELS][3];

typedef struct machine {
    zone *zone;
    resource_access fonts;
    layer layers[LAYERS];
    layer before; /* the target as the command found it */
    float plane[2][PIXELS];
    int32_t fixed[2][PIXELS]; /* 16.16 */
    const uint8_t *p;         /* the record: command, target, then parameters 2 to 8 and any payload */
    uint8_t (*target)[3];
} machine;

static double sine(double radians)
{
    return maths_sin_turns(radians / (2 * MATHS_PI));
}

static double cosine(double radians)
{
    return maths_cos_turns(radians / (2 * MATHS_PI));
}

static int wrapped(int x, int y)
{
    return (y & (SIDE - 1)) * SIDE + (x & (SIDE - 1));
}

static uint8_t to_byte(double value)
{
    return (uint8_t)CLAMP(value, 0, 255);
}

static int random_byte(const uint8_t *seed_bytes, int index)
{
    const uint32_t seed = (uint32_t)seed_bytes[0] << 24 | seed_bytes[1] << 16 | seed_bytes[2] << 8 | seed_bytes[3];
    const uint32_t u = (uint32_t)index ^ (uint32_t)index << 13;
    return (int32_t)((15731 * u * u + 789221) * (seed + u) + 1376312589) / 12359 & 0xff;
}

/* 0 gives black, 127 and 128 keep the value, and 255 gives white. */
static int fade(int amount, int value)
{
    return amount < 128 ? value * amount / 127 : (int)(255 - (255 - value) * (1 - (amount - 128) * (1.0 / 127)));
}

static float wrap_coordinate(double position)
{
    const float rounded = (float)position;
    return (float)(rounded - floor(rounded / (double)SIDE) * SIDE);
}

static void sample_into(machine *m, int pixel, double exact_x, double exact_y)
{
    const double x = wrap_coordinate(exact_x), y = wrap_coordinate(exact_y);
    const int i = (int)x, j = (int)y;
    for (int c = 0; c < 3; c++) {
        const int a = m->before[wrapped(i, j)][c], b = m->before[wrapped(i, j + 1)][c];
        const double upper = a + (m->before[wrapped(i + 1, j)][c] - a) * (x - i), top = c ? (float)upper : upper;
        const double bottom = b + (m->before[wrapped(i + 1, j + 1)][c] - b) * (x - i);
        m->target[pixel][c] = (uint8_t)(top + (bottom - top) * (y - j));
    }
}

/* ---- Commands that take the whole layer ---- */

static int32_t eased(int32_t from, int32_t to, int weight)
{
    return from + ((to - from) * weight >> 8);
}

static void fractal_plasma(machine *m)
{
    int32_t *sums = memset(m->fixed[0], 0, sizeof m->fixed[0]), *rows = m->fixed[1];
    for (int level = 7; level >= 0; level--) {
        const int spacing = 1 << level, count = SIDE >> level;
        int32_t weights[128], points[SIDE];
        for (int t = 0; t < spacing; t++)
            weights[t] = (int)(128 * (1 - cosine(t * SHORT_PI / spacing)));
        for (int j = 0; j < count; j++) {
            for (int i = 0; i < count; i++)
                points[i] = random_byte(m->p + 4, j * count + i) * spacing / 256 << 16;
            for (int x = 0; x < SIDE; x++)
                rows[j * SIDE + x] =
                    eased(points[x >> level], points[((x >> level) + 1) & (count - 1)], weights[x & (spacing - 1)]);
        }
        for (int y = 0; y < SIDE; y++) {
            const int32_t *above = rows + (y >> level) * SIDE, *below = rows + ((y >> level) + 1) % count * SIDE;
            for (int x = 0; x < SIDE; x++)
                sums[y * SIDE + x] += eased(above[x], below[x], weights[y & (spacing - 1)]);
        }
    }
    for (int pixel = 0; pixel < PIXELS; pixel++)
        m->target[pixel][m->p[2]] = (uint8_t)(sums[pixel] >> 16);
}

static void subplasma(machine *m)
{
    const int spacing = m->p[3], count = SIDE / MAX(spacing, 1);
    if (spacing == 0 || spacing & (spacing - 1)) {
        zone_fail(m->zone, KILN_BAD_INPUT, "its spacing is %d; it must be a power of two", spacing);
        return;
    }
    for (int k = 0; k < count * count; k++)
        m->plane[0][wrapped(k % count * spacing, k / count * spacing)] =
            (float)(random_byte(m->p + 4, k) * 255 / 256.0);
    for (int down = 0; down < 2; down++) {
        for (int pixel = 0; pixel < PIXELS; pixel++) {
            const int x = pixel % SIDE, y = pixel / SIDE, past = (down ? y : x) % spacing;
            double v[4];
            for (int k = 0, offset = -past - spacing; k < 4; k++, offset += spacing)
                v[k] = m->plane[down][down ? wrapped(x, y + offset) : wrapped(x + offset, y)];
            const double t = (double)past / spacing, e = (v[3] - v[2]) - (v[0] - v[1]);
            const float value = (float)((v[2] - v[0]) * t + t * t * t * e + (v[0] - v[1] - e) * t * t + v[1]);
            if (down)
                m->target[pixel][m->p[2]] = to_byte(value);
            else
                m->plane[1][pixel] = value;
        }
    }
}

static void cells(machine *m)
{
    int points[2 * 256] = { 0 };
    for (int k = 0; k < 2 * m->p[3]; k++)
        points[k] = random_byte(m->p + 5, k);
    for (int pixel = 0; pixel < PIXELS; pixel++) {
        int nearest = PIXELS;
        for (int n = 0; n < m->p[3]; n++) {
            const int dx = (pixel % SIDE - points[2 * n] + 384) % SIDE - 128,
                      dy = (pixel / SIDE - points[2 * n + 1] + 384) % SIDE - 128;
            nearest = MIN(nearest, dx * dx + dy * dy);
        }
        m->target[pixel][m->p[2]] = m->p[3] ? to_byte(sqrt(nearest) * (m->p[4] * 10 / 256.0)) : 255;
    }
}

static void blur_times(machine *m, int times)
{
    for (; times > 0; times--) {
        memcpy(m->before, m->target, sizeof(layer));
        for (int pixel = 0; pixel < PIXELS; pixel++)
            for (int c = 0, x = pixel % SIDE, y = pixel / SIDE; c < 3; c++)
                m->target[pixel][c] = (uint8_t)((4 * m->before[pixel][c] + m->before[wrapped(x - 1, y)][c] +
                                                 m->before[wrapped(x + 1, y)][c] + m->before[wrapped(x, y - 1)][c] +
                                                 m->before[wrapped(x, y + 1)][c]) >>
                                                3);
    }
}

static void blur(machine *m)
{
    blur_times(m, m->p[2]);
}

static void directional_blur(machine *m)
{
    const int taps = m->p[4];
    double steps[256][2];
    for (int i = 0; i < 256; i++) {
        steps[i][0] = (float)sine(ANGLE_STEP * i);
        steps[i][1] = (float)cosine(ANGLE_STEP * i);
    }
    for (int pixel = 0; taps && pixel < PIXELS; pixel++) {
        const int x = pixel % SIDE, y = pixel / SIDE, direction = m->layers[m->p[2]][pixel][m->p[3]];
        const double dx = steps[direction][0], dy = steps[direction][1];
        int sums[3] = { 0 };
        for (int j = 0; j < 2 * taps; j += 2)
            for (int c = 0; c < 3; c++)
                sums[c] += m->before[wrapped((int)(x + j * dx), (int)(y + j * dy))][c];
        for (int c = 0; c < 3; c++)
            m->target[pixel][c] = (uint8_t)(sums[c] / taps);
    }
    blur_times(m, 2);
}

/* The original drew with Windows, so this matches its place and size but not its pixels. */
static void text(machine *m)
{
    static const char *const fonts[] = { "Arial, Liberation Sans, sans-serif",
                                         "Courier New, Liberation Mono, monospace",
                                         "Times New Roman, Liberation Serif, serif", "Symbol, serif" };
    const uint8_t *p = m->p;
    char utf8[2 * 128 + 1] = "", *out = utf8;
    for (const uint8_t *latin1 = p + RECORD_SIZE; latin1 < p + RECORD_SIZE + 128 && *latin1; latin1++) {
        if (*latin1 >= 0x80)
            *out++ = (char)(0xc0 | *latin1 >> 6);
        *out++ = (char)(*latin1 >= 0x80 ? 0x80 | (*latin1 & 0x3f) : MAX(*latin1, ' '));
    }
    const int style = ((p[4] & 15) > 5 ? TEXT_BOLD : 0) | (p[4] >> 4 ? TEXT_ITALIC : 0);
    const shaped_text *shaped = font_shape(
        m->zone, &(resource_request){ RESOURCE_TEXT, .text = utf8, .font = fonts[p[2] % 4], .options = style },
        &m->fonts);
    picture coverage = { SIDE, SIDE, 1, KILN_U16, 2 * SIDE, ZONE_NEW(m->zone, uint16_t, PIXELS) };
    outline shape = { 0 };
    if (!shaped || !coverage.pixels ||
        !outline_of_text(m->zone, shaped, (text_layout){ .line_height = 1, .tolerance = 1e-3 }, &shape))
        return;
    const double scale = 2 * p[3] / MAX(shaped->ascent + shaped->descent, 0.01);
    for (size_t i = 0; i < shape.points.count; i++)
        shape.points.items[i] = (outline_point){ p[5] + shape.points.items[i].x * scale,
                                                 p[6] + (shaped->ascent - shape.points.items[i].y) * scale };
    if (!shape.contours.count || !draw_outline(m->zone, &coverage, &shape, p[7]))
        return;
    for (int pixel = 0; pixel < PIXELS; pixel++)
        for (int c = 0, ink = ((const uint16_t *)coverage.pixels)[pixel] >> 8; c < 3; c++)
            m->target[pixel][c] = to_byte(m->target[pixel][c] + ink);
}

/* ---- Commands that take a pixel at a time ---- */

static void environment_map(machine *m, int pixel, int x, int y)
{
    const double falloff = m->p[2] ? m->p[4] / 256.0 + 0.8 : 1;
    const uint8_t value = to_byte(255 - 2 * falloff * sqrt((x - 128) * (x - 128) + (y - 128) * (y - 128)));
    for (int c = 0; c < 3; c++)
        if (m->p[2] == 0 || (m->p[2] == 1 && c == m->p[3]))
            m->target[pixel][c] = value;
}

static void sine_plasma(machine *m, int pixel, int x, int y)
{
    const uint8_t *p = m->p;
    m->target[pixel][p[8]] =
        (uint8_t)(63 * (sine((x + p[4]) * p[2] * ANGLE_STEP) + sine((y + p[5]) * p[3] * ANGLE_STEP)) + 127);
}

static void sine_distort(machine *m, int pixel, int x, int y)
{
    const uint8_t *p = m->p;
    const double dx = (float)(p[4] * sine((y + p[6]) * p[2] * ANGLE_STEP)),
                 dy = (float)(p[5] * cosine((x + p[7]) * p[3] * ANGLE_STEP));
    sample_into(m, pixel, x + dx, y + dy);
}

static void twirl(machine *m, int pixel, int x, int y)
{
    const double dx = x - 127.5, dy = y - 127.5, radius = (float)sqrt(dx * dx + dy * dy),
                 force = (m->p[2] - 127.5) / 32;
    const double turn = radius <= 128 ? 128 * cosine((128 - radius) * force * SHORT_PI / 256) + 128 : 0;
    const double angle =
        ((force > 0 ? -turn : turn) + maths_atan2_turns(dx, dy) * (2 * MATHS_PI) * (128 / SHORT_PI)) * ANGLE_STEP;
    sample_into(m, pixel, radius * sine(angle) + 128, radius * cosine(angle) + 128);
}

static void map_distort(machine *m, int pixel, int x, int y)
{
    const uint8_t *p = m->p;
    sample_into(m, pixel, x + m->layers[p[2]][pixel][p[3]] * p[4] / 256.0,
                y + m->layers[p[5]][pixel][p[6]] * p[7] / 256.0);
}

static void hsv(machine *m, int pixel, int x, int y)
{
    (void)x;
    (void)y;
    uint8_t *rgb = m->target[pixel];
    const int r = rgb[0], g = rgb[1], b = rgb[2], value = MAX(r, MAX(g, b));
    const double spread = value - MIN(r, MIN(g, b));
    if (spread == 0)
        return;
    const double degrees = 60 * (r == value   ? (g - b) / spread
                                 : g == value ? 2 + (b - r) / spread
                                              : 4 + (r - g) / spread);
    float hue = (float)((float)(degrees < 0 ? degrees + 360 : degrees) + m->p[2] * 360 / 256.0);
    hue -= hue >= 360 ? 360 : 0;
    const double saturation = (float)(spread / value) * (float)((255 - m->p[3]) * (1.0 / 255));
    const double sixths = hue * (1.0 / 60), f = sixths - (int)sixths;
    const float shades[] = { (float)value, (float)(value * (1 - saturation)), (float)(value * (1 - saturation * f)),
                             (float)(value * (1 - saturation * (1 - f))) };
    static const uint8_t sectors[6][3] = {
        { 0, 3, 1 }, { 2, 0, 1 }, { 1, 0, 3 }, { 1, 2, 0 }, { 3, 1, 0 }, { 0, 1, 2 }
    };
    for (int c = 0; c < 3; c++)
        rgb[c] = (uint8_t)shades[sectors[(int)sixths % 6][c]];
}

/* ---- Commands that take a byte at a time ---- */

/* clang-format off */
enum {
    FRACTAL_PLASMA = 0x01, SINE_PLASMA, CELLS, ENVIRONMENT_MAP, SUBPLASMA, CLEAR,
    SINE_DISTORT = 0x0a, OFFSET, TWIRL, BUMP = 0x0e, BLUR, MAP_DISTORT = 0x11, DIRECTIONAL_BLUR,
    EXCHANGE = 0x14, TO_RGB, COPY_CHANNEL = 0x17, MIX, MULTIPLY, ADD, MAXIMUM,
    CONTRAST = 0x1e, INVERT, SHADE, BRIGHTNESS, SINE_COLOR, SCALE_COLOR, HSV, COLORIZE, MIX_BY_MAP, EMBOSS, BITMAP, TEXT,
    COMMAND_COUNT
};
/* clang-format on */

static int old_byte(const machine *m, int layer_index, int pixel, int channel)
{
    return layer_index == m->p[1] ? m->before[pixel][channel] : m->layers[layer_index][pixel][channel];
}

static int emboss(const machine *m, int x, int y, int c)
{
    int sum = 128;
    for (int row = y - 1; row <= y + 1; row++)
        sum += m->before[wrapped(x + 1, row)][c] - m->before[wrapped(x - 1, row)][c];
    return sum;
}

static int new_byte(const machine *m, int pixel, int c)
{
    const uint8_t *p = m->p;
    const int v = m->before[pixel][c], x = pixel % SIDE, y = pixel / SIDE;
    switch (p[0]) {
    case OFFSET:
        return m->before[wrapped(x + p[2], y + p[3])][c];
    case BUMP:
        return m->before[(pixel + 257 * p[2]) % PIXELS][c] - v;
    case TO_RGB:
        return m->before[pixel][p[2]];
    case COPY_CHANNEL:
    case EXCHANGE:
        return c == p[2] ? old_byte(m, p[3], pixel, p[4]) : v;
    case MIX:
        return fade(p[3] >> 1, v) + fade(127 - (p[3] >> 1), old_byte(m, p[2], pixel, c));
    case MULTIPLY:
        return v * old_byte(m, p[2], pixel, c) >> 8;
    case ADD:
        return v + old_byte(m, p[2], pixel, c);
    case MAXIMUM:
        return MAX(v, old_byte(m, p[2], pixel, c));
    case CONTRAST:
        return 128 + CLAMP((v - 128) * p[2] / 32, -127, 127);
    case INVERT:
        return c == 2 ? 255 - v : v; /* only blue: the original's own slip */
    case SHADE:
        return fade(old_byte(m, p[2], pixel, p[3]), v);
    case BRIGHTNESS:
        return fade(p[2], v);
    case SINE_COLOR:
        return c == p[2] ? (int)(127 - 127 * cosine(v * (p[3] * ANGLE_STEP))) : v;
    case SCALE_COLOR:
        return c == p[2] ? (int)(p[3] + v * (p[4] == p[3] ? 1 : p[4] - p[3]) / 256.0) : v;
    case COLORIZE:
        return (int)(p[3 + 2 * c] + m->before[pixel][p[2]] * (p[4 + 2 * c] - p[3 + 2 * c]) / 256.0);
    case MIX_BY_MAP:
        return (int)(v + (old_byte(m, p[2], pixel, c) - v) * (255 - old_byte(m, p[3], pixel, p[4])) / 256.0);
    case EMBOSS:
        return emboss(m, x, y, c);
    case BITMAP:
        return p[(p[RECORD_SIZE + pixel / 8] >> pixel % 8 & 1 ? 5 : 2) + c];
    default:
        return 0;
    }
}

static void each_byte(machine *m)
{
    for (int i = 0; i < 3 * PIXELS; i++)
        m->target[i / 3][i % 3] = to_byte(new_byte(m, i / 3, i % 3));
}

static void exchange(machine *m)
{
    each_byte(m);
    for (int pixel = 0; pixel < PIXELS; pixel++)
        m->layers[m->p[3]][pixel][m->p[4]] = m->before[pixel][m->p[2]];
}

/* ---- The program ---- */

static const struct {
    const char *name;
    const char *indices; /* from parameter 2 on: L for a layer, C for a channel */
    void (*whole)(machine *m);
    void (*each_pixel)(machine *m, int pixel, int x, int y);
    size_t payload;
} commands[COMMAND_COUNT] = {
    [FRACTAL_PLASMA] = { "fractal plasma", "C", fractal_plasma },
    [SINE_PLASMA] = { "sine plasma", "......C", .each_pixel = sine_plasma },
    [CELLS] = { "cells", "C", cells },
    [ENVIRONMENT_MAP] = { "environment map", "", .each_pixel = environment_map },
    [SUBPLASMA] = { "subplasma", "C", subplasma },
    [CLEAR] = { "clear", "", each_byte },
    [SINE_DISTORT] = { "sine distort", "", .each_pixel = sine_distort },
    [OFFSET] = { "offset", "", each_byte },
    [TWIRL] = { "twirl", "", .each_pixel = twirl },
    [BUMP] = { "bump", "", each_byte },
    [BLUR] = { "blur", "", blur },
    [MAP_DISTORT] = { "map distort", "LC.LC", .each_pixel = map_distort },
    [DIRECTIONAL_BLUR] = { "directional blur", "LC", directional_blur },
    [EXCHANGE] = { "exchange", "CLC", exchange },
    [TO_RGB] = { "to RGB", "C", each_byte },
    [COPY_CHANNEL] = { "copy channel", "CLC", each_byte },
    [MIX] = { "mix", "L", each_byte },
    [MULTIPLY] = { "multiply", "L", each_byte },
    [ADD] = { "add", "L", each_byte },
    [MAXIMUM] = { "maximum", "L", each_byte },
    [CONTRAST] = { "contrast", "", each_byte },
    [INVERT] = { "invert", "", each_byte },
    [SHADE] = { "shade", "LC", each_byte },
    [BRIGHTNESS] = { "brightness", "", each_byte },
    [SINE_COLOR] = { "sine colour", "C", each_byte },
    [SCALE_COLOR] = { "scale colour", "C", each_byte },
    [HSV] = { "HSV", "", .each_pixel = hsv },
    [COLORIZE] = { "colourise", "C", each_byte },
    [MIX_BY_MAP] = { "mix by map", "LLC", each_byte },
    [EMBOSS] = { "emboss", "", each_byte },
    [BITMAP] = { "bitmap", "", each_byte, .payload = PIXELS / 8 },
    [TEXT] = { "text", "", text, .payload = 128 },
};

static bool run_record(machine *m, const uint8_t *record)
{
    const char *indices = commands[record[0]].indices;
    for (int i = 0; indices[i]; i++)
        if (indices[i] != '.' && record[2 + i] >= (indices[i] == 'L' ? LAYERS : 3))
            return zone_fail(m->zone, KILN_BAD_INPUT, "it names %s %d, and the last is %d",
                             indices[i] == 'L' ? "layer" : "channel", record[2 + i],
                             indices[i] == 'L' ? LAYERS - 1 : 2);
    m->p = record;
    m->target = m->layers[record[1]];
    memcpy(m->before, m->target, sizeof(layer));
    if (commands[record[0]].whole)
        commands[record[0]].whole(m);
    for (int pixel = 0; commands[record[0]].each_pixel && pixel < PIXELS; pixel++)
        commands[record[0]].each_pixel(m, pixel, pixel % SIDE, pixel / SIDE);
    return !zone_failed(m->zone);
}

/* As in the original: a count from 128 up runs nothing, and an unknown command or a target past the last layer is
 * skipped. */
static bool run_program(machine *m, bytes file)
{
    if (file.size < HEADER_SIZE)
        return zone_fail(m->zone, KILN_BAD_INPUT, "the ATG file is cut short in its header");
    const int count = file.data[3] < 128 ? file.data[3] : 0;
    size_t at = HEADER_SIZE;
    for (int number = 1; number <= count; number++) {
        const uint8_t *record = file.data + at;
        const bool known = at < file.size && record[0] < COMMAND_COUNT && commands[record[0]].name;
        const size_t start = at;
        at += RECORD_SIZE + (known ? commands[record[0]].payload : 0);
        if (at > file.size)
            return zone_fail(m->zone, KILN_BAD_INPUT, "the ATG file is cut short in record %d of %d, at byte %zu",
                             number, count, file.size);
        if (known && record[1] < LAYERS && !run_record(m, record)) {
            error_set(&m->zone->error, m->zone->error.status, (place){ 0 }, "ATG record %d (%s, at byte %zu): %s",
                      number, commands[record[0]].name, start, m->zone->error.message);
            return false;
        }
    }
    return true;
}

bool atg_is_texture(bytes file)
{
    return file.size >= 3 && memcmp(file.data, "ATG", 3) == 0;
}

bool atg_decode(zone *z, bytes file, picture *result)
{
    *result = (picture){ SIDE, SIDE, 3, KILN_U8 };
    if (!picture_allocate(z, result))
        return false;
    zone work = zone_open_inside(z);
    machine *m = ZONE_NEW(&work, machine, 1);
    if (m) {
        m->zone = &work;
        run_program(m, file);
        resource_access_close(&m->fonts);
        memcpy(result->pixels, m->layers[0], sizeof(layer));
    }
    return zone_close_inside(&work, z);
}

bool atg_translate(zone *z, bytes file, doc *root)
{
    doc parameters = EMPTY_OBJECT, node = EMPTY_OBJECT, operators = EMPTY_OBJECT, outputs = EMPTY_OBJECT;
    *root = EMPTY_OBJECT;
    doc_add(z, &parameters, "path", doc_of_text(uri_of_data(z, "application/x-atg", file)));
    doc_add(z, &node, "operator", doc_of_text("image"));
    doc_add(z, &node, "parameters", parameters);
    doc_add(z, &operators, "texture", node);
    doc_add(z, &outputs, "base_color", doc_of_text("#/operators/texture"));
    doc_add(z, root, "size", doc_of_number(SIDE));
    doc_add(z, root, "operators", operators);
    return doc_add(z, root, "outputs", outputs);
}
