// Play, pause, step and restart, and what the page says of the run.

/** @import { Solver } from "./solver.js" */
import { control, element, messageOf, tell } from "./elements.js";
import { amount } from "./numbers.js";
import { Plot, placeOf } from "./plot.js";

/** Unless it is at full speed, a run takes at least this long, so that it can be followed. */
const RUN_SECONDS = 10;
/** While a script advances the run, the picture is drawn this often. */
const REDRAW_MILLISECONDS = 1000;
/** As in src/case/schedule/stops.rs. */
const SAME_TIME = 1e-12;
const SPEED_FORMAT = new Intl.NumberFormat("en", {
  notation: "compact",
  compactDisplay: "long",
  maximumSignificantDigits: 3,
});

export class Player {
  /** The GPU does one job at a time. @type {Promise<unknown>} */
  #queue = Promise.resolve();
  /** Stands for the present spell of playing. @type {object | undefined} */
  #playing;
  #isRefreshQueued = false;
  #needsPicture = false;

  /** @param {Solver} solver */
  constructor(solver) {
    this.solver = solver;
    this.data = solver.gpu.data;
    this.plot = new Plot(solver, (picture) => this.#refresh(picture));
    element("cells").textContent = this.data.drawing.axes.map(({ cells }) => cells).join(" × ");
    element("device").textContent = solver.gpu.name;
    element("play").onclick = () => (this.#playing ? this.#pause() : this.#shown(this.#play()));
    element("step").onclick = () => this.#press(() => this.#advance(this.data.end, 1));
    element("restart").onclick = () => this.#press(async () => solver.restart());
  }

  /** @type {<T>(job: () => Promise<T>) => Promise<T>} */
  enqueue(job) {
    const result = this.#queue.then(job);
    this.#queue = result.catch(() => {});
    return result;
  }

  /** @param {number} time */
  advanceTo(time) {
    this.#pause();
    return this.enqueue(async () => {
      if (!(Number.isFinite(Math.fround(time)) && typeof time === "number" && time >= this.solver.time)) {
        throw new RangeError(`cannot advance to the time ${time}. Give one of at least ${this.solver.time}`);
      }
      for (let drawn = performance.now(); this.solver.time < time && !this.#failure(); ) {
        await this.#advance(time, Infinity);
        if (performance.now() - drawn > REDRAW_MILLISECONDS) {
          await this.show();
          drawn = performance.now();
        }
      }
      await this.show();
      if (this.#failure()) throw new Error(this.#failure());
    });
  }

  /** Shows the run as it stands. */
  async show() {
    const { time, steps, seconds, fallbacks, problem } = this.solver;
    const { end, drawing, manyFallbacks } = this.data;
    await this.plot.draw();
    await this.plot.showValues();
    const speed = (steps * problem.cellCount) / seconds;
    element("now").textContent = amount(time, drawing.time.unit);
    element("steps").textContent = String(steps);
    element("speed").textContent = steps > 0 ? SPEED_FORMAT.format(speed) : "–";
    element("progress").setAttribute("value", String((time - problem.start) / (end - problem.start)));
    control("step").disabled = this.#isOver();
    tell("failure", this.#failure());
    const isSmeared = fallbacks > manyFallbacks * steps * problem.cellCount;
    const smeared = "Warning: the scheme often falls back to first order, so the result is smeared.";
    tell("caution", isSmeared ? smeared : "");
  }

  /** Why the run cannot go on, or nothing. */
  #failure() {
    const { time, steps, rate, initialRate, unphysicalCell } = this.solver;
    const { axes, time: label } = this.data.drawing;
    const failed = `The run failed at t = ${amount(time, label.unit)}, in step ${steps + 1}:`;
    const rest =
      "The picture shows the last good step. This page computes in f32; " +
      "`twofluid run` tells more, and offers `--precision f64`.";
    const { fault } = this.data;
    if (fault && time >= fault[0]) return `The run has stopped. ${fault[1]}`;
    if (unphysicalCell !== undefined) {
      return `${failed} the state became unphysical at ${placeOf(axes, unphysicalCell)}. ${rest}`;
    }
    return rate > this.data.runaway * initialRate ? `${failed} the time step collapsed. ${rest}` : "";
  }

  #isOver() {
    return this.solver.time >= this.data.end || this.#failure() !== "";
  }

  /** @type {(target: number, steps: number) => Promise<void>} */
  async #advance(target, steps) {
    const { time } = this.solver;
    if (time >= target || this.#failure()) return;
    const isBefore = (/** @type {number} */ early, /** @type {number} */ late) =>
      late - early > SAME_TIME * Math.abs(late);
    const stop = this.data.stops.find((stop) => isBefore(time, stop) && isBefore(stop, target));
    await this.solver.advanceBriefly(Math.min(stop ?? target, this.data.fault?.[0] ?? target), steps);
  }

  async #play() {
    const [spell, { solver }] = [{}, this];
    this.#playing = spell;
    element("play").textContent = "Pause";
    await this.enqueue(async () => this.#isOver() && solver.restart());
    // The steps that are due. The pace does not change their lengths.
    let [due, before] = [1, performance.now()];
    while (this.#playing === spell && !this.#isOver()) {
      const [taken, wanted] = [solver.steps, control("hurry").checked ? Infinity : Math.floor(due)];
      if (wanted > 0) {
        await this.enqueue(() => this.#advance(this.data.end, wanted).then(() => this.show()));
      }
      await new Promise(requestAnimationFrame);
      const share = (performance.now() - before) / 1000 / RUN_SECONDS;
      before = performance.now();
      due = Math.min(1, Math.max(0, due - (solver.steps - taken)));
      due += solver.stepsFor(share * (this.data.end - solver.problem.start));
    }
    if (this.#playing === spell) this.#pause();
  }

  #pause() {
    this.#playing = undefined;
    element("play").textContent = "Play";
  }

  /** @param {() => Promise<void>} job */
  #press(job) {
    this.#pause();
    this.#shown(this.enqueue(() => job().then(() => this.show())));
  }

  /** Requests that come while one waits are served by it. @param {boolean} picture */
  #refresh(picture) {
    this.#needsPicture ||= picture;
    if (this.#isRefreshQueued) return;
    this.#isRefreshQueued = true;
    const refresh = () => {
      const needsPicture = this.#needsPicture;
      this.#isRefreshQueued = this.#needsPicture = false;
      return needsPicture ? this.show() : this.plot.showValues();
    };
    this.#shown(this.enqueue(refresh));
  }

  /** Tells the reader if the work fails. @param {Promise<unknown>} work */
  #shown(work) {
    work.catch((error) => {
      this.#pause();
      tell("failure", messageOf(error));
    });
  }
}
