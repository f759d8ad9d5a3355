/* Bakes a packed recipe with the runtime alone:
 *     kiln export bricks -o bricks.kiln && unpack < bricks.kiln */
#include <kiln/kiln.h>
#include <stdio.h>

static unsigned char pack[1 << 16], pixels[512][512][3];

int main(void)
{
    kiln_error error = { 0 };
    const kiln_image image = { .output = "base_color", .pixels = pixels, .channels = 3 };
    const size_t size = fread(pack, 1, sizeof pack, stdin);
    kiln_recipe *recipe = kiln_recipe_unpack(pack, size, NULL, &error);
    if (!recipe || kiln_bake(recipe, &image, 1, &(kiln_bake_options){ .width = 512, .height = 512 }, &error))
        fprintf(stderr, "%s\n", error.message);
    else
        printf("%zu bytes became %zu, starting with #%02x%02x%02x\n", size, sizeof pixels, pixels[0][0][0],
               pixels[0][0][1], pixels[0][0][2]);
    kiln_recipe_free(recipe);
    return error.status != KILN_OK;
}
