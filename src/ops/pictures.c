/* Operators that show something from outside the recipe's own arithmetic: images and text. */
#include "ops/color_space.h"
#include "ops/drawing.h"
#include "ops/raster_tools.h"

#include <math.h>

#define ASPECT_PARAM(text)                                                                                             \
    {                                                                                                                  \
        "aspect", PARAM_SCALAR, { 1 }, 1 / 64.0f, 64, PARAM_CONSTANT | PARAM_BOUNDED,                                  \
            .help = "The tile's width over its height, " text                                                          \
    }

/* ---- image ---- */

enum { IMAGE_PATH, IMAGE_BITMAP, IMAGE_FIT, IMAGE_ASPECT, IMAGE_OUTSIDE, IMAGE_FILTER, IMAGE_DECODE, IMAGE_WEIGH };
enum { FIT_STRETCH, FIT_CONTAIN, FIT_COVER };
enum { OUTSIDE_AUTO, OUTSIDE_WRAP, OUTSIDE_CLAMP, OUTSIDE_TRANSPARENT };
enum { FILTER_AUTO, FILTER_NEAREST, FILTER_BILINEAR, FILTER_MIPMAP };
static const param_def image_params[] = {
    { "path", PARAM_TEXT,
      .help = "A PNG, JPEG, EXR, GIF or ATG file, relative to the recipe, or a data: URI that holds one." },
    { "bitmap", PARAM_TEXT, .help = "In place of a file, a mask: rows of # for 1 and . for 0, with spaces between." },
    { "fit", PARAM_CHOICE, .choices = "stretch|contain|cover",
      .help = "Fills the tile, or keeps its shape and fits inside the tile or over it." },
    ASPECT_PARAM("for contain and cover."),
    { "outside", PARAM_CHOICE, .choices = "auto|wrap|clamp|transparent",
      .help = "What lies past the image's edges; auto is transparent with contain, and otherwise wraps." },
    { "filter", PARAM_CHOICE, .choices = "auto|nearest|bilinear|mipmap",
      .help = "How pixels are read; auto is nearest for a bitmap and mipmap for a file." },
    { "decode_srgb", PARAM_BOOL, .help = "Turns sRGB colours into linear light, before filtering." },
    { "weigh_by_alpha",
      PARAM_BOOL,
      { 1 },
      .help = "Keeps the colour of transparent pixels from bleeding; turn it off if alpha holds other data." },
};

#define BITMAP_GAPS " \n"

/* Takes the next row off a bitmap. NULL at its end. */
static const char *next_row(const char **rest, size_t *width)
{
    const char *row = *rest + strspn(*rest, BITMAP_GAPS);
    *width = strcspn(row, BITMAP_GAPS);
    *rest = row + *width;
    return *width ? row : NULL;
}

static bool measure_bitmap(zone *z, const op_arg *bitmap, picture *shape)
{
    const place where = doc_place(bitmap->source, NULL);
    size_t width = 0, height = 0, length;
    for (const char *rest = bitmap->literal.text, *row; (row = next_row(&rest, &length)); width = length) {
        if (strspn(row, "#.") < length)
            return zone_fail_at(z, KILN_BAD_INPUT, where, "character %zu in row %zu of \"bitmap\" is neither # nor .",
                                strspn(row, "#.") + 1, height + 1);
        if (height++ && length != width)
            return zone_fail_at(z, KILN_BAD_INPUT, where,
                                "row %zu of \"bitmap\" is %zu wide and those before it %zu; make them all the same",
                                height, length, width);
    }
    *shape = (picture){ (int)width, (int)height, 1, KILN_U8 };
    return height ? picture_check_size(z, (int64_t)width, (int64_t)height)
                  : zone_fail_at(z, KILN_BAD_INPUT, where, "\"bitmap\" is empty; write rows such as \"#.# .#. #.#\"");
}

static bool check_image(zone *z, const op_arg *args)
{
    picture shape;
    if (!args[IMAGE_PATH].literal.text == !args[IMAGE_BITMAP].literal.text)
        return zone_fail(z, KILN_BAD_INPUT,
                         "an image takes either \"path\", a file or a data: URI, or \"bitmap\", rows of # and .");
    return args[IMAGE_PATH].literal.text || measure_bitmap(z, &args[IMAGE_BITMAP], &shape);
}

static resource_request request_image(const op_arg *args)
{
    return (resource_request){ RESOURCE_IMAGE, .path = args[IMAGE_PATH].literal.text };
}

