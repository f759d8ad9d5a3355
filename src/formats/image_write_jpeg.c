#include "base/array.h"
#include "formats/file.h"
#include "formats/image_write.h"

#include <setjmp.h>
#include <stdio.h>

#include <jpeglib.h>

#include <jerror.h>

enum { QUALITY = 92, FIRST_CAPACITY = 1 << 16 };

typedef struct jpeg_writer {
    struct jpeg_compress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_destination_mgr destination;
    jmp_buf escape;
    zone *z;
    ARRAY(uint8_t) file;
} jpeg_writer;

static void on_error(j_common_ptr jpeg)
{
    jpeg_writer *w = jpeg->client_data;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    zone_fail(w->z, jpeg->err->msg_code == JERR_OUT_OF_MEMORY ? KILN_NO_MEMORY : KILN_IO_ERROR,
              "cannot encode a JPEG image: %s", message);
    longjmp(w->escape, 1);
}

static boolean on_full(j_compress_ptr jpeg)
{
    jpeg_writer *w = jpeg->client_data;
    w->file.count = w->file.capacity;
    if (!ARRAY_RESERVE(w->z, &w->file, w->file.count + FIRST_CAPACITY))
        longjmp(w->escape, 1);
    w->destination.next_output_byte = w->file.items + w->file.count;
    w->destination.free_in_buffer = w->file.capacity - w->file.count;
    return TRUE;
}

static void on_start(j_compress_ptr jpeg)
{
    on_full(jpeg);
}

static void on_end(j_compress_ptr jpeg)
{
    jpeg_writer *w = jpeg->client_data;
    w->file.count = w->file.capacity - w->destination.free_in_buffer;
}

static bool encode(jpeg_writer *w, const picture *p)
{
    j_compress_ptr jpeg = &w->jpeg;
    if (setjmp(w->escape))
        return false;
    jpeg_create_compress(jpeg);
    jpeg->dest = &w->destination;
    jpeg->image_width = (JDIMENSION)p->width;
    jpeg->image_height = (JDIMENSION)p->height;
    jpeg->input_components = p->channels;
    jpeg->in_color_space = p->channels == 1 ? JCS_GRAYSCALE : JCS_RGB;
    jpeg_set_defaults(jpeg);
    jpeg_set_quality(jpeg, QUALITY, TRUE);
    /* Full chroma: in a normal map or a packed one, that is where the data is. */
    jpeg->comp_info[0].h_samp_factor = jpeg->comp_info[0].v_samp_factor = 1;
    jpeg_start_compress(jpeg, TRUE);
    for (int y = 0; y < p->height; y++)
        jpeg_write_scanlines(jpeg, &(JSAMPROW){ picture_row(p, y) }, 1);
    jpeg_finish_compress(jpeg);
    return true;
}

bool jpeg_save(zone *z, const char *path, picture *p, image_content content)
{
    (void)content;
    jpeg_writer w = {
        .destination = { .init_destination = on_start, .empty_output_buffer = on_full, .term_destination = on_end },
        .z = z,
    };
    w.jpeg.err = jpeg_std_error(&w.errors);
    w.jpeg.client_data = &w;
    w.errors.error_exit = on_error;
    const bool encoded = encode(&w, p);
    jpeg_destroy_compress(&w.jpeg);
    return encoded && file_write(z, path, &(bytes){ w.file.items, w.file.count }, 1);
}
