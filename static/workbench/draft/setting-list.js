// The settings that the form offers, in order, with their units. Ranges come from the server.

/** The tables that a zone may override. */
export const ZONE_TABLES = ["sweepers", "piles", "trucks", "machine", "frequencies", "staff"];

/** Each table's settings; those after "more" are folded away. A unit is a `unit.` message. */
export const SETTINGS = {
  sweepers: { max_minutes: "min", min_minutes: "min", minutes_per_100m: "min", cart_metres: "m", start_time: "", split_blocks: "", more: "", walking_kmh: "kmh", shape: "" },
  trucks: {
    count: "", capacity_m3: "m3", shift_minutes: "min", driving_side: "", no_cross_turn_at_signals: "", more: "", start_time: "",
    speed_kmh: "kmh", minutes_per_stop: "min", minutes_at_tip: "min", tip_bays: "", kerbside_pickup: "", height_metres: "m", width_metres: "m", weight_tonnes: "t",
    length_metres: "m", axle_load_tonnes: "t",
  },
  piles: { reach_metres: "m", litres_per_100m: "l", carry_metres: "m" },
  machine: {
    count: "", shift_minutes: "min", break_minutes: "min", start_time: "", sweeping_kmh: "kmh", hopper_m3: "m3", water_litres: "l", hydrants: "", more: "",
    driving_kmh: "kmh", off_side_broom: "", hopper_tonnes: "t", debris_m3_per_km: "m3_km", debris_tonnes_per_m3: "t_m3", minutes_at_tip: "min",
    water_litres_per_km: "l_km", minutes_at_water: "min", water_bays: "", no_cross_turn_at_signals: "", height_metres: "m", width_metres: "m", weight_tonnes: "t",
    cross_turn_seconds: "s", u_turn_seconds: "s", leave_street_seconds: "s", territory_seconds: "s",
    sides_on_different_days: "", scraps_to_beats: "",
  },
  calendar: { country: "", region: "", holidays: "" },
  frequencies: { default: "", promote_blocks: "blocks" },
  streets: { sweep_unpaved: "", only_listed: "" },
  staff: { today: "people", fixed: "people", absence: "percent" },
  costs: { currency: "", sweeper_per_day: "money", vehicle_per_hour: "money", fuel_per_litre: "money", litres_per_100km: "l", working_days: "days" },
  display: { units: "" },
  solver: { time_limit_seconds: "s", method: "", mip: "", tsp: "" },
};

export const settingNames = (table) => Object.keys(SETTINGS[table]).filter((name) => name !== "more");
