#include "cli/manifest.h"

#include "base/hash.h"
#include "formats/code_page.h"
#include "formats/encoding.h"
#include "formats/json.h"
#include "formats/names.h"

#include <ctype.h>

enum { MOST_TITLE_LINES = 100, LONGEST_LOOSE_NAME = 255 };

typedef ARRAY(doc) cell_list;

static int loose_letter(char c)
{
    return c == ' ' || c == '-' ? '_' : tolower((unsigned char)c);
}

static uint64_t loose_hash(const char *name)
{
    char plain[LONGEST_LOOSE_NAME + 1];
    const size_t length = strnlen(name, LONGEST_LOOSE_NAME);
    for (size_t i = 0; i < length; i++)
        plain[i] = (char)loose_letter(name[i]);
    plain[length] = 0;
    return hash_add(name_hash_caseless(plain), hash_text(name + length));
}

bool same_loose_name(const char *a, const char *b)
{
    size_t same = 0;
    while (a[same] && loose_letter(a[same]) == loose_letter(b[same]))
        same++;
    return (a[same] | b[same]) & 0x80 ? loose_hash(a) == loose_hash(b) : !a[same] && !b[same];
}

const doc *row_cell(const manifest_row *row, const char *column)
{
    DOC_FOR_EACH (cell, &row->cells)
        if (same_loose_name(cell->key, column))
            return cell;
    return NULL;
}

static void advance_to(manifest *m, const char *target)
{
    for (; m->at < target; m->at++)
        m->line += *m->at == '\n' || (*m->at == '\r' && m->at[1] != '\n');
}

static void skip_line(manifest *m)
{
    const char *end = m->at + strcspn(m->at, "\r\n");
    advance_to(m, end + (end[0] == '\r' && end[1] == '\n' ? 2 : end[0] != 0));
}

/* Spaces, and what looks like them in a spreadsheet: no-break and zero-width spaces, and stray byte-order marks. */
static size_t blank_length(const char *text)
{
    static const char *const blanks[] = { " ",        "\t",           "\r",           "\n",
                                          "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x8b", "\xef\xbb\xbf" };
    for (size_t i = 0; i < COUNT_OF(blanks); i++)
        if (text[0] == blanks[i][0] && strncmp(text, blanks[i], strlen(blanks[i])) == 0)
            return strlen(blanks[i]);
    return 0;
}

static doc trimmed(char *text)
{
    while (blank_length(text))
        text += blank_length(text);
    char *end = text;
    for (char *at = text; *at; at += MAX(blank_length(at), 1))
        end = blank_length(at) ? end : at + 1;
    *end = 0;
    return (doc){ DOC_TEXT, (uint32_t)(end - text), .text = text };
}

/* Gives the cell that starts at *at, and moves *at to what ends it. */
static char *read_cell(zone *z, const char **at, char separator)
{
    const char ends[] = { separator, '\r', '\n', 0 }, *start = *at + strspn(*at, " "), *close = start + 1;
    if (*start != '"') {
        *at = start + strcspn(start, ends);
        return zone_keep_text(z, start, (size_t)(*at - start));
    }
    while ((close = strchr(close, '"')) && close[1] == '"')
        close += 2;
    if (!close || !strchr(ends, *(*at = close + 1 + strspn(close + 1, " ")))) {
        zone_fail(z, KILN_BAD_INPUT, "a quote is not closed at the end of its cell; inside quotes, write \"\" for \"");
        return NULL;
    }
    char *text = zone_keep(z, (size_t)(close - start), 1), *to = text;
    for (const char *from = start + 1; text && from < close; from += *from == '"' ? 2 : 1)
        if (from[0] != '\r' || from[1] != '\n')
            *to++ = *from;
    return text;
}

/* Leaves out empty cells at the end. After an error, the next record starts on the next line. */
static bool read_record(zone *z, manifest *m, cell_list *cells)
{
    const char *at = m->at;
    char *text;
    cells->count = 0;
    while ((text = read_cell(z, &at, m->separator)) && ARRAY_PUSH(z, cells, trimmed(text)) && *at == m->separator)
        at++;
    if (!zone_failed(z))
        advance_to(m, at);
    skip_line(m);
    while (cells->count && ARRAY_LAST(cells).count == 0)
        cells->count--;
    return !zone_failed(z);
}

