/* Runs one suite. In the environment, HAUSMEANS_TESTS picks tests by a regular expression,
 * HAUSMEANS_SKIP leaves some out, and HAUSMEANS_FEW_ROUNDS shortens each looped test. */
#include "tests/support/suite.h"

#include <regex.h>
#include <stdlib.h>

enum {
    TIMEOUT_SECONDS = 600, /* only a guard against hangs: speed is measured in the benchmarks */
    FEW_ROUNDS = 2,
    EXIT_NONE_PICKED = 77 /* CTest reports this as skipped */
};

static bool matches(const char *name, const char *variable, bool if_unset)
{
    const char *pattern = getenv(variable);
    if (!pattern)
        return if_unset;
    regex_t compiled;
    if (regcomp(&compiled, pattern, REG_EXTENDED | REG_NOSUB) != 0)
        abort();
    bool does = regexec(&compiled, name, 0, NULL, 0) == 0;
    regfree(&compiled);
    return does;
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker fixes these names */
void __real__tcase_add_test(TCase *tests, const TTest *test, int signal, int exit_status, int start,
                            int end);

/* Check cannot pick single tests, so the linker routes all its tcase_add_ macros through here. */
void __wrap__tcase_add_test(TCase *tests, const TTest *test, int signal, int exit_status, int start,
                            int end)
{
    if (getenv("HAUSMEANS_FEW_ROUNDS") && end > start + FEW_ROUNDS)
        end = start + FEW_ROUNDS;
    if (matches(test->name, "HAUSMEANS_TESTS", true) &&
        !matches(test->name, "HAUSMEANS_SKIP", false))
        __real__tcase_add_test(tests, test, signal, exit_status, start, end);
}
/* NOLINTEND(bugprone-reserved-identifier) */

int main(int argc, char **argv)
{
    Suite *suite = suite_create(argc > 0 ? basename(argv[0]) : "tests");
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, TIMEOUT_SECONDS);
    add_tests(tests);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int run = srunner_ntests_run(runner), failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    if (run == 0)
        return getenv("HAUSMEANS_TESTS") ? EXIT_NONE_PICKED : EXIT_FAILURE;
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
