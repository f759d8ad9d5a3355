/* What an object starts from. `b` is always its parameter bytes. */
#include "formats/apx/models.h"
#include "ops/outline.h"

#define NOTHING ((doc){ DOC_NULL })

static doc left_out(const apx_models *m, const apx_object *o, const char *why)
{
    apx_warn_of(m, o, o->element, why ? zone_format(m->p->z, "is left out: %s", why) : NULL);
    return NOTHING;
}

static const apx_object *parent_of(apx_models *m, const apx_object *o, int index)
{
    return apx_input(m, o, xml_attribute(apx_indexed_child(m->p, o->element, "parentguid", index), "value"));
}

static doc ring_solid(const apx_models *m, apx_object *o, const uint8_t *b)
{
    const apx_project *p = m->p;
    const double top = (b[2] + 1) / 256.0, bottom = b[3] / 256.0;
    const doc segments = APX_NUMBER("segments", b[0]), rings = APX_NUMBER("rings", MAX(b[1], 1));
    if (b[0] < 3)
        return left_out(m, o, "it has fewer than three sides");
    if (o->type == APX_CYLINDER) {
        o->traits |= b[2] ? 0 : APX_HAS_RIM;
        return APX_PRIMITIVE(p, "cylinder", segments, rings, APX_FLAG("caps", b[2]));
    }
    if (o->type == APX_CONE) {
        o->traits |= b[3] ? 0 : APX_HAS_RIM;
        return APX_PRIMITIVE(p, "cone", segments, rings, APX_NUMBER("top", top), APX_FLAG("caps", b[3]));
    }
    if (bottom > top)
        return left_out(m, o, "its bottom is cut above its top");
    o->traits |= b[4] || (bottom == 0 && top == 1) ? 0 : APX_HAS_RIM;
    return APX_PRIMITIVE(p, "sphere", segments, APX_NUMBER("rings", MAX(b[1] - 1, 1)), APX_NUMBER("bottom", bottom),
                         APX_NUMBER("top", top), APX_FLAG("caps", b[4]));
}

static doc curve(const apx_models *m, apx_object *o, const uint8_t *b)
{
    const bool is_arc = o->type == APX_ARC;
    o->traits = APX_HAS_CURVE;
    if (b[0] + (is_arc && b[2]) < 2)
        return left_out(m, o, "it has fewer than two points");
    if (!is_arc)
        return APX_PRIMITIVE(m->p, "line", APX_NUMBER("segments", b[0] - 1));
    return APX_PRIMITIVE(m->p, "arc", APX_NUMBER("segments", b[0]), APX_NUMBER("angle", 360.0 * b[1] / 255),
                         APX_WORD("end", b[2] ? "point" : "short"));
}

static doc loft(apx_models *m, apx_object *o, const uint8_t *b)
{
    const apx_project *p = m->p;
    const apx_object *path = parent_of(m, o, 0), *slice = parent_of(m, o, 1);
    if (!path || !slice)
        return NOTHING;
    o->traits |= b[2] && b[3] ? 0 : APX_HAS_RIM;
    return APX_PRIMITIVE(
        p, "loft", APX_WORD("path", path->reference), APX_WORD("slice", slice->reference),
        APX_WORD("path_ends", b[2] ? "closed" : "open"), APX_WORD("slice_ends", b[3] ? "closed" : "open"),
        APX_NUMBER("twist", b[4] ? (b[4] + 1) * 360.0 / 32 : 0), APX_NUMBER("start_scale", b[5] / 255.0),
        APX_NUMBER("end_scale", b[6] / 255.0), apx_member("path_matrix", apx_matrix(p, path->matrix)),
        apx_member("slice_matrix", apx_matrix(p, slice->matrix)), APX_FLAG("apex", true));
}

static doc copy(apx_models *m, apx_object *o)
{
    const apx_object *source = parent_of(m, o, 0);
    if (!source)
        return NOTHING;
    o->traits = source->traits;
    return APX_PRIMITIVE(m->p, "copy", APX_WORD("mesh", source->reference));
}

static doc gathering(apx_models *m, apx_object *o)
{
    o->traits = 0;
    const doc members = apx_members(m, o);
    return APX_PRIMITIVE(m->p, "merge", apx_member("meshes", members));
}

