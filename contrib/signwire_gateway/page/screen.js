// A sign's picture as LEDs. Only screens in view are fetched, a few at a time.

import { call, path } from "./api.js";
import { clone } from "./words.js";

const AT_ONCE = 3;
const FILM_SECONDS = 20;
const SETTLE_MS = 1000;

const screens = new WeakMap();
const inView = new Set();
const calm = matchMedia("(prefers-reduced-motion: reduce)");
let loading = 0;

const observer = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      const screen = screens.get(target);
      if (screen) inView[isIntersecting ? "add" : "delete"](screen);
    }
    loadMore();
  },
  { rootMargin: "200px" },
);

function loadMore() {
  if (document.hidden) return;
  const waiting = [...inView].filter((screen) => screen.wanted && !screen.busy);
  // Stills go before films, and then whichever has waited longest.
  waiting.sort((a, b) => a.wanted.seconds - b.wanted.seconds || a.loadedAt - b.loadedAt);
  for (const screen of waiting.slice(0, AT_ONCE - loading)) {
    loading++;
    screen.load().finally(() => {
      loading--;
      loadMore();
    });
  }
}
document.addEventListener("visibilitychange", loadMore);

export class Screen {
  wanted = null;
  busy = false;
  loadedAt = 0;
  #name;
  #item;
  #onLoad;
  #draft;
  #timer;
  #element = clone("screen");

  /** `item` holds a .stage. `onLoad` is told the adaptations, or an error. */
  constructor(name, item, onLoad = () => {}) {
    [this.#name, this.#item, this.#onLoad] = [name, item, onLoad];
    this.#element.hidden = true;
    item.querySelector(".stage").append(this.#element);
    screens.set(item, this);
    observer.observe(item);
  }

  /** Shows what the sign last took or, given a draft, what it would make of that. */
  refresh(words, draft) {
    this.#element.firstElementChild.alt = words;
    this.#draft = draft;
    this.#want(0);
  }

  remove() {
    clearTimeout(this.#timer);
    observer.unobserve(this.#item);
    screens.delete(this.#item);
    inView.delete(this);
    URL.revokeObjectURL(this.#element.firstElementChild.src);
    this.#item.remove();
  }

  async load() {
    const { seconds } = this.wanted;
    [this.wanted, this.busy] = [null, true];
    try {
      const url = path("signs", this.#name, `preview.png?seconds=${seconds}`);
      const response = await call(this.#draft ? "POST" : "GET", url, this.#draft);
      if (!response.ok) throw new Error((await response.json()).error);
      const png = await response.blob();
      await this.#draw(png);
      this.#onLoad({ adaptations: JSON.parse(response.headers.get("Signwire-Adaptations")) });
      this.#plan(seconds, (await png.slice(0, 64).text()).includes("acTL"));
    } catch (error) {
      this.#element.hidden = true;
      this.#onLoad({ error: error.message });
    } finally {
      [this.busy, this.loadedAt] = [false, performance.now()];
    }
  }

  #want(seconds) {
    clearTimeout(this.#timer);
    this.wanted = { seconds };
    if (inView.has(this)) queueMicrotask(loadMore);
  }

  /** A film costs more than a still, so it waits until the content has stopped changing. */
  #plan(seconds, moves) {
    if (this.wanted) return;
    const film = calm.matches ? 0 : FILM_SECONDS;
    let wait = 60_500 - (Date.now() % 60_000); // Any sign may hold a clock.
    if (moves) wait = Math.min(wait, 1000 * seconds);
    if (film && !seconds) wait = SETTLE_MS;
    this.#timer = setTimeout(() => this.#want(film), wait);
  }

  async #draw(png) {
    const picture = new Image();
    picture.src = URL.createObjectURL(png);
    await picture.decode(); // So that the old picture stays until the new one is ready.
    URL.revokeObjectURL(this.#element.firstElementChild.src);
    for (const image of this.#element.children) image.src = picture.src;
    this.#element.style.setProperty("--columns", picture.naturalWidth);
    this.#element.style.setProperty("--rows", picture.naturalHeight);
    this.#element.style.setProperty("--device-pixel", `${1 / devicePixelRatio}px`);
    this.#element.hidden = false;
  }
}
