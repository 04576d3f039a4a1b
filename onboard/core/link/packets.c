/* Written by tools/packets.py from onboard/dictionary; run `make generate`. */
/* clang-format off */
#include "link/packets.h"

#include <float.h>

static const ss_field configuration_fields[] = {
    {100000.0, 1000000.0, offsetof(ss_configuration, step_us), 1, SS_WIRE_U32},
    {0.0, 1.0, offsetof(ss_configuration, armed), 1, SS_WIRE_U8},
    {1000000000.0, 1e+18, offsetof(ss_configuration, gravity.mu_m3ps2), 1, SS_WIRE_F64},
    {10000.0, 100000000.0, offsetof(ss_configuration, gravity.radius_m), 1, SS_WIRE_F64},
    {0.0, 0.02, offsetof(ss_configuration, gravity.j2), 1, SS_WIRE_F64},
    {0.01, 10000000.0, offsetof(ss_configuration, craft.mass_kg), 1, SS_WIRE_F64},
    {1e-07, 10000000.0, offsetof(ss_configuration, craft.thrust_n), 1, SS_WIRE_F64},
    {5.0, 100000.0, offsetof(ss_configuration, craft.isp_s), 1, SS_WIRE_F64},
    {0.0, 10000000.0, offsetof(ss_configuration, craft.fuel_kg), 1, SS_WIRE_F64},
    {0.0, 3000.0, offsetof(ss_configuration, craft.slew_s), 1, SS_WIRE_F64},
    {0.0, 1.0, offsetof(ss_configuration, craft.min_on_time_s), 1, SS_WIRE_F64},
    {0.0, 0.3, offsetof(ss_configuration, craft.thrust_sigma), 1, SS_WIRE_F64},
    {0.0, 0.3, offsetof(ss_configuration, craft.pointing_sigma_rad), 1, SS_WIRE_F64},
    {1e-30, 1.0, offsetof(ss_configuration, goal.pc), 1, SS_WIRE_F64},
    {0.0, 1000000.0, offsetof(ss_configuration, goal.miss_m), 1, SS_WIRE_F64},
    {0.0, 1.0, offsetof(ss_configuration, goal.distance), 1, SS_WIRE_U8},
    {0.0, 2.0, offsetof(ss_configuration, goal.steering), 1, SS_WIRE_U8},
    {-1.0, 1.0, offsetof(ss_configuration, goal.direction_rtn), 3, SS_WIRE_F64},
    {0.001, 10000.0, offsetof(ss_configuration, sensing.position_sigma_m), 1, SS_WIRE_F64},
    {1e-05, 100.0, offsetof(ss_configuration, sensing.velocity_sigma_mps), 1, SS_WIRE_F64},
    {1e-14, 1.0, offsetof(ss_configuration, sensing.process_noise_m2ps3), 1, SS_WIRE_F64},
    {6.0, 1000000.0, offsetof(ss_configuration, sensing.gate), 1, SS_WIRE_F64},
    {1.0, 10000.0, offsetof(ss_configuration, sensing.reset_after_s), 1, SS_WIRE_F64},
    {0.0, 1.0, offsetof(ss_configuration, sensing.accelerometer_noise_mps), 1, SS_WIRE_F64},
    {0.0, 0.1, offsetof(ss_configuration, sensing.accelerometer_sigma), 1, SS_WIRE_F64},
};
const ss_layout ss_configuration_layout = {configuration_fields, 25, SS_APID_CONFIGURATION, 198};

