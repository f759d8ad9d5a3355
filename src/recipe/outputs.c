/* The "outputs" table, and the size that a recipe suggests. */
#include "base/text.h"
#include "recipe/binder.h"

enum { DEFAULT_SIZE = 1024, EXPORTER_PREFIX = 8 };

const char *output_name_of(const char *key)
{
    if (strspn(key, "0123456789") == EXPORTER_PREFIX && key[EXPORTER_PREFIX])
        key += EXPORTER_PREFIX;
    return same_text(key, "rgb") ? "base_color" : key;
}

const doc *find_output_entry(binder *b, const doc *outputs, const char *name)
{
    const doc *found = binder_member(b, outputs, name);
    if (found && same_text(output_name_of(name), name))
        return found;
    if (doc_is(outputs, DOC_OBJECT) && binder_spend(b, outputs->count))
        DOC_FOR_EACH (output, outputs)
            if (same_text(output_name_of(output->key), name))
                return output;
    return NULL;
}

static bool is_grey(const char *name)
{
    return text_ends_with(name, "roughness") || same_text(name, "metallic") || same_text(name, "occlusion") ||
           same_text(name, "height");
}

/* Names that say nothing are taken for colour, which is how a viewer shows an unmarked picture anyway. */
static bool is_color(const char *name, int channels)
{
    return channels > 1 && !text_ends_with(name, "normal") && !is_grey(name);
}

static bool read_size(binder *b, const doc *given, int *width, int *height)
{
    static const param_def row = { "size", PARAM_VECTOR, ALL_LANES(1), 1, 1 << 20, PARAM_BOUNDED };
    param_value size;
    if (!given)
        return true;
    if (!param_read(b->zone, &row, given, &size))
        return false;
    *width = (int)size.lanes[0];
    *height = (int)size.lanes[1];
    return true;
}

static bool read_choice(binder *b, const doc *entry, const param_def *row, int *choice)
{
    const doc *given = doc_get(entry, row->name);
    param_value value;
    if (!given)
        return true;
    if (given->kind != DOC_TEXT)
        return zone_fail_at(b->zone, KILN_BAD_INPUT, doc_place(given, NULL), "\"%s\" takes one of %s", row->name,
                            row->choices);
    if (!param_read(b->zone, row, given, &value))
        return false;
    *choice = (int)value.lanes[0];
    return true;
}

static bool bind_output(binder *b, const doc *entry, graph_output *output)
{
    static const param_def channels_row = { "channels", PARAM_CHOICE, .choices = "grey|rgb|rgba" };
    static const param_def encoding_row = { "encoding", PARAM_CHOICE, .choices = "linear|srgb" };
    static const int channel_counts[] = { 1, 3, 4 };
    if (!reference_in(entry))
        return zone_fail_at(b->zone, KILN_BAD_INPUT, doc_place(entry, NULL),
                            "output \"%.80s\" must be a reference such as {\"$ref\": \"#/operators/KEY\"}, not %s",
                            entry->key, doc_kind_name(entry));
    warn_of_unknown_members(b, entry, "$ref|channels|encoding|size|alias|extras", NULL);
    kiln_output *about = &output->about;
    *about = (kiln_output){ output_name_of(entry->key), .width = b->graph->width, .height = b->graph->height };
    int layout = is_grey(about->name) ? 0 : 1;
    if (!read_choice(b, entry, &channels_row, &layout))
        return false;
    about->channels = channel_counts[layout];
    int srgb = is_color(about->name, about->channels);
    if (!read_choice(b, entry, &encoding_row, &srgb) ||
        !read_size(b, doc_get(entry, "size"), &about->width, &about->height))
        return false;
    about->srgb = srgb;
    const doc *alias = doc_get(entry, "alias");
    if (!(output->alias = doc_get_text(entry, "alias")) && alias)
        return zone_fail_at(b->zone, KILN_BAD_INPUT, doc_place(alias, NULL), "\"alias\" takes text, not %s",
                            doc_kind_name(alias));
    return (output->node = bind_node(b, b->root, entry)) != NO_NODE;
}

static bool add_output(binder *b, const doc *entry)
{
    graph_output output;
    if (!bind_output(b, entry, &output))
        return false;
    if (graph_output_named(b->graph, output.about.name))
        return zone_fail_at(b->zone, KILN_BAD_INPUT, doc_place(entry, NULL),
                            "two outputs are named \"%.80s\"; rename one", output.about.name);
    return graph_add_output(b->zone, b->graph, output);
}

bool bind_outputs(binder *b)
{
    const doc *root = &b->recipe->root, *outputs = doc_get(root, "outputs");
    recipe_graph *graph = b->graph;
    graph->width = graph->height = DEFAULT_SIZE;
    if (!read_size(b, doc_get(root, "size"), &graph->width, &graph->height) || !expect_object(b->zone, outputs))
        return false;
    DOC_FOR_EACH (entry, outputs)
        if (!add_output(b, entry))
            return false;
    return graph->outputs.count || doc_count(doc_get(root, "meshes")) ||
           zone_fail_at(
               b->zone, KILN_BAD_INPUT, doc_place(outputs ? outputs : root, NULL),
               "the recipe has no outputs; add \"outputs\": {\"base_color\": {\"$ref\": \"#/operators/KEY\"}}");
}
