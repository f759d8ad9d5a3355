/* kiln edit: serves the editor to a browser until it is interrupted. */
#include "cli/bake.h"
#include "cli/export_pack.h"
#include "cli/export_shader.h"
#include "cli/inputs.h"
#include "cli/report.h"
#include "editor/editor.h"
#include "formats/gltf/gltf.h"
#include "formats/pack/pack.h"
#include "model/build.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#if defined(KILN_PAGE_FROM_BIN)

extern char **environ;

/* The same address at every start lets the browser hand over edits that it made while no server ran. */
enum { USUAL_PORT = 7421 };

/* ---- Exporting, as `kiln bake` and `kiln export` do ---- */

static bool export_images(zone *z, command *c, const kiln_recipe *recipe, const export_order *order)
{
    static const option format_option = { "format" }, preset_option = { "preset" };
    bake_order wanted;
    if (!ARRAY_PUSH(z, &c->given, (given_option){ &format_option, order->format }) ||
        !ARRAY_PUSH(z, &c->given, (given_option){ &preset_option, order->preset }) || !bake_order_read(z, c, &wanted))
        return false;
    wanted.directory = order->path;
    wanted.progress = order->bake.progress;
    wanted.user = order->bake.user;
    return bake_files(z, c, recipe, &wanted);
}

static bool export_packed(zone *z, command *c, const kiln_recipe *recipe, const char *file)
{
    bytes pack;
    if (!pack_write(z, &(pack_entry){ input_stem(c, file), recipe }, 1, (pack_options){ KEEP_KEYS }, &pack))
        return false;
    if (path_has_extension(file, ".h"))
        pack = pack_as_header(c, file, pack);
    zone_move_error(&c->zone, z);
    return !zone_failed(z) && file_write(z, file, &pack, 1);
}

static bool export_scene(zone *z, const kiln_recipe *recipe, const export_order *order)
{
    kiln_scene *scene = model_build(recipe, &(model_options){ .bake = order->bake, .textures = true }, &z->error);
    const bool saved = scene && kiln_scene_save(scene, order->path, NULL, &z->error) == KILN_OK;
    kiln_scene_free(scene);
    return saved;
}

static bool export_for_editor(zone *z, const kiln_recipe *recipe, const export_order *order)
{
    command c = { .zone = zone_open(NULL, NULL), .bake = order->bake };
    const char *file = order->path, *manifest;
    if (order->format)
        export_images(z, &c, recipe, order);
    else if (path_has_extension(file, ".kiln") || path_has_extension(file, ".h"))
        export_packed(z, &c, recipe, file);
    else if (path_has_extension(file, ".glsl"))
        write_shader(z, &c, recipe, file, file, &manifest);
    else if (gltf_is_path(file) || path_has_extension(file, ".obj"))
        export_scene(z, recipe, order);
    else
        zone_fail(z, KILN_BAD_OPTION, "end the name with .glb, .gltf, .obj, .kiln, .h or .glsl");
    zone_close(&c.zone, NULL);
    return !zone_failed(z);
}

/* ---- Starting ---- */

static const char *real_path(zone *z, const char *path)
{
    char real[PATH_MAX];
    if (path && realpath(path, real))
        return zone_keep_text(z, real, strlen(real));
    if (path)
        zone_fail(z, KILN_IO_ERROR, "cannot open \"%.200s\": %s", path, strerror(errno));
    return NULL;
}

/* A file, a name in the library, a folder or a new recipe, in that order. */
static bool choose_start(command *c, const char *input, editor_options *wanted)
{
    zone *z = &c->zone;
    kiln_error not_found;
    struct stat status;
    const char *found = input_find(c, input, &not_found);
    if (found == input) {
        if ((found = real_path(z, input))) {
            wanted->folder = path_directory(z, found);
            wanted->start_path = path_name(found);
        }
    } else if (found) {
        wanted->start_library = input_stem(c, found);
    } else if (stat(input, &status) == 0) {
        wanted->folder = real_path(z, input);
    } else if (path_has_extension(input, ".oll")) {
        wanted->folder = real_path(z, path_directory(z, input));
        wanted->start_path = path_name(input);
    } else {
        z->error = not_found;
    }
    return !zone_failed(z);
}

