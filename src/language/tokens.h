/* Cuts filter code into tokens, one at a time. After an error every token is the end. */
#pragma once

#include "language/syntax.h"

typedef enum token_kind { TOKEN_END, TOKEN_NAME, TOKEN_NUMBER, TOKEN_MARK } token_kind;

typedef struct token {
    token_kind kind;
    uint32_t offset;
    base_type base; /* of a number */
    uint32_t bits;
    char text[64];
} token;

typedef struct scanner {
    zone *zone;
    script *script;
    const char *code;
    uint32_t after_previous, after_token;
    token token;
} scanner;

bool scan_begin(scanner *s, zone *z, script *source);
void scan_next(scanner *s);
bool scan_fail(scanner *s, uint32_t offset, const char *format, ...) PRINTF_LIKE(3);

bool scan_is(const scanner *s, const char *text);
bool scan_accept(scanner *s, const char *text);
void scan_expect(scanner *s, const char *text);
/* Fails with "expected WHAT, not" and the token. */
void scan_fail_to_find(scanner *s, const char *what);
