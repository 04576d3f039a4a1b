/* Lets a test bench see where a step's time goes. The core copies the counter, never acts on it. */
#ifndef SS_EXECUTIVE_STOPWATCH_H
#define SS_EXECUTIVE_STOPWATCH_H

#include <stddef.h>
#include <stdint.h>

typedef enum {
    SS_STAGE_VALIDATE,
    SS_STAGE_NAVIGATE,
    SS_STAGE_ASSESS,
    SS_STAGE_DECIDE,
    SS_STAGE_GUIDE,
    SS_STAGE_COMMAND,
    SS_STAGE_REPORT,
    SS_STAGE_COUNT
} ss_stage;

typedef struct {
    const volatile uint32_t *counter;
    uint32_t readings[SS_STAGE_COUNT + 1]; /* as each stage begins, then as the last one ends */
} ss_stopwatch;

/* Later stages take the same reading, so that one which is skipped lasts no time. */
static inline void ss_begin_stage(ss_stopwatch *stopwatch, ss_stage stage) {
    if (stopwatch != NULL) {
        const uint32_t reading = *stopwatch->counter;
        for (unsigned later = stage; later <= SS_STAGE_COUNT; later++) {
            stopwatch->readings[later] = reading;
        }
    }
}

#endif
