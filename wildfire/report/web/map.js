// The map. Leaflet holds what stands still; all that moves is drawn on a canvas above it.
"use strict";

const latLngs = (points) =>
  typeof points[0] === "number" ? [points[1], points[0]] : points.map(latLngs);

const DIMMING_HOURS = 0.35; // how long a place takes to go dark on the screen
const FLASH_HOURS = 0.9;
const AROUND = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, 1], [1, -1], [-1, -1]]; // prettier-ignore
const MOST_TOWNS = 22;
const MOST_MARK_LABELS = 6;

class GridMap {
  constructor(scene, redraw) {
    this.scene = scene;
    this.pen = new Pen(byId("overlay"));
    this.hotspots = [];
    // The wheel is left to the page, and without zoom animation the canvas never lags behind.
    this.leaflet = L.map("map", {
      preferCanvas: true,
      zoomSnap: 0,
      zoomAnimation: false,
      scrollWheelZoom: false,
      attributionControl: Boolean(scene.tiles),
      minZoom: 4,
      maxZoom: 15,
    });
    this.show(scene.opening ?? scene.view);
    this.addGround();
    L.control.scale({ metric: false }).addTo(this.leaflet);
    this.leaflet.on("move zoom", redraw);
    this.leaflet.on("mousemove click", (event) => this.showTip(event.containerPoint));
    this.leaflet.on("mouseout movestart", () => (byId("tip").hidden = true));
    this.leaflet.on("dragstart dblclick", () => (this.framed = null));
    document.querySelector(".leaflet-control-zoom").onpointerdown = () => (this.framed = null);
    byId("view-fire").onclick = () => this.show(scene.view);
    byId("view-state").onclick = () => this.show(scene.ground.state.flat());
  }

  /** Frame some points, and keep them framed through resizes until the user moves the map. */
  show(points) {
    this.framed = points;
    const padding = { paddingTopLeft: [50, 56], paddingBottomRight: [50, 36] };
    this.leaflet.fitBounds(latLngs(points), { ...padding, animate: false });
  }

  resize() {
    this.leaflet.invalidateSize({ animate: false });
    if (this.framed) this.show(this.framed);
  }

  addGround() {
    const { ground, tiles } = this.scene;
    const { add } = this;
    this.leaflet.createPane("land").style.zIndex = 100; // under any online tiles
    this.leaflet.createPane("fuel").style.zIndex = 300; // over them, and under the grid
    const land = { pane: "land", color: colour.coast, fillOpacity: 1 };
    const apart = (rings) => rings.map((ring) => [ring]);

    add(L.polygon, ground.inland, { ...land, stroke: false, fillColor: colour.neighbour });
    add(L.polygon, apart(ground.neighbours), { ...land, fillColor: colour.neighbour });
    add(L.polygon, apart(ground.state), { ...land, fillColor: colour.land });
    add(L.polyline, ground.counties, { pane: "land", color: colour.county });
    if (tiles) L.tileLayer(tiles.url, { attribution: tiles.attribution }).addTo(this.leaflet);
    add(L.polyline, ground.grid, { color: colour.grid_line, opacity: 0.55 });
    add(L.polyline, ground.perimeter, { color: colour.perimeter, weight: 2, dashArray: "1 4" });
  }

  add = (layer, points, style) =>
    layer(latLngs(points), { interactive: false, weight: 1, ...style }).addTo(this.leaflet);

  /** The paper's fuel regions, and the study area that they fill. */
  addRegions() {
    for (const region of this.scene.regions) {
      const fill = { pane: "fuel", fillColor: `rgb(${region.colour})`, fillOpacity: 0.15 };
      this.add(L.polygon, region.ring, { ...fill, color: colour.perimeter, opacity: 0.14 });
    }
    this.add(L.polyline, this.scene.area, { color: colour.muted, dashArray: "8 5" });
  }

  /** The fuel cell by cell, and the outline that no allowed fire passes. */
  addLandscape() {
    const { fuel, reach, tiles } = this.scene;
    const { box } = this.scene.window;
    const options = { pane: "fuel", opacity: tiles ? 0.35 : 0.6, alt: "" };
    L.imageOverlay(fuel, latLngs([box.slice(0, 2), box.slice(2)]), options).addTo(this.leaflet);
    this.add(L.polyline, reach, { color: colour.ink, weight: 1.3, dashArray: "6 4" });
  }

