/* A JSON Schema of recipes: schema_frame.json has the fixed structure, and the tables fill in the rest. */
#include "cli/describe.h"
#include "cli/generate.h"
#include "cli/report.h"
#include "recipe/recipe.h"

#include <stdio.h>

extern const char schema_frame[];

static json_t *definition(const char *name)
{
    return json_pack("{s:s+}", "$ref", "#/definitions/", name);
}

/* Takes the row as `kiln ops --json` describes it. */
static json_t *bounds_schema(const param_def *def, const json_t *row)
{
    json_t *range = json_pack("{s:s, s:O*, s:O*}", "type", "number", "minimum", json_object_get(row, "min"), "maximum",
                              json_object_get(row, "max"));
    json_t *number = json_pack("{s:{s:s}, s:o}", "if", "type", "number", "then", range);
    if (def->type >= PARAM_SCALAR)
        return number;
    return json_pack("{s:{s:s}, s:{s:s, s:O}, s:o}", "if", "type", "array", "then", "type", "array", "items", number,
                     "else", number);
}

static json_t *param_schema(const param_def *def)
{
    json_t *row = param_as_json(def, NULL), *initial = json_object_get(row, "default"), *rules = json_array();
    if (def->type == PARAM_CHOICE)
        json_array_append_new(
            rules, json_pack("{s:[{s:O}, o]}", "anyOf", "enum", json_object_get(row, "choices"), definition("scalar")));
    else
        json_array_append_new(rules, definition(def->type == PARAM_MESH ? "meshes" : param_type_name(def->type)));
    if (def->flags & PARAM_BOUNDED && def->type <= PARAM_INT)
        json_array_append_new(rules, bounds_schema(def, row));
    json_t *schema = json_pack("{s:s*, s:O*, s:o}", "description", def->help, "default",
                               json_is_null(initial) ? NULL : initial, "allOf", rules);
    json_decref(row);
    return schema;
}

static void add_properties(json_t *schema, const param_def *defs, int count)
{
    json_t *properties = json_object_get(schema, "properties");
    for (const param_def *def = defs; def && def < defs + count; def++) {
        json_object_set_new(properties, def->name, param_schema(def));
        if (def->alias)
            json_object_set_new(properties, def->alias, param_schema(def));
    }
}

/* Says that an `entry` which meets the condition takes these parameters, and gives their schema. */
static json_t *add_case(json_t *entry, json_t *condition, const char *help, const param_def *defs, int count)
{
    json_t *parameters = json_pack("{s:s, s:b, s:{}}", "type", "object", "additionalProperties", false, "properties");
    json_t *required = json_array();
    add_properties(parameters, defs, count);
    for (const param_def *def = defs; def && def < defs + count; def++)
        if (def->flags & PARAM_REQUIRED && !def->alias)
            json_array_append_new(required, json_string(def->name));
    json_t *rule = json_pack("{s:s*, s:{s:o}}", "description", help, "properties", "parameters", parameters);
    if (json_array_size(required)) {
        json_object_set(parameters, "required", required);
        json_object_set_new(rule, "required", json_pack("[s]", "parameters"));
    }
    json_decref(required);
    json_array_append_new(json_object_get(entry, "allOf"), json_pack("{s:o, s:o}", "if", condition, "then", rule));
    return parameters;
}

static void add_operator(json_t *definitions, const op_def *def)
{
    json_t *names = json_pack("[ss*]", def->name, def->alias);
    json_array_extend(json_object_get(json_object_get(definitions, "operator_name"), "enum"), names);
    json_t *condition =
        json_pack("{s:{s:{s:O}, s:{s:o}}}", "properties", "operator", "enum", names, "operation", "enum", names);
    json_t *parameters =
        add_case(json_object_get(definitions, "node"), condition, def->help, def->params, def->param_count);
    if (json_object_get(json_object_get(parameters, "properties"), "input"))
        add_properties(parameters, op_input_transform.params + 1, op_input_transform.param_count - 1);
}

static void add_mesh_op(json_t *definitions, const mesh_op *op)
{
    const char *kind = op->flags & MESH_OP_PRIMITIVE ? "primitive" : "filter";
    json_t *entry = json_object_get(definitions, kind);
    json_array_append_new(json_object_get(json_object_get(json_object_get(entry, "properties"), kind), "enum"),
                          json_string(op->name));
    add_case(entry, json_pack("{s:{s:{s:s}}}", "properties", kind, "const", op->name), op->help, op->params,
             mesh_op_param_count(op));
}

bool print_recipe_schema(void)
{
    json_t *schema = json_loads(schema_frame, 0, NULL), *definitions = json_object_get(schema, "definitions");
    if (!schema)
        return false;
    const op_family *family;
    for (size_t f = 0; (family = op_family_at(f)); f++)
        for (const op_def *def = family->ops; def < family->ops + family->count; def++)
            add_operator(definitions, def);
    for (size_t i = 0; mesh_op_at(i); i++)
        add_mesh_op(definitions, mesh_op_at(i));
    add_properties(json_object_get(definitions, "material"), material_members, MATERIAL_MEMBER_COUNT);
    add_properties(json_object_get(definitions, "scene_node"), node_members, NODE_MEMBER_COUNT);
    add_properties(json_object_get(definitions, "joint"), joint_members, JOINT_MEMBER_COUNT);
    add_properties(json_object_get(definitions, "clip"), &clip_duration, 1);
    add_properties(json_object_get(definitions, "track"), track_members, TRACK_MEMBER_COUNT);
    /* These rows describe one key, and a track lists many. */
    for (const param_def *key = key_members; key < key_members + KEY_KIND_COUNT; key++)
        add_properties(json_object_get(definitions, "track"),
                       &(param_def){ key->name, PARAM_TABLE, .alias = key->alias }, 1);
    print_json(schema);
    return true;
}
