/* What the reference pictures leave out: the sine hash to its last bit, waves, loops, GIF and text. */
#include "formats/image_read.h"
#include "support/apx_text.h"

#include <gif_lib.h>

#define APX_SPLINE "4B9DA80A5BC5C46466CC2E850E65B292"
#define PI 3.14159265358979323846

static field single(int build, const char *before, int xres, int yres, const char *filter, const char *inner)
{
    const char *nodes = text_of("%s%s", apx_operator_at(filter, 0, 0, 1, inner), apx_save_at(0, 1));
    return field_of(apx_recipe_of(apx_project_text(build, before, xres, yres, nodes)), 1 << xres, 1 << yres);
}

static float draw(uint32_t *state)
{
    *state = 214013 * *state + 2531011;
    return (float)(*state >> 16 & 32767) / 32767;
}

TEST(old_noise_rounds_its_sine_as_double_precision_does)
{
    /* Octave 7 alone has 256 cells, so each of 64 pixels lies on a corner. */
    const field f = single(313, "<texturefilter><GUID>" APX_NOISE "</GUID></texturefilter>", 6, 6, APX_NOISE,
                           "<Seed>42</Seed><Parameter>7</Parameter><Parameter>7</Parameter>");
    uint32_t random = 42;
    float r[3] = { 0 };
    for (int i = 0; i < 3 * 7; i++)
        r[i % 3] = draw(&random);
    int wrong = 0;
    for (int i = 0; i < 64 * 64 * 4; i++) {
        const int x = i / 4 % 64, y = i / 4 / 64;
        const float m = r[1] + sqrtf(2), s = ((float)x + 0.5f) / 64, t = ((float)y + 0.5f) / 64;
        const float angle = (s * m + r[0]) * (t * m + r[2]) * (float)(i % 4 + 1) * 54.37f;
        const float scaled = 17593.1317f * (float)sin((double)angle);
        wrong += fabsf(f.lanes[i] - (scaled - floorf(scaled))) > 2e-5f;
    }
    assert_in_range(wrong, 0, 64 * 64 * 4 / 200);
    field_free(f);
}

static const char *spline(const char *settings)
{
    /* 1/4 at position 1/4, and 3/4 at 1/2, out of order. */
    return text_of("<spline splineid='0'>%s<key><time>127</time><value id='0'>14848</value></key>"
                   "<key><time>63</time><value id='0'>13312</value></key></spline>"
                   "<spline splineid='1'><value id='0'>14336</value><waveform>1</waveform></spline>",
                   settings);
}

static double position_of(int x)
{
    return (4096 * (x + 0.5) / 64 - 0.5) / 4095;
}

TEST(a_looping_spline_goes_round_and_one_without_keys_is_its_value)
{
    const field f = single(479, "", 6, 0, APX_SPLINE, spline("<loop>1</loop>"));
    for (int x = 0; x < 64; x++) {
        const double t = fmod(position_of(x) + 0.75, 1);
        assert_near(field_at(f, x, 0)[0], t < 0.25 ? 0.25 + 2 * t : 0.75 - (t - 0.25) / 1.5, 1e-4);
        assert_near(field_at(f, x, 0)[1], 0.5, 1e-4);
    }
    field_free(f);
}

static double noise_wave(double t, uint32_t seed, int window)
{
    static double values[2][8192];
    if (values[1][0] == 0) {
        for (int i = 0; i < 8192; i++)
            values[0][i] = draw(&seed);
        for (int round = 0; round < 3; round++) {
            for (int i = 0; i < 8192; i++) {
                double sum = 0;
                for (int k = 0; k < window; k++)
                    sum += values[round % 2][(i + k) % 8192];
                values[1 - round % 2][i] = sum / window;
            }
        }
    }
    const int at = (int)(8192 * t);
    return 2 * (values[1][at] + (values[1][(at + 1) % 8192] - values[1][at]) * (8192 * t - at)) - 1;
}

TEST(waves_add_to_a_spline_or_multiply_it)
{
    for (int wave = 1; wave <= 5; wave++) {
        const bool multiplies = wave == 4;
        /* An amplitude of 1/4 and a frequency of 4, or of 24 for noise. */
        const field f =
            single(479, "", 6, 0, APX_SPLINE,
                   spline(text_of("<waveform>%d</waveform><multiplicativewaveform>%d</multiplicativewaveform>"
                                  "<wfamplitude>13312</wfamplitude><wffrequency>%d</wffrequency>"
                                  "<wfrandseed>9</wfrandseed>",
                                  wave, multiplies, wave == 5 ? 19968 : 17408)));
        for (int x = 0; x < 64; x++) {
            const double t = position_of(x), phase = 4 * t, sine = sin(2 * PI * phase);
            const double waves[] = { sine, sine < 0 ? -1 : 1, 2 * fmod(phase, 1) - 1, 1 - 2 * fabs(fmod(phase, 2) - 1),
                                     noise_wave(t, 9, 8192 / 24) };
            const double base = CLAMP(2 * t - 0.25, 0.25, 0.75), g = waves[wave - 1] / 4;
            assert_near(field_at(f, x, 0)[0], fmax(multiplies ? base * g : base + g, 0), 1e-4);
        }
        field_free(f);
    }
}