static bool paint_bitmap(zone *z, const picture *canvas, const void *bitmap)
{
    const char *rest = bitmap;
    (void)z;
    for (int y = 0; y < canvas->height; y++) {
        size_t width;
        const char *row = next_row(&rest, &width);
        for (size_t x = 0; x < width; x++)
            ((uint8_t *)picture_row(canvas, y))[x] = row[x] == '#' ? UINT8_MAX : 0;
    }
    return true;
}

static op_vec bitmap_rasters(op_context *op, picture *shape)
{
    const char *bitmap = op->args[IMAGE_BITMAP].literal.text;
    return measure_bitmap(op->ir->zone, &op->args[IMAGE_BITMAP], shape)
               ? drawing_of(op->ir, *shape, hash_text(bitmap), paint_bitmap, bitmap)
               : op_splat(0);
}

static op_vec file_rasters(ir_builder *ir, const decoded_image *file)
{
    const int channels = file->pixels.channels;
    op_vec rasters;
    for (int i = 0; i < 3; i++)
        rasters.lane[i] = ir_picture(ir, &file->pixels, file->hash, channels < 3 ? 0 : i);
    rasters.lane[3] = file->opaque ? ir_const(ir, 1) : ir_picture(ir, &file->pixels, file->hash, channels - 1);
    return rasters;
}

/* The frame in which the image spans 0 to 1. */
static op_frame fitted_frame(const op_context *op, const picture *shape)
{
    op_frame frame = *op->frame;
    const int fit = op_int(op, IMAGE_FIT);
    const double wider = (double)shape->width / shape->height / op_number(op, IMAGE_ASPECT);
    if (fit == FIT_STRETCH || wider == 1)
        return frame;
    const int axis = (wider > 1) == (fit == FIT_CONTAIN);
    const double scale = axis ? wider : 1 / wider;
    frame.q[axis] = ir_affine(op->ir, frame.q[axis], scale, (1 - scale) / 2);
    frame.across[axis] *= scale;
    frame.down[axis] *= scale;
    return frame;
}

/* How much of a pixel lies inside the unit square. */
static ir_value share_inside(ir_builder *ir, const op_frame *frame, bool hard)
{
    ir_value share = ir_const(ir, 1);
    for (int axis = 0; axis < 2; axis++) {
        const ir_value q = frame->q[axis], depth = ir_min(ir, q, ir_one_minus(ir, q));
        const double pixel = fabs(frame->across[axis]) + fabs(frame->down[axis]);
        share = ir_mul(ir, share,
                       hard || pixel < 0x1p-40 ? ir_less_equal(ir, ir_const(ir, 0), depth)
                                               : ir_saturate(ir, ir_affine(ir, depth, 1 / pixel, 0.5)));
    }
    return share;
}

static op_vec decoded(op_context *op, op_vec color)
{
    for (int i = 0; i < 3 && op_int(op, IMAGE_DECODE); i++)
        color.lane[i] = srgb_to_linear(op->ir, color.lane[i]);
    return color;
}

/* Decoding and weighing by alpha must come before pixels are mixed, so each goes through rasters of its own. */
static op_vec read_file(op_context *op, op_vec rasters, ir_sampler sampler, bool mipmap)
{
    ir_builder *ir = op->ir;
    const decoded_image *file = op->resource;
    op_vec color = op_read(op, rasters, sampler, mipmap);
    if (sampler & IR_NEAREST || ir_at(ir, color.lane[0])->op == IR_FETCH)
        return decoded(op, color);

    const ir_grid grid = { file->pixels.width, file->pixels.height, IR_FLOAT32, false };
    op_vec texel;
    for (int i = 0; i < 4; i++)
        texel.lane[i] = ir_fetch(ir, rasters.lane[i], 0, 0, IR_CLAMP);
    texel = decoded(op, texel);
    if (op_int(op, IMAGE_DECODE))
        color = op_read(op, op_store(op, texel, grid), sampler, mipmap);
    if (file->opaque || !op_int(op, IMAGE_WEIGH))
        return color;

    for (int i = 0; i < 3; i++)
        texel.lane[i] = ir_mul(ir, texel.lane[i], texel.lane[3]);
    const op_vec weighed = op_read(op, op_store(op, texel, grid), sampler, mipmap);
    const ir_value alpha = weighed.lane[3];
    for (int i = 0; i < 3; i++)
        color.lane[i] = ir_select(ir, alpha, ir_div(ir, weighed.lane[i], alpha), color.lane[i]);
    color.lane[3] = alpha;
    return color;
}

