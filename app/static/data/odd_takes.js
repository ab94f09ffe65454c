// The choice that is offered when some takes cannot be analysed as the others are.

import { h } from "../core/dom.js";
import { count } from "../core/format.js";
import { openDialog } from "../core/overlays.js";
import { seek, takeIndex } from "../core/selection.js";
import { send } from "../core/server.js";
import { state, update } from "../core/store.js";

const MAX_NAMED = 4;

/**
 * `names` are the odd takes, `lacking` says what they lack, and `fallback` is the channels that all
 * share, if any. With `canMap`, they lack joints of a human body.
 */
export function offerChoices({ names, fallback, lacking, canMap = true, runs = true }) {
  const choice = (label, hint, action) => {
    const onclick = () => {
      dialog.close();
      action();
    };
    return h("button.button.plain", { type: "button", onclick }, label, h("small", hint));
  };
  const settle = (action, values) => async () => {
    if ((await send(action, values)) && runs) send("run");
  };
  const withPoints = names.map(takeIndex).find((take) => state.takes[take]?.isTable === false);
  const isOne = names.length === 1;
  const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : "";
  const choices = [
    canMap &&
      withPoints !== undefined &&
      choice("Map the markers", "Say which marker is which joint, beside the replay.", () => {
        seek(0, withPoints);
        update({ tab: "segment", isMapping: true });
      }),
    names.length < state.takes.length &&
      choice(
        isOne ? "Leave it out" : "Leave them out",
        `The others are analysed as usual; ${isOne ? "it gets" : "they get"} no labels from a run.`,
        settle("leave_out", { takes: names }),
      ),
    fallback &&
      choice(
        "Use what all takes share",
        "This changes how every take is analysed, and is often less accurate.",
        settle("change_settings", { channels: fallback }),
      ),
  ];
  const dialog = openDialog(
    `${count(names.length, "take")} ${isOne ? "differs" : "differ"} from the rest`,
    h(
      "p",
      `${names.slice(0, MAX_NAMED).join(", ")}${more} ${isOne ? "lacks" : "lack"} what the `,
      `other takes are analysed by${lacking ? `: ${lacking}` : ""}.`,
    ),
    h("div.odd-choices", choices),
  );
}
