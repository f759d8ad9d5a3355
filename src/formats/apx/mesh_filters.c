/* An object's stack of filters. */
#include "base/maths.h"
#include "formats/apx/models.h"
#include "mesh/uv_map.h"

enum {
    UV_MAP,
    BEVEL,
    MAP_TRANSFORM,
    SMOOTH,
    SMOOTH_GROUP,
    TINT,
    TINT_SHAPE,
    REPLICATE,
    NORMAL_DEFORM,
    CSG,
    GREEBLE,
    INVERT,
    SAVE_POSITIONS
};
enum { EXISTING_UVS = UV_BOX + 1, LARGEST_TINT = 8192 };

typedef struct stack {
    apx_models *m;
    const apx_project *p;
    apx_object *o;
    double smooth_angle;
    bool keeps_normals;  /* those that a CSG gave it */
    unsigned split_sets; /* a bit for each UV set that no longer follows the first */
} stack;

typedef struct filter {
    const xml *element;
    int type;
    uint8_t b[APX_OBJECT_BYTES];
    double t[APX_MATRIX_NUMBERS];
} filter;

static void add(const stack *s, const xml *element, doc step)
{
    doc_add(s->p->keep, &s->o->filters, NULL, doc_placed(step, xml_place(element)));
}

static void skip(const stack *s, const filter *f, const char *name, const char *why)
{
    apx_warn_of(s->m, s->o, f->element, zone_format(s->p->z, "goes without its %s filter: %s", name, why));
}

static double degrees_of_cosine(double cosine)
{
    const double c = CLAMP(cosine, -1, 1);
    return 360 * maths_atan2_turns(sqrt(1 - c * c), c);
}

static void rows_of(const affine *map, double *rows)
{
    const dvec3 columns[4] = { map->x, map->y, map->z, map->origin };
    for (int i = 0; i < 4; i++) {
        rows[i] = columns[i].x;
        rows[4 + i] = columns[i].y;
        rows[8 + i] = columns[i].z;
    }
}

/* The filter's scale, quaternion and translation as a "matrix". Null, with a warning, if that flattens space. */
static doc placement_of(const stack *s, const filter *f, const char *name)
{
    const double *t = f->t, x = t[3], y = t[4], z = t[5], w = t[6];
    const affine turn = { { 1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w) },
                          { 2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w) },
                          { 2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y) },
                          dvec3_from(t + 7) };
    const affine map = affine_then(affine_scaling((dvec3){ 1 + t[0], 1 + t[1], 1 + t[2] }), turn);
    if (!affine_invert(&map, &(affine){ 0 })) {
        skip(s, f, name, "it scales an axis by 0");
        return (doc){ DOC_NULL };
    }
    double rows[APX_MATRIX_NUMBERS];
    rows_of(&map, rows);
    return apx_member("matrix", apx_matrix(s->p, rows));
}

/* ---- Texture coordinates ---- */

static int uv_set_of(const filter *f)
{
    return MIN(f->type == TINT ? f->b[0] : f->b[1] & 15, MESH_UV_CHANNELS - 1);
}

/* Rounding leaves apEx's rings of vertices a hair past their angles, which decides their side of the seam. */
static doc seam_turn(const stack *s)
{
    const int type = s->o->type;
    const bool has_rings = type == APX_SPHERE || type == APX_CYLINDER || type == APX_CONE;
    return APX_VECTOR(s->p, "rotate", 0, has_rings ? -1e-8 : 0, 0);
}

/* kiln's round solids have u a whole turn higher, which a tint, a clamp or a scaling of u can tell. */
static void project_as_apex(const stack *s)
{
    const int type = s->o->type;
    const char *projection = type == APX_SPHERE || type == APX_GEOSPHERE ? "spherical"
                             : type == APX_CYLINDER || type == APX_CONE  ? "cylindrical"
                                                                         : NULL;
    if (projection)
        add(s, s->o->element,
            APX_FILTER(s->p, "uv_map", APX_WORD("projection", projection), seam_turn(s), APX_FLAG("apex", true)));
}

/* In kiln a set that was never written reads as the first; in apEx it stays as the primitive made it. */
static void split_uv_set(stack *s, const filter *f)
{
    const bool reads = f->type == TINT || (f->type == UV_MAP && f->b[0] >= EXISTING_UVS);
    const int set = uv_set_of(f);
    if (!reads || set == 0 || s->split_sets >> set & 1)
        return;
    s->split_sets |= 1u << set;
    add(s, f->element, APX_FILTER(s->p, "uv_map", APX_WORD("projection", "transform"), APX_NUMBER("channel", set)));
}

