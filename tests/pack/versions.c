/* Packs that were made once must load for good. */
#include "formats/pack/writer.h"
#include "support/packing.h"

#include <libdeflate.h>

static word_list all_words(void)
{
    word_list words = { 0 };
    assert_true(pack_list_words(test_zone(), &words));
    return words;
}

static text_set known;

static void require_id(const char *name)
{
    require(!name || text_set_find(&known, name) != NOT_IN_SET, "add \"%s \" at the end of src/pack/words.c", name);
}

static void require_ids(const param_def *params, int count)
{
    for (const param_def *def = params; def && def < params + count; def++) {
        require_id(def->name);
        require_id(def->alias);
        const char *choice;
        for (int i = 0, length; (choice = param_choice(def, i, &length)); i++)
            require_id(text_of("%.*s", length, choice));
    }
}

TEST(every_row_has_one_id)
{
    const word_list words = all_words();
    for (size_t i = 0; i < words.count; i++)
        require(text_set_add(test_zone(), &known, words.items[i]) == (int64_t)i, "%s has two ids", words.items[i]);
    for (size_t i = 0; op_at(i); i++) {
        require_id(op_at(i)->name);
        require_id(op_at(i)->alias);
        require_ids(op_at(i)->params, op_at(i)->param_count);
    }
    for (size_t i = 0; mesh_op_at(i); i++) {
        require_id(mesh_op_at(i)->name);
        require_ids(mesh_op_at(i)->params, mesh_op_param_count(mesh_op_at(i)));
    }
    require_ids(material_members, MATERIAL_MEMBER_COUNT);
    require_ids(node_members, NODE_MEMBER_COUNT);
    require_ids(joint_members, JOINT_MEMBER_COUNT);
    require_ids(track_members, TRACK_MEMBER_COUNT);
    require_ids(key_members, KEY_KIND_COUNT);
}

TEST(no_id_has_moved)
{
    /* The CRC-32 of the first so many names. Add a row with each addition, and never change one. */
    static const struct {
        size_t count;
        uint32_t sum;
    } issued[] = {
        { 473, 0xc271fcf8 },
    };
    const word_list words = all_words();
    uint32_t sum = 0;
    size_t next = 0;
    for (size_t row = 0; row < COUNT_OF(issued); row++) {
        for (; next < MIN(issued[row].count, words.count); next++)
            sum = libdeflate_crc32(sum, words.items[next], strlen(words.items[next]) + 1);
        require(sum == issued[row].sum, "one of the first %zu names changed, which breaks old packs",
                issued[row].count);
    }
    for (size_t i = next; i < words.count; i++)
        sum = libdeflate_crc32(sum, words.items[i], strlen(words.items[i]) + 1);
    require(next == words.count, "add the row { %zu, 0x%08x } above", words.count, sum);
}

/* version1.kiln is everything.oll and a second recipe, with `--keep all`. Never make it again. */
TEST(the_first_version_loads)
{
    bytes pack;
    assert_true(file_read(test_zone(), PACK_DATA "version1.kiln", &pack));
    const kiln_recipe *source = recipe_at(PACK_DATA "everything.oll");
    kiln_recipe *packed = unpacked(pack, "everything");
    assert_true(same_doc(&source->root, &packed->root));
    assert_true(same_output(source, packed, 0)); /* the other depends on this machine's fonts */
    kiln_recipe_free(packed);
}

TEST(the_checksum_is_crc32)
{
    assert_int_equal(pack_checksum((const uint8_t *)"123456789", 9), 0xcbf43926);
}

TEST(names_without_ids_are_spelt_out)
{
    const kiln_recipe *source = recipe_of("{'operators': {'p': {'operator': 'position', 'parameters': {'wobble': 1}},"
                                          "'q': {'operator': 'yet_to_come'}}, 'outputs': {'o': @p}, 'weather': [{}]}");
    kiln_recipe *packed = unpacked(pack_of(source, (pack_options){ KEEP_ALL }), NULL);
    assert_true(same_doc(&source->root, &packed->root));
    kiln_recipe_free(packed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_row_has_one_id),
        cmocka_unit_test(no_id_has_moved),
        cmocka_unit_test(the_first_version_loads),
        cmocka_unit_test(the_checksum_is_crc32),
        cmocka_unit_test(names_without_ids_are_spelt_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
