/* kiln bake: recipes to image files. */
#include "cli/bake.h"

#include "base/team.h"
#include "cli/backend.h"
#include "cli/inputs.h"
#include "cli/jobs.h"
#include "cli/report.h"
#include "formats/names.h"
#include "formats/png_write.h"

#include <stdatomic.h>
#include <strings.h>

bool is_first_sight(zone *z, seen_set *set, uint64_t hash)
{
    for (hash_probe probe = { .hash = hash }; hash_index_next(&set->index, &probe);)
        if (set->hashes.items[probe.position] == hash)
            return false;
    if (ARRAY_PUSH(z, &set->hashes, hash))
        hash_index_add(z, &set->index, hash, set->hashes.count - 1);
    return true;
}

/* DIRECTORY/NAME.EXTENSION, with the name made safe, and numbered if it is taken in any letter case. */
static const char *distinct_path(zone *z, seen_set *taken, const char *directory, const char *name,
                                 const char *extension)
{
    const char *safe = name_for_file(z, name), *chosen = safe;
    for (int number = 2; chosen && !is_first_sight(z, taken, name_hash_caseless(chosen)) && !zone_failed(z); number++)
        chosen = zone_format(z, "%s-%d", safe, number);
    if (!chosen || zone_failed(z))
        return NULL;
    const char *separator = !directory[0] || directory[strlen(directory) - 1] == '/' ? "" : "/";
    return zone_format(z, "%s%s%s%s", directory, separator, chosen, extension);
}

/* Each file has a zone of its own, since several threads write at once. */
typedef struct saved_file {
    zone zone;
    const char *path;
    picture picture;
    image_content content;
} saved_file;

typedef struct save_queue {
    const save_format *format;
    saved_file *files;
    size_t count;
    atomic_size_t next;
} save_queue;

static void save_files(void *context, int member)
{
    save_queue *queue = context;
    (void)member;
    for (size_t i; (i = atomic_fetch_add(&queue->next, 1)) < queue->count;) {
        saved_file *file = &queue->files[i];
        queue->format->write(&file->zone, file->path, &file->picture, file->content);
        zone_close(&file->zone, NULL);
    }
}

typedef struct baker {
    const command *command;
    bake_order *order;
    const kiln_recipe *recipe;
    seen_set names;
} baker;

static bool prepare_file(zone *z, baker *b, bake_request *request, const graph_output *output, saved_file *file)
{
    const save_format *format = b->order->format;
    const kiln_output *about = &output->about;
    *file = (saved_file){ zone_open(NULL, &b->command->zone.limits), .content = content_of(b->recipe, output) };
    if (MAX(request->picture.width, request->picture.height) > format->longest_side)
        return zone_fail(z, KILN_BAD_OPTION, "%s holds at most %d pixels a side", format->name, format->longest_side);
    if (about->channels > format->most_channels)
        return zone_fail(
            z, KILN_BAD_OPTION,
            "%s cannot hold the alpha of \"%.80s\"; choose another --format, or the other outputs with --output",
            format->name, about->name);
    if (!png_allocate(&file->zone, &request->picture))
        zone_move_error(&file->zone, z);
    file->picture = request->picture;
    file->path = distinct_path(z, &b->names, b->order->directory, about->name, format->extension);
    return !zone_failed(z);
}

static bool run_job(zone *z, baker *b, const bake_job *job)
{
    save_queue queue = { b->order->format, ZONE_NEW(z, saved_file, job->requests.count), job->requests.count };
    if (!queue.files)
        return false;
    bool ready = true;
    for (size_t i = 0; ready && i < queue.count; i++)
        ready = prepare_file(z, b, &job->requests.items[i], job->outputs.items[i], &queue.files[i]);

    kiln_bake_options options = b->command->bake;
    options.progress = b->order->progress;
    options.user = b->order->user;
    ready = ready && bake_nodes_on(z, b->order->gpu, b->recipe, job->requests.items, queue.count, &options);
    team *writers = ready && directory_make(z, b->order->directory) ? team_start(z, options.threads) : NULL;
    if (writers)
        team_run(writers, (int)MIN(queue.count, TEAM_MAX_SIZE), save_files, &queue);
    team_stop(writers);

    for (saved_file *file = queue.files; file < queue.files + queue.count; file++)
        if (zone_close(&file->zone, zone_first_error(z)) == KILN_OK && writers)
            (void)ARRAY_PUSH(z, &b->order->written, file->path);
    return !zone_failed(z);
}

