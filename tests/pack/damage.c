/* A damaged pack gives an error or a recipe that works, and stays within the limits. */
#include "formats/pack/writer.h"
#include "support/packing.h"

static const kiln_load_options modest = { .limits = { .memory = 64 << 20, .file_size = 1 << 20, .work = 1 << 26 } };

static bytes sample(void)
{
    return pack_of(recipe_at(PACK_DATA "everything.oll"), (pack_options){ 0 });
}

static void mend_checksum(uint8_t *pack, size_t size)
{
    for (int i = 0; i < 4 && size >= PACK_NAMES_AT; i++)
        pack[PACK_CHECKSUM_AT + i] = (uint8_t)(pack_checksum(pack + PACK_NAMES_AT, size - PACK_NAMES_AT) >> 8 * i);
}

/* Loads a copy of exactly this size, so that a sanitizer sees any read past it, and uses what it loads. */
static kiln_error try_pack(bytes pack, size_t at, uint8_t change, bool mended)
{
    uint8_t *copy = malloc(MAX(pack.size, 1)), pixels[8][8][4];
    require(copy, "no memory");
    memcpy(copy, pack.data, pack.size);
    if (change)
        copy[at] ^= change;
    if (mended)
        mend_checksum(copy, pack.size);
    kiln_error error = { 0 };
    kiln_recipe *recipe = kiln_recipe_unpack(copy, pack.size, &modest, &error);
    (void)kiln_pack_name(copy, pack.size, 1);
    free(copy);
    require(recipe ? error.status == KILN_OK : error.status != KILN_OK && error.message[0], "byte %zu: no message", at);
    for (size_t i = 0; i < kiln_output_count(recipe); i++)
        kiln_bake(recipe, &(kiln_image){ kiln_output_at(recipe, i).name, pixels }, 1, &(kiln_bake_options){ 8, 8 },
                  NULL);
    if (recipe)
        kiln_scene_free(kiln_build(recipe, NULL, NULL));
    kiln_recipe_free(recipe);
    return error;
}

TEST(every_prefix_and_every_changed_byte_is_refused)
{
    const bytes pack = sample();
    assert_int_equal(try_pack(pack, 0, 0, false).status, KILN_OK);
    for (size_t at = 0; at < pack.size; at++) {
        assert_int_not_equal(try_pack((bytes){ pack.data, at }, 0, 0, false).status, KILN_OK);
        for (int change = 1; change < 256; change++)
            assert_int_not_equal(try_pack(pack, at, (uint8_t)change, false).status, KILN_OK);
    }
}

/* With KILN_TEST_ALL, each byte takes every value. */
TEST(the_decoder_survives_them_with_the_checksum_mended)
{
    const bytes pack = sample();
    const int stride = getenv("KILN_TEST_ALL") ? 1 : 127;
    size_t loaded = 0;
    for (size_t at = PACK_NAMES_AT; at < pack.size; at++) {
        try_pack((bytes){ pack.data, at }, 0, 0, true);
        for (int change = 1; change < 256; change += stride)
            loaded += try_pack(pack, at, (uint8_t)change, true).status == KILN_OK;
    }
    assert_true(loaded > 0);
}

TEST(a_newer_version_says_so)
{
    assert_contains(try_pack(sample(), PACK_VERSION_AT, 3, false).message, "version 2");
}

/* ---- Streams that no recipe would give ---- */

static pack_writer *begin_stream(void)
{
    pack_writer *w = writer_open(test_zone(), 1);
    pack_integer(&w->model, ROLE_RESOURCE, 0);
    pack_integer(&w->model, ROLE_RESOURCE, 0);
    return w;
}

static const char *refusal_of_stream(pack_writer *w)
{
    bytes stream = { 0 };
    require(writer_finish(w, &stream), "no stream");
    const size_t size = PACK_NAMES_AT + 1 + stream.size;
    uint8_t *pack = memcpy(zone_keep(test_zone(), size, 1), PACK_MAGIC "\1", PACK_CHECKSUM_AT);
    memcpy(pack + PACK_NAMES_AT + 1, stream.data, stream.size);
    return text_of("%s", try_pack((bytes){ pack, size }, 0, 0, true).message);
}

