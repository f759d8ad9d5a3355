/* KTX 2.0 with every mip level, uncompressed, so that any loader can hand it to the GPU as it is. */
#include "formats/file.h"
#include "formats/mip_chain.h"

enum { VK_R8_UNORM = 9, VK_R8_SRGB = 15, VK_R8G8B8A8_UNORM = 37, VK_R8G8B8A8_SRGB = 43 };
enum { DESCRIPTOR_PLACE = 48, KEYS_PLACE = 56, LEVEL_INDEX = 80, LEVEL_ENTRY_SIZE = 24, LEVEL_ALIGNMENT = 4 };

/* All that comes before the pixels. Starts as zeros. */
typedef struct header {
    uint8_t bytes[LEVEL_INDEX + MOST_MIP_LEVELS * LEVEL_ENTRY_SIZE + 256];
    size_t size;
} header;

static void set_number(header *h, size_t at, uint64_t value, size_t size)
{
    for (size_t i = 0; i < size; i++)
        h->bytes[at + i] = (uint8_t)(value >> 8 * i);
}

static void add_words(header *h, const uint32_t *words, size_t count)
{
    for (size_t i = 0; i < count; i++, h->size += 4)
        set_number(h, h->size, words[i], 4);
}

static size_t padding_after(size_t size)
{
    return -size % LEVEL_ALIGNMENT;
}

/* Records that a section began at `start` and ends here. */
static void set_place(header *h, size_t at, size_t start)
{
    set_number(h, at, start, 4);
    set_number(h, at + 4, h->size - start, 4);
}

/* The basic block of the Khronos Data Format Specification 1.3. */
static void add_descriptor(header *h, uint32_t channels, bool srgb)
{
    enum { VERSION = 2, MODEL_RGBSDA = 1, PRIMARIES_BT709 = 1, LINEAR = 1, SRGB = 2, ALPHA = 15, STAYS_LINEAR = 0x10 };
    const size_t start = h->size;
    const uint32_t block_size = 24 + 16 * channels;
    const uint32_t colors = MODEL_RGBSDA | (srgb ? PRIMARIES_BT709 << 8 | SRGB << 16 : LINEAR << 16);
    add_words(h, (uint32_t[]){ 4 + block_size, 0, VERSION | block_size << 16, colors, 0, channels, 0 }, 7);
    for (uint32_t c = 0; c < channels; c++) {
        const uint32_t type = c < 3 ? c : ALPHA | (srgb ? STAYS_LINEAR : 0), first_bit = 8 * c, last_bit = 7;
        add_words(h, (uint32_t[]){ first_bit | last_bit << 16 | type << 24, 0, 0, 255 }, 4);
    }
    set_place(h, DESCRIPTOR_PLACE, start);
}

static void add_key(header *h, const char *key, const char *value)
{
    const size_t key_size = strlen(key) + 1, size = key_size + strlen(value) + 1;
    add_words(h, &(uint32_t){ (uint32_t)size }, 1);
    memcpy(h->bytes + h->size, key, key_size);
    memcpy(h->bytes + h->size + key_size, value, size - key_size);
    h->size += size + padding_after(size);
}

/* The keys must be sorted. */
static void add_keys(header *h, bool grey)
{
    const size_t start = h->size;
    add_key(h, "KTXorientation", "rd");
    if (grey)
        add_key(h, "KTXswizzle", "rrr1");
    add_key(h, "KTXwriter", "kiln");
    set_place(h, KEYS_PLACE, start);
}

static header header_for(const mip_chain *chain, bool srgb)
{
    const picture *top = &chain->levels[0];
    const bool grey = top->channels == 1;
    const uint32_t format = grey ? (srgb ? VK_R8_SRGB : VK_R8_UNORM) : srgb ? VK_R8G8B8A8_SRGB : VK_R8G8B8A8_UNORM;
    const uint32_t type_size = 1, depth = 0, layers = 0, faces = 1;
    header h = { "\xab"
                 "KTX 20\xbb\r\n\x1a\n",
                 12 };
    add_words(&h, (uint32_t[]){ format, type_size, top->width, top->height, depth, layers, faces, chain->count }, 8);
    h.size = LEVEL_INDEX + (size_t)chain->count * LEVEL_ENTRY_SIZE;
    add_descriptor(&h, (uint32_t)top->channels, srgb);
    add_keys(&h, grey);
    return h;
}

bool ktx2_save(zone *z, const char *path, picture *p, image_content content)
{
    static const uint8_t zeros[LEVEL_ALIGNMENT];
    mip_chain chain;
    if (!mip_chain_make(z, p, content, &chain))
        return false;
    header h = header_for(&chain, content == CONTENT_COLOR);
    bytes pieces[1 + 2 * MOST_MIP_LEVELS] = { { h.bytes, h.size } };
    size_t count = 1, offset = h.size;
    /* The smallest level comes first, so that a loader can show something early. */
    for (int i = chain.count - 1; i >= 0; i--) {
        const picture *level = &chain.levels[i];
        const size_t entry = LEVEL_INDEX + (size_t)i * LEVEL_ENTRY_SIZE, size = level->stride * (size_t)level->height;
        pieces[count++] = (bytes){ zeros, padding_after(offset) };
        pieces[count++] = (bytes){ level->pixels, size };
        offset += padding_after(offset);
        set_number(&h, entry, offset, 8);
        set_number(&h, entry + 8, size, 8);
        set_number(&h, entry + 16, size, 8);
        offset += size;
    }
    return file_write(z, path, pieces, count);
}
