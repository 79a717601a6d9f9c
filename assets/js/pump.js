// Keeps one picture up to date: one request in flight, and the latest wish wins.
// An ordinary Dash callback would queue a request for every step of a drag.

import { call, Refusal } from "./api.js";
import { pause } from "./dom.js";

const BUSY_MS = 150;
const OFFLINE_MS = 1000;
const MOST_PAUSE_MS = 3000;

export class Pump {
  #wanted = null;
  #latest = null;
  #shown = null; // The last request that has had a picture, whole or in part.
  #rest = null; // Cancels the asking for the rest of that picture.
  #first = null; // Cancels the asking for a first picture, which is of `#view`.
  #view = null;
  #running = false;
  #stopped = false;

  /** `reply(answer, isLatest)` and `fail(error)` hear each outcome; `isLatest` is a function. */
  constructor({ reply, fail }) {
    Object.assign(this, { reply, fail });
  }

  /** A request that is `stopped` is asked once, and the server draws what it has without computing. */
  want(request) {
    this.#wanted = this.#latest = request;
    this.#stopped = Boolean(request.stopped);
    this.#rest?.abort(); // It queues behind other people's sliders, and a new wish should not.
    if (request.view !== this.#view) this.#first?.abort(); // A busy server queues each view by itself.
    if (!this.#running) this.#run();
  }

  /** Ask for no more. The server keeps the finished pieces, so `want` carries on from there. */
  stop() {
    this.#stopped = true;
    this.#wanted = null;
  }

  async #run() {
    this.#running = true;
    let waits = 0;
    while (this.#wanted) {
      const request = this.#wanted;
      this.#wanted = null;
      this.#rest = request === this.#shown ? new AbortController() : null;
      [this.#first, this.#view] = [new AbortController(), request.view];
      const { again, wait } = await this.#ask(request, (this.#rest ?? this.#first).signal);
      if (again && !this.#stopped) this.#wanted ??= request;
      waits = wait ? waits + 1 : 0;
      // Pauses grow and vary, so that a crowd does not come back all at once.
      const ms = Math.min(wait * 1.2 ** (waits - 1), MOST_PAUSE_MS) * (0.5 + Math.random());
      if (wait) await this.#pause(ms, request);
    }
    this.#running = false;
  }

  /** Pause, but not for the sake of a picture that has been shown and is no longer wanted. */
  async #pause(ms, request) {
    if (request !== this.#shown) return pause(ms);
    if (request !== this.#latest) return;
    this.#rest = new AbortController();
    await Promise.race([pause(ms), new Promise((wake) => this.#rest.signal.addEventListener("abort", wake))]);
  }

  async #ask(request, cancel) {
    const isLatest = () => request === this.#latest;
    let answer;
    try {
      answer = await call("picture", { ...request, shown: request === this.#shown }, cancel);
    } catch (error) {
      if (cancel?.aborted) return {};
      if (isLatest()) this.fail(error);
      return error instanceof Refusal ? {} : { again: true, wait: OFFLINE_MS };
    }
    if (answer.figure) this.#shown = request;
    this.reply(answer, isLatest);
    return { again: !answer.finished, wait: answer.busy ? BUSY_MS : 0 };
  }
}
