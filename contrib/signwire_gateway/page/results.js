// What came of a change, in a few lines however many signs it went to.

import { element, signCount } from "./words.js";

const NAMES_LISTED = 5;
const WORDS = {
  shown: "Shown",
  done: "Done",
  accepted: "Accepted, but the sign is offline",
  unconfirmed: "Broadcast, which no sign confirms",
  covered: "Held under a higher priority",
  scheduled: "Held until its time",
  superseded: "Replaced by something newer",
  failed: "Failed",
};

/** `withdrawing` is the priority that was to be taken down, if any. */
export function report(list, results, withdrawing) {
  const outcomes = new Map();
  for (const result of results) {
    const [state, words] = outcome(result, withdrawing);
    const note = result.state === "failed" ? result.error : result.adaptations?.find(isLoss);
    const why = note ? ` (${note})` : "";
    if (!outcomes.has(words + why)) outcomes.set(words + why, { state, words, why, names: [] });
    outcomes.get(words + why).names.push(result.name);
  }
  const lines = [...outcomes.values()].map(({ state, words, why, names }) => {
    const who = names.length > NAMES_LISTED ? signCount(names.length) : names.join(", ");
    return line(state, `${words}: ${who}${why}`);
  });
  list.replaceChildren(...lines);
}

export const busy = (list) => list.replaceChildren(line("", "Sending…"));

/** The other adaptations are beside the preview. */
const isLoss = (note) => note.startsWith("it replaces");

function outcome({ state, withdrawn, priority }, withdrawing) {
  if (withdrawn === undefined || state === "failed") return [state, WORDS[state]];
  const above = priority !== null && priority > withdrawing && `priority ${priority} stays up`;
  if (!withdrawn) {
    return ["covered", `Nothing was sent at priority ${withdrawing}${above ? `, and ${above}` : ""}`];
  }
  if (state === "accepted") return [state, "Withdrawn, but the sign is offline"];
  return above ? ["covered", `Withdrawn, but ${above}`] : [state, "Withdrawn"];
}

function line(state, words) {
  const item = element("li", words);
  item.dataset.state = state;
  return item;
}
