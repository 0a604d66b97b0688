// The whole grid's story: a fire over its fuel, every line that it trips, and the load that goes.
"use strict";

const OPENED = "Opening lines ahead of the fire would save load in this hour.";

class Story {
  constructor(scene, map) {
    Object.assign(this, { scene, map, firstTab: 0, burns: [] });
    map.addLandscape();
  }

  select(tab) {
    const { scene } = this;
    this.tab = tab;
    this.fire = scene.tabs[tab];
    const { bands, burn } = this.fire;
    this.burns[tab] ??= bands ? new ChanceMap(scene.window, bands) : new Burn(scene.window, burn);
    this.burn = this.burns[tab];
    byId("player").classList.toggle("likely", Boolean(bands));
    this.outHour = this.fire.outHour.map((hour) => hour ?? Infinity);
    this.listed = this.fire.listed.map((entry) => ({
      ...scene.lines[entry.line],
      ...entry,
      hour: this.outHour[entry.line],
    }));
    this.rows = listLines(scene, this.listed);
    byId("wind").hidden = !this.fire.wind;
    document.body.style.setProperty("--take", colour.ink);
  }

  /** Draw the map and the panel, and return the outage in this hour. */
  draw(time, hour) {
    const { map, fire, scene, listed } = this;
    const out = this.outHour.map((outHour) => outHour <= time);
    const listedOut = listed.map((line) => line.hour <= time);
    const outage = fire.outages[hour];
    this.burn.draw(map, time);
    if (fire.wind) drawWind(map, fire.wind, scene, time, this.playing);
    this.drawLinesInReach(time);
    map.drawLines(listedOut, listed, 2.6);
    this.drawPaths(time);
    const discs = map.drawBlackoutsAt(fire.outages, time, hour, this.playing);
    map.drawIgnition(fire.ignition);
    for (const line of listed) map.drawFlash(map.point(line.spots[0]), time - line.hour);
    map.drawBadges(listedOut, listed);
    map.drawLabels(discs);

    const count = out.filter(Boolean).length;
    const acres = Number(fire.acres[hour].toPrecision(3)).toLocaleString("en-US");
    const tally = `${count} ${count === 1 ? "line" : "lines"} out · ${acres} acres`;
    setText("tally", fire.bands ? `Likely: ${tally}` : tally);
    this.rows.forEach((row, i) => row.classList.toggle("out", listedOut[i]));
    setText("why", this.explanation(outage, count, hour));
    return outage;
  }

  explanation(outage, linesOut, hour) {
    const { fire, scene } = this;
    if (fire.bands) {
      const high = outage.highMw >= 0.05 ? `${megawatts(outage.highMw)} or less` : "no load";
      return `The load shown is the median. Nine fires in ten cut off ${high} in this hour.`;
    }
    const why = linesOut || outage.dark.length ? scene.reasons[outage.why] : "";
    return fire.opened.includes(hour) ? `${why} ${OPENED}` : why;
  }

  chart() {
    const { tabs } = this.scene;
    return {
      series: tabs.map((tab) => tab.outages.map((outage) => outage.mw)),
      shown: this.tab,
      events: this.listed.filter(({ hour }) => Number.isFinite(hour)),
    };
  }

  /** Thin, since there can be hundreds. Each flares as it trips. */
  drawLinesInReach(time) {
    const { map, scene, outHour } = this;
    const routes = (wanted) =>
      map.routes(scene.lines.filter((_, i) => wanted(time - outHour[i])));
    const live = routes((since) => since < 0);
    map.pen.lines(live, { stroke: colour.picked, width: 1.1, alpha: 0.6 });
    const dead = routes((since) => since >= 0);
    map.pen.lines(dead, { stroke: colour.tripped, width: 1.2, dash: [4, 3], alpha: 0.75 });
    const fresh = routes((since) => since >= 0 && since < FLASH_HOURS);
    const alpha = this.playing ? 0.8 * clamp(1 - (time % 1) / FLASH_HOURS) : 0;
    map.pen.lines(fresh, { stroke: colour.tripped, width: 4, alpha });
  }

  /** The fire's quickest way to each listed line, as far as it has come. */
  drawPaths(time) {
    const { pen, point } = this.map;
    const trails = [];
    for (const { path } of this.listed.filter(({ path }) => path)) {
      const next = path.findIndex(([, , hours]) => hours > time);
      if (next === 0) continue;
      const [from, to] = [path[next - 1], path[next]];
      const head = to && between(from, to, (time - from[2]) / (to[2] - from[2]));
      trails.push({ points: (to ? [...path.slice(0, next), head] : path).map(point), head });
    }
    const lines = trails.map((trail) => trail.points);
    pen.lines(lines, { stroke: "#fff", width: 4, alpha: 0.85 });
    pen.lines(lines, { stroke: colour.ink, width: 1.6 });
    for (const { head } of trails.filter((trail) => trail.head))
      pen.circle(point(head), 4, { fill: colour.ignition, stroke: colour.ink, width: 1.5 });
  }
}
