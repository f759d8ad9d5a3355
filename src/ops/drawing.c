#include "ops/drawing.h"

#include <math.h>

enum { FARTHEST_PIXEL = 1 << 30 };
/* Drawing cannot be cancelled, so an outline's length in pixels is bounded: well above what would ink the whole tile.
 */
enum { SPARE_LENGTH = 1 << 24, LENGTH_PER_PIXEL = 4 };

op_vec drawing_of(ir_builder *ir, picture shape, uint64_t content_hash, ir_painter *paint, const void *subject)
{
    picture *canvas = ZONE_KEEP(ir->zone, picture, 1);
    op_vec rasters = op_splat(0);
    if (!canvas)
        return rasters;
    *canvas = shape;
    canvas->stride = picture_row_size(canvas);
    content_hash = hash_add(hash_add(content_hash, (uint64_t)shape.width << 32), (uint64_t)shape.height);
    const ir_picture_source source = { .picture = canvas, paint, subject };
    for (int i = 0; i < 4; i++)
        rasters.lane[i] = i < shape.channels ? ir_painting(ir, source, content_hash, i) : rasters.lane[0];
    return rasters;
}

/* Signed-area accumulation, as in libart and FreeType: each cell holds how much more of its pixel is covered than of
 * the one to its left. Only the rows that the outline reaches have cells. */
typedef struct accumulator {
    float *cells;
    int width, first_row, row_count;
    bool wrap;
} accumulator;

static void deposit(const accumulator *a, float *row, int column, double area)
{
    if (column >= 0 && column < a->width) {
        row[column] += (float)area;
    } else if (a->wrap) {
        /* Summed over all repeats, a step that lies n tiles to the right is one in this tile, less n whole rows. */
        row[floor_mod(column, a->width)] += (float)area;
        row[0] -= (float)(area * floor_div(column, a->width));
    } else if (column < 0) {
        row[0] += (float)area;
    }
}

/* The part of an edge that lies in one row, from x = left to right, and is `height` high. */
static void cross_row(const accumulator *a, float *row, double left, double right, double height)
{
    const int first = (int)floor(left), last = (int)floor(right);
    for (int column = first; column <= last; column++) {
        const double from = MAX(left, column), to = MIN(right, column + 1);
        const double share = first == last ? height : height * (to - from) / (right - left);
        const double middle = (from + to) / 2 - column;
        deposit(a, row, column, share * (1 - middle));
        deposit(a, row, column + 1, share * middle);
    }
}

static void add_edge(const accumulator *a, outline_point from, outline_point to)
{
    const outline_point top = from.y < to.y ? from : to, bottom = from.y < to.y ? to : from;
    const double start = a->wrap ? top.y : MAX(top.y, a->first_row);
    const double end = a->wrap ? bottom.y : MIN(bottom.y, a->first_row + a->row_count);
    for (int y = (int)floor(start); start < end && y < end; y++) {
        const double upper = MAX(start, y), lower = MIN(end, y + 1);
        const double x0 = top.x + (bottom.x - top.x) * ((upper - top.y) / (bottom.y - top.y));
        const double x1 = top.x + (bottom.x - top.x) * ((lower - top.y) / (bottom.y - top.y));
        float *row = a->cells + (size_t)floor_mod(y - a->first_row, a->row_count) * (size_t)a->width;
        cross_row(a, row, MIN(x0, x1), MAX(x0, x1), from.y < to.y ? lower - upper : upper - lower);
    }
}

/* Finds the rows to keep cells for, and refuses an outline that would take too long. */
static bool measure(zone *z, const outline *shape, int height, accumulator *a)
{
    double top = FARTHEST_PIXEL, bottom = -FARTHEST_PIXEL, length = 0;
    bool in_reach = true;
    for (size_t i = 0; i < shape->points.count; i++) {
        const outline_point p = shape->points.items[i], before = shape->points.items[i ? i - 1 : 0];
        in_reach &= fabs(p.x) < FARTHEST_PIXEL && fabs(p.y) < FARTHEST_PIXEL;
        length += fabs(p.x - before.x) + fabs(p.y - before.y);
        top = MIN(top, p.y);
        bottom = MAX(bottom, p.y);
    }
    if (!in_reach || length > SPARE_LENGTH + (double)LENGTH_PER_PIXEL * a->width * height)
        return zone_fail(z, KILN_OVER_LIMIT, "the text is far too large for its tile; make it smaller or shorter");
    top = a->wrap ? floor(top) : MAX(floor(top), 0);
    bottom = MIN(ceil(bottom), a->wrap ? top + height : height);
    a->first_row = (int)top;
    a->row_count = (int)MAX(bottom - top, 0);
    return true;
}

static void sum_row(uint16_t *pixels, const float *cells, int width)
{
    double area = 0;
    uint16_t covered = 0;
    for (int x = 0; x < width; x++) {
        if (cells[x] != 0) {
            area += cells[x];
            covered = (uint16_t)(MIN(fabs(area), 1) * UINT16_MAX + 0.5);
        }
        pixels[x] = covered;
    }
}

bool check_outline(zone *z, const picture *canvas, const outline *shape)
{
    return measure(z, shape, canvas->height, &(accumulator){ .width = canvas->width });
}

bool draw_outline(zone *z, const picture *canvas, const outline *shape, bool wrap)
{
    accumulator a = { .width = canvas->width, .wrap = wrap };
    if (!measure(z, shape, canvas->height, &a) || !a.row_count ||
        !(a.cells = ZONE_NEW(z, float, (size_t)a.row_count *(size_t)a.width)))
        return !zone_failed(z);
    for (size_t c = 0; c < shape->contours.count; c++) {
        const outline_contour contour = shape->contours.items[c];
        const outline_point *points = shape->points.items + contour.first;
        for (uint32_t i = 0; i < contour.count; i++)
            add_edge(&a, points[i ? i - 1 : contour.count - 1], points[i]);
    }
    for (int y = 0; y < a.row_count; y++)
        sum_row(picture_row(canvas, floor_mod(a.first_row + y, canvas->height)), a.cells + (size_t)y * (size_t)a.width,
                a.width);
    zone_free(z, a.cells);
    return true;
}
