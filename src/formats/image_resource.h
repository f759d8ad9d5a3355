/* Answers a RESOURCE_IMAGE request, whose path may also be a data: URI. */
#pragma once

#include "ops/resource.h"

const decoded_image *image_load(zone *z, const resource_request *request, bool allow_outside_paths);
