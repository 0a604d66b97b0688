// A dispatch's story: which plants change their output, and who goes dark if some lines go out.
"use strict";

const NO_OUTAGE = { mw: 0, dark: [], overloaded: [] };
const VISIBLE_MW = 0.5;
const NAMED_MOVERS = 3;

class Story {
  constructor(scene, map, redraw) {
    Object.assign(this, { scene, map, firstTab: 1 });
    const picked = scene.picked.split("+");
    this.boxes = scene.lines.map((line) => {
      const [row, label, box] = [element("li", ""), element("label", ""), element("input", "")];
      Object.assign(box, {
        type: "checkbox",
        checked: picked.includes(line.letter),
        onchange: redraw,
      });
      label.append(box, element("span", "letter", line.letter), element("span", "name", line.name));
      byId("lines").appendChild(row).append(label);
      return box;
    });
    map.leaflet.on("click", (event) =>
      this.boxes[map.hotspotAt(event.containerPoint)?.line]?.click(),
    );
  }

  select(tab) {
    this.tab = tab;
    this.regime = this.scene.tabs[tab];
  }

  /** The picked lines, as `A+C`. */
  get contingency() {
    const out = this.scene.lines.filter((_, i) => this.boxes[i].checked);
    return out.map((line) => line.letter).join("+");
  }

  /** Draw the map and the panel, and return the outage in this hour, if the scene holds it. */
  draw(time, hour) {
    const { map, contingency } = this;
    const out = this.boxes.map((box) => box.checked);
    const outage = contingency ? this.regime.outages[contingency]?.[hour] : NO_OUTAGE;
    map.drawLines(out);
    const movers = this.drawRedispatch(time, hour);
    const discs = map.drawBlackouts(outage ?? NO_OUTAGE);
    map.drawBadges(out);
    map.drawLabels([...discs, ...movers]);

    this.boxes.forEach((box) => box.closest("li").classList.toggle("out", box.checked));
    const missing = "Only the worst contingencies are animated. The export lists every one.";
    setText(
      "why",
      outage ? (this.scene.reasons[outage.why] ?? "Every line is in service.") : missing,
    );
    const early = this.regime.cutInAdvance[hour];
    const cut = early ? `Another ${megawatts(early)} is cut in advance, fire or no fire. ` : "";
    setText("moved", cut + this.redispatchInWords(hour));
    return outage;
  }

  chart() {
    const { contingency, scene } = this;
    const series = scene.tabs.map((tab) => (tab.outages[contingency] ?? []).map(({ mw }) => mw));
    const earliest = scene.earliest[contingency];
    let shaded = null;
    if (earliest === null)
      shaded = { until: scene.hours, caption: "No fire can cause this outage" };
    if (earliest > 0) {
      const caption = `No fire can cause this outage before ${clockAt(scene, earliest).text}`;
      shaded = { until: earliest, caption };
    }
    return { series, shown: this.tab, shaded };
  }

  /** Triangles whose area is the change in output. Returns the largest, to be named. */
  drawRedispatch(time, hour) {
    const { map } = this;
    const share = this.playing && hour ? clamp((time - hour) / 0.4) : 1;
    const marks = [];
    for (const [site, hourly] of this.regime.redispatch) {
      const [name, lonlat] = this.scene.sites[site];
      const [mw] = between([hourly[hour - 1] ?? 0], [hourly[hour]], share);
      if (!lonlat || Math.abs(mw) < VISIBLE_MW) continue;
      const [[x, y], size] = [map.point(lonlat), Math.min(18, 3 + 0.8 * Math.sqrt(Math.abs(mw)))];
      const up = Math.sign(mw) * size;
      const triangle = [
        [x, y - up],
        [x + size, y + 0.7 * up],
        [x - size, y + 0.7 * up],
      ];
      const fill = mw > 0 ? colour.more : colour.less;
      map.pen.shapes([triangle], { fill, stroke: colour.ink, width: 0.8, alpha: 0.9 });
      const text = `${name}: ${megawatts(Math.abs(mw))} ${mw > 0 ? "more" : "less"}`;
      marks.push({ at: [x, y], radius: size, text, fill: colour.ink, mw: Math.abs(mw) });
    }
    map.hotspots.push(...marks);
    return marks.sort((a, b) => b.mw - a.mw).slice(0, NAMED_MOVERS);
  }

  redispatchInWords(hour) {
    if (!this.tab) return `${this.regime.meaning}.`;
    const raised = this.regime.redispatch.filter(([, mw]) => mw[hour] >= VISIBLE_MW);
    if (!raised.length) return "In this hour no plant runs harder than in the cheapest dispatch.";
    const total = raised.reduce((sum, [, mw]) => sum + mw[hour], 0);
    const [site] = raised.reduce((most, next) => (next[1][hour] > most[1][hour] ? next : most));
    return `${megawatts(total)} of generation moves, most of all to ${this.scene.sites[site][0]}.`;
  }
}
