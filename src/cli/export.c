/* kiln export: a model, one of its meshes or one of its poses, to a file for other programs. */
#include "cli/export_pack.h"
#include "cli/export_shader.h"
#include "cli/inputs.h"
#include "cli/report.h"
#include "cli/scenes.h"
#include "formats/json_write.h"
#include "formats/uri.h"
#include "kiln/io.h"
#include "recipe/recipe.h"

enum { LATEST_TIME = 1000000000 };

static bool make_folder_for(command *c, const char *file, kiln_error *error)
{
    const char *folder = path_directory(&c->zone, file);
    if (folder && directory_make(&c->zone, folder))
        return true;
    *error = c->zone.error;
    return false;
}

static int export_model(command *c, const char *file)
{
    const bool posed = option_text(c, "animation") || option_text(c, "time");
    const float seconds = (float)option_number(c, "time", -LATEST_TIME, LATEST_TIME, 0);
    kiln_save_options options = { .mesh = option_text(c, "mesh"),
                                  .simplify = (float)option_number(c, "simplify", 1e-6, 1, 1),
                                  .warn = report_warning,
                                  .user = (void *)file };
    if (posed && options.mesh)
        usage_error(c, "--mesh writes a mesh as it is stored, so it does not go with --animation or --time");
    const char *path;
    kiln_scene *scene = input_open_scene(c, c->inputs.items[0], options.mesh, &path);
    if (!scene)
        return EXIT_BAD_INPUT;
    if (options.mesh && !input_is_gltf(path) && scene->meshes.count)
        options.mesh = scene->meshes.items[0].name; /* it may have been asked for by its alias */
    kiln_error error;
    kiln_pose *pose = NULL;
    int clip;
    if (posed && input_choose_clip(c, scene, true, &clip, &error) &&
        (options.pose = pose = kiln_pose_create(scene, &error)))
        kiln_pose_sample(pose, clip, seconds);
    const bool done = (pose || !posed) && make_folder_for(c, file, &error) &&
                      kiln_scene_save(scene, file, &options, &error) == KILN_OK;
    kiln_pose_free(pose);
    kiln_scene_free(scene);
    return done ? 0 : report_error(path, &error);
}

/* Paths start at a recipe's own folder, so a copy elsewhere cannot find what they name. */
static void warn_of_files_left_behind(const kiln_recipe *recipe, const char *file, const char *folder)
{
    for (size_t i = 0; folder && i < recipe->resources.count && !same_file(folder, recipe->directory); i++) {
        const resource_request *request = &recipe->resources.items[i].request;
        if (!request->path || request->kind == RESOURCE_LIBRARY_RECIPE || uri_is_data(request->path) ||
            !same_text(request->directory, recipe->directory))
            continue;
        kiln_error warning;
        error_set(&warning, KILN_OK, (place){ 0 }, "the recipe needs \"%.200s\"; copy that beside it", request->path);
        report_warning((void *)file, &warning);
    }
}

static int export_recipe(command *c, const char *file)
{
    static const char *const unkept[] = { "mesh", "animation", "time", "simplify", "size", "seed", "samples" };
    for (size_t i = 0; i < COUNT_OF(unkept); i++)
        if (option_text(c, unkept[i]))
            usage_error(c, "an .oll holds the whole recipe, with what --set changed; leave out --%s", unkept[i]);
    const char *path;
    kiln_recipe *recipe = input_open_recipe(c, c->inputs.items[0], &path);
    if (!recipe)
        return EXIT_BAD_INPUT;
    if (recipe->from_pack) {
        const int status = export_unpacked(c, recipe, file);
        kiln_recipe_free(recipe);
        return status;
    }
    bytes text;
    kiln_error error;
    const bool done = json_write(&c->zone, &recipe->root, &text) && make_folder_for(c, file, &error) &&
                      file_write(&c->zone, file, &text, 1);
    if (done)
        warn_of_files_left_behind(recipe, file, path_directory(&c->zone, file));
    kiln_recipe_free(recipe);
    return done ? 0 : report_error(path, &c->zone.error);
}

static const struct {
    const char *extension;
    int (*write)(command *c, const char *file); /* gives the exit status */
    bool packs;
} formats[] = {
    { ".glb", export_model },
    { ".gltf", export_model },
    { ".obj", export_model },
    { ".glsl", export_shader },
    { ".oll", export_recipe },
    { ".kiln", export_pack, true },
    { ".h", export_pack_as_header, true },
};

static void refuse_packing_options(const command *c)
{
    if (c->inputs.count > 1)
        usage_error(c, "only a .kiln or a .h holds several inputs, so \"%s\" is one too many", c->inputs.items[1]);
    if (option_text(c, "quantize") || option_text(c, "keep") || option_text(c, "drop-keys"))
        usage_error(c, "--quantize, --keep and --drop-keys are for a .kiln or a .h");
}

static int run_export(command *c)
{
    const char *file = option_text(c, "file"), *extensions = "";
    for (size_t i = 0; i < c->inputs.count; i++)
        if (file && same_file(file, c->inputs.items[i]))
            usage_error(c, "\"%s\" is the input itself; choose another name", file);
    if (file && !path_has_extension(file, ".glsl") && (option_text(c, "output") || option_text(c, "passes")))
        usage_error(c, "--output and --passes are for a .glsl file");
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (file && path_has_extension(file, formats[i].extension)) {
            if (!formats[i].packs)
                refuse_packing_options(c);
            const int status = formats[i].write(c, file);
            if (status == 0)
                puts(file);
            return status;
        }
        extensions = zone_format(&c->zone, "%s %s", extensions, formats[i].extension);
    }
    usage_error(c, "give -o the file to write, ending in one of%s", extensions);
}

static const option options[] = {
    { "file", "FILE", "What to write. Its extension picks the format: .glb, .gltf, .obj, .glsl, .oll, .kiln or .h.",
      'o' },
    { "mesh", "NAME", "Write this mesh alone, untransformed, with shared positions." },
    { "animation", "INDEX|NAME", "Write one pose of this animation, in world space." },
    { "time", "SECONDS", "The moment of that pose. Default: 0." },
    { "simplify", "RATIO", "Keep this share of the triangles, such as 0.25." },
    { "output", "NAME", "For .glsl: only this output. Repeatable." },
    { "passes", NULL, "For .glsl: write passes even if every output is a pure field." },
    { "quantize", NULL, "Round a pack's numbers to make it smaller, and report the error." },
    { "keep", "LIST", "What else a pack holds: descriptions, unused, extras or all." },
    { "drop-keys", NULL, "Number a pack's nodes, which makes it smaller." },
    { 0 },
};

const verb verb_export = {
    "export",
    "INPUT... -o FILE [OPTION]...",
    "Write a model as glTF or OBJ, with its textures, or a recipe as GLSL, JSON or a pack.",
    run_export,
    VERB_READS | VERB_EVALUATES | VERB_MANY_INPUTS,
    options,
    "INPUT is a recipe, the name of one in the library, or a .gltf or .glb file.\n"
    "A model needs an input with meshes. A .gltf or .obj gets its buffer, materials and pictures as files beside it.\n"
    "A .glsl has a function of a 3D position for each output that is a pure field. If any is not, it also has\n"
    "passes for them all, listed in a .json beside it.\n"
    "A .kiln is a pack of one or more recipes and all that they need; a .h is the same as a C array.",
};
