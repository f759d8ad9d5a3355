/* Each text format, saved as editors and spreadsheets save it, must give what the clean file gives. */
#include "formats/code_page.h"
#include "formats/encoding.h"
#include "support/baking.h"

typedef struct sample {
    const char *file, *text;
    const char *command; /* writes the folder "out" */
} sample;

#define TRIANGLE "AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA"

static const sample samples[] = {
    { "plain.OLL",
      "{ // Größe\n'size': 4,\n'operators': {'n': {'operator': 'perlin',},},\n'outputs': {'café €': @n}}\n",
      "kiln bake plain.OLL -o out" },
    { "part.oll", "{'subroutines': {},\n'operators': {'n': {'operator': 'perlin'}},\n'outputs': {'grün': @n}}\n",
      "kiln bake importer.oll -o out" },
    { "model.GLTF",
      "{'asset': {'version': '2.0'},\n'buffers': [{'byteLength': 36, 'uri': 'data:;base64," TRIANGLE "'}],\n"
      "'bufferViews': [{'buffer': 0, 'byteLength': 36}],\n"
      "'accessors': [{'bufferView': 0, 'componentType': 5126, 'count': 3, 'type': 'VEC3'}],\n"
      "'meshes': [{'primitives': [{'attributes': {'POSITION': 0}}]}],\n'nodes': [{'name': 'Tür', 'mesh': 0}]}\n",
      "kiln export model.GLTF -o out/model.obj" },
    { "mesh.OBJ", "# Größe\nv 0 0 0\nv 1.5 0 0\nv 0 1 0\nusemtl grün\nf 1 2 3\n",
      "kiln export mesh.oll -o out/mesh.obj && grep -q 'usemtl grün' out/mesh.obj" },
    { "project.APX",
      "<?xml version='1.0' encoding='utf-8'?>\n<apExProject build='0479'><texturepage><xres>2</xres><yres>2</yres>\n"
      "<Operator><GUID>1</GUID><x1>0</x1><y1>0</y1><x2>1</x2><y2>1</y2>"
      "<Filter>743EC986A0A46B1C288ADFB64F131C23</Filter><Parameter>50</Parameter></Operator>\n"
      "<Save><GUID>2</GUID><x1>0</x1><y1>1</y1><x2>1</x2><y2>2</y2><Name>Größe</Name></Save>\n"
      "</texturepage></apExProject>\n",
      "kiln bake project.APX -o out" },
    { "rows.CSV", "Été – liste\nrecipe,name,höhe\ncloth.oll,crème,0.25\n", "kiln batch rows.CSV -o out" },
    { "rows.JSON", "[\n{'recipe': 'cloth.oll',\n'name': 'crème', 'höhe': 0.25}\n]\n", "kiln batch rows.JSON -o out" },
};

static int write_recipes(void **state)
{
    (void)state;
    scratch_write("importer.oll", recipe_text("{'size': 4, 'imports': {'part': 'part.oll'},"
                                              " 'operators': {'p': {'operator': 'part'}}, 'outputs': {'o': @p/grün}}"));
    scratch_write("mesh.oll", recipe_text("{'materials': {'grün': {}}, 'meshes': {'m': {'primitive': 'file',"
                                          " 'parameters': {'path': 'mesh.OBJ'}}}}"));
    scratch_write(
        "cloth.oll",
        recipe_text("{'size': 1, 'parameters': {'höhe': 0.5, 'bond': {'choices': ['Running', 'Stack']}},"
                    " 'operators': {'n': {'operator': 'combine', 'parameters': {'red': $höhe, 'green': $bond}}},"
                    " 'outputs': {'o': @n}}"));
    return 0;
}

TEST(every_format_in_every_encoding)
{
    static const char *const ways[] = {
        "printf '\\357\\273\\277'; sed 's/$/\\r/' clean; printf '\\032'",
        "tr '\\n' '\\r' <clean; printf '\\0'",
        "iconv -f UTF-8 -t UTF-16 clean; printf '\\032'",
        "iconv -f UTF-8 -t UTF-16LE clean; printf '\\0\\0'",
        "iconv -f UTF-8 -t UTF-16BE clean",
        "iconv -f UTF-8 -t UTF-32 clean",
        "iconv -f UTF-8 -t UTF-32BE clean",
        "iconv -f UTF-8 -t WINDOWS-1252 clean",
    };
    for (const sample *s = samples; s < samples + COUNT_OF(samples); s++) {
        scratch_write("clean", recipe_text(s->text));
        const char *err =
            run_expecting(0, text_of("rm -rf wanted; cp clean %s && %s && mv out wanted", s->file, s->command)).err;
        require(!strstr(err, "warning"), "%s", err);
        for (size_t i = 0; i < COUNT_OF(ways); i++) {
            const char *command =
                text_of("(%s) >%s && %s && diff -r out wanted && rm -r out", ways[i], s->file, s->command);
            err = run_expecting(0, command).err;
            require(!strstr(err, "assumes the legacy code page") == !strstr(ways[i], "1252"), "%s: %s", command, err);
        }
    }
}

