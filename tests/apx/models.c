/* Objects, filters, materials and faults, in small projects whose answers can be worked out by hand. */
#include "support/models.h"
#include "model/build.h"
#include "support/apx_text.h"

/* Halves, as the integers of their bits. */
enum { HALF = 0x3800, ONE = 0x3c00, TWO = 0x4000, MINUS_ONE = 0xbc00 };
enum { CUBE, PLANE, SPHERE, CYLINDER, ARC = 5, CLONE = 9, COPY, TREE = 14, TEXT = 16, MARCHED, MERGE = 19 };
enum { UV_MAP, BEVEL, MAP_TRANSFORM, SMOOTH, SMOOTH_GROUP, TINT, TINT_SHAPE, DEFORM = 8, CSG, GREEBLE, INVERT };

#define BYTES(...) indexed("parameter", (int[12]){ __VA_ARGS__ })
#define HALVES(...) indexed("transformation", (int[12]){ __VA_ARGS__ })
#define MOVED(x) HALVES(ONE, 0, 0, x, 0, ONE, 0, 0, 0, 0, ONE)
#define JOIN(...) joined((const char *[]){ __VA_ARGS__, NULL })
#define OBJECT(type, guid, ...)                                                                                        \
    text_of("<Object Type='%d'><GUID>%s</GUID><Name>part</Name>%s</Object>\n", type, guid, JOIN(__VA_ARGS__))
#define FILTER(type, ...) text_of("<Filter Type='%d'>%s</Filter>", type, JOIN(__VA_ARGS__))
#define PARAMETER(name, type)                                                                                          \
    "<Parameter><GUID>" name "</GUID><Name>" name "</Name><Scope>1</Scope><Type>" #type "</Type></Parameter>"
#define VALUE(name, base64) "<materialparamdata paramid='" name "' valuebase64='" base64 "'/>"
#define TEXTURE(name, guid) "<materialtexturedata paramid='" name "' textureid='" guid "'/>"
#define LIT "<Material GUID='lit'/>"

/* The Save "ramp" is 16 x 32, and holds u in all four channels. */
/* clang-format off */
static const char surroundings[] =
    "<texturepage><xres>4</xres><yres>5</yres>"
    "<Operator><x2>1</x2><y2>1</y2><Filter>610C710104126E1A289510D9901D69E8</Filter><Parameter>2</Parameter></Operator>"
    "<Save><GUID>ramp</GUID><Name>ramp</Name><x2>1</x2><y1>1</y1><y2>2</y2></Save>"
    "<Save><GUID>unfed</GUID><x1>5</x1><x2>6</x2><y2>1</y2></Save></texturepage>"
    "<material><GUID>hide</GUID></material><material><GUID>lit</GUID><Tech>base</Tech></material>"
    "<material><GUID>flat</GUID><Tech>colored</Tech></material>"
    "<material><GUID>physical</GUID><Tech>pbr</Tech></material>"
    "<rendertechnique><GUID>base</GUID><Pass>" PARAMETER("Texture", 7) PARAMETER("NormalMap", 9)
    PARAMETER("Specular", 0) PARAMETER("Culling", 5) "</Pass></rendertechnique>"
    "<rendertechnique><GUID>colored</GUID>" PARAMETER("Texture", 7) PARAMETER("COLOR", 1) PARAMETER("Blend", 15)
    PARAMETER("AlphaTest", 0) "</rendertechnique>"
    "<rendertechnique><GUID>pbr</GUID>" PARAMETER("A", 7) PARAMETER("B", 8) PARAMETER("Metalness Modifier", 0)
    "</rendertechnique>";
/* clang-format on */

static const char *indexed(const char *name, const int *values)
{
    const char *text = "";
    for (int i = 0; i < 12; i++)
        text = text_of("%s<%s index='%d' value='%d'/>", text, name, i, values[i]);
    return text;
}

static const char *joined(const char **parts)
{
    const char *text = "";
    while (*parts)
        text = text_of("%s%s", text, *parts++);
    return text;
}

