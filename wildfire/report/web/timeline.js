// The chart of shed by hour, which is also the scrubber.
"use strict";

const PLOT = { left: 68, right: 20, top: 21, bottom: 18 };

class Timeline {
  constructor(scene) {
    this.scene = scene;
    this.pen = new Pen(byId("chart"));
  }

  x(time) {
    return PLOT.left + ((this.pen.width - PLOT.left - PLOT.right) * time) / this.scene.hours;
  }

  y(mw) {
    const base = this.pen.height - PLOT.bottom;
    return base - ((base - PLOT.top) * mw) / this.peak;
  }

  /**
   * `series` is each tab's shed by hour, and `shown` the tab in hand. `events` are lines going out,
   * and `shaded` is a span from hour 0 with a caption.
   */
  draw(time, { series, shown, events = [], shaded = null }) {
    const { pen, scene } = this;
    pen.clear();
    const highest = Math.max(0, ...series.flat());
    this.peak = highest >= 0.05 ? highest : 1;
    this.drawAxes(highest);

    const outline = (mw) => this.steps(mw, scene.hours);
    const filled = (until) => [
      [this.x(0), this.y(0)],
      ...this.steps(series[shown], until),
      [this.x(until), this.y(0)],
    ];
    pen.shapes([filled(scene.hours)], { fill: colour.shed, alpha: 0.13 });
    pen.shapes([filled(time)], { fill: colour.shed, alpha: 0.5 });
    series.forEach((mw, tab) => {
      if (tab === shown) return;
      pen.lines([outline(mw)], { stroke: "#fff", width: 3.5, alpha: 0.8 });
      pen.lines([outline(mw)], { stroke: scene.tabs[tab].colour, width: 2, dash: [4, 3] });
    });
    pen.lines([outline(series[shown])], { stroke: scene.tabs[shown].colour, width: 2.5 });
    if (shaded) this.drawShade(shaded);
    if (scene.kind !== "dispatch") this.drawKeys(shown);

    const x = this.x(time);
    pen.lines(
      [
        [
          [x, PLOT.top - 3],
          [x, this.y(0)],
        ],
      ],
      { stroke: colour.ink, width: 2 },
    );
    pen.circle([x, this.y(0)], 5.5, { fill: "#fff", stroke: colour.ink, width: 2.5 });
    this.drawEvents(events, time);
  }

  steps(mw, until) {
    return mw.slice(0, Math.ceil(until)).flatMap((value, hour) => [
      [this.x(hour), this.y(value)],
      [this.x(Math.min(hour + 1, until)), this.y(value)],
    ]);
  }

  drawAxes(highest) {
    const { pen, scene } = this;
    const label = { size: 11, fill: colour.muted };
    for (const mw of highest >= 0.05 ? [0, highest] : [0]) {
      const y = this.y(mw);
      pen.lines(
        [
          [
            [this.x(0), y],
            [this.x(scene.hours), y],
          ],
        ],
        { stroke: colour.rule },
      );
      pen.text(mw ? megawatts(mw) : "0 MW", [PLOT.left - 8, y], { ...label, align: "right" });
    }
    const every = [1, 2, 3, 4, 6, 12, 24].find((hours) => this.x(hours) - this.x(0) >= 84) ?? 48;
    for (let hour = 0; hour < scene.hours; hour += every) {
      const [x, y] = [this.x(hour), this.y(0)];
      pen.lines(
        [
          [
            [x, y],
            [x, y + 3],
          ],
        ],
        { stroke: colour.muted },
      );
      pen.text(`${clockAt(scene, hour).text} · ${hour} h`, [x, y + 11.5], label);
    }
  }

  /** Name the dashed lines, in the corner that a fire's shed has not yet risen to. */
  drawKeys(shown) {
    let x = this.x(0) + 4;
    for (const { title, colour: fill } of this.scene.tabs.filter((_, tab) => tab !== shown)) {
      const style = { size: 11, fill, align: "left", halo: true };
      this.pen.text(`- - ${title}`, [x, PLOT.top + 10], style);
      x += this.pen.measure(`- - ${title}`, style) + 12;
    }
  }

  drawShade({ until, caption }) {
    const [left, right, top, base] = [this.x(0), this.x(until), 3, this.y(0)];
    const box = [
      [left, top],
      [right, top],
      [right, base],
      [left, base],
    ];
    this.pen.shapes([box], { fill: colour.neighbour, alpha: 0.7 });
    this.pen.text(caption, [left + 5, 11], { size: 11, fill: colour.muted, align: "left" });
  }

  /** Letters of lines that go out close together queue up to the right. */
  drawEvents(events, time) {
    let free = -Infinity;
    for (const { hour, letter } of [...events].sort((a, b) => a.hour - b.hour)) {
      const x = Math.min(Math.max(this.x(hour), free), this.pen.width - 8);
      this.pen.lines(
        [
          [
            [x, 15],
            [this.x(hour), PLOT.top + 2],
          ],
        ],
        { stroke: colour.muted },
      );
      this.pen.badge(letter, [x, 10], time >= hour ? colour.tripped : colour.picked, 16);
      free = x + 16;
    }
  }
}