TEST(a_newer_name_says_so)
{
    pack_writer *w = begin_stream();
    text_set_add(test_zone(), &w->words, "yet_to_come");
    write_document(w, &(doc){ DOC_TEXT, 11, .text = "yet_to_come" });
    assert_contains(refusal_of_stream(w), "newer kiln");
}

TEST(many_values_meet_the_limit)
{
    enum { COUNT = 40000 };
    pack_writer *w = begin_stream();
    write_document(w, &(doc){ DOC_ARRAY, COUNT, .items = ZONE_NEW(test_zone(), doc, COUNT) });
    assert_true(w->stream.count < 100);
    assert_contains(refusal_of_stream(w), "\"file_size\" limit");
}

TEST(one_text_repeated_meets_the_limit)
{
    enum { COUNT = 2000 };
    const char *text = text_of("%0*d", COUNT, 0);
    doc *items = ZONE_NEW(test_zone(), doc, COUNT);
    for (int i = 0; i < COUNT; i++)
        items[i] = (doc){ DOC_TEXT, COUNT, .text = text };
    pack_writer *w = begin_stream();
    write_document(w, &(doc){ DOC_ARRAY, COUNT, .items = items });
    assert_contains(refusal_of_stream(w), "\"file_size\" limit");
}

TEST(deep_nesting_is_refused)
{
    pack_writer *w = begin_stream();
    for (int i = 0; i < 20000; i++) {
        pack_bits(&w->model, ROLE_KIND, KIND_BITS, PACKED_ARRAY);
        pack_integer(&w->model, ROLE_COUNT, 1);
        w->model.field = pack_item_field(w->model.field, 0);
    }
    assert_contains(refusal_of_stream(w), "damaged");
}

static const char *refusal_of_image(uint64_t side)
{
    enum { IMAGE_ID = 2 };
    pack_writer *w = begin_stream();
    write_document(w, &(doc){ 0 });
    pack_integer(&w->model, ROLE_RESOURCE, 1);
    pack_integer(&w->model, ROLE_RESOURCE, IMAGE_ID);
    pack_integer(&w->model, ROLE_RESOURCE, 0);
    write_text(w, ROLE_TEXT, "a.png");
    w->model.bulk = true;
    const uint64_t header[] = { side, side, 3, KILN_F32, 0 };
    for (size_t i = 0; i < COUNT_OF(header); i++)
        pack_integer(&w->model, ROLE_RESOURCE, header[i]);
    for (int i = 0; i < 200; i++)
        pack_integer(&w->model, ROLE_DIGITS, hash_mix32((uint32_t)i));
    return refusal_of_stream(w);
}

TEST(a_huge_image_meets_the_limits)
{
    assert_contains(refusal_of_image(100000), "\"pixels\" limit");
    assert_contains(refusal_of_image(4000), "\"memory\" limit");
    assert_contains(refusal_of_image(16000), "damaged");
}

TEST(too_little_memory_is_an_error)
{
    const bytes pack = sample();
    kiln_recipe *recipe = NULL;
    for (uint64_t memory = 1000; !recipe; memory += memory / 64) {
        kiln_error error;
        recipe = kiln_recipe_unpack(pack.data, pack.size, &(kiln_load_options){ .limits.memory = memory }, &error);
        require(recipe || error.status == KILN_OVER_LIMIT, "%s", error.message);
    }
    kiln_recipe_free(recipe);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_prefix_and_every_changed_byte_is_refused),
        cmocka_unit_test(the_decoder_survives_them_with_the_checksum_mended),
        cmocka_unit_test(a_newer_version_says_so),
        cmocka_unit_test(a_newer_name_says_so),
        cmocka_unit_test(many_values_meet_the_limit),
        cmocka_unit_test(one_text_repeated_meets_the_limit),
        cmocka_unit_test(deep_nesting_is_refused),
        cmocka_unit_test(a_huge_image_meets_the_limits),
        cmocka_unit_test(too_little_memory_is_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