static const char *project_of(const char *objects)
{
    return text_of("<apExProject>%s<model><GUID>M</GUID><Name>a model</Name>%s</model></apExProject>", surroundings,
                   objects);
}

static model_facts measure(const char *objects)
{
    return facts_of_model(apx_recipe_of(project_of(objects)), "M");
}

/* Runs the check on the only part of a model. */
#define WITH_PART(objects)                                                                                             \
    for (kiln_scene *scene = build(objects); scene; kiln_scene_free(scene), scene = NULL)                              \
        for (kiln_part part = kiln_part_at(scene, 0); part.positions; part.positions = NULL)

static kiln_scene *build(const char *objects)
{
    kiln_error error;
    kiln_scene *scene = model_build(apx_recipe_of(project_of(objects)), &(model_options){ .textures = true }, &error);
    require(scene, "%s: %s", error.node, error.message);
    assert_int_equal(kiln_part_count(scene), 1);
    return scene;
}

TEST(hidden_objects_are_inputs_and_are_not_drawn)
{
    const model_facts f =
        measure(JOIN(OBJECT(COPY, "c", "<parentguid index='0' value='a'/>"),
                     OBJECT(CUBE, "a", MOVED(TWO), "<Material GUID='hide'/>"),
                     OBJECT(CUBE, "b", "<Material GUID='DEFAULTMATERIAL!DEFAULTMATERIAL!'/>"),
                     OBJECT(CLONE, "d", "<clonedobject>a</clonedobject>"),
                     OBJECT(MERGE, "e", MOVED(ONE), "<clonedobject>a</clonedobject><clonedobject>a</clonedobject>")));
    assert_int_equal(f.triangles, 24);
    assert_near(f.box[0], -0.5, 1e-6);
    assert_near(f.box[3], 3.5, 1e-6);
}

TEST(a_mirror_and_front_culling_each_turn_an_object_inside_out)
{
    const char *mirror = HALVES(MINUS_ONE, 0, 0, 0, 0, ONE, 0, 0, 0, 0, ONE), *front = LIT VALUE("Culling", "Ag==");
    assert_near(measure(OBJECT(CUBE, "a", mirror)).volume, -1, 1e-6);
    assert_near(measure(OBJECT(CUBE, "a", front)).volume, -1, 1e-6);
    assert_near(measure(OBJECT(CUBE, "a", mirror, front)).volume, 1, 1e-6);
}

TEST(filters_that_are_off_or_never_run_change_nothing)
{
    const model_facts f =
        measure(OBJECT(CUBE, "a", FILTER(SMOOTH, BYTES(0, 1), "<enabled>0</enabled>"), FILTER(INVERT, "")));
    assert_int_equal(f.triangles, 12);
    assert_near(f.volume, 1, 1e-6);
}

TEST(bevel_shrinks_faces_and_greeble_raises_them)
{
    assert_int_equal(measure(OBJECT(CUBE, "a", FILTER(BEVEL, BYTES(51)))).triangles, 12 + 24 + 24);
    /* Seed 0 draws 38, which leaves the face whole, and then 7719 for its height. */
    const model_facts f = measure(OBJECT(PLANE, "a", BYTES(1, 1), FILTER(GREEBLE, BYTES(0, 255, 51))));
    const double height = 7719 % 256 / 255.0;
    assert_near(f.box[4], height, 1e-6);
    assert_near(f.area, 0.04 + 4 * 0.6 * hypot(0.4, height), 1e-6);
}

TEST(csg_brings_its_operand_into_the_objects_own_space)
{
    static const double volumes[] = { 1.5, 0.5, 0.5 }, lowest[] = { 0, 0, 0.5 };
    for (int operation = 0; operation < 3; operation++) {
        const model_facts f = measure(
            JOIN(OBJECT(CUBE, "a", MOVED(HALF), FILTER(CSG, BYTES(0, operation), "<referencedguid value='b'/>")),
                 OBJECT(CUBE, "b", MOVED(ONE), "<Material GUID='hide'/>")));
        assert_near(f.volume, volumes[operation], 1e-6);
        assert_near(f.box[0], lowest[operation], 1e-6);
    }
}

