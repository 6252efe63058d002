// The form: a message, its preview on each chosen sign, and what came of sending it.

import { call, path } from "./api.js";
import { Screen, clone } from "./screen.js";

const TYPING_MS = 150;
const NAMES_LISTED = 5;
const WORDS = {
  shown: "Shown",
  done: "Withdrawn",
  accepted: "Accepted, but the sign is offline",
  unconfirmed: "Broadcast, which no sign confirms",
  covered: "Held under a higher priority",
  superseded: "Replaced by something newer",
  failed: "Failed",
};

export const signCount = (count) => `${count.toLocaleString("en")} sign${count === 1 ? "" : "s"}`;

export class Composer {
  #form = document.getElementById("composer");
  #fields = this.#form.elements;
  #drafts = new Map();
  #wall;
  #typing;

  constructor(wall) {
    this.#wall = wall;
    wall.addEventListener("choice", () => this.#preview());
    this.#form.addEventListener("input", () => {
      clearTimeout(this.#typing);
      this.#typing = setTimeout(() => this.#preview(), TYPING_MS);
    });
    this.#form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#send("PUT", "content", { ...this.#message(), force: true });
    });
    this.#fields.withdraw.addEventListener("click", () => {
      const { priority } = this.#fields;
      if (priority.reportValidity()) this.#send("DELETE", `content?priority=${priority.value}`);
    });
  }

  #message() {
    const { text, color, effect, ttl, priority } = this.#fields;
    return {
      text: text.value,
      template: false,
      color: color.value,
      effect: effect.value || null,
      ttl: Number(ttl.value) || null,
      priority: Number(priority.value),
    };
  }

  #preview() {
    const { chosen } = this.#wall;
    const { send, withdraw } = this.#fields;
    const to = chosen.length ? ` to ${signCount(chosen.length)}` : "";
    send.disabled = withdraw.disabled = !chosen.length;
    send.textContent = `Send${to}`;
    document.getElementById("jump").textContent = `Write a message${to}`;

    const message = this.#message();
    const names = new Set(message.text ? chosen.map((sign) => sign.name) : []);
    document.getElementById("hint").hidden = names.size > 0;
    for (const [name, screen] of this.#drafts) {
      if (!names.has(name) && this.#drafts.delete(name)) screen.remove();
    }
    for (const name of names) {
      if (!this.#drafts.has(name)) this.#drafts.set(name, draft(name));
      this.#drafts.get(name).refresh(message.text, message);
    }
  }

  async #send(method, rest, body) {
    const list = document.getElementById("results");
    list.replaceChildren(line("", "Sending…"));
    const ask = async ([kind, name, signs]) => {
      const answer = await call(method, path(kind, name, rest), body)
        .then((response) => response.json())
        .catch(() => ({ error: "the gateway did not answer." }));
      return answer.results ?? signs.map((name) => ({ name, state: "failed", ...answer }));
    };
    const answers = await Promise.all(targets(this.#wall.chosen, this.#wall.signs).map(ask));
    list.replaceChildren(...summarise(answers.flat()));
  }
}

function draft(name) {
  const item = clone("draft");
  const detail = item.querySelector(".detail");
  item.querySelector(".name").textContent = name;
  document.getElementById("drafts").append(item);
  return new Screen(name, item, ({ adaptations, error }) => {
    detail.textContent = error ?? adaptations.join("; ");
    detail.classList.toggle("problem", Boolean(error));
  });
}

/** One request for each group that is wholly chosen, and one for each sign that is left. */
function targets(chosen, signs) {
  const groups = new Map();
  for (const sign of signs) {
    // The gateway matches names in any case, so "Yard" and "yard" are one group.
    for (const group of ["all", ...sign.groups]) {
      const key = group.toUpperCase().toLowerCase();
      if (!groups.has(key)) groups.set(key, { group, names: [] });
      groups.get(key).names.push(sign.name);
    }
  }
  const left = new Set(chosen.map((sign) => sign.name));
  const found = [];
  for (const { group, names } of groups.values()) {
    if (names.length > 1 && names.every((name) => left.has(name))) {
      found.push(["groups", group, names]);
      for (const name of names) left.delete(name);
    }
  }
  return [...found, ...[...left].map((name) => ["signs", name, [name]])];
}

/** A line for each distinct outcome, so that a thousand signs still make a short list. */
function summarise(results) {
  const outcomes = new Map();
  for (const { name, state, error } of results) {
    const why = state === "failed" ? ` (${error})` : "";
    if (!outcomes.has(state + why)) outcomes.set(state + why, { state, why, names: [] });
    outcomes.get(state + why).names.push(name);
  }
  return [...outcomes.values()].map(({ state, why, names }) => {
    const who = names.length > NAMES_LISTED ? signCount(names.length) : names.join(", ");
    return line(state, `${WORDS[state]}: ${who}${why}`);
  });
}

function line(state, textContent) {
  const item = Object.assign(document.createElement("li"), { textContent });
  item.dataset.state = state;
  return item;
}
