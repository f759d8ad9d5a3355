/* OpenEXR's C core reads and decompresses the chunks; their samples are picked out here. */
#include "base/text.h"
#include "formats/image_read.h"

#include <errno.h>
#include <openexr.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct exr_reader {
    zone *z;
    bytes file;
    exr_context_t context;
    exr_decode_pipeline_t pipeline;
    exr_attr_box2i_t data, display;
    int sources[4]; /* the file's channel for each of the picture's, or -1 */
    picture *result;
    char complaint[160];
} exr_reader;

static int64_t size_of_file(exr_const_context_t context, void *user)
{
    (void)context;
    return (int64_t)((exr_reader *)user)->file.size;
}

static int64_t take_bytes(exr_const_context_t context, void *user, void *to, uint64_t size, uint64_t offset,
                          exr_stream_error_func_ptr_t report)
{
    (void)context;
    (void)report;
    const bytes file = ((exr_reader *)user)->file;
    offset = MIN(offset, file.size);
    size = MIN(size, file.size - offset);
    memcpy(to, file.data + offset, size);
    return (int64_t)size;
}

static void on_error(exr_const_context_t context, exr_result_t code, const char *message)
{
    (void)code;
    void *user = NULL;
    exr_get_user_data(context, &user);
    exr_reader *reader = user;
    if (reader)
        snprintf(reader->complaint, sizeof reader->complaint, "%s", message);
}

/* OpenEXR passes over some refusals and blames the file for others, so they are read from errno, which malloc itself
 * may also set when it succeeds. */
static void *allocate(size_t size)
{
    const int before = errno;
    void *block = malloc(size);
    errno = block ? before : ENOMEM;
    return block;
}

static bool check_memory(exr_reader *r)
{
    return errno != ENOMEM || zone_fail(r->z, KILN_NO_MEMORY, "out of memory while decoding an EXR image");
}

static bool check(exr_reader *r, exr_result_t code)
{
    return code == EXR_ERR_SUCCESS ||
           (check_memory(r) && zone_fail(r->z, KILN_BAD_INPUT, "the EXR image is damaged or cut short: %s",
                                         r->complaint[0] ? r->complaint : exr_get_default_error_message(code)));
}

/* The channel called `name` in a layer, which is a prefix such as "diffuse." or nothing. */
static int find_channel(const exr_attr_chlist_t *list, const char *layer, size_t layer_length, const char *name)
{
    for (int i = 0; i < list->num_channels; i++) {
        const char *full = list->entries[i].name.str;
        if (strncmp(full, layer, layer_length) == 0 && same_letters(full + layer_length, name))
            return i;
    }
    return -1;
}

static bool choose_from_layer(exr_reader *r, const exr_attr_chlist_t *list, const char *layer, size_t length)
{
    int count = 3;
    for (int c = 0; c < 3; c++)
        r->sources[c] = find_channel(list, layer, length, (const char *[]){ "R", "G", "B" }[c]);
    if (r->sources[0] < 0 && r->sources[1] < 0 && r->sources[2] < 0) {
        if ((r->sources[0] = find_channel(list, layer, length, "Y")) < 0)
            return false;
        count = 1;
    }
    r->sources[count] = find_channel(list, layer, length, "A");
    r->result->channels = count + (r->sources[count] >= 0);
    return true;
}

/* Colour or grey outside any layer, else in the first layer that has some, else the first channel as grey. */
static bool choose_channels(exr_reader *r)
{
    const exr_attr_chlist_t *list = NULL;
    if (!check(r, exr_get_channels(r->context, 0, &list)))
        return false;
    for (int i = 0; i < list->num_channels; i++)
        if (list->entries[i].x_sampling != 1 || list->entries[i].y_sampling != 1)
            return zone_fail(r->z, KILN_UNSUPPORTED, "the EXR image has subsampled channels; save it as RGB");
    bool found = choose_from_layer(r, list, "", 0);
    for (int i = 0; !found && i < list->num_channels; i++) {
        const char *name = list->entries[i].name.str, *dot = strrchr(name, '.');
        found = dot && choose_from_layer(r, list, name, (size_t)(dot + 1 - name));
    }
    if (!found) {
        r->sources[0] = 0;
        r->result->channels = 1;
    }
    return true;
}

