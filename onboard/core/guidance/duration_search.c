#include "guidance/duration_search.h"

#include "math/elementary.h"

/* The mark lies this far beyond 1, and any clearance within this of the mark will do. */
#define TOLERANCE 1e-6
/* A clearance can rise and fall again, so no stride covers more than this share of the range. */
#define LONGEST_STRIDE 0.25
#define BLIND_GROWTH 4.0

void ss_search_start(ss_duration_search *search, double clearance, double guess_s,
                     double shortest_s, double longest_s) {
    *search = (ss_duration_search){.trial_s = ss_clamp(guess_s, shortest_s, longest_s),
                                   .shortest_s = shortest_s,
                                   .longest_s = longest_s,
                                   .short_of = {0.0, clearance - 1.0 - TOLERANCE}};
}

static double crossing_s(ss_trial a, ss_trial b) {
    return b.duration_s - b.surplus * (b.duration_s - a.duration_s) / (b.surplus - a.surplus);
}

static double march(const ss_duration_search *search, ss_trial latest) {
    const double next_s = latest.surplus > search->short_of.surplus
                              ? crossing_s(search->short_of, latest)
                              : BLIND_GROWTH * latest.duration_s;
    return ss_min(next_s, latest.duration_s + LONGEST_STRIDE * search->longest_s);
}

/* Anderson and Bjorck (1973): an end that stays put twice running is pulled toward the mark. */
static double close_in(ss_duration_search *search, ss_trial latest) {
    const bool beyond = latest.surplus > 0.0;
    ss_trial *moved = beyond ? &search->beyond : &search->short_of;
    ss_trial *kept = beyond ? &search->short_of : &search->beyond;
    if (beyond == search->last_was_beyond) {
        const double pull = 1.0 - latest.surplus / moved->surplus;
        kept->surplus *= pull > 0.1 ? pull : 0.5;
    }
    *moved = latest;
    search->last_was_beyond = beyond;
    return crossing_s(search->short_of, search->beyond);
}

ss_search_outcome ss_search_take(ss_duration_search *search, double clearance) {
    const ss_trial latest = {search->trial_s, clearance - 1.0 - TOLERANCE};
    const bool clear = latest.surplus >= -TOLERANCE;
    if (clear && (latest.surplus <= TOLERANCE || latest.duration_s <= search->shortest_s)) {
        return SS_SEARCH_FOUND;
    }
    const bool bracketed = clear || search->beyond.duration_s > 0.0;
    double next_s;
    if (bracketed) {
        next_s = close_in(search, latest);
    } else {
        next_s = march(search, latest);
        search->short_of = latest;
    }
    const bool exhausted = ++search->trials >= SS_MAX_SEARCH_TRIALS;
    if (!bracketed && (exhausted || latest.duration_s >= search->longest_s)) {
        return SS_SEARCH_FAILED;
    }
    search->trial_s = exhausted ? search->beyond.duration_s
                                : ss_clamp(next_s, search->shortest_s, search->longest_s);
    return exhausted ? SS_SEARCH_FOUND : SS_SEARCH_GOING;
}