TEST(a_tint_reads_a_texture_and_moves_vertices)
{
    /* At u = 0, 1/2 and 1 it reads texels 0, 8 and 0, which hold 0.5 / 16 and 8.5 / 16. */
    const char *tint = FILTER(TINT, "<texture>ramp</texture>");
    model_facts f = measure(OBJECT(PLANE, "a", BYTES(2, 1), tint, FILTER(DEFORM, BYTES(255, 129))));
    assert_near(f.box[1], 2 * 0.5 / 16, 2.0 / 256);
    assert_near(f.box[4], 2 * 8.5 / 16, 2.0 / 256);
    /* The second set keeps the primitive's coordinates when the first is moved. */
    f = measure(OBJECT(PLANE, "a", BYTES(2, 1), FILTER(UV_MAP, BYTES(4), HALVES(MINUS_ONE)),
                       FILTER(TINT, BYTES(1), "<texture>ramp</texture>"),
                       FILTER(MAP_TRANSFORM, HALVES([6] = ONE, [8] = ONE))));
    assert_near(f.box[4], 8.5 / 16, 1.0 / 256);
}

TEST(a_tint_shape_is_placed_by_its_quaternion)
{
    /* A third of a turn about (1, 1, 1) points the plane's y along z, so the tint is z / 2. */
    const char *shape = FILTER(TINT_SHAPE, BYTES(2, 0, 32), HALVES([3] = HALF, HALF, HALF, HALF));
    WITH_PART (OBJECT(PLANE, "a", BYTES(1, 1), shape, FILTER(DEFORM, BYTES(255, 128))))
        for (size_t v = 0; v < part.vertex_count; v++)
            assert_near(part.positions[3 * v + 1], fmax(part.positions[3 * v + 2] / 2, 0), 1e-6);
}

TEST(u_runs_from_minus_one_to_zero_around_a_solid)
{
    WITH_PART (OBJECT(CYLINDER, "a", BYTES(8, 1))) {
        for (size_t v = 0; v < part.vertex_count; v++) {
            const float *p = part.positions + 3 * v, *uv = part.uvs[0] + 2 * v;
            assert_near(uv[0], -0.5, 0.5 + 1e-6);
            assert_near(remainder(uv[0] - (atan2f(p[0], p[2]) / (2 * M_PI) - 0.5), 1), 0, 1e-6);
            assert_near(uv[1], 0.5 - p[1], 1e-6);
        }
    }
}

TEST(shading_is_flat_until_a_smooth_group_reaches_the_angle)
{
    /* The sides of a hexagon differ by 60 degrees, and 1 - cos 60 lies between 2 * 63 / 255 and 2 * 64 / 255. */
    for (int threshold = 63; threshold <= 64; threshold++)
        WITH_PART (OBJECT(CYLINDER, "a", BYTES(6, 1), FILTER(SMOOTH_GROUP, BYTES(threshold))))
            assert_near(2 * dvec3_dot(dvec3_load(part.normals), dvec3_load(part.positions)),
                        threshold == 64 ? 1 : sqrt(0.75), 1e-6);
}

TEST(text_is_centred_and_one_unit_deep)
{
    const model_facts f = measure(OBJECT(TEXT, "a", BYTES(0, 3), "<textblob>SEg=</textblob>"));
    assert_near(f.box[0] + f.box[3], 0.2, 0.2); /* the bearing of the first letter */
    assert_near(f.box[1], 0, 1e-6);
    assert_near(f.box[4], 0.63 * 3.2, 0.3); /* capitals take about that share of the cell in any font */
    assert_near(f.box[2], 0, 1e-6);
    assert_near(f.box[5], 1, 1e-6);
}

