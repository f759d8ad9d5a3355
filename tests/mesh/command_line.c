/* Recipes with meshes, through the program. */
#include "support/baking.h"
#include "support/meshes.h"
#include "support/scenes.h"

static const char *output_of(const char *command)
{
    const command_result result = run_command(command);
    require(result.status == 0 && !result.err[0], "`%s` gave %d: %s", command, result.status, result.err);
    return result.out;
}

static const char *fenced_json(const char *page)
{
    const char *start = strstr(page, "```json\n") + strlen("```json\n");
    return text_of("%.*s", (int)(strstr(start, "```") - start), start);
}

TEST(the_manuals_recipe_is_checked_described_and_exported)
{
    scratch_write("nut.oll", fenced_json(output_of("cat '" KILN_SOURCE_DIR "/docs/meshes.md'")));
    assert_contains(output_of("kiln check nut.oll"), "ok");
    assert_contains(output_of("kiln info nut.oll"), "cylinder, csg, csg");
    assert_contains(output_of("kiln info nut.oll --json"), "\"closed\": true");
    output_of("kiln export nut.oll -o nut.obj --mesh nut");
    assert_closed(mesh_from_path(scratch_path("nut.obj")), 0);
    output_of("kiln export nut.oll -o hole.obj --mesh hole --set hole.segments=4 --set hole.radius=1");
    assert_near(facts_of(mesh_from_path(scratch_path("hole.obj"))).volume, 4, 1e-12);
}

TEST(ops_and_the_manual_name_every_row)
{
    const char *list = output_of("kiln ops"), *manual = output_of("cat '" KILN_SOURCE_DIR "/docs/meshes.md'");
    const mesh_op *op;
    for (size_t i = 0; (op = mesh_op_at(i)); i++) {
        assert_contains(list, op->help);
        assert_contains(manual, text_of("| `%s` |", op->name));
    }
    assert_contains(output_of("kiln ops greeble"), "taper");
    assert_contains(output_of("kiln ops mesh.transform --json"), "\"matrix\"");
}

TEST(check_finds_what_only_building_can)
{
    scratch_write("open.oll",
                  recipe_text("{'meshes': {'a': {'primitive': 'plane', 'filters': [\n"
                              "{'filter': 'csg', 'parameters': {'with': {'primitive': 'cube'}}}]}}, 'scene': []}"));
    const command_result result = run_command("kiln check open.oll");
    assert_int_equal(result.status, 1);
    assert_contains(result.err, "open.oll:2:1");
}

TEST(a_subdivided_file_is_written_with_the_cages_vertices_first)
{
    scratch_write("cage.obj", "v 0 0 0\nv 8 0 0\nv 8 8 0\nv 0 8 0\nf 3 4 1 2\n");
    scratch_write("cage.oll", recipe_text("{'meshes': {'a': {'primitive': 'file', 'parameters': {'path': 'cage.obj'},"
                                          " 'filters': [{'filter': 'subdivide'}]}}}"));
    output_of("kiln export cage.oll -o fine.obj --mesh a --set a.boundary=edge_only");
    const mesh m = mesh_from_path(scratch_path("fine.obj"));
    assert_int_equal(m.face_count, 4);
    assert_at(m.positions[0], 1, 1, 0);
    assert_at(m.positions[3], 1, 7, 0);
}

TEST(the_boolean_cases_measured_with_manifold_come_out_of_export_closed_and_right)
{
    const char *folder = shared_path("mesh/csg");
    if (!folder)
        skip();
    const char *row = output_of(text_of("cp '%s'/*.obj . && cat '%s/cases.tsv'", folder, folder));
    int count = 0;
    for (; (row = strchr(row, '\n')) && *++row; count++) {
        char a[64], b[64], operation[16], topology[16] = "";
        double volume, area;
        int shells, genus;
        assert_true(sscanf(row, "%*s %63s %63s %15s %lf %lf %d %d %15s", a, b, operation, &volume, &area, &shells,
                           &genus, topology) >= 5);
        scratch_write(
            "case.oll",
            recipe_text(text_of(
                "{'meshes': {'m': {'primitive': 'file', 'parameters': {'path': '%s'}, 'filters': [{'filter': 'csg',"
                " 'parameters': {'operation': '%s', 'with': {'primitive': 'file', 'parameters': {'path': '%s'}}}}]}}}",
                a, operation, b)));
        assert_int_equal(run_command("kiln export case.oll -o case.obj --mesh m").status, 0);
        const mesh_facts facts = facts_of(mesh_from_path(scratch_path("case.obj")));
        assert_int_equal(facts.open_edges, 0);
        assert_near(facts.volume, volume, 1e-5 * volume);
        assert_near(facts.area, area, 1e-5 * area);
        if (same_text(topology, "strict"))
            assert_int_equal(facts.euler, 2 * (shells - genus));
    }
    assert_int_equal(count, 24);
}

TEST(every_row_and_kind_of_material_exports_as_valid_gltf)
{
    const char *meshes = "'ring': {'primitive': 'arc'}";
    const mesh_op *op;
    scratch_write("one.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    for (size_t i = 0; (op = mesh_op_at(i)); i++) {
        const char *params = "'path': {'primitive': 'line'}, 'slice': '#/meshes/ring'";
        if (op != &mesh_op_loft) {
            params = "";
            for (const param_def *def = op->params; def < op->params + mesh_op_param_count(op); def++)
                if (def->flags & PARAM_REQUIRED)
                    params = text_of("%s'%s': %s,", params, def->name,
                                     def->type == PARAM_MESH ? "{'primitive': 'torus', 'parameters': {'segments': 5}}"
                                     : def->type == PARAM_TABLE ? "[0, 0, 0, 1, 1, 1]"
                                     : def->type == PARAM_TEXT  ? "'one.obj'"
                                                                : "@uv");
        }
        const char *body =
            op->flags & MESH_OP_PRIMITIVE
                ? text_of("'primitive': '%s', 'parameters': {%s}", op->name, params)
                : text_of("'primitive': 'cube', 'filters': [{'filter': 'tint_shape', 'parameters': {'scale': 3}},"
                          " {'filter': 'save_positions'}, {'filter': '%s', 'parameters': {%s}}]",
                          op->name, params);
        meshes = text_of("%s, '%s': {%s, 'material': '#/materials/m%zu'}", meshes, op->name, body, i % 3);
    }
    scratch_write("all.oll",
                  recipe_text(text_of(
                      "{'operators': {'uv': {'operator': 'position'}}, 'size': 4, 'meshes': {%s}, 'materials': {"
                      " 'm0': {'base_color': @uv, 'normal': @uv, 'tiling': 2, 'channel': 2, 'vertex_colors': true},"
                      " 'm1': {'opacity': @uv, 'alpha_cutoff': 0.5, 'emission': @uv, 'emission_strength': 4, "
                      "'double_sided': true},"
                      " 'm2': {'occlusion': @uv, 'base_color': '#ff000080', 'unlit': true}}}",
                      meshes)));
    output_of(
        "kiln export all.oll -o all.glb && kiln export all.oll -o again.glb --threads 3 && cmp all.glb again.glb");
    assert_valid_gltf("all.glb");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_manuals_recipe_is_checked_described_and_exported),
        cmocka_unit_test(ops_and_the_manual_name_every_row),
        cmocka_unit_test(check_finds_what_only_building_can),
        cmocka_unit_test(a_subdivided_file_is_written_with_the_cages_vertices_first),
        cmocka_unit_test(the_boolean_cases_measured_with_manifold_come_out_of_export_closed_and_right),
        cmocka_unit_test(every_row_and_kind_of_material_exports_as_valid_gltf),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
