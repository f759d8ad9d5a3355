#include "glsl/code.h"

#include "base/text.h"

#include <math.h>

enum { LONGEST_INLINED = 56 };

/* The IR has no types, so each value takes its instruction's, and a reader that wants another converts. */
typedef enum term_type { FLOAT, BITS, TRUTH } term_type;
typedef enum binding { TIGHT, PRODUCT, SUM, RELATION, LOOSE } binding;

struct glsl_term {
    const char *text;
    term_type type;
    binding binding;
};

#define FORMAT(...) glsl_format(c->out.z, __VA_ARGS__)

bool glsl_code_begin(glsl_code *c, zone *z, const glsl_source *source, const ir_pass *pass, const uint32_t *uses)
{
    *c = (glsl_code){ { z }, source, pass, uses, ZONE_NEW(z, glsl_term, pass->count) };
    return c->terms != NULL;
}

void glsl_turn_to(glsl_code *c, ir_value value)
{
    c->author = lowering_author_of(c->source->lowering, c->pass->code[value].optimised);
}

/* ---- Variables ---- */

/* The number at its end keeps a name from being a keyword. */
static const char *fresh_name(glsl_code *c, const char *key)
{
    static const char *const reserved[] = { "gl_", "GL_", "webgl_", "k_", "u_", "kiln_", "KILN_" };
    const char *name = FORMAT("%s_%u", glsl_word(c->out.z, key), ++c->variable_count);
    bool allowed = name[0] > '9';
    for (size_t i = 0; i < COUNT_OF(reserved); i++)
        allowed &= !text_after(name, reserved[i]);
    return allowed ? name : FORMAT("n%s", name);
}

static const char *declare(glsl_code *c, const char *type, const char *expression)
{
    const char *key = c->author->where.node ? c->author->where.node : "value", *last_part = strrchr(key, '/');
    if (c->author != c->heading)
        glsl_print(&c->out, "%s    // %s: %s\n", c->heading ? "\n" : "", glsl_comment(c->out.z, key),
                   glsl_comment(c->out.z, c->author->def->name));
    c->heading = c->author;
    const char *name = fresh_name(c, last_part ? last_part + 1 : key);
    glsl_print(&c->out, "    %s %s = %s;\n", type, name, expression);
    return name;
}

const char *glsl_share(glsl_code *c, const char *type, const char *expression)
{
    const uint64_t hash = hash_text(expression);
    for (hash_probe probe = { .hash = hash }; hash_index_next(&c->shared_index, &probe);)
        if (same_text(c->shared.items[probe.position].expression, expression))
            return c->shared.items[probe.position].name;
    const glsl_shared_text shared = { expression, declare(c, type, expression) };
    if (ARRAY_PUSH(c->out.z, &c->shared, shared))
        hash_index_add(c->out.z, &c->shared_index, hash, c->shared.count - 1);
    return shared.name;
}

static bool is_plain(const char *expression)
{
    return !strpbrk(expression, " (");
}

static void define(glsl_code *c, ir_value value, glsl_term term)
{
    static const char *const types[] = { [FLOAT] = "float", [BITS] = "uint", [TRUTH] = "bool" };
    if (!is_plain(term.text) && (c->uses[value] > 1 || strlen(term.text) > LONGEST_INLINED))
        term = (glsl_term){ declare(c, types[term.type], term.text), term.type };
    c->terms[value] = term;
}

void glsl_define(glsl_code *c, ir_value value, const char *expression)
{
    define(c, value, (glsl_term){ expression });
}

/* ---- Operands ---- */

static glsl_term converted(glsl_code *c, ir_value value, term_type type)
{
    const ir_instr *instr = &c->pass->code[value];
    glsl_term term = c->terms[value];
    if (instr->op == IR_CONST && type == BITS)
        return (glsl_term){ FORMAT(instr->bits < 1024 ? "%uu" : "0x%xu", instr->bits), BITS };
    if (instr->op == IR_CONST)
        term = (glsl_term){ glsl_number(c->out.z, float_from_bits(instr->bits)) };
    if (term.type == type)
        return term;
    if (term.type != FLOAT)
        term = (glsl_term){ FORMAT(term.type == BITS ? "uintBitsToFloat(%s)" : "float(%s)", term.text) };
    if (type == TRUTH)
        return (glsl_term){ FORMAT(term.binding < RELATION ? "%s != 0.0" : "(%s) != 0.0", term.text), TRUTH, RELATION };
    return type == BITS ? (glsl_term){ FORMAT("floatBitsToUint(%s)", term.text), BITS } : term;
}

