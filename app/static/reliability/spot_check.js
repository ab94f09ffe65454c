// The spot check: random moments, replayed without the program's guess, for a person to name.

import { animateOnScreen } from "../behaviors/looping.js";
import { button, fill, freshContext, h, setText } from "../core/dom.js";
import { openDialog } from "../core/overlays.js";
import { takeIndex } from "../core/selection.js";
import { fileUrl, onEvent, send } from "../core/server.js";
import { state, update } from "../core/store.js";
import { colors } from "../core/theme.js";
import { inTurn } from "../core/turns.js";
import { defaultView } from "../player/figure.js";
import { drawReplay } from "../player/replay.js";
import { showKey } from "../segment/timeline/legend.js";

const [REACH_SECONDS, HOLD_SECONDS] = [1.2, 0.6];
const ANSWERED = "Answer the spot check";
const HINT =
  "The replay halts at the moment to name. Answers change no label and teach nothing. " +
  "Stop when the interval is narrow enough for your purpose.";

onEvent("open_spot_check", openSpotCheck);

export async function openSpotCheck() {
  const first = await send("spot_check");
  if (!first) return;
  let moment = null;
  const replay = momentReplay();
  const result = h("p.result", { role: "status", "aria-label": "Result" });
  const show = (answer) => {
    if (!answer) return;
    moment = answer.result.next;
    // A figure that moved with every answer would give the program's guess away.
    const { answered, text } = answer.result;
    const isDue = answered % 10 === 0 || !moment || answer === first;
    if (isDue) setText(result, text);
    setText(tally, moment ? `${answered} answered` : "Every guessed moment is answered");
    back.disabled = !state.project.undo?.startsWith(ANSWERED);
    replay.show(moment);
  };
  const give = (label) => {
    const asked = moment; // a key that is pressed twice must not answer what nobody has seen
    const values = { ...asked, label };
    inTurn(async () => asked && asked === moment && show(await send("answer_spot_check", values)));
  };
  const takeBack = () =>
    inTurn(async () => back.disabled || ((await send("undo")) && show(await send("spot_check"))));
  const named = state.behaviors.filter(({ isNamed }) => isNamed);
  const choices = [
    ...named.map((behavior) => ({ ...behavior, label: behavior.name })),
    { name: "None of these", key: "x", label: "" },
    { name: "Cannot tell", key: "?", label: null },
  ];
  const chips = choices.map((choice) => {
    const badge = h("kbd");
    showKey(badge, choice, choice.key);
    const attributes = { type: "button", onclick: () => give(choice.label) };
    return h("button.chip", attributes, badge, h("span.clipped", choice.name));
  });
  const [tally, back] = [h("span.hint.spacer"), button("Take back", takeBack, { look: "quiet" })];
  const dialog = openDialog(
    "Spot check",
    replay.element,
    h("div.answers", { role: "group", "aria-label": "Answers" }, chips),
    h("p.hint", HINT),
    result,
    h("footer", tally, back),
  );
  dialog.classList.add("wide", "spot-check");
  dialog.tabIndex = -1;
  dialog.focus();
  dialog.addEventListener("keydown", (event) => {
    if (event.repeat || event.ctrlKey || event.metaKey) return;
    const choice = choices.find(({ key }) => key === event.key);
    if (choice) give(choice.label);
    else if (event.key === "Backspace") takeBack();
  });
  dialog.addEventListener("close", replay.dispose);
  update({ playing: false });
  show(first);
}

/** Plays up to a moment, holds there, and plays on; with the take's video, if it has one. */
function momentReplay() {
  let [shown, time] = [null, 0];
  const canvas = h("canvas", { role: "img", "aria-label": "The moment to name" });
  const video = h("video", { playsinline: true, hidden: true });
  video.muted = true;
  video.addEventListener("error", () => (video.hidden = true));
  const [screens, caption] = [h("div.moment-screens", video, canvas), h("p.moment-caption")];
  const dispose = animateOnScreen(canvas, (seconds) => {
    const { context, width, height } = freshContext(canvas);
    if (!shown) return;
    time = (time + seconds) % (2 * REACH_SECONDS + HOLD_SECONDS);
    const since = time - REACH_SECONDS;
    const offset = since < 0 ? since : Math.max(since - HOLD_SECONDS, 0);
    const { fps, frames } = state.takes[shown.take];
    const frame = Math.min(Math.max(shown.frame + offset * fps, 0), frames - 1);
    const shot = { take: shown.take, frame, color: colors.neutral, view: defaultView() };
    drawReplay(context, { x: 0, y: 0, width, height }, shot);
    screens.classList.toggle("held", offset === 0);
    setText(caption, offset === 0 ? "What is this?" : offset < 0 ? "before" : "after");
    const wanted = (Math.floor(frame) + 0.5) / fps + shown.offset;
    const isAway = Math.abs(video.currentTime - wanted) > 0.5 / fps;
    if (!video.hidden && video.readyState && !video.seeking && isAway) video.currentTime = wanted;
  });
  const show = (moment) => {
    const attached = moment && state.videos.find(({ take }) => take === moment.take);
    shown = moment && { ...moment, take: takeIndex(moment.take), offset: attached?.offset ?? 0 };
    time = 0;
    video.hidden = !attached;
    if (attached) video.src = fileUrl("video", moment.take);
  };
  return { element: fill(h("div.moment"), screens, caption), show, dispose };
}
