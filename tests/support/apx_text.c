#include "support/apx_text.h"

const char *apx_operator_at(const char *filter, int x, int y, int width, const char *inner)
{
    return text_of("<Operator><Filter>%s</Filter><x1>%d</x1><y1>%d</y1><x2>%d</x2><y2>%d</y2>%s</Operator>", filter, x,
                   y, x + width, y + 1, inner);
}

const char *apx_save_at(int x, int y)
{
    return text_of("<Save><Name>out</Name><x1>%d</x1><y1>%d</y1><x2>%d</x2><y2>%d</y2></Save>", x, y, x + 1, y + 1);
}

const char *apx_project_text(int build, const char *before, int xres, int yres, const char *nodes)
{
    return text_of("<apExProject build='%04d_1r'>%s<texturepage><xres>%d</xres><yres>%d</yres>%s</texturepage>"
                   "</apExProject>",
                   build, before, xres, yres, nodes);
}

kiln_recipe *apx_recipe_of(const char *text)
{
    return recipe_at(scratch_write("project.apx", text));
}
