// A fire's story: the front, a path to each line, the wind, and the load that goes dark.
"use strict";

const COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split(" ");
const STREAKS = 60;
const DIMMING_HOURS = 0.35; // how long a place takes to go dark on the screen
const FLASH_HOURS = 0.9;

const bearingTo = ([east, north]) => (Math.atan2(east, north) * 180) / Math.PI;

function windInWords(wind) {
  const mph = Math.round(Math.hypot(...wind));
  const from = COMPASS[Math.round((bearingTo(wind) + 180) / 22.5) % 16];
  return mph ? `${mph} mph from ${from}` : "Calm";
}

class Story {
  constructor(scene, map) {
    Object.assign(this, { scene, map, firstTab: 0 });
    this.rows = scene.lines.map((line) => {
      const [row, label] = [element("li", ""), element("label", "")];
      const fate = element("span", "fate");
      label.append(
        element("span", "letter", line.letter),
        element("span", "name", line.name),
        fate,
      );
      byId("lines").appendChild(row).append(label);
      return { row, fate };
    });
    byId("wind").hidden = false;
  }

  select(tab) {
    this.tab = tab;
    this.fire = this.scene.tabs[tab];
    this.outageHour = this.fire.paths.map((path) => (path ? path.length - 1 : Infinity));
    this.outageHour.forEach((hour, i) => {
      this.rows[i].fate.textContent = Number.isFinite(hour) ? this.outAt(hour) : "stays in";
    });
    document.body.style.setProperty("--take", this.fire.colour);
    byId("burnt-key").hidden = !this.fire.fronts.length;
  }

  /** After the first 24 hours, the time alone would be ambiguous. */
  outAt(hour) {
    const { day, text } = clockAt(this.scene, hour);
    return hour < 24 ? `out ${text}` : `out ${day.slice(0, 3)} ${text}`;
  }

  /** Draw the map and the panel, and return the outage in this hour. */
  draw(time, hour) {
    const { map, fire } = this;
    const out = this.outageHour.map((outageHour) => outageHour <= time);
    const outage = fire.outages[hour];
    // Regions are coarse and can spill over the coast, but the sea should not be seen to burn.
    map.pen.within(
      this.scene.dryLand?.map((ring) => ring.map(map.point)),
      () => this.drawFront(time),
    );
    this.drawWind(time);
    map.drawLines(out);
    const before = hour ? fire.outages[hour - 1] : { dark: [] };
    const dimmed = this.playing ? clamp((time - hour) / DIMMING_HOURS) : 1;
    const discs = map.drawBlackouts(outage, before, dimmed);
    this.drawPaths(time);
    this.drawIgnition();
    map.drawBadges(out);
    map.drawLabels(discs);

    this.rows.forEach(({ row }, i) => row.classList.toggle("out", out[i]));
    setText("why", out.includes(true) ? this.scene.reasons[outage.why] : "");
    return outage;
  }

  chart() {
    const events = this.scene.lines.map(({ letter }, i) => ({ letter, hour: this.outageHour[i] }));
    return {
      series: this.scene.tabs.map((tab) => tab.outages.map((outage) => outage.mw)),
      shown: this.tab,
      events: events.filter(({ hour }) => Number.isFinite(hour)),
    };
  }

  drawFront(time) {
    const { fronts } = this.fire;
    if (!fronts.length) return;
    const { pen, point } = this.map;
    const last = Math.min(Math.floor(time), fronts.length - 1);
    const grown = (rings, share) =>
      rings.map((ring) => ring.map((pair) => point(between(pair.slice(2), pair, share))));
    const burnt = grown(fronts[last], 1);
    const edge =
      last + 1 < fronts.length && time > last ? grown(fronts[last + 1], time - last) : burnt;
    pen.shapes([...burnt, ...edge], { fill: colour.burnt, alpha: 0.3 });
    for (let hour = Math.max(1, last - 3); hour <= last; hour++) {
      const alpha = 0.4 * clamp(1 - (time - hour) / 4);
      pen.shapes(grown(fronts[hour], 1), { stroke: colour.fire, alpha });
    }
    pen.shapes(edge, { stroke: colour.burnt, width: 7, alpha: 0.4 });
    pen.shapes(edge, { stroke: colour.fire, width: 1.5 });
  }