bool bake_files(zone *z, const command *c, const kiln_recipe *recipe, bake_order *order)
{
    baker b = { c, order, recipe };
    job_list jobs = { 0 };
    if (kiln_output_count(recipe) == 0)
        return zone_fail(z, KILN_BAD_INPUT,
                         "the recipe has meshes but no \"outputs\" to bake; `kiln export` writes meshes");
    if (order->preset && !(b.recipe = preset_apply(z, order->preset, recipe, option_text(c, "output") != NULL)))
        return false;
    if (jobs_make(z, c, b.recipe, order->format->type, &jobs) && jobs_check_work(z, c, b.recipe, &jobs))
        for (size_t i = 0; i < jobs.count && run_job(z, &b, &jobs.items[i]); i++)
            continue;
    return !zone_failed(z);
}

static int bake_input(command *c, bake_order order, const char *input, seen_set *folders)
{
    const char *path, *directory = option_text(c, "directory");
    kiln_recipe *recipe = input_open_recipe(c, input, &path);
    if (!recipe)
        return EXIT_BAD_INPUT;
    if (!directory || c->inputs.count > 1)
        directory = distinct_path(&c->zone, folders, directory ? directory : "", input_stem(c, path), "");

    zone z = recipe_call_zone(recipe);
    progress_line progress = { path_name(path) };
    order.directory = directory;
    order.progress = progress_show;
    order.user = &progress;
    zone_move_error(&c->zone, &z);
    if (directory && !zone_failed(&z))
        bake_files(&z, c, recipe, &order);
    progress_clear(&progress);
    for (size_t i = 0; i < order.written.count; i++)
        puts(order.written.items[i]);
    const int status = zone_close(&z, NULL) == KILN_OK ? 0 : report_error(path, &z.error);
    kiln_recipe_free(recipe);
    return status;
}

static const save_format *find_format(zone *z, const char *name)
{
    const char *names = "";
    const save_format *format;
    for (size_t i = 0; names && (format = save_format_at(i)); i++) {
        if (!name || strcasecmp(name, format->name) == 0)
            return format;
        names = zone_format(z, "%s%s%s", names, i ? ", " : "", format->name);
    }
    zone_fail(z, KILN_BAD_OPTION, "format takes one of %s, not \"%.80s\"", names, name);
    return NULL;
}

bool bake_order_read(zone *z, const command *c, bake_order *order)
{
    const char *engine = option_text(c, "preset");
    *order = (bake_order){ find_format(z, option_text(c, "format")), engine ? preset_find(z, engine) : NULL };
    return order->format && !zone_failed(z);
}

static int run_bake(command *c)
{
    bake_order order;
    if (!bake_order_read(&c->zone, c, &order))
        usage_error(c, "--%s", c->zone.error.message);
    backend engine;
    if (!backend_open(c, &engine))
        return EXIT_BAD_INPUT;
    order.gpu = engine.gl;
    seen_set folders = { 0 };
    int status = 0;
    for (size_t i = 0; i < c->inputs.count; i++)
        status |= bake_input(c, order, c->inputs.items[i], &folders);
    backend_close(&engine);
    return status;
}

static const option options[] = {
    { "directory", "DIR", "Where the images go. Default: a folder named after the input.", 'o' },
    BAKE_OPTIONS,
    BACKEND_OPTION,
    { 0 },
};

const verb verb_bake = {
    "bake",
    "INPUT... [-o DIR] [OPTION]...",
    "Bake a recipe's outputs to DIR/<output>.png and print the paths.",
    run_bake,
    VERB_READS | VERB_EVALUATES | VERB_MANY_INPUTS,
    options,
    "INPUT is a path, or the name of a recipe in the library (`kiln info` lists them).\n"
    "Several inputs go to DIR/<input>/<output>.png.",
};
