/* The front door: checks a packet, hands it to whatever it is for, and writes the answer. */
#include "sidestep.h"

#include "executive/decision.h"

/* One packet on its way through. */
typedef struct {
    const uint8_t *input;
    size_t length;
    ss_header header;
    uint8_t *output;
    size_t written; /* 0 until there is an answer other than an acknowledgement */
    ss_stopwatch *stopwatch;
} exchange;

void ss_init(ss_flight *flight) {
    __builtin_memset(flight, 0, sizeof *flight);
}

static ss_verdict configure(ss_flight *flight, const exchange *x) {
    ss_configuration configuration;
    ss_verdict verdict = ss_decode(&ss_configuration_layout, x->input, x->length, &configuration);
    verdict = verdict.status == SS_OK ? ss_configuration_check(&configuration) : verdict;
    if (verdict.status == SS_OK) {
        flight->mission = SS_MISSION_AVOIDANCE;
        ss_avoidance_start(&flight->state.avoidance, &configuration);
    }
    return verdict;
}

static ss_verdict take_law(ss_flight *flight, const exchange *x) {
    ss_law law;
    const ss_verdict verdict = ss_decode(&ss_law_layout, x->input, x->length, &law);
    if (verdict.status != SS_OK) {
        return verdict;
    }
    if (!ss_law_consistent(&law)) {
        return ss_verdict_on(SS_INCONSISTENT, &ss_law_layout, offsetof(ss_law, powers));
    }
    flight->law = law;
    return verdict;
}

static ss_verdict avoid(ss_avoidance *mission, const ss_law *law, exchange *x) {
    union {
        ss_alert alert;
        ss_sighting sighting;
        ss_withdrawal withdrawal;
        ss_burn_table table;
        ss_sensors sensors;
    } in;
    ss_telemetry telemetry;
    ss_verdict verdict;
    switch (x->header.apid) {
    case SS_APID_ALERT:
        verdict = ss_decode(&ss_alert_layout, x->input, x->length, &in.alert);
        return verdict.status != SS_OK ? verdict
                                       : ss_threats_alert(&mission->threats, &mission->clock,
                                                          &mission->configuration.goal, &in.alert);
    case SS_APID_SIGHTING:
        verdict = ss_decode(&ss_sighting_layout, x->input, x->length, &in.sighting);
        return verdict.status != SS_OK ? verdict
                                       : ss_threats_sighting(&mission->threats, &mission->clock,
                                                             &mission->configuration, &in.sighting);
    case SS_APID_WITHDRAWAL:
        verdict = ss_decode(&ss_withdrawal_layout, x->input, x->length, &in.withdrawal);
        return verdict.status != SS_OK ? verdict
                                       : ss_threats_withdraw(&mission->threats, &in.withdrawal);
    case SS_APID_BURN_TABLE:
        verdict = ss_decode(&ss_burn_table_layout, x->input, x->length, &in.table);
        return verdict.status != SS_OK ? verdict : ss_take_burn_table(mission, &in.table);
    default:
        verdict = ss_decode(&ss_sensors_layout, x->input, x->length, &in.sensors);
        verdict = verdict.status != SS_OK
                      ? verdict
                      : ss_avoidance_step(mission, law, &in.sensors, &telemetry, x->stopwatch);
        if (verdict.status == SS_OK) {
            x->written = ss_encode(&ss_telemetry_layout, x->header.sequence, &telemetry, x->output);
        }
        return verdict;
    }
}

static ss_verdict configure_rendezvous(ss_flight *flight, const exchange *x) {
    ss_rendezvous_configuration configuration;
    ss_verdict verdict =
        ss_decode(&ss_rendezvous_configuration_layout, x->input, x->length, &configuration);
    verdict = verdict.status == SS_OK ? ss_rendezvous_check(&configuration) : verdict;
    if (verdict.status == SS_OK) {
        flight->mission = SS_MISSION_RENDEZVOUS;
        ss_rendezvous_start(&flight->state.rendezvous, &configuration);
    }
    return verdict;
}

static ss_verdict meet(ss_rendezvous *mission, exchange *x) {
    if (x->header.apid == SS_APID_RENDEZVOUS_ORDER) {
        ss_rendezvous_order order;
        const ss_verdict verdict =
            ss_decode(&ss_rendezvous_order_layout, x->input, x->length, &order);
        if (verdict.status == SS_OK) {
            ss_rendezvous_obey(mission, &order);
        }
        return verdict;
    }
    ss_rendezvous_sensors sensors;
    ss_rendezvous_telemetry telemetry;
    ss_verdict verdict = ss_decode(&ss_rendezvous_sensors_layout, x->input, x->length, &sensors);
    verdict = verdict.status != SS_OK
                  ? verdict
                  : ss_rendezvous_step(mission, &sensors, &telemetry, x->stopwatch);
    if (verdict.status == SS_OK) {
        x->written =
            ss_encode(&ss_rendezvous_telemetry_layout, x->header.sequence, &telemetry, x->output);
    }
    return verdict;
}

static ss_verdict dispatch(ss_flight *flight, exchange *x) {
    switch (x->header.apid) {
    case SS_APID_CONFIGURATION:
        return configure(flight, x);
    case SS_APID_LAW:
        return take_law(flight, x);
    case SS_APID_ALERT:
    case SS_APID_SIGHTING:
    case SS_APID_WITHDRAWAL:
    case SS_APID_BURN_TABLE:
    case SS_APID_SENSORS:
        return flight->mission == SS_MISSION_AVOIDANCE
                   ? avoid(&flight->state.avoidance, &flight->law, x)
                   : ss_verdict_of(SS_NOT_CONFIGURED);
    case SS_APID_RENDEZVOUS_CONFIGURATION:
        return configure_rendezvous(flight, x);
    case SS_APID_RENDEZVOUS_ORDER:
    case SS_APID_RENDEZVOUS_SENSORS:
        return flight->mission == SS_MISSION_RENDEZVOUS ? meet(&flight->state.rendezvous, x)
                                                        : ss_verdict_of(SS_NOT_CONFIGURED);
    default:
        return ss_verdict_of(SS_UNKNOWN_PACKET);
    }
}

size_t ss_step(ss_flight *flight, const uint8_t *input, size_t length,
               uint8_t output[SS_MAX_OUTPUT_BYTES], ss_stopwatch *stopwatch) {
    ss_begin_stage(stopwatch, SS_STAGE_VALIDATE);
    exchange x = {.input = input, .length = length, .output = output, .stopwatch = stopwatch};
    const ss_status status = ss_read_header(input, length, &x.header);
    const ss_verdict verdict = status == SS_OK ? dispatch(flight, &x) : ss_verdict_of(status);
    if (x.written == 0) {
        ss_begin_stage(stopwatch, SS_STAGE_REPORT);
        const ss_acknowledgement answer = {x.header.apid, (uint8_t)verdict.status, verdict.field};
        x.written = ss_encode(&ss_acknowledgement_layout, x.header.sequence, &answer, output);
    }
    ss_begin_stage(stopwatch, SS_STAGE_COUNT);
    return x.written;
}