/* A channel of the pixel in column 4, where the ramp holds 4.5 / 16. */
static double texel(const kiln_scene *scene, scene_map map, int channel)
{
    const int image = scene->materials.items->maps[map].image;
    require(image != SCENE_NONE, "there is no such map");
    const picture *p = &scene->images.items[image].picture;
    require(p->width == 16 && channel < p->channels, "the map has another layout");
    return ((const uint8_t *)p->pixels)[4 * p->channels + channel] / 255.0;
}

TEST(a_lit_material_gets_its_maps_and_a_roughness)
{
    const double ramp = 4.5 / 16;
    WITH_PART (OBJECT(CUBE, "a", LIT TEXTURE("Texture", "ramp") TEXTURE("NormalMap", "ramp"),
                      VALUE("Specular", "AAAAPQ==") VALUE("Culling", "AQ=="))) { /* 1 / 32 */
        const scene_material *m = scene->materials.items;
        assert_true(!m->unlit && m->double_sided && m->alpha == SCENE_OPAQUE);
        assert_near(m->roughness, pow(2.0 / 34, 0.25), 1e-5);
        assert_near(texel(scene, SCENE_BASE_COLOR, 0), ramp, 0.003);
        assert_near(texel(scene, SCENE_NORMAL, 0), 1 - ramp, 0.003);
        assert_near(texel(scene, SCENE_NORMAL, 1), ramp, 0.003);
    }
    WITH_PART (OBJECT(CUBE, "a", "<Material GUID='physical'/>" TEXTURE("A", "ramp") TEXTURE("B", "ramp"),
                      VALUE("Metalness Modifier", "AACAPg=="))) { /* 1 / 4 */
        assert_near(texel(scene, SCENE_METALLIC_ROUGHNESS, 1), ramp, 0.003);
        assert_near(texel(scene, SCENE_METALLIC_ROUGHNESS, 2), ramp * 0.25 * 255 / 127, 0.003);
    }
}

TEST(an_unlit_material_is_cut_out_blended_or_added)
{
    const double ramp = 4.5 / 16;
    const char *flat = "<Material GUID='flat'/>" TEXTURE("Texture", "ramp")
        VALUE("COLOR", "AAAAPwAAAD8AAAA/AACAPw=="); /* halves, with an alpha of 1 */
    WITH_PART (OBJECT(CUBE, "a", flat, VALUE("AlphaTest", "AACAPg=="))) {
        assert_true(scene->materials.items->unlit && scene->materials.items->alpha == SCENE_MASK);
        assert_near(scene->materials.items->alpha_cutoff, 0.25, 1e-6);
        assert_near(texel(scene, SCENE_BASE_COLOR, 0), ramp / 2, 0.003);
    }
    WITH_PART (OBJECT(CUBE, "a", flat, VALUE("Blend", "VA=="))) { /* 0x54 */
        assert_int_equal(scene->materials.items->alpha, SCENE_BLEND);
        assert_near(texel(scene, SCENE_BASE_COLOR, 3), ramp, 0.003);
    }
    WITH_PART (OBJECT(CUBE, "a", flat, VALUE("Blend", "EQ=="))) /* 0x11, which over black gives the colour itself */
        assert_near(texel(scene, SCENE_BASE_COLOR, 0) * texel(scene, SCENE_BASE_COLOR, 3), ramp / 2, 0.003);
}

