// The settings that the form offers, in order, with their units. Ranges come from the server.

/** The tables that a zone may override. */
export const ZONE_TABLES = ["sweepers", "piles", "trucks", "machine", "frequencies", "staff"];

/** Each table's settings; those after "more" are folded away. A unit is a `unit.` message. */
export const SETTINGS = {
  sweepers: { max_minutes: "min", min_minutes: "min", minutes_per_100m: "min", cart_metres: "m", start_time: "", more: "", walking_kmh: "kmh", shape: "" },
  trucks: {
    count: "", capacity_m3: "m3", shift_minutes: "min", driving_side: "", no_cross_turn_at_signals: "", more: "", start_time: "",
    speed_kmh: "kmh", minutes_per_stop: "min", minutes_at_tip: "min", kerbside_pickup: "", height_metres: "m", width_metres: "m", weight_tonnes: "t",
    length_metres: "m", axle_load_tonnes: "t",
  },
  piles: { reach_metres: "m", litres_per_100m: "l", carry_metres: "m" },
  machine: { shift_minutes: "min", start_time: "", sweeping_kmh: "kmh", driving_kmh: "kmh" },
  frequencies: { default: "", promote_blocks: "blocks" },
  streets: { sweep_unpaved: "" },
  staff: { today: "people", fixed: "people", absence: "percent" },
  costs: { currency: "", sweeper_per_day: "money", vehicle_per_hour: "money", fuel_per_litre: "money", litres_per_100km: "l", working_days: "days" },
  solver: { time_limit_seconds: "s", tsp: "" },
};

export const settingNames = (table) => Object.keys(SETTINGS[table]).filter((name) => name !== "more");