static const ss_field law_fields[] = {
    {0.0, 1000000000.0, offsetof(ss_law, envelope.min_perigee_radius_m), 1, SS_WIRE_F64},
    {0.0, 1000000000.0, offsetof(ss_law, envelope.min_semi_major_axis_m), 1, SS_WIRE_F64},
    {0.0, 1000000000.0, offsetof(ss_law, envelope.max_semi_major_axis_m), 1, SS_WIRE_F64},
    {0.0, 1.0, offsetof(ss_law, envelope.max_eccentricity), 1, SS_WIRE_F64},
    {0.0, 3000.0, offsetof(ss_law, envelope.min_warning_s), 1, SS_WIRE_F64},
    {0.0, 3000.0, offsetof(ss_law, envelope.max_warning_s), 1, SS_WIRE_F64},
    {0.0, 1000.0, offsetof(ss_law, envelope.min_acceleration_mps2), 1, SS_WIRE_F64},
    {0.0, 1000.0, offsetof(ss_law, envelope.max_acceleration_mps2), 1, SS_WIRE_F64},
    {0.0, 100000.0, offsetof(ss_law, envelope.min_isp_s), 1, SS_WIRE_F64},
    {0.0, 0.9, offsetof(ss_law, envelope.max_propellant_fraction), 1, SS_WIRE_F64},
    {0.0, 9.0, offsetof(ss_law, powers), 640, SS_WIRE_U8},
    {-1000000000000.0, 1000000000000.0, offsetof(ss_law, coefficients), 640, SS_WIRE_F64},
};
const ss_layout ss_law_layout = {law_fields, 12, SS_APID_LAW, 5847};

static const ss_field alert_fields[] = {
    {1.0, 65535.0, offsetof(ss_alert, id), 1, SS_WIRE_U16},
    {0.0, 65535.0, offsetof(ss_alert, revision), 1, SS_WIRE_U16},
    {0.0, 9007199254740991.0, offsetof(ss_alert, tca_us), 1, SS_WIRE_U64},
    {-100000000.0, 100000000.0, offsetof(ss_alert, encounter.miss_m), 3, SS_WIRE_F64},
    {-100000.0, 100000.0, offsetof(ss_alert, encounter.relative_velocity_mps), 3, SS_WIRE_F64},
    {-1e+18, 1e+18, offsetof(ss_alert, encounter.covariance_m2), 9, SS_WIRE_F64},
    {0.001, 100000.0, offsetof(ss_alert, encounter.radius_m), 1, SS_WIRE_F64},
};
const ss_layout ss_alert_layout = {alert_fields, 7, SS_APID_ALERT, 147};

static const ss_field sighting_fields[] = {
    {1.0, 65535.0, offsetof(ss_sighting, id), 1, SS_WIRE_U16},
    {0.0, 65535.0, offsetof(ss_sighting, revision), 1, SS_WIRE_U16},
    {0.0, 9007199254740991.0, offsetof(ss_sighting, epoch_us), 1, SS_WIRE_U64},
    {-1000000000.0, 1000000000.0, offsetof(ss_sighting, position_m), 3, SS_WIRE_F64},
    {-50000.0, 50000.0, offsetof(ss_sighting, velocity_mps), 3, SS_WIRE_F64},
    {-1e+18, 1e+18, offsetof(ss_sighting, covariance_m2), 9, SS_WIRE_F64},
    {0.001, 100000.0, offsetof(ss_sighting, radius_m), 1, SS_WIRE_F64},
};
const ss_layout ss_sighting_layout = {sighting_fields, 7, SS_APID_SIGHTING, 147};

static const ss_field sensors_fields[] = {
    {0.0, 9007199254740991.0, offsetof(ss_sensors, time_us), 1, SS_WIRE_U64},
    {0.0, 1.0, offsetof(ss_sensors, fix.valid), 1, SS_WIRE_U8},
    {0, 0, offsetof(ss_sensors, fix.position_m), 3, SS_WIRE_SAMPLE},
    {0, 0, offsetof(ss_sensors, fix.velocity_mps), 3, SS_WIRE_SAMPLE},
    {0, 0, offsetof(ss_sensors, thruster.on_time_s), 1, SS_WIRE_SAMPLE},
    {0.0, 1.0, offsetof(ss_sensors, thruster.accelerometer_valid), 1, SS_WIRE_U8},
    {0, 0, offsetof(ss_sensors, thruster.dv_rtn_mps), 3, SS_WIRE_SAMPLE},
};
const ss_layout ss_sensors_layout = {sensors_fields, 7, SS_APID_SENSORS, 97};

