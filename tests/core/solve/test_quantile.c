#include "core/solve/quantile.h"
#include "tests/support/suite.h"

START_TEST(quantiles_match_the_tables)
{
    ck_assert_double_eq_tol(hm_normal_quantile(0.025), 1.95996, 1e-5);
    ck_assert_double_eq_tol(hm_normal_quantile(1e-9), 5.99781, 1e-5);
    const double at_five_percent[] = {6.3138, 2.9200, 2.3534, 2.1318, 2.0150, 1.9432, 1.8946};
    for (size_t degrees = 1; degrees <= 7; degrees++)
        ck_assert_double_eq_tol(hm_student_quantile(0.05, degrees), at_five_percent[degrees - 1],
                                1e-4);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, quantiles_match_the_tables);
}
