/* kiln batch: bakes the rows of a manifest. A row is a `kiln bake` command of its own, whose zone holds all it needs.
 */
#include "base/hash.h"
#include "base/text.h"
#include "cli/backend.h"
#include "cli/cells.h"
#include "cli/inputs.h"
#include "cli/manifest.h"
#include "cli/report.h"
#include "cli/stamp.h"
#include "formats/file.h"
#include "formats/names.h"
#include "formats/uri.h"

#include <stdlib.h>
#include <unistd.h>

enum { MOST_FAILURES_LISTED = 50 };

/* The cache has room for this many grey rasters of a row's size, within these bounds in bytes. */
enum { CACHED_RASTERS = 64, SMALLEST_CACHE = 2 << 20, LARGEST_CACHE = 1 << 30 };

typedef struct batch {
    command *command;
    const char *path, *directory;
    manifest manifest;
    size_t shard, shard_count; /* shard is from 0 */
    seen_set names, recipes;
    backend engine;

    /* Kept from row to row. A recipe is used again while rows set the same parameters, since each then covers all
     * that the last one changed. */
    kiln_recipe *recipe;
    uint64_t recipe_use;
    kiln_cache *cache;
    size_t cache_size;

    size_t total, baked, current, failed;
    const char *failures[MOST_FAILURES_LISTED];
    progress_line progress;
    char label[48];
} batch;

static bool is_parameter(const doc *cell)
{
    static const char *const others[] = { "recipe", "name", "seed", "size", "samples", "format", "preset", "outputs" };
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (same_loose_name(cell->key, others[i]))
            return false;
    return true;
}

/* Paths start at the manifest, and may have been typed on Windows. */
static const char *find_recipe(command *job, const batch *b, const char *given)
{
    zone *z = &job->zone;
    const char *folder = path_directory(z, b->path);
    char *typed = zone_keep_text(z, given, strlen(given));
    if (!folder || !typed)
        return NULL;
    for (char *c = typed; (c = strchr(c, '\\'));)
        *c = '/';
    const char *path = typed[0] == '/' ? typed : zone_format(z, "%s/%s", folder, typed);
    const char *lower = lower_case(z, given), *found;
    kiln_error error;
    if (!path || !lower)
        return NULL;
    if ((found = input_find(job, path, &error)) || (found = library_find(job, given, &error)) ||
        (found = library_find(job, lower, &error)))
        return found;
    if ((found = path_resolve(z, folder, typed, true)))
        return found;
    z->error = (kiln_error){ 0 };
    zone_fail(z, KILN_IO_ERROR, "\"%.120s\": %.240s", path, error.message);
    return NULL;
}

static void ignore_warning(void *user, const kiln_error *warning)
{
    (void)user;
    (void)warning;
}

static bool load_recipe(command *job, batch *b, const char *path)
{
    kiln_error error;
    kiln_recipe_free(b->recipe);
    if (!is_first_sight(&b->command->zone, &b->recipes, hash_text(path)))
        job->load.warn = ignore_warning;
    if ((b->recipe = input_load_recipe(job, path, &error)))
        return true;
    const char *position = error.line ? zone_format(&job->zone, ":%d:%d", error.line, error.column) : "";
    return zone_fail_at(&job->zone, error.status, (place){ .node = error.node[0] ? error.node : NULL },
                        "in %.120s%s: %s", path, position ? position : "", error.message);
}

static bool set_parameters(zone *z, batch *b, const manifest_row *row)
{
    ARRAY(doc) cells = { 0 };
    DOC_FOR_EACH (cell, &row->cells)
        if (is_parameter(cell) && !ARRAY_PUSH(z, &cells, *cell))
            return false;
    return cells_set(z, cells.items, cells.count, b->manifest.separator, b->recipe);
}

