/* Bakes a recipe from memory into our own buffer, with one parameter changed. */
#include <kiln/io.h>
#include <stdio.h>

static const char text[] = "{\"operators\": {\"p\": {\"operator\": \"position\"}, \"clouds\": {\"operator\": \"noise\","
                           "  \"parameters\": {\"input\": {\"$ref\": \"#/operators/p\"}, \"min_level\": 1}}},"
                           " \"outputs\": {\"base_color\": {\"$ref\": \"#/operators/clouds\"}}}";
static unsigned char pixels[512][512][3];

int main(void)
{
    kiln_error error = { 0 };
    const kiln_image image = { .output = "base_color", .pixels = pixels, .channels = 3 };
    kiln_recipe *recipe = kiln_recipe_parse(text, sizeof text - 1, NULL, &error);
    if (!recipe || kiln_set(recipe, "clouds.max_level", &(double){ 7 }, 1, &error) ||
        kiln_bake(recipe, &image, 1, &(kiln_bake_options){ .width = 512, .height = 512, .threads = 4 }, &error) ||
        kiln_write_png("clouds.png", &image, 512, 512, true, &error))
        fprintf(stderr, "line %d: %s\n", error.line, error.message);
    kiln_recipe_free(recipe);
    return error.status != KILN_OK;
}
