#include "formats/image_read.h"

#include <limits.h>
#include <setjmp.h>
#include <stdio.h>

#include <jpeglib.h>

#include <jerror.h>

/* Encoders write about ten. Each costs a pass over the whole image, however few bytes it has. */
enum { MOST_SCANS = 500 };

typedef struct jpeg_reader {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_progress_mgr progress;
    jmp_buf escape;
    zone *z;
} jpeg_reader;

static void on_error(j_common_ptr jpeg)
{
    jpeg_reader *reader = jpeg->client_data;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    if (jpeg->err->msg_code == JERR_NO_BACKING_STORE)
        zone_fail(reader->z, KILN_OVER_LIMIT, "decoding this JPEG image would exceed the \"memory\" limit");
    else if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY)
        zone_fail(reader->z, KILN_NO_MEMORY, "out of memory while decoding a JPEG image");
    else
        zone_fail(reader->z, KILN_BAD_INPUT, "damaged or unsupported JPEG image: %s",
                  jpeg->err->msg_code == JWRN_JPEG_EOF ? "the file is cut short" : message);
    longjmp(reader->escape, 1);
}

/* libjpeg only warns when data is missing, and makes up the pixels. */
static void on_message(j_common_ptr jpeg, int level)
{
    const int code = jpeg->err->msg_code;
    if (level < 0 &&
        (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC))
        on_error(jpeg);
}

static void on_progress(j_common_ptr jpeg)
{
    jpeg_reader *reader = jpeg->client_data;
    if (reader->jpeg.input_scan_number > MOST_SCANS) {
        zone_fail(reader->z, KILN_BAD_INPUT, "the JPEG image has more than %d scans; save it again", MOST_SCANS);
        longjmp(reader->escape, 1);
    }
}

/* Files with Adobe's marker store the absence of ink; others store the ink. */
static void cmyk_to_rgb(const uint8_t *cmyk, uint8_t *rgb, int width, bool adobe)
{
    const int flip = adobe ? 0 : 255;
    for (int x = 0; x < width; x++, cmyk += 4)
        for (int c = 0; c < 3; c++)
            *rgb++ = (uint8_t)(((cmyk[c] ^ flip) * (cmyk[3] ^ flip) + 127) / 255);
}

static bool read_pixels(zone *z, j_decompress_ptr jpeg, picture *result)
{
    jpeg_read_header(jpeg, TRUE);
    const bool cmyk = jpeg->out_color_space == JCS_CMYK;
    if (jpeg->out_color_space == JCS_UNKNOWN)
        return zone_fail(z, KILN_BAD_INPUT, "the JPEG image has %d channels; save it as grey, RGB or CMYK",
                         jpeg->num_components);
    *result = (picture){ .width = (int)jpeg->image_width,
                         .height = (int)jpeg->image_height,
                         .channels = jpeg->out_color_space == JCS_GRAYSCALE ? 1 : 3 };
    if (!picture_check_size(z, result->width, result->height) || !picture_allocate(z, result))
        return false;
    uint8_t *inks = cmyk ? zone_alloc_raw(z, jpeg->image_width, 4) : NULL;
    if (cmyk && !inks)
        return false;
    jpeg->mem->max_memory_to_use = (long)MIN(z->limits.memory - z->used + 1, LONG_MAX);
    jpeg->dct_method = JDCT_ISLOW; /* the one whose SIMD and plain versions agree exactly */
    jpeg_start_decompress(jpeg);
    for (int y = 0; y < result->height; y++) {
        JSAMPROW row = cmyk ? inks : picture_row(result, y);
        jpeg_read_scanlines(jpeg, &row, 1);
        if (cmyk)
            cmyk_to_rgb(inks, picture_row(result, y), result->width, jpeg->saw_Adobe_marker);
    }
    zone_free(z, inks);
    return true;
}

static bool read_or_catch(jpeg_reader *reader, bytes file, picture *result)
{
    if (setjmp(reader->escape))
        return false;
    jpeg_create_decompress(&reader->jpeg);
    reader->jpeg.progress = &reader->progress;
    jpeg_mem_src(&reader->jpeg, file.data, file.size);
    return read_pixels(reader->z, &reader->jpeg, result);
}

bool jpeg_decode(zone *z, bytes file, picture *result)
{
    jpeg_reader reader = { .progress.progress_monitor = on_progress, .z = z };
    reader.jpeg.err = jpeg_std_error(&reader.errors);
    reader.jpeg.client_data = &reader;
    reader.errors.error_exit = on_error;
    reader.errors.emit_message = on_message;
    const bool done = read_or_catch(&reader, file, result);
    jpeg_destroy_decompress(&reader.jpeg);
    return done;
}
