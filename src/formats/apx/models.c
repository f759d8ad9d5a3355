/* Each object becomes a mesh in its own space, and each model a mesh that gathers the objects that are drawn. */
#include "formats/apx/models.h"

#include "mesh/space.h"

/* The walk recurses, and so needs a bound that any thread's stack can hold. */
enum { LONGEST_CHAIN = 100 };

bool apx_is_none(const char *guid)
{
    return !guid || !*guid || same_text(guid, "NONENONENONENONENONENONENONENONE");
}

static const char *kept(const apx_project *p, const char *text)
{
    return zone_keep_text(p->keep, text, strlen(text));
}

void apx_warn_of(const apx_models *m, const apx_object *o, const xml *where, const char *what)
{
    if (what)
        apx_warn(m->p, xml_place(where), "the object \"%.40s\" (%.32s) of model \"%.40s\" %s",
                 xml_word(m->p->z, o->element, "Name"), o->guid, m->name, what);
}

/* ---- Reading ---- */

const xml *apx_indexed_child(const apx_project *p, const xml *parent, const char *name, int index)
{
    XML_FOR_EACH (child, parent, name)
        if (xml_integer_attribute(p->z, child, "index", -1) == index)
            return child;
    return NULL;
}

double apx_half_value(const apx_project *p, const xml *element)
{
    return apx_half_of_bits(xml_integer_attribute(p->z, element, "value", 0));
}

void apx_read_step(const apx_project *p, const xml *element, uint8_t *values, double *halves)
{
    for (int i = 0; values && i < APX_OBJECT_BYTES; i++)
        values[i] = (uint8_t)xml_integer_attribute(p->z, apx_indexed_child(p, element, "parameter", i), "value", 0);
    for (int i = 0; halves && i < APX_MATRIX_NUMBERS; i++)
        halves[i] = apx_half_value(p, apx_indexed_child(p, element, "transformation", i));
}

static void read_object(apx_models *m, const xml *element)
{
    zone *z = m->p->z;
    apx_object o = { element, xml_word(z, element, "GUID"), xml_integer_attribute(z, element, "Type", 0),
                     .filters = EMPTY_ARRAY };
    apx_read_step(m->p, element, NULL, o.matrix);
    if (!xml_child(element, "transformation"))
        o.matrix[0] = o.matrix[5] = o.matrix[10] = 1;
    if (ARRAY_PUSH(z, &m->objects, o))
        apx_table_add(z, &m->by_guid, o.guid, m->objects.count - 1);
}

const apx_texture *apx_texture_for(const apx_models *m, const apx_object *o, const char *guid, const char *purpose)
{
    if (apx_is_none(guid))
        return NULL;
    const apx_texture *texture = apx_find_texture(m->p, guid);
    if (texture && !texture->problem)
        return texture;
    apx_warn_of(m, o, o->element,
                zone_format(m->p->z, "goes without its %.40s: %.32s %s", purpose, guid,
                            texture ? "cannot be baked" : "is not a Save of this project"));
    return NULL;
}

/* ---- Writing ---- */

doc apx_step(const apx_project *p, const char *kind, const char *name, const doc *parameters, size_t count)
{
    doc step = EMPTY_OBJECT, members = EMPTY_OBJECT;
    for (size_t i = 0; i < count; i++)
        doc_add(p->keep, &members, parameters[i].key, parameters[i]);
    doc_add(p->keep, &step, kind, doc_of_text(name));
    if (count)
        doc_add(p->keep, &step, "parameters", members);
    return step;
}

doc apx_matrix(const apx_project *p, const double *numbers)
{
    doc rows = EMPTY_ARRAY;
    for (size_t row = 0; row < 3; row++)
        doc_add(p->keep, &rows, NULL, doc_of_numbers(p->keep, numbers + 4 * row, 4));
    return rows;
}

static bool is_identity(const double *matrix)
{
    for (int i = 0; i < APX_MATRIX_NUMBERS; i++)
        if (matrix[i] != (i % 5 == 0))
            return false;
    return true;
}

doc apx_placed(const apx_models *m, const apx_object *o, const double *matrix, bool inside_out)
{
    const apx_project *p = m->p;
    const affine map = affine_from_rows(matrix);
    doc filters = EMPTY_ARRAY, copy = APX_PRIMITIVE(p, "copy", APX_WORD("mesh", o->reference));
    if (!is_identity(matrix))
        doc_add(p->keep, &filters, NULL, APX_FILTER(p, "transform", apx_member("matrix", apx_matrix(p, matrix))));
    /* A mirror turns a mesh inside out in apEx, and not in kiln. */
    if (inside_out != (affine_determinant(&map) < 0))
        doc_add(p->keep, &filters, NULL, apx_step(p, "filter", "invert", NULL, 0));
    if (filters.count)
        doc_add(p->keep, &copy, "filters", filters);
    return doc_placed(copy, xml_place(o->element));
}

static const char *add_mesh(apx_models *m, const char *key, doc entry, const xml *element)
{
    const apx_project *p = m->p;
    const char *guid = xml_word(p->z, element, "GUID");
    if (*guid)
        doc_add(p->keep, &entry, "alias", doc_of_text(kept(p, guid)));
    doc_add(p->keep, &m->meshes, key, doc_placed(entry, xml_place(element)));
    return zone_format(p->keep, "#/meshes/%s", key);
}

