/* Images are made here by each library's encoder, from a pattern that the decoded pixels are then held to. */
#include "support/test.h"

#include "formats/image_read.h"
#include "formats/image_strip.h"

#include <jpeglib.h>
#include <openexr.h>
#include <png.h>

enum { WIDTH = 37, HEIGHT = 43 };

static unsigned pattern(int x, int y, int channel, int bits)
{
    return (unsigned)(x * 2657 + y * 911 + channel * 12345 + x * y) & ((1u << bits) - 1);
}

static bytes file_bytes(const char *name)
{
    bytes file = { 0 };
    require(file_read(test_zone(), scratch_path(name), &file), "cannot read %s", name);
    return file;
}

static picture decoded(bytes file)
{
    picture p;
    require(image_read(test_zone(), file, &p), "%s", test_zone()->error.message);
    assert_int_equal(p.width, WIDTH);
    assert_int_equal(p.height, HEIGHT);
    return p;
}

static double sample(const picture *p, int x, int y, int channel)
{
    const void *row = picture_row(p, y);
    const int at = x * p->channels + channel;
    if (p->type == KILN_F32)
        return ((const float *)row)[at];
    return p->type == KILN_U8 ? ((const uint8_t *)row)[at] : ((const uint16_t *)row)[at];
}

#define EACH_SAMPLE(channels)                                                                                          \
    for (int y = 0; y < HEIGHT; y++)                                                                                   \
        for (int x = 0; x < WIDTH; x++)                                                                                \
            for (int c = 0; c < (channels); c++)

/* Palette entry i is (i, 255 - i, 7) with alpha 3i. The clear colour is that of the first pixel. */
static bytes make_png(int color_type, int channels, int bits, int interlace, bool has_clear_color)
{
    FILE *file = fopen(scratch_path("image.png"), "wb");
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    png_set_IHDR(png, info, WIDTH, HEIGHT, bits, color_type, interlace, 0, 0);
    png_set_gAMA(png, info, 0.8);
    if (color_type == PNG_COLOR_TYPE_PALETTE) {
        png_color palette[256];
        png_byte alphas[256];
        for (int i = 0; i < 256; i++) {
            palette[i] = (png_color){ (png_byte)i, (png_byte)(255 - i), 7 };
            alphas[i] = (png_byte)(3 * i);
        }
        png_set_PLTE(png, info, palette, 1 << bits);
        png_set_tRNS(png, info, alphas, 1 << bits, NULL);
    }
    if (has_clear_color) {
        const png_color_16 first = { 0, pattern(0, 0, 0, bits), pattern(0, 0, 1, bits), pattern(0, 0, 2, bits),
                                     pattern(0, 0, 0, bits) };
        png_set_tRNS(png, info, NULL, 0, &first);
    }
    png_write_info(png, info);
    png_set_packing(png);
    static png_byte pixels[HEIGHT][WIDTH * 8];
    png_bytep rows[HEIGHT];
    EACH_SAMPLE (channels) {
        rows[y] = pixels[y];
        if (bits == 16)
            png_save_uint_16(&pixels[y][(x * channels + c) * 2], pattern(x, y, c, bits));
        else
            pixels[y][x * channels + c] = (png_byte)pattern(x, y, c, bits);
    }
    png_write_image(png, rows);
    png_write_end(png, info);
    png_destroy_write_struct(&png, &info);
    fclose(file);
    return file_bytes("image.png");
}

TEST(png_of_every_depth_and_colour_type)
{
    static const int types[] = { PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GA, PNG_COLOR_TYPE_RGB, PNG_COLOR_TYPE_RGBA };
    for (int interlace = 0; interlace < 2; interlace++) {
        for (int channels = 1; channels <= 4; channels++) {
            for (int bits = channels == 1 ? 1 : 8; bits <= 16; bits *= 2) {
                const picture p = decoded(make_png(types[channels - 1], channels, bits, interlace, false));
                assert_int_equal(p.channels, channels);
                const unsigned stretch = bits < 8 ? 255 / ((1u << bits) - 1) : 1;
                EACH_SAMPLE (channels)
                    assert_near(sample(&p, x, y, c), pattern(x, y, c, bits) * stretch, 0);
            }
        }
    }
}

