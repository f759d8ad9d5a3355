/* Bakes the pack on its standard input with the runtime alone, and prints a pixel. */
#include <kiln/kiln.h>
#include <stdio.h>

int main(void)
{
    static char pack[4096];
    unsigned char rgb[3];
    kiln_recipe *recipe = kiln_recipe_unpack(pack, fread(pack, 1, sizeof pack, stdin), NULL, NULL);
    const kiln_image image = { .output = "base_color", .pixels = rgb };
    const kiln_status status = kiln_bake(recipe, &image, 1, &(kiln_bake_options){ .width = 1, .height = 1 }, NULL);
    kiln_recipe_free(recipe);
    return status != KILN_OK || printf("%02x%02x%02x\n", rgb[0], rgb[1], rgb[2]) < 0;
}
