/* Small apEx projects, written in a test. */
#pragma once

#include "support/baking.h"

#define APX_COMBINE "B593A39FD1166147DB3437FD1B3DC9D3"
#define APX_NOISE "95663E90B7E22F94ADF911ADF81B82DF"
#define APX_TEXT "17C8685B8902A0F1DF8367B6119C5DB6"

/* `inner` is more XML, such as parameters. */
const char *apx_operator_at(const char *filter, int x, int y, int width, const char *inner);
const char *apx_save_at(int x, int y);

/* A project of one page. `before` goes in front of that. */
const char *apx_project_text(int build, const char *before, int xres, int yres, const char *nodes);
kiln_recipe *apx_recipe_of(const char *text);