TEST(png_with_a_palette)
{
    for (int bits = 1; bits <= 8; bits *= 2) {
        const picture p = decoded(make_png(PNG_COLOR_TYPE_PALETTE, 1, bits, bits == 2, false));
        assert_int_equal(p.channels, 4);
        EACH_SAMPLE (4) {
            const unsigned i = pattern(x, y, 0, bits), entry[] = { i, 255 - i, 7, 3 * i & 255 };
            assert_near(sample(&p, x, y, c), entry[c], 0);
        }
    }
}

TEST(png_with_a_clear_colour)
{
    for (int channels = 1; channels <= 3; channels += 2) {
        for (int bits = channels == 1 ? 1 : 8; bits <= 16; bits *= 2) {
            const int type = channels == 1 ? PNG_COLOR_TYPE_GRAY : PNG_COLOR_TYPE_RGB;
            const picture p = decoded(make_png(type, channels, bits, 1, true));
            assert_int_equal(p.channels, channels + 1);
            EACH_SAMPLE (1) {
                bool clear = true;
                for (int i = 0; i < channels; i++)
                    clear &= pattern(x, y, i, bits) == pattern(0, 0, i, bits);
                assert_near(sample(&p, x, y, channels), clear ? 0 : bits == 16 ? 65535 : 255, 0);
            }
        }
    }
}

static int slope(int x, int y, int channel)
{
    return 40 + x * (channel % 3) + y * 2 + channel * 10;
}

static bytes make_jpeg(J_COLOR_SPACE given, J_COLOR_SPACE stored, int channels, bool progressive)
{
    FILE *file = fopen(scratch_path("image.jpg"), "wb");
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = { .err = jpeg_std_error(&errors) };
    jpeg_create_compress(&jpeg);
    jpeg_stdio_dest(&jpeg, file);
    jpeg.image_width = WIDTH;
    jpeg.image_height = HEIGHT;
    jpeg.input_components = channels;
    jpeg.in_color_space = given;
    jpeg_set_defaults(&jpeg);
    jpeg_set_colorspace(&jpeg, stored);
    jpeg_set_quality(&jpeg, 100, TRUE);
    if (progressive)
        jpeg_simple_progression(&jpeg);
    static JSAMPLE pixels[HEIGHT][WIDTH * 4];
    JSAMPROW rows[HEIGHT];
    EACH_SAMPLE (channels)
        (rows[y] = pixels[y])[x * channels + c] = (JSAMPLE)slope(x, y, c);
    jpeg_start_compress(&jpeg, TRUE);
    jpeg_write_marker(&jpeg, JPEG_APP0 + 1, (const JOCTET *)"Exif", 4);
    jpeg_write_scanlines(&jpeg, rows, HEIGHT);
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    fclose(file);
    return file_bytes("image.jpg");
}

TEST(jpeg_grey_colour_and_cmyk)
{
    const double rounding_and_chroma_loss = 3;
    for (int progressive = 0; progressive < 2; progressive++) {
        const picture grey = decoded(make_jpeg(JCS_GRAYSCALE, JCS_GRAYSCALE, 1, progressive));
        const picture color = decoded(make_jpeg(JCS_RGB, JCS_YCbCr, 3, progressive));
        const picture inks = decoded(make_jpeg(JCS_CMYK, progressive ? JCS_YCCK : JCS_CMYK, 4, progressive));
        assert_int_equal(grey.channels * 100 + color.channels * 10 + inks.channels, 133);
        EACH_SAMPLE (3) {
            assert_near(sample(&grey, x, y, 0), slope(x, y, 0), 1);
            assert_near(sample(&color, x, y, c), slope(x, y, c), rounding_and_chroma_loss);
            assert_near(sample(&inks, x, y, c), slope(x, y, c) * slope(x, y, 3) / 255.0, rounding_and_chroma_loss);
        }
    }
}

