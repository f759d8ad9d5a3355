/* apEx's materials are shaders. Each becomes the nearest glTF material, going by the names of its parameters. */
#include "base/text.h"
#include "formats/apx/models.h"

#include <math.h>

enum { TYPE_FLOAT, TYPE_COLOR, TYPE_CULLING = 5, TYPE_FIRST_SLOT = 7, TYPE_LAST_SLOT = 14, TYPE_BLENDING = 15 };
enum { SCOPE_CONSTANT, SCOPE_OBJECT, SCOPE_ANIMATED };
enum { CULL_FRONT = 2, CULL_BACK };
enum { FACTOR_ZERO, FACTOR_ONE, FACTOR_ALPHA = 4 };
enum { VALUE_BYTES = 16 };

typedef struct apx_wardrobe {
    ARRAY(const xml *) elements; /* materials and techniques */
    apx_table by_guid;
    apx_table keys, by_description; /* of the materials written; the second gives their positions */
} wardrobe;

/* What a technique's parameters say for one object. */
typedef struct surface {
    const apx_texture *albedo, *normal, *emission;
    double color[4], roughness, cutoff;
    double modifiers[2]; /* of metalness and roughness */
    int culling, source, destination;
    bool is_lit, is_physical, lacks_albedo, has_environment;
} surface;

typedef struct reader {
    apx_models *m;
    const apx_object *o;
    surface s;
} reader;

bool apx_open_wardrobe(apx_models *m)
{
    zone *z = m->p->z;
    wardrobe *w = m->wardrobe = ZONE_KEEP(z, wardrobe, 1);
    for (const xml *e = m->p->root->first_child; w && e; e = e->next)
        if ((same_text(e->name, "material") || same_text(e->name, "rendertechnique")) && ARRAY_PUSH(z, &w->elements, e))
            apx_table_add(z, &w->by_guid, xml_word(z, e, "GUID"), w->elements.count - 1);
    return !apx_failed(m->p);
}

static const xml *find(const reader *r, const char *name, const char *guid)
{
    const wardrobe *w = r->m->wardrobe;
    const size_t *index = apx_table_find(&w->by_guid, guid);
    if (index && same_text(w->elements.items[*index]->name, name))
        return w->elements.items[*index];
    apx_warn_of(r->m, r->o, r->o->element,
                zone_format(r->m->p->z, "is left plain: the <%s> %.32s is not in the project", name, guid));
    return NULL;
}

/* ---- Reading ---- */

static const char *own_setting(const reader *r, const xml *parameter, const char *name, const char *attribute)
{
    const char *guid = xml_word(r->m->p->z, parameter, "GUID");
    XML_FOR_EACH (data, r->o->element, name)
        if (xml_attribute(data, "paramid") && same_text(xml_attribute(data, "paramid"), guid))
            return xml_attribute(data, attribute);
    return NULL;
}

/* False where a scene animates the value, or it cannot be read. */
static bool read_value(const reader *r, const xml *parameter, uint8_t value[VALUE_BYTES])
{
    const apx_project *p = r->m->p;
    const int scope = apx_integer(p, parameter, "Scope", SCOPE_CONSTANT);
    const char *text = scope == SCOPE_CONSTANT ? xml_word(p->z, parameter, "Value")
                                               : own_setting(r, parameter, "materialparamdata", "valuebase64");
    if (!text || !*text)
        text = xml_word(p->z, parameter, "DefaultValue");
    if (scope == SCOPE_ANIMATED || !*text)
        return false;
    zone trial = zone_open_inside(p->z);
    bytes decoded = { 0 };
    const bool sound = apx_decode_base64(&trial, text, &decoded) && decoded.size;
    memset(value, 0, VALUE_BYTES);
    if (sound)
        memcpy(value, decoded.data, MIN(decoded.size, VALUE_BYTES));
    apx_warn_of(r->m, r->o, r->o->element, apx_problem_in(p, &trial, "has a material value that cannot be read"));
    return sound;
}

