/* Usage: squeeze <MODULE
 * Prints the module, compressed, as a custom section. Appended to expand.wasm, it makes a module that unpacks itself.
 */
#include "model.h"

#include <stdio.h>

static uint8_t module[LARGEST_MODULE], squeezed[2 * LARGEST_MODULE];
static uint32_t low, high = UINT32_MAX, length;

static int code_bit(uint32_t probability, int bit)
{
    const uint32_t middle = split(low, high, probability);
    *(bit ? &high : &low) = middle + !bit;
    for (; (low ^ high) >> 24 == 0; low <<= 8, high = high << 8 | 0xff)
        squeezed[length++] = (uint8_t)(low >> 24);
    return bit;
}

int main(void)
{
    static model m;
    static const char name[] = "\x08squeezed";
    const size_t size = fread(module, 1, sizeof module, stdin);
    if (size == 0 || size == sizeof module) {
        fprintf(stderr, "squeeze: give a module of under %d bytes on standard input\n", LARGEST_MODULE);
        return 1;
    }
    model_begin(&m);
    for (int i = SIZE_BYTES - 1; i >= 0; i--)
        model_byte(&m, size >> 8 * i & 0xff);
    for (size_t i = 0; i < size; i++)
        model_byte(&m, module[i]);
    squeezed[length++] = (uint8_t)((low >> 24) + 1);

    const uint32_t section = length + sizeof name - 1;
    printf("%c%c%c%c%s", 0, (section & 0x7f) | 0x80, (section >> 7 & 0x7f) | 0x80, section >> 14, name);
    return fwrite(squeezed, 1, length, stdout) != length || fflush(stdout) != 0;
}
