#include "cli/generate.h"
#include "cli/inputs.h"
#include "mesh/op.h"
#include "ops/op.h"

#include <stdio.h>

/* Names from a folder must not become shell code. */
static void print_word(const char *word)
{
    if (!word[strspn(word, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-")])
        printf(" %s", word);
}

static void print_operator_names(void)
{
    const op_family *family;
    for (size_t f = 0; (family = op_family_at(f)); f++)
        for (const op_def *def = family->ops; def < family->ops + family->count; def++)
            print_word(def->name);
    for (size_t i = 0; mesh_op_at(i); i++)
        print_word(mesh_op_at(i)->name);
}

static bool takes_files(const verb *v)
{
    return !same_text(v->name, "ops") && !same_text(v->name, "generate");
}

/* What a verb's arguments may be, beside files. */
static void print_argument_words(command *c, const verb *v)
{
    if (same_text(v->name, "ops"))
        print_operator_names();
    else if (same_text(v->name, "generate"))
        fputs(" man bash zsh fish schema", stdout);
    else if (!same_text(v->name, "batch"))
        for (const char **path = library_paths(c); *path; path++)
            print_word(input_stem(c, *path));
}

static bool takes_path(const option *o)
{
    return o->value && (same_text(o->value, "DIR") || strstr(o->value, "FILE"));
}

static void print_bash_verb(command *c, const verb *v)
{
    const option *o;
    printf("    %s)\n        case $previous in\n", v->name);
    for (size_t i = 0; (o = verb_option_at(v, i)); i++) {
        if (!o->value)
            continue;
        printf("        --%s", o->name);
        if (o->letter)
            printf(" | -%c", o->letter);
        printf(") words='%s' files=%d ;;\n", o->choices ? o->choices : "", takes_path(o));
    }
    printf("        *)\n            files=%d words='", takes_files(v));
    print_argument_words(c, v);
    printf("'\n            [[ $current == -* ]] && words='");
    for (size_t i = 0; (o = verb_option_at(v, i)); i++)
        printf(" --%s", o->name);
    puts("'\n            ;;\n        esac\n        ;;");
}

void print_bash_completion(command *c)
{
    const verb *v;
    printf("# shellcheck shell=bash\n_kiln()\n{\n"
           "    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} verb=${COMP_WORDS[1]}\n"
           "    local words='' files=0\n"
           "    ((COMP_CWORD == 1)) && verb=help\n"
           "    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
           "    [[ $current == = ]] && current=\n"
           "    case $verb in\n    help) words='--help --version");
    for (size_t i = 0; (v = verb_at(i)); i++)
        print_word(v->name);
    puts("' ;;");
    for (size_t i = 0; (v = verb_at(i)); i++)
        print_bash_verb(c, v);
    puts("    esac\n"
         "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")\n"
         "    if ((files)); then\n"
         "        compopt -o filenames 2>/dev/null\n"
         "        mapfile -t -O ${#COMPREPLY[@]} COMPREPLY < <(compgen -f -- \"$current\")\n"
         "    fi\n}\ncomplete -F _kiln kiln");
}

/* Inside double quotes, and inside the brackets of _arguments. */
static void print_zsh_help(const char *help)
{
    print_escaped(help, "\"`$[]", "\\");
}

static void print_zsh_verb(command *c, const verb *v)
{
    const option *o;
    printf("%s)\n    names=(", v->name);
    print_argument_words(c, v);
    puts(" )\n    _arguments -s \\");
    for (size_t i = 0; (o = verb_option_at(v, i)); i++) {
        if (o->letter)
            printf("        '*'{-%c%s,--%s%s}\"[", o->letter, o->value ? "+" : "", o->name, o->value ? "=" : "");
        else
            printf("        \"*--%s%s[", o->name, o->value ? "=" : "");
        print_zsh_help(o->help);
        if (o->choices)
            printf("]:%s:(%s)\" \\\n", o->value, o->choices);
        else if (o->value)
            printf("]:%s:%s\" \\\n", o->value, takes_path(o) ? "_files" : " ");
        else
            puts("]\" \\");
    }
    printf("        '*:input:{compadd -a names%s}'\n    ;;\n", takes_files(v) ? "; _files" : "");
}

void print_zsh_completion(command *c)
{
    const verb *v;
    puts("#compdef kiln\nlocal -a names\nif ((CURRENT == 2)); then\n    names=(");
    for (size_t i = 0; (v = verb_at(i)); i++) {
        printf("        \"%s:", v->name);
        print_zsh_help(v->summary);
        puts("\"");
    }
    puts("    )\n    _describe verb names\n    return\nfi\nshift words\n((CURRENT--))\ncase $words[1] in");
    for (size_t i = 0; (v = verb_at(i)); i++)
        print_zsh_verb(c, v);
    puts("esac");
}

static void print_fish_help(const char *help)
{
    fputs(" -d '", stdout);
    print_escaped(help, "'\\", "\\");
    puts("'");
}

void print_fish_completion(command *c)
{
    const verb *v;
    const option *o;
    for (size_t i = 0; (v = verb_at(i)); i++) {
        printf("complete -c kiln -n __fish_use_subcommand -f -a %s", v->name);
        print_fish_help(v->summary);
        printf("complete -c kiln -n '__fish_seen_subcommand_from %s'%s -a '", v->name, takes_files(v) ? "" : " -f");
        print_argument_words(c, v);
        puts("'");
        for (size_t k = 0; (o = verb_option_at(v, k)); k++) {
            printf("complete -c kiln -n '__fish_seen_subcommand_from %s' -l %s", v->name, o->name);
            if (o->letter)
                printf(" -s %c", o->letter);
            if (o->value)
                printf(" %s -a '%s'", takes_path(o) ? "-r" : "-x", o->choices ? o->choices : "");
            print_fish_help(o->help);
        }
    }
}
