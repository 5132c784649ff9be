import { svg } from "../shared/dom.js";

const PATHS = {
  tick: "M4 13l5 5L20 7",
  locate: "M12 2v3M12 19v3M2 12h3M19 12h3M12 5a7 7 0 1 0 0 14a7 7 0 0 0 0-14M12 11a1 1 0 1 0 0 2a1 1 0 0 0 0-2",
  whole: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
};

export const icon = (name) => svg("svg.icon", { viewBox: "0 0 24 24", "aria-hidden": "true" }, svg("path", { d: PATHS[name] }));