static const ss_field acknowledgement_fields[] = {
    {0.0, 2047.0, offsetof(ss_acknowledgement, apid), 1, SS_WIRE_U16},
    {0.0, 12.0, offsetof(ss_acknowledgement, status), 1, SS_WIRE_U8},
    {0.0, 65535.0, offsetof(ss_acknowledgement, field), 1, SS_WIRE_U16},
};
const ss_layout ss_acknowledgement_layout = {acknowledgement_fields, 3, SS_APID_ACKNOWLEDGEMENT, 12};

static const ss_field telemetry_fields[] = {
    {0.0, 9007199254740991.0, offsetof(ss_telemetry, time_us), 1, SS_WIRE_U64},
    {0.0, 6.0, offsetof(ss_telemetry, mode), 1, SS_WIRE_U8},
    {0.0, 9007199254740991.0, offsetof(ss_telemetry, events), 1, SS_WIRE_U64},
    {0.0, 1.0, offsetof(ss_telemetry, command.on_time_s), 1, SS_WIRE_F64},
    {-1.0, 1.0, offsetof(ss_telemetry, command.direction_rtn), 3, SS_WIRE_F64},
    {0.0, 1.0, offsetof(ss_telemetry, command.isolate), 1, SS_WIRE_U8},
    {-DBL_MAX, DBL_MAX, offsetof(ss_telemetry, estimate.position_m), 3, SS_WIRE_F64},
    {-DBL_MAX, DBL_MAX, offsetof(ss_telemetry, estimate.velocity_mps), 3, SS_WIRE_F64},
    {0.0, DBL_MAX, offsetof(ss_telemetry, estimate.sigma_m), 3, SS_WIRE_F64},
    {0.0, 65535.0, offsetof(ss_telemetry, threat.id), 1, SS_WIRE_U16},
    {0.0, 1.0, offsetof(ss_telemetry, threat.pc), 1, SS_WIRE_F64},
    {0.0, DBL_MAX, offsetof(ss_telemetry, threat.distance_m), 1, SS_WIRE_F64},
    {0.0, 1.0, offsetof(ss_telemetry, plan.feasible), 1, SS_WIRE_U8},
    {0.0, 1.0, offsetof(ss_telemetry, plan.from_law), 1, SS_WIRE_U8},
    {-DBL_MAX, DBL_MAX, offsetof(ss_telemetry, plan.lead_s), 1, SS_WIRE_F64},
    {0.0, DBL_MAX, offsetof(ss_telemetry, plan.duration_s), 1, SS_WIRE_F64},
    {0.0, DBL_MAX, offsetof(ss_telemetry, plan.law_duration_s), 1, SS_WIRE_F64},
    {-1.0, 1.0, offsetof(ss_telemetry, plan.direction_rtn), 3, SS_WIRE_F64},
    {0.0, DBL_MAX, offsetof(ss_telemetry, plan.dv_mps), 1, SS_WIRE_F64},
    {0.0, 1.0, offsetof(ss_telemetry, plan.pc), 1, SS_WIRE_F64},
    {0.0, DBL_MAX, offsetof(ss_telemetry, plan.distance_m), 1, SS_WIRE_F64},
    {0.0, DBL_MAX, offsetof(ss_telemetry, dv_mps), 1, SS_WIRE_F64},
    {0.0, DBL_MAX, offsetof(ss_telemetry, fuel_kg), 1, SS_WIRE_F64},
};
const ss_layout ss_telemetry_layout = {telemetry_fields, 23, SS_APID_TELEMETRY, 237};

