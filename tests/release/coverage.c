/* Whatever a recipe can say, some stored file says, so that release/bakes notices when its meaning changes. */
#include "base/text.h"
#include "formats/file.h"
#include "language/builtins.h"
#include "pack/format.h"
#include "recipe/recipe.h"
#include "support/releases.h"

#include <ctype.h>

static ARRAY(const char *) uses;
static hash_index use_index;
static int missing;

static bool is_used(const char *use)
{
    for (hash_probe probe = { .hash = hash_text(use) }; hash_index_next(&use_index, &probe);)
        if (same_text(uses.items[probe.position], use))
            return true;
    return false;
}

static void note(const char *use)
{
    if (!is_used(use))
        require(ARRAY_PUSH(test_zone(), &uses, use) &&
                    hash_index_add(test_zone(), &use_index, hash_text(use), uses.count - 1),
                "no memory");
}

static void want(const char *use)
{
    if (!is_used(use) && ++missing)
        print_error("no stored file has %s\n", use);
}

static const char *param_use(const char *owner, const param_def *def, const char *how)
{
    return text_of("%s with \"%s\" %s", owner, def->name, how);
}

static const char *choice_use(const char *owner, const param_def *def, int index)
{
    int length;
    const char *name = def->type == PARAM_CHOICE ? param_choice(def, index, &length) : NULL;
    return name ? param_use(owner, def, text_of("as %.*s", length, name)) : NULL;
}

static void note_arg(const char *owner, const param_def *def, const op_arg *arg, bool is_given)
{
    const param_value initial = param_default(def);
    bool differs = arg->node != NO_NODE || def->type >= PARAM_TABLE;
    for (int lane = 0; lane < 4; lane++)
        differs |= (float)arg->literal.lanes[lane] != initial.lanes[lane];
    if (!is_given || differs)
        note(param_use(owner, def, is_given ? "changed" : "left out"));
    if (def->type == PARAM_CHOICE && arg->node == NO_NODE)
        note(choice_use(owner, def, (int)arg->literal.lanes[0]));
}

static void want_params(const char *owner, const param_def *defs, int count)
{
    want(owner);
    for (const param_def *def = defs; def && def < defs + count; def++) {
        want(param_use(owner, def, "changed"));
        if (!(def->flags & PARAM_REQUIRED))
            want(param_use(owner, def, "left out"));
        for (int i = 0; choice_use(owner, def, i); i++)
            want(choice_use(owner, def, i));
    }
}

static void note_model_args(const char *owner, const param_def *defs, int count, const model_arg *args)
{
    note(owner);
    for (int i = 0; args && i < count; i++)
        note_arg(owner, &defs[i], &args[i].bound, args[i].bound.source || args[i].meshes.count);
}

static void note_model(const recipe_model *model)
{
    for (size_t i = 0; i < model->meshes.count; i++) {
        const model_mesh *m = &model->meshes.items[i];
        for (const model_step *step = m->steps; step < m->steps + m->step_count; step++)
            note_model_args(text_of("mesh.%s", step->op->name), step->op->params, mesh_op_param_count(step->op),
                            step->args);
    }
    for (size_t i = 0; i < model->materials.count; i++)
        note_model_args("a material", material_members, MATERIAL_MEMBER_COUNT, model->materials.items[i].args);
    for (size_t i = 0; i < model->nodes.count; i++)
        note_model_args("a scene node", node_members, NODE_MEMBER_COUNT, model->nodes.items[i].args);
    for (size_t i = 0; i < model->joints.count; i++)
        note_model_args("a joint", joint_members, JOINT_MEMBER_COUNT, model->joints.items[i].args);
    for (size_t i = 0; i < model->clips.count; i++)
        for (size_t t = 0; t < model->clips.items[i].tracks.count; t++)
            note_model_args("a track", track_members, TRACK_MEMBER_COUNT, model->clips.items[i].tracks.items[t].args);
}

static void note_calls(const char *code)
{
    for (const char *end = code; (end = strchr(end, '(')); end++) {
        const char *start = end;
        while (start > code && isalnum((unsigned char)start[-1]))
            start--;
        note(text_of("a call of %.*s", (int)(end - start), start));
    }
}

static void note_words(const doc *value)
{
    if (value->key)
        note(text_of("the word %s", value->key));
    if (value->kind == DOC_TEXT) {
        note(text_of("the word %s", value->text));
        note_calls(value->text);
    }
    DOC_FOR_EACH (item, value)
        note_words(item);
}

static void note_recipe(const char *path)
{
    bytes file;
    assert_true(file_read(test_zone(), path, &file));
    kiln_recipe *recipe = load_stored(path, kiln_pack_name(file.data, file.size, 0));
    for (size_t n = 0; n < recipe->graph.nodes.count; n++) {
        const graph_node *node = &recipe->graph.nodes.items[n];
        const char *owner = text_of("%s", node->def->name);
        note(owner);
        for (int i = 0; i < node->def->param_count; i++)
            note_arg(owner, &node->def->params[i], &node->args[i], node->args[i].source);
    }
    note_model(&recipe->graph.model);
    note_words(&recipe->root);
    kiln_recipe_free(recipe);
}

static int note_stored_files(void **state __attribute__((unused)))
{
    for (const char **folder = release_folders(); *folder; folder++) {
        for (const char **file = release_files(*folder); *file; file++) {
            if (is_stored_recipe(*file))
                note_recipe(text_of("%s/%s", *folder, *file));
            note(text_of("a copy of %s", *file));
        }
    }
    return 0;
}

static void require_none_missing(void)
{
    const int count = missing;
    missing = 0;
    require(count == 0, "%d things are in no stored file; docs/compatibility.md says how to add one", count);
}

TEST(every_row_is_used_with_its_defaults_and_without)
{
    for (size_t i = 0; op_at(i); i++)
        want_params(op_at(i)->name, op_at(i)->params, op_at(i)->param_count);
    for (size_t i = 0; mesh_op_at(i); i++) {
        const mesh_op *op = mesh_op_at(i);
        want_params(text_of("mesh.%s", op->name), op->params, mesh_op_param_count(op));
    }
    want_params("a material", material_members, MATERIAL_MEMBER_COUNT);
    want_params("a scene node", node_members, NODE_MEMBER_COUNT);
    want_params("a joint", joint_members, JOINT_MEMBER_COUNT);
    want_params("a track", track_members, TRACK_MEMBER_COUNT);
    require_none_missing();
}

/* The packer's list has the name of every member, alias and choice. */
TEST(every_word_of_the_format_is_used)
{
    word_list words = { 0 };
    assert_true(pack_list_words(test_zone(), &words));
    for (size_t i = 0; i < words.count; i++)
        want(text_of("the word %s", words.items[i]));
    require_none_missing();
}

TEST(every_function_of_the_filter_language_is_used)
{
    for (size_t i = 0; builtin_at(i); i++)
        if (isalpha((unsigned char)builtin_at(i)->name[0]))
            want(text_of("a call of %s", builtin_at(i)->name));
    require_none_missing();
}

TEST(every_recipe_of_the_library_is_stored)
{
    for (const char **file = release_files(TODAYS_LIBRARY); *file; file++)
        want(text_of("a copy of library/%s", *file));
    require_none_missing();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_row_is_used_with_its_defaults_and_without),
        cmocka_unit_test(every_word_of_the_format_is_used),
        cmocka_unit_test(every_function_of_the_filter_language_is_used),
        cmocka_unit_test(every_recipe_of_the_library_is_stored),
    };
    return cmocka_run_group_tests(tests, note_stored_files, NULL);
}
