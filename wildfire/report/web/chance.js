// The chance of burning on the screen: one band of colour inside another, each growing with time.
"use strict";

const CHANCE_OPACITY = 0.8;

/** The ground that has at least one chance of having burnt, in one flat colour. */
class Band extends Burn {
  constructor(layout, { burn, rgb }) {
    super(layout, burn);
    this.shade = packed([...rgb, 255]);
  }

  shadeOf() {
    return this.shade;
  }
}

class ChanceMap {
  /** `bands` come by rising chance, so that each is drawn over the one that holds it. */
  constructor(layout, bands) {
    this.bands = bands.map((band) => new Band(layout, band));
    this.canvas = document.createElement("canvas");
  }

  draw(map, time) {
    const { width, height, context } = map.pen;
    if (!width || !height) return;
    // The bands are put together first, so that none shows through another.
    Object.assign(this.canvas, { width, height });
    for (const band of this.bands) band.draw(map, time, this.canvas.getContext("2d"));
    context.save();
    context.globalAlpha = CHANCE_OPACITY;
    context.drawImage(this.canvas, 0, 0);
    context.restore();
  }
}