static const char *operand(glsl_code *c, ir_value value, term_type type, binding loosest)
{
    const glsl_term term = converted(c, value, type);
    return term.binding > loosest ? FORMAT("(%s)", term.text) : term.text;
}

const char *glsl_float(glsl_code *c, ir_value value)
{
    return operand(c, value, FLOAT, LOOSE);
}

const char *glsl_vector(glsl_code *c, const ir_value *values, int count)
{
    const char *list = glsl_float(c, values[0]);
    for (int i = 1; i < count; i++)
        list = FORMAT("%s, %s", list, glsl_float(c, values[i]));
    return count == 1 ? list : FORMAT("%s(%s)", glsl_type(count), list);
}

/* ---- Arithmetic ---- */

/* A call's text is a prefix, its operands and a closing bracket; an operator's is its sign. */
static const struct spelling {
    const char *text;
    term_type takes, gives;
    binding binding;
} spellings[] = {
    [IR_ABS] = { "abs" },
    [IR_FLOOR] = { "floor" },
    [IR_SQRT] = { "sqrt" },
    [IR_TO_INT] = { "k_to_int", FLOAT, BITS },
    [IR_ADD] = { "+", FLOAT, FLOAT, SUM },
    [IR_SUB] = { "-", FLOAT, FLOAT, SUM },
    [IR_MUL] = { "*", FLOAT, FLOAT, PRODUCT },
    [IR_DIV] = { "/", FLOAT, FLOAT, PRODUCT },
    [IR_EQUAL] = { "==", FLOAT, TRUTH, RELATION },
    [IR_LESS] = { "<", FLOAT, TRUTH, RELATION },
    [IR_LESS_EQUAL] = { "<=", FLOAT, TRUTH, RELATION },
    [IR_INT_ADD] = { "+", BITS, BITS, SUM },
    [IR_INT_MUL] = { "*", BITS, BITS, PRODUCT },
    [IR_AND] = { "&", BITS, BITS, LOOSE },
    [IR_XOR] = { "^", BITS, BITS, LOOSE },
    [IR_EXP2] = { "k_exp2" },
    [IR_LOG2] = { "k_log2" },
    [IR_SIN] = { "k_sin_turns" },
};

static const char *operand_of(glsl_code *c, const struct spelling *reader, ir_value value, binding loosest)
{
    const ir_op op = c->pass->code[value].op;
    const binding own = op == IR_X || op == IR_Y ? SUM : op < IR_SELECT ? spellings[op].binding : TIGHT;
    if (c->guards_order && reader->gives == FLOAT && own == reader->binding)
        return FORMAT("k_first(%s)", glsl_float(c, value));
    return operand(c, value, reader->takes, loosest);
}

static glsl_term spelled(glsl_code *c, const ir_instr *instr)
{
    const struct spelling *s = &spellings[instr->op];
    if (instr->arg_count == 1)
        return (glsl_term){ FORMAT("%s(%s)", s->text, glsl_float(c, instr->args[0])), s->gives };
    /* The builder orders these by hash. In program order, the passes of a simulation all print alike. */
    const bool swaps =
        instr->op < IR_SUB && instr->args[0] > instr->args[1] && c->pass->code[instr->args[1]].op != IR_CONST;
    const ir_value a = instr->args[swaps], b = instr->args[!swaps];
    const binding loosest = s->binding == LOOSE ? TIGHT : MIN(s->binding, SUM);
    const char *left = operand_of(c, s, a, loosest), *sign = s->text;
    const char *right = operand_of(c, s, b, s->binding <= SUM ? loosest - 1 : loosest);
    if (instr->op == IR_ADD && c->pass->code[b].op == IR_CONST && right[0] == '-') {
        sign = "-";
        right++;
    }
    return (glsl_term){ FORMAT("%s %s %s", left, sign, right), s->gives, s->binding };
}

/* GLSL leaves a division by zero undefined, and llvmpipe takes it at its word where the zero is a constant. */
static glsl_term quotient(glsl_code *c, const ir_instr *instr)
{
    const ir_instr *divisor = &c->pass->code[instr->args[1]];
    if (divisor->op != IR_CONST || float_from_bits(divisor->bits) != 0)
        return spelled(c, instr);
    const char *infinity = glsl_number(c->out.z, divisor->bits ? -INFINITY : INFINITY);
    return (glsl_term){ FORMAT("%s * %s", operand(c, instr->args[0], FLOAT, TIGHT), infinity), FLOAT, PRODUCT };
}