static bool prepare_recipe(command *job, batch *b, const manifest_row *row, const char *given)
{
    zone *z = &job->zone;
    uint64_t use = hash_text(given);
    DOC_FOR_EACH (cell, &row->cells)
        use = is_parameter(cell) ? hash_add(use, hash_text(cell->key)) : use;
    if (b->recipe && use == b->recipe_use && set_parameters(z, b, row))
        return true;
    /* A value may have clashed with one of the last row's, so only a fresh recipe can refuse it. */
    z->error = (kiln_error){ 0 };
    const char *path = find_recipe(job, b, given);
    b->recipe_use = use;
    if (path && load_recipe(job, b, path) && set_parameters(z, b, row))
        return true;
    kiln_recipe_free(b->recipe);
    b->recipe = NULL;
    return false;
}

/* The last value given for an option is the one that counts. */
static void give_option(command *job, const char *name, const char *value)
{
    const option *o;
    for (size_t i = 0; value && (o = verb_option_at(job->verb, i)); i++)
        if (same_text(o->name, name))
            (void)ARRAY_PUSH(&job->zone, &job->given, (given_option){ o, value });
}

static void give_outputs(command *job, const doc *cell)
{
    static const char gaps[] = " ,;";
    DOC_FOR_EACH (item, cell)
        give_option(job, "output", item->kind == DOC_TEXT ? item->text : doc_kind_name(item));
    const char *at = doc_count(cell) ? NULL : cell_text(&job->zone, cell);
    for (; at && *(at += strspn(at, gaps)); at += strcspn(at, gaps))
        give_option(job, "output", zone_keep_text(&job->zone, at, strcspn(at, gaps)));
}

static bool read_options(command *job, const batch *b, const manifest_row *row)
{
    zone *z = &job->zone;
    const char separator = b->manifest.separator;
    const doc *outputs = row_cell(row, "outputs"), *cell;
    for (size_t i = 0; i < b->command->given.count; i++) {
        const given_option given = b->command->given.items[i];
        if (!outputs || !same_text(given.option->name, "output"))
            (void)ARRAY_PUSH(z, &job->given, given);
    }
    if (outputs)
        give_outputs(job, outputs);
    if ((cell = row_cell(row, "format")))
        give_option(job, "format", cell_text(z, cell));
    if ((cell = row_cell(row, "preset")))
        give_option(job, "preset", cell_text(z, cell));
    if ((cell = row_cell(row, "seed")))
        cell_whole(z, cell, separator, 0, UINT32_MAX, &job->bake.seed);
    if ((cell = row_cell(row, "size")))
        cell_size(z, cell, separator, &job->bake.width, &job->bake.height);
    uint32_t samples;
    if ((cell = row_cell(row, "samples")) && cell_whole(z, cell, separator, 1, 16, &samples))
        job->bake.samples = (int)samples;
    return !zone_failed(z);
}

/* Sized by the work, so that memory stops growing after a few rows. Without a cache, a bake is only slower. */
static kiln_cache *cache_for(batch *b, const kiln_bake_options *options)
{
    const recipe_graph *graph = &b->recipe->graph;
    const double pixels =
        options->width ? (double)options->width * options->height : (double)graph->width * graph->height;
    const double wanted = pixels * options->samples * options->samples * sizeof(float) * CACHED_RASTERS;
    const size_t size =
        (size_t)CLAMP(wanted, SMALLEST_CACHE, (double)MIN(LARGEST_CACHE, b->recipe->zone.limits.memory));
    if (size > b->cache_size) {
        kiln_cache_free(b->cache);
        b->cache = kiln_cache_new(b->cache_size = size, NULL);
    }
    return b->cache;
}

static bool show_progress(void *user, float share_of_row)
{
    batch *b = user;
    const size_t done = b->baked + b->current + b->failed;
    snprintf(b->label, sizeof b->label, "row %zu of %zu", done + 1, b->total);
    b->progress.label = b->label;
    return progress_show(&b->progress, (float)(((double)done + share_of_row) / (double)b->total));
}

