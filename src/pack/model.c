#include "pack/model.h"

enum { HALF = 1 << 15, SUREST = 16, MIDDLE = PACK_LOGITS / 2 };
enum { FIRST_WEIGHT = 1 << 14, LARGEST_WEIGHT = 1 << 20, WEIGHT_INERTIA = 1 << 14 }; /* a weight is in 65536ths */
enum { MIXED_MEMORY = 30, BULK_MEMORY = 255, SLOT_BITS_FOR_ONE = 17, SLOT_BITS_FOR_MANY = 20 };
enum { LENGTH_BITS = 4, BULK_TOP_BITS = 3 };

/* The bits of one value, which share its contexts. */
typedef struct symbol {
    pack_model *model;
    pack_role role;
    uint32_t path; /* a hash of its bits so far */
    uint32_t contexts[PACK_CONTEXTS];
} symbol;

/* A logit is in 256ths, and the curve is traced from its own slope, p (1 - p). */
static void trace_logistic(pack_model *m)
{
    uint64_t p = UINT64_C(1) << 31;
    for (int logit = 0, next = 0; logit < MIDDLE; logit++, p += p * ((UINT64_C(1) << 32) - p) >> 40) {
        m->probability_of[MIDDLE + logit] = (uint16_t)(p >> 16);
        m->probability_of[MIDDLE - logit] = (uint16_t)(2 * HALF - (p >> 16));
        for (; next < MIDDLE && (MIDDLE + next <= (int)(p >> 20) || logit == MIDDLE - 1); next++) {
            m->logit_of[MIDDLE + next] = (int16_t)logit;
            m->logit_of[MIDDLE - next] = (int16_t)-logit;
        }
    }
}

bool pack_model_begin(zone *z, pack_model *m, size_t recipe_count)
{
    trace_logistic(m);
    for (int role = 0; role < PACK_ROLE_COUNT; role++)
        for (int i = 0; i < PACK_CONTEXTS * PACK_CONFIDENCES; i++)
            m->weights[role][i / PACK_CONFIDENCES][i % PACK_CONFIDENCES] = FIRST_WEIGHT;
    m->high = UINT32_MAX;
    m->mask = (1u << (recipe_count > 1 ? SLOT_BITS_FOR_MANY : SLOT_BITS_FOR_ONE)) - 1;
    m->slots = ZONE_NEW(z, pack_slot, m->mask + 1);
    return m->slots != NULL;
}

uint32_t pack_hash_text(const char *text)
{
    uint32_t hash = 0;
    while (*text)
        hash = pack_hash(hash, (uint8_t)*text++);
    return hash;
}

static pack_slot *slot_for(const symbol *s, int context)
{
    const uint32_t hash = pack_hash(s->contexts[context], s->path);
    pack_slot *slot = &s->model->slots[hash & s->model->mask];
    if (slot->check != hash >> 24)
        *slot = (pack_slot){ .check = (uint8_t)(hash >> 24) };
    return slot;
}

/* The mean of the bits seen, until `memory` of them have been; from then on it forgets. */
static void learn(pack_slot *slot, int bit, int memory)
{
    const int target = bit ? HALF - SUREST : SUREST - HALF;
    slot->lean = (int16_t)(slot->lean + 2 * (target - slot->lean) / (2 * slot->seen + 3));
    slot->seen += slot->seen < memory;
}

static int code_mixed(const symbol *s, int bit)
{
    pack_model *m = s->model;
    pack_slot *slots[PACK_CONTEXTS];
    int32_t *weights[PACK_CONTEXTS], logits[PACK_CONTEXTS];
    int64_t sum = 0;
    for (int i = 0; i < PACK_CONTEXTS; i++) {
        slots[i] = slot_for(s, i);
        weights[i] = &m->weights[s->role][i][MIN(slots[i]->seen / 2, PACK_CONFIDENCES - 1)];
        logits[i] = m->logit_of[(slots[i]->lean + HALF) >> 4];
        sum += (int64_t)*weights[i] * logits[i];
    }
    const int probability = m->probability_of[MIDDLE + CLAMP(sum / 65536, 1 - MIDDLE, MIDDLE - 1)];
    bit = m->code(m, (uint32_t)probability, bit);
    const int miss = 2 * HALF * bit - probability;
    for (int i = 0; i < PACK_CONTEXTS; i++) {
        const int32_t weight = *weights[i] + logits[i] * miss / WEIGHT_INERTIA;
        *weights[i] = CLAMP(weight, -LARGEST_WEIGHT, LARGEST_WEIGHT);
        learn(slots[i], bit, MIXED_MEMORY);
    }
    return bit;
}

static int code_bulk(const symbol *s, int bit)
{
    pack_slot *slot = slot_for(s, 0);
    bit = s->model->code(s->model, (uint32_t)(slot->lean + HALF), bit);
    learn(slot, bit, BULK_MEMORY);
    return bit;
}

static uint64_t code_bits(symbol *s, int width, uint64_t value)
{
    const bool bulk = s->model->bulk;
    uint64_t result = 0;
    for (int i = 0; i < width; i++) {
        const int given = (int)(value >> (width - 1 - i) & 1), bit = bulk ? code_bulk(s, given) : code_mixed(s, given);
        result = result << 1 | (unsigned)bit;
        s->path = pack_hash(s->path, bulk && i >= BULK_TOP_BITS ? 2 : (unsigned)bit);
    }
    return result;
}

static symbol begin_symbol(pack_model *m, pack_role role)
{
    const uint32_t *last = m->history, site = pack_hash(m->owner, m->field);
    symbol s = { m, role, 0, { m->field, 0, site, last[0], last[1], last[2], last[PACK_HISTORY - 1], last[3] } };
    for (uint32_t i = 0; i < (m->bulk ? 1 : PACK_CONTEXTS); i++)
        s.contexts[i] = pack_hash(s.contexts[i], i * PACK_ROLE_COUNT + role);
    return s;
}

static void end_symbol(const symbol *s)
{
    uint32_t *history = s->model->history;
    for (int i = PACK_HISTORY - 1; i >= 0 && !s->model->bulk; i--)
        history[i] = pack_hash(i ? history[i - 1] : s->role, s->path);
}

uint32_t pack_bits(pack_model *m, pack_role role, int width, uint32_t value)
{
    symbol s = begin_symbol(m, role);
    value = (uint32_t)code_bits(&s, width, value);
    end_symbol(&s);
    return value;
}

/* Its count of bits, then all of those but the leading 1. In bulk most are small, so the count is in unary. */
uint64_t pack_integer(pack_model *m, pack_role role, uint64_t value)
{
    symbol s = begin_symbol(m, role);
    const int width = m->bulk ? 1 : LENGTH_BITS, longest_step = (1 << width) - 1;
    const int wanted = value ? 64 - __builtin_clzll(value) : 0;
    int length = 0, step;
    do
        length += step = (int)code_bits(&s, width, (uint64_t)CLAMP(wanted - length, 0, longest_step));
    while (step == longest_step && length < 64);
    length = MIN(length, 64);
    value = length ? UINT64_C(1) << (length - 1) | code_bits(&s, length - 1, value) : 0;
    end_symbol(&s);
    return value;
}
