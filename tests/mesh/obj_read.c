#include "formats/obj_read.h"
#include "support/meshes.h"

#define POINTS "v 0 0 0\nv 1 0 0\nv 0 1 0\n"

static kiln_error error_of(const char *text, size_t size, mesh_file *file)
{
    zone z = zone_open(NULL, NULL);
    obj_read(&z, (bytes){ (const uint8_t *)text, size }, file);
    zone_close(&z, NULL);
    return z.error;
}

TEST(every_way_of_writing_a_triangle_gives_the_same_one)
{
    const char *texts[] = {
        POINTS "f 1 2 3",
        POINTS "f -3 -2 -1\n",
        POINTS "f 1// 2/ 3 3 1 # a comment\n",
        POINTS "vt 0\nvn 0 0 2\nf 1/1/1 2//1 3/1\nf 1 1 2\n",
        "f 1 2 3\n" POINTS,
        "\xef\xbb\xbfv 0 0 0\r\nv\t+1. -0 .0e5 1\r\nv 0 10E-1 0\r\nf 1 \\\r\n 2 3\r\n",
        "# caf\xe9\rmtllib a.mtl\ro one\rv 0 0 0\rv 1 0 0\rv 0 1 0\rs off\rg a \\\rf\rf 1 2 3",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        const mesh m = mesh_from_text(texts[i]);
        assert_int_equal(m.face_count, 1);
        assert_int_equal(m.corner_count, 3);
        assert_at(mesh_corner_position(&m, 1), 1, 0, 0);
        assert_at(mesh_corner_position(&m, 2), 0, 1, 0);
    }
}

TEST(utf16_is_read)
{
    const char *text = POINTS "f 1 2 3\n";
    char wide[128] = "\xff\xfe";
    for (size_t i = 0; text[i]; i++)
        wide[2 + 2 * i] = text[i];
    mesh_file file;
    assert_int_equal(error_of(wide, 2 + 2 * strlen(text), &file).status, KILN_OK);
    assert_int_equal(file.mesh.face_count, 1);
}

TEST(numbers_are_rounded_correctly)
{
    uint64_t random = 3;
    for (int i = 0; i < 2000; i++) {
        const double x = ldexp(random_between(&random, -1, 1) / 3, i % 160 - 80);
        const mesh m = mesh_from_text(text_of("v %.17g %.120f %.20E", x, x, x));
        assert_true(m.positions[0].x == x && m.positions[0].y == x && m.positions[0].z == x);
    }
}

TEST(corners_get_their_coordinates_normals_colours_and_materials)
{
    const char *text = "v 0 0 0\nv 1 0 0 1 0.5 0\nv 0 1 0\nvt 0.25 0.125\nvn 3 0 4\n"
                       "f 1 2/1/1 3\nusemtl old oak \nf 1 2 3\nusemtl tin\nl 1 2 3\nusemtl old oak\nf 1 2 3\n";
    mesh_file file;
    assert_true(obj_read(test_zone(), (bytes){ (const uint8_t *)text, strlen(text) }, &file));
    const mesh *m = &file.mesh;
    assert_memory_equal(mesh_value(m, MESH_UV, 1), ((float[]){ 0.25f, 0.875f }), 2 * sizeof(float));
    assert_at(dvec3_load(mesh_value(m, MESH_NORMAL, 1)), 0.6, 0, 0.8);
    assert_at(dvec3_load(mesh_value(m, MESH_NORMAL, 2)), 0, 0, 1);
    assert_at(dvec3_load(mesh_value(m, MESH_COLOR, 1)), 1, pow(0.555 / 1.055, 2.4), 0);
    assert_at(dvec3_load(mesh_value(m, MESH_COLOR, 2)), 1, 1, 1);
    assert_memory_equal(m->materials, ((uint16_t[]){ 0, 1, 2, 2, 1 }), 5 * sizeof(uint16_t));
    assert_int_equal(file.material_count, 2);
    assert_string_equal(file.material_names[0], "old oak");
}

TEST(faults_are_named_with_their_place)
{
    const struct {
        const char *text, *message;
        int line, column;
    } faults[] = {
        { "v 1 2\n", "the line ends where a finite number", 1, 6 },
        { "v 1,5,0 2 3\n", "not \"1,5,0\"", 1, 3 },
        { "\nv 1 nan 3\n", "not \"nan\"", 2, 5 },
        { "v 1e999 0 0\n", "finite", 1, 3 },
        { POINTS "f 1 2\n", "the line ends where a corner", 4, 6 },
        { POINTS "f 1 2 4\n", "no vertex 4; the file has 3", 4, 7 },
        { POINTS "f 0 1 2\n", "no vertex 0", 4, 3 },
        { POINTS "f 1 2 -4\n", "no vertex -4", 4, 7 },
        { POINTS "f 1 2 99999999999999999999999\n", "no vertex", 4, 7 },
        { POINTS "f 1/1 2 3\n", "no texture coordinate 1", 4, 3 },
        { POINTS "f 1 2 3x\n", "a corner such as", 4, 7 },
        { POINTS "f 1 2 /3\n", "a corner such as", 4, 7 },
        { POINTS "surf 0 1 0 1 1 2 3\n", "as polygons", 4, 1 },
        { "solid cube\nfacet normal 0 0 1\n", "no Wavefront OBJ file", 0, 0 },
    };
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        const kiln_error error = error_of(faults[i].text, strlen(faults[i].text), &(mesh_file){ 0 });
        assert_contains(error.message, faults[i].message);
        assert_int_equal(error.line, faults[i].line);
        assert_int_equal(error.column, faults[i].column);
    }
}

TEST(a_file_cut_short_anywhere_is_read_or_refused)
{
    const char *text = POINTS "vt 1e-1 0\nvn 0 0 1\nusemtl a\nf 1/1/1 \\\r\n-2//1 3/1\nl 1 2\n";
    for (size_t size = 0; size <= strlen(text); size++) {
        char *cut = memcpy(malloc(size + !size), text, size);
        const kiln_status status = error_of(cut, size, &(mesh_file){ 0 }).status;
        free(cut);
        assert_true(status == KILN_OK || status == KILN_BAD_INPUT);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_way_of_writing_a_triangle_gives_the_same_one),
        cmocka_unit_test(utf16_is_read),
        cmocka_unit_test(numbers_are_rounded_correctly),
        cmocka_unit_test(corners_get_their_coordinates_normals_colours_and_materials),
        cmocka_unit_test(faults_are_named_with_their_place),
        cmocka_unit_test(a_file_cut_short_anywhere_is_read_or_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
