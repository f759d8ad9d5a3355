/* A host program may have set a locale that writes 1,5 for 1.5. Between these two calls, this thread has the C one. */
#pragma once

#include "base/common.h"

#include <stdarg.h>
#include <stdio.h>

#if defined(__unix__) || defined(__APPLE__)
#include <locale.h>

typedef locale_t host_locale;

static inline host_locale c_locale_enter(void)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : plain;
}

static inline void c_locale_leave(host_locale host)
{
    if (host)
        freelocale(uselocale(host));
}
#else
/* Only the runtime is built here, and it uses the locale for nothing but the numbers in messages. */
typedef int host_locale;
#define c_locale_enter() 0
#define c_locale_leave(host) ((void)(host))
#endif

__attribute__((format(printf, 3, 0))) static inline int c_vsnprintf(char *text, size_t size, const char *format,
                                                                    va_list arguments)
{
    const host_locale host = c_locale_enter();
    const int length = vsnprintf(text, size, format, arguments);
    c_locale_leave(host);
    return length;
}