/* Everything that is read here lies in 0..1 in glTF. */
static double share_at(const uint8_t *at)
{
    const uint32_t bits = at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16 | (uint32_t)at[3] << 24;
    float number;
    memcpy(&number, &bits, sizeof number);
    return number > 0 ? floor(MIN(number, 1) * 1e6 + 0.5) / 1e6 : 0;
}

static bool is_named(const char *name, const char *one, const char *other)
{
    return same_letters(name, one) || (other && same_letters(name, other));
}

static void read_slot(reader *r, const xml *parameter, const char *name, int slot)
{
    const apx_project *p = r->m->p;
    surface *s = &r->s;
    const char *guid = apx_integer(p, parameter, "Scope", SCOPE_CONSTANT) == SCOPE_CONSTANT
                           ? xml_word(p->z, parameter, "TextureGUID")
                           : own_setting(r, parameter, "materialtexturedata", "textureid");
    const bool is_albedo = s->is_physical ? slot == 0 : is_named(name, "Texture", "Terrain");
    const bool is_normal = s->is_physical ? slot == 1 : is_named(name, "NormalMap", NULL);
    const apx_texture **use = is_albedo                             ? &s->albedo
                              : is_normal                           ? &s->normal
                              : is_named(name, "City Lights", NULL) ? &s->emission
                                                                    : NULL;
    s->has_environment |= is_named(name, "Envmap", NULL) && !apx_is_none(guid);
    s->is_lit |= is_normal || is_named(name, "Terrain", NULL);
    s->lacks_albedo |= is_albedo && apx_is_none(guid);
    if (use && !*use)
        *use = apx_texture_for(r->m, r->o, guid, is_albedo ? "texture" : is_normal ? "normal map" : "lights");
}

static void read_number(surface *s, const char *name, double number)
{
    if (is_named(name, "AlphaTest", "Alpha Test"))
        s->cutoff = number;
    if (is_named(name, "Metalness Modifier", "Roughness Modifier"))
        s->modifiers[is_named(name, "Roughness Modifier", NULL)] = number;
    if (is_named(name, "Specular", "Roughness")) {
        /* Specular is one over a Blinn-Phong exponent e, and roughness is the fourth root of 2 / (e + 2). */
        s->roughness = is_named(name, "Roughness", NULL) ? number : sqrt(sqrt(2 * number / (1 + 2 * number)));
        s->is_lit = true;
    }
}

static void read_parameter(reader *r, const xml *parameter, const char *name)
{
    surface *s = &r->s;
    const int type = apx_integer(r->m->p, parameter, "Type", TYPE_FLOAT);
    uint8_t value[VALUE_BYTES];
    if (type >= TYPE_FIRST_SLOT && type <= TYPE_LAST_SLOT) {
        read_slot(r, parameter, name, type - TYPE_FIRST_SLOT);
    } else if (!read_value(r, parameter, value)) {
        return;
    } else if (type == TYPE_FLOAT) {
        read_number(s, name, share_at(value));
    } else if (type == TYPE_COLOR && is_named(name, "Color", NULL)) {
        for (size_t lane = 0; lane < 4; lane++)
            s->color[lane] = share_at(value + 4 * lane);
    } else if (type == TYPE_CULLING) {
        s->culling = value[0];
    } else if (type == TYPE_BLENDING) {
        s->source = value[0] & 15;
        s->destination = value[0] >> 4;
    }
}

static void note_physical(reader *r, const xml *parameter, const char *name)
{
    (void)parameter;
    r->s.is_physical |= is_named(name, "Metalness Modifier", "Roughness Modifier");
}

static void for_each_parameter(reader *r, const xml *technique, void (*visit)(reader *, const xml *, const char *))
{
    const xml *holders[] = { technique, xml_child(technique, "Pass") };
    for (size_t i = 0; i < COUNT_OF(holders); i++)
        XML_FOR_EACH (parameter, holders[i], "Parameter")
            visit(r, parameter, xml_word(r->m->p->z, parameter, "Name"));
}

