#include "pack/format.h"

const resource_kind pack_resource_kinds[] = { RESOURCE_RECIPE, RESOURCE_LIBRARY_RECIPE, RESOURCE_IMAGE, RESOURCE_TEXT,
                                              RESOURCE_MESH };

uint32_t pack_checksum(const uint8_t *data, size_t size)
{
    uint32_t sum = UINT32_MAX;
    for (size_t i = 0; i < size; i++) {
        sum ^= data[i];
        for (int bit = 0; bit < 8; bit++)
            sum = sum >> 1 ^ (sum & 1) * 0xedb88320u;
    }
    return ~sum;
}

/* Digits and powers of ten up to the 22nd are exact, so one division rounds as a parser would. */
double pack_number_of(pack_form form, uint64_t places, uint64_t digits)
{
    enum { WIDEST_SHIFT = 1100 };
    double number = (double)digits, power = 1;
    if (form >= PACKED_BINARY) {
        for (uint64_t i = MIN((places + 1) / 2, WIDEST_SHIFT); i > 0; i--)
            number *= places % 2 ? 0.5 : 2;
        return number;
    }
    for (uint64_t i = MIN(places, MOST_PLACES); i > 0; i--)
        power *= 10;
    return form == PACKED_FLOAT ? (float)(number / power) : number / power;
}

uint32_t pack_sample_at(const picture *p, int x, int y, int channel)
{
    if (x < 0 || y < 0)
        return 0;
    const void *row = picture_row(p, y);
    const size_t index = (size_t)x * (size_t)p->channels + (size_t)channel;
    return p->type == KILN_U8    ? ((const uint8_t *)row)[index]
           : p->type == KILN_U16 ? ((const uint16_t *)row)[index]
                                 : ((const uint32_t *)row)[index];
}

/* The median edge detector of LOCO-I (Weinberger, Seroussi and Sapiro). */
static uint32_t guess_in_plane(const picture *p, int x, int y, int channel, uint32_t *spread)
{
    const uint32_t left = pack_sample_at(p, x - 1, y, channel), above = pack_sample_at(p, x, y - 1, channel);
    const uint32_t corner = pack_sample_at(p, x - 1, y - 1, channel), low = MIN(left, above), high = MAX(left, above);
    *spread = MAX(high, corner) - MIN(low, corner);
    return corner >= high ? low : corner <= low ? high : left + above - corner;
}

uint32_t pack_guess_sample(pack_model *m, const picture *p, int x, int y, int channel)
{
    uint32_t spread, guess = 0;
    /* Green and blue tend to miss their guesses by as much as the colour before them did. */
    if (p->channels >= 3 && (channel == 1 || channel == 2))
        guess = pack_sample_at(p, x, y, channel - 1) - guess_in_plane(p, x, y, channel - 1, &spread);
    guess += guess_in_plane(p, x, y, channel, &spread);
    m->field = (uint32_t)(IN_PIXEL + 4 * (spread ? 32 - __builtin_clz(spread) : 0) + channel);
    return guess;
}