static bytes saved_as(const char *encoding, const char *text)
{
    scratch_write("clean", text);
    run_expecting(0, text_of("iconv -f UTF-8 -t %s clean >saved", encoding));
    bytes file;
    assert_true(file_read(test_zone(), scratch_path("saved"), &file));
    return file;
}

TEST(wide_text_with_no_mark_may_start_in_any_script)
{
    const char *text = "Список\nrecipe,name\n";
    bytes utf8;
    assert_true(text_decode(test_zone(), saved_as("UTF-16LE", text), &utf8));
    assert_string_equal(utf8.data, text);
}

TEST(only_western_text_passes_for_windows_1252)
{
    static const char *const western[] = {
        "Größe „Gruß“ äöü", "l’été à Noël, œuvre créée « ça »", "¿Año? informação",
        "ÄPPLARÖ smörgås",  "5 µm, 20 °C, 3×4, 9 € ©™",
    };
    static const char *const others[][2] = {
        { "WINDOWS-1251", "Дуб" },   { "KOI8-R", "да" },
        { "WINDOWS-1253", "ξύλο" },  { "WINDOWS-1250", "Białystok" },
        { "WINDOWS-1254", "yeşil" }, { "SHIFT_JIS", "れんが" },
        { "GBK", "砖块" },           { "EUC-KR", "나무" },
        { "CP850", "café" },         { "MACINTOSH", "Größe" },
    };
    bool doubtful;
    for (size_t i = 0; i < COUNT_OF(western); i++) {
        bytes text = saved_as("WINDOWS-1252", western[i]);
        require(code_page_guess(test_zone(), &text, &doubtful) && !doubtful, "%s", western[i]);
        assert_string_equal(text.data, western[i]);
    }
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        bytes text = saved_as(others[i][0], others[i][1]);
        require(code_page_guess(test_zone(), &text, &doubtful) && doubtful, "%s", others[i][1]);
    }
}

TEST(the_table_of_windows_1252_is_that_of_iconv)
{
    for (int byte = 0x80; byte <= 0xff; byte++) {
        const uint8_t raw = (uint8_t)byte;
        bytes guessed = { &raw, 1 }, converted;
        bool doubtful;
        assert_true(code_page_guess(test_zone(), &guessed, &doubtful));
        if (strchr("\x81\x8d\x8f\x90\x9d", byte))
            assert_true(doubtful);
        else if (text_convert(test_zone(), (bytes){ &raw, 1 }, "WINDOWS-1252", &converted))
            assert_string_equal(guessed.data, converted.data);
    }
    assert_zone_ok(test_zone());
}

static command_result run_on_cyrillic(int status, const char *text, const char *verb)
{
    saved_as("WINDOWS-1251", recipe_text(text));
    return run_expecting(status, text_of("rm -rf out; kiln %s saved -o out", verb));
}

#define NODES "'size': 1, 'operators': {'n': {'operator': 'perlin'}}"

TEST(another_code_page_is_refused_only_where_it_matters)
{
    assert_string_equal(run_on_cyrillic(0, "/* Дуб */ {" NODES ", 'outputs': {'o': @n}}", "bake").err, "");
    run_on_cyrillic(0, "{'asset': {'description': 'Дуб'}, " NODES ", 'outputs': {'o': @n}}", "bake");
    const char *err = run_on_cyrillic(1, "{" NODES ",\n'outputs': {'Дуб': @n}}", "bake").err;
    assert_contains(err, "saved:2:20: error: cannot tell");
    assert_contains(err, "save it as UTF-8");

    err = run_on_cyrillic(1, "Список\nrecipe,name,#note\ncloth.oll,a,Дуб\ncloth.oll,Дуб,\n", "batch").err;
    assert_contains(err, "saved:4:1: error: cannot tell");
    assert_contains(err, "1 baked, 0 up to date, 1 failed");

    const char *project = strchr(samples[4].text, '\n'), *name = strstr(project, "Größe");
    project = text_of("%.*sДуб%s", (int)(name - project), project, name + strlen("Größe"));
    assert_contains(run_on_cyrillic(1, project, "bake").err, "error: cannot tell");
    const char *declared = text_of("<?xml version='1.0' encoding='windows-1251'?>%s", project);
    assert_string_equal(run_on_cyrillic(0, declared, "bake").out, "out/Дуб.png\n");
}

