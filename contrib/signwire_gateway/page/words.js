// Putting things into words and elements. Names and messages are only ever text.

export const byId = (id) => document.getElementById(id);

export const clone = (id) => byId(id).content.firstElementChild.cloneNode(true);

export const element = (tag, textContent, className = "") =>
  Object.assign(document.createElement(tag), { textContent, className });

export const signCount = (count) => `${count.toLocaleString("en")} sign${count === 1 ? "" : "s"}`;

export const joined = (...facts) => facts.filter(Boolean).join(" · ");

const TIME = new Intl.DateTimeFormat([], { hour: "2-digit", minute: "2-digit" });
const DAY = new Intl.DateTimeFormat([], { day: "numeric", month: "short" });

/** In the browser's time zone, with the day unless it is today. */
export function moment(iso) {
  const at = new Date(iso);
  const today = at.toDateString() === new Date().toDateString();
  return today ? TIME.format(at) : `${DAY.format(at)} ${TIME.format(at)}`;
}

export function health(sign) {
  return sign.health === "offline" ? `offline since ${moment(sign.since)}` : sign.health;
}
