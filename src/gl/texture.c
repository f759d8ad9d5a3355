#include "gl/texture.h"

#include "mesh/color.h"

GLuint gl_texture_create(GLenum target, GLint filter)
{
    GLuint texture = 0;
    glGenTextures(1, &texture);
    glBindTexture(target, texture);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, filter);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, filter);
    glTexParameteri(target, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(target, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    return texture;
}

static uint8_t byte_at(const picture *p, const void *row, int index)
{
    return p->type == KILN_U8 ? ((const uint8_t *)row)[index] : (((const uint16_t *)row)[index] + 128) / 257;
}

static void widen_to_rgba(const picture *source, uint8_t *rgba)
{
    const int channels = source->channels;
    for (int y = 0; y < source->height; y++) {
        const void *row = picture_row(source, y);
        for (int x = 0; x < source->width; x++, rgba += 4) {
            for (int lane = 0; lane < 3; lane++)
                rgba[lane] = byte_at(source, row, x * channels + (channels < 3 ? 0 : lane));
            rgba[3] = channels % 2 ? 255 : byte_at(source, row, x * channels + channels - 1);
        }
    }
}

/* Between bytes and the 12-bit linear values in which texels are averaged. */
typedef struct transfer {
    uint16_t decoded[256];
    uint8_t encoded[4096];
} transfer;

static void transfer_fill(transfer *t, bool srgb)
{
    for (int byte = 0; byte < 256; byte++) {
        const double linear = srgb ? linear_from_srgb(byte / 255.0) : byte / 255.0;
        t->decoded[byte] = (uint16_t)(4095 * linear + 0.5);
    }
    for (int linear = 0, byte = 0; linear < 4096; linear++) {
        byte += byte < 255 && 2 * linear > t->decoded[byte] + t->decoded[byte + 1];
        t->encoded[linear] = byte;
    }
}

/* Averages 2 x 2 blocks in place. */
static void halve(uint8_t *rgba, int *width, int *height, const transfer *t)
{
    const size_t right = *width > 1 ? 4 : 0, below = *height > 1 ? 4 * (size_t)*width : 0;
    const uint16_t *linear = t->decoded;
    *width = MAX(*width / 2, 1);
    *height = MAX(*height / 2, 1);
    uint8_t *to = rgba;
    for (int y = 0; y < *height; y++) {
        for (int x = 0; x < *width; x++) {
            const uint8_t *a = rgba + 2 * (y * below + x * right), *b = a + right, *c = a + below, *d = c + right;
            for (int i = 0; i < 3; i++)
                *to++ = t->encoded[(linear[a[i]] + linear[b[i]] + linear[c[i]] + linear[d[i]] + 2) / 4];
            *to++ = (a[3] + b[3] + c[3] + d[3] + 2) / 4;
        }
    }
}

/* glGenerateMipmap would do, but takes a software renderer longer than the rest of a picture. */
GLuint gl_texture_from_picture(zone *z, const picture *source, bool srgb)
{
    int width = source->width, height = source->height;
    uint8_t *rgba = zone_alloc_raw(z, (size_t)width * (size_t)height, 4);
    if (!rgba)
        return 0;
    transfer t;
    transfer_fill(&t, srgb);
    widen_to_rgba(source, rgba);

    const GLuint texture = gl_texture_create(GL_TEXTURE_2D, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    for (int level = 0;; halve(rgba, &width, &height, &t)) {
        if (MAX(width, height) <= gl_integer(GL_MAX_TEXTURE_SIZE))
            glTexImage2D(GL_TEXTURE_2D, level++, srgb ? GL_SRGB8_ALPHA8 : GL_RGBA8, width, height, 0, GL_RGBA,
                         GL_UNSIGNED_BYTE, rgba);
        if (width == 1 && height == 1)
            break;
    }
    zone_free(z, rgba);
    return texture;
}

bool gl_table_allocate(zone *z, gl_table *table, uint64_t texels, int channels, const char *contents)
{
    const uint64_t most = (uint64_t)GL_TABLE_WIDTH * (uint64_t)gl_integer(GL_MAX_TEXTURE_SIZE);
    if (texels > most)
        return zone_fail(z, KILN_UNSUPPORTED,
                         "%s need %llu texels and this GL driver has room for %llu; split the mesh", contents,
                         (unsigned long long)texels, (unsigned long long)most);
    table->channels = channels;
    table->rows = MAX((int)((texels + GL_TABLE_WIDTH - 1) / GL_TABLE_WIDTH), 1);
    table->values = zone_alloc(z, (size_t)table->rows * GL_TABLE_WIDTH, channels * sizeof(float));
    return table->values != NULL;
}

void gl_table_upload(const gl_table *table)
{
    static const GLint stored[] = { GL_R32F, GL_RG32F, GL_RGB32F };
    static const GLenum given[] = { GL_RED, GL_RG, GL_RGB };
    glTexImage2D(GL_TEXTURE_2D, 0, stored[table->channels - 1], GL_TABLE_WIDTH, table->rows, 0,
                 given[table->channels - 1], GL_FLOAT, table->values);
}
