#include "core/certificate/space/budget.h"

#include <math.h>

#define WORK_BETWEEN_POLLS 1e6

hm_budget hm_budget_start(hm_watch *watch, double work, double cost)
{
    bool timed = hm_watch_is_timed(watch);
    hm_budget budget = {.watch = watch,
                        .started = timed ? hm_clock() : 0,
                        .stopped = !hm_watch_continues(watch, cost, 0),
                        .cost = cost};
    hm_budget_allow(&budget, timed ? INFINITY : work);
    return budget;
}

void hm_budget_allow(hm_budget *budget, double allowed)
{
    budget->allowed = allowed;
    budget->over = budget->stopped || !(budget->spent < allowed);
}

void hm_budget_spend(hm_budget *budget, double work)
{
    budget->spent += work;
    budget->over |= budget->spent >= budget->allowed;
    if (budget->spent - budget->polled < WORK_BETWEEN_POLLS)
        return;
    budget->polled = budget->spent;
    budget->stopped =
        budget->stopped || !hm_watch_continues(budget->watch, budget->cost, budget->lower_bound);
    budget->over |= budget->stopped;
}

double hm_budget_left(const hm_budget *budget)
{
    if (budget->over)
        return 0;
    if (!hm_watch_is_timed(budget->watch))
        return budget->allowed - budget->spent;
    double now = hm_clock();
    double pace = (budget->spent + WORK_BETWEEN_POLLS) / (now - budget->started + 1e-3);
    return fmax(0, fmin(pace * (budget->watch->deadline - now), budget->allowed - budget->spent));
}

double hm_budget_left_before(const hm_budget *budget, double deadline)
{
    return fmax(0, fmin(deadline - budget->spent, hm_budget_left(budget)));
}
