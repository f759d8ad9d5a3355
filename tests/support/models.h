/* Measures a recipe's mesh as kiln_build gives it. */
#pragma once

#include "support/test.h"

typedef struct model_facts {
    size_t triangles;
    double area, volume; /* the second is negative for a solid that is inside out */
    double box[6];       /* the least x, y and z, then the greatest */
} model_facts;

model_facts facts_of_model(const kiln_recipe *recipe, const char *mesh);