static float half_to_float(uint32_t half)
{
    const uint32_t sign = (half & 0x8000) << 16, magnitude = half & 0x7fff;
    if (magnitude < 0x400)
        return float_from_bits(sign | float_bits((float)magnitude * 0x1p-24f));
    const uint32_t rebias = magnitude >= 0x7c00 ? 255 - 31 : 127 - 15;
    return float_from_bits(sign | ((magnitude << 13) + (rebias << 23)));
}

static float sample_at(const uint8_t *at, int type)
{
    const uint32_t low = at[0] | (uint32_t)at[1] << 8;
    if (type == EXR_PIXEL_HALF)
        return half_to_float(low);
    const uint32_t word = low | (uint32_t)at[2] << 16 | (uint32_t)at[3] << 24;
    return type == EXR_PIXEL_FLOAT ? float_from_bits(word) : (float)word;
}

/* One channel of one row of a chunk; (left, y) is in the picture and may lie outside it. */
static void store_row(const exr_reader *r, int source, const uint8_t *samples, int64_t left, int64_t y)
{
    const picture *p = r->result;
    const exr_coding_channel_info_t *channel = &r->pipeline.channels[source];
    if (y < 0 || y >= p->height)
        return;
    float *row = picture_row(p, (int)y);
    for (int c = 0; c < p->channels; c++)
        for (int64_t x = MAX(left, 0); r->sources[c] == source && x < MIN(left + channel->width, p->width); x++)
            row[x * p->channels + c] = sample_at(samples + (x - left) * channel->bytes_per_element, channel->data_type);
}

/* (left, top) is the chunk's corner, counted from that of the data window. */
static bool read_chunk(exr_reader *r, const exr_chunk_info_t *chunk, int64_t left, int64_t top)
{
    exr_decode_pipeline_t *pipeline = &r->pipeline;
    if (chunk->unpacked_size > r->z->limits.memory - r->z->used)
        return zone_fail(r->z, KILN_OVER_LIMIT, "decoding this EXR image would exceed the \"memory\" limit");
    if (chunk->compression == EXR_COMPRESSION_NONE && chunk->packed_size != chunk->unpacked_size)
        return check(r, EXR_ERR_BAD_CHUNK_LEADER);
    if (!check(r, pipeline->channels ? exr_decoding_update(r->context, 0, chunk, pipeline)
                                     : exr_decoding_initialize(r->context, 0, chunk, pipeline)) ||
        !check(r, exr_decoding_choose_default_routines(r->context, 0, pipeline)))
        return false;
    pipeline->unpack_and_convert_fn = NULL;
    /* A chunk that would not shrink is stored as it is, which OpenEXR 3.1 overlooks for B44. */
    if (chunk->packed_size == chunk->unpacked_size)
        pipeline->decompress_fn = NULL;
    if (!check(r, exr_decoding_run(r->context, 0, pipeline)))
        return false;
    const uint8_t *samples = pipeline->unpacked_buffer;
    left += (int64_t)r->data.min.x - r->display.min.x;
    top += (int64_t)r->data.min.y - r->display.min.y;
    for (int y = 0; y < chunk->height; y++) {
        for (int source = 0; source < pipeline->channel_count; source++) {
            store_row(r, source, samples, left, top + y);
            samples += (size_t)chunk->width * (size_t)pipeline->channels[source].bytes_per_element;
        }
    }
    return true;
}

