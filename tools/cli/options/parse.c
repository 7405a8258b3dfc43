/* getopt_long would accept abbreviations, which break in scripts when an option is added. */
#include "options/parse.h"

#include "base/failure.h"
#include "options/settle.h"
#include "options/store.h"
#include "options/suggest.h"

#include <string.h>

/* A word that starts with a dash, such as --seed, --seed=1 or -k8. */
typedef struct {
    text name;
    const char *value; /* NULL unless the word holds it */
} option_word;

static option_word split_word(const char *word)
{
    if (word[1] == '-') {
        size_t length = strcspn(word, "=");
        return (option_word){{word, length}, word[length] ? word + length + 1 : NULL};
    }
    const char *rest = word + 2;
    return (option_word){{word, 2}, *rest ? rest + (*rest == '=') : NULL};
}

/* OPTION_TOTAL if there is none. */
static option_id find_option(text name)
{
    option_id id = 0;
    for (; id < OPTION_TOTAL; id++) {
        const option_spec *spec = &OPTION_TABLE[id];
        if ((spec->letter && text_equals(name, spec->letter)) ||
            (spec->name && text_equals(name, spec->name)))
            break;
    }
    return id;
}

static hm_status fail_unknown(const command *chosen, const char *word, hm_error *err)
{
    text name = {word, strcspn(word, "=")};
    suggestion guess = suggestion_for(name);
    for (option_id id = 0; id < OPTION_TOTAL; id++)
        if (OPTION_TABLE[id].commands & chosen->bit)
            suggestion_consider(&guess, option_name(id));
    if (guess.best)
        return FAIL(err, HM_ERR_ARGUMENT, "unknown option %.*s; did you mean %s?", (int)name.size,
                    word, guess.best);
    return FAIL(err, HM_ERR_ARGUMENT, "unknown option %.*s for %s", (int)name.size, word,
                chosen->name);
}

/* -labels is a long option that lacks a dash, not -l with the value "abels". */
static bool lacks_a_dash(const char *word)
{
    for (option_id id = 0; id < OPTION_TOTAL; id++)
        if (OPTION_TABLE[id].name && strcmp(word, OPTION_TABLE[id].name + 1) == 0)
            return true;
    return false;
}

/* `next` is the following word, or NULL. */
static hm_status take_option(const command *chosen, const char *word, const char *next,
                             bool *took_next, cli_options *options, hm_error *err)
{
    option_word parts = split_word(word);
    option_id id = lacks_a_dash(word) ? OPTION_TOTAL : find_option(parts.name);
    if (id == OPTION_TOTAL || !(OPTION_TABLE[id].commands & chosen->bit))
        return fail_unknown(chosen, word, err);
    const option_spec *spec = &OPTION_TABLE[id];
    options->given[id] = true;
    if (spec->kind == KIND_FLAG && parts.value)
        return FAIL(err, HM_ERR_ARGUMENT, "%s takes no value", spec->name);
    if (spec->kind == KIND_FLAG || parts.value)
        return option_store(options, id, parts.value, err);
    if (!next || find_option(text_from(next)) != OPTION_TOTAL)
        return FAIL(err, HM_ERR_ARGUMENT, "%s needs a value: %s %s", word, word, spec->value);
    *took_next = true;
    return option_store(options, id, next, err);
}

static bool asks_for_help(const char **words, size_t count)
{
    for (size_t i = 0; i < count && strcmp(words[i], "--") != 0; i++)
        if (find_option(text_from(words[i])) == OPTION_HELP)
            return true;
    return false;
}

hm_status options_parse(const command *chosen, const char **words, size_t count,
                        cli_options *options, hm_error *err)
{
    options_set_defaults(options);
    options->given[OPTION_HELP] = asks_for_help(words, count);
    if (options->given[OPTION_HELP])
        return HM_OK;
    options->files = words;
    bool only_files = false;
    for (size_t i = 0; i < count; i++) {
        const char *word = words[i];
        if (only_files || word[0] != '-' || word[1] == '\0') {
            words[options->file_count++] = word;
        } else if (strcmp(word, "--") == 0) {
            only_files = true;
        } else {
            bool took_next = false;
            const char *next = i + 1 < count ? words[i + 1] : NULL;
            TRY(take_option(chosen, word, next, &took_next, options, err));
            i += took_next;
        }
    }
    return options_settle(chosen, options, err);
}