static bool is_header(const cell_list *cells)
{
    for (size_t i = 0; i < cells->count; i++)
        if (same_loose_name(cells->items[i].text, "recipe"))
            return true;
    return false;
}

/* The separator that makes a header of this line, or 0. */
static char header_separator(zone *z, const manifest *m)
{
    for (const char *separator = ",;\t|"; *separator; separator++) {
        zone trial = zone_open_inside(z);
        manifest cursor = { m->at, m->end, m->line, *separator };
        cell_list cells = { 0 };
        const bool found = read_record(&trial, &cursor, &cells) && is_header(&cells);
        zone_close(&trial, trial.error.status == KILN_NO_MEMORY ? zone_first_error(z) : NULL);
        if (found)
            return *separator;
    }
    return 0;
}

static bool read_header(zone *z, manifest *m)
{
    while (m->at < m->end && m->line <= MOST_TITLE_LINES && !(m->separator = header_separator(z, m)))
        skip_line(m);
    const place where = { m->line, 1 };
    cell_list cells = { 0 };
    if (!m->separator)
        return zone_fail(z, KILN_BAD_INPUT,
                         "no column is headed \"recipe\"; start with a line such as recipe,name,seed");
    if (!read_record(z, m, &cells))
        return false;
    m->header = (doc){ DOC_ARRAY, (uint32_t)cells.count, .items = cells.items };
    DOC_FOR_EACH (column, &m->header)
        for (const doc *earlier = cells.items; earlier < column && column->count && column->text[0] != '#'; earlier++)
            if (same_loose_name(earlier->text, column->text))
                return zone_fail_at(z, KILN_BAD_INPUT, where, "two columns are headed \"%.80s\"; rename or remove one",
                                    column->text);
    return true;
}

/* A blank line, a remark, or the header again, as where two sheets were joined. */
static bool is_no_row(const cell_list *cells, const doc *header)
{
    bool repeats = cells->count == header->count;
    for (size_t i = 0; repeats && i < cells->count; i++)
        repeats = same_loose_name(cells->items[i].text, header->items[i].text);
    const char *first = cells->count ? cells->items[0].text : "# ";
    return repeats || (first[0] == '#' && (cells->count == 1 || first[1] == ' '));
}

static bool next_csv_row(zone *z, manifest *m, manifest_row *row)
{
    cell_list cells = { 0 };
    do {
        row->line = m->line;
        if (m->at >= m->end)
            return false;
    } while (read_record(z, m, &cells) && is_no_row(&cells, &m->header));
    row->cells = (doc){ DOC_OBJECT, .items = cells.items };
    for (size_t i = 0; i < cells.count; i++) {
        doc cell = cells.items[i];
        cell.key = i < m->header.count ? m->header.items[i].text : "";
        /* A first column with no heading is the index that data frames write. */
        if (cell.count && !cell.key[0] && i > 0)
            zone_fail(z, KILN_BAD_INPUT,
                      "cell %zu, \"%.60s\", has no heading; put quotes round a value that holds a '%c'", i + 1,
                      cell.text, m->separator);
        if (cell.count && cell.key[0] && cell.key[0] != '#')
            cells.items[row->cells.count++] = cell;
    }
    return true;
}

/* What follows the string, comment or other character at `at`. A string that is never closed ends with its line. */
static const char *after_token(const char *at)
{
    if (at[0] == '/' && at[1] == '/')
        return at + strcspn(at, "\r\n");
    if (at[0] == '/' && at[1] == '*')
        return strstr(at + 2, "*/") ? strstr(at + 2, "*/") + 2 : at + 1;
    if (*at++ != '"')
        return at;
    while (*at && *at != '"' && *at != '\n')
        at += at[0] == '\\' && at[1] ? 2 : 1;
    return at + (*at == '"');
}

static const char *after_json_filler(const char *at, const char *punctuation)
{
    while (*at && (isspace((unsigned char)*at) || strchr(punctuation, *at) || (*at == '/' && after_token(at) > at + 1)))
        at = after_token(at);
    return at;
}

