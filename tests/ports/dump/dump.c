/* Usage: dump PACK WIDTH HEIGHT THREADS
 * Prints a hash of every output, in each sample type, and of every mesh part, for each recipe in a pack of several. */
#include <kiln/kiln.h>

#include <stdio.h>
#include <stdlib.h>

enum { MOST_OUTPUTS = 64, LARGEST_PACK = 1 << 22 };

static void require(bool met, const char *name, const char *otherwise)
{
    if (met)
        return;
    fprintf(stderr, "%s: %s\n", name, otherwise);
    exit(1);
}

static int number_in(const char *text)
{
    return (int)strtol(text, NULL, 10);
}

/* FNV-1a. */
static unsigned hash_of(const void *data, size_t size)
{
    uint32_t hash = 2166136261u;
    for (size_t i = 0; data && i < size; i++)
        hash = (hash ^ ((const uint8_t *)data)[i]) * 16777619u;
    return hash;
}

static void dump_outputs(const kiln_recipe *recipe, const char *name, kiln_sample_type type, kiln_bake_options options)
{
    const size_t count = kiln_output_count(recipe), plane = (size_t)options.width * (size_t)options.height << type;
    kiln_image images[MOST_OUTPUTS];
    kiln_error error;
    require(count <= MOST_OUTPUTS, name, "too many outputs");
    for (size_t i = 0; i < count; i++) {
        const kiln_output output = kiln_output_at(recipe, i);
        images[i] = (kiln_image){ output.name, malloc(plane * (size_t)output.channels), output.channels, type, 0 };
    }
    require(!count || kiln_bake(recipe, images, count, &options, &error) == KILN_OK, name, error.message);
    for (size_t i = 0; i < count; i++) {
        printf("%s %s %d %u\n", name, images[i].output, 8 << type,
               hash_of(images[i].pixels, plane * (size_t)images[i].channels));
        free(images[i].pixels);
    }
}

static void dump_parts(const kiln_recipe *recipe, const char *name)
{
    kiln_scene *scene = kiln_build(recipe, NULL, NULL);
    for (size_t i = 0; scene && i < kiln_part_count(scene); i++) {
        const kiln_part part = kiln_part_at(scene, i);
        const size_t lane = part.vertex_count * sizeof(float);
        printf("%s part %u %u %u %u %u %u\n", name, hash_of(part.indices, part.index_count * sizeof(uint32_t)),
               hash_of(part.positions, 3 * lane), hash_of(part.normals, 3 * lane), hash_of(part.tangents, 4 * lane),
               hash_of(part.colors, 4 * lane), hash_of(part.uvs[0], 2 * lane));
    }
    kiln_scene_free(scene);
}

int main(int argc, char **argv)
{
    static char pack[LARGEST_PACK];
    require(argc == 5, "usage", "dump PACK WIDTH HEIGHT THREADS");
    FILE *file = fopen(argv[1], "rb");
    require(file, argv[1], "cannot be read");
    const size_t size = fread(pack, 1, sizeof pack, file);
    fclose(file);
    const kiln_bake_options options = { .width = number_in(argv[2]),
                                        .height = number_in(argv[3]),
                                        .threads = number_in(argv[4]),
                                        .cache = kiln_cache_new(0, NULL) }; /* spares an emulator two of three bakes */
    const char *name;
    for (size_t i = 0; (name = kiln_pack_name(pack, size, i)); i++) {
        kiln_error error;
        kiln_recipe *recipe = kiln_recipe_unpack(pack, size, &(kiln_load_options){ .name = name }, &error);
        require(recipe, name, error.message);
        for (kiln_sample_type type = KILN_U8; type <= KILN_F32; type++)
            dump_outputs(recipe, name, type, options);
        dump_parts(recipe, name);
        kiln_recipe_free(recipe);
    }
    kiln_cache_free(options.cache);
    return 0;
}