static op_vec lower_image(op_context *op)
{
    ir_builder *ir = op->ir;
    const decoded_image *file = op->resource;
    picture shape = file ? file->pixels : (picture){ 0 };
    const op_vec rasters = file ? file_rasters(ir, file) : bitmap_rasters(op, &shape);
    if (zone_failed(ir->zone))
        return op_splat(0);

    int outside = op_int(op, IMAGE_OUTSIDE), filter = op_int(op, IMAGE_FILTER);
    if (outside == OUTSIDE_AUTO)
        outside = op_int(op, IMAGE_FIT) == FIT_CONTAIN ? OUTSIDE_TRANSPARENT : OUTSIDE_WRAP;
    if (filter == FILTER_AUTO)
        filter = file ? FILTER_MIPMAP : FILTER_NEAREST;
    const ir_sampler sampler =
        (outside == OUTSIDE_WRAP ? IR_WRAP : IR_CLAMP) | (filter == FILTER_NEAREST ? IR_NEAREST : 0);
    const op_frame frame = fitted_frame(op, &shape);
    op_context fitted = *op;
    fitted.frame = &frame;
    op_vec color = (file ? read_file : op_read)(&fitted, rasters, sampler, filter == FILTER_MIPMAP);
    if (outside != OUTSIDE_TRANSPARENT)
        return color;

    const ir_value inside = share_inside(ir, &frame, filter == FILTER_NEAREST);
    for (int i = 0; i < 4; i++)
        color.lane[i] =
            file && i < 3 ? ir_select(ir, inside, color.lane[i], ir_const(ir, 0)) : ir_mul(ir, color.lane[i], inside);
    return color;
}

/* ---- text ---- */

enum {
    LABEL_TEXT,
    LABEL_FONT,
    LABEL_PATH,
    LABEL_BOLD,
    LABEL_ITALIC,
    LABEL_SIZE,
    LABEL_POSITION,
    LABEL_ALIGN,
    LABEL_ANCHOR,
    LABEL_SPACING,
    LABEL_LINE_HEIGHT,
    LABEL_WRAP,
    LABEL_ASPECT
};
enum { ANCHOR_TOP, ANCHOR_MIDDLE, ANCHOR_BOTTOM, ANCHOR_BASELINE };
enum { LARGEST_MAGNIFIED_SIDE = 4096 };
static const param_def text_params[] = {
    { "text", PARAM_TEXT, .help = "What to write, with \\n between lines; \"kiln\" if absent." },
    { "font", PARAM_TEXT,
      .help = "An installed family, or several with commas between to try in turn; \"sans-serif\" if absent." },
    { "path", PARAM_TEXT,
      .help = "A font file to use instead, relative to the recipe, or a data: URI that holds one." },
    { "bold", PARAM_BOOL, .help = "Uses the family's bold, or thickens the letters if it has none." },
    { "italic", PARAM_BOOL, .help = "Uses the family's italic, or slants the letters if it has none." },
    { "size",
      PARAM_SCALAR,
      { 0.25f },
      0,
      16,
      PARAM_CONSTANT | PARAM_BOUNDED,
      .help = "The height of a line, from the font's ascent to its descent." },
    { "position",
      PARAM_VECTOR,
      { 0.5f, 0.5f },
      -16,
      16,
      PARAM_CONSTANT | PARAM_BOUNDED,
      .help = "Where the point that align and anchor choose goes." },
    { "align", PARAM_CHOICE, { 1 }, .choices = "left|center|right", .help = "The part of each line at the position." },
    { "anchor",
      PARAM_CHOICE,
      { ANCHOR_MIDDLE },
      .choices = "top|middle|bottom|baseline",
      .help = "The part of the whole text at the position; baseline is that of the first line." },
    { "spacing",
      PARAM_SCALAR,
      { 0 },
      -0.05f,
      0.25f,
      PARAM_CONSTANT,
      .help = "Added between letters; any but 0 turns ligatures off." },
    { "line_height",
      PARAM_SCALAR,
      { 1 },
      0.5f,
      3,
      PARAM_CONSTANT,
      .help = "The distance between lines, as a multiple of the font's own." },
    { "wrap", PARAM_BOOL, { 1 }, .help = "What leaves the tile comes back at the opposite edge, or else is cut off." },
    ASPECT_PARAM("so that letters keep their shape."),
};

static bool check_text(zone *z, const op_arg *args)
{
    for (int i = LABEL_BOLD; i <= LABEL_ITALIC; i++)
        if (args[i].node != NO_NODE)
            return zone_fail_at(z, KILN_BAD_INPUT, doc_place(args[i].source, NULL),
                                "\"%s\" chooses the font, so it cannot come from a node; write true or false",
                                text_params[i].name);
    return true;
}