TEST(jpeg_is_taken_as_stored_with_a_warning_if_exif_turns_it)
{
    static const uint8_t exifs[][28] = {
        "\xff\xe1\0\x22"
        "Exif\0\0MM\0*\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1",
        "\xff\xe1\0\x22"
        "Exif\0\0II*\0\x08\0\0\0\1\0\x12\1\3\0\1\0\0\0",
    };
    const bytes plain = make_jpeg(JCS_RGB, JCS_YCbCr, 3, false);
    scratch_write("photo.oll",
                  "{\"operators\": {\"n\": {\"operator\": \"image\", \"parameters\": {\"path\": \"photo.jpg\"}}},"
                  " \"outputs\": {\"o\": \"#/operators/n\"}}");
    for (int i = 0; i < 4; i++) {
        const bool little_endian = i % 2, turned = i / 2;
        uint8_t value[8] = { 0 };
        value[!little_endian] = turned ? 6 : 1;
        const bytes pieces[] = { { plain.data, 2 },
                                 { exifs[little_endian], sizeof exifs[0] },
                                 { value, sizeof value },
                                 { plain.data + 2, plain.size - 2 } };
        assert_true(file_write(test_zone(), scratch_path("photo.jpg"), pieces, COUNT_OF(pieces)));
        const picture p = decoded(file_bytes("photo.jpg"));
        assert_memory_equal(p.pixels, decoded(plain).pixels, p.stride * HEIGHT);
        assert_int_equal(strstr(run_expecting(0, "kiln check photo.oll").err, "EXIF orientation") != NULL, turned);
    }
}

/* Channel c of A, B, G, R (the file's order) holds pattern / 16, which a half stores exactly, and A is 1/2. */
static bytes make_exr(exr_compression_t compression, exr_pixel_type_t type)
{
    exr_context_t context;
    int part, rows = 1;
    assert_false(exr_start_write(&context, scratch_path("image.exr"), EXR_WRITE_FILE_DIRECTLY, NULL));
    assert_false(exr_add_part(context, "", EXR_STORAGE_SCANLINE, &part));
    assert_false(exr_initialize_required_attr_simple(context, part, WIDTH, HEIGHT, compression));
    for (int c = 0; c < 4; c++)
        exr_add_channel(context, part, (const char *[]){ "A", "B", "G", "R" }[c], type, EXR_PERCEPTUALLY_LINEAR, 1, 1);
    assert_false(exr_write_header(context));
    exr_get_scanlines_per_chunk(context, part, &rows);
    static float planes[4][HEIGHT][WIDTH];
    EACH_SAMPLE (4)
        planes[c][y][x] = c ? (float)pattern(x / 8, y, c, 8) / 16 : 0.5f;
    for (int y = 0; y < HEIGHT; y += rows) {
        exr_chunk_info_t chunk;
        exr_encode_pipeline_t pipeline = { 0 };
        assert_false(exr_write_scanline_chunk_info(context, part, y, &chunk));
        assert_false(exr_encoding_initialize(context, part, &chunk, &pipeline));
        for (int c = 0; c < 4; c++) {
            exr_coding_channel_info_t *channel = &pipeline.channels[c];
            channel->encode_from_ptr = (const uint8_t *)planes[c][y];
            channel->user_data_type = EXR_PIXEL_FLOAT;
            channel->user_bytes_per_element = channel->user_pixel_stride = sizeof(float);
            channel->user_line_stride = sizeof planes[c][y];
        }
        assert_false(exr_encoding_choose_default_routines(context, part, &pipeline));
        assert_false(exr_encoding_run(context, part, &pipeline));
        exr_encoding_destroy(context, &pipeline);
    }
    assert_false(exr_finish(&context));
    return file_bytes("image.exr");
}