/* Makes room for a message. The line comes back at once, however short the rows are. */
static void hide_progress(batch *b)
{
    const double started = b->progress.started;
    progress_clear(&b->progress);
    b->progress.started = started;
}

static bool bake_row(command *job, batch *b, const manifest_row *row, const char *recipe, const char *name)
{
    zone *z = &job->zone;
    bake_order order;
    if (!read_options(job, b, row) || !bake_order_read(z, job, &order) || !prepare_recipe(job, b, row, recipe) ||
        !(order.directory = zone_format(z, "%s%s%s", b->directory, text_ends_with(b->directory, "/") ? "" : "/", name)))
        return false;
    const uint64_t key = stamp_key(job, b->recipe, &order);
    if (!option_text(job, "force") && stamp_is_current(z, order.directory, key)) {
        b->current++;
        return true;
    }
    order.gpu = b->engine.gl;
    order.progress = show_progress;
    order.user = b;
    job->bake.cache = cache_for(b, &job->bake);
    zone work = recipe_call_zone(b->recipe);
    if (stamp_remove(&work, order.directory) && bake_files(&work, job, b->recipe, &order) &&
        stamp_write(&work, &order, key))
        b->baked++;
    if (isatty(STDOUT_FILENO))
        hide_progress(b);
    for (size_t i = 0; i < order.written.count; i++)
        puts(order.written.items[i]);
    fflush(stdout);
    return zone_close(&work, &z->error) == KILN_OK;
}

static void report_failure(batch *b, const manifest_row *row, const char *name, const kiln_error *cause)
{
    kiln_error error;
    const int line = name || !cause->line ? row->line : cause->line;
    error_set(&error, cause->status, (place){ line, 1 }, "%.60s%s%s%s%s%s", name ? name : "", name ? ": " : "",
              cause->node[0] ? "node \"" : "", cause->node, cause->node[0] ? "\": " : "", cause->message);
    hide_progress(b);
    report_error(b->path, &error);
    if (b->failed < MOST_FAILURES_LISTED)
        b->failures[b->failed] =
            zone_format(&b->command->zone, "line %d%s%s", line, name ? ", " : "", name ? name : "");
    b->failed++;
}

/* The row's folder. Every shard names every row, so all agree on which row has a name. */
static const char *name_row(command *job, batch *b, const manifest_row *row, const char **recipe)
{
    zone *z = &job->zone;
    const doc *given = row_cell(row, "name"), *recipe_cell = row_cell(row, "recipe");
    if (!recipe_cell)
        zone_fail(z, KILN_BAD_INPUT, "the row has no \"recipe\"; give a path, or a name from the library%s",
                  b->manifest.separator ? "" : ", in each object of one array");
    if (!recipe_cell || zone_failed(z) || !(*recipe = cell_text(z, recipe_cell)))
        return NULL;
    const char *name = given ? cell_text(z, given) : zone_format(z, "%s-%zu", input_stem(job, *recipe), row->number);
    const char *safe = name ? name_for_file(z, name) : NULL;
    if (safe && !is_first_sight(&b->command->zone, &b->names, name_hash_caseless(safe)))
        zone_fail(z, KILN_BAD_INPUT, "an earlier row has this name, and so this folder; rename one");
    return safe;
}

static bool is_in_shard(const batch *b, const manifest_row *row)
{
    return (row->number - 1) % b->shard_count == b->shard;
}

/* False past the last row. */
static bool run_next_row(batch *b)
{
    const command *c = b->command;
    command job = { c->verb, zone_open(NULL, &c->zone.limits), .load = c->load, .bake = c->bake };
    job.zone.warner = c->zone.warner;
    manifest_row row;
    const bool found = manifest_next(&job.zone, &b->manifest, &row);
    const char *recipe = NULL, *name = found ? name_row(&job, b, &row, &recipe) : NULL;
    if (found && is_in_shard(b, &row)) {
        show_progress(b, 0);
        if (!name || zone_failed(&job.zone) || !bake_row(&job, b, &row, recipe, name))
            report_failure(b, &row, name, &job.zone.error);
    }
    zone_close(&job.zone, NULL);
    return found && !zone_failed(&c->zone);
}

