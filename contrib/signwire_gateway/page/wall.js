// The signs, their filters, and which of them are chosen.

import { Screen } from "./screen.js";
import { byId, clone, health, joined } from "./words.js";

/** The widths of a tile in pixels. From `ROOMY` on it may have a second line of words. */
const [NARROWEST, ROOMY, WIDEST] = [128, 230, 400];
const GAP = 8;

/** How long a sign may be owed content before that counts as trouble. */
const STUCK_MS = 10_000;

class Tile {
  item = clone("tile");
  box = this.item.querySelector("input");
  #owedSince = Infinity;

  constructor(sign) {
    this.item.querySelector(".name").textContent = sign.name;
    this.screen = new Screen(sign.name, this.item);
    this.update(sign);
  }

  update(sign) {
    this.sign = sign;
    this.#owedSince = sign.pending ? Math.min(this.#owedSince, performance.now()) : Infinity;
    this.describe();
    this.screen.refresh(sign.text);
  }

  /** 2 is offline, 1 is not taking its content, and 0 is well. */
  get trouble() {
    if (this.sign.health === "offline") return 2;
    return Number(performance.now() - this.#owedSince > STUCK_MS);
  }

  describe() {
    const { sign, item, trouble } = this;
    const off = sign.power === false && "switched off";
    const facts = joined(
      sign.priority > 0 && `priority ${sign.priority}`,
      sign.held > 1 && `${sign.held} held`,
      ...(trouble ? [sign.error] : [sign.groups.join(", "), sign.driver]),
    );
    const set = (selector, words) => (item.querySelector(selector).textContent = words || "");
    set(".detail", facts);
    set(".health", sign.health);
    set(".flag", [off, "not taking its content", health(sign)][trouble]);
    set(".count", sign.held > 1 && `+${sign.held - 1}`);
    item.title = joined(sign.name, health(sign), facts);
    item.dataset.health = sign.health;
    item.classList.toggle("trouble", trouble > 0);
    item.classList.toggle("off", Boolean(off));
  }
}

export class Wall extends EventTarget {
  #tiles = new Map();
  #list = byId("wall");
  #tabStop;
  #latest;
  /** The tiles as they stand, with those in trouble first. */
  #order = [];

