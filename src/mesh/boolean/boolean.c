#include "mesh/boolean/boolean.h"

#include "mesh/boolean/parts.h"
#include "mesh/boolean/solid.h"
#include "mesh/boolean/soup.h"

/* The arrays behind a solid that is made of pieces of an operand. Its sources name the operand's triangles. */
typedef boolean_result piece;

/* For solids whose parts do not overlap. */
static bool combine(zone *z, boolean_operation operation, const boolean_solid solids[2], boolean_result *result)
{
    zone work = zone_open_inside(z);
    job j;
    soup s;
    const bool ok = job_start(&j, &work, operation, &solids[0], &solids[1]) && nudge_flush_faces(&j) && cut_faces(&j) &&
                    weld_vertices(&j) && soup_start(&s, &j) && fill_outlines(&s) && tidy_slivers(&s) &&
                    simplify_flats(&s) && stitch_result(&s, z, result);
    return zone_close_inside(&work, z) && ok;
}

static boolean_solid solid_of(const piece *p, const boolean_solid *operand)
{
    return (boolean_solid){ operand->name,           p->positions,      p->triangles,
                            p->vertex_count,         p->triangle_count, p->attributes,
                            operand->attribute_count };
}

static void trace_sources(boolean_result *result, const piece pieces[2])
{
    for (size_t i = 0; i < result->triangle_count; i++) {
        boolean_source *source = &result->sources[i];
        if (pieces[source->operand].sources)
            source->triangle = pieces[source->operand].sources[source->triangle].triangle;
    }
}

/* `numbers` holds each vertex's index in its piece, plus one. No vertex is in two layers. */
static void add_to_piece(piece *p, const boolean_solid *solid, uint32_t triangle, const uint32_t *numbers)
{
    const size_t index = p->triangle_count++, width = 3 * solid->attribute_count;
    p->sources[index].triangle = triangle;
    for (size_t i = 0; i < 3; i++) {
        const size_t v = solid->triangles[3 * (size_t)triangle + i], number = numbers[v] - 1;
        p->triangles[3 * index + i] = number;
        memcpy(p->positions + 3 * number, solid->positions + 3 * v, 3 * sizeof(double));
    }
    if (width)
        memcpy(p->attributes + index * width, solid->attributes + triangle * width, width * sizeof(float));
}

static bool split_layers(zone *z, const boolean_solid *solid, const uint32_t *layers, piece *pieces, size_t count)
{
    uint32_t *numbers = ZONE_NEW(z, uint32_t, solid->vertex_count);
    if (!numbers)
        return false;
    for (size_t corner = 0; corner < 3 * solid->triangle_count; corner++) {
        piece *p = &pieces[layers[corner / 3]];
        p->triangle_count += corner % 3 == 0;
        if (!numbers[solid->triangles[corner]])
            numbers[solid->triangles[corner]] = ++p->vertex_count;
    }
    for (piece *p = pieces; p < pieces + count; p++) {
        if (!result_allocate(z, p, p->vertex_count, p->triangle_count, solid->attribute_count))
            return false;
        p->triangle_count = 0;
    }
    for (uint32_t i = 0; i < solid->triangle_count; i++)
        add_to_piece(&pieces[layers[i]], solid, i, numbers);
    zone_free(z, numbers);
    return true;
}

/* Unites the pieces two by two, which leaves the whole in the first. */
static bool unite_pieces(zone *z, const boolean_solid *operand, piece *pieces, size_t count)
{
    for (size_t step = 1; step < count; step *= 2) {
        for (size_t i = 0; i + step < count; i += 2 * step) {
            piece pair[2] = { pieces[i], pieces[i + step] };
            const boolean_solid solids[2] = { solid_of(&pair[0], operand), solid_of(&pair[1], operand) };
            if (!combine(z, BOOLEAN_UNION, solids, &pieces[i]))
                return false;
            trace_sources(&pieces[i], pair);
            result_free(z, &pair[0]);
            result_free(z, &pair[1]);
        }
    }
    return true;
}

/* If parts of the solid may overlap, replaces it with their union, which `whole` then holds. */
static bool unite_parts(zone *z, boolean_solid *solid, piece *whole)
{
    uint32_t *layers, count;
    if (!solid_join_seams(z, solid) || !parts_find_layers(z, solid, &layers, &count))
        return false;
    if (!layers)
        return true;
    piece *pieces = ZONE_NEW(z, piece, count);
    if (!pieces || !split_layers(z, solid, layers, pieces, count) || !unite_pieces(z, solid, pieces, count))
        return false;
    *whole = pieces[0];
    *solid = solid_of(whole, solid);
    return true;
}

bool boolean_combine(zone *z, boolean_operation operation, const boolean_solid *a, const boolean_solid *b,
                     boolean_result *result)
{
    boolean_solid solids[2] = { *a, *b };
    solids[0].name = a->name ? a->name : "the first operand";
    solids[1].name = b->name ? b->name : "the second operand";
    *result = (boolean_result){ 0 };
    if (!solid_check(z, &solids[0]) || !solid_check(z, &solids[1]))
        return false;
    zone work = zone_open_inside(z);
    piece wholes[2] = { 0 };
    const bool ok = unite_parts(&work, &solids[0], &wholes[0]) && unite_parts(&work, &solids[1], &wholes[1]) &&
                    combine(z, operation, solids, result);
    if (ok)
        trace_sources(result, wholes);
    else
        result_free(z, result);
    return zone_close_inside(&work, z) && ok;
}