/* A product with 0 outlives the optimiser only where the other factor may be infinite. Mesa would make it 0 anyway. */
static glsl_term product(glsl_code *c, const ir_instr *instr)
{
    const ir_instr *factor = &c->pass->code[instr->args[1]];
    if (factor->op != IR_CONST || float_from_bits(factor->bits) != 0)
        return spelled(c, instr);
    return (glsl_term){ FORMAT("k_times_zero(%s)", glsl_float(c, instr->args[0])) };
}

static glsl_term extreme(glsl_code *c, const ir_instr *instr)
{
    const ir_value a = instr->args[0], b = instr->args[1];
    const bool maybe_nan = c->pass->code[a].range.maybe_nan || c->pass->code[b].range.maybe_nan;
    return (glsl_term){ FORMAT("%s%s(%s, %s)", maybe_nan ? "k_" : "", instr->op == IR_MIN ? "min" : "max",
                               glsl_float(c, a), glsl_float(c, b)) };
}

/* A small integer is a subnormal float, which a driver may flush to zero. */
static bool holds_bits(const glsl_code *c, ir_value value)
{
    const ir_instr *instr = &c->pass->code[value];
    if (instr->op != IR_CONST)
        return c->terms[value].type == BITS;
    return instr->bits && !isnormal(float_from_bits(instr->bits));
}

static glsl_term selection(glsl_code *c, const ir_value *args)
{
    const term_type type = holds_bits(c, args[1]) || holds_bits(c, args[2]) ? BITS : FLOAT;
    return (glsl_term){ FORMAT("%s ? %s : %s", operand(c, args[0], TRUTH, RELATION), operand(c, args[1], type, SUM),
                               operand(c, args[2], type, SUM)),
                        type, LOOSE };
}

static glsl_term shifted(glsl_code *c, const ir_value *args)
{
    const ir_instr *by = &c->pass->code[args[1]];
    const char *count =
        by->op == IR_CONST ? FORMAT("%u", by->bits & 31) : FORMAT("(%s & 31u)", operand(c, args[1], BITS, TIGHT));
    return (glsl_term){ FORMAT("%s >> %s", operand(c, args[0], BITS, TIGHT), count), BITS, LOOSE };
}

/* ---- Tables ---- */

static const char *named_float(glsl_code *c, ir_value value)
{
    const char *text = glsl_float(c, value);
    return is_plain(text) ? text : glsl_share(c, "float", text);
}

static glsl_term ramp(glsl_code *c, const ir_instr *instr)
{
    zone *z = c->out.z;
    const ir_ramp_key *keys = instr->data;
    const char *x = named_float(c, instr->args[0]);
    const char *key = declare(c, "vec3", glsl_numbers(z, (const float[]){ keys->x, keys->y, 0 }, 3));
    for (const ir_ramp_key *k = keys; k < keys + instr->data_size / sizeof *keys; k++)
        glsl_print(&c->out, "    if (%s >= %s) %s = %s;\n", x, glsl_number(z, k->x), key,
                   glsl_numbers(z, (const float[]){ k->x, k->y, k->slope }, 3));
    return (glsl_term){ FORMAT("k_ramp(%s, %s)", key, x) };
}

static const char *segment_matrix(glsl_code *c, const ir_curve_segment *s)
{
    zone *z = c->out.z;
    return FORMAT("mat3x4(%s, %s, %s)", glsl_numbers(z, s->x, 4), glsl_numbers(z, s->y, 4),
                  glsl_numbers(z, (const float[]){ s->end_x, s->end_y, 0, 0 }, 4));
}

static glsl_term curve(glsl_code *c, const ir_instr *instr)
{
    const ir_curve_segment *segments = instr->data;
    const char *x = named_float(c, instr->args[0]), *segment = declare(c, "mat3x4", segment_matrix(c, segments));
    for (size_t i = 1; i < instr->data_size / sizeof *segments; i++)
        glsl_print(&c->out, "    if (%s >= %s) %s = %s;\n", x, glsl_number(c->out.z, segments[i].x[0]), segment,
                   segment_matrix(c, &segments[i]));
    return (glsl_term){ FORMAT("k_curve(%s, %s)", segment, x) };
}

/* ---- Lattices ---- */

static const char *cell_of(glsl_code *c, const char *position, const ir_octave *octave)
{
    zone *z = c->out.z;
    const char *at = FORMAT("%s * %s + %s, 0x%xu", position, glsl_numbers(z, octave->frequency, 3),
                            glsl_numbers(z, octave->offset, 3), octave->seed);
    const bool repeats = octave->period[0] > 0 || octave->period[1] > 0 || octave->period[2] > 0;
    return glsl_share(c, "k_cell",
                      repeats ? FORMAT("k_repeating_cell_at(%s, %s)", at, glsl_numbers(z, octave->period, 3))
                              : FORMAT("k_cell_at(%s)", at));
}

