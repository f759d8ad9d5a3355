#include "formats/obj_read.h"

#include "base/array.h"
#include "base/hash.h"
#include "formats/code_page.h"
#include "formats/encoding.h"
#include "mesh/color.h"
#include "mesh/normals.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

/* The three lists that a corner may index, in the order of "1/2/3". */
enum { POSITIONS, UVS, NORMALS, LIST_COUNT };

typedef struct obj_corner {
    uint32_t indices[LIST_COUNT]; /* from 1; 0 if absent */
} obj_corner;

typedef struct obj_face {
    uint32_t end;
    uint16_t material;
} obj_face;

typedef struct obj_list {
    ARRAY(dvec3) values;
    uint32_t highest; /* that a corner asks for, which is checked last since it may come later in the file */
    place asked_at;
} obj_list;

typedef struct word {
    const char *text;
    int length;
} word;

typedef struct reader {
    zone *z;
    const char *at, *end, *line_start;
    int line;
    obj_list lists[LIST_COUNT];
    ARRAY(dvec3) colors; /* of the first so many vertices */
    ARRAY(obj_corner) corners;
    ARRAY(obj_face) faces;
    ARRAY(const char *) materials;
    hash_index material_index;
    uint16_t material;
    bool has_statement;
} reader;

static const char *const list_names[LIST_COUNT] = { "vertex", "texture coordinate", "normal" };

static place place_of(const reader *r, word w)
{
    return (place){ r->line, (int)MIN(w.text - r->line_start, INT32_MAX - 1) + 1, NULL };
}

static bool is_line_end(const reader *r, const char *at)
{
    return at == r->end || *at == '\n' || *at == '\r';
}

static bool is_continuation(const reader *r, const char *at)
{
    return *at == '\\' && is_line_end(r, at + 1);
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\f' || c == '\v';
}

static void next_line(reader *r)
{
    while (!is_line_end(r, r->at))
        r->at++;
    if (r->at < r->end)
        r->at += r->end - r->at > 1 && r->at[0] == '\r' && r->at[1] == '\n' ? 2 : 1;
    r->line_start = r->at;
    r->line += r->line < INT32_MAX;
}

/* Empty at the end of a statement. */
static word next_word(reader *r)
{
    while (r->at < r->end && (is_blank(*r->at) || is_continuation(r, r->at))) {
        if (is_blank(*r->at))
            r->at++;
        else
            next_line(r);
    }
    word w = { r->at, 0 };
    while (!is_line_end(r, r->at) && !is_blank(*r->at) && *r->at != '#' && !is_continuation(r, r->at) &&
           w.length < INT32_MAX) {
        r->at++;
        w.length++;
    }
    return w;
}

static bool word_is(word w, const char *text)
{
    return (size_t)w.length == strlen(text) && memcmp(w.text, text, (size_t)w.length) == 0;
}