TEST(each_fault_is_named_and_the_rest_builds)
{
    const struct {
        const char *objects, *warning;
    } faults[] = {
        { OBJECT(TREE, "a", ""), "trees" },
        { OBJECT(MARCHED, "a", ""), "marched" },
        { OBJECT(77, "a", ""), "its type, 77," },
        { OBJECT(SPHERE, "a", BYTES(2, 5, 255)), "fewer than three sides" },
        { OBJECT(COPY, "a", "<parentguid index='0' value='gone'/>"), "gone, which is not in the model" },
        { OBJECT(CLONE, "a", "<clonedobject>a</clonedobject>"), "cycle" },
        { JOIN(OBJECT(COPY, "b", "<parentguid index='0' value='a'/>"),
               OBJECT(COPY, "a", "<parentguid index='0' value='b'/>")),
          "cycle" },
        { OBJECT(CUBE, "a", FILTER(TINT, "<texture>gone</texture>")), "tint: gone is not a Save" },
        { OBJECT(CUBE, "a", LIT TEXTURE("Texture", "unfed")), "texture: unfed cannot be baked" },
        { OBJECT(CUBE, "a", "<Material GUID='gone'/>"), "<material> gone is not in the project" },
        { OBJECT(CUBE, "a", LIT VALUE("Specular", "?!")), "value that cannot be read" },
        { OBJECT(CUBE, "a", FILTER(UV_MAP, HALVES(MINUS_ONE))), "scales an axis by 0" },
        { OBJECT(ARC, "a", BYTES(8, 255), FILTER(BEVEL, "")), "holds a curve" },
        { OBJECT(PLANE, "a", BYTES(1, 1), FILTER(CSG, "<referencedguid value='sound'/>")), "must be closed" },
    };
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        scratch_write("fault.apx", project_of(JOIN(faults[i].objects, OBJECT(CUBE, "sound", ""))));
        const command_result r = run_command("kiln export fault.apx --mesh M -o fault.obj && grep -q '^f ' fault.obj");
        require(r.status == 0, "%s", r.err);
        assert_contains(r.err, "the object \"part\" (a) of model \"a model\"");
        assert_contains(r.err, faults[i].warning);
    }
}

TEST(a_long_chain_of_objects_is_cut_with_a_warning)
{
    const char *objects = OBJECT(CUBE, "0", "");
    for (int i = 1; i < 150; i++)
        objects = JOIN(OBJECT(COPY, text_of("%d", i), text_of("<parentguid index='0' value='%d'/>", i - 1)), objects);
    scratch_write("chain.apx", project_of(objects));
    const command_result r = run_command("kiln check chain.apx");
    assert_int_equal(r.status, 0);
    assert_contains(r.err, "more than 100 objects deep");
}

TEST(a_model_is_found_by_name_or_guid_and_survives_export)
{
    scratch_write("p.apx", project_of(OBJECT(SPHERE, "ball", BYTES(8, 5, 255), LIT TEXTURE("Texture", "ramp"))));
    const command_result r =
        run_command("kiln export p.apx --mesh 'a model' -o a/m.obj && kiln export p.apx -o p.oll && "
                    "kiln export p.oll --mesh M -o b/m.obj && diff -r a b && test -f a/*.png && "
                    "kiln export p.apx --mesh ball -o ball.glb && kiln info p.apx");
    require(r.status == 0, "%s", r.err);
    assert_contains(r.out, "a_model_part");
    assert_string_equal(run_command("kiln check p.oll").err, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hidden_objects_are_inputs_and_are_not_drawn),
        cmocka_unit_test(a_mirror_and_front_culling_each_turn_an_object_inside_out),
        cmocka_unit_test(filters_that_are_off_or_never_run_change_nothing),
        cmocka_unit_test(bevel_shrinks_faces_and_greeble_raises_them),
        cmocka_unit_test(csg_brings_its_operand_into_the_objects_own_space),
        cmocka_unit_test(a_tint_reads_a_texture_and_moves_vertices),
        cmocka_unit_test(a_tint_shape_is_placed_by_its_quaternion),
        cmocka_unit_test(u_runs_from_minus_one_to_zero_around_a_solid),
        cmocka_unit_test(shading_is_flat_until_a_smooth_group_reaches_the_angle),
        cmocka_unit_test(text_is_centred_and_one_unit_deep),
        cmocka_unit_test(a_lit_material_gets_its_maps_and_a_roughness),
        cmocka_unit_test(an_unlit_material_is_cut_out_blended_or_added),
        cmocka_unit_test(each_fault_is_named_and_the_rest_builds),
        cmocka_unit_test(a_long_chain_of_objects_is_cut_with_a_warning),
        cmocka_unit_test(a_model_is_found_by_name_or_guid_and_survives_export),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