static void add_uv_map(stack *s, const filter *f)
{
    static const char *const projections[] = { "planar", "spherical", "cylindrical", "box" };
    const apx_project *p = s->p;
    const doc set = APX_NUMBER("channel", uv_set_of(f)), clamp = APX_FLAG("clamp", f->b[1] >> 4);
    if (f->b[0] >= EXISTING_UVS) {
        add(s, f->element,
            APX_FILTER(p, "uv_map", APX_WORD("projection", "transform"), set, clamp,
                       APX_VECTOR(p, "scale", 1 + f->t[0], 1 + f->t[2], 1),
                       APX_VECTOR(p, "translate", f->t[7], f->t[9], 0)));
        return;
    }
    const doc matrix = placement_of(s, f, "UV map"), projection = APX_WORD("projection", projections[f->b[0]]);
    if (matrix.kind == DOC_NULL)
        return;
    add(s, f->element,
        f->b[0] == UV_SPHERICAL || f->b[0] == UV_CYLINDRICAL
            ? APX_FILTER(p, "uv_map", projection, set, clamp, matrix, seam_turn(s), APX_FLAG("apex", true))
            : APX_FILTER(p, "uv_map", projection, set, clamp, matrix));
}

/* ---- Tints, and what they move ---- */

static void add_tint(stack *s, const filter *f)
{
    const apx_texture *t = apx_texture_for(s->m, s->o, xml_word(s->p->z, f->element, "texture"), "tint");
    if (!t)
        return;
    const double size[2] = { MIN(t->width, LARGEST_TINT), MIN(t->height, LARGEST_TINT) };
    s->o->traits |= APX_IS_TINTED;
    add(s, f->element,
        APX_FILTER(s->p, "tint", APX_WORD("texture", t->reference), APX_NUMBER("channel", uv_set_of(f)),
                   APX_NUMBER("gain", 1 + f->b[1]), apx_member("size", doc_of_numbers(s->p->keep, size, 2)),
                   APX_FLAG("apex", true)));
}

static void add_tint_shape(stack *s, const filter *f)
{
    static const char *const shapes[] = { "box", "sphere", "plane" };
    static const char *const blends[] = { "set", "add", "subtract", "multiply" };
    const doc matrix = placement_of(s, f, "tint shape");
    if (matrix.kind == DOC_NULL)
        return;
    s->o->traits |= APX_IS_TINTED;
    add(s, f->element,
        APX_FILTER(s->p, "tint_shape", APX_WORD("shape", shapes[MIN(f->b[0], 2)]),
                   APX_WORD("blend", blends[f->b[1] & 3]), APX_NUMBER("gain", f->b[2] ? 16.0 / f->b[2] : 1e9), matrix));
}

static void add_map_transform(stack *s, const filter *f)
{
    const double *t = f->t;
    const bool turns = !dvec3_is_zero(dvec3_from(t + 3));
    if (s->o->traits & APX_IS_TINTED)
        add(s, f->element,
            APX_FILTER(s->p, "map_transform", APX_VECTOR(s->p, "scale", 1 + t[0], 1 + t[1], 1 + t[2]),
                       APX_VECTOR(s->p, "axis", t[3], turns ? t[4] : 1, t[5]),
                       APX_NUMBER("angle", turns ? 2 * degrees_of_cosine(t[6]) : 0),
                       APX_VECTOR(s->p, "translate", t[7], t[8], t[9])));
}

static void add_normal_deform(stack *s, const filter *f)
{
    if (s->o->traits & APX_IS_TINTED)
        add(s, f->element, APX_FILTER(s->p, "normal_deform", APX_NUMBER("amount", f->b[0] / 255.0 * (f->b[1] - 127))));
}

/* ---- Faces ---- */

static bool is_surface(const stack *s, const filter *f, const char *name)
{
    if (s->o->traits & APX_HAS_CURVE)
        skip(s, f, name, "it holds a curve");
    return !(s->o->traits & APX_HAS_CURVE);
}

static void add_bevel(stack *s, const filter *f)
{
    if (!is_surface(s, f, "bevel"))
        return;
    s->keeps_normals = false;
    add(s, f->element, APX_FILTER(s->p, "bevel", APX_NUMBER("amount", f->b[0] / 255.0)));
}