static bool read_chunks(exr_reader *r, bool tiled)
{
    const int64_t width = (int64_t)r->data.max.x - r->data.min.x + 1,
                  height = (int64_t)r->data.max.y - r->data.min.y + 1;
    int32_t chunk_width = (int32_t)width, chunk_height = 1;
    if (!picture_check_size(r->z, width, height) ||
        !check(r, tiled ? exr_get_tile_sizes(r->context, 0, 0, 0, &chunk_width, &chunk_height)
                        : exr_get_scanlines_per_chunk(r->context, 0, &chunk_height)))
        return false;
    for (int64_t top = 0; top < height; top += chunk_height) {
        for (int64_t left = 0; left < width; left += chunk_width) {
            exr_chunk_info_t chunk;
            const exr_result_t found =
                tiled ? exr_read_tile_chunk_info(r->context, 0, (int)(left / chunk_width), (int)(top / chunk_height), 0,
                                                 0, &chunk)
                      : exr_read_scanline_chunk_info(r->context, 0, (int)(r->data.min.y + top), &chunk);
            if (!check(r, found) || !read_chunk(r, &chunk, left, top))
                return false;
        }
    }
    return true;
}

static void straighten_alpha(const picture *p)
{
    const int colors = p->channels - 1;
    for (int y = 0; y < p->height; y++) {
        float *pixel = picture_row(p, y);
        for (int x = 0; x < p->width; x++, pixel += p->channels)
            for (int c = 0; c < colors && pixel[colors] > 0; c++)
                pixel[c] /= pixel[colors];
    }
}

static bool read_first_part(exr_reader *r)
{
    exr_storage_t storage;
    exr_compression_t compression;
    if (!check(r, exr_get_storage(r->context, 0, &storage)) ||
        !check(r, exr_get_compression(r->context, 0, &compression)) ||
        !check(r, exr_get_data_window(r->context, 0, &r->data)) ||
        !check(r, exr_get_display_window(r->context, 0, &r->display)) || !choose_channels(r))
        return false;
    if (storage != EXR_STORAGE_SCANLINE && storage != EXR_STORAGE_TILED)
        return zone_fail(r->z, KILN_UNSUPPORTED, "the EXR image is deep; flatten it");
    int major = 0, minor = 0;
    exr_get_library_version(&major, &minor, NULL, NULL);
    if (major == 3 && minor < 2 && (compression == EXR_COMPRESSION_DWAA || compression == EXR_COMPRESSION_DWAB))
        return zone_fail(r->z, KILN_UNSUPPORTED, "DWA compression needs OpenEXR 3.2; save the image with ZIP or PIZ");
    picture *p = r->result;
    const int64_t width = (int64_t)r->display.max.x - r->display.min.x + 1;
    const int64_t height = (int64_t)r->display.max.y - r->display.min.y + 1;
    if (!picture_check_size(r->z, width, height))
        return false;
    *p = (picture){ .width = (int)width, .height = (int)height, .channels = p->channels, .type = KILN_F32 };
    if (!picture_allocate(r->z, p))
        return false;
    memset(p->pixels, 0, p->stride * (size_t)p->height);
    if (!read_chunks(r, storage == EXR_STORAGE_TILED))
        return false;
    if (p->channels % 2 == 0)
        straighten_alpha(p);
    return true;
}

bool exr_decode(zone *z, bytes file, picture *result)
{
    exr_reader r = { .z = z, .file = file, .result = result };
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.user_data = &r;
    setup.read_fn = take_bytes;
    setup.size_fn = size_of_file;
    setup.error_handler_fn = on_error;
    setup.alloc_fn = allocate;
    setup.free_fn = free;
    errno = 0;
    const bool done = check(&r, exr_start_read(&r.context, "image", &setup)) && check_memory(&r) && read_first_part(&r);
    if (r.pipeline.channels)
        exr_decoding_destroy(r.context, &r.pipeline);
    if (r.context)
        exr_finish(&r.context);
    return done;
}