static const ss_field rendezvous_configuration_fields[] = {
    {100000.0, 1000000.0, offsetof(ss_rendezvous_configuration, step_us), 1, SS_WIRE_U32},
    {0.0, 1.0, offsetof(ss_rendezvous_configuration, armed), 1, SS_WIRE_U8},
    {1000000000.0, 1e+18, offsetof(ss_rendezvous_configuration, gravity.mu_m3ps2), 1, SS_WIRE_F64},
    {10000.0, 100000000.0, offsetof(ss_rendezvous_configuration, gravity.radius_m), 1, SS_WIRE_F64},
    {0.0, 0.02, offsetof(ss_rendezvous_configuration, gravity.j2), 1, SS_WIRE_F64},
    {10000.0, 1000000000.0, offsetof(ss_rendezvous_configuration, orbit.radius_m), 1, SS_WIRE_F64},
    {0.0, 3.1416, offsetof(ss_rendezvous_configuration, orbit.inclination_rad), 1, SS_WIRE_F64},
    {0.01, 10000000.0, offsetof(ss_rendezvous_configuration, craft.mass_kg), 1, SS_WIRE_F64},
    {1e-07, 10000000.0, offsetof(ss_rendezvous_configuration, craft.thrust_n), 1, SS_WIRE_F64},
    {5.0, 100000.0, offsetof(ss_rendezvous_configuration, craft.isp_s), 1, SS_WIRE_F64},
    {0.0, 10000000.0, offsetof(ss_rendezvous_configuration, craft.fuel_kg), 1, SS_WIRE_F64},
    {0.0, 3000.0, offsetof(ss_rendezvous_configuration, craft.slew_s), 1, SS_WIRE_F64},
    {0.0, 1.0, offsetof(ss_rendezvous_configuration, craft.min_on_time_s), 1, SS_WIRE_F64},
    {0.0, 0.3, offsetof(ss_rendezvous_configuration, craft.thrust_sigma), 1, SS_WIRE_F64},
    {0.0, 0.3, offsetof(ss_rendezvous_configuration, craft.pointing_sigma_rad), 1, SS_WIRE_F64},
    {0.0, 1.0, offsetof(ss_rendezvous_configuration, tracking.filter), 1, SS_WIRE_U8},
    {0.1, 600.0, offsetof(ss_rendezvous_configuration, tracking.interval_s), 1, SS_WIRE_F64},
    {0.0001, 100.0, offsetof(ss_rendezvous_configuration, tracking.position_sigma_m), 1, SS_WIRE_F64},
    {1e-06, 0.1, offsetof(ss_rendezvous_configuration, tracking.bearing_sigma_rad), 1, SS_WIRE_F64},
    {0.0, 0.01, offsetof(ss_rendezvous_configuration, tracking.process_noise_m2ps3), 1, SS_WIRE_F64},
    {0.001, 1000.0, offsetof(ss_rendezvous_configuration, tracking.first_sigma_m), 1, SS_WIRE_F64},
    {1e-06, 1.0, offsetof(ss_rendezvous_configuration, tracking.first_sigma_mps), 1, SS_WIRE_F64},
    {6.0, 1000000.0, offsetof(ss_rendezvous_configuration, tracking.gate), 1, SS_WIRE_F64},
    {0.1, 10000.0, offsetof(ss_rendezvous_configuration, tracking.lost_after_s), 1, SS_WIRE_F64},
    {1.0, 10000.0, offsetof(ss_rendezvous_configuration, tracking.reset_after_s), 1, SS_WIRE_F64},
    {0.01, 1000.0, offsetof(ss_rendezvous_configuration, safety.radius_m), 1, SS_WIRE_F64},
    {0.01, 1000.0, offsetof(ss_rendezvous_configuration, safety.capture_m), 1, SS_WIRE_F64},
    {1e-08, 0.5, offsetof(ss_rendezvous_configuration, safety.safe_pc), 1, SS_WIRE_F64},
    {0.0, 1.0, offsetof(ss_rendezvous_configuration, safety.resume), 1, SS_WIRE_U8},
    {-10000.0, 10000.0, offsetof(ss_rendezvous_configuration, start_m), 1, SS_WIRE_F64},
    {0.0, 4.0, offsetof(ss_rendezvous_configuration, phases[0].transfer), 1, SS_WIRE_U8},
    {-10000.0, 10000.0, offsetof(ss_rendezvous_configuration, phases[0].to_m), 1, SS_WIRE_F64},
    {0.0, 10000000.0, offsetof(ss_rendezvous_configuration, phases[0].duration_s), 1, SS_WIRE_F64},
    {0.0, 10.0, offsetof(ss_rendezvous_configuration, phases[0].speed_mps), 1, SS_WIRE_F64},
    {0.0, 200.0, offsetof(ss_rendezvous_configuration, phases[0].hops), 1, SS_WIRE_U8},
    {-1000.0, 1000.0, offsetof(ss_rendezvous_configuration, phases[0].centre_m), 1, SS_WIRE_F64},
    {1e-08, 1.0, offsetof(ss_rendezvous_configuration, phases[0].max_pc), 1, SS_WIRE_F64},
    {0.0, 4.0, offsetof(ss_rendezvous_configuration, phases[1].transfer), 1, SS_WIRE_U8},
    {-10000.0, 10000.0, offsetof(ss_rendezvous_configuration, phases[1].to_m), 1, SS_WIRE_F64},
    {0.0, 10000000.0, offsetof(ss_rendezvous_configuration, phases[1].duration_s), 1, SS_WIRE_F64},
    {0.0, 10.0, offsetof(ss_rendezvous_configuration, phases[1].speed_mps), 1, SS_WIRE_F64},
    {0.0, 200.0, offsetof(ss_rendezvous_configuration, phases[1].hops), 1, SS_WIRE_U8},
    {-1000.0, 1000.0, offsetof(ss_rendezvous_configuration, phases[1].centre_m), 1, SS_WIRE_F64},
    {1e-08, 1.0, offsetof(ss_rendezvous_configuration, phases[1].max_pc), 1, SS_WIRE_F64},
    {0.0, 4.0, offsetof(ss_rendezvous_configuration, phases[2].transfer), 1, SS_WIRE_U8},
    {-10000.0, 10000.0, offsetof(ss_rendezvous_configuration, phases[2].to_m), 1, SS_WIRE_F64},
    {0.0, 10000000.0, offsetof(ss_rendezvous_configuration, phases[2].duration_s), 1, SS_WIRE_F64},
    {0.0, 10.0, offsetof(ss_rendezvous_configuration, phases[2].speed_mps), 1, SS_WIRE_F64},
    {0.0, 200.0, offsetof(ss_rendezvous_configuration, phases[2].hops), 1, SS_WIRE_U8},
    {-1000.0, 1000.0, offsetof(ss_rendezvous_configuration, phases[2].centre_m), 1, SS_WIRE_F64},
    {1e-08, 1.0, offsetof(ss_rendezvous_configuration, phases[2].max_pc), 1, SS_WIRE_F64},
    {0.0, 4.0, offsetof(ss_rendezvous_configuration, phases[3].transfer), 1, SS_WIRE_U8},
    {-10000.0, 10000.0, offsetof(ss_rendezvous_configuration, phases[3].to_m), 1, SS_WIRE_F64},
    {0.0, 10000000.0, offsetof(ss_rendezvous_configuration, phases[3].duration_s), 1, SS_WIRE_F64},
    {0.0, 10.0, offsetof(ss_rendezvous_configuration, phases[3].speed_mps), 1, SS_WIRE_F64},
    {0.0, 200.0, offsetof(ss_rendezvous_configuration, phases[3].hops), 1, SS_WIRE_U8},
    {-1000.0, 1000.0, offsetof(ss_rendezvous_configuration, phases[3].centre_m), 1, SS_WIRE_F64},
    {1e-08, 1.0, offsetof(ss_rendezvous_configuration, phases[3].max_pc), 1, SS_WIRE_F64},
    {0.0, 4.0, offsetof(ss_rendezvous_configuration, phases[4].transfer), 1, SS_WIRE_U8},
    {-10000.0, 10000.0, offsetof(ss_rendezvous_configuration, phases[4].to_m), 1, SS_WIRE_F64},
    {0.0, 10000000.0, offsetof(ss_rendezvous_configuration, phases[4].duration_s), 1, SS_WIRE_F64},
    {0.0, 10.0, offsetof(ss_rendezvous_configuration, phases[4].speed_mps), 1, SS_WIRE_F64},
    {0.0, 200.0, offsetof(ss_rendezvous_configuration, phases[4].hops), 1, SS_WIRE_U8},
    {-1000.0, 1000.0, offsetof(ss_rendezvous_configuration, phases[4].centre_m), 1, SS_WIRE_F64},
    {1e-08, 1.0, offsetof(ss_rendezvous_configuration, phases[4].max_pc), 1, SS_WIRE_F64},
    {0.0, 4.0, offsetof(ss_rendezvous_configuration, phases[5].transfer), 1, SS_WIRE_U8},
    {-10000.0, 10000.0, offsetof(ss_rendezvous_configuration, phases[5].to_m), 1, SS_WIRE_F64},
    {0.0, 10000000.0, offsetof(ss_rendezvous_configuration, phases[5].duration_s), 1, SS_WIRE_F64},
    {0.0, 10.0, offsetof(ss_rendezvous_configuration, phases[5].speed_mps), 1, SS_WIRE_F64},
    {0.0, 200.0, offsetof(ss_rendezvous_configuration, phases[5].hops), 1, SS_WIRE_U8},
    {-1000.0, 1000.0, offsetof(ss_rendezvous_configuration, phases[5].centre_m), 1, SS_WIRE_F64},
    {1e-08, 1.0, offsetof(ss_rendezvous_configuration, phases[5].max_pc), 1, SS_WIRE_F64},
    {0.0, 4.0, offsetof(ss_rendezvous_configuration, phases[6].transfer), 1, SS_WIRE_U8},
    {-10000.0, 10000.0, offsetof(ss_rendezvous_configuration, phases[6].to_m), 1, SS_WIRE_F64},
    {0.0, 10000000.0, offsetof(ss_rendezvous_configuration, phases[6].duration_s), 1, SS_WIRE_F64},
    {0.0, 10.0, offsetof(ss_rendezvous_configuration, phases[6].speed_mps), 1, SS_WIRE_F64},
    {0.0, 200.0, offsetof(ss_rendezvous_configuration, phases[6].hops), 1, SS_WIRE_U8},
    {-1000.0, 1000.0, offsetof(ss_rendezvous_configuration, phases[6].centre_m), 1, SS_WIRE_F64},
    {1e-08, 1.0, offsetof(ss_rendezvous_configuration, phases[6].max_pc), 1, SS_WIRE_F64},
    {0.0, 4.0, offsetof(ss_rendezvous_configuration, phases[7].transfer), 1, SS_WIRE_U8},
    {-10000.0, 10000.0, offsetof(ss_rendezvous_configuration, phases[7].to_m), 1, SS_WIRE_F64},
    {0.0, 10000000.0, offsetof(ss_rendezvous_configuration, phases[7].duration_s), 1, SS_WIRE_F64},
    {0.0, 10.0, offsetof(ss_rendezvous_configuration, phases[7].speed_mps), 1, SS_WIRE_F64},
    {0.0, 200.0, offsetof(ss_rendezvous_configuration, phases[7].hops), 1, SS_WIRE_U8},
    {-1000.0, 1000.0, offsetof(ss_rendezvous_configuration, phases[7].centre_m), 1, SS_WIRE_F64},
    {1e-08, 1.0, offsetof(ss_rendezvous_configuration, phases[7].max_pc), 1, SS_WIRE_F64},
};
const ss_layout ss_rendezvous_configuration_layout = {rendezvous_configuration_fields, 86, SS_APID_RENDEZVOUS_CONFIGURATION, 558};