  drawPaths(time) {
    const { pen, point } = this.map;
    const stroke = this.fire.colour;
    const paths = this.fire.paths.filter(Boolean).map((path) => path.map(point));
    const trails = paths.map((path) => {
      const step = Math.floor(time);
      if (step >= path.length - 1) return path;
      return [...path.slice(0, step + 1), between(path[step], path[step + 1], time - step)];
    });
    pen.lines(trails, { stroke: "#fff", width: 5, alpha: 0.8 });
    pen.lines(trails, { stroke, width: 2.5 });
    trails.forEach((trail, i) => {
      const [head, since] = [trail.at(-1), time - (paths[i].length - 1)];
      for (const mark of trail.slice(1, -1)) pen.circle(mark, 2.5, { fill: stroke });
      if (since < 0) {
        pen.circle(head, 10, { fill: stroke, alpha: 0.25 });
        pen.circle(head, 4.5, { fill: colour.ignition, stroke, width: 2 });
      } else {
        this.drawStrike(head, since);
      }
    });
  }

  /** A cross where the fire met a line, with a ring that spreads just after. */
  drawStrike([x, y], sinceHours) {
    const { pen } = this.map;
    const flash = clamp(sinceHours / FLASH_HOURS);
    pen.circle([x, y], 8 + 34 * flash, { stroke: colour.tripped, width: 3, alpha: 1 - flash });
    const cross = [
      [
        [x - 4, y - 4],
        [x + 4, y + 4],
      ],
      [
        [x - 4, y + 4],
        [x + 4, y - 4],
      ],
    ];
    pen.lines(cross, { stroke: "#fff", width: 6 });
    pen.lines(cross, { stroke: colour.tripped, width: 2.5 });
  }

  drawIgnition() {
    const { map, scene } = this;
    if (scene.ignitionArea) {
      const style = { stroke: colour.ink, width: 1.5, dash: [3, 3] };
      map.pen.shapes([scene.ignitionArea.map(map.point)], style);
    }
    const [x, y] = map.point(this.fire.ignition);
    const star = Array.from({ length: 10 }, (_, i) => {
      const [radius, angle] = [i % 2 ? 4.5 : 11, (i * Math.PI) / 5];
      return [x + radius * Math.sin(angle), y - radius * Math.cos(angle)];
    });
    map.pen.shapes([star], { fill: colour.ignition, stroke: colour.ink, width: 1.3 });
    map.claim([[x, y]], 22, 22);
    map.hotspots.push({ at: [x, y], radius: 10, text: `Ignition at ${clockAt(scene, 0).text}` });
  }

  drawWind(time) {
    const step = Math.min(Math.floor(time), this.fire.wind.length - 1);
    const [wind, forecast] = [this.fire.wind[step], this.scene.forecast[step]];
    for (const [id, vector] of [
      ["wind-arrow", wind],
      ["forecast-arrow", forecast],
    ]) {
      const size = Math.hypot(...vector) < 0.5 ? 0 : 0.6 + 0.5 * clamp(Math.hypot(...vector) / 50);
      byId(id).setAttribute("transform", `rotate(${bearingTo(vector)}) scale(${size})`);
    }
    setText("wind-now", windInWords(wind));
    const free = this.scene.forecast.every(([east, north]) => !east && !north);
    setText(
      "wind-forecast",
      free ? "free to blow any way" : `forecast ${windInWords(forecast).replace(" from", "")}`,
    );
    this.drawStreaks(time, step);
  }

  /** Streaks drift with the wind so far, so scrubbing back retraces them. */
  drawStreaks(time, step) {
    const { pen } = this.map;
    const [east, north] = this.fire.wind[step];
    const drift = [east * (time - step), north * (time - step)];
    for (const [e, n] of this.fire.wind.slice(0, step))
      [drift[0], drift[1]] = [drift[0] + e, drift[1] + n];
    const wrap = (value, size) => ((value % size) + size) % size;
    const streaks = Array.from({ length: STREAKS }, (_, i) => {
      const x = wrap(i * 0.7549 * pen.width + 1.6 * drift[0], pen.width);
      const y = wrap(i * 0.5698 * pen.height - 1.6 * drift[1], pen.height);
      return [
        [x, y],
        [x + 0.4 * east, y - 0.4 * north],
      ];
    });
    pen.lines(streaks, { stroke: colour.wind, width: 1.2, alpha: this.playing ? 0.3 : 0 });
  }
}
