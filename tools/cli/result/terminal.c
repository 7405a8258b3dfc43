#include "result/terminal.h"

#include "base/messages.h"

static hm_status write_to_terminal(void *context, const void *bytes, size_t size, hm_error *err)
{
    (void)context, (void)err;
    fwrite(bytes, 1, size, stderr);
    return HM_OK;
}

static void say_two(const hm_result *result, hm_topic first, const char *between, hm_topic second)
{
    char line[3 * sizeof(hm_sentence)];
    hm_sentence more = hm_result_say(result, second);
    snprintf(line, sizeof line, "%s%s%s", hm_result_say(result, first).text,
             *more.text ? between : "", more.text);
    say_paragraph(line);
}

void terminal_show_result(const hm_result *result)
{
    if (!messages_are_watched())
        return;
    status_erase();
    hm_output terminal = {.write = write_to_terminal};
    hm_result_write_table(result, HM_TABLE_COSTS, &terminal, NULL);
    hm_sentence choice = hm_result_say(result, HM_SAY_CHOICE);
    say_paragraph(choice.text);
    fputs(*choice.text ? "\n" : "", stderr);
    hm_result_write_table(result, HM_TABLE_CLUSTERS, &terminal, NULL);
    fputc('\n', stderr);
    say_two(result, HM_SAY_HEADLINE, ". ", HM_SAY_COST);
    say_two(result, HM_SAY_PROOF, " ", HM_SAY_OUTLOOK);
    say_paragraph(hm_result_say(result, HM_SAY_STATISTICS).text);
}