  /** Start a frame. Labels keep clear of the controls, and of each other. */
  clear() {
    this.pen.clear();
    this.hotspots = [];
    this.origin = this.leaflet.project(this.leaflet.containerPointToLatLng([0, 0]));
    this.taken = [
      [0, 0, 56 + byId("views").offsetWidth, 40],
      [0, 0, 48, 78],
      [0, this.pen.height - 28, 110, this.pen.height],
    ];
    if (!byId("wind").hidden) this.taken.push([this.pen.width - 215, 0, this.pen.width, 64]);
  }

  point = ([lon, lat]) => {
    const { x, y } = this.leaflet.project([lat, lon]);
    return [x - this.origin.x, y - this.origin.y];
  };

  inView([left, top, right, bottom]) {
    return left > 0 && top > 0 && right < this.pen.width && bottom < this.pen.height;
  }

  /** Claim a box of this size at the first of the centres where it is in view and free. */
  claim(centres, width, height) {
    for (const [x, y] of centres) {
      const box = [x - width / 2, y - height / 2, x + width / 2, y + height / 2];
      const meets = (b) => box[0] < b[2] && b[0] < box[2] && box[1] < b[3] && b[1] < box[3];
      if (this.inView(box) && !this.taken.some(meets)) {
        this.taken.push(box);
        return [x, y];
      }
    }
    return null;
  }

  routes(lines) {
    return lines.flatMap((line) => line.parts.map((part) => part.map(this.point)));
  }

  /** The study's fuel breaks, and its hardened and opened lines. They lie over the fire. */
  drawMeasures() {
    const { pen, scene } = this;
    const [breaks, hardened, opened] = ["breaks", "hardened", "opened"].map((kind) =>
      scene.ground[kind].map((part) => part.map(this.point)),
    );
    for (const area of breaks) pen.shapes([area], { fill: colour.rothermel, alpha: 0.6 });
    pen.lines([...hardened, ...opened], { stroke: "#fff", width: 6 });
    pen.lines(hardened, { stroke: colour.hardened, width: 4 });
    pen.lines(opened, { stroke: colour.opened, width: 3, dash: [5, 7] });
  }

  /** `out` says for each line whether it is out. */
  drawLines(out, lines = this.scene.lines, width = 3.5) {
    this.drawMeasures();
    const [live, dead] = [false, true].map((is) => this.routes(lines.filter((_, i) => out[i] === is)));
    this.pen.lines([...live, ...dead], { stroke: "#fff", width: width + 3, alpha: 0.9 });
    this.pen.lines(live, { stroke: colour.picked, width });
    this.pen.lines(dead, { stroke: colour.tripped, width, dash: [7, 5] });
  }

  /** A ring that spreads from where a line has just gone out. */
  drawFlash(at, sinceHours) {
    if (sinceHours < 0) return;
    const flash = clamp(sinceHours / FLASH_HOURS);
    this.pen.circle(at, 8 + 34 * flash, { stroke: colour.tripped, width: 3, alpha: 1 - flash });
  }

  drawIgnition(lonlat) {
    const { pen, scene } = this;
    if (scene.ignitionArea) {
      const style = { stroke: colour.ink, width: 1.5, dash: [3, 3] };
      pen.shapes([scene.ignitionArea.map(this.point)], style);
    }
    if (!lonlat) return;
    const [x, y] = this.point(lonlat);
    const star = Array.from({ length: 10 }, (_, i) => {
      const [radius, angle] = [i % 2 ? 4.5 : 11, (i * Math.PI) / 5];
      return [x + radius * Math.sin(angle), y - radius * Math.cos(angle)];
    });
    pen.shapes([star], { fill: colour.ignition, stroke: colour.ink, width: 1.3 });
    this.taken.push([x - 11, y - 11, x + 11, y + 11]);
    this.hotspots.push({ at: [x, y], radius: 10, text: `Ignition at ${clockAt(scene, 0).text}` });
  }

