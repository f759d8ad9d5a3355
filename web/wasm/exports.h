/* What web/src/wasm.ts calls. JavaScript never reads a C struct: it gets a row of numbers, addresses among them. */
#pragma once

#include "base/common.h"
#include "kiln/kiln.h"

#define EXPORT(name) __attribute__((export_name(#name)))
#define IMPORT(name) __attribute__((import_module("host"), import_name(#name)))

#define ADDRESS(pointer) ((uintptr_t)(pointer))

/* Gives a row that lasts until the next one is made. */
#define ROW(...) keep_row((const double[]){ __VA_ARGS__ }, sizeof((const double[]){ __VA_ARGS__ }))
const double *keep_row(const double *numbers, size_t size);

extern kiln_error last_error;

IMPORT(progress) bool host_progress(void *user, float done);
