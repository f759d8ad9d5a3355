#include "formats/image_read.h"

#include <png.h>

typedef struct png_source {
    zone *z;
    bytes rest;
} png_source;

static void on_error(png_structp png, png_const_charp message)
{
    const png_source *source = png_get_error_ptr(png);
    zone_fail(source->z, KILN_BAD_INPUT, "damaged PNG image: %s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

static png_voidp allocate(png_structp png, png_alloc_size_t size)
{
    return zone_alloc_raw(png_get_mem_ptr(png), size, 1);
}

static void release(png_structp png, png_voidp block)
{
    zone_free(png_get_mem_ptr(png), block);
}

static void take_bytes(png_structp png, png_bytep to, size_t size)
{
    png_source *source = png_get_io_ptr(png);
    if (size > source->rest.size)
        png_error(png, "the file is cut short");
    memcpy(to, source->rest.data, size);
    source->rest = (bytes){ source->rest.data + size, source->rest.size - size };
}

static bool read_pixels(zone *z, png_structp png, png_infop info, picture *result)
{
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1); /* skips all that is not pixels */
    png_read_info(png, info);
    const png_uint_32 width = png_get_image_width(png, info), height = png_get_image_height(png, info);
    if (!picture_check_size(z, width, height))
        return false;
    png_set_expand(png);
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    png_set_swap(png);
#endif
    const int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    *result = (picture){ .width = (int)width,
                         .height = (int)height,
                         .channels = png_get_channels(png, info),
                         .type = png_get_bit_depth(png, info) == 16 ? KILN_U16 : KILN_U8 };
    if (!picture_allocate(z, result))
        return false;
    for (int pass = 0; pass < passes; pass++)
        for (int y = 0; y < result->height; y++)
            png_read_row(png, picture_row(result, y), NULL);
    return true;
}

static bool read_or_catch(zone *z, png_structp png, png_infop info, picture *result)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    return read_pixels(z, png, info, result);
}

bool png_decode(zone *z, bytes file, picture *result)
{
    png_source source = { z, file };
    png_structp png =
        png_create_read_struct_2(PNG_LIBPNG_VER_STRING, &source, on_error, on_warning, z, allocate, release);
    png_infop info = png_create_info_struct(png);
    png_set_read_fn(png, &source, take_bytes);
    const bool done = info ? read_or_catch(z, png, info, result) : zone_fail(z, KILN_NO_MEMORY, "libpng did not start");
    png_destroy_read_struct(&png, &info, NULL);
    return done && !zone_failed(z);
}
