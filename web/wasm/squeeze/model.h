/* Predicts the bits of a WebAssembly module for an arithmetic coder, by context mixing (Matt Mahoney, "Adaptive
 * Weighing of Context Models for Lossless Data Compression"). Most contexts are of whole instructions, not bytes.
 * The arithmetic is IEEE's four operations alone, so squeeze.c and expand.c agree. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { CONTEXTS = 24, INPUTS = 3 * CONTEXTS, MIXERS = 4, SLOT_BITS = 24, STEPS = 4096, MEMORY = 30 };

static const float FIRST_WEIGHT = 0.04f, MIXER_RATE = 0.007f, FINAL_RATE = 0.002f, HISTORY_RATE = 0.01f;

typedef struct slot {
    int16_t lean;    /* the probability of a 1, less a half, in 65536ths */
    uint8_t history; /* the last few bits, after a leading 1 */
    uint8_t check;
} slot;

/* Follows the code without knowing where functions start; after a slip it soon finds its feet. */
typedef struct parser {
    uint32_t current, past[8]; /* hashes of this instruction so far, and of those before it */
    uint32_t by_opcode[256][2];
    uint32_t opcodes, older_opcodes, bytes, older_bytes; /* the last four, and the four before those */
    int opcode, numbers_left, bytes_left, length;
} parser;

typedef struct model {
    parser code;
    uint32_t contexts[CONTEXTS];
    float logits[STEPS], after_history[CONTEXTS][2][256];
    float weights[MIXERS][1024][INPUTS], final_weights[MIXERS];
    slot slots[1 << SLOT_BITS];
} model;

/* Reads or writes one bit, given the probability of a 1 in 65536ths. The including file defines it. */
static int code_bit(uint32_t probability, int bit);

static uint32_t mix(uint32_t hash, uint32_t word)
{
    hash = (hash + word + 1) * 0x9e3779b1u;
    return hash ^ hash >> 15;
}

static bool within(int value, int low, int high)
{
    return value >= low && value <= high;
}

static void begin_instruction(parser *p, int opcode)
{
    p->opcode = opcode;
    p->bytes_left = opcode == 0x43 ? 4 : opcode == 0x44 ? 8 : 0;
    p->numbers_left = opcode == 0x11 || within(opcode, 0x28, 0x3e)
                          ? 2
                          : within(opcode, 2, 4) || (within(opcode, 0x0c, 0x10) && opcode != 0x0f) ||
                                within(opcode, 0x20, 0x42) || opcode >= 0xfc;
}

/* The operands of a table of branches, a bulk memory instruction or a vector instruction depend on its second byte. */
static int further_operands(int opcode, int byte)
{
    return opcode == 0x0e   ? byte + 1
           : opcode == 0xfc ? (byte < 10 ? 0 : 12 - byte) & 3
           : opcode == 0xfd ? (byte < 12 ? 2 : within(byte, 21, 34))
                            : 0;
}

static void parse_byte(parser *p, int byte)
{
    p->older_bytes = p->older_bytes << 8 | p->bytes >> 24;
    p->bytes = p->bytes << 8 | (uint32_t)byte;
    p->current = mix(p->current, (uint32_t)byte);
    if (p->length++ == 0)
        begin_instruction(p, byte);
    else if (p->bytes_left)
        p->bytes_left--;
    else if (p->length == 2 && p->opcode == 0xfd && within(byte, 12, 13))
        p->numbers_left = 0, p->bytes_left = 16;
    else if (byte < 0x80)
        p->numbers_left += (p->length == 2 ? further_operands(p->opcode, byte) : 0) - 1;
    if (p->bytes_left || p->numbers_left)
        return;
    for (int i = 7; i > 0; i--)
        p->past[i] = p->past[i - 1];
    p->by_opcode[p->opcode][1] = p->by_opcode[p->opcode][0];
    p->by_opcode[p->opcode][0] = p->past[0] = p->current;
    p->older_opcodes = p->older_opcodes << 8 | p->opcodes >> 24;
    p->opcodes = p->opcodes << 8 | (uint32_t)p->opcode;
    p->current = 0;
    p->opcode = p->length = 0;
}

static void find_contexts(model *m)
{
    enum { CALL = 0x10, GET = 0x20, SET = 0x21, TEE = 0x22, CONST = 0x41, OF_BYTES = 5 };
    const parser *p = &m->code;
    const uint32_t *past = p->past, *same = p->by_opcode[p->opcode], last_opcode = p->opcodes & 0xff;
    const uint32_t two = mix(past[0], past[1]), three = mix(two, past[2]), four = mix(three, past[3]);
    const uint32_t contexts[CONTEXTS] = {
        p->bytes << 24,
        p->bytes << 16,
        p->bytes << 8,
        p->bytes,
        mix(p->bytes, p->older_bytes << 16),
        0,
        past[0],
        two,
        three,
        four,
        mix(mix(four, past[4]), past[5]),
        p->opcodes << 16,
        p->opcodes << 8,
        mix(p->opcodes, p->older_opcodes << 24),
        mix(p->opcodes, p->older_opcodes),
        past[1],
        mix(past[2], last_opcode),
        same[0],
        mix(same[0], same[1]),
        mix(p->by_opcode[CALL][0], p->opcodes << 16),
        mix(p->by_opcode[SET][0], last_opcode),
        mix(p->by_opcode[TEE][0], last_opcode),
        mix(p->by_opcode[CONST][0], last_opcode),
        mix(p->by_opcode[GET][0], p->opcodes << 16),
    };
    for (uint32_t i = 0; i < CONTEXTS; i++)
        m->contexts[i] = mix(mix(contexts[i], i), i < OF_BYTES ? 0 : p->current);
}

