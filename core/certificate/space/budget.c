#include "core/certificate/space/budget.h"

#include <math.h>

#define WORK_BETWEEN_POLLS 1e6

hm_budget hm_budget_start(hm_watch *watch, double work, double cost)
{
    bool timed = hm_watch_is_timed(watch);
    return (hm_budget){.watch = watch,
                       .allowed = timed ? INFINITY : work,
                       .started = timed ? hm_clock() : 0,
                       .over = !hm_watch_continues(watch, cost, 0) || !(timed || work > 0),
                       .cost = cost};
}

void hm_budget_spend(hm_budget *budget, double work)
{
    budget->spent += work;
    budget->over |= budget->spent >= budget->allowed;
    if (budget->spent - budget->polled < WORK_BETWEEN_POLLS)
        return;
    budget->polled = budget->spent;
    budget->over |= !hm_watch_continues(budget->watch, budget->cost, budget->lower_bound);
}

double hm_budget_left(const hm_budget *budget)
{
    if (budget->over)
        return 0;
    if (!hm_watch_is_timed(budget->watch))
        return budget->allowed - budget->spent;
    double now = hm_clock();
    double pace = (budget->spent + WORK_BETWEEN_POLLS) / (now - budget->started + 1e-3);
    return fmax(0, pace * (budget->watch->deadline - now));
}

double hm_budget_left_before(const hm_budget *budget, double deadline)
{
    return fmax(0, fmin(deadline - budget->spent, hm_budget_left(budget)));
}
