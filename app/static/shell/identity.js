// Who is at the page: the guest who is signed in, and the rater's name that edits are signed with.

import { askForText, menuButton } from "../core/overlays.js";
import { recall, remember } from "../core/preferences.js";
import { onEvent, send } from "../core/server.js";
import { state, watch } from "../core/store.js";

/** A browser may be used by several guests, and each gives their own rater's name. */
const raterKey = () => `rater ${state.project.user}`;

/** Shown on a shared server only. */
export function accountMenu() {
  let isLeaving = false;
  const leave = (address) => {
    if (!isLeaving) location.replace(address);
    isLeaving = true;
  };
  onEvent("signed_out", () => leave("login?out=1"));
  const items = () => [
    `Signed in as ${state.project.user}`,
    { label: "Sign out", hint: "also closes your other tabs", action: () => leave("logout") },
  ];
  const menu = menuButton("", items, { look: "quiet" });
  menu.classList.add("account");
  watch(["project"], () => {
    const user = state.project?.user ?? "";
    menu.hidden = !user;
    menu.lastChild.textContent = user;
    menu.title = `Signed in as ${user}`;
    menu.setAttribute("aria-label", menu.title);
  });
  return menu;
}

/** Sign this tab's edits with the name that was last given in this browser, if any. */
export function recallRater() {
  const name = state.project && recall(raterKey());
  if (name && !state.project.rater) send("set_rater", { name });
}

export function raterItem() {
  const ask = () =>
    askForText({
      title: "Rater's name",
      label: "Name or initials",
      value: state.project.rater,
      hint: "Your edits from now on are recorded under it, in the project and its exports. Leave it empty to record no name.",
      verb: "Set",
      required: false,
      accept: async (name) => (await send("set_rater", { name })) && remember(raterKey(), name),
    });
  return { label: "Rater's name…", hint: state.project.rater || "none is recorded", action: ask };
}
