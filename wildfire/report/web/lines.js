// The list of lines beside a fire, with the time at which each goes out.
"use strict";

/** Fill the list, and return its rows. A line that stays in has an infinite `hour`.
 * A line's own `fate` and `detail` stand in for its time and its load. */
function listLines(scene, lines) {
  const rows = lines.map(({ letter, name, hour, behindMw, ...own }) => {
    const [row, label] = [element("li", ""), element("label", "")];
    const outcome = own.fate ?? (Number.isFinite(hour) ? outAt(scene, hour) : "stays in");
    const detail = own.detail ?? (behindMw >= 0.05 ? `cuts ${megawatts(behindMw)}` : "");
    const fate = element("span", "fate", outcome);
    if (detail) fate.append(element("small", "", detail));
    label.append(element("span", "letter", letter), element("span", "name", name), fate);
    row.append(label);
    return row;
  });
  byId("lines").replaceChildren(...rows);
  return rows;
}

/** After the first 24 hours, the time alone would be ambiguous. */
function outAt(scene, hour) {
  const { day, text } = clockAt(scene, hour);
  return hour < 24 ? `out ${text}` : `out ${day.slice(0, 3)} ${text}`;
}
