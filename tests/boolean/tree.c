/* The tree of boxes, against trying every pair. */
#include "mesh/boolean/tree.h"
#include "support/test.h"

enum { COUNT = 900 };

/* Clusters within clusters, and a pile of boxes that are all alike. */
static tree scattered_tree(uint64_t seed, box boxes[COUNT])
{
    tree t = { 0 };
    for (uint32_t i = 0; i < COUNT; i++) {
        const double size = (const double[]){ 0.25, 1e-5, 1e-10, 1e-15, 0 }[i % 5];
        for (int axis = 0; axis < 3; axis++) {
            boxes[i].low[axis] = (float)(size * random_between(&seed, 0, 1));
            boxes[i].high[axis] = boxes[i].low[axis] + (float)(size * random_between(&seed, 0, 0.3));
        }
        assert_true(tree_add(test_zone(), &t, boxes[i], i));
    }
    assert_true(tree_build(test_zone(), &t));
    return t;
}

TEST(searches_and_pairs_find_each_overlap_once)
{
    static box a[COUNT], b[COUNT];
    static uint8_t searched[COUNT][COUNT], paired[COUNT][COUNT];
    const tree first = scattered_tree(1, a), second = scattered_tree(2, b);
    for (tree_pairs p = tree_pairs_start(&first, &second); tree_pairs_next(&p);)
        paired[p.items[0]][p.items[1]]++;
    for (int i = 0; i < COUNT; i++) {
        for (tree_search s = tree_search_start(&second, a[i]); tree_search_next(&s);)
            searched[i][s.item]++;
        for (int k = 0; k < COUNT; k++) {
            assert_int_equal(searched[i][k], boxes_overlap(&a[i], &b[k]));
            assert_int_equal(paired[i][k], boxes_overlap(&a[i], &b[k]));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(searches_and_pairs_find_each_overlap_once) };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
