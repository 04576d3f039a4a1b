/* Approach guidance: flies the phase table as legs, each of which starts with one impulse
 * (Goggin, 2019, sections 2.2.3 and 3.1.1). */
#ifndef SS_GUIDANCE_APPROACH_H
#define SS_GUIDANCE_APPROACH_H

#include "link/codec.h"
#include "navigation/hill.h"

/* How far through the table the craft is. All zero but `leg_start_s` before the first leg. */
typedef struct {
    uint8_t phase;
    uint32_t legs;   /* begun in this phase */
    bool last_leg;   /* of its phase */
    bool moving;     /* the craft has left a hold, so the next one starts with a burn */
    double hop_side; /* 1 for a hop above the V-bar, -1 below it, 0 for any other leg */
    double leg_start_s, leg_s;
} ss_approach;

typedef struct {
    ss_approach progress; /* once this leg is begun */
    ss_vec3 dv_mps;       /* zero when a hold needs no correction */
    bool finished;        /* the table's last hold is over */
} ss_leg;

/* OK, or INCONSISTENT with the field of a table that cannot be flown. */
ss_verdict ss_approach_check(const ss_rendezvous_configuration *configuration, const ss_hill *hill);

bool ss_approach_ends_in_capture(const ss_rendezvous_configuration *configuration);

/* Time until the next leg is due; negative when it is overdue. A hop ends at the V-bar. */
double ss_approach_wait(const ss_approach *approach, const ss_hill *hill, ss_relative state,
                        double now_s);

/* The next leg, begun from `state` at `start_s`. A hold lets the craft stray `doubt_m` beyond its
 * dead band, so as not to chase navigation noise. A missed capture is tried again. */
ss_leg ss_approach_next(const ss_approach *approach,
                        const ss_rendezvous_configuration *configuration, const ss_hill *hill,
                        ss_relative state, double start_s, double doubt_m);

/* A leg back to the start, after which the table begins again. Each attempt takes another route. */
ss_leg ss_approach_return(const ss_rendezvous_configuration *configuration, const ss_hill *hill,
                          ss_relative state, double start_s, uint32_t attempt);

#endif
