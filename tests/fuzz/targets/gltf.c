#include "formats/gltf/names.h"
#include "fuzz/mutation.h"

enum { SIZE_AT = 8, JSON_AT = GLB_HEADER_SIZE + GLB_CHUNK_HEADER_SIZE };

void fuzz_one(bytes input, bool fully)
{
    kiln_error error = { 0 };
    kiln_scene *scene = kiln_gltf_read(input.data, input.size, &fuzz_options, &error);
    const bool is_also_a_mesh = fully && scene;
    use_scene(scene, &error, fully);
    if (is_also_a_mesh)
        use_mesh_file("input.glb", input, fully);
}

static void put_word(uint8_t *at, size_t value)
{
    memcpy(at, &(uint32_t){ (uint32_t)value }, sizeof(uint32_t));
}

/* Changes the JSON of a .glb or a float after it, and keeps the sizes right. */
static bytes mutate_glb(mutator *m, bytes file)
{
    uint32_t json_size;
    memcpy(&json_size, file.data + GLB_HEADER_SIZE, sizeof json_size);
    if (json_size > file.size - JSON_AT)
        return (bytes){ 0 };
    bytes json = { file.data + JSON_AT, json_size };
    const bytes rest = { json.data + json.size, file.size - JSON_AT - json.size };
    const bool changes_data = rest.size > 16 && draw_below(m, 4) == 0;
    json = changes_data ? json : mutate_json(m, json, json);
    if (!json.size)
        return json;
    const size_t size = JSON_AT + json.size + rest.size;
    uint8_t *result = memcpy(zone_alloc(&m->zone, size, 1), file.data, JSON_AT);
    memcpy(result + JSON_AT, json.data, json.size);
    memcpy(result + JSON_AT + json.size, rest.data, rest.size);
    put_word(result + SIZE_AT, size);
    put_word(result + GLB_HEADER_SIZE, json.size);
    if (changes_data)
        put_word(result + size - 4 - 4 * draw_below(m, rest.size / 4 - 2), float_bits((float)draw_number(m, 1)));
    return (bytes){ result, size };
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed)
{
    if (size < JSON_AT || memcmp(data, "glTF", 4) != 0)
        return mutate_json_file(data, size, capacity, seed);
    mutator m = mutator_open(seed);
    const size_t fresh =
        mutator_close(&m, seed % 8 ? mutate_glb(&m, (bytes){ data, size }) : (bytes){ 0 }, data, capacity);
    return fresh ? fresh : LLVMFuzzerMutate(data, size, capacity);
}