/* An object runs to its closing brace. Whatever is broken ends where the next row begins: at a brace that is no
 * member's value. */
static const char *after_json_row(const char *at)
{
    const bool is_object = *at == '{';
    int depth = 0;
    char last;
    do {
        last = *at;
        depth += (last == '{') - (last == '}');
        at = after_json_filler(after_token(at), "");
    } while (*at && (depth > 0 || !is_object) && (*at != '{' || last == ':'));
    return at;
}

static void add_json_cell(zone *z, cell_list *cells, doc cell, const char *prefix)
{
    const bool is_label = !*prefix && (same_loose_name(cell.key, "name") || same_loose_name(cell.key, "recipe"));
    if (is_label && cell.kind == DOC_TEXT) {
        const char *key = cell.key;
        cell = trimmed((char *)cell.text);
        cell.key = key;
    }
    const bool is_empty = cell.kind == DOC_NULL || (cell.kind == DOC_TEXT && cell.count == 0);
    if (!is_empty && cell.key[0] != '#' && (cell.key = zone_format(z, "%s%s", prefix, cell.key)))
        (void)ARRAY_PUSH(z, cells, cell);
}

static bool next_json_row(zone *z, manifest *m, manifest_row *row)
{
    advance_to(m, after_json_filler(m->at, "[,]"));
    if (m->at >= m->end)
        return false;
    const char *start = m->at;
    row->line = m->line;
    advance_to(m, after_json_row(start));
    doc object = { 0 };
    if (*start != '{')
        zone_fail(z, KILN_BAD_INPUT, "a row is an object, such as {\"recipe\": \"bricks\", \"seed\": 1}");
    else if (!json_read(z, (bytes){ (const uint8_t *)start, (size_t)(m->at - start) }, &object) && z->error.line)
        z->error.line += row->line - 1;
    if (zone_failed(z))
        return true;
    cell_list cells = { 0 };
    DOC_FOR_EACH (member, &object) {
        const bool is_group = member->kind == DOC_OBJECT && same_loose_name(member->key, "parameters");
        for (size_t i = 0; i < (is_group ? member->count : 1); i++)
            add_json_cell(z, &cells, is_group ? member->items[i] : *member, is_group ? PARAMETER_PREFIX : "");
    }
    row->cells = (doc){ DOC_OBJECT, (uint32_t)cells.count, .items = cells.items };
    return true;
}

bool manifest_next(zone *z, manifest *m, manifest_row *row)
{
    *row = (manifest_row){ .number = m->rows_read + 1 };
    if (!(m->separator ? next_csv_row(z, m, row) : next_json_row(z, m, row)))
        return false;
    DOC_FOR_EACH (cell, &row->cells)
        if (m->doubtful && !zone_failed(z) && !code_page_check(z, cell))
            z->error.line = 0;
    m->rows_read++;
    return true;
}

/* A title may start with a bracket too. */
static bool is_json(const char *text)
{
    const char *first = after_json_filler(text, "");
    if (*first == '[')
        first = after_json_filler(first + 1, "");
    return *first == '{' || *first == ']';
}

bool manifest_open(zone *z, const char *path, manifest *m)
{
    bytes file;
    if (!file_read(z, path, &file))
        return false;
    if (file.size >= 4 && (memcmp(file.data, "PK\3\4", 4) == 0 || memcmp(file.data, "\xd0\xcf\x11\xe0", 4) == 0))
        return zone_fail(z, KILN_BAD_INPUT, "this is a spreadsheet's own format; save the sheet as CSV in UTF-8");
    bool doubtful;
    if (!text_decode(z, file, &file) || !code_page_guess(z, &file, &doubtful))
        return false;
    char *text = (char *)file.data;
    text[file.size] = 0;
    *m = (manifest){ text, text + strlen(text), 1, .doubtful = doubtful };
    if (strlen(text) < file.size)
        return zone_fail(z, KILN_BAD_INPUT, "the file holds a zero byte, so it is not CSV or JSON");
    if (!*after_json_filler(text, ""))
        return zone_fail(z, KILN_BAD_INPUT, "the manifest is empty");
    return path_has_extension(path, ".json") || is_json(text) || read_header(z, m);
}
