/* Operators that look a value up: on a keyed curve, or in a table of random numbers. */
#include "ops/outline.h"
#include "ops/xorshift.h"

#include <math.h>

/* ---- spline ---- */

enum {
    SPLINE_INPUT,
    SPLINE_KEYS,
    SPLINE_RED,
    SPLINE_ALPHA = SPLINE_RED + 3,
    SPLINE_INTERPOLATION,
    SPLINE_LOOP,
    SPLINE_WAVE,
    SPLINE_WAVE_MODE,
    SPLINE_AMPLITUDE,
    SPLINE_FREQUENCY,
    SPLINE_SEED
};
enum { CONSTANT, LINEAR, CUBIC, BEZIER };
enum { WAVE_NONE, WAVE_SINE, WAVE_SQUARE, WAVE_SAW, WAVE_TRIANGLE, WAVE_NOISE };
enum { PLAIN_KEY = 2, KEY_WITH_HANDLES = 6 }; /* numbers */
static const param_def spline_params[] = {
    OP_INPUT(PARAM_VECTOR, 0, "The place on each lane's curve; the horizontal coordinate if absent."),
    { "keys", PARAM_TABLE,
      .help = "For all lanes: (position, value) in order; bezier adds (x, y) offsets of the handles in and out." },
    { "red", PARAM_TABLE, .help = "Keys for lane x alone." },
    { "green", PARAM_TABLE, .help = "Keys for lane y alone." },
    { "blue", PARAM_TABLE, .help = "Keys for lane z alone." },
    { "alpha", PARAM_TABLE, .help = "Keys for lane w alone." },
    { "interpolation",
      PARAM_CHOICE,
      { CUBIC },
      .choices = "constant|linear|cubic|bezier",
      .help = "How the curve gets from key to key." },
    { "loop", PARAM_BOOL, .help = "Joins the last key to the first and repeats every 1, so that the curve tiles." },
    { "wave", PARAM_CHOICE, .choices = "none|sine|square|saw|triangle|noise", .help = "A waveform from -1 to 1." },
    { "wave_mode", PARAM_CHOICE, .choices = "add|multiply", .help = "What the waveform does to the curve." },
    { "amplitude", PARAM_SCALAR, { 0.1f }, 0, 1, .help = "Scales the waveform." },
    { "frequency", PARAM_SCALAR, { 8 }, 0, 64, .help = "Waves from 0 to 1; a loop cuts it to a whole number." },
    { "seed", PARAM_INT, .max = 1000, .help = "Picks the noise." },
};

typedef struct spline_key {
    outline_point at, in, out; /* the handles are offsets */
} spline_key;

typedef struct spline {
    const double *numbers;
    int count, key_size, interpolation;
    bool loop;
} spline;

static bool check_keys(zone *z, const op_arg *args, int param)
{
    const param_value *keys = &args[param].literal;
    const place where = doc_place(args[param].source, NULL);
    const char *name = spline_params[param].name;
    const size_t size = args[SPLINE_INTERPOLATION].literal.lanes[0] == BEZIER ? KEY_WITH_HANDLES : PLAIN_KEY;
    const doc *first_row = doc_at(args[param].source, 0);
    if (keys->count % size || (doc_is(first_row, DOC_ARRAY) && first_row->count != size))
        return zone_fail_at(z, KILN_BAD_INPUT, where, "each key of \"%s\" takes %s", name,
                            size == PLAIN_KEY ? "2 numbers, position and value; only bezier keys have more"
                                              : "6 numbers with bezier: position, value, in x, in y, out x, out y");
    for (size_t i = size; i < keys->count; i += size)
        if (keys->table[i] < keys->table[i - size])
            return zone_fail_at(z, KILN_BAD_INPUT, where,
                                "key %zu of \"%s\" is at %g, before the one at %g; sort them by position", i / size + 1,
                                name, keys->table[i], keys->table[i - size]);
    if (keys->count && args[SPLINE_LOOP].literal.lanes[0] != 0 &&
        (keys->table[0] < 0 || keys->table[keys->count - size] > 1))
        return zone_fail_at(z, KILN_BAD_INPUT, where, "a loop repeats every 1, so keep the positions of \"%s\" in 0..1",
                            name);
    return true;
}

static bool check_spline(zone *z, const op_arg *args)
{
    for (int i = SPLINE_INTERPOLATION; i <= SPLINE_LOOP; i++)
        if (args[i].node != NO_NODE)
            return zone_fail_at(z, KILN_BAD_INPUT, doc_place(args[i].source, NULL),
                                "\"%s\" says how to read the keys, so it cannot come from a node; write it out",
                                spline_params[i].name);
    for (int i = SPLINE_KEYS; i <= SPLINE_ALPHA; i++)
        if (!check_keys(z, args, i))
            return false;
    return true;
}