TEST(exr_half_and_float)
{
    for (exr_compression_t compression = EXR_COMPRESSION_NONE; compression <= EXR_COMPRESSION_ZIP; compression++) {
        for (exr_pixel_type_t type = EXR_PIXEL_HALF; type <= EXR_PIXEL_FLOAT; type++) {
            const picture p = decoded(make_exr(compression, type));
            assert_int_equal(p.channels, 4);
            EACH_SAMPLE (4)
                assert_near(sample(&p, x, y, c), c < 3 ? pattern(x / 8, y, 3 - c, 8) / 16.0 / 0.5 : 0.5, 0);
        }
    }
}

TEST(stripping_drops_metadata_and_keeps_pixels)
{
    const bytes files[] = { make_png(PNG_COLOR_TYPE_PALETTE, 1, 4, 0, false), make_jpeg(JCS_RGB, JCS_YCbCr, 3, true),
                            make_jpeg(JCS_RGB, JCS_RGB, 3, false) };
    const size_t gamma_chunk = 16, exif_segment = 8;
    bytes bare;
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_true(image_strip(test_zone(), files[i], &bare));
        assert_int_equal(files[i].size - bare.size, i ? exif_segment : gamma_chunk);
        const picture before = decoded(files[i]), after = decoded(bare);
        assert_memory_equal(before.pixels, after.pixels, before.stride * HEIGHT);
    }
    assert_true(image_strip(test_zone(), make_jpeg(JCS_CMYK, JCS_CMYK, 4, false), &bare));
    assert_int_equal(bare.size, 0);
}

static kiln_error failure_of(bytes file, kiln_limits limits)
{
    zone z = zone_open(NULL, &limits);
    picture p;
    kiln_error error = { 0 };
    require(!image_read(&z, file, &p), "%zu bytes were accepted", file.size);
    assert_int_not_equal(zone_close(&z, &error), KILN_OK);
    return error;
}

TEST(short_files_and_limits_are_errors)
{
    const bytes files[] = { make_png(PNG_COLOR_TYPE_RGB, 3, 8, 1, false), make_jpeg(JCS_RGB, JCS_YCbCr, 3, false),
                            make_jpeg(JCS_RGB, JCS_YCbCr, 3, true), make_exr(EXR_COMPRESSION_ZIP, EXR_PIXEL_HALF) };
    const size_t trailer = 24; /* checksums and end markers, without which every pixel is still there */
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        for (size_t size = 0; size < files[i].size - trailer; size += 7)
            failure_of((bytes){ files[i].data, size }, (kiln_limits){ 0 });
        assert_contains(failure_of((bytes){ files[i].data, files[i].size / 2 }, (kiln_limits){ 0 }).message,
                        "cut short");
        assert_int_equal(failure_of(files[i], (kiln_limits){ .pixels = 1000 }).status, KILN_OVER_LIMIT);
        assert_int_equal(failure_of(files[i], (kiln_limits){ .memory = 3000 }).status, KILN_OVER_LIMIT);
    }
    assert_contains(failure_of((bytes){ (const uint8_t *)"BM6 bitmap", 6 }, (kiln_limits){ 0 }).message, "not a PNG");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(png_of_every_depth_and_colour_type),
        cmocka_unit_test(png_with_a_palette),
        cmocka_unit_test(png_with_a_clear_colour),
        cmocka_unit_test(jpeg_grey_colour_and_cmyk),
        cmocka_unit_test(jpeg_is_taken_as_stored_with_a_warning_if_exif_turns_it),
        cmocka_unit_test(exr_half_and_float),
        cmocka_unit_test(stripping_drops_metadata_and_keeps_pixels),
        cmocka_unit_test(short_files_and_limits_are_errors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