/* ---- Writing ---- */

typedef struct writer {
    apx_project *p;
    const char *key;
    place where;
    doc entry;
} writer;

static void put(writer *w, const char *member, doc value)
{
    doc_add(w->p->keep, &w->entry, member, value);
}

/* A member that is a formula of the texture `a` and the constant `b`. */
static void put_formula(writer *w, const char *member, const char *code, const apx_texture *a, const double *b)
{
    zone *z = w->p->keep;
    doc parameters = EMPTY_OBJECT;
    doc_add(z, &parameters, "a", doc_of_text(a->reference));
    if (b)
        doc_add(z, &parameters, "b", doc_of_numbers(z, b, 4));
    doc_add(z, &parameters, "code", doc_of_text(code));
    const char *key = zone_format(w->p->z, "%s_%s", w->key, member);
    put(w, member, doc_of_text(apx_add_operator(w->p, key, "expression", parameters, w->where)));
}

static bool is_blended(const surface *s)
{
    return s->destination != FACTOR_ZERO;
}

/* glTF cannot add light to what lies behind. The nearest is to cover it as much as the light is bright. */
static bool is_additive(const surface *s)
{
    return s->destination == FACTOR_ONE;
}

static void put_plain_color(writer *w, const surface *s)
{
    const double *c = s->color, brightness = MAX(c[0], MAX(c[1], c[2]));
    const double level = s->lacks_albedo && !s->has_environment ? 0 : 1; /* an empty slot reads as 0 */
    const double gain = is_additive(s) && brightness > 0 ? level / brightness : level;
    const double alpha = is_additive(s) && s->source != FACTOR_ALPHA ? 1 : c[3];
    put(w, "base_color", doc_of_numbers(w->p->keep, (double[]){ gain * c[0], gain * c[1], gain * c[2] }, 3));
    if (is_blended(s))
        put(w, "opacity", doc_of_number(level * alpha * (is_additive(s) ? brightness : 1)));
}

static void put_textured_color(writer *w, const surface *s)
{
    const double *c = s->color;
    if (is_additive(s)) {
        put_formula(w, "base_color", "a * b / max(max(a.r * b.r, a.g * b.g), max(a.b * b.b, 0.001))", s->albedo, c);
        put_formula(w, "opacity",
                    s->source == FACTOR_ALPHA ? "a.a * b.a * max(max(a.r * b.r, a.g * b.g), a.b * b.b)"
                                              : "max(max(a.r * b.r, a.g * b.g), a.b * b.b)",
                    s->albedo, c);
        return;
    }
    if (c[0] == 1 && c[1] == 1 && c[2] == 1)
        put(w, "base_color", doc_of_text(s->albedo->reference));
    else
        put_formula(w, "base_color", "a * b", s->albedo, c);
    if (!s->is_physical && (is_blended(s) || s->cutoff > 0))
        put_formula(w, "opacity", "a.a * b.a", s->albedo, c);
    if (!s->is_physical && !is_blended(s) && s->cutoff > 0)
        put(w, "alpha_cutoff", doc_of_number(s->cutoff));
}

/* The modifier scales alpha up to its own middle, and from there lifts it to 1. */
static void put_modified_alpha(writer *w, const char *member, const apx_texture *texture, double modifier)
{
    const double middle = 127 / 255.0, lift = MAX(modifier - middle, 0) / (1 - middle);
    if (texture)
        put_formula(w, member, "a.a * b.x + b.y", texture,
                    (double[4]){ lift > 0 ? 1 - lift : modifier / middle, lift });
    else
        put(w, member, doc_of_number(lift));
}

