/* Finds the shortest burn whose clearance reaches 1, one trial at a time, so that the caller can
 * spread the trials over steps. It marches up from a guess, then closes in by false position. */
#ifndef SS_GUIDANCE_DURATION_SEARCH_H
#define SS_GUIDANCE_DURATION_SEARCH_H

#include <stdbool.h>

enum {
    SS_MAX_SEARCH_TRIALS = 24
};

typedef enum {
    SS_SEARCH_GOING,
    SS_SEARCH_FOUND,
    SS_SEARCH_FAILED
} ss_search_outcome;

typedef struct {
    double duration_s;
    double surplus; /* clearance beyond the mark */
} ss_trial;

typedef struct {
    double trial_s; /* to try next; once found, the answer */
    double shortest_s, longest_s;
    ss_trial short_of, beyond; /* the bracket; `beyond` has no duration until one is known */
    bool last_was_beyond;
    int trials;
} ss_duration_search;

/* `clearance` is that with no burn, and under 1. */
void ss_search_start(ss_duration_search *search, double clearance, double guess_s,
                     double shortest_s, double longest_s);

/* Takes the clearance at `trial_s`, and moves that on. */
ss_search_outcome ss_search_take(ss_duration_search *search, double clearance);

#endif