typedef struct gif_file {
    uint8_t data[4096];
    size_t size;
} gif_file;

static int append(GifFileType *gif, const GifByteType *data, int size)
{
    gif_file *file = gif->UserData;
    memcpy(file->data + file->size, data, (size_t)size);
    file->size += (size_t)size;
    return size;
}

/* A frame of 5 x 11 at (2, 1) on a screen of 8 x 12. Its indices are (x + y) % 4, and 3 is transparent. */
static void write_gif(gif_file *file, bool interlaced)
{
    static const int interlaced_rows[] = { 0, 8, 4, 2, 6, 10, 1, 3, 5, 7, 9 };
    ColorMapObject palette = { 4, 2, false,
                               (GifColorType[]){ { 0, 1, 2 }, { 10, 11, 12 }, { 20, 21, 22 }, { 30, 31, 32 } } };
    GifFileType *gif = EGifOpen(file, append, NULL);
    EGifPutScreenDesc(gif, 8, 12, 8, 0, &palette);
    EGifPutExtension(gif, GRAPHICS_EXT_FUNC_CODE, 4, (uint8_t[]){ 1, 0, 0, 3 });
    EGifPutImageDesc(gif, 2, 1, 5, 11, interlaced, NULL);
    for (int i = 0; i < 11; i++)
        for (int x = 0; x < 5; x++)
            EGifPutPixel(gif, (GifPixelType)((x + (interlaced ? interlaced_rows[i] : i)) % 4));
    EGifCloseFile(gif, NULL);
}

TEST(gif_frames_are_placed_deinterlaced_and_keyed)
{
    for (int interlaced = 0; interlaced < 2; interlaced++) {
        gif_file file = { 0 };
        write_gif(&file, interlaced);
        picture p;
        require(image_read(test_zone(), (bytes){ file.data, file.size }, &p), "%s", test_zone()->error.message);
        assert_true(p.width == 8 && p.height == 12 && p.channels == 4);
        for (int i = 0; i < 8 * 12; i++) {
            const int x = i % 8 - 2, y = i / 8 - 1, index = (x + y) % 4;
            const bool inside = x >= 0 && x < 5 && y >= 0;
            const uint8_t *pixel = (uint8_t *)p.pixels + 4 * (size_t)i;
            assert_int_equal(pixel[1], inside ? 10 * index + 1 : 0);
            assert_int_equal(pixel[3], inside && index != 3 ? 255 : 0);
        }
        for (size_t size = 0; size < file.size - 2; size++) {
            zone z = zone_open(NULL, NULL);
            assert_false(image_read(&z, (bytes){ file.data, size }, &p));
            assert_int_equal(zone_close(&z, NULL), KILN_BAD_INPUT);
        }
    }
}

static field lettering(int x, int y)
{
    /* "Éj" in Windows' code page, with the zero that ends it. */
    return single(479, "", 7, 6, APX_TEXT,
                  text_of("<textblob>yWoA</textblob><text>unused</text><textsize>64</textsize><textposx>%d</textposx>"
                          "<textposy>%d</textposy>",
                          x, y));
}

TEST(text_fills_its_cell_and_shifts_round_the_page)
{
    const field corner = lettering(0, 0), moved = lettering(240, 200);
    double ink = 0;
    for (int y = 0; y < 64; y++) {
        for (int x = 0; x < 128; x++) {
            const float *pixel = field_at(corner, x, y), a = pixel[3];
            assert_memory_equal(pixel, field_at(moved, (x + 120) % 128, (y + 50) % 64), 4 * sizeof(float));
            assert_near(pixel[0], a < 0.04045 ? a / 12.92 : pow((a + 0.055) / 1.055, 2.4), 1e-4);
            require(a == 0 || (y < 32 && x < 40), "ink at %d, %d", x, y); /* a cell is 64 * 128 / 256 high */
            ink += a;
        }
    }
    assert_true(ink > 80);
    field_free(corner);
    field_free(moved);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(old_noise_rounds_its_sine_as_double_precision_does),
        cmocka_unit_test(a_looping_spline_goes_round_and_one_without_keys_is_its_value),
        cmocka_unit_test(waves_add_to_a_spline_or_multiply_it),
        cmocka_unit_test(gif_frames_are_placed_deinterlaced_and_keyed),
        cmocka_unit_test(text_fills_its_cell_and_shifts_round_the_page),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
