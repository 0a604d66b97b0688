// The wind of a fire: a dial that sets it against the forecast, and streaks across the map.
"use strict";

const COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split(" ");
const STREAKS = 60;

const bearingTo = ([east, north]) => (Math.atan2(east, north) * 180) / Math.PI;

function windInWords(wind) {
  const mph = Math.round(Math.hypot(...wind));
  const from = COMPASS[Math.round((bearingTo(wind) + 180) / 22.5) % 16];
  return mph ? `${mph} mph from ${from}` : "Calm";
}

/** `winds` has one vector for each hourly step. */
function drawWind(map, winds, scene, time, playing) {
  const step = Math.min(Math.floor(time), winds.length - 1);
  const [wind, forecast] = [winds[step], scene.forecast[step]];
  for (const [id, vector] of [
    ["wind-arrow", wind],
    ["forecast-arrow", forecast],
  ]) {
    const size = Math.hypot(...vector) < 0.5 ? 0 : 0.6 + 0.5 * clamp(Math.hypot(...vector) / 50);
    byId(id).setAttribute("transform", `rotate(${bearingTo(vector)}) scale(${size})`);
  }
  setText("wind-now", windInWords(wind));
  const expected = `${scene.windName} ${windInWords(forecast).replace(" from", "")}`;
  setText("wind-forecast", scene.freeWind ? "free to blow any way" : expected);
  if (playing) drawStreaks(map.pen, winds, time, step);
}

/** Streaks drift with the wind so far, so scrubbing back retraces them. */
function drawStreaks(pen, winds, time, step) {
  const [east, north] = winds[step];
  const drift = [east * (time - step), north * (time - step)];
  for (const [e, n] of winds.slice(0, step)) [drift[0], drift[1]] = [drift[0] + e, drift[1] + n];
  const wrap = (value, size) => ((value % size) + size) % size;
  const streaks = Array.from({ length: STREAKS }, (_, i) => {
    const x = wrap(i * 0.7549 * pen.width + 1.6 * drift[0], pen.width);
    const y = wrap(i * 0.5698 * pen.height - 1.6 * drift[1], pen.height);
    return [
      [x, y],
      [x + 0.4 * east, y - 0.4 * north],
    ];
  });
  pen.lines(streaks, { stroke: colour.wind, width: 1.2, alpha: 0.3 });
}
