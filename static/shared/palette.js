// Colours that stay apart for colour-blind readers, from Okabe and Ito's and Paul Tol's sets.
export const BEAT_COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#999933"];

/** Darker than any beat, so that they show over it and carry white text. */
export const ROUTE_COLOURS = ["#14142b", "#a3123a", "#0a4d20", "#003a8c", "#6b2d00"];
export const MACHINE_COLOUR = "#6b3fa0";
export const PILE_COLOUR = "#1b2a2f";
export const ALERT_COLOUR = "#b3261e";
