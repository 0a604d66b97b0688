// The paper's fire: a path to each chosen line, the wind, and the load that goes dark.
"use strict";

class Story {
  constructor(scene, map, redraw) {
    Object.assign(this, { scene, map, firstTab: 0, showsFront: false });
    map.addRegions();
    byId("wind").hidden = false;
    byId("view-front").onclick = () => {
      this.showsFront = !this.showsFront;
      this.select(this.tab);
      redraw();
    };
  }

  select(tab) {
    const { scene, showsFront } = this;
    this.tab = tab;
    this.fire = scene.tabs[tab];
    this.outageHour = this.fire.paths.map((path) => (path ? path.length - 1 : Infinity));
    const lines = scene.lines.map((line, i) => ({ ...line, hour: this.outageHour[i] }));
    this.rows = listLines(scene, lines);
    document.body.style.setProperty("--take", this.fire.colour);
    byId("view-front").hidden = !this.fire.fronts.length;
    byId("view-front").setAttribute("aria-pressed", showsFront);
    byId("burnt-key").hidden = !(showsFront && this.fire.fronts.length);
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
    drawWind(map, fire.wind, this.scene, time, this.playing);
    map.drawLines(out);
    const discs = map.drawBlackoutsAt(fire.outages, time, hour, this.playing);
    this.drawPaths(time);
    map.drawIgnition(fire.ignition);
    map.drawBadges(out);
    map.drawLabels(discs);

    this.rows.forEach((row, i) => row.classList.toggle("out", out[i]));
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
    if (!fronts.length || !this.showsFront) return;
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

  /** A cross where the fire met a line. */
  drawStrike([x, y], sinceHours) {
    const { pen } = this.map;
    this.map.drawFlash([x, y], sinceHours);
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
}
