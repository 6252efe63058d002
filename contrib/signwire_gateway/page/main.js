import { follow, get } from "./api.js";
import { Composer } from "./composer.js";
import { Detail } from "./detail.js";
import { Draft } from "./draft.js";
import { Wall } from "./wall.js";
import { byId, joined, signCount } from "./words.js";

const wall = new Wall();
const draft = new Draft();
new Composer(wall, draft);
new Detail(wall);

function say(words, lost = false) {
  const summary = byId("summary");
  // A screen reader would read out even an unchanged status.
  if (summary.textContent !== words) summary.textContent = words;
  document.body.classList.toggle("lost", lost);
}

function askToken(refused) {
  const dialog = byId("login");
  const form = dialog.querySelector("form");
  byId("refused").hidden = !refused;
  form.reset();
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === "open" ? form.token.value.trim() : "");
    dialog.returnValue = "";
  });
}

follow({
  askToken,
  async onFleet() {
    const [signs, token] = await Promise.all([get("api/signs"), get("api/token"), draft.loadNames()]);
    document.body.classList.toggle("read-only", token.read_only);
    wall.reset(signs);
  },
  onLoss: () => say("The gateway does not answer, so this is out of date. Retrying…", true),
  onSigns(changed) {
    wall.update(changed);
    const { signs } = wall;
    const counts = ["online", "offline", "unknown"].map((health) => {
      const count = signs.filter((sign) => sign.health === health).length;
      return count && `${count.toLocaleString("en")} ${health}`;
    });
    say(joined(signCount(signs.length), ...counts));
  },
});