static size_t count_rows(const batch *b)
{
    manifest cursor = b->manifest;
    size_t count = 0;
    for (bool found = true; found;) {
        zone z = zone_open(NULL, NULL);
        manifest_row row;
        found = manifest_next(&z, &cursor, &row);
        count += found && is_in_shard(b, &row);
        zone_close(&z, NULL);
    }
    return count;
}

/* Schedulers count from 0 or from 1. Either way gives every shard once, since shard 0 is shard N. */
static void read_shard(batch *b, const char *text)
{
    char *slash, *end = NULL;
    const long index = strtol(text, &slash, 10),
               count = slash > text && *slash == '/' ? strtol(slash + 1, &end, 10) : 0;
    if (count < 1 || count > INT32_MAX || *end || index < 0 || index > count)
        usage_error(b->command, "--shard takes I/N with I from 1 to N, such as 2/8, not \"%s\"", text);
    b->shard = (size_t)((index + count - 1) % count);
    b->shard_count = (size_t)count;
}

static void print_summary(const batch *b)
{
    fprintf(stderr, "%zu baked, %zu up to date, %zu failed%s\n", b->baked, b->current, b->failed, b->failed ? ":" : "");
    for (size_t i = 0; i < MIN(b->failed, MOST_FAILURES_LISTED) && b->failures[i]; i++)
        fprintf(stderr, "  %s\n", b->failures[i]);
    if (b->failed > MOST_FAILURES_LISTED)
        fprintf(stderr, "  and %zu more, reported above\n", b->failed - MOST_FAILURES_LISTED);
}

static int run_batch(command *c)
{
    batch b = { c, c->inputs.items[0], option_text(c, "directory") };
    bake_order order;
    read_shard(&b, option_text(c, "shard") ? option_text(c, "shard") : "1/1");
    if (!bake_order_read(&c->zone, c, &order))
        usage_error(c, "--%s", c->zone.error.message);
    if (!b.directory)
        b.directory = name_for_file(&c->zone, input_stem(c, b.path));
    c->zone.warner = (warner){ report_warning, (void *)b.path };
    if (!b.directory || !manifest_open(&c->zone, b.path, &b.manifest))
        return report_error(b.path, &c->zone.error);
    if (!backend_open(c, &b.engine))
        return EXIT_BAD_INPUT;

    b.total = count_rows(&b);
    while (run_next_row(&b))
        continue;
    progress_clear(&b.progress);
    kiln_recipe_free(b.recipe);
    kiln_cache_free(b.cache);
    backend_close(&b.engine);
    print_summary(&b);
    if (zone_failed(&c->zone))
        return report_error(b.path, &c->zone.error);
    return b.failed ? EXIT_BAD_INPUT : 0;
}

static const option options[] = {
    { "directory", "DIR", "Where the rows' folders go. Default: a folder named after the manifest.", 'o' },
    { "shard", "I/N", "Bake only every Nth row, from the Ith on. 0/N is N/N." },
    { "force", NULL, "Also bake the rows that are up to date." },
    BAKE_OPTIONS,
    BACKEND_OPTION,
    { 0 },
};

const verb verb_batch = {
    "batch",
    "MANIFEST [-o DIR] [--shard I/N] [OPTION]...",
    "Bake each row of a CSV or JSON manifest that is not up to date.",
    run_batch,
    VERB_READS | VERB_EVALUATES,
    options,
    "A row goes to DIR/<name>/<output>.png. Its columns are recipe, and any of name, seed, size,\n"
    "samples, format, preset and outputs; every other column sets a parameter. A cell wins over an option.",
};
