/* Answers a recipe's requests for files and fonts. */
#pragma once

#include "ops/resource.h"

resource_loader load_resource;
