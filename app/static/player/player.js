// The replay and the video at the playhead, their transport, and the name of what is playing.

import { addCommands, switchItem } from "../core/commands.js";
import { fill, h, iconButton, select, setText } from "../core/dom.js";
import { clock } from "../core/format.js";
import { icon } from "../core/icons.js";
import { behaviorById, KINDS, labelById, mainLabel, segmentAt, standing } from "../core/labels.js";
import { currentTake, seek, togglePlaying } from "../core/selection.js";
import { state, update, watch } from "../core/store.js";
import { inTurn } from "../core/turns.js";
import { nameEditor } from "../segment/naming.js";
import { mappingForm } from "./mapping.js";
import { stage } from "./stage.js";
import { videoPane } from "./video.js";

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4];

addCommands("Replay", () => [
  switchItem("Loop the selection", state.looping, (looping) => update({ looping })),
]);

export function player() {
  const views = h("div.player-views", h("div.screens", videoPane(), stage()));
  const body = h("div.player-body", views, mappingForm());
  return h("section.card.player", { "aria-label": "Player" }, heading(), body, transport());
}

function heading() {
  const editor = nameEditor("Name of this behaviour");
  const placeholder = h("h2.clipped");
  const [name, facts] = [h("span.clipped"), h("span")];
  const detail = h("p.detail", { "aria-label": "Selection" }, name, facts);
  editor.element.classList.add("current-name");
  watch(["takes", "tracks", "behaviors", "take", "frame", "selection"], () => {
    const take = currentTake();
    const segment = segmentAt(state.take, state.frame);
    const behavior = !state.selection?.isRange && behaviorById(segment?.behavior);
    editor.element.hidden = !behavior;
    placeholder.hidden = Boolean(behavior);
    if (behavior) editor.show(behavior);
    const stretch = state.selection ?? segment;
    const title = state.selection?.isRange ? rangeTitle() : KINDS[segment?.kind];
    setText(placeholder, title ?? (take ? "Not labelled yet" : "Replay"));
    const parts = [
      take && stretch && `frames ${stretch.start + 1}–${stretch.stop}`,
      behavior && standing(segment),
    ];
    setText(name, take?.name ?? "");
    setText(facts, parts.map((part) => (part ? ` · ${part}` : "")).join(""));
  });
  return h("header", editor.element, placeholder, detail);
}

function rangeTitle() {
  const now = labelById(mainLabel(state.take, state.selection).id);
  return now ? `Range: ${now.name}` : "Selected range";
}

function transport() {
  const play = iconButton("play", "Play", togglePlaying, "Play or halt the replay (space)");
  const loop = iconButton("loop", "Loop", () => update({ looping: !state.looping }));
  const [time, number] = [h("span"), h("small", { "aria-label": "Frame at the playhead" })];
  const oninput = () => {
    const frame = scrubber.valueAsNumber;
    inTurn(() => seek(frame));
  };
  const scrubber = h("input", { type: "range", min: 0, "aria-label": "Playhead", oninput });
  const speeds = SPEEDS.map((speed) => [speed, `${speed}×`]);
  const speed = select("Speed", speeds, (value) => update({ speed: Number(value) }), 1);
  watch(["playing"], () => {
    fill(play, icon(state.playing ? "pause" : "play"));
    play.setAttribute("aria-pressed", state.playing);
  });
  watch(["looping", "selection"], () => {
    loop.setAttribute("aria-pressed", state.looping);
    loop.style.visibility = state.selection ? "" : "hidden"; // a whole take always loops
  });
  watch(["takes", "take", "frame"], () => {
    const take = currentTake();
    play.disabled = scrubber.disabled = !take;
    scrubber.max = (take?.frames ?? 1) - 1;
    scrubber.value = Math.floor(state.frame);
    setText(time, clock(take ? state.frame / take.fps : 0, 1));
  });
  watch(["takes", "frame", "pose"], () => {
    setText(number, currentTake() ? `frame ${Math.floor(state.frame) + 1}` : "");
  });
  return h("footer.transport", play, h("p.time", time, number), scrubber, speed, loop);
}