static const ss_field rendezvous_order_fields[] = {
    {0.0, 1.0, offsetof(ss_rendezvous_order, instruction), 1, SS_WIRE_U8},
};
const ss_layout ss_rendezvous_order_layout = {rendezvous_order_fields, 1, SS_APID_RENDEZVOUS_ORDER, 8};

static const ss_field rendezvous_sensors_fields[] = {
    {0.0, 9007199254740991.0, offsetof(ss_rendezvous_sensors, time_us), 1, SS_WIRE_U64},
    {0.0, 3.0, offsetof(ss_rendezvous_sensors, fix.kind), 1, SS_WIRE_U8},
    {0, 0, offsetof(ss_rendezvous_sensors, fix.values), 3, SS_WIRE_SAMPLE},
    {0, 0, offsetof(ss_rendezvous_sensors, fix.attitude), 3, SS_WIRE_SAMPLE},
    {0, 0, offsetof(ss_rendezvous_sensors, thruster.on_time_s), 1, SS_WIRE_SAMPLE},
    {0.0, 1.0, offsetof(ss_rendezvous_sensors, thruster.accelerometer_valid), 1, SS_WIRE_U8},
    {0, 0, offsetof(ss_rendezvous_sensors, thruster.dv_rtn_mps), 3, SS_WIRE_SAMPLE},
};
const ss_layout ss_rendezvous_sensors_layout = {rendezvous_sensors_fields, 7, SS_APID_RENDEZVOUS_SENSORS, 97};