static const char *noise_function(const ir_instr *z, const ir_octave *octave)
{
    if (octave->flags & IR_OCTAVE_VALUE)
        return "k_value_noise";
    const float depth = float_from_bits(z->bits) * octave->frequency[2] + octave->offset[2];
    return z->op == IR_CONST && depth == floorf(depth) ? "k_flat_noise" : "k_noise";
}

static glsl_term noise_field(glsl_code *c, ir_value noise, uint32_t field)
{
    const ir_instr *instr = &c->pass->code[noise];
    const ir_octave *octaves = instr->data;
    const char *sum = NULL;
    for (const ir_octave *octave = octaves; octave < octaves + ir_octave_count(instr); octave++) {
        const char *term =
            FORMAT("%s(%s, %u, %s)", noise_function(&c->pass->code[instr->args[2]], octave),
                   cell_of(c, c->terms[noise].text, octave), field, glsl_number(c->out.z, octave->amplitude));
        if (octave->flags & IR_OCTAVE_FOLDED)
            term = FORMAT("abs(%s)", term);
        if (sum)
            glsl_print(&c->out, "    %s += %s;\n", sum, term);
        else
            sum = declare(c, "float", term);
    }
    return (glsl_term){ sum ? sum : "0.0" };
}

static glsl_term voronoi(glsl_code *c, const ir_instr *instr)
{
    return (glsl_term){ declare(c, "vec4",
                                FORMAT("k_voronoi(%s, %s, 0x%xu)", glsl_vector(c, instr->args, 3),
                                       glsl_float(c, instr->args[3]), instr->bits)) };
}

static glsl_term uniform(glsl_code *c, const ir_instr *instr)
{
    const recipe_graph *graph = c->source->graph;
    const char *name = glsl_uniform_name(c->out.z, graph, instr->bits / 4);
    c->uniforms |= instr->uniforms;
    return (glsl_term){ graph->parameters.items[instr->bits / 4].lanes == 1
                            ? name
                            : FORMAT("%s.%c", name, "xyzw"[instr->bits % 4]) };
}

static glsl_term term_for(glsl_code *c, const ir_instr *instr)
{
    const ir_value *args = instr->args;
    switch (instr->op) {
    case IR_SPREAD:
        return converted(c, args[0], holds_bits(c, args[0]) ? BITS : FLOAT);
    case IR_TO_FLOAT:
        return (glsl_term){ FORMAT("float(int(%s))", operand(c, args[0], BITS, LOOSE)) };
    case IR_HASH:
        return (glsl_term){ FORMAT("k_hash(%s + %s)", operand(c, MIN(args[0], args[1]), BITS, SUM),
                                   operand(c, MAX(args[0], args[1]), BITS, SUM)),
                            BITS };
    case IR_MUL:
        return product(c, instr);
    case IR_DIV:
        return quotient(c, instr);
    case IR_MIN:
    case IR_MAX:
        return extreme(c, instr);
    case IR_SHIFT_RIGHT:
        return shifted(c, args);
    case IR_SELECT:
        return selection(c, args);
    case IR_RAMP:
        return ramp(c, instr);
    case IR_CURVE:
        return curve(c, instr);
    case IR_NOISE:
        return (glsl_term){ glsl_share(c, "vec3", glsl_vector(c, args, 3)) };
    case IR_VORONOI:
        return voronoi(c, instr);
    case IR_PART:
        return c->pass->code[args[0]].op == IR_NOISE
                   ? noise_field(c, args[0], instr->bits)
                   : (glsl_term){ FORMAT("%s.%c", c->terms[args[0]].text, "xyzw"[instr->bits]) };
    case IR_X:
    case IR_Y:
        return (glsl_term){ instr->op == IR_X ? "float(pixel.x) + 0.5" : "float(pixel.y) + 0.5", FLOAT, SUM };
    case IR_POINT:
        return (glsl_term){ FORMAT("p.%c", "xyz"[instr->bits]) };
    case IR_UNIFORM:
        return uniform(c, instr);
    default:
        return spelled(c, instr);
    }
}

void glsl_compute(glsl_code *c, ir_value value)
{
    if (c->pass->code[value].op != IR_CONST)
        define(c, value, term_for(c, &c->pass->code[value]));
}
