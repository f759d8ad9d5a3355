/* The code of a module that unpacks itself. The loader copies its section "squeezed" to input() and calls expand(). */
#include "model.h"

static uint8_t squeezed[LARGEST_MODULE], expanded[LARGEST_MODULE];
static uint32_t low, high, window, next;

static int code_bit(uint32_t probability, int bit)
{
    for (; (low ^ high) >> 24 == 0; low <<= 8, high = high << 8 | 0xff)
        window = window << 8 | squeezed[next++ % LARGEST_MODULE];
    const uint32_t middle = split(low, high, probability);
    bit = window <= middle;
    *(bit ? &high : &low) = middle + !bit;
    return bit;
}

__attribute__((export_name("input"))) uint8_t *input(void)
{
    return squeezed;
}

__attribute__((export_name("output"))) uint8_t *output(void)
{
    return expanded;
}

/* Gives the size of the output. */
__attribute__((export_name("expand"))) int expand(void)
{
    static model m;
    model_begin(&m);
    int size = 0;
    for (int i = 0; i < SIZE_BYTES; i++)
        size = size << 8 | model_byte(&m, 0);
    for (int i = 0; i < size % LARGEST_MODULE; i++)
        expanded[i] = (uint8_t)model_byte(&m, 0);
    return size;
}
