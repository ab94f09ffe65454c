// The state of labelling. Frames count from 0, and `stop` is the first frame after a stretch.

export const labelingState = {
  // Topics from the server; app/areas/labeling.py lists them.
  behaviors: [],
  tracks: new ArrayBuffer(0),
  tiers: [{ name: "", parts: null, manual: false }],
  tier: 0, // `behaviors`, `tracks` and `details` are this tier's
  otherTiers: [],
  otherTracks: new ArrayBuffer(0),
  details: {},
  progress: null,
  corrections: { count: 0 },
  guesses: { labeledTakes: [] },
  complete: [],
  marks: { events: [], comments: [], kinds: [] },
  repetitions: new ArrayBuffer(0),
  grouping: null,
  reference: null,
  referenceRows: new ArrayBuffer(0),
  clips: {},

  take: 0,
  frame: 0,
  pose: 0, // changes with every frame of a replay, where `frame` is announced less often
  playing: false,
  looping: true,
  speed: 1,
  selection: null, // {start, stop, isRange} within `take`, and any wider `loop` to replay
  mark: null, // {take, frame}: where a range was last begun from the keyboard
  behavior: null, // the id of the behaviour that every view highlights
  boundary: null, // {take, from, to} while one is being dragged
  dragged: null, // {take, from, to} of a repetition's edge, or with its id in `event`, of an event
  heldEvent: null, // the id of the point event that keys act on
  isCheckingEvents: false, // whether settling that one leads on to the next doubtful one
  zoom: null, // {start, span} in seconds, or null to show everything
  hovered: null, // the take whose bar shows the handles of its boundaries
  showVariants: false,
  showTable: false,
  showArranging: false, // the filter and the order, which many takes have anyway
  showReference: null, // null until the person chooses
  isTyping: false, // in a cell of the table
  filter: "",
  order: "added",
  rows: [], // the takes on the bars, after filtering and sorting

  autoPropagate: true,
  isPropagating: false,
  isLearning: false, // whether a slower, better propagation is under way
  propagated: null, // {tier, changed, contradictions} of the last propagation
  question: null, // {take, start, stop, choices, isAnswered}: the suggestion on show
  settling: null, // {raters, disputes, at, settled}: the raters' disagreements being gone through
  answers: [], // {question, wasRight, edit} for each suggestion that has been answered
};