static const ss_field rendezvous_telemetry_fields[] = {
    {0.0, 9007199254740991.0, offsetof(ss_rendezvous_telemetry, time_us), 1, SS_WIRE_U64},
    {0.0, 6.0, offsetof(ss_rendezvous_telemetry, mode), 1, SS_WIRE_U8},
    {0.0, 9007199254740991.0, offsetof(ss_rendezvous_telemetry, events), 1, SS_WIRE_U64},
    {0.0, 1.0, offsetof(ss_rendezvous_telemetry, command.on_time_s), 1, SS_WIRE_F64},
    {-1.0, 1.0, offsetof(ss_rendezvous_telemetry, command.direction_rtn), 3, SS_WIRE_F64},
    {0.0, 1.0, offsetof(ss_rendezvous_telemetry, command.isolate), 1, SS_WIRE_U8},
    {0.0, 9007199254740991.0, offsetof(ss_rendezvous_telemetry, faults), 1, SS_WIRE_U64},
    {0.0, 7.0, offsetof(ss_rendezvous_telemetry, phase), 1, SS_WIRE_U8},
    {0.0, 2.0, offsetof(ss_rendezvous_telemetry, zone), 1, SS_WIRE_U8},
    {0.0, 1.0, offsetof(ss_rendezvous_telemetry, assessed), 1, SS_WIRE_U8},
    {0.0, 1.0, offsetof(ss_rendezvous_telemetry, coast_pc), 1, SS_WIRE_F64},
    {0.0, 1.0, offsetof(ss_rendezvous_telemetry, burn_pc), 1, SS_WIRE_F64},
    {-DBL_MAX, DBL_MAX, offsetof(ss_rendezvous_telemetry, estimate.position_m), 3, SS_WIRE_F64},
    {-DBL_MAX, DBL_MAX, offsetof(ss_rendezvous_telemetry, estimate.velocity_mps), 3, SS_WIRE_F64},
    {-DBL_MAX, DBL_MAX, offsetof(ss_rendezvous_telemetry, estimate.covariance), 21, SS_WIRE_F64},
    {0.0, DBL_MAX, offsetof(ss_rendezvous_telemetry, estimate.innovation), 1, SS_WIRE_F64},
    {0.0, DBL_MAX, offsetof(ss_rendezvous_telemetry, dv_mps), 1, SS_WIRE_F64},
    {0.0, DBL_MAX, offsetof(ss_rendezvous_telemetry, fuel_kg), 1, SS_WIRE_F64},
};
const ss_layout ss_rendezvous_telemetry_layout = {rendezvous_telemetry_fields, 18, SS_APID_RENDEZVOUS_TELEMETRY, 324};