static bool fail_on_word(const reader *r, word w, const char *wanted)
{
    if (w.length == 0)
        return zone_fail_at(r->z, KILN_BAD_INPUT, place_of(r, w), "the line ends where %s should be", wanted);
    return zone_fail_at(r->z, KILN_BAD_INPUT, place_of(r, w), "expected %s, not \"%.*s\"", wanted, MIN(w.length, 40),
                        w.text);
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* An exporter that heeds its user's locale writes a comma. */
static bool is_point(char c)
{
    return c == '.' || c == ',';
}

/* Reads an optional sign and digits, saturating. False if there are no digits. */
static bool scan_integer(const char **at, const char *end, int64_t *value)
{
    const bool negative = *at < end && **at == '-';
    *at += *at < end && (negative || **at == '+');
    const char *digits = *at;
    for (*value = 0; *at < end && is_digit(**at); ++*at)
        *value = MIN(*value * 10 + (**at - '0'), (int64_t)UINT32_MAX);
    *value = negative ? -*value : *value;
    return *at > digits;
}

/* strtod gets the digits without their point, which it would read by the locale. */
static bool parse_number(word w, double *number)
{
    const char *at = w.text, *end = at + w.length;
    char plain[96] = { at < end && *at == '-' ? '-' : '+', '0' };
    size_t length = 2;
    int64_t exponent = 0, shift = 0;
    bool has_point = false, has_digit = false;
    at += at < end && (*at == '-' || *at == '+');
    for (; at < end && (is_digit(*at) || (is_point(*at) && !has_point)); at++) {
        has_point |= is_point(*at);
        if (is_point(*at))
            continue;
        has_digit = true;
        shift -= has_point;
        if (length == 64)
            shift++;
        else if (length > 2 || *at != '0')
            plain[length++] = *at;
    }
    if (at < end && (*at | 0x20) == 'e' && (at++, !scan_integer(&at, end, &exponent)))
        return false;
    snprintf(plain + length, sizeof plain - length, "e%lld", (long long)exponent + shift);
    *number = strtod(plain, NULL);
    return has_digit && at == end && fabs(*number) <= FLT_MAX / 8;
}

/* Gives how many there were, or 0 after an error. Numbers beyond the seventh are passed over. */
static int read_numbers(reader *r, int least, double numbers[7])
{
    int count = 0;
    for (word w = next_word(r); count < 7 && (w.length || count < least); w = next_word(r))
        if (!parse_number(w, &numbers[count++]))
            return fail_on_word(r, w, "a finite number such as -1.5");
    return count;
}

static bool read_list_entry(reader *r, int list)
{
    double numbers[7] = { 0 };
    const int count = read_numbers(r, list == UVS ? 1 : 3, numbers);
    if (!count || !ARRAY_PUSH(r->z, &r->lists[list].values, dvec3_from(numbers)))
        return false;
    for (int i = 3; i < 6 && count >= 6; i++)
        numbers[i] = linear_from_srgb(CLAMP(numbers[i], 0, 1));
    while (list == POSITIONS && count >= 6 && r->colors.count < r->lists[list].values.count) {
        const bool is_own = r->colors.count + 1 == r->lists[list].values.count;
        if (!ARRAY_PUSH(r->z, &r->colors, is_own ? dvec3_from(numbers + 3) : (dvec3){ 1, 1, 1 }))
            return false;
    }
    return true;
}

static bool resolve_index(reader *r, word w, int list, int64_t written, uint32_t *index)
{
    obj_list *l = &r->lists[list];
    const int64_t absolute = written < 0 ? (int64_t)l->values.count + 1 + written : written;
    if (absolute < 1)
        return zone_fail_at(r->z, KILN_BAD_INPUT, place_of(r, w),
                            "there is no %s %lld; they count from 1, or back from -1 through the %zu read so far",
                            list_names[list], (long long)written, l->values.count);
    *index = (uint32_t)absolute;
    if (*index > l->highest) {
        l->highest = *index;
        l->asked_at = place_of(r, w);
    }
    return true;
}

static bool parse_corner(reader *r, word w, obj_corner *corner)
{
    const char *at = w.text, *end = at + w.length;
    *corner = (obj_corner){ 0 };
    for (int list = 0; list < LIST_COUNT && at < end; list++) {
        int64_t written;
        if (list > POSITIONS && *at++ != '/')
            break;
        if (list > POSITIONS && (at == end || *at == '/'))
            written = 0;
        else if (!scan_integer(&at, end, &written))
            break;
        else if (!resolve_index(r, w, list, written, &corner->indices[list]))
            return false;
        if (at == end)
            return true;
    }
    return fail_on_word(r, w, "a corner such as 1, 1/2, 1//3 or 1/2/3");
}

static bool end_face(reader *r)
{
    const mesh_size size = { 0, (double)r->faces.count + 1, (double)r->corners.count };
    return mesh_check_size(r->z, size) &&
           ARRAY_PUSH(r->z, &r->faces, (obj_face){ (uint32_t)r->corners.count, r->material });
}

static bool same_vertex(const obj_corner *a, const obj_corner *b)
{
    return a->indices[POSITIONS] == b->indices[POSITIONS];
}

/* Some programs write a triangle as a quad that names a vertex twice. A face with nothing else is dropped. */
static bool read_face(reader *r)
{
    const size_t first = r->corners.count;
    size_t written = 0;
    for (word w = next_word(r); w.length || written < 3; w = next_word(r), written++) {
        obj_corner corner;
        if (!parse_corner(r, w, &corner))
            return false;
        if ((r->corners.count == first || !same_vertex(&corner, &ARRAY_LAST(&r->corners))) &&
            !ARRAY_PUSH(r->z, &r->corners, corner))
            return false;
    }
    r->corners.count -= same_vertex(&r->corners.items[first], &ARRAY_LAST(&r->corners));
    if (r->corners.count - first >= 3)
        return end_face(r);
    r->corners.count = first;
    return true;
}

static bool read_polyline(reader *r)
{
    obj_corner from, to;
    if (!parse_corner(r, next_word(r), &from))
        return false;
    for (word w = next_word(r); w.length; w = next_word(r), from = to)
        if (!parse_corner(r, w, &to) || !ARRAY_PUSH(r->z, &r->corners, from) || !ARRAY_PUSH(r->z, &r->corners, to) ||
            !end_face(r))
            return false;
    return true;
}

/* The name is the rest of the line, and may hold spaces. */
static bool read_material(reader *r)
{
    word name = next_word(r);
    while (!is_line_end(r, r->at))
        r->at++;
    name.length = (int)MIN(r->at - name.text, 1024);
    while (name.length && is_blank(name.text[name.length - 1]))
        name.length--;
    const uint64_t hash = hash_bytes(0, name.text, (size_t)name.length);
    for (hash_probe p = { .hash = hash }; r->materials.items && hash_index_next(&r->material_index, &p);) {
        r->material = (uint16_t)(p.position + 1);
        if (word_is(name, r->materials.items[p.position]))
            return true;
    }
    if (r->materials.count == UINT16_MAX)
        return zone_fail_at(r->z, KILN_OVER_LIMIT, place_of(r, name), "there are more than %d materials", UINT16_MAX);
    const char *kept = zone_keep_text(r->z, name.text, (size_t)name.length);
    r->material = (uint16_t)(r->materials.count + 1);
    return kept && hash_index_add(r->z, &r->material_index, hash, r->materials.count) &&
           ARRAY_PUSH(r->z, &r->materials, kept);
}

static bool read_statement(reader *r)
{
    static const char *const list_keywords[LIST_COUNT] = { "v", "vt", "vn" };
    const word keyword = next_word(r);
    for (int list = 0; list < LIST_COUNT; list++)
        if (word_is(keyword, list_keywords[list]))
            return read_list_entry(r, list);
    if (word_is(keyword, "f") || word_is(keyword, "fo"))
        return read_face(r);
    if (word_is(keyword, "l"))
        return read_polyline(r);
    if (word_is(keyword, "usemtl"))
        return read_material(r);
    if (word_is(keyword, "surf"))
        return zone_fail_at(r->z, KILN_BAD_INPUT, place_of(r, keyword),
                            "free-form surfaces are not read; export the model as polygons");
    r->has_statement |=
        keyword.length && !word_is(keyword, "mtllib") && !word_is(keyword, "o") && !word_is(keyword, "g");
    while (next_word(r).length)
        continue;
    return true;
}

static bool check_lists(const reader *r)
{
    for (int list = 0; list < LIST_COUNT; list++)
        if (r->lists[list].highest > r->lists[list].values.count)
            return zone_fail_at(r->z, KILN_BAD_INPUT, r->lists[list].asked_at, "there is no %s %u; the file has %zu",
                                list_names[list], r->lists[list].highest, r->lists[list].values.count);
    if (r->has_statement && r->lists[POSITIONS].values.count == 0)
        return zone_fail(r->z, KILN_BAD_INPUT, "no line starts with \"v\", so this is no Wavefront OBJ file");
    return true;
}

/* All else that matters in the format is ASCII. A name that is guessed wrong only matches no material. */
static bool decode_names(reader *r)
{
    zone *z = r->z;
    const warner outer = z->warner;
    z->warner = (warner){ 0 };
    const char *guessed = NULL;
    for (size_t i = 0; i < r->materials.count; i++) {
        const char **name = &r->materials.items[i];
        bytes text = { (const uint8_t *)*name, strlen(*name) };
        bool doubtful;
        if (code_page_guess(z, &text, &doubtful) && (const char *)text.data != *name)
            guessed = *name = (const char *)text.data;
    }
    z->warner = outer;
    if (guessed)
        zone_warn(z, (place){ 0 },
                  "the material \"%.80s\" is not in UTF-8, so kiln assumes the legacy code page Windows-1252; save the "
                  "file as UTF-8",
                  guessed);
    return !zone_failed(z);
}

static dvec3 entry_of(const reader *r, const obj_corner *corner, int list)
{
    return corner->indices[list] ? r->lists[list].values.items[corner->indices[list] - 1] : (dvec3){ 0 };
}

static void add_corner(const reader *r, const obj_corner *corner, mesh *m)
{
    const uint32_t vertex = corner->indices[POSITIONS] - 1, c = mesh_add_corner(m, vertex);
    if (m->layers[MESH_UV]) {
        mesh_value(m, MESH_UV, c)[0] = (float)entry_of(r, corner, UVS).x;
        mesh_value(m, MESH_UV, c)[1] = (float)(1 - entry_of(r, corner, UVS).y);
    }
    if (m->layers[MESH_COLOR]) {
        dvec3_store(mesh_value(m, MESH_COLOR, c),
                    vertex < r->colors.count ? r->colors.items[vertex] : (dvec3){ 1, 1, 1 });
        mesh_value(m, MESH_COLOR, c)[3] = 1;
    }
}

/* Corners for which the file has no normal are shaded as if it had none at all. */
static bool add_normals(const reader *r, mesh *m)
{
    m->layers[MESH_NORMAL] = mesh_shading_normals(r->z, m, m->positions);
    for (uint32_t c = 0; m->layers[MESH_NORMAL] && c < r->corners.count; c++) {
        const dvec3 normal = dvec3_unit(entry_of(r, &r->corners.items[c], NORMALS));
        if (!dvec3_is_zero(normal))
            dvec3_store(mesh_value(m, MESH_NORMAL, c), normal);
    }
    return m->layers[MESH_NORMAL] != NULL;
}

static bool build_mesh(const reader *r, mesh *m)
{
    const obj_list *positions = &r->lists[POSITIONS];
    const mesh_size size = { (double)positions->values.count, (double)r->faces.count, (double)r->corners.count };
    const unsigned parts = (r->lists[UVS].highest ? 1u << MESH_UV : 0) | (r->colors.count ? 1u << MESH_COLOR : 0);
    if (!mesh_allocate(r->z, m, size, parts))
        return false;
    for (size_t v = 0; v < positions->values.count; v++)
        mesh_add_vertex(m, positions->values.items[v]);
    for (size_t f = 0, c = 0; f < r->faces.count; f++) {
        for (; c < r->corners.count && c < r->faces.items[f].end; c++)
            add_corner(r, &r->corners.items[c], m);
        mesh_end_face(m, r->faces.items[f].material);
    }
    m->curve.closed = m->face_count && m->corner_count == 2 * m->face_count && m->face_count == m->vertex_count;
    return !r->lists[NORMALS].highest || add_normals(r, m);
}

bool obj_read(zone *z, bytes file, mesh_file *result)
{
    bytes text;
    if (!text_decode(z, file, &text))
        return false;
    reader r = { .z = z, .at = (const char *)text.data, .end = (const char *)text.data + text.size, .line = 1 };
    for (r.line_start = r.at; r.at < r.end; next_line(&r))
        if (!read_statement(&r))
            return false;
    if (!check_lists(&r) || !decode_names(&r) || !build_mesh(&r, &result->mesh))
        return false;
    result->material_names = r.materials.items;
    result->material_count = r.materials.count;
    for (int list = 0; list < LIST_COUNT; list++)
        zone_free(z, r.lists[list].values.items);
    zone_free(z, r.colors.items);
    zone_free(z, r.corners.items);
    zone_free(z, r.faces.items);
    zone_free(z, r.material_index.slots);
    return true;
}
