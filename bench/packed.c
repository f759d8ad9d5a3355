/* The sizes of packs, beside minified JSON under deflate's best level, and the time to load them. */
#include "formats/pack/pack.h"
#include "kiln/io.h"
#include "support/bench.h"

#include <glob.h>
#include <libdeflate.h>

enum { MOST_FILES = 256, BEST_LEVEL = 12, LOADS = 5 };

typedef struct sizes {
    double deflated, packed, without_keys, quantized, load_time;
} sizes;

/* Without the spaces between values. Numbers stay as the file spells them. */
static double deflated_size(const char *path)
{
    bytes text;
    if (!file_read(bench_zone(), path, &text))
        bench_fail(&bench_zone()->error);
    uint8_t *tight = ZONE_NEW(bench_zone(), uint8_t, 2 * text.size + 64);
    size_t size = 0;
    bool quoted = false, escaped = false;
    for (const uint8_t *c = text.data; c < text.data + text.size; c++) {
        if (quoted || *c > ' ')
            tight[size++] = *c;
        quoted ^= *c == '"' && !escaped;
        escaped = *c == '\\' && !escaped;
    }
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(BEST_LEVEL);
    size = libdeflate_deflate_compress(compressor, tight, size, tight + size, size + 64);
    libdeflate_free_compressor(compressor);
    return (double)size;
}

static bytes pack_with(const kiln_recipe *recipe, pack_options options)
{
    bytes pack;
    if (!pack_write(bench_zone(), &(pack_entry){ NULL, recipe }, 1, options, &pack))
        bench_fail(&bench_zone()->error);
    return pack;
}

static sizes measure(const char *path)
{
    kiln_error error;
    kiln_recipe *recipe = kiln_recipe_load(path, &(kiln_load_options){ .library = KILN_SOURCE_DIR "/library" }, &error);
    if (!recipe)
        bench_fail(&error);
    const bytes pack = pack_with(recipe, (pack_options){ KEEP_KEYS });
    sizes s = { deflated_size(path), (double)pack.size, (double)pack_with(recipe, (pack_options){ 0 }).size,
                (double)pack_with(recipe, (pack_options){ .quantize = true }).size };
    double times[LOADS];
    for (int i = 0; i < LOADS; i++) {
        kiln_recipe_free(recipe);
        const double start = thread_time();
        if (!(recipe = kiln_recipe_unpack(pack.data, pack.size, NULL, &error)))
            bench_fail(&error);
        times[i] = thread_time() - start;
    }
    kiln_recipe_free(recipe);
    s.load_time = median_of(times, LOADS);
    return s;
}

static void print_row(const char *name, sizes s, const char *target, bool met)
{
    printf("%-34s %8.0f %7.0f %5.0f%% %8.0f %11.0f %8.2f  %-10s %s\n", name, s.deflated, s.packed,
           100 * s.packed / s.deflated, s.without_keys, s.quantized, s.load_time, target, verdict(met));
}

static void print_medians(const char *name, const char *pattern, int most)
{
    static double columns[5][MOST_FILES];
    glob_t found = { 0 };
    glob(pattern, 0, NULL, &found);
    const size_t count = MIN(found.gl_pathc, MOST_FILES);
    for (size_t i = 0; i < count; i++) {
        const sizes s = measure(found.gl_pathv[i]);
        const double row[] = { s.deflated, s.packed, s.without_keys, s.quantized, s.load_time };
        for (size_t c = 0; c < COUNT_OF(row); c++)
            columns[c][i] = row[c];
    }
    globfree(&found);
    const sizes median = { median_of(columns[0], count), median_of(columns[1], count), median_of(columns[2], count),
                           median_of(columns[3], count), median_of(columns[4], count) };
    print_row(name, median, zone_format(bench_zone(), "%d bytes", most), count && median.packed <= most);
}

int main(void)
{
    printf("%-34s %8s %7s %6s %8s %11s %8s  %s\n", "bytes", "deflated", "packed", "ratio", "no keys", "+ quantized",
           "load ms", "target");
    const char *real = shared_path("oll/real");
    glob_t found = { 0 };
    if (real)
        glob(zone_format(bench_zone(), "%s/*.oll", real), 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *name = path_name(found.gl_pathv[i]);
        if (strncmp(name, "test_", strlen("test_")) == 0)
            continue;
        const sizes s = measure(found.gl_pathv[i]);
        print_row(name, s, "60%", s.packed <= 0.6 * s.deflated);
    }
    globfree(&found);
    print_medians("library/tiny, medians", KILN_SOURCE_DIR "/library/tiny/*.oll", 200);
    print_medians("library materials, medians", KILN_SOURCE_DIR "/library/*.oll", 1024);
    return bench_status();
}
