/* 32-bit floats with ZIP compression, through OpenEXR's C core. Readers take an EXR for linear light and its colours
 * for multiplied by alpha, so both are done here. */
#include "base/array.h"
#include "formats/file.h"
#include "formats/image_write.h"

#include <libdeflate.h>
#include <openexr.h>

enum { ROWS_PER_CHUNK = 16 };

typedef struct exr_writer {
    zone *z;
    exr_context_t context;
    exr_encode_pipeline_t pipeline;
    struct libdeflate_compressor *compressor;
    uint8_t *differences, *compressed; /* each holds a chunk */
    ARRAY(uint8_t) file;
} exr_writer;

static int64_t put_bytes(exr_const_context_t context, void *user, const void *from, uint64_t size, uint64_t offset,
                         exr_stream_error_func_ptr_t report)
{
    (void)context;
    (void)report;
    exr_writer *w = user;
    if (!ARRAY_RESERVE(w->z, &w->file, offset + size))
        return -1;
    memcpy(w->file.items + offset, from, size);
    w->file.count = MAX(w->file.count, offset + size);
    return (int64_t)size;
}

/* Without a handler the library prints. */
static void on_error(exr_const_context_t context, exr_result_t code, const char *message)
{
    (void)context;
    (void)code;
    (void)message;
}

static bool check(exr_writer *w, exr_result_t code)
{
    return code == EXR_ERR_SUCCESS || zone_fail(w->z, code == EXR_ERR_OUT_OF_MEMORY ? KILN_NO_MEMORY : KILN_IO_ERROR,
                                                "cannot encode an EXR image: %s", exr_get_default_error_message(code));
}

/* A letter for each of the picture's channels. */
static const char *channel_letters(const picture *p)
{
    return p->channels <= 2 ? "YA" : "RGBA";
}

static bool write_header(exr_writer *w, const picture *p)
{
    int part;
    if (!check(w, exr_add_part(w->context, NULL, EXR_STORAGE_SCANLINE, &part)) ||
        !check(w, exr_initialize_required_attr_simple(w->context, 0, p->width, p->height, EXR_COMPRESSION_ZIP)))
        return false;
    for (int c = 0; c < p->channels; c++) {
        const char name[] = { channel_letters(p)[c], 0 };
        if (!check(w, exr_add_channel(w->context, 0, name, EXR_PIXEL_FLOAT, EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1)))
            return false;
    }
    return check(w, exr_write_header(w->context));
}

static void convert_row(const picture *p, int y, image_content content, float *row)
{
    const int colors = p->channels <= 2 ? 1 : 3;
    const bool has_coverage = p->channels > colors && content != CONTENT_PACKED;
    memcpy(row, picture_row(p, y), picture_row_size(p));
    for (int x = 0; x < p->width; x++, row += p->channels) {
        for (int c = 0; c < colors && content == CONTENT_COLOR; c++)
            row[c] = (float)linear_light_of(row[c]);
        for (int c = 0; c < colors && has_coverage; c++)
            row[c] *= row[colors];
    }
}

/* ZIP as the library does it, but with libdeflate, which is several times as fast as its zlib: the even bytes, then
 * the odd ones, each less the one before. A chunk that does not shrink is stored as it is. */
static exr_result_t compress_chunk(exr_encode_pipeline_t *pipeline)
{
    const exr_writer *w = pipeline->encoding_user_data;
    const uint8_t *packed = pipeline->packed_buffer;
    const size_t size = pipeline->packed_bytes;
    uint8_t *to = w->differences, previous = 128;
    for (size_t first = 0; first < 2; first++) {
        for (size_t i = first; i < size; i += 2) {
            *to++ = (uint8_t)(packed[i] - previous + 128);
            previous = packed[i];
        }
    }
    const size_t shrunk = libdeflate_zlib_compress(w->compressor, w->differences, size, w->compressed, size - 1);
    pipeline->compressed_buffer = shrunk ? w->compressed : memcpy(w->compressed, packed, size);
    pipeline->compressed_bytes = shrunk ? shrunk : size;
    return EXR_ERR_SUCCESS;
}

static bool write_chunk(exr_writer *w, const picture *p, int top, const float *rows)
{
    exr_encode_pipeline_t *pipeline = &w->pipeline;
    exr_chunk_info_t chunk;
    if (!check(w, exr_write_scanline_chunk_info(w->context, 0, top, &chunk)) ||
        !check(w, pipeline->channels ? exr_encoding_update(w->context, 0, &chunk, pipeline)
                                     : exr_encoding_initialize(w->context, 0, &chunk, pipeline)))
        return false;
    for (int i = 0; i < pipeline->channel_count; i++) {
        exr_coding_channel_info_t *channel = &pipeline->channels[i];
        channel->encode_from_ptr = (const uint8_t *)(rows + strcspn(channel_letters(p), channel->channel_name));
        channel->user_pixel_stride = p->channels * (int32_t)sizeof(float);
        channel->user_line_stride = (int32_t)picture_row_size(p);
        channel->user_data_type = EXR_PIXEL_FLOAT;
        channel->user_bytes_per_element = sizeof(float);
    }
    if (!check(w, exr_encoding_choose_default_routines(w->context, 0, pipeline)))
        return false;
    pipeline->compress_fn = compress_chunk;
    pipeline->encoding_user_data = w;
    return check(w, exr_encoding_run(w->context, 0, pipeline));
}

static bool write_chunks(exr_writer *w, const picture *p, image_content content)
{
    const size_t row_length = (size_t)p->width * (size_t)p->channels;
    float *rows = ZONE_NEW(w->z, float, row_length *ROWS_PER_CHUNK);
    w->differences = zone_alloc_raw(w->z, ROWS_PER_CHUNK, picture_row_size(p));
    w->compressed = zone_alloc_raw(w->z, ROWS_PER_CHUNK, picture_row_size(p));
    if (!rows || !w->differences || !w->compressed || !(w->compressor = libdeflate_alloc_compressor(1)))
        return check(w, EXR_ERR_OUT_OF_MEMORY);
    for (int top = 0; top < p->height; top += ROWS_PER_CHUNK) {
        for (int y = top; y < MIN(top + ROWS_PER_CHUNK, p->height); y++)
            convert_row(p, y, content, rows + (size_t)(y - top) * row_length);
        if (!write_chunk(w, p, top, rows))
            return false;
    }
    return true;
}

bool exr_encode(zone *z, picture *p, image_content content, bytes *file)
{
    exr_writer w = { .z = z };
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.user_data = &w;
    setup.write_fn = put_bytes;
    setup.error_handler_fn = on_error;
    const bool encoded = check(&w, exr_start_write(&w.context, "memory", EXR_WRITE_FILE_DIRECTLY, &setup)) &&
                         write_header(&w, p) && write_chunks(&w, p, content);
    if (w.pipeline.channels)
        exr_encoding_destroy(w.context, &w.pipeline);
    libdeflate_free_compressor(w.compressor);
    const bool finished = w.context && check(&w, exr_finish(&w.context));
    *file = (bytes){ w.file.items, w.file.count };
    return encoded && finished;
}

bool exr_save(zone *z, const char *path, picture *p, image_content content)
{
    bytes file;
    return exr_encode(z, p, content, &file) && file_write(z, path, &file, 1);
}
