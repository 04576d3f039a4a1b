#include "executive/burn.h"

#include "guidance/rocket.h"

/* The last pulse is timed, not measured. Erring long by this much seldom leaves need of another. */
#define LAST_PULSE_SIGMAS 2.0

void ss_burn_credit(ss_burn *burn, const ss_impulse *impulse) {
    if (burn->active && burn->lit) {
        burn->delivered_mps += ss_dot(impulse->dv_rtn_mps, burn->direction_rtn);
    }
}

bool ss_burn_over(const ss_burn *burn, const ss_clock *clock) {
    return burn->delivered_mps >= burn->goal_mps - burn->slack_mps ||
           clock->now_us >= burn->deadline_us;
}

double ss_burn_pulse_s(const ss_burn *burn, const ss_clock *clock, const ss_craft *craft) {
    if (!burn->active || clock->now_us < burn->start_us) {
        return 0.0;
    }
    const double stretch = burn->at_least ? 1.0 + LAST_PULSE_SIGMAS * craft->thrust_sigma : 1.0;
    const double left_s =
        stretch * (burn->goal_mps - burn->delivered_mps) / ss_acceleration_mps2(craft);
    return ss_min(left_s, ss_seconds_until(clock, burn->deadline_us));
}