  constructor() {
    super();
    for (const id of ["search", "group", "health"]) {
      byId(id).addEventListener("input", () => this.#filter());
      byId(id).addEventListener("change", () => this.#filter());
    }
    byId("choose-listed").addEventListener("click", () => this.#choose(this.#listed()));
    byId("choose-none").addEventListener("click", () => this.#choose([]));
    this.#list.addEventListener("change", ({ target }) => {
      if (target.checked) this.#latest = this.#order.find((tile) => tile.box === target).sign.name;
      this.dispatchEvent(new Event("choice"));
    });
    new ResizeObserver(() => requestAnimationFrame(() => this.#fit())).observe(this.#list);
    addEventListener("resize", () => this.#fit());
    setInterval(() => {
      for (const tile of this.#order) if (tile.sign.pending || tile.trouble) tile.describe();
      this.#sort();
    }, STUCK_MS / 2);
    this.#list.addEventListener("focusin", ({ target }) => this.#moveTabStop(target));
    this.#list.addEventListener("keydown", (event) => this.#walk(event));
  }

  get signs() {
    return [...this.#tiles.values()].map((tile) => tile.sign);
  }

  get chosen() {
    return [...this.#tiles.values()].filter((tile) => tile.box.checked).map((tile) => tile.sign);
  }

  /** The sign that was chosen last, or the only one that is chosen. */
  get latest() {
    const tile = this.#tiles.get(this.#latest);
    if (tile?.box.checked) return tile.sign;
    const { chosen } = this;
    return chosen.length === 1 ? chosen[0] : undefined;
  }

  /** After a restart or a reload, the gateway may have other signs. */
  reset(signs) {
    const before = this.#tiles;
    this.#tiles = new Map(signs.map((sign) => [sign.name, before.get(sign.name) ?? new Tile(sign)]));
    for (const [name, tile] of before) if (!this.#tiles.has(name)) tile.screen.remove();
    this.#sort();

    const select = byId("group");
    const groups = [...new Set(signs.flatMap((sign) => sign.groups))].sort();
    const options = groups.map((name) => new Option(name, name, false, name === select.value));
    select.replaceChildren(select.options[0], ...options);
    this.#filter();
    this.dispatchEvent(new Event("choice"));
  }

  update(signs) {
    for (const sign of signs) this.#tiles.get(sign.name)?.update(sign);
    this.#sort();
    if (byId("health").value) this.#filter();
    this.dispatchEvent(new Event("news"));
  }

  #listed() {
    return this.#order.filter((tile) => !tile.item.hidden);
  }

  #sort() {
    const order = [...this.#tiles.values()].sort((a, b) => b.trouble - a.trouble);
    if (order.length === this.#order.length && order.every((tile, at) => tile === this.#order[at])) return;
    const focused = document.activeElement;
    this.#order = order;
    for (const tile of order) this.#list.append(tile.item);
    if (this.#list.contains(focused)) focused.focus({ preventScroll: true });
  }

  /** The largest tiles with which all that are listed fit the window, or else the smallest. */
  #fit() {
    const { width, top } = this.#list.getBoundingClientRect();
    const [count, room] = [this.#listed().length, innerHeight - top - scrollY - GAP];
    let layout;
    for (let columns = Math.ceil(width / WIDEST) || 1; !layout?.fits; columns++) {
      const across = (width + GAP) / columns - GAP;
      if (layout && across < NARROWEST) break;
      const tried = (dense, share, words) => {
        const stage = Math.round(across * share);
        return { columns, dense, stage, fits: Math.ceil(count / columns) * (stage + words + GAP) <= room };
      };
      const roomy = tried(false, 0.42, 60);
      layout = across >= ROOMY && roomy.fits ? roomy : tried(true, 0.33, 28);
    }
    this.#list.style.setProperty("--across", layout.columns);
    this.#list.style.setProperty("--stage", `${layout.stage}px`);
    this.#list.classList.toggle("dense", layout.dense);
  }

  #choose(tiles) {
    const chosen = new Set(tiles);
    this.#latest = undefined;
    for (const tile of this.#tiles.values()) tile.box.checked = chosen.has(tile);
    this.dispatchEvent(new Event("choice"));
  }

  #filter() {
    const search = byId("search").value.trim().toLowerCase();
    const [group, health] = [byId("group").value, byId("health").value];
    for (const { item, sign } of this.#tiles.values()) {
      item.hidden = !(
        sign.name.toLowerCase().includes(search) &&
        (!group || sign.groups.includes(group)) &&
        (!health || sign.health === health)
      );
    }
    const boxes = this.#listed().map((tile) => tile.box);
    byId("no-match").hidden = boxes.length > 0;
    if (!boxes.includes(this.#tabStop)) this.#moveTabStop(boxes[0]);
    this.#fit();
  }

  /** The wall is one stop for Tab, however many signs it has. */
  #moveTabStop(box) {
    if (this.#tabStop) this.#tabStop.tabIndex = -1;
    this.#tabStop = box;
    if (box) box.tabIndex = 0;
  }

  #walk(event) {
    const listed = this.#listed();
    const at = listed.findIndex((tile) => tile.box === event.target);
    const across = getComputedStyle(this.#list).gridTemplateColumns.split(" ").length;
    const to = {
      ArrowLeft: at - 1,
      ArrowRight: at + 1,
      ArrowUp: at - across,
      ArrowDown: at + across,
      Home: 0,
      End: listed.length - 1,
    }[event.key];
    if (to === undefined || event.altKey) return;
    event.preventDefault();
    listed[to]?.box.focus({ preventScroll: true });
    listed[to]?.item.scrollIntoView({ block: "nearest" });
  }
}
