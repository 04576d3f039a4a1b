/* One burn in progress, cut off on measured delta-v. */
#ifndef SS_EXECUTIVE_BURN_H
#define SS_EXECUTIVE_BURN_H

#include "executive/clock.h"
#include "executive/propulsion.h"

typedef struct {
    bool active, lit;
    bool at_least; /* falling short is worse than going over */
    uint64_t start_us, deadline_us;
    ss_vec3 direction_rtn;
    double goal_mps, delivered_mps;
    double slack_mps; /* a shortfall too small to chase */
} ss_burn;

/* Credits the part of the last step's thrust that lay along the burn. */
void ss_burn_credit(ss_burn *burn, const ss_impulse *impulse);

/* True once the delta-v is in, or the deadline has passed. */
bool ss_burn_over(const ss_burn *burn, const ss_clock *clock);

/* How long to fire in this step: 0 before the start, and more than a step while much is left. */
double ss_burn_pulse_s(const ss_burn *burn, const ss_clock *clock, const ss_craft *craft);

#endif
