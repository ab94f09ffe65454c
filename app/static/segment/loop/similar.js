// Find similar: replays of the stretches most like the selection, to accept or reject.

import { animateOnScreen, playClip } from "../../behaviors/looping.js";
import { button, fill, freshContext, h, iconButton, setText } from "../../core/dom.js";
import { target, undo } from "../../core/editing.js";
import { clock, percent } from "../../core/format.js";
import { KINDS, labelById, mainLabel, NOT_OF_INTEREST, segmentAt } from "../../core/labels.js";
import { openDialog } from "../../core/overlays.js";
import { selectStretch, takeIndex } from "../../core/selection.js";
import { request, send } from "../../core/server.js";
import { state, update } from "../../core/store.js";
import { colors } from "../../core/theme.js";
import { inTurn, queued } from "../../core/turns.js";
import { reveal } from "../../core/zoom.js";

const PAGE = 9;

const presentLabel = (stretch) => labelById(mainLabel(takeIndex(stretch.take), stretch).id);

const isChecked = ({ take, start, stop }) =>
  segmentAt(takeIndex(take), (start + stop) / 2)?.checked;

export function findSimilar() {
  const query = target();
  if (!query) return;
  const own = presentLabel(query);
  let tiles = [];
  const [seen, decisions] = [[], []];

  const name = h("input", { type: "text", value: own?.name, list: "names", required: true });
  const known = [...state.behaviors.map((behavior) => behavior.name), KINDS.ignored];
  const names = h(
    "datalist",
    { id: "names" },
    known.map((text) => h("option", text)),
  );
  const grid = h("div.similar", h("p.hint", "Searching…"));
  const undecided = () => tiles.filter((tile) => tile.isOpen());

  const decide = (verdict, chosen) => {
    const text = name.value.trim();
    const isAccepting = verdict === "accepted";
    if (!chosen.length || (isAccepting && !name.reportValidity())) return;
    const behavior = text.toLowerCase() === KINDS.ignored.toLowerCase() ? NOT_OF_INTEREST : text;
    const before = chosen.map((tile) => tile.verdict());
    const restore = () => chosen.forEach((tile, at) => tile.decide(before[at]));
    for (const tile of chosen) tile.decide(verdict);
    const stretches = (kind) => seen.filter((t) => t.verdict() === kind).map((t) => t.stretch);
    const withQuery = !own?.isNamed || own.name === text; // it is an example too
    const accepted = isAccepting ? [...(withQuery ? [query] : []), ...chosen.map((t) => t.stretch)] : [];
    // All rejections go each time, as the name may have been typed or changed since.
    const values = { behavior, accepted, rejected: stretches("rejected") };
    inTurn(async () => {
      const reply = text ? await send("decide", values) : { result: false };
      if (!reply) return restore();
      decisions.push({ restore, isEdit: reply.result });
      back.disabled = false;
    });
  };
  const accept = (chosen) => decide("accepted", chosen);
  const reject = (chosen) => decide("rejected", chosen);
  const takeBack = queued(async () => {
    const last = decisions.pop();
    if (last?.isEdit) await undo();
    last?.restore();
    back.disabled = !decisions.length;
  });
  const visit = (stretch) => {
    dialog.close();
    reveal(takeIndex(stretch.take), stretch);
    selectStretch(takeIndex(stretch.take), stretch, true);
  };
  const first = replayTile(query, visit);
  const showMore = async () => {
    more.disabled = true;
    const count = seen.length + PAGE;
    try {
      const found = (await request("find_similar", { ...query, count })).slice(seen.length);
      if (!dialog.open) return;
      for (const tile of tiles) tile.dispose();
      tiles = found.map((stretch) => candidateTile(stretch, visit, accept, reject));
      seen.push(...tiles);
      more.disabled = found.length < PAGE;
      const none = !found.length && h("p.hint", "Nothing else is like it.");
      fill(
        grid,
        [first, ...tiles].map((tile) => tile.element),
        none,
      );
    } catch (error) {
      fill(grid, h("p.hint", error.message));
    }
  };

  const more = button("Show the next", showMore, { look: "quiet" });
  const back = iconButton("undo", "Undo the last answer", takeBack, "Undo (Ctrl+Z)");
  back.disabled = true;
  const dialog = openDialog(
    "Find similar",
    grid,
    h(
      "footer",
      h("label.row", "Accept as", name, names),
      h("span.spacer"),
      back,
      more,
      button("Reject the rest", () => reject(undecided())),
      button("Accept the rest", () => accept(undecided()), { look: "primary" }),
    ),
  );
  dialog.classList.add("similar-dialog");
  // A button that has just been disabled gives up the focus, so the dialog would miss the key.
  const onkeydown = (event) => {
    const isUndo = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key === "z";
    if (isUndo && !name.matches(":focus")) takeBack();
  };
  addEventListener("keydown", onkeydown);
  dialog.addEventListener("close", () => {
    removeEventListener("keydown", onkeydown);
    for (const tile of [first, ...tiles]) tile.dispose();
  });
  update({ playing: false });
  showMore();
}

function replayTile(stretch, visit, footer = h("footer.row", h("strong", "Your selection"))) {
  const clip = { ...stretch, take: takeIndex(stretch.take), frame: stretch.start };
  const place = `${stretch.take} ${clock(stretch.start / state.takes[clip.take].fps, 1)}`;
  const title = "Show it on the bars";
  const canvas = h("canvas", {
    role: "img",
    "aria-label": place,
    title,
    onclick: () => visit(stretch),
  });
  const label = h("p.hint.clipped");
  const dispose = animateOnScreen(canvas, (seconds) => {
    const [{ context, width, height }, now] = [freshContext(canvas), presentLabel(stretch)];
    playClip(context, { x: 0, y: 0, width, height }, clip, now?.color ?? colors.neutral, seconds);
    setText(label, `${isChecked(stretch) ? "✓ " : ""}${now?.name ?? "No label"}`);
  });
  const element = h(
    "article",
    { "aria-label": place },
    canvas,
    h("p.clipped", place),
    label,
    footer,
  );
  return { element, dispose };
}

function candidateTile(stretch, visit, accept, reject) {
  const yes = iconButton("check", "Accept", () => accept([tile]));
  const no = iconButton("close", "Reject", () => reject([tile]));
  const score = h("span.hint.spacer", `${percent(stretch.score)} alike`);
  const { element, dispose } = replayTile(stretch, visit, h("footer.row", score, yes, no));
  const tile = {
    element,
    dispose,
    stretch,
    isOpen: () => !element.dataset.verdict,
    verdict: () => element.dataset.verdict ?? "",
    decide(verdict) {
      element.dataset.verdict = verdict;
      yes.disabled = no.disabled = verdict === "accepted";
    },
  };
  return tile;
}