/* ---- The walk ---- */

static void write_object(apx_models *m, apx_object *o)
{
    apx_project *p = m->p;
    doc entry = apx_primitive(m, o);
    if (entry.kind == DOC_NULL || !(o->traits & (APX_HAS_SURFACE | APX_HAS_CURVE)))
        return;
    if (o->type != APX_CLONE) {
        if (o->traits & APX_HAS_SURFACE)
            o->look = apx_look_of(m, o);
        apx_add_filters(m, o);
    }
    if (o->filters.count)
        doc_add(p->keep, &entry, "filters", o->filters);
    if (o->look.material)
        doc_add(p->keep, &entry, "material", doc_of_text(o->look.material));
    const char *name = apx_plain_name(p, xml_word(p->z, o->element, "Name"));
    const char *key = zone_format(p->z, "%s_%s", apx_plain_name(p, m->name), *name ? name : "object");
    o->reference = add_mesh(m, apx_unique_name(p, &m->mesh_keys, key), entry, o->element);
}

static const apx_object *finished(apx_models *m, apx_object *o)
{
    if (!o->is_started && !apx_failed(m->p)) {
        o->is_started = true;
        m->depth++;
        write_object(m, o);
        m->depth--;
        o->is_finished = true;
    }
    return o->reference ? o : NULL;
}

static const apx_object *follow(apx_models *m, const apx_object *user, const char *guid)
{
    if (apx_is_none(guid))
        return NULL;
    const size_t *index = apx_table_find(&m->by_guid, guid);
    apx_object *o = index ? &m->objects.items[*index] : NULL;
    const char *problem = !o                          ? "is not in the model"
                          : o->is_finished            ? NULL
                          : o->is_started             ? "depends on it in turn, which makes a cycle"
                          : m->depth >= LONGEST_CHAIN ? "lies more than 100 objects deep"
                                                      : NULL;
    if (o && !problem)
        return finished(m, o);
    apx_warn_of(m, user, user->element, zone_format(m->p->z, "goes without the object %.32s, which %s", guid, problem));
    return NULL;
}

const apx_object *apx_input(apx_models *m, const apx_object *user, const char *guid)
{
    const apx_object *o = follow(m, user, guid);
    return o && o->type != APX_CLONE ? o : NULL;
}

static bool is_drawn(const apx_object *o)
{
    return o && o->traits & APX_HAS_SURFACE && !o->look.hidden;
}

doc apx_members(apx_models *m, apx_object *o)
{
    const bool is_clone = o->type == APX_CLONE;
    doc members = EMPTY_ARRAY;
    apx_table seen = { 0 };
    XML_FOR_EACH (child, o->element, "clonedobject") {
        const char *guid = xml_trimmed(m->p->z, child);
        if (apx_table_find(&seen, guid) || !apx_table_add(m->p->z, &seen, guid, 0))
            continue;
        const apx_object *member = (is_clone ? follow : apx_input)(m, o, guid);
        if (!member || (is_clone && !is_drawn(member)))
            continue;
        o->traits |= member->traits;
        doc_add(m->p->keep, &members, NULL, apx_placed(m, member, member->matrix, is_clone && member->look.shows_back));
    }
    return members;
}

static void add_model(apx_models *m, const xml *element, const char *name)
{
    apx_project *p = m->p;
    m->name = name;
    m->objects.count = 0;
    m->by_guid = (apx_table){ 0 };
    XML_FOR_EACH (object, element, "Object")
        read_object(m, object);
    doc parts = EMPTY_ARRAY, node = EMPTY_OBJECT;
    for (size_t i = 0; i < m->objects.count; i++) {
        const apx_object *o = finished(m, &m->objects.items[i]);
        if (is_drawn(o))
            doc_add(p->keep, &parts, NULL, apx_placed(m, o, o->matrix, o->look.shows_back));
    }
    const char *reference = add_mesh(m, name, APX_PRIMITIVE(p, "merge", apx_member("meshes", parts)), element);
    doc_add(p->keep, &node, "mesh", doc_of_text(reference));
    doc_add(p->keep, &m->scene, name, node);
}

bool apx_add_models(apx_models *m)
{
    apx_project *p = m->p;
    m->meshes = m->materials = m->scene = EMPTY_OBJECT;
    /* Models have the first choice of names. */
    ARRAY(const char *) names = { 0 };
    XML_FOR_EACH (element, p->root, "model") {
        const char *name = xml_word(p->z, element, "Name");
        name = apx_unique_name(p, &m->mesh_keys, *name ? name : "model");
        if (!ARRAY_PUSH(p->z, &names, name))
            return false;
    }
    if (!apx_open_wardrobe(m))
        return false;
    const xml *element = xml_child(p->root, "model");
    for (size_t i = 0; i < names.count && !apx_failed(p); i++, element = xml_find(element->next, "model"))
        add_model(m, element, names.items[i]);
    return !apx_failed(p);
}