static void model_begin(model *m)
{
    /* A logit is the integral of 1 / (p (1 - p)). */
    float logit = 0;
    for (int i = STEPS / 2; i < STEPS; i++) {
        m->logits[i] = logit;
        m->logits[STEPS - 1 - i] = -logit;
        logit += STEPS / (((float)i + 0.75f) * (STEPS - 0.75f - (float)i));
    }
}

static float logit_of(const model *m, float lean)
{
    return m->logits[(int)((lean + 0.5f) * (STEPS - 1) + 0.5f)];
}

static float probability_of(float logit)
{
    float odds = 1 + (logit > 11 ? 11 : logit < -11 ? -11 : logit) / 256;
    for (int i = 0; i < 8; i++)
        odds *= odds;
    return odds / (1 + odds);
}

/* Weights start at 0, and stand for how far they have moved from `start`. */
static float weigh(const float *weights, const float *inputs, int count, float start)
{
    float sums[4] = { 0 };
    for (int i = 0; i < count; i += 4)
        for (int lane = 0; lane < 4; lane++)
            sums[lane] += (weights[i + lane] + start) * inputs[i + lane];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

static void train(float *restrict weights, const float *restrict inputs, int count, float step)
{
    for (int i = 0; i < count; i++)
        weights[i] += inputs[i] * step;
}

static void learn(slot *s, int bit)
{
    const int seen = 31 - __builtin_clz(s->history), history = s->history * 2 + bit;
    s->lean = (int16_t)(s->lean + ((bit ? 32767 : -32767) - s->lean) * 2 / (seen < 7 ? 2 * seen + 3 : MEMORY));
    s->history = (uint8_t)(history > 255 ? history | 128 : history);
}

/* `partial` is the byte's bits so far, after a leading 1. */
static int model_bit(model *m, uint32_t partial, int bit)
{
    const parser *p = &m->code;
    const int known = 31 - __builtin_clz(partial), in_nibble = known % 4;
    slot *slots[CONTEXTS];
    float inputs[INPUTS], *after[CONTEXTS];
    int orders = 0;
    for (int i = 0; i < CONTEXTS; i++) {
        /* The slots of a nibble lie together, in one or two cache lines. */
        const uint32_t hash = mix(m->contexts[i], partial >> in_nibble);
        slot *s = slots[i] = &m->slots[(hash ^ (partial % (1u << in_nibble) | 1u << in_nibble)) % (1u << SLOT_BITS)];
        if (s->check != hash >> 24 || !s->history)
            *s = (slot){ 0, 1, (uint8_t)(hash >> 24) };
        orders += s->history > 1 && within(i, 6, 10) ? 4 : s->history > 1 && within(i, 2, 4);
        after[i] = &m->after_history[i][p->length > 0][s->history];
        inputs[3 * i] = s->history > 1 ? logit_of(m, *after[i]) : 0;
        inputs[3 * i + 1] = s->history > 3 ? logit_of(m, (float)s->lean / 65536) * 0.5f : 0;
        inputs[3 * i + 2] = (float)s->lean / 65536 * 3;
    }
    const int sets[MIXERS] = { 2 * orders + (p->length > 0), p->opcode * 4 + (p->length < 3 ? p->length : 3),
                               (int)partial * 2 + (p->length > 0), (int)(p->opcodes & 0xff) * 2 + (p->length > 0) };
    float opinions[MIXERS];
    for (int i = 0; i < MIXERS; i++)
        opinions[i] = weigh(m->weights[i][sets[i]], inputs, INPUTS, FIRST_WEIGHT);
    const float probability = probability_of(weigh(m->final_weights, opinions, MIXERS, 1.0f / MIXERS));
    bit = code_bit((uint32_t)(probability * 65534) + 1, bit);

    train(m->final_weights, opinions, MIXERS, ((float)bit - probability) * FINAL_RATE);
    for (int i = 0; i < MIXERS; i++)
        train(m->weights[i][sets[i]], inputs, INPUTS, ((float)bit - probability_of(opinions[i])) * MIXER_RATE);
    for (int i = 0; i < CONTEXTS; i++) {
        *after[i] += ((float)bit - 0.5f - *after[i]) * HISTORY_RATE;
        learn(slots[i], bit);
    }
    return bit;
}

/* Takes the byte to write, which reading ignores, and gives the byte that is in the stream. */
static int model_byte(model *m, int byte)
{
    uint32_t partial = 1;
    find_contexts(m);
    for (int i = 7; i >= 0; i--)
        partial = 2 * partial + (uint32_t)model_bit(m, partial, byte >> i & 1);
    parse_byte(&m->code, partial & 0xff);
    return partial & 0xff;
}

enum { LARGEST_MODULE = 1 << 20, SIZE_BYTES = 3 };

/* Where the coder's interval is cut: a 1 takes the part up to here. */
static uint32_t split(uint32_t low, uint32_t high, uint32_t probability)
{
    return low + (uint32_t)((uint64_t)(high - low) * probability >> 16);
}
