#include "stream/table/rows/exclusions.h"

#include <inttypes.h>
#include <stdio.h>

hm_role hm_marked_as_wrong(const hm_layout *layout, const hm_text *cells)
{
    hm_truth wrong = layout->valid_marks_outliers ? HM_TRUTH_TRUE : HM_TRUTH_FALSE;
    if (hm_cell_truth(cells[HM_ROLE_VALID]) == wrong)
        return HM_ROLE_VALID;
    return hm_cell_truth(cells[HM_ROLE_OUTLIER]) == HM_TRUTH_TRUE ? HM_ROLE_OUTLIER : HM_ROLES;
}

bool hm_is_word_for_no_id(hm_text id)
{
    char initial = hm_lower(id.data[0]);
    if (initial != 'n' && hm_is_letter(initial))
        return false;
    /* Nan and Na are names. */
    return hm_text_rank(id, "none null n/a #n/a <na> \\n") ||
           hm_text_equals(id, hm_text_of("NA")) || hm_text_equals(id, hm_text_of("NaN")) ||
           hm_text_equals(id, hm_text_of("nan"));
}

/* Each kind has a format of its own, as a format is passed on only once. */
static void report(const hm_exclusions *exclusions, hm_intake *intake, hm_exclusion kind,
                   const char *rows)
{
    uint64_t line = exclusions->counts[kind].first_line;
    const char *cause = exclusions->causes[kind];
    if (kind == HM_EXCLUDED_AS_WRONG)
        hm_intake_note(intake, true,
                       "%s marked as wrong, first on line %" PRIu64 ": %s; `valid=none` keeps them",
                       rows, line, cause);
    else if (kind == HM_EXCLUDED_WITHOUT_TRACK)
        hm_intake_note(intake, true, "%s of no track, first on line %" PRIu64 ": %s", rows, line,
                       cause);
    else
        hm_intake_note(intake, true,
                       "%s with no position, first on line %" PRIu64
                       ": %s, which in AIS means not available",
                       rows, line, cause);
}

void hm_exclude(hm_exclusions *exclusions, hm_intake *intake, hm_exclusion kind, const char *label,
                hm_text cell, uint64_t line)
{
    hm_skipped *tally = &exclusions->counts[kind];
    bool is_first = tally->count == 0;
    hm_intake_count_skipped(intake, tally, line);
    if (!is_first || tally->count == 0)
        return;
    (void)snprintf(exclusions->causes[kind], sizeof exclusions->causes[kind], "%s is \"%s\"", label,
                   hm_cell_excerpt(cell).text);
    if (hm_intake_options(intake)->live) /* which may have no end to report at */
        report(exclusions, intake, kind, "skipping rows");
}

void hm_exclusions_report(const hm_exclusions *exclusions, hm_intake *intake)
{
    for (hm_exclusion kind = 0; kind < HM_EXCLUSION_KINDS; kind++) {
        uint64_t count = exclusions->counts[kind].count;
        char rows[48];
        (void)snprintf(rows, sizeof rows, "skipped %" PRIu64 " row%s", count, count > 1 ? "s" : "");
        if (count > 0 && !hm_intake_options(intake)->live)
            report(exclusions, intake, kind, rows);
    }
}
