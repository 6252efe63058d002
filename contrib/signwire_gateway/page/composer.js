// The form: a message's preview on each chosen sign, and sending it.

import { change, path } from "./api.js";
import { busy, report } from "./results.js";
import { Screen } from "./screen.js";
import { byId, clone, signCount } from "./words.js";

const TYPING_MS = 150;

export class Composer {
  #form = byId("composer");
  #fields = this.#form.elements;
  #previews = new Map();
  #wall;
  #draft;
  #typing;

  constructor(wall, draft) {
    [this.#wall, this.#draft] = [wall, draft];
    wall.addEventListener("choice", () => this.#preview());
    draft.addEventListener("change", () => {
      clearTimeout(this.#typing);
      this.#typing = setTimeout(() => this.#preview(), TYPING_MS);
    });
    this.#form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#send("PUT", "content", { ...draft.message, force: true });
    });
    // A field that is folded away cannot show why it is wrong.
    this.#form.addEventListener(
      "invalid",
      ({ target }) => target.closest("details")?.setAttribute("open", ""),
      true,
    );
    this.#fields.withdraw.addEventListener("click", () => {
      const { priority } = this.#fields;
      const level = Number(priority.value);
      if (priority.reportValidity()) this.#send("DELETE", `content?priority=${level}`, undefined, level);
    });
  }

  #preview() {
    const { chosen } = this.#wall;
    const { send, withdraw } = this.#fields;
    const to = chosen.length ? ` to ${signCount(chosen.length)}` : "";
    send.disabled = withdraw.disabled = !chosen.length;
    send.textContent = `Send${to}`;
    byId("jump").textContent = `Write a message${to}`;

    const { content, words } = this.#draft;
    const names = new Set(content ? chosen.map((sign) => sign.name) : []);
    byId("hint").hidden = chosen.length > 0;
    for (const [name, screen] of this.#previews) {
      if (!names.has(name) && this.#previews.delete(name)) screen.remove();
    }
    for (const name of names) {
      if (!this.#previews.has(name)) this.#previews.set(name, preview(name));
      this.#previews.get(name).refresh(words, content);
    }
  }

  async #send(method, rest, body, withdrawing) {
    busy(byId("results"));
    const ask = ([kind, name, signs]) => change(method, path(kind, name, rest), body, signs);
    const answers = await Promise.all(targets(this.#wall.chosen, this.#wall.signs).map(ask));
    report(byId("results"), answers.flat(), withdrawing);
  }
}

function preview(name) {
  const item = clone("draft");
  const detail = item.querySelector(".detail");
  item.querySelector(".name").textContent = name;
  byId("drafts").append(item);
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
