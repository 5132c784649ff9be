// Writes street names along their streets, wherever they fit without touching each other.

const SPACING = 340;
const CELL = 12;
const STRAIGHT_ENOUGH = 0.985;

/** Joins the stretches of each named street end to end, so that a name can span several blocks. */
export function namedChains(streets) {
  const ends = new Map(), chains = [];
  const named = streets.filter(({ street }) => street);
  for (const stretch of named) {
    for (const point of [stretch.line[0], stretch.line.at(-1)]) {
      const key = `${point} ${stretch.street}`;
      if (!ends.has(key)) ends.set(key, []);
      ends.get(key).push(stretch);
    }
  }
  const used = new Set();
  const extend = (line, street) => {
    for (let next; (next = ends.get(`${line.at(-1)} ${street}`).find((other) => !used.has(other))); ) {
      used.add(next);
      const onward = `${next.line[0]}` === `${line.at(-1)}` ? next.line : [...next.line].reverse();
      line.push(...onward.slice(1));
    }
    return line;
  };
  for (const stretch of named) {
    if (used.has(stretch)) continue;
    used.add(stretch);
    const { street } = stretch;
    chains.push({ street, line: extend(extend([...stretch.line], street).reverse(), street) });
  }
  return chains;
}

function* straightRuns(points) {
  let start = 0, travelled = 0;
  for (let i = 1; i < points.length; i++) {
    const hop = Math.hypot(points[i][0] - points[i - 1][0], points[i][1] - points[i - 1][1]);
    const direct = Math.hypot(points[i][0] - points[start][0], points[i][1] - points[start][1]);
    // The second test stops a long street from hiding a corner in its length.
    if (direct < (travelled + hop) * STRAIGHT_ENOUGH || travelled + hop - direct > 0.6) {
      yield [points[start], points[i - 1]];
      [start, travelled] = [i - 1, 0];
    }
    travelled += hop;
  }
  yield [points[start], points.at(-1)];
}

const cellAt = (x, y) => Math.floor(x / CELL) * 4096 + Math.floor(y / CELL);

/** Claims the grid cells under a label, unless another label has one of them. */
function claim(taken, x, y, angle, width) {
  const cells = [];
  for (let along = -width / 2 - 4; along <= width / 2 + 4; along += CELL / 2) {
    for (const across of [-7, 0, 7]) {
      cells.push(cellAt(x + along * Math.cos(angle) - across * Math.sin(angle), y + along * Math.sin(angle) + across * Math.cos(angle)));
    }
  }
  if (cells.some((cell) => taken.has(cell))) return false;
  cells.forEach((cell) => taken.add(cell));
  return true;
}

/** `marks` are places that something else will be drawn on. */
export function paintStreetNames(context, view, chains, marks = []) {
  context.font = `${view.zoom >= 17 ? 13 : 11}px ${getComputedStyle(document.body).fontFamily}`;
  Object.assign(context, { textAlign: "center", textBaseline: "middle", lineWidth: 3, strokeStyle: "#fff", fillStyle: "#36464c" });
  const taken = new Set();
  for (const spot of marks.map((mark) => view.point(mark))) if (view.holds(spot)) taken.add(cellAt(...spot));
  for (const { street, line } of chains) {
    if (!view.sees(line)) continue;
    const width = context.measureText(street).width;
    for (const [[x0, y0], [x1, y1]] of straightRuns(view.pixels(line))) {
      const length = Math.hypot(x1 - x0, y1 - y0);
      if (length < width + 8) continue;
      const angle = Math.atan((y1 - y0) / (x1 - x0 || 1e-9));
      const count = Math.max(1, Math.round(length / (SPACING + width)));
      for (let i = 0; i < count; i++) {
        for (const shift of [0.5, 0.42, 0.58, 0.3, 0.7, 0.2, 0.8]) {
          const along = Math.min(Math.max(((i + shift) / count) * length, width / 2), length - width / 2) / length;
          const [x, y] = [x0 + (x1 - x0) * along, y0 + (y1 - y0) * along];
          if (!view.holds([x, y]) || !claim(taken, x, y, angle, width)) continue;
          context.save();
          context.translate(x, y);
          context.rotate(angle);
          context.strokeText(street, 0, 0);
          context.fillText(street, 0, 0);
          context.restore();
          break;
        }
      }
    }
  }
}
