// A landscape fire on the screen. Arrival times are interpolated to every pixel, so the front
// moves smoothly; it is bright where it is burning, and leaves a faint line at every whole hour.
"use strict";

const COOLING_HOURS = 2.5;
const FRONT_PIXELS = 2.2;
const FLAME = [255, 214, 64, 250]; // red, green, blue, opacity
const EMBER = [236, 104, 20, 215];
const ASH = [168, 74, 26, 120];
const RIM = [186, 56, 0, 255];
const SHADES = 64;

/** A colour as the four bytes of a pixel. */
const packed = (channels) => new Uint32Array(Uint8ClampedArray.from(channels).buffer)[0];

function cooling(share) {
  return share < 0.25
    ? between(FLAME, EMBER, share / 0.25)
    : between(EMBER, ASH, Math.sqrt((share - 0.25) / 0.75));
}

const BY_AGE = Array.from({ length: SHADES }, (_, i) => packed(cooling(i / (SHADES - 1))));
const [RIM_PIXEL, HOUR_PIXEL] = [packed(RIM), packed([140, 52, 12, 150])];

const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

class Burn {
  /** `layout` and `burn` come from player/rasters.py. */
  constructor(layout, burn) {
    this.layout = layout;
    this.share = bytes(burn.share);
    this.ticks = new Uint16Array(bytes(burn.ticks).buffer);
    this.canvas = document.createElement("canvas");
  }

  draw(map, time, context = map.pen.context) {
    const [west, south, east, north] = this.layout.box;
    const frame = [...map.point([west, north]), ...map.point([east, south])];
    const view = [...frame, map.pen.width, map.pen.height];
    if (!map.pen.width || !map.pen.height) return;
    if (String(view) !== this.view) this.fit(view);

    const { count, places, hours, frontHours, edge, pixels, opacity } = this;
    for (let i = 0; i < count; i++) {
      const [age, place] = [time - hours[i], places[i]];
      if (age < 0) {
        pixels[place] = 0;
        continue;
      }
      pixels[place] = this.shadeOf(i, age);
      // The outermost pixel is partly covered, which smooths the outline.
      const covered = Math.min(edge[i], (FRONT_PIXELS * age) / frontHours[i] + !hours[i]);
      if (covered < 1) opacity[4 * place + 3] *= covered;
    }
    this.canvas.getContext("2d").putImageData(this.image, 0, 0);
    context.drawImage(this.canvas, 0, 0);
  }

  /** The colour of the i-th listed pixel, `age` hours after it caught fire. */
  shadeOf(i, age) {
    const { hours, frontHours, edge } = this;
    if (age < frontHours[i] || edge[i] < 2) return RIM_PIXEL;
    const hourLine = hours[i] > 1 && hours[i] % 1 < frontHours[i] / FRONT_PIXELS;
    if (hourLine && age > COOLING_HOURS / 2) return HOUR_PIXEL;
    return BY_AGE[Math.min(SHADES - 1, ((age / COOLING_HOURS) * SHADES) | 0)];
  }

  /** List the burnt pixels of this view: when each burns, and how far it is from the outline. */
  fit(view) {
    const [left, top, right, bottom, width, height] = view;
    const { rows, columns, ticksAnHour } = this.layout;
    const { share, ticks } = this;
    const [across, down] = [columns / (right - left), rows / (bottom - top)];
    this.view = String(view);
    if (this.image?.width !== width || this.image.height !== height) this.allocate(width, height);
    this.pixels.fill(0);
    this.count = 0;
    for (let y = Math.max(0, Math.ceil(top)); y < Math.min(height, bottom); y++) {
      const v = clamp((y + 0.5 - top) * down - 0.5, 0, rows - 1.001);
      for (let x = Math.max(0, Math.ceil(left)); x < Math.min(width, right); x++) {
        const u = clamp((x + 0.5 - left) * across - 0.5, 0, columns - 1.001);
        const at = (v | 0) * columns + (u | 0);
        if (!(share[at] | share[at + 1] | share[at + columns] | share[at + columns + 1])) continue;
        const [burnt, burntSlope] = sampled(share, at, columns, u % 1, v % 1, across);
        if (burnt <= 120) continue;
        const [tick, tickSlope] = sampled(ticks, at, columns, u % 1, v % 1, across);
        const i = this.count++;
        this.places[i] = y * width + x;
        this.hours[i] = tick / ticksAnHour;
        this.frontHours[i] = Math.max(1e-6, (FRONT_PIXELS * tickSlope) / ticksAnHour);
        this.edge[i] = (burnt - 120) / Math.max(burntSlope, 1e-3);
      }
    }
  }

  allocate(width, height) {
    Object.assign(this.canvas, { width, height });
    this.image = new ImageData(width, height);
    this.opacity = this.image.data;
    this.pixels = new Uint32Array(this.image.data.buffer);
    this.places = new Uint32Array(width * height);
    for (const name of ["hours", "frontHours", "edge"])
      this[name] = new Float32Array(width * height);
  }
}

/** The bilinear value between four samples, and its steepest change over one screen pixel. */
function sampled(values, at, columns, u, v, scale) {
  const upper = values[at] + u * (values[at + 1] - values[at]);
  const lower = values[at + columns] + u * (values[at + columns + 1] - values[at + columns]);
  const east =
    (1 - v) * (values[at + 1] - values[at]) + v * (values[at + columns + 1] - values[at + columns]);
  const south = lower - upper;
  return [upper + v * south, scale * Math.sqrt(east * east + south * south)];
}
