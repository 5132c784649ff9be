import { svg } from "../shared/dom.js";

const PATHS = {
  back: "M15 5l-7 7 7 7",
  check: "M5 12.5l4.5 4.5L19 7.5",
  close: "M6 6l12 12M18 6L6 18",
  copy: "M9 9h11v11H9zM5 15H4V4h11v1",
  download: "M12 4v11M7 11l5 5 5-5M5 20h14",
  edit: "M4 20l1-4L16 5l3 3L8 19zM14 7l3 3",
  fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  lasso: "M7 15C1 12 4 4 13 4c9 0 10 10 1 12-3 .5-6 0-7-1s2-3 2 0-2 5-4 5",
  layers: "M12 4l9 5-9 5-9-5zM3 14l9 5 9-5",
  lock: "M6 11h12v9H6zM8.5 11V8a3.5 3.5 0 017 0v3",
  pause: "M8 5v14M16 5v14",
  pin: "M12 21s7-6 7-11a7 7 0 00-14 0c0 5 7 11 7 11zM12 8a2 2 0 100 4 2 2 0 000-4",
  play: "M7 5l12 7-12 7z",
  plus: "M12 5v14M5 12h14",
  pointer: "M6 4l13 7-6 2-2 6z",
  redo: "M15 5l5 5-5 5M20 10H10a5 5 0 000 10h3",
  search: "M10.5 4a6.5 6.5 0 100 13 6.5 6.5 0 000-13M15.5 15.5L20 20",
  stop: "M12 3a9 9 0 100 18 9 9 0 000-18M7.5 12h9",
  trash: "M5 7h14M10 4h4M7 7l1 13h8l1-13M10.5 11v5M13.5 11v5",
  turn: "M17 20v-7a4 4 0 00-4-4H5M9 5L5 9l4 4",
  undo: "M9 5l-5 5 5 5M4 10h10a5 5 0 010 10h-3",
  upload: "M12 16V5M7 9l5-5 5 5M5 20h14",
  user: "M12 4a4 4 0 100 8 4 4 0 000-8M4 21c1-8 15-8 16 0",
  zone: "M4 8l9-4 7 6-3 10-11-2z",
};

export const icon = (name) => svg("svg.icon", { viewBox: "0 0 24 24", "aria-hidden": true }, svg("path", { d: PATHS[name] }));