static doc scatter(apx_models *m, apx_object *o, const uint8_t *b)
{
    static const char *const channels[] = { "red", "green", "blue", "alpha" };
    static const char *const orientations[] = { "fixed", "normal", "spin", "tumble" };
    const apx_project *p = m->p;
    const apx_object *item = parent_of(m, o, 0), *host = parent_of(m, o, 1);
    if (!item || !host)
        return NOTHING;
    o->traits = item->traits;
    return APX_PRIMITIVE(p, "scatter", APX_WORD("item", item->reference), APX_WORD("host", host->reference),
                         APX_NUMBER("seed", b[2]), APX_NUMBER("vertices", b[3] / 255.0),
                         APX_NUMBER("edges", b[4] / 255.0), APX_NUMBER("faces", b[5] / 255.0),
                         APX_NUMBER("extra", b[6]), APX_WORD("thinning", channels[b[7] & 3]),
                         APX_WORD("orientation", orientations[b[8] & 3]), APX_NUMBER("spread", MIN(b[9], 254) / 255.0),
                         APX_FLAG("stretch", b[10]), APX_WORD("stunting", channels[b[11] & 3]),
                         APX_NUMBER("offset", apx_half_value(p, xml_child(o->element, "floatparameter"))),
                         apx_member("item_matrix", apx_matrix(p, item->matrix)),
                         apx_member("host_matrix", apx_matrix(p, host->matrix)), APX_FLAG("apex", true));
}

/* The middle of the letters' range in x, which is taken to include 0. False if they leave no mark. */
static bool find_middle(zone *z, const shaped_text *shaped, double tolerance, double *middle)
{
    outline shapes;
    if (!outline_of_text(z, shaped, (text_layout){ .line_height = 1, .tolerance = tolerance }, &shapes))
        return false;
    double low = 0, high = 0;
    for (size_t i = 0; i < shapes.points.count; i++) {
        low = MIN(low, shapes.points.items[i].x);
        high = MAX(high, shapes.points.items[i].x);
    }
    *middle = (low + high) / 2;
    return shapes.points.count > 0;
}

static doc text(const apx_models *m, apx_object *o, const uint8_t *b)
{
    static const double cell = 32, unit = 0.1;
    apx_project *p = m->p;
    zone trial = zone_open_inside(p->z);
    const char *font = apx_font(p, b[0], o->element), *line = apx_line(p, &trial, o->element, "Text");
    const shaped_text *shaped = apx_preload(p, &trial, (resource_request){ RESOURCE_TEXT, .text = line, .font = font });
    const double em = shaped ? cell / MAX(shaped->ascent + shaped->descent, 0.1) : 1;
    const double tolerance = CLAMP((b[1] / 255.0 + 0.001) / em, 1e-4, 1);
    double middle = 0;
    const bool has_ink = shaped && find_middle(&trial, shaped, tolerance, &middle);
    const char *problem = apx_problem_in(p, &trial, "its text cannot be drawn");
    if (!has_ink)
        return left_out(m, o, problem);
    doc_add(p->keep, &o->filters, NULL,
            APX_FILTER(p, "transform", APX_VECTOR(p, "translate", -middle * em * unit, 0, 0.5)));
    doc_add(p->keep, &o->filters, NULL,
            APX_FILTER(p, "uv_map", APX_WORD("projection", "transform"), APX_NUMBER("scale", 0)));
    return APX_PRIMITIVE(p, "text", APX_WORD("text", line), APX_WORD("font", font), APX_NUMBER("size", em * unit),
                         APX_NUMBER("depth", 1), APX_WORD("align", "left"), APX_NUMBER("tolerance", tolerance));
}

doc apx_primitive(apx_models *m, apx_object *o)
{
    uint8_t b[APX_OBJECT_BYTES];
    apx_read_step(m->p, o->element, b, NULL);
    o->traits = APX_HAS_SURFACE;
    switch (o->type) {
    case APX_CUBE:
        return apx_step(m->p, "primitive", "cube", NULL, 0);
    case APX_PLANE:
        o->traits |= APX_HAS_RIM;
        return b[0] && b[1] ? APX_PRIMITIVE(m->p, "plane", APX_NUMBER("columns", b[0]), APX_NUMBER("rows", b[1]))
                            : left_out(m, o, "it has no cells");
    case APX_SPHERE:
    case APX_CYLINDER:
    case APX_CONE:
        return ring_solid(m, o, b);
    case APX_GEOSPHERE:
        return APX_PRIMITIVE(m->p, "geosphere", APX_NUMBER("levels", MIN(b[0], 32)));
    case APX_ARC:
    case APX_LINE:
        return curve(m, o, b);
    case APX_LOFT:
        return loft(m, o, b);
    case APX_COPY:
        return copy(m, o);
    case APX_CLONE:
    case APX_MERGE:
        return gathering(m, o);
    case APX_SCATTER:
        return scatter(m, o, b);
    case APX_TEXT:
        return text(m, o, b);
    case APX_SPLINE:
        return left_out(m, o, "it is a spline, whose keys apEx does not save");
    case APX_TREE:
    case APX_LEAVES:
        return left_out(m, o, "kiln does not grow apEx's trees or their leaves");
    case APX_MARCHED:
        return left_out(m, o, "it is a marched mesh, which apEx does not build either");
    case APX_STORED:
    case APX_STORED_MINI:
        return left_out(m, o, "it is an imported mesh; export the recipe and add the original with \"file\"");
    default:
        return left_out(m, o, zone_format(m->p->z, "its type, %d, is not one that kiln knows", o->type));
    }
}
