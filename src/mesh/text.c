/* Solid letters. Each outer contour, with the holes in it, becomes a closed shell of its own. */
#include "mesh/normals.h"
#include "mesh/op.h"
#include "mesh/triangulate.h"
#include "mesh/uv_map.h"
#include "ops/outline.h"

enum {
    TEXT_TEXT,
    TEXT_FONT,
    TEXT_FILE,
    TEXT_IS_BOLD,
    TEXT_IS_ITALIC,
    TEXT_SIZE,
    TEXT_DEPTH,
    TEXT_ALIGN,
    TEXT_SPACING,
    TEXT_LINE_HEIGHT,
    TEXT_TOLERANCE
};

#define NO_OWNER UINT32_MAX

typedef struct lettering {
    zone *z;
    outline shapes;
    mesh rings;       /* the contours, as faces */
    double *areas;    /* of each: negative for a hole */
    uint32_t *owners; /* of each: the outer contour of its shell */
    uint32_t *region, *triangles;
    bool is_solid;
} lettering;

static bool lay_out(const mesh_call *call, outline *shapes)
{
    const text_layout layout = { arg_number(call, TEXT_SPACING), arg_number(call, TEXT_LINE_HEIGHT),
                                 arg_number(call, TEXT_ALIGN) / 2, arg_number(call, TEXT_TOLERANCE) };
    return outline_of_text(call->z, call->resource, layout, shapes);
}

static void free_outline(zone *z, outline *shapes)
{
    zone_free(z, shapes->points.items);
    zone_free(z, shapes->contours.items);
}

/* As if every contour were a hole, which makes the most triangles. */
static mesh_size size_for(const outline *shapes)
{
    const double points = (double)shapes->points.count, triangles = 2 * (points + 2 * (double)shapes->contours.count);
    return (mesh_size){ 2 * points, triangles + points, 3 * triangles + 4 * points };
}

static mesh_size predict_text(const mesh_call *call, mesh_size size)
{
    outline shapes;
    if (!lay_out(call, &shapes))
        return size;
    size = mesh_size_add(size, size_for(&shapes), 1);
    free_outline(call->z, &shapes);
    return size;
}

static void add_rings(lettering *l)
{
    for (uint32_t f = 0; f < l->shapes.contours.count; f++) {
        const outline_contour *contour = &l->shapes.contours.items[f];
        for (uint32_t i = 0; i < contour->count; i++) {
            const outline_point p = l->shapes.points.items[contour->first + i];
            mesh_add_corner(&l->rings, mesh_add_vertex(&l->rings, (dvec3){ p.x, p.y, 0 }));
        }
        mesh_end_face(&l->rings, 0);
        l->areas[f] = mesh_face_area_vector(&l->rings, l->rings.positions, f).z;
    }
}

static bool encloses(const mesh *rings, uint32_t ring, dvec3 p)
{
    bool inside = false;
    for (uint32_t c = rings->starts[ring]; c < rings->starts[ring + 1]; c++) {
        const dvec3 a = rings->positions[c], b = rings->positions[mesh_next(rings, ring, c)];
        inside ^= (a.y > p.y) != (b.y > p.y) && p.x < a.x + (p.y - a.y) / (b.y - a.y) * (b.x - a.x);
    }
    return inside;
}

/* The smallest outer contour around a hole. Testing the middle of an edge lets the two touch at a corner. */
static uint32_t owner_of(const lettering *l, uint32_t hole, uint32_t first, uint32_t end)
{
    const dvec3 *points = l->rings.positions + l->rings.starts[hole];
    uint32_t owner = NO_OWNER;
    for (uint32_t f = first; f < end; f++)
        if (l->areas[f] > -l->areas[hole] && (owner == NO_OWNER || l->areas[f] < l->areas[owner]) &&
            encloses(&l->rings, f, dvec3_middle(points[0], points[1])))
            owner = f;
    return owner;
}

/* A point's number is its vertex in front; the one behind follows all those. */
static void add_walls(const lettering *l, uint32_t ring, mesh *m)
{
    const uint32_t behind = l->rings.vertex_count;
    for (uint32_t c = l->rings.starts[ring]; c < l->rings.starts[ring + 1]; c++) {
        const uint32_t next = mesh_next(&l->rings, ring, c);
        MESH_ADD_FACE(m, c, c + behind, next + behind, next);
    }
}

static bool add_shell(const lettering *l, uint32_t outer, uint32_t first, uint32_t end, mesh *m)
{
    const uint32_t behind = l->rings.vertex_count;
    uint32_t ring_count = 1, triangle_count = mesh_sides(&l->rings, outer) - 2;
    l->region[0] = outer;
    for (uint32_t f = first; f < end; f++) {
        if (l->owners[f] == outer) {
            l->region[ring_count++] = f;
            triangle_count += mesh_sides(&l->rings, f) + 2;
        }
    }
    if (!mesh_fill_region(l->z, &l->rings, l->region, ring_count, l->triangles))
        return false;
    for (const uint32_t *t = l->triangles; t < l->triangles + 3 * (size_t)triangle_count; t += 3) {
        mesh_add_face(m, t, 3);
        if (l->is_solid)
            MESH_ADD_FACE(m, t[0] + behind, t[2] + behind, t[1] + behind);
    }
    for (uint32_t i = 0; i < ring_count && l->is_solid; i++)
        add_walls(l, l->region[i], m);
    return true;
}

