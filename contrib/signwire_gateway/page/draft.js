// The fields of the composer, read as a message.

import { get } from "./api.js";
import { byId, clone } from "./words.js";

/** As base64, this leaves room in a request of 1 MiB. */
const PICTURE_BYTES = 700_000;

export class Draft extends EventTarget {
  #form = byId("composer");
  #fields = this.#form.elements;
  #named = new Map();
  #picture = null;

  constructor() {
    super();
    const { named, picture } = this.#fields;
    this.#form.addEventListener("input", () => this.#changed());
    byId("add-page").addEventListener("click", () => this.#addPage());
    byId("no-picture").addEventListener("click", () => {
      picture.value = "";
      picture.focus();
      this.#readPicture();
    });
    picture.addEventListener("change", () => this.#readPicture());
    named.addEventListener("change", () => {
      this.#fields.priority.value = this.#named.get(named.value)?.priority ?? 0;
      this.#changed();
    });
  }

  /** The fleet file may have other messages after a reload or a restart. */
  async loadNames() {
    const { named } = this.#fields;
    this.#named = new Map((await get("api/messages")).map((each) => [each.name, each]));
    const names = [...this.#named.keys()];
    const options = names.map((name) => new Option(name, name, false, name === named.value));
    named.replaceChildren(named.options[0], ...options);
    named.parentElement.hidden = !names.length;
    this.#changed();
  }

  /** Without its times, which a preview has no use for. Null if there is nothing to show. */
  get content() {
    const { named, color, effect, hold } = this.#fields;
    if (named.value) return { message: named.value };
    const texts = [...this.#form.querySelectorAll("textarea")].map((area) => area.value);
    const pages = [
      ...texts.filter(Boolean).map((text) => ({ text, color: color.value })),
      ...(this.#picture ? [{ picture: this.#picture }] : []),
    ].map((page) => ({ ...page, effect: effect.value || null, hold: Number(hold.value) || null }));
    if (!pages.length) return null;
    return { ...(pages.length > 1 ? { pages } : pages[0]), template: false };
  }

  get words() {
    return this.#fields.named.value || this.#fields.text.value;
  }

  get message() {
    const { ttl, priority, starts } = this.#fields;
    return {
      ...this.content,
      ttl: Number(ttl.value) || null,
      priority: Number(priority.value),
      starts: starts.value || null,
      when: this.#when(),
    };
  }

  #when() {
    const { from, to, first, last } = this.#fields;
    const days = [...this.#form.querySelectorAll("[name=day]:checked")].map((box) => box.value);
    const when = {
      days: days.length ? days : null,
      hours: from.value || to.value ? `${from.value || "00:00"}-${to.value || "24:00"}` : null,
      dates: first.value || last.value ? `${first.value}..${last.value}` : null,
    };
    return Object.values(when).some(Boolean) ? when : null;
  }

  #addPage() {
    const page = clone("page");
    page.querySelector("button").addEventListener("click", () => {
      page.remove();
      byId("add-page").focus();
      this.#changed();
    });
    byId("pages").append(page);
    page.querySelector("textarea").focus();
  }

  async #readPicture() {
    const { picture } = this.#fields;
    const [file] = picture.files;
    const large = file?.size > PICTURE_BYTES;
    picture.setCustomValidity(large ? `Choose a picture of up to ${PICTURE_BYTES / 1000} kB.` : "");
    picture.reportValidity();
    this.#picture = file && !large ? await asDataUri(file) : null;
    byId("no-picture").hidden = !file;
    this.#changed();
  }

  #changed() {
    const { named, text, color, effect } = this.#fields;
    const own = [text, color, effect, byId("own-pages")];
    for (const field of own) field.disabled = Boolean(named.value);
    text.required = !this.content;
    // What is folded away must not be sent unseen.
    const { starts, when, pages, picture, message } = this.message;
    const folded = [message && "named", pages && "pages", picture && "picture", (starts || when) && "times"];
    byId("in-use").textContent = folded.some(Boolean) ? `in use: ${folded.filter(Boolean).join(", ")}` : "";
    this.dispatchEvent(new Event("change"));
  }
}

function asDataUri(file) {
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.onloadend = () => resolve(reader.result);
    reader.readAsDataURL(file);
  });
}
