/* apEx's filters, as they are written in the folder library/, and which of them a project means. */
#pragma once

#include "formats/apx/project.h"

enum { APX_MAX_INPUTS = 3 };

/* The part of an Operator, beside its bytes, that a filter reads. */
typedef enum apx_lookup { LOOKUP_NONE, LOOKUP_IMAGE, LOOKUP_TEXT, LOOKUP_SPLINES, LOOKUP_RANDOM } apx_lookup;

typedef struct apx_filter {
    const doc *entry;  /* in the library; NULL for a filter that it lacks */
    const char *label; /* apEx's name for it, or else its GUID */
    int input_count;
    apx_lookup lookup;
    const char *hash; /* the choice of an older random source, or NULL */
} apx_filter;

/* What a filter's entry in a recipe must say of its rasters, since no parameter can. */
typedef struct apx_storage {
    bool hdr, hdr_inputs;
    bool scaled_inputs; /* each has a parameter NAME_ratio: its size over the filter's own */
} apx_storage;

bool apx_open_library(apx_project *p);

apx_filter apx_find_filter(const apx_project *p, const char *guid);

/* Copies a filter into the recipe unless it is there, and gives its name. */
const char *apx_use_filter(apx_project *p, const apx_filter *filter, apx_storage storage);

/* Texts of the recipe's zone, or NULL once that has failed. */
const char *apx_input_name(const apx_project *p, const apx_filter *filter, int index);
const char *apx_ratio_name(const apx_project *p, const apx_filter *filter, int index);
