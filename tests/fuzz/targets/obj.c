#include "fuzz/mutation.h"

void fuzz_one(bytes input, bool fully)
{
    use_mesh_file("input.obj", input, fully);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed)
{
    return mutate_text_file(data, size, capacity, seed);
}
