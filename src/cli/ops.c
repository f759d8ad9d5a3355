/* kiln ops: the operator table. */
#include "base/text.h"
#include "cli/command.h"
#include "cli/describe.h"
#include "cli/report.h"
#include "mesh/op.h"
#include "ops/op.h"

static void print_op(const op_def *def)
{
    printf("%s%s%s\n%s\n", def->name, def->alias ? ", also spelt " : "", def->alias ? def->alias : "", def->help);
    printf("%s%s%s\n", def->flags & OP_TILES ? "It tiles if its inputs do." : "It need not tile.",
           def->flags & OP_DEPENDS_ON_RESOLUTION ? " It depends on the resolution." : "",
           def->flags & OP_CHAOTIC ? " It is chaotic." : "");
    if (def->param_count)
        printf("\nParameters\n");
    for (int i = 0; i < def->param_count; i++)
        print_param(&def->params[i], NULL);
}

static int show_mesh_op(const mesh_op *op, bool as_json)
{
    if (as_json) {
        print_json(mesh_op_as_json(op));
        return 0;
    }
    printf("%s, a mesh %s\n%s\n%s", op->name, op->flags & MESH_OP_PRIMITIVE ? "primitive" : "filter", op->help,
           op->params[0].name ? "\nParameters\n" : "");
    for (int i = 0; i < mesh_op_param_count(op); i++)
        print_param(&op->params[i], NULL);
    return 0;
}

static void list_mesh_ops(json_t *list)
{
    const mesh_op *op;
    for (size_t i = 0; (op = mesh_op_at(i)); i++) {
        if (list)
            json_array_append_new(list, mesh_op_as_json(op));
        else if (i == 0 || !same_text(mesh_op_family(op), mesh_op_family(mesh_op_at(i - 1))))
            printf("\n%s\n", mesh_op_family(op));
        if (!list)
            printf("  %-20s %s\n", op->name, op->help);
    }
}

/* A name that textures and meshes both use means the texture operator, unless it starts with "mesh.". */
static int show_one(const char *name, bool as_json)
{
    const op_def *wanted = op_find(name);
    const char *mesh_name = text_after(name, "mesh.");
    const mesh_op *for_meshes = mesh_op_find(mesh_name ? mesh_name : name);
    if (for_meshes && !wanted)
        return show_mesh_op(for_meshes, as_json);
    const op_family *family;
    suggestion nearest = { .wanted = name };
    for (size_t f = 0; (family = op_family_at(f)); f++) {
        for (const op_def *def = family->ops; def < family->ops + family->count; def++) {
            suggestion_offer(&nearest, def->name);
            if (def != wanted)
                continue;
            if (as_json)
                print_json(op_as_json(family, def));
            else
                print_op(def);
            if (for_meshes && !as_json)
                printf("\nMeshes have one of this name too: `kiln ops mesh.%s`.\n", name);
            return 0;
        }
    }
    for (size_t i = 0; mesh_op_at(i); i++)
        suggestion_offer(&nearest, mesh_op_at(i)->name);
    kiln_error error;
    error_set(&error, KILN_BAD_OPTION, (place){ 0 }, "there is no operator \"%.80s\"%s", name,
              suggestion_phrase(&nearest, "; `kiln ops` lists them"));
    return report_error(NULL, &error);
}

static int run_ops(command *c)
{
    if (c->inputs.count)
        return show_one(c->inputs.items[0], option_text(c, "json"));
    json_t *list = option_text(c, "json") ? json_array() : NULL;
    const op_family *family;
    for (size_t f = 0; (family = op_family_at(f)); f++) {
        if (!list)
            printf("%s%s\n", f ? "\n" : "", family->title);
        for (const op_def *def = family->ops; def < family->ops + family->count; def++) {
            if (list)
                json_array_append_new(list, op_as_json(family, def));
            else
                printf("  %-20s %s\n", def->name, def->help);
        }
    }
    list_mesh_ops(list);
    if (list)
        print_json(list);
    return 0;
}

static const option options[] = { JSON_OPTION, { 0 } };

const verb verb_ops = { "ops",   "[NAME] [--json]",   "List the operators, or show one with its parameters.",
                        run_ops, VERB_INPUT_OPTIONAL, options };
