// One clock for the map, the panel and the chart. `Story` is in the script of the scene's kind.
"use strict";

const SECONDS_PER_HOUR = 0.8;
const LONGEST_SHOW_SECONDS = 40;

class Player {
  constructor(scene) {
    Object.assign(this, { scene, root: byId("player"), time: scene.poster, playing: false });
    this.atPoster = true;
    this.hoursPerSecond = Math.max(1 / SECONDS_PER_HOUR, scene.hours / LONGEST_SHOW_SECONDS);
    this.map = new GridMap(scene, () => this.draw());
    this.timeline = new Timeline(scene);
    this.story = new Story(scene, this.map, () => this.draw());
    this.addTabs();
    this.listen();
    this.select(this.story.firstTab);
    if (scene.autoplay && !matchMedia("(prefers-reduced-motion: reduce)").matches) this.play();
  }

  addTabs() {
    this.tabs = this.scene.tabs.map((tab, number) => {
      const button = Object.assign(element("button", ""), { title: tab.meaning ?? "" });
      button.append(element("b", "", tab.title), tab.detail);
      button.style.setProperty("--colour", tab.colour);
      button.onclick = () => this.select(number);
      return byId("tabs").appendChild(button);
    });
  }

  listen() {
    const toggle = () => (this.playing ? this.seek(this.time) : this.play());
    const back = () => this.seek(Math.ceil(this.time) - 1);
    const forward = () => this.seek(Math.floor(this.time) + 1);
    byId("play").onclick = toggle;
    byId("back").onclick = back;
    byId("forward").onclick = forward;
    byId("scrub").oninput = (event) => this.seek(event.target.valueAsNumber);
    byId("scrub").onkeydown = (event) => {
      const action = { ArrowLeft: back, ArrowRight: forward, " ": toggle }[event.key];
      if (!action) return;
      event.preventDefault();
      action();
    };
    // Paper shows the whole fire. A dispatch has no last hour that says more than another.
    addEventListener("beforeprint", () => {
      if (this.scene.kind === "dispatch") return;
      this.seek(this.scene.hours);
      // Chromium would replay these strokes on the page, where clearing a canvas wipes the map
      // under it. Reading a pixel back makes it print the finished picture instead.
      for (const { context } of [this.map.pen, this.timeline.pen]) context.getImageData(0, 0, 1, 1);
    });
    new ResizeObserver(() => {
      if (!byId("stage").clientHeight) return; // hidden for now, so there is nothing to fit
      this.map.resize();
      this.draw();
    }).observe(byId("stage"));
  }

  select(number) {
    this.tabs.forEach((tab, i) => tab.setAttribute("aria-pressed", i === number));
    this.story.select(number);
    this.draw();
  }

  /** Go to a time, and stay there. */
  seek(time) {
    cancelAnimationFrame(this.frame);
    Object.assign(this, {
      time: clamp(time, 0, this.scene.hours),
      playing: false,
      atPoster: false,
    });
    this.draw();
  }

  play() {
    if (this.atPoster || this.time >= this.scene.hours) this.time = 0;
    Object.assign(this, { playing: true, atPoster: false });
    let last = null;
    const advance = (now) => {
      // A hidden tab gets no frames; the cap lets the show go on from where it was.
      const seconds = Math.min(0.25, (now - (last ?? now)) / 1000);
      last = now;
      this.time += seconds * this.hoursPerSecond;
      if (this.time >= this.scene.hours) return this.seek(this.time);
      this.draw();
      this.frame = requestAnimationFrame(advance);
    };
    this.frame = requestAnimationFrame(advance);
    this.draw();
  }

  draw() {
    const { time, scene, story, playing } = this;
    const hour = Math.min(Math.floor(time), scene.hours - 1);
    story.playing = playing;
    this.map.clear();
    const outage = story.draw(time, hour);
    this.timeline.draw(time, story.chart());

    const clock = clockAt(scene, time);
    setText("clock", clock.text);
    setText("elapsed", `${clock.day} · hour ${Math.floor(time)}`);
    setText("shed", outage ? megawatts(outage.mw) : "–");
    byId("shed").classList.toggle("dark", Boolean(outage?.dark.length));
    byId("scrub").value = time;
    byId("scrub").setAttribute("aria-valuetext", `${clock.text}, hour ${Math.floor(time)}`);
    byId("play").setAttribute("aria-label", playing ? "Pause" : "Play");
    Object.assign(this.root.dataset, { time: time.toFixed(2), playing, shedMw: outage?.mw ?? "" });
  }
}

const player = new Player(JSON.parse(byId("scene").textContent));
