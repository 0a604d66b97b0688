// Canvas drawing and small helpers. Names from users' files are only ever set as text.
"use strict";

const FONT = getComputedStyle(document.body).fontFamily;
const byId = (id) => document.getElementById(id);
const clamp = (value, low = 0, high = 1) => Math.min(high, Math.max(low, value));
const between = (from, to, share) => from.map((value, i) => value + (to[i] - value) * share);

const colour = new Proxy(
  {},
  {
    get: (known, name) =>
      (known[name] ??= getComputedStyle(document.body).getPropertyValue(`--${name}`).trim()),
  },
);

function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

/** Leaves unchanged text alone, so that it can be selected while the animation runs. */
function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

function megawatts(mw) {
  const digits = mw >= 0.05 && mw < 9.95 ? 1 : 0;
  const options = {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
    roundingMode: "halfEven", // as in the sentences, which Python writes
  };
  return `${mw.toLocaleString("en-US", options)} MW`;
}

/** The local time `time` hours after ignition, in steps of ten minutes. */
function clockAt(scene, time) {
  const [day, hour, minute] = scene.clocks[Math.floor(time)];
  const minutes = hour * 60 + minute + 10 * Math.floor((time % 1) * 6 + 1e-6);
  const parts = [Math.floor(minutes / 60) % 24, minutes % 60];
  return { day, text: parts.map((part) => String(part).padStart(2, "0")).join(":") };
}

/** A canvas that draws in CSS pixels and stays sharp on any screen. */
class Pen {
  constructor(canvas) {
    this.canvas = canvas;
    this.context = canvas.getContext("2d");
  }

  clear() {
    const { canvas, context } = this;
    const scale = window.devicePixelRatio || 1;
    [this.width, this.height] = [canvas.clientWidth, canvas.clientHeight];
    const size = [this.width, this.height].map((length) => Math.round(length * scale));
    if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
    context.setTransform(scale, 0, 0, scale, 0, 0);
    context.clearRect(0, 0, this.width, this.height);
    context.lineJoin = "round";
  }

  /** Fill and stroke whatever `trace` adds to a new path. */
  paint(trace, { fill, stroke, width = 1, dash = [], alpha = 1 }) {
    const { context } = this;
    context.beginPath();
    trace(context);
    context.globalAlpha = alpha;
    if (fill) {
      context.fillStyle = fill;
      context.fill();
    }
    if (stroke) {
      const lineCap = dash.length ? "butt" : "round";
      Object.assign(context, { strokeStyle: stroke, lineWidth: width, lineCap });
      context.setLineDash(dash);
      context.stroke();
    }
    context.globalAlpha = 1;
  }

  lines(lines, style, closed = false) {
    this.paint((context) => {
      for (const points of lines) {
        points.forEach(([x, y], i) => (i ? context.lineTo(x, y) : context.moveTo(x, y)));
        if (closed) context.closePath();
      }
    }, style);
  }

  shapes(rings, style) {
    this.lines(rings, style, true);
  }

  /** Run `draw`, keeping its marks inside the rings, if there are any. */
  within(rings, draw) {
    this.context.save();
    if (rings) {
      this.shapes(rings, {});
      this.context.clip();
    }
    draw();
    this.context.restore();
  }

  circle([x, y], radius, style) {
    this.paint((context) => context.arc(x, y, radius, 0, 2 * Math.PI), style);
  }

  measure(text, { size = 12, weight = 400 }) {
    this.context.font = `${weight} ${size}px ${FONT}`;
    return this.context.measureText(text).width;
  }

  text(text, [x, y], { size = 12, weight = 400, fill, align = "center", halo = false }) {
    const { context } = this;
    const font = `${weight} ${size}px ${FONT}`;
    Object.assign(context, { font, textAlign: align, textBaseline: "middle", fillStyle: fill });
    if (halo) {
      Object.assign(context, { strokeStyle: "#ffffffdd", lineWidth: 3.5 });
      context.setLineDash([]);
      context.strokeText(text, x, y);
    }
    context.fillText(text, x, y);
  }

  /** A line's letter on a small tile. */
  badge(letter, [x, y], fill, side = 17) {
    const tile = (context) => context.roundRect(x - side / 2, y - side / 2, side, side, 4);
    this.paint(tile, { fill, stroke: "#fff", width: 1.5 });
    this.text(letter, [x, y + 0.5], { size: side - 6, weight: 700, fill: "#fff" });
  }
}
