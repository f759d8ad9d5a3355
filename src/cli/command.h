/* One run of the program: a verb, its inputs and its options. */
#pragma once

#include "base/array.h"

enum { EXIT_BAD_INPUT = 1, EXIT_BAD_USAGE = 2 };

typedef struct option {
    const char *name;  /* without the dashes; NULL ends a list */
    const char *value; /* what the help calls its value; NULL for a switch */
    const char *help;
    char letter;
    const char *choices; /* for shell completion, with spaces between; may be NULL */
} option;

typedef struct command command;

typedef enum verb_flags {
    VERB_READS = 1,     /* takes --limit and --allow-outside-paths */
    VERB_EVALUATES = 2, /* takes --size, --set, --seed, --samples and --threads */
    VERB_MANY_INPUTS = 4,
    VERB_INPUT_OPTIONAL = 8,
} verb_flags;

typedef struct verb {
    const char *name, *usage, *summary;
    int (*run)(command *c); /* gives the exit status */
    unsigned flags;
    const option *options;
    const char *notes; /* end its help; may be NULL */
} verb;

typedef struct given_option {
    const option *option;
    const char *value;
} given_option;

struct command {
    const verb *verb;
    zone zone; /* lasts for the run, with no limit on memory */
    ARRAY(const char *) inputs;
    ARRAY(given_option) given;
    /* Filled from the common options. A size that was not given is 0. */
    kiln_load_options load;
    kiln_bake_options bake;
};

const verb *verb_at(size_t index); /* NULL past the last */
/* The verb's options one after another, then NULL. One of its own replaces a common one of that name. */
const option *verb_option_at(const verb *v, size_t index);

/* Prints the verb's help and exits if that was asked for. */
void command_parse(command *c, const verb *v, int argument_count, char **arguments);
void command_print_help(const verb *v);

/* Prints the message and exits with EXIT_BAD_USAGE. */
_Noreturn void usage_error(const command *c, const char *format, ...) PRINTF_LIKE(2);

/* The last value given, "" for a switch that is on, or NULL. */
const char *option_text(const command *c, const char *name);
/* Each value in turn, then NULL. Start *cursor at 0. */
const char *option_next(const command *c, const char *name, size_t *cursor);
/* A value outside low..high, or one that is no number, is a usage error. */
double option_number(const command *c, const char *name, double low, double high, double otherwise);
int64_t option_whole(const command *c, const char *name, int64_t low, int64_t high, int64_t otherwise);
/* The index of the option's value among the names, which end with NULL. */
int option_choice(command *c, const char *name, const char *const *choices, int otherwise);

#define JSON_OPTION                                                                                                    \
    {                                                                                                                  \
        "json", NULL, "Print JSON, for other programs."                                                                \
    }
