/* The rows of a batch, from CSV or JSON. Only the file's text is kept, and rows are read from it one at a time. */
#pragma once

#include "base/array.h"
#include "base/doc.h"

/* A copy is a cursor of its own. */
typedef struct manifest {
    const char *at, *end;
    int line;
    char separator; /* between cells; 0 for JSON */
    doc header;     /* an array of texts */
    size_t rows_read;
    bool doubtful; /* of its code page */
} manifest;

typedef struct manifest_row {
    int line;
    size_t number; /* from 1 */
    doc cells;     /* an object, without the cells that are empty or are remarks; CSV gives only texts */
} manifest_row;

/* Marks a column as a parameter, whatever else its name could mean. */
#define PARAMETER_PREFIX "set:"

bool manifest_open(zone *z, const char *path, manifest *m);

/* False past the last row. A row that cannot be read is still a row: it leaves its error in the zone. */
bool manifest_next(zone *z, manifest *m, manifest_row *row);

/* Names as people retype them: letter case and how accents are composed do not count, and a space or a hyphen is an
 * underscore. */
bool same_loose_name(const char *a, const char *b);

const doc *row_cell(const manifest_row *row, const char *column); /* NULL if it is empty or absent */
