/* Each level is made from the unrounded floats of the one above, so no error gathers down the chain. */
#include "formats/mip_chain.h"

#include <math.h>

/* Added to alpha as a weight, so that where nothing is visible the colours survive and cast no dark fringe. */
#define LEAST_WEIGHT 0x1p-20f

typedef struct mixer {
    image_content content;
    int channels, colors;
    bool weighs;       /* colours by alpha */
    float values[256]; /* what each byte of a colour stands for */
    float starts[256]; /* the least value that rounds to it */
} mixer;

static mixer mixer_for(const picture *p, image_content content)
{
    mixer m = { content, p->channels == 1 ? 1 : 4, MIN(p->channels, 3), p->channels == 4 && content != CONTENT_PACKED };
    for (int i = 0; i < 256; i++) {
        const double value = i / 255.0, start = (i - 0.5) / 255.0;
        m.values[i] = (float)(content == CONTENT_COLOR ? linear_light_of(value) : value);
        m.starts[i] = (float)(content == CONTENT_COLOR ? linear_light_of(start) : start);
    }
    return m;
}

static void decode_row(const mixer *m, const uint8_t *from, int width, float *to)
{
    for (int x = 0; x < width; x++, from += m->channels, to += m->channels) {
        if (m->channels == 4)
            to[3] = (float)from[3] * (1 / 255.0f);
        const float weight = m->weighs ? to[3] + LEAST_WEIGHT : 1;
        for (int c = 0; c < m->colors; c++)
            to[c] = m->values[from[c]] * weight;
    }
}

static uint8_t plain_byte(float value)
{
    return (uint8_t)(CLAMP(value, 0, 1) * 255 + 0.5f);
}

static uint8_t srgb_byte(const mixer *m, float value)
{
    int byte = 0;
    for (int step = 128; step; step /= 2)
        byte += value >= m->starts[byte + step] ? step : 0;
    return (uint8_t)byte;
}

/* Normals that cancel, to within the rounding of their bytes, give a flat one. */
static void normalise(float color[3])
{
    const float x = color[0] - 0.5f, y = color[1] - 0.5f, z = color[2] - 0.5f, length = sqrtf(x * x + y * y + z * z);
    for (int c = 0; c < 3; c++)
        color[c] = length > 1 / 255.0f ? (color[c] - 0.5f) * (0.5f / length) + 0.5f : c == 2 ? 1 : 0.5f;
}

static void encode_row(const mixer *m, const float *from, int width, uint8_t *to)
{
    for (int x = 0; x < width; x++, from += m->channels, to += m->channels) {
        float color[3] = { 0 };
        for (int c = 0; c < m->colors; c++)
            color[c] = m->weighs ? from[c] / (from[3] + LEAST_WEIGHT) : from[c];
        if (m->content == CONTENT_NORMAL)
            normalise(color);
        for (int c = 0; c < m->colors; c++)
            to[c] = m->content == CONTENT_COLOR ? srgb_byte(m, color[c]) : plain_byte(color[c]);
        if (m->channels == 4)
            to[3] = plain_byte(from[3]);
    }
}

/* The pixels of a side that lie under pixel `index` of the next level, from 2 * index on, and the share of each. */
typedef struct footprint {
    int count;
    float shares[3];
} footprint;

static footprint footprint_of(int side, int index)
{
    const int half = side / 2;
    if (side == 1)
        return (footprint){ 1, { 1 } };
    if (side % 2 == 0)
        return (footprint){ 2, { 0.5f, 0.5f } };
    return (footprint){
        3, { (float)(half - index) / (float)side, (float)half / (float)side, (float)(index + 1) / (float)side }
    };
}

static void add_halved_row(const float *from, int width, int channels, float share, float *to)
{
    for (int x = 0; x < MAX(width / 2, 1); x++, from += 2 * (size_t)channels, to += channels) {
        const footprint across = footprint_of(width, x);
        for (int i = 0; i < across.count; i++)
            for (int c = 0; c < channels; c++)
                to[c] += from[i * channels + c] * (share * across.shares[i]);
    }
}

/* `above` holds bytes or floats. Fills `exact`, which gets its pixels here, and `level`. */
static bool halve(zone *z, const mixer *m, const picture *above, picture *exact, picture *level)
{
    *level = (picture){ MAX(above->width / 2, 1), MAX(above->height / 2, 1), m->channels, KILN_U8 };
    *exact = (picture){ level->width, level->height, m->channels, KILN_F32 };
    float *decoded = ZONE_NEW(z, float, (size_t)above->width * 4);
    if (!decoded || !picture_allocate(z, level) || !picture_allocate(z, exact))
        return false;
    for (int y = 0; y < level->height; y++) {
        const footprint down = footprint_of(above->height, y);
        float *sums = memset(picture_row(exact, y), 0, exact->stride);
        for (int i = 0; i < down.count; i++) {
            const void *row = picture_row(above, 2 * y + i);
            if (above->type == KILN_U8)
                decode_row(m, row, above->width, decoded);
            add_halved_row(above->type == KILN_U8 ? decoded : row, above->width, m->channels, down.shares[i], sums);
        }
        encode_row(m, sums, level->width, picture_row(level, y));
    }
    zone_free(z, decoded);
    return true;
}

/* Few GPUs take three bytes a pixel, so RGB gains an opaque alpha. */
static bool copy_top_level(zone *z, const picture *p, picture *top)
{
    *top = (picture){ p->width, p->height, p->channels == 1 ? 1 : 4, KILN_U8 };
    if (!picture_allocate(z, top))
        return false;
    for (int y = 0; y < p->height; y++) {
        const uint8_t *from = picture_row(p, y);
        uint8_t *to = picture_row(top, y);
        if (p->channels != 3)
            memcpy(to, from, top->stride);
        for (int x = 0; p->channels == 3 && x < p->width; x++, from += 3, to += 4)
            memcpy(to, (uint8_t[]){ from[0], from[1], from[2], 255 }, 4);
    }
    return true;
}

bool mip_chain_make(zone *z, const picture *p, image_content content, mip_chain *chain)
{
    const mixer m = mixer_for(p, content);
    if (!copy_top_level(z, p, &chain->levels[0]))
        return false;
    picture above = chain->levels[0], exact = { 0 };
    for (chain->count = 1; above.width > 1 || above.height > 1; above = exact) {
        if (!halve(z, &m, &above, &exact, &chain->levels[chain->count++]))
            return false;
        if (above.type == KILN_F32)
            zone_free(z, above.pixels);
    }
    zone_free(z, exact.pixels);
    return true;
}
