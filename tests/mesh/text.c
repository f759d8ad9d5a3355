#include "ops/outline.h"
#include "support/baking.h"
#include "support/meshes.h"

/* Sets the text in an installed font, and measures the outlines for comparison. */
static mesh letters(const char *params, double *area, double *length)
{
    const kiln_recipe *recipe =
        recipe_of(text_of("{'meshes': {'a': {'primitive': 'text', 'parameters': {%s}}}}", params));
    const model_step *step = recipe->graph.model.meshes.items[0].steps;
    mesh_call call = { test_zone(), .resource = step->resource };
    for (int i = 0; i < mesh_op_param_count(step->op); i++)
        call.args[i].value = step->args[i].bound.literal;
    mesh m = { 0 };
    outline shapes;
    require(mesh_op_run(step->op, &call, &m) &&
                outline_of_text(test_zone(), step->resource, (text_layout){ 0, 1, 0.5, 0.002f }, &shapes),
            "%s", test_zone()->error.message);
    *area = *length = 0;
    for (const outline_contour *c = shapes.contours.items; c < ARRAY_END(&shapes.contours); c++) {
        for (uint32_t i = 0; i < c->count; i++) {
            const outline_point a = shapes.points.items[c->first + i],
                                b = shapes.points.items[c->first + (i + 1) % c->count];
            *area += (a.x * b.y - a.y * b.x) / 2;
            *length += hypot(a.x - b.x, a.y - b.y);
        }
    }
    return m;
}

TEST(letters_are_closed_solids_whose_faces_cover_their_outlines_once)
{
    const char *fonts[] = { "DejaVu Sans", "DejaVu Serif", "DejaVu Sans Mono" };
    const char *text = "ABCDEFGHIJKLMNOPQRSTUVWXYZ abcdefghijklmnopqrstuvwxyz 0123456789 #%&?! åéßØ®©§¶ ΘΦЖЮ ☺☯♞";
    for (size_t i = 0; i < 2 * COUNT_OF(fonts); i++) {
        double area, length;
        const mesh m = letters(
            text_of("'text': '%s', 'font': '%s', 'bold': %zu, 'size': 2, 'depth': 0.5", text, fonts[i / 2], i % 2),
            &area, &length);
        const mesh_facts facts = facts_of(m);
        assert_int_equal(facts.open_edges, 0);
        assert_near(facts.volume, 4 * area * 0.5, 1e-9);
        assert_near(facts.area, 2 * 4 * area + 2 * length * 0.5, 1e-9);
    }
}

TEST(holes_go_through_and_letters_can_be_cut_out_of_a_plate)
{
    double area, length;
    const mesh m = letters("'text': 'B8o', 'font': 'DejaVu Sans'", &area, &length);
    assert_closed(m, 3 * 2 - 2 * 5);
    const mesh plate =
        filter_with(make("cube", "{'size': [4, 4, 0.125]}"), "csg", "{'operation': 'difference', 'with': 0}", &m);
    assert_near(facts_of(plate).volume, (16 - area) * 0.125, 1e-9);
}

TEST(flat_text_has_only_its_front_and_blank_text_has_nothing)
{
    double area, length;
    const mesh_facts facts = facts_of(letters("'text': 'to', 'depth': 0, 'align': 'right'", &area, &length));
    assert_near(facts.area, area, 1e-12);
    assert_true(facts.high.x < 0 && facts.high.x > -0.1);
    assert_int_equal(letters("'text': ' '", &area, &length).face_count, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(letters_are_closed_solids_whose_faces_cover_their_outlines_once),
        cmocka_unit_test(holes_go_through_and_letters_can_be_cut_out_of_a_plate),
        cmocka_unit_test(flat_text_has_only_its_front_and_blank_text_has_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
