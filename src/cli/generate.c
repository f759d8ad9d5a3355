/* kiln generate: the man page, shell completion and the schema of recipes. */
#include "cli/generate.h"

#include <stdio.h>

void print_escaped(const char *text, const char *special, const char *escape)
{
    for (; *text; text++)
        printf("%s%c", strchr(special, *text) ? escape : "", *text);
}

/* A line or more of roff text, in which `code` is bold. */
static void print_roff(const char *text)
{
    bool bold = false;
    for (const char *at = text; *at; at++) {
        if ((at == text || at[-1] == '\n') && strchr(".'", *at))
            fputs("\\&", stdout);
        if (*at == '`')
            fputs((bold = !bold) ? "\\fB" : "\\fR", stdout);
        else if (*at == '-' || *at == '\\')
            fputs(*at == '-' ? "\\-" : "\\e", stdout);
        else
            putchar(*at);
    }
    putchar('\n');
}

static void print_man_verb(const verb *v)
{
    printf(".SS kiln %s\n.B kiln %s\n", v->name, v->name);
    print_roff(v->usage);
    puts(".PP");
    print_roff(v->summary);
    if (v->notes)
        print_roff(v->notes);
    const option *o;
    for (size_t i = 0; (o = verb_option_at(v, i)); i++) {
        puts(".TP");
        if (o->letter)
            printf("\\fB\\-%c\\fR, ", o->letter);
        fputs("\\fB\\-\\-", stdout);
        print_escaped(o->name, "-", "\\");
        printf(o->value ? "\\fR \\fI%s\\fR\n" : "\\fR%s\n", o->value ? o->value : "");
        print_roff(o->help);
    }
}

static void print_man_page(void)
{
    puts(".TH KILN 1 \"\" \"kiln " KILN_VERSION "\" \"User Commands\"\n.nh\n.ad l\n"
         ".SH NAME\nkiln \\- turn small recipes into PBR textures, meshes and animation\n"
         ".SH SYNOPSIS\n.B kiln\n.I VERB\n.RI [ ARGUMENT ]...\n.br\n.B kiln \\-\\-help\n|\n.B \\-\\-version\n"
         ".SH DESCRIPTION");
    const verb *v;
    for (size_t i = 0; (v = verb_at(i)); i++) {
        printf(".TP 10\n.B %s\n", v->name);
        print_roff(v->summary);
    }
    puts(".SH VERBS");
    for (size_t i = 0; (v = verb_at(i)); i++)
        print_man_verb(v);
    puts(".SH ENVIRONMENT\n"
         ".TP\n.B KILN_LIBRARY\nThe folder of recipes that can be named without a path.\n"
         ".TP\n.B KILN_ISA\nForces an instruction set, such as avx2 or sse2. It never changes the result.\n"
         ".SH EXIT STATUS\n0 on success, 1 for bad input and 2 for bad usage.\n"
         ".SH FILES\nUnder the prefix where kiln is installed:\n"
         ".TP\n.I share/kiln/library\nThe library of recipes.\n"
         ".TP\n.I share/kiln/recipe.schema.json\nA JSON Schema of recipes, for editors.\n"
         ".TP\n.I share/doc/kiln\nThe manual and the examples.\n"
         ".SH EXAMPLES\n.nf\nkiln bake bricks \\-\\-size 2048 \\-\\-preset unreal\n"
         "kiln batch colors.csv \\-o textures\n.fi");
}

static int run_generate(command *c)
{
    const char *form = c->inputs.items[0];
    if (same_text(form, "man"))
        print_man_page();
    else if (same_text(form, "bash"))
        print_bash_completion(c);
    else if (same_text(form, "zsh"))
        print_zsh_completion(c);
    else if (same_text(form, "fish"))
        print_fish_completion(c);
    else if (same_text(form, "schema"))
        return print_recipe_schema() ? 0 : EXIT_BAD_INPUT;
    else
        usage_error(c, "this takes man, bash, zsh, fish or schema, not \"%s\"", form);
    return 0;
}

const verb verb_generate = { "generate", "man|bash|zsh|fish|schema",
                             "Print the man page, a shell's completion or the JSON Schema of recipes.", run_generate };
