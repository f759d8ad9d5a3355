#include "formats/png_write.h"

#include "kiln/io.h"

#include <libdeflate.h>

enum { FILTER_UP = 2, CHUNK_HEAD = 8, ROOM_FOR_OTHER_CHUNKS = 128 };

typedef uint8_t byte_vector __attribute__((vector_size(16)));

bool png_allocate(zone *z, picture *p)
{
    if (!picture_check_size(z, p->width, p->height))
        return false;
    p->stride = picture_row_size(p) + 1;
    uint8_t *rows = zone_alloc_raw(z, (size_t)p->height, p->stride);
    p->pixels = rows ? rows + 1 : NULL;
    return rows != NULL;
}

void png_release(zone *z, picture *p)
{
    if (p->pixels)
        zone_free(z, (uint8_t *)p->pixels - 1);
    p->pixels = NULL;
}

static void make_big_endian(uint8_t *row, size_t size)
{
    for (size_t i = 0; i < size; i += 2) {
        uint16_t sample;
        memcpy(&sample, row + i, sizeof sample);
        row[i] = (uint8_t)(sample >> 8);
        row[i + 1] = (uint8_t)sample;
    }
}

static void subtract_row(uint8_t *row, const uint8_t *above, size_t size)
{
    size_t i = 0;
    for (byte_vector a, b; i + sizeof a <= size; i += sizeof a) {
        memcpy(&a, row + i, sizeof a);
        memcpy(&b, above + i, sizeof b);
        a -= b;
        memcpy(row + i, &a, sizeof a);
    }
    for (; i < size; i++)
        row[i] -= above[i];
}

/* From the bottom up, so that the row above is still whole. */
static void filter_rows(picture *p)
{
    const size_t size = picture_row_size(p);
    for (int y = p->height - 1; y >= 0; y--) {
        uint8_t *row = picture_row(p, y);
        if (y > 0)
            subtract_row(row, picture_row(p, y - 1), size);
        if (p->type == KILN_U16)
            make_big_endian(row, size);
        row[-1] = FILTER_UP;
    }
}

static uint8_t *put_u32(uint8_t *at, uint32_t value)
{
    for (int shift = 24; shift >= 0; shift -= 8)
        *at++ = (uint8_t)(value >> shift);
    return at;
}

/* With no data, it must be in place already. Gives the chunk's end. */
static uint8_t *put_chunk(uint8_t *at, const char type[4], const uint8_t *data, size_t size)
{
    memcpy(put_u32(at, (uint32_t)size), type, 4);
    if (data)
        memcpy(at + CHUNK_HEAD, data, size);
    return put_u32(at + CHUNK_HEAD + size, libdeflate_crc32(0, at + 4, 4 + size));
}

static uint8_t *put_header(uint8_t *at, const picture *p, png_marking marking)
{
    static const uint8_t signature[] = { 0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n' }, color_types[] = { 0, 4, 2, 6 };
    uint8_t header[13] = { [8] = p->type == KILN_U16 ? 16 : 8, [9] = color_types[p->channels - 1] }, gamma[4];
    put_u32(put_u32(header, (uint32_t)p->width), (uint32_t)p->height);
    memcpy(at, signature, sizeof signature);
    at = put_chunk(at + sizeof signature, "IHDR", header, sizeof header);
    if (marking == PNG_SRGB)
        at = put_chunk(at, "sRGB", (const uint8_t[]){ 0 }, 1);
    put_u32(gamma, marking == PNG_SRGB ? 45455 : 100000);
    return marking == PNG_UNMARKED ? at : put_chunk(at, "gAMA", gamma, sizeof gamma);
}

bool png_encode_in_place(zone *z, picture *p, png_marking marking, bytes *file)
{
    const size_t raw_size = (size_t)p->height * p->stride, bound = libdeflate_zlib_compress_bound(NULL, raw_size);
    uint8_t *start = zone_alloc_raw(z, bound + ROOM_FOR_OTHER_CHUNKS, 1);
    struct libdeflate_compressor *compressor = start ? libdeflate_alloc_compressor(1) : NULL;
    if (!compressor)
        return zone_fail(z, KILN_NO_MEMORY, "out of memory while compressing a PNG");
    filter_rows(p);
    uint8_t *at = put_header(start, p, marking);
    const size_t size =
        libdeflate_zlib_compress(compressor, (uint8_t *)p->pixels - 1, raw_size, at + CHUNK_HEAD, bound);
    libdeflate_free_compressor(compressor);
    if (size > INT32_MAX)
        return zone_fail(z, KILN_OVER_LIMIT, "the PNG would be larger than 2 GiB; bake it smaller");
    at = put_chunk(put_chunk(at, "IDAT", NULL, size), "IEND", NULL, 0);
    *file = (bytes){ start, (size_t)(at - start) };
    return true;
}

bool png_encode(zone *z, const picture *p, png_marking marking, bytes *file)
{
    if (p->type == KILN_F32 || p->channels < 1 || p->channels > 4)
        return zone_fail(z, KILN_BAD_OPTION, "a PNG holds 1 to 4 channels of 8 or 16 bits");
    picture copy = *p;
    if (!png_allocate(z, &copy))
        return false;
    for (int y = 0; y < p->height; y++)
        memcpy(picture_row(&copy, y), picture_row(p, y), picture_row_size(p));
    const bool done = png_encode_in_place(z, &copy, marking, file);
    png_release(z, &copy);
    return done;
}

kiln_status kiln_write_png(const char *path, const kiln_image *image, int width, int height, bool srgb,
                           kiln_error *error)
{
    zone z = zone_open(NULL, &(kiln_limits){ .memory = UINT64_MAX, .pixels = UINT64_MAX });
    if (!path || !image || !image->pixels) {
        zone_fail(&z, KILN_BAD_OPTION, "writing a PNG takes a path and an image with pixels");
        return zone_close(&z, error);
    }
    picture p = { width, height, image->channels, image->type, image->stride, image->pixels };
    if (p.stride == 0)
        p.stride = picture_row_size(&p);
    bytes file;
    if (RESERVED_IS_ZERO(image, &z.error) && png_encode(&z, &p, srgb ? PNG_SRGB : PNG_LINEAR, &file))
        file_write(&z, path, &file, 1);
    return zone_close(&z, error);
}