static void find_library(command *c, editor_options *wanted)
{
    zone *z = &c->zone;
    const char *library = library_directory(z), **paths = library_paths(c);
    wanted->library = library && paths[0] ? real_path(z, library) : NULL;
    wanted->library_recipes = paths;
    for (; wanted->library && *paths; paths++)
        *paths = zone_format(z, "%s%s", wanted->library, *paths + strlen(library));
}

static bool read_options(command *c, editor_options *wanted)
{
    zone *z = &c->zone;
    *wanted = (editor_options){ .page = installed_directory(z, KILN_PAGE_FROM_BIN, KILN_PAGE_FROM_BUILD),
                                .gallery = installed_directory(z, KILN_GALLERY_FROM_BIN, KILN_GALLERY_FROM_BUILD),
                                .port = (int)option_whole(c, "port", 0, UINT16_MAX, USUAL_PORT),
                                .port_is_a_wish = !option_text(c, "port"),
                                .threads = c->bake.threads,
                                .presets = json_array(),
                                .export = export_for_editor };
    for (size_t i = 0; preset_at(i); i++)
        json_array_append_new(wanted->presets, json_string(preset_name(preset_at(i))));
    if (!wanted->page)
        return zone_fail(
            z, KILN_UNSUPPORTED,
            "the editor's page was not built, which takes Node.js and npm; install them and build kiln again");
    find_library(c, wanted);
    return (!c->inputs.count || choose_start(c, c->inputs.items[0], wanted)) &&
           (wanted->folder || (wanted->folder = real_path(z, "."))) && !zone_failed(z);
}

/* In a group of its own, so that Ctrl-C leaves the browser open. With no display, xdg-open would take the terminal. */
static void open_browser(const char *url)
{
    if (!getenv("DISPLAY") && !getenv("WAYLAND_DISPLAY") && !getenv("BROWSER"))
        return;
    char *arguments[] = { "xdg-open", (char *)url, NULL };
    posix_spawnattr_t attributes;
    sigset_t none, all;
    pid_t child;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETPGROUP);
    if (posix_spawnp(&child, arguments[0], NULL, &attributes, arguments, environ) != 0)
        fputs("There is no xdg-open, so open that address yourself.\n", stderr);
    posix_spawnattr_destroy(&attributes);
}

static int run_edit(command *c)
{
    sigset_t stops;
    sigemptyset(&stops);
    sigaddset(&stops, SIGINT);
    sigaddset(&stops, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &stops, NULL);
    signal(SIGPIPE, SIG_IGN);

    editor_options wanted;
    editor *e = read_options(c, &wanted) ? editor_start(&c->zone, &wanted) : NULL;
    if (e) {
        puts(editor_url(e));
        fflush(stdout);
        fputs("The editor is at that address. Ctrl-C stops it, and unsaved edits are kept.\n", stderr);
        if (!option_text(c, "no-open"))
            open_browser(editor_url(e));
        sigwait(&stops, &(int){ 0 });
        pthread_sigmask(SIG_UNBLOCK, &stops, NULL); /* a second Ctrl-C does not wait */
        editor_stop(e);
    }
    json_decref(wanted.presets);
    return e ? 0
             : report_error(c->inputs.count && !wanted.folder && wanted.page ? c->inputs.items[0] : NULL,
                            &c->zone.error);
}

#else

static int run_edit(command *c)
{
    zone_fail(&c->zone, KILN_UNSUPPORTED,
              "this kiln was built without the editor, which needs libmicrohttpd and Node.js; `make` installs both");
    return report_error(NULL, &c->zone.error);
}

#endif

static const option options[] = {
    { "port", "N", "Listen on this port; 0 takes any. Default: 7421, or any if that is taken." },
    { "no-open", NULL, "Print the address without opening a browser." },
    { 0 },
};

const verb verb_edit = {
    "edit",
    "[RECIPE] [--port N] [--no-open]",
    "Edit a recipe as a graph in the browser, with a live preview.",
    run_edit,
    VERB_INPUT_OPTIONAL,
    options,
    "RECIPE is a file, which need not exist yet, the name of a recipe in the library, or a folder.\n"
    "The editor reads and writes only under the file's folder, or else the current one.",
};