/* Past either end, a loop goes round and any other spline stays at its last key. */
static spline_key key_at(const spline *s, int index)
{
    const int kept = s->loop ? floor_mod(index, s->count) : CLAMP(index, 0, s->count - 1);
    const double *n = s->numbers + (size_t)kept * (size_t)s->key_size;
    spline_key key = { { n[0] + (s->loop ? floor_div(index, s->count) : 0), n[1] } };
    if (s->key_size == KEY_WITH_HANDLES) {
        key.in = (outline_point){ n[2], n[3] };
        key.out = (outline_point){ n[4], n[5] };
    }
    return key;
}

/* Parallel to the chord between a key's neighbours, leaving out one that is across a jump. */
static double slope_at(const spline *s, int index)
{
    const outline_point here = key_at(s, index).at, before = key_at(s, index - 1).at, after = key_at(s, index + 1).at;
    const outline_point from = before.x < here.x ? before : here, to = after.x > here.x ? after : here;
    return to.x > from.x ? (to.y - from.y) / (to.x - from.x) : 0;
}

/* A handle that stays within its segment cannot make the curve double back. `reach` is negative for one that leads in.
 */
static outline_point control_point(outline_point key, outline_point handle, double reach)
{
    const double shortening = fabs(handle.x) > fabs(reach) ? fabs(reach / handle.x) : 1;
    return (outline_point){ key.x + copysign(handle.x * shortening, reach), key.y + handle.y * shortening };
}

/* Writes the points that lead from key `index` to the next, and gives their count. */
static int segment_points(const spline *s, int index, outline_point *points)
{
    spline_key from = key_at(s, index), to = key_at(s, index + 1);
    const double width = to.at.x - from.at.x;
    points[0] = from.at;
    points[1] = (outline_point){ to.at.x, from.at.y };
    if (s->interpolation <= LINEAR)
        return s->interpolation == CONSTANT ? 2 : 1;
    if (s->interpolation == CUBIC) {
        from.out = (outline_point){ width / 3, slope_at(s, index) * width / 3 };
        to.in = (outline_point){ -width / 3, -slope_at(s, index + 1) * width / 3 };
    }
    points[1] = control_point(from.at, from.out, width);
    points[2] = control_point(to.at, to.in, -width);
    points[3] = to.at;
    return 4;
}

static ir_value follow_spline(ir_builder *ir, spline s, ir_value t)
{
    const outline_point first = key_at(&s, 0).at, last = key_at(&s, s.count - 1).at;
    if (s.count == 1 && !(s.loop && s.interpolation == BEZIER))
        return ir_const(ir, (float)first.y);
    /* A loop's first key, written again at its end, is not a second key. */
    s.count -= s.loop && s.interpolation == CUBIC && last.x == first.x + 1 && last.y == first.y;
    const int begin = s.loop ? -1 : 0, end = s.loop ? s.count : s.count - 1;
    outline_point *points = ZONE_NEW(ir->zone, outline_point, 4 * (size_t)(end - begin) + 1);
    if (!points)
        return 0;
    size_t count = 0;
    for (int i = begin; i < end; i++)
        count += (size_t)segment_points(&s, i, points + count);
    points[count] = key_at(&s, end).at;
    const double *numbers = (const double *)points;
    const ir_value value = s.interpolation <= LINEAR ? ir_ramp(ir, t, numbers, numbers + 1, count + 1, 2)
                                                     : ir_curve(ir, t, numbers, count / 4);
    zone_free(ir->zone, points);
    return value;
}

static ir_value noise_wave(const op_context *op, ir_value phase, ir_value frequency)
{
    ir_builder *ir = op->ir;
    ir_value ends[2];
    for (int i = 0; i < 2; i++) {
        ir_value cell = ir_add_k(ir, ir_floor(ir, phase), i);
        if (op_int(op, SPLINE_LOOP))
            cell = ir_wrap_whole(ir, cell, ir_max_k(ir, ir_abs(ir, frequency), 1));
        ends[i] = ir_random(ir, ir_hash_whole(ir, ir_const_bits(ir, op_seed(op, SPLINE_SEED)), cell), 0);
    }
    return ir_affine(ir, ir_mix(ir, ends[0], ends[1], ir_smooth(ir, ir_fract(ir, phase))), 2, -1);
}

static ir_value waveform(const op_context *op, ir_value t)
{
    ir_builder *ir = op->ir;
    ir_value frequency = op_scalar(op, SPLINE_FREQUENCY);
    if (op_int(op, SPLINE_LOOP))
        frequency = ir_to_float(ir, ir_to_int(ir, frequency));
    const ir_value phase = ir_mul(ir, t, frequency), within = ir_fract(ir, phase);
    switch (op_int(op, SPLINE_WAVE)) {
    case WAVE_SINE:
        return ir_sin_turns(ir, phase);
    case WAVE_SQUARE:
        return ir_affine(ir, ir_less_k(ir, within, 0.5), 2, -1);
    case WAVE_SAW:
        return ir_affine(ir, within, 2, -1);
    case WAVE_TRIANGLE:
        return ir_affine(ir, ir_abs(ir, ir_sub_k(ir, within, 0.5)), -4, 1);
    default:
        return noise_wave(op, phase, frequency);
    }
}