  /** Each line's letter, at or beside the first of its `spots` that is free. */
  drawBadges(out, lines = this.scene.lines) {
    lines.forEach((line, i) => {
      const along = line.spots.map(this.point);
      const beside = [19, 30, 42].flatMap((gap) =>
        along.flatMap(([x, y]) => AROUND.map(([east, south]) => [x + gap * east, y + gap * south])),
      );
      const at = this.claim([...along, ...beside], 18, 18);
      if (!at) return;
      this.pen.badge(line.letter, at, out[i] ? colour.tripped : colour.picked);
      const text = line.name + (line.kv ? `, ${line.kv} kV` : "");
      this.hotspots.push({ at, radius: 11, text, line: i });
    });
  }

  /** Those of an hour of a fire. While it plays, they swell from those of the hour before. */
  drawBlackoutsAt(outages, time, hour, playing) {
    const share = playing ? clamp((time - hour) / DIMMING_HOURS) : 1;
    return this.drawBlackouts(outages[hour], outages[hour - 1] ?? { dark: [] }, share);
  }

  /** Dark discs whose area is the load lost. They swell from those of `before` by `share`. */
  drawBlackouts(outage, before = outage, share = 1) {
    const overloaded = outage.overloaded.map((part) => part.map(this.point));
    this.pen.lines(overloaded, { stroke: colour.overload, width: 4 });
    const earlier = new Map(before.dark.map(([site, mw]) => [site, mw]));
    const scale = clamp(this.leaflet.getZoom() / 10) ** 2;
    return outage.dark.flatMap(([site, mw, cause]) => {
      const [name, lonlat] = this.scene.sites[site];
      if (!lonlat) return [];
      const [shown] = between([earlier.get(site) ?? 0], [mw], share);
      const [at, radius] = [this.point(lonlat), Math.min(30, 3 + 1.9 * scale * Math.sqrt(shown))];
      const islanded = cause === "island";
      const rim = islanded ? { stroke: "#fff", width: 1.5 } : { stroke: colour.overload, width: 3 };
      this.pen.circle(at, radius * 1.7, { fill: colour.shed, alpha: 0.16 });
      this.pen.circle(at, radius, { fill: colour.shed, ...rim, alpha: 0.92 });
      this.taken.push([at[0] - radius, at[1] - radius, at[0] + radius, at[1] + radius]);
      const text = `${name}: ${megawatts(mw)}`;
      this.hotspots.push({ at, radius, text: `${text} (${cause})` });
      return [{ at, radius, text, fill: colour.shed }];
    });
  }

  /** Name the marks, and then as many towns as there is room for, largest first. */
  drawLabels(marks) {
    const seen = marks.filter(({ at: [x, y] }) => this.inView([x, y, x, y]));
    for (const {
      at: [x, y],
      radius,
      text,
      fill,
    } of seen.slice(0, MOST_MARK_LABELS)) {
      const style = { weight: 700, fill, halo: true };
      const width = this.pen.measure(text, style);
      const [dx, dy] = [radius + width / 2 + 4, radius + 9];
      const sides = [
        [x, y + dy],
        [x + dx, y],
        [x - dx, y],
        [x, y - dy],
      ];
      const corners = [
        [x + dx, y + dy],
        [x - dx, y + dy],
        [x + dx, y - dy],
        [x - dx, y - dy],
      ];
      const at = this.claim([...sides, ...corners], width, 15);
      if (at) this.pen.text(text, at, style);
    }
    const [bounds, style] = [
      this.leaflet.getBounds(),
      { size: 11.5, fill: colour.label, halo: true },
    ];
    let room = MOST_TOWNS;
    for (const [name, lonlat] of this.scene.ground.places) {
      if (!bounds.contains(latLngs(lonlat))) continue;
      const at = this.claim([this.point(lonlat)], this.pen.measure(name, style) + 22, 24);
      if (at) this.pen.text(name, at, style);
      if (at && !--room) break;
    }
  }

  hotspotAt({ x, y }) {
    return this.hotspots.findLast(
      ({ at, radius }) => Math.hypot(at[0] - x, at[1] - y) <= radius + 2,
    );
  }

  showTip(pointer) {
    const [hotspot, tip] = [this.hotspotAt(pointer), byId("tip")];
    tip.hidden = !hotspot;
    if (!hotspot) return;
    tip.textContent = hotspot.text;
    tip.style.left = `${clamp(hotspot.at[0], 100, this.pen.width - 100)}px`;
    tip.style.top = `${Math.max(hotspot.at[1], 56)}px`;
  }
}
