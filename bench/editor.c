/* From a slider's move in the editor to the picture in its preview, against the engine alone on the same edits. */
#include "base/team.h"
#include "formats/file.h"
#include "kiln/io.h"
#include "support/bench.h"

#include <unistd.h>

/* Late in the graph, in its middle and at its start. */
#define SLIDERS "n2.opacity n20.opacity n127.randomness"

enum { SIZE = 512, MOST_EDITS = 64, SLACK_MS = 50 };

typedef struct edit {
    char kind[8], slider[32];
    double page, engine; /* milliseconds */
    int steps, cancelled, drawn;
} edit;

/* As the server does it: from the text, on all processors, with what the edits before have left in the cache. */
static double engine_time(const char *path, kiln_cache *cache)
{
    static uint8_t pixels[SIZE * SIZE * 4];
    const kiln_bake_options options = { SIZE, SIZE, .threads = processor_count(), .cache = cache };
    const double start = wall_time();
    kiln_error error;
    kiln_recipe *recipe = kiln_recipe_load(path, NULL, &error);
    if (!recipe || kiln_bake(recipe, &(kiln_image){ "base_color", pixels, 4 }, 1, &options, &error) != KILN_OK)
        bench_fail(&error);
    kiln_recipe_free(recipe);
    return wall_time() - start;
}

static size_t drive_page(const char *recipe, const char *folder, edit *edits)
{
    FILE *browser = popen(zone_format(bench_zone(),
                                      "KILN_BUILD='" KILN_BUILD_DIR "' node '" KILN_SOURCE_DIR
                                      "/bench/editor.mjs' '%s' '%s' " SLIDERS,
                                      recipe, folder),
                          "r");
    size_t count = 0;
    for (edit *e = edits; browser && count < MOST_EDITS; e++, count++)
        /* NOLINTNEXTLINE(cert-err34-c) */
        if (fscanf(browser, "%7s %31s %lf %d %d %d", e->kind, e->slider, &e->page, &e->steps, &e->cancelled,
                   &e->drawn) != 6)
            break;
    return browser && pclose(browser) == 0 ? count : 0;
}

/* Prints the run of like edits that starts here, and gives its length. */
static size_t report_run(const edit *edits, size_t left)
{
    double page[MOST_EDITS], engine[MOST_EDITS];
    int steps = 0, cancelled = 0, drawn = 0;
    size_t count = 0;
    for (const edit *e = edits; count < left && same_text(e->kind, edits->kind) && same_text(e->slider, edits->slider);
         e++, count++) {
        page[count] = e->page;
        engine[count] = e->engine;
        steps += e->steps;
        cancelled += e->cancelled;
        drawn += e->drawn;
    }
    const double shown = median_of(page, count), own = median_of(engine, count), most = 2 * own + SLACK_MS;
    printf("%-16s %-5s %7.1f %8.1f %8.1f %6d %10d %6d  %s\n", edits->slider, edits->kind, own, shown, most, steps,
           cancelled, drawn, verdict(shown <= most));
    return count;
}

int main(void)
{
    const char *recipe = shared_path("oll/real/concrete_raw_grey.oll");
    char folder[] = KILN_BUILD_DIR "/edits-XXXXXX";
    if (!recipe || !mkdtemp(folder))
        return recipe != NULL;
    edit edits[MOST_EDITS];
    const size_t count = drive_page(recipe, folder, edits);
    kiln_cache *cache = kiln_cache_new(0, NULL);
    int cancelled = 0;
    engine_time(recipe, cache);
    for (size_t i = 0; i < count; i++) {
        const char *path = zone_format(bench_zone(), "%s/%zu.oll", folder, i);
        edits[i].engine = engine_time(path, cache);
        cancelled += edits[i].cancelled;
        unlink(path);
    }
    kiln_cache_free(cache);
    rmdir(folder);

    printf("concrete_raw_grey at %d: medians in ms, from the mouse's last move to the frame that shows it\n", SIZE);
    printf("%-22s %7s %8s %8s %6s %10s %6s\n", "", "engine", "preview", "at most", "edits", "cancelled", "drawn");
    for (size_t i = 0; i < count;)
        i += report_run(edits + i, count - i);
    printf("Stale bakes are cancelled: %s\n", verdict(cancelled > 0));
    return bench_status();
}