static ir_value spline_lane(const op_context *op, const param_value *keys, int key_size, ir_value t)
{
    ir_builder *ir = op->ir;
    const spline s = { keys->table, (int)(keys->count / (size_t)key_size), key_size, op_int(op, SPLINE_INTERPOLATION),
                       op_int(op, SPLINE_LOOP) };
    t = s.loop ? ir_fract(ir, t) : t;
    const ir_value value = follow_spline(ir, s, t);
    if (op_int(op, SPLINE_WAVE) == WAVE_NONE)
        return value;
    const ir_value wave = ir_mul(ir, waveform(op, t), op_scalar(op, SPLINE_AMPLITUDE));
    return op_int(op, SPLINE_WAVE_MODE) ? ir_mul(ir, value, wave) : ir_add(ir, value, wave);
}

static op_vec lower_spline(op_context *op)
{
    static const double hill[] = { 0, 0, 0.5, 1, 1, 0 };
    const bool has_input = op->args[SPLINE_INPUT].source;
    const int key_size = op_int(op, SPLINE_INTERPOLATION) == BEZIER ? KEY_WITH_HANDLES : PLAIN_KEY;
    bool has_keys = false;
    for (int i = SPLINE_KEYS; i <= SPLINE_ALPHA; i++)
        has_keys |= op->args[i].literal.count > 0;
    op_vec v = has_input ? op_vector(op, SPLINE_INPUT) : op_splat(op->frame->q[0]);
    for (int i = 0; i < 4; i++) {
        const param_value *own = &op->args[SPLINE_RED + i].literal;
        const param_value *keys = own->count ? own : &op->args[SPLINE_KEYS].literal;
        if (keys->count)
            v.lane[i] = spline_lane(op, keys, key_size, v.lane[i]);
        else if (!has_keys)
            v.lane[i] = spline_lane(op, &(param_value){ .table = hill, .count = COUNT_OF(hill) }, PLAIN_KEY, v.lane[i]);
        else if (!has_input)
            v.lane[i] = ir_const(op->ir, i == 3 ? 1 : 0);
    }
    return v;
}

/* ---- hash ---- */

enum { HASH_INPUT, HASH_COUNT, HASH_SEED, HASH_GENERATOR };
static const param_def hash_params[] = {
    OP_INPUT(PARAM_VECTOR, 0,
             "Lanes x and y say where to look, from 0 to 1 across the table; the coordinate if absent."),
    { "count", PARAM_VECTOR, ALL_LANES(256), 1, 4096, PARAM_CONSTANT | PARAM_BOUNDED,
      .help = "The table's columns and rows." },
    { "seed", PARAM_INT, .max = 1000, .help = "Picks the table." },
    { "generator", PARAM_CHOICE, .choices = "native|xorshift",
      .help = "native is faster and finer; xorshift gives the bytes of apEx's table." },
};

static op_vec lower_hash(op_context *op)
{
    enum { ENTRIES_PER_STEP = 8, STEPS_PER_INSTRUCTION = 8 };
    ir_builder *ir = op->ir;
    ir_value cell[2], bits = ir_const_bits(ir, op_seed(op, HASH_SEED));
    int count[2];
    for (int axis = 0; axis < 2; axis++) {
        const ir_value at = op->args[HASH_INPUT].source ? op_vector(op, HASH_INPUT).lane[axis] : op->frame->q[axis];
        count[axis] = (int)op_lane_number(op, HASH_COUNT, axis);
        cell[axis] = ir_wrap_whole(ir, ir_floor(ir, ir_mul_k(ir, at, count[axis])), ir_const(ir, (float)count[axis]));
        bits = ir_hash_whole(ir, bits, cell[axis]);
    }
    /* An xorshift table is filled entry by entry, as the recipe is compiled. */
    if (op_int(op, HASH_GENERATOR) &&
        (op->effort->steps += (uint64_t)count[0] * count[1] / ENTRIES_PER_STEP) / STEPS_PER_INSTRUCTION >
            ir->zone->limits.instructions)
        zone_fail(ir->zone, KILN_OVER_LIMIT,
                  "the xorshift tables pass what is allowed by the \"instructions\" limit of %llu",
                  (unsigned long long)ir->zone->limits.instructions);
    if (op_int(op, HASH_GENERATOR) && !zone_failed(ir->zone))
        return xorshift_read(ir, (uint32_t)op_int(op, HASH_SEED) ^ hash_mix32(op->seed) /* keeps 0 */, cell, count);
    op_vec v;
    for (uint32_t i = 0; i < 4; i++)
        v.lane[i] = ir_random(ir, bits, i);
    return v;
}

static const op_def rows[] = {
    { "spline", lower_spline, OP_PARAMS(spline_params), OP_READS_COORDINATE,
      "Follows a curve through keys, across the tile or at an input.", .check = check_spline },
    { "hash", lower_hash, OP_PARAMS(hash_params), OP_READS_COORDINATE | OP_TILES | OP_CHAOTIC,
      "Looks up four independent random numbers in a table that repeats." },
};

const op_family ops_lookup_tables = { "Look-up tables", rows, COUNT_OF(rows) };
