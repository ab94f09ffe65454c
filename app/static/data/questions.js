// What the files of new takes leave open: their frame rate, and whether individuals stay apart.

import { button, fill, h } from "../core/dom.js";
import { count } from "../core/format.js";
import { askToConfirm, openDialog } from "../core/overlays.js";
import { takeIndex } from "../core/selection.js";
import { fileUrl, request, send } from "../core/server.js";
import { state, watch } from "../core/store.js";

const TOGETHER = "Together, for social behaviour";

/** `unrated` are the takes whose rate is assumed. With `hasCrowds`, files hold several subjects. */
export function askAboutTakes({ unrated, hasCrowds = false }) {
  const rate = h("input", { type: "number", min: 0.001, step: "any", required: true });
  const offer = h("p.hint", "It is the video's, and every time and speed depends on it.");
  const choice = (label, checked) => {
    const input = h("input", { type: "radio", name: "individuals", checked });
    return { input, label: h("label.row", input, label) };
  };
  const [apart, together] = [choice("Apart, a take for each", true), choice(TOGETHER, false)];
  let answer = {};
  const onsubmit = (event) => {
    event.preventDefault();
    answer = { fps: unrated.length ? rate.valueAsNumber : null, is_together: together.input.checked };
    dialog.close();
  };
  const form = h(
    "form.questions",
    { onsubmit },
    unrated.length > 0 &&
      h(
        "fieldset",
        h("legend", `No frame rate is stated for ${count(unrated.length, "take")}`),
        h("label.row", rate, "Frames a second"),
        offer,
      ),
    hasCrowds &&
      h(
        "fieldset",
        h("legend", "A file holds several animals or people. Analyse them:"),
        apart.label,
        together.label,
      ),
    h(
      "footer",
      button("Later", () => dialog.close()),
      h("button.button.primary", "Continue"),
    ),
  );
  const dialog = openDialog("About these takes", form);
  dialog.addEventListener("close", () => send("answer_about_takes", { takes: unrated, ...answer }));
  rate.focus();
  videoRate(unrated).then((found) => {
    if (!found) return;
    rate.value ||= found.fps;
    fill(offer, `The video ${found.name} has ${found.fps}.`);
  });
}

/** The rate of the first video of these takes: from its index, or else from its length. */
async function videoRate(takes) {
  const video = await request("video_rate", { takes }).catch(() => null);
  if (!video) return null;
  const { take, name } = video;
  const fps = video.fps ?? state.takes[takeIndex(take)].frames / (await duration(take));
  return Number.isFinite(fps) && fps > 0 ? { name, fps: Number(fps.toFixed(3)) } : null;
}

function duration(take) {
  return new Promise((resolve) => {
    const video = h("video", { preload: "metadata", src: fileUrl("video", take) });
    video.onloadedmetadata = video.onerror = () => resolve(video.duration);
  });
}

/** A warning that stays for as long as any take's frame rate is only assumed. */
export function assumedRate() {
  const element = h("p.note.warning");
  watch(["takes"], () => {
    const assumed = state.takes.filter((take) => take.fpsAssumed);
    element.hidden = !assumed.length;
    if (element.hidden) return;
    const ask = () => askAboutTakes({ unrated: assumed.map(({ name }) => name) });
    fill(
      element,
      `${assumed[0].fps} frames a second is assumed for ${count(assumed.length, "take")}. `,
      button("Set the rate", ask, { look: "link" }),
    );
  });
  return element;
}

/** The Data tab's link for keeping each file's individuals together, or apart again. */
export function togetherLink() {
  const isTogether = () => state.takes.some((take) => take.individuals.length);
  const ask = () =>
    askToConfirm({
      title: element.textContent,
      text: "This starts a new project with the same files. Labels stay in the present one.",
      verb: "Start it",
      accept: () => send("set_together", { is_together: !isTogether() }),
    });
  const element = button("", ask, { look: "link" });
  watch(["takes"], () => {
    element.hidden = !isTogether() && !state.takes.some((take) => take.sharesFile);
    element.textContent = `Analyse individuals ${isTogether() ? "apart" : "together"}`;
  });
  return element;
}