static void add_smooth(stack *s, const filter *f)
{
    if (f->b[1] && is_surface(s, f, "smooth"))
        add(s, f->element,
            APX_FILTER(s->p, "subdivide", APX_NUMBER("levels", MIN(f->b[1], 32)),
                       APX_WORD("scheme", f->b[0] ? "linear" : "catmull_clark"), APX_WORD("boundary", "pinned")));
}

static void add_greeble(stack *s, const filter *f)
{
    if (is_surface(s, f, "greeble"))
        add(s, f->element,
            APX_FILTER(s->p, "greeble", APX_NUMBER("seed", f->b[0]), APX_NUMBER("height", f->b[1] / 255.0),
                       APX_NUMBER("taper", f->b[2] / 255.0)));
}

static void add_replicate(stack *s, const filter *f)
{
    add(s, f->element,
        APX_FILTER(s->p, "replicate", APX_NUMBER("count", f->b[0]), apx_member("matrix", apx_matrix(s->p, f->t))));
}

static void note_smooth_group(stack *s, const filter *f)
{
    s->smooth_angle = degrees_of_cosine(1 - 2 * f->b[0] / 255.0);
    s->keeps_normals = false;
}

static void add_shading(const stack *s)
{
    if (!s->keeps_normals && s->o->traits & APX_HAS_SURFACE)
        add(s, s->o->element, APX_FILTER(s->p, "smooth_group", APX_NUMBER("angle", s->smooth_angle)));
}

/* The operand in the object's own space and material, right side out. */
static doc operand_of(const stack *s, const apx_object *other, const affine *to_own)
{
    const affine map = affine_then(affine_from_rows(other->matrix), *to_own);
    double rows[APX_MATRIX_NUMBERS];
    rows_of(&map, rows);
    doc operand = apx_placed(s->m, other, rows, affine_determinant(&map) < 0);
    if (s->o->look.material)
        doc_add(s->p->keep, &operand, "material", doc_of_text(s->o->look.material));
    return operand;
}

static void add_csg(stack *s, const filter *f)
{
    static const char *const operations[] = { "union", "difference", "intersection" };
    const apx_object *other = apx_input(s->m, s->o, xml_attribute(xml_child(f->element, "referencedguid"), "value"));
    const affine own = affine_from_rows(s->o->matrix);
    affine to_own;
    if (!other)
        return;
    if ((s->o->traits | other->traits) & (APX_HAS_RIM | APX_HAS_CURVE)) {
        skip(s, f, "CSG", "both meshes must be closed");
    } else if (!affine_invert(&own, &to_own)) {
        skip(s, f, "CSG", "the object is scaled by 0");
    } else {
        const doc operand = operand_of(s, other, &to_own);
        add_shading(s);
        add(s, f->element,
            APX_FILTER(s->p, "csg", APX_WORD("operation", operations[MIN(f->b[1], 2)]), apx_member("with", operand)));
        s->keeps_normals = true;
        s->o->traits |= other->traits;
    }
}

static void add_filter(stack *s, const filter *f)
{
    static void (*const writers[])(stack *, const filter *) = {
        [UV_MAP] = add_uv_map,
        [BEVEL] = add_bevel,
        [MAP_TRANSFORM] = add_map_transform,
        [SMOOTH] = add_smooth,
        [SMOOTH_GROUP] = note_smooth_group,
        [TINT] = add_tint,
        [TINT_SHAPE] = add_tint_shape,
        [REPLICATE] = add_replicate,
        [NORMAL_DEFORM] = add_normal_deform,
        [CSG] = add_csg,
        [GREEBLE] = add_greeble,
    };
    if (f->type >= 0 && f->type < (int)COUNT_OF(writers))
        writers[f->type](s, f);
    else if (f->type != INVERT && f->type != SAVE_POSITIONS) /* which apEx lists and never runs */
        skip(s, f, "unknown", "its type is not one of apEx's thirteen");
}

static void for_each_filter(stack *s, void (*visit)(stack *, const filter *))
{
    zone *z = s->p->z;
    XML_FOR_EACH (element, s->o->element, "Filter") {
        filter f = { element, xml_integer_attribute(z, element, "Type", 0) };
        apx_read_step(s->p, element, f.b, f.t);
        if (apx_integer(s->p, element, "enabled", 1))
            visit(s, &f);
    }
}

void apx_add_filters(apx_models *m, apx_object *o)
{
    stack s = { m, m->p, o };
    project_as_apex(&s);
    for_each_filter(&s, split_uv_set);
    for_each_filter(&s, add_filter);
    add_shading(&s);
}
