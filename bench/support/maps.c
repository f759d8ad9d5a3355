#include "support/maps.h"

#include "kiln/io.h"

#include <jpeglib.h>
#include <math.h>
#include <png.h>

static kiln_recipe *parse(const maps *m)
{
    kiln_error error;
    const kiln_load_options options = { .directory = m->directory };
    kiln_recipe *recipe = kiln_recipe_parse(m->text.data, m->text.size, &options, &error);
    if (!recipe)
        bench_fail(&error);
    return recipe;
}

maps maps_open(const char *path, int size)
{
    static const char *const names[] = { "base_color", "normal", "roughness", "metallic",
                                         "occlusion",  "height", "emission" };
    zone *z = bench_zone();
    maps m = { .directory = path_directory(z, path), .size = size };
    if (!file_read(z, path, &m.text))
        bench_fail(&z->error);
    kiln_recipe *recipe = parse(&m);
    for (size_t i = 0; i < kiln_output_count(recipe); i++) {
        const kiln_output output = kiln_output_at(recipe, i);
        for (size_t n = 0; n < COUNT_OF(names); n++)
            if (same_text(output.name, names[n]))
                m.images[m.count++] =
                    (kiln_image){ names[n], zone_alloc(z, (size_t)size * size, output.channels), output.channels };
    }
    kiln_recipe_free(recipe);
    return m;
}

void maps_close(maps *m)
{
    for (size_t i = 0; i < m->count; i++)
        zone_free(bench_zone(), m->images[i].pixels);
}

void maps_bake(const maps *m, int threads)
{
    kiln_error error;
    kiln_recipe *recipe = parse(m);
    if (kiln_bake(recipe, m->images, m->count, &(kiln_bake_options){ m->size, m->size, .threads = threads }, &error))
        bench_fail(&error);
    kiln_recipe_free(recipe);
}

static uint8_t *row_of(const kiln_image *image, int size, size_t y)
{
    return (uint8_t *)image->pixels + y * (size_t)size * (size_t)image->channels;
}

/* libpng at its defaults. It aborts on an error, which is right for a benchmark. */
static bytes encode_png(const kiln_image *image, int size)
{
    char *data;
    size_t data_size;
    FILE *memory = open_memstream(&data, &data_size);
    png_struct *png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_info *info = png_create_info_struct(png);
    const int type = image->channels == 1   ? PNG_COLOR_TYPE_GRAY
                     : image->channels == 3 ? PNG_COLOR_TYPE_RGB
                                            : PNG_COLOR_TYPE_RGBA;
    png_init_io(png, memory);
    png_set_IHDR(png, info, size, size, 8, type, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    png_write_info(png, info);
    for (int y = 0; y < size; y++)
        png_write_row(png, row_of(image, size, y));
    png_write_end(png, info);
    png_destroy_write_struct(&png, &info);
    fclose(memory);
    return (bytes){ (uint8_t *)data, data_size };
}

static void read_from_memory(png_struct *png, png_byte *to, size_t size)
{
    const uint8_t **next = png_get_io_ptr(png);
    memcpy(to, *next, size);
    *next += size;
}

static void decode_png(bytes file, const kiln_image *image, int size)
{
    png_struct *png = png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_info *info = png_create_info_struct(png);
    png_set_read_fn(png, &file.data, read_from_memory);
    png_read_info(png, info);
    for (int y = 0; y < size; y++)
        png_read_row(png, row_of(image, size, y), NULL);
    png_read_end(png, info);
    png_destroy_read_struct(&png, &info, NULL);
}

/* Quality 90, with libjpeg's default 4:2:0 chroma. JPEG has no alpha, so it is spared that. */
static bytes encode_jpeg(const kiln_image *image, int size)
{
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = { .err = jpeg_std_error(&errors) };
    unsigned char *data = NULL;
    unsigned long data_size = 0;
    jpeg_create_compress(&jpeg);
    jpeg_mem_dest(&jpeg, &data, &data_size);
    jpeg.image_width = jpeg.image_height = (JDIMENSION)size;
    jpeg.input_components = image->channels;
    jpeg.in_color_space = image->channels == 1 ? JCS_GRAYSCALE : image->channels == 3 ? JCS_RGB : JCS_EXT_RGBX;
    jpeg_set_defaults(&jpeg);
    jpeg_set_quality(&jpeg, 90, TRUE);
    jpeg_start_compress(&jpeg, TRUE);
    while (jpeg.next_scanline < jpeg.image_height)
        jpeg_write_scanlines(&jpeg, (JSAMPROW[]){ row_of(image, size, jpeg.next_scanline) }, 1);
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    return (bytes){ data, data_size };
}

static void decode_jpeg(bytes file, const kiln_image *image, int size)
{
    struct jpeg_error_mgr errors;
    struct jpeg_decompress_struct jpeg = { .err = jpeg_std_error(&errors) };
    jpeg_create_decompress(&jpeg);
    jpeg_mem_src(&jpeg, file.data, file.size);
    jpeg_read_header(&jpeg, TRUE);
    jpeg_start_decompress(&jpeg);
    while (jpeg.output_scanline < jpeg.output_height)
        jpeg_read_scanlines(&jpeg, (JSAMPROW[]){ row_of(image, size, jpeg.output_scanline) }, 1);
    jpeg_finish_decompress(&jpeg);
    jpeg_destroy_decompress(&jpeg);
}

static double time_decoding(const maps *m, const bytes *files, void (*decode)(bytes, const kiln_image *, int))
{
    const double start = thread_time();
    for (size_t i = 0; i < m->count; i++)
        decode(files[i], &m->images[i], m->size);
    return thread_time() - start;
}

race maps_race(const maps *m, int runs)
{
    race best = { INFINITY, INFINITY, INFINITY, 0 };
    bytes pngs[MOST_MAPS] = { 0 }, jpegs[MOST_MAPS] = { 0 };
    maps_bake(m, 1);
    for (size_t i = 0; i < m->count; i++) {
        pngs[i] = encode_png(&m->images[i], m->size);
        jpegs[i] = encode_jpeg(&m->images[i], m->size);
        best.png_size += pngs[i].size;
    }
    for (int run = 0; run < runs; run++) {
        const double start = thread_time();
        maps_bake(m, 1);
        best.bake = fmin(best.bake, thread_time() - start);
        best.png = fmin(best.png, time_decoding(m, pngs, decode_png));
        best.jpeg = fmin(best.jpeg, time_decoding(m, jpegs, decode_jpeg));
    }
    for (size_t i = 0; i < MOST_MAPS; i++) {
        free((void *)pngs[i].data);
        free((void *)jpegs[i].data);
    }
    return best;
}