static bool add_glyphs(const lettering *l, mesh *m)
{
    const outline_contour *contours = l->shapes.contours.items;
    for (uint32_t first = 0, end = 0; first < l->rings.face_count; first = end) {
        while (end < l->rings.face_count && contours[end].glyph == contours[first].glyph)
            end++;
        for (uint32_t f = first; f < end; f++)
            l->owners[f] = l->areas[f] < 0 ? owner_of(l, f, first, end) : NO_OWNER;
        for (uint32_t f = first; f < end; f++)
            if (l->areas[f] > 0 && !add_shell(l, f, first, end, m))
                return false;
    }
    return true;
}

static bool prepare(lettering *l)
{
    const size_t points = l->shapes.points.count, contours = l->shapes.contours.count;
    l->areas = ZONE_NEW(l->z, double, contours);
    l->owners = ZONE_NEW(l->z, uint32_t, contours);
    l->region = ZONE_NEW(l->z, uint32_t, contours);
    l->triangles = ZONE_NEW(l->z, uint32_t, 3 * (points + 2 * contours));
    if (!l->areas || !l->owners || !l->region || !l->triangles ||
        !mesh_allocate(l->z, &l->rings, (mesh_size){ (double)points, (double)contours, (double)points }, 0))
        return false;
    add_rings(l);
    return true;
}

static bool run_text(const mesh_call *call, mesh *m)
{
    const double size = arg_number(call, TEXT_SIZE), depth = arg_number(call, TEXT_DEPTH);
    zone scratch = zone_open_inside(call->z);
    lettering l = { &scratch, .is_solid = depth != 0 };
    const bool ready =
        lay_out(call, &l.shapes) && mesh_allocate(call->z, m, size_for(&l.shapes), 1 << MESH_UV) && prepare(&l);
    for (int side = 1; side >= -1 && ready; side -= 2)
        for (uint32_t v = 0; v < l.rings.vertex_count; v++)
            mesh_add_vertex(
                m, (dvec3){ l.rings.positions[v].x * size, l.rings.positions[v].y * size, side * fabs(depth) / 2 });
    const bool done = ready && add_glyphs(&l, m);
    if (done) {
        const affine identity = affine_identity();
        mesh_project_uvs(m, 0, UV_BOX, &identity);
        free_outline(call->z, &l.shapes);
    }
    return zone_close_inside(&scratch, call->z) && done;
}

static resource_request request_text(const param_value *values)
{
    return (resource_request){ RESOURCE_TEXT, .path = values[TEXT_FILE].text, .text = values[TEXT_TEXT].text,
                               .font = values[TEXT_FONT].text,
                               .options = (values[TEXT_IS_BOLD].lanes[0] ? TEXT_BOLD : 0) |
                                          (values[TEXT_IS_ITALIC].lanes[0] ? TEXT_ITALIC : 0) |
                                          (values[TEXT_SPACING].lanes[0] ? TEXT_NO_LIGATURES : 0) };
}

const mesh_op mesh_op_text = {
    .name = "text",
    .help = "Solid letters that face +Z, with their first baseline at y = 0.",
    .flags = MESH_OP_PRIMITIVE,
    .predict = predict_text,
    .run = run_text,
    .request = request_text,
    .params = {
        [TEXT_TEXT] = { "text", PARAM_TEXT, .flags = PARAM_REQUIRED, .help = "With \\n between lines." },
        [TEXT_FONT] = { "font", PARAM_TEXT, .help = "Installed families, of which the first found is used." },
        [TEXT_FILE] = { "path", PARAM_TEXT,
                        .help = "A font file to use instead, relative to the recipe." },
        [TEXT_IS_BOLD] = { "bold", PARAM_BOOL, .help = "Use the family's bold face." },
        [TEXT_IS_ITALIC] = { "italic", PARAM_BOOL, .help = "Use its italic face." },
        [TEXT_SIZE] = LENGTH_PARAM("size", 1, "Of an em."),
        [TEXT_DEPTH] = LENGTH_PARAM("depth", 0.2f, "Along Z, half on each side of the origin; 0 gives only the front."),
        [TEXT_ALIGN] = { "align", PARAM_CHOICE, { 1 }, .choices = "left|center|right",
                         .help = "Where each line has x = 0." },
        [TEXT_SPACING] = { "spacing", PARAM_SCALAR, { 0 }, -0.25f, 1, .help = "Ems added between letters." },
        [TEXT_LINE_HEIGHT] = LENGTH_PARAM("line_height", 1, "As a multiple of the font's own."),
        [TEXT_TOLERANCE] = { "tolerance", PARAM_SCALAR, { 0.002f }, 1e-5f, 1, PARAM_BOUNDED,
                             .help = "Ems by which a facet may stray from its curve." },
    },
};