static void put_lighting(writer *w, const surface *s)
{
    if (s->is_physical) {
        put_modified_alpha(w, "metallic", s->albedo, s->modifiers[0]);
        put_modified_alpha(w, "roughness", s->normal, s->modifiers[1]);
    } else {
        put(w, "roughness", doc_of_number(s->roughness));
        if (s->has_environment && !s->albedo)
            put(w, "metallic", doc_of_number(1));
    }
    /* apEx's red runs against u, and its black is flat. */
    if (s->normal)
        put_formula(w, "normal", "a.r + a.g + a.b > 0 ? vec3(1 - a.r, a.g, a.b) : vec3(0.5, 0.5, 1)", s->normal, NULL);
    if (s->emission)
        put(w, "emission", doc_of_text(s->emission->reference));
}

static void put_surface(writer *w, const surface *s)
{
    (s->albedo ? put_textured_color : put_plain_color)(w, s);
    if (s->is_lit || s->is_physical)
        put_lighting(w, s);
    else
        put(w, "unlit", doc_of_bool(true));
    if (s->culling != CULL_FRONT && s->culling != CULL_BACK)
        put(w, "double_sided", doc_of_bool(true));
    const apx_texture *sized = s->albedo ? s->albedo : s->normal ? s->normal : s->emission;
    if (sized)
        put(w, "size", doc_of_numbers(w->p->keep, (double[]){ sized->width, sized->height }, 2));
}

static const char *output_of(const apx_texture *texture)
{
    return texture && texture->output ? texture->output : "";
}

/* Objects whose surfaces have the same description share a material. */
static const char *describe(zone *z, const surface *s)
{
    return zone_format(z, "%s\n%s\n%s\n%g %g %g %g %g %g %g %g %d %d %d %d%d%d%d", output_of(s->albedo),
                       output_of(s->normal), output_of(s->emission), s->color[0], s->color[1], s->color[2], s->color[3],
                       s->roughness, s->cutoff, s->modifiers[0], s->modifiers[1], s->culling, s->source, s->destination,
                       s->is_lit, s->is_physical, s->lacks_albedo, s->has_environment);
}

static const char *material_for(apx_models *m, const surface *s, const xml *material)
{
    apx_project *p = m->p;
    wardrobe *all = m->wardrobe;
    const char *description = describe(p->z, s);
    const size_t *known = description ? apx_table_find(&all->by_description, description) : NULL;
    if (apx_failed(p))
        return NULL;
    if (known)
        return zone_format(p->keep, "#/materials/%s", m->materials.items[*known].key);
    const char *name = apx_plain_name(p, s->albedo ? output_of(s->albedo) : xml_word(p->z, material, "Name"));
    writer w = { p, apx_unique_name(p, &all->keys, *name ? name : "plain"), xml_place(material), EMPTY_OBJECT };
    put_surface(&w, s);
    apx_table_add(p->z, &all->by_description, description, m->materials.count);
    doc_add(p->keep, &m->materials, w.key, doc_placed(w.entry, w.where));
    return zone_format(p->keep, "#/materials/%s", w.key);
}

apx_look apx_look_of(apx_models *m, const apx_object *o)
{
    reader r = { m, o, { .color = { 1, 1, 1, 1 }, 0.5, .modifiers = { 127 / 255.0, 127 / 255.0 }, CULL_BACK } };
    const char *guid = xml_attribute(xml_child(o->element, "Material"), "GUID");
    if (guid && same_text(guid, "DEFAULTMATERIAL!DEFAULTMATERIAL!"))
        return (apx_look){ .hidden = true };
    const xml *material = apx_is_none(guid) ? NULL : find(&r, "material", guid);
    if (material && !xml_child(material, "Tech"))
        return (apx_look){ .hidden = true };
    /* Later techniques draw shadows. */
    const xml *technique = material ? find(&r, "rendertechnique", xml_word(m->p->z, material, "Tech")) : NULL;
    r.s.is_lit = !technique;
    for_each_parameter(&r, technique, note_physical);
    for_each_parameter(&r, technique, read_parameter);
    return (apx_look){ material_for(m, &r.s, material), .shows_back = r.s.culling == CULL_FRONT };
}
