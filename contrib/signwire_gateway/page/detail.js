// One sign: what is held for it, its settings, its screenshot and its history.

import { call, change, get, path } from "./api.js";
import { busy, report } from "./results.js";
import { byId, clone, element, health, joined, moment } from "./words.js";

const PAGE = 20;
/** A sign that changes all the time is asked about no more often than this. */
const CALM_MS = 700;
/** A timetable can change a covered message's state with no event. */
const IDLE_MS = 15_000;
const KINDS = {
  show: "Sent",
  clear: "Withdrew",
  values: "Values",
  brightness: "Brightness",
  power: "Power",
  failed: "Could not show",
  offline: "Went offline",
  online: "Came back",
  reload: "Fleet file",
};

export class Detail {
  #sign;
  #timer;
  #due = Infinity;
  #held;
  /** The entries that are listed, the newest first, and whether there are older ones. */
  #entries = [];
  #older = false;

  constructor(wall) {
    wall.addEventListener("choice", () => this.#open(wall.latest));
    wall.addEventListener("news", () => {
      if (wall.latest && wall.latest !== this.#sign) this.#open(wall.latest);
    });
    const level = byId("brightness").elements.percent;
    byId("brightness").addEventListener("submit", (event) => {
      event.preventDefault();
      this.#change("PUT", "brightness", { percent: Number(level.value) });
    });
    const on = (id, act) => byId(id).addEventListener("click", act);
    on("auto", () => this.#change("PUT", "brightness", { percent: "auto" }));
    on("power-on", () => this.#change("PUT", "power", { on: true }));
    on("power-off", () => this.#change("PUT", "power", { on: false }));
    on("screenshot", () => this.#screenshot());
    on("older", () => this.#loadOlder());
  }

  #open(sign) {
    const same = sign?.name === this.#sign?.name;
    this.#sign = sign;
    byId("sign").hidden = byId("jump-sign").hidden = !sign;
    if (!sign) return;
    if (!same) {
      [this.#held, this.#entries] = [undefined, []];
      for (const id of ["held", "history", "sign-results", "shot"]) byId(id).replaceChildren();
      byId("brightness").elements.percent.value = sign.brightness ?? "";
    }
    byId("sign-name").textContent = sign.name;
    byId("sign-facts").textContent = joined(
      health(sign),
      sign.driver,
      sign.groups.join(", "),
      sign.brightness !== null && `${sign.brightness}% bright`,
      sign.power === false && "switched off",
    );
    byId("sign-error").textContent = sign.error ? `Last error: ${sign.error}` : "";
    byId("sign-error").classList.toggle("problem", sign.health === "offline" || sign.pending);
    for (const part of byId("sign").querySelectorAll("[data-needs]")) {
      part.hidden = !sign.abilities.includes(part.dataset.needs);
    }
    this.#loadIn(same ? CALM_MS : 0);
  }

  #loadIn(ms) {
    if (performance.now() + ms >= this.#due) return;
    clearTimeout(this.#timer);
    this.#due = performance.now() + ms;
    this.#timer = setTimeout(() => this.#load().catch(console.warn), ms);
  }

  async #load() {
    this.#due = Infinity;
    if (!this.#sign) return;
    this.#loadIn(IDLE_MS);
    const { name } = this.#sign;
    const [held, page] = await Promise.all([get(path("signs", name, "messages")), history(name)]);
    if (name !== this.#sign?.name) return;
    this.#showHeld(held);
    // Older pages that were asked for stay, if the new one reaches them.
    const reach = this.#entries.findIndex((entry) => entry.id === page.entries.at(-1)?.id);
    const older = reach >= 0 && this.#entries.length > PAGE ? this.#entries.slice(reach + 1) : [];
    if (!older.length) this.#older = page.next !== null;
    this.#showHistory([...page.entries, ...older]);
  }

  async #loadOlder() {
    const { name } = this.#sign;
    const page = await history(name, this.#entries.at(-1).id);
    if (name !== this.#sign?.name) return;
    this.#older = page.next !== null;
    const oldest = this.#entries.at(-1).id;
    this.#showHistory([...this.#entries, ...page.entries.filter((entry) => entry.id < oldest)]);
  }

  /** Rows are kept by their message, so that the keyboard's focus stays on its button. */
  #showHeld(messages) {
    const list = byId("held");
    const before = this.#held ?? new Map();
    this.#held = new Map(
      messages.map((message) => {
        const key = message.id ?? `file ${message.name}`;
        return [key, fill(before.get(key) ?? this.#row(message), message)];
      }),
    );
    for (const [key, row] of before) {
      if (this.#held.has(key)) continue;
      if (row.contains(document.activeElement)) byId("sign").focus({ preventScroll: true });
      row.remove();
    }
    [...this.#held.values()].forEach((row, at) => {
      if (list.children[at] !== row) list.insertBefore(row, list.children[at] ?? null);
    });
    byId("none-held").hidden = messages.length > 0;
  }

  #row({ id, priority }) {
    const row = clone("message");
    const button = row.querySelector("button");
    if (id === null) button.remove();
    button.setAttribute("aria-label", `Withdraw priority ${priority}`);
    button.addEventListener("click", () => this.#change("DELETE", `messages/${id}`, undefined, priority));
    return row;
  }

  #showHistory(entries) {
    this.#entries = entries;
    byId("history").replaceChildren(...entries.map(historyLine));
    byId("older").hidden = !this.#older;
  }

  async #change(method, rest, body, withdrawing) {
    const { name } = this.#sign;
    busy(byId("sign-results"));
    const results = await change(method, path("signs", name, rest), body, [name]);
    report(byId("sign-results"), results, withdrawing);
    this.#loadIn(0);
  }

  async #screenshot() {
    const { name } = this.#sign;
    const place = byId("shot");
    URL.revokeObjectURL(place.querySelector("img")?.src);
    place.replaceChildren(element("p", "Asking the card…", "hint"));
    let parts;
    try {
      const response = await call("GET", path("signs", name, "screenshot.png"));
      if (!response.ok) throw new Error((await response.json()).error);
      const picture = Object.assign(new Image(), { alt: `The screen of ${name}` });
      picture.src = URL.createObjectURL(await response.blob());
      parts = [picture, element("p", `From the card itself, at ${moment(Date.now())}.`, "hint")];
    } catch (error) {
      parts = [element("p", error.message, "problem")];
    }
    if (name === this.#sign?.name) place.replaceChildren(...parts);
  }
}

function history(sign, before) {
  return get(`api/history?${new URLSearchParams({ sign, limit: PAGE, ...(before && { before }) })}`);
}

function fill(row, message) {
  const { priority, state, text, name, when, next_change: next, sender, sent, id } = message;
  row.dataset.state = state;
  row.querySelector(".priority").textContent = priority;
  row.querySelector(".words").textContent = text;
  row.querySelector(".detail").textContent = joined(
    state.replace("-", " "),
    next && `${state === "scheduled" ? "from" : "until"} ${moment(next)}`,
    when && Object.values(when).join(" "),
    name && `“${name}”`,
    id === null ? "from the fleet file" : [sender && `by ${sender}`, sent && `at ${moment(sent)}`].filter(Boolean).join(" "),
  );
  return row;
}

function historyLine({ at, kind, what, priority, sender, results: [{ state }], error }) {
  const line = clone("entry");
  line.dataset.state = state;
  line.querySelector("time").textContent = moment(at);
  const whole = kind === "clear" && priority === null && "everything";
  line.querySelector(".words").textContent = [KINDS[kind] ?? kind, what || whole].filter(Boolean).join(": ");
  line.querySelector(".detail").textContent = joined(
    priority !== null && `priority ${priority}`,
    sender && `by ${sender}`,
    state !== kind && state,
    ["failed", "offline", "accepted"].includes(state) && error,
  );
  return line;
}