TEST(slips_in_json_are_pointed_at)
{
    assert_int_equal(error_of("{\r'size': 4,\r'operators' 1}").line, 3);
    assert_contains(error_of("{“size”: 4}").message, "curly quote");
    assert_contains(error_of("{\\'size\\': 4}").message, "double quotes");
    assert_contains(error_of("{'imports': {'a': 'parts\\wood.oll'}}").message, "for a backslash");
    assert_contains(error_of("{'imports': {'a': 'parts\\tile.oll'}, " NODES ", 'outputs': {'o': @n}}").message,
                    "a backslash starts an escape");
    assert_contains(error_of("{'operators': {'grün': {'operator': 'perlin'}}, 'outputs': {'o': @gru\u0308n}}").message,
                    "accents are encoded another way");
}

TEST(cells_are_read_as_typed)
{
    static const char *const cells[][2] = {
        { "1 250", "1250" },     { "1\u00a0250,5", "1250.5" }, { "-1'250", "-1250" }, { "1.250,5", "1250.5" },
        { "1,250.5", "1250.5" }, { "1.250.000", "1250000" },   { "1,250", "1.25" },
    };
    const char *typed = "sep=;\nRecipe ; HO\u0308HE ;Bond;;\n", *clean = "recipe,höhe,bond\n";
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        typed = text_of("%s cloth.oll ; %s ;STACK;;\n;;;;\n", typed, cells[i][0]);
        clean = text_of("%scloth.oll,%s,Stack\n", clean, cells[i][1]);
    }
    scratch_write("typed.csv", typed);
    scratch_write("clean.csv", clean);
    /* The stamps hold the values. */
    run_expecting(0, "kiln batch typed.csv -o a && kiln batch clean.csv -o b && diff -r a b");
    scratch_write("typed.csv", "recipe;höhe\ncloth.oll;1.250\ncloth.oll;1.250.5\ncloth.oll;12 50\n");
    assert_contains(run_expecting(1, "kiln batch typed.csv").err, "0 baked, 0 up to date, 3 failed");
}

TEST(obj_may_have_decimal_commas)
{
    scratch_write("mesh.OBJ", "v 0 0 0\nv 1,5 0,0 0\nv 0 1 0\nf 1 2 3\n");
    assert_contains(run_expecting(0, "kiln info mesh.oll").out, "1.5 x 1 x 0");
}

TEST(a_recipe_passes_on_the_warnings_of_its_files)
{
    scratch_write("mesh.OBJ", "");
    assert_contains(run_expecting(0, "kiln check mesh.oll").err, "warning: in mesh.OBJ: there are no faces");
    scratch_write("model.gltf", recipe_text(text_of("{'extensionsUsed': ['EXT_odd'], %s", samples[2].text + 1)));
    const char *err = run_expecting(0, "sed s/mesh.OBJ/model.gltf/ mesh.oll >model.oll && kiln check model.oll").err;
    assert_contains(err, "model.oll: warning: in model.gltf:1:20: extensionsUsed: ignored");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_in_every_encoding),
        cmocka_unit_test(wide_text_with_no_mark_may_start_in_any_script),
        cmocka_unit_test(only_western_text_passes_for_windows_1252),
        cmocka_unit_test(the_table_of_windows_1252_is_that_of_iconv),
        cmocka_unit_test(another_code_page_is_refused_only_where_it_matters),
        cmocka_unit_test(slips_in_json_are_pointed_at),
        cmocka_unit_test(cells_are_read_as_typed),
        cmocka_unit_test(obj_may_have_decimal_commas),
        cmocka_unit_test(a_recipe_passes_on_the_warnings_of_its_files),
    };
    return cmocka_run_group_tests(tests, write_recipes, NULL);
}