static resource_request request_text(const op_arg *args)
{
    const bool spaced = args[LABEL_SPACING].node != NO_NODE || args[LABEL_SPACING].literal.lanes[0] != 0;
    return (resource_request){ RESOURCE_TEXT, .path = args[LABEL_PATH].literal.text,
                               .text = args[LABEL_TEXT].literal.text ? args[LABEL_TEXT].literal.text : "kiln",
                               .font = args[LABEL_FONT].literal.text,
                               .options = (args[LABEL_BOLD].literal.lanes[0] != 0 ? TEXT_BOLD : 0) |
                                          (args[LABEL_ITALIC].literal.lanes[0] != 0 ? TEXT_ITALIC : 0) |
                                          (spaced ? TEXT_NO_LIGATURES : 0) };
}

/* The image's own side, doubled while a transform magnifies the text, so that it stays sharp. */
static int side_to_draw(const op_frame *frame, int axis)
{
    const double pixel = sqrt(frame->across[axis] * frame->across[axis] + frame->down[axis] * frame->down[axis]);
    int side = axis ? frame->height : frame->width;
    while (pixel > 0 && side * pixel < 0.99 && 2 * side <= LARGEST_MAGNIFIED_SIDE)
        side *= 2;
    return side;
}

/* The text's polygons, in the pixels of a picture of that shape. */
static bool place_text(const op_context *op, const picture *shape, outline *placed)
{
    const shaped_text *text = op->resource;
    const double em_down = op_number(op, LABEL_SIZE) / (text->ascent + text->descent);
    const double em_across = em_down / op_number(op, LABEL_ASPECT);
    const text_layout layout = { op_number(op, LABEL_SPACING) / em_across, op_number(op, LABEL_LINE_HEIGHT),
                                 op_int(op, LABEL_ALIGN) / 2.0,
                                 1 / (64 * MAX(em_across * shape->width, em_down * shape->height)) };
    if (!outline_of_text(op->ir->zone, text, layout, placed))
        return false;
    const double anchors[] = { placed->top, (placed->top + placed->bottom) / 2, placed->bottom, 0 };
    const double x = op_lane_number(op, LABEL_POSITION, 0);
    const double y = op_lane_number(op, LABEL_POSITION, 1) + anchors[op_int(op, LABEL_ANCHOR)] * em_down;
    for (size_t i = 0; i < placed->points.count; i++) {
        outline_point *p = &placed->points.items[i];
        *p = (outline_point){ (x + p->x * em_across) * shape->width, (y - p->y * em_down) * shape->height };
    }
    return true;
}

typedef struct lettering {
    outline placed;
    bool wrap;
} lettering;

static bool paint_text(zone *z, const picture *canvas, const void *subject)
{
    const lettering *text = subject;
    return draw_outline(z, canvas, &text->placed, text->wrap);
}

static op_vec lower_text(op_context *op)
{
    zone *z = op->ir->zone;
    const picture shape = { side_to_draw(op->frame, 0), side_to_draw(op->frame, 1), 1, KILN_U16 };
    lettering *text = ZONE_KEEP(z, lettering, 1);
    if (!text || op_number(op, LABEL_SIZE) <= 0 || !place_text(op, &shape, &text->placed) ||
        !text->placed.contours.count || !check_outline(z, &shape, &text->placed))
        return op_splat(ir_const(op->ir, 0));
    text->wrap = op_int(op, LABEL_WRAP);
    const outline *placed = &text->placed;
    const uint64_t hash =
        hash_bytes(hash_bytes(text->wrap, placed->points.items, placed->points.count * sizeof(outline_point)),
                   placed->contours.items, placed->contours.count * sizeof(outline_contour));
    const op_vec rasters = drawing_of(op->ir, shape, hash, paint_text, text);
    if (!zone_failed(z) && ((const ir_picture_source *)ir_at(op->ir, rasters.lane[0])->data)->subject != text) {
        /* The program has this picture already, as it does when several transforms read one node. */
        zone_free(z, placed->points.items);
        zone_free(z, placed->contours.items);
    }
    return op_read(op, rasters, IR_WRAP, true);
}

static const op_def rows[] = {
    { "image", lower_image, OP_PARAMS(image_params), OP_READS_COORDINATE,
      "Shows an image file, or a small bitmap written in the recipe.", .check = check_image, .request = request_image },
    { "text", lower_text, OP_PARAMS(text_params), OP_READS_COORDINATE | OP_TILES,
      "Writes text as a mask: 1 inside the letters and 0 around them.", .check = check_text, .request = request_text },
};

const op_family ops_pictures = { "Images and text", rows, COUNT_OF(rows) };
